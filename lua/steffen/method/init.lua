-- st.method
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local labels = require "steffen.util.labels"
local numbers = require "steffen.number"
local portable = require "steffen.util.portable"
local tables = require "steffen.util.tables"

local method = {}

---@class steffen.Method
---@field name string
---@field label string the name as tables and figures set it
---@field step fun(F: steffen.StepFunction, x: steffen.Symbol, s: table): steffen.Symbol
---@field start? fun(F: steffen.StepFunction, x0: steffen.Symbol, s: table)
---@field params table<string, any>
---@field order? number as declared, on a system
---@field scalar_order? number the same on one equation
---@field scalar? boolean it is only for one equation
---@field simultaneous? boolean its step takes a list of approximations, and returns one
---@field exact? boolean its step is exact on Lua numbers already, so it needs no recording on constants
---@field source? string
---@field definition table
local Method = { __name = "steffen.method" }
Method.__index = Method

---@type steffen.Rule
local function order_rule(value, name)
  if type(value) == "function" then return value end
  value = core.tonumber(numbers.real(value, name))
  if value < 1 then check.fail(value, name, "at least 1") end
  return value
end

---@type steffen.Rule
local function params_rule(value, name)
  for key in pairs(check.table(value, name)) do
    if type(key) ~= "string" or key == "previous" then
      errors.raise("%s cannot name a parameter", errors.describe(key))
    end
  end
  return tables.with(value)
end

local RULES = {
  name = check.string, label = check.string, source = check.string, step = check.func, start = check.func,
  scalar = check.boolean, exact = check.boolean, simultaneous = check.boolean, order = order_rule, params = params_rule,
}

---@param value any
---@return string
local function show(value)
  if type(value) == "function" or type(value) == "table" then return "custom" end
  if type(value) ~= "userdata" or not core.inspect(value) then return portable.tostring(value) end
  return tostring(core.number(value, 12))
end

---The name, with the parameters that differ from their defaults.
---@param definition table
---@param params table<string, any>
---@return string
local function full_name(definition, params)
  local changed, subscript = {}, definition.subscript
  for _, key in ipairs(check.sorted_keys(params)) do
    if params[key] ~= definition.params[key] and key ~= subscript then
      changed[#changed + 1] = key .. "=" .. show(params[key])
    end
  end
  local name = subscript and definition.name .. "_" .. params[subscript] or definition.name
  return #changed == 0 and name or ("%s(%s)"):format(name, table.concat(changed, ", "))
end

---@param definition table
---@param params table<string, any>
---@return steffen.Method
local function instance(definition, params)
  local order, scalar_order = definition.order, nil
  if type(order) == "function" then order, scalar_order = order(params) end
  local name = full_name(definition, params)
  return setmetatable({ name = name, label = labels.of(name, definition), params = params, definition = definition,
    step = definition.step, start = definition.start, scalar = definition.scalar, source = definition.source,
    exact = definition.exact, simultaneous = definition.simultaneous, order = order and order_rule(order, "the order"),
    scalar_order = (scalar_order or order) and order_rule(scalar_order or order, "the order") }, Method)
end

---@param definition table
---@param rules? table<string, steffen.Rule> for the parameters
---@param subscript? string the parameter that is part of the name, as m is in SW_m
---@return steffen.Method
function method.define(definition, rules, subscript)
  definition = check.options(check.table(definition, "the argument of st.method"), RULES, "st.method")
  if not definition.step then errors.raise("st.method needs step = function(F, x, s), which returns the next x") end
  definition.name, definition.params, definition.rules = definition.name or "method", definition.params or {}, {}
  definition.subscript = subscript
  for key, default in pairs(definition.params) do
    definition.rules[key] = rules and rules[key] or core.inspect(default) and numbers.rule or check.any
  end
  return instance(definition, tables.with(definition.params))
end

---@type steffen.Rule
function method.rule(value, name)
  local key = type(value) == "string" and value:lower()
  if key and rawget(require "steffen.method.catalogue", key) then
    errors.raise("%s must be a method, not %s; write st.methods.%s()", name, errors.describe(value), key)
  end
  if getmetatable(value) ~= Method then check.fail(value, name, "a method, such as st.SW(2) or st.methods.newton()") end
  return value
end

---The same method with other parameters.
---@param changes? table<string, any>
---@return steffen.Method
function Method:with(changes)
  method.rule(self, "the value before :with")
  changes = check.options(changes, self.definition.rules, self.name)
  return instance(self.definition, tables.with(self.params, changes))
end

Method.with = require("steffen.platform").framed(Method.with)

---So an entry of the catalogue is called with its parameters, or with its number of steps.
Method.__call = require("steffen.platform").framed(function(self, changes, ...)
  check.self(self, Method)
  if select("#", ...) > 0 then errors.raise("%s takes one table of parameters", self.name) end
  return self:with(type(changes) == "number" and self.params.m and { m = changes } or changes)
end)

---@return string
function Method:__tostring()
  check.self(self, Method)
  local order = self.order and portable.format(", order %.4g", self.order) or ""
  if self.scalar_order ~= self.order then
    order = order .. portable.format(" (%.4g on one equation)", self.scalar_order)
  end
  return ("%smethod %s%s%s"):format(self.simultaneous and "simultaneous " or "", self.name, order,
    self.scalar and ", for one equation" or "")
end

---The number of steps of a method.
method.steps = check.integer(1, 10000)

---The multiplicity of the root at which a method is analysed.
method.multiplicity = check.integer(1, 1000)

---@type steffen.Rule
function method.nonzero(value, name)
  value = numbers.rule(value, name)
  if numbers.is_zero(value) then
    errors.raise("%s cannot be 0: the two points of its divided difference would be one", name)
  end
  return value
end

return method
