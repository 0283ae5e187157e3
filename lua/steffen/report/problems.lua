-- Picks the problems on which a report compares the methods.
local box = require "steffen.problem.box"
local entries = require "steffen.experiment.entries"
local literal = require "steffen.report.literal"
local problem = require "steffen.problem"
local runs = require "steffen.experiment"

local problems = {}

local EQUATIONS = { "st.problems.cosine()", "st.problems.sine_exponential()", "st.problems.wallis()" }

-- Their components differ, and the second has mixed derivatives. On a system with equal components, a method
-- behaves as it does on one equation.
local SYSTEMS = { "st.problems.hammerstein()", "st.problems.chandrasekhar{ n = 6 }" }

-- Monic, with a start near each root.
local POLYNOMIALS = {
  { label = "$x^3 - 7x + 6$", formula = "x^3 - 7 * x + 6", starts = { -3.3, 0.8, 2.2 } },
  { label = "$x^4 - 5x^2 - x + 3$", formula = "x^4 - 5 * x^2 - x + 3", starts = { -1.9, -1.1, 0.6, 2.3 } },
}

---@param multiplicity integer
---@return string[]
local function polynomials(multiplicity)
  local sources = {}
  for k, p in ipairs(POLYNOMIALS) do
    local label, formula = p.label, p.formula
    if multiplicity > 1 then
      label, formula = ("$(%s)^{%d}$"):format(label:sub(2, -2), multiplicity), ("(%s)^%d"):format(formula, multiplicity)
    end
    sources[k] = ("{ st.problem{ name = %q, label = %q, F = function(x) return %s end },\n    x0 = %s }"):format(
      "polynomial " .. k, label, formula, literal.of(p.starts))
  end
  return sources
end

---@param multiplicity integer
---@return string
local function multiple_root(multiplicity)
  return ("st.problems.multiple_root{ multiplicity = %d }"):format(multiplicity)
end

---@param subject steffen.ReportSubject
---@return string[] sources of built-in problems
local function built_in(subject)
  local traits, multiplicity = subject.traits, subject.multiplicity
  if multiplicity > 1 then
    return { multiple_root(multiplicity), ("st.problems.planck{ multiplicity = %d }"):format(multiplicity) }
  end

  local sources = {}
  if traits.equations then table.move(EQUATIONS, 1, traits.systems and 2 or 3, 1, sources) end
  if subject.any_multiplicity then sources[#sources] = multiple_root(3) end
  if traits.systems then table.move(SYSTEMS, 1, #SYSTEMS, #sources + 1, sources) end
  return sources
end

---@param subject steffen.ReportSubject
---@return string[] sources of entries of an experiment
function problems.choose(subject)
  if subject.method.simultaneous then return polynomials(subject.multiplicity) end
  local sources = built_in(subject)
  for k, source in ipairs(subject.traits.complex and sources or {}) do
    sources[k] = ("{ %s, x0 = st.complex(%s.x0) }"):format(source, source)
  end
  return sources
end

---@param given any a problem, or one with its options, as an experiment takes it
---@param m steffen.Method
---@param name? string for an error
---@return "equations"|"systems" kind
---@return any start
function problems.kind_of(given, m, name)
  local entry = entries.read(given, name or "a problem", "problem", runs.entry_options)
  local o = entry.options
  local p = problem.from(entry.builds and entry.subject {} or entry.subject, box.shape(o.box, o.x0), m)
  return (p.n or 1) > 1 and "systems" or "equations", o.x0 or p.x0 or o.box
end

return problems
