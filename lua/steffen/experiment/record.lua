-- A row as a JSON object, in the form that docs/journals.md promises, and back.
local core = require "steffen.core"
local decimal = require "steffen.experiment.decimal"
local json = require "steffen.experiment.json"
local labels = require "steffen.util.labels"
local names = require "steffen.experiment.names"
local portable = require "steffen.util.portable"
local result = require "steffen.solve.result"
local rounding = require "steffen.experiment.rounding"
local simultaneous = require "steffen.problem.simultaneous"
local row = require "steffen.experiment.row"
local tables = require "steffen.util.tables"

local record = {}

local as_run = json.shape { "type", "id", "reusable", "steffen", "problem", "method", "sweep", "n", "settings",
  "status", "message", "iterations", "evaluations", "factorisations", "traced", "acoc", "time", "efficiency", "root",
  "certified", "error_bound", "problem_label", "method_label", "order", "mean_time", "noise", "history" }
local as_root = json.shape { "digits", "x", "first_noise" }
local as_noise = json.shape { "k", "evaluation", "residual" }

---@param task steffen.Task
---@return table
local function settings_of(task)
  local settings = { repeats = task.repeats }
  for name, value in pairs(task.options) do
    if name == "x0" or name == "previous" or name == "box" then
      settings[name] = decimal.write(value, task.options.digits)
    elseif name ~= "method" then
      settings[name] = names.plain(value, "function")
    end
  end
  return json.sorted(settings)
end

---@param x string|table a number as text, or nested lists of them
---@return string
local function quoted(x)
  if type(x) ~= "table" then return '"' .. x .. '"' end
  if type(x[1]) ~= "table" then return '["' .. table.concat(x, '","') .. '"]' end
  return "[" .. tables.join(x, quoted, ",") .. "]"
end

---The bulk of a record. It needs no escaping, so it is written directly, several times as fast.
---@param entry steffen.Iteration
---@param digits? integer
---@return table
local function iteration_of(entry, digits)
  return json.literal(('{"x":%s,"step":"%s","residual":"%s",%s"evaluations":%d,"time":%s}'):format(
    quoted(decimal.write(entry.x, digits)),
    decimal.write(entry.step, digits), decimal.write(entry.residual, digits),
    entry.acoc and '"acoc":' .. portable.shortest(entry.acoc) .. "," or "", entry.evaluations,
    portable.shortest(entry.time)))
end

---@param r steffen.Row
---@return table[]|nil list the measured noise of its iterates; a part that is 0 is left out
local function noise_of(r)
  local measured, list = rounding.measured(r), {}
  local function write(size) return size > -math.huge and json.exact(size + 0.0) or nil end
  for k = 0, r.iterations do
    local noise = measured[k]
    list[#list + 1] = noise
      and as_noise { k = k, evaluation = write(noise.evaluation), residual = write(noise.residual) }
  end
  return list[1] and list
end

---What a table may ask for when there is no F and no method to ask.
---@param fields table
---@param r steffen.Row
local function add_extras(fields, r)
  local root, indices = r:root(), row.indices(r, true)
  if root then
    local digits = select(3, core.inspect(simultaneous.flatten(root)[1]))
    fields.root = as_root { digits = digits, x = decimal.write(root, digits), first_noise = result.first_noise(r) }
  end
  fields.efficiency = indices and json.sorted { index = indices.index, paper_index = indices.paper_index,
    computational_index = indices.computational_index }
  fields.noise = r.status ~= "error" and noise_of(r) or nil
end

---@param r steffen.Row
---@param task steffen.Task
---@param reusable boolean
---@return string
function record.encode(r, task, reusable)
  local fields = as_run { type = "run", id = task.id, reusable = reusable, steffen = core.version, problem = r.problem,
    method = r.method, sweep = json.sorted(r.sweep), n = r.n, settings = settings_of(task), status = r.status,
    message = r.message, iterations = r.iterations, evaluations = r.evaluations, factorisations = r.factorisations,
    traced = r.traced, acoc = json.exact(r.acoc), time = json.exact(r.time), history = {},
    certified = r.certified, error_bound = r.error_bound and decimal.write(r.error_bound, r.digits),
    problem_label = r.problem_label ~= labels.of(r.problem) and r.problem_label or nil,
    method_label = r.method_label ~= labels.of(r.method) and r.method_label or nil,
    order = json.exact(row.declared_order(r)), mean_time = task.repeats > 1 and json.exact(r.mean_time) or nil }
  for k = 0, r.iterations or -1 do fields.history[k + 1] = iteration_of(r.history[k], r.digits) end
  add_extras(fields, r)
  return json.encode(fields)
end

---@param value number|nil
---@return number|nil
local function float(value) return value and value + 0.0 end

---@param fields table a decoded record
---@param problem? steffen.Problem to refine the root with, where the record has none
---@return steffen.Row
local function read_result(fields, problem)
  local digits, history = fields.settings.digits, {}
  for k, entry in ipairs(fields.history) do
    history[k - 1] = { x = decimal.read(entry.x, digits), step = decimal.read(entry.step, digits),
      residual = decimal.read(entry.residual, digits), acoc = float(entry.acoc), evaluations = entry.evaluations,
      time = float(entry.time) }
  end
  local r = result.new({ status = fields.status, message = fields.message, evaluations = fields.evaluations,
    factorisations = fields.factorisations, traced = fields.traced, acoc = float(fields.acoc),
    time = float(fields.time), history = history, certified = fields.certified or false,
    error_bound = fields.error_bound and decimal.read(fields.error_bound, digits) }, problem,
    { method = {}, digits = digits, norm = fields.settings.norm }, fields.root and fields.root.first_noise)
  r.mean_time = float(fields.mean_time) or (fields.settings.repeats or 1) <= 2 and r.time or nil

  local measured = {}
  for _, noise in ipairs(fields.noise or {}) do
    measured[noise.k] = { evaluation = noise.evaluation or -math.huge, residual = noise.residual or -math.huge }
  end
  if fields.noise then rounding.attach(r, measured) end

  local known = { indices = fields.efficiency, order = fields.order, planned = fields.settings.iterations }
  if fields.id then known.root = fields.root and decimal.read(fields.root.x, fields.root.digits) or false end
  return row.new(r, known)
end

---@param text string from `record.encode`
---@param problem? steffen.Problem
---@return steffen.Row row with the names that it was run under
function record.decode(text, problem)
  local fields = json.decode(text)
  local r = fields.status == "error" and row.failed(fields.message) or read_result(fields, problem)
  r.n, r.digits = fields.n, fields.settings.digits
  r.problem, r.problem_label, r.method, r.method_label = fields.problem, fields.problem_label, fields.method,
    fields.method_label
  return row.name(r, fields)
end

return record
