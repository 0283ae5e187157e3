-- Plots, and figures of several panels.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local options = require "steffen.figure.options"
local page = require "steffen.figure.page"
local plane = require "steffen.figure.plane"
local plot = require "steffen.figure.plot"
local platform = require "steffen.platform"
local portable = require "steffen.util.portable"
local tables = require "steffen.util.tables"

---@class steffen.Figure
---@field panels { kind: table, subject: table, settings: table }[]
---@field settings table
local Figure = { __name = "steffen.figure" }
Figure.__index = Figure

local RULES = { title = options.label, columns = check.integer(1, 100),
  legend = check.one_of("each", "shared", "rows") }
local SAVE_RULES = tables.with(RULES, page.RULES)

---@param subject any
---@return table|nil kind the module that draws it
local function kind_of(subject)
  return plane.is_plane(subject) and plane or plot.is_plot(subject) and plot or nil
end

---@param given any a plane or a plot, alone or first in a table of its options
---@param name string
---@return table
local function check_panel(given, name)
  local items, fields = { given }, {}
  if type(given) == "table" and not kind_of(given) then items, fields = options.split(given, name) end
  local kind = #items == 1 and kind_of(items[1])
  if not kind then check.fail(given, name, "a plane, a plot, or one of them with options, { plane, title = ... }") end
  return { kind = kind, subject = items[1], settings = options.check(fields, kind.RULES, name) }
end

---Saves the figure as PNG, PDF or SVG.
---@param self steffen.Figure
---@param path string
---@param given? table
Figure.save = platform.framed(function(self, path, given)
  check.colon(getmetatable(self) == Figure, "figure", "save")
  local settings, panels = tables.with(self.settings, options.check(given, SAVE_RULES, "save")), {}
  for i, panel in ipairs(self.panels) do panels[i] = panel.kind.panel(panel.subject, panel.settings) end
  local columns = settings.columns or (#panels <= 3 and #panels or math.ceil(math.sqrt(#panels)))
  page.save(path, panels, settings, math.min(columns, #panels), settings.title, settings.legend)
end)

---@return string
function Figure:__tostring()
  return ('figure of %s; write it with :save("figure.pdf")'):format(portable.counted(#self.panels, "panel"))
end

---@param description table a list of panels, and options
---@return steffen.Figure
local function new_figure(description)
  if description == check.INQUIRY then check.options(description, RULES, "figure") end
  if kind_of(description) then description = { description } end
  local panels, fields = options.split(description, "the argument of figure")
  if #panels == 0 then errors.raise("figure needs a panel, as in figure { plane, plot }") end
  for i, given in ipairs(panels) do panels[i] = check_panel(given, "panel " .. i) end
  return setmetatable({ panels = panels, settings = options.check(fields, RULES, "figure") }, Figure)
end

return { plot = platform.framed(plot.new), figure = platform.framed(new_figure) }
