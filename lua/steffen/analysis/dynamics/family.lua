-- What a parameter plane needs of a family of methods: its free critical points, as tables of integers.
local Operator = require "steffen.analysis.dynamics.operator"
local factors = require "steffen.analysis.dynamics.factors"
local isolation = require "steffen.analysis.dynamics.isolation"
local polynomial = require "steffen.analysis.exact.polynomial"

local family = {}

---Entry [i + 1][j + 1] is the coefficient of z^i t^j, in decimal digits.
---@alias steffen.CoefficientTable string[][]

---@param p steffen.Fraction a polynomial
---@param z integer
---@param t integer
---@return steffen.CoefficientTable
function family.coefficient_table(p, z, t)
  local rows = {}
  for i = 1, p:degree(z) + 1 do rows[i] = { "0" } end

  for _, monomial in ipairs(polynomial.monomials(p, { z, t })) do
    local row, column = rows[monomial.powers[1] + 1], monomial.powers[2] + 1
    for j = #row + 1, column do row[j] = "0" end
    row[column] = monomial.coefficient:rational()
  end
  return rows
end

---@class steffen.FreeCriticalFactor
---@field polynomial? steffen.Fraction absent for infinity
---@field coefficients? steffen.CoefficientTable
---@field infinite? boolean
---@field degree integer
---@field multiplicity integer
---@field text string
---@field lands? "root"|"strange" the fixed point on which its orbits end, for every value of the parameter

---@class steffen.FreeCritical
---@field operator steffen.Fraction
---@field z integer the index of that variable
---@field parameter integer
---@field degree integer
---@field numerator steffen.CoefficientTable
---@field denominator steffen.CoefficientTable
---@field critical steffen.FreeCriticalFactor[]
---@field roots fun(digits?: integer): steffen.Number[] those of f, each once

---@param problem steffen.Problem|function
---@param options { method: steffen.Method, parameter: string }
---@return steffen.FreeCritical
local function free_critical(problem, options)
  local operator = Operator.new(problem, { method = options.method, parameter = options.parameter })
  local list, z, t = factors.of(operator), operator.ring.index, operator.parameter.index
  local free = { operator = operator.numerator / operator.denominator, z = z, parameter = t, degree = operator.degree,
    numerator = family.coefficient_table(operator.numerator, z, t),
    denominator = family.coefficient_table(operator.denominator, z, t), critical = {} }

  for _, factor in ipairs(list) do
    if factor.critical > 0 and factor.root == 0 then
      local target = factors.landing(operator, list, factor)
      free.critical[#free.critical + 1] = { polynomial = factor.base, infinite = not factor.base or nil,
        coefficients = factor.base and family.coefficient_table(factor.base, z, t), degree = factor.degree,
        multiplicity = factor.critical, text = tostring(factors.formula(operator, factor)),
        lands = target and (target.root > 0 and "root" or "strange") }
    end
  end

  function free.roots(digits)
    local numbers = {}
    for _, factor in ipairs(list) do
      local roots = factor.root > 0 and isolation.numbers(operator.ring, factor.base, digits) or {}
      table.move(roots, 1, #roots, #numbers + 1, numbers)
    end
    return numbers
  end
  return free
end

---@param problem steffen.Problem|function
---@param options { method: steffen.Method, parameter: string, max_time?: number }
---@return steffen.FreeCritical
function family.free_critical(problem, options)
  return Operator.limited(options.max_time, free_critical, problem, options)
end

return family
