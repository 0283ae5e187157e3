-- Operators, elementary functions and unknown weights, on any kind of series.
local core = require "steffen.core"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"
local parse = require "steffen.formula.parser"
local polynomial = require "steffen.analysis.exact.polynomial"
local powers = require "steffen.analysis.exact.powers"
local series = require "steffen.analysis.exact.series"
local unknown = require "steffen.analysis.unknown"

local functions = {}

local ZERO, ONE = polynomial.ZERO, polynomial.ONE

---One kind of series, with what the instructions do to it. `exact`, `modular` and `trees` each make one.
---@class steffen.Expansion: steffen.Walker
---@field study steffen.Study
---@field limits table<string, steffen.Fraction[]> to which the arguments of each unknown tend in this iteration
---@field names table<steffen.Instruction, string> that the unknown of each call has at that point
---@field constant fun(self, c: steffen.Fraction): any
---@field is_in_formula? boolean it computes the formula of a derivative
---@field weight_degree number beyond which the Taylor series of an unknown is cut
---@field free fun(self, name: string): any a free variable, or its given value
---@field as_constant fun(self, s: any): steffen.Fraction|nil if it is known to be one
---@field exact fun(self): steffen.ExactExpansion in which the Taylor series of functions are found
---@field valuation fun(self, s: any): integer|nil nil for a zero
---@field limit fun(self, s: any): steffen.Fraction|nil the constant term; nil at a pole
---@field divide fun(self, a: any, b: any): any
---@field power_sum fun(self, s: any, coefficient: fun(k: integer): any, degree?: number): any
---@field leading_root fun(self, s: any, m: integer): any the m-th root of the leading term
---@field assume_branch? fun(self, s: any, m: integer) notes that s was taken for a root of degree m
---@field symbolic_power? fun(self, a: any, exponent: steffen.Fraction, guess?: any): any nil for most exponents
---@field error_of fun(self, point: any): any
---@field divided fun(self, nodes: steffen.Nodes): any

functions.SIGN_OF_ROOT = "an even root of values of f is given the sign of the errors, as in "
  .. "(f(y)/f(x))^(1/m) ~ e_y/e_x; where a run takes the other sign, its order may be lower"

local NOT_ANALYTIC = { abs = true, sign = true, floor = true, re = true, im = true, conj = true }
local NOT_SMOOTH = { select = "st.select, st.min or st.max", norm = "st.norm" }

---The name of each operation of a "map" instruction.
functions.NAMES = {}
for name, number in pairs(core.OPS) do functions.NAMES[number] = name end

---@param expansion steffen.Expansion
---@param s any
---@param name string of the function that takes it
---@return steffen.Fraction
local function limit_of(expansion, s, name)
  return expansion:limit(s) or failure.raise("no_expansion", "the argument of %s has no finite limit", name)
end

---The Taylor series of w(t) = name(u + t, v), from the formula of its derivative:  w_n = w'_(n-1) / n
---@param expansion steffen.Expansion
---@param name string
---@param u steffen.Fraction
---@param v? steffen.Fraction
---@return steffen.Series
local function taylor_series(expansion, name, u, v)
  local field, exact = expansion.study.field, expansion:exact()
  local key = ("%s %s %s"):format(name, format.product(field, u), v and format.product(field, v))
  if exact.taylor_series[key] then return exact.taylor_series[key] end

  exact = setmetatable({ is_in_formula = true }, { __index = exact })
  local value, operands, slope = field:apply(name, u, v), nil, nil

  local function derivative()
    local found, reason = failure.try(math.huge, formula.evaluate, parse(core.FUNCTIONS[name].derivative), {
      number = function(number) return exact:constant(field:constant(number)) end,
      name = function(own) return operands[own] or exact:constant(field:from_exact(own)) end,
      apply = function(...) return functions.apply(exact, ...) end,
    })
    if reason and reason.kind == "too_large" then error(reason) end
    return found and found:start(-1) >= 0 and found or field:refuse_singular(name, u)
  end

  local w = series.new(0, math.huge, exact.normal, function(n)
    if n == 0 then return value end
    slope = slope or derivative()
    return slope:at(n - 1) and slope:at(n - 1) / n
  end)
  operands = { u = exact:constant(u) + exact:term(ONE, 1), v = v and exact:constant(v), w = w }
  exact.taylor_series[key] = w
  return w
end

---@param expansion steffen.Expansion
---@param name string
---@param a any
---@param v? steffen.Fraction
---@return any
local function compose(expansion, name, a, v)
  local u = limit_of(expansion, a, name)
  local taylor = taylor_series(expansion, name, u, v)

  -- A singular point, as that of asin at 1, shows in the derivative. In formulas, sin and cos would ask each other.
  if not expansion.is_in_formula and not expansion:as_constant(a) then taylor:at(1) end

  return expansion:power_sum(a - expansion:constant(u), function(k) return expansion:constant(taylor:at(k) or ZERO) end)
end

---@param expansion steffen.Expansion
---@param a any
---@param n integer
---@return any
local function integer_power(expansion, a, n)
  if n == 0 then return expansion:constant(ONE) end
  local power = polynomial.power(a, math.abs(n))
  return n > 0 and power or expansion:divide(expansion:constant(ONE), power)
end

---(c t^(m k) (1 + s))^(1/m) = c^(1/m) t^k Σ_j binomial(1/m, j) s^j
---@param expansion steffen.Expansion
---@param a any
---@param m integer
---@param guess? any a series whose m-th power may have the size of a; the root then takes its sign
---@return any
local function some_root(expansion, a, m, guess)
  local valuation = m > 1 and expansion:valuation(a)
  if not valuation then return a end

  local guessed = guess and expansion:valuation(guess)
  if guessed and guessed * m == valuation then
    if m % 2 == 0 then expansion.study:note(functions.SIGN_OF_ROOT) end
    return guess * some_root(expansion, expansion:divide(a, integer_power(expansion, guess, m)), m)
  end

  if valuation % m ~= 0 then
    failure.raise("no_expansion", "a root of degree %d is taken of a value of order %d in the error, and has no "
      .. "expansion in whole powers (is the option multiplicity right?)", m, valuation)
  end

  local leading, binomials = expansion:leading_root(a, m), { [0] = ONE }
  if m % 2 == 0 and not (valuation == 0 and expansion.study.field:is_constant(expansion:limit(a))) then
    expansion.study:note("an even root of a power is taken as if its base were positive, as in sqrt(df^2) = df")
  end

  local s = expansion:divide(a, integer_power(expansion, leading, m)) - expansion:constant(ONE)
  return leading * expansion:power_sum(s, function(j)
    for k = #binomials + 1, j do binomials[k] = binomials[k - 1] * (ONE / m - (k - 1)) / k end
    return expansion:constant(binomials[j])
  end)
end

---@param expansion steffen.Expansion
---@param a any
---@param m integer
---@param guess? any
---@return any
local function root(expansion, a, m, guess)
  local value = some_root(expansion, a, m, guess)
  if m > 1 and expansion.assume_branch then expansion:assume_branch(value, m) end
  return value
end

---@param expansion steffen.Expansion
---@param a any
---@param exponent any
---@param guess? any
---@return any
local function power(expansion, a, exponent, guess)
  local constant = expansion:as_constant(exponent)
  if constant then
    local p, q = polynomial.small_rational(constant)
    if p and math.max(math.abs(p), q) < powers.MOST_EXPONENT then
      return integer_power(expansion, root(expansion, a, q, guess), p)
    end

    local symbolic = expansion.symbolic_power and expansion:symbolic_power(a, constant, guess)
    if symbolic then return symbolic end
  end
  return compose(expansion, "exp", exponent * compose(expansion, "log", a))
end

---An operation of the core.
---@param expansion steffen.Expansion
---@param name string
---@param a any
---@param b any
---@param guess? any of the sign of a root
---@return any
function functions.apply(expansion, name, a, b, guess)
  if polynomial.ARITHMETIC[name] then return polynomial.ARITHMETIC[name](a, b) end
  if name == "div" then return expansion:divide(a, b) end
  if name == "pow" then return power(expansion, a, b, guess) end
  if name == "sqrt" then return root(expansion, a, 2, guess) end
  if name == "root" then return power(expansion, a, expansion:divide(expansion:constant(ONE), b), guess) end

  -- An instruction repeats its one operand.
  b = not rawequal(a, b) and b or nil
  local second = b and expansion:as_constant(b)
  if NOT_ANALYTIC[name] or b and not second then
    failure.raise("no_expansion", "%s has no expansion in the error", name)
  end
  return compose(expansion, name, a, second)
end

---The derivatives of an unknown at different points are independent, so each further point gets its own name.
---@param expansion steffen.Expansion
---@param name string
---@param limits steffen.Fraction[]
---@return string
local function name_at(expansion, name, limits)
  local df = expansion.study.field:variable("df", "problem").value
  for place = 1, math.huge do
    local own = unknown.name_at_point(name, place)
    local other = expansion.limits[own] or limits

    -- It is 0 for every f just if the points are one.
    local gap = ZERO
    for k, limit in ipairs(limits) do gap = gap * df + (limit - other[k]) end

    if gap:is_zero() then
      expansion.limits[own] = limits
      return own
    end
    table.insert(expansion.divisors or {}, gap)
  end
end

---H(u, v, ...) = Σ_i (u - u0)^i / i!  Σ_j (v - v0)^j / j!  ...  H_ij...
---@param expansion steffen.Expansion
---@param call steffen.Instruction
---@param arguments any[]
---@return any
local function weight(expansion, call, arguments)
  local limits = {}
  for k, argument in ipairs(arguments) do limits[k] = limit_of(expansion, argument, call.name) end
  local name = name_at(expansion, call.name, limits)
  expansion.names[call] = name

  local function sum(orders, factorials, degree)
    local k = #orders + 1
    if k > #arguments then
      return expansion:constant(1 / factorials) * expansion:free(unknown.derivative_name(name, orders))
    end

    return expansion:power_sum(arguments[k] + expansion:constant(-limits[k]), function(order)
      local longer, more = { table.unpack(orders) }, factorials
      longer[k] = order
      for factor = 2, order do more = more * factor end
      return sum(longer, more, degree - order)
    end, degree)
  end
  return sum({}, ONE, expansion.weight_degree)
end

---The rules that every expansion has. Each adds its own to them.
---@return steffen.StepRules
function functions.common_rules()
  local rules = { arguments = unknown.append_argument, unknown = weight }

  function rules.begin(expansion)
    expansion.limits, expansion.names = {}, {}
    -- Without memory, only the divisors of the last iteration matter.
    if not expansion.study.has_memory then expansion.divisors = {} end
  end

  function rules.guard(rule, expansion, instruction, ...)
    local value, reason = failure.try(math.huge, rule, expansion, instruction, ...)
    if reason then
      reason.position = reason.position or instruction.position
      error(reason)
    end
    failure.check_work()
    return value
  end

  function rules.parameter(expansion, name) return expansion:free(name) end

  function rules.constant(expansion, instruction)
    return expansion:constant(expansion.study.field:constant(instruction.value))
  end

  function rules.jacobian(expansion, instruction, x) return rules.difference(expansion, instruction, x, x) end

  function rules.other(_, instruction)
    failure.raise("no_expansion", "%s has no expansion in the error", NOT_SMOOTH[instruction.code] or instruction.code)
  end

  return rules
end

return functions
