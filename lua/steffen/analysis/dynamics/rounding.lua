-- From Arb's balls to numbers whose digits are all right.
local core = require "steffen.core"
local failure = require "steffen.analysis.exact.failure"
local values = require "steffen.analysis.exact.values"

local rounding = {}

-- A value whose ball still holds 0 with so many bits, and with four times those that are asked for, is taken for 0.
rounding.ZERO_BITS = 1024

local DOUBLE_DIGITS, DOUBLE_EXPONENT, GUARD_DIGITS = 17, 307, 5

local BITS_OF_DIGIT = math.log(10, 2)

---@param ball steffen.Ball
---@param digits integer
---@param may_be_zero? boolean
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
function rounding.number(enclose, digits, may_be_zero)
  local wanted, bits = digits or DOUBLE_DIGITS, values.FIRST_BITS
  while bits < wanted * BITS_OF_DIGIT do bits = 2 * bits end
  local zero_bits = math.max(rounding.ZERO_BITS, 4 * bits)

  local parts
  repeat
    local ball = enclose(bits)
    parts = decimal_parts(ball, wanted, may_be_zero and ball:sizes() < -zero_bits)
    bits = 2 * bits
    failure.check_work()
  until parts
  ---@cast parts -nil

  local value = core.const(parts[1])
  if core.log10_abs(parts[2]) > -math.huge then value = value + core.i * core.const(parts[2]) end

  local exponent = math.abs(core.log10_abs(value))
  return core.number(value, digits or exponent > DOUBLE_EXPONENT and exponent < math.huge and DOUBLE_DIGITS or nil)
end

return rounding
