-- The random problem of `modular` as a coupled system. The step runs on it with its own differences and dot products.
local Modular = require "steffen.analysis.expansion.modular"
local failure = require "steffen.analysis.exact.failure"
local functions = require "steffen.analysis.expansion.functions"
local linear = require "steffen.analysis.exact.linear"
local recorder = require "steffen.method.step.recorder"

local N = 3

---@param count integer
---@param item fun(i: integer): any
---@return any[]
local function list_of(count, item)
  local list = {}
  for i = 1, count do list[i] = item(i) end
  return list
end

---@param count integer
---@param term fun(i: integer): steffen.Modular
---@return steffen.Modular
local function sum_of(count, term)
  local sum = term(1)
  for i = 2, count do sum = sum + term(i) end
  return sum
end

---@param u steffen.Modular[]
---@param v steffen.Modular[]
---@return steffen.Modular
local function dot(u, v) return sum_of(N, function(i) return u[i] * v[i] end) end

---By rows.
---@alias steffen.ModularMatrix steffen.Modular[][]
local Matrix = {}

---@param entry fun(i: integer, j: integer): steffen.Modular
---@return steffen.ModularMatrix
local function matrix_of(entry)
  return setmetatable(list_of(N, function(i) return list_of(N, function(j) return entry(i, j) end) end), Matrix)
end

---@param A steffen.ModularMatrix
---@param B steffen.ModularMatrix
---@return steffen.ModularMatrix
function Matrix.__add(A, B) return matrix_of(function(i, j) return A[i][j] + B[i][j] end) end

---@param A steffen.ModularMatrix
---@param B steffen.ModularMatrix
---@return steffen.ModularMatrix
function Matrix.__mul(A, B)
  return matrix_of(function(i, j) return sum_of(N, function(k) return A[i][k] * B[k][j] end) end)
end

local rules = functions.common_rules()

---@class steffen.ModularSystem: steffen.ModularExpansion
---@field roots steffen.Modular[]
---@field amplitudes steffen.Modular[][] of each ridge
---@field directions steffen.Modular[][]
local System = setmetatable({ rules = rules }, Modular)
System.__index = System

---@param study steffen.Study
---@param terms integer
---@param is_run? boolean
---@return steffen.ModularSystem
function System.new(study, terms, is_run)
  local self = setmetatable(Modular.new(study, terms, is_run), System)
  self.roots = self:random_vector "root"
  self.amplitudes = list_of(self.ridge_count, function(r) return self:random_vector("a" .. r) end)
  self.directions = list_of(self.ridge_count, function(r) return self:random_vector("l" .. r) end)
  return self
end

---@param name string
---@return steffen.Modular[]
function System:random_vector(name) return list_of(N, function(i) return self:random(name .. "?" .. i) end) end

function System:point(name)
  local direction = self:random_vector(name)
  return list_of(N, function(i) return self.roots[i] + direction[i] * self:term(1, 1) end)
end

function System:errors_of(point) return list_of(N, function(i) return point[i] - self.roots[i] end) end

---1 / (1 - l · e), for each ridge
---@param point steffen.Modular[]
---@return steffen.Modular[]
function System:poles_at(point)
  if not self.poles[point] then
    local errors = self:errors_of(point)
    for _, component in ipairs(errors) do self:checked_error(component) end
    self.poles[point] = list_of(self.ridge_count, function(r)
      return self.one / (self.one - dot(self.directions[r], errors))
    end)
  end
  return self.poles[point]
end

---Σ_r a_r l_rᵀ slope(r, j), in column j
---@param slopes steffen.Modular[][] of each column
---@return steffen.ModularMatrix
function System:matrix_of_ridges(slopes)
  return matrix_of(function(i, j)
    return sum_of(self.ridge_count, function(r) return self.amplitudes[r][i] * self.directions[r][j] * slopes[j][r] end)
  end)
end

function rules.value(self, _, x)
  local poles = self:poles_at(x)
  return list_of(N, function(i)
    return sum_of(self.ridge_count, function(r) return self.amplitudes[r][i] * (poles[r] - self.one) end)
  end)
end

-- Column j lies between two corners of the path from b to a: (a_1, ..., a_j, b_(j+1), ...) and the one before.
function rules.difference(self, _, a, b)
  local corners = { [0] = b, [N] = a }
  for j = 1, N - 1 do corners[j] = list_of(N, function(i) return i <= j and a[i] or b[i] end) end

  return self:matrix_of_ridges(list_of(N, function(j)
    local from, to = self:poles_at(corners[j - 1]), self:poles_at(corners[j])
    return list_of(self.ridge_count, function(r) return from[r] * to[r] end)
  end))
end

function rules.jacobian(self, _, x)
  local poles = self:poles_at(x)
  local slopes = list_of(self.ridge_count, function(r) return poles[r] * poles[r] end)
  return self:matrix_of_ridges(list_of(N, function() return slopes end))
end

function rules.bilinear(self, _, x, u)
  local poles, two = self:poles_at(x), self:term(2, 0)
  local slopes = list_of(self.ridge_count, function(r)
    return two * poles[r] * poles[r] * poles[r] * dot(self.directions[r], u)
  end)
  return self:matrix_of_ridges(list_of(N, function() return slopes end))
end

---@param value steffen.Modular|steffen.Modular[]
---@param i integer
---@return steffen.Modular component a number stands for each
local function component(value, i) return type(value) == "table" and value[i] or value end

function rules.map(self, instruction, a, b)
  local name = functions.NAMES[instruction.k]
  local function apply(i) return functions.apply(self, name, component(a, i), component(b, i)) end
  return instruction.shape == recorder.SCALAR and apply(1) or list_of(N, apply)
end

function rules.dot(_, _, u, v) return dot(u, v) end

function rules.diagonal(self, _, a)
  return matrix_of(function(i, j) return i == j and component(a, i) or self.zero end)
end

function rules.outer(_, _, u, v) return matrix_of(function(i, j) return u[i] * v[j] end) end

function rules.transpose(_, _, A) return matrix_of(function(i, j) return A[j][i] end) end

function rules.scale(_, _, a, B) return matrix_of(function(i, j) return a * B[i][j] end) end

function rules.combine(_, _, a, B, C) return matrix_of(function(i, j) return a * B[i][j] + C[i][j] end) end

function rules.multiply(_, _, A, b)
  return getmetatable(b) == Matrix and A * b or list_of(N, function(i) return dot(A[i], b) end)
end

function rules.solve(self, _, A, b)
  local is_matrix = getmetatable(b) == Matrix
  local X = linear.solve(A, is_matrix and b or list_of(N, function(i) return { b[i] } end),
    function(entry) return self:valuation(entry) end)
  if not X then failure.raise("precision", "the step inverts a singular matrix") end
  return is_matrix and setmetatable(X, Matrix) or list_of(N, function(i) return X[i][1] end)
end

---A matrix as the argument of an unknown: the part of an expansion that a Taylor sum needs.
---@param system steffen.ModularSystem
---@return steffen.Expansion
local function on_matrices(system)
  local matrices = { study = system.study, limits = system.limits, names = system.names,
    weight_degree = system.weight_degree }

  function matrices.constant(_, c) return rules.diagonal(system, nil, system:constant(c)) end

  function matrices.free(_, name) return rules.diagonal(system, nil, system:free(name)) end

  function matrices.limit(_, A)
    local limit = system:limit(A[1][1])
    local rest = limit and A + matrices:constant(-limit)
    for i = 1, N * N do
      if not rest or rest[(i - 1) // N + 1][(i - 1) % N + 1]:range() < 1 then
        failure.raise("no_expansion", "an unknown takes only a matrix that tends to a multiple of I")
      end
    end
    return limit
  end

  function matrices.power_sum(_, S, coefficient, degree)
    local sum = coefficient(degree)
    for k = degree - 1, 0, -1 do
      sum = sum * S + coefficient(k)
      failure.check_work()
    end
    return sum
  end

  return matrices
end

local of_numbers = rules.unknown

function rules.unknown(self, instruction, arguments)
  return of_numbers(instruction.shape == recorder.MATRIX and on_matrices(self) or self, instruction, arguments)
end

return System
