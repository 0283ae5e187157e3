-- st.experiment: a plan whose tasks are runs.
local box = require "steffen.problem.box"
local check = require "steffen.util.check"
local columns = require "steffen.experiment.columns"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local execute = require "steffen.experiment.execute"
local identity = require "steffen.experiment.identity"
local numbers = require "steffen.number"
local plans = require "steffen.experiment.plan"
local problems = require "steffen.problem"
local record = require "steffen.experiment.record"
local result = require "steffen.solve.result"
local results = require "steffen.experiment.results"
local row = require "steffen.experiment.row"
local settings = require "steffen.util.settings"
local shards = require "steffen.experiment.shards"
local simultaneous = require "steffen.problem.simultaneous"
local solve = require "steffen.solve"
local tables = require "steffen.util.tables"

local MOST_REPEATS = 1000000

local function refuse_unknowns()
  errors.raise("unknowns belongs to one problem; list it as st.problem{ F = text, unknowns = { ... } }")
end

---@class steffen.RunKind: steffen.PlanKind
local runs = { name = "st.experiment", noun = "run", options = tables.with(solve.RULES), columns = columns.KNOWN,
  fields = { columns = check.table, repeats = check.integer(1, MOST_REPEATS) }, label = "experiment, %d runs",
  unrecognised = "an F that branches or fails, trace = false, or on_iteration" }
runs.options.method, runs.options.unknowns = nil, nil
runs.entry_options = tables.with(runs.options, { unknowns = refuse_unknowns })

---@param task steffen.Task
---@param recall fun(key: string): string|nil
---@return string|nil key
---@return steffen.Row|nil earlier
local function find_earlier(task, recall)
  local run <close> = solve.prepare(task.problem, task.options)
  local key = identity.of_run(run, task.repeats)
  local text = key and recall(key)
  if not text then return key, nil end

  -- The tape cannot see a branch on `==`, so today's F must pass the checks that a fresh run would make.
  local earlier = record.decode(text, task.problem)
  if run.func:differs_at(run.state) or run.func:differs_at(simultaneous.flatten(earlier.x)) then return key, nil end
  return key, earlier
end

function runs.look_up(task, recall)
  local prepared, key, earlier = core.call("free", find_earlier, task, recall)
  if prepared then return key, earlier and row.name(earlier, task.label, task) end
end

function runs.make(task, threads)
  local asked = task.options.threads
  task.options.threads = threads or asked
  local r, reusable = row.run(task)
  task.options.threads = asked

  -- A record needs the root. A job sends that too, so that it is not refined a second time.
  if task.id then return { row = r, text = record.encode(r, task, reusable), root = r:root() or false } end
  return { row = r }
end

function runs.receive(task, sent, failure)
  if failure then
    local r = row.name(row.failed(failure.text), task.label, task)
    return { row = r, text = task.id and record.encode(r, task, false) }
  end

  local fields = sent.row
  local r = fields.status == "error" and row.failed(fields.message) or row.new(
    result.new(fields, task.problem, { method = {}, digits = fields.digits, norm = fields.norm }), { root = sent.root })
  return { row = row.name(r, task.label, task), text = sent.text }
end

---Raises now what would be wrong with a run whatever its F and its method do.
---@param task steffen.Task
local function check_task(task)
  solve.check_together(task.options)
  local n, name = task.problem.n or 1, task.label.problem
  if task.options.method and task.options.method.simultaneous then
    simultaneous.join(task.problem, task.options.x0, "x0")
    return
  end

  local sides = task.options.box and box.sides(task.options.box, n)
  if not task.options.x0 and not task.problem.x0 and not (sides and box.is_finite(sides)) then
    errors.raise("%s has no start: give x0, or a finite box", name)
  end
  for _, field in ipairs { "x0", "previous" } do
    local point = task.options[field]
    if type(point) == "table" then numbers.components(point, n, ("%s for %s"):format(field, name)) end
  end
  if sides then solve.start(task.problem, task.options, sides) end
end

---The problem of a run. That of a bare function takes its size from the start, and is made once for each size.
---@param task steffen.Task
---@param made table<any, table<integer|"scalar", steffen.Problem>> by subject and size
---@return steffen.Problem
local function problem_of(task, made)
  local o, by_size = task.options, made[task.subject] or {}
  local start = box.shape(o.box, o.x0)
  if o.method and o.method.simultaneous and type(start) == "table" then start = start[1] end
  local size = type(start) == "table" and #start or "scalar"
  made[task.subject], by_size[size] = by_size, by_size[size] or problems.from(task.subject, start)
  return by_size[size]
end

---@param methods any as the plan gives them: one, or a list, each alone or with its options
---@return boolean
local function has_simultaneous(methods)
  if type(methods) ~= "table" then return false end
  if getmetatable(methods) then return rawget(methods, "simultaneous") == true end
  for _, item in ipairs(methods) do
    if has_simultaneous(item) then return true end
  end
  return false
end

---A list in place of one value is a natural guess at how to sweep.
---@param definition table
local function refuse_lists(definition)
  local lists_starts = has_simultaneous(definition.methods)
  for _, name in ipairs(check.sorted_keys(runs.options)) do
    local value = definition[name]
    if name == "x0" or name == "previous" then value = not lists_starts and type(value) == "table" and value[1] end
    if type(value) == "table" and name ~= "box" then
      errors.raise("%s takes one value; for several, write sweep = { %s = { ... } }", name, name)
    end
  end
end

---@param definition table
---@return steffen.Results
function runs.experiment(definition)
  refuse_lists(check.table(definition, "the argument of st.experiment"))
  local plan, shard, made = plans.read(definition, runs), settings.shard, {}
  if plan.columns then columns.resolve(plan.columns, "run", plan.sweeps) end
  for _, task in ipairs(plan.tasks) do
    task.problem, task.repeats = problem_of(task, made), plan.repeats or 1
    check_task(task)
  end

  if shard and not plan.journal then errors.warn("this shard has no journal, so it cannot be merged later") end
  local rows = execute(plan, runs, shards.select(plan.tasks, shard), shard)
  return results.new(rows, { sweeps = plan.sweeps, columns = plan.columns, shard = shard })
end

return runs
