-- The classes of the pixels of a plane or of a picture of regions: their colours, and those that a legend lists.
local colors = require "steffen.figure.colors"
local errors = require "steffen.util.errors"
local portable = require "steffen.util.portable"

local classes = {}

local UNDECIDED, DIVERGED = 0, 65535
local MOST_ENTRIES, MOST_LINES = 12, 13 -- of roots in a legend and in print, and as many of other attractors
local MOST_SKIPPED = 30

---Classes with their own names and colours.
---@class steffen.View
---@field outcomes string a native uint16 for each pixel, by rows from the lowest: its class, from 1
---@field shares number[]
---@field legend string[]
---@field colors table<integer, integer> of the classes that have their own

---Gives each code from `first` to `last` that has no colour a default one, unlike those that are taken.
---@param color_of table<integer, integer>
---@param first integer
---@param last integer
---@param default fun(k: integer): integer
---@param taken table<any, integer>
local function fill(color_of, first, last, default, taken)
  local function is_taken(color)
    for _, other in pairs(taken) do
      if colors.alike(color, other) then return true end
    end
  end

  local used, skipped = 0, 0
  for code = first, last do
    if not color_of[code] then
      used = used + 1
      while skipped < MOST_SKIPPED and is_taken(default(used + skipped)) do skipped = skipped + 1 end
      color_of[code] = default(used + skipped)
    end
  end
end

---@param plane steffen.Plane|steffen.Regions
---@param chosen? table a list of colours, with the fields `attractors`, `diverged` and `undecided`
---@return table<integer, integer> colors by the code of a pixel
function classes.palette(plane, chosen)
  chosen = chosen or {}
  local view = plane.view
  for _, name in ipairs { "attractors", "diverged", "undecided" } do
    if view and chosen[name] then
      errors.raise("this picture has no colour '%s'; list the colours of its classes in their order", name)
    end
  end
  local count, attractor_count = #(view or plane).shares, not view and plane.attractors and #plane.attractors or 0

  local color_of, taken = {}, { diverged = chosen.diverged, undecided = chosen.undecided }
  for k = 1, count do color_of[k] = chosen[k] or view and view.colors[k] end
  table.move(chosen.attractors or {}, 1, attractor_count, count + 1, color_of)
  for code, color in pairs(color_of) do taken[code] = color end
  fill(color_of, 1, count, colors.area, taken)

  table.move(color_of, 1, math.min(count, MOST_ENTRIES), 1, taken)
  fill(color_of, count + 1, count + attractor_count, colors.attractor, taken)
  color_of[UNDECIDED], color_of[DIVERGED] = chosen.undecided or colors.BLACK, chosen.diverged or colors.LIGHT_GREY
  return color_of
end

---@param shares number[]
---@param most integer
---@return integer[] indices of the largest shares, in their own order
---@return number rest the sum of the others
local function largest(shares, most)
  local indices, rest = {}, 0
  for k = 1, #shares do indices[k] = k end
  table.sort(indices, function(a, b) return shares[a] > shares[b] or shares[a] == shares[b] and a < b end)

  while #indices > most do rest = rest + shares[table.remove(indices)] end
  table.sort(indices)
  return indices, rest
end

---The roots and the other attractors, or of many those with the largest basins; then the other outcomes. Of a view,
---the classes that occur.
---@param plane steffen.Plane|steffen.Regions
---@param most integer lines for the roots, and as many for the other attractors
---@param lists_zero boolean whether diverged and undecided are listed even if they do not occur
---@return { label: string, share: number, code: integer? }[]
local function listed(plane, most, lists_zero)
  local lines = {}
  local function add(label, share, code) lines[#lines + 1] = { label = label, share = share, code = code } end
  local function add_largest(shares, labels, code_before, plural)
    local shown, rest = largest(shares, #shares > most and most - 1 or most)
    for _, k in ipairs(shown) do add(labels[k], shares[k], code_before + k) end
    if #shown < #shares then add(("%d more %s"):format(#shares - #shown, plural), rest) end
  end

  if plane.view then
    for k, share in ipairs(plane.view.shares) do
      if share > 0 then add(plane.view.legend[k], share, k) end
    end
    return lines
  end

  add_largest(plane.shares, plane.legend, 0, "roots")
  local shares, labels = {}, {}
  for k, attractor in ipairs(plane.attractors or {}) do shares[k], labels[k] = attractor.share, attractor.label end
  add_largest(shares, labels, #plane.shares, "attractors")

  if lists_zero or plane.diverged > 0 then add("diverged", plane.diverged, DIVERGED) end
  if lists_zero or plane.undecided > 0 then add("undecided", plane.undecided, UNDECIDED) end
  return lines
end

---The lines of a legend.
---@param plane steffen.Plane|steffen.Regions
---@return { label: string, share: number, code: integer? }[]
function classes.in_legend(plane) return listed(plane, MOST_ENTRIES, false) end

---A share as a legend shows it.
---@param share number
---@return string
function classes.percentage(share)
  if share > 0 and share < 0.0005 then return "<0.1%" end
  if share < 1 and share >= 0.9995 then return ">99.9%" end
  local tenths = math.floor(1000 * share + 0.5)
  return ("%d.%d%%"):format(tenths // 10, tenths % 10)
end

---The classes as lines of plain text, under a heading.
---@param plane steffen.Plane|steffen.Regions
---@param heading string
---@return string[]
function classes.in_print(plane, heading)
  local lines = { heading }
  for k, class in ipairs(listed(plane, MOST_LINES, true)) do
    local label = class.label:gsub("\\infty", "∞"):gsub("\\,", " "):gsub("[$\\]", "")
    lines[k + 1] = portable.format("  %6.2f%%  %s", 100 * class.share, label)
  end
  return lines
end

return classes
