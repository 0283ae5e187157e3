-- What a step can call: F with its differences and derivatives, and the functions of vectors.
local bilinear = require "steffen.method.step.bilinear"
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local interpolant = require "steffen.method.step.interpolant"
local recorder = require "steffen.method.step.recorder"
local symbol = require "steffen.method.step.symbol"
local vector = require "steffen.number.vector"

local tools = {}

local SCALAR, VECTOR, MATRIX = recorder.SCALAR, recorder.VECTOR, recorder.MATRIX
local RECORDER, IS_SYMMETRIC = {}, {}

tools.difference_kind = check.one_of("one_sided", "symmetric")
local derivative_order = check.integer(0, core.MAX_DERIVATIVE)

---@class steffen.StepFunction
---@overload fun(x: steffen.Symbol): steffen.Symbol
local methods = {}

local Function = { __name = "steffen.function" }

---@param F any
---@param name string
---@return steffen.Recorder
local function recorder_of(F, name)
  if getmetatable(F) ~= Function then errors.raise("write F:%s(...), with a colon", name) end
  return F[RECORDER]
end

---@param F steffen.StepFunction
---@param x steffen.Symbol
---@return steffen.Symbol
function Function.__call(F, x)
  local r = recorder_of(F, "__call")
  return symbol.new(r, r:emit("value", VECTOR, 0, symbol.vector(r, x, "the argument of F")))
end

function Function.__index(_, name)
  return methods[name] or errors.raise("F has no '%s'; %s", tostring(name),
    check.suggestion(name, check.sorted_keys(methods)))
end

---@param r steffen.Recorder
---@param a steffen.Symbol
---@param b steffen.Symbol
---@param kind "one_sided"|"symmetric"
---@return steffen.Symbol
local function first_difference(r, a, b, kind)
  a, b = symbol.vector(r, a, "the first argument of F:dd"), symbol.vector(r, b, "the second argument of F:dd")
  local forward = symbol.new(r, r:emit("difference", MATRIX, 0, a, b))
  if kind == "one_sided" or r.scalar or a == b then return forward end
  return 0.5 * (forward + symbol.new(r, r:emit("difference", MATRIX, 0, b, a)))
end

---The divided difference on the nodes, or on a list of them. A kind may follow.
---@param ... steffen.Symbol|steffen.Symbol[]|"one_sided"|"symmetric"
---@return steffen.Symbol
function methods.dd(F, ...)
  local r, arguments, kind = recorder_of(F, "dd"), table.pack(...), "one_sided"
  local last = arguments[arguments.n]
  if arguments.n > 1 and type(last) == "string" then
    kind, arguments.n = tools.difference_kind(last, "the kind of F:dd"), arguments.n - 1
  elseif arguments.n == 3 and not last then
    -- An absent kind, or a node that the first iteration lacks.
    if r.scalar then errors.warn("the third argument of F:dd is %s, so it has two nodes", tostring(last)) end
    arguments.n = 2
  end

  local nodes = interpolant.nodes(arguments)
  if nodes.n == 1 and r.scalar then return F(nodes[1]) end
  if rawget(F, IS_SYMMETRIC) then kind = "symmetric" end
  if nodes.n <= 2 then return first_difference(r, nodes[1], nodes[2], kind) end
  if not r.scalar then
    errors.raise("F:dd with %d nodes needs one equation, and this problem is a system; "
      .. "a system has F:dd(a, b), and F:derivative(x, 2) * u", nodes.n)
  end
  return interpolant.difference(r, nodes)
end

---The polynomial that interpolates f at the nodes, or at a list of them.
---@param ... steffen.Symbol|steffen.Symbol[]
---@return steffen.Interpolant
function methods.interpolant(F, ...)
  local r = recorder_of(F, "interpolant")
  if not r.scalar then
    errors.raise("F:interpolant needs one equation, and this problem is a system; "
      .. "the linear one of a system is F(a) + F:dd(a, b) * (x - a)")
  end
  return interpolant.new(r, interpolant.nodes(table.pack(...)))
end

---@param x steffen.Symbol
---@return steffen.Symbol
function methods.jacobian(F, x)
  local r = recorder_of(F, "jacobian")
  return symbol.new(r, r:emit("jacobian", MATRIX, 0, symbol.vector(r, x, "the argument of F:jacobian")))
end

---@param x steffen.Symbol
---@param order? integer
---@return steffen.Symbol
function methods.derivative(F, x, order)
  local r = recorder_of(F, "derivative")
  order = derivative_order(order or 1, "the order of F:derivative")
  if order < 2 then return order == 0 and F(x) or F:jacobian(x) end

  local point = symbol.vector(r, x, "the argument of F:derivative")
  if r.scalar then return symbol.new(r, r:emit("derivative", SCALAR, order, point)) end
  if order > 2 then
    errors.raise("a derivative of order %d needs one equation, and this problem is a system; "
      .. "a system has F:jacobian(x), and F:derivative(x, 2) * u", order)
  end
  return symbol.new(r, bilinear.second_derivative(r, point))
end

---@param r steffen.Recorder
---@return steffen.StepFunction
function tools.function_for(r) return setmetatable({ [RECORDER] = r }, Function) end

---@param F steffen.StepFunction
---@return steffen.StepFunction F whose divided differences are all symmetric
function tools.symmetric(F) return setmetatable({ [RECORDER] = F[RECORDER], [IS_SYMMETRIC] = true }, Function) end

---@param u steffen.Symbol|steffen.Number[]
---@param v steffen.Symbol|steffen.Number[]
---@return steffen.Symbol|steffen.Number
function tools.dot(u, v)
  local r = symbol.recorder_of(u, v)
  if not r then return vector.dot(u, v) end
  local role = "an argument of st.dot"
  return symbol.new(r, r:emit("dot", SCALAR, 0, symbol.vector(r, u, role), symbol.vector(r, v, role)))
end

---@param v steffen.Symbol|steffen.Number[]
---@param kind? 2|"inf"
---@return steffen.Symbol|steffen.Number
function tools.norm(v, kind)
  kind = vector.norm_rule(kind or 2, "the norm")
  local r = symbol.recorder_of(v)
  if not r then return vector.norm(v, kind) end
  return symbol.new(r, r:emit("norm", SCALAR, kind == "inf" and 1 or 0, symbol.vector(r, v, "the argument of st.norm")))
end

---@param name string
---@return steffen.Recorder
local function inside_step(name, ...)
  return symbol.recorder_of(...) or errors.raise("st.%s works on the vectors of a method's step", name)
end

---The matrix u vᵀ.
---@param u steffen.Symbol
---@param v steffen.Symbol
---@return steffen.Symbol
function tools.outer(u, v)
  local r, role = inside_step("outer", u, v), "an argument of st.outer"
  if r.scalar then return u * v end
  return symbol.new(r, r:emit("outer", MATRIX, 0, symbol.vector(r, u, role), symbol.vector(r, v, role)))
end

---The matrix with v on its diagonal.
---@param v steffen.Symbol
---@return steffen.Symbol
function tools.diagonal(v)
  local r = inside_step("diagonal", v)
  if r.scalar then return v end
  return symbol.new(r, r:emit("diagonal", MATRIX, 0, symbol.vector(r, v, "the argument of st.diagonal")))
end

---Applies a scalar formula to each component of the vectors.
---@param formula fun(...: steffen.Symbol): steffen.Symbol
---@param ... steffen.Symbol
---@return steffen.Symbol
function tools.componentwise(formula, ...)
  check.func(formula, "the first argument of st.componentwise")
  local r = inside_step("componentwise", ...)
  local outer = r.componentwise
  r.componentwise = true
  local result = formula(...)
  r.componentwise = outer
  return result
end

return tools
