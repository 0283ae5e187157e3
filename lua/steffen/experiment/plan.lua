-- Checks the table that st.experiment or st.planes is given, and spells it out as a list of tasks.
local check = require "steffen.util.check"
local core = require "steffen.core"
local entries = require "steffen.experiment.entries"
local errors = require "steffen.util.errors"
local names = require "steffen.experiment.names"
local tables = require "steffen.util.tables"

local plan = {}

local MOST_TASKS = 1000000

---What a row of a table is called.
---@class steffen.Label
---@field position integer in the whole plan
---@field problem string
---@field method string
---@field sweep table<string, string|number|boolean>

---@class steffen.Task
---@field label steffen.Label
---@field subject any the problem, a function or a text
---@field options table
---@field problem? steffen.Problem of a run
---@field repeats? integer of a run
---@field study? steffen.PlaneStudy of a plane
---@field key? string its content; absent if that cannot be known
---@field id? string its name in the journal

---@class steffen.Sweep
---@field name string as the user wrote it
---@field of "problem"|"solve"|"method" what it changes; "solve" stands for an option
---@field field? string the parameter or option
---@field values? any[]
---@field shown? (string|number|boolean)[] what stands for each value

---@class steffen.Plan
---@field tasks steffen.Task[]
---@field sweeps steffen.Sweep[]
---@field columns? (string|table)[]
---@field repeats? integer
---@field jobs integer
---@field journal? string

---What the tasks of a plan are: runs, or planes.
---@class steffen.PlanKind
---@field name string of the public function
---@field label string of the progress bar, with %d for the number of tasks
---@field noun "run"|"plane" also the type of a task's line in a journal
---@field options table<string, steffen.Rule> those of one task, which can be swept
---@field entry_options table<string, steffen.Rule> those that a problem or a method may have
---@field fields table<string, steffen.Rule> of the plan, besides those of every plan
---@field columns table<string, steffen.Column> those of its tables
---@field unrecognised string what hides the content of a task from a journal
---@field look_up fun(task: steffen.Task, recall: fun(key: string): string?): string?, table? its key, its stored row
---@field make fun(task: steffen.Task, threads: integer?): steffen.Made
---@field receive fun(task: steffen.Task, sent: table?, failure: steffen.WorkFailure?): steffen.Made from a job

---@alias steffen.Made { row: table, text: string? } the result of a task, and its line if there is a journal

---Everything that can be swept, under its full name and under its short one.
---@param given table the checked plan
---@param kind steffen.PlanKind
---@return table<string, { of: string, field: string, also?: string }> targets `also`: what else has the short name
local function sweepable(given, kind)
  local known = {}
  for field in pairs(kind.options) do known[field] = { of = "solve", field = field } end
  for _, of in ipairs { "problem", "method" } do
    for _, entry in ipairs(given[of .. "s"]) do
      for field in pairs(entry.params) do
        local target, earlier = { of = of, field = field }, known[field]
        known[of .. "." .. field], known[field] = target, earlier or target
        if earlier and earlier.of == "problem" and of == "method" then
          known[field] = tables.with(target, { also = "a problem's parameter" })
        elseif not earlier and kind.columns[field] and (field ~= "n" or of ~= "problem") then
          known[field] = tables.with(target, { also = "a column" })
        end
      end
    end
  end
  return known
end

local RANK = { problem = 1, solve = 2, method = 3 }

---@param given table the checked plan
---@param kind steffen.PlanKind
---@return steffen.Sweep[] sweeps the slowest first
local function read_sweeps(given, kind)
  local known, rules, sweeps = sweepable(given, kind), {}, {}
  if given.sweep and given.sweep.n and not known.n then
    errors.raise("no problem has an n left to sweep; list one as st.problems.name, without braces")
  end
  for name in pairs(known) do rules[name] = check.list_of(kind.options[name] or check.any) end
  for name, values in pairs(check.options(given.sweep, rules, "sweep")) do
    local target = known[name]
    if target.also then
      errors.raise('%s also names %s; say which you mean, as in sweep = { ["%s.%s"] = ... }', name, target.also,
        target.of, name)
    end
    if name ~= target.field and given.sweep[target.field] and known[target.field].of == target.of then
      errors.raise("%s is swept twice", name)
    end
    if #values == 0 then errors.raise("the sweep of %s is an empty list", name) end
    if target.of == "solve" and given[name] ~= nil then errors.raise("give %s or sweep it, not both", name) end
    sweeps[#sweeps + 1] = { name = name, of = target.of, field = target.field, values = values,
      shown = names.of_values(given.sweep[name]) }
  end
  table.sort(sweeps, function(a, b) return RANK[a.of] < RANK[b.of] or a.of == b.of and a.name < b.name end)
  return sweeps
end

---@param count integer
local function check_size(count)
  if count > MOST_TASKS then errors.raise("a plan has at most %d runs or planes", MOST_TASKS) end
end

---Every choice of values for the sweeps of one kind.
---@param sweeps steffen.Sweep[]
---@param of string
---@param fields table<string, any> those that can be changed
---@return { changes: table, shown: table }[]
local function choices(sweeps, of, fields)
  local all = { { changes = {}, shown = {} } }
  for _, sweep in ipairs(sweeps) do
    if sweep.of == of and fields[sweep.field] ~= nil then
      check_size(#all * #sweep.values)
      local longer = {}
      for _, choice in ipairs(all) do
        for k, value in ipairs(sweep.values) do
          longer[#longer + 1] = { changes = tables.with(choice.changes, { [sweep.field] = value }),
            shown = tables.with(choice.shown, { [sweep.name] = sweep.shown[k] }) }
        end
      end
      all = longer
    end
  end
  return all
end

---Each entry with each choice of its swept parameters.
---@param listed steffen.PlanEntry[]
---@param sweeps steffen.Sweep[]
---@param of "problem"|"method"
---@return { entry: steffen.PlanEntry, subject: any, shown: table }[]
local function variants(listed, sweeps, of)
  local list = {}
  for _, entry in ipairs(listed) do
    for _, sweep in ipairs(sweeps) do
      if sweep.of == "solve" and entry.options[sweep.field] ~= nil then
        errors.raise("%s has its own %s, so that cannot be swept", entry.name, sweep.name)
      end
    end
    for _, choice in ipairs(choices(sweeps, of, entry.params)) do
      local subject = entry.subject
      if entry.builds then subject = subject(choice.changes) end
      if of == "method" and next(choice.changes) then subject = subject:with(choice.changes) end
      list[#list + 1] = { entry = entry, subject = subject, shown = choice.shown }
    end
  end
  return list
end

---@param definition table
---@param kind steffen.PlanKind
---@return steffen.Plan
function plan.read(definition, kind)
  local rules = tables.with(kind.entry_options, kind.fields, {
    problems = entries.list_of("problem", kind.entry_options), methods = entries.list_of("method", kind.entry_options),
    sweep = check.table, jobs = check.integer(1, core.MAX_THREADS), journal = check.string,
  })
  local given = check.options(definition, rules, kind.name)
  if not given.problems then errors.raise("%s needs problems = { ... }", kind.name) end
  given.methods = given.methods or rules.methods("default", "methods")

  local sweeps, common, tasks = read_sweeps(given, kind), {}, {}
  for name in pairs(kind.options) do common[name] = given[name] end
  local ps, ms = variants(given.problems, sweeps, "problem"), variants(given.methods, sweeps, "method")
  local settings = choices(sweeps, "solve", kind.options)
  check_size(#ps * #settings * #ms)
  for _, p in ipairs(ps) do
    for _, setting in ipairs(settings) do
      for _, m in ipairs(ms) do
        local o = tables.with(common, setting.changes, p.entry.options, m.entry.options, { method = m.subject })
        tasks[#tasks + 1] = { subject = p.subject, options = o, label = { position = #tasks + 1,
          problem = p.entry.name, method = m.entry.name, sweep = tables.with(p.shown, setting.shown, m.shown) } }
      end
    end
  end
  return { tasks = tasks, sweeps = sweeps, columns = given.columns, repeats = given.repeats, jobs = given.jobs or 1,
    journal = given.journal }
end

return plan
