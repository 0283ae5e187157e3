-- Line and scatter plots.
local axes = require "steffen.figure.axes"
local check = require "steffen.util.check"
local colors = require "steffen.figure.colors"
local errors = require "steffen.util.errors"
local legend = require "steffen.figure.legend"
local options = require "steffen.figure.options"
local page = require "steffen.figure.page"
local scale = require "steffen.figure.scale"
local shapes = require "steffen.figure.shapes"
local platform = require "steffen.platform"
local tables = require "steffen.util.tables"

local plot = {}

---@class steffen.Plot
---@field series table[]
---@field settings table
local Plot = { __name = "steffen.plot" }
Plot.__index = Plot

local ASPECT = 0.72
local LINE_WIDTH, MARKER_SIZE = 1.1, 4.2
local MOST_MARKED = 40 -- a longer series is a plain line by default, and a longer scatter has smaller points
local SPARSE_MARKERS = 6
local ARROW_LENGTH, ARROW_HEAD = 7.5, 3.2
local ARROW_ROOM = 0.05 -- of the axis, under its lowest point
local DASHES = {
  solid = {}, dashed = { 5, 2 }, dotted = { 1.1, 1.6 }, dashdot = { 6, 1.6, 1.1, 1.6 }, long = { 10, 2.5 },
}
local DASH_ORDER = { "solid", "dashed", "dashdot", "dotted", "long" }

---@type steffen.Rule
local function values(list, name)
  local copy, count = table.move(check.table(list, name), 1, #list, 1, {}), 0
  for _ in pairs(list) do count = count + 1 end
  for i = 1, math.max(count, #list) do
    if not scale.is_value(copy[i]) then check.fail(copy[i], ("%s[%d]"):format(name, i), "a real number") end
  end
  return copy
end

---A name, true or false, or the lengths of dashes and gaps in points.
---@type steffen.Rule
local function dash(value, name)
  if type(value) == "boolean" then return value and DASHES.dashed or DASHES.solid end
  if type(value) ~= "table" then return DASHES[check.one_of(table.unpack(DASH_ORDER))(value, name)] end
  if #value > 8 then check.fail(value, name, "a list of 8 lengths at most") end
  return check.list_of(options.between(0.1, 100))(value, name)
end

local SERIES_RULES = {
  x = values, y = values, label = options.label, color = colors.rule, dash = dash,
  style = check.one_of("line", "points", "both", "steps"), size = options.between(0.1, 20),
  look = check.integer(1, math.maxinteger), remark = options.label,
  bounds = check.list_of(check.integer(1, math.maxinteger)),
}

---The options of a plot's panel.
---@type table<string, steffen.Rule>
plot.RULES = {
  bounds_label = options.label,
  title = options.label, xlabel = options.label, ylabel = options.label, grid = check.boolean,
  xscale = check.one_of("linear", "log"), yscale = check.one_of("linear", "log"),
  xrange = scale.range, yrange = scale.range, legend = options.switch_or("right", "below", table.unpack(legend.PLACES)),
}

local SAVE_RULES = tables.with(plot.RULES, page.RULES)

---@param given any
---@param k integer
---@return table series with every default filled in
local function check_series(given, k)
  local name = "series " .. k
  if type(given) ~= "table" or given.y == nil then
    errors.raise("%s needs its values, as in plot { { x = { 1, 2 }, y = { 3, 4 } } }", name)
  end
  local series = options.check(given, SERIES_RULES, name)
  local count = #series.y
  if not series.x then
    series.x = {}
    for i = 1, count do series.x[i] = i end
  end
  if #series.x ~= count then errors.raise("%s has %d values of x but %d of y", name, #series.x, count) end
  for _, i in ipairs(series.bounds or {}) do
    if i > count then errors.raise("%s has no point %d to be a bound", name, i) end
  end

  local look = series.look or k
  local style = series.style or (count <= MOST_MARKED and "both" or "line")
  local crowding = style == "points" and math.max(1, count / MOST_MARKED) or 1
  return tables.with({
    style = style, look = look, color = colors.line(look), dash = DASHES[DASH_ORDER[(look - 1) % #DASH_ORDER + 1]],
    bounds = {},
    size = math.max(0.3, MARKER_SIZE / crowding ^ (1 / 3)),
  }, series)
end

---Each value holds until the next x.
---@param points number[]
---@return number[]
local function staircase(points)
  local stairs = { points[1], points[2] }
  for i = 3, #points, 2 do
    table.move({ points[i], points[i - 1], points[i], points[i + 1] }, 1, 4, #stairs + 1, stairs)
  end
  return stairs
end

---A few points along some strokes, evenly spread in length.
---@param strokes number[][]
---@param phase number from 0 to 1, so that lines that coincide have their markers apart
---@return number[]
local function spread(strokes, phase)
  local function each_segment(visit)
    for _, stroke in ipairs(strokes) do
      for i = 1, #stroke - 2, 2 do
        local dx, dy = stroke[i + 2] - stroke[i], stroke[i + 3] - stroke[i + 1]
        visit(stroke[i], stroke[i + 1], dx, dy, math.sqrt(dx * dx + dy * dy))
      end
    end
  end
  local total, points = 0, {}
  each_segment(function(_, _, _, _, length) total = total + length end)
  local ahead = phase * total / SPARSE_MARKERS
  each_segment(function(x, y, dx, dy, length)
    while ahead < length do
      table.move({ x + dx * ahead / length, y + dy * ahead / length }, 1, 2, #points + 1, points)
      ahead = ahead + total / SPARSE_MARKERS
    end
    ahead = ahead - length
  end)
  return points
end

---The points of a line that have no neighbour to be joined to.
---@param points number[]
---@return number[]
local function isolated(points)
  local function is_drawn(i) return points[i] and points[i] == points[i] and points[i + 1] == points[i + 1] end
  local alone = {}
  for i = 1, #points, 2 do
    if not is_drawn(i - 2) and not is_drawn(i + 2) then table.move(points, i, i + 1, #alone + 1, alone) end
  end
  return alone
end

---Draws an arrow down from each point: the usual sign of an upper bound.
---@param canvas userdata
---@param points number[] on the page
---@param color integer
local function draw_arrows(canvas, points, color)
  for i = 1, #points, 2 do
    local x, tip = points[i], points[i + 1] + ARROW_LENGTH
    local neck = tip - ARROW_HEAD
    canvas:path({ x, points[i + 1], x, neck }, { stroke = color, width = 0.8 })
    canvas:path({ x - ARROW_HEAD / 2, neck, x + ARROW_HEAD / 2, neck, x, tip }, { fill = color })
  end
end

---@param canvas userdata
---@param box steffen.Box
local function draw_bounds_key(canvas, box)
  local x, y = box.x + box.width / 2, box.y + (box.height - ARROW_LENGTH) / 2
  canvas:path({ x - ARROW_HEAD, y, x + ARROW_HEAD, y }, { stroke = colors.BLACK, width = 0.8 })
  draw_arrows(canvas, { x, y }, colors.BLACK)
end

---What there is to draw of series k: its `strokes` and `markers`, and a function that draws such things its way.
---@param series table
---@param points number[] in fractions of the axes
---@param k integer
---@param count integer of series
---@return table
local function trace(series, points, k, count)
  local style = series.style
  local strokes = style == "points" and {} or shapes.strokes(style == "steps" and staircase(points) or points)
  local marked = style == "points" or style == "both"
  local markers = shapes.inside(marked and points or isolated(points))
  if not marked and count > #DASH_ORDER then -- dashes alone no longer tell the lines apart
    local extra = spread(strokes, (k - 0.5) / count)
    markers, marked = table.move(extra, 1, #extra, #markers + 1, markers), true
  end
  local bounds = {}
  for _, i in ipairs(series.bounds) do table.move(points, 2 * i - 1, 2 * i, #bounds + 1, bounds) end
  bounds = shapes.inside(bounds)

  local shape, hollow = shapes.marker(series.look)
  local line_pen = { stroke = series.color, width = LINE_WIDTH, dash = series.dash }
  local function draw(canvas, box, lines, centres, size)
    for _, line in ipairs(lines) do canvas:path(shapes.on_page(line, box), line_pen) end
    local pen = hollow and size > 2 and { fill = colors.WHITE, stroke = series.color, width = 0.7 }
    canvas:markers(shapes.on_page(centres, box), shape, size / 2, pen or { fill = series.color })
  end
  return {
    strokes = strokes, markers = markers, has_bounds = #bounds > 0,
    draw = function(canvas, box)
      draw_arrows(canvas, shapes.on_page(bounds, box), series.color)
      draw(canvas, box, strokes, markers, series.size)
    end,
    key = function(canvas, box)
      draw(canvas, box, { style ~= "points" and { 0, 0.5, 1, 0.5 } or nil }, marked and { 0.5, 0.5 } or {}, MARKER_SIZE)
    end,
  }
end

---@param series table[]
---@param name "x"|"y"
---@param settings table
---@return steffen.Axis
---@return number[][] coordinates of each series
local function axis_of(series, name, settings)
  local log, lists, largest, has_bounds = settings[name .. "scale"] == "log", {}, -math.huge, false
  for k, one in ipairs(series) do
    local size
    lists[k], size = scale.coordinates(one[name], log, ("%s in series %d"):format(name, k))
    largest, has_bounds = math.max(largest, size), has_bounds or #one.bounds > 0
  end
  local axis = scale.axis(name, lists, largest, log, settings[name .. "range"])
  if has_bounds and name == "y" and not settings.yrange then axis.lo = axis.lo - ARROW_ROOM * (axis.hi - axis.lo) end
  axis.label = settings[name .. "label"]
  return axis, lists
end

---@param self steffen.Plot
---@param overrides table checked by `plot.RULES`
---@return steffen.Panel
function plot.panel(self, overrides)
  local settings = tables.with(self.settings, overrides)
  local x, xs = axis_of(self.series, "x", settings)
  local y, ys = axis_of(self.series, "y", settings)
  local traces, entries, data, has_bounds = {}, {}, {}, false
  for k, series in ipairs(self.series) do
    local points = {}
    for i = 1, #xs[k] do points[2 * i - 1], points[2 * i] = axes.fraction(x, xs[k][i]), axes.fraction(y, ys[k][i]) end
    traces[k] = trace(series, points, k, #self.series)
    has_bounds = has_bounds or traces[k].has_bounds
    if (series.label or "") ~= "" then
      entries[#entries + 1] = { label = series.label, remark = series.remark, key = traces[k].key, look = series.look }
    end
    data[#data + 1] = { points = traces[k].markers, joined = false }
    for _, stroke in ipairs(traces[k].strokes) do data[#data + 1] = { points = stroke, joined = true } end
  end
  if has_bounds and (settings.bounds_label or "") ~= "" then
    entries[#entries + 1] = { label = settings.bounds_label, key = draw_bounds_key }
  end
  return {
    x = x, y = y, title = settings.title, aspect = ASPECT, grid = settings.grid ~= false,
    legend = settings.legend, entries = entries, key_width = 2.4, data = data,
    draw = function(canvas, box)
      for _, one in ipairs(traces) do one.draw(canvas, box) end
    end,
  }
end

---@param value any
---@return boolean
function plot.is_plot(value)
  return getmetatable(value) == Plot
end

---Saves the plot as PNG, PDF or SVG.
---@param self steffen.Plot
---@param path string
---@param given? table
Plot.save = platform.framed(function(self, path, given)
  check.colon(plot.is_plot(self), "plot", "save")
  local settings = options.check(given, SAVE_RULES, "save")
  page.save(path, { plot.panel(self, settings) }, settings)
end)

---@return string
function Plot:__tostring()
  return ('plot of %d series; write it with :save("plot.pdf")'):format(#self.series)
end

---@param description table a list of series, and options
---@return steffen.Plot
function plot.new(description)
  if description == check.INQUIRY then check.options(description, plot.RULES, "plot") end
  local series, fields = options.split(description, "the argument of plot")
  if #series == 0 then errors.raise("plot needs a series, as in plot { { x = { 1, 2 }, y = { 3, 4 } } }") end
  for k, given in ipairs(series) do series[k] = check_series(given, k) end
  return setmetatable({ series = series, settings = options.check(fields, plot.RULES, "plot") }, Plot)
end

return plot
