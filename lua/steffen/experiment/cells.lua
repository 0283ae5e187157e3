-- The cells of a table: each kind of value as text.
local core = require "steffen.core"
local labels = require "steffen.util.labels"
local markup = require "steffen.figure.markup"
local names = require "steffen.experiment.names"
local portable = require "steffen.util.portable"
local vector = require "steffen.number.vector"

local cells = {}

local DOUBLE_DIGITS, NORM_DIGITS = 17, 6
cells.NORM_DIGITS = NORM_DIGITS

---@class steffen.Cell
---@field kind "text"|"plain"|"scientific" a plain number fits a double; a scientific one need not
---@field text string as CSV and JSON have it
---@field whole? string the text without any abridging
---@field numbers? "computed"|"typed" the text is made of numbers, such as a vector
---@field name? string the text as a label, for a terminal
---@field label? string the same for the other printed forms
---@field rank? number what a bound is compared by, in place of its text
---@field note? string a label that must stand under the table
---@field printed? fun(): steffen.Cell what a printed table shows in its place

---@param value any
---@return steffen.Cell
function cells.text(value) return { kind = "text", text = names.clean(tostring(value)) } end

---@param name string
---@param label string
---@return steffen.Cell
function cells.named(name, label)
  return { kind = "text", text = name, name = markup.seal(name), label = markup.seal(label) }
end

---@param value steffen.Number|steffen.Number[]
---@param digits? integer
---@return steffen.Cell
function cells.scientific(value, digits)
  if type(value) == "table" then
    local function show(component) return cells.scientific(component, digits).text end
    local function show_whole(component)
      local cell = cells.scientific(component, digits)
      return cell.whole or cell.text
    end
    return { kind = "text", numbers = "computed", text = names.tuple(value, show),
      whole = names.tuple(value, show_whole, #value) }
  end
  local written = core.format(value, digits or NORM_DIGITS)
  return { kind = written:find "%d$" and "scientific" or "text", numbers = "computed", text = written }
end

---A bound stays one: half a unit of the last digit is added before it is rounded.
---@param bound steffen.Number
---@param digits? integer
---@return steffen.Cell
function cells.rounded_up(bound, digits)
  digits = digits or 2
  local size = core.log10_abs(bound)
  if size == -math.huge then return cells.scientific(bound, digits) end
  return cells.scientific(bound + core.const(("5e%d"):format(math.floor(size) - digits)), digits)
end

---@param pattern string
---@param value number
---@return steffen.Cell
function cells.plain(pattern, value)
  return { kind = "plain", numbers = "computed", text = portable.format(pattern, value) }
end

---@param value integer
---@return steffen.Cell
function cells.count(value) return cells.plain("%d", value) end

---Significant digits, without an exponent.
---@param value number
---@param digits integer
---@return steffen.Cell
local function significant(value, digits)
  digits = math.min(digits, DOUBLE_DIGITS)
  local exponent = tonumber(("%." .. digits - 1 .. "e"):format(value):match "e(.*)$") or 0
  return cells.plain("%." .. math.max(0, digits - 1 - math.max(exponent, -7)) .. "f", value)
end

---@param places integer after the point, unless significant digits are asked for
---@return fun(value: number, digits?: integer): steffen.Cell
function cells.fixed(places)
  return function(value, digits)
    return digits and significant(value, digits) or cells.plain("%." .. places .. "f", value)
  end
end

---@param seconds number
---@param digits? integer
---@return steffen.Cell
function cells.duration(seconds, digits) return significant(seconds, digits or 3) end

---@param value string|number|boolean
---@return steffen.Cell
function cells.as_typed(value)
  local written = names.show(value)
  if type(value) == "number" then return { kind = "plain", numbers = "typed", text = written } end
  local is_decimal = labels.number(written) ~= nil
  local has_numbers_only = written:find "^[(-]*%d[%d.,()eEi +-]*$"
  return { kind = is_decimal and "scientific" or "text", numbers = has_numbers_only and "typed", text = written }
end

---What a user's function returns.
---@param value any
---@param digits? integer
---@return steffen.Cell
function cells.anything(value, digits)
  if math.type(value) == "integer" then return cells.count(value) end
  if math.type(value) == "float" and value - value == 0 then
    return cells.plain("%." .. math.min(digits or NORM_DIGITS, DOUBLE_DIGITS) .. "g", value)
  end
  local is_numeric = core.inspect(value) or getmetatable(value) == vector.Vector
  return is_numeric and cells.scientific(value, digits) or cells.text(value)
end

return cells
