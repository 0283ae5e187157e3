-- An operator as a map of the Riemann sphere, on balls. A point has the coordinate z, or 1/z where |z| is large.
local algebra = require "steffen.algebra"
local values = require "steffen.analysis.exact.values"

-- Covers the rounding of a logarithm.
local MARGIN = 1e-8

---@class steffen.Disc
---@field centre steffen.Ball a single point
---@field radius number its logarithm to the base 2
---@field inverted boolean the coordinate is 1/z

---@class steffen.Sphere
---@field operator steffen.Operator
---@field charts table<integer, table<boolean, steffen.BallPolynomial[]>> numerator and denominator, by bits and chart
---@field height number the bits of the largest coefficient
local Sphere = {}
Sphere.__index = Sphere

---@param operator steffen.Operator without a parameter
---@return steffen.Sphere
function Sphere.new(operator) return setmetatable({ operator = operator, charts = {}, height = 0 }, Sphere) end

-- N(1/u) / D(1/u) has the coefficients of both in reverse, once they are as many.
---@param bits integer
---@return table<boolean, steffen.BallPolynomial[]>
function Sphere:charts_at(bits)
  if self.charts[bits] then return self.charts[bits] end

  local operator, charts = self.operator, { [false] = {}, [true] = {} }
  for side, p in ipairs { operator.numerator, operator.denominator } do
    local coefficients, reversed = operator.ring:balls(operator.field:normal(p), bits), {}
    for k = 1, operator.degree + 1 do reversed[k] = coefficients[operator.degree + 2 - k] or 0 end
    for _, c in ipairs(coefficients) do self.height = math.max(self.height, (c:sizes())) end
    charts[false][side], charts[true][side] = algebra.ball_polynomial(coefficients), algebra.ball_polynomial(reversed)
  end

  self.charts[bits] = charts
  return charts
end

---@param a number
---@param b number
---@return number logarithm of 2^a + 2^b, rounded up
local function sum_of_sizes(a, b)
  local larger = math.max(a, b)
  if math.abs(larger) == math.huge then return larger end
  return larger + math.log(1 + 2^(math.min(a, b) - larger), 2) + MARGIN
end

---@param bits integer
---@param ball? steffen.Ball nil for infinity
---@return steffen.Disc
function Sphere.disc(bits, ball)
  local inverted = not ball or ball:sizes() > 0
  ball = not ball and algebra.ball(bits, 0) or inverted and algebra.ball(bits, 1) / ball or ball
  return { centre = ball:around(), radius = select(3, ball:sizes()) + MARGIN, inverted = inverted }
end

---@param disc steffen.Disc
---@param chart boolean
---@return steffen.Ball
function Sphere.ball(disc, chart)
  local ball = disc.centre:around(disc.radius)
  return disc.inverted == chart and ball or 1 / ball
end

---By the mean value theorem, a disc of radius r goes into one of radius r max |R'|.
---@param bits integer
---@param disc steffen.Disc
---@param chart? boolean that of the image; by default the one in which it is smaller
---@return steffen.Disc image
---@return steffen.Ball slope from the one chart to the other, anywhere in the disc
function Sphere:move(bits, disc, chart)
  local polynomials = self:charts_at(bits)[disc.inverted]
  local above = { polynomials[1]:at(disc.centre, disc.radius) }
  local below = { polynomials[2]:at(disc.centre, disc.radius) }

  if chart == nil then chart = above[1]:sizes() > below[1]:sizes() end
  if chart then above, below = below, above end

  -- (p/q)' = (p' - (p/q) q')/q
  local image, slope = above[1] / below[1], (above[3] - above[2] / below[2] * below[3]) / below[2]
  local radius = select(3, image:sizes())
  if disc.radius > -math.huge then radius = sum_of_sizes(radius, disc.radius + slope:sizes() + MARGIN) end
  return { centre = image:around(), radius = radius == radius and radius or math.huge, inverted = chart }, slope
end

---Moves a disc so many times, and back into its own chart.
---@param bits integer
---@param disc steffen.Disc
---@param period integer
---@return steffen.Disc[] discs the given one, and then each image
---@return steffen.Ball slope of them all together
---@return number stretch the logarithm of a bound of that slope
function Sphere:go_round(bits, disc, period)
  local discs, product, stretch = { disc }, 1, 0
  for k = 1, period do
    local chart, slope
    if k == period then chart = disc.inverted end
    discs[k + 1], slope = self:move(bits, discs[k], chart)
    product, stretch = slope * product, stretch + slope:sizes() + MARGIN
  end
  return discs, product, stretch
end

---@param disc steffen.Disc
---@return number[] position of its centre on the unit sphere, in floats
function Sphere.position(disc)
  local x, y = disc.centre:floats()
  local square, side = x * x + y * y, disc.inverted and -1 or 1
  return { 2 * x / (1 + square), side * 2 * y / (1 + square), side * (square - 1) / (1 + square) }
end

---@param a number[]
---@param b number[]
---@return number chord
function Sphere.distance(a, b) return math.sqrt((a[1] - b[1])^2 + (a[2] - b[2])^2 + (a[3] - b[3])^2) end

---Whether two discs may have a point in common.
---@param a steffen.Disc
---@param b steffen.Disc
---@return boolean
function Sphere.overlap(a, b)
  local u, v = Sphere.ball(a, a.inverted), Sphere.ball(b, b.inverted)
  return values.holds_zero(a.inverted == b.inverted and u - v or u * v - 1)
end

return Sphere
