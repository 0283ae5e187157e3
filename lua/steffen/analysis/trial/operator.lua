-- Tries an exact operator against one numerical step of the method on the user's own f, off the real axis.
local core = require "steffen.core"
local run = require "steffen.analysis.trial.run"
local values = require "steffen.analysis.exact.values"

-- The two values must agree in a quarter of the digits. The second run is for a step that cancels many.
local DIGITS = { 1200, 12000 }

-- A point and a value of the parameter at which nothing special happens.
local POINT, SOME_PARAMETER = (7919 + 5303 * core.i) / 10007, core.const(6007) / 9973

---@param operator steffen.Operator
---@param parameter steffen.Number
---@param digits integer
---@return boolean
local function agrees(operator, parameter, digits)
  local field, problem, z = operator.field, operator.problem, core.number(POINT, digits)
  local function value_of(a)
    return values.of(field, a, function(variable)
      return variable.index == operator.ring.index and z or core.number(parameter, digits)
    end)
  end

  -- The conjugated variable is z = (x - r1)/(x - r2).
  local roots = operator.conjugation and { value_of(operator.conjugation[1]), value_of(operator.conjugation[2]) }
  local x = roots and (roots[1] - roots[2] * z) / (1 - z) or z

  -- A member is the limit of its family, also where its own step divides by zero.
  local near = { parameter = function() return parameter + core.const(10)^-(digits // 3) end }
  local next_x = run.step(operator.study.program, near, problem, problem.n and { x } or x, digits)
  if not next_x then return false end
  if problem.n then next_x = next_x[1] end

  local next_z = roots and (next_x - roots[1]) / (next_x - roots[2]) or next_x
  return core.log10_abs(next_z * value_of(operator.denominator) / value_of(operator.numerator) - 1) < -digits / 4
end

---A step that does not agree makes the results of the operator "measured".
---@param operator steffen.Operator
---@param parameter? steffen.Number its value in a member of a family
return function(operator, parameter)
  for _, digits in ipairs(DIGITS) do
    if agrees(operator, parameter and core.const(parameter) or SOME_PARAMETER, digits) then return end
  end
  operator.field:doubt "a numerical step of the method does not confirm this operator"
end
