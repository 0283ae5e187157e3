-- The typeset labels of methods and problems. A label is text with mathematics between dollars, as figures read it.
local names = require "steffen.util.names"

local labels = {}

---A decimal as mathematics, without its dollars: 1.5e-07 is 1.5\times10^{-7}.
---@param text string
---@return string|nil formula nil if the text is no decimal
function labels.number(text)
  if text:find "^%-?%d+%.?%d*$" then return text end
  local mantissa, sign, exponent = text:match "^(%-?%d+%.?%d*)[eE]%+?(%-?)0*(%d+)$"
  if not mantissa then return nil end
  if not mantissa:find "[1-9]" then return "0" end
  if exponent == "0" then return mantissa end
  return ("%s\\times10^{%s%s}"):format(mantissa, sign, exponent)
end

---The same for a value that was typed, in which a mantissa of 1 says nothing: 1e-05 is 10^{-5}.
---@param text string
---@return string|nil
function labels.typed_number(text)
  local formula = labels.number(text)
  return formula and (formula:gsub("^(%-?)1\\times", "%1"))
end

---The label of a parameter: beta is β, and albedo stays a word.
---@param name string
---@return string
function labels.symbol(name)
  local tex, is_letter = names.tex(name)
  return is_letter and "$" .. tex .. "$" or name
end

---The label of a parameter with its value.
---@param name string
---@param value string
---@return string
function labels.setting(name, value)
  local left, is_letter = names.tex(name)
  local right = labels.typed_number(value)
  if is_letter and right then return ("$%s = %s$"):format(left, right) end
  return ("%s = %s"):format(labels.symbol(name), right and "$" .. right .. "$" or value)
end

---What a name has gained: the parameters in "(beta=0.5, m=3)", and the size in " (n = 5)".
---@param text string
---@return string
local function additions(text)
  return (text:gsub(" ?(%b())", function(list)
    if list:find("$", 1, true) or not list:find "^%([%a_][%w_]* ?=" then return nil end
    return " " .. list:gsub("([%a_][%w_]*) ?= ?([^,()]*)", labels.setting)
  end))
end

---The label of a name. Capitals with a number, such as SW_2, get a subscript, and parameters are set as formulas.
---@param name string
---@param base? { name: string, label?: string } what the name may have been made from
---@return string
function labels.of(name, base)
  local label = base and base.name and base.label
  if label and name:sub(1, #base.name) == base.name then
    local rest = name:sub(#base.name + 1)
    if rest == "" or rest:find "^ ?%(" or rest:find "^ #%d" then return label .. additions(rest) end
  end

  local letters, index, rest = name:match "^(%u+)_(%d+)%f[^%w_](.*)$"
  if letters then return ("$%s_{%s}$%s"):format(letters, index, additions(rest)) end
  return name:find("$", 1, true) and name:gsub("[^$]*$", additions, 1) or additions(name)
end

return labels
