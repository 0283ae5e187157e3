-- The names of things in a plan, as one line of valid UTF-8.
local core = require "steffen.core"
local portable = require "steffen.util.portable"

local names = {}

local SHOWN_COMPONENTS = 4

---@param text string
---@return string
function names.clean(text)
  if not text:find "[^ -~]" then return text end

  local parts, at = {}, 1
  while true do
    local _, stray = utf8.len(text, at)
    parts[#parts + 1] = text:sub(at, stray and stray - 1)
    if not stray then return (table.concat(parts, "\u{fffd}"):gsub("[\0-\31\127]", " ")) end
    at = stray + 1
  end
end

---@param value string|number|boolean
---@return string
function names.show(value) return type(value) == "number" and portable.shortest(value) or tostring(value) end

---@param list any[]
---@param show fun(item: any): string
---@param most? integer how many items to show
---@return string
function names.tuple(list, show, most)
  local parts = {}
  for i = 1, math.min(#list, most or SHOWN_COMPONENTS) do parts[i] = show(list[i]) end
  if #parts < #list then parts[#parts + 1] = "..." end
  return "(" .. table.concat(parts, ", ") .. ")"
end

---What stands for a value in a table and in a journal.
---@param value any
---@param fallback string for one that has no text, such as a function
---@return string|number|boolean
function names.plain(value, fallback)
  local kind = type(value)
  if kind == "string" then return names.clean(value) end
  if kind == "boolean" or kind == "number" and value - value == 0 then return value end
  if core.inspect(value) then return tostring(value) end
  if kind ~= "table" or #value == 0 then return fallback end
  return names.tuple(value, function(item) return names.show(names.plain(item, "?")) end)
end

---The same for each value of a sweep. Two whose abridged texts are the same are numbered.
---@param values any[]
---@return (string|number|boolean)[]
function names.of_values(values)
  local shown, taken = {}, {}
  for k, value in ipairs(values) do
    shown[k] = names.plain(value, "#" .. k)
    if taken[shown[k]] and type(value) == "table" then shown[k] = ("%s #%d"):format(shown[k], k) end
    taken[shown[k]] = true
  end
  return shown
end

---Makes the names of some entries differ: by their sizes where those do, and then by numbering.
---@param entries { name: string, n?: integer }[]
function names.distinguish(entries)
  local size, varies, taken = {}, {}, {}
  for _, entry in ipairs(entries) do
    size[entry.name] = size[entry.name] or entry.n
    varies[entry.name] = varies[entry.name] or size[entry.name] ~= entry.n
  end
  for _, entry in ipairs(entries) do
    local name = entry.n and varies[entry.name] and ("%s (n = %d)"):format(entry.name, entry.n) or entry.name
    taken[name] = (taken[name] or 0) + 1
    entry.name = names.clean(taken[name] > 1 and ("%s #%d"):format(name, taken[name]) or name)
  end
end

return names
