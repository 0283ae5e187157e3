-- A problem that is given as text: one equation, or a list of them.
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local formula = require "steffen.formula"
local functions = require "steffen.formula.functions"
local parse = require "steffen.formula.parser"
local portable = require "steffen.util.portable"

local counted = portable.counted

local text = {}

local CONSTANTS = { pi = core.pi, ["π"] = core.pi, e = core.exp(core.const(1)), i = core.i }

local OPERATORS = {
  add = function(a, b) return a + b end, sub = function(a, b) return a - b end, neg = function(a) return -a end,
  mul = function(a, b) return a * b end, div = function(a, b) return a / b end, pow = function(a, b) return a^b end,
}

local apply = functions.widened(function(name, ...) return (OPERATORS[name] or core[name])(...) end)

---Alphabetical, with x2 before x10.
---@param name string
---@return string
local function sort_key(name)
  local padded = name:lower():gsub("%d+", function(digits) return ("0"):rep(20 - #digits) .. digits end)
  return padded .. " " .. name
end

---By bytes, since Lua's < follows the locale.
---@param a string
---@param b string
---@return boolean
local function comes_before(a, b)
  a, b = sort_key(a), sort_key(b)
  local k = 1
  while k <= #a and a:byte(k) == b:byte(k) do k = k + 1 end
  return (a:byte(k) or 0) < (b:byte(k) or 0)
end

---@param parsers steffen.Parser[] of the equations
---@return table<string, { parser: steffen.Parser, position: integer }> first_use of each name
---@return string[] names in the order of their first use
local function names_in(parsers)
  local first_use, names = {}, {}
  for _, parser in ipairs(parsers) do
    for _, use in ipairs(parser.names) do
      if not first_use[use.name] then
        first_use[use.name], names[#names + 1] = { parser = parser, position = use.position }, use.name
      end
    end
  end
  return first_use, names
end

---Every name that is no constant.
---@param parsers steffen.Parser[] of the equations
---@return string[]
local function find_unknowns(parsers)
  local unknowns, constant = {}, nil
  for _, name in ipairs(select(2, names_in(parsers))) do
    if CONSTANTS[name] then constant = constant or name:match "^[ei]$" else unknowns[#unknowns + 1] = name end

    local call = functions.hidden_call(name)
    if call then errors.warn(("%s is taken for an unknown; for the function, write %s"):format(name, call)) end
  end
  table.sort(unknowns, comes_before)

  if #unknowns ~= #parsers then
    errors.raise("the text has %s, but %s%s%s", counted(#parsers, "equation"), counted(#unknowns, "unknown"),
      unknowns[1] and ": " .. table.concat(unknowns, ", ") or "",
      constant and #unknowns < #parsers and ("; %s is a constant, unless `unknowns` names it"):format(constant) or "")
  end
  return unknowns
end

---@param parsers steffen.Parser[] of the equations
---@param unknowns string[]
local function check_unknowns(parsers, unknowns)
  local first_use, names = names_in(parsers)
  local is_unknown = {}
  for _, name in ipairs(unknowns) do
    if is_unknown[name] then errors.raise("unknowns names '%s' twice", name) end
    is_unknown[name] = true
  end

  for _, name in ipairs(names) do
    if not is_unknown[name] and not CONSTANTS[name] then
      first_use[name].parser:fail(first_use[name].position, "'%s' is not among the unknowns, %s", name,
        table.concat(unknowns, ", "))
    end
  end
  for _, name in ipairs(unknowns) do
    if not first_use[name] then errors.raise("unknowns names '%s', which is in no equation", name) end
  end
  if #unknowns ~= #parsers then
    errors.raise("the text has %s, but %s", counted(#parsers, "equation"), counted(#unknowns, "unknown"))
  end
end

---@param equations string|string[]
---@param unknowns? string[]
---@return { F: function, n: integer|nil, name: string, unknowns: string[] } fields of its problem
---@return steffen.Formula[] formulas
function text.fields(equations, unknowns)
  local is_system = type(equations) == "table"
  equations = check.list_of(check.string)(is_system and equations or { equations }, "the equations")
  local formulas, parsers = {}, {}
  for k, equation in ipairs(equations) do
    local place = "column %d of " .. (is_system and "equation " .. k or "the equation")
    formulas[k], parsers[k] = parse(equation, { place = place, is_equation = true, functions = functions.KNOWN })
  end
  if unknowns then check_unknowns(parsers, unknowns) else unknowns = find_unknowns(parsers) end

  local function F(x)
    local values, sides = setmetatable({}, { __index = CONSTANTS }), {}
    for j, name in ipairs(unknowns) do values[name] = is_system and x[j] or x end
    local algebra = { name = function(name) return values[name] end, apply = apply }
    for k, tree in ipairs(formulas) do sides[k] = formula.evaluate(tree, algebra) end
    return is_system and sides or sides[1]
  end
  return { F = F, n = is_system and #equations or nil, name = table.concat(equations, ", "), unknowns = unknowns },
    formulas
end

return text
