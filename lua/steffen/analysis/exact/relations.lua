-- The relations between the variables of a field. A variable r may be bound by r^m = b, where b has only lower powers
-- of r, and variables that come before r.
--
-- Constants obey more relations than they are made with, such as log 6 = log 2 + log 3. So no polynomial in them is
-- taken to differ from 0 until a ball shows that. One that st.number finds to be 0 goes to Calcium for a proof, and
-- then binds its last variable. Without that proof the field is `measured`.
local algebra = require "steffen.algebra"
local core = require "steffen.core"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"
local numbers = require "steffen.number"
local parse = require "steffen.formula.parser"
local polynomial = require "steffen.analysis.exact.polynomial"
local values = require "steffen.analysis.exact.values"

local relations = {}

local ZERO, ONE = polynomial.ZERO, polynomial.ONE

local MOST_SECONDS_TO_PROVE, MOST_POWER_OF_E = 3, 300

-- A simple multiple has this denominator, and a numerator of so many digits at most.
local COMMON_DENOMINATOR, NUMERATOR_DIGITS = 720720, 14

-- The functions of real numbers that Calcium lacks.
local FOR_CALCIUM = {
  sinh = "(exp(u) - exp(-u))/2", cosh = "(exp(u) + exp(-u))/2", tanh = "(exp(2*u) - 1)/(exp(2*u) + 1)",
  asinh = "log(u + sqrt(u^2 + 1))", acosh = "log(u + sqrt(u^2 - 1))", atanh = "log((1 + u)/(1 - u))/2",
  lgamma = "log(abs(gamma(u)))", atan2 = "im(log(v + u*i))",
}

-- Of a complex number, Calcium or those formulas may take another branch.
local REAL_ONLY = { asin = true, acos = true, atan = true, asinh = true, acosh = true, atanh = true, lgamma = true }

---Whether it may obey a relation that the field does not know.
---@param variable steffen.Variable
---@return boolean
function relations.is_dependent(variable) return variable.operation ~= nil and not variable.is_independent end

---The order of variables in relations. No independent one is bound to another.
---@param a steffen.Variable
---@param b steffen.Variable
---@return boolean
local function comes_before(a, b)
  if relations.is_dependent(a) ~= relations.is_dependent(b) then return relations.is_dependent(b) end
  return a.index < b.index
end

---Records that a power of a variable is known.
---@param field steffen.Field
---@param variable steffen.Variable
---@param degree integer
---@param radicand steffen.Fraction the variable to that power
function relations.bind(field, variable, degree, radicand)
  if not variable.degree then
    table.insert(field.radicals, variable)
    table.sort(field.radicals, comes_before)
  end
  variable.degree, variable.radicand = degree, radicand
end

---@param field steffen.Field
---@param variable steffen.Variable
---@param p steffen.Fraction a polynomial that is 0, while its leading coefficient in the variable is not
function relations.bind_by(field, variable, p)
  local coefficients, exponents = algebra.coefficients(p, variable.index)
  relations.bind(field, variable, exponents[1], polynomial.power(variable.value, exponents[1]) - p / coefficients[1])
end

---With r^m = b, replaces r^k by b^(k // m) r^(k % m), until no power is so high.
---@param p steffen.Fraction whose denominator is free of r
---@param radical steffen.Variable
---@return steffen.Fraction
local function reduce(p, radical)
  local m = radical.degree
  while p:degree(radical.index) >= m do
    local coefficients, exponents = algebra.coefficients(p, radical.index)
    local sum = ZERO
    for k, term in ipairs(coefficients) do
      if exponents[k] >= m then term = term * polynomial.power(radical.radicand, exponents[k] // m) end
      if exponents[k] % m > 0 then term = term * polynomial.power(radical.value, exponents[k] % m) end
      sum = sum + term
    end
    p = sum / select(2, p:split())
    failure.check_work()
  end
  return p
end

---For r² = b0 + b1 r, the other root is b1 - r. Then p/q(r) = p q(b1 - r) / (q(r) q(b1 - r)), which has no r below.
---@param field steffen.Field
---@param q steffen.Fraction a polynomial
---@param radical steffen.Variable
---@return steffen.Fraction conjugate 1 if there is none, or if it is 0
local function conjugate_of(field, q, radical)
  if radical.degree ~= 2 or q:degree(radical.index) == 0 then return ONE end

  local slope = algebra.derivative(radical.radicand, radical.index) / select(2, radical.radicand:split())
  local conjugate = assert(polynomial.substitute(q, { [radical.index] = slope - radical.value }))
  local is_zero = field:depends(conjugate, relations.is_dependent) and values.seems_zero(field, conjugate)
  return is_zero and ONE or conjugate
end

---The form in which no variable has a power that its relation replaces.
---@param field steffen.Field
---@param a steffen.Fraction
---@return steffen.Fraction
function relations.reduced(field, a)
  for k = #field.radicals, 1, -1 do
    local radical = field.radicals[k]
    if a:degree(radical.index) > 0 then
      local p, q = a:split()
      local conjugate = conjugate_of(field, q, radical)
      q = reduce(q * conjugate, radical)
      if q:is_zero() then failure.raise("zero", "the step divides by zero") end
      a = reduce(p * conjugate, radical) / q
    end
  end
  return a
end

---Calcium does not see that exp(2) exp(3) = exp(5). So all such values become powers of one, exp(1/n).
---@param field steffen.Field
---@param exponent steffen.Fraction a rational
---@return steffen.Number|nil power nil if it would be a high one
local function as_power_of_e(field, exponent)
  local n = ONE
  for _, variable in ipairs(field.variables) do
    local own = variable.operation == "exp" and variable.operands[1]
    if own and own:rational() then n = n * select(2, (n * own):split()) end
  end

  local k = polynomial.small_rational(n * exponent)
  if not k or math.abs(k) > MOST_POWER_OF_E then return nil end
  local power = polynomial.power(core.exp(values.of(field, 1 / n)), math.abs(k))
  return k > 0 and power or 1 / power
end

---The same constant, in the functions that Calcium may have.
---@param field steffen.Field
---@param a steffen.Fraction
---@return steffen.Number
local function for_calcium(field, a)
  return values.evaluate(field, a, function(variable)
    local operation = variable.operation --[[@as string]]
    if variable.is_independent then return variable.constant end
    if REAL_ONLY[operation] and numbers.is_complex(variable.constant) then
      failure.raise("refused", "Calcium may take another branch of %s", operation)
    end

    local u, v = table.unpack(variable.operands)
    local power = operation == "exp" and u:rational() and as_power_of_e(field, u)
    if power then return power end

    local names = { u = for_calcium(field, u), v = v and for_calcium(field, v), i = core.i }
    if not FOR_CALCIUM[operation] then return values.apply(field, operation, names.u, names.v) end
    return formula.evaluate(parse(FOR_CALCIUM[operation]), {
      name = function(name) return names[name] end,
      apply = function(...) return values.apply(field, ...) end,
    })
  end, core.const)
end

---@param field steffen.Field
---@param p steffen.Fraction a constant
---@return boolean
local function is_proved_zero(field, p)
  local function prove() return algebra.proves_zero(assert(core.exact(for_calcium(field, p)))) end
  return failure.apart(MOST_SECONDS_TO_PROVE, prove) == true
end

---@param field steffen.Field
---@param p steffen.Fraction a polynomial in constants that seems to be 0
---@return steffen.Fraction factor of it that does
local function vanishing_factor(field, p)
  for _, factor in ipairs(select(2, polynomial.factors(p))) do
    if values.seems_zero(field, factor.base) then return factor.base end
  end
  return p
end

---Binds the last variable of a polynomial in constants that is 0.
---@param field steffen.Field
---@param p steffen.Fraction reduced
local function learn(field, p)
  local variables = field:variables_of(p)
  table.sort(variables, comes_before)
  local last = variables[#variables]

  local leading = algebra.coefficients(p, last.index)[1]
  if not relations.discover(field, leading) then relations.bind_by(field, last, p) end
end

---Tests each coefficient of a polynomial, and learns the relation of the first that is 0.
---@param field steffen.Field
---@param p steffen.Fraction reduced
---@return boolean has_learnt
function relations.discover(field, p)
  local symbols, has_dependent = {}, false
  for _, index in ipairs(p:variables()) do
    local variable = field.variables[index]
    if not variable.constant then symbols[#symbols + 1] = index end
    if variable.constant and not variable.is_independent then has_dependent = true end
  end
  if not has_dependent then return false end

  for _, monomial in ipairs(polynomial.monomials(p, symbols)) do
    local c = monomial.coefficient
    if field:depends(c, relations.is_dependent) and values.seems_zero(field, c) then
      c = vanishing_factor(field, c)
      if not is_proved_zero(field, c) then
        field:doubt("%s is taken to be 0: so it is to a thousand digits, but that was not proved",
          format.product(field, c))
      end
      learn(field, c)
      return true
    end
  end
  return false
end

---The simple multiple of 1, pi or i that st.number finds a constant to be.
---@param field steffen.Field
---@param value steffen.Number
---@return steffen.Fraction|nil
function relations.simple_multiple(field, value)
  for _, unit in ipairs { "1", "pi", "i" } do
    local multiple = value * COMMON_DENOMINATOR / (core[unit] or 1)
    if (values.size(field, multiple) or math.huge) < NUMERATOR_DIGITS then
      local nearest = tonumber(values.read(field, function()
        return tostring(math.floor(core.tonumber(core.re(core.number(multiple + 0.5)))))
      end))
      local is_equal = values.size(field, multiple - nearest) == -math.huge
      if is_equal then return field:from_exact(unit) * nearest / COMMON_DENOMINATOR end
    end
  end
end

---Learns that a constant such as log(8)/log(2) is a simple multiple, if Calcium proves it.
---@param field steffen.Field
---@param a steffen.Fraction in its normal form
---@return steffen.Fraction a in its new normal form
function relations.recognised(field, a)
  if not field:depends(a, relations.is_dependent) or not field:is_constant(a) then return a end

  local simple = relations.simple_multiple(field, values.of(field, a))
  local gap = simple and relations.reduced(field, a - simple):split()
  if not gap or gap:is_zero() then return a end

  gap = vanishing_factor(field, gap)
  if is_proved_zero(field, gap) then learn(field, gap) end
  return field:normal(a)
end

return relations
