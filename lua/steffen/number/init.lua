-- Exact constants and constant matrices, and the rules for options that take numbers.
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local portable = require "steffen.util.portable"

local numbers = {}

---A Lua number, an exact constant, or a complex or multiprecision number.
---@alias steffen.Number number|userdata

local MOST_ENTRIES = 1 << 31

---Whether a value stands for a number inside a method's step.
---@param value any
---@return boolean
local function is_symbol(value)
  local meta = type(value) == "table" and getmetatable(value)
  return type(meta) == "table" and meta.__apply ~= nil
end

---@param value steffen.Number|string
---@return steffen.Number
function numbers.const(value)
  return is_symbol(value) and value or core.const(value)
end

---@param re steffen.Number|string
---@param im? steffen.Number|string
---@return steffen.Number
function numbers.complex(re, im)
  if re == nil then check.fail(re, "the real part", "a number") end
  -- The product of i and an infinity has the real part NaN, but sqrt(-inf + 0i) is 0 + inf i.
  if im == math.huge or im == -math.huge then
    return (im > 0 and core.add or core.sub)(re, core.sqrt(numbers.complex(-math.huge)))
  end
  return core.add(re, core.mul(core.i, im == nil and 0 or im))
end

---@param value steffen.Number
---@return boolean
function numbers.is_complex(value)
  return (select(2, core.inspect(value)))
end

---A finite number, or a decimal string, which becomes a constant.
---@type steffen.Rule
function numbers.rule(value, name)
  if type(value) == "string" then return core.const(value) end
  local kind = core.inspect(value)
  if kind == "plain" then return check.finite(value, name) end
  if not kind then check.fail(value, name, "a number or a decimal string") end
  if core.log10_abs(value) < math.huge then return value end
  errors.raise("%s must be finite, not %s", name, tostring(value))
end

---@type steffen.Rule
function numbers.real(value, name)
  value = numbers.rule(value, name)
  if numbers.is_complex(value) then errors.raise("%s must be real, not %s", name, tostring(value)) end
  return value
end

---@param value steffen.Number
---@return boolean
function numbers.is_zero(value)
  return core.log10_abs(value) == -math.huge
end

---@param value steffen.Number
---@param name string
function numbers.refuse_underflow(value, name)
  if numbers.is_zero(core.number(value)) and not numbers.is_zero(value) then
    errors.raise("%s = %s is beyond the range of a double; give digits", name, core.format(value, 2))
  end
end

---The same for the exact constants of a point. A computed number may round to 0, as near a root at zero.
---@param value steffen.Number|steffen.Number[]|nil
---@param name string
function numbers.refuse_exact_underflow(value, name)
  if type(value) == "table" and core.are_plain(value) then return end
  for k, item in ipairs(type(value) == "table" and value or { value }) do
    if core.inspect(item) == "constant" then
      numbers.refuse_underflow(item, type(value) == "table" and ("%s[%d]"):format(name, k) or name)
    end
  end
end

---@param value steffen.Number|string
---@param digits? integer
---@return steffen.Number
function numbers.number(value, digits)
  local rounded = core.number(value, digits)
  if not digits and type(value) ~= "number" then
    numbers.refuse_exact_underflow(type(value) == "string" and core.const(value) or value, "the number")
  end
  return rounded
end

---@type steffen.Rule
function numbers.tolerance(value, name)
  if value == 0 then
    errors.raise('%s is 0; Lua reads a number such as 1e-400 as 0, so quote it: %s = "1e-400"', name, name)
  end
  value = numbers.real(value, name)
  if value <= 0 then errors.raise("%s must be positive, not %s", name, value) end
  return value
end

local list_of_numbers = check.list_of(numbers.rule)

---Whether a table is a list of finite Lua numbers with no other key, so that no item needs a name for a message.
---@param value table
---@return boolean
local function is_plain_list(value)
  local keys = 0
  for _ in pairs(value) do keys = keys + 1 end
  return keys == #value and core.are_plain(value)
end

---One number for every component, or a list of them.
---@type steffen.Rule
function numbers.point(value, name)
  if type(value) ~= "table" then return numbers.rule(value, name) end
  if next(value) == nil then errors.raise("%s is an empty list", name) end
  return is_plain_list(value) and table.move(value, 1, #value, 1, {}) or list_of_numbers(value, name)
end

---The n components of a point. A list is not copied.
---@param point steffen.Number|steffen.Number[]
---@param n integer
---@param name string
---@return steffen.Number[]
function numbers.components(point, n, name)
  if type(point) == "table" then
    if #point == n then return point end
    errors.raise("%s has %s, but the problem has %d", name, portable.counted(#point, "component"), n)
  end

  local list = {}
  for i = 1, n do list[i] = point end
  return list
end

---Appends the n components of a point to a list.
---@param list steffen.Number[]
---@param point steffen.Number|steffen.Number[]
---@param n integer
---@param name string
---@return steffen.Number[] list
function numbers.append(list, point, n, name)
  return table.move(numbers.components(point, n, name), 1, n, #list + 1, list)
end

---@param list steffen.Number[]
---@return boolean
function numbers.any_complex(list)
  if core.are_plain(list) then return false end
  for _, value in ipairs(list) do
    if type(value) == "userdata" and numbers.is_complex(value) then return true end
  end
  return false
end

numbers.digits = check.integer(1, core.MAX_DIGITS)

---@param n integer
---@param a? steffen.Number|string
---@param b? steffen.Number|string
---@return steffen.Number[] nodes ascending, on [a, b] or else [-1, 1]
---@return steffen.Number[] weights
function numbers.gauss_legendre(n, a, b)
  local nodes, weights = core.legendre(n)
  if a == nil and b == nil then return nodes, weights end
  a, b = core.const(numbers.rule(a, "a")), core.const(numbers.rule(b, "b"))
  local middle, half = (a + b) / 2, (b - a) / 2
  for i = 1, #nodes do nodes[i], weights[i] = middle + half * nodes[i], half * weights[i] end
  return nodes, weights
end

local side = check.integer(1, core.MAX_UNKNOWNS)

---A constant matrix, from a list of rows or from its size and a function of (i, j).
---@param rows integer|steffen.Number[][]
---@param columns? integer
---@param entry? fun(i: integer, j: integer): steffen.Number
---@return userdata
function numbers.matrix(rows, columns, entry)
  if type(rows) == "table" then
    local entries = check.list_of(check.list_of(check.any))(rows, "rows")
    rows, columns = #entries, #(entries[1] or {})
    for i, row in ipairs(entries) do
      if #row ~= columns then errors.raise("row %d has %d entries, but row 1 has %d", i, #row, columns) end
    end
    entry = function(i, j) return entries[i][j] end
  end
  rows, columns = side(rows, "the number of rows"), side(columns, "the number of columns")
  if rows * columns >= MOST_ENTRIES then errors.raise("a matrix has fewer than %d entries", MOST_ENTRIES) end
  return core.matrix(rows, columns, check.func(entry, "the entries"))
end

---@param a steffen.Number|string
---@param b steffen.Number|string
---@return boolean
local function are_equal_constants(a, b)
  a, b = core.const(a), core.const(b)
  if a == b then return true end
  local log_a, log_b = core.log10_abs(a), core.log10_abs(b)
  return log_a ~= log_a and log_b ~= log_b
end

---Whether two numbers are known to be the same. Two NaNs are.
---@param a steffen.Number|string
---@param b steffen.Number|string
---@return boolean
function numbers.equal(a, b)
  if rawequal(a, b) then return true end
  if type(a) == "number" and type(b) == "number" then return a ~= a and b ~= b end
  local decided, equal = core.call("free", are_equal_constants, a, b)
  return decided and equal
end

return numbers
