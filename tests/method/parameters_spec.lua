-- Arithmetic on a method's parameters is exact, and a parameter still serves as a plain Lua number.
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local process = require "support.process"
local program = require "steffen.method.step.program"
local st = require "steffen"

local c = st.const

-- From 0, a step x + formula(s) reaches the value of the formula.
local function gives(expected, params, formula, options)
  options = options or {}
  local method = st.method { params = params, start = options.start,
    step = function(F, x, s) return x + formula(s, F, x) end }
  for _, arithmetic in ipairs(numeric.ARITHMETICS) do
    for _ = 1, 2 do
      local r = st.solve(function(x) return st.exp(x / 100) + 1 end, { method = method, digits = arithmetic.digits,
        x0 = arithmetic.complex and st.complex(0, 0) or 0, iterations = options.iterations or 1 })
      numeric.close(expected, r.x, arithmetic.good, st.max(st.abs(expected), 1))
    end
  end
end

local function king(f, x, s)
  local y = x - f(x) / f:derivative(x)
  return y - (f(x) + s.beta * f(y)) / (f(x) + (s.beta - 2) * f(y)) * f(y) / f:derivative(x)
end

describe("arithmetic on a parameter is exact:", function()
  it("King's method with beta = 1.7 has order 4", function()
    assert.near(4, st.order(st.method { scalar = true, params = { beta = 1.7 }, step = king }).order, 0.01)
  end)

  it("Li, Liao and Cheng's method has order 4 at a root of multiplicity 5", function()
    local method = st.method { params = { m = 5 }, step = function(f, x, s)
      local y = x - 2 * s.m / (s.m + 2) * f(x) / f:derivative(x)
      local t = (s.m / (s.m + 2))^(-s.m) * f:derivative(y)
      return x - (s.m * (s.m - 2) * t - s.m^2 * f:derivative(x)) / (f:derivative(x) - t) * f(x) / (2 * f:derivative(x))
    end }
    local problem = st.problems.multiple_root { multiplicity = 5 }
    local r = st.solve(problem, { method = method, digits = 2000, iterations = 4 })
    assert.near(4, r.acoc, 0.01)
  end)

  it("on floats, integers and quoted decimals", function()
    gives(c "-0.3", { a = 1.7 }, function(s) return s.a - 2 end)
    gives(c(16807) / 3125, { m = 5 }, function(s) return (s.m / (s.m + 2))^(-s.m) end)
    gives(c "0.69177379482436", { a = "0.8317294" }, function(s) return s.a^2 end)
    gives(st.sqrt(c "1.7"), { a = 1.7 }, function(s) return math.sqrt(s.a) end)
  end)

  it("where a double would absorb it, or cancel", function()
    gives(c "1.000000000000000000000000000001", { a = 1e-30 }, function(s, _, x) return (1 + s.a) * (x + 1) end)
    gives(c "1e-30", { a = 1e-30 }, function(s) return (1 + s.a) - 1 end)
  end)

  it("where a double would lose every digit", function()
    local method = st.method { params = { a = 1e-30, b = "1e-400" },
      step = function(_, x, s) return x + ((1 + s.a) - 1) / s.a + s.b * 1e200 * 1e200 end }
    numeric.close(2, st.solve(st.exp, { method = method, x0 = 0, digits = 50, iterations = 1 }).x, 48)
  end)

  it("with a complex constant", function()
    local method = st.method { params = { a = 1.7 }, step = function(_, x, s) return x + (s.a - 2)^3 * st.i end }
    numeric.close(st.i * "0.973", st.solve(st.exp, { method = method, x0 = st.i, digits = 50, iterations = 1 }).x, 48)
  end)

  it("in nested tables, helpers and start", function()
    local params = { c = { 0.1, 0.2, 0.7 }, inner = { deep = { a = 1.7 } } }
    local function cube(a) return (a - 2)^3 / 7 end
    gives(c "-0.027" / 7, params, function(s) return cube(s.inner.deep.a) end)
    gives(c "0.352" / 3, params, function(s)
      local sum = 0
      for _, a in ipairs(s.c) do sum = sum + a^3 / #s.c end
      return sum
    end)
    gives(c "0.352", params, function(s)
      local sum = 0
      for _, a in pairs(s.c) do sum = sum + a^3 end
      return sum
    end)
    gives(c "-0.081" / 7, { a = 1.7 }, function(s) return s.b end,
      { start = function(_, _, s) s.b = cube(s.a) end, iterations = 3 })
  end)

  it("on a parameter that the step changes", function()
    gives(c "1.7" * 13 / 27, { a = 1.7 }, function(s)
      s.a = s.a / 3
      return s.a
    end, { iterations = 3 })
  end)

  it("in a table of them that the step stores elsewhere, or adds to", function()
    gives(c "-0.054" / 7 + 2, { c = { 1.7 } }, function(s)
      s.kept = s.kept or { s.c }
      return (s.c[1] - 2)^3 / 7 + #s.kept[1]
    end, { iterations = 2 })
    gives(c "-0.027" / 7 + 1, { c = { 1.7 }, log = {} }, function(s)
      s.c[#s.c + 1], s.log[1] = 2, true
      return (s.c[1] - s.c[2])^3 / 7 + next(s.log)
    end)
  end)

  it("and equal formulas still share their work", function()
    local method = st.method { params = { a = 1.7 }, step = function(F, x, s)
      local y = x - F:dd(x + s.a^0.5 * F(x), x)^-1 * F(x)
      return y - F:dd(x + s.a^0.5 * F(x), x)^-1 * F(y)
    end }
    local r = st.solve(st.problems.bratu { n = 3 }, { method = method, digits = 30, iterations = 1 })
    assert.equal(1, r.factorisations)
  end)

  it("after a variable outside the step has changed", function()
    local shift
    local method = st.method { params = { a = 1.7 }, step = function(_, x, s) return x + (s.a - shift) end }
    for _, case in ipairs { { 2, "-0.3" }, { 3, "-1.3" } } do
      shift = case[1]
      numeric.close(c(case[2]), st.solve(st.exp, { method = method, x0 = 0, digits = 50, iterations = 1 }).x, 48)
    end
  end)
end)

describe("a parameter is still a plain number", function()
  local params = { m = 5, a = 0.5, b = 1.7, word = "0.5" }
  local function keeps(value, formula)
    gives(value + c "-0.027", params, function(s, F, x) return formula(s, F, x) + (s.b - 2)^3 end)
  end

  it("in ==, %, an index, a format and type, beside exact arithmetic on another", function()
    keeps(1, function(s) return s.a == 0.5 and 1 or 2 end)
    keeps(c "1e-9", function(s) return s.a == 0.5 and 1e-9 or 2e-9 end)
    gives(c "1e-20", params, function(s) return s.a == 0.5 and 1e-20 or 2e-20 end)
    keeps(1, function(s) return s.word == "0.5" and 1 or 2 end)
    keeps(1, function(s) return 10 % s.m == 0 and 1 or 2 end)
    keeps(7, function(s) return ({ [5] = 7 })[s.m] or 0 end)
    keeps(4, function(s) return #("%.2f"):format(s.b) end)
    keeps(6, function(s) return #type(s.b) end)
    keeps(1, function(s) return math.type(s.m) == "integer" and 1 or 2 end)
    keeps(1, function(s) return rawget(s, "b") and 1 or 2 end)
  end)

  it("in a loop that would never end on a constant", function()
    local function factorial(n) return n == 0 and 1 or n * factorial(n - 1) end
    keeps(120, function(s) return factorial(s.m) end)
    keeps(5, function(s, _, x)
      local k = 0
      repeat k, x = k + 1, 2 * x until k == s.m
      return k
    end)
    keeps(5, function(s)
      local k = 0
      repeat k = k + 1 until k == s.m
      return k
    end)
  end)

  it("as a loop bound, and exact in a formula of the same step", function()
    gives(5 * c(16807) / 3125, params, function(s)
      local sum = 0
      for _ = 1, s.m do sum = sum + (s.m / (s.m + 2))^(-s.m) end
      return sum
    end)
  end)

  it("as a loop bound, and exact from the same variable", function()
    gives(4 * c(16807) / 3125 - c "0.3", params, function(s)
      local m, sum = s.m, 0
      for k = 1, m - 1 do sum = sum + (k < m and m / (m + 2))^(-m) end
      return sum + (m - 5.3)
    end)
    assert.equal("float", math.type("1" / 2))
    assert.has_error(function() return 1 < "2" end)
  end)

  it("as the order of a derivative, and exact from the same variable", function()
    gives(c "1e-10" + c(16807) / 3125, params, function(s, F, x)
      local m = s.m
      return F:derivative(x, m) + (m / (m + 2))^(-m)
    end)
  end)

  it("as a period, and as the power of a matrix", function()
    local method = st.method { params = { period = 3, k = -1, a = 1.1 }, step = function(F, x, s)
      s.count = s.count or 0
      if s.count % s.period == 0 then s.A = F:jacobian(x) end
      s.count = s.count + 1
      return x - (s.a - 0.1) * (s.A^s.k * F(x))
    end }
    for _, digits in ipairs { 500, false } do
      local r = st.solve(st.problems.bratu { n = 3 }, { method = method, digits = digits or nil, iterations = 4 })
      assert.equal(2, r.factorisations)
    end
  end)

  it("and a step that loses nothing is encoded as on Lua numbers", function()
    local method
    local function code(exact)
      return program.record(method, { scalar = true, exact = exact, max_iter = 9 }).phases[1].code
    end
    for _, beta in ipairs { 1, 2, 2.5, 0.5 } do
      for _, step in ipairs { king, function(f, x, s) return king(f, x, s) * 0.5 / (st.const(s.beta) - 1.5) end } do
        method = st.method { params = { beta = beta }, step = step }
        assert.same(code(false), code(true))
      end
    end
  end)
end)

for name, run in pairs { steffen = process.steffen, ["stock Lua"] = process.stock_lua } do
  describe("in " .. name, function()
    local function output(params, body)
      local result = run({ "-" }, { input = ([[
        local st, sqrt = require "steffen", math.sqrt
        local method = st.method { params = %s, step = function(F, x, s) %s end }
        print(st.solve(st.exp, { method = method, x0 = 0, digits = 30, iterations = 1 }).x, math.sqrt == sqrt)]])
        :format(params, body) })
      return result.stdout, result.stderr
    end

    it("math.sqrt of a parameter is exact, with no warning", function()
      assert.same({ "1.41421356237309504880168872421\ttrue\n", "" },
        { output("{ a = 2 }", "return x + math.sqrt(s.a)") })
    end)

    it("a loss of digits names the parameter and the remedy", function()
      local _, stderr = output("{ a = 1.7, m = 5 }", "local m = s.m; return x + ({ [5] = 1 })[m] * s.a + (m / 7)^-m")
      assert.matches("^stdin:2: warning: [^\n]* parameter m is also [^\n]*st.const%(m%)[^\n]*\n$", stderr)
      _, stderr = output("{ a = math.sqrt(2) }", "return x + (s.a - 2)")
      assert.matches("^stdin:2: warning: [^\n]* parameter a has; [^\n]*\n$", stderr)
    end)

    it("a loss that no parameter causes names none", function()
      local _, stderr = output("{ m = 2 }", "for _ = 1, s.m do x = x + math.sqrt(5) end return x")
      assert.matches("^stdin:2: warning: the Lua float 2.236%d* has only 16 digits; [^\n]*\n$", stderr)
    end)
  end)
end

describe("a parameter that shapes the step cannot be varied:", function()
  local function plane(method, name)
    return st.plane(function(z) return z^2 - 1 end, { method = method, parameter = name, x0 = 2, size = 4 })
  end
  local function damped(factor, a)
    return st.method { params = { a = a },
      step = function(f, x, s) return x - factor(s.a) * f(x) / f:derivative(x) end }
  end
  local function refused(method, name)
    assert.error_matches(function() plane(method, name) end, ("parameter '%s' of %%S+ cannot vary"):format(name))
  end

  it("the number of steps", function()
    misuse("the parameter 'm' of SW_2 cannot vary", function()
      st.plane(st.sin, { method = st.SW(2), parameter = "m", x0 = 2, size = 4 }) -- here
    end)
    refused(st.methods.shamanskii(), "m")
  end)

  it("a comparison, ==, % and an index", function()
    refused(damped(function(a) return a < 1 and a or 1 end, 0.7), "a")
    refused(damped(function(a) return a == 0.7 and 1 or a end, 0.7), "a")
    refused(damped(function(a) return a == 0.5 and 1 or a end, 0.7), "a")
    refused(damped(function(a) return a % 2 end, 3), "a")
    refused(damped(function(a) return ({ [7] = 0.5 })[a] or 1 end, 7), "a")
  end)

  it("but a formula can, even with a pole", function()
    assert.is_table(plane(damped(function(a) return 1 / (1 + 1 / a) + 1 / (a - 1) + (a + 0.1)^0.5 end, 0.7), "a"))
  end)
end)
