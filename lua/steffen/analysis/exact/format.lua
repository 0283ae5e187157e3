-- Fractions as formulas that a paper would print: factored, with each sum collected in c2, c3, ... and the errors.
local formula = require "steffen.formula"
local polynomial = require "steffen.analysis.exact.polynomial"

local format = {}

-- A sum is in descending powers of these kinds of variable, and in ascending powers of the others; but m - 1.
local COLLECTED = { coefficient = true, error = true }

-- The symbols of an error equation that are not set as they are spelled.
local IN_TEX = { df = "f'(x^*)", root = "{x^*}", e = "e_k" }

---@param name string
---@return steffen.Formula
function format.name(name)
  local node, lag = formula.new("name", name), name:match "^e(%d+)$"
  node.tex = lag and ("e_{k-%s}"):format(lag) or IN_TEX[name]
  return node
end

---@param factors steffen.Formula[]
---@return steffen.Formula|nil product nil if there are none
local function product_of(factors)
  local product
  for _, factor in ipairs(factors) do product = formula.extend(product, "*", factor) end
  return product
end

---@param monomials steffen.Monomial[]
---@param direction 1|-1
local function sort_by_degree(monomials, direction)
  for place, monomial in ipairs(monomials) do
    monomial.place, monomial.degree = place, 0
    for _, power in ipairs(monomial.powers) do monomial.degree = monomial.degree + direction * power end
  end
  table.sort(monomials, function(a, b) return a.degree < b.degree or a.degree == b.degree and a.place < b.place end)
end

---@param field steffen.Field
---@param p steffen.Fraction a polynomial
---@return steffen.Monomial[] terms in the order of printing, each with its `factors`
local function terms_of(field, p)
  local all = field:variables_of(p)
  local collected = {}
  for _, variable in ipairs(all) do
    if COLLECTED[variable.kind] then collected[#collected + 1] = variable end
  end

  local variables, indices = #collected > 0 and collected or all, {}
  for k, variable in ipairs(variables) do indices[k] = variable.index end
  local monomials = polynomial.monomials(p, indices)
  if #collected == 0 and (#all > 1 or all[1] ~= field.integer_symbol) then sort_by_degree(monomials, 1) end

  for _, monomial in ipairs(monomials) do
    monomial.factors = {}
    for k, power in ipairs(monomial.powers) do
      if power > 0 then table.insert(monomial.factors, formula.power(variables[k].formula, power)) end
    end
  end
  return monomials
end

---@param field steffen.Field
---@param p steffen.Fraction a polynomial
---@return steffen.Fraction integer in its first printed term
local function first_coefficient(field, p)
  return p:rational() and p or first_coefficient(field, terms_of(field, p)[1].coefficient)
end

---@param field steffen.Field
---@param p steffen.Fraction
---@return boolean
local function starts_negative(field, p) return first_coefficient(field, p):rational():sub(1, 1) == "-" end

---@param field steffen.Field
---@param p steffen.Fraction a polynomial that is 0
---@return steffen.Formula left side, in descending powers
function format.equation(field, p)
  local terms, parts = terms_of(field, p), {}
  sort_by_degree(terms, -1)

  local sign = starts_negative(field, terms[1].coefficient) and -1 or 1
  for k, term in ipairs(terms) do parts[k] = format.product(field, sign * term.coefficient, term.factors) end
  return formula.sum(parts)
end

---@param term steffen.Formula
---@return boolean
local function starts_with_minus(term) return (term.kind == "sum" and term[1] or term).kind == "neg" end

---A polynomial with rational coefficients, not factored as a whole.
---@param field steffen.Field
---@param a steffen.Fraction
---@return steffen.Formula
function format.sum(field, a)
  local numerator, denominator = a:split()
  local terms = {}
  for k, term in ipairs(terms_of(field, numerator)) do
    terms[k] = format.product(field, term.coefficient / denominator, term.factors)
  end

  -- b - a, rather than -a + b
  if #terms == 2 and starts_with_minus(terms[1]) and not starts_with_minus(terms[2]) then
    terms = { terms[2], terms[1] }
  end
  return formula.sum(terms)
end

---@param a steffen.Fraction
---@return boolean has_no_denominator
local function is_integer(a) return select(2, a:split()) == polynomial.ONE end

---The integer d that divides the first coefficient, with d^power = denominator.
---@param first steffen.Fraction
---@param power integer
---@param denominator steffen.Fraction
---@return steffen.Fraction|nil
local function exact_divisor(first, power, denominator)
  local d = math.tointeger(math.floor(tonumber(denominator:rational())^(1 / power) + 0.5))
  d = d and d > 0 and polynomial.ONE * d
  return d and is_integer(first / d) and polynomial.power(d, power) == denominator and d or nil
end

---Moves the denominator of the constant into the sums, where it cancels in their first terms: (10 + df)^2/100 reads
---better as (1 + df/10)^2, and (10 - H2)/2 as 5 - H2/2.
---@param field steffen.Field
---@param constant steffen.Fraction
---@param sums steffen.Factor[]
---@return steffen.Fraction constant
local function distribute_denominator(field, constant, sums)
  local numerator, denominator = constant:split()
  for _, sum in ipairs(sums) do
    if sum.power > 0 then
      local first = first_coefficient(field, sum.base)
      local d = is_integer(denominator / polynomial.power(first, sum.power)) and first
        or exact_divisor(first, sum.power, denominator)
      if d then sum.base, denominator = sum.base / d, denominator / polynomial.power(d, sum.power) end
    end
  end
  return numerator / denominator
end

---@param p steffen.Factor
---@param q steffen.Factor
---@return boolean
local function comes_before(p, q)
  return p.size < q.size or p.size == q.size and tostring(p.formula) < tostring(q.formula)
end

---@param field steffen.Field
---@param a steffen.Fraction
---@return steffen.Fraction constant
---@return steffen.Factor[] factors in the order of printing, each with its `formula`
---@return steffen.Factor[] errors the powers of errors, which come last
local function printed_factors(field, a)
  local constant, factors = polynomial.factors(a)
  local powers, sums = {}, {}
  for _, factor in ipairs(factors) do
    if factor.base:terms() == 2 and #factor.base:variables() == 1 then
      powers[factor.base:variables()[1]] = factor.power
    else
      if starts_negative(field, factor.base) then
        factor.base, constant = -factor.base, factor.power % 2 == 0 and constant or -constant
      end
      sums[#sums + 1] = factor
    end
  end

  for _, sum in ipairs(sums) do sum.formula, sum.size = format.sum(field, sum.base), sum.base:terms() end
  table.sort(sums, comes_before)

  if not field.prints_integers then constant = distribute_denominator(field, constant, sums) end
  for _, sum in ipairs(sums) do
    sum.formula = formula.new("group", nil, is_integer(sum.base) and sum.formula or format.sum(field, sum.base))
  end

  local list, errors = {}, {}
  for _, variable in ipairs(field:variables_of(a)) do
    local power = powers[variable.index]
    if power then
      table.insert(variable.kind == "error" and errors or list,
        { base = variable.value, formula = variable.formula, power = power })
    end
  end
  return constant, table.move(sums, 1, #sums, #list + 1, list), errors
end

---A fraction in factors.
---@param field steffen.Field
---@param a steffen.Fraction
---@param last? steffen.Formula[] more factors
---@return steffen.Formula
function format.product(field, a, last)
  if a:is_zero() then return formula.number(0) end
  local constant, factors, errors = a, {}, {}
  if not a:rational() then constant, factors, errors = printed_factors(field, a) end
  local sign, p, q = constant:rational():match "^(-?)(%d+)/?(%d*)$"

  local above, below = { p ~= "1" and formula.number(p) or nil }, { q ~= "" and formula.number(q) or nil }
  for _, factor in ipairs(factors) do
    table.insert(factor.power > 0 and above or below, formula.power(factor.formula, math.abs(factor.power)))
  end
  for _, factor in ipairs(last or {}) do above[#above + 1] = factor end

  local is_one_sum = #above == 1 and #below + #errors == 0 and factors[1] and factors[1].size and factors[1].power == 1
  if is_one_sum then return format.sum(field, a) end

  local product = product_of(above)
  if below[1] then
    product = formula.extend(product, "/", below[2] and formula.new("group", nil, product_of(below)) or below[1])
  end
  for _, factor in ipairs(errors) do
    local power = formula.power(factor.formula, math.abs(factor.power))
    product = formula.extend(product, factor.power > 0 and "*" or "/", power)
  end

  product = product or formula.number(1)
  return sign == "-" and formula.new("neg", nil, product) or product
end

---The irreducible factors of the numerator, with the signs that they are printed with.
---@param field steffen.Field
---@param a steffen.Fraction
---@return steffen.Factor[]
function format.factors(field, a)
  local _, factors, errors = printed_factors(field, (a:split()))
  return table.move(errors, 1, #errors, #factors + 1, factors)
end

return format
