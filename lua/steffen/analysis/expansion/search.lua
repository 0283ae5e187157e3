-- All the values of the free variables for which a method without memory has a given order.
local AnyMultiplicity = require "steffen.analysis.expansion.any_multiplicity"
local Exact = require "steffen.analysis.expansion.exact"
local Modular = require "steffen.analysis.expansion.modular"
local System = require "steffen.analysis.expansion.modular_system"
local Trees = require "steffen.analysis.expansion.trees"
local equations = require "steffen.analysis.exact.equations"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local unknown = require "steffen.analysis.unknown"
local walk = require "steffen.method.step.walk"

local search = {}

-- A case first gets so many seconds of work, and then so many times more at each turn.
local FIRST_WORK, MORE_WORK = 0.1, 5

---@param study steffen.Study
---@return steffen.ExactExpansion|steffen.TreeExpansion
local function expansion_of(study)
  if study.field.integer_symbol then return AnyMultiplicity.new(study) end

  local expansion = (study.system and Trees or Exact).new(study)
  function expansion.check_step()
    local _, reason = failure.try(math.huge, Modular.order_of_step, study, study.system and System or Modular)
    if reason and reason.kind == "zero" then
      reason.is_measured = true
      error(reason)
    end
  end
  return expansion
end

---@class steffen.ExpandedStep
---@field expansion steffen.ExactExpansion|steffen.TreeExpansion
---@field error? steffen.Series the next one, in powers of e
---@field failure? steffen.Failure why there is none

---@param study steffen.Study
---@return steffen.ExpandedStep
function search.expand(study)
  local expansion = expansion_of(study)
  local next_x, reason = failure.try(math.huge, walk.step, study.program, expansion, expansion:point(1))
  return { expansion = expansion, error = next_x and expansion:checked(next_x - expansion.root), failure = reason }
end

---@param case steffen.Case
---@return integer
local function count_of_values(case)
  local count = 0
  for _ in pairs(case.values) do count = count + 1 end
  return count
end

---@class steffen.Solution a case in words
---@field values table<string, string> by the name of the variable
---@field equations string[] each is 0
---@field except string[]
---@field text string all of it, as a paper writes it

---@param study steffen.Study
---@param case steffen.Case
---@param limits table<string, steffen.Fraction[]>
---@return steffen.Solution
function search.describe(study, case, limits)
  local field, variables = study.field, {}
  local solution, conditions = { values = {}, equations = {}, except = {} }, {}
  for index in pairs(case.values) do
    if not study.given[index] then variables[#variables + 1] = field.variables[index] end
  end

  local function spelled(text)
    return (text:gsub("[%a_][%w_]*", function(name) return study:spell(name, limits) end))
  end

  for _, variable in ipairs(field.sorted(variables)) do
    solution.values[variable.name] = tostring(format.product(field, case.values[variable.index]))
    table.insert(conditions, spelled(variable.name .. " = " .. solution.values[variable.name]))
  end
  for k, p in ipairs(case.equations) do
    solution.equations[k] = tostring(format.equation(field, p))
    table.insert(conditions, spelled(solution.equations[k] .. " = 0"))
  end

  for k, p in ipairs(case.nonzero) do
    local parts = equations.for_every_problem(field, p)
    for j, part in ipairs(parts) do parts[j] = ("%s = 0"):format(format.equation(field, part)) end
    solution.except[k] = table.concat(parts, " and ")
  end

  solution.text = table.concat(conditions, ", ")
  if solution.except[1] then
    solution.text = (solution.text == "" and "nothing" or solution.text) .. ", unless "
      .. spelled(table.concat(solution.except, ", or "))
  end
  return solution
end

---@param study steffen.Study
---@param case steffen.Case
---@return string
local function text_of(study, case)
  local text = search.describe(study, case, {}).text
  return text == "" and "the general one" or text:gsub("^nothing", "the general one")
end

---If its point moves with f, the derivatives of an unknown are functions, and no equation between numbers binds them.
---@param study steffen.Study
---@param a steffen.Fraction
---@param limits table<string, steffen.Fraction[]>
---@return string|nil name of such an unknown in the fraction
local function weight_at_moving_point(study, a, limits)
  local found
  study.field:depends(a, function(variable)
    local name = unknown.derivative_named(study.unknowns, variable.name)
    for _, limit in ipairs(limits[name] or {}) do
      if study.field:depends(limit, study.field.is_of_problem) then found = name end
    end
    return found
  end)
  return found
end

---A case that waits for its turn.
---@class steffen.Task
---@field case steffen.Case
---@field step? steffen.ExpandedStep if it is already expanded
---@field power? integer the terms below it vanish; nil if the divisors are not yet seen
---@field seconds number of work that it may take
---@field size integer

---What comes of one task.
---@class steffen.Outcome
---@field tasks steffen.Task[]
---@field found? steffen.Case
---@field undecided string[]

---@param case steffen.Case
---@param step? steffen.ExpandedStep
---@param power? integer
---@return steffen.Task
local function task_of(case, step, power)
  local longest = 0
  for _, value in pairs(case.values) do longest = math.max(longest, value:terms()) end

  local size = longest + #case.nonzero + #case.equations
  return { case = case, step = step, power = power, seconds = FIRST_WORK, size = size }
end

---Expands the step. That does not hold where a divisor loses its leading term, so those values are cases of their own.
---@param study steffen.Study
---@param order integer
---@param task steffen.Task
---@param outcome steffen.Outcome
local function expand_case(study, order, task, outcome)
  local case, field = task.case, study.field
  local step = task.step or search.expand(study:with(case.values))
  local reason = step.failure
  if reason and reason.kind == "too_large" then error(reason) end

  for _, divisor in ipairs(step.expansion.divisors) do
    for _, factor in ipairs(equations.open_factors(field, case, divisor)) do
      for _, smaller in ipairs(equations.solve(field, case, { factor })) do
        if count_of_values(smaller) > count_of_values(case) then
          table.insert(outcome.tasks, task_of(smaller))
        else
          table.insert(outcome.undecided, text_of(study, smaller) .. " (a divisor loses its first term)")
        end
      end
      case = equations.excluding(field, case, factor)
    end
  end

  if step.error then
    table.insert(outcome.tasks, task_of(case, step, step.error:start(order - 1)))
  elseif reason.kind ~= "zero" then
    table.insert(outcome.undecided, ("%s (%s)"):format(text_of(study, case), reason.text))
  elseif reason.is_measured then
    study.has_measured_case = true
    -- A divisor that is 0 on the case is 0 at its exceptions too.
    study:note("the step divides by zero if %s (measured modulo a prime)", text_of(study, equations.case(case.values)))
  end
end

---Makes the next term vanish.
---@param study steffen.Study
---@param order integer
---@param task steffen.Task
---@param outcome steffen.Outcome
local function cancel_term(study, order, task, outcome)
  local case, limits = task.case, task.step.expansion.limits
  if task.power >= order then
    case.limits, outcome.found = limits, case
    return
  end

  local c = task.step.error:at(task.power)
  local fractions = not c and {} or study.system and c:coefficients() or { c }
  for _, a in ipairs(fractions) do
    local name = weight_at_moving_point(study, a, limits)
    if name then
      outcome.undecided[1] = ("%s (the argument of %s tends to a point that depends on f)"):format(
        text_of(study, case), name)
      return
    end
  end

  for k, smaller in ipairs(equations.solve(study.field, case, fractions)) do
    local is_new = count_of_values(smaller) > count_of_values(case)
    outcome.tasks[k] = is_new and task_of(smaller) or task_of(smaller, task.step, task.power + 1)
  end
end

---The usual solutions are simple, so a simple case gets more time before an intricate one gets any.
---@param task steffen.Task
---@return number
local function cost_of(task) return task.seconds * (task.size + 1)^2 end

---@param tasks steffen.Task[]
---@return steffen.Task
local function take_next(tasks)
  local best = 1
  for k, task in ipairs(tasks) do
    if cost_of(task) < cost_of(tasks[best]) then best = k end
  end
  return table.remove(tasks, best)
end

---@class steffen.Cases
---@field found steffen.Case[] each with the `limits` of its unknowns
---@field undecided string[] the cases that have no expansion
---@field unfinished integer the cases that reached a limit
---@field failure steffen.Failure which names that limit

---@param study steffen.Study
---@param order integer
---@param step steffen.ExpandedStep of the study
---@param seconds number of work
---@return steffen.Cases
function search.cases(study, order, step, seconds)
  if step.failure then error(step.failure) end
  local tasks, found, undecided = { task_of(equations.case(study.given), step) }, {}, {}
  local start, too_large = failure.seconds(), 0
  local limit = failure.too_large(("about %.0f s of work for the cases"):format(seconds))

  while #tasks > 0 and failure.seconds() < start + seconds do
    local task, outcome = take_next(tasks), { tasks = {}, undecided = {} }
    local allowed = math.min(task.seconds, start + seconds - failure.seconds())
    local _, reason = failure.try(allowed, task.power and cancel_term or expand_case, study, order, task, outcome)

    if not reason then
      table.move(outcome.tasks, 1, #outcome.tasks, #tasks + 1, tasks)
      table.move(outcome.undecided, 1, #outcome.undecided, #undecided + 1, undecided)
      found[#found + 1] = outcome.found
    elseif reason.kind ~= "too_large" then
      undecided[#undecided + 1] = ("%s (%s)"):format(text_of(study, task.case), reason.text)
    elseif not reason.is_of_work then
      too_large, limit = too_large + 1, reason
    elseif task.seconds < seconds then
      task.seconds, tasks[#tasks + 1] = MORE_WORK * task.seconds, task
    else
      too_large = too_large + 1
    end
  end

  return { found = equations.merged(study.field, found), undecided = undecided, unfinished = #tasks + too_large,
    failure = limit }
end

return search
