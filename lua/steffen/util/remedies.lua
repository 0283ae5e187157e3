-- Lua's own errors, said again with their remedy, where a habit from MATLAB or Python has caused them.
local remedies = {}

-- What is on the line, the token at which Lua gives up, and the message; then perhaps what Lua's complaint must hold.
-- The first row that fits is taken.
local SYNTAX = {
  { "^%s*def%s", "", "'def f(x):' is not Lua; write function f(x) ... end" },
  { "^%s*import%s", "", "'import' is not Lua; the functions are st.sin, st.solve and so on" },
  { "^%s*from%s+%S+%s+import%s", "", "'import' is not Lua; the functions are st.sin, st.solve and so on" },
  { "%*%*", "^%*$", "'**' is not Lua; write ^ for a power" },
  { "!=", "^!$", "'!=' is not Lua; write ~=" },
  { "%.([*/^])", "^[*/^]$", "'.%s' is not Lua; write %s, in a loop over the components if there are several" },
  { "&&", "^&$", "'&&' is not Lua; write and" },
  { "||", "^|$", "'||' is not Lua; write or" },
  { "([-+*/])=", "^[-+*/=]$", "'%s=' is not Lua; write a = a %s b" },
  { "@%s*%(", "^@$", "'@(x) y' is not Lua; write function(x) return y end" },
  { "%f[%w_]lambda%s+[%a_][%w_, ]*:", "", "'lambda x: y' is not Lua; write function(x) return y end" },
  { "[=({,]%s*%[[^[]", "^[[,]$", "'[a, b]' is not a list in Lua; write { a, b }" },
  { "^%s*%[[^[]", "^%[$", "'[a, b]' is not a list in Lua; write { a, b }" },
  { "%f[%w_]return%s*%[[^[]", "^%[$", "'[a, b]' is not a list in Lua; write { a, b }" },
  { "^%s*([#%%])", "^[#%%]$", "'%s' does not start a comment in Lua; write --" },
  { ",%s*([%a_][%w_]*)%s*=", "^=$", "options go in a table; write { %s = ... }", "^'%)' expected" },
  { '[{,]%s*""%s*:', "^:$", "a key of a table takes =, and no quotes; write { x0 = 1 }" },
  { "{[^{}]-([%a_][%w_]*):%s", "", "a key of a table takes =; write { %s = ... }" },
  { "%f[%w_]for%s+([%a_][%w_]*)%s*=[^,]*:", "^:$", "'a:b' is not a range in Lua; write for %s = a, b do ... end" },
  { "^%s*elif%s", "", "'elif' is not Lua; write elseif ... then" },
}

---@param line string
---@return string code without its strings and its comment
local function code_of(line) return (line:gsub('%b""', '""'):gsub("%b''", '""'):gsub("%-%-.*", "")) end

---Lua may take the parenthesis of `y = 2(x + 1)` for a new statement, and then gives up only on a later line.
---@param line string
---@return string|nil
function remedies.of_bare_product(line)
  local factor = code_of(line):match "%f[%w_.](%d[%d.]*)%s*%("
  return factor and ("a product needs its sign; write %s*(...)"):format(factor)
end

---@param complaint string of Lua's parser, without the position
---@param line string the line that it names
---@return string|nil
function remedies.of_syntax(complaint, line)
  local token = complaint:match "near '(.*)'$"
  if not token then return nil end

  if complaint:find "^malformed number" then
    -- Lua reads on through the letters of a hexadecimal number, and one more.
    local digits, rest = token:match "^([%d.]+[eE][-+]?%d+)(%a.*)$"
    if not digits then digits, rest = token:match "^([%d.]+)(%a.*)$" end
    local after = digits and select(2, line:find(token, 1, true))
    if not after or rest:find "^[eE][-+]?$" and not line:find("^%^", after + 1) then return nil end
    local name = (rest .. line:sub(after + 1)):match "^[%w_]+"
    if name == "i" or name == "j" then name = "st.i" end
    return ("a product needs its sign; write %s*%s"):format(digits, name)
  end

  local code = code_of(line)
  for _, row in ipairs(SYNTAX) do
    local typed = token:find(row[2]) and complaint:find(row[4] or "") and code:match(row[1])
    if typed then return row[3]:format(typed, typed) end
  end
  if token:find "^[-+*/^{]$" and code:find "function%s*%b()%s*[^%s=]*%s*[-+*/^{]" and not code:find "return" then
    return "a function gives its value with return; write function(x) return ... end"
  end
  return remedies.of_bare_product(line)
end

-- The names that other systems have, and what they are here.
remedies.OTHER_NAMES = {
  ln = "log", arcsin = "asin", arccos = "acos", arctan = "atan", arcsinh = "asinh", arccosh = "acosh",
  arctanh = "atanh", real = "re", imag = "im", fabs = "abs", gammaln = "lgamma", psi = "digamma",
  fsolve = "solve", fzero = "solve", vpasolve = "solve", vpa = "number", Inf = "inf", I = "i", j = "i",
}

-- Their functions that Lua writes in another way.
local OTHER_WAYS = {
  disp = "print(x)", fprintf = "print(x), or io.write(text:format(...))", sprintf = "text:format(...)",
  len = "#x", length = "#x", numel = "#x", range = "for k = first, last do ... end",
}

local NO_VALUE = "; a name has no value (pi is st.pi), or a table has no such index"

---@param name string that has no value
---@param is_global boolean
---@param use string what Lua has tried, such as "call"
---@return string|nil
local function of_missing_name(name, is_global, use)
  local library, known = package.loaded.steffen or {}, remedies.OTHER_NAMES[name] or name
  local is_call = use == "call"
  if is_global and name == "e" and not is_call then return "e has no value; write st.exp(x) for e^x" end
  if is_global and is_call and OTHER_WAYS[name] then
    return ("%s has no value; write %s"):format(name, OTHER_WAYS[name])
  end
  if is_global and name == "st" then
    return ("st has no value; begin with local st = require %q"):format "steffen"
  end
  if is_global and (name == "np" or name == "numpy") then
    return name .. " has no value; the functions are st.sin, st.exp and so on"
  end

  local value = rawget(library, known)
  if value == nil or use == "index" or is_call ~= (type(value) == "function") then return nil end
  if not is_global and not (is_call and known ~= name) then return nil end
  return ("%s has no value; write st.%s"):format(name, known)
end

---The last component that was asked of a vector which lacks it. `x[0] or 0` is no error, so it is only noted.
---@type { index: number, length: integer, reader: debuginfo }|nil
local last_miss

---@param index number
---@param length integer
---@param reader debuginfo
function remedies.note_miss(index, length, reader) last_miss = { index = index, length = length, reader = reader } end

---At the prompt every line is line 1, so the miss of an earlier one would pass for the cause of a later error.
function remedies.forget_miss() last_miss = nil end

---A miss on the line of the error is its cause. One elsewhere in the same function may be.
---@param message string
---@param frames steffen.Frame[]
---@return string|nil
local function of_missing_component(message, frames)
  if not last_miss or message:find "%(field '[%w_]+'" or message:find "%(upvalue " then return nil end
  local reader = last_miss.reader
  local fact = ("no component %s: they are numbered from 1 to %d%s"):format(last_miss.index, last_miss.length,
    last_miss.index == 0 and ", not from 0" or "")

  local is_related = message:find(("(%s:%d)"):format(reader.short_src, reader.linedefined), 1, true)
  for k, frame in ipairs(frames) do
    if frame.func == reader.func then
      if k == 1 and frame.currentline == reader.currentline then return "there is " .. fact end
      is_related = true
    end
  end
  return is_related and ("%s; on line %d there is %s"):format(message, reader.currentline, fact) or nil
end

---@param frames steffen.Frame[]
---@return string|nil
local function of_several_parameters(frames)
  for _, frame in ipairs(frames) do
    if frame.is_callback then
      return frame.lacks_second
        and "F takes one argument, which for a system is the list of the unknowns; write function(x), and x[1], x[2]"
        or nil
    end
  end
end

---@param message string
---@return string|nil
---@return steffen.ErrorKind|nil
local function of_misused_unknown(message)
  local use, kind, name = message:match "^attempt to (%a+) a ([%w.]+) value %(%a+ '([%w_]+)'%)"
  local is_number = kind == "number" or kind == "steffen.traced" or kind == "steffen.number"
    or kind == "steffen.constant"
  if use == "call" and kind == "steffen.vector" then
    return ("%s is a list, not a function; write %s[1] for %s(1)"):format(name, name, name)
  elseif use == "call" and is_number then
    return ("%s is one number, not a function; write %s*(...) for a product, and give x0 as a list for a system")
      :format(name, name), "one_unknown"
  elseif use == "index" and is_number then
    return name .. ' is one number, not a list; a system needs n, a list for x0, or in a plane kind = "real"',
      "one_unknown"
  end
end

---@param message string
---@return string|nil
local function of_lua_function(message)
  local name = message:match "^bad argument #%d+ to '([%w.]+)' %(number expected, got steffen%."
  if not name then return nil end
  name = name:match "%w+$"
  if math[name] and rawget(package.loaded.steffen or {}, name) then return message .. "; write st." .. name end
  if name == "format" then
    return "Lua's format takes only Lua numbers; write st.format(x, 4) for a text of 4 digits, or st.tonumber(x)"
  end
  return message .. "; st.tonumber gives a Lua number, and st.format a text"
end

---@param message string of an error at run time, without the position
---@param frames steffen.Frame[] the user's, from the innermost
---@return string message
---@return steffen.ErrorKind|nil kind if the words tell it
function remedies.of_failure(message, frames)
  local use, scope, name = message:match "^attempt to (%a+) .-a nil value %((%a+) '([%w_]+)'%)"
  local remedy = name and of_missing_name(name, scope == "global", use)
  if remedy or scope == "global" then return remedy or message end

  local is_about_nil = message:find "a nil value" or message:find "not nil$" or message:find "got nil%)$"
    or message:find "^attempt to compare .*nil" or message:find "list has length %d+$"
  local is_about_list = message:find "steffen%.vector value" or message:find "not a vector$"
    or message:find "^two vectors"
  remedy = (is_about_nil or is_about_list) and of_several_parameters(frames)
    or is_about_nil and of_missing_component(message, frames)
  if remedy then return remedy end

  local misuse, kind = of_misused_unknown(message)
  if misuse then return misuse, kind end
  if message:find "steffen%.traced" then return of_lua_function(message) or message, "traced" end
  if not is_about_nil then return of_lua_function(message) or message end
  if message:find "%(field '%?'%)" then return message, "index" end

  -- An operator of the core does not learn the name of its operand.
  local lacks_e = scope == "field" and name == "e" or message:find "^'%^' takes a number, not nil$"
  local lacks_name = message:find "^'[-+*/]' takes a number, not nil$"
  return message .. (lacks_e and "; for e^x, write st.exp(x)" or lacks_name and NO_VALUE or ""), "nil"
end

return remedies
