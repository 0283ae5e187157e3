-- The basins of attraction of the method and of its rivals.
local description = require "steffen.method.description"
local document = require "steffen.report.document"
local literal = require "steffen.report.literal"
local picture = require "steffen.report.picture"
local sheet = require "steffen.experiment.sheet"

local section = { key = "basins", title = "The basins", section = "Basins of attraction" }

local SIZE, MAX_ITER = 300, 80
local COLUMNS = { "method", "converged", "diverged", "undecided", "mean_iterations", "entropy" }

local CUBE_ROOTS = "{ 1, st.complex(-0.5, st.sqrt(3) / 2), st.complex(-0.5, -st.sqrt(3) / 2) }"

---@param name string
---@param formula string in z, as Lua and a label both read it
---@param roots string
---@param multiplicity integer
---@return table source
local function polynomial(name, formula, roots, multiplicity)
  local label = multiplicity > 1 and ("(%s)^{%d}"):format(formula, multiplicity) or formula
  if multiplicity > 1 then formula = ("(%s)^%d"):format(formula, multiplicity) end
  return literal.source(("st.problem{ name = %q, label = %q, F = function(z) return %s end,\n    roots = %s }"):format(
    name, "$" .. label .. "$", formula, roots))
end

---@param subject steffen.ReportSubject
---@return table[] sources of the problems; the last is drawn
---@return string what the axes are
local function problems_of(subject)
  if subject.method.simultaneous and subject.traits.equations then
    return { polynomial("quadratic", "z^2 - 1", "{ 1, -1 }", subject.multiplicity) }, "two real starts"
  end
  if not subject.traits.equations then return { literal.source "st.problems.p2()" }, "the components of the start" end
  return { polynomial("quadratic", "z^2 - 1", "{ 1, -1 }", subject.multiplicity),
    polynomial("cubic", "z^3 - 1", CUBE_ROOTS, subject.multiplicity) }, "the real and imaginary parts of the start"
end

---@param subject steffen.ReportSubject
---@return string|nil
function section.why_not(subject)
  if subject.method.simultaneous and not subject.traits.equations then
    return "A simultaneous method for systems has no plane."
  end
end

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return table
function section.compute(subject, script)
  local problems, axes = problems_of(subject)
  local kind = subject.traits.equations and "equations" or "systems"
  local chosen, methods = script:subset("methods", function(m) return description.of(m)[kind] end)

  for k, source in ipairs(problems) do
    script:let("p" .. k, "%s", source)
    problems[k] = literal.source("p" .. k)
  end
  local all = script:show("all", "st.planes%s", { problems = problems, methods = chosen, size = SIZE,
    max_iter = MAX_ITER })
  local facts = { axes = axes, problem = document.label(script.names["p" .. #problems]), pictures = {},
    sheet = sheet.of(all:table { columns = COLUMNS, best = true, caption = "The fate of the starts." }) }

  for k, m in ipairs(methods) do
    local label = document.label(m)
    facts.pictures[k] = picture(script, ("all[%d]"):format(#all - #methods + k),
      { name = "basins-" .. k, format = "png", description = "The basins of " .. label },
      { title = label, shade = true, legend = false, width = 2.6, font_size = 8 })
  end
  return facts
end

---@param facts table
---@return steffen.Block[]
function section.write(facts)
  return {
    document.text("Each method runs in double from %d × %d starts in $[-2, 2]^2$, for %d iterations at most. "
      .. "The axes are %s. These figures are measured.", SIZE, SIZE, MAX_ITER, facts.axes),
    { kind = "table", sheet = facts.sheet },
    { kind = "pictures", pictures = facts.pictures, across = #facts.pictures == 4 and 2 or 3,
      caption = ("The basins on %s. Each root has a colour, which is darker where more iterations are needed. "
        .. "Black starts are undecided, and grey ones diverge."):format(facts.problem) },
  }
end

return section
