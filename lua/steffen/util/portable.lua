-- Text with a decimal point, whatever the locale.
local portable = {}

---@param text string of one number
---@return string
local function with_point(text)
  local mark = ("%.1f"):format(0):match "^0(.*)0$"
  return mark == "." and text or (text:gsub(mark:gsub("%p", "%%%0"), "."))
end

---@param value any
---@return string
function portable.tostring(value)
  return math.type(value) == "float" and with_point(tostring(value)) or tostring(value)
end

---The text with the fewest digits, from 15 on, that reads back as the same number.
---@param value number
---@return string
function portable.shortest(value)
  if math.type(value) == "integer" then return tostring(value) end
  for digits = 15, 16 do
    local text = ("%." .. digits .. "g"):format(value)
    if tonumber(text) == value then return with_point(text) end
  end
  return with_point(("%.17g"):format(value))
end

---As `string.format`.
---@param template string
---@param ... any
---@return string
function portable.format(template, ...)
  local values, k = { ... }, 0
  return (template:gsub("%%[-+ #%d.]*[%a%%]", function(field)
    if field == "%%" then return "%" end
    k = k + 1
    local text = field:format(values[k])
    return math.type(values[k]) and with_point(text) or text
  end))
end

---A count with its noun, as "1 root" or "2 roots".
---@param count number
---@param noun string
---@return string
function portable.counted(count, noun)
  return portable.format(math.tointeger(count) and "%d %s%s" or "%g %s%s", count, noun, count == 1 and "" or "s")
end

return portable
