-- Makes those tasks of a plan that its journal lacks, here or in several jobs.
local blas = require "steffen.experiment.blas"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local journal = require "steffen.experiment.journal"
local progress = require "steffen.util.progress"
local resume = require "steffen.experiment.resume"
local shards = require "steffen.experiment.shards"
local share_work = require "steffen.util.workers"

---@param plan steffen.Plan
---@param kind steffen.PlanKind
---@param tasks steffen.Task[] those of the shard, or all
---@param shard? steffen.Shard
---@return table[] rows one for each task
return function(plan, kind, tasks, shard)
  local _ <close> = blas.confine()
  local log <close> = plan.journal and journal.open(shards.path(plan.journal, shard))
  local rows, pending = log and resume(plan, kind, tasks, log, shard) or {}, {}
  for k = 1, #tasks do
    if not rows[k] then table.insert(pending, k) end
  end

  local bar <close> = progress.new(kind.label:format(#pending))
  local finished = 0
  local function show_progress() bar:update(finished / #pending) end
  local function finish(k, made)
    if log then log:add(made.text) end
    rows[k], made.row.resumed, finished = made.row, false, finished + 1
    show_progress()
  end
  if plan.jobs == 1 then
    for _, k in ipairs(pending) do finish(k, kind.make(tasks[k])) end
    return rows
  end

  -- The cores are shared out, so that no task's time includes waiting for another's.
  local cores = core.cores()
  if plan.jobs > cores then errors.warn("jobs = %d is lowered to the number of cores, %d", plan.jobs, cores) end
  local jobs = math.min(plan.jobs, cores)
  share_work {
    items = pending, processes = jobs, waiting = show_progress,
    -- With a journal, a crash must cost no more than the tasks under way.
    in_step = log ~= nil,
    start = log and function() log:leave_to_parent() end,
    work = function(k) return kind.make(tasks[k], math.min(tasks[k].options.threads or cores, cores // jobs)) end,
    deliver = function(k, sent, failure) finish(k, kind.receive(tasks[k], sent, failure)) end,
  }
  return rows
end
