-- The table of an experiment's runs: which columns it has, and which runs are compared.
local check = require "steffen.util.check"
local columns = require "steffen.experiment.columns"
local markup = require "steffen.figure.markup"
local row = require "steffen.experiment.row"
local sheet = require "steffen.experiment.sheet"
local tables = require "steffen.experiment.table"
local with = require("steffen.util.tables").with

local KNOWN = columns.KNOWN

local RULES = with(tables.RULES, { per = check.one_of("run", "iteration") })
local DEFAULT_COLUMNS = {
  run = { "method", "step", "residual", "iterations", "acoc", "time" },
  iteration = { "iteration", "step", "residual", "acoc" },
}

---@param rows steffen.Row[]
---@param holds fun(r: steffen.Row): boolean
---@return boolean
local function all(rows, holds)
  for _, r in ipairs(rows) do
    if not holds(r) then return false end
  end
  return true
end

---@param rows steffen.Row[]
---@param layout steffen.Layout
---@param settings table
---@return table fields the `heading`, `columns` and `fields` of the table
local function choose_columns(rows, layout, settings)
  local per = settings.per or "run"
  local asked = columns.resolve(settings.columns or per == "run" and layout.columns or DEFAULT_COLUMNS[per], per,
    layout.sweeps)
  tables.apply_settings(asked, settings)

  local listed, heading, swept = {}, {}, {}
  for _, column in ipairs(asked) do listed[column.key] = true end
  if not listed.problem then heading[1] = KNOWN.problem end
  if per == "iteration" and not listed.method then heading[#heading + 1] = KNOWN.method end
  for _, column in ipairs(columns.swept(layout.sweeps).all) do
    if not listed[column.key] then table.insert(per == "run" and swept or heading, column) end
  end

  -- CSV and JSON have the status unless every run converged; print has it only if something went wrong.
  local lacks_status = not listed.status and not all(rows, function(r) return r.converged end)
  local status = { lacks_status and KNOWN.status or nil }
  local message = { not all(rows, function(r) return r.status ~= "error" end) and KNOWN.message or nil }
  local shown = tables.with_swept(asked, swept)
  if per == "iteration" then
    return { heading = tables.union(heading, { status[1] and columns.TROUBLE }), columns = shown,
      fields = tables.union(heading, status, shown, message) }
  end
  return { heading = heading, columns = all(rows, row.went_well) and shown or tables.union(shown, status),
    fields = tables.union(heading, shown, status, message) }
end

---@param rows steffen.Row[]
---@param layout steffen.Layout
---@param given? table
---@return steffen.Table
return function(rows, layout, given)
  local settings = check.options(given, RULES, "a table")
  local swept = columns.swept(layout.sweeps)
  local naming = { KNOWN.problem, KNOWN.method, table.unpack(swept.all) }
  local case = { KNOWN.problem, table.unpack(swept.case) }

  local function notes(style)
    local list = {}
    for _, r in ipairs(rows) do
      if r.status == "error" then
        list[#list + 1] = ("%s%s: %s"):format(style == "terminal" and "" or "Error in ",
          sheet.describe(r, naming, style), markup.escape(r.message))
      end
    end
    return list
  end
  local t = tables.new(with(choose_columns(rows, layout, settings),
    { settings = settings, notes = notes, shard = layout.shard }))

  local marks_best = false
  for _, column in ipairs(t.columns) do marks_best = marks_best or column.best end
  for _, r in ipairs(rows) do
    for k = 0, settings.per == "iteration" and r.iterations or 0 do
      local line = tables.add_line(t, r, settings.per == "iteration" and k or nil)
      -- Methods are compared on one problem, with the same size, start and options.
      if marks_best then line.contest, line.competes = sheet.describe(r, case, "terminal"), row.went_well(r) end
    end
  end
  return t
end
