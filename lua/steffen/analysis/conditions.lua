-- st.conditions: what the free parameters and the unknown weights must be for a method to have some order.
local Study = require "steffen.analysis.expansion.study"
local System = require "steffen.analysis.expansion.modular_system"
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local failure = require "steffen.analysis.exact.failure"
local method = require "steffen.method"
local search = require "steffen.analysis.expansion.search"
local try_order = require "steffen.analysis.trial.order"

-- Of the work of an analysis. Its small steps are slower than their count says.
local SHARE_OF_SEARCH = 0.15

local order_rule = check.integer(1, 128)

---A list of solutions. Each holds formulas by the name of a variable, and may have the lists `equations` and `except`.
---@class steffen.Conditions
---@field method string
---@field order integer
---@field complete boolean the list has every solution
---@field known "proved"|"measured"
---@field notes string[]
---@field [integer] table<string, string|string[]>
local Conditions = { __name = "steffen.conditions" }

---@type table<steffen.Conditions, string>
local summaries = setmetatable({}, { __mode = "k" })

---@return string
function Conditions:__tostring()
  check.self(self, Conditions)
  return table.concat({ summaries[self], table.unpack(self.notes) }, "\n  ")
end

---@param study steffen.Study
---@param order integer
---@param texts string[] of the solutions
---@param is_complete boolean
---@return string
local function summary(study, order, texts, is_complete)
  if not is_complete then
    if #texts == 0 then return ("no solution for order %d was found"):format(order) end
    return ("order %d is reached with %s"):format(order, table.concat(texts, "\n  or with "))
  end

  if #texts > 1 then return ("order %d needs one of these:\n  %s"):format(order, table.concat(texts, "\n  ")) end
  if #texts == 1 then return ("order %d needs %s"):format(order, texts[1] == "" and "no condition" or texts[1]) end

  local names = {}
  for _, name in ipairs(study.free) do names[#names + 1] = name ~= study.multiplicity and name or nil end
  for _, name in ipairs(check.sorted_keys(study.unknowns)) do names[#names + 1] = name end
  if #names == 0 then return ("order %d is not reached, and nothing is free to change"):format(order) end
  return ("no choice of %s gives order %d"):format(table.concat(names, ", "), order)
end

---Trees assume the integral divided difference, and the step has its own.
---@param study steffen.Study
---@param case steffen.Case
---@param order integer
---@param text string
local function check_as_it_runs(study, case, order, text)
  local reached = #case.equations == 0 and failure.try(math.huge, System.order_of_step, study:with(case.values), System)
  if reached and reached < order then
    study:note("with its own divided differences, the step has only order %d%s (measured modulo a prime)", reached,
      text == "" and "" or " for " .. text)
  end
end

---Tries a solution against numerical runs. One with unsolved equations gives no values to run with.
---@param study steffen.Study
---@param case steffen.Case
---@param order integer
local function confirm(study, case, order)
  if #case.equations > 0 then return end

  local step = search.expand(study:with(case.values))
  if step.failure then error(step.failure) end
  try_order(step.expansion, { order = order, at_least = true })
end

---@param m steffen.Method
---@param order integer
---@param options table
---@return steffen.Conditions
local function find(m, order, options)
  local study = Study.new(m, options)
  if study.has_memory then
    errors.raise("%s has memory, and st.conditions takes a method without it; leave its accelerators free instead, "
      .. "or see its order with st.error_equation", m.name)
  end

  local cases = search.cases(study, order, search.expand(study), Study.MOST_WORK * SHARE_OF_SEARCH)
  if cases.unfinished > 0 and #cases.found == 0 then error(cases.failure) end

  local conditions = setmetatable({ method = m.name, order = order, notes = study.notes,
    complete = #cases.undecided + cases.unfinished == 0 }, Conditions)
  local has_differences, texts = study.system and study.program.last.counts.difference, {}
  if has_differences then study:note "these are the conditions for the integral divided difference" end

  for k, case in ipairs(cases.found) do
    local solution = search.describe(study, case, case.limits)
    conditions[k], texts[k] = solution.values, solution.text
    conditions[k].equations = solution.equations[1] and solution.equations
    conditions[k].except = solution.except[1] and solution.except
    if has_differences then
      check_as_it_runs(study, case, order, solution.text)
    else
      confirm(study, case, order)
    end
  end

  for _, text in ipairs(cases.undecided) do
    study:note("this case is not decided, and may hold more solutions: %s", text)
  end
  if cases.unfinished > 0 then
    study:note("other cases (%d) grew too large to decide, and may hold more solutions; the option given narrows "
      .. "the search", cases.unfinished)
  end

  conditions.known = study.has_measured_case and "measured" or study:known()
  summaries[conditions] = summary(study, order, texts, conditions.complete)
  return conditions
end

---@param m steffen.Method
---@param order integer
---@param options? { free?: string[], given?: table, system?: boolean, multiplicity?: integer|string }
---@return steffen.Conditions
return function(m, order, options)
  method.rule(m, "the first argument of st.conditions")
  order = order_rule(order, "the order")
  options = check.options(options, Study.RULES, "st.conditions")
  return failure.report(Study.MOST_WORK, Study.ADVICE, find, m, order, options)
end
