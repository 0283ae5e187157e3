-- The scalars, vectors and matrices that a step computes with while it is recorded.
local bilinear = require "steffen.method.step.bilinear"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local numbers = require "steffen.number"
local operator = require "steffen.method.step.operator"
local recorder = require "steffen.method.step.recorder"

local symbol = {}

local SCALAR, VECTOR, MATRIX = recorder.SCALAR, recorder.VECTOR, recorder.MATRIX
local SHAPE_NAMES = { [SCALAR] = "a number", [VECTOR] = "a vector", [MATRIX] = "a matrix",
  [bilinear.SHAPE] = "a second derivative" }
local MOST_POWER = 64

-- Private keys, so that every index by the user comes to __index.
local RECORDER, TERM = {}, {}

---A scalar or a vector is an instruction, and a matrix is an operator.
---@alias steffen.Term steffen.Instruction|steffen.Operator|steffen.Bilinear

---@class steffen.Symbol
---@field T steffen.Symbol the transpose
local Symbol = { __name = "steffen.symbol" }

---@param r steffen.Recorder
---@param term steffen.Term
---@return steffen.Symbol
function symbol.new(r, term)
  if term.shape == MATRIX then term = operator.matrix(term) end
  return setmetatable({ [RECORDER] = r, [TERM] = term }, Symbol)
end

---@param value any
---@return boolean
function symbol.is(value) return getmetatable(value) == Symbol end

---@param term steffen.Term
---@return integer
local function shape_of(term) return term.shape or MATRIX end

---@param value any
---@return string
function symbol.describe(value)
  return symbol.is(value) and SHAPE_NAMES[shape_of(value[TERM])] or errors.describe(value)
end

---@param r steffen.Recorder
---@param value any
---@return steffen.Term
function symbol.term(r, value)
  if r.closed or (symbol.is(value) and value[RECORDER] ~= r) then
    errors.raise("this value belongs to another iteration; keep it in s, the third argument of the step")
  end
  if symbol.is(value) then return value[TERM] end
  if not core.inspect(value) and type(value) ~= "string" then
    local is_callable = type(value) == "function" or (getmetatable(value) or {}).__call
    errors.raise("a step computes with numbers, vectors and matrices, not with %s%s", errors.describe(value),
      is_callable and "; call it at a point" or "")
  end
  return r:constant(value)
end

---@param r steffen.Recorder
---@param value any
---@param role string
---@return steffen.Instruction
function symbol.vector(r, value, role)
  local term = (symbol.is(value) or core.inspect(value)) and symbol.term(r, value)
  if not term or shape_of(term) ~= (r.scalar and SCALAR or VECTOR) then
    errors.raise("%s must be %s, not %s", role, r.scalar and "a number" or "a vector", symbol.describe(value))
  end
  return term
end

---@return steffen.Recorder|nil recorder of the first symbol among the values
function symbol.recorder_of(...)
  for k = 1, select("#", ...) do
    local value = select(k, ...)
    if symbol.is(value) then return value[RECORDER] end
  end
end

---A number stands for that multiple of I.
---@param r steffen.Recorder
---@param term steffen.Term
---@return steffen.Operator
local function as_operator(r, term)
  return term.kind and term or operator.scaled(r, term, operator.IDENTITY)
end

---The operations that have a matrix in them.
---@type table<string, fun(r: steffen.Recorder, a: steffen.Term, b: steffen.Term): steffen.Term>
local on_matrices = {}

function on_matrices.neg(r, a) return operator.scaled(r, r:constant(-1), a) end

function on_matrices.add(r, a, b)
  if a.shape == VECTOR or b.shape == VECTOR then errors.raise("a vector and a matrix cannot be added or subtracted") end
  return operator.sum(as_operator(r, a), as_operator(r, b))
end

function on_matrices.sub(r, a, b)
  return on_matrices.add(r, a, b.kind and on_matrices.neg(r, b) or r:map("mul", r:constant(-1), b))
end

function on_matrices.mul(r, a, b)
  if a.shape == VECTOR then errors.raise("a matrix multiplies a vector from the left, as in A^-1 * F(x) or A.T * v") end
  if b.shape == VECTOR then return operator.apply(r, a, b) end
  if a.kind and b.kind then return operator.product(a, b) end
  return a.kind and operator.scaled(r, b, a) or operator.scaled(r, a, b)
end

function on_matrices.div(r, a, b)
  if b.shape == VECTOR then errors.raise("a matrix cannot be divided by a vector") end
  local inverse = b.kind and operator.inverse(r, b) or r:map("div", r:constant(1), b)
  return a.shape == VECTOR and operator.apply(r, inverse, a) or on_matrices.mul(r, a, inverse)
end

function on_matrices.pow(r, a, b)
  local exponent = b.value and core.inspect(b.value) and math.tointeger(core.tonumber(b.value))
  if not exponent or math.abs(exponent) > MOST_POWER then
    errors.raise("this power has no meaning for a matrix: the exponent must be an integer from -%d to %d",
      MOST_POWER, MOST_POWER)
  end
  local base, power = exponent < 0 and operator.inverse(r, a) or a, operator.IDENTITY
  for _ = 1, math.abs(exponent) do power = operator.product(power, base) end
  return power
end

---@param r steffen.Recorder
---@param name string
---@param a steffen.Instruction
---@param b steffen.Instruction
---@return boolean
local function is_linear(r, name, a, b)
  if r.componentwise or name == "add" or name == "sub" or name == "neg" then return true end
  if name == "mul" then return a.shape == SCALAR or b.shape == SCALAR end
  return b.shape == SCALAR and (name == "div" or a.shape == SCALAR)
end

local ON_VECTORS = { mul = "two vectors have no product", div = "a vector cannot divide",
  pow = "a vector has no power" }

---@param r steffen.Recorder
---@param name string
---@param a steffen.Term
---@param b steffen.Term
---@return steffen.Term
local function combine(r, name, a, b)
  if a.kind == "bilinear" or b.kind == "bilinear" then
    return bilinear.combine(name, a, b, function(...) return combine(r, ...) end)
  end
  if a.kind or b.kind then
    if not on_matrices[name] then
      errors.raise("%s has no meaning for a matrix, which takes +, -, *, / and integer powers", name)
    end
    return on_matrices[name](r, a, b)
  end
  if not is_linear(r, name, a, b) then
    errors.raise("%s, and this problem is a system; use st.dot, st.norm or st.componentwise",
      ON_VECTORS[name] or name .. " takes no vector")
  end
  return r:map(name, a, b)
end

---As `combine`, but a sum leaves out a term that has the factor 0.
---@param r steffen.Recorder
---@param name string
---@param a steffen.Term
---@param b steffen.Term
---@return steffen.Term
local function combine_without_zeros(r, name, a, b)
  local function is_zero(term) return r.zeros[term] or term.value and numbers.is_zero(core.const(term.value)) end

  local result = combine(r, name, a, b)
  if (name == "add" or name == "sub") and (a.shape == VECTOR) == (b.shape == VECTOR) then
    if is_zero(b) then return a end
    if is_zero(a) then return name == "add" and b or combine_without_zeros(r, "neg", b, b) end
  end

  local keeps_zero = name == "mul" or name == "div" or name == "neg" or name == "pow" and not is_zero(b)
  if keeps_zero and is_zero(a) or name == "mul" and is_zero(b) then r.zeros[result] = true end
  return result
end

---@param r steffen.Recorder
---@param c steffen.Term
---@param a steffen.Term
---@param b steffen.Term
---@return steffen.Term
local function choose(r, c, a, b)
  if c.kind or (c.shape == VECTOR and not r.componentwise) then
    errors.raise("a choice has no meaning for %s as its condition; take st.norm of a vector", SHAPE_NAMES[shape_of(c)])
  end
  if a.kind or b.kind then errors.raise("st.select chooses between numbers or vectors; apply the matrices first") end
  return r:emit("select", math.max(c.shape, a.shape, b.shape), 0, c, a, b)
end

local function refuse_branch()
  errors.raise("a step is recorded once, so it cannot branch on a computed value; "
    .. "st.select(c, a, b) gives a where c > 0, and else b")
end

---Every operator and elementary function comes here.
---@param name string
---@return steffen.Symbol
function Symbol.__apply(name, ...)
  if name == "compare" then refuse_branch() end
  local r, terms = symbol.recorder_of(...), {}
  if not r then errors.raise("%s is given no value of a step", tostring(name)) end
  for k = 1, select("#", ...) do terms[k] = symbol.term(r, (select(k, ...))) end
  local a, b = terms[1], terms[2]
  if name == "select" then return symbol.new(r, choose(r, a, b, terms[3])) end
  if name == "min" or name == "max" then
    for k = 2, #terms do
      local larger, smaller = name == "max" and terms[k] or a, name == "max" and a or terms[k]
      a = choose(r, combine(r, "sub", larger, smaller), terms[k], a)
    end
    return symbol.new(r, a)
  end
  if name == "log" and b then name, a, b = "div", combine(r, "log", a, a), combine(r, "log", b, b) end
  return symbol.new(r, (r.zeros and combine_without_zeros or combine)(r, name, a, b or a))
end

for _, name in ipairs { "add", "sub", "mul", "div", "pow" } do
  Symbol["__" .. name] = function(a, b) return Symbol.__apply(name, a, b) end
end

---A⁻¹B, which for numbers is one quotient.
---@param A steffen.Symbol
---@param B steffen.Symbol
---@return steffen.Symbol
function symbol.left_divide(A, B) return A[TERM].kind and A^-1 * B or B / A end

Symbol.__lt, Symbol.__le, Symbol.__eq = refuse_branch, refuse_branch, refuse_branch

---@param a steffen.Symbol
---@return steffen.Symbol
function Symbol.__unm(a) return Symbol.__apply("neg", a) end

---@param a steffen.Symbol
---@return string
function Symbol.__tostring(a) return symbol.describe(a) .. " of a step that is being recorded" end

local function refuse_index()
  errors.raise("a step works on whole vectors and matrices, and cannot index or count them; "
    .. "see st.componentwise, st.dot and st.diagonal")
end

Symbol.__newindex, Symbol.__len = refuse_index, refuse_index

---@param a steffen.Symbol
---@param key any
---@return steffen.Symbol
function Symbol.__index(a, key)
  if key == "H" then errors.raise("a step has the transpose A.T, but no conjugate transpose") end
  if key ~= "T" then refuse_index() end

  local r = a[RECORDER]
  local term = symbol.term(r, a)
  if term.shape == SCALAR then return a end
  if term.shape == VECTOR then
    errors.raise("a step has no row vectors: uᵀv is st.dot(u, v), and uvᵀ is st.outer(u, v)")
  end
  if term.kind == "bilinear" then bilinear.refuse() end
  return symbol.new(r, operator.transpose(r, term))
end

return symbol
