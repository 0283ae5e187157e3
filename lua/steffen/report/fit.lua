-- Fits the parameters of a family so that its first step is that of a given method.
local catalogue = require "steffen.method.catalogue"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local numbers = require "steffen.number"
local probes = require "steffen.report.probes"
local simultaneous = require "steffen.problem.simultaneous"
local solve = require "steffen.solve"
local vector = require "steffen.number.vector"

local fit = {}

local MOST_ITERATIONS, LARGEST, TOLERANCE = 25, 1e9, "1e-90"
local MOST_DENOMINATOR, SHOWN_DIGITS = 1e9, 16

---@param m steffen.Method
---@param probe steffen.Probe
---@param complex boolean
---@return steffen.Number first component of the first iterate
local function first_step(m, probe, complex)
  return simultaneous.flatten(probes.iterates(m, probe, complex)[1] or error "the step fails")[1]
end

---@class steffen.Fitter
---@field method steffen.Method
---@field traits steffen.Description
---@field targets { probe: steffen.Probe, x: steffen.Number }[]
local Fitter = {}
Fitter.__index = Fitter

---@param m steffen.Method
---@param traits steffen.Description
---@return steffen.Fitter
function fit.to(m, traits) return setmetatable({ method = m, traits = traits, targets = {} }, Fitter) end

---How far a member's first step is from the method's, on the problem k.
---@param member steffen.Method
---@param k integer
---@return steffen.Number
function Fitter:miss(member, k)
  if not self.targets[k] then
    local probe = probes.for_fit(k, not self.traits.equations)
    self.targets[k] = { probe = probe, x = first_step(self.method, probe, self.traits.complex) }
  end
  return first_step(member, self.targets[k].probe, self.traits.complex) - self.targets[k].x
end

---Those of some parameters that change a member's first step.
---@param member steffen.Method
---@param names string[]
---@return string[]
function Fitter:effective(member, names)
  local effective = {}
  for _, name in ipairs(names) do
    local works, change = errors.try(function()
      return self:miss(member:with { [name] = member.params[name] + 0.125 }, 1) - self:miss(member, 1)
    end)
    effective[#effective + 1] = works and core.log10_abs(change) > 20 - probes.DIGITS and name or nil
  end
  return effective
end

---@param member steffen.Method
---@param names string[] as many problems are fitted as there are names
---@param start number[]
---@return table<string, steffen.Number>|nil values
function Fitter:solve(member, names, start)
  local function by_name(values)
    local changes = {}
    for j, name in ipairs(names) do changes[name] = values[j] end
    return changes
  end
  local function misses(values)
    local changed, all = member:with(by_name(values)), {}
    for k = 1, #names do all[k] = self:miss(changed, k) end
    return all
  end
  local function has_run_away(_, entry) return vector.norm(entry.x, "inf") >= LARGEST end

  -- The misses have no tape and no derivative. They are tiny, so Steffensen's method acts as Newton's does.
  local x0 = self.traits.complex and probes.as_complex(start) or start
  local works, r = errors.try(solve.run, misses, { method = catalogue.steffensen, x0 = x0, digits = probes.DIGITS,
    threads = 1, trace = false, tol = TOLERANCE, stop = "step", max_iter = MOST_ITERATIONS,
    on_iteration = has_run_away })
  return works and r.converged and by_name(r.x) or nil
end

---The fraction that a real number is, from its continued fraction.
---@param value steffen.Number
---@return integer|nil numerator
---@return integer|nil denominator
local function fraction_of(value)
  local rest, p, q, previous_p, previous_q = value, 1, 0, 0, 1
  while core.abs(rest) < MOST_DENOMINATOR do
    local whole = math.tointeger(core.tonumber(core.floor(rest + 0.5)))
    p, q, previous_p, previous_q = whole * p + previous_p, whole * q + previous_q, p, q
    if math.abs(q) > MOST_DENOMINATOR or math.abs(p) > MOST_DENOMINATOR then return nil end
    if core.log10_abs(q * value - p) < -probes.AGREEMENT then return q < 0 and -p or p, math.abs(q) end
    rest = 1 / (rest - whole)
  end
end

---@param value steffen.Number real
---@return string source an integer, a decimal or a fraction; or else the value rounded
---@return steffen.Number value
---@return boolean is_exact
local function simplest_real(value)
  local p, q = fraction_of(value)
  if not p then return tostring(core.number(value, SHOWN_DIGITS)), value, false end
  if q == 1 then return tostring(p), p, true end
  local is_decimal = 1000000000 % q == 0
  local source = is_decimal and tostring(core.number(core.const(p) / q, 20)) or ("%d/%d"):format(p, q)
  return source, core.const(p) / q, true
end

---A fitted value in its simplest form.
---@param value steffen.Number
---@return string source
---@return steffen.Number value
---@return boolean is_exact whether the source is that value, and not a rounding of it
function fit.simplest(value)
  local real_source, real, is_real_exact = simplest_real(core.re(value))
  local imaginary_source, imaginary, is_exact = simplest_real(core.im(value))
  if imaginary_source == "0" then return real_source, real, is_real_exact end
  return ("st.complex(%s, %s)"):format(real_source, imaginary_source), numbers.complex(real, imaginary),
    is_exact and is_real_exact
end

return fit
