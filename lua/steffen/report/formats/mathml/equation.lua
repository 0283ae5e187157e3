-- An equation in MathML. A browser breaks no line within a <math>, so a long equation is a row of several.
local element = require "steffen.report.formats.mathml.element"
local notation = require "steffen.formula.notation"
local of_tex = require("steffen.report.formats.mathml.label").of_tex

local operator, tag = element.operator, element.tag

---A power stands above the subscript of a name, or on the last of some parentheses in which a line may end.
---@param base string
---@param exponent string
---@return string
local function power(base, exponent)
  exponent = tag("mrow", exponent)
  local with_subscript = base:match "^<mrow><msub>(.*)</msub></mrow>$"
  if with_subscript then return tag("msubsup", with_subscript .. exponent) end

  local before, last = base:match "^(.*)(<mo [^>]*>%)</mo>)$"
  return (before or "") .. tag("msup", (last or tag("mrow", base)) .. exponent)
end

local MATHML = notation {
  symbol = of_tex, power = power, widest = 22,
  signs = { ["+"] = operator("+", true), ["-"] = operator("−", true), ["/"] = operator "/", [","] = operator ",",
    negative = operator "−", dot = operator("·", true), times = "", multiple = "" },
  formats = { root = "<msqrt>%s</msqrt>", fraction = "<mfrac><mrow>%s</mrow><mrow>%s</mrow></mfrac>",
    plain = operator "(" .. "%s" .. operator ")", tall = "<mrow><mo>(</mo>%s<mo>)</mo></mrow>" },
}

---@param row steffen.EquationRow
---@return string html
return function(row)
  local right = MATHML:write(row.right):gsub("\n", '</math><wbr><math displaystyle="true">')
  local relation = operator(row.relation == "~" and "∼" or "=", true)
  return tag("math", of_tex(row.left) .. relation .. right, 'displaystyle="true"')
end
