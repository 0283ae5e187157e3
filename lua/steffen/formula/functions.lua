-- The functions that a formula may call, and what to say of a name that only looks like one.
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local names = require "steffen.util.names"
local remedies = require "steffen.util.remedies"
local tables = require "steffen.util.tables"

local functions = {}

---What a text of MATLAB or NumPy may also call, in the functions of st. `apply` takes a name and its arguments.
---@type table<string, fun(apply: function, x: any): any>
local DEFINED = {
  log2 = function(apply, x) return apply("log", x, 2) end,
  log10 = function(apply, x) return apply("log", x, 10) end,
  cbrt = function(apply, x) return apply("root", x, 3) end,
}
for name, other in pairs { sec = "cos", csc = "sin", cot = "tan", sech = "cosh", csch = "sinh", coth = "tanh" } do
  DEFINED[name] = function(apply, x) return apply("div", 1, apply(other, x)) end
end

---Each name that a text may call, and the function that it stands for.
---@type table<string, string>
local KNOWN = {}
for name, row in pairs(core.FUNCTIONS) do KNOWN[name] = row.public and name or nil end
for name in ("abs sign floor ceil min max select re im conj pow"):gmatch "%w+" do KNOWN[name] = name end
for name in pairs(DEFINED) do KNOWN[name] = name end
for other, name in pairs(remedies.OTHER_NAMES) do KNOWN[other] = KNOWN[name] end
functions.KNOWN = KNOWN

local LONGEST_NAME = 10

local SPELLED_OUT = { sine = "sin", cosine = "cos", tangent = "tan", cosec = "csc", logarithm = "log", atan2 = "atan" }

-- With a letter after them these are common names, such as res, or they take several arguments.
local STARTS_OF_WORDS = { re = true, im = true, min = true, max = true, root = true, pow = true, select = true }

---@param apply fun(name: string, ...: any): any for the operators and the functions of st
---@return fun(name: string, ...: any): any apply for every known function too
function functions.widened(apply)
  return function(name, ...)
    if DEFINED[name] then return DEFINED[name](apply, ...) end
    return apply(KNOWN[name] or name, ...)
  end
end

---@param call steffen.Formula of no function
---@param is_left_side boolean of an equation
---@return string
local function why_unknown(call, is_left_side)
  local name, letter, index = call.text --[[@as string]], tostring(call):match "^(.)%((%d+)%)$"
  if letter then return ("each unknown has a name of its own; write %s%s for %s"):format(letter, index, call) end

  local missing = ("there is no function '%s'"):format(name)
  if #name == 1 and is_left_side then return missing .. "; for its roots, write only the right side" end

  local nearest = #name > 2 and check.suggestion(name, check.sorted_keys(KNOWN)):match "^did you mean '(.*)'"
  if not (nearest or SPELLED_OUT[name]) then return ("%s; for a product, write %s*(...)"):format(missing, name) end

  -- A name with a letter of its own, such as acot beside acos, is another function and no typing mistake.
  local meant = SPELLED_OUT[name] or not name:lower():find("[^" .. nearest .. "]") and nearest
  return meant and ("%s; did you mean '%s'?"):format(missing, meant) or missing
end

---What is wrong with a call: there is no such function, or it takes another number of arguments.
---@param call steffen.Formula
---@param name string|nil of its function, in DEFINED or in the core
---@param is_left_side boolean of an equation
---@return string|false
function functions.fault(call, name, is_left_side)
  if not name then return why_unknown(call, is_left_side) end
  if name == "pow" then return #call ~= 2 and "pow takes two arguments" end
  if DEFINED[name] then return #call ~= 1 and name .. " takes one argument" end

  local works, failure = core.call("free", core[name], table.unpack(tables.map(call, function() return 1 end)))
  return not works and errors.cause(failure)
end

---The call that a name would be with parentheses: sinx is sin(x), cos2t is cos(2*t), and xlnx is x*ln(x).
---@param name string
---@return string|nil
function functions.hidden_call(name)
  if KNOWN[name] then return nil end
  for length = math.min(#name - 1, LONGEST_NAME), 2, -1 do
    for start = 1, 2 do
      local factor, own = name:sub(1, start - 1), name:sub(start, start + length - 1):lower()
      local digits, variable = name:match("^(%d*)(.*)$", start + length)
      local is_function = KNOWN[own] and not STARTS_OF_WORDS[own] and not names.GREEK[own]
      local is_argument = digits and (digits ~= "" and variable == "" or select(2, names.tex(variable)))

      if is_function and is_argument and (factor == "" or factor == variable) then
        local argument = digits ~= "" and variable ~= "" and digits .. "*" .. variable or digits .. variable
        return ("%s%s(%s)"):format(factor == "" and "" or factor .. "*", own, argument)
      end
    end
  end
end

return functions
