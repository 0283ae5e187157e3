-- The polynomials whose roots start the orbits of a parameter plane.
--
-- An operator often commutes with a rotation: R(c + ω(z - c)) = c + ω(R(z) - c), where ω^m = 1. On a quadratic m is 2,
-- unless the method is free of derivatives. The m copies of a critical point then have one fate, and the critical
-- points are the roots of a polynomial in t = (z - c)^m. So one orbit in m is enough.
local algebra = require "steffen.algebra"
local polynomial = require "steffen.analysis.exact.polynomial"

local factors = {}

---Each root t of the polynomial gives the starts z = centre + t^(1/turns).
---@class steffen.StartFactor
---@field coefficients steffen.CoefficientTable
---@field centre steffen.Fraction a rational
---@field turns integer
---@field repeats integer how many critical points each start stands for
---@field start_of? steffen.StartOf
---@field first_root? integer[] by the root that a start reaches: the first that one of its copies reaches

---@param a integer
---@param b integer
---@return integer
local function gcd(a, b) return b == 0 and math.abs(a) or gcd(b, a % b) end

---The largest m for which all the powers of z in p are equal to `residue` modulo m; 0 if any m will do.
---@param p steffen.Fraction a polynomial
---@param z integer
---@param residue integer
---@return integer
local function period_of(p, z, residue)
  local _, powers = algebra.coefficients(p, z)
  local period = 0
  for _, power in ipairs(powers) do period = gcd(period, power - residue) end
  return period
end

---a(z + c)
---@param a steffen.Fraction
---@param z integer
---@param c steffen.Fraction
---@return steffen.Fraction
local function shifted(a, z, c)
  return c:is_zero() and a or polynomial.substitute(a, { [z] = algebra.variable(z) + c })
end

---The rotations that commute with the operator, for every value of the parameter. Their centre can only be the mean
---of the finite fixed points.
---@param operator steffen.Operator
---@return steffen.Fraction centre
---@return integer order 1 if there is none
function factors.symmetry(operator)
  local z, map = operator.ring.index, operator.numerator / operator.denominator
  local fixed, powers = algebra.coefficients((map - algebra.variable(z)):split(), z)
  local centre = powers[2] == powers[1] - 1 and -fixed[2] / (powers[1] * fixed[1]) or polynomial.ZERO
  if not centre:rational() then return polynomial.ZERO, 1 end

  local above, below = (shifted(map, z, centre) - centre):split()
  local degree = below:degree(z)
  return centre, math.max(1, gcd(period_of(below, z, degree), period_of(above, z, degree + 1)))
end

---R(∞), as the coefficients of its numerator and of its denominator; nothing if it is ∞.
---@param operator steffen.Operator
---@return string[]|nil numerator
---@return string[]|nil denominator
function factors.image_of_infinity(operator)
  local top = operator.ring:degree(operator.denominator) + 1
  if operator.degree >= top then return nil end
  return operator:coefficient_table(operator.numerator)[top] or { "0" },
    operator:coefficient_table(operator.denominator)[top]
end

---Whether its points are ∞ or poles, from which no step can be taken.
---@param operator steffen.Operator
---@param factor steffen.PointFactor
---@return boolean
local function passes_infinity(operator, factor)
  if not factor.base then return true end
  local _, rest = (operator.denominator / factor.base):split()
  return rest:rational() ~= nil
end

---The start R(∞), for so many critical points that pass through ∞.
---@param operator steffen.Operator
---@param count integer
---@return steffen.StartFactor
local function after_infinity(operator, count)
  local above, below = factors.image_of_infinity(operator)
  local negated = {}
  for j, coefficient in ipairs(above) do negated[j] = (-algebra.rational(coefficient)):rational() end
  return { coefficients = { negated, below }, centre = polynomial.ZERO, turns = 1, repeats = count }
end

---@param operator steffen.Operator
---@param used steffen.PointFactor[] those that the plane starts from
---@param centre steffen.Fraction
---@param order integer of the rotations to use
---@return steffen.StartFactor[]
function factors.reduce(operator, used, centre, order)
  local z, list = operator.ring.index, {}
  local function add(p, turns)
    local rows, in_t = operator:coefficient_table(p), {}
    for i = 1, #rows, turns do in_t[#in_t + 1] = rows[i] end
    list[#list + 1] = { coefficients = in_t, centre = centre, turns = turns, repeats = 1 }
  end

  local through_infinity, permuted = 0, nil -- the rotations turn some factors into each other
  for _, factor in ipairs(used) do
    if passes_infinity(operator, factor) then
      through_infinity = through_infinity + factor.degree
    else
      local p = shifted(factor.base, z, centre):split()
      if period_of(p, z, 0) % order == 0 then
        add(p, order)
      elseif period_of(p, z, 1) == 0 then
        add(p, 1) -- the centre itself
      else
        permuted = p * (permuted or 1)
      end
    end
  end

  if permuted then add(permuted, order) end
  if through_infinity > 0 then list[#list + 1] = after_infinity(operator, through_infinity) end
  return list
end

return factors
