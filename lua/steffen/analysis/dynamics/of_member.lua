-- The result of st.dynamics for one method: its points as numbers.
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local format = require "steffen.analysis.exact.format"
local numbers = require "steffen.number"
local platform = require "steffen.platform"
local points_of = require "steffen.analysis.dynamics.points"
local summary = require "steffen.analysis.dynamics.summary"
local tex = require "steffen.formula.tex"

local of_member = {}

local MAX_ITER, SHOWN_DIGITS = 2000, 6

-- A value of the parameter with a longer formula is printed in decimals.
local LONGEST_EXACT = 12

of_member.RULES = { digits = numbers.digits, max_iter = check.integer(1, 1000000), max_time = check.seconds }

---@class steffen.Dynamics: steffen.DynamicsSummary
---@field parameter? string
---@field value? steffen.Number of that parameter
---@field fixed steffen.FixedPoint[]
---@field critical steffen.CriticalPoint[]
---@field cycles steffen.Cycle[]
---@field complete boolean no critical point is undecided, so there is no other attracting cycle
local Dynamics = { __name = "steffen.dynamics" }
Dynamics.__index = function(self, key) return Dynamics[key] or summary.deferred_field(self, key) end

---@type table<steffen.Dynamics, { operator: steffen.Operator, value?: steffen.Formula }>
local sources = setmetatable({}, { __mode = "k" })

---@param operator steffen.Operator without a parameter
---@param options table checked by of_member.RULES
---@param is_same boolean|nil for every quadratic
---@param value? steffen.Formula the exact value of a family's parameter
---@return steffen.Dynamics
function of_member.new(operator, options, is_same, value)
  local self = setmetatable(summary.new(operator, is_same), Dynamics)
  sources[self] = { operator = operator, value = value }
  self.fixed, self.critical, self.cycles = points_of(operator,
    { digits = options.digits, max_iter = options.max_iter or MAX_ITER })

  self.complete = true
  for _, point in ipairs(self.critical) do self.complete = self.complete and point.fate ~= "undecided" end
  if not self.complete then
    table.insert(self.notes, "a critical orbit is undecided, so there may be an attracting cycle that is not listed")
  end
  summary.add_doubts(self, operator.field)
  return self
end

---@param z steffen.Number
---@return string
local function short(z)
  if z == math.huge then return "inf" end
  return (tostring(core.number(z, SHOWN_DIGITS)):gsub("(%d[+-])1i$", "%1i"):gsub("^0%+", ""):gsub("^0%-", "-"))
end

---@param z steffen.Number
---@return string
local function in_latex(z)
  return "$" .. short(z):gsub("inf", "\\infty"):gsub("e%+?(%-?)0*(%d+)", " \\cdot 10^{%1%2}") .. "$"
end

---@param point steffen.FixedPoint|steffen.CriticalPoint
---@param text string
---@return string
local function qualified(point, text) return point.known == "measured" and text .. " (measured)" or text end

---@param point steffen.CriticalPoint
---@param write fun(z: steffen.Number): string
---@return string
local function fate_text(point, write)
  local limit = point.limit
  if not limit then return "undecided" end
  if limit.period then return ("tends to the %d-cycle through %s"):format(limit.period, write(limit.points[1])) end
  if point.is_fixed then return "is fixed" end

  return qualified(point, ("%s the %s %s"):format(point.lands and "lands on" or "tends to",
    limit.strange and "strange fixed point" or "root", write(limit.z)))
end

---@param self steffen.Dynamics
---@param write fun(z: steffen.Number): string
---@return string[][][] tables each with a row of headings
local function tables_of(self, write)
  local function place(point)
    return write(point.z) .. (point.multiplicity > 1 and (" (%d times)"):format(point.multiplicity) or "")
  end

  local fixed = { { "fixed point", "", "multiplier", "kind" } }
  for k, point in ipairs(self.fixed) do
    fixed[k + 1] = { place(point), point.strange and "strange" or "root", write(point.multiplier),
      qualified(point, point.kind) }
  end

  local critical = { { "critical point", "", "fate" } }
  for k, point in ipairs(self.critical) do
    critical[k + 1] = { place(point), point.free and "free" or "root", fate_text(point, write) }
  end

  local cycles = { { "attracting cycle", "period", "multiplier" } }
  for k, cycle in ipairs(self.cycles) do
    local points = {}
    for i = 1, math.min(cycle.period, 3) do points[i] = write(cycle.points[i]) end
    cycles[k + 1] = { table.concat(points, ", ") .. (cycle.period > 3 and ", ..." or ""), tostring(cycle.period),
      write(cycle.multiplier) }
  end
  return { fixed, critical[2] and critical, cycles[2] and cycles }
end

---@return string
function Dynamics:__tostring()
  check.self(self, Dynamics)
  local value = sources[self].value
  local lines = summary.lines(self, value and ("%s = %s"):format(self.parameter,
    #tostring(value) <= LONGEST_EXACT and value or self.value))

  for _, rows in ipairs(tables_of(self, short)) do
    local widths = {}
    for _, row in ipairs(rows) do
      for k, cell in ipairs(row) do widths[k] = math.max(widths[k] or 0, #cell) end
    end
    for n, row in ipairs(rows) do
      if n > 1 then row[1] = "  " .. row[1] end
      for k = 1, #row - 1 do row[k] = row[k] .. (" "):rep(widths[k] + (k == 1 and 4 or 2) - #row[k]) end
      lines[#lines + 1] = table.concat(row)
    end
  end
  return summary.with_notes(lines, self)
end

---The operator, and tables of its points. It needs amsmath.
---@return string
Dynamics.latex = platform.framed(function(self)
  check.colon(sources[self], "one", "latex")
  local value = sources[self].value
  local parts = summary.latex(self,
    value and ("$%s = %s$"):format(tex.LATEX:line(format.name(self.parameter)), tex.LATEX:line(value)))

  for _, rows in ipairs(tables_of(self, in_latex)) do
    local lines = { ("\\begin{center}\\begin{tabular}{@{}%s@{}}"):format(("l"):rep(#rows[1])) }
    for n, row in ipairs(rows) do lines[n + 1] = table.concat(row, " & ") .. " \\\\" end
    lines[2] = lines[2] .. " \\hline"
    parts[#parts + 1] = table.concat(lines, "\n") .. "\n\\end{tabular}\\end{center}"
  end
  return table.concat(parts, "\n\n")
end)

---The basins of the operator.
---@param options? table
---@return steffen.Plane
Dynamics.plane = platform.framed(function(self, options)
  check.colon(sources[self], "one", "plane")
  return require "steffen.analysis.dynamics.basins"(self, sources[self].operator, options)
end)

Dynamics.stability = platform.framed(function()
  errors.raise('stability regions need a free parameter, as in st.dynamics(f, { method = m, parameter = "beta" })')
end)

return of_member
