-- one:plane: the basins of an operator, with its fixed and critical points marked.
local core = require "steffen.core"
local labels = require "steffen.plane.labels"
local orbit = require "steffen.plane.orbit"
local petals = require "steffen.analysis.dynamics.petals"
local plane_of_map = require "steffen.plane.map"
local polynomial = require "steffen.analysis.exact.polynomial"
local tables = require "steffen.util.tables"
local values = require "steffen.analysis.exact.values"

-- Up to this degree, z^degree is a double for any |z| below 10^19.
local MOST_PLAIN_DEGREE = 16

local MOST_ITERATIONS = 2000

---@class steffen.NumericFactor
---@field coefficients steffen.Number[] exact, from the constant one; the leading one is 1 and is left out
---@field power integer

---Factors keep the digits that an expanded power would lose.
---@param operator steffen.Operator
---@return steffen.Number scale
---@return steffen.NumericFactor[]
local function factored(operator)
  local field, ring, list = operator.field, operator.ring, {}
  local scale, factors = polynomial.factors(operator.numerator / operator.denominator)

  for _, factor in ipairs(factors) do
    local coefficients = ring:coefficients(field:normal(factor.base))
    local leading = table.remove(coefficients)
    for k, c in ipairs(coefficients) do coefficients[k] = values.of(field, field:normal(c / leading)) end

    scale = field:normal(scale * polynomial.power(factor.power > 0 and leading or 1 / leading, math.abs(factor.power)))
    list[#list + 1] = coefficients[1] and { coefficients = coefficients, power = factor.power } or nil
  end
  return values.of(field, scale), list
end

---@param operator steffen.Operator
---@return fun(z: steffen.Number): steffen.Number
local function map_of(operator)
  local scale, factors = factored(operator)

  return function(z)
    -- With z = a/b and both of them small, nothing overflows: a factor p of degree n is taken as b^n p(a/b).
    local b = operator.degree > MOST_PLAIN_DEGREE and 1 / (1 + core.abs(z)) or 1
    local a, sides, degrees = z * b, { scale, 1 }, { 0, 0 }

    for _, factor in ipairs(factors) do
      local value, power = 1, 1
      for k = #factor.coefficients, 1, -1 do
        power = power * b
        value = value * a + factor.coefficients[k] * power
      end

      local side, exponent = factor.power > 0 and 1 or 2, math.abs(factor.power)
      sides[side] = sides[side] * polynomial.power(value, exponent)
      degrees[side] = degrees[side] + exponent * #factor.coefficients
    end

    for side, degree in ipairs(degrees) do
      if degree < operator.degree then sides[side] = sides[side] * polynomial.power(b, operator.degree - degree) end
    end
    return sides[1] / sides[2]
  end
end

---The distance to a cycle falls by its multiplier in each period. At an indifferent point it falls as 1/n at best.
---@param limits table<steffen.FixedPoint|steffen.Cycle, boolean>
---@param tol number
---@return integer
local function iterations_for(limits, tol)
  local most = 0
  for limit in pairs(limits) do
    local fall = limit.kind == "indifferent" and 0 or math.max(-core.log10_abs(limit.multiplier), 0)
    most = math.max(most, fall > 0 and -math.log(tol, 10) * (limit.period or 1) / fall or math.huge)
  end
  return math.ceil(math.min(orbit.MAX_ITER + most, MOST_ITERATIONS))
end

---@param symbols steffen.Symbols
---@param z steffen.Number
local function mark(symbols, z)
  if z ~= math.huge then table.insert(symbols.points, { core.tonumber(core.re(z)), core.tonumber(core.im(z)) }) end
end

---@param one steffen.Dynamics
---@param operator steffen.Operator
---@param options? table
---@return steffen.Plane
return function(one, operator, options)
  local fixed = { shape = "circle", label = "fixed point", points = {} }
  local critical = { shape = "square", label = "free critical point", points = {} }
  local attracting = { shape = "star", label = "attracting point", points = {} }
  local roots, attractors, has_basin = {}, {}, {}

  for _, point in ipairs(one.critical) do
    if point.limit and not point.lands then has_basin[point.limit] = true end
    if point.free then mark(critical, point.z) end
  end

  for _, point in ipairs(one.fixed) do
    local attracts = has_basin[point] or point.kind:find "attracting"
    mark(attracts and attracting or fixed, point.z)
    if not point.strange then
      roots[#roots + 1] = point.z
    elseif attracts then
      attractors[#attractors + 1] = { point.z }
    end
  end

  for _, cycle in ipairs(one.cycles) do
    attractors[#attractors + 1] = cycle.points
    for _, z in ipairs(cycle.points) do mark(attracting, z) end
  end

  if type(options or {}) == "table" then
    local groups = { table.unpack(attractors) }
    for _, z in ipairs(roots) do groups[#groups + 1] = { z } end
    local tol = orbit.tol_between(groups)
    options = tables.with({ tol = tol < orbit.TOL and tol or nil, max_iter = iterations_for(has_basin, tol) }, options)
  end

  local method, value = operator.study.method, one.parameter and " = " .. labels.point({ one.value }, 0)
  local plane = plane_of_map({ name = method.name .. (value and ", " .. one.parameter .. value or ""),
    map = petals.shorten(map_of(operator), one), roots = roots, attractors = attractors,
    symbols = { fixed, attracting, critical } }, options)
  if value then
    local name = labels.parameter_name { method = method, parameter = one.parameter }
    plane.title = ("%s, %s%s"):format(method.label, name, (value:gsub(" %-", " −")))
  else
    plane.title = method.label
  end
  return plane
end
