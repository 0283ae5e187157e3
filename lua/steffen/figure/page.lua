-- Lays panels out in a grid on a page, and saves it.
local axes = require "steffen.figure.axes"
local cairo = require "steffen.canvas"
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local files = require "steffen.util.files"
local legend = require "steffen.figure.legend"
local options = require "steffen.figure.options"
local tables = require "steffen.util.tables"
local text = require "steffen.figure.text"

local page = {}

---@class steffen.Panel what a plane or a plot gives to be laid out
---@field x steffen.Axis
---@field y steffen.Axis
---@field title? string
---@field aspect number the height of the axes over their width
---@field rigid? boolean keep that aspect on any page
---@field grid? boolean
---@field entries steffen.LegendEntry[]
---@field key_width number of the legend's samples, in font sizes
---@field legend? boolean|string
---@field data? { points: number[], joined: boolean }[] what a legend must avoid; absent, it stays outside
---@field draw fun(canvas: userdata, box: steffen.Box)

local FORMATS = { "png", "pdf", "svg" }
local POINTS_PER = { ["in"] = 72, cm = 72 / 2.54, mm = 72 / 25.4, pt = 1 }
local DEFAULTS = { font = text.FAMILY, font_size = 9 }
local DEFAULT_DPI = { png = 300, pdf = 600, svg = 600 }
local BORDER, GUTTER, LEGEND_GAP = 4, 12, 4
local AXES_WIDTH = { 26, 20, 16 } -- in font sizes, by the number of columns
local SMALLEST_AXES, LONGEST_SIDE, MOST_PIXELS = 24, 7200, 2.5e8
local LONGEST_IMAGE = 32767 -- pixels: the limit of cairo
local MANY_ENTRIES = 12 -- a legend with fewer is not what makes a figure too large
local PASSES = 3 -- margins depend on the size of the axes, and that on the margins

---A number of inches, or a string with a unit.
---@type steffen.Rule
local function length(value, name)
  local amount, unit = value, "in"
  if type(value) == "string" then
    amount, unit = value:match "^%s*([%d.]+)%s*(%a+)%s*$"
    amount = tonumber(amount)
  end
  local known = type(amount) == "number" and amount > 0 and (POINTS_PER[unit] or unit == "px")
  if not known or amount * (POINTS_PER[unit] or 0) > LONGEST_SIDE then
    check.fail(value, name, 'a length up to 100 inches, such as 3.5 (inches), "85mm", "12cm", "240pt" or "1200px"')
  end
  return { amount = amount, unit = unit }
end

---@type steffen.Rule
local function font_name(value, name)
  if not pcall(cairo.measure, "", { family = value, size = 1 }) then check.fail(value, name, "the name of a font") end
  return value
end

---The options of every `save`.
---@type table<string, steffen.Rule>
page.RULES = {
  width = length, height = length, dpi = options.between(36, 2400),
  font = font_name, font_size = options.between(4, 48),
}

---Sets a panel's frame and legend for axes that fit in a given size.
---@param panel steffen.Panel
---@param width number
---@param height number
---@param font steffen.Font
---@param outside "right"|"below" where a legend goes by default if it cannot be inside
---@return table
local function set_panel(panel, width, height, font, outside)
  if math.min(width, height) < SMALLEST_AXES then
    errors.raise("the figure is too small for its labels; raise width or height, or lower font_size")
  end
  if panel.rigid then
    width = math.min(width, height / panel.aspect)
    height = width * panel.aspect
  end
  local frame = axes.set(panel, width, height, font)
  local cell = { panel = panel, frame = frame, width = width, height = height, margins = tables.with(frame.margins) }
  if panel.legend == false or #panel.entries == 0 then return cell end

  local place, key_width = type(panel.legend) == "string" and panel.legend or nil, panel.key_width * font.size
  local block, margins = legend.set(panel.entries, key_width, font), cell.margins
  local x, y
  if panel.data and place ~= "right" and place ~= "below" then
    x, y = legend.place(block, width, height, place, panel.data)
    if place and not x then errors.raise("the legend does not fit within the axes; put it \"right\" or \"below\"") end
  end
  cell.boxed = x ~= nil
  if not x and (place or block.height > height + margins.bottom and "below" or outside) == "right" then
    x, y = width + LEGEND_GAP, 0
    margins.right = math.max(margins.right, LEGEND_GAP + block.width)
    margins.bottom = math.max(margins.bottom, block.height - height)
  elseif not x then
    block = legend.set(panel.entries, key_width, font, width + margins.left)
    x, y = math.max(-margins.left, math.min((width - block.width) / 2, width - block.width)), height + margins.bottom
    margins.right = math.max(margins.right, x + block.width - width)
    margins.bottom = margins.bottom + block.height
  end
  cell.legend = { block = block, x = x, y = y }
  return cell
end

---Lines up the cells along one direction, and gives each its position.
---@param cells table[]
---@param track_of fun(i: integer): integer the column or row of a cell
---@param position "x"|"y"
---@param size "width"|"height"
---@param before "left"|"top"
---@param after "right"|"bottom"
---@return number extent of the whole
---@return number margins the part of it that is not axes
local function align(cells, track_of, position, size, before, after)
  local tracks = {}
  for i, cell in ipairs(cells) do
    local track = tracks[track_of(i)] or { before = 0, size = 0, after = 0 }
    track.before, track.after = math.max(track.before, cell.margins[before]), math.max(track.after, cell.margins[after])
    track.size = math.max(track.size, cell[size])
    tracks[track_of(i)] = track
  end
  local extent, filled = BORDER - GUTTER, 0
  for _, track in ipairs(tracks) do
    track.start = extent + GUTTER + track.before
    extent, filled = track.start + track.size + track.after, filled + track.size
  end
  for i, cell in ipairs(cells) do cell[position] = tracks[track_of(i)].start end
  return extent + BORDER, extent + BORDER - filled
end

---@param panels steffen.Panel[]
---@param columns integer
---@param whole { title?: string, entries?: steffen.LegendEntry[] } what belongs to the whole figure
---@param font steffen.Font
---@param page_width number|nil
---@param page_height number|nil
---@return table layout its `cells`, `title`, shared `legend`, `width` and `height`
local function lay_out(panels, columns, whole, font, page_width, page_height)
  local function column_of(i) return (i - 1) % columns + 1 end
  local function row_of(i) return (i - 1) // columns + 1 end
  local rows, tallest, widest_key = row_of(#panels), 0, 0
  for _, panel in ipairs(panels) do
    tallest, widest_key = math.max(tallest, panel.aspect), math.max(widest_key, panel.key_width)
  end
  local width = AXES_WIDTH[math.min(columns, #AXES_WIDTH)] * font.size / math.max(1, math.sqrt(tallest))
  local narrow = columns > 1 or (page_width or math.huge) < 36 * font.size
  local height, layout
  for pass = 1, math.huge do
    local cells = {}
    for i, panel in ipairs(panels) do
      cells[i] = set_panel(panel, width, height or width * panel.aspect, font, narrow and "below" or "right")
    end
    local across, side_margins = align(cells, column_of, "x", "width", "left", "right")
    local down, end_margins = align(cells, row_of, "y", "height", "top", "bottom")
    local heading = text.set(whole.title, text.scaled(font, 1.25), (page_width or across) - 2 * BORDER)
    local head = heading.height > 0 and heading.height + BORDER or 0
    local shared = whole.entries and whole.entries[1]
      and legend.set(whole.entries, widest_key * font.size, font, (page_width or across) - 2 * BORDER)
    local foot = shared and shared.height + BORDER or 0
    layout = { cells = cells, title = heading, width = page_width or across,
      height = page_height or head + down + foot }
    local fits = across <= layout.width + 0.01 and head + down + foot <= layout.height + 0.01
    if not (page_width or page_height) or (fits and pass >= PASSES) then
      for _, cell in ipairs(cells) do
        cell.x, cell.y = cell.x + (layout.width - across) / 2, cell.y + (layout.height + head - down - foot) / 2
      end
      layout.legend = shared and { block = shared, x = (layout.width - shared.width) / 2,
        y = (layout.height + head + down - foot) / 2 }
      return layout
    end
    -- After the first passes the axes only shrink, so that the search ends.
    local function fitted(old, new) return pass < PASSES and new or math.min(old - 0.25, new) end
    if page_height then height = fitted(height, (page_height - head - foot - end_margins) / rows) end
    width = page_width and fitted(width, (page_width - side_margins) / columns) or height / tallest
  end
end

---Writes a page of a given size in points, on which `draw` draws.
---@param path string
---@param width number
---@param height number
---@param dpi number
---@param draw fun(canvas: userdata)
function page.write(path, width, height, dpi, draw)
  local format = files.extension(path, FORMATS)
  files.write(path, function(file)
    local canvas <close> = cairo.new(file, format, width, height, dpi)
    draw(canvas)
    return canvas:finish()
  end)
end

---Gives the last panel of each row the legend of that row.
---@param panels steffen.Panel[]
---@param columns integer
local function share_by_rows(panels, columns)
  for first = 1, #panels, columns do
    local row = table.move(panels, first, math.min(first + columns - 1, #panels), 1, {})
    local entries, last = legend.gather(row), row[#row]
    last.entries, last.legend = table.move(last.entries, 1, #last.entries, #entries + 1, entries), "right"
  end
end

---Names the legends as the cause of a failed layout, if it works without them.
---@param panels steffen.Panel[]
---@param whole table
---@param attempt fun(): table
local function blame_legends(panels, whole, attempt)
  local count = #(whole.entries or {})
  for _, panel in ipairs(panels) do
    count, panel.legend = math.max(count, panel.legend ~= false and #panel.entries or 0), false
  end
  whole.entries = nil
  if count > MANY_ENTRIES and errors.try(attempt) then
    errors.raise("too many runs or series: their legend of %d entries does not fit on the page; "
      .. "plot fewer (results:filter picks runs), or set legend = false", count)
  end
end

---@param path string
---@param panels steffen.Panel[]
---@param settings table checked by `page.RULES`
---@param columns? integer
---@param title? string of the whole figure
---@param legends? "each"|"shared"|"rows" which panels have one legend between them
function page.save(path, panels, settings, columns, title, legends)
  local format = files.extension(path, FORMATS)
  settings = tables.with(DEFAULTS, { dpi = DEFAULT_DPI[format] }, settings)
  local function in_points(given)
    return given and given.amount * (POINTS_PER[given.unit] or 72 / settings.dpi)
  end
  local function check_size(width, height)
    if math.max(width, height) > LONGEST_SIDE then errors.raise("a figure can be 100 inches wide and high at most") end
    if format == "png" and width * height * (settings.dpi / 72) ^ 2 > MOST_PIXELS then
      errors.raise("the picture would have over %.0f million pixels; lower dpi, width or height", MOST_PIXELS / 1e6)
    end
    if format == "png" and math.max(width, height) * settings.dpi / 72 >= LONGEST_IMAGE + 0.5 then
      errors.raise("the picture would be %.0f by %.0f pixels, and a PNG can have %d along a side; lower dpi, width "
        .. "or height", width * settings.dpi / 72, height * settings.dpi / 72, LONGEST_IMAGE)
    end
  end

  if legends == "rows" then share_by_rows(panels, columns) end
  local whole = { title = title, entries = legends == "shared" and legend.gather(panels) or nil }
  local function attempt()
    local layout = lay_out(panels, columns or 1, whole, { family = settings.font, size = settings.font_size },
      in_points(settings.width), in_points(settings.height))
    check_size(layout.width, layout.height)
    return layout
  end
  local fits, layout = errors.try(attempt)
  if not fits then
    blame_legends(panels, whole, attempt)
    error(layout, 0)
  end

  page.write(path, layout.width, layout.height, settings.dpi, function(canvas)
    text.draw(canvas, layout.title, layout.width / 2, BORDER, 0.5, 0)
    if layout.legend then legend.draw(canvas, layout.legend.block, layout.legend.x, layout.legend.y, false) end
    for _, cell in ipairs(layout.cells) do
      if cell.panel.grid then axes.draw_grid(canvas, cell.frame, cell) end
      cell.panel.draw(canvas, cell)
      axes.draw(canvas, cell.frame, cell)
      if cell.legend then
        legend.draw(canvas, cell.legend.block, cell.x + cell.legend.x, cell.y + cell.legend.y, cell.boxed)
      end
    end
  end)
end

return page
