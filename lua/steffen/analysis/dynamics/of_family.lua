-- The result of st.dynamics for a family of methods: its points as factors in z and the parameter.
local Operator = require "steffen.analysis.dynamics.operator"
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local factors = require "steffen.analysis.dynamics.factors"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local numbers = require "steffen.number"
local of_member = require "steffen.analysis.dynamics.of_member"
local platform = require "steffen.platform"
local portable = require "steffen.util.portable"
local special = require "steffen.analysis.dynamics.special"
local summary = require "steffen.analysis.dynamics.summary"
local tables = require "steffen.util.tables"
local tex = require "steffen.formula.tex"
local try_operator = require "steffen.analysis.trial.operator"
local values = require "steffen.analysis.exact.values"

local of_family = {}

---@class steffen.FamilyFactor
---@field polynomial string "1/z" for infinity
---@field degree integer
---@field multiplicity integer
---@field infinite boolean
---@field strange? boolean of fixed points
---@field multiplier? string of fixed points
---@field free? boolean of critical points
---@field lands_on? steffen.FamilyFactor the fixed points on which free critical points end, for every parameter

---@class steffen.FamilyDynamics: steffen.DynamicsSummary
---@field parameter string
---@field fixed steffen.FamilyFactor[]
---@field critical steffen.FamilyFactor[]
---@field special steffen.SpecialValues which are found on first use
local Family = { __name = "steffen.dynamics" }
Family.__index = platform.framed(function(self, key) return Family[key] or summary.deferred_field(self, key) end)

---@class steffen.FamilySource
---@field operator steffen.Operator
---@field options table
---@field factors steffen.PointFactor[]
---@field multipliers table<steffen.PointFactor, steffen.Fraction>

---@type table<steffen.FamilyDynamics, steffen.FamilySource>
local sources = setmetatable({}, { __mode = "k" })

---@param operator steffen.Operator with a parameter
---@param options table
---@param is_same boolean|nil for every quadratic
---@return steffen.FamilyDynamics
function of_family.new(operator, options, is_same)
  local self = setmetatable(summary.new(operator, is_same), Family)
  self.parameter, self.fixed, self.critical = options.parameter, {}, {}

  local list, multipliers, fixed_entry = factors.of(operator), {}, {}
  sources[self] = { operator = operator, options = options, factors = list, multipliers = multipliers }

  local function entry(factor, role, fields)
    summary.set_formula(fields, "polynomial", factor.base, function() return factors.formula(operator, factor) end)
    fields.degree, fields.multiplicity, fields.infinite = factor.degree, factor[role], not factor.base
    self[role][#self[role] + 1] = fields
    failure.check_work()
    return fields
  end

  for _, factor in ipairs(list) do
    if factor.fixed > 0 then
      local multiplier = factors.multiplier(operator, factor)
      multipliers[factor], fixed_entry[factor] = multiplier, entry(factor, "fixed", { strange = factor.root == 0 })
      summary.set_formula(fixed_entry[factor], "multiplier", multiplier,
        function() return format.product(operator.field, multiplier) end)
    end
  end
  for _, factor in ipairs(list) do
    if factor.critical > 0 then
      local is_free = factor.root == 0
      entry(factor, "critical",
        { free = is_free, lands_on = is_free and fixed_entry[factors.landing(operator, list, factor)] or nil })
    end
  end

  summary.add_doubts(self, operator.field)
  summary.defer(self, "special",
    function() return Operator.limited(options.max_time, special.of, operator, list, options) end)
  return self
end

---@param factor steffen.FamilyFactor
---@return string
local function equation(factor)
  local formula = summary.if_short(factor, "polynomial")
  if factor.infinite then return "z = inf" end
  return formula and formula .. " = 0" or ("a factor of degree %d"):format(factor.degree)
end

---@param factor steffen.FamilyFactor
---@return string
local function times(factor) return factor.multiplicity > 1 and (" (%d times)"):format(factor.multiplicity) or "" end

---@return string
function Family:__tostring()
  check.self(self, Family)
  local lines = summary.lines(self, self.parameter .. " free")

  lines[#lines + 1] = "fixed points:"
  for _, factor in ipairs(self.fixed) do
    lines[#lines + 1] = ("  %s%s: %s, multiplier %s"):format(equation(factor), times(factor),
      factor.strange and "strange" or "root", summary.if_short(factor, "multiplier") or "long; see .multiplier")
  end

  lines[#lines + 1] = "critical points:"
  for _, factor in ipairs(self.critical) do
    lines[#lines + 1] = ("  %s%s: %s%s"):format(equation(factor), times(factor), factor.free and "free" or "root",
      factor.lands_on and (", lands on %s for every %s"):format(equation(factor.lands_on), self.parameter) or "")
  end

  lines[#lines + 1] = "special values:\n  " .. tostring(self.special):gsub("\n", "\n  ")
  return summary.with_notes(lines, self)
end

---@param factor steffen.FamilyFactor
---@param rows steffen.EquationRow[] gets its equation, and its multiplier if it has one
local function add_rows(factor, rows)
  local own = summary.rows(factor)
  if factor.infinite then
    own[1] = { left = "z", relation = "=", right = { kind = "name", text = "inf", tex = "\\infty" } }
  end
  table.move(own, 1, #own, #rows + 1, rows)
end

---The operator, its strange fixed points and its free critical points. It needs amsmath.
---@return string
Family.latex = platform.framed(function(self)
  check.colon(sources[self], "d", "latex")
  local parts, fixed, critical = summary.latex(self), {}, {}

  for _, factor in ipairs(self.fixed) do
    if factor.strange then add_rows(factor, fixed) end
  end
  for _, factor in ipairs(self.critical) do
    if factor.free then add_rows(factor, critical) end
  end

  parts[#parts + 1] = #fixed == 0 and "It has no strange fixed point."
    or "Its strange fixed points, each with its multiplier, are given by\n" .. tex.display(fixed)
  parts[#parts + 1] = #critical == 0 and "It has no free critical point."
    or "Its free critical points are given by\n" .. tex.display(critical)
  return table.concat(parts, "\n")
end)

---@param field steffen.Field
---@param value steffen.Number
---@return steffen.Fraction exact for a rounded number, the decimal that it prints as
local function exact_value(field, value)
  if core.exact(value) then return field:constant(value) end

  local digits = select(3, core.inspect(value))
  local function part(number)
    return field:constant(digits and core.format(number, digits) or portable.shortest(core.tonumber(number)))
  end
  return field:normal(part(core.re(value)) + part(core.im(value)) * field:from_exact "i")
end

---The member of the family with this value of the parameter.
---@param value steffen.Number|string
---@param options? { digits?: integer, max_iter?: integer, max_time?: number }
---@return steffen.Dynamics
Family.at = platform.framed(function(self, value, options)
  check.colon(sources[self], "d", "at")
  local operator = sources[self].operator
  value = numbers.rule(value, self.parameter)
  options = tables.with(sources[self].options, check.options(options, of_member.RULES, "at"))

  return Operator.limited(options.max_time, function()
    local field = operator.field:copy()
    local exact = exact_value(field, value)
    local own = operator:at(field, exact)
    try_operator(own, core.exact(value) and value or values.of(field, exact))
    local member = of_member.new(own, options, self.same_for_every_quadratic or nil, format.product(field, exact))
    member.parameter, member.value = self.parameter, value
    return member
  end)
end)

---Where each strange fixed point attracts.
---@param options? table
---@return steffen.Regions
Family.stability = platform.framed(function(self, options)
  check.colon(sources[self], "d", "stability")
  return require "steffen.analysis.dynamics.stability"(sources[self], options)
end)

Family.plane = platform.framed(function()
  errors.raise('a family has no one plane; take d:at(value):plane{}, or st.plane with start = "critical"')
end)

return of_family
