-- What an expansion assumed of the roots, powers and logarithms in a step.
--
-- A series takes the root of (c e^k)^n to be c e^k, and a run takes the principal root. The two are the same where
-- c e^k is positive. Each such product is a branch; a trial tells whether the order depends on it.
local core = require "steffen.core"
local format = require "steffen.analysis.exact.format"
local functions = require "steffen.analysis.expansion.functions"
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
---@return steffen.Fraction product
---@return -1|1 sign that the product has where the fraction is positive
local function deciding_factors(field, a)
  local function varies(variable) return not variable.operation and variable ~= field.integer_symbol end

  local product, sign, rest = ONE, 1, a
  for _, part in ipairs { a:split() } do
    for _, factor in ipairs(format.factors(field, part)) do
      if factor.power % 2 == 1 and field:depends(factor.base, varies) then
        -- A radical is positive where its radicand is, and a real power is positive wherever it has a value.
        local variable, own, own_sign = field:variable_that_is(factor.base) or {}, factor.base, 1
        local radicand = variable.is_positive and ONE or variable.radicand
        if radicand then own, own_sign = deciding_factors(field, radicand) end
        product, sign, rest = product * own, sign * own_sign, rest / factor.base
      end
    end
  end
  return product, sign * (values.sign(field, rest) or 1)
end

---@param expansion steffen.ExactExpansion
---@param instruction steffen.Instruction
---@return steffen.AssumedSign|nil
local function branch_of(expansion, instruction)
  local name = instruction.code == "map" and functions.NAMES[instruction.k] or ""
  local series = NOUNS[name] and positive_series(expansion, instruction, name)
  local power = series and expansion:valuation(series)
  if not (series and power) then return nil end

  local field = expansion.study.field
  local leading = series:at(power) * (power % 2 == 1 and field:variable("e", "error").value or ONE)
  local product, sign = deciding_factors(field, leading)
  if product == ONE and sign > 0 then return nil end

  local line = (instruction.position or ""):match ":(%d+): $"
  return { positive = product * sign,
    text = ("%s %s 0"):format(format.product(field, product), sign < 0 and "<" or ">"),
    place = ("the %s %s"):format(NOUNS[name], line and "in line " .. line or "in the step") }
end

---@param expansion steffen.ExactExpansion|steffen.TreeExpansion
---@return steffen.AssumedSign[] branches each inequality once
function branches.of(expansion)
  local study, list, seen = expansion.study, {}, {}
  -- A step that has trees takes no root of what depends on F.
  if study.system then return list end

  for _, instruction in ipairs(study.program.last.instructions) do
    local branch = branch_of(expansion --[[@as steffen.ExactExpansion]], instruction)
    if branch and not seen[branch.text] then list[#list + 1], seen[branch.text] = branch, true end
  end
  return list
end

---@param branch steffen.AssumedSign
---@param example steffen.Example
---@return boolean
function branches.holds(branch, example)
  local value = example:value(branch.positive)
  return not values.is_complex(value) and value > core.const(0)
end

return branches
