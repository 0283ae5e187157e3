-- Plain values as Lua source, for the script of a report.
local portable = require "steffen.util.portable"

local literal = {}

---A piece of source, which `literal.of` writes as it is.
local Source = {}

---@param text string
---@return table
function literal.source(text) return setmetatable({ text = text }, Source) end

---@param value any nil, a boolean, a Lua number, a string, a source, or a list or record of these
---@return string
function literal.of(value)
  if math.type(value) == "float" and value - value == 0 then return portable.shortest(value) end
  if type(value) ~= "table" then return ("%q"):format(value) end
  if getmetatable(value) == Source then return value.text end

  local items, names = {}, {}
  for k, item in ipairs(value) do items[k] = literal.of(item) end
  for key in pairs(value) do names[#names + 1] = type(key) == "string" and key or nil end
  table.sort(names)
  for _, name in ipairs(names) do
    local is_name = name:find "^[%a_][%w_]*$" and load("local " .. name)
    items[#items + 1] = ("%s = %s"):format(is_name and name or ("[%q]"):format(name), literal.of(value[name]))
  end
  return items[1] and ("{ %s }"):format(table.concat(items, ", ")) or "{}"
end

return literal
