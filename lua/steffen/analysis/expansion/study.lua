-- A method as an exact analysis sees it: its program, its free variables, and what was assumed.
local Field = require "steffen.analysis.exact.field"
local calls = require "steffen.analysis.exact.calls"
local check = require "steffen.util.check"
local core = require "steffen.core"
local description = require "steffen.method.description"
local errors = require "steffen.util.errors"
local format = require "steffen.analysis.exact.format"
local integer_multiplicity = require("steffen.method").multiplicity
local tables = require "steffen.util.tables"
local unknown = require "steffen.analysis.unknown"

---@class steffen.Study
---@field method steffen.Method
---@field program steffen.Program
---@field unknowns table<string, { arguments: integer }>
---@field free string[]
---@field system boolean
---@field has_memory boolean
---@field multiplicity integer|string or the name of its symbol
---@field field steffen.Field
---@field given table<integer, steffen.Fraction> the values that some free variables are given
---@field has_measured_case? boolean a case was dropped on the word of series modulo a prime
---@field notes string[]
local Study = {}
Study.__index = Study

---The work that a whole analysis may take, in seconds.
Study.MOST_WORK = 60

Study.ADVICE = {
  no_expansion = "st.order can measure the order",
  no_trees = "st.error_equation still gives its order on a system",
  too_large = "give values to some parameters or weights, or ask for less; st.order can measure the order",
}

local RESERVED = { "^[ce]%d+$", "^e$", "^df$", "^root$", "^pi$", "^equations$", "^except$" }

---Whether a symbol may have this name.
---@param name string
---@return boolean
local function is_available(name)
  for _, pattern in ipairs(RESERVED) do
    if name:find(pattern) then return false end
  end
  return name:find "^[%a_][%w_]*$" ~= nil
end

---@type steffen.Rule
local function given_rule(value, name)
  local given = {}
  for key, own in pairs(check.table(value, name)) do
    if key == "equations" then errors.raise("%s has equations that are not solved; give values instead", name) end
    if type(key) ~= "string" or type(own) ~= "string" and not core.inspect(own) and key ~= "except" then
      errors.raise('%s must hold numbers or formulas by name, as in { H0 = 1, H1 = "2*beta" }', name)
    end
    given[key] = key ~= "except" and own or nil
  end
  return given
end

---@type steffen.Rule
local function multiplicity_rule(value, name)
  if type(value) ~= "string" then return integer_multiplicity(value, name) end
  return is_available(value) and value or check.fail(value, name, 'an integer, or a name such as "m"')
end

---@type table<string, steffen.Rule>
Study.RULES = {
  free = check.list_of(check.string), given = given_rule, system = check.boolean, multiplicity = multiplicity_rule,
}

---@param method steffen.Method
---@param options table
---@return string[] names of the parameters that are free or given
local function free_parameters(method, options)
  local names = {}
  for _, name in ipairs(options.free or {}) do
    if method.params[name] == nil then
      errors.raise("%s has no parameter '%s'; %s", method.name, name,
        check.suggestion(name, check.sorted_keys(method.params)))
    end
    names[name] = true
  end
  for name in pairs(options.given or {}) do names[name] = method.params[name] ~= nil or nil end
  if method.params[options.multiplicity] ~= nil then names[options.multiplicity] = true end

  for name in pairs(names) do
    if not core.inspect(method.params[name]) then
      errors.raise("the parameter %s cannot be free, since it is not a number; st.unknown makes a free function", name)
    end
    if not is_available(name) then errors.raise("a free parameter cannot be named '%s' here; rename it", name) end
  end
  return check.sorted_keys(names)
end

---@param study steffen.Study
local function refuse_shared_names(study)
  for _, name in ipairs { tostring(study.multiplicity), table.unpack(study.free) } do
    local owner = unknown.derivative_named(study.unknowns, name)
    if owner then
      errors.raise("the name %s has two meanings: %s, and a derivative of the unknown %s; change one", name,
        name == study.multiplicity and "the multiplicity" or "a parameter", owner:match "^%w+")
    end
  end
end

---@param name string
---@return steffen.Variable
function Study:free_variable(name)
  if name == self.multiplicity then return self.field.integer_symbol end

  local owner, orders = unknown.derivative_named(self.unknowns, name)
  if owner then
    -- H00, H10, H01, H20, H11, H02, ...
    local total, key = 0, ""
    for _, order in ipairs(orders) do total, key = total + order, key .. ("%4d"):format(9999 - order) end
    return self.field:variable(name, "weight", ("%s %4d%s"):format(owner, total, key))
  end

  for _, parameter in ipairs(self.free) do
    if parameter == name then return self.field:variable(name, "parameter") end
  end
  errors.raise("'%s' is neither a free parameter of %s nor a derivative of one of its unknowns", name, self.method.name)
end

---@param given table<string, string|steffen.Number>
function Study:give(given)
  local function value_of(name)
    if given[name] then errors.raise("a given formula cannot use %s, which is given too", name) end
    return name == "df" and self.field:variable(name, "problem").value or self:free_variable(name).value
  end

  for _, name in ipairs(check.sorted_keys(given)) do
    local value = given[name]
    local index = self:free_variable(name).index
    self.given[index] = type(value) == "string" and calls.read(self.field, value, name, value_of)
      or self.field:constant(value)
  end
end

---@param method steffen.Method
---@param options table checked by Study.RULES
---@return steffen.Study
function Study.new(method, options)
  if method.definition.simultaneous then
    errors.raise("%s is a simultaneous method, and has no error equation here; %s", method.name,
      Study.ADVICE.no_expansion)
  end
  if options.system and (options.multiplicity or 1) ~= 1 then
    errors.raise("multiplicity is for one equation, so it cannot go with system = true")
  end

  local study = setmetatable({ method = method, options = options, free = free_parameters(method, options),
    system = options.system or false, multiplicity = options.multiplicity or 1, field = Field.new(), given = {},
    notes = {} }, Study)
  study.program, study.unknowns = unknown.record(method,
    { scalar = not study.system, exact = true, varied = study.free, positions = true })
  study.has_memory = description.has_memory(study.program)
  refuse_shared_names(study)
  if type(study.multiplicity) == "string" then
    if study.has_memory then errors.raise("%s has memory, so multiplicity must be a number", method.name) end
    if (options.given or {})[study.multiplicity] then errors.raise("the multiplicity cannot be given a value too") end
    study.field.integer_symbol = study.field:variable(study.multiplicity, "number")
  end

  study:give(options.given or {})
  return study
end

---The same study, with other given values.
---@param given table<integer, steffen.Fraction>
---@return steffen.Study
function Study:with(given) return setmetatable({ given = given }, { __index = self }) end

---A free variable, or the value that it is given.
---@param name string
---@return steffen.Fraction
function Study:value(name)
  local variable = self:free_variable(name)
  return self.given[variable.index] or variable.value
end

---@param text string a format for the other arguments
function Study:note(text, ...) tables.add_once(self.notes, text:format(...)) end

---How the exact results so far are known.
---@return "proved"|"measured"
function Study:known()
  for _, doubt in ipairs(self.field.doubts) do self:note("%s", doubt) end
  return self.field.doubts[1] and "measured" or "proved"
end

---The power of e in f that has this coefficient.
---@param coefficient steffen.Variable
---@return integer
function Study:power_of(coefficient)
  return tonumber(coefficient.name:sub(2)) + (self.multiplicity == 1 and 0 or self.multiplicity)
end

---A free variable as a paper writes it: beta, H'(1), or H_uv(0, 0).
---@param text string a name
---@param limits table<string, steffen.Fraction[]> to which the arguments of each unknown tend
---@return string
function Study:spell(text, limits)
  local name, orders = unknown.derivative_named(self.unknowns, text)
  if not limits[name] or #orders > 3 then return text end

  local point, letters = {}, {}
  for k, order in ipairs(orders) do
    point[k], letters[k] = tostring(format.product(self.field, limits[name][k])), ("uvw"):sub(k, k):rep(order)
  end

  local mark = table.concat(letters)
  if #orders == 1 then mark = #mark > 3 and ("^(%d)"):format(#mark) or ("'"):rep(#mark) end
  if #orders > 1 and mark ~= "" then mark = "_" .. mark end
  return ("%s%s(%s)"):format(name:match "^%w+", mark, table.concat(point, ", "))
end

return Study
