-- What the instructions do on one equation, for exact and for modular series.
local functions = require "steffen.analysis.expansion.functions"
local polynomial = require "steffen.analysis.exact.polynomial"

local one_equation = {}

local ONE = polynomial.ONE

---A list of points. It keeps what is computed from it, and the longer lists that start with it.
---@class steffen.Nodes
---@field count integer
---@field before? steffen.Nodes without the last point
---@field point any the last
---@field error any of that point
---@field longer table<any, steffen.Nodes> by the next point
---@field homogeneous any[]
---@field divided? any

---@param expansion steffen.Expansion
---@param before steffen.Nodes|nil
---@param point any
---@return steffen.Nodes
local function append(expansion, before, point)
  expansion.no_nodes = expansion.no_nodes or { count = 0, longer = {} }
  local start = before or expansion.no_nodes
  start.longer[point] = start.longer[point]
    or { count = start.count + 1, before = before, point = point, error = expansion:error_of(point), longer = {},
      homogeneous = {} }
  return start.longer[point]
end

---The sum of all products of j errors of the nodes, which is the divided difference of e^(j + count - 1):
---h_j(u_1, ..., u_n) = h_j(u_1, ..., u_(n-1)) + u_n h_(j-1)(u_1, ..., u_n)
---@param expansion steffen.Expansion
---@param nodes steffen.Nodes
---@param j integer
---@return any
function one_equation.homogeneous(expansion, nodes, j)
  if j == 0 then return expansion:constant(ONE) end

  local h = nodes.homogeneous
  for k = #h + 1, j do
    local last = k == 1 and nodes.error or nodes.error * h[k - 1]
    h[k] = nodes.before and one_equation.homogeneous(expansion, nodes.before, k) + last or last
  end
  return h[j]
end

---@param expansion steffen.Expansion
---@param nodes steffen.Nodes
---@return any
local function divided(expansion, nodes)
  nodes.divided = nodes.divided or expansion:divided(nodes)
  return nodes.divided
end

---@param expansion steffen.Expansion
---@param s any
---@param k integer
---@return any product k! s
local function times_factorial(expansion, s, k)
  local factorial = ONE
  for factor = 2, k do factorial = factorial * factor end
  return k > 1 and expansion:constant(factorial) * s or s
end

---At a multiple root, f and its derivatives are about powers of the error of their point. This is the same product
---or quotient of those errors, which tells the sign of a root.
---@param expansion steffen.Expansion
---@param instruction steffen.Instruction
---@return any
local function errors_within(expansion, instruction)
  local code = instruction.code
  if code == "value" or code == "jacobian" or code == "derivative" then
    return expansion:error_of(expansion.values[instruction[1]])
  end

  local name = code == "map" and functions.NAMES[instruction.k]
  if name ~= "mul" and name ~= "div" then return nil end

  local a, b = errors_within(expansion, instruction[1]), errors_within(expansion, instruction[2])
  if not b then return a end
  return functions.apply(expansion, name, a or expansion:constant(ONE), b)
end

local ROOTS = { root = true, sqrt = true, pow = true }

local rules = functions.common_rules()
one_equation.rules = rules

function rules.map(expansion, instruction, a, b)
  local name = functions.NAMES[instruction.k]
  local guess = ROOTS[name] and expansion.study.multiplicity ~= 1 and errors_within(expansion, instruction[1])
  return functions.apply(expansion, name, a, b, guess or nil)
end

function rules.dot(_, _, a, b) return a * b end

function rules.value(expansion, _, x) return divided(expansion, append(expansion, nil, x)) end

function rules.difference(expansion, _, a, b)
  return divided(expansion, append(expansion, append(expansion, nil, a), b))
end

-- f^(k)(x) = k! f[x, ..., x]
function rules.derivative(expansion, instruction, x)
  local nodes
  for _ = 0, instruction.k do nodes = append(expansion, nodes, x) end
  return times_factorial(expansion, divided(expansion, nodes), instruction.k)
end

function rules.nodes(expansion, instruction, before, point)
  if instruction.k == 2 then before = append(expansion, nil, before) end
  return append(expansion, before, point)
end

function rules.divided(expansion, _, nodes) return divided(expansion, nodes) end

-- Horner's rule on Newton's form, N(t) = f[z_1] + (t - z_1)(f[z_1, z_2] + ...), with taylor[j] = N^(j)(t) / j!
function rules.interpolant(expansion, instruction, nodes, t)
  local taylor, k = { [0] = divided(expansion, nodes) }, instruction.k
  for j = 1, k do taylor[j] = expansion:constant(polynomial.ZERO) end

  while nodes.before do
    nodes = nodes.before
    local distance = t - nodes.point
    for j = k, 0, -1 do taylor[j] = taylor[j] * distance + (taylor[j - 1] or divided(expansion, nodes)) end
  end
  return times_factorial(expansion, taylor[k], k)
end

return one_equation
