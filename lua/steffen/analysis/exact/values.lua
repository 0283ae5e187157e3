-- The numbers that fractions stand for. They are exact constants of the core, so each has the value and the branch
-- that st.number gives it.
local algebra = require "steffen.algebra"
local core = require "steffen.core"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local numbers = require "steffen.number"
local polynomial = require "steffen.analysis.exact.polynomial"

local values = {}

local BITS_OF_DIGIT, GUARD_DIGITS = math.log(10, 2), 5

-- The arbitrary value of an integer symbol. It is too large to be special.
local ARBITRARY_INTEGER = 101

-- One value of these can take many seconds, with the digits that the test for 0 may need.
local SLOW = { gamma = true, lgamma = true, digamma = true, polygamma = true, bessel_j = true, bessel_y = true,
  bessel_i = true, bessel_k = true }
local MOST_SECONDS_TO_READ = 20

---The value of a fraction in any ring.
---@generic T
---@param field steffen.Field
---@param a steffen.Fraction
---@param value_of fun(variable: steffen.Variable): T
---@param from_integer fun(digits: string): T
---@return T
function values.evaluate(field, a, value_of, from_integer)
  local own = {}
  for _, index in ipairs(a:variables()) do own[index] = value_of(field.variables[index]) end

  local function convert(integer) return from_integer(integer:rational()) end
  local numerator, denominator = a:split()
  local value = polynomial.evaluate(numerator, own, convert)
  return denominator == polynomial.ONE and value or value / polynomial.evaluate(denominator, own, convert)
end

---Reads something from a constant. Arb cannot be stopped within one function, so a slow one is evaluated apart.
---@param field steffen.Field
---@param read fun(): string
---@return string
function values.read(field, read)
  if not field.has_slow_function then return read() end
  return failure.apart(MOST_SECONDS_TO_READ, read)
    or failure.exceed("%d s to evaluate one constant", MOST_SECONDS_TO_READ)
end

---@param field steffen.Field
---@param value steffen.Number
---@return number|nil logarithm of its modulus, to the base 10; nil if no digit of it can be found
function values.size(field, value)
  local bytes = values.read(field, function()
    local is_found, logarithm = core.call("free", core.log10_abs, value)
    return is_found and ("n"):pack(logarithm) or ""
  end)
  return bytes ~= "" and ("n"):unpack(bytes) or nil
end

---@param field steffen.Field
---@param value steffen.Number
---@return boolean
function values.is_nan(field, value)
  local size = values.size(field, value)
  return size ~= size
end

---A function's value, which is the principal one where it is not real.
---@param field steffen.Field
---@param operation string
---@param a steffen.Number
---@param b? steffen.Number
---@return steffen.Number
function values.apply(field, operation, a, b)
  field.has_slow_function = field.has_slow_function or SLOW[operation]

  local rest = { b }
  local real = core[operation](a, table.unpack(rest))
  return values.is_nan(field, real) and core[operation](a + 0 * core.i, table.unpack(rest)) or real
end

---@param field steffen.Field
---@param variable steffen.Variable
---@param symbol_value? fun(variable: steffen.Variable): steffen.Number
---@return steffen.Number
local function of_variable(field, variable, symbol_value)
  if variable.constant then return variable.constant end

  if variable.operation then
    local a, b = table.unpack(variable.operands)
    return values.apply(field, variable.operation, values.of(field, a, symbol_value),
      b and values.of(field, b, symbol_value))
  end
  if symbol_value then return symbol_value(variable) end
  return variable == field.integer_symbol and core.const(ARBITRARY_INTEGER) or 1 / core.log(variable.index + core.pi)
end

---@param field steffen.Field
---@param a steffen.Fraction
---@param symbol_value? fun(variable: steffen.Variable): steffen.Number by default an arbitrary positive one
---@return steffen.Number value exact, if those of the symbols are
function values.of(field, a, symbol_value)
  return values.evaluate(field, a, function(variable) return of_variable(field, variable, symbol_value) end, core.const)
end

---@param field steffen.Field
---@param value steffen.Number an exact constant
---@param bits integer
---@return steffen.Ball
local function ball_around(field, value, bits)
  if rawequal(value, core.i) then return algebra.ball(bits, 0, 1) end

  local size, digits = values.size(field, value), math.ceil(bits / BITS_OF_DIGIT)
  if size == -math.huge then return algebra.ball(bits, 0) end
  if not (size and math.abs(size) < math.maxinteger) then return algebra.ball(bits, "+/- inf") end
  if digits + GUARD_DIGITS > core.MAX_DIGITS then failure.exceed("a precision of %d digits", core.MAX_DIGITS) end

  local re, im = values.read(field, function()
    local rounded = core.number(value, digits + GUARD_DIGITS)
    return core.format(core.re(rounded), digits) .. " " .. core.format(core.im(rounded), digits)
  end):match "(%S+) (%S+)"
  local radius = (" +/- 1e%d"):format(math.ceil(size) - digits + 1)
  return algebra.ball(bits, re .. radius, numbers.is_complex(value) and im .. radius or nil)
end

---A ball that holds values.of(field, a).
---@param field steffen.Field
---@param a steffen.Fraction
---@param bits integer
---@return steffen.Ball
function values.ball(field, a, bits)
  return values.evaluate(field, a, function(variable)
    variable.balls[bits] = variable.balls[bits] or ball_around(field, of_variable(field, variable), bits)
    return variable.balls[bits]
  end, function(integer) return algebra.ball(bits, integer) end)
end

---@param ball steffen.Ball
---@return boolean
function values.holds_zero(ball) return select(2, ball:sizes()) == -math.huge end

---The bits of a first look at a value.
values.FIRST_BITS = 128

---Whether st.number finds it to be 0. Only `false` is a proof.
---@param field steffen.Field
---@param a steffen.Fraction
---@return boolean
function values.seems_zero(field, a)
  if not values.holds_zero(values.ball(field, a, values.FIRST_BITS)) then return false end

  local size = values.size(field, values.of(field, a))
    or failure.raise("refused", "no precision within the limits tells whether %s is 0", format.product(field, a))
  return size == -math.huge
end

---@param field steffen.Field
---@param a steffen.Fraction a constant that is not 0
---@return -1|1|nil sign nil if it is not real
function values.sign(field, a)
  local value = values.of(field, a)
  if values.size(field, core.im(value)) ~= -math.huge then return nil end
  return values.read(field, function() return tostring(core.re(value) < core.const(0)) end) == "true" and -1 or 1
end

return values
