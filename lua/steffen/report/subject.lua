-- What the parts of a report work on: the method, what it is for, its rivals and its problems.
local Script = require "steffen.report.script"
local choose_rivals = require "steffen.report.rivals"
local description = require "steffen.method.description"
local errors = require "steffen.util.errors"
local literal = require "steffen.report.literal"
local measurement = require "steffen.report.sections.order"
local members = require "steffen.report.members"
local problems = require "steffen.report.problems"

local subjects = {}

-- By custom these name a multiplicity or a number of steps, and not a member of a family.
local COUNTS = { m = true, multiplicity = true }

---@class steffen.ReportSubject
---@field method steffen.Method
---@field options steffen.ReportOptions
---@field traits steffen.Description
---@field parameters string[] those that can be symbols, and make the method a family; the chosen one is first
---@field multiplicity integer of the roots that it is for
---@field any_multiplicity? boolean it keeps its order at a multiple root, without being told the multiplicity
---@field order? number as measured, on one equation if it takes one
---@field names table<string, any> the values that the script starts with
---@field preamble string[] the lines that make them

---@type steffen.Part
local RECORDING = { key = "recording", title = "The step", compute = function(subject)
  local m, parameters = subject.method, {}
  local traits = description.of(m)
  local chosen = subject.options.parameter
  for _, name in ipairs(m.simultaneous and {} or members.continuous(m)) do
    local is_candidate = name == chosen or not COUNTS[name] and name:find "^[%a_][%w_]*$"
    if is_candidate and description.can_vary(m, name, traits.equations) then
      table.insert(parameters, name == chosen and 1 or #parameters + 1, name)
    end
  end
  return { traits = traits, parameters = parameters }
end }

---@type steffen.Part
subjects.CHOICE = { key = "rivals", title = "The rivals", compute = function(subject)
  return subject.options.rivals and {} or choose_rivals(subject)
end }

subjects.PARTS = 3

---Adds a list to the names of the script.
---@param script steffen.Script
---@param name "rivals"|"problems"
---@param sources string[]|nil nil if the user gave a list that has no source
local function let_list(script, name, sources)
  if not sources then return script:let(name, "options." .. name) end
  script:let(name, sources[1] and ("{\n  %s,\n}"):format(table.concat(sources, ",\n  ")) or "{}")
end

---@param methods steffen.Method[]
---@return string[]|nil sources if all are of the catalogue
local function sources_of(methods)
  local sources = {}
  for k, m in ipairs(methods) do
    sources[k] = members.source_of(m)
    if not sources[k] then return nil end
  end
  return sources
end

---Gives the subject the values that its script starts with.
---@param subject steffen.ReportSubject
---@param chosen string[] the sources of the rivals that were chosen
local function start_script(subject, chosen)
  local options, own_source = subject.options, members.source_of(subject.method)
  local script = Script.new { method = subject.method, options = options }
  local rivals = chosen
  if options.rivals then rivals = sources_of(options.rivals) end

  script:add("local st = require %s", "steffen")
  local path = literal.of(options.file or "method.lua")
  if options.problems or not rivals then
    script:add(("local method, options = dofile(arg[1] or %s) -- it returns the method, and the options of its report")
      :format(path))
  elseif own_source then
    script:add("local method = " .. own_source)
  else
    script:add(("local method = dofile(arg[1] or %s) -- it returns the method"):format(path))
  end
  let_list(script, "rivals", rivals)
  let_list(script, "problems", not options.problems and problems.choose(subject) or nil)
  script:let("methods", "{ method, table.unpack(rivals) }")
  subject.names, subject.preamble = script.names, script.lines
end

---Refuses a problem that the method cannot run on.
---@param subject steffen.ReportSubject
local function check_problems(subject)
  for k, entry in ipairs(subject.options.problems or {}) do
    local kind, start = problems.kind_of(entry, subject.method, ("problems[%d]"):format(k))
    if not start then errors.raise("problems[%d] needs a start: write { f, x0 = ... }", k) end
    if not subject.traits[kind] then
      errors.raise("problems[%d] is %s, which %s does not take", k, kind == "systems" and "a system" or "one equation",
        subject.method.name)
    end
  end
end

---Runs the first parts, on which all the others rest. An error in the step itself is raised.
---@param subject steffen.ReportSubject with its method and options; it gets the rest
---@param runner steffen.PartRunner
function subjects.complete(subject, runner)
  subject.names = { method = subject.method }
  runner:run { RECORDING }
  local recording = runner.outcomes.recording
  if not recording.facts then error(recording.raised or "the step cannot be recorded: " .. recording.failure, 0) end
  subject.traits, subject.parameters = recording.facts.traits, recording.facts.parameters
  local chosen = subject.options.parameter
  if chosen and subject.parameters[1] ~= chosen then
    errors.raise("the parameter %s cannot vary: it is no number, it shapes the step, or it is not used", chosen)
  end

  runner:run { measurement }
  local measured = runner.outcomes.order.facts or { order = subject.method.scalar_order }
  subject.multiplicity = measured.multiplicity or subject.options.multiplicity or 1
  subject.order, subject.any_multiplicity = measured.order, measured.any_multiplicity
  if measured.only_systems then subject.traits.equations, subject.order = false, measured.system end
  check_problems(subject)

  runner:run { subjects.CHOICE }
  start_script(subject, runner.outcomes.rivals.facts or {})
end

return subjects
