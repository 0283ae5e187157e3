-- Formulas in TeX: on one line for a label, and broken across lines for LaTeX.
local names = require "steffen.util.names"
local notation = require "steffen.formula.notation"
local tables = require "steffen.util.tables"

local tex = {}

-- In characters of a line of text. A page of the article class holds about 70.
local LINE_WIDTH, WIDEST_UNBROKEN = 56, 36

-- A display of more lines may go on to the next page.
local MOST_LINES_TOGETHER = 12

local function power(base, exponent) return ("%s^{%s}"):format(base, exponent) end

local LABEL = notation {
  symbol = tostring, power = power, widest = math.huge, formats = { root = "\\sqrt{%s}", plain = "(%s)" },
  signs = { ["+"] = " + ", ["-"] = " - ", ["="] = " = ", ["/"] = "/", [","] = ",\\, ", negative = "-",
    dot = " \\cdot ", times = "\\,", multiple = "" },
}

---A word has its underscores escaped, and a Greek letter has a space after it.
---@param symbol string
---@return string
local function for_latex(symbol)
  symbol = symbol:gsub("%b{}", function(word) return (word:gsub("_", "\\_")) end)
  return (symbol:gsub("\\(%a+)", function(command) return names.GREEK[command] and "\\" .. command .. " " end))
end

-- Long parentheses have no \left and \right, so a line may end inside them.
tex.LATEX = notation {
  symbol = for_latex, power = power, widest = WIDEST_UNBROKEN, font = "mathit",
  signs = { ["+"] = " + ", ["-"] = " - ", [","] = ", ", negative = "-", dot = "\\cdot ", times = " ", multiple = " " },
  formats = { root = "\\sqrt{%s}", fraction = "\\frac{%s}{%s}", plain = "(%s)", tall = "\\left(%s\\right)",
    long = "\\bigl(%s\\bigr)", ["long tall"] = "\\Bigl(%s\\Bigr)" },
}

---@param formulas steffen.Formula[]
---@return string label such as $z^{3} - 2z + 2$
function tex.label(formulas)
  return "$" .. table.concat(tables.map(formulas, function(node) return LABEL:line(node) end), LABEL.signs[","]) .. "$"
end

---@class steffen.EquationRow
---@field left string in TeX, without dollars
---@field relation "="|"~"
---@field right steffen.Formula

---An align* environment of amsmath.
---@param rows steffen.EquationRow[]
---@return string
function tex.display(rows)
  local lines = {}
  for _, row in ipairs(rows) do
    local width = 0
    lines[#lines + 1] = ("  %s &%s "):format(row.left, row.relation == "~" and "\\sim" or "=")

    for piece in tex.LATEX:write(row.right):gmatch "[^\n]+" do
      local own_width = tex.LATEX.width_of(piece)
      if width > 0 and width + own_width > LINE_WIDTH then
        lines[#lines + 1], width = piece:find "^ [-+] " and "  &\\quad {}" or "  &\\quad \\times ", 0
      end
      lines[#lines], width = lines[#lines] .. piece, width + own_width
    end
  end

  local line_end = #lines > MOST_LINES_TOGETHER and " \\displaybreak[0] \\\\\n" or " \\\\\n"
  return ("\\begin{align*}\n%s\n\\end{align*}"):format(table.concat(lines, line_end))
end

return tex
