-- Numbers as text that reads back to the same bits, in any locale.
local core = require "steffen.core"
local vector = require "steffen.number.vector"

local decimal = {}

local DOUBLE_DIGITS, GUARD_DIGITS = 17, 6
local NOT_FINITE = { nan = 0 / 0, inf = math.huge, ["-inf"] = -math.huge }

---A number, or each of a list, as an arithmetic holds it.
---@param value steffen.Number|steffen.Number[]
---@param digits? integer absent for double
---@return string|string[]
function decimal.write(value, digits)
  if type(value) ~= "table" then
    return core.format(core.number(value, digits), digits and digits + GUARD_DIGITS or DOUBLE_DIGITS)
  end
  local texts = {}
  for i = 1, #value do texts[i] = decimal.write(value[i], digits) end
  return texts
end

---@param text string|string[] from `decimal.write`
---@param digits? integer
---@return steffen.Number|steffen.Vector
function decimal.read(text, digits)
  if type(text) == "table" then
    local values = {}
    for i = 1, #text do values[i] = decimal.read(text[i], digits) end
    return setmetatable(values, vector.Vector)
  end
  if text:sub(-1) ~= "i" then return core.number(NOT_FINITE[text] or not digits and tonumber(text) or text, digits) end
  local split = text:find("[%dnf][+-]")
  local re, im = text:sub(1, split), text:match("^%+?(.*)i$", split + 1)
  return decimal.read(re, digits) + core.number(core.i, digits) * decimal.read(im, digits)
end

return decimal
