-- A constant has one value, in the exact analyses and in st.number.
local numeric = require "support.numeric"
local st = require "steffen"

local function damped(k)
  return st.method { step = function(f, x) return x - k * f(x) / f:derivative(x) end }
end

local function chebyshev_halley()
  return st.dynamics("z^2 - 1", { method = st.methods.chebyshev_halley(), parameter = "alpha", conjugate = true })
end

local function notes_of(result) return table.concat(result.notes, "\n") end

-- W(2) exp(W(2)) = 2, which Calcium does not know.
local UNPROVED_ONE = st.lambertw(2) * st.exp(st.lambertw(2)) / 2

for _, arithmetic in ipairs(numeric.REAL) do
  local options = { digits = arithmetic.digits }

  -- Newton's operator on (z - r)² is (z + r)/2.
  local function has_double_root(root, f)
    local d = st.dynamics(f, options)
    assert.same({ 1, 2, "attracting" }, { d.degree, #d.fixed, d.fixed[1].kind })
    numeric.close(root, d.fixed[1].z, arithmetic.good)
    numeric.close(0.5, d.fixed[1].multiplier, arithmetic.good)
    return d
  end

  describe("an operator, in " .. arithmetic.name, function()
    it("has the real cube root of a negative constant", function()
      local d = has_double_root(-st.exp(st.log(st.sqrt(2) - 1) / 3), "(z - cbrt(1 - sqrt(2)))^2")
      numeric.close("-0.7454321246", d.fixed[1].z, 9)
    end)

    it("has the principal cube root of a complex constant", function()
      -- The multiplier of z = 1 is 4(2 - alpha)/(3 - 2 alpha).
      local one, alpha = chebyshev_halley():at(st.root(st.complex(-8), 3), options), 1 + st.sqrt(3) * st.i
      numeric.close(1, one.fixed[3].z, arithmetic.good)
      numeric.close(4 * (2 - alpha) / (3 - 2 * alpha), one.fixed[3].multiplier, arithmetic.good)
    end)

    it("has one double root where two constants are equal", function()
      for f, root in pairs {
        ["(z - 2*cos(pi/5))*(z - (1 + sqrt(5))/2)"] = (1 + st.sqrt(5)) / 2,
        ["z^2 - 2*exp(1)*z + exp(2)"] = st.exp(1),
        ["(z - exp(2/5)*exp(-3))*(z - exp(-13/5))"] = st.exp "-2.6",
        ["(z - log(6))*(z - log(2) - log(3))"] = st.log(6),
        ["(z - sqrt(5 + 2*sqrt(6)))*(z - sqrt(2) - sqrt(3))"] = st.sqrt(2) + st.sqrt(3),
        ["(z - cos(pi/7) - cos(3*pi/7))*(z - 1/2 + cos(5*pi/7))"] = 0.5 - st.cos(5 * st.pi / 7),
      } do
        local d = has_double_root(root, f)
        assert.same({ "proved", "proved", {} }, { d.known, d.fixed[1].known, d.notes }, f)
      end
    end)

    it("is measured where that equality is not proved", function()
      local d = has_double_root(st.pi, function(z) return (z - st.pi * UNPROVED_ONE) * (z - st.pi) end)
      assert.same({ "measured", "measured" }, { d.known, d.fixed[1].known })
      assert.matches("LambertW.* is taken to be 0.*not proved", tostring(d))
    end)

    it("keeps two roots apart, however near they are", function()
      local d = st.dynamics(function(z) return (z - 1) * (z - st.erf(7 * st.pi)) end, options)
      assert.same({ 2, "superattracting", "superattracting" }, { d.degree, d.fixed[1].kind, d.fixed[2].kind })
    end)

    it("is the same for z^3 - 1 and for the product of its factors", function()
      assert.equal(tostring(st.dynamics("z^3 - 1", options)),
        tostring(st.dynamics("(z-1)*(z-exp(2*pi*i/3))*(z-exp(4*pi*i/3))", options)))
    end)

    it("has a root of unity twice", function()
      local d, kinds = st.dynamics("(z-exp(2*pi*i/5))*(z^5-1)", options), { attracting = 0, superattracting = 0 }
      assert.same({ 5, "proved" }, { d.degree, d.known })
      for k = 1, 5 do
        local point = d.fixed[k]
        kinds[point.kind] = kinds[point.kind] + 1
        numeric.close(1, point.z^5, arithmetic.good)
        if point.kind == "attracting" then numeric.close(st.exp(2 * st.pi * st.i / 5), point.z, arithmetic.good) end
      end
      assert.same({ attracting = 1, superattracting = 4 }, kinds)
    end)
  end)
end

describe("a member of a family", function()
  it("has no doubt of an earlier member", function()
    local family = chebyshev_halley()
    local doubtful = family:at(UNPROVED_ONE / 2)
    assert.same({ 3, "measured" }, { doubtful.degree, doubtful.known })
    assert.same({ "proved", "proved" }, { family:at(0.5).known, family.known })
  end)
end)

describe("the error equation of x - k f/f'", function()
  it("takes the square root of a square as its modulus", function()
    local q = st.error_equation(damped(st.sqrt(st.cos(3)^2) / st.cos(3)))
    assert.same({ 1, "2*e" }, { q.order, q.leading })
    assert.matches("does not converge", notes_of(q))

    q = st.error_equation(damped(st.sqrt((1 - st.pi)^2) / (st.pi - 1)))
    assert.same({ 2, "proved" }, { q.order, q.known })
  end)

  it("has order 1 if k is near 1, however near", function()
    for rate, k in pairs { ["2.4e-212"] = st.erf(7 * st.pi), ["1e-3000"] = st.exp(st.const "1e-3000") } do
      local q = st.error_equation(damped(k))
      assert.equal(1, q.order)
      assert.matches("with the rate " .. rate, notes_of(q), 1, true)
    end
  end)

  it("is measured if k = 1 is not proved, and so are the conditions", function()
    local q, c = st.error_equation(damped(UNPROVED_ONE)), st.conditions(damped(UNPROVED_ONE), 2)
    assert.same({ 2, "measured", 1, "measured" }, { q.order, q.known, #c, c.known })
    for _, result in ipairs { q, c } do assert.matches("is taken to be 0", notes_of(result)) end
  end)

  it("is measured if st.number finds k to be NaN", function()
    local q = st.error_equation(damped(st.sqrt(-4)))
    assert.same({ "(1 - 2*sqrt(-1))*e", "measured" }, { q.leading, q.known })
    assert.matches("sqrt of the real number -4 is NaN", notes_of(q), 1, true)
  end)

  it("has the same order on a system, where the constants of several terms cancel", function()
    local q = st.error_equation(st.method { step = function(F, x)
      local h = F:jacobian(x)^-1 * F(x)
      return x - st.log(6) * h + st.log(2) * h + (st.log(3) - 1) * h
    end }, { system = true })
    assert.same({ 2, "proved", {} }, { q.order, q.known, q.notes })
  end)
end)

describe("the constant of an error equation", function()
  it("is found at a real root that a complex run approaches", function()
    local k = st.log(st.exp(2 + 8 * st.i)) / (2 + 8 * st.i)
    numeric.close(1 - k, st.error_equation(damped(k)):constant("x^2 - 4", { x0 = st.complex(3), digits = 60 }), 55)
  end)
end)

describe("what is assumed to be independent", function()
  it("makes conditions measured", function()
    -- With a = 1 the two exponentials cancel.
    local method = st.method { params = { a = 1 }, step = function(f, x, s)
      local slope = f:derivative(x)
      return x - (1 + st.exp(2 * slope) - s.a * st.exp(slope)^2) * f(x) / slope
    end }
    local c = st.conditions(method, 2, { free = { "a" } })
    assert.equal("measured", c.known)
    assert.matches("is taken to be independent", notes_of(c))
  end)

  it("is named in a result modulo the prime", function()
    local method = st.method { step = function(f, x, s)
      local u = s.previous or x + 0.01
      s.previous = x
      return x - f(x) / f:dd(x, u) + st.cos(st.pi / 7) * f(x)^2
    end }
    assert.matches("taken to be independent: cos(pi/7)", notes_of(st.error_equation(method)), 1, true)
  end)
end)

describe("one name for two symbols", function()
  local H = st.unknown "H"
  local method = st.method { params = { H0 = 1 }, step = function(f, x, s)
    local h = f(x) / f:derivative(x)
    return x - s.H0 * H(h) * h
  end }

  it("is an error", function()
    for _, options in ipairs { { free = { "H0" } }, { given = { H0 = 1 } }, { multiplicity = "H1" } } do
      assert.error_matches(function() st.error_equation(method, options) end, "the name H%d has two meanings")
      assert.error_matches(function() st.conditions(method, 2, options) end, "the name H%d has two meanings")
    end
  end)

  it("does not arise from a parameter that keeps its value", function()
    assert.equal("(1 - H0)*e", st.error_equation(method).leading)
  end)
end)
