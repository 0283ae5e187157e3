-- What the results of st.dynamics share, with a parameter and without: the operator, in text and in LaTeX.
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"
local tex = require "steffen.formula.tex"

local summary = {}

-- A longer formula is left out of a printed result.
local LONGEST_SHOWN = 400

-- A formula of more terms is not written until it is asked for.
local MOST_EAGER_TERMS = 1000

---@type table<table, table<string, fun(): any>>
local deferred = setmetatable({}, { __mode = "k" })

---The __index of a table with deferred fields.
---@param t table
---@param key any
---@return any
function summary.deferred_field(t, key)
  local compute = deferred[t] and deferred[t][key]
  if compute then t[key] = compute() end
  return rawget(t, key)
end

---Gives a table a field that is computed on first use.
---@param t table
---@param key string
---@param compute fun(): any
function summary.defer(t, key, compute)
  deferred[t] = deferred[t] or {}
  deferred[t][key] = compute
  if not getmetatable(t) then setmetatable(t, { __index = summary.deferred_field }) end
end

---Gives a field the text of a formula, and keeps the formula.
---@param t table
---@param key string
---@param fraction steffen.Fraction|nil if it has many terms, the formula is made on first use
---@param write fun(): steffen.Formula
function summary.set_formula(t, key, fraction, write)
  local formulas = formula.of[t] or {}
  formula.of[t] = formulas
  local function text()
    formulas[key] = write()
    return tostring(formulas[key])
  end
  if fraction and fraction:terms() > MOST_EAGER_TERMS then summary.defer(t, key, text) else t[key] = text() end
end

---The equations of a result, or of a factor of its points.
---@param t steffen.DynamicsSummary|steffen.FamilyFactor
---@return steffen.EquationRow[]
function summary.rows(t)
  local function row(left, key) return t[key] and { left = left, relation = "=", right = formula.of[t][key] } end
  return { row("R(z)", "operator") or row("0", "polynomial"), row("R'(z)", "multiplier") }
end

---@class steffen.DynamicsSummary
---@field method string
---@field f string
---@field operator string
---@field degree integer
---@field conjugation? string the new variable, as a formula in the old one
---@field same_for_every_quadratic? boolean
---@field known "proved"|"measured" how the operator and the multiplicities are known
---@field notes string[]

---@param operator steffen.Operator
---@param is_same boolean|nil for every quadratic
---@return steffen.DynamicsSummary
function summary.new(operator, is_same)
  local field, z, roots = operator.field, operator.ring.z, operator.conjugation
  local result = { method = operator.name, degree = operator.degree, same_for_every_quadratic = is_same,
    known = "proved", notes = {} }
  local is_polynomial = operator.ring:degree(select(2, operator.f:split())) == 0
  local write_f = is_polynomial and format.sum or format.product

  summary.set_formula(result, "f", nil, function() return write_f(field, field:normal(operator.f)) end)
  summary.set_formula(result, "operator", operator.numerator, function() return operator:formula() end)
  if roots then
    local conjugation = (z - roots[1]) / (z - roots[2])
    summary.set_formula(result, "conjugation", nil, function() return format.product(field, conjugation) end)
  end

  if is_same ~= nil then
    result.notes[1] = is_same and "the conjugated operator is the same for every quadratic with two distinct roots"
      or "the conjugated operator is not the same for every quadratic, so all of this holds for this f only"
  end
  return result
end

---Nothing that rests on an unproved relation between constants is proved.
---@param result steffen.Dynamics|steffen.FamilyDynamics
---@param field steffen.Field
function summary.add_doubts(result, field)
  if not field.doubts[1] then return end

  result.known = "measured"
  table.move(field.doubts, 1, #field.doubts, #result.notes + 1, result.notes)
  for _, points in ipairs { result.fixed, result.critical } do
    for _, point in ipairs(points) do point.known = point.known and "measured" end
  end
end

---@param t table
---@param key string of a formula
---@return string|nil formula nil if it is long
function summary.if_short(t, key)
  local text = rawget(t, key)
  return text and #text <= LONGEST_SHOWN and text or nil
end

---@param result steffen.DynamicsSummary
---@param detail string|nil of the method
---@return string[] lines the first of a printed result
function summary.lines(result, detail)
  return {
    ("%s%s on %s%s"):format(result.method, detail and ", " .. detail .. "," or "", result.f,
      result.conjugation and ", conjugated by " .. result.conjugation or ""),
    ("operator of degree %d: %s"):format(result.degree, summary.if_short(result, "operator") or "long; see .operator"),
  }
end

---@param lines string[]
---@param result steffen.DynamicsSummary
---@return string
function summary.with_notes(lines, result)
  return table.concat(table.move(result.notes, 1, #result.notes, #lines + 1, lines), "\n")
end

---@param result steffen.DynamicsSummary
---@param detail string|nil in LaTeX
---@return string[] paragraphs
function summary.latex(result, detail)
  local f, conjugation = formula.of[result].f, formula.of[result].conjugation
  local text = ("On $f(z) = %s$%s%s, the operator has degree %d:"):format(tex.LATEX:line(f),
    detail and ", with " .. detail or "",
    conjugation and (", conjugated by $h(z) = %s$"):format(tex.LATEX:line(conjugation)) or "", result.degree)
  return { text .. "\n" .. tex.display(summary.rows(result))
    .. (result.same_for_every_quadratic and "\nIt is the same for every quadratic with two distinct roots." or "") }
end

return summary
