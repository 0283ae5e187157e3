-- Exact constants drawn at random, and checks of the exact analyses against st.number.
local assert = require "luassert"
local numeric = require "support.numeric"
local st = require "steffen"

local random_constants = {}

local DIGITS, GOOD = 60, 55

local function is_finite(value) return st.abs(st.number(value, 20)) < math.huge end

local Source = {}
Source.__index = Source

function random_constants.source(seed) return setmetatable({ random = numeric.generator(seed * 7919) }, Source) end

function Source:integer(low, high) return math.floor(self.random(low, high + 1)) end

function Source:choice(list) return list[self:integer(1, #list)] end

-- A constant is drawn as a line of Lua, so that a failure can show it.
function random_constants.value(text)
  return assert(load("return " .. text, text, "t", setmetatable({ c = st.const }, { __index = st })))()
end

function Source:leaf()
  local p, q = self:integer(1, 9) * self:choice { 1, 1, -1 }, self:choice { 1, 2, 3, 4, 5, 6, 7, 8, 12 }
  return self:choice({ "c(%d)", "c(%d)", "(c(%d)/%d)", "(%d + %d*i)", "complex(%d)", "(%d*pi/%d)", "cos(%d*pi/%d)",
    "sin(%d*pi/%d)", "exp(%d*pi*i/%d)" }):format(p, q)
end

local OPERATIONS = {
  "(A + B)", "(A - B)", "(A * B)", "(A / B)", "(1 - A)", "A^2", "A^3", "sqrt(A)", "sqrt(A)", "sqrt(A^2)", "cbrt(A)",
  "cbrt(A^3)", "root(A, 4)", "root(A, 5)", "root(A, -3)", "sqrt(A + 0*i)", "root(A + 0*i, 3)", "A^(c(2)/3)",
  "(A + 0*i)^(c(-3)/2)", "A^B", "exp(A)", "log(A)", "log(A + 0*i)", "log(exp(A))", "cos(A)", "tan(A)", "atan(A)",
  "asin(A + 0*i)", "acosh(A + 0*i)", "tanh(A)", "abs(A)", "conj(A)", "re(A)",
}

local function fill(pattern, a, b) return (pattern:gsub("%u", { A = "(" .. a .. ")", B = "(" .. b .. ")" })) end

-- Whether st.number gives it a value of a moderate size.
local function is_usable(text)
  local has_value, size = pcall(function() return st.abs(st.number(random_constants.value(text), 20)) end)
  return has_value and size > 1e-6 and size < 1e3
end

function Source:constant(depth)
  while true do
    local text = depth == 0 and self:leaf()
      or fill(self:choice(OPERATIONS), self:constant(depth - 1), self:constant(self:integer(0, depth - 1)))
    if is_usable(text) then return text end
  end
end

-- Two sides that are equal, or that are equal on some branches only.
local IDENTITIES = {
  { "sqrt(A^2)", "A" }, { "cbrt(A^3)", "A" }, { "sqrt(A + 0*i) * sqrt(B + 0*i)", "sqrt(A * B + 0*i)" },
  { "cbrt(A) * cbrt(B)", "cbrt(A * B)" }, { "root(A + 0*i, 3)", "cbrt(A)" },
  { "1 / sqrt(A + 0*i)", "sqrt(1 / A + 0*i)" }, { "sqrt(sqrt(A + 0*i))", "root(A + 0*i, 4)" },
  { "sqrt(A^2 + 2*A*B + B^2)", "A + B" }, { "log(A + 0*i) + log(B + 0*i)", "log(A * B + 0*i)" },
  { "log(exp(A))", "A" }, { "exp(log(A + 0*i) / 2)", "sqrt(A + 0*i)" }, { "exp(A) * exp(B)", "exp(A + B)" },
  { "cos(2 * A)", "2 * cos(A)^2 - 1" }, { "exp(i * A)", "cos(A) + i * sin(A)" }, { "atan(tan(A))", "A" },
  { "abs(A)^2", "A * conj(A)" }, { "A", "A * (1 + exp(c(-90)))" },
}

function Source:pair(depth)
  while true do
    local sides, a, b = self:choice(IDENTITIES), self:constant(depth), self:constant(self:integer(0, depth))
    local left, right = fill(sides[1], a, b), fill(sides[2], a, b)
    if is_usable(left) and is_usable(right) then return left, right end
  end
end

local function are_equal(a, b) return (numeric.is_close(st.number(a, 400), st.number(b, 400), 350)) end

local function has_point(points, z)
  for _, point in ipairs(points) do
    if is_finite(point.z) and numeric.is_close(z, point.z, GOOD) then return point end
  end
  error(("no point is %s"):format(st.number(z, 20)), 2)
end

-- Newton's operator on (z - a)(z - b) fixes a and b, and has degree 1 just if they are equal.
function random_constants.check_roots(a, b)
  local d = st.dynamics(function(z) return (z - a) * (z - b) end, { digits = DIGITS, max_iter = 20 })
  assert.equal(are_equal(a, b) and 1 or 2, d.degree)
  has_point(d.fixed, a)
  has_point(d.fixed, b)
  return d.known
end

local family

-- In the family of Chebyshev and Halley, z = 1 has the multiplier 4(2 - alpha)/(3 - 2 alpha).
function random_constants.check_member(alpha)
  for _, special in ipairs { 0.5, 1.5, 2 } do
    if are_equal(special, alpha) then return "proved" end
  end

  family = family or st.dynamics("z^2 - 1",
    { method = st.methods.chebyshev_halley(), parameter = "alpha", conjugate = true })
  local one = family:at(alpha, { digits = DIGITS, max_iter = 5 })
  numeric.close(4 * (2 - alpha) / (3 - 2 * alpha), has_point(one.fixed, 1).multiplier, GOOD)
  return one.known
end

-- The step x - (a/b) f/f' has order 2 if a = b, and else the error (1 - a/b) e.
function random_constants.check_step(a, b)
  local q = st.error_equation(st.method { step = function(f, x) return x - a * (f(x) / f:derivative(x)) / b end })
  assert.equal(are_equal(a, b) and 2 or 1, q.order)
  if q.order == 1 then
    numeric.close(1 - a / b, q:constant("x^2 - 4", { x0 = st.complex(3), digits = DIGITS }), GOOD)
  end
  return q.known
end

return random_constants
