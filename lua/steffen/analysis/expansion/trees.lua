-- A system in exact series of trees, with F = D(e + C2(e, e) + C3(e, e, e) + ...) and the integral divided difference.
-- A vector is a sum of trees. A matrix is a sum of trees with one hole, and a number is a multiple of the hole alone.
local Exact = require "steffen.analysis.expansion.exact"
local failure = require "steffen.analysis.exact.failure"
local forest = require "steffen.analysis.exact.forest"
local functions = require "steffen.analysis.expansion.functions"
local polynomial = require "steffen.analysis.exact.polynomial"
local powers = require "steffen.analysis.exact.powers"
local recorder = require "steffen.method.step.recorder"
local series = require "steffen.analysis.exact.series"

local ONE = polynomial.ONE

local rules = functions.common_rules()

---@class steffen.TreeExpansion: steffen.Expansion
---@field grove steffen.Grove
---@field root steffen.Series
---@field divisors steffen.Fraction[]
local Trees = { rules = rules, valuation = Exact.valuation, power_sum = Exact.power_sum, error_of = Exact.error_of,
  as_constant = Exact.as_constant, free = Exact.free, checked = Exact.checked, weight_degree = Exact.weight_degree }
Trees.__index = Trees

---@param what string
local function refuse(what) failure.raise("no_trees", "%s has no form in trees", what) end

---@param study steffen.Study
---@return steffen.TreeExpansion
function Trees.new(study)
  local self = setmetatable({ study = study, grove = forest.grove(), divisors = {}, geometric_series = {} }, Trees)
  local field = study.field
  function self.normal(sum)
    return (field.radicals[1] or field.has_functions) and sum:map(function(c) return field:normal(c) end) or sum
  end

  self.root = self:leaf("root", 0)
  return self
end

function Trees:exact() return Exact.new(self.study) end

---@param name string
---@param power integer
---@return steffen.Series
function Trees:leaf(name, power) return series.term(forest.of(self.grove:leaf(name), ONE), power, self.normal) end

---The point whose error is the leaf of this name, of order `power`.
---@param power integer
---@param name? string
---@return steffen.Series
function Trees:point(power, name) return self.root + self:leaf(name or "e", power) end

function Trees:constant(c) return series.term(forest.of(self.grove.hole, c), 0, self.normal) end

function Trees:limit(s)
  if s:start(-1) < 0 then return nil end
  if not s:at(0) then return polynomial.ZERO end

  local tree, c = s:at(0):single()
  if tree ~= self.grove.hole then refuse "a function of a matrix that does not tend to a multiple of I" end
  return c
end

function Trees:leading_root(s, m) return self:constant(powers.root(self.study.field, self:limit(s), m, true)) end

function Trees:divide(a, b)
  local valuation = self:valuation(b) or failure.raise("zero", "the step divides by zero")
  local tree, c = b:at(valuation):single()
  if not tree or tree.core ~= self.grove.hole.core then
    refuse "the inverse of a matrix that does not tend to a multiple of a power of F'"
  end

  self.divisors[#self.divisors + 1] = c
  return series.solve(b, a)
end

---A vector or the hole, as one argument of some C_k. Such lists multiply by joining.
---@param s steffen.Series
---@return steffen.Series
function Trees:as_argument(s) return series.map(s, function(sum) return self.grove:as_argument(sum) end) end

---D C_k(list), for each list of k arguments
---@param lists steffen.Series
---@return steffen.Series
function Trees:derivatives_at(lists) return series.map(lists, function(sum) return self.grove:applied(sum) end) end

---1 / (1 - e) = 1 + e + e² + ..., as lists of arguments
---@param point steffen.Series
---@return steffen.Series
function Trees:geometric(point)
  local one = series.term(forest.of(self.grove:list {}, ONE), 0, self.normal)
  self.geometric_series[point] = self.geometric_series[point]
    or series.solve(one - self:as_argument(self:error_of(point)), one)
  return self.geometric_series[point]
end

function rules.value(self, _, x)
  return self:derivatives_at(self:geometric(x) * self:as_argument(self:error_of(x)))
end

-- [a, b] = D Σ_ij C_(i+j+1)(a^i, b^j, ·)
function rules.difference(self, _, a, b)
  return self:derivatives_at(self:geometric(a) * self:geometric(b) * self:as_argument(self:constant(ONE)))
end

-- F''(x) u = D Σ_k k (k - 1) C_k(x^(k-2), u, ·), and Σ_k k (k - 1) e^(k-2) = 2 / (1 - e)³
function rules.bilinear(self, _, x, u)
  local rest = self:as_argument(u) * self:as_argument(self:constant(2 * ONE))
  return self:derivatives_at(polynomial.power(self:geometric(x), 3) * rest)
end

function rules.map(self, instruction, a, b)
  local name, left, right = functions.NAMES[instruction.k], instruction[1].shape, instruction[2].shape
  local is_linear = (name == "add" or name == "sub" or name == "neg") and left == right
    or name == "mul" and left ~= right or name == "div" and right == recorder.SCALAR
  if instruction.shape ~= recorder.SCALAR and not is_linear then refuse "st.componentwise" end
  return functions.apply(self, name, a, b)
end

function rules.diagonal(_, instruction, a)
  return instruction[1].shape == recorder.SCALAR and a or refuse "st.diagonal"
end

function rules.multiply(_, _, a, b) return a * b end

rules.scale = rules.multiply

function rules.combine(_, _, a, b, c) return a * b + c end

function rules.solve(self, _, a, b) return self:divide(b, a) end

for code, what in pairs { dot = "st.dot", outer = "st.outer", transpose = "a transpose" } do
  rules[code] = function() refuse(what) end
end

return Trees
