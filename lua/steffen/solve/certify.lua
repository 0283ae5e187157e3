-- st.certify
local check = require "steffen.util.check"
local catalogue = require "steffen.method.catalogue"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local numbers = require "steffen.number"
local platform = require "steffen.platform"
local portable = require "steffen.util.portable"
local problems = require "steffen.problem"
local solve = require "steffen.solve"
local vector = require "steffen.number.vector"

local RULES = { digits = solve.RULES.digits, threads = solve.RULES.threads, unknowns = solve.RULES.unknowns }

-- Under Kantorovich's conditions, Newton's method stays within twice its first step. A move under this share of |x|
-- counts as staying too, since the first step may be rounding noise.
local LOCAL_SHARE = 1e-6
local SHOWN_DIGITS, DOUBLE_DIGITS = 20, 16

local POINT = "the point of st.certify"

---@class steffen.Certificate
---@field proved boolean
---@field x steffen.Number|steffen.Vector refined, if the root is proved
---@field radius? steffen.Number the root is within it of x, in the max norm
---@field distance? steffen.Number from the given point to x
---@field message string
local Certificate = { __name = "steffen.certificate" }

---@return string
function Certificate:__tostring()
  check.self(self, Certificate)
  if not self.proved then return "not proved: " .. self.message end
  local digits = math.min(select(3, core.inspect(self.radius)) or DOUBLE_DIGITS, SHOWN_DIGITS)
  return ("proved: %s\n  x  %s"):format(self.message, vector.abridge(self.x, digits))
end

---@param text string a decimal
---@return string digits without the zeros at either end
local function significant(text) return text:match "^[^e]*":gsub("%D", ""):match "^0*(.*[1-9])" or "" end

---The digits of the longest decimal in a constant, among those that a double does not keep whole.
---@param form steffen.ExactForm|nil
---@return integer digits 0 if there is none
local function decimal_digits(form)
  if type(form) == "table" then return math.max(decimal_digits(form[2]), decimal_digits(form[3])) end
  local p, q = (form or ""):match "^(%-?%d+)/?(%d*)$"
  if not p then return 0 end

  -- If p/q has a last decimal, it has at most the digits of p and 4 for each digit of q.
  local value = core.const(p) / core.const(q == "" and 1 or q)
  local digits = significant(core.format(value, math.min(#p + 4 * #q, core.MAX_DIGITS)))
  if #digits < DOUBLE_DIGITS or core.exact(core.format(value, #digits)) ~= form then return 0 end

  local as_double = #digits <= DOUBLE_DIGITS + 1 and portable.format("%." .. #digits - 1 .. "e", core.tonumber(value))
  return as_double and significant(as_double) == digits and 0 or #digits
end

---The digits of the most precise component; nil if a double holds each.
---@param point steffen.Number|steffen.Number[]
---@return integer|nil
local function digits_of(point)
  local most = 0
  for _, value in ipairs(type(point) == "table" and point or { point }) do
    local kind, _, digits = core.inspect(value)
    most = math.max(kind == "constant" and decimal_digits(core.exact(value)) or digits or 0, most)
  end
  return most > 0 and most or nil
end

---@param r steffen.Result of Newton's method from the point
---@param distance steffen.Number
---@return string|nil reason why it proves no root that belongs to the point
local function failure_of(r, distance)
  if not r.traced then
    return "F cannot be recorded, so it has no enclosure; write its branches with st.select"
  elseif not r.certified and (r.converged or r.status == "precision_limit") then
    return "a root seems near, but it may be multiple, or F not smooth there"
  elseif not r.certified then
    local message = r.message:gsub("a complex start", "a complex point")
    return ("Newton's method from the point ends as %s: %s"):format(r.status, message)
  end
  local reach = core.max(2 * r.history[math.min(r.iterations, 1)].step, LOCAL_SHARE * vector.norm(r.x, "inf"))
  if distance > reach + r.error_bound then
    return ("the point is not near a root: Newton's method wanders %s away before it finds one")
      :format(core.format(distance, 2))
  end
end

---@param r steffen.Result that is certified
---@param distance steffen.Number from the given point
---@return string
local function message_of(r, distance)
  -- Two digits of 1.05 times a number are no less than the number.
  local radius, size = core.format(r.error_bound * 1.05, 2), vector.norm(r.x, "inf")
  -- The digits of a root at 0 are its decimals.
  if 10 * distance > (size > r.error_bound and size or 1) then
    return ("the given point is not a root to any digit: it is %s from x, and a root lies within %s of x")
      :format(core.format(distance, 2), radius)
  end
  return ("a root lies within %s of x, which is %s from the given point"):format(radius, core.format(distance, 2))
end

---@param problem steffen.Problem|function
---@param x steffen.Number|steffen.Number[]
---@param digits? integer
---@param threads? integer
---@return steffen.Result
local function refine(problem, x, digits, threads)
  local run <close> = solve.prepare(problem, { x0 = x, digits = digits, threads = threads, method = catalogue.newton,
    norm = "inf" })
  run.proves_any_size = true
  if not run.func.tape then run.options.iterations = 0 end
  return run:finish(platform.clock())
end

-- The usual advice names the start, whose part the point has here.
local ADVICE = { one_unknown = "a system needs a list for the point",
  real_arithmetic = "give a complex point (st.complex)" }

---@param problem steffen.Problem|function
---@param x steffen.Number|string|(steffen.Number|string)[]
---@param options? { digits?: integer, threads?: integer, unknowns?: string[] }
---@return steffen.Certificate
return function(problem, x, options)
  if type(x) == "table" and rawget(x, "x") then
    errors.raise("st.certify takes a point, not the whole result that holds it; for a result r, give r.x")
  end
  x = numbers.point(x, POINT)
  options = check.options(options, RULES, "st.certify")
  problem = problems.from(problem, x, nil, options.unknowns)

  local components, own_digits = numbers.append({}, x, problem.n or 1, POINT), digits_of(x)
  local digits = options.digits or own_digits
  if not digits then numbers.refuse_exact_underflow(x, POINT) end
  local works, r = core.call("free", refine, problem, x, digits, options.threads)
  if not works then error(errors.with_advice(r, ADVICE), 0) end

  local given = r.history[0].x
  local distance = vector.norm(r.x - given, "inf")
  if own_digits and own_digits > digits then
    for j, value in ipairs(components) do components[j] = core.number(value, own_digits) end
    distance = vector.norm(r.x - (problem.n and components or components[1]), "inf")
  end

  local failure = failure_of(r, distance)
  if failure then return setmetatable({ proved = false, x = given, message = failure }, Certificate) end
  return setmetatable({ proved = true, x = r.x, radius = r.error_bound, distance = distance,
    message = message_of(r, distance) }, Certificate)
end
