-- Stands between a table of parameters and the user's code: it lists the reads, and gives each in a form of its own.
-- number/exactness.lua explains what for.
local tables = require "steffen.util.tables"

local reader = {}

-- On one line, so many reads of a parameter are told apart. The later ones, as in a loop, count as one.
local MOST_READS = 16

---@class steffen.Read
---@field id string the same in every run: the stage, the parameter, the line, and the count on that line
---@field name string of the parameter, such as "beta" or "c[2]"
---@field value number|string

---@class steffen.Reader
---@field forms table<string, steffen.Form> by the id of a read; a read without a form gives the value as it is
---@field changed? string the parameter that is read with another value, to see what depends on it
---@field reads steffen.Read[] in the order in which they first came
---@field listed table<string, boolean> their ids
---@field stage string
---@field counts table<string, integer>
---@field proxies table<table, table> the table behind each
local Reader = {}
Reader.__index = Reader

---@param forms table<string, steffen.Form>
---@param changed? string
---@return steffen.Reader
function reader.new(forms, changed)
  return setmetatable({ forms = forms, changed = changed, reads = {}, listed = {}, stage = "", counts = {},
    proxies = {} }, Reader)
end

---Whether Lua would compute with a value in double: a finite number, or a decimal string.
---@param value any
---@return boolean
local function is_plain_number(value)
  if type(value) == "string" then return tonumber(value) ~= nil and not value:find "[xX]" end
  return type(value) == "number" and value - value == 0
end

---Whether a table of parameters, or one inside it, holds a plain number.
---@param params table
---@param depth? integer
---@return boolean
function reader.has_numbers(params, depth)
  depth = depth or 1
  if depth > tables.MOST_DEPTH then return false end
  for _, value in pairs(params) do
    if is_plain_number(value) then return true end
    if tables.is_container(value) and reader.has_numbers(value, depth + 1) then return true end
  end
  return false
end

---@param value number|string
---@return number
local function neighbour_of(value)
  return math.type(value) == "integer" and value + 1 or (tonumber(value) + 0x1p-30) * (1 + 0x1p-20)
end

---Counts the reads from the beginning, for a new call of the user's function.
---@param stage string tells that function from another
function Reader:restart(stage) self.counts, self.stage = {}, stage end

---@param name string
---@param value number|string
---@param line integer
---@return steffen.Number|string
function Reader:read(name, value, line)
  local place = self.stage .. ":" .. name .. "@" .. line
  local count = math.min((self.counts[place] or 0) + 1, MOST_READS)
  self.counts[place] = count

  local id = place .. "#" .. count
  if not self.listed[id] then table.insert(self.reads, { id = id, name = name, value = value }) end
  self.listed[id] = true

  if name == self.changed then value = neighbour_of(value) end
  local form = self.forms[id]
  return form and form(value) or value
end

---@param path string|nil of the table
---@param key any
---@return string
local function name_of(path, key)
  if type(key) ~= "string" then return ("%s[%s]"):format(path, tostring(key)) end
  return path and path .. "." .. key or key
end

---Watches the numbers in `t`, at any depth, for as long as they have their values from `params`.
---@param t table a copy of `params`, which the user's code may have changed
---@param params table
---@param path? string the name of `t`, if it lies inside another table
---@return table proxy for the user's code; `t` itself if it has no such number
function Reader:watch(t, params, path)
  local names = {}
  for key, value in pairs(t) do
    local original = params[key]
    if is_plain_number(value) and value == original then
      names[key] = name_of(path, key)
    elseif tables.is_container(value) and tables.is_container(original) and value ~= original then
      t[key] = self:watch(value, original, name_of(path, key))
    end
  end
  if next(names) == nil then return t end

  local function next_field(proxy, previous)
    local key = next(t, previous)
    if key ~= nil then return key, proxy[key] end
  end
  local proxy = setmetatable({}, {
    __index = function(_, key)
      if not names[key] then return t[key] end
      return self:read(names[key], t[key], debug.getinfo(2, "l").currentline)
    end,
    __newindex = function(_, key, value) t[key], names[key] = value, nil end,
    __len = function() return #t end,
    __pairs = function(proxy) return next_field, proxy end,
  })
  self.proxies[proxy] = t
  return proxy
end

---Makes each proxy an ordinary table, with the fields of the table behind it.
function Reader:release()
  for proxy, t in pairs(self.proxies) do
    setmetatable(proxy, nil)
    for key, value in pairs(t) do proxy[key] = value end
  end
  self.proxies = {}
end

return reader
