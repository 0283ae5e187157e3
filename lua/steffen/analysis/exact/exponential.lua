-- The exponential of a formula with symbols, in a form in which the powers B^c = exp(c log B) of one base combine.
--
-- An exponent c is a sum of terms r u, each with a rational r, and each B^u is one variable. So with P = root^a,
-- root^(1 - a) is root/P, and P^(1/a) is root. That B is positive is a hypothesis: see trial/branches.lua.
local numbers = require "steffen.number"
local polynomial = require "steffen.analysis.exact.polynomial"
local powers = require "steffen.analysis.exact.powers"
local values = require "steffen.analysis.exact.values"

local ZERO, ONE = polynomial.ZERO, polynomial.ONE

---@param variable steffen.Variable
---@return boolean
local function is_complex(variable) return variable.constant ~= nil and numbers.is_complex(variable.constant) end

---Whether b is positive. A formula with symbols is taken to be so once its logarithm has been taken.
---@param field steffen.Field
---@param b steffen.Fraction
---@return boolean
local function is_positive(field, b)
  if field:is_constant(b) then return values.sign(field, b) == 1 end

  local own = field:variable_that_is(b)
  if own and own.is_positive then return true end
  if own and own.operation == "root" and is_positive(field, own.operands[1]) then return true end
  for _, variable in ipairs(field.variables) do
    if variable.operation == "log" and variable.operands[1] == b then return not field:depends(b, is_complex) end
  end
  return false
end

---log(B^c C) = c log B + log C, for each positive factor B^c. Factors of unknown sign stay together.
---@param field steffen.Field
---@param a steffen.Fraction not 0
---@return steffen.Fraction
local function split_logarithm(field, a)
  local own = field:variable_that_is(a)
  if own and own.is_positive then return own.operands[2] * split_logarithm(field, own.operands[1]) end
  if own and own.operation == "root" then return split_logarithm(field, own.operands[1]) / own.operands[2] end

  local sum, rest = ZERO, a
  for _, factor in ipairs((powers.positive_factors(field, a))) do
    local base = (is_positive(field, factor.base) and factor.base or -factor.base) --[[@as steffen.Fraction]]
    if base ~= a and is_positive(field, base) then
      sum, rest = sum + split_logarithm(field, base) * factor.power, rest / powers.integer(base, factor.power)
    end
  end
  return rest == ONE and sum or sum + field:call("log", rest)
end

---@param field steffen.Field
---@param c steffen.Fraction
---@return steffen.Fraction[] terms of its numerator, each over its denominator
local function terms_of(field, c)
  local above, below = c:split()
  local indices, terms = above:variables(), {}
  for j, monomial in ipairs(polynomial.monomials(above, indices)) do
    terms[j] = monomial.coefficient / below
    for k, n in ipairs(monomial.powers) do
      terms[j] = terms[j] * powers.integer(field.variables[indices[k]].value, n)
    end
  end
  return terms
end

---B^(r u), for a rational r
---@param field steffen.Field
---@param base steffen.Fraction
---@param term steffen.Fraction r u
---@return steffen.Fraction
local function power_of_term(field, base, term)
  if field:is_constant(base) and field:is_constant(term) then return powers.of(field, base, term) end

  local function variable(exponent)
    local own = powers.variable(field, base, exponent)
    own.is_positive = true
    return own.value
  end

  local r = polynomial.factors(term)
  local p, q = polynomial.small_rational(r)
  if p and q and math.max(math.abs(p), q) < powers.MOST_EXPONENT then
    local unit = term == r and base or variable(term / r)
    return powers.integer(q == 1 and unit or powers.radical(field, unit, q), p)
  end

  -- A long rational has a variable of its own. Its nearest integer is split off, so that r and 1 - r share that one.
  local nearest = p and term == r and (2 * p + q) // (2 * q) or 0
  if nearest ~= 0 and math.abs(nearest) < powers.MOST_EXPONENT then
    return powers.integer(base, nearest) * power_of_term(field, base, term - nearest)
  end
  return values.sign(field, r) == 1 and variable(term) or ONE / variable(-term)
end

---@param field steffen.Field
---@param a steffen.Fraction
---@return steffen.Fraction value exp(a)
return function(field, a)
  local split = {}
  for _, variable in ipairs(field:variables_of(a)) do
    if variable.operation == "log" then split[variable.index] = split_logarithm(field, variable.operands[1]) end
  end
  local rest, product = polynomial.substitute(a, split) or a, ONE

  for _, logarithm in ipairs(field:variables_of(rest)) do
    local is_real = logarithm.operation == "log" and is_positive(field, logarithm.operands[1])
    local others = is_real and polynomial.substitute(rest, { [logarithm.index] = ZERO }) or rest
    local c = field:normal((rest - others) / logarithm.value)
    if c:degree(logarithm.index) <= 0 and not field:depends(c, is_complex) then
      for _, term in ipairs(terms_of(field, c)) do
        product = product * power_of_term(field, logarithm.operands[1], term)
      end
      rest = others
    end
  end
  return field:normal(product * field:call("exp", field:normal(rest)))
end
