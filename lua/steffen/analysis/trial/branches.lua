-- What an expansion assumed of the roots, powers and logarithms in a step.
--
-- A series takes the root of (c e^k)^n to be c e^k, and a run takes the principal root. The two are the same where
-- c e^k is positive. Each such product is a branch; a trial tells whether the order depends on it.
local core = require "steffen.core"
local format = require "steffen.analysis.exact.format"
local functions = require "steffen.analysis.expansion.functions"
local numbers = require "steffen.number"
local polynomial = require "steffen.analysis.exact.polynomial"
local powers = require "steffen.analysis.exact.powers"
local values = require "steffen.analysis.exact.values"

local branches = {}

local ONE = polynomial.ONE

local NOUNS = { sqrt = "square root", root = "root", pow = "power", log = "logarithm" }

---@class steffen.AssumedSign
---@field positive steffen.Fraction what was taken to be positive
---@field text string that, as an inequality
---@field place string the operation and its line

---The series whose leading term is taken to be positive.
---@param expansion steffen.ExactExpansion
---@param instruction steffen.Instruction
---@param name string of its operation
---@return steffen.Series|nil series nil for an integer power
local function positive_series(expansion, instruction, name)
  local base, value = expansion.values[instruction[1]], expansion.values[instruction]
  if name == "sqrt" then return value end
  local exponent = name ~= "log" and expansion:as_constant(expansion.values[instruction[2]])
  if not exponent then return base end
  if name == "root" then exponent = 1 / exponent end

  local p, q = polynomial.small_rational(exponent)
  local field = expansion.study.field
  if q == 1 or powers.multiple_of_symbol(field, exponent) then return nil end
  -- An even power of a root hides the sign of that root.
  if p then return p % 2 == 1 and value or base end
  return powers.multiple_of_symbol(field, 1 / exponent) and value or base
end

---The product of the factors that decide the sign of a fraction.
---@param field steffen.Field
---@param a steffen.Fraction
---@param radicands steffen.Fraction[] gets those of its even roots, which are real only where these are positive
---@return steffen.Fraction product
---@return -1|1 sign that the product has where the fraction is positive
local function deciding_factors(field, a, radicands)
  local function varies(variable) return not variable.operation and variable ~= field.integer_symbol end

  local product, sign, rest = ONE, 1, a
  for _, part in ipairs { a:split() } do
    for _, factor in ipairs(format.factors(field, part)) do
      if factor.power % 2 == 1 and field:depends(factor.base, varies) then
        -- An odd root has the sign of its radicand. An even root and a real power are positive where they are real.
        local variable, own, own_sign = field:variable_that_is(factor.base) or {}, factor.base, 1
        if variable.is_positive then
          own = ONE
        elseif variable.radicand and variable.degree % 2 == 0 then
          own = ONE
          table.insert(radicands, variable.radicand)
        elseif variable.radicand then
          own, own_sign = deciding_factors(field, variable.radicand, radicands)
        end
        product, sign, rest = product * own, sign * own_sign, rest / factor.base
      end
    end
  end
  return product, sign * (values.sign(field, rest) or 1)
end

---@param expansion steffen.ExactExpansion
---@param instruction steffen.Instruction
---@return steffen.AssumedSign[]
local function branches_of(expansion, instruction)
  local name = instruction.code == "map" and functions.NAMES[instruction.k] or ""
  local series = NOUNS[name] and positive_series(expansion, instruction, name)
  local power = series and expansion:valuation(series)
  if not (series and power) then return {} end

  local field, list = expansion.study.field, {}
  local line = (instruction.position or ""):match ":(%d+): $"
  local place = ("the %s %s"):format(NOUNS[name], line and "in line " .. line or "in the step")

  -- The leading term, and then each radicand that the loop adds.
  local positives = { series:at(power) * (power % 2 == 1 and field:variable("e", "error").value or ONE) }
  for _, a in ipairs(positives) do
    local product, sign = deciding_factors(field, a, positives)
    if product ~= ONE then
      list[#list + 1] = { positive = product * sign, place = place,
        text = ("%s %s 0"):format(format.product(field, product), sign < 0 and "<" or ">") }
    end
  end
  return list
end

---@param expansion steffen.ExactExpansion|steffen.TreeExpansion
---@return steffen.AssumedSign[] branches each inequality once
function branches.of(expansion)
  local study, list, seen = expansion.study, {}, {}
  -- A step that has trees takes no root of what depends on F.
  if study.system then return list end

  for _, instruction in ipairs(study.program.last.instructions) do
    for _, branch in ipairs(branches_of(expansion --[[@as steffen.ExactExpansion]], instruction)) do
      if not seen[branch.text] then list[#list + 1], seen[branch.text] = branch, true end
    end
  end
  return list
end

---@param branch steffen.AssumedSign
---@param example steffen.Example
---@return boolean
function branches.holds(branch, example)
  local value = example:value(branch.positive)
  return not numbers.is_complex(value) and value > core.const(0)
end

return branches
