-- The lists `problems` and `methods` of a plan, whose items stand alone or in a table with options of their own.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local method = require "steffen.method"
local names = require "steffen.experiment.names"
local options = require "steffen.figure.options"
local problems = require "steffen.problem"
local tables = require "steffen.util.tables"

local entries = {}

---A problem or a method, with the name and the options that the plan gives it.
---@class steffen.PlanEntry
---@field subject? any absent for the default method
---@field name string
---@field params table<string, any>
---@field options table
---@field builds? boolean the subject makes a problem from its parameters
---@field n? integer

local FAMILY_RULES = { name = check.string, label = check.string, params = check.table, build = check.func }

---@param subject any
---@param name string
---@return steffen.PlanEntry
local function describe_problem(subject, name)
  if type(subject) == "function" then return { subject = subject, name = "F", params = {} } end
  if type(subject) == "string" and subject:find "^[%a_][%w_]+$" then
    errors.raise("%s is a name, not an equation; a problem of the library is written st.problems.%s", name, subject)
  end
  if problems.is_text(subject) then
    local problem = problems.from(subject)
    return { subject = subject, name = problem.name, params = {}, n = problem.n }
  end
  if tables.is_container(subject) and subject.build then
    local family = check.options(subject, FAMILY_RULES, name)
    local title, params = family.name or "F", family.params or {}
    return { name = title, params = params, builds = true, subject = function(changes)
      local fields = check.table(family.build(tables.with(params, changes)), "the result of build")
      return problems.new(tables.with(fields, family.label and { name = title, label = family.label } or {}))
    end }
  end
  local kind = type(subject) == "table" and (getmetatable(subject) or {}).__name
  if kind ~= "steffen.problem" and kind ~= "steffen.problem_family" then
    check.fail(subject, name, "a function, an st.problem, text or an entry of st.problems")
  end
  local builds = kind ~= "steffen.problem"
  return { subject = subject, name = subject.name, params = builds and subject.params or {}, builds = builds,
    n = not builds and subject.n or nil }
end

---@param subject any
---@param name string
---@return steffen.PlanEntry
local function describe_method(subject, name)
  if subject == "default" then return { name = "default", params = {} } end
  return { subject = method.rule(subject, name), name = subject.name, params = subject.params }
end

local DESCRIBE = { problem = describe_problem, method = describe_method }

---One subject, alone or in a table with its options.
---@param value any
---@param name string
---@param of "problem"|"method"
---@param rules table<string, steffen.Rule> of its options
---@return steffen.PlanEntry
function entries.read(value, name, of, rules)
  local items, fields = { value }, {}
  if tables.is_container(value) and value[1] ~= nil then items, fields = options.split(value, name) end
  if #items > 1 and of == "problem" and problems.is_text(items) then items = { items } end
  if #items > 1 then errors.raise("%s must be one item and its options, not a list", name) end
  if fields.method ~= nil then errors.raise("%s cannot have the option method; list it in methods", name) end

  local entry = DESCRIBE[of](items[1], name)
  entry.options = check.options(fields, tables.with(rules, { name = check.string }), name)
  entry.name, entry.options.name = entry.options.name or entry.name, nil
  return entry
end

---The rule for one entry, or for a list of them.
---@param of "problem"|"method"
---@param rules table<string, steffen.Rule> of their options
---@return steffen.Rule
function entries.list_of(of, rules)
  local list = check.list_of(function(value, name) return entries.read(value, name, of, rules) end)
  return function(value, name)
    local listed = list(tables.is_container(value) and value or { value }, name)
    if #listed == 0 then errors.raise("%s is an empty list", name) end
    names.distinguish(listed)
    return listed
  end
end

return entries
