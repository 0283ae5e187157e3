-- Pictures of a dynamical plane: as a panel with axes, as a bare image, and in the terminal.
local axes = require "steffen.figure.axes"
local cairo = require "steffen.canvas"
local check = require "steffen.util.check"
local classes = require "steffen.figure.classes"
local colors = require "steffen.figure.colors"
local errors = require "steffen.util.errors"
local options = require "steffen.figure.options"
local page = require "steffen.figure.page"
local shapes = require "steffen.figure.shapes"
local platform = require "steffen.platform"
local tables = require "steffen.util.tables"
local terminal = require "steffen.figure.terminal"

local picture = {}

local FEW_MARKS = 24 -- more are drawn smaller
local DARKEST = 0.42
local MOST_STRETCH = 3 -- a window more oblong than this is not drawn to scale
local PREVIEW_COLUMNS = 40
local MARK = { fill = colors.WHITE, stroke = colors.BLACK, width = 0.5 }
local SYMBOLS = {
  star = { shape = shapes.STAR, radius = 2.8 },
  circle = { shape = shapes.CIRCLE, radius = 2.2 },
  square = { shape = shapes.SQUARE, radius = 1.6 },
}
local BARE_OPTIONS = { bare = true, colors = true, shade = true }

---@type steffen.Rule
local function colors_by_outcome(value, name)
  local list, fields = options.split(value, name)
  local named = check.options(fields, { diverged = colors.rule, undecided = colors.rule,
    attractors = check.list_of(colors.rule) }, name)
  return tables.with(check.list_of(colors.rule)(list, name), named)
end

---The options of a plane's panel.
---@type table<string, steffen.Rule>
picture.RULES = {
  title = options.label, xlabel = options.label, ylabel = options.label, legend = options.switch_or("right", "below"),
  marks = check.boolean, shade = check.boolean, colors = colors_by_outcome,
  orbit = check.any, orbits = check.list_of(check.any),
}

local SAVE_RULES = tables.with(picture.RULES, page.RULES, { bare = check.boolean })

---@param value any
---@return boolean
function picture.is_plane(value)
  local meta = getmetatable(value)
  return type(meta) == "table" and (meta.__name == "steffen.plane" or meta.__name == "steffen.regions")
end

---The light of each count from 0 on. It falls with log(1 + count), over the counts of all but the fastest and the
---slowest hundredth of the pixels.
---@param raster table
---@return number[]
local function shading(raster)
  local tally, total = cairo.tally(raster), 0
  for _, pixels in pairs(tally) do total = total + pixels end
  local function quantile(share)
    local count, seen = 0, tally[0] or 0
    while seen < share * total do count, seen = count + 1, seen + (tally[count + 1] or 0) end
    return count
  end
  local fast, slow, lights = quantile(0.01), quantile(0.99), {}
  for count = 0, slow do
    local slowness = count > fast and math.log((1 + count) / (1 + fast), (1 + slow) / (1 + fast)) or 0
    lights[count + 1] = 1 - (1 - DARKEST) * slowness
  end
  return lights
end

---@param canvas userdata
---@param plane steffen.Plane
---@param settings table
---@param box steffen.Box
local function draw_pixels(canvas, plane, settings, box)
  if settings.shade and not plane.counts then errors.raise("this picture has no iterations to shade by") end
  local outcomes = (plane.view or plane).outcomes
  local raster = { width = plane.width, height = plane.height, outcomes = outcomes, counts = plane.counts or outcomes }
  canvas:raster(raster, classes.palette(plane, settings.colors), settings.shade and shading(raster) or {}, box)
end

---@param plane steffen.Plane|steffen.Regions
---@param color_of table<integer, integer>
---@return steffen.LegendEntry[]
local function legend_entries(plane, color_of)
  local entries = {}
  for k, class in ipairs(classes.in_legend(plane)) do
    local function key(canvas, box)
      local swatch = { x = box.x, y = box.y + (box.height - box.width) / 2, width = box.width, height = box.width }
      canvas:path(shapes.outline(swatch), { fill = color_of[class.code], stroke = colors.BLACK, width = 0.4 })
    end
    entries[k] = { label = class.label:gsub("%-%f[%d.i ]", "−"), note = classes.percentage(class.share),
      key = class.code and key }
  end
  return entries
end

---A group of marks, such as the critical points.
---@class steffen.Symbols
---@field shape "circle"|"star"|"square"
---@field points number[][]
---@field label? string for the legend
---@field color? integer

---The groups of marks that show in the window, each with its `points` in fractions of the window, and its `draw`.
---@param plane steffen.Plane|steffen.Regions
---@param fractions fun(places: number[][]): number[]
---@return table[]
local function visible_symbols(plane, fractions)
  local roots = {}
  for k = 1, #plane.shares do roots[#roots + 1] = plane.marks[k] end

  local groups = {}
  for _, group in ipairs { { shape = "star", points = roots }, table.unpack(plane.symbols or {}) } do
    local points, style = shapes.inside(fractions(group.points)), SYMBOLS[group.shape]
    local radius = #points / 2 > FEW_MARKS and style.radius / 2 or style.radius
    local function draw(canvas, centres)
      canvas:markers(centres, style.shape, radius, tables.with(MARK, { fill = group.color }))
    end
    if #points > 0 then groups[#groups + 1] = { points = points, label = group.label, draw = draw } end
  end
  return groups
end

---An axis reaches half a pixel beyond the centres of the outer pixels.
---@param plane steffen.Plane
---@param name "x"|"y"
---@param pixels integer
---@param label string|nil
---@return steffen.Axis
local function axis_of(plane, name, pixels, label)
  local lo, hi = table.unpack(plane[name])
  local half = pixels > 1 and (hi - lo) / (pixels - 1) / 2 or lo == hi and math.max(0.5, math.abs(lo) / 2) or 0
  return { lo = lo - half, hi = hi + half, label = label, origin = plane.origin and plane.origin[name] }
end

---@param canvas userdata
---@param points number[]
---@param shape number[]
---@param box steffen.Box
local function draw_orbit(canvas, points, shape, box)
  -- White on black shows on any basin.
  for _, pen in ipairs { { stroke = colors.BLACK, width = 1.6 }, { stroke = colors.WHITE, width = 0.8 } } do
    for _, stroke in ipairs(shapes.strokes(points)) do canvas:path(shapes.on_page(stroke, box), pen) end
  end
  canvas:markers(shapes.on_page(shapes.inside(points), box), shape, 1.7, MARK)
  canvas:markers(shapes.on_page(shapes.inside { points[1], points[2] }, box), shape, 2.4,
    { fill = colors.BLACK, stroke = colors.WHITE, width = 0.8 })
end

---@param plane steffen.Plane
---@param settings table checked by `picture.RULES`
---@return steffen.Panel
function picture.panel(plane, settings)
  local x = axis_of(plane, "x", plane.width, settings.xlabel or plane.xlabel)
  local y = axis_of(plane, "y", plane.height, settings.ylabel or plane.ylabel)
  local function fractions(places)
    local points = {}
    for i, place in ipairs(places) do
      points[2 * i - 1], points[2 * i] = axes.fraction(x, place[1]), axes.fraction(y, place[2])
    end
    return points
  end
  local symbols, orbits = settings.marks == false and {} or visible_symbols(plane, fractions), {}
  local entries = legend_entries(plane, classes.palette(plane, settings.colors))
  for _, group in ipairs(symbols) do
    local function key(canvas, box) group.draw(canvas, { box.x + box.width / 2, box.y + box.height / 2 }) end
    if group.label then entries[#entries + 1] = { label = group.label, key = key } end
  end

  if (settings.orbit or settings.orbits) and not plane.project then errors.raise("this picture has no orbits") end
  if settings.orbit then orbits[1] = fractions(plane:project(settings.orbit)) end
  for _, orbit in ipairs(settings.orbits or {}) do orbits[#orbits + 1] = fractions(plane:project(orbit)) end
  local aspect = math.abs((y.hi - y.lo) / (x.hi - x.lo))
  return {
    x = x, y = y, title = settings.title or plane.title, rigid = true,
    aspect = aspect >= 1 / MOST_STRETCH and aspect <= MOST_STRETCH and aspect or 1,
    legend = settings.legend, entries = entries, key_width = 0.8,
    draw = function(canvas, box)
      draw_pixels(canvas, plane, settings, box)
      for i, orbit in ipairs(orbits) do draw_orbit(canvas, orbit, shapes.marker(i), box) end
      for _, group in ipairs(symbols) do group.draw(canvas, shapes.on_page(group.points, box)) end
    end,
  }
end

---Saves a plane as PNG, PDF or SVG.
---@param plane steffen.Plane
---@param path string
---@param given? table
picture.save = platform.framed(function(plane, path, given)
  check.colon(picture.is_plane(plane), "plane", "save")
  local settings = options.check(given, SAVE_RULES, "save")
  if not settings.bare then return page.save(path, { picture.panel(plane, settings) }, settings) end
  for _, name in ipairs(check.sorted_keys(settings)) do
    if given[name] and not BARE_OPTIONS[name] then
      errors.raise("a bare image holds only the plane's pixels, so it cannot take %s", name)
    end
  end
  page.write(path, plane.width, plane.height, 72, function(canvas)
    draw_pixels(canvas, plane, settings, { x = 0, y = 0, width = plane.width, height = plane.height })
  end)
end)

---A small picture for the terminal, without a final newline; nil if standard output does not show colours.
---@param plane steffen.Plane
---@param columns? integer
---@return string|nil
picture.preview = platform.framed(function(plane, columns)
  check.colon(picture.is_plane(plane), "plane", "preview")
  columns = check.integer(1, 1000)(columns or PREVIEW_COLUMNS, "columns")
  local color_of, outcomes = classes.palette(plane), (plane.view or plane).outcomes
  return terminal.picture(columns, math.min(plane.height / plane.width, 1.5), function(across, down)
    local index = math.floor((1 - down) * plane.height) * plane.width + math.floor(across * plane.width)
    return color_of[string.unpack("=I2", outcomes, 2 * index + 1)]
  end)
end)

return picture
