-- Builds a problem of a family so that its arithmetic on parameters is exact. number/exactness.lua explains how.
-- The problem on Lua numbers serves in double. The exact one is sought when multiprecision first calls F.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local exactness = require "steffen.number.exactness"
local forms = require "steffen.number.forms"
local numbers = require "steffen.number"
local problem = require "steffen.problem"
local reader = require "steffen.number.reader"
local tables = require "steffen.util.tables"

local exact = {}

-- Two builds are compared by their values near the start, which rounded constants change by less than AGREEMENT.
local PROBE_DIGITS, AGREEMENT = 30, 1e-11
-- The start and the roots are made exact for runs in double too, so only while that is cheap.
local MOST_COMPONENTS = 10000

---Gives the fields of st.problem.
---@alias steffen.Build fun(params: table): table

---The problem whose build and F get their parameters from a reader.
---@param build steffen.Build
---@param params table
---@param r steffen.Reader
---@return steffen.Problem
local function build_through(build, params, r)
  r:restart("build")
  local fields = build(r:watch(tables.copy(params), params))
  fields.n = forms.from_numeral(fields.n)

  local p, F = problem.new(fields), fields.F
  p.F = function(x)
    r:restart("F")
    return forms.call(F, x)
  end
  return p
end

---@param plain steffen.Number[]
---@param others steffen.Number[]
---@return boolean
local function agree(plain, others)
  if #plain ~= #others then return false end
  local scale = -math.huge
  for _, value in ipairs(plain) do
    local size = core.log10_abs(value)
    if size < math.huge then scale = math.max(scale, size) end
  end

  for i, value in ipairs(plain) do
    local is_finite = core.log10_abs(value) < math.huge
    local gap = core.log10_abs(is_finite and core.number(others[i], PROBE_DIGITS) - value or others[i])
    if is_finite ~= (gap <= (is_finite and scale + math.log(AGREEMENT, 10) or 1e300)) then return false end
  end
  return true
end

---The start, then the roots, each as it was written: one number or a list.
---@param p steffen.Problem
---@return steffen.Number[][]
local function points_of(p)
  local points = {}
  for k, point in ipairs { p.x0 or 0, table.unpack(p.roots or {}) } do
    points[k] = type(point) == "table" and point or { point }
  end
  return points
end

---@param plain steffen.Number[][]
---@param others steffen.Number[][]
---@return boolean
local function all_agree(plain, others)
  for k, list in ipairs(plain) do
    if not (others[k] and agree(list, others[k])) then return false end
  end
  return #plain == #others
end

---Whether the start or a root has a float that was computed: one that is no short decimal.
---@param p steffen.Problem
---@return boolean
local function has_computed_points(p)
  local count, computed = 0, false
  for _, point in ipairs(points_of(p)) do
    count = count + #point
    if count > MOST_COMPONENTS then return false end
    for _, value in ipairs(point) do
      computed = computed or math.type(value) == "float" and tonumber(("%.12g"):format(value)) ~= value
    end
  end
  return computed
end

---Puts an exact constant in place of each Lua number of the start and the roots that does not mean it.
---@param p steffen.Problem
---@param build steffen.Build
---@param params table
local function make_points_exact(p, build, params)
  local meaning = points_of(p)
  local function run(r) return build_through(build, params, r) end
  local best = exactness.search(run, function(other) return other.n == p.n and all_agree(meaning, points_of(other)) end)
  if not best.agrees then return end

  local function choose(own, other)
    if type(own) ~= "table" then return numbers.equal(own, other) and own or other end
    for k, item in ipairs(own) do own[k] = choose(item, other[k]) end
    return own
  end
  p.x0, p.roots = p.x0 and choose(p.x0, best.result.x0), p.roots and choose(p.roots, best.result.roots)
end

---The values of F on both sides of the start, at points that have no symmetry.
---@param F function
---@param p steffen.Problem gives the size and the start
---@return steffen.Number[][]
local function probe(F, p)
  local n, values = p.n or 1, {}
  local start = numbers.append({}, p.x0 or 1, n, "x0")
  for side = -1, 1, 2 do
    local x = {}
    for j, value in ipairs(start) do
      value = core.number(value, PROBE_DIGITS)
      x[j] = value + side * (64 + j * 37 % 61) * (core.abs(value) + 0.01) / 1024
    end
    local func = { F = F, name = "F", inputs = n, outputs = n, scalar = not p.n }
    local defined, result = core.call("free", core.evaluate, func, x,
      { digits = PROBE_DIGITS, complex = numbers.any_complex(x) })
    if defined then values[#values + 1] = result end
  end
  return values
end

---The F in which the most reads of parameters are exact.
---@param plain steffen.Problem
---@param build steffen.Build
---@param params table
---@return function
local function most_exact_function(plain, build, params)
  local meaning = probe(plain.F, plain)
  if #meaning == 0 then return plain.F end
  local function run(r)
    local other = build_through(build, params, r)
    return other.n == plain.n and { F = other.F, values = probe(other.F, plain) }
  end
  local best = exactness.search(run, function(result) return all_agree(meaning, result.values) end)
  if not best.agrees then return plain.F end
  exactness.explain_losses(best, run)

  -- A branch of F that the probes did not take may still need a Lua number.
  local exact_F = best.result.F
  return function(x)
    local works, value = errors.try(exact_F, x)
    if works then return value end
    return plain.F(x)
  end
end

---A function that passes its call on, and stands at the file and line of `model`, as messages about F show them.
---@param model function
---@param choose fun(x: any): function
---@return function
local function forwarding(model, choose)
  local info = debug.getinfo(model, "S")
  local text = "local choose = ... " .. ("\n"):rep(info.linedefined - 1) .. "return function(x) return choose(x)(x) end"
  return load(text, info.source)(choose)
end

---Whether a value stands for a number in an exact analysis, as in st.dynamics.
---@param value any
---@return boolean
local function is_exact_symbol(value) return type(value) == "table" and (getmetatable(value) or {}).__exact == true end

---@param x any
---@return boolean
local function needs_exact_parameters(x)
  if type(x) == "table" and not is_exact_symbol(x) then x = x[1] end
  if is_exact_symbol(x) then return true end
  local kind, _, digits = core.inspect(x)
  if kind ~= "traced" then return digits ~= nil or kind == "constant" end
  -- A placeholder has no precision. But only in multiprecision does a rounded float get a warning.
  return #errors.collect(core.const, math.sqrt(2)) > 0
end

---@param build steffen.Build
---@param params table
---@return steffen.Problem
function exact.build(build, params)
  if not reader.has_numbers(params) then return problem.new(build(params)) end
  local p = problem.new(build(tables.with(params)))
  if has_computed_points(p) then core.call("free", make_points_exact, p, build, params) end

  local plain = { F = p.F, n = p.n, x0 = p.x0 }
  local exact_F, built_from
  p.F = forwarding(plain.F, function(x)
    if not needs_exact_parameters(x) then return plain.F end
    -- A table among the parameters is the user's own, and may change between runs.
    if not tables.same(built_from, params) then
      built_from = tables.copy(params)
      local _, found, F = errors.collect(core.call, "free", most_exact_function, plain, build, built_from)
      exact_F = found and F or plain.F
    end
    return exact_F
  end)
  return p
end

return exact
