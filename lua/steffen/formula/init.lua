-- A formula as a tree of plain data. The parser and the exact analyses make such trees, and every printer takes them.
-- Parentheses are nodes, so no printer has to know how the operators bind.
local formula = {}

---@class steffen.Formula
---@field kind "number"|"name"|"call"|"group"|"neg"|"pow"|"sum"|"product" an equation is a sum whose operator is =
---@field text? string of a number, a name or a function
---@field tex? string of a name that is not set as it is spelled
---@field operators? string[] of a sum or a product: the one after each operand but the last
---@field value? steffen.Number of a number that was parsed
---@field [integer] steffen.Formula its operands

local SEPARATORS = { ["+"] = " + ", ["-"] = " - ", ["="] = " = ", ["*"] = "*", ["/"] = "/" }

---@param node steffen.Formula
---@return string text which the parser reads back, as SymPy does
function formula.text(node)
  local parts = {}
  for k, operand in ipairs(node) do
    parts[k] = formula.text(operand) .. (node.operators and SEPARATORS[node.operators[k]] or "")
  end

  if node.kind == "neg" then return "-" .. parts[1] end
  if node.kind == "pow" then return parts[1] .. "^" .. parts[2] end
  if node.kind == "group" then return "(" .. parts[1] .. ")" end
  if node.kind == "call" then return node.text .. "(" .. table.concat(parts, ", ") .. ")" end
  return node.text or table.concat(parts)
end

local Formula = { __tostring = formula.text }

---@param kind string
---@param text string|nil
---@param ... steffen.Formula its operands
---@return steffen.Formula
function formula.new(kind, text, ...) return setmetatable({ kind = kind, text = text, ... }, Formula) end

---@param n integer|string not negative
---@return steffen.Formula
function formula.number(n) return formula.new("number", tostring(n)) end

---@param base steffen.Formula
---@param n integer positive
---@return steffen.Formula
function formula.power(base, n) return n == 1 and base or formula.new("pow", nil, base, formula.number(n)) end

---Puts an operator and one more operand at the end of a sum or a product.
---@param left steffen.Formula|nil it is changed if it is of this kind. Without it, a quotient starts with 1.
---@param operator string
---@param right steffen.Formula
---@return steffen.Formula
function formula.extend(left, operator, right)
  if not left and operator ~= "/" then return right end
  left = left or formula.number(1)

  local kind = operator:find "[*/]" and "product" or "sum"
  if left.kind ~= kind then
    left = formula.new(kind, nil, left)
    left.operators = {}
  end
  left.operators[#left], left[#left + 1] = operator, right
  return left
end

---A sum, in which a negative term is subtracted and a term that is a sum needs no parentheses.
---@param terms steffen.Formula[]
---@return steffen.Formula
function formula.sum(terms)
  local sum
  for _, term in ipairs(terms) do
    for k, part in ipairs(term.kind == "sum" and term or { term }) do
      if sum and part.kind == "neg" then
        sum = formula.extend(sum, "-", part[1])
      else
        sum = formula.extend(sum, k > 1 and term.operators[k - 1] or "+", part)
      end
    end
  end
  return sum or formula.number(0)
end

local OPERATIONS = { ["+"] = "add", ["-"] = "sub", ["="] = "sub", ["*"] = "mul", ["/"] = "div" }

---@class steffen.FormulaAlgebra
---@field number? fun(value: steffen.Number): any by default a number is an exact constant of the core
---@field name fun(name: string): any
---@field apply fun(operation: string, ...: any): any a function, or an operator as core.OPS names it

---@param node steffen.Formula that was parsed
---@param algebra steffen.FormulaAlgebra
---@return any value of an equation, its left side less its right one
function formula.evaluate(node, algebra)
  if node.kind == "number" then return algebra.number and algebra.number(node.value) or node.value end
  if node.kind == "name" then return algebra.name(node.text) end

  local value = formula.evaluate(node[1], algebra)
  if node.kind == "group" or node.operators then
    for k = 2, #node do
      value = algebra.apply(OPERATIONS[node.operators[k - 1]], value, formula.evaluate(node[k], algebra))
    end
    return value
  end

  local operands = { value }
  for k = 2, #node do operands[k] = formula.evaluate(node[k], algebra) end
  return algebra.apply(node.text or node.kind, table.unpack(operands))
end

---The formulas of results, by the result and the field. The field itself holds their text.
---@type table<table, table<string, steffen.Formula>>
formula.of = setmetatable({}, { __mode = "k" })

return formula
