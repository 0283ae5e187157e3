-- Series modulo a prime, on one random problem. They are fast enough to follow whole runs. A term that they show is
-- proved to exist; that another one is 0 is only very likely, since a polynomial can vanish at a random point.
--
-- The problem is a sum of ridges, F(root + e) = Σ_r a_r g(l_r · e) with g(u) = u^m / (1 - u), because every divided
-- difference of 1 / (1 - u) is the product of its values at the nodes.
local Exact = require "steffen.analysis.expansion.exact"
local algebra = require "steffen.algebra"
local failure = require "steffen.analysis.exact.failure"
local one_equation = require "steffen.analysis.expansion.one_equation"
local polynomial = require "steffen.analysis.exact.polynomial"
local walk = require "steffen.method.step.walk"

-- Of the first and of the last attempt at one step.
local FIRST_TERMS, MOST_TERMS = 16, 1024

---@class steffen.ModularExpansion: steffen.Expansion
---@field terms integer that a constant has
---@field is_run? boolean
---@field ridge_count integer
---@field poles table<any, steffen.Modular[]> 1 / (1 - l · e) at a point, for each ridge
---@field residues table<string, integer> of the variables that are not random
---@field root steffen.Modular
local Modular = { rules = one_equation.rules }
Modular.__index = Modular

-- On one equation, twice so many coefficients of f are independent. A long run can afford fewer.
local RIDGES, RIDGES_OF_RUN = 10, 4

-- An unknown is a random polynomial of this degree.
Modular.weight_degree = 32

---@param study steffen.Study
---@param terms integer
---@param is_run? boolean it is for more than one step
---@return steffen.ModularExpansion
function Modular.new(study, terms, is_run)
  local self = setmetatable({ study = study, terms = terms, is_run = is_run,
    ridge_count = is_run and RIDGES_OF_RUN or RIDGES, residues = {}, constants = {}, poles = {} }, Modular)
  self.zero, self.one, self.root = self:term(0, 0), self:term(1, 0), self:random "root"
  return self
end

function Modular:exact() return Exact.new(self.study) end

---@param residue integer
---@param power integer
---@return steffen.Modular
function Modular:term(residue, power) return algebra.modular_term(residue, power, self.terms) end

---A constant that depends only on the name. It is a square, as a positive number is.
---@param name string
---@return steffen.Modular
function Modular:random(name)
  -- The multipliers of SplitMix64
  local hash = 0
  for k = 1, #name do
    hash = (hash ~ hash >> 30 ~ name:byte(k)) * 0xbf58476d1ce4e5b9
    hash = (hash ~ hash >> 27) * 0x94d049bb133111eb
  end

  local value = self:term(hash >> 3, 0)
  return value * value
end

---A point of random error, of order 1.
---@param name string
---@return steffen.Modular
function Modular:point(name) return self.root + self:random(name) * self:term(1, 1) end

---@param r integer
---@return steffen.Modular a
---@return steffen.Modular l
function Modular:ridge(r)
  if not self.ridges then
    -- They are scaled to a df that is a square, so that sqrt(df^2) = df.
    local sum = self.zero
    self.ridges = {}
    for k = 1, self.ridge_count do
      self.ridges[k] = { self:random("a" .. k .. "?"), self:random("l" .. k .. "?") }
      sum = sum + self.ridges[k][1] * polynomial.power(self.ridges[k][2], self.study.multiplicity)
    end
    for _, ridge in ipairs(self.ridges) do ridge[1] = ridge[1] * self:random "df" / sum end
  end
  return table.unpack(self.ridges[r])
end

---Σ_r a_r l_r^k, which from k = m on is the coefficient of e^k in f
---@param k integer
---@return steffen.Modular
function Modular:moment(k)
  local sum = self.zero
  for r = 1, self.ridge_count do
    local a, l = self:ridge(r)
    sum = sum + (k == 0 and a or a * polynomial.power(l, k))
  end
  return sum
end

---@param residue integer
---@param m integer
---@return integer
local function residue_root(residue, m)
  return algebra.residue_root(residue, m) or failure.raise("no_expansion",
    "memory and systems are expanded modulo a prime, where this root of degree %d does not exist", m)
end

---@param variable steffen.Variable
---@return steffen.Modular
function Modular:variable(variable)
  local m = self.study.multiplicity
  if self.residues[variable.name] then return self:term(self.residues[variable.name], 0) end
  if variable.degree and variable.radicand:degree(variable.index) == 0 then
    return self:term(residue_root(self:constant(variable.radicand):coefficient(0), variable.degree), 0)
  end
  if variable.kind == "coefficient" then return self:moment(self.study:power_of(variable)) / self:moment(m) end
  return self:random(variable.name)
end

function Modular:constant(c)
  local values = {}
  for _, variable in ipairs(self.study.field:variables_of(c)) do values[variable.index] = self:variable(variable) end

  local function convert(integer) return self:term(algebra.residue(integer), 0) end
  local numerator, denominator = c:split()
  local value = self:divide(polynomial.evaluate(numerator, values, convert),
    polynomial.evaluate(denominator, values, convert))
  self.constants[value] = c
  return value
end

function Modular:free(name)
  return self.study.field.named[name] and self:constant(self.study:value(name)) or self:random(name)
end

function Modular:as_constant(s) return self.constants[s] end

function Modular.valuation(_, s)
  local valuation, precision = s:range()
  return valuation < precision and valuation or nil
end

local function lack_precision() failure.raise("precision", "the step divides by zero") end

-- A residue that is no short rational becomes a variable.
function Modular:limit(s)
  local residue = s:coefficient(0) or lack_precision()
  if s:range() < 0 then return nil end

  local name = "limit" .. residue
  self.residues[name] = residue
  return algebra.short_rational(residue) or self.study.field:variable(name, "problem").value
end

function Modular:divide(a, b)
  local quotient = self:valuation(b) and a / b or lack_precision()
  self.constants[quotient] = self.constants[a] and self.constants[b] and self.constants[a] / self.constants[b]
  return quotient
end

function Modular:power_sum(s, coefficient, degree)
  if s:range() < 1 then lack_precision() end

  local sum, power = coefficient(0), s
  for k = 1, math.min(self.terms // s:range(), degree or math.huge) do
    sum, power = sum + coefficient(k) * power, power * s
    failure.check_work()
  end
  return sum
end

function Modular:leading_root(s, m)
  local valuation = s:range()
  return self:term(residue_root(s:coefficient(valuation), m), valuation // m)
end

---@param difference steffen.Modular of a point and the root
---@return steffen.Modular difference
function Modular:checked_error(difference)
  -- A run may start from a point such as x + 0.01.
  if difference:range() > 0 or self.is_run and difference:coefficient(0) and difference:range() == 0 then
    return difference
  end
  return self:valuation(difference) and Exact.refuse_point() or lack_precision()
end

function Modular:error_of(point) return self:checked_error(point - self.root) end

---The components of the error of a point, which may be large.
---@param point steffen.Modular
---@return steffen.Modular[]
function Modular:errors_of(point) return { point - self.root } end

---@param point any
---@return integer|nil valuation of its error; nil if too few terms are known
---@return integer|nil leading coefficient, of the first component
function Modular:leading_error(point)
  local errors, valuation, precision = self:errors_of(point), math.huge, math.huge
  for _, component in ipairs(errors) do
    local own, known = component:range()
    valuation, precision = math.min(valuation, own), math.min(precision, known)
  end

  if valuation >= precision then return nil end
  if valuation >= 1 then return valuation, errors[1]:coefficient(valuation) end

  for _, variable in ipairs(self.study.field.variables) do
    if variable.operation and not variable.constant then
      failure.raise("no_expansion", "the iterates do not tend to the root modulo a prime, where memory and systems are "
        .. "expanded; a relation between functions, such as exp(log(x)) = x, is lost there")
    end
  end
  failure.raise("refused", "the iterates do not tend to the root, however near they start")
end

---The order of a method without memory.
---@param study steffen.Study
---@param class { new: fun(study: steffen.Study, terms: integer): steffen.ModularExpansion }
---@return integer
function Modular.order_of_step(study, class)
  local terms = FIRST_TERMS
  while true do
    local expansion = class.new(study, terms)
    local x, reason = failure.try(math.huge, walk.step, study.program, expansion, expansion:point "x?")
    local order = x and expansion:leading_error(x)
    if order then return order end

    if reason and reason.kind ~= "precision" then error(reason) end
    if terms >= MOST_TERMS then
      if not reason then failure.raise("refused", "the step leaves no error up to e^%d", terms) end
      reason.kind = "zero"
      reason.text = ("%s, or its series need more than the limit of %d terms"):format(reason.text, terms)
      error(reason)
    end
    terms = 4 * terms
  end
end

---For each ridge, a l^(n-1) / Π (1 - l e) over the n nodes.
---@param nodes steffen.Nodes
---@return steffen.Modular[]
function Modular:ridge_products(nodes)
  if nodes.products then return nodes.products end

  local poles = self.poles[nodes.point] or {}
  self.poles[nodes.point], nodes.products = poles, {}
  for r = 1, self.ridge_count do
    local a, l = self:ridge(r)
    poles[r] = poles[r] or self.one / (self.one - l * nodes.error)
    nodes.products[r] = (nodes.before and self:ridge_products(nodes.before)[r] * l or a) * poles[r]
  end
  return nodes.products
end

-- g(u) = 1 / (1 - u) - Σ_(k<m) u^k
function Modular:divided(nodes)
  local sum, order = self.zero, nodes.count - 1
  for _, product in ipairs(self:ridge_products(nodes)) do sum = sum + product end
  for k = order, self.study.multiplicity - 1 do
    sum = sum - self:moment(k) * one_equation.homogeneous(self, nodes, k - order)
  end
  return sum
end

return Modular
