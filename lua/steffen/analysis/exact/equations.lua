-- Polynomial equations in the free variables, solved in turn. Every step splits the solutions into cases and loses
-- none; what cannot be solved stays in its case as an equation.
local Field = require "steffen.analysis.exact.field"
local algebra = require "steffen.algebra"
local failure = require "steffen.analysis.exact.failure"
local polynomial = require "steffen.analysis.exact.polynomial"
local powers = require "steffen.analysis.exact.powers"
local relations = require "steffen.analysis.exact.relations"

local equations = {}

-- Buchberger's algorithm cannot be interrupted, so it gets equations of so many terms and variables at most.
local MOST_BASIS_TERMS, MOST_BASIS_VARIABLES = 60, 5

---The factors that have a free variable, of the fractions that were factored.
---@type table<steffen.Fraction, steffen.Fraction[]>
local free_factors = setmetatable({}, { __mode = "k" })

---A set of values of the free variables.
---@class steffen.Case
---@field values table<integer, steffen.Fraction> of the solved variables, in terms of the others
---@field equations steffen.Fraction[] polynomials that are 0
---@field nonzero steffen.Fraction[] polynomials that are not 0 for a general f
---@field limits? table<string, steffen.Fraction[]> to which the arguments of each unknown tend

---@param values? table<integer, steffen.Fraction>
---@return steffen.Case
function equations.case(values) return { values = values or {}, equations = {}, nonzero = {} } end

---@generic T
---@param list T[]
---@param more T[]
---@return T[]
local function joined(list, more)
  return table.move(more, 1, #more, #list + 1, table.move(list, 1, #list, 1, {}))
end

---@param list steffen.Fraction[]
---@param p steffen.Fraction
---@return boolean
local function has(list, p)
  for _, other in ipairs(list) do
    if other == p or other == -p then return true end
  end
  return false
end

---@param case steffen.Case
---@param nonzero steffen.Fraction[]
---@return steffen.Case
local function with_nonzero(case, nonzero)
  return { values = case.values, equations = case.equations, nonzero = nonzero, limits = case.limits }
end

---The irreducible factors of the numerator that the free variables may make 0.
---@param field steffen.Field
---@param case steffen.Case
---@param a steffen.Fraction not 0
---@return steffen.Fraction[]
function equations.open_factors(field, case, a)
  local list = {}
  if not field:depends(a, Field.is_free) then return list end

  if not free_factors[a] then
    local all = {}
    for _, factor in ipairs(select(2, polynomial.factors((a:split())))) do
      -- A real power is 0 only if its base is.
      local power = field:variable_that_is(factor.base) or {}
      if field:depends(power.is_positive and power.operands[1] or factor.base, Field.is_free) then
        all[#all + 1], free_factors[factor.base] = factor.base, { factor.base }
      end
    end
    free_factors[a] = all
  end

  for _, factor in ipairs(free_factors[a]) do
    if not has(case.nonzero, factor) then list[#list + 1] = factor end
  end
  return list
end

---@param field steffen.Field
---@param case steffen.Case
---@param a steffen.Fraction
---@return steffen.Case case in which a is not 0
function equations.excluding(field, case, a)
  return with_nonzero(case, joined(case.nonzero, equations.open_factors(field, case, a)))
end

---@param field steffen.Field
---@param case steffen.Case
---@param variable steffen.Variable
---@param value steffen.Fraction
---@return steffen.Case|nil case without its equations; nil if it is empty
local function assigned(field, case, variable, value)
  local change = { [variable.index] = field:normal(value) }
  local result = equations.case { [variable.index] = change[variable.index] }

  for _, p in ipairs(case.nonzero) do
    p = field:substitute(p, change)
    if not p or p:is_zero() then return nil end
    result = equations.excluding(field, result, p)
  end

  for index, old in pairs(case.values) do
    result.values[index] = field:substitute(old, change)
    if not result.values[index] then return nil end
  end
  return result
end

---@class steffen.Pivot an equation as a polynomial in one free variable
---@field equation steffen.Fraction
---@field variable steffen.Variable
---@field degree integer
---@field is_monic boolean its leading coefficient has no free variable
---@field is_alone boolean no coefficient has one
---@field [integer] steffen.Fraction the coefficient of each power

---@param field steffen.Field
---@param p steffen.Fraction
---@param variable steffen.Variable
---@return steffen.Pivot|nil pivot nil if the variable is inside a function
function equations.pivot(field, p, variable)
  local coefficients, exponents = algebra.coefficients(p, variable.index)
  local pivot = { [0] = polynomial.ZERO, polynomial.ZERO, equation = p, variable = variable, degree = exponents[1],
    is_monic = not field:depends(coefficients[1], Field.is_free), is_alone = true }

  for k, coefficient in ipairs(coefficients) do
    if field:depends(coefficient, function(other) return other == variable end) then return nil end
    pivot[exponents[k]] = coefficient
    pivot.is_alone = pivot.is_alone and not field:depends(coefficient, Field.is_free)
  end
  return pivot
end

---The first pivot that passes the test. A weight is solved for before a parameter, and its highest derivative first.
---@param field steffen.Field
---@param list steffen.Fraction[]
---@param test fun(pivot: steffen.Pivot): boolean
---@return steffen.Pivot|nil
local function find_pivot(field, list, test)
  for _, p in ipairs(list) do
    local variables = field:variables_of(p)
    for k = #variables, 1, -1 do
      local pivot = Field.is_free(variables[k]) and equations.pivot(field, p, variables[k])
      if pivot and test(pivot) then return pivot end
    end
  end
end

---@param field steffen.Field
---@param case steffen.Case
---@param list steffen.Fraction[]
---@return steffen.Fraction[]|nil numerators in the case, without zeros and the shortest first; nil if one cannot be 0
local function substituted(field, case, list)
  local result, place = {}, {}
  for _, p in ipairs(list) do
    local value = field:substitute(p, case.values)
    if not value then return nil end

    if not rawequal(value, p) then p = value:split() end
    if not p:is_zero() then
      if not field:depends(p, Field.is_free) then return nil end
      result[#result + 1], place[p] = p, #result
    end
  end

  table.sort(result, function(p, q) return p:terms() < q:terms() or p:terms() == q:terms() and place[p] < place[q] end)
  return result
end

---@param field steffen.Field
---@param case steffen.Case
---@param list steffen.Fraction[]
---@return steffen.Fraction[]|nil equations without repeats and known factors; nil if one cannot hold
local function simplified(field, case, list)
  local result = {}
  for _, p in ipairs(list) do
    local open = equations.open_factors(field, case, p)
    if #open == 0 then return nil end

    local product = open[1]
    for k = 2, #open do product = product * open[k] end
    free_factors[product] = open
    if not has(result, product) then result[#result + 1] = product end
  end
  return result
end

---@param field steffen.Field
---@param list steffen.Fraction[]
---@return steffen.Fraction[]|nil basis nil if the equations are too large
local function groebner_basis(field, list)
  local terms, variables, seen = 0, 0, {}
  for _, p in ipairs(list) do
    terms = terms + p:terms()
    for _, index in ipairs(p:variables()) do variables, seen[index] = variables + (seen[index] and 0 or 1), true end
  end
  if terms > MOST_BASIS_TERMS or variables > MOST_BASIS_VARIABLES then return nil end

  -- FLINT takes a constant such as sqrt(2) for one more unknown.
  local basis = failure.if_small(math.huge, algebra.groebner_basis, table.unpack(list))
  for k, p in ipairs(basis or {}) do basis[k] = field:normal(p):split() end
  return basis
end

---@param pivot steffen.Pivot
---@return boolean
local function is_monic_linear(pivot) return pivot.degree == 1 and pivot.is_monic end

---@param list steffen.Fraction[]
---@param old steffen.Fraction
---@param new steffen.Fraction[]
---@return steffen.Fraction[]
local function replaced(list, old, new)
  local result = joined(new, {})
  for _, p in ipairs(list) do
    if not rawequal(p, old) then result[#result + 1] = p end
  end
  return result
end

---@param field steffen.Field
---@param case steffen.Case whose equations are in the list
---@param list steffen.Fraction[]
---@param found steffen.Case[] gets the solutions
---@param is_basis? boolean the list is a Gröbner basis
local function solve(field, case, list, found, is_basis)
  failure.check_work()
  list = substituted(field, case, list)
  if not list then return end

  local function try_value(within, pivot, value)
    local smaller = assigned(field, within, pivot.variable, value)
    if smaller then solve(field, smaller, list, found) end
  end

  -- a v + b = 0, for a number a. It is looked for before factoring too, which takes longer.
  local pivot = find_pivot(field, list, is_monic_linear)
  if not pivot then
    list = simplified(field, case, list)
    if not list then return end
    pivot = find_pivot(field, list, is_monic_linear)
  end
  if pivot then return try_value(case, pivot, -pivot[0] / pivot[1]) end

  -- p q = 0: either p = 0, or p is not 0 and q is
  for _, p in ipairs(list) do
    if #free_factors[p] > 1 then
      for _, factor in ipairs(free_factors[p]) do
        solve(field, case, replaced(list, p, { factor }), found)
        case = equations.excluding(field, case, factor)
      end
      return
    end
  end

  -- a v² + b v + c = 0, for numbers a, b and c
  pivot = find_pivot(field, list, function(own) return own.degree == 2 and own.is_alone end)
  if pivot then
    local root = powers.root(field, field:normal(pivot[1] * pivot[1] - 4 * pivot[2] * pivot[0]), 2)
    for sign = -1, 1, 2 do try_value(case, pivot, (sign * root - pivot[1]) / (2 * pivot[2])) end
    return
  end

  -- a v + b = 0: either v = -b/a, or a = b = 0
  pivot = find_pivot(field, list, function(own) return own.degree == 1 end)
  if pivot then
    try_value(equations.excluding(field, case, pivot[1]), pivot, -pivot[0] / pivot[1])
    return solve(field, case, replaced(list, pivot.equation, { pivot[1], pivot[0] }), found)
  end

  local basis = #list > 1 and not is_basis and groebner_basis(field, list)
  if basis then return solve(field, case, basis, found, true) end

  found[#found + 1] = { values = case.values, equations = list, nonzero = case.nonzero }
end

---What must be 0 if a fraction is to be 0 for every f.
---@param field steffen.Field
---@param a steffen.Fraction
---@return steffen.Fraction[]
function equations.for_every_problem(field, a)
  local numerator, indices, assumed = a:split(), {}, nil
  for _, variable in ipairs(field:variables_of(numerator)) do
    if Field.is_of_problem(variable) then
      indices[#indices + 1] = variable.index
      if relations.is_dependent(variable) then assumed = variable end
    end
  end

  local list = polynomial.monomials(numerator, indices)
  if assumed and #list > 1 then
    field:doubt("%s is taken to be independent of all else that depends on f, so a solution may be missing",
      assumed.name)
  end
  for k, monomial in ipairs(list) do list[k] = field:normal(monomial.coefficient) end
  return list
end

---The parts of a case in which some fractions are 0 for every f.
---@param field steffen.Field
---@param case steffen.Case
---@param fractions steffen.Fraction[]
---@return steffen.Case[]
function equations.solve(field, case, fractions)
  local list, found = case.equations, {}
  for _, a in ipairs(fractions) do list = joined(list, equations.for_every_problem(field, a)) end
  solve(field, case, list, found)
  return found
end

---Whether `inner` is seen to lie within `outer`.
---@param field steffen.Field
---@param outer steffen.Case
---@param inner steffen.Case
---@return boolean
local function contains(field, outer, inner)
  local required = joined(outer.equations, {})
  for index, value in pairs(outer.values) do required[#required + 1] = algebra.variable(index) - value end

  for _, p in ipairs(required) do
    p = field:substitute(p, inner.values)
    if not p or not (p:is_zero() or has(inner.equations, p)) then return false end
  end
  for _, p in ipairs(outer.nonzero) do
    if #equations.solve(field, inner, { p }) > 0 then return false end
  end
  return true
end

---@param field steffen.Field
---@param cases steffen.Case[]
---@param inner steffen.Case
---@return boolean
local function is_covered(field, cases, inner)
  for _, case in ipairs(cases) do
    if case ~= inner and contains(field, case, inner) then return true end
  end
  return false
end

---The same union in fewer words: an exception goes if other cases fill it, and a case goes if another contains it.
---@param field steffen.Field
---@param cases steffen.Case[]
---@return steffen.Case[]
function equations.merged(field, cases)
  cases = joined(cases, {})

  repeat
    local has_widened = false
    for k in ipairs(cases) do
      for _, p in ipairs(cases[k].nonzero) do
        local wider, is_filled = with_nonzero(cases[k], replaced(cases[k].nonzero, p, {})), true
        for _, gap in ipairs(equations.solve(field, wider, { p })) do
          is_filled = is_filled and is_covered(field, cases, gap)
        end
        if is_filled then cases[k], has_widened = wider, true end
      end
    end
  until not has_widened

  for k = #cases, 1, -1 do
    if is_covered(field, cases, cases[k]) then table.remove(cases, k) end
  end
  return cases
end

return equations
