-- st.error_equation: the order of a method and the leading terms of its error, derived from its step.
local Modular = require "steffen.analysis.expansion.modular"
local Study = require "steffen.analysis.expansion.study"
local System = require "steffen.analysis.expansion.modular_system"
local check = require "steffen.util.check"
local constant_on = require "steffen.analysis.expansion.constant"
local errors = require "steffen.util.errors"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"
local how_known = require "steffen.analysis.trial.how_known"
local memory = require "steffen.analysis.expansion.memory"
local method = require "steffen.method"
local notes = require "steffen.analysis.expansion.notes"
local platform = require "steffen.platform"
local polynomial = require "steffen.analysis.exact.polynomial"
local portable = require "steffen.util.portable"
local recurrences = require "steffen.analysis.expansion.recurrence"
local search = require "steffen.analysis.expansion.search"
local tex = require "steffen.formula.tex"
local try_order = require "steffen.analysis.trial.order"

-- In seconds. A system has its order without the trees.
local MOST_TREE_WORK = 4

local INTEGRAL = "the trees are those of the integral divided difference"
local MEASURED = "the order is measured on series modulo a prime of 61 bits, for one random %s"

local RULES = { terms = check.integer(1, 100) }
for name, rule in pairs(Study.RULES) do RULES[name] = rule end

---@class steffen.ErrorEquation
---@field method string
---@field order number
---@field known "proved"|"measured" how the order is known
---@field assumes string[] inequalities without which a real run has not this order
---@field arithmetic? "real"|"complex" the only one in which a run has it
---@field leading? string absent if a step on a system has no form in trees
---@field terms string[] from the leading one
---@field remainder? integer the power of e after the terms
---@field polynomial? string in p, for a method with memory
---@field notes string[]
local ErrorEquation = { __name = "steffen.error_equation" }
ErrorEquation.__index = ErrorEquation

---What `constant` needs.
---@type table<steffen.ErrorEquation, steffen.Derivation>
local sources = setmetatable({}, { __mode = "k" })

---@param power integer
---@return steffen.Formula
local function big_o(power)
  return formula.new("call", "O", formula.new("pow", nil, format.name "e", formula.number(power)))
end

---Gives an error equation its terms as text, and keeps the whole equation as formulas.
---@param q steffen.ErrorEquation
---@param terms steffen.Formula[]
---@param remainder? integer
---@param characteristic? steffen.Formula of a method with memory
local function set_terms(q, terms, remainder, characteristic)
  q.terms, q.remainder, q.polynomial = {}, remainder, characteristic and tostring(characteristic)
  for k, term in ipairs(terms) do q.terms[k] = tostring(term) end

  local right = formula.sum { formula.sum(terms), remainder and big_o(remainder) }
  formula.of[q] = { rows = { { left = "e_{k+1}", relation = characteristic and "~" or "=", right = right },
    characteristic and { left = "0", relation = "=", right = characteristic } } }
end

---Fills in the terms of a method without memory.
---@param q steffen.ErrorEquation
---@param study steffen.Study
---@return { order: integer, step: steffen.ExpandedStep }
local function expand(q, study)
  local step = search.expand(study)
  local error_series, field = step.error or error(step.failure), study.field
  local order = step.expansion:valuation(error_series)
    or failure.raise("refused", "the step lands on the root exactly, so it has no error equation")
  if order < 1 then failure.raise("refused", "the iterates do not tend to the root, however near they start") end

  local terms, power, e = {}, order, field:variable("e", "error").value
  while #terms < (study.options.terms or 1) and power <= error_series.high do
    local c = error_series:at(power)
    if c then
      terms[#terms + 1] = study.system and c:format(field) or format.product(field, c * polynomial.power(e, power))
    end
    power = power + 1
  end

  set_terms(q, terms, power)
  sources[q] = { study = study, coefficient = error_series:at(order), expansion = step.expansion }
  return { order = order, step = step }
end

---An order that the series give is proved only once numerical runs agree with it.
---@param q steffen.ErrorEquation
---@param study steffen.Study
local function confirm(q, study)
  local source = sources[q]
  local hypotheses = try_order(source.expansion,
    { order = q.order, coefficient = not study.system and source.coefficient or nil })
  q.known, q.assumes, q.arithmetic = study:known(), hypotheses.assumes, hypotheses.arithmetic
end

---@param q steffen.ErrorEquation
---@param study steffen.Study
local function on_one_equation(q, study)
  local found, reason = failure.try(Study.MOST_WORK / 2, expand, q, study)
  if reason and reason.kind == "too_large" and not study.field.integer_symbol then
    local measured = failure.try(notes.MOST_WORK, Modular.order_of_step, study, Modular)
    if measured then reason.text = ("%s (the order is %d, measured modulo a prime)"):format(reason.text, measured) end
  end
  if reason then error(reason) end

  q.order = found.order
  confirm(q, study)
  notes.higher_orders(study, q.order, found.step)
  notes.accelerators(study, sources[q].coefficient)
end

---@param q steffen.ErrorEquation
---@param study steffen.Study
local function on_a_system(q, study)
  -- The trees come first, since they find the relations between the constants.
  local trees, reason = failure.try(MOST_TREE_WORK, expand, q, study)
  q.order, q.known = Modular.order_of_step(study, System), "measured"

  if reason then
    study:note("there is no leading term: %s", reason.text)
  elseif trees.order ~= q.order then
    study:note("the trees promise order %d, with the integral divided difference; with its own, the step has order %d",
      trees.order, q.order)
  elseif study.program.last.counts.difference then
    study:note(INTEGRAL)
  else
    confirm(q, study)
  end
  if trees and trees.order == q.order then notes.higher_orders(study, q.order, trees.step) end
end

---@param q steffen.ErrorEquation
---@param study steffen.Study
local function with_memory(q, study)
  if (study.options.terms or 1) > 1 then
    errors.raise("%s has memory, so it has a leading relation and no further terms", study.method.name)
  end

  local recurrence = recurrences.find(study)
  q.order, q.known = recurrence.order, "measured"

  local relation, derivation = memory.relation(study, recurrence)
  set_terms(q, { relation or memory.sizes(recurrence) }, nil, recurrence.polynomial)
  sources[q] = derivation or sources[q]
  if derivation then notes.vanishing(study, derivation.coefficient) end
  if not relation then
    study:note("K is a factor that was not derived%s", study.system and ", and e stands for its norm" or "")
  elseif study.system and study.program.last.counts.difference then
    study:note(INTEGRAL)
  end

  if not study.program.repeats then
    study:note("the step changes a plain Lua value in s, so only %d iterations are followed", recurrence.run.last)
  end
end

---@param m steffen.Method
---@param options table
---@return steffen.ErrorEquation
local function derive(m, options)
  local study = Study.new(m, options)
  local q = setmetatable({ method = m.name, terms = {}, assumes = {}, notes = study.notes }, ErrorEquation)
  sources[q] = { study = study }

  local find = study.has_memory and with_memory or study.system and on_a_system or on_one_equation
  find(q, study)
  q.leading = q.terms[1]

  if study.system then notes.scalar_order(study, q.order) end
  if q.order == 1 and not q.polynomial then notes.linear(study, sources[q].coefficient) end
  if q.known == "measured" and study:known() == "proved" then
    study:note(MEASURED, study.system and "system of three equations" or "equation")
    notes.modular_constants(study)
  end
  return q
end

---@return string
function ErrorEquation:__tostring()
  check.self(self, ErrorEquation)
  local study = sources[self].study
  local where = study.system and " on a system"
    or study.multiplicity ~= 1 and (" at a root of multiplicity %s"):format(study.multiplicity) or ""
  local lines = { portable.format("%s: order %.6g%s%s (%s)", self.method, self.order, where,
    self.polynomial and ", the largest root of " .. self.polynomial or "", how_known(self)) }

  local row = self.leading and formula.of[self].rows[1]
  lines[2] = row and ("next e %s %s"):format(row.relation, row.right)
  return table.concat(table.move(self.notes, 1, #self.notes, #lines + 1, lines), "\n  ")
end

---An align* environment of amsmath.
---@return string
ErrorEquation.latex = platform.framed(function(self)
  check.colon(sources[self], "q", "latex")
  if self.leading then return tex.display(formula.of[self].rows) end
  return tex.display { { left = "e_{k+1}", relation = "=", right = big_o(self.order) } }
end)

---The limit of e_(k+1) / e_k^order, at the root that the problem's start reaches.
---@param problem steffen.Problem|function
---@param options? { x0?: steffen.Number, digits?: integer }
---@return steffen.Number
ErrorEquation.constant = platform.framed(function(self, problem, options)
  check.colon(sources[self], "q", "constant")
  local study, coefficient = sources[self].study, sources[self].coefficient
  if study.system then errors.raise("on a system the limit depends on the direction of e, so there is no constant") end

  if self.polynomial then coefficient = coefficient and memory.constant_of(study.field, coefficient) end
  if not coefficient then errors.raise("the relation %s has no one constant that is known", self.leading) end
  return constant_on(sources[self], coefficient, self.order, problem, options)
end)

---@param m steffen.Method
---@param options? { free?: string[], given?: table, terms?: integer, system?: boolean, multiplicity?: integer|string }
---@return steffen.ErrorEquation
return function(m, options)
  method.rule(m, "the first argument of st.error_equation")
  return failure.report(Study.MOST_WORK, Study.ADVICE, derive, m, check.options(options, RULES, "st.error_equation"))
end
