-- Fractions in named variables. A number that is not rational, such as sqrt(3) or exp(beta), is one more variable.
local algebra = require "steffen.algebra"
local calls = require "steffen.analysis.exact.calls"
local core = require "steffen.core"
local exponential = require "steffen.analysis.exact.exponential"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local numbers = require "steffen.number"
local polynomial = require "steffen.analysis.exact.polynomial"
local powers = require "steffen.analysis.exact.powers"
local relations = require "steffen.analysis.exact.relations"
local tables = require "steffen.util.tables"
local values = require "steffen.analysis.exact.values"

local ONE = polynomial.ONE

-- The order of variables in a product.
local RANKS = { number = 1, parameter = 2, weight = 3, ["function"] = 4, problem = 5, coefficient = 6, error = 7 }

-- A function's value lies between 10^-LARGEST_EXPONENT and 10^LARGEST_EXPONENT, or is 0.
local LARGEST_EXPONENT = 1000000

-- A name spells out each operand, so it can double with each function.
local LONGEST_NAME = 20000

---@alias steffen.VariableKind
---| "number" # such as pi
---| "parameter"
---| "weight" # a derivative of an unknown
---| "function" # of parameters and weights
---| "problem" # df, the root, or a function of what depends on f
---| "coefficient" # c2, c3, ...
---| "error"

---@class steffen.Variable
---@field name string the text of its formula
---@field formula steffen.Formula
---@field kind steffen.VariableKind
---@field key string by which it is sorted
---@field index integer
---@field value steffen.Fraction the variable itself
---@field operation? string it is this function of its operands
---@field operands? steffen.Fraction[]
---@field constant? steffen.Number its exact value, if it depends on no symbol
---@field balls table<integer, steffen.Ball> by their bits
---@field degree? integer this power of it is the radicand
---@field radicand? steffen.Fraction
---@field is_independent? boolean no relation but its own binds it: pi, i, or a prime's square root
---@field is_positive? boolean it is a real power of a base that is taken to be positive

---@class steffen.Field
---@field variables steffen.Variable[]
---@field named table<string, steffen.Variable>
---@field radicals steffen.Variable[] those with a degree
---@field integer_symbol? steffen.Variable an integer that may be an exponent
---@field has_functions boolean some variable is a function's value that is not independent
---@field has_slow_function? boolean such as gamma
---@field prints_integers? boolean a sum is printed as (10 - H2)/2, and not as 5 - H2/2
---@field doubts string[] what was seen or assumed, and not proved
local Field = {}
Field.__index = Field

---@return steffen.Field
function Field.new() return setmetatable({ variables = {}, named = {}, radicals = {}, doubts = {} }, Field) end

---A field with the same variables, whose further constants and doubts are its own.
---@return steffen.Field
function Field:copy()
  local copy = setmetatable(tables.with(self, { variables = {}, named = {}, radicals = {} }), Field)
  copy.doubts = tables.with(self.doubts)
  for k, variable in ipairs(self.variables) do
    copy.variables[k] = tables.with(variable)
    copy.named[variable.name] = copy.variables[k]
  end
  for k, radical in ipairs(self.radicals) do copy.radicals[k] = copy.variables[radical.index] end
  return copy
end

---Makes the results of the field "measured".
---@param text string a note, as a format for the other arguments
function Field:doubt(text, ...) tables.add_once(self.doubts, text:format(...)) end

---The variable of this name, which is made on first use.
---@param name string
---@param kind steffen.VariableKind
---@param key? string sorts it among those of its kind; without it, c9 comes before c10
---@return steffen.Variable
function Field:variable(name, kind, key)
  if not self.named[name] then
    local index = #self.variables + 1
    local stem, digits = name:match "^(.-)(%d*)$"
    self.variables[index] = { name = name, kind = kind, index = index, value = algebra.variable(index), balls = {},
      formula = format.name(name), key = RANKS[kind] .. (key or ("%s %20s"):format(stem, digits)) }
    self.named[name] = self.variables[index]
  end

  if self.named[name].kind ~= kind then failure.raise("refused", "the name %s has two meanings; change one", name) end
  return self.named[name]
end

---@param variables steffen.Variable[]
---@return steffen.Variable[] variables in the order of printing
function Field.sorted(variables)
  table.sort(variables, function(a, b) return a.key < b.key end)
  return variables
end

---@param a steffen.Fraction
---@return steffen.Variable[]
function Field:variables_of(a)
  local list = a:variables()
  for k, index in ipairs(list) do list[k] = self.variables[index] end
  return Field.sorted(list)
end

---@param a steffen.Fraction
---@return steffen.Variable|nil
function Field:variable_that_is(a)
  local variable = self.variables[a:variables()[1]]
  return variable and variable.value == a and variable or nil
end

---Whether a fraction has a variable that passes the test, be it inside a function.
---@param a steffen.Fraction
---@param test fun(variable: steffen.Variable): boolean|nil
---@return boolean
function Field:depends(a, test)
  for _, index in ipairs(a:variables()) do
    local variable = self.variables[index]
    if test(variable) then return true end
    for _, operand in ipairs(variable.operands or {}) do
      if self:depends(operand, test) then return true end
    end
  end
  return false
end

---Whether it changes with f.
---@param variable steffen.Variable
---@return boolean
function Field.is_of_problem(variable) return RANKS[variable.kind] >= RANKS.problem end

---@param variable steffen.Variable
---@return boolean
function Field.is_free(variable) return variable.kind == "parameter" or variable.kind == "weight" end

---Whether it depends on no symbol.
---@param a steffen.Fraction
---@return boolean
function Field:is_constant(a)
  for _, index in ipairs(a:variables()) do
    if not self.variables[index].constant then return false end
  end
  return true
end

---@param variable steffen.Variable
---@return boolean
local function is_function_of_symbols(variable) return relations.is_dependent(variable) and not variable.constant end

---The simplest form, in which a zero is 0. Functions of symbols obey relations that the field does not know, such as
---sin(a)² + cos(a)² = 1, so a fraction that holds one is also tested at a point.
---@param a steffen.Fraction
---@return steffen.Fraction
function Field:normal(a)
  a = relations.reduced(self, a)
  if not self.has_functions then return a end
  while relations.discover(self, (a:split())) do a = relations.reduced(self, a) end

  local numerator = a:split()
  if self:depends(numerator, is_function_of_symbols) and values.seems_zero(self, numerator) then
    self:doubt "some terms cancel by a relation between functions, which was tested at one point and not proved"
    return polynomial.ZERO
  end
  return a
end

---@param name string of a function
---@param a steffen.Fraction
function Field:refuse_singular(name, a)
  failure.raise("no_expansion", "%s has no expansion at %s, to which its argument tends", name, format.product(self, a))
end

---@param name string of the variable
---@param operation string
---@param operands steffen.Fraction[] constants
---@return steffen.Number
function Field:value_at(name, operation, operands)
  if operation == "pi" then return core.pi end
  if name == "sqrt(-1)" then return core.i end

  local a, b = table.unpack(operands)
  local value = values.apply(self, operation, values.of(self, a), b and values.of(self, b))
  local size = values.size(self, value) or failure.raise("refused", "the digits of %s cannot be found", name)
  if size ~= size or size == math.huge then self:refuse_singular(operation, operands[1]) end
  if math.abs(size) > LARGEST_EXPONENT and size > -math.huge then
    failure.exceed("a constant of the size 1e%d or 1e-%d", LARGEST_EXPONENT, LARGEST_EXPONENT)
  end
  return value
end

---@param printed steffen.Formula
---@param operation string
---@param operands steffen.Fraction[]
---@param is_independent? boolean
---@return steffen.Variable
function Field:function_value(printed, operation, operands, is_independent)
  local name = tostring(printed)
  if self.named[name] then return self.named[name] end
  if #name > LONGEST_NAME then failure.exceed("%d characters in the formula of one function's value", LONGEST_NAME) end

  local kind, is_constant = "number", true
  for _, operand in ipairs(operands) do
    if kind == "number" and self:depends(operand, Field.is_free) then kind = "function" end
    if self:depends(operand, Field.is_of_problem) then kind = "problem" end
    is_constant = is_constant and self:is_constant(operand)
  end

  local constant = is_constant and self:value_at(name, operation, operands) or nil
  local variable = self:variable(name, kind)
  variable.operation, variable.operands, variable.constant = operation, operands, constant
  variable.formula, variable.is_independent = printed, is_independent
  self.has_functions = self.has_functions or not is_independent
  return variable
end

local ARITHMETIC = tables.with(polynomial.ARITHMETIC, {
  div = function(a, b) return b:is_zero() and failure.raise("zero", "the step divides by zero") or a / b end,
})

---Gives cos, sin or tan of a rational multiple of pi, or a root of unity, its value in square roots if it has degree 2
---at most. A root of unity of a higher degree is bound by its cyclotomic polynomial.
---@param variable steffen.Variable a constant
function Field:bind_circular(variable)
  local pi, i = self.named.pi, self.named["sqrt(-1)"]
  local is_exponential = variable.operation == "exp"
  if not pi or is_exponential and not i then return end

  local p, q = polynomial.small_rational(variable.operands[1] / (is_exponential and pi.value * i.value or pi.value))
  local minimal = p and algebra.minimal_polynomial(variable.operation, p, q, variable.index)
  if not minimal then return end

  local degree = minimal:degree(variable.index)
  if degree == 2 then
    -- (2a r + b)² = b² - 4ac
    local slope = algebra.derivative(minimal, variable.index)
    local root = powers.root(self, slope * slope - 4 * algebra.coefficients(minimal, variable.index)[1] * minimal, 2)
    minimal = slope - root * values.sign(self, slope / root)
  end
  if degree <= 2 or is_exponential then relations.bind_by(self, variable, minimal) end
end

---@param name string of a function
---@param a steffen.Fraction
---@param b? steffen.Fraction
---@return steffen.Fraction
function Field:call(name, a, b)
  local printed = calls.formula(self, name, a, b)
  local text = tostring(printed)
  if self.named[text] then return self:normal(self.named[text].value) end

  -- At 0, each function that has a simple value has it by its definition: exp(0), besselj(0, 0), ellipk(0).
  if a:is_zero() and (not b or polynomial.small_rational(b)) then
    local simple = relations.simple_multiple(self, self:value_at(text, name, { a, b }))
    if simple then return simple end
  end

  local variable = self:function_value(printed, name, { a, b })
  if variable.constant then self:bind_circular(variable) end
  return relations.recognised(self, self:normal(variable.value))
end

---An operation of the core. As there, "root" is the real root of a real number, and "pow" is the principal power.
---@param name string
---@param a steffen.Fraction
---@param b? steffen.Fraction
---@return steffen.Fraction
function Field:apply(name, a, b)
  if ARITHMETIC[name] then return self:normal(ARITHMETIC[name](a, b)) end
  if name == "pow" then return powers.of(self, a, b) end
  if name == "sqrt" then return powers.of(self, a, ONE / 2) end
  if name == "root" then return powers.of(self, a, self:apply("div", ONE, b), true) end
  if name == "exp" and not self:is_constant(a) then return exponential(self, a) end
  if not core.OPS[name] then failure.raise("refused", "there is no function %s", name) end
  return calls.rewritten(self, name, a, b) or self:call(name, a, b)
end

---The same, where the first operand is a complex number, though it may lie on the real axis.
---@param name string
---@param a steffen.Fraction
---@param b? steffen.Fraction
---@return steffen.Fraction
function Field:apply_complex(name, a, b)
  if name == "root" then return powers.of(self, a, self:apply("div", ONE, b)) end

  -- Above the negative axis, log Γ(x) = log |Γ(x)| + iπ floor(x).
  local value = self:apply(name, a, b)
  if name == "lgamma" and not numbers.is_complex(values.of(self, a)) and values.sign(self, a) == -1 then
    return self:normal(value + self:from_exact "i" * self:from_exact "pi" * self:apply("floor", a))
  end
  return value
end

---@param form steffen.ExactForm
---@param known? table<steffen.ExactForm, { fraction: steffen.Fraction, value: steffen.Number }> its parts so far
---@return steffen.Fraction
---@return steffen.Number value as the core computes it
function Field:from_exact(form, known)
  if form == "pi" then return self:function_value(format.name "pi", "pi", {}, true).value, core.pi end
  if form == "i" then return powers.radical(self, -ONE, 2, true), core.i end
  if type(form) == "string" then return algebra.rational(form), values.of(self, algebra.rational(form)) end

  known = known or {}
  if not known[form] then
    local name, operands, arguments = form[1], {}, {}
    for k = 2, #form do operands[k - 1], arguments[k - 1] = self:from_exact(form[k], known) end

    local value = core[name](table.unpack(arguments))
    local is_complex = numbers.is_complex(value)
    local fraction = (is_complex and self.apply_complex or self.apply)(self, name, table.unpack(operands))
    if not is_complex and not ARITHMETIC[name] and values.is_nan(self, value) then
      self:doubt("%s of the real number %s is NaN in st.number and in a run; here it has its principal complex value",
        name, format.product(self, operands[1]))
      value = values.apply(self, name, table.unpack(arguments))
    end
    known[form] = { fraction = fraction, value = value }
    failure.check_work()
  end
  return known[form].fraction, known[form].value
end

---@param value steffen.Number|string
---@return steffen.Fraction
function Field:constant(value)
  local form = core.exact(value)
  if not form then
    failure.raise("refused", "the number %s is rounded, and this analysis needs it exactly; "
      .. "compute it from st.const, st.sqrt, st.pi and the like", core.format(value, 17))
  end
  return relations.recognised(self, (self:from_exact(form)))
end

---Substitutes, inside functions too.
---@param a steffen.Fraction
---@param changes table<integer, steffen.Fraction>
---@return steffen.Fraction|nil value nil at a pole
function Field:substitute(a, changes)
  local function is_replaced(variable) return changes[variable.index] end
  if not self:depends(a, is_replaced) then return a end

  local all = {}
  for _, variable in ipairs(self:variables_of(a)) do
    all[variable.index] = changes[variable.index]
    if variable.operands and self:depends(variable.value, is_replaced) then
      local operands = {}
      for k, operand in ipairs(variable.operands) do
        operands[k] = self:substitute(operand, changes)
        if not operands[k] then return nil end
      end
      all[variable.index] = self:apply(variable.operation, table.unpack(operands))
    end
  end

  local numerator, denominator = a:split()
  denominator = self:normal(polynomial.substitute(denominator, all))
  return not denominator:is_zero() and self:normal(polynomial.substitute(numerator, all) / denominator) or nil
end

return Field
