-- The values of the parameter at which the degree of an operator drops, or its fixed and critical points merge.
-- They are the roots of resultants: two polynomials in z have a common root just where theirs is 0.
local Operator = require "steffen.analysis.dynamics.operator"
local Ring = require "steffen.analysis.exact.univariate"
local algebra = require "steffen.algebra"
local core = require "steffen.core"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local isolation = require "steffen.analysis.dynamics.isolation"
local polynomial = require "steffen.analysis.exact.polynomial"
local summary = require "steffen.analysis.dynamics.summary"
local values = require "steffen.analysis.exact.values"

local special = {}

-- Of one resultant, in products of words, which take a few seconds; and more for each second of max_time.
local MOST_WORK, WORK_A_SECOND = 1e9, 5e7

local LONGEST_SHOWN = 100

local DEGREE_DROPS = "the degree drops"

---@class steffen.SpecialFactor
---@field base steffen.Fraction an irreducible polynomial in the parameter
---@field reasons string[]

---Where two sets of points meet, or where one has a multiple point. A set with no base is infinity.
---@param operator steffen.Operator
---@param a { base?: steffen.Fraction }
---@param b { base?: steffen.Fraction }
---@param most_work number
---@return steffen.Fraction|nil condition nil if it is too large
local function meeting(operator, a, b, most_work)
  local ring = operator.ring
  local function resultant(p, q)
    return algebra.resultant(ring.index, operator.parameter.index, p, q, most_work, failure.check_work)
  end

  if a == b then
    if not a.base or ring:degree(a.base) == 1 then return polynomial.ONE end
    local product = resultant(a.base, ring:derivative(a.base))
    return product and product / ring:leading(a.base)
  end
  if not a.base or not b.base then return ring:leading(a.base or b.base) end
  return resultant(a.base, b.base)
end

---@param a steffen.PointFactor
---@param b steffen.PointFactor
---@return string|nil reason why it matters that they meet
local function reason_of(a, b)
  if a.fixed > 0 and b.fixed > 0 then return "fixed points merge" end
  if a.critical > 0 and b.critical > 0 then return "critical points merge" end
  if a.critical > 0 then a, b = b, a end
  if a.fixed == 0 or b.critical == 0 then return nil end
  return a.root > 0 and "a root is superattracting" or "a strange fixed point is superattracting"
end

---@param operator steffen.Operator
---@param p steffen.Fraction its numerator or its denominator
---@param note fun(condition: steffen.Fraction, reason: string)
---@return { base?: steffen.Fraction }[] zeros on the sphere
local function zeros_of(operator, p, note)
  local list = { operator.ring:degree(p) < operator.degree and {} or nil }
  for _, factor in ipairs(select(2, polynomial.factors(p))) do
    if operator.ring:degree(factor.base) > 0 then list[#list + 1] = factor else note(factor.base, DEGREE_DROPS) end
  end
  return list
end

---@param operator steffen.Operator with a parameter
---@param points steffen.PointFactor[]
---@param most_work number
---@return steffen.SpecialFactor[] factors by degree, and the rational values in order
---@return string[] missing the reasons for which some resultant was too large
local function special_factors(operator, points, most_work)
  local list, missing = {}, {}
  local function add_once(texts, text)
    for _, other in ipairs(texts) do
      if other == text or other == DEGREE_DROPS and texts ~= missing then return end
    end
    texts[#texts + 1] = text
  end

  local function entry_of(base)
    for _, entry in ipairs(list) do
      if entry.base == base then return entry end
    end
    list[#list + 1] = { base = base, reasons = {}, place = #list }
    return list[#list]
  end

  local function note(condition, reason)
    local bases = condition and polynomial.factor(condition)
    if not bases then return add_once(missing, reason) end
    for k = 2, #bases do add_once(entry_of(bases[k]).reasons, reason) end
    failure.check_work()
  end

  local poles = zeros_of(operator, operator.denominator, note)
  for _, zero in ipairs(zeros_of(operator, operator.numerator, note)) do
    for _, pole in ipairs(poles) do note(meeting(operator, zero, pole, most_work), DEGREE_DROPS) end
  end

  for i, a in ipairs(points) do
    for j = i, #points do
      local reason = reason_of(a, points[j])
      if reason then note(meeting(operator, a, points[j], most_work), reason) end
    end
  end

  local ring = Ring.new(operator.field, operator.parameter)
  for _, entry in ipairs(list) do
    local c = ring:coefficients(entry.base)
    entry.degree, entry.value = #c - 1, #c == 2 and -c[1] / c[2] or nil
  end
  table.sort(list, function(a, b)
    if a.value and b.value then return (a.value - b.value):rational():find "^-" ~= nil end
    return a.degree < b.degree or a.degree == b.degree and a.place < b.place
  end)
  return list, missing
end

---@param operator steffen.Operator
---@param factor steffen.SpecialFactor
---@param digits? integer
---@return steffen.Number[] roots exact constants up to degree 2, and else rounded
local function values_of(operator, factor, digits)
  local field, ring = operator.field, Ring.new(operator.field, operator.parameter)
  local c = ring:coefficients(factor.base)
  if #c == 2 then return { values.of(field, -c[1] / c[2]) } end

  if #c == 3 then
    local middle = -c[2] / (2 * c[3])
    local square = middle * middle - c[1] / c[3]
    local is_negative = square:rational():find "^-"
    local gap = core.sqrt(values.of(field, is_negative and -square or square))
    middle, gap = values.of(field, middle), is_negative and core.i * gap or gap
    return { middle - gap, middle + gap }
  end

  return isolation.numbers(ring, factor.base, digits)
end

---@class steffen.SpecialValue
---@field polynomial string
---@field degree integer
---@field reasons string[]
---@field value? steffen.Number if it is rational
---@field values steffen.Number[] the roots of the polynomial, which are found on first use

---@class steffen.SpecialValues: { [integer]: steffen.SpecialValue }
---@field complete boolean

---@param operator steffen.Operator with a parameter
---@param points steffen.PointFactor[]
---@param options { digits?: integer, max_time?: number }
---@return steffen.SpecialValues
function special.of(operator, points, options)
  local found, missing = special_factors(operator, points, MOST_WORK + (options.max_time or 0) * WORK_A_SECOND)
  local list, lines, name = { complete = #missing == 0 }, {}, operator.parameter.name

  for k, factor in ipairs(found) do
    local entry = { polynomial = tostring(format.equation(operator.field, factor.base)), degree = factor.degree,
      reasons = factor.reasons, value = factor.value and values.of(operator.field, factor.value) }
    summary.defer(entry, "values",
      function() return Operator.limited(options.max_time, values_of, operator, factor, options.digits) end)
    list[k] = entry

    local text = factor.value and ("%s = %s"):format(name, factor.value:rational())
      or #entry.polynomial <= LONGEST_SHOWN and entry.polynomial .. " = 0"
      or ("the roots of a polynomial of degree %d"):format(factor.degree)
    lines[k] = text .. ": " .. table.concat(factor.reasons, "; ")
  end

  for _, reason in ipairs(missing) do
    lines[#lines + 1] = ("not computed, unless max_time is larger: further values at which %s"):format(reason)
  end
  return setmetatable(list, { __tostring = function() return lines[1] and table.concat(lines, "\n") or "none" end })
end

return special
