-- Sets a formula in type. It decides which fractions are stacked, how large parentheses are, and where a line may end.
-- A notation only spells the result: for a label, in LaTeX, or in MathML.
local labels = require "steffen.util.labels"
local names = require "steffen.util.names"
local tables = require "steffen.util.tables"

-- Marks a place where a line may end.
local BREAK = "\n"

-- The functions that TeX has a command for.
local COMMANDS = { sin = true, cos = true, tan = true, exp = true, log = true, ln = true, min = true, max = true }

---@class steffen.Notation
---@field symbol fun(tex: string): string a name, a number or a bar, from its spelling in TeX
---@field power fun(base: string, exponent: string): string
---@field signs table<string, string> + - = / and the comma; "negative"; between factors "dot", "times" and "multiple"
---@field formats table<string, string> "root", "plain" parentheses, and perhaps "fraction", "tall", "long", "long tall"
---@field widest number in characters, of the parts of a fraction and of parentheses that stay on one line
---@field font? string the command of TeX for a name that is a word
local Notation = {}
Notation.__index = Notation

---About how many characters wide it is printed.
---@param text string in any notation
---@return number
function Notation.width_of(text)
  local seen, operators = text:gsub("<.->", ""):gsub("\\(%a+)", function(name) return names.GREEK[name] or "" end)
    :gsub(" [-+] ", "")
  return #seen:gsub("[%s{}^_\x80-\xBF]", "") + 2.5 * operators
end

---@param node steffen.Formula
---@return string text with no mark of a break
function Notation:line(node) return (self:write(node):gsub(BREAK, "")) end

---@param node steffen.Formula
---@return string text on one line, without the parentheses around it
function Notation:bare(node) return self:line(node.kind == "group" and node[1] or node) end

---@param text string
---@return string
function Notation:parenthesised(text)
  local is_tall, is_long = text:find "\\frac" or text:find "<mfrac>", self.width_of(text) > self.widest
  local size = is_long and (is_tall and "long tall" or "long") or is_tall and "tall"
  return (self.formats[size] or self.formats.plain):format(is_long and text or text:gsub(BREAK, ""))
end

---A factor that has been set.
---@class steffen.SetFactor
---@field text string
---@field node steffen.Formula
---@field is_divisor? boolean it follows a slash

---@param factors steffen.SetFactor[]
---@return string
function Notation:juxtaposed(factors)
  local parts = { factors[1].text }
  for k = 2, #factors do
    local before, factor = factors[k - 1], factors[k]
    local first = (factor.node.kind == "pow" and factor.node[1] or factor.node).kind

    local sign = self.signs[before.text:find "%d$" and "multiple" or "times"]
    if factor.is_divisor then
      sign = BREAK .. self.signs["/"]
    elseif first == "number" or first == "neg" or before.is_divisor then
      sign = self.signs.dot
    elseif first == "group" and self.formats.fraction and before.text:find ")" then
      sign = BREAK
    end
    parts[k] = sign .. factor.text
  end
  return table.concat(parts)
end

---A denominator that is too wide follows a slash, or has the power -1 in a notation with no slash.
---@param node steffen.Formula
---@return string
function Notation:product(node)
  local factors = { { node = node[1], text = self:write(node[1]) } }
  for k, operator in ipairs(node.operators) do
    local operand = node[k + 1]
    local below = operator == "/" and self.formats.fraction and self:bare(operand)

    if below and self.width_of(below) <= self.widest then
      local above = k == 1 and self:bare(node[1]) or self:juxtaposed(factors):gsub(BREAK, "")
      if self.width_of(above) <= self.widest then factors = {} else above = self.symbol "1" end
      table.insert(factors, 1, { node = node, text = self.formats.fraction:format(above, below) })
    elseif below and not self.signs["/"] then
      local group = operand.kind == "group" and operand or { kind = "group", operand }
      table.insert(factors, { node = group, text = self.power(self:write(group), self.symbol "-1") })
    else
      table.insert(factors, { node = operand, text = self:write(operand), is_divisor = operator == "/" })
    end
  end
  return self:juxtaposed(factors)
end

---@param node steffen.Formula
---@return string
function Notation:call(node)
  local name = node.text --[[@as string]]
  if name == "sqrt" then return self.formats.root:format(self:bare(node[1])) end
  if name == "abs" then return self.symbol "|" .. self:line(node[1]) .. self.symbol "|" end

  local arguments = tables.map(node, function(argument) return self:write(argument) end)
  local is_symbol = name:find "^%u%l*%d*$" -- such as O and C2
  local tex = is_symbol and names.tex(name, self.font) or (COMMANDS[name] and "\\%s" or "\\mathrm{%s}"):format(name)
  return self.symbol(tex) .. self:parenthesised(table.concat(arguments, self.signs[","]))
end

---@param node steffen.Formula
---@return string text with a newline wherever a line may end
function Notation:write(node)
  local kind, text = node.kind, node.text --[[@as string]]
  if kind == "number" then return self.symbol(labels.typed_number(text) or text) end
  if kind == "name" then return self.symbol(node.tex or names.tex(text, self.font)) end
  if kind == "call" then return self:call(node) end
  if kind == "product" then return self:product(node) end

  local first = self:write(node[1])
  if kind == "group" then return self:parenthesised(first) end
  if kind == "neg" then return self.signs.negative .. first end
  if kind == "pow" then
    local has_exponent = node[1].kind == "number" and first:find "%^" -- as 1e-5 has
    return self.power(has_exponent and self:parenthesised(first) or first, self:bare(node[2]))
  end

  local parts = { first }
  for k, operator in ipairs(node.operators) do parts[k + 1] = self.signs[operator] .. self:write(node[k + 1]) end
  return table.concat(parts, BREAK)
end

---@param notation table the fields of a steffen.Notation
---@return steffen.Notation
return function(notation) return setmetatable(notation, Notation) end
