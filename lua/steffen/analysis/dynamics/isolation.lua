-- From exact polynomials to Arb's balls, and from balls to numbers whose digits are all right.
local algebra = require "steffen.algebra"
local core = require "steffen.core"
local failure = require "steffen.analysis.exact.failure"

local isolation = {}

isolation.FIRST_BITS = 128

-- A value whose ball still holds 0 with so many bits, and with four times those that are asked for, is taken for 0.
isolation.ZERO_BITS = 1024

local DOUBLE_DIGITS, DOUBLE_EXPONENT, GUARD_DIGITS = 17, 307, 5

-- So many products of balls are made before Lua looks at what they have gained.
local PRODUCTS_AT_ONCE = 200000

local BITS_OF_DIGIT = math.log(10, 2)

---Starts on circles whose radii are the slopes of the Newton polygon, which tell the sizes of the roots.
---@param coefficients steffen.Ball[]
---@return steffen.Ball[]
local function first_guesses(coefficients)
  local heights, starts = {}, {}
  for k, c in ipairs(coefficients) do heights[k] = c:sizes() end
  if heights[1] == -math.huge then starts[1] = algebra.ball(0, 0) end

  while #starts + 1 < #heights do
    local from, to, steepest = #starts + 1, nil, -math.huge
    for k = from + 1, #heights do
      local slope = (heights[k] - heights[from]) / (k - from)
      if slope >= steepest then to, steepest = k, slope end
    end

    local exponent = -steepest / BITS_OF_DIGIT
    local scale = 1e6 * 10^(exponent % 1)
    for k = 1, to - from do
      local angle = 2 * math.pi * k / (to - from) + 0.4 + from
      local function text(part) return ("%de%d"):format(math.floor(scale * part), math.floor(exponent) - 6) end
      starts[#starts + 1] = algebra.ball(0, text(math.cos(angle)), text(math.sin(angle)))
    end
  end
  return starts
end

---The roots of a polynomial that has no multiple one. They keep their order as they are refined.
---@class steffen.IsolatedRoots
---@field ring steffen.Univariate
---@field polynomial steffen.Fraction
---@field balls? steffen.Ball[]
---@field bits integer with which they were found
---@field accuracy number the bits that are right in each
local Roots = {}
Roots.__index = Roots

---@param ring steffen.Univariate
---@param p steffen.Fraction
---@return steffen.IsolatedRoots
function isolation.roots(ring, p)
  return setmetatable({ ring = ring, polynomial = p, bits = isolation.FIRST_BITS // 2, accuracy = 0 }, Roots)
end

---@param balls steffen.Ball[]
---@return number bits that are right in each
local function accuracy_of(balls)
  local least = math.huge
  for _, ball in ipairs(balls) do
    local _, size, radius = ball:sizes()
    if radius > -math.huge then least = math.min(least, size - radius) end
  end
  return least
end

---Doubles the precision, and iterates for as long as that gains.
function Roots:refine()
  self.bits = 2 * self.bits
  local coefficients = self.ring:balls(self.polynomial, self.bits)
  local degree = #coefficients - 1
  if degree == 1 then
    self.balls = { (0 - coefficients[1]) / coefficients[2] }
    self.accuracy = accuracy_of(self.balls)
    return
  end

  local p, balls = algebra.ball_polynomial(coefficients), self.balls or first_guesses(coefficients)
  local at_once = math.max(math.min(PRODUCTS_AT_ONCE // degree^2, self.accuracy > 0 and 3 or 10), 1)
  for _ = 1, (2 * degree + self.bits // 2) // at_once + 1 do
    local are_isolated, has_ended
    balls, are_isolated, has_ended = p:roots(balls, math.tointeger(at_once), failure.check_work)

    local accuracy = are_isolated and accuracy_of(balls) or 0
    local has_stalled = accuracy > 0 and accuracy < self.accuracy + 8
    if are_isolated or self.accuracy == 0 then self.balls, self.accuracy = balls, math.max(accuracy, 0) end
    if has_ended or has_stalled or accuracy > self.bits * 3 / 4 then return end
  end
end

---@param bits integer
---@return steffen.Ball[] balls each holds one root, and has so many bits right
function Roots:at(bits)
  while self.accuracy < bits do self:refine() end
  return self.balls
end

---@param ball steffen.Ball
---@param digits integer
---@param may_be_zero boolean
---@return string[]|nil parts in decimal digits; nil if the ball is too wide
local function decimal_parts(ball, digits, may_be_zero)
  local bits = (digits + GUARD_DIGITS) * BITS_OF_DIGIT
  local _, size, radius = ball:sizes()
  if may_be_zero and size == -math.huge then return { "0", "0" } end

  -- A part is 0 if it is not seen with twice the digits.
  local parts = {}
  for k, part in ipairs { ball:parts() } do
    local highest, lowest, own_radius = part:sizes()
    parts[k] = own_radius + bits <= lowest and part:decimal(digits + GUARD_DIGITS)
      or (highest == -math.huge or lowest == -math.huge and radius + 2 * bits <= size) and "0"
    if not parts[k] then return nil end
  end
  return parts
end

---A number with all its digits right. It is real if its imaginary part is 0.
---@param enclose fun(bits: integer): steffen.Ball narrower for more bits
---@param digits? integer nil for a double, unless it is beyond their range
---@param may_be_zero? boolean it may be exactly 0 though no ball shows that
---@return steffen.Number
function isolation.number(enclose, digits, may_be_zero)
  local wanted, bits = digits or DOUBLE_DIGITS, isolation.FIRST_BITS
  while bits < wanted * BITS_OF_DIGIT do bits = 2 * bits end
  local zero_bits = math.max(isolation.ZERO_BITS, 4 * bits)

  local parts
  repeat
    local ball = enclose(bits)
    parts = decimal_parts(ball, wanted, may_be_zero and ball:sizes() < -zero_bits)
    bits = 2 * bits
    failure.check_work()
  until parts

  local value = core.const(parts[1])
  if core.log10_abs(parts[2]) > -math.huge then value = value + core.i * core.const(parts[2]) end

  local exponent = math.abs(core.log10_abs(value))
  return core.number(value, digits or exponent > DOUBLE_EXPONENT and exponent < math.huge and DOUBLE_DIGITS or nil)
end

---By real parts, then by imaginary parts; infinity is last.
---@param a steffen.Number
---@param b steffen.Number
---@return boolean
function isolation.precedes(a, b)
  if a == math.huge or b == math.huge then return a ~= math.huge end
  return core.re(a) < core.re(b) or core.re(a) <= core.re(b) and core.im(a) < core.im(b)
end

return isolation
