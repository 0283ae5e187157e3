-- What the results of st.dynamics share, with a parameter and without: the operator, in text and in LaTeX.
local format = require "steffen.analysis.exact.format"
local latex = require "steffen.analysis.exact.latex"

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

---@param t table
---@param key string
---@param fraction steffen.Fraction|nil
---@param write fun(): string its formula
function summary.set_formula(t, key, fraction, write)
  if fraction and fraction:terms() > MOST_EAGER_TERMS then return summary.defer(t, key, write) end
  t[key] = write()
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
  local result = { method = operator.name, f = format.sum(field, field:normal(operator.f)), degree = operator.degree,
    same_for_every_quadratic = is_same, known = "proved", notes = {} }
  summary.set_formula(result, "operator", operator.numerator, function() return operator:text() end)
  if operator.ring:degree(select(2, operator.f:split())) > 0 then
    result.f = format.product(field, field:normal(operator.f))
  end

  result.conjugation = roots and format.product(field, (z - roots[1]) / (z - roots[2]))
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
  local formula = rawget(t, key)
  return formula and #formula <= LONGEST_SHOWN and formula or nil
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

---@param formula string
---@return string latex between dollars
function summary.inline(formula) return "$" .. latex.formula(formula):gsub("\n", "") .. "$" end

---@param result steffen.DynamicsSummary
---@param detail string|nil in LaTeX
---@return string[] paragraphs
function summary.latex(result, detail)
  local text = ("On $f(z) = %s%s%s, the operator has degree %d:"):format(summary.inline(result.f):sub(2),
    detail and ", with " .. detail or "",
    result.conjugation and ", conjugated by $h(z) = " .. summary.inline(result.conjugation):sub(2) or "", result.degree)
  local display = latex.display { { left = "R(z)", relation = "=", right = latex.formula(result.operator) } }
  return { text .. "\n" .. display
    .. (result.same_for_every_quadratic and "\nIt is the same for every quadratic with two distinct roots." or "") }
end

return summary
