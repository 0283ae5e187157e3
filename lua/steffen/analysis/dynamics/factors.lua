-- The fixed and the critical points of an operator N/D of degree d, as factors of N - zD and of N'D - ND'.
-- These have degrees d + 1 and 2d - 2, less the multiplicity of infinity.
local algebra = require "steffen.algebra"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"
local polynomial = require "steffen.analysis.exact.polynomial"

local factors = {}

local ZERO, ONE = polynomial.ZERO, polynomial.ONE

-- In seconds. Beyond it a multiplier is not reduced, and a critical orbit is not followed.
local MOST_WORK = 1

local MOST_STEPS = 6

-- In two variables, FLINT factors such a polynomial within seconds.
local MOST_FACTORED_TERMS = 30000

---Points that are alike. A factor has simple roots, and none in common with another. It is irreducible if its
---constants are rational.
---@class steffen.PointFactor
---@field base? steffen.Fraction absent for infinity
---@field degree integer
---@field root integer its multiplicity in f
---@field fixed integer as a fixed point; 0 if it is none
---@field critical integer as a critical point

local ROLES = { "root", "fixed", "critical" }

---@param a table<string, integer>
---@param b? table<string, integer>
---@return table<string, integer>
local function multiplicities(a, b)
  local sum = {}
  for _, role in ipairs(ROLES) do sum[role] = (a[role] or 0) + (b and b[role] or 0) end
  return sum
end

---Adds a polynomial to a list of factors, and splits it and them until they are coprime and have simple roots.
---@param ring steffen.Univariate
---@param list steffen.PointFactor[]
---@param p steffen.Fraction one of FLINT's irreducible factors, if it has no relation
---@param counts table<string, integer>
local function insert(ring, list, p, counts)
  if ring:degree(p) == 0 then return end

  local function insert_parts(part, own)
    for _, factor in ipairs(select(2, polynomial.factors((part:split())))) do
      for _ = 1, factor.power do insert(ring, list, factor.base, own) end
    end
  end

  local repeated = ring:has_relations(p) and ring:gcd(p, ring:derivative(p)) or ONE
  if ring:degree(repeated) > 0 then
    insert_parts(repeated, counts)
    return insert_parts(ring:divide(p, repeated), counts)
  end

  for k, other in ipairs(list) do
    if other.base == p then
      for _, role in ipairs(ROLES) do other[role] = other[role] + (counts[role] or 0) end
      return
    end

    local common = (ring:has_relations(p) or ring:has_relations(other.base)) and ring:gcd(p, other.base) or ONE
    if ring:degree(common) > 0 then
      table.remove(list, k)
      insert_parts(common, multiplicities(counts, other))
      insert_parts(ring:divide(other.base, common), multiplicities(other))
      return insert_parts(ring:divide(p, common), counts)
    end
  end

  local factor = multiplicities(counts)
  factor.base, factor.degree = p, ring:degree(p)
  list[#list + 1] = factor
end

---@param operator steffen.Operator
---@param list steffen.PointFactor[]
---@param p steffen.Fraction
---@param role string
local function insert_factors(operator, list, p, role)
  local bases, powers = polynomial.factor(p, MOST_FACTORED_TERMS)
  if not bases then
    error(failure.too_large(("%d terms, or %d s"):format(MOST_FACTORED_TERMS, polynomial.MOST_SECONDS_TO_FACTOR),
      ("the operator has degree %d, and the polynomial of its %s points is too long to factor"):format(operator.degree,
        role)))
  end

  for k = 2, #bases do
    local reduced = operator.ring:has_relations(bases[k]) and operator.field:normal(bases[k])
    for _, factor in ipairs(reduced and select(2, polynomial.factors(reduced)) or { { base = bases[k], power = 1 } }) do
      insert(operator.ring, list, factor.base, { [role] = powers[k] * factor.power })
    end
    failure.check_work()
  end
end

---Roots of f first; then by degree, with infinity after the other single points.
---@param operator steffen.Operator
---@param list steffen.PointFactor[]
local function sort(operator, list)
  local keys = {}
  for place, factor in ipairs(list) do
    local terms = factor.base and factor.base:terms() or 1e6
    keys[factor] = ("%d%6d%8.0f%s%4d"):format(factor.root > 0 and 0 or 1, factor.degree, terms,
      terms < 20 and tostring(factors.formula(operator, factor)):gsub("%-", "!") or "", place)
  end
  table.sort(list, function(a, b) return keys[a] < keys[b] end)
end

---@param operator steffen.Operator
---@return steffen.PointFactor[]
function factors.of(operator)
  local ring, N, D, d = operator.ring, operator.numerator, operator.denominator, operator.degree
  local list = {}
  insert_factors(operator, list, operator.zeros, "root")
  insert_factors(operator, list, N - ring.z * D, "fixed")

  -- Multiple poles are often a large part of the critical points, and factoring is faster without them.
  local wronskian = ring:derivative(N) * D - N * ring:derivative(D)
  local rest = (wronskian / D):split()
  insert_factors(operator, list, wronskian / rest, "critical")
  insert_factors(operator, list, rest, "critical")

  local infinity = { degree = 1, root = ring:degree(operator.f:split()), fixed = d + 1, critical = 2 * d - 2 }
  for _, factor in ipairs(list) do
    for _, role in ipairs(ROLES) do infinity[role] = infinity[role] - factor.degree * factor[role] end
  end
  list[#list + 1] = infinity

  sort(operator, list)
  return list
end

---@param operator steffen.Operator
---@param factor steffen.PointFactor
---@return steffen.Formula polynomial 1/z for infinity
function factors.formula(operator, factor)
  return factor.base and format.equation(operator.field, factor.base) or formula.extend(nil, "/", format.name "z")
end

---The derivative of the operator at the fixed points of a factor.
---@param operator steffen.Operator
---@param factor steffen.PointFactor
---@return steffen.Fraction multiplier which holds z only if these points differ in it, or if it is too large to reduce
function factors.multiplier(operator, factor)
  local field, ring = operator.field, operator.ring
  if factor.critical > 0 then return ZERO end
  if factor.fixed > 1 then return ONE end

  local N, D = field:normal(operator.numerator), field:normal(operator.denominator)
  if not factor.base then return field:normal(ring:leading(D) / ring:leading(N)) end

  -- Where N = zD,  (N'D - ND')/D² = (N' - zD')/D.
  local above = ring:derivative(N) - ring.z * ring:derivative(D)
  local reduced = failure.if_small(MOST_WORK, function()
    local p, q = ring:remainder(above, factor.base), ring:remainder(D, factor.base)
    local ratio = field:normal(ring:leading(p) / ring:leading(q))
    return field:normal(p - ratio * q):is_zero() and ratio or p / q
  end)

  local plain = above / D
  return reduced and (ring:degree(reduced) == 0 or reduced:terms() <= plain:terms()) and reduced or plain
end

---b^degree p(a/b), modulo a polynomial.
---@param ring steffen.Univariate
---@param p steffen.Fraction
---@param degree integer
---@param point steffen.Fraction[] a and b
---@param modulus steffen.Fraction
---@return steffen.Fraction
local function homogeneous_value(ring, p, degree, point, modulus)
  if point[1] == ring.z and point[2] == ONE then return ring:remainder(p, modulus) end

  local coefficients, sum, power = ring:coefficients(p), ZERO, ONE
  for k = degree + 1, 1, -1 do
    sum = ring:remainder(ring.field:normal(sum * point[1] + (coefficients[k] or ZERO) * power), modulus)
    power = ring:remainder(ring.field:normal(power * point[2]), modulus)
  end
  return sum
end

---@param ring steffen.Univariate
---@param factor steffen.PointFactor
---@return steffen.Fraction[] point a and b, with a/b its points
---@return steffen.Fraction modulus at whose roots they are taken
local function as_point(ring, factor)
  return factor.base and { ring.z, ONE } or { ONE, ZERO }, factor.base or ring.z
end

---The fixed factor to which so many steps are proved to take all the points of a factor.
---@param operator steffen.Operator
---@param list steffen.PointFactor[]
---@param factor steffen.PointFactor
---@param steps integer
---@return steffen.PointFactor|nil
function factors.image(operator, list, factor, steps)
  local ring, field = operator.ring, operator.field
  local N, D = field:normal(operator.numerator), field:normal(operator.denominator)
  local point, modulus = as_point(ring, factor)

  return steps <= MOST_STEPS and failure.if_small(MOST_WORK, function()
    for _ = 1, steps do
      local a = homogeneous_value(ring, N, operator.degree, point, modulus)
      local b = homogeneous_value(ring, D, operator.degree, point, modulus)
      point = b:is_zero() and { ONE, ZERO } or { (a / b):split() }
    end

    for _, target in ipairs(list) do
      local is_candidate = target.fixed > 0 and target.degree <= factor.degree
      if is_candidate and homogeneous_value(ring, target.base or ONE, target.degree, point, modulus):is_zero() then
        return target
      end
    end
  end) or nil
end

---The fixed points on which the orbits of a factor of a family end, for every value of the parameter.
---@param operator steffen.Operator with a parameter
---@param list steffen.PointFactor[]
---@param factor steffen.PointFactor
---@return steffen.PointFactor|nil target nil if none is reached in a few steps
function factors.landing(operator, list, factor)
  if factor.fixed > 0 then return factor end

  local point, modulus = as_point(operator.ring, factor)
  local steps = algebra.steps_to_fixed_point(operator.ring.index, operator.parameter.index, MOST_STEPS,
    operator.numerator, operator.denominator, point[1], point[2], modulus)
  return steps and factors.image(operator, list, factor, steps)
end

return factors
