-- st.planes: a plan whose tasks are planes. It gives a table and a grid of pictures.
local check = require "steffen.util.check"
local columns = require "steffen.experiment.columns"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local execute = require "steffen.experiment.execute"
local files = require "steffen.util.files"
local grid = require "steffen.experiment.plane_grid"
local identity = require "steffen.experiment.identity"
local labels = require "steffen.util.labels"
local names = require "steffen.experiment.names"
local options = require "steffen.figure.options"
local orbit = require "steffen.plane.orbit"
local page = require "steffen.figure.page"
local plane_table = require "steffen.experiment.plane_table"
local planes = require "steffen.plane"
local plans = require "steffen.experiment.plan"
local prepare = require("steffen.analysis.plane").prepare
local problems = require "steffen.problem"
local record = require "steffen.experiment.plane_record"
local result = require "steffen.plane.result"
local settings = require "steffen.util.settings"
local shards = require "steffen.experiment.shards"
local sheet = require "steffen.experiment.sheet"
local simultaneous = require "steffen.problem.simultaneous"
local platform = require "steffen.platform"
local tables = require "steffen.util.tables"
local vector = require "steffen.number.vector"

local PICTURES = { png = true, pdf = true, svg = true }
local EXTENSIONS = { "csv", "json", "md", "pdf", "png", "svg", "tex" }

---A plane with its names.
---@class steffen.PlaneRow
---@field plane steffen.Plane
---@field problem string
---@field problem_label string
---@field method string
---@field method_label string
---@field sweep table<string, string|number|boolean>
---@field roots { point: steffen.Number[], label: string }[] those of all the planes of its problem
---@field places integer[] where each root of its plane stands among those

---The planes by cases. A case is a problem with one choice of the sweeps that do not change the method.
---@class steffen.PlaneCases: { [integer]: steffen.PlaneRow[] }
---@field swept steffen.Swept
---@field shard? steffen.Shard

---@class steffen.Planes: { [integer]: steffen.Plane }
local Planes = { __name = "steffen.planes" }
Planes.__index = Planes

---@type table<steffen.Planes, steffen.PlaneCases>
local cases_of = setmetatable({}, { __mode = "k" })

---Calls a function, and names the plane in its error.
---@generic T
---@param task steffen.Task
---@param f fun(...): T
---@param ... any
---@return T
local function in_plane(task, f, ...)
  local works, value = errors.try(f, ...)
  if works then return value end
  if type(value) ~= "string" then error(value, 0) end

  local label = task.label
  local where = (" (in the plane of %s on %s"):format(label.method, label.problem)
  for _, name in ipairs(check.sorted_keys(label.sweep)) do
    where = ("%s, %s = %s"):format(where, name, names.show(label.sweep[name]))
  end
  local named = value:gsub("^[^\n]*", function(line) return line .. where .. ")" end)
  error(errors.mark(errors.kind(value), named), 0)
end

local OPTIONS = tables.with(planes.RULES)
OPTIONS.method = nil

---@class steffen.PlanesKind: steffen.PlanKind
local kind = { name = "st.planes", noun = "plane", options = OPTIONS, entry_options = OPTIONS, fields = {},
  columns = plane_table.KNOWN, label = "%d planes", unrecognised = "an F or a start that branches, or trace = false" }

function kind.look_up(task, recall)
  local key = identity.of_plane(task.study)
  local text = key and recall(key)
  if not text then return key, nil end

  -- The tape cannot see a branch on `==`, so today's F must agree with it at the roots that were found.
  local earlier = record.decode(text)
  for _, root in ipairs(earlier.found) do
    if task.study.func:differs_at(root) then return key, nil end
  end
  return key, earlier
end

function kind.make(task, threads)
  task.study.options.threads = threads or task.options.threads
  local data = in_plane(task, planes.compute, task.study)
  return { row = data, text = task.id and record.encode(data, task) }
end

function kind.receive(task, sent, failure)
  if failure and failure.kind == "error" then
    errors.mark(failure.error_kind, failure.text)
    error(failure.raised or failure.text, 0)
  end
  return sent or in_plane(task, errors.raise, "%s", failure.text)
end

---@param task steffen.Task
---@param data steffen.PlaneData
---@return steffen.PlaneRow
local function row_of(task, data)
  local label, problem, method = task.label, task.study.problem, task.options.method
  local plane = result.new(task.study, data)
  plane.problem, plane.method, plane.sweep, plane.resumed = label.problem, label.method, label.sweep, data.resumed
  return { plane = plane, problem = label.problem, method = label.method, sweep = label.sweep,
    problem_label = names.clean(labels.of(label.problem, problems.origin(problem.single or problem))),
    method_label = names.clean(labels.of(label.method, method and method.definition)) }
end

---Each plane finds its own roots. This numbers them as one list, so that a root has one column and one colour.
---@param r steffen.PlaneRow
---@param roots table[] those of the earlier planes of its problem; it gets the new ones
---@param tol steffen.Number within which the plane takes a point for a root
local function place_roots(r, roots, tol)
  local earlier, taken = #roots, {}
  r.roots, r.places = roots, {}
  for k, root in ipairs(r.plane.roots) do
    local point, least = simultaneous.flatten(root), core.log10_abs(tol)
    for place = 1, earlier do
      local known = roots[place].point
      local distance = not taken[place] and #known == #point and core.log10_abs(vector.norm(known - point))
      if distance and distance <= least then r.places[k], least = place, distance end
    end
    if not r.places[k] then
      table.insert(roots, { point = point, label = r.plane.legend[k] })
      r.places[k] = #roots
    end
    taken[r.places[k]] = true
  end
end

local methods = { table = plane_table.new, figure = grid.figure }

---Saves the table or the grid, as the extension says.
---@param cases steffen.PlaneCases
---@param path string
---@param given? table
function methods.save(cases, path, given)
  if not PICTURES[files.extension(path, EXTENSIONS)] then return plane_table.new(cases, given):save(path) end
  options.check(given, tables.with(grid.RULES, page.RULES), "a grid of planes")

  local of_page, of_grid = {}, {}
  for name, value in pairs(given or {}) do (page.RULES[name] and of_page or of_grid)[name] = value end
  if cases[1] then grid.figure(cases, of_grid):save(shards.path(path, cases.shard), of_page) end
end

for name, f in pairs(methods) do
  Planes[name] = platform.framed(function(self, ...)
    check.colon(cases_of[self], "planes", name)
    return f(cases_of[self], ...)
  end)
end

---@return string
function Planes:__tostring() return tostring(self:table()) end

---@param definition table
---@return steffen.Planes
return function(definition)
  if check.table(definition, "the argument of st.planes")[1] then errors.raise("st.planes needs problems = { ... }") end
  if definition.method ~= nil then errors.raise("st.planes takes methods = { ... }, not method") end
  local plan = plans.read(definition, kind)
  -- Without a journal the shards could not be merged, so each computes all the planes.
  local shard = plan.journal and settings.shard
  local tasks = shards.select(plan.tasks, shard)
  for _, task in ipairs(tasks) do task.study = in_plane(task, prepare, task.subject, task.options) end

  local all, cases, roots, last_case = {}, { swept = columns.swept(plan.sweeps), shard = shard }, {}, nil
  for k, data in ipairs(execute(plan, kind, tasks, shard)) do
    local r = row_of(tasks[k], data)
    local problem = r.problem .. "\n" .. sheet.describe(r, cases.swept.problem, "terminal")
    local case = r.problem .. "\n" .. sheet.describe(r, cases.swept.case, "terminal")
    if case ~= last_case then table.insert(cases, {}) end
    table.insert(cases[#cases], r)
    all[k], last_case, roots[problem] = r.plane, case, roots[problem] or {}
    place_roots(r, roots[problem], tasks[k].options.tol or orbit.TOL)
  end
  cases_of[all] = cases
  return setmetatable(all, Planes)
end
