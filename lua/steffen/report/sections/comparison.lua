-- The method and its rivals on some problems: the table with its certified roots, and the plots of convergence.
local core = require "steffen.core"
local description = require "steffen.method.description"
local document = require "steffen.report.document"
local literal = require "steffen.report.literal"
local markup = require "steffen.figure.markup"
local picture = require "steffen.report.picture"
local problems = require "steffen.report.problems"
local sheet = require "steffen.experiment.sheet"
local simultaneous = require "steffen.problem.simultaneous"
local vector = require "steffen.number.vector"

local TOLERANCE_DIGITS, LINEAR_TOLERANCE_DIGITS = 100, 15
local LEAST_DIGITS, MOST_DIGITS, LINEAR_ITERATIONS = 1000, 10000, 500
local SAME_ROOT = 1e-6

local RUN_COLUMNS = { "method", "residual[1]", "residual[3]", "iterations", { "step", best = false },
  { "acoc", digits = 4, best = false }, "certified" }
local ROOT_DIGITS, COMPONENT_DIGITS = 16, 5

---The last iteration multiplies the digits by the order, and should not end in rounding noise.
---@param subject steffen.ReportSubject
---@return { digits: integer, tol: string, max_iter?: integer }
local function settings_of(subject)
  local order = subject.order or 1
  local digits = subject.options.digits
    or math.min(math.max(500 * math.ceil(order^2 * TOLERANCE_DIGITS / 500), LEAST_DIGITS), MOST_DIGITS)
  local wanted = order > 1 and TOLERANCE_DIGITS or LINEAR_TOLERANCE_DIGITS
  return { digits = digits, tol = ("1e-%d"):format(math.min(wanted, math.max(digits // 2, 1))),
    max_iter = order == 1 and subject.order and LINEAR_ITERATIONS or nil }
end

---Runs the problems that pass a test, with the methods that take them.
---@param subject steffen.ReportSubject
---@param script steffen.Script
---@param name string of the results in the script
---@param chosen table the source of the problems
---@param kind "equations"|"systems"
---@return steffen.Results
local function run(subject, script, name, chosen, kind)
  local plan = settings_of(subject)
  plan.problems = chosen
  plan.methods = script:subset("methods", function(m) return description.of(m)[kind] end)
  return script:let(name, "st.experiment%s", plan)
end

---The run that knows each root best, a certified one first.
---@param results steffen.Results
---@return steffen.Results
local function one_for_each_root(results)
  local best = {}
  local function is_better(a, b)
    if a.certified ~= b.certified then return a.certified end
    return a.error_bound and (not b.error_bound or a.error_bound < b.error_bound)
  end
  for _, r in ipairs(results) do
    local place = r.converged and #best + 1
    for k, other in ipairs(place and best or {}) do
      local is_same = other.problem == r.problem
        and core.tonumber(vector.norm(simultaneous.flatten(r.x) - simultaneous.flatten(other.x), "inf")) < SAME_ROOT
      place = is_same and k or place
    end
    if place and (not best[place] or is_better(r, best[place])) then best[place] = r end
  end

  local is_best = {}
  for _, r in ipairs(best) do is_best[r] = true end
  return results:filter(function(r) return is_best[r] end)
end

local comparison = { key = "comparison", title = "The comparison", section = "Comparison" }

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return table
function comparison.compute(subject, script)
  local facts = { settings = settings_of(subject) }
  for _, kind in ipairs { "equations", "systems" } do
    local chosen = script:subset("problems", function(entry) return problems.kind_of(entry, subject.method) == kind end)
    if chosen then
      local results = run(subject, script, kind, chosen, kind)
      local runs = { columns = RUN_COLUMNS, digits = 3, best = true, caption = ("The runs on %s."):format(kind) }
      script:add("print(%s:table%s)", literal.source(kind), runs)
      facts[#facts + 1] = sheet.of(results:table(runs))

      local roots = one_for_each_root(results)
      local digits = (kind == "systems" or subject.method.simultaneous) and COMPONENT_DIGITS or ROOT_DIGITS
      local columns = { "problem", "method", { "x", digits = digits }, "error_bound", "certified" }
      script:add("print(%s:table%s)", literal.source(kind), { columns = columns })
      facts[#facts + 1] = roots[1] and sheet.of(roots:table { columns = columns,
        caption = ("The roots of the %s, each from the run that has it best."):format(kind) })
    end
  end
  return facts
end

---@param facts table
---@param subject steffen.ReportSubject
---@return steffen.Block[]
function comparison.write(facts, subject)
  local blocks = { document.text("Each run has %d digits, and stops when its step and its residual add up to less than "
    .. "$10^{%s}$. The best of a column is bold. A run is certified if interval arithmetic proves that a "
    .. "root lies within its error bound.%s", facts.settings.digits, facts.settings.tol:match "e(.*)",
    (subject.multiplicity > 1 or subject.any_multiplicity) and " That test cannot prove a multiple root." or "") }
  for k, printed in ipairs(facts) do blocks[k + 1] = { kind = "table", sheet = printed } end
  return blocks
end

local convergence = { key = "convergence", title = "The plots of convergence", section = "Convergence" }

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return steffen.Picture[]
function convergence.compute(subject, script)
  local pictures = {}
  for k, entry in ipairs(script.names.problems) do
    local name = "runs" .. k
    local results = run(subject, script, name, literal.source(("{ problems[%d] }"):format(k)),
      (problems.kind_of(entry, subject.method)))
    pictures[k] = picture(script, name .. ':plot{ y = "residual", legend = "below" }',
      { name = "convergence-" .. k, format = "svg",
        description = "The residuals on " .. markup.seal(results[1].problem_label) }, { width = 3.4, font_size = 8 })
  end
  return pictures
end

---@param pictures steffen.Picture[]
---@return steffen.Block[]
function convergence.write(pictures)
  return { { kind = "pictures", pictures = pictures, across = 2, caption = "The residuals of the same runs." } }
end

return { table = comparison, plots = convergence }
