-- Problem files: st.problems, which loads those of problems/ as they are asked for, and st.load_problem.
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local exact = require "steffen.problem.exact"
local files = require "steffen.util.files"
local labels = require "steffen.util.labels"
local numbers = require "steffen.number"
local portable = require "steffen.util.portable"
local problem = require "steffen.problem"
local chunks = require "steffen.util.chunks"
local platform = require "steffen.platform"
local tables = require "steffen.util.tables"

local library = {}

local SHOWN_DIGITS, SHOWN_COMPONENTS = 25, 4

---A problem with parameters. Call it to get the problem.
---@class steffen.ProblemFamily
---@field name string
---@field label string the name as tables and figures set it
---@field about? string
---@field source? string
---@field params table<string, any> with their defaults
---@field integers table<string, { min?: integer, max?: integer }> the parameters that count something
---@field lists string[] the parameters that have no default, and take a number for each unknown
---@field exact? boolean its build is exact on Lua numbers already, as that of each built-in problem is
---@field build fun(params: table): table the fields of st.problem
local Family = { __name = "steffen.problem_family" }

---A parameter's value, as a problem's name shows it.
---@param value any
---@return string
local function label(value)
  if type(value) == "function" then return "function" end
  if type(value) == "table" then
    if #value > SHOWN_COMPONENTS or #value == 0 then return "{...}" end
    local parts = {}
    for i, item in ipairs(value) do parts[i] = type(item) == "table" and "{...}" or label(item) end
    return "{" .. table.concat(parts, ", ") .. "}"
  end
  if type(value) == "number" then return portable.shortest(value) end
  return tostring(type(value) == "userdata" and core.inspect(value) and core.number(value, SHOWN_DIGITS) or value)
end

---@param value any
---@param default any
---@return boolean
local function is_same(value, default)
  return value == default or core.inspect(value) ~= nil and label(value) == label(default)
end

---A parameter takes what its default is.
---@param default any
---@return steffen.Rule
local function rule_like(default)
  if core.inspect(default) or type(default) == "string" and tonumber(default) then return numbers.rule end
  local by_type = { boolean = check.boolean, string = check.string, table = check.table, ["function"] = check.func }
  return by_type[type(default)] or check.any
end

---@param family steffen.ProblemFamily
---@return table<string, steffen.Rule>
local function rules_of(family)
  local rules = {}
  for key, default in pairs(family.params) do rules[key] = key == "n" and problem.size or rule_like(default) end
  for key, range in pairs(family.integers) do
    rules[key] = check.integer(range.min or 1, range.max or core.MAX_UNKNOWNS)
  end
  for _, key in ipairs(family.lists) do rules[key] = check.list_of(numbers.rule) end
  return rules
end

---@param family steffen.ProblemFamily
---@param changes? table<string, any>
---@return steffen.Problem
local function instantiate(family, changes)
  check.self(family, Family)
  local rules, name = rules_of(family), family.name
  local defaults, changed = check.options(family.params, rules, name), check.options(changes, rules, name)
  local params, differences = {}, {}
  for _, key in ipairs(check.sorted_keys(rules)) do
    local value = changed[key]
    if value == nil then value = defaults[key] end
    params[key] = value
    if not is_same(value, defaults[key]) then differences[#differences + 1] = key .. "=" .. label(value) end
  end
  for _, key in ipairs(family.lists) do
    if params[key] and params.n then numbers.components(params[key], params.n, key) end
  end

  local full_name = differences[1] and ("%s(%s)"):format(name, table.concat(differences, ", ")) or name
  local function build(given)
    local fields = check.table(family.build(given), ("what the build of %s returns"):format(name))
    fields = tables.with({ name = full_name, source = family.source }, fields)
    if type(fields.name) == "string" then fields.label = fields.label or labels.of(fields.name, family) end
    return fields
  end
  local built = family.exact and problem.new(build(params)) or exact.build(build, params)
  return problem.derive(built, family)
end

Family.__call = platform.framed(instantiate)

---@param family steffen.ProblemFamily
---@return string
local function signature(family)
  local parts = {}
  for i, key in ipairs(check.sorted_keys(family.params)) do parts[i] = key .. " = " .. label(family.params[key]) end
  table.move(family.lists, 1, #family.lists, #parts + 1, parts)
  return family.name .. (parts[1] and "{ " .. table.concat(parts, ", ") .. " }" or "()")
end

---@return string
function Family:__tostring()
  check.self(self, Family)
  return signature(self) .. (self.about and "\n  " .. self.about or "") .. (self.source and "\n  " .. self.source or "")
end

local bound = check.integer(math.mininteger, math.maxinteger)

local FAMILY_RULES = {
  name = check.string, about = check.string, source = check.string, build = check.func, params = check.table,
  integers = check.table, lists = check.list_of(check.string), exact = check.boolean, label = check.string,
}

---@param fields table
---@param path string
---@return steffen.ProblemFamily
local function new_family(fields, path)
  local family = check.options(fields, FAMILY_RULES, path)
  if not family.build then errors.raise("%s has params, so it needs build, a function of them", path) end
  family.params, family.lists = family.params or {}, family.lists or {}
  family.label = family.label or labels.of(family.name)
  local ranges = {}
  for key in pairs(family.params) do
    check.string(key, "the name of a parameter in " .. path)
    ranges[key] = function(range) return check.options(range, { min = bound, max = bound }, "the range of " .. key) end
  end
  family.integers = check.options(family.integers, ranges, "integers in " .. path)
  return setmetatable(family, Family)
end

---Runs a problem file. One with `build` gives a family, and any other a problem.
---@param path string
---@return steffen.ProblemFamily|steffen.Problem
function library.load(path)
  local chunk, failure = chunks.loadfile(check.string(path, "the path"), "t")
  if not chunk then errors.raise("%s", failure) end
  local returned = chunk()
  if type(returned) ~= "table" then
    errors.raise("%s must return a problem, or a table with F or with build, not %s", path, errors.describe(returned))
  end
  if getmetatable(returned) == Family then return returned end
  local fields = { name = path:match "([^/]+)%.lua$" or path:match "[^/]*$" }
  for key, value in pairs(returned) do
    -- An st.problem that was given no name has the name of its function.
    local is_default = (key == "name" or key == "label") and value == "F" and getmetatable(returned)
    if not is_default then fields[key] = value end
  end
  return (fields.build or fields.params) and new_family(fields, path) or problem.new(fields)
end

---@return string[]
local function built_in_names()
  local names = {}
  for _, file in ipairs(files.list_directory(files.bundled "problems")) do
    names[#names + 1] = file:match "^([%w_]+)%.lua$"
  end
  return names
end

local Problems = { __name = "steffen.problems" }

Problems.__index = platform.framed(function(problems, name)
  if type(name) ~= "string" then return nil end
  local path = ("%s/%s.lua"):format(files.bundled "problems", name)
  if not (name:find "^[%w_]+$" and platform.file_kind(path)) then
    errors.raise("st.problems has no '%s'; %s", name, check.suggestion(name, built_in_names()))
  end
  problems[name] = library.load(path)
  problems[name].exact = true
  return problems[name]
end)

---Goes through the built-in problems in the order of their names.
---@param problems table<string, steffen.ProblemFamily>
---@return fun(): string?, steffen.ProblemFamily?
function Problems.__pairs(problems)
  local names, k = built_in_names(), 0
  return function()
    k = k + 1
    return names[k], names[k] and problems[names[k]]
  end
end

---@param problems table<string, steffen.ProblemFamily>
---@return string
function Problems.__tostring(problems)
  local lines = {}
  for name, family in pairs(problems) do lines[#lines + 1] = ("%-24s %s"):format(name, family.about) end
  return table.concat(lines, "\n")
end

---@type table<string, steffen.ProblemFamily>
library.problems = setmetatable({}, Problems)

return library
