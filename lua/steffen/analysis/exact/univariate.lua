-- Polynomials in one variable, whose coefficients are any fractions of a field.
-- FLINT knows no relation such as i² = -1, and Calcium's polynomials cannot be written in the field's own variables.
-- So Euclid's algorithm is here, for coefficients that have a relation.
local algebra = require "steffen.algebra"
local failure = require "steffen.analysis.exact.failure"
local polynomial = require "steffen.analysis.exact.polynomial"
local relations = require "steffen.analysis.exact.relations"
local values = require "steffen.analysis.exact.values"

local ZERO, ONE = polynomial.ZERO, polynomial.ONE

-- Euclid's algorithm on balls is tried with so many bits for each degree, in turn.
local BITS_PER_DEGREE = { 32, 256 }

-- A point that is special for no polynomial, but by accident.
local ARBITRARY = { "0.31830988", "0.27182818" }

---@class steffen.Univariate
---@field field steffen.Field
---@field index integer of the variable
---@field z steffen.Fraction the variable itself
local Ring = {}
Ring.__index = Ring

---@param field steffen.Field
---@param variable steffen.Variable
---@return steffen.Univariate
function Ring.new(field, variable)
  return setmetatable({ field = field, index = variable.index, z = variable.value }, Ring)
end

---@param p steffen.Fraction
---@return integer
function Ring:degree(p) return p:degree(self.index) end

---@param p steffen.Fraction
---@return steffen.Fraction[] coefficients from the constant one, with the zeros
function Ring:coefficients(p)
  local _, denominator = p:split()
  local given, powers = algebra.coefficients(p, self.index)
  local list = {}
  for k = 1, self:degree(p) + 1 do list[k] = ZERO end
  for k, coefficient in ipairs(given) do list[powers[k] + 1] = coefficient / denominator end
  return list
end

---@param p steffen.Fraction not 0
---@return steffen.Fraction
function Ring:leading(p) return algebra.coefficients(p, self.index)[1] / select(2, p:split()) end

---@param p steffen.Fraction
---@return steffen.Fraction
function Ring:derivative(p) return algebra.derivative(p, self.index) / select(2, p:split()) end

---@param a steffen.Fraction
---@param b steffen.Fraction not 0
---@return steffen.Fraction quotient
---@return steffen.Fraction remainder
function Ring:divide(a, b)
  local field, degree, quotient = self.field, self:degree(b), ZERO
  local inverse = self:inverse(self:leading(b))

  while not a:is_zero() and self:degree(a) >= degree do
    local gap = self:degree(a) - degree
    local term = field:normal(self:leading(a) * inverse) * (gap > 0 and polynomial.power(self.z, gap) or ONE)
    quotient, a = quotient + term, field:normal(a - term * b)
    failure.check_work()
  end
  return quotient, a
end

---@param a steffen.Fraction
---@param b steffen.Fraction not 0
---@return steffen.Fraction
function Ring:remainder(a, b) return (select(2, self:divide(a, b))) end

-- A field that knows no relation.
local FORMAL = { radicals = {}, normal = function(_, a) return a end }

---1/p, with no radical in its denominator. The field itself moves only square roots out of there.
---@param p steffen.Fraction not 0
---@return steffen.Fraction
function Ring:inverse(p)
  local field = self.field
  local inverse = field:normal(1 / p)

  for k = #field.radicals, 1, -1 do
    local radical = field.radicals[k]
    local ring, above, b = Ring.new(FORMAL, radical), inverse:split()

    if ring:degree(b) > 0 then
      -- Euclid's algorithm in the radical keeps s q = a and t q = b, for the denominator q.
      local a, s, t = polynomial.power(radical.value, radical.degree) - radical.radicand, ZERO, ONE
      while ring:degree(b) > 0 do
        local quotient, remainder = ring:divide(a, b)
        a, b, s, t = b, remainder, t, s - quotient * t
      end
      -- A relation that is not the least one may give 0/0.
      local numerator, denominator = (above * t / (b:is_zero() and ONE or b)):split()
      local is_defined = not b:is_zero() and not field:normal(denominator):is_zero()
      if is_defined then inverse = field:normal(numerator / denominator) end
    end
  end
  return inverse
end

---@param variable steffen.Variable
---@return boolean
local function may_be_bound(variable) return variable.degree ~= nil or relations.is_dependent(variable) end

---Whether its coefficients may obey a relation, so that FLINT's factors of it may have factors.
---@param p steffen.Fraction
---@return boolean
function Ring:has_relations(p) return self.field:depends(p, may_be_bound) end

---@param p steffen.Fraction
---@param bits integer
---@return steffen.Ball[] coefficients from the constant one
function Ring:balls(p, bits)
  local list = self:coefficients(p)
  for k, c in ipairs(list) do list[k] = values.ball(self.field, c, bits) end
  return list
end

---w^n p(c + 1/w), for an arbitrary c. In w, each remainder has just one degree less than the one before.
---@param coefficients steffen.Ball[] of p, from the constant one
---@return steffen.Ball[] coefficients from the leading one
local function moved(coefficients)
  local list, c = {}, algebra.ball(0, table.unpack(ARBITRARY)):around()
  for k = 1, #coefficients do list[k], coefficients = Ring.horner(coefficients, c) end
  return list
end

---Whether Euclid's algorithm on balls ends in a constant that is not 0.
---@param a steffen.Ball[] from the leading coefficient
---@param b steffen.Ball[] no longer
---@return boolean
local function ends_in_constant(a, b)
  while not values.holds_zero(b[1]) do
    if #b == 1 then return true end

    local steps = #a - #b + 1
    for i = 1, steps do
      local quotient = a[i] / b[1]
      for j = 2, #b do a[i + j - 1] = a[i + j - 1] - quotient * b[j] end
      failure.check_work()
    end
    a, b = b, table.move(a, steps + 1, #a, 1, {})
  end
  return false
end

---A quick proof for most pairs, which takes the constants at their values.
---@param a steffen.Fraction
---@param b steffen.Fraction
---@return boolean
function Ring:are_coprime_on_balls(a, b)
  if self:degree(a) < self:degree(b) then a, b = b, a end
  if self:degree(b) == 0 then return true end

  for _, rate in ipairs(BITS_PER_DEGREE) do
    -- The balls of a constant are kept, so few precisions are used.
    local bits = values.FIRST_BITS * (2 + rate * self:degree(a) // values.FIRST_BITS)
    if ends_in_constant(moved(self:balls(a, bits)), moved(self:balls(b, bits))) then return true end
  end
  return false
end

---@param a steffen.Fraction not 0
---@param b steffen.Fraction not 0
---@return steffen.Fraction divisor the greatest common one, up to a constant factor
function Ring:gcd(a, b)
  if self:are_coprime_on_balls(a, b) then return ONE end

  while not b:is_zero() do
    b = self.field:normal(b * self:inverse(self:leading(b)))
    a, b = b, self:remainder(a, b)
  end
  return (a:split())
end

---@generic T
---@param coefficients T[] from the constant one
---@param point T
---@return T value of the polynomial p
---@return T[] quotient of p by z - point
function Ring.horner(coefficients, point)
  local value, quotient = coefficients[#coefficients] or ZERO, {}
  for k = #coefficients - 1, 1, -1 do
    quotient[k], value = value, value * point + coefficients[k]
    failure.check_work()
  end
  return value, table.move(quotient, 1, #coefficients - 1, 1, {})
end

return Ring
