-- Values as the REPL shows them: tables laid out, and long things shortened unless all is asked for.
local portable = require "steffen.util.portable"

local show = {}

local SHORT = { characters = 45, digits = 20, items = 10, fields = 40, depth = 3 }
local FULL = { characters = math.huge, items = math.huge, fields = math.huge, depth = 50, exact = true }

---@class steffen.Display the state of one showing
---@field limits table SHORT or FULL
---@field columns integer
---@field open table<table, boolean> the tables that enclose the current value
---@field shortened boolean

---@type fun(value: any, depth: integer, display: steffen.Display): string
local render

---@param value any
---@param field string
---@return any
local function metafield(value, field)
  local meta = debug.getmetatable(value)
  return meta and rawget(meta, field)
end

---As `tostring`, with more digits if the float needs them to read back the same.
---@param value number
---@return string
local function exact_float(value)
  return tonumber(tostring(value)) == value and portable.tostring(value) or portable.shortest(value)
end

---@param value any a number of the library
---@param display steffen.Display
---@return string
local function render_number(value, display)
  local text = tostring(value)
  if #text <= display.limits.characters then return text end
  local rounded = require("steffen").format(value, display.limits.digits)
  if #rounded >= #text then return text end
  display.shortened = true
  return rounded
end

---@param items string[]
---@param depth integer
---@param display steffen.Display
---@return string
local function enclose(items, depth, display)
  if #items == 0 then return "{}" end
  local line, indent = "{ " .. table.concat(items, ", ") .. " }", ("  "):rep(depth)
  if #indent + #line <= display.columns - 12 * math.min(depth, 1) and not line:find "\n" then return line end
  return "{\n" .. indent .. "  " .. table.concat(items, ",\n" .. indent .. "  ") .. "\n" .. indent .. "}"
end

---The items of a list or a vector; of a long one, those at its ends.
---@param list any
---@param length integer
---@param depth integer
---@param display steffen.Display
---@return string[]
local function list_items(list, length, depth, display)
  local items, most = {}, display.limits.items
  local function add(first, last)
    for i = first, last do items[#items + 1] = render(list[i], depth + 1, display) end
  end
  if length <= most then
    add(1, length)
  else
    add(1, most // 2)
    items[#items + 1], display.shortened = ("... %d more ..."):format(length - most // 2 - 2), true
    add(length - 1, length)
  end
  return items
end

---Numbers first, then strings, each in their order.
---@param a any
---@param b any
---@return boolean
local function precedes(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  if type(a) == "number" or type(a) == "string" then return a < b end
  return tostring(a) < tostring(b)
end

---@param value table
---@param depth integer
---@param display steffen.Display
---@return string
local function render_table(value, depth, display)
  if display.open[value] then return "<cycle>" end
  if depth >= display.limits.depth then
    display.shortened = true
    return "{...}"
  end
  local fields, length, keys = {}, 0, {}
  for key, field in pairs(value) do fields[key] = field end
  while fields[length + 1] ~= nil do length = length + 1 end
  for key in pairs(fields) do
    if math.type(key) ~= "integer" or key < 1 or key > length then keys[#keys + 1] = key end
  end
  table.sort(keys, precedes)

  display.open[value] = true
  local items = list_items(fields, length, depth, display)
  for i, key in ipairs(keys) do
    if i > display.limits.fields then
      items[#items + 1], display.shortened = ("... %d more ..."):format(#keys - i + 1), true
      break
    end
    local name = type(key) == "string" and key:match "^[%a_][%w_]*$" or "[" .. render(key, depth + 1, display) .. "]"
    items[#items + 1] = name .. " = " .. render(fields[key], depth + 1, display)
  end
  display.open[value] = nil
  return enclose(items, depth, display)
end

function render(value, depth, display)
  local kind = metafield(value, "__name")
  if kind == "steffen.number" or kind == "steffen.constant" then return render_number(value, display) end
  if kind == "steffen.vector" then return enclose(list_items(value, #value, depth, display), depth, display) end
  if type(value) == "table" and not metafield(value, "__tostring") then return render_table(value, depth, display) end
  if math.type(value) == "float" and display.limits.exact then return exact_float(value) end
  if depth == 0 then return tostring(value) end
  if type(value) == "string" then return (("%q"):format(value):gsub("\\\n", "\\n")) end
  if type(value) == "function" then return "<function>" end
  return (tostring(value):gsub("\n", "\n" .. ("  "):rep(depth + 1)))
end

---@param value any
---@param columns integer
---@return string text
---@return boolean shortened whether anything was left out
function show.short(value, columns)
  local display = { limits = SHORT, columns = columns, open = {}, shortened = false }
  return render(value, 0, display), display.shortened
end

---@param value any
---@param columns integer
---@return string text with every digit and every item
function show.full(value, columns)
  return render(value, 0, { limits = FULL, columns = columns, open = {} })
end

---@param value any
---@param columns integer
---@return string|nil picture in colour, if the value has one
function show.preview(value, columns)
  local preview = metafield(value, "__preview")
  return preview and preview(value, columns)
end

return show
