-- The script of a report. A part computes by running its lines, so the script that is printed is the one that ran.
local core = require "steffen.core"
local families = require "steffen.method.families"
local literal = require "steffen.report.literal"
local numbers = require "steffen.number"

---@class steffen.Script
---@field lines string[]
---@field names table<string, any> the values that its lines have named
local Script = {}
Script.__index = Script

Script.CHUNK = "the script of the report"

---@param module string
---@param field? string
---@return function
local function lazy(module, field)
  return function(...) return (field and require(module)[field] or require(module))(...) end
end

-- As much of the library as the lines use.
local st = setmetatable({
  methods = require "steffen.method.catalogue", problems = require("steffen.problem.library").problems,
  SW = families.SW, SWD = families.SWD, SWK = families.SWK, complex = numbers.complex,
  problem = require("steffen.problem").new, order = lazy "steffen.analysis.order",
  error_equation = lazy "steffen.analysis.error_equation", efficiency = lazy("steffen.analysis.efficiency", "of"),
  dynamics = lazy "steffen.analysis.dynamics", plane = lazy("steffen.analysis.plane", "new"),
  experiment = lazy("steffen.experiment", "experiment"), planes = lazy "steffen.experiment.planes",
}, { __index = core })

---@param names? table<string, any> that its lines may use, besides `st`
---@return steffen.Script
function Script.new(names)
  local own = { st = st, table = table }
  for name, value in pairs(names or {}) do own[name] = value end
  return setmetatable({ lines = {}, names = own }, Script)
end

---@param template string with `%s` for each of the other arguments, which are written as literals
---@param ... any
---@return string
local function filled(template, ...)
  local texts = {}
  for k = 1, select("#", ...) do texts[k] = literal.of((select(k, ...))) end
  return #texts == 0 and template or template:format(table.unpack(texts))
end

---The value of an expression, which does not enter the script.
---@param template string
---@param ... any
---@return any
function Script:evaluate(template, ...)
  return assert(load("return " .. filled(template, ...), "=" .. Script.CHUNK, "t", self.names))()
end

---Adds a line that only shows a result, and so need not run.
---@param template string
---@param ... any
function Script:add(template, ...) self.lines[#self.lines + 1] = filled(template, ...) end

---Runs `local name = expression`. A line that fails is not kept.
---@param name string
---@param template string
---@param ... any
---@return any value
function Script:let(name, template, ...)
  local expression = filled(template, ...)
  self.names[name] = self:evaluate(expression)
  self:add(("local %s = %s"):format(name, expression))
  return self.names[name]
end

---The same, and a line that prints the value.
---@param name string
---@param template string
---@param ... any
---@return any value
function Script:show(name, template, ...)
  local value = self:let(name, template, ...)
  self:add(("print(%s)"):format(name))
  return value
end

---Those items of a named list that pass a test.
---@param name string
---@param passes fun(item: any): boolean
---@return table|nil source nil if there is none
---@return any[] items
function Script:subset(name, passes)
  local sources, items = {}, {}
  for k, item in ipairs(self.names[name]) do
    if passes(item) then sources[#sources + 1], items[#items + 1] = literal.source(("%s[%d]"):format(name, k)), item end
  end
  return items[1] and literal.source(#items == #self.names[name] and name or literal.of(sources)), items
end

return Script
