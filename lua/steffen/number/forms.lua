-- The two exact forms of a parameter, and the functions that stand in for Lua's own so that Lua can compute with them.
-- number/exactness.lua explains how a form is chosen.
local core = require "steffen.core"
local numbers = require "steffen.number"

local forms = {}

---Gives the value that the user's code gets in place of a parameter.
---@alias steffen.Form fun(value: number|string): steffen.Number|string

---@type table<userdata, number> the Lua number that each constant was made from
local origins = setmetatable({}, { __mode = "k" })

---@type steffen.Form
function forms.constant(value)
  local constant = core.const(value)
  if type(value) == "number" then origins[constant] = value end
  return constant
end

---A numeral is an integer written as a string. It is the one value that Lua takes as the bound of a loop, and whose
---arithmetic a library can define. Its sums and products are numerals, and its quotients are exact constants.
---@type steffen.Form
forms.numeral = tostring

---@param value any
---@return any integer of a numeral; any other value as it is
function forms.from_numeral(value)
  return type(value) == "string" and value:find "^%-?%d+$" and math.tointeger(tonumber(value)) or value
end

---One value for all that are equal, so that they can be one key of a table, as equal Lua numbers are.
---It is the parameter or the integer that the value equals, or else the first of the equal constants.
---@param value steffen.Number|string
---@param earlier table<number, userdata> the constants so far, by their nearest floats
---@return steffen.Number|string
function forms.simplest(value, earlier)
  local kind, is_complex = core.inspect(value)
  if kind ~= "constant" then return forms.from_numeral(value) end
  ---@cast value userdata
  if origins[value] or is_complex then return origins[value] or value end

  local float = core.tonumber(value)
  if float - float ~= 0 then return value end
  if float % 1 == 0 and numbers.equal(float, value) then return float end

  earlier[float] = earlier[float] or value
  return numbers.equal(earlier[float], value) and earlier[float] or value
end

---@type { owner: table, name: string, own: function|nil, stand_in: function }[]
local STAND_INS = {}

-- In stock Lua, math.sqrt and the like take no constants.
if not pcall(math.abs, core.pi) then
  for name, own in pairs(math) do
    local function stand_in(...)
      for _, argument in ipairs { ... } do
        if core.inspect(argument) == "constant" then return core[name](...) end
      end
      return own(...)
    end
    if type(own) == "function" and core[name] then
      table.insert(STAND_INS, { owner = math, name = name, own = own, stand_in = stand_in })
    end
  end
end

---An operation whose result on two integers is a numeral.
---@param on_integers fun(a: integer, b: integer): integer
---@param on_others function
---@return function
local function closed(on_integers, on_others)
  return function(a, b)
    if math.type(a) == "integer" and math.type(b) == "integer" then return forms.numeral(on_integers(a, b)) end
    return on_others(core.inspect(a) and core.const(a) or a, b)
  end
end

-- The metamethods of strings. Each gets integers in place of numerals.
local ON_NUMERALS = {
  __add = closed(function(a, b) return a + b end, core.add),
  __sub = closed(function(a, b) return a - b end, core.sub),
  __mul = closed(function(a, b) return a * b end, core.mul),
  __unm = function(a) return forms.numeral(-a) end,
  __div = function(a, b) return core.const(a) / b end,
  __pow = function(a, b) return core.const(a)^b end,
  __mod = function(a, b) return a % b end,
  __idiv = function(a, b) return a // b end,
  __lt = function(a, b) return a < b end,
  __le = function(a, b) return a <= b end,
}

local strings = getmetatable ""
for event, operation in pairs(ON_NUMERALS) do
  local own = strings[event]
  local function stand_in(a, b)
    local m, n = forms.from_numeral(a), forms.from_numeral(b)
    if type(m) ~= "string" and type(n) ~= "string" then return operation(m, n) end
    if not own then error("attempt to compare a string with a number", 0) end
    return own(a, b)
  end
  table.insert(STAND_INS, { owner = strings, name = event, own = own, stand_in = stand_in })
end

local installed = false

---Puts the stand-ins in place, or takes them away. A function that the user has replaced stays.
---@param wanted boolean
local function install(wanted)
  local old, new = wanted and "own" or "stand_in", wanted and "stand_in" or "own"
  for _, entry in ipairs(STAND_INS) do
    if entry.owner[entry.name] == entry[old] then entry.owner[entry.name] = entry[new] end
  end
  installed = wanted
end

local REMOVAL = setmetatable({}, { __close = function() install(false) end })

---Calls a function with the stand-ins in place. Only the outermost such call takes them away.
---@param f function
---@param ... any
---@return any ...
function forms.call(f, ...)
  local _ <close> = not installed and REMOVAL or nil
  if not installed then install(true) end
  return f(...)
end

return forms
