-- The value of a coefficient of an error equation on one problem, once what its derivation assumed is seen to hold.
local AtRoot = require "steffen.analysis.expansion.at_root"
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local format = require "steffen.analysis.exact.format"
local numbers = require "steffen.number"
local problems = require "steffen.problem"
local run = require "steffen.analysis.trial.run"
local values = require "steffen.analysis.exact.values"

local SHOWN_DIGITS = 6

local RULES = { x0 = numbers.point, digits = check.integer(1, 10000) }

---@class steffen.Derivation
---@field study steffen.Study
---@field coefficient? steffen.Fraction the leading one
---@field expansion? steffen.ExactExpansion that gave it

---@param problem steffen.Problem|function
---@param x0? steffen.Number|steffen.Number[]
---@return steffen.Problem problem whose F takes a number
local function equation_of(problem, x0)
  problem = problems.from(problem, x0)
  if (problem.n or 1) > 1 then errors.raise("q:constant takes one equation, and this problem is a system") end

  x0 = x0 or problem.x0 or errors.raise "q:constant needs a start: give x0"
  return problems.new { x0 = numbers.append({}, x0, 1, "x0")[1],
    F = problem.n and function(x) return problem.F({ x })[1] end or problem.F }
end

---@param at steffen.AtRoot
---@param variable steffen.Variable
---@param digits integer
---@return steffen.Number
local function value_of(at, variable, digits)
  local study, kind = at.study, variable.kind
  if kind == "parameter" then return core.const(study.method.params[variable.name]) end
  if kind == "weight" then
    errors.raise("the constant depends on %s; set it with the option given of st.error_equation", variable.name)
  end
  -- The errors of a method with memory are free, so they get unrelated values.
  if kind == "error" then return core.log(core.pi + variable.index) end

  local df = at:coefficient(study.multiplicity)[digits]
  if kind == "problem" then return variable.name == "df" and df or at.root[digits] end

  for k = study.multiplicity + 1, study:power_of(variable) do at:coefficient(k) end
  return at:coefficient(study:power_of(variable))[digits] / df
end

---@param at steffen.AtRoot
---@param a steffen.Fraction
---@return fun(digits: integer): steffen.Number
local function on_problem(at, a)
  return function(digits)
    local function of_symbol(variable) return core.number(value_of(at, variable, digits), digits) end
    return core.number(values.of(at.study.field, a, of_symbol), digits)
  end
end

---@param kind steffen.VariableKind
---@return fun(variable: steffen.Variable): boolean
local function is_of(kind)
  return function(variable) return variable.kind == kind end
end

---The first divisor of the expansion that is 0 on the problem. A weight that has no value is taken as a general one.
---@param at steffen.AtRoot
---@param divisors steffen.Fraction[]
---@return steffen.Fraction|nil factor of it that is 0
local function vanishing_factor(at, divisors)
  local field = at.study.field
  for _, divisor in ipairs(divisors) do
    if not field:depends(divisor, is_of "weight") and at:is_zero(on_problem(at, divisor)) then
      for _, factor in ipairs(format.factors(field, (divisor:split()))) do
        if at:is_zero(on_problem(at, factor.base)) then return factor.base end
      end
      return divisor
    end
  end
end

---Whether the step that repeats, from ever nearer the root, has this limit of e_1 / e_0^order.
---@param at steffen.AtRoot
---@param order integer
---@param constant steffen.Settled
---@return boolean
local function step_confirms(at, order, constant)
  local study = at.study
  if study.has_memory or next(study.unknowns) or next(study.given) then return false end

  local own_values = { parameter = function(_, name) return core.const(study.method.params[name]) end }
  return at:is_zero(function(digits)
    local working = 2 * (order + study.multiplicity) * digits
    local root, e = at:refined_root(working), at:offset(digits, working)
    local x = run.step(study.program, own_values, at.problem, root + e, working)
    return x and (x - root) / e^order - constant[digits] or math.huge
  end)
end

---Whether st.root takes w^m back to w.
---@param w steffen.Number
---@param m integer
---@return boolean
local function is_principal(w, m) return core.abs(core.root(w^m, m) - w) * m < core.abs(w) end

---The expansion took an m-th root to be c e^k + ..., and a run takes the principal one.
---@param at steffen.AtRoot
---@param branch steffen.Branch
---@param order number
---@param constant steffen.Number
local function check_branch(at, branch, order, constant)
  local field, m, k = at.study.field, branch.degree, branch.power
  local is_complex = numbers.is_complex(at.root[at.fine]) or numbers.is_complex(at.problem.x0)
  if m % 2 == 1 and not is_complex then return end

  local c = on_problem(at, branch.coefficient)(at.fine)
  if is_complex then c = c + 0 * core.i end

  local name = ("the root of degree %d in the step"):format(m)
  if field:depends(branch.coefficient, is_of "error") or is_complex and k ~= 0 then
    errors.warn("%s changes its branch with the errors, so the constant holds only for some steps", name)
  elseif k % 2 == 1 then
    local side = is_principal(c, m) and 1 or -1
    if core.re(constant) * side^(order + 1) < 0 then
      errors.warn("%s has the sign that was assumed only from %s the root of f, so the constant holds only for "
        .. "those steps", name, side > 0 and "above" or "below")
    end
  elseif not is_principal(c, m) then
    local text, value = format.product(field, branch.coefficient), tostring(core.number(c, SHOWN_DIGITS))
    errors.raise("the error equation takes %s to be %s, and that is not its principal value at the root %s, where "
      .. "%s = %s", name, k == 0 and text or ("(%s)*e^%d"):format(text, k), at:name(), text, value)
  end
end

---@param derivation steffen.Derivation
---@param coefficient steffen.Fraction
---@param order number
---@param problem steffen.Problem|function
---@param options? { x0?: steffen.Number, digits?: integer }
---@return steffen.Number
return function(derivation, coefficient, order, problem, options)
  local study, expansion = derivation.study, derivation.expansion
  options = check.options(options, RULES, "q:constant")
  problem = equation_of(problem, options.x0)
  if study.field.integer_symbol then errors.raise("q:constant needs the multiplicity as a number") end

  local at = AtRoot.new(study, problem, options.digits)
  local constant = at:settled(on_problem(at, coefficient))
  if not constant or at:is_zero(on_problem(at, select(2, coefficient:split()))) then
    errors.raise("the coefficient %s is not finite at the root %s, so the error equation does not hold there",
      format.product(study.field, coefficient), at:name())
  end

  for _, branch in ipairs(expansion.branches) do check_branch(at, branch, order, constant[at.fine]) end

  -- The term may survive, as it does if c2 = 0 only makes an inner point better.
  local factor = vanishing_factor(at, expansion.divisors)
  if factor and not step_confirms(at, order, constant) then
    errors.raise("the error equation assumes that %s is not 0, and it is 0 at the root %s",
      format.product(study.field, factor), at:name())
  end
  return core.number(constant[at.fine], options.digits)
end
