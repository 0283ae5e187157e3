-- Runs each part of a report in a process of its own, so that one that fails, dies or runs long loses no other.
local Script = require "steffen.report.script"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local portable = require "steffen.util.portable"
local progress = require "steffen.util.progress"
local settings = require "steffen.util.settings"
local share_work = require "steffen.util.workers"

local parts = {}

---@class steffen.Part
---@field key string
---@field title string
---@field compute fun(subject: steffen.ReportSubject, script: steffen.Script): table its facts, as plain values
---@field time_share? number of max_time that it may take; by default all
---@field fallback? fun(reason: string): steffen.Part which takes its place if it fails

---@class steffen.PartOutcome
---@field facts? table
---@field failure? string why there are none
---@field raised? string the error as it was raised, if that is why
---@field lines string[] of its script
---@field warnings? steffen.Warning[]

---An error as one line, without its advice. Its position is kept only if it is in the method.
---@param failure any
---@return string
function parts.reason(failure)
  local line = tostring(failure):match "[^\n]*":gsub("; .*", "")
  for _, position in ipairs { Script.CHUNK .. ":1: ", errors.where() } do
    if line:sub(1, #position) == position then return line:sub(#position + 1) end
  end
  return line
end

---Calls a function, and gives the reason if it fails.
---@generic T
---@param f fun(...): T
---@param ... any
---@return T|nil result
---@return string|nil reason
function parts.attempt(f, ...)
  local works, result = errors.try(f, ...)
  if works then return result end
  return nil, parts.reason(result)
end

---A report needs all the runs of its experiments.
local function leave_shard() settings.shard = nil end

---@param part steffen.Part
---@param subject steffen.ReportSubject
---@return steffen.PartOutcome
local function answer(part, subject)
  local script = Script.new(subject.names)
  local warnings, works, result = errors.collect(pcall, part.compute, subject, script)
  if works then return { facts = result, lines = script.lines, warnings = warnings } end
  return { failure = parts.reason(result), raised = tostring(result), lines = script.lines }
end

---@class steffen.PartRunner
---@field subject steffen.ReportSubject
---@field outcomes table<string, steffen.PartOutcome> by the key of the part
---@field bar steffen.ProgressBar
---@field done integer
---@field total integer
local Runner = {}
Runner.__index = Runner

---@param subject steffen.ReportSubject
---@param total integer how many parts it will run
---@return steffen.PartRunner runner to be closed
function parts.runner(subject, total)
  local bar = progress.new "report"
  return setmetatable({ subject = subject, outcomes = {}, bar = bar, done = 0, total = total }, Runner)
end

function Runner:__close() self.bar:close() end

---Runs some parts, as many at once as there are cores.
---@param list steffen.Part[] it gets the fallbacks of those that fail
function Runner:run(list)
  local options, has_ended, oldest = self.subject.options, {}, 1
  local function seconds(part) return options.max_time * (part.time_share or 1) end

  local function deliver(part, outcome, failure)
    outcome = outcome or { lines = {}, failure = failure.text
      or portable.format("it was stopped after %g s, and a larger max_time gives it longer", seconds(part)) }
    for _, warning in ipairs(outcome.warnings or {}) do
      warning.position = warning.position:find(Script.CHUNK, 1, true) and errors.where() or warning.position
      errors.give(warning)
    end
    has_ended[part] = true
    if outcome.failure and part.fallback then return table.insert(list, part.fallback(outcome.failure)) end

    self.outcomes[part.key], self.done = outcome, self.done + 1
    if options.on_progress then options.on_progress(part.title, self.done, self.total) end
  end

  local function show_progress()
    while has_ended[list[oldest]] do oldest = oldest + 1 end
    self.bar.label = "report: " .. list[oldest].title:lower()
    self.bar:update(self.done / self.total)
  end

  share_work { items = list, processes = core.cores(), seconds = seconds, start = leave_shard, deliver = deliver,
    work = function(part) return answer(part, self.subject) end, waiting = show_progress }
end

return parts
