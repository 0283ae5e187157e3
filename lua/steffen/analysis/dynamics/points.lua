-- The fixed points, the critical points and the attracting cycles of an operator without a parameter, as numbers.
local Fates = require "steffen.analysis.dynamics.fates"
local Sphere = require "steffen.analysis.dynamics.sphere"
local core = require "steffen.core"
local factors = require "steffen.analysis.dynamics.factors"
local isolation = require "steffen.analysis.dynamics.isolation"
local labels = require "steffen.plane.labels"
local polynomial = require "steffen.analysis.exact.polynomial"
local rounding = require "steffen.analysis.dynamics.rounding"
local values = require "steffen.analysis.exact.values"

local precedes = isolation.precedes

---@alias steffen.Kind "superattracting"|"attracting"|"indifferent"|"repelling"

---@class steffen.FixedPoint
---@field z steffen.Number
---@field polynomial string
---@field multiplicity integer
---@field strange boolean
---@field multiplier steffen.Number
---@field kind steffen.Kind
---@field known "proved"|"measured" how the kind is known

---@class steffen.CriticalPoint
---@field z steffen.Number
---@field polynomial string
---@field multiplicity integer
---@field free boolean
---@field fate "root"|"strange"|"cycle"|"undecided"
---@field limit? steffen.FixedPoint|steffen.Cycle
---@field lands boolean its orbit ends on a point that does not attract
---@field is_fixed boolean
---@field known? "proved"|"measured" how the fate is known

---@class steffen.Cycle
---@field period integer
---@field points steffen.Number[]
---@field multiplier steffen.Number

---One root of a factor.
---@class steffen.IsolatedPoint
---@field factor steffen.PointFactor
---@field text string of the factor
---@field z steffen.Number
---@field disc fun(bits: integer): steffen.Disc

---@param operator steffen.Operator
---@param factor steffen.PointFactor
---@param digits? integer
---@return steffen.IsolatedPoint[]
local function isolate(operator, factor, digits)
  local text = tostring(factors.formula(operator, factor))
  if not factor.base then
    return { { factor = factor, text = text, z = math.huge, disc = Sphere.disc } }
  end

  local at, list = isolation.balls(operator.ring, factor.base), {}
  for k = 1, factor.degree do
    local function ball(bits) return at(bits * 5 // 8)[k] end
    list[k] = { factor = factor, text = text, z = rounding.number(ball, digits),
      disc = function(bits) return Sphere.disc(bits, ball(bits)) end }
  end
  table.sort(list, function(a, b) return precedes(a.z, b.z) end)
  return list
end

---Whether the multiplier is known exactly, in Q(i), and has modulus 1.
---@param operator steffen.Operator
---@param factor steffen.PointFactor
---@return boolean
local function is_proved_indifferent(operator, factor)
  local field, multiplier = operator.field, factors.multiplier(operator, factor)
  local i = field.named["sqrt(-1)"]
  if field:depends(multiplier, function(variable) return variable ~= i end) then return false end

  local conjugate = i and polynomial.substitute(multiplier, { [i.index] = -i.value }) or multiplier
  return field:normal(multiplier * conjugate) == polynomial.ONE
end

---@param sphere steffen.Sphere
---@param multiplier fun(bits: integer): steffen.Ball which is not 0
---@return steffen.Kind
local function kind_of(sphere, multiplier)
  local bits = values.FIRST_BITS
  while true do
    local gap = multiplier(bits):abs() - 1
    if not values.holds_zero(gap) then return (gap / gap:abs()):floats() < 0 and "attracting" or "repelling" end

    -- Long coefficients can bring a multiplier nearer to the circle.
    if gap:sizes() < -rounding.ZERO_BITS - 4 * sphere.height then return "indifferent" end
    bits = 2 * bits
  end
end

---@param sphere steffen.Sphere
---@param point steffen.IsolatedPoint
---@param digits? integer
---@return steffen.FixedPoint
local function fixed_point(sphere, point, digits)
  local factor = point.factor
  local fixed = { z = point.z, polynomial = point.text, multiplicity = factor.fixed, strange = factor.root == 0,
    known = "proved" }

  local function multiplier(bits) return (select(2, sphere:go_round(bits, point.disc(bits), 1))) end
  if factor.critical > 0 then
    fixed.multiplier, fixed.kind = core.number(0, digits), "superattracting"
  elseif factor.fixed > 1 then
    fixed.multiplier, fixed.kind = core.number(1, digits), "indifferent"
  else
    fixed.multiplier, fixed.kind = rounding.number(multiplier, digits), kind_of(sphere, multiplier)
    if fixed.kind == "indifferent" and not is_proved_indifferent(sphere.operator, factor) then
      fixed.known = "measured"
    end
  end
  return fixed
end

---@param cycle steffen.ProvedCycle
---@param digits? integer
---@return steffen.Cycle cycle from its first point in the order of real parts
local function cycle_of(cycle, digits)
  local function number(part, may_be_zero)
    return rounding.number(function(bits) return part(cycle:at(bits)) end, digits, may_be_zero)
  end

  local points, first = {}, 1
  for k, disc in ipairs(cycle.best.discs) do
    local function coordinate(chart) return function(enclosure) return Sphere.ball(enclosure.discs[k], chart) end end
    local is_infinite = disc.inverted and core.log10_abs(number(coordinate(true), true)) == -math.huge
    points[k] = is_infinite and math.huge or number(coordinate(false), true)
    if precedes(points[k], points[first]) then first = k end
  end

  local rotated = table.move(points, 1, first - 1, #points - first + 2, table.move(points, first, #points, 1, {}))
  return { period = cycle.period, points = setmetatable(rotated, labels.Points),
    multiplier = number(function(enclosure) return enclosure.multiplier end, true) }
end

---@param operator steffen.Operator
---@param options { digits?: integer, max_iter: integer }
---@return steffen.FixedPoint[]
---@return steffen.CriticalPoint[]
---@return steffen.Cycle[]
return function(operator, options)
  local sphere, all, points = Sphere.new(operator), factors.of(operator), {}
  for _, factor in ipairs(all) do
    if factor.fixed + factor.critical > 0 then
      table.move(isolate(operator, factor, options.digits), 1, factor.degree, #points + 1, points)
    end
  end

  local fixed, limits, limit_at, shown = {}, {}, {}, {}
  for _, point in ipairs(points) do
    if point.factor.fixed > 0 then
      local entry = fixed_point(sphere, point, options.digits)
      local limit = { period = 1, kind = entry.kind, disc = point.disc }
      fixed[#fixed + 1], limits[#limits + 1], limit_at[point], shown[limit] = entry, limit, limit, entry
    end
  end

  local landings = {}
  local function lands_after(factor, steps)
    local key = ("%p %d"):format(factor, steps)
    if landings[key] == nil then landings[key] = factors.image(operator, all, factor, steps) ~= nil end
    return landings[key]
  end

  local fates, fate_of = Fates.new(sphere, limits, options.max_iter), {}
  for _, point in ipairs(points) do
    if point.factor.critical > 0 then
      fate_of[point] = limit_at[point] and { limit = limit_at[point], known = "proved" }
        or fates:of(point.disc, function(steps) return lands_after(point.factor, steps) end)
    end
  end

  local cycles = {}
  for k = #limits + 1, #fates.limits do
    cycles[#cycles + 1] = cycle_of(fates.limits[k].cycle, options.digits)
    shown[fates.limits[k]] = cycles[#cycles]
  end
  table.sort(cycles, function(a, b)
    return a.period < b.period or a.period == b.period and precedes(a.points[1], b.points[1])
  end)

  local critical = {}
  for _, point in ipairs(points) do
    local fate = fate_of[point]
    local limit = fate and shown[fate.limit]
    critical[#critical + 1] = fate and { z = point.z, polynomial = point.text, multiplicity = point.factor.critical,
      free = point.factor.root == 0, limit = limit, lands = fate.lands or false, known = fate.known,
      is_fixed = point.factor.fixed > 0,
      fate = not limit and "undecided" or limit.period and "cycle" or limit.strange and "strange" or "root" }
  end
  return fixed, critical, cycles
end
