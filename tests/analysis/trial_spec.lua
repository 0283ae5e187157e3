-- What is called proved must agree with runs of st.solve, on problems that the trial itself does not use.
local Field = require "steffen.analysis.exact.field"
local numeric = require "support.numeric"
local st = require "steffen"

local function method_of(step, params) return st.method { step = step, params = params } end

local function notes_of(result) return table.concat(result.notes, "\n") end

local function with_root(m, root, H)
  return method_of(function(f, x)
    local h = m * f(x) / f:derivative(x)
    local u = root(f(x - h) / f(x))
    return x - h - u * (H and H(u) or 1 + 2 * u) * h
  end)
end

local function cube_power(a) return a^(1 / 3) end

local function cube_root(a) return st.root(a, 3) end

-- The order of one step from root + direction e, as e goes from 1e-20 to 1e-40. It is nil if the step is not finite.
local function order_of_run(method, f, root, direction)
  local logarithms = {}
  for k = 1, 2 do
    local e = direction * st.number(10, 1500)^(-20 * k)
    local first = st.solve(f, { method = method, x0 = root + e, digits = 1500, iterations = 1 }).history[1]
    if not first then return nil end
    logarithms[k] = st.tonumber(st.log10(st.abs(first.x - root)))
  end
  return math.floor((logarithms[1] - logarithms[2]) / 20 + 0.5)
end

describe("an order that holds on one branch", function()
  -- Here c1 = 1, so c1 e > 0 above the root.
  local function cubic(x) return (x - 1)^3 * st.exp(x) end

  it("of a power says where, and what a run does elsewhere", function()
    local method = with_root(3, cube_power)
    local q = st.error_equation(method, { multiplicity = 3 })
    assert.same({ 4, { "c1*e > 0" } }, { q.order, q.assumes })
    assert.matches("(proved where c1*e > 0)", tostring(q), 1, true)
    assert.matches("the power in line 18, where c1*e > 0; elsewhere a real run is not finite, and a complex run has "
      .. "order 2", notes_of(q), 1, true)

    assert.equal(4, order_of_run(method, cubic, 1, 1))
    assert.equal(2, order_of_run(method, cubic, 1, st.complex(-1, 0)))
    for _, digits in ipairs { false, 50 } do
      assert.equal("not_finite", st.solve(cubic, { method = method, x0 = 0.99, digits = digits or nil }).status)
    end
  end)

  it("of st.root is for real arithmetic only", function()
    local method = with_root(3, cube_root)
    local q = st.error_equation(method, { multiplicity = 3 })
    assert.same({ 4, "proved", {}, "real" }, { q.order, q.known, q.assumes, q.arithmetic })
    assert.matches("(proved in real arithmetic)", tostring(q), 1, true)
    assert.matches("holds in real arithmetic only", notes_of(q), 1, true)

    assert.same({ 4, 4 }, { order_of_run(method, cubic, 1, 1), order_of_run(method, cubic, 1, -1) })
    assert.equal(2, order_of_run(method, function(z) return (z^2 + 1)^3 end, st.i, st.complex(0.1, -0.2)))
  end)

  it("of a real function of a negative number is for real arithmetic only", function()
    for _, H in ipairs {
      function(h) return -st.root(h - 8, 3) / 2 end, function(h) return 1 + h * st.lgamma(h - 0.5) end,
    } do
      local q = st.error_equation(method_of(function(f, x)
        local h = f(x) / f:derivative(x)
        return x - H(h) * h
      end))
      assert.same({ 2, "proved", "real" }, { q.order, q.known, q.arithmetic })
    end
  end)

  it("may depend on f, on its root, or on a parameter", function()
    local function assumes(step)
      return st.error_equation(method_of(step, { a = 1 }), { free = { "a" } }).assumes
    end
    local function slope(f, x) return st.sqrt(f:derivative(x)^2 - f(x) * f:derivative(x, 2)) end

    assert.same({ "df > 0" }, assumes(function(f, x) return x - f(x) / slope(f, x) end))
    assert.same({ "df < 0" }, assumes(function(f, x)
      return x - f(x) / f:derivative(x) + st.sqrt(-f:derivative(x)) * f(x)^2
    end))
    assert.same({ "root > 0" }, assumes(function(f, x) return st.sqrt(x^2 - 2 * x * f(x) / f:derivative(x)) end))
    assert.same({ "root > 0" }, assumes(function(f, x) return st.exp(st.log(x) - f(x) / f:derivative(x) / x) end))
    assert.same({ "a > 0" }, assumes(function(f, x, s) return x - st.sqrt(s.a^2) / s.a * f(x) / f:derivative(x) end))
  end)

  it("needs the radicand of an even root to be positive, apart from the factors before that root", function()
    local function with_term(term)
      return method_of(function(f, x) return x - f(x) / f:derivative(x) + term(f, x) * f(x)^2 end)
    end
    local function falling(x) return 1 - x^2 end

    for _, term in ipairs { function(f, x) return st.sqrt(f:derivative(x)^3) end,
      function(f, x) return f:derivative(x)^1.5 end } do
      assert.same({ "df > 0" }, st.error_equation(with_term(term)).assumes)
      assert.is_nil(order_of_run(with_term(term), falling, 1, 1))
    end

    -- At the root -1 of x² - 1, root * df is positive, but the step is not real.
    local mixed = with_term(function(f, x) return st.sqrt(f:derivative(x) * x^2) end)
    assert.same({ "root > 0", "df > 0" }, st.error_equation(mixed).assumes)
    assert.is_nil(order_of_run(mixed, function(x) return x^2 - 1 end, -1, 1))
  end)

  it("is found for a symbolic multiplicity, an unknown weight, and in conditions", function()
    local H = st.unknown "H"
    local method = method_of(function(f, x, s)
      local h = s.m * f(x) / f:derivative(x)
      local u = st.root(f(x - h) / f(x), s.m)
      return x - h - u * H(u) * h
    end, { m = 3 })
    local q = st.error_equation(method, { multiplicity = "m", given = { H0 = 1, H1 = 2 } })
    assert.same({ 4, "proved", { "c1*e > 0" } }, { q.order, q.known, q.assumes })
    assert.matches("real arithmetic only", notes_of(st.conditions(method, 4, { multiplicity = 3 })), 1, true)
  end)

  it("is not claimed where the sign of the root does not matter", function()
    local q = st.error_equation(method_of(function(f, x)
      local h = f(x) / f:derivative(x)
      return x - h - st.sqrt(h^2)^2 * f:derivative(x, 2) / (2 * f:derivative(x)) + st.log(2 + f:derivative(x)^2) * h^3
    end))
    assert.same({ 3, "proved", {} }, { q.order, q.known, q.assumes, q.arithmetic })
  end)

  it("is for complex arithmetic only, if no real run is finite", function()
    local q = st.error_equation(method_of(function(f, x)
      local h = f(x) / f:derivative(x)
      return x - h + st.sqrt(h - 1)^2 * h^2
    end))
    assert.same({ "(c2 - 1)*e^2", "proved", "complex" }, { q.leading, q.known, q.arithmetic })
  end)
end)

describe("an exact result that a run does not confirm", function()
  -- The exact side takes the constant 3/7 for 1, as a fault in it would.
  local constant = Field.constant
  before_each(function()
    function Field:constant(value)
      return constant(self, st.const(value) == st.const(3) / 7 and 1 or value)
    end
  end)
  after_each(function() Field.constant = constant end)

  local damped = method_of(function(F, x) return x - st.const(3) / 7 * (F:jacobian(x)^-1 * F(x)) end)

  it("is no proved order", function()
    for _, system in ipairs { false, true } do
      local q = st.error_equation(damped, { system = system })
      assert.same({ 2, "measured" }, { q.order, q.known })
      assert.matches("a numerical run does not confirm it: that run has order 1", notes_of(q), 1, true)
    end
    assert.equal("measured", st.conditions(damped, 2).known)
  end)

  it("is no proved error equation, if only its constant is wrong", function()
    local q = st.error_equation(method_of(function(f, x)
      return x - f(x) / f:dd(x, x + st.const(3) / 7 * f(x))
    end))
    assert.equal("measured", q.known)
    assert.matches("has another constant", notes_of(q), 1, true)
  end)

  it("is no proved operator", function()
    local doubt = "does not confirm this operator"
    local d = st.dynamics("z^2 - 1", { method = damped })
    assert.matches(doubt, notes_of(d), 1, true)
    assert.equal("measured", d.fixed[1].known)

    local family = st.dynamics("z^2 - 1", { method = st.methods.king(), parameter = "beta", conjugate = true })
    assert.not_matches(doubt, notes_of(family:at(2)), 1, true)
    assert.matches(doubt, notes_of(family:at(st.const(3) / 7)), 1, true)
  end)
end)

describe("the trial", function()
  it("goes near enough for very large and very small constants", function()
    for _, size in ipairs { st.const(10)^400, st.const(10)^-400 } do
      local q = st.error_equation(method_of(function(f, x)
        local h = f(x) / f:derivative(x)
        return x - (1 + size) * h + size * h^2
      end))
      assert.same({ 1, "proved" }, { q.order, q.known })
    end
  end)

  it("has the digits for a step that cancels, and finds an example in the domain of a function", function()
    local cancelling = method_of(function(f, x) return x - f(x)^9 / (f(x + f(x)^8) - f(x)) end)
    assert.equal("proved", st.error_equation(cancelling).known)

    local q = st.error_equation(method_of(function(f, x)
      return x - f(x) / f:derivative(x) + st.acosh(x / 50) * f(x)^2
    end))
    assert.same({ "proved" }, { q.known, q.arithmetic })
  end)

  it("takes the step that repeats, and a weight at two points", function()
    local H = st.unknown "H"
    local q = st.error_equation(st.method { step = function(f, x, s)
      local h = f(x) / f:derivative(x)
      s.is_late, h = true, s.is_late and h or h / 2
      return x - H(h) * h - H(1 + h) * h^2
    end }, { given = { H0 = 1 } })
    assert.same({ "(c2 - H1 - H_b0)*e^2", "proved" }, { q.leading, q.known })
  end)
end)

describe("seeded random steps", function()
  it("have in a run the order that is proved, wherever its hypotheses hold", function()
    local random = numeric.generator(tonumber(os.getenv "SEED" or 21))
    local function pick(list) return list[math.floor(random(0, #list - 0.01)) + 1] end

    -- Each is 2 or -2, written in a way that depends on a branch.
    local CONSTANTS = {
      st.const(2), -st.root(-8, 3), st.root(-8, 3), 2 * st.sqrt(st.cos(3)^2) / st.cos(3), st.sqrt(2)^2,
      2 * st.sqrt((1 - st.pi)^2) / (st.pi - 1), 4 * st.cos(st.pi / 3), st.log(st.exp(2)),
    }
    local ROOTS = {
      st.root, function(a, m) return a^(st.const(1) / m) end, function(a, m) return st.root(a^2, 2 * m) end,
      function(a, m) return st.root(a^2, m) / st.root(a, m) end,
    }
    local WEIGHTS = {
      function(a, u) return 1 + a * u end, function(a, u) return st.exp(a * u) end,
      function(a, u) return 1 / st.sqrt(1 - 2 * a * u) end, function(a, u) return (1 + u)^a end,
    }

    local restricted, differs = 0, 0
    for _ = 1, tonumber(os.getenv "DRAWS" or 16) do
      local m, root, weight, a = pick { 2, 3, 3, 4, 5 }, pick(ROOTS), pick(WEIGHTS), pick(CONSTANTS)
      local method = with_root(m, function(ratio) return root(ratio, m) end, function(u) return weight(a, u) end)
      local q = st.error_equation(method, { multiplicity = m })
      assert.equal("proved", q.known)

      local c1 = pick { -0.7, 1.3 }
      local function f(x) return (x - 2)^m * st.exp(c1 * x) end
      for _, direction in ipairs { 1, -1, st.complex(-0.6, 0.8), st.complex(0.6, -0.8) } do
        local is_real = type(direction) == "number"
        local holds = is_real or not q.arithmetic
        for _, inequality in ipairs(q.assumes) do
          holds = holds and is_real and load("return " .. inequality, "assumes", "t", { c1 = c1, e = direction })()
        end

        local order = order_of_run(method, f, 2, direction)
        if holds then assert.equal(q.order, order, tostring(q)) end
        differs = differs + (order ~= q.order and 1 or 0)
      end
      restricted = restricted + ((q.assumes[1] or q.arithmetic) and 1 or 0)
    end
    assert.is_true(restricted > 0 and differs > 0)
  end)
end)
