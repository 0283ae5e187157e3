-- Roots and powers of fractions. They are taken factor by factor, so that sqrt(12) and 2*sqrt(3) are one value.
local algebra = require "steffen.algebra"
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"
local polynomial = require "steffen.analysis.exact.polynomial"
local relations = require "steffen.analysis.exact.relations"
local values = require "steffen.analysis.exact.values"

local powers = {}

local ONE = polynomial.ONE

-- algebra.factor_integer finds every prime below this.
local LARGEST_TRIAL_PRIME = 10000

---A rational exponent with a larger numerator or denominator is treated as any real one.
powers.MOST_EXPONENT = 10000

---@param base steffen.Fraction not 0
---@param n integer
---@return steffen.Fraction
function powers.integer(base, n)
  if n == 0 then return ONE end
  return n > 0 and polynomial.power(base, n) or 1 / polynomial.power(base, -n)
end

---A fraction as a product of powers of what is positive, and a rest. A factor with a symbol is taken to be positive as
---it is printed.
---@param field steffen.Field
---@param a steffen.Fraction not 0
---@return steffen.Factor[] positive a small prime has `is_prime`
---@return steffen.Fraction rest 1, -1, or a product of complex constants
function powers.positive_factors(field, a)
  local positive, complex = {}, ONE
  for side, part in ipairs { a:split() } do
    for _, factor in ipairs(format.factors(field, part)) do
      local sign = not field:is_constant(factor.base) and 1 or values.sign(field, factor.base)
      local base, power = factor.base * (sign or 1), side == 1 and factor.power or -factor.power
      a = a / powers.integer(base, power)
      if sign then
        positive[#positive + 1] = { base = base, power = power }
      else
        complex = complex * powers.integer(base, power)
      end
    end
  end

  -- What is left of a is rational.
  for side, integer in ipairs { a:split() } do
    local bases, counts = algebra.factor_integer(integer)
    for k, base in ipairs(bases) do
      positive[#positive + 1] = { base = base, power = side == 1 and counts[k] or -counts[k],
        is_prime = (polynomial.small_rational(base) or math.huge) < LARGEST_TRIAL_PRIME }
    end
  end
  return positive, field:normal(values.sign(field, a) * complex)
end

---@param field steffen.Field
---@param base steffen.Fraction
---@param exponent steffen.Fraction
---@return steffen.Formula power in parentheses, since it may be raised again
local function printed_power(field, base, exponent)
  local function operand(a)
    local node = format.product(field, a)
    return (node.kind == "name" or node.kind == "number") and node or formula.new("group", nil, node)
  end
  return formula.new("group", nil, formula.new("pow", nil, operand(base), operand(exponent)))
end

---@param field steffen.Field
---@param base steffen.Fraction
---@param exponent steffen.Fraction
---@param is_independent? boolean
---@return steffen.Variable variable base^exponent
function powers.variable(field, base, exponent, is_independent)
  return field:function_value(printed_power(field, base, exponent), "pow", { base, exponent }, is_independent)
end

---The variable r with r^m = b. Of a constant it is the principal root.
---@param field steffen.Field
---@param b steffen.Fraction
---@param m integer
---@param is_prime? boolean b is a prime, or -1
---@return steffen.Fraction
function powers.radical(field, b, m, is_prime)
  local printed = m == 2 and formula.new("call", "sqrt", format.product(field, b)) or printed_power(field, b, ONE / m)
  local variable = field:is_constant(b) and field:function_value(printed, "pow", { b, ONE / m }, is_prime and m == 2)
    or field:function_value(printed, "root", { b, ONE * m })
  if not variable.degree then relations.bind(field, variable, m, b) end
  return variable.value
end

---The m-th root. That of b^m is b, where b has a symbol.
---@param field steffen.Field
---@param a steffen.Fraction
---@param m integer
---@param is_real? boolean an odd root of a negative constant is negative, and not the principal one
---@return steffen.Fraction
function powers.root(field, a, m, is_real)
  if a:is_zero() or m == 1 then return a end

  local positive, inside = powers.positive_factors(field, a)
  local outside = ONE
  if m % 2 == 1 and (is_real or not field:is_constant(a)) and values.sign(field, inside) == -1 then
    outside, inside = -outside, -inside
  end

  for _, factor in ipairs(positive) do
    local left = factor.power % m
    outside = outside * powers.integer(factor.base, factor.power // m)
    if not factor.base:rational() then
      inside = inside * powers.integer(factor.base, left)
    elseif left > 0 then
      outside = outside * polynomial.power(powers.radical(field, factor.base, m, factor.is_prime), left)
    end
  end

  inside = field:normal(inside)
  if inside ~= ONE then outside = outside * powers.radical(field, inside, m, inside == -ONE) end
  return relations.recognised(field, field:normal(outside))
end

---The integers j and k with b = j m + k, where m is the field's integer symbol and j is not 0.
---@param field steffen.Field
---@param b steffen.Fraction
---@return integer|nil j
---@return integer|nil k
function powers.multiple_of_symbol(field, b)
  local m = field.integer_symbol
  local at_zero = m and polynomial.substitute(b, { [m.index] = polynomial.ZERO })
  if not at_zero then return nil end

  local j, below_j = polynomial.small_rational((b - at_zero) / m.value)
  local k, below_k = polynomial.small_rational(at_zero)
  if below_j == 1 and below_k == 1 and j ~= 0 and math.max(math.abs(j), math.abs(k)) < powers.MOST_EXPONENT then
    return j, k
  end
end

---a^m, for the integer symbol m.
---@param field steffen.Field
---@param a steffen.Fraction not 0
---@return steffen.Fraction
local function symbolic_power(field, a)
  local m = field.integer_symbol.value
  local positive, rest = powers.positive_factors(field, a)
  local product = ONE
  if rest ~= ONE then
    local variable = powers.variable(field, rest, m, rest == -ONE)
    if rest == -ONE then relations.bind(field, variable, 2, ONE) end
    product = variable.value
  end

  for _, factor in ipairs(positive) do
    local has_function = field:depends(factor.base, function(variable) return variable.operation ~= nil end)
    local is_irreducible = factor.is_prime or not factor.base:rational() and not has_function
    product = product * powers.integer(powers.variable(field, factor.base, m, is_irreducible).value, factor.power)
  end
  return product
end

---@param field steffen.Field
---@param a steffen.Fraction
---@param b steffen.Fraction
---@param is_real? boolean as for powers.root, where 1/b is an integer
---@return steffen.Fraction power a^b
function powers.of(field, a, b, is_real)
  local j, k = powers.multiple_of_symbol(field, b)
  if j and j > 0 and a:is_zero() then return a end
  if j and not a:is_zero() then
    return field:normal(powers.integer(symbolic_power(field, a), j) * powers.integer(a, k))
  end

  local p, q = polynomial.small_rational(b)
  is_real = is_real and p and math.abs(p) == 1 and q % 2 == 1
  if p and math.max(math.abs(p), q) < powers.MOST_EXPONENT then
    local power = field:normal(powers.integer(powers.root(field, a, q, is_real), math.abs(p)))
    return p >= 0 and power or field:apply("div", ONE, power)
  end

  if a:is_zero() and field:is_constant(b) and values.sign(field, b) == 1 then return a end
  if is_real and field:is_constant(a) and values.sign(field, a) == -1 then return -powers.of(field, -a, b) end
  return field:apply("exp", field:normal(b * field:apply("log", a)))
end

return powers
