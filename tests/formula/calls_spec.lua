-- SymPy 1.14 reads each expected formula here as the value of the function beside it.
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local st = require "steffen"

local THIRD = st.const(1) / 3

-- On f = x, which has c2 = c3 = ... = 0, the next error of this step is weight(e, b) e.
local function step_with(weight)
  return st.method { params = { b = 1 }, step = function(f, x, s)
    local h = f(x) / f:derivative(x)
    return x - h + h * weight(h, s.b)
  end }()
end

local LINE = st.problem { F = "x", x0 = 1 }

local function value_of(text, digits)
  local q = st.error_equation(step_with(function(h, b) return b * h end), { given = { b = text } })
  return q:constant(LINE, { digits = digits })
end

-- The Taylor coefficients of g at a point, as they are printed.
local function coefficients(g, point, count)
  local q = st.error_equation(step_with(function(h) return g(point + h) end), { terms = count })
  local list = {}
  for k, term in ipairs(q.terms) do list[k] = term:gsub("%f[%w]c%d+", "0"):gsub("%f[%w_]e%f[^%w_]", "1") end
  return list
end

describe("a printed call", function()
  it("has SymPy's name and order of arguments", function()
    for expected, value in pairs {
      ["besselj(1, 1/2)"] = st.besselj(1, 0.5), ["bessely(1, 1/2)"] = st.bessely(1, 0.5),
      ["besseli(2, 3)"] = st.besseli(2, 3), ["besselk(1/3, 2)"] = st.besselk(THIRD, 2),
      ["airyai(1)"] = st.airy_ai(1), ["airybi(1)"] = st.airy_bi(1), ["LambertW(1, 0)"] = st.lambertw(1),
      ["elliptic_k(1/3)"] = st.ellipk(THIRD), ["elliptic_e(1/3)"] = st.ellipe(THIRD),
      ["loggamma(1/3)"] = st.lgamma(THIRD), ["log(abs(gamma(-1/3)))"] = st.lgamma(-THIRD),
      ["log(4/3)"] = st.log1p(THIRD), ["exp(2)"] = st.expm1(2) + 1, ["digamma(1)"] = st.digamma(1),
    } do
      assert.equal(expected .. "*e^2", st.error_equation(step_with(function(h) return value * h end)).leading
        :gsub("^%(c2 %+ (.*)%)%*", "%1*"))
      for _, digits in ipairs { false, 40 } do
        numeric.close(value, value_of(expected, digits or nil), (digits or 16) - 2)
      end
    end
  end)

  it("has no polygamma, whose arguments SymPy takes in the other order", function()
    local printed = table.concat(coefficients(st.gamma, 1, 4))
    for _, call in ipairs { "digamma(1)", "trigamma(1)", "(-2*zeta(3, 1))" } do
      assert.matches(call, printed, 1, true)
    end
    assert.not_matches("polygamma", printed)
  end)

  it("is read back with the value of each function's Taylor series", function()
    local step = st.const "1e-20"
    for name in ("gamma expm1 log1p lambertw airy_bi ellipk ellipe bessely besseli"):gmatch "%S+" do
      local g = name:find "^bessel" and function(x) return st[name](2, x) end or st[name]
      local sum = 0
      for k, text in ipairs(coefficients(g, THIRD, 4)) do sum = sum + value_of(text, 100) * step^(k - 1) end
      numeric.close(g(THIRD + step), sum, 75)
    end
  end)

  it("has the derivatives of K at 0, where their usual formulas are 0/0", function()
    -- K = pi/2 (1 + m/4 + 9 m^2/64 + 25 m^3/256 + ...)
    numeric.close(25 * st.pi / 512, value_of(coefficients(st.ellipk, 0, 4)[4], 40), 38)
  end)
end)

describe("a given formula", function()
  it("may call an operation of the core, with the core's order of operands", function()
    for text, value in pairs {
      ["polygamma(1, 0)"] = st.digamma(1), ["polygamma(2, 1)"] = st.pi^2 / 6 - 1, ["airy_ai(1)"] = st.airy_ai(1),
      ["bessel_j(1, 1/2)"] = st.sqrt(2 / st.pi) * st.sin(1), ["lambertw(1)"] = st.lambertw(1),
      ["ellipk_derivative(0, 2)"] = 9 * st.pi / 64, ["expm1(1)"] = st.exp(1) - 1, ["add(1, neg(3))"] = -2,
    } do
      numeric.close(value, value_of(text, 40), 38)
    end
  end)

  it("may be written as a problem's text is", function()
    for text, value in pairs {
      ["2**-1 + 1e-1"] = st.const "0.6", ["ln(2)"] = st.log(2), ["log(8, 2)"] = 3, ["cot(1)"] = 1 / st.tan(1),
      ["atan(1, -1)"] = 3 * st.pi / 4, ["cbrt(-8)"] = -2, ["zeta(2, 1)"] = st.pi^2 / 6,
    } do
      numeric.close(value, value_of(text, 40), 38)
    end
  end)

  it("is refused with the cause", function()
    for text, message in pairs {
      ["1 = 2"] = "for beta at character 3", ["besselj(1)"] = "an order and an argument", ["sqr(2)"] = "mean 'sqrt'",
      ["zeta(1/2, 1)"] = "must be an integer", ["ellipk_derivative(1, 1)"] = "no expansion",
    } do
      misuse(message, function() st.error_equation(st.methods.king(), { given = { beta = text } }) end)
    end
  end)
end)
