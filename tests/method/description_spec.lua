local description = require "steffen.method.description"
local st = require "steffen"
local walk = require "steffen.method.step.walk"

local function king(f, x, beta)
  local y = x - f(x) / f:derivative(x)
  return y - (f(x) + beta * f(y)) / (f(x) + (beta - 2) * f(y)) * f(y) / f:derivative(x)
end

describe("the memory of", function()
  -- name, whether it has memory, step
  for _, row in ipairs {
    { "a stored constant", false, function(f, x, s)
      s.c = s.c or 2
      return king(f, x, s.c)
    end },
    { "a value stored from a parameter", false, function(f, x, s)
      s.c = s.c or 2 * s.beta
      return king(f, x, s.c)
    end },
    { "a first step of its own", false, function(f, x, s)
      local is_first = not s.has_started
      s.has_started = true
      return is_first and x - f(x) / f:derivative(x) or king(f, x, s.beta)
    end },
    { "a value that is stored and never read", false, function(f, x, s)
      s.last = f(x)
      return king(f, x, s.beta)
    end },
    { "a slope that is kept from the start", true, function(f, x, s)
      s.slope = s.slope or f:derivative(x)
      return x - s.beta * f(x) / s.slope
    end },
    { "the previous iterate", true, function(f, x, s) return x - s.beta * f(x) / f:dd(x, s.previous or x) end },
    { "a parameter that falls", true, function(f, x, s)
      s.beta = s.beta / 2
      return king(f, x, s.beta)
    end },
  } do
    local name, has_memory, step = table.unpack(row)
    it(name .. " is the same for every analysis", function()
      local m = st.method { params = { beta = 1 }, step = step }
      assert.equal(has_memory, description.of(m).memory)
      assert.equal(name ~= "a stored constant", description.can_vary(m, "beta", true))
      for _, parameter in ipairs { false, "beta" } do
        local works, message = pcall(st.dynamics, "z^2 - 1", { method = m, parameter = parameter or nil })
        assert.equal(not has_memory, works)
        if has_memory then assert.matches("has memory", message) end
      end
    end)
  end

  it("a simultaneous method does not count its other approximations", function()
    assert.is_false(description.of(st.methods.ehrlich_aberth()).memory)
  end)
end)

describe("a parameter", function()
  it("cannot vary if only the first step reads it", function()
    assert.is_false(description.can_vary(st.methods.traub_steffensen(), "beta", true))
  end)

  it("can vary if the step stores new values in it", function()
    local m = st.method { params = { gamma = 0.01 }, step = function(f, x, s)
      local slope = f:dd(x, x + s.gamma * f(x))
      s.gamma, s.a = -1 / slope, x
      return x - f(x) / slope
    end }
    assert.is_true(description.can_vary(m, "gamma", true))
  end)
end)

describe("the walker", function()
  it("runs the whole state on plain numbers", function()
    local OPS = require("steffen.core").OPS
    local rules = {
      value = function(_, _, x) return x * x - 2 end,
      difference = function(_, _, a, b) return a + b end,
      map = function(_, instruction, a, b)
        return ({ [OPS.sub] = a - b, [OPS.mul] = a * b, [OPS.div] = a / b })[instruction.k]
      end,
      constant = function(_, instruction) return instruction.value end,
    }
    local steps, walker = description.record(st.methods.secant(), { scalar = true }), { rules = rules }
    local state = walk.start(steps, walker, 2, 1)
    for k, expected in ipairs { 4 / 3, 7 / 5, 58 / 41 } do
      local x = state[1]
      state = walk.iterate(steps, walker, k, state)
      assert.near(expected, state[1], 1e-15)
      assert.equal(x, state[2])
    end
  end)
end)

describe("the cost of a term that is 0", function()
  local function weighted(H, a)
    return st.method { order = 4, params = { a = a }, step = function(F, x, s)
      local A = F:jacobian(x)
      local y = x - A^-1 * F(x)
      return y - H(1 - A^-1 * F:dd(x, y), s.a, A^-1 * F:jacobian(y)) * (A^-1 * F(y))
    end }
  end

  local function counts(m, n)
    local e = st.efficiency(m, n)
    return { e.evaluations, e.products, e.factorisations, e.solves }
  end

  local function linear(t) return 1 + 2 * t end

  for name, row in pairs {
    ["at the end"] = { linear, function(t, a) return 1 + 2 * t + a * t^2 end },
    ["at the start"] = { linear, function(t, a) return -(t * t * a / 2) + 1 + 2 * t end },
    ["in Horner's rule"] = { linear, function(t, a) return 1 + t * (2 + a * t) end },
    ["in a power"] = { linear, function(t, a) return 1 + 2 * t - (a * t)^2 end },
    ["with a derivative of its own"] = { linear, function(t, a, u) return 1 + 2 * t + a * u end },
    ["in an inverse"] = { function(t) return (1 - 2 * t)^-1 end, function(t, a) return (1 - 2 * t + a * t^2)^-1 end },
  } do
    it(name .. " is nothing", function()
      for _, n in ipairs { 1, 10 } do
        for _, zero in ipairs { 0, 0.0, st.const(1) - 1 } do
          assert.same(counts(weighted(row[1]), n), counts(weighted(row[2], zero), n))
        end
        assert.are_not.same(counts(weighted(row[1]), n), counts(weighted(row[2], 1e-300), n))
      end
    end)
  end

  it("makes Chebyshev's method of its family", function()
    assert.same(counts(st.methods.chebyshev(), 10)[3], counts(st.methods.chebyshev_halley { alpha = 0 }, 10)[3])
  end)
end)

describe("the advice of a symmetric difference", function()
  -- Order 5 on one equation and 4 on a system, with the Jacobian or with any difference as near to it as this one.
  local function fifth(kind)
    return st.method { step = function(F, x)
      local u = F:jacobian(x)^-1 * F(x)
      local A = F:dd(x + st.dot(u, u)^2 * u, x, kind)
      local y = x - A^-1 * F(x)
      local z = y - 5 * (A^-1 * F(y))
      return y - A^-1 * (9 * F(y) + F(z)) / 5
    end }
  end

  it("is not given where the order stays the same", function()
    for _, kind in ipairs { "one_sided", "symmetric" } do
      local measured = st.order(fifth(kind))
      assert.near(4, measured.order, 0.05)
      assert.near(5, measured.scalar, 0.05)
      assert.is_nil(measured.advice)
    end
  end)

  it("is given where the order rises", function()
    assert.matches("symmetric", st.order(st.methods.kurchatov { dd = "one_sided" }).advice)
  end)
end)
