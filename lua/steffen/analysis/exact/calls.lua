-- How a printed formula calls each function of the core, and how such a formula is read back.
-- SymPy must read it as it is meant. So a call has SymPy's name and order of arguments, and a function that SymPy
-- lacks is written in others.
local core = require "steffen.core"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"
local functions = require "steffen.formula.functions"
local numbers = require "steffen.number"
local parse = require "steffen.formula.parser"
local polynomial = require "steffen.analysis.exact.polynomial"
local relations = require "steffen.analysis.exact.relations"
local tables = require "steffen.util.tables"
local values = require "steffen.analysis.exact.values"

local calls = {}

local ZERO, ONE = polynomial.ZERO, polynomial.ONE

local MOST_ORDER = 1000

local IN_SYMPY = {
  conj = "conjugate", lgamma = "loggamma", lambertw = "LambertW", ellipk = "elliptic_k", ellipe = "elliptic_e",
  airy_ai = "airyai", airy_bi = "airybi", airy_ai_prime = "airyaiprime", airy_bi_prime = "airybiprime",
  bessel_j = "besselj", bessel_y = "bessely", bessel_i = "besseli", bessel_k = "besselk",
}

-- The operation of each call that is read. One is also read by its own name, with the core's order of operands.
local OPERATIONS = { trigamma = "digamma", zeta = "polygamma" }
for name in pairs(core.OPS) do OPERATIONS[name], OPERATIONS[IN_SYMPY[name] or name] = name, name end

---@param order steffen.Fraction
---@param least integer
---@return integer
local function order_of(order, least)
  local n, denominator = polynomial.small_rational(order)
  if denominator ~= 1 or n < least or n > MOST_ORDER then
    failure.raise("refused", "the order of a special function must be an integer from %d to %d", least, MOST_ORDER)
  end
  return n --[[@as integer]]
end

---polygamma(x, n) is this multiple of Hurwitz's zeta(n + 1, x):  (-1)^(n + 1) n!
---@param n integer
---@return steffen.Fraction
local function polygamma_over_zeta(n)
  local factor = -ONE
  for k = 1, n do factor = -k * factor end
  return factor
end

---The n-th derivative of K, from  m (1 - m) K^(k+2) + (k + 1) (1 - 2m) K^(k+1) = (k + 1/2)^2 K^(k).
---@param field steffen.Field
---@param m steffen.Fraction
---@param n integer
---@return steffen.Fraction
local function derivative_of_k(field, m, n)
  local value, scale = field:apply("ellipk", m), m * (1 - m)
  if m == ONE then field:refuse_singular("ellipk", m) end
  local slope = m:is_zero() and value / 4 or (field:apply("ellipe", m) - (1 - m) * value) / (2 * scale)

  for k = 0, n - 1 do
    local after = m:is_zero() and (2 * k + 3) * (2 * k + 3) * slope / (4 * (k + 2))
      or ((2 * k + 1) * (2 * k + 1) * value / 4 - (k + 1) * (1 - 2 * m) * slope) / scale
    value, slope = slope, field:normal(after)
  end
  return field:normal(value)
end

---The value of a function that is written in others.
---@param field steffen.Field
---@param name string in core.OPS
---@param a steffen.Fraction
---@param b steffen.Fraction its second operand, if it has one
---@return steffen.Fraction|nil
function calls.rewritten(field, name, a, b)
  if name == "expm1" then return field:apply("exp", a) - 1 end
  if name == "log1p" then return field:apply("log", a + 1) end
  if name == "ellipk_derivative" then return derivative_of_k(field, a, order_of(b, 0)) end

  -- Of a negative number, SymPy's loggamma is complex.
  if name == "lgamma" and field:is_constant(a) and not numbers.is_complex(values.of(field, a))
    and values.sign(field, a) == -1 then
    return field:apply("log", field:apply("abs", field:apply("gamma", a)))
  end
end

---@param field steffen.Field
---@param name string in core.OPS
---@param a steffen.Fraction
---@param b steffen.Fraction its second operand, if it has one
---@return steffen.Formula
function calls.formula(field, name, a, b)
  local u, v = format.product(field, a), b and format.product(field, b)
  if name:find "^bessel" then u, v = v, u end
  if name ~= "polygamma" then return formula.new("call", IN_SYMPY[name] or name, u, v) end

  -- The name polygamma is not printed, since the core and SymPy take its arguments in opposite orders.
  local n = order_of(b, 0)
  if n < 2 then return formula.new("call", n == 0 and "digamma" or "trigamma", u) end
  local zeta = formula.new("call", "zeta", formula.number(n + 1), u)
  return formula.new("group", nil, format.product(field, polygamma_over_zeta(n), { zeta }))
end

---@param field steffen.Field
---@param name string of an operator, or of a call as it was typed
---@param a any a fraction or an integer
---@param b any the same, or nil
---@return steffen.Fraction
local function apply(field, name, a, b)
  a = ONE * a
  if b then b = ONE * b end
  if name == "log" and b then
    return relations.recognised(field, field:apply("div", field:apply("log", a), field:apply("log", b)))
  end
  if name == "atan" and b then return field:apply("atan2", a, b) end
  if name == "trigamma" then return field:apply("polygamma", a, ONE) end
  if name == "zeta" then return 1 / polygamma_over_zeta(order_of(a, 2) - 1) * field:apply("polygamma", b, a - 1) end
  if name:find "^bessel%a$" then a, b = b, a end
  return field:apply(OPERATIONS[name] or name, a, b or OPERATIONS[name] == "lambertw" and ZERO or nil)
end

---@param field steffen.Field
---@param text string
---@param title string what a message calls it
---@param value_of fun(name: string): steffen.Fraction
---@return steffen.Fraction
function calls.read(field, text, title, value_of)
  local place = "cannot read the formula for " .. title .. " at character %d"
  return formula.evaluate(parse(text, { place = place, functions = tables.with(OPERATIONS, functions.KNOWN) }), {
    number = function(value) return field:constant(value) end,
    name = function(name) return (name == "pi" or name == "π") and field:from_exact "pi" or value_of(name) end,
    apply = functions.widened(function(...) return apply(field, ...) end),
  })
end

return calls
