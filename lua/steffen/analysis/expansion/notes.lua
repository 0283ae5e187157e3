-- What an error equation tells the designer of a method, beyond its terms.
local Field = require "steffen.analysis.exact.field"
local Modular = require "steffen.analysis.expansion.modular"
local Study = require "steffen.analysis.expansion.study"
local core = require "steffen.core"
local equations = require "steffen.analysis.exact.equations"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local portable = require "steffen.util.portable"
local recurrences = require "steffen.analysis.expansion.recurrence"
local search = require "steffen.analysis.expansion.search"
local values = require "steffen.analysis.exact.values"

local notes = {}

---For one note, in seconds.
notes.MOST_WORK = 1

---@param study steffen.Study
---@param order integer
---@param step steffen.ExpandedStep
function notes.higher_orders(study, order, step)
  if #study.free == 0 and not next(study.unknowns) then return end

  local cases = failure.try(2 * notes.MOST_WORK, search.cases, study, order + 1, step, notes.MOST_WORK)
  for _, case in ipairs(cases and cases.found or {}) do
    study:note("the order is at least %d if %s", order + 1, search.describe(study, case, case.limits).text)
  end

  if not cases or cases.unfinished > 0 then
    study:note("st.conditions can look further for values that give order %d", order + 1)
  end
end

---@param study steffen.Study
---@param relation steffen.Fraction of a method with memory
function notes.vanishing(study, relation)
  local cases = failure.try(notes.MOST_WORK, equations.solve, study.field, equations.case(), { relation })
  cases = cases and failure.try(notes.MOST_WORK, equations.merged, study.field, cases) or cases
  for _, case in ipairs(cases or {}) do
    study:note("this term vanishes if %s", search.describe(study, case, {}).text)
  end
end

---A factor a v + b, in which v is a free parameter and -b/a depends on f, vanishes if memory makes v tend to -b/a.
---@param study steffen.Study
---@param coefficient steffen.Fraction
function notes.accelerators(study, coefficient)
  local field = study.field
  for _, factor in ipairs(format.factors(field, coefficient)) do
    for _, variable in ipairs(field:variables_of(factor.base)) do
      local pivot = variable.kind == "parameter" and equations.pivot(field, factor.base, variable)
      local value = pivot and pivot.degree == 1 and -pivot[0] / pivot[1]
      if value and field:depends(value, Field.is_of_problem) then
        study:note("memory could cancel the factor %s, by making %s tend to %s", factor.formula[1], variable.name,
          format.product(field, value))
      end
    end
  end
end

---@param study steffen.Study
---@param coefficient? steffen.Fraction|steffen.Forest of e, in a method of order 1
---@return steffen.Fraction|nil factor if it is a known number
local function known_factor(study, coefficient)
  if coefficient and study.system then
    local trees = coefficient:trees()
    coefficient = #trees == 1 and trees[1].text == "e" and coefficient[trees[1]]
  end
  local function is_symbol(variable) return not variable.operation end
  return coefficient and not study.field:depends(coefficient, is_symbol) and coefficient or nil
end

---Whether a method of order 1 converges.
---@param study steffen.Study
---@param coefficient? steffen.Fraction|steffen.Forest of e
function notes.linear(study, coefficient)
  local factor = known_factor(study, coefficient)
  if not factor then return study:note "it converges only if the factor of e is below 1 in size" end

  local field = study.field
  local size, text = core.abs(values.of(field, factor)), format.product(field, factor)
  if (values.size(field, size - 1) or -math.huge) == -math.huge then
    study:note("it does not converge at any linear rate, if at all: the factor of e is %s, of size 1", text)
  elseif core.number(size - 1, 5) > 0 then
    study:note("it does not converge: the factor of e is %s, above 1 in size", text)
  else
    study:note("it converges linearly, with the rate %s", core.number(size, 3))
  end
end

---A constant such as exp(1) has a random residue modulo the prime, so a relation that the field has not met is lost.
---@param study steffen.Study
function notes.modular_constants(study)
  local names = {}
  for _, variable in ipairs(study.field.variables) do
    local is_assumed = variable.constant and not variable.is_independent
    if is_assumed and variable.degree ~= 1 then table.insert(names, variable.name) end
  end
  if names[1] then
    study:note("modulo the prime, these constants are taken to be independent: %s", table.concat(names, ", "))
  end
end

---@param study steffen.Study of a system
---@param order number
function notes.scalar_order(study, order)
  local scalar = failure.try(notes.MOST_WORK, function()
    local own = Study.new(study.method, { free = study.options.free, given = study.options.given })
    -- This field knows the relations between the constants.
    own.field, own.given = study.field, study.given
    return own.has_memory and recurrences.find(own).order or Modular.order_of_step(own, Modular)
  end)
  if scalar and scalar ~= order then
    study:note("%s", portable.format("on one equation the order is %.6g (measured)", scalar))
  end
end

return notes
