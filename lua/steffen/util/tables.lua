-- Nested tables, such as the parameters of a method. A table with a metatable is one value, and is not entered.
local tables = {}

-- Deeper than this, a table most likely contains itself.
tables.MOST_DEPTH = 20

---@param value any
---@return boolean
function tables.is_container(value) return type(value) == "table" and getmetatable(value) == nil end

---@param value any
---@param depth? integer
---@return any
function tables.copy(value, depth)
  depth = depth or 1
  if not tables.is_container(value) or depth > tables.MOST_DEPTH then return value end
  local copy = {}
  for key, item in pairs(value) do copy[key] = tables.copy(item, depth + 1) end
  return copy
end

---@param a any
---@param b any
---@param depth? integer
---@return boolean
function tables.same(a, b, depth)
  depth = depth or 1
  if depth > tables.MOST_DEPTH or not (tables.is_container(a) and tables.is_container(b)) then return a == b end
  for key, item in pairs(a) do
    if not tables.same(item, b[key], depth + 1) then return false end
  end
  for key in pairs(b) do
    if a[key] == nil then return false end
  end
  return true
end

---A shallow copy of the first table, with the fields of the others; the later ones win.
---@param ... table|nil
---@return table
function tables.with(...)
  local copy = {}
  for k = 1, select("#", ...) do
    for key, value in pairs(select(k, ...) or {}) do copy[key] = value end
  end
  return copy
end

---@param list any[]
---@param f fun(item: any, k: integer): any
---@return any[]
function tables.map(list, f)
  local results = {}
  for k, item in ipairs(list) do results[k] = f(item, k) end
  return results
end

---Appends an item, unless the list has it already.
---@param list any[]
---@param item any
function tables.add_once(list, item)
  for _, other in ipairs(list) do
    if other == item then return end
  end
  list[#list + 1] = item
end

---The text of each item, with a separator between them.
---@param list any[]
---@param write fun(item: any, k: integer): string
---@param separator string
---@return string
function tables.join(list, write, separator) return table.concat(tables.map(list, write), separator) end

return tables
