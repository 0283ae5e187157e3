-- Powers, terms, factors and values of fractions, whose variables are known by number.
local algebra = require "steffen.algebra"
local failure = require "steffen.analysis.exact.failure"

local polynomial = {}

-- The time of factoring grows fast with the terms, and no size foretells it well.
local MOST_FACTORED_TERMS = 8000
polynomial.MOST_SECONDS_TO_FACTOR = 20

-- In one variable. Where factors are only a help, they are not sought beyond it.
local MOST_FACTORED_DEGREE = 400

polynomial.ZERO, polynomial.ONE = algebra.rational(0), algebra.rational(1)

---The operations that cannot fail, by their names in a program.
---@type table<string, function>
polynomial.ARITHMETIC = {
  copy = function(a) return a end,
  neg = function(a) return -a end,
  add = function(a, b) return a + b end,
  sub = function(a, b) return a - b end,
  mul = function(a, b) return a * b end,
}

---By repeated squaring, for anything that has a product.
---@generic T
---@param base T
---@param n integer positive
---@return T
function polynomial.power(base, n)
  if n == 1 then return base end
  local half = polynomial.power(base, n // 2)
  return n % 2 == 0 and half * half or half * half * base
end

---@param a steffen.Fraction
---@return integer|nil numerator if it is a rational that Lua's integers hold
---@return integer|nil denominator
function polynomial.small_rational(a)
  local p, q = (a:rational() or ""):match "^(-?%d+)/?(%d*)$"
  if not p or #p > 18 or #q > 18 then return nil end
  return tonumber(p), tonumber(q) or 1
end

---@class steffen.Monomial
---@field coefficient steffen.Fraction
---@field powers integer[] of the variables that were asked for

---The terms in some of its variables, in descending lexicographic order.
---@param p steffen.Fraction a polynomial
---@param variables integer[]
---@return steffen.Monomial[]
function polynomial.monomials(p, variables)
  local list, powers = {}, {}

  local function collect(part, depth)
    if depth > #variables then
      list[#list + 1] = { coefficient = part, powers = table.move(powers, 1, #variables, 1, {}) }
      return
    end
    local coefficients, exponents = algebra.coefficients(part, variables[depth])
    for k, coefficient in ipairs(coefficients) do
      powers[depth] = exponents[k]
      collect(coefficient, depth + 1)
    end
  end

  if not p:is_zero() then collect(p, 1) end
  return list
end

---As algebra.factor, within limits. A large polynomial is factored apart.
---@param p steffen.Fraction a polynomial
---@param most_terms? integer of one that is tried; the default suits many variables
---@return steffen.Fraction[]|nil factors an integer, then the irreducible ones; nil if it is too large
---@return integer[] multiplicities
function polynomial.factor(p, most_terms)
  if p:terms() > (most_terms or MOST_FACTORED_TERMS) then return nil, {} end
  if algebra.is_small(p) then return algebra.factor(p) end

  local answer = failure.apart(polynomial.MOST_SECONDS_TO_FACTOR, function()
    local texts, bases, powers = {}, algebra.factor(p)
    for k, base in ipairs(bases or {}) do texts[k] = algebra.to_text(base) end
    return { texts = texts, powers = powers }
  end)
  if not answer or not answer.texts[1] then return nil, {} end

  local bases, variables = {}, p:variables()
  for k, text in ipairs(answer.texts) do bases[k] = algebra.from_text(text, variables[#variables] or 1) end
  return bases, answer.powers
end

---@param a steffen.Fraction
---@return integer degree the highest, in any variable
function polynomial.highest_degree(a)
  local degree = 0
  for _, variable in ipairs(a:variables()) do degree = math.max(degree, a:degree(variable)) end
  return degree
end

---@class steffen.Factor
---@field base steffen.Fraction a polynomial; irreducible, unless it is too large to factor
---@field power integer negative in the denominator

---@param a steffen.Fraction not 0
---@return steffen.Fraction rational
---@return steffen.Factor[]
function polynomial.factors(a)
  local constants, list = {}, {}
  for side, part in ipairs { a:split() } do
    local bases, powers
    local is_monomial = part:terms() == 2
    if is_monomial or polynomial.highest_degree(part) <= MOST_FACTORED_DEGREE then
      bases, powers = polynomial.factor(part)
    end
    if not bases then bases, powers = { polynomial.ONE, part }, { 1, 1 } end

    constants[side] = bases[1]
    for k = 2, #bases do list[#list + 1] = { base = bases[k], power = side == 1 and powers[k] or -powers[k] } end
  end
  return constants[1] / constants[2], list
end

---The value of a polynomial in any ring.
---@generic T
---@param p steffen.Fraction
---@param values table<integer, T> of some variables
---@param convert fun(rest: steffen.Fraction): T of a polynomial in the others
---@return T
function polynomial.evaluate(p, values, convert)
  for _, variable in ipairs(p:variables()) do
    if values[variable] then
      local coefficients, powers = algebra.coefficients(p, variable)
      local sum
      for k, coefficient in ipairs(coefficients) do
        local term, gap = polynomial.evaluate(coefficient, values, convert), powers[k] - (powers[k + 1] or 0)
        sum = sum and sum + term or term
        if gap > 0 then sum = sum * polynomial.power(values[variable], gap) end
      end
      failure.check_work()
      return sum
    end
  end
  return convert(p)
end

---@param a steffen.Fraction
---@param values table<integer, steffen.Fraction>
---@return steffen.Fraction|nil value nil at a pole
function polynomial.substitute(a, values)
  local function at(p) return polynomial.evaluate(p, values, function(rest) return rest end) end
  local numerator, denominator = a:split()
  denominator = at(denominator)
  return not denominator:is_zero() and at(numerator) / denominator or nil
end

return polynomial
