-- st.unknown: a weight function of which only smoothness is known. A step that calls one can be analysed, not run.
local check = require "steffen.util.check"
local description = require "steffen.method.description"
local errors = require "steffen.util.errors"
local operator = require "steffen.method.step.operator"
local platform = require "steffen.platform"
local recorder = require "steffen.method.step.recorder"
local symbol = require "steffen.method.step.symbol"

local unknown = {}

---The unknowns of the method that is being recorded for an analysis: the place and the arguments of each name.
---@type table<string, { place: integer, arguments: integer }>|nil
local seen

---@param r steffen.Recorder
---@param name string
---@param value any
---@param count integer of the arguments
---@return steffen.Instruction
local function argument_of(r, name, value, count)
  local term = symbol.term(r, value)
  if term.shape == recorder.VECTOR then errors.raise("the unknown %s takes numbers or a matrix, not a vector", name) end
  if term.kind and count > 1 then
    errors.raise("the unknown %s takes a matrix only as its one argument, since matrices do not commute", name)
  end
  return term.kind and operator.form(r, term) or term
end

---The instruction "unknown" is its value at a list of arguments, and "arguments" adds one to a list.
---@param name string
---@return steffen.Symbol
local function record_call(name, ...)
  local r, count = symbol.recorder_of(...), select("#", ...)
  if not seen then
    errors.raise("%s is an unknown, so this method cannot run; st.error_equation and st.conditions take it", name)
  end
  if not r then errors.raise("the unknown %s needs an argument that the step computes", name) end

  seen[name] = seen[name] or { place = #check.sorted_keys(seen), arguments = count }
  if seen[name].arguments ~= count then
    errors.raise("the unknown %s is called with %d and with %d arguments", name, seen[name].arguments, count)
  end

  local list
  for k = 1, count do
    local argument = argument_of(r, name, (select(k, ...)), count)
    list = r:emit("arguments", argument.shape, k, argument, list)
  end

  local call = r:emit("unknown", list.shape, seen[name].place, list)
  call.name = name
  return symbol.new(r, call)
end

---@param name string
---@return function
function unknown.new(name)
  if type(name) ~= "string" or not name:find "^%a%w*$" then
    check.fail(name, "the name of an unknown", 'a letter and then letters or digits, such as "H"')
  end
  if name == "c" or name == "e" then
    errors.raise("an unknown cannot be named %s, since %s1, %s2, ... have their own meaning", name, name, name)
  end
  return platform.framed(function(...) return record_call(name, ...) end)
end

---As description.record, but the step may call unknowns.
---@param method steffen.Method
---@param settings table
---@return steffen.Program
---@return table<string, { arguments: integer }> unknowns by name
function unknown.record(method, settings)
  local outer, own = seen, {}
  local _ <close> = setmetatable({}, { __close = function() seen = outer end })
  seen = own
  return description.record(method, settings), own
end

---The rule of a walker for the instruction "arguments".
---@param argument any
---@param earlier? any[]
---@return any[]
function unknown.append_argument(_, _, argument, earlier)
  local list = { table.unpack(earlier or {}) }
  list[#list + 1] = argument
  return list
end

local POINT_MARKS = "bcdefghijklmnopqrstuvwxyz"

---An unknown at the first point to which its arguments tend is H; at the next ones it is H_b, H_c, ...
---@param name string
---@param place integer
---@return string
function unknown.name_at_point(name, place)
  if place > #POINT_MARKS + 1 then errors.raise("the unknown %s is used near too many points", name) end
  return place == 1 and name or name .. "_" .. POINT_MARKS:sub(place - 1, place - 1)
end

---The name of a derivative: H2, or H10 for two arguments. Underscores keep digits apart where they must.
---@param name string
---@param orders integer[] in each argument
---@return string
function unknown.derivative_name(name, orders)
  local separator = #orders > 1 and math.max(table.unpack(orders)) > 9 and "_" or ""
  return name .. (name:find "%d$" and "_" or "") .. table.concat(orders, separator)
end

---The reverse of derivative_name.
---@param unknowns table<string, { arguments: integer }>
---@param text string
---@return string|nil name with the mark of its point
---@return integer[]|nil orders
function unknown.derivative_named(unknowns, text)
  local owner, own_orders
  for plain, own in pairs(unknowns) do
    local name = text:match("^" .. plain .. "_%l") or plain
    local digits, orders = text:match("^" .. name .. "_?([%d_]+)$") or "", {}
    for order in digits:gmatch((own.arguments == 1 or digits:find "_") and "%d+" or "%d") do
      orders[#orders + 1] = tonumber(order)
    end
    if #orders == own.arguments and unknown.derivative_name(name, orders) == text then
      if owner then errors.raise("the name %s means a derivative of two unknowns; rename one", text) end
      owner, own_orders = name, orders
    end
  end
  return owner, own_orders
end

return unknown
