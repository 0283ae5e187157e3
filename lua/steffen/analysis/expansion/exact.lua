-- One equation in exact series, with f = df (e + c2 e² + ...), or df e^m (1 + c1 e + ...) at a multiple root.
local failure = require "steffen.analysis.exact.failure"
local one_equation = require "steffen.analysis.expansion.one_equation"
local polynomial = require "steffen.analysis.exact.polynomial"
local powers = require "steffen.analysis.exact.powers"
local series = require "steffen.analysis.exact.series"

local ZERO, ONE = polynomial.ZERO, polynomial.ONE

-- No search for a first term goes further. Most end sooner, since their work is limited.
local MOST_VALUATION = 300

-- Exact series cannot show that a value is 0 to all orders. Past this order, a faster test is worth its time.
local SUSPECT_VALUATION = 8

---A root of this degree was taken to start with coefficient e^power.
---@alias steffen.Branch { degree: integer, coefficient: steffen.Fraction, power: integer }

---@class steffen.ExactExpansion: steffen.Expansion
---@field normal fun(c: steffen.Fraction): steffen.Fraction
---@field root steffen.Series
---@field divisors steffen.Fraction[] the leading coefficients that were taken not to be 0
---@field branches steffen.Branch[]
---@field check_step? fun() raises a failure if the step divides by zero; it is called once at most
---@field taylor_series table<string, steffen.Series> of the functions so far
---@field degree? integer f is a polynomial of this degree
local Exact = { rules = one_equation.rules, weight_degree = math.huge }
Exact.__index = Exact

---@param study steffen.Study
---@param degree? integer
---@return steffen.ExactExpansion
function Exact.new(study, degree)
  local self = setmetatable({ study = study, degree = degree, divisors = {}, branches = {}, taylor_series = {} }, Exact)
  function self.normal(c) return study.field:normal(c) end
  self.root = self:constant(study.field:variable("root", "problem").value)
  return self
end

function Exact:exact() return self end

---@param c steffen.Fraction
---@param power integer
---@return steffen.Series
function Exact:term(c, power) return series.term(c, power, self.normal) end

function Exact:constant(c) return self:term(c, 0) end

function Exact:free(name) return self:constant(self.study:value(name)) end

---The point whose error is t^power, times the variable of this name.
---@param power integer
---@param name? string
---@return steffen.Series
function Exact:point(power, name)
  return self.root + self:term(name and self.study.field:variable(name, "error").value or ONE, power)
end

function Exact:valuation(s)
  if self.check_step and s:start(SUSPECT_VALUATION) > SUSPECT_VALUATION and s.low < math.huge then
    self.check_step = self.check_step()
  end

  local valuation = s:start(MOST_VALUATION)
  if valuation <= MOST_VALUATION then return valuation end
  if valuation < math.huge then
    failure.raise("too_large", "a value of the step has no term up to e^%d, and may be 0", MOST_VALUATION)
  end
end

function Exact.limit(_, s) return s:start(-1) >= 0 and (s:at(0) or ZERO) or nil end

function Exact:as_constant(s) return s.high <= 0 and self:limit(s) or nil end

function Exact:divide(a, b)
  local valuation = self:valuation(b) or failure.raise("zero", "the step divides by zero")
  self.divisors[#self.divisors + 1] = b:at(valuation)
  return series.solve(b, a)
end

---@param s steffen.Series an error, which a derived class may check
---@return steffen.Series
function Exact.checked(_, s) return s end

function Exact.power_sum(_, s, coefficient) return series.power_sum(s, coefficient) end

function Exact:leading_root(s, m)
  local valuation = self:valuation(s)
  return self:term(powers.root(self.study.field, s:at(valuation), m, true), valuation // m)
end

function Exact:assume_branch(s, m)
  local power = self:valuation(s)
  if power then table.insert(self.branches, { degree = m, coefficient = s:at(power), power = power }) end
end

function Exact.refuse_point()
  failure.raise("no_expansion", "f is evaluated at a point that does not tend to the root, so it has no expansion")
end

function Exact:error_of(point)
  local difference = point - self.root
  -- A polynomial has a value anywhere.
  local least = self.degree and 0 or 1
  return difference:start(0) >= least and difference or Exact.refuse_point()
end

---The coefficient of e^k in f / df.
---@param k integer
---@return steffen.Fraction
function Exact:coefficient(k)
  local m = self.study.multiplicity
  return k == m and ONE or self.study.field:variable("c" .. (m == 1 and k or k - m), "coefficient").value
end

-- f[z_1, ..., z_n] = df Σ_j c_(n-1+j) h_j
function Exact:divided(nodes)
  local order = nodes.count - 1
  local sum = series.new(0, math.huge, self.normal, function(n)
    local total = ZERO
    for j = math.max(self.study.multiplicity - order, 0), (self.degree or math.maxinteger) - order do
      local h = one_equation.homogeneous(self, nodes, j)
      if h.low > n then break end
      if h:at(n) then total = total + self:coefficient(order + j) * h:at(n) end
    end
    return total
  end)
  return self:constant(self.study.field:variable("df", "problem").value) * sum
end

return Exact
