-- Where st.roots tries its tape against F on numbers: at scattered points, at each root, and at the values that an F
-- is likely to test with ==, which are the ends of the box and the simplest numbers.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local guard = require "steffen.problem.guard"
local vector = require "steffen.number.vector"

local roots_guard = {}

local SCATTERED_POINTS = 12
local SIMPLE_NUMBERS = { 0, 1, -1, 2, -2, 3, -3, 4, -4, 0.5, -0.5 }
local REACH = 8 -- of the scattered points along an infinite side, beyond its other end or beyond 0
local BESIDE = 1e-9 -- the share of the way from a point to a scattered one

local I = core.number(core.i)

---@param func steffen.Function
---@param x steffen.Number[]
local function refuse_difference(func, x)
  if not guard.difference(func, x) then return end
  errors.raise("F gives another value on numbers than on boxes, at %s. st.roots cannot see a test such as x == 0 or "
    .. "y ~= y, so write it with st.select; and F must depend on x alone", vector.abridge(func.scalar and x[1] or x, 6))
end

---@param lo steffen.Number
---@param hi steffen.Number
---@param seed integer
---@return number
local function scattered_part(lo, hi, seed)
  local low, high = core.tonumber(lo), core.tonumber(hi)
  if low == -math.huge then low = math.min(high, 0) - REACH end
  if high == math.huge then high = math.max(low, 0) + REACH end
  return low + (high - low) * (100 * math.sqrt(seed + 0.5) % 1)
end

---@param sides steffen.Pair[]
---@param complex? boolean
---@param k integer
---@return steffen.Number[]
function roots_guard.scattered_point(sides, complex, k)
  local x = {}
  for j, side in ipairs(sides) do
    local seed = 2 * (k * #sides + j)
    x[j] = scattered_part(core.re(side[1]), core.re(side[2]), seed)
    if complex then x[j] = x[j] + I * scattered_part(core.im(side[1]), core.im(side[2]), seed + 1) end
  end
  return x
end

---@param pair steffen.Pair
---@param value steffen.Number
---@return boolean
local function holds(pair, value)
  for _, part in ipairs { core.re, core.im } do
    local own = core.tonumber(part(value))
    if own < core.tonumber(part(pair[1])) or own > core.tonumber(part(pair[2])) then return false end
  end
  return true
end

---The part of a box in which some unknowns are fixed.
---@alias steffen.Slice table<integer, steffen.Number> their values, by index

---@param sides steffen.Pair[]
---@return steffen.Slice[] slices each with as many unknowns fixed as the box allows
local function likely_slices(sides)
  local slices = { {}, {} }
  for j, side in ipairs(sides) do slices[1][j], slices[2][j] = side[1], side[2] end
  for _, value in ipairs(SIMPLE_NUMBERS) do
    local slice = {}
    for j, side in ipairs(sides) do slice[j] = holds(side, value) and value or nil end
    slices[#slices + 1] = next(slice) and slice or nil
  end
  return slices
end

---Whether F differs from its tape on a slice. A difference beside the slice too is refused.
---@param func steffen.Function
---@param slice steffen.Slice
---@param scattered steffen.Number[] gives the other unknowns
---@return steffen.Number[]|nil values of F at a point of the slice, if it differs
local function difference_on(func, slice, scattered)
  local x, beside = {}, {}
  for j, value in ipairs(scattered) do x[j] = core.number(slice[j] or value) end
  local _, values = guard.difference(func, x)
  if not values then return nil end
  for j, value in ipairs(scattered) do beside[j] = x[j] + BESIDE * (value - x[j]) end
  refuse_difference(func, beside)
  return values
end

---@param slice steffen.Slice
---@param sides steffen.Pair[]
---@return steffen.Pair[] box
---@return boolean is_point
local function box_of(slice, sides)
  local box, is_point = {}, true
  for j, side in ipairs(sides) do
    box[j] = { slice[j] or side[1], slice[j] or side[2] }
    is_point = is_point and slice[j] ~= nil
  end
  return box, is_point
end

---The slices that fix only one of its unknowns and still differ; or else the slice itself.
---@param func steffen.Function
---@param slice steffen.Slice
---@param scattered steffen.Number[]
---@return steffen.Slice[]
local function widest_slices(func, slice, scattered)
  local slices = {}
  for j = 1, #scattered do
    local wider = { [j] = slice[j] }
    slices[#slices + 1] = slice[j] and difference_on(func, wider, scattered) and wider or nil
  end
  return #slices > 0 and slices or { slice }
end

---Before the search: refuses an F that differs from its tape on a whole region.
---@param func steffen.Function
---@param sides steffen.Pair[]
---@return steffen.Pair[][] boxes with no volume, in which a branch of F may hide a root from the tape
function roots_guard.check_box(func, sides)
  local complex, boxes = func.arithmetic.complex, {}
  for k = 1, SCATTERED_POINTS do refuse_difference(func, roots_guard.scattered_point(sides, complex, k)) end

  local scattered = roots_guard.scattered_point(sides, complex, 1)
  for _, slice in ipairs(likely_slices(sides)) do
    local values = difference_on(func, slice, scattered)
    for _, widest in ipairs(values and widest_slices(func, slice, scattered) or {}) do
      local box, is_point = box_of(widest, sides)
      if not is_point or values and vector.norm(values, "inf") == 0 then boxes[#boxes + 1] = box end
    end
  end
  return boxes
end

---@param clusters steffen.Cluster[]
---@param box steffen.Pair[]
---@return boolean
local function is_covered(clusters, box)
  for _, cluster in ipairs(clusters) do
    local covers = true
    for j, side in ipairs(cluster.box) do covers = covers and holds(side, box[j][1]) and holds(side, box[j][2]) end
    if covers then return true end
  end
  return false
end

---After the search: refuses an F that differs from its tape at a root, and adds the boxes of `check_box` as clusters.
---@param func steffen.Function
---@param roots steffen.Root[]
---@param clusters steffen.Cluster[]
---@param boxes steffen.Pair[][]
function roots_guard.check_result(func, roots, clusters, boxes)
  for _, root in ipairs(roots) do
    refuse_difference(func, func.scalar and { root.x } or root.x --[[@as steffen.Number[] ]])
  end
  for _, box in ipairs(boxes) do
    if not is_covered(clusters, box) then clusters[#clusters + 1] = { box = box, cause = "hidden branch" } end
  end
end

return roots_guard
