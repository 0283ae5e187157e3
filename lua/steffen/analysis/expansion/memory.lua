-- The relation between the errors of a method with memory. It is derived exactly from the first iterations, with a
-- free error for each iterate; the run of `recurrence` tells which terms lead, and confirms them.
local Exact = require "steffen.analysis.expansion.exact"
local Trees = require "steffen.analysis.expansion.trees"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"
local polynomial = require "steffen.analysis.exact.polynomial"
local powers = require "steffen.analysis.exact.powers"
local walk = require "steffen.method.step.walk"

local memory = {}

local ONE = polynomial.ONE

-- The limits of the search: the order of an error, the degree of f, and the work in seconds.
local MOST_EXACT_VALUATION, MOST_DEGREE, MOST_EXACT_WORK = 130, 10, 1.5

---@param lag integer
---@return string
local function error_name(lag) return lag == 0 and "e" or "e" .. lag end

---@param field steffen.Field
---@param lag integer
---@return steffen.Variable
local function error_at(field, lag) return field:variable(error_name(lag), "error") end

---@param variable steffen.Variable
---@return boolean
local function is_error(variable) return variable.kind == "error" end

---Runs k iterations, in which each iterate has a free error of the order that it has in the modular run.
---@param expansion steffen.ExactExpansion|steffen.TreeExpansion
---@param run steffen.ModularRun
---@param k integer
---@return steffen.Series error of x_k, in e, e1, ...
local function last_error(expansion, run, k)
  local function point(j) return expansion:point(run.valuations[j], error_name(k - 1 - j)) end

  local steps = expansion.study.program
  local state = walk.start(steps, expansion, point(0), run.valuations[-1] and point(-1))
  for j = 1, k - 1 do state = walk.iterate(steps, expansion, j, state, point(j)) end
  return walk.iterate(steps, expansion, k, state)[1] - expansion.root
end

---@param s steffen.Series
---@param valuation integer
---@return any coefficient nil if the series has another valuation
local function leading_term(s, valuation) return s:start(valuation) == valuation and s:at(valuation) or nil end

---@param run steffen.ModularRun
---@param name string of an error
---@return integer valuation in the last step of the run
local function last_valuation(run, name) return run.valuations[run.last - 1 - (tonumber(name:sub(2)) or 0)] end

---The terms of a relation that are the largest in the last step of the run.
---@param field steffen.Field
---@param relation steffen.Fraction
---@param run steffen.ModularRun
---@return steffen.Fraction
local function largest_terms(field, relation, run)
  local errors, indices, parts = {}, {}, { relation:split() }
  for _, variable in ipairs(field:variables_of(relation)) do
    if is_error(variable) then errors[#errors + 1], indices[#errors + 1] = variable, variable.index end
  end

  for side, part in ipairs(parts) do
    local least = math.huge
    for _, monomial in ipairs(polynomial.monomials(part, indices)) do
      local term, order = monomial.coefficient, 0
      for j, power in ipairs(monomial.powers) do
        if power > 0 then term = term * polynomial.power(errors[j].value, power) end
        order = order + power * last_valuation(run, errors[j].name)
      end
      if order <= least then parts[side], least = order < least and term or parts[side] + term, order end
    end
  end
  return parts[1] / parts[2]
end

---Whether a relation gives the leading coefficient of x_k in the modular run.
---@param run steffen.ModularRun
---@param relation steffen.Fraction
---@param k integer
---@return boolean
local function predicts(run, relation, k)
  for lag = 0, k do run.expansion.residues[error_name(lag)] = run.leading[k - 1 - lag] end
  local value = failure.try(math.huge, run.expansion.constant, run.expansion, relation)
  return value ~= nil and value:coefficient(0) == run.leading[k]
end

---One step is not enough, since the steps of a method may differ in turn.
---@param run steffen.ModularRun
---@param relation steffen.Fraction
---@return boolean
local function holds_at_end(run, relation)
  return predicts(run, relation, run.last) and predicts(run, relation, run.last - 1)
end

---The leading term of the step to x_k, on the polynomial f of least degree that gives all of it.
---@param study steffen.Study
---@param run steffen.ModularRun
---@param k integer
---@param least_degree integer
---@return steffen.Fraction|nil relation
---@return integer degree
---@return steffen.ExactExpansion|nil expansion that gave the relation
local function relation_at(study, run, k, least_degree)
  for degree = least_degree, study.multiplicity + MOST_DEGREE do
    local expansion = Exact.new(study, degree)
    local relation, reason = failure.try(math.huge, function()
      return leading_term(last_error(expansion, run, k), run.valuations[k])
    end)
    if reason and reason.kind == "too_large" then error(reason) end
    if relation and predicts(run, relation, k) then return relation, degree, expansion end
  end
  return nil, least_degree
end

---Where each error depends on all the earlier ones, the recurrence may still have a constant. This divides the last
---relation by the recurrence, and replaces e, e1, ... by their own relations until no error is left.
---@param field steffen.Field
---@param relations steffen.Fraction[] of the first iterations
---@param k integer the last of them
---@param exponents integer[]
---@return steffen.Fraction|nil
local function eliminated(field, relations, k, exponents)
  local sizes = ONE
  for j, a in ipairs(exponents) do sizes = sizes * powers.of(field, error_at(field, j - 1).value, ONE * a) end

  local constant = relations[k] / sizes
  for lag = 0, k - 2 do
    if not relations[k - 1 - lag] then return nil end

    local earlier = {}
    for own = 0, k do earlier[error_at(field, own).index] = error_at(field, own + lag + 1).value end

    local shifted = field:substitute(relations[k - 1 - lag], earlier)
    constant = field:substitute(constant, { [error_at(field, lag).index] = shifted })
    if not constant then return nil end
    if not field:depends(constant, is_error) then return constant * sizes end
  end
end

---Follows the first iterations exactly, until one gives a relation that also predicts the last steps of the run.
---@param study steffen.Study
---@param recurrence steffen.Recurrence
---@return steffen.Derivation|nil
local function find_relation(study, recurrence)
  local run, relations, degree = recurrence.run, {}, study.multiplicity + 2

  for k = 1, run.last - 1 do
    if run.valuations[k] > MOST_EXACT_VALUATION then return nil end
    local expansion
    relations[k], degree, expansion = relation_at(study, run, k, degree)

    local largest = relations[k] and largest_terms(study.field, relations[k], run)
    if largest and holds_at_end(run, largest) then
      return { study = study, coefficient = largest, expansion = expansion }
    end

    local closed = relations[k] and eliminated(study.field, relations, k, recurrence.exponents)
    if closed and holds_at_end(run, closed) then
      return { study = study, coefficient = closed, expansion = expansion }
    end
  end
end

---The trees of the step to x_k that are of the right order in the last step of the run.
---@param study steffen.Study
---@param run steffen.ModularRun
---@param k integer
---@return steffen.Formula|nil
local function trees_at(study, run, k)
  local sum = leading_term(last_error(Trees.new(study), run, k), run.valuations[k])
  sum = sum and sum:map(function(c, tree)
    local order = 0
    for name in tree.text:gmatch "e%d*" do order = order + last_valuation(run, name) end
    return order == run.valuations[run.last] and c or polynomial.ZERO
  end)
  return sum and not sum:is_zero() and sum:format(study.field) or nil
end

---The run cannot confirm trees, since it has its own divided difference. So two successive steps must agree on them.
---@param study steffen.Study
---@param recurrence steffen.Recurrence
---@return steffen.Formula|nil
local function find_trees(study, recurrence)
  local run, before = recurrence.run, nil
  for k = 1, run.last - 1 do
    if run.valuations[k] > MOST_EXACT_VALUATION then return nil end
    local trees = trees_at(study, run, k)
    if trees and tostring(trees) == tostring(before) and k >= #study.program.phases then return trees end
    before = trees
  end
end

---e_(k+1) in terms of e, e1, ...
---@param study steffen.Study
---@param recurrence steffen.Recurrence
---@return steffen.Formula|nil relation nil if it could not be derived
---@return steffen.Derivation|nil derivation on one equation, whose coefficient is the whole relation
function memory.relation(study, recurrence)
  if study.system then return (failure.try(MOST_EXACT_WORK, find_trees, study, recurrence)) end

  local derivation = failure.try(MOST_EXACT_WORK, find_relation, study, recurrence)
  return derivation and format.product(study.field, derivation.coefficient), derivation
end

---@param field steffen.Field
---@param relation steffen.Fraction
---@return steffen.Fraction|nil constant if the rest is a product of powers of errors
function memory.constant_of(field, relation)
  local constant, factors = polynomial.factors(relation)
  for _, factor in ipairs(factors) do
    if not field:depends(factor.base, is_error) then
      constant = constant * powers.of(field, factor.base, ONE * factor.power)
    elseif factor.base:terms() > 2 then
      return nil
    end
  end
  return constant
end

---@param recurrence steffen.Recurrence
---@return steffen.Formula relation with K for its constant
function memory.sizes(recurrence)
  local product = format.name "K"
  for j, a in ipairs(recurrence.exponents) do
    local power = formula.power(format.name(error_name(j - 1)), math.abs(a))
    if a ~= 0 then product = formula.extend(product, a > 0 and "*" or "/", power) end
  end
  return product
end

return memory
