-- The rivals of the catalogue against their formulas, written out on plain multiprecision numbers.
local literal = require "support.literal"
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local st = require "steffen"

local M = st.methods

-- The third iterate of order 16 has an error near 1e-900, and the plain formulas cancel as many digits.
local DIGITS, COMPARED = 2500, 1200

local function f(x) return x * st.exp(x) - st.cos(x) end
local function df(x) return (1 + x) * st.exp(x) + st.sin(x) end
local function ddf(x) return (2 + x) * st.exp(x) + st.cos(x) end
local function slope(a, b) return (f(a) - f(b)) / (a - b) end

-- f³, with its triple root
local function g(x) return f(x)^3 end
local function dg(x) return 3 * f(x)^2 * df(x) end
local function ddg(x) return 6 * f(x) * df(x)^2 + 3 * f(x)^2 * ddf(x) end

-- The value at 0 of the polynomial through the points (f(y), y), by Lagrange's formula.
local function inverse_lagrange(points)
  local values, sum = numeric.list(#points, function(i) return f(points[i]) end), 0
  for i, term in ipairs(points) do
    for j, value in ipairs(values) do term = j == i and term or term * value / (value - values[i]) end
    sum = sum + term
  end
  return sum
end

-- With the derivative, the second point is so near x that the secant is the tangent to all compared digits.
local function kung_traub(m, second_point)
  return function(x)
    local points = { x, second_point(x) }
    for _ = 1, m do points[#points + 1] = inverse_lagrange(points) end
    return points[#points]
  end
end

local function tangent(x) return x + st.number("1e-1240", DIGITS) end
local function steffensen_point(x) return x + f(x) / 100 end

local function interpolant(...) return literal.interpolant(f, { ... }) end

-- The method, and its step on numbers; `memory` is a table that lasts. A third entry is another f.
local ON_ONE_EQUATION = {
  { M.kung_traub(), kung_traub(2, tangent) }, { M.kung_traub(3), kung_traub(3, tangent) },
  { M.kung_traub(4), kung_traub(4, tangent) },
  { M.kung_traub_free(), kung_traub(2, steffensen_point) }, { M.kung_traub_free(3), kung_traub(3, steffensen_point) },

  { M.bi_ren_wu(), function(x)
    local y = x - f(x) / df(x)
    local z = y - (2 * f(x) - f(y)) / (2 * f(x) - 5 * f(y)) * f(y) / df(x)
    return z - (1 - f(z) / f(x))^-2 * f(z) / (slope(z, y) + (slope(z, x) - df(x)) / (z - x) * (z - y))
  end },

  { M.sharma_sharma(), function(x)
    local y = x - f(x) / df(x)
    local z = y - f(x) / (f(x) - 2 * f(y)) * f(y) / df(x)
    return z - (1 + f(z) / f(x)) * slope(x, y) * f(z) / (slope(x, z) * slope(y, z))
  end },

  { M.dzunic_petkovic(), function(x, memory)
    local gamma = memory.x and -1 / interpolant(x, memory.x, memory.w, memory.y, memory.z)(x, 1) or 0.01
    local w, p = x + gamma * f(x), 0
    if memory.x then
      local N = interpolant(x, w, memory.x, memory.w, memory.y, memory.z)
      p = -N(w, 2) / (2 * N(w, 1))
    end
    local y = x - f(x) / (slope(x, w) + p * f(w))
    local z = y - f(y) / (slope(y, x) + slope(y, w) - slope(x, w))
    memory.x, memory.w, memory.y, memory.z = x, w, y, z
    return z - f(z) / interpolant(x, w, y, z)(z, 1)
  end },

  { M.modified_newton(3), function(x) return x - 3 * g(x) / dg(x) end, g },
  { M.schroder(), function(x) return x - g(x) * dg(x) / (dg(x)^2 - g(x) * ddg(x)) end, g },
  { M.li_liao_cheng(3), function(x)
    local m = st.number(3, DIGITS)
    local y, mu = x - 2 * m / (m + 2) * g(x) / dg(x), (m / (m + 2))^-m
    return x - (m * (m - 2) / 2 * mu * dg(y) - m^2 / 2 * dg(x)) / (dg(x) - mu * dg(y)) * g(x) / dg(x)
  end, g },
}

local square = literal.square

local function F(x) return { x[1]^2 * x[2] + st.exp(x[2]) - 3, x[1]^3 - x[1] * x[2] - 1 } end
local function jacobian(x)
  return square { { 2 * x[1] * x[2], x[1]^2 + st.exp(x[2]) }, { 3 * x[1]^2 - x[2], -x[1] } }
end
local function second_derivative(x, u)
  return square { { 2 * x[2] * u[1] + 2 * x[1] * u[2], 2 * x[1] * u[1] + st.exp(x[2]) * u[2] },
    { 6 * x[1] * u[1] - u[2], -u[1] } }
end

local function minus(a, b) return literal.combine(1, a, -1, b) end
local function corrected(x, matrix) return minus(x, literal.apply(matrix, F(x))) end
local function newton_correction(x) return literal.apply(jacobian(x)^-1, F(x)) end

local ON_A_SYSTEM = {
  { M.chebyshev(), function(x)
    local inverse = jacobian(x)^-1
    return corrected(x, (1 + inverse * second_derivative(x, newton_correction(x)) * 0.5) * inverse)
  end },

  { M.halley(), function(x)
    return corrected(x, (jacobian(x) - 0.5 * second_derivative(x, newton_correction(x)))^-1)
  end },

  { M.sharma_guha_sharma(), function(x)
    local A = jacobian(x)
    local B = jacobian(literal.combine(1, x, st.number(-2, DIGITS) / 3, newton_correction(x)))
    return corrected(x, 0.5 * (-1 + 2.25 * B^-1 * A + 0.75 * A^-1 * B) * A^-1)
  end },

  { M.levenberg_marquardt(), function(x)
    local A = jacobian(x)
    local T = square(literal.matrix(2, function(i, j) return A[j][i] end))
    return corrected(x, (T * A + F(x)[1]^2 + F(x)[2]^2)^-1 * T)
  end },

  { M.broyden(), function(x, memory)
    local B = memory.B or jacobian(x)
    local y = corrected(x, B^-1)
    local d = minus(y, x)
    local defect = minus(minus(F(y), F(x)), literal.apply(B, d))
    memory.B = B + square(literal.matrix(2, function(i, j) return defect[i] * d[j] / (d[1]^2 + d[2]^2) end))
    return y
  end },

  { M.moser(), function(x, memory)
    local H = memory.H or jacobian(x)^-1
    memory.H = H - H * (jacobian(x) * H - 1)
    return corrected(x, H)
  end },
}

local function has_iterates(method, step, problem, x)
  local history = st.solve(problem, { method = method, x0 = x, digits = DIGITS, iterations = 3 }).history
  local memory = {}
  for k = 1, 3 do
    x = step(x, memory)
    numeric.close(x, history[k].x, COMPARED)
    -- An iterate that is the root to all compared digits would agree whatever the formula.
    assert.is_true(history[k].residual > st.number(10, 20)^(50 - COMPARED))
  end
end

describe("the first three iterates are those of the formula:", function()
  for _, row in ipairs(ON_ONE_EQUATION) do
    it(row[1].name, function() has_iterates(row[1], row[2], row[3] or f, st.number(2, DIGITS)) end)
  end
  for _, row in ipairs(ON_A_SYSTEM) do
    it(row[1].name .. ", on a system", function()
      has_iterates(row[1], row[2], F, { st.number(1.5, DIGITS), st.number(0.75, DIGITS) })
    end)
  end
end)

describe("the measured order", function()
  it("of Kung and Traub's m steps is 2^m, for m + 1 evaluations", function()
    for _, family in ipairs { M.kung_traub, M.kung_traub_free } do
      for _, m in ipairs { 1, 3, 4 } do
        assert.near(2^m, st.order(family(m)).scalar, 0.05)
        assert.same({ 2^m, m + 1 }, { family(m).order, st.efficiency(family(m)).evaluations })
      end
    end
  end)

  it("at a multiple root gives the efficiency there", function()
    for _, row in ipairs {
      { M.newton(), 1, 2 }, { M.modified_newton(5), 2, 2 }, { M.modified_newton(4), 1, 2 }, { M.schroder(), 2, 3 },
      { M.li_liao_cheng(5), 4, 3 },
    } do
      local method, order, evaluations = table.unpack(row)
      local e = st.efficiency(method, { multiplicity = 5 })
      assert.near(order^(1 / evaluations), e.index, 0.01, method.name)
      assert.matches("at multiplicity 5", tostring(e))
    end
    assert.equal(4, st.efficiency(M.li_liao_cheng(2), 1, { multiplicity = 2 }).order)
  end)
end)

describe("Halley's method", function()
  it("has no linear algebra on one equation, and two factorisations on a system", function()
    local one, ten = st.efficiency(M.halley()), st.efficiency(M.halley(), 10)
    assert.same({ 3, 0, 660, 2 }, { one.evaluations, one.factorisations, ten.evaluations, ten.factorisations })
  end)
end)

describe("Broyden's and Moser's methods", function()
  it("factorise once in a run", function()
    for _, method in ipairs { M.broyden(), M.moser() } do
      local r = st.solve(F, { method = method, x0 = { 1.25, 0.75 }, digits = 100, iterations = 6 })
      assert.same({ 1, 0 }, { r.factorisations, st.efficiency(method, 2).factorisations })
    end
  end)
end)

describe("misuse of the catalogue is an error at the user's line:", function()
  it("a wrong parameter or option", function()
    misuse("multiplicity of the root", function() M.modified_newton(0) end)
    misuse("m must be", function() M.kung_traub(2.5) end)
    misuse("gamma cannot be 0", function() M.dzunic_petkovic { gamma = 0 } end)
    misuse("did you mean 'multiplicity'", function() st.efficiency(M.newton(), { multiplicty = 2 }) end)
    misuse("multiplicity must be", function() st.efficiency(M.newton(), 1, { multiplicity = 0 }) end)
    misuse("from 1 to 1000, not 0", function() st.efficiency(M.newton(), 1, { multiplicity = 0 }) end)
  end)
end)
