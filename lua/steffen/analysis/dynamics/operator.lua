-- The operator of a method on a rational f: the rational function that takes an iterate to the next.
local Ring = require "steffen.analysis.exact.univariate"
local Study = require "steffen.analysis.expansion.study"
local errors = require "steffen.util.errors"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local polynomial = require "steffen.analysis.exact.polynomial"
local problems = require "steffen.problem"
local rational = require "steffen.analysis.dynamics.rational"
local tables = require "steffen.util.tables"

local ONE = polynomial.ONE

-- In seconds of work.
local MOST_WORK, MOST_WORK_ON_QUADRATICS = 60, 5

local BY_PLANE = "st.plane with attractors = true finds the attracting points and cycles by iteration"

local ADVICE = { not_rational = BY_PLANE, too_large = "take a simpler f; " .. BY_PLANE }

---Its polynomials are as FLINT found them, with i or sqrt(2) as one more variable. `field:normal` reduces them.
---@class steffen.Operator
---@field study steffen.Study
---@field field steffen.Field
---@field ring steffen.Univariate in z
---@field parameter? steffen.Variable
---@field name string of the method
---@field problem steffen.Problem
---@field f steffen.Fraction
---@field conjugation? steffen.Fraction[] the roots of f that go to 0 and to infinity
---@field zeros steffen.Fraction a polynomial, whose roots are the finite points that stand for roots of f
---@field numerator steffen.Fraction
---@field denominator steffen.Fraction with no root in common
---@field degree integer
local Operator = {}
Operator.__index = Operator

---Runs a part of an analysis within its limits, and turns a failure into an error at the user's line.
---@generic T
---@param max_time number|nil
---@param f fun(...): T
---@return T
function Operator.limited(max_time, f, ...)
  local _ <close> = failure.time_limit(max_time)
  return failure.report(max_time and math.huge or MOST_WORK, ADVICE, f, ...)
end

---@param ring steffen.Univariate
---@param numerator steffen.Fraction
---@param denominator steffen.Fraction
---@return steffen.Fraction numerator
---@return steffen.Fraction denominator
local function lowest_terms(ring, numerator, denominator)
  local above, below = ring.field:normal(numerator), ring.field:normal(denominator)
  if below:is_zero() then failure.raise("zero", "the step divides by zero") end
  if above:is_zero() then return above, ONE end
  if not ring:has_relations(above) and not ring:has_relations(below) then return (above / below):split() end

  local common = ring:gcd(above, below)
  local keeps_degree = ring:degree(above) == ring:degree(numerator) and ring:degree(below) == ring:degree(denominator)
  if ring:degree(common) == 0 and keeps_degree then return (numerator / denominator):split() end
  return (ring:divide(above, common) / ring:divide(below, common)):split()
end

---@param numerator steffen.Fraction
---@param denominator steffen.Fraction
---@return steffen.Operator self
function Operator:set(numerator, denominator)
  local ring = self.ring
  self.numerator, self.denominator = lowest_terms(ring, numerator, denominator)
  self.degree = math.max(ring:degree(self.numerator), ring:degree(self.denominator))

  if self.degree > rational.MOST_DEGREE then rational.refuse_degree("the operator", self.degree) end
  if self.degree == 0 then
    failure.raise("refused", "one step of %s takes every start to the same point, so it has no dynamics", self.name)
  end
  if self.field:normal(self.numerator - ring.z * self.denominator):is_zero() then
    failure.raise("refused", "the step of %s moves no point, so it has no dynamics", self.name)
  end
  return self
end

---@param ring steffen.Univariate
---@param p steffen.Fraction
---@return steffen.Fraction[] roots the two rational ones, the larger first
local function rational_roots(ring, p)
  local roots = {}
  for _, factor in ipairs(select(2, polynomial.factors(p))) do
    local c = ring:coefficients(factor.base)
    if #c == 2 and (c[1] / c[2]):rational() then roots[#roots + 1] = -c[1] / c[2] end
  end
  if #roots ~= 2 then
    failure.raise("refused", "conjugate = true needs an f with two distinct rational roots, such as z^2 - 1, "
      .. "and this one has %s", #roots == 0 and "none" or #roots)
  end

  if (roots[1] - roots[2]):rational():find "^-" then return { roots[2], roots[1] } end
  return roots
end

---The point x with (x - r1)/(x - r2) = z.
---@param z steffen.Fraction
---@param roots steffen.Fraction[]
---@return steffen.Fraction
local function unconjugated(z, roots) return (roots[1] - roots[2] * z) / (1 - z) end

---@param study steffen.Study
---@param ring steffen.Univariate
---@param f steffen.Fraction
---@param roots? steffen.Fraction[]
---@return steffen.Fraction numerator
---@return steffen.Fraction denominator
local function derive(study, ring, f, roots)
  if not roots then return rational.step(study, ring, f, ring.z):split() end

  local above, below = rational.step(study, ring, f, unconjugated(ring.z, roots)):split()
  local numerator, denominator = above - roots[1] * below, above - roots[2] * below
  if denominator:is_zero() then return ONE, ONE end
  return (numerator / denominator):split()
end

---@param problem steffen.Problem
---@param method steffen.Method
---@param parameter? string
---@return steffen.Study
local function study_of(problem, method, parameter)
  if (problem.n or 1) > 1 then errors.raise("an operator is for one equation, and this is a system; %s", BY_PLANE) end
  if method.simultaneous then
    errors.raise("%s is a simultaneous method, so its step is no function of one point; %s", method.name, BY_PLANE)
  end
  if parameter == "z" then errors.raise("z is the variable of the operator, so the parameter needs another name") end

  local study = Study.new(method, { free = { parameter } })
  if study.has_memory then
    errors.raise("%s has memory, so its step is no function of one point; %s", method.name, BY_PLANE)
  end
  return study
end

---Factors over the rationals would not be irreducible over other numbers.
---@param operator steffen.Operator
local function refuse_irrational(operator)
  for _, p in ipairs { operator.f, operator.numerator, operator.denominator } do
    for _, variable in ipairs(operator.field:variables_of(p)) do
      if variable.operation then
        failure.raise("refused", "with a free parameter all constants must be rational, and %s is not; "
          .. "give the parameter a value, or use a rational near that constant", variable.name)
      end
    end
  end
end

---@param problem steffen.Problem|function
---@param options { method: steffen.Method, parameter?: string, conjugate?: boolean }
---@return steffen.Operator
function Operator.new(problem, options)
  problem = problems.from(problem)
  local study = study_of(problem, options.method, options.parameter)
  local field = study.field
  field.prints_integers = true
  local ring = Ring.new(field, field:variable("z", "coefficient"))
  local parameter = options.parameter and study:free_variable(options.parameter)

  local f = rational.of_problem(ring, problem)
  local zeros, poles = lowest_terms(ring, f:split())
  if ring:degree(zeros) == 0 then failure.raise("refused", "f has no root, or is 0 everywhere") end

  local self = setmetatable({ study = study, field = field, ring = ring, parameter = parameter, f = zeros / poles,
    problem = problem, name = options.method.name, zeros = zeros }, Operator)
  if options.conjugate then
    self.conjugation = rational_roots(ring, field:normal(zeros))
    self.zeros = polynomial.substitute(zeros, { [ring.index] = unconjugated(ring.z, self.conjugation) }):split()
  end

  self:set(derive(study, ring, self.f, self.conjugation))
  if parameter then refuse_irrational(self) end
  return self
end

---The member of a family at one value of its parameter.
---@param field steffen.Field a copy of the family's, since no member must depend on an earlier one
---@param value steffen.Fraction
---@return steffen.Operator
function Operator:at(field, value)
  local values = { [self.parameter.index] = value }
  local member = setmetatable(tables.with(self, { field = field, ring = Ring.new(field, field.named.z) }), Operator)
  member.parameter = nil

  local above, below = polynomial.substitute(self.numerator, values), polynomial.substitute(self.denominator, values)
  local scale = select(2, above:split()) * select(2, below:split())
  return member:set(above * scale, below * scale)
end

---@return steffen.Formula
function Operator:formula()
  return format.product(self.field, self.field:normal(self.numerator) / self.field:normal(self.denominator))
end

---Entry [i + 1][j + 1] is the coefficient of z^i t^j, in decimal digits, where t is the parameter.
---@alias steffen.CoefficientTable string[][]

---@param p steffen.Fraction a polynomial in z and the parameter
---@return steffen.CoefficientTable
function Operator:coefficient_table(p)
  local rows = {}
  for i = 1, self.ring:degree(p) + 1 do rows[i] = { "0" } end

  for _, monomial in ipairs(polynomial.monomials(p, { self.ring.index, self.parameter.index })) do
    local row, column = rows[monomial.powers[1] + 1], monomial.powers[2] + 1
    for j = #row + 1, column do row[j] = "0" end
    row[column] = monomial.coefficient:rational()
  end
  return rows
end

---Whether a(x - r1)(x - r2) has this conjugated operator for all a, r1 and r2. One other quadratic disproves most.
---@return boolean|nil nil if f is no quadratic, if the operator is not conjugated, or if the proof is too large
function Operator:is_same_for_every_quadratic()
  local field, ring = self.field, self.ring
  local zeros, poles = self.f:split()
  if not self.conjugation or ring:degree(zeros) ~= 2 or ring:degree(poles) > 0 then return nil end

  local function is_same_for(scale, centre, gap)
    local roots = { centre + gap, centre - gap }
    local f = scale * (ring.z - roots[1]) * (ring.z - roots[2])
    local same, reason = failure.try(MOST_WORK_ON_QUADRATICS, function()
      local numerator, denominator = derive(self.study, ring, f, roots)
      return field:normal(numerator * self.denominator - denominator * self.numerator):is_zero()
    end)
    if reason and reason.kind == "time" then error(reason) end
    if reason and reason.kind == "zero" then return false end
    return same
  end

  local same = is_same_for(ONE * 3, ONE * 2, ONE * 5)
  if not same then return same end

  local function symbol(name) return field:variable("quadratic " .. name, "problem").value end
  return is_same_for(symbol "scale", symbol "centre", symbol "gap")
end

return Operator
