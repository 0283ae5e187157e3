-- Finds the roots that the orbits of a plane reach.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local numbers = require "steffen.number"
local pixels = require "steffen.plane.pixels"
local simultaneous = require "steffen.problem.simultaneous"
local solve = require "steffen.solve"
local vector = require "steffen.number.vector"

local roots = {}

roots.MAX_GIVEN, roots.MAX_FOUND = 1000, 100
local MAX_REFUSED = 12 -- candidates in a row, from the least residual up
local RESOLUTION = 1e-9 -- ends this near are one candidate, however small tol is

---@param a steffen.Number[]
---@param b steffen.Number[]
---@return steffen.Number
function roots.distance(a, b)
  local gap = {}
  for i = 1, #a do gap[i] = a[i] - b[i] end
  return vector.norm(gap)
end

---@param list steffen.Number[][]
---@param point steffen.Number[]
---@param tol steffen.Number
---@return integer|nil index of the first root within tol
function roots.nearest(list, point, tol)
  for k, root in ipairs(list) do
    if roots.distance(root, point) < tol then return k end
  end
end

---@param study steffen.PlaneStudy
---@param point steffen.Number[]
---@return number log10 of |F|, in double if F has a tape
local function log_residual(study, point)
  local arithmetic = { complex = study.kind.complex, digits = not study.func.tape and study.options.digits or nil }
  return core.log10_abs(vector.norm(core.evaluate(study.func, point, arithmetic)))
end

---Whether |F| is far larger a short way off, as it is if the point is within tol of a root.
---@param study steffen.PlaneStudy
---@param point steffen.Number[]
---@param residual number log10 of |F| at the point
---@return boolean
local function dips_at(study, point, residual)
  local way, moved = 10 * math.max(core.tonumber(study.options.tol), RESOLUTION), {}
  for i, value in ipairs(point) do moved[i] = value + way * math.cos(i) end
  return log_residual(study, moved) > residual + math.log(4, 10)
end

---Where a surveyed orbit ends, and the name of its cell in a fine grid; nothing if a double cannot hold that.
---@param study steffen.PlaneStudy
---@param ends number[] real and imaginary parts
---@param pixel integer
---@return steffen.Number[]|nil point
---@return string|nil cell
local function end_of(study, ends, pixel)
  local n, spacing = study.func.inputs, math.max(core.tonumber(study.options.tol), RESOLUTION)
  local point, cell = {}, {}
  for i = 1, n do
    local at = 2 * (n * pixel + i)
    local re, im = ends[at - 1], ends[at]
    if math.abs(re) + math.abs(im) == math.huge then return nil end

    point[i] = study.kind.complex and re + core.number(core.i) * im or re
    cell[i] = ("%.0f %.0f"):format(re / spacing, im / spacing)
  end
  return point, table.concat(cell, " ")
end

---The distinct ends of the orbits that reached no known root, with the least residual first.
---@param study steffen.PlaneStudy
---@param survey { ends: number[], outcomes: string }
---@return { point: steffen.Number[], residual: number }[]
local function candidates(study, survey)
  local seen, list = {}, {}

  for pixel = 0, #survey.outcomes // 2 - 1 do
    if pixels.read(survey.outcomes, pixel) == pixels.UNDECIDED then
      local point, cell = end_of(study, survey.ends, pixel)
      if point and not seen[cell] then
        seen[cell] = true
        local residual = log_residual(study, point)
        if residual < math.huge then list[#list + 1] = { point = point, residual = residual, at = pixel } end
      end
    end
  end

  table.sort(list, function(a, b) return a.residual < b.residual or (a.residual == b.residual and a.at < b.at) end)
  return list
end

---The root that the solver confirms near a point.
---@param study steffen.PlaneStudy
---@param point steffen.Number[]
---@return steffen.Number[]|nil
function roots.confirm(study, point)
  local o, single, found = study.options, study.problem.single, {}
  for k, x0 in ipairs(single and simultaneous.split(point, single.n) or { point }) do
    local r = solve.run(single or study.problem, { x0 = x0, digits = o.digits, trace = o.trace, threads = 1 })
    if not r.converged and r.status ~= "precision_limit" then return nil end
    found[k] = r.x
  end

  local root = simultaneous.flatten(found)
  local radius = core.max(o.tol, RESOLUTION * vector.norm(root))
  return roots.nearest({ root }, point, radius) and root or nil
end

---Adds the roots at which the surveyed orbits end. Those with the least residuals may all have run away to where F
---fades, as Ai does; so once many are refused, the search goes on with the ends at which |F| dips.
---@param study steffen.PlaneStudy
---@param survey { ends: number[], outcomes: string }
---@param known steffen.Number[][]
function roots.discover(study, survey, known)
  local tol, refused = study.options.tol, 0
  for _, candidate in ipairs(candidates(study, survey)) do
    if refused == 2 * MAX_REFUSED or #known >= roots.MAX_FOUND then break end

    local point = candidate.point
    local is_worth_solving = refused < MAX_REFUSED or dips_at(study, point, candidate.residual)
    if is_worth_solving and not roots.nearest(known, point, tol) then
      local root = roots.confirm(study, point)
      if root and not roots.nearest(known, root, tol) then
        known[#known + 1], refused = root, 0
      else
        refused = refused + 1
      end
    end
  end
end

---The components, real part first, as multiples of `unit`: so rounding errors do not decide an order.
---@param root steffen.Number[]
---@param unit number
---@return number[]
local function sort_key(root, unit)
  local key = {}
  for _, value in ipairs(root) do
    key[#key + 1] = (core.tonumber(core.re(value)) / unit + 0.5) // 1
    key[#key + 1] = (core.tonumber(core.im(value)) / unit + 0.5) // 1
  end
  return key
end

---Sorts the roots after the first `fixed` ones.
---@param list steffen.Number[][]
---@param fixed integer
---@param tol steffen.Number
function roots.sort(list, fixed, tol)
  local found, keys = table.move(list, fixed + 1, #list, 1, {}), {}
  for _, root in ipairs(found) do keys[root] = sort_key(root, math.max(core.tonumber(tol), 1e-12) / 7) end
  table.sort(found, function(a, b)
    for i, part in ipairs(keys[a]) do
      if part ~= keys[b][i] then return part < keys[b][i] end
    end
    return false
  end)
  table.move(found, 1, #found, fixed + 1, list)
end

---Roots as lists of n components. A real plane has no place for the complex ones, which it leaves out or refuses.
---@param given (steffen.Number|steffen.Number[])[]
---@param n integer
---@param real_only? boolean
---@return steffen.Number[][]
function roots.as_lists(given, n, real_only)
  local list = {}
  for k, root in ipairs(given) do
    root = numbers.append({}, root, n, ("roots[%d]"):format(k))
    if not (real_only and numbers.any_complex(root)) then list[#list + 1] = root end
  end
  return list
end

---The roots of a product system: each way to give one root of F to each approximation.
---@param product steffen.Problem
---@param given (steffen.Number|steffen.Number[])[] roots of F
---@return steffen.Number[][]
function roots.of_product(product, given)
  local n, tuples = product.single.n or 1, { {} }
  given = roots.as_lists(given, n)
  if (#given)^(product.n // n) > roots.MAX_GIVEN then
    errors.raise("%d approximations can reach %d roots in more than %d ways; leave out roots, and those that occur "
      .. "are found", product.n // n, #given, roots.MAX_GIVEN)
  end

  for filled = 0, product.n - n, n do
    local longer = {}
    for _, tuple in ipairs(tuples) do
      for _, root in ipairs(given) do
        longer[#longer + 1] = table.move(root, 1, n, filled + 1, table.move(tuple, 1, filled, 1, {}))
      end
    end
    tuples = longer
  end
  return tuples
end

return roots
