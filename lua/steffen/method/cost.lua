-- What one iteration costs, counted from its instructions.
local core = require "steffen.core"
local recorder = require "steffen.method.step.recorder"

local cost = {}

local DERIVATIVE_ORDER = { value = 0, jacobian = 1, bilinear = 2 }

---@class steffen.Cost
---@field evaluations number scalar values of F and of its derivatives
---@field paper_evaluations number the same without the values at the ends of a divided difference
---@field products number products and quotients
---@field factorisations integer
---@field solves integer with a vector

---What a phase needs of F: for each order of derivative, from 0, the set of points. A point is false if it is only
---an end of a first difference, where the step does not call F itself.
---@alias steffen.Needs table<integer, table<steffen.Instruction, boolean>>

---@param list steffen.Instruction
---@return steffen.Instruction[] nodes
local function nodes_of(list)
  local nodes = {}
  while list.code == "nodes" do nodes[list.k], list = list[2], list[1] end
  nodes[1] = list
  return nodes
end

---@param phase steffen.Phase
---@return steffen.Needs
local function needs_of(phase)
  local needs = {}
  local function need(order, point, called)
    needs[order] = needs[order] or {}
    needs[order][point] = needs[order][point] or called
  end

  for _, instruction in ipairs(phase.instructions) do
    local code, a, b = instruction.code, instruction[1], instruction[2]
    if code == "difference" then
      need(0, a, false)
      need(a == b and 1 or 0, b, a == b)
    elseif code == "divided" or code == "interpolant" then
      -- Each repeat of a node is one more derivative there.
      local repeats = {}
      for _, node in ipairs(nodes_of(a)) do
        repeats[node] = (repeats[node] or -1) + 1
        need(repeats[node], node, true)
      end
    elseif code == "derivative" or DERIVATIVE_ORDER[code] then
      need(DERIVATIVE_ORDER[code] or instruction.k, a, true)
    end
  end
  return needs
end

---A transpose is solved with the factors of its matrix.
---@param value steffen.Instruction
---@return steffen.Instruction
local function untransposed(value) return value.code == "transpose" and value[1] or value end

---Whether a value comes through the state from one that an earlier iteration has worked on, and so is free.
---@param phase steffen.Phase
---@param value steffen.Instruction
---@param worked_on table<steffen.Instruction, boolean> the points that are evaluated, or the factorised matrices
---@return boolean
local function is_stored(phase, value, worked_on)
  for _ = 1, #phase.results do
    if value.code ~= "state" then return false end
    value = phase.results[value.k + 1]
    if worked_on[untransposed(value)] ~= nil then return true end
  end
  return false
end

---The distinct entries of a derivative of F, which is symmetric: n C(n + order - 1, order).
---@param order integer
---@param n integer
---@return number
local function entries_of(order, n)
  local entries = n + 0.0
  for k = 1, order do entries = entries * (n + k - 1) / k end
  return entries
end

---@param phase steffen.Phase
---@param n integer
---@return number evaluations
---@return number paper_evaluations
local function evaluations_of(phase, n)
  local called, ends = 0, 0
  for _, instruction in ipairs(phase.instructions) do
    if instruction.code == "difference" and instruction[1] ~= instruction[2] then called = called + n * n - n end
  end

  for order, points in pairs(needs_of(phase)) do
    for point, is_called in pairs(points) do
      local entries = is_stored(phase, point, points) and 0 or entries_of(order, n)
      if is_called then called = called + entries else ends = ends + entries end
    end
  end
  return called + ends, called
end

---@param instruction steffen.Instruction
---@param n number
---@return number
local function products_of(instruction, n)
  local code, size = instruction.code, n^instruction.shape
  if code == "map" then return (instruction.k == core.OPS.mul or instruction.k == core.OPS.div) and size or 0 end
  if code == "multiply" or code == "solve" or code == "bilinear" then return size * n end
  if code == "dot" or code == "norm" then return n end
  if code == "scale" or code == "combine" then
    local factor = instruction[1].value
    return factor and core.tonumber(core.abs(factor)) == 1 and 0 or size
  end
  -- The k-th node adds k - 1 quotients to the table of differences. Horner's rule then has a row for each derivative.
  if code == "nodes" then return instruction.k - 1 end
  if code == "interpolant" then return (instruction.k + 1) * (instruction[1].k - 1) end
  return (code == "difference" or code == "outer") and size or 0
end

---@param steps steffen.Program
---@param n integer
---@return steffen.Cost cost of the step that repeats; for a simultaneous method, of one approximation
function cost.of(steps, n)
  local phase, factored = steps.last, {}
  local sum = { products = 0, factorisations = 0, solves = 0 }
  for _, instruction in ipairs(phase.instructions) do
    if instruction.code == "solve" then
      sum.solves = sum.solves + (instruction.shape == recorder.MATRIX and n or 1)
      factored[untransposed(instruction[1])] = true
    end
    sum.products = sum.products + products_of(instruction, n)
  end
  for matrix in pairs(factored) do
    if not is_stored(phase, matrix, factored) then sum.factorisations = sum.factorisations + 1 end
  end

  sum.products = sum.products + sum.factorisations * (n^3 - n) / 3
  sum.evaluations, sum.paper_evaluations = evaluations_of(phase, n)
  for name, all in pairs(sum) do sum[name] = math.tointeger(all / steps.starts) or all / steps.starts end
  return sum
end

---@param phase steffen.Phase
---@return integer order of the highest derivative of F that it needs
function cost.highest_derivative(phase)
  local highest = 0
  for order in pairs(needs_of(phase)) do highest = math.max(highest, order) end
  return highest
end

---The matrices that the first step holds together: those that F gives, and the factors of one.
---@param steps steffen.Program
---@return integer
function cost.matrices(steps)
  local counts = steps.phases[1].counts
  local of_f = (counts.jacobian or 0) + (counts.difference or 0)
  return of_f > 0 and counts.solve and of_f + 1 or of_f
end

return cost
