-- Generic problems on which the iterates of two methods are compared. No derivative of them vanishes, and they obey
-- no relation that a method could use, so two steps that agree on them to 60 digits are one step.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local numbers = require "steffen.number"
local problem = require "steffen.problem"
local simultaneous = require "steffen.problem.simultaneous"
local solve = require "steffen.solve"
local tables = require "steffen.util.tables"
local vector = require "steffen.number.vector"

local probes = {}

probes.DIGITS, probes.AGREEMENT = 300, 60

---@class steffen.Probe
---@field problem steffen.Problem
---@field x0 any
---@field previous any
---@field iterations integer

---@param F function
---@param x0 any
---@param previous any
---@param iterations? integer
---@param n? integer
---@return steffen.Probe
local function probe(F, x0, previous, iterations, n)
  return { problem = problem.new { F = F, n = n }, x0 = x0, previous = previous, iterations = iterations or 3 }
end

-- The last has no real root, so its iterates wander. They show a step that changes late, or far from a root.
probes.EQUATIONS = {
  probe(function(x) return core.exp(x / 3) + core.sin(x) / 2 - 1.7 end, 1.1, 1.3),
  probe(function(x) return core.atan(x) + x^3 / 7 - x^2 / 5 + 0.6 end, -0.2, -0.9),
  probe(function(x) return (x^4 + x^3 / 3 + 2) / (5 * x^2 + x + 7) end, 0.7, 0.4, 12),
}

probes.SYSTEMS = {
  probe(function(x)
    return { x[1] + core.sin(x[2] * x[3]) / 3 - 0.4, x[2] + core.exp(x[1] * x[3]) / 4 - x[1]^2 * x[2] / 5 - 0.9,
      x[3] + x[1] * x[2] * x[3] / 2 + core.cos(x[1] + x[2]) / 5 - 0.7 }
  end, { 0.5, 0.4, 0.7 }, { 0.6, 0.3, 0.9 }, 3, 3),
  probe(function(x)
    return { 2 * x[1] - x[2] + core.exp(x[1] * x[2]) / 3 - 1, x[2] + core.atan(x[1] + x[2]^2) / 2 - 0.8 }
  end, { 0.7, 0.2 }, { 0.9, 0.1 }, 3, 2),
}

-- For simultaneous methods, whose formulas may use that f is monic and has as many roots as there are starts.
probes.POLYNOMIALS = {
  probe(function(x) return x^3 - 0.3 * x^2 - 2.3 * x + 0.7 end, { -1.3, 0.1, 1.8 }, { -1.2, 0.05, 1.9 }),
  probe(function(x) return x^4 + 0.7 * x^3 - 5.1 * x^2 - 1.3 * x + 2.9 end, { -2.6, -0.7, 0.5, 2.1 },
    { -2.7, -0.6, 0.4, 2.2 }),
}

---Problems for fitting parameters, with the start near a root. The error of one step is then about a polynomial in
---them. The slope is small, so that a factor such as 1 + beta*df is far from its zero.
---@param k integer from 1; each gives another problem
---@param on_system boolean
---@return steffen.Probe
function probes.for_fit(k, on_system)
  local slope = core.const(k % 2 == 0 and -k or k) / 1000
  local function f(t) return slope * (core.exp(t) - 1 + core.sin(k * t)^2 / 7 + t^3 / (k + 2)) end
  if not on_system then return probe(f, 0.01, 0.03, 1) end
  return probe(function(x) return { f(x[1] + x[2]^2), f(x[2] + x[1] * x[2]) } end, { 0.01, 0.02 }, { 0.03, 0.05 }, 1, 2)
end

---@param point any
---@return any the same in complex arithmetic
function probes.as_complex(point)
  if type(point) ~= "table" then return select(2, core.inspect(point)) and point or numbers.complex(point) end
  return tables.map(point, probes.as_complex)
end

---@class steffen.Iterates
---@field [integer] any x, from the first iteration on
---@field has_ended_at_root boolean

---@param m steffen.Method
---@param p steffen.Probe
---@param complex boolean
---@return steffen.Result
local function run(m, p, complex)
  local x0 = complex and probes.as_complex(p.x0) or p.x0
  return solve.iterates(p.problem, { method = m, x0 = x0, previous = p.previous, digits = probes.DIGITS,
    iterations = p.iterations, threads = 1 })
end

---@param m steffen.Method
---@param p steffen.Probe
---@param complex boolean
---@return steffen.Iterates iterates none if the method cannot run there
function probes.iterates(m, p, complex)
  local works, r = errors.try(run, m, p, complex)
  if not works then
    -- A step that finds a previous iterate may look for what an earlier step would have stored.
    works, r = errors.try(run, m, { problem = p.problem, x0 = p.x0, iterations = p.iterations }, complex)
  end
  if not works then return { has_ended_at_root = false } end

  local iterates = { has_ended_at_root = core.log10_abs(r.residual) < -probes.AGREEMENT / 4 }
  for k, entry in ipairs(r.history) do iterates[k] = entry.x end
  return iterates
end

---@param a any
---@param b any
---@return boolean
local function is_same_point(a, b)
  a, b = simultaneous.flatten(a), simultaneous.flatten(b)
  local size = math.max(core.log10_abs(vector.norm(a, "inf")), 0)
  return core.log10_abs(vector.norm(a - b, "inf")) < size - probes.AGREEMENT
end

---Whether two runs agree. At a root one formula may divide 0 by 0 sooner than the other.
---@param a steffen.Iterates
---@param b steffen.Iterates
---@return boolean
function probes.agree(a, b)
  if #a > #b then a, b = b, a end
  if #a == 0 or #a < #b and not a.has_ended_at_root then return false end
  for k = 1, #a do
    if not is_same_point(a[k], b[k]) then return false end
  end
  return true
end

return probes
