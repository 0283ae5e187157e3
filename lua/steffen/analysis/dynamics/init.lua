-- st.dynamics: the operator of a method on a rational f, with its fixed and critical points.
local Operator = require "steffen.analysis.dynamics.operator"
local catalogue = require "steffen.method.catalogue"
local check = require "steffen.util.check"
local method = require "steffen.method"
local of_family = require "steffen.analysis.dynamics.of_family"
local of_member = require "steffen.analysis.dynamics.of_member"
local tables = require "steffen.util.tables"
local try_operator = require "steffen.analysis.trial.operator"

local RULES = tables.with(of_member.RULES,
  { method = method.rule, parameter = check.string, conjugate = check.boolean })

---@param problem steffen.Problem|function|string
---@param options table
---@return steffen.FamilyDynamics|steffen.Dynamics
local function analyse(problem, options)
  local operator = Operator.new(problem, options)
  try_operator(operator)
  local is_same = operator:is_same_for_every_quadratic()
  return (options.parameter and of_family or of_member).new(operator, options, is_same)
end

---@param problem steffen.Problem|function|string
---@param options? { method?: steffen.Method, parameter?: string, conjugate?: boolean, digits?: integer }
---@return steffen.FamilyDynamics|steffen.Dynamics
return function(problem, options)
  options = check.options(options, RULES, "st.dynamics")
  options.method = options.method or catalogue.newton()
  return Operator.limited(options.max_time, analyse, problem, options)
end
