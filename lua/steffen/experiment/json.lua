-- JSON through dkjson, with fields in a fixed order and floats that keep their digits.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local portable = require "steffen.util.portable"

local has_dkjson, dkjson = errors.try(require, "dkjson")
if not has_dkjson then
  errors.raise("experiments and reports need the Lua library dkjson: apt install lua-dkjson, or luarocks install dkjson"
    .. "\n%s", dkjson)
end

local json = { null = dkjson.null }

local Literal = { __tojson = function(literal) return literal.text end }

---A value that is already written out.
---@param text string
---@return table
function json.literal(text) return setmetatable({ text = text }, Literal) end

---A value that is written exactly; dkjson gives a float only 14 digits.
---@param value any
---@return any
function json.exact(value)
  return math.type(value) == "float" and value - value == 0 and json.literal(portable.shortest(value)) or value
end

---The simplest values are written here, as a call of dkjson costs more than they do.
---@param value any
---@return string
local function encode(value)
  local kind = math.type(value) or type(value)
  if kind == "integer" or kind == "boolean" then return tostring(value) end
  if kind == "string" and not value:find '[%c"\\\128-\255]' then return '"' .. value .. '"' end
  local meta = kind == "table" and getmetatable(value)
  return meta and meta.__tojson and meta.__tojson(value, {}) or dkjson.encode(value)
end
json.encode = encode

---A function that marks a table as an object whose fields come in this order, and any others after them.
---dkjson's own `__jsonorder` would not do: up to version 2.5 it moves the fields that are false to the end.
---@param order string[]
---@return fun(fields: table): table
function json.shape(order)
  local keys = {}
  for _, name in ipairs(order) do keys[name] = encode(name) .. ":" end

  local function write(fields)
    local members = {}
    for _, name in ipairs(order) do
      if fields[name] ~= nil then members[#members + 1] = keys[name] .. encode(fields[name]) end
    end
    for name, value in pairs(fields) do
      if not keys[name] then members[#members + 1] = encode(name) .. ":" .. encode(value) end
    end
    return "{" .. table.concat(members, ",") .. "}"
  end
  local meta = { __tojson = write }
  return function(fields) return setmetatable(fields, meta) end
end

---An object of plain values, in the order of their names.
---@param fields table<string, string|number|boolean>
---@return table
function json.sorted(fields)
  local object = {}
  for name, value in pairs(fields) do object[name] = json.exact(value) end
  return json.shape(check.sorted_keys(fields))(object)
end

---@param text string
---@return table|nil object nil unless the whole text is one
function json.decode(text)
  local object, stop = dkjson.decode(text, 1, nil, nil, nil)
  return type(object) == "table" and stop > #text and object or nil
end

return json
