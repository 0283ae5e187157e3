-- Starts a plan on its journal: finds the tasks that are done, and writes down which runs make up the table.
local core = require "steffen.core"
local journal = require "steffen.experiment.journal"
local json = require "steffen.experiment.json"
local progress = require "steffen.util.progress"
local shards = require "steffen.experiment.shards"
local platform = require "steffen.platform"
local tables = require "steffen.util.tables"

local as_plan = json.shape { "type", "id", "started", "steffen", "size", "sweeps", "columns", "rows" }
local as_sweep = json.shape { "name", "of" }
local as_column = json.shape { "name", "digits", "title", "best" }
local as_row = json.shape { "position", "id", "problem", "method", "sweep" }

---The journals whose runs also count: those of the shards for the whole plan, and the whole plan's for a shard.
---@param path string
---@param shard? steffen.Shard
---@return steffen.JournalContent[]
local function read_relatives(path, shard)
  if not shard then return tables.map(shards.find(path), journal.read) end
  return platform.file_kind(path) and { journal.read(path) } or {}
end

---@param contents steffen.JournalContent[]
---@param list "runs"|"planes"
---@return table<string, string> texts by key
local function reusable(contents, list)
  local texts = {}
  for _, content in ipairs(contents) do
    for _, line in ipairs(content[list]) do texts[line.id] = line.reusable and line.text or nil end
  end
  return texts
end

---@param label steffen.Label
---@param id? string
---@return table
local function row_of(label, id)
  return as_row { position = label.position, id = id, problem = label.problem, method = label.method,
    sweep = json.sorted(label.sweep) }
end

local function recall_nothing() end

---What all the shards of a plan agree on: its labels, and the content of the first run of each problem and method.
---@param plan steffen.Plan
---@param kind steffen.PlanKind
---@return string
local function plan_id(plan, kind)
  local parts, seen = {}, { problem = {}, method = {} }
  for k, task in ipairs(plan.tasks) do
    local label = task.label
    local is_first = not (seen.problem[label.problem] and seen.method[label.method])
    seen.problem[label.problem], seen.method[label.method] = true, true
    parts[k] = json.encode(row_of(label, is_first and (task.key or kind.look_up(task, recall_nothing)) or nil))
  end
  return core.fingerprint(table.concat(parts))
end

---@param column string|table
---@return string|table|nil stored nil for a column that a function computes
local function stored_column(column)
  if type(column) == "string" then return column end
  if column[2] ~= nil then return nil end
  return as_column { name = column[1] or column.name, digits = column.digits, title = column.title, best = column.best }
end

---@param plan steffen.Plan
---@param kind steffen.PlanKind
---@param tasks steffen.Task[]
---@param started string
---@return string
local function encode_plan(plan, kind, tasks, started)
  local fields = as_plan { type = "plan", id = plan_id(plan, kind), started = started, steffen = core.version,
    size = #plan.tasks, sweeps = {}, rows = {} }
  for k, sweep in ipairs(plan.sweeps) do fields.sweeps[k] = as_sweep { name = sweep.name, of = sweep.of } end
  for k, task in ipairs(tasks) do fields.rows[k] = row_of(task.label, task.id) end
  for _, column in ipairs(plan.columns or {}) do
    local stored = stored_column(column)
    if stored then
      fields.columns = fields.columns or {}
      table.insert(fields.columns, stored)
    end
  end
  return json.encode(fields)
end

---Whether the journal already ends in this plan, and none of its relatives has a later one.
---@param text string
---@param own steffen.JournalContent
---@param relatives steffen.JournalContent[]
---@return boolean
local function is_current(text, own, relatives)
  local function undated(plan) return (plan:gsub('"started":"[^"]*"', "", 1)) end
  if not own.plan or undated(text) ~= undated(own.plans[#own.plans]) then return false end
  for _, other in ipairs(relatives) do
    if other.plan and other.plan.id ~= own.plan.id and other.plan.started > own.plan.started then return false end
  end
  return true
end

---Gives each task its key and its id.
---@param plan steffen.Plan
---@param kind steffen.PlanKind
---@param tasks steffen.Task[] those of this shard
---@param log steffen.Journal
---@param shard? steffen.Shard
---@return table<integer, table> done by their places among the tasks
return function(plan, kind, tasks, log, shard)
  local relatives, seconds, microseconds = read_relatives(plan.journal, shard), platform.now()
  local started = ("%s.%06dZ"):format(os.date("!%Y-%m-%dT%H:%M:%S", seconds), microseconds)
  local list, done, unknown = kind.noun .. "s", {}, 0
  local own, others = reusable({ log.content }, list), reusable(relatives, list)
  local bar <close> = progress.new "reading the journal"
  for k, task in ipairs(tasks) do
    task.key, done[k] = kind.look_up(task, function(key) return own[key] or others[key] end)
    task.id = task.key or core.fingerprint(started .. task.label.position)
    unknown = unknown + (task.key and 0 or 1)
    if done[k] then done[k].resumed = true end
    if done[k] and not own[task.key] then
      own[task.key] = others[task.key]
      log:add(own[task.key])
    end
    bar:update(k / #tasks)
  end
  bar:close()

  -- Only st.load_results needs the line of a plan, and it loads no planes.
  local text = kind.noun == "run" and encode_plan(plan, kind, tasks, started)
  if text and not is_current(text, log.content, relatives) then log:add(text) end
  if unknown > 0 and #log.content[list] > 0 then
    io.stderr:write(("note: %d of the %d %s cannot be recognised in a journal (%s), and are run again\n"):format(
      unknown, #tasks, list, kind.unrecognised))
  end
  return done
end
