-- The points of the cycle that the orbits of a basin settle on, from one of those orbits.
local core = require "steffen.core"
local numbers = require "steffen.number"
local pixels = require "steffen.plane.pixels"
local roots = require "steffen.plane.roots"
local vector = require "steffen.number.vector"

local cycles = {}

local distance = roots.distance

local DOUBLE_DIGITS = 16
local SLOWEST = 0.95 -- the factor by which a slow orbit must come nearer when its length doubles
local STEADY = 1e-3 -- a change of such a factor that does not count
local SAFETY = 10 -- points are the same within so many times their estimated error

---@alias steffen.Point steffen.Number[]

---@class steffen.MeasuredCycle
---@field points steffen.Point[] in the order of the orbit
---@field error steffen.Number an estimate, for the point that is furthest off
---@field closeness? steffen.Number points this near are the same

---@param study steffen.PlaneStudy
---@param known steffen.Point[]
---@param basin steffen.Basin
---@param max_iter integer
---@return fun(k: integer): steffen.Point iterate
---@return integer last the index of the last iterate
---@return boolean reaches_root
local function follow(study, known, basin, max_iter)
  local o = study.options
  local point = { pixels.point(o, basin.pixel % o.size[1], basin.pixel // o.size[1]) }
  local path, code = pixels.follow(pixels.with_options(study, { max_iter = max_iter }), known,
    study.starts[basin.start], point)

  local function iterate(k)
    return numbers.append({}, path[math.min(math.max(k + 1, 1), #path)], study.func.inputs, "an iterate")
  end
  return iterate, #path - 1, code ~= pixels.UNDECIDED and code ~= pixels.DIVERGED
end

---The rounding errors of an orbit add up over about as many iterations as it needs to settle.
---@param study steffen.PlaneStudy
---@param basin steffen.Basin
---@param points steffen.Point[]
---@return steffen.Number
local function rounding_of(study, basin, points)
  local size, digits = basin.closeness, study.options.digits -- not 0, though a fixed point may be
  for _, point in ipairs(points) do size = core.max(size, vector.norm(point)) end
  return basin.iterations * size * core.number(10, digits)^-(digits or DOUBLE_DIGITS)
end

---The last turn of an orbit, with its distance from the turn `lag` iterations before for an error.
---@param iterate fun(k: integer): steffen.Point
---@param last integer
---@param period integer
---@param lag integer
---@return steffen.MeasuredCycle
local function last_turn(iterate, last, period, lag)
  local cycle = { points = {}, error = 0 }
  for k = last - period + 1, last do
    cycle.points[#cycle.points + 1] = iterate(k)
    cycle.error = core.max(cycle.error, distance(iterate(k), iterate(k - lag)))
  end
  return cycle
end

---Follows the orbit for twice as long each time, until its cycle is no longer improved.
---@param study steffen.PlaneStudy
---@param known steffen.Point[]
---@param basin steffen.Basin
---@return steffen.MeasuredCycle|nil
---@return string|nil failure
local function settled_cycle(study, known, basin)
  local period, limit, length, best = basin.period, study.options.max_iter, basin.iterations, nil
  repeat
    length = math.min(2 * length, limit)
    local iterate, last, reaches_root = follow(study, known, basin, length)
    if reaches_root then return nil, "late" end

    local has_halted = last < length
    local cycle = last_turn(iterate, last, period, period * (has_halted and 1 or math.max(last // (4 * period), 1)))
    if has_halted and period == 1 and cycle.error > basin.closeness then cycle.error = 0 end -- it landed in one step
    if best and cycle.error > best.error / 2 then break end
    best = cycle
  until has_halted or length == limit or cycle.error <= rounding_of(study, basin, cycle.points)

  if best.error > basin.closeness then return nil, "unsettled" end
  return best
end

---Aitken's limit of the iterates k/4, k/2 and k of one point of a cycle. If they are c k⁻ᵃ from the limit, that
---distance falls by the same ratio with each doubling.
---@param iterate fun(k: integer): steffen.Point
---@param k integer
---@param period integer
---@param rounding steffen.Number
---@return steffen.Point limit
---@return steffen.Number ratio
local function extrapolate(iterate, k, period, rounding)
  local function before(share) return iterate(k - period * math.floor(share * k / period)) end
  local x, half, quarter = iterate(k), before(1 / 2), before(3 / 4)
  local step = distance(x, half)
  local ratio = step <= rounding and 0 or step / distance(half, quarter)

  local limit = {}
  for i = 1, #x do limit[i] = x[i] + (x[i] - half[i]) * ratio / (1 - ratio) end
  return limit, ratio
end

---Under a multiplier such as -1, the orbit takes several turns to be back on the same side of its cycle.
---@param cycle steffen.MeasuredCycle
local function drop_repeated_turns(cycle)
  local points = cycle.points
  for period = 1, #points // 2 do
    if #points % period == 0 and distance(points[1], points[period + 1]) <= SAFETY * cycle.error then
      cycle.error = core.max(cycle.error, distance(points[1], points[period + 1]))
      cycle.points = table.move(points, 1, period, 1, {})
      return
    end
  end
end

---Follows a slow orbit as far as is allowed. It must keep closing in, and on the place that it was heading for.
---@param study steffen.PlaneStudy
---@param known steffen.Point[]
---@param basin steffen.Basin
---@return steffen.MeasuredCycle|nil
---@return string|nil failure
local function slow_cycle(study, known, basin)
  local period, limit = basin.period, study.options.max_iter
  local iterate, last, reaches_root = follow(study, known, basin, limit)

  local same_side = last - (last - basin.iterations) % period
  local has_stayed = distance(iterate(same_side), iterate(basin.iterations)) < basin.closeness * study.func.inputs
  if not has_stayed then return nil, "creeping" end
  if reaches_root then return nil, "late" end
  if last < limit then return last_turn(iterate, last, period, period) end

  local cycle, rounding = { points = {}, error = 0 }, SAFETY * rounding_of(study, basin, { iterate(last) })
  for k = last - period + 1, last do
    local point, ratio = extrapolate(iterate, k, period, rounding)
    if ratio > SLOWEST then return nil, "creeping" end

    local from_half = extrapolate(iterate, k - period * (k // (2 * period)), period, rounding)
    cycle.points[#cycle.points + 1] = point
    cycle.error = core.max(cycle.error, core.min(distance(point, from_half), 2 * distance(point, iterate(k))))
  end
  return cycle
end

---Where only the core has the starts, no orbit can be followed here. The fixed point of one equation is then taken as
---the core saw it.
---@param study steffen.PlaneStudy
---@param basin steffen.Basin
---@return steffen.MeasuredCycle
local function seen_fixed_point(study, _, basin)
  local point = core.number(numbers.complex(basin.re, basin.im), study.options.digits)
  return { points = { { point } }, error = basin.closeness / SAFETY }
end

---Parts that are smaller than the error become 0, and the cycle begins with its first point in the order of roots.
---@param study steffen.PlaneStudy
---@param cycle steffen.MeasuredCycle
local function tidy(study, cycle)
  local function cleared(part) return core.abs(part) < cycle.error and 0 * core.abs(part) or part end
  local points, imaginary_unit = cycle.points, core.number(core.i, study.options.digits)
  for _, point in ipairs(points) do
    for i, value in ipairs(point) do
      point[i] = cleared(core.re(value))
      if study.kind.complex then point[i] = point[i] + imaginary_unit * cleared(core.im(value)) end
    end
  end

  local sorted = table.move(points, 1, #points, 1, {})
  roots.sort(sorted, 0, core.tonumber(cycle.closeness))
  while points[1] ~= sorted[1] do table.insert(points, table.remove(points, 1)) end
end

---@param study steffen.PlaneStudy whose max_iter is the most that may be taken
---@param known steffen.Point[] the roots
---@param basin steffen.Basin
---@return steffen.MeasuredCycle|nil
---@return "late"|"creeping"|"unsettled"|nil failure "late" if the orbit reaches a root after all
function cycles.of(study, known, basin)
  local find = study.kind.takes_given and seen_fixed_point or basin.is_slow and slow_cycle or settled_cycle
  local cycle, failure = find(study, known, basin)
  if not cycle then return nil, failure end

  cycle.error = core.max(cycle.error, rounding_of(study, basin, cycle.points))
  if basin.is_slow then drop_repeated_turns(cycle) end
  cycle.closeness = core.max(SAFETY * cycle.error, basin.is_slow and 0 or basin.closeness)
  tidy(study, cycle)
  return cycle
end

---Follows an orbit that seems to creep to infinity as far as is allowed. The way that it goes while k doubles must
---grow, by a ratio that gets steadier. On a long way to a finite point, that ratio falls ever faster.
---@param study steffen.PlaneStudy whose max_iter is the most that may be taken
---@param known steffen.Point[] the roots
---@param basin steffen.Basin
---@return "late"|"creeping"|nil failure nil if it does escape
function cycles.check_escape(study, known, basin)
  local iterate, last, reaches_root = follow(study, known, basin, study.options.max_iter)
  if reaches_root then return "late" end
  if last < study.options.max_iter then return "creeping" end

  local eighth = basin.period * (last // (16 * basin.period)) * 2
  local function way(k) return core.tonumber(distance(iterate(k), iterate(k // 2))) end
  local function ratio(k) return way(k) / way(k // 2) end
  local now, before, earlier = ratio(8 * eighth), ratio(4 * eighth), ratio(2 * eighth)

  local is_steady = math.abs(now - before) <= math.max(math.abs(before - earlier), STEADY)
  if not (now > 1 and is_steady) then return "creeping" end
end

---@param a steffen.MeasuredCycle
---@param b steffen.MeasuredCycle
---@return boolean
function cycles.are_same(a, b)
  return #a.points == #b.points and roots.nearest(a.points, b.points[1], a.closeness + b.closeness) ~= nil
end

---Whether a fixed point is a root of F, and not a strange one: then |F| is far larger a short way off.
---@param study steffen.PlaneStudy
---@param cycle steffen.MeasuredCycle of one point
---@return boolean
function cycles.is_root(study, cycle)
  local function residual(x) return vector.norm(core.evaluate(study.func, x, study.func.arithmetic)) end
  local point = cycle.points[1]
  local at_point = residual(point)

  for side = -1, 1, 2 do -- F may be undefined on one side
    local moved = {}
    for i, value in ipairs(point) do moved[i] = value + side * SAFETY * cycle.closeness * math.cos(i) end
    if SAFETY * at_point <= residual(moved) and at_point < math.huge then return true end
  end
  return false
end

return cycles
