local st = require "steffen"

local function theorem(step, a)
  return st.error_equation(st.method { params = { a = a or 0.9 }, step = step }, { free = not a and { "a" } or nil })
end

local function conformable(f, x, s) return (x^s.a - s.a * f(x) / (x^(1 - s.a) * f:derivative(x)))^(1 / s.a) end

-- Newton's method in the variable t = g(x) has the constant c2 - g''/(2g'). For g = x^a that is c2 + (1 - a)/(2 root).
local CONFORMABLE = "(root*c2 + (1 - a)/2)/root*e^2"

describe("powers of one base", function()
  for name, step in pairs {
    ["as printed"] = conformable,
    ["with st.root"] = function(f, x, s) return st.root(x^s.a - s.a * f(x) * x^(s.a - 1) / f:derivative(x), s.a) end,
    ["with half exponents"] = function(f, x, s)
      return (x^(s.a / 2) * x^(s.a / 2 + 1) / x - s.a * f(x) / (x^(1 - s.a) * f:derivative(x)))^(1 / s.a)
    end,
    ["with exp and log"] = function(f, x, s)
      local t = st.exp(s.a * st.log(x)) - s.a * f(x) * st.exp((s.a - 1) * st.log(x)) / f:derivative(x)
      return st.exp(st.log(t) / s.a)
    end,
  } do
    it("combine in conformable Newton " .. name, function()
      local q = theorem(step)
      assert.same({ 2, "proved", { "root > 0" }, CONFORMABLE }, { q.order, q.known, q.assumes, q.leading })
      assert.matches("making a tend to 2*root*c2 + 1\n", tostring(q) .. "\n", 1, true)
    end)
  end

  it("combine with an exponent that is a sum, and with a base that is one", function()
    local q = theorem(function(f, x, s) return conformable(f, x, { a = s.a + 1 }) end)
    assert.same({ "proved", "(root*c2 - a/2)/root*e^2" }, { q.known, q.leading })

    q = theorem(function(f, x, s)
      return ((x + 2)^s.a - s.a * f(x) / ((x + 2)^(1 - s.a) * f:derivative(x)))^(1 / s.a) - 2
    end)
    assert.same({ "proved", { "2 + root > 0" } }, { q.known, q.assumes })
    assert.near(0.5 + 0.1 / 8, q:constant(function(x) return x^3 - 8 end, { x0 = 2.1 }), 1e-15)
  end)

  it("combine with an exponent that is irrational, or a long decimal", function()
    for _, a in ipairs { st.pi / 4, st.sqrt(2), st.const "0.123457" } do
      local q = theorem(conformable, a)
      assert.equal("proved", q.known)
      local constant = q:constant(function(x) return x^3 - 8 end, { x0 = 2.1, digits = 40 })
      assert.is_true(st.abs(constant - (st.const(1) / 2 + (1 - a) / 4)) < 1e-38)
    end
  end)

  it("combine where the base is a number, and are never 0", function()
    local q = theorem(function(f, x, s) return x - 2^s.a * 3^s.a / 6^s.a * f(x) / f:derivative(x) end)
    assert.same({ "proved", "c2*e^2", {} }, { q.known, q.leading, q.notes })

    q = theorem(function(f, x, s) return x - (1 + 2^s.a) * f(x) / f:derivative(x) end)
    assert.not_matches("at least", tostring(q))
  end)

  it("keep a base whole where the sign of its factors is unknown", function()
    local q = theorem(function(f, x, s) return x - f(x) / f:derivative(x) + (x * x)^(s.a + 0.5) * f(x)^2 end)
    local constant = q:constant(function(x) return x + 2 end, { x0 = -2.001 })
    assert.near(4^1.4, constant, 1e-14)
  end)

  it("give no advice to make a parameter tend to a formula in itself", function()
    local q = theorem(function(f, x, s) return x - f(x) / f:derivative(x) + (s.a + st.sin(s.a)) * f(x)^2 end)
    assert.not_matches("tend to", tostring(q))
  end)

  it("are not known modulo a prime, which the refusal says", function()
    assert.error_matches(function()
      theorem(function(f, x, s)
        local p = s.previous or x
        return (x^s.a - f(x) * (x^s.a - p^s.a) / (f(x) - f(p)))^(1 / s.a)
      end)
    end, "modulo a prime")
  end)
end)
