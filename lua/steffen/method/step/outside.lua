-- A step is recorded, not called at each iteration, so what it keeps outside s would stay as it was recorded.
-- The rule: the same s must record the same phase. A look at the step's variables only tells how often to try that,
-- and gives the message a name.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local numbers = require "steffen.number"
local phases = require "steffen.method.step.phases"
local symbol = require "steffen.method.step.symbol"

local outside = {}

-- A counter may matter only after some iterations, as in `if count > 10`.
local MOST_REPEATS = 24
local MOST_HOLDERS, MOST_FIELDS = 50, 200

---A table or a function that the step can reach, with its fields or upvalues as they were.
---@class steffen.Holder
---@field object table|function
---@field path string what stands before the name of a field, such as "memory."
---@field values table

---@param value any
---@return boolean
local function is_user_function(value)
  local info = type(value) == "function" and debug.getinfo(value, "S")
  return info and info.what ~= "C" and not errors.is_library(info.source)
end

---@param object table|function
---@return table values none for a large table
local function values_of(object)
  local values, count = {}, 0
  if type(object) == "function" then
    for k = 1, debug.getinfo(object, "u").nups do
      local name, value = debug.getupvalue(object, k)
      values[name] = value
    end
    return values
  end
  for key, value in next, object do
    values[key], count = value, count + 1
    if count > MOST_FIELDS then return {} end
  end
  return values
end

---What the user's code of a method can reach, the nearest first. Modules are left out.
---@param method steffen.Method
---@return steffen.Holder[]
local function holders_of(method)
  local holders, seen = {}, { [package.loaded.steffen or package] = true }
  local function add(object, name)
    local is_table = type(object) == "table"
    if not (is_table or is_user_function(object)) or seen[object] or #holders == MOST_HOLDERS then return end
    if symbol.is(object) or rawequal(object, package.loaded[name]) then return end
    seen[object] = true
    holders[#holders + 1] = { object = object, values = values_of(object),
      path = is_table and name ~= "_ENV" and name .. "." or "" }
  end

  add(method.step, "")
  add(method.start, "")
  add(method.params, "s")
  for _, holder in ipairs(holders) do
    for key, value in pairs(holder.values) do add(value, holder.path .. (type(key) == "string" and key or "?")) end
  end
  return holders
end

---The variable that has changed. One that has a name is preferred to an item of a list, which is most often a log.
---@param holders steffen.Holder[]
---@return string|nil name
local function changed_in(holders)
  local named, item = {}, nil
  for _, holder in ipairs(holders) do
    for key, value in pairs(values_of(holder.object)) do
      if not rawequal(value, holder.values[key]) and rawequal(value, value) then
        if type(key) == "string" then named[#named + 1] = holder.path .. key end
        item = item or holder.path:sub(1, -2)
      end
    end
  end
  table.sort(named)
  return named[1] and table.concat(named, "' or '") or item
end

---@param value any
---@return boolean
local function may_hold_user_code(value) return type(value) == "table" or is_user_function(value) end

-- For each step, the last method that has passed.
local passed = setmetatable({}, { __mode = "k" })
local passed_methods = setmetatable({}, { __mode = "k" })
-- The code that has passed. A new closure of it that changes no variable passes too.
local passed_code = {}

---@param holders steffen.Holder[]
---@return string
local function code_of(holders)
  local parts = {}
  for _, holder in ipairs(holders) do
    if type(holder.object) == "function" then parts[#parts + 1] = string.dump(holder.object, true) end
  end
  return core.fingerprint(table.concat(parts))
end

---Whether two methods differ only in the values of real parameters, as in a sweep.
---@param a steffen.Method
---@param b steffen.Method
---@return boolean
local function are_alike(a, b)
  for name, value in pairs(a.params) do
    if not rawequal(value, b.params[name]) and math.type(value) ~= "float" then return false end
  end
  return a.start == b.start
end

---Looks at the variables of a method before it is recorded.
---@param method steffen.Method
---@return steffen.Holder[]|nil holders nil if it has passed before, or is all the library's own
function outside.survey(method)
  if passed_methods[method] or passed[method.step] and are_alike(method, passed[method.step]) then return nil end
  local is_users = is_user_function(method.step) or is_user_function(method.start)
  for _, value in pairs(method.params) do is_users = is_users or may_hold_user_code(value) end
  return is_users and holders_of(method) or nil
end

---@param method steffen.Method
---@param name string|nil
local function refuse(method, name)
  local position = phases.position_of(method.step)
  if not name then
    errors.raise("the step (%s) gives another result for the same x and s, but is recorded only once; keep all that "
      .. "changes in s, and draw random numbers beforehand", position)
  end
  errors.raise("the step (%s) changes '%s' and depends on it, but is recorded only once; keep it in s, as s.%s",
    position, name, name:match "[%a_][%w_]*$" or "memory")
end

---Records the first and the last phase again, and raises an error if they come out differently.
---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@param recording steffen.Recording
---@param before steffen.Holder[]
function outside.refuse_dependence(method, settings, recording, before)
  local code = code_of(before)
  local repeats = changed_in(before) and MOST_REPEATS or passed_code[code] and 0 or 1
  for p = #recording, 1, math.min(1 - #recording, -1) do
    local phase = recording[p]
    for _ = 1, p == #recording and repeats or math.min(repeats, 1) do
      local again = phases.record_one(method, settings, {}, {}, phase.layout_before, phase.is_first)
      if not phases.match(phase, again, numbers.equal) then refuse(method, changed_in(before)) end
    end
  end
  passed[method.step], passed_methods[method], passed_code[code] = method, true, true
end

return outside
