-- Runs f and a step on rational functions of z.
local Ring = require "steffen.analysis.exact.univariate"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local failure = require "steffen.analysis.exact.failure"
local functions = require "steffen.analysis.expansion.functions"
local one_equation = require "steffen.analysis.expansion.one_equation"
local polynomial = require "steffen.analysis.exact.polynomial"
local walk = require "steffen.method.step.walk"

local rational = {}

local ONE = polynomial.ONE

rational.MOST_DEGREE = 200

-- A value within a step may have a higher degree than the operator, since much can cancel.
local MOST_INNER_DEGREE = 4 * rational.MOST_DEGREE

local ARITHMETIC = polynomial.ARITHMETIC

---@param subject string
---@param degree number
function rational.refuse_degree(subject, degree)
  local limit = ("an operator of degree %d, or less with a free parameter"):format(rational.MOST_DEGREE)
  error(failure.too_large(limit, ("%s has degree %.0f"):format(subject, degree)))
end

---@param degree number
local function check_degree(degree)
  if degree > MOST_INNER_DEGREE then rational.refuse_degree("a value", degree) end
end

---@param owner string "f" or "the step"
---@param what string
local function refuse(owner, what)
  failure.raise("not_rational", "%s uses %s, so it is not a rational function and has no exact operator", owner, what)
end

---@param variable steffen.Variable
---@return boolean
local function is_varying(variable) return variable.kind == "coefficient" or variable.kind == "parameter" end

---An operation of the core.
---@param field steffen.Field
---@param owner string "f" or "the step"
---@param name string
---@param a steffen.Fraction
---@param b? steffen.Fraction
---@return steffen.Fraction
local function apply(field, owner, name, a, b)
  if name == "div" and field:normal(b):is_zero() then failure.raise("zero", "%s divides by zero", owner) end
  if name == "div" or ARITHMETIC[name] then
    local result = name == "div" and a / b or ARITHMETIC[name](a, b)
    check_degree(polynomial.highest_degree(result))
    return result
  end

  local is_power = name == "pow" or name == "root"
  if not field:depends(a, is_varying) and not (b and field:depends(b, is_varying)) then
    local second = b and (is_power or not rawequal(a, b)) and field:normal(b) or nil
    return field:apply_complex(name, field:normal(a), second)
  end

  local exponent = is_power and field:normal(b)
  local n, below = polynomial.small_rational(exponent or a)
  if name == "root" then n, below = below, n end
  if not exponent or below ~= 1 then
    refuse(owner, name == "pow" and "a power that is not a fixed integer" or name == "root" and "a root" or name)
  end

  check_degree(math.abs(n + 0.0) * polynomial.highest_degree(a))
  local power = n == 0 and ONE or polynomial.power(a, math.abs(n))
  return n >= 0 and power or apply(field, owner, "div", ONE, power)
end

---The class of the values that f computes from its argument.
---@param field steffen.Field
---@return table
local function placeholder_class(field)
  local class = { __name = "steffen.rational_function", __exact = true }

  function class.fraction_of(value)
    if getmetatable(value) == class then return rawget(value, class) end
    if not core.inspect(value) and not (type(value) == "string" and tonumber(value)) then
      errors.raise("f must compute with numbers and return one, not %s", errors.describe(value))
    end
    return field:constant(value)
  end

  function class.__apply(name, a, b, c)
    local result, reason = failure.try(math.huge, function()
      if c or not core.OPS[name] then refuse("f", "a comparison, st.select, st.min or st.max") end
      return apply(field, "f", name, class.fraction_of(a), b and class.fraction_of(b))
    end)
    if reason then
      reason.position = errors.where()
      error(reason)
    end
    return setmetatable({ [class] = result }, class)
  end

  for event, name in pairs { add = "add", sub = "sub", mul = "mul", div = "div", pow = "pow", unm = "neg",
    lt = "compare", le = "compare", eq = "compare", mod = "floor", idiv = "floor" } do
    class["__" .. event] = function(a, b) return class.__apply(name, a, b) end
  end
  function class.__index() errors.raise("f indexes its argument, but this analysis is for one equation") end
  return class
end

---@param ring steffen.Univariate
---@param problem steffen.Problem of one equation
---@return steffen.Fraction f
function rational.of_problem(ring, problem)
  local class = placeholder_class(ring.field)
  local z = setmetatable({ [class] = ring.z }, class)

  local works, value = core.call("exact", problem.F, problem.n and { z } or z)
  if not works then error(value, 0) end
  if problem.n and type(value) == "table" and getmetatable(value) ~= class then value = value[1] end
  return class.fraction_of(value)
end

---The walker of a step on rational functions. It has the rules of a series on one equation.
---@class steffen.RationalStep: steffen.Walker
---@field study steffen.Study
---@field above steffen.Fraction[] the coefficients of the numerator P of f
---@field below steffen.Fraction[] those of its denominator Q
local Step = { rules = setmetatable({}, { __index = one_equation.rules }) }
Step.__index = Step

function Step.constant(_, c) return c end

function Step:free(name) return self.study:value(name) end

function Step.error_of(_, point) return point end

-- Horner's rule at z_n leaves the coefficients of P[z_1, ..., z_n, z], so nothing is divided by z_i - z_j. By
-- Leibniz's rule for P = f Q,  P[z_1, ..., z_n] = Σ_r f[z_1, ..., z_r] Q[z_r, ..., z_n].
function Step:divided(nodes)
  local field, before = self.study.field, nodes.before
  check_degree(polynomial.highest_degree(nodes.point) * (math.max(#self.above, #self.below) - nodes.count))
  if before then before.divided = before.divided or self:divided(before) end

  local sum
  sum, nodes.quotient = Ring.horner(before and before.quotient or self.above, nodes.point)

  local divisor, rest = Ring.horner(self.below, nodes.point)
  while before and #rest > 0 do
    local difference
    difference, rest = Ring.horner(rest, before.point)
    sum, before = sum - before.divided * difference, before.before
  end
  return apply(field, "the step", "div", sum, divisor)
end

function Step.rules.map(step, instruction, a, b)
  return apply(step.study.field, "the step", functions.NAMES[instruction.k], a, b)
end

for code, text in pairs { select = "st.select, st.min or st.max", norm = "st.norm", unknown = "an unknown function" } do
  Step.rules[code] = function() refuse("the step", text) end
end

---The next iterate.
---@param study steffen.Study of a method without memory
---@param ring steffen.Univariate
---@param f steffen.Fraction
---@param x steffen.Fraction
---@return steffen.Fraction
function rational.step(study, ring, f, x)
  local above, below = f:split()
  local step = { study = study, above = ring:coefficients(above), below = ring:coefficients(below) }
  return walk.step(study.program, setmetatable(step, Step), x)
end

return rational
