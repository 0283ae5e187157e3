-- Divided differences of any order and interpolants, in a step on one equation.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local recorder = require "steffen.method.step.recorder"
local symbol = require "steffen.method.step.symbol"

local interpolant = {}

local SCALAR = recorder.SCALAR
local MOST_NODES = 200 -- the work grows as the fourth power

-- Private keys, so that every index by the user comes to __index.
local RECORDER, LIST = {}, {}

local derivative_order = check.integer(0, MOST_NODES)

---@alias steffen.Nodes { n: integer, [integer]: steffen.Symbol }

---The nodes of a call: its arguments, or the entries of its only argument.
---@param arguments table as table.pack gives them
---@return steffen.Nodes
function interpolant.nodes(arguments)
  local list = arguments[1]
  if arguments.n ~= 1 or type(list) ~= "table" or getmetatable(list) then return arguments end

  local nodes = { n = 0 }
  for key, node in pairs(list) do
    if math.type(key) ~= "integer" or key < 1 then
      errors.raise("a list of nodes has the keys 1, 2, 3 and so on, not %s", errors.describe(key))
    end
    nodes[key], nodes.n = node, math.max(nodes.n, key)
  end
  return nodes
end

---@param r steffen.Recorder
---@param nodes steffen.Nodes
---@param owner string
---@return steffen.Instruction list or the node itself, if it is alone
local function record_list(r, nodes, owner)
  if nodes.n == 0 or nodes.n > MOST_NODES then
    errors.raise("%s takes from 1 to %d nodes, not %d", owner, MOST_NODES, nodes.n)
  end
  local list
  for k = 1, nodes.n do
    local node = symbol.vector(r, nodes[k], ("node %d of %s"):format(k, owner))
    list = list and r:emit("nodes", SCALAR, k, list, node) or node
  end
  return list
end

---@param r steffen.Recorder
---@param nodes steffen.Nodes at least two
---@return steffen.Symbol
function interpolant.difference(r, nodes)
  return symbol.new(r, r:emit("divided", SCALAR, 0, record_list(r, nodes, "F:dd")))
end

---@class steffen.Interpolant
---@overload fun(t: steffen.Symbol): steffen.Symbol
local methods = {}

local Interpolant = { __name = "steffen.interpolant" }

---@param r steffen.Recorder
---@param nodes steffen.Nodes
---@return steffen.Interpolant
function interpolant.new(r, nodes)
  return setmetatable({ [RECORDER] = r, [LIST] = record_list(r, nodes, "F:interpolant") }, Interpolant)
end

---@param t steffen.Symbol
---@param order? integer
---@return steffen.Symbol
function methods.derivative(N, t, order)
  if getmetatable(N) ~= Interpolant then errors.raise("write N:derivative(t), with a colon") end
  local r, list = N[RECORDER], N[LIST]
  if r.closed then errors.raise("an interpolant cannot be kept for the next iteration; keep its nodes in s") end
  order = derivative_order(order or 1, "the order of the interpolant's derivative")
  local point = symbol.vector(r, t, "the argument of an interpolant")

  if list.code == "nodes" then return symbol.new(r, r:emit("interpolant", SCALAR, order, list, point)) end
  return symbol.new(r, order == 0 and r:emit("value", SCALAR, 0, list) or r:constant(0))
end

---@param N steffen.Interpolant
---@param t steffen.Symbol
---@return steffen.Symbol
function Interpolant.__call(N, t) return methods.derivative(N, t, 0) end

function Interpolant.__index(_, name)
  return methods[name] or errors.raise("an interpolant has no '%s'; it has N(t) and N:derivative(t, k)", tostring(name))
end

return interpolant
