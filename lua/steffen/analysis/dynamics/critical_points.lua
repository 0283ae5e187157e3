-- The critical points at one value of the parameter, and their orbits.
local check = require "steffen.util.check"
local core = require "steffen.core"
local factors = require "steffen.analysis.dynamics.critical_factors"
local functions = require "steffen.problem.function"
local isolation = require "steffen.analysis.dynamics.isolation"
local numbers = require "steffen.number"
local orbit = require "steffen.plane.orbit"
local pixels = require "steffen.plane.pixels"
local values = require "steffen.analysis.exact.values"

local points = {}

-- src/plane/pencil.h gives this for a root at ∞. A start so large has diverged.
local ROOT_AT_INFINITY = 2.0^600

---@alias steffen.StartOf fun(t: steffen.Number, parameter: steffen.Number, turn?: integer): steffen.Number

---exp(2πi turn/turns), exactly
---@param turn integer
---@param turns integer
---@return steffen.Number
function points.rotation(turn, turns)
  if 4 * turn % turns == 0 then return ({ 1, core.i, -1, -core.i })[4 * turn // turns % 4 + 1] end
  return core.exp(2 * core.pi * core.i * turn / turns)
end

---@param row string[] coefficients, from the constant one
---@param x steffen.Number
---@return steffen.Number
local function horner(row, x)
  local sum = core.const(row[#row])
  for j = #row - 1, 1, -1 do sum = sum * x + core.const(row[j]) end
  return sum
end

---The start that a root t of the factor gives. A step cannot be taken from ∞, so R(∞) takes its place.
---@param operator steffen.Operator
---@param factor steffen.StartFactor
---@return steffen.StartOf
function points.start_of(operator, factor)
  local above, below = factors.image_of_infinity(operator)
  local centre, turns = values.of(operator.field, factor.centre), factor.turns

  return function(t, parameter, turn)
    local size, offset = core.abs(t), t
    if turns == 2 then offset = core.sqrt(t) end
    if turns > 2 then offset = core.select(size, core.exp(core.log(t) / turns), 0) end

    local from_infinity = above and horner(above, parameter) / horner(below, parameter) or t
    return core.select(size - ROOT_AT_INFINITY / 2, from_infinity, centre + points.rotation(turn or 0, turns) * offset)
  end
end

---The place on an axis whose coordinate is nearest, from 1.
---@param value steffen.Number
---@param window steffen.Number[]
---@param count integer
---@return integer
local function nearest_pixel(value, window, count)
  local fraction = core.tonumber((value - window[1]) / (core.const(window[2]) - window[1]))
  return math.floor(math.min(math.max(fraction, 0), 1) * (count - 1) + 1.5)
end

---A mesh that has the point. That of the plane gives a pixel the very starts that it had.
---@param plane steffen.Plane
---@param study steffen.PlaneStudy
---@param x steffen.Number
---@param y steffen.Number
---@return table settings
local function mesh_with(plane, study, x, y)
  local o, settings = study.options, pixels.settings(study, study.roots)
  local column, row = nearest_pixel(x, o.x, plane.width), nearest_pixel(y, o.y, plane.height)
  local u, v = plane:point(column, row)

  if u == x and v == y then
    settings.column, settings.row = column - 1, row - 1
  else
    settings.x, settings.y, settings.width, settings.height = { x, x }, { y, y }, 1, 1
    settings.column, settings.row = 0, 0
  end
  return settings
end

---@class steffen.CriticalStart
---@field z steffen.Number
---@field t steffen.Number
---@field turn integer
---@field start_of steffen.StartOf

---All the starts at a point, by their real parts and then their imaginary ones.
---@param plane steffen.Plane
---@param study steffen.PlaneStudy
---@param x steffen.Number
---@param y steffen.Number
---@return steffen.CriticalStart[]
local function starts_at(plane, study, x, y)
  local settings, parameter, starts = mesh_with(plane, study, x, y), numbers.complex(x, y), {}
  for _, factor in ipairs(study.kind.factors) do
    settings.coefficients = factor.coefficients
    for _, t in ipairs(core.critical_roots(settings)) do
      for copy = 0, factor.turns * factor.repeats - 1 do
        local turn = copy % factor.turns
        local z = core.number(factor.start_of(t, parameter, turn), study.options.digits)
        if core.abs(z) > ROOT_AT_INFINITY / 2 or z ~= z then z = math.huge end
        starts[#starts + 1] = { z = z, t = t, turn = turn, start_of = factor.start_of, found = #starts }
      end
    end
  end

  table.sort(starts, function(a, b)
    if isolation.precedes(a.z, b.z) then return true end
    return not isolation.precedes(b.z, a.z) and a.found < b.found
  end)
  return starts
end

---@param plane steffen.Plane
---@param study steffen.PlaneStudy
---@param x steffen.Number|string
---@param y steffen.Number|string
---@return steffen.Number[]
function points.list(plane, study, x, y)
  local list = {}
  for k, start in ipairs(starts_at(plane, study, orbit.read_point(study, x, y))) do list[k] = start.z end
  return list
end

---@param plane steffen.Plane
---@param study steffen.PlaneStudy
---@param x steffen.Number|string
---@param y steffen.Number|string
---@param which? integer
---@return steffen.Orbit
function points.orbit(plane, study, x, y, which)
  x, y = orbit.read_point(study, x, y)
  local starts, parameter = starts_at(plane, study, x, y), numbers.complex(x, y)
  local start = starts[check.integer(1, #starts)(which or 1, "the start")]

  -- The coordinates of this orbit are the parts of t, so that the plane's own engine turns t into z.
  local function first_state(t)
    return { start.start_of(numbers.complex(t[1], t[2]), parameter, start.turn), parameter }
  end
  local recorded <close> = functions.record({ F = first_state, name = "the start", inputs = 2, outputs = 2,
    scalar = false }, study.func.arithmetic)

  local path = orbit.in_plane(study, recorded, { core.re(start.t), core.im(start.t) })
  if start.z == math.huge then path[1] = start.z end
  return path
end

return points
