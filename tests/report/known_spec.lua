local st = require "steffen"
local description = require "steffen.method.description"
local twins_of = require "steffen.report.twins"

local function twins(order, definition, multiplicity)
  local m = st.method(definition)
  return twins_of(m, description.of(m), order, multiplicity or 1)
end

local function sources(list)
  local all = {}
  for k, twin in ipairs(list) do all[k] = twin.source end
  return all
end

-- King's weight (1 + beta t)/(1 + (beta - 2) t), as a correction of x and not of Newton's point.
local function king(beta)
  return { step = function(f, x)
    local u = f(x) / f:derivative(x)
    local t = f(x - u) / f(x)
    return x - u * (1 + t + 2 * t^2 / (1 + (beta - 2) * t))
  end }
end

describe("the search for a known method", function()
  it("names Ostrowski's method before King's family", function()
    assert.same({ "st.methods.ostrowski()", "st.methods.king{ beta = 0 }" }, sources(twins(4, { step = function(f, x)
      local y = x - f(x) / f:derivative(x)
      return y - f(y) / (2 * f:dd(x, y) - f:derivative(x))
    end })))
  end)

  it("fits a parameter that is a fraction, irrational or complex", function()
    assert.same({ "st.methods.king{ beta = -7/3 }" }, sources(twins(4, king(st.const(-7) / 3))))
    assert.same({ "st.methods.king{ beta = st.complex(3.9, 0.1) }" }, sources(twins(4, king(st.complex(3.9, 0.1)))))
    local twin = twins(4, king(st.sqrt(2)))[1]
    assert.same({ "st.methods.king{ beta = 1.414213562373095 }", true }, { twin.source, twin.is_rounded })
  end)

  it("fits two parameters and a weight", function()
    local twin = twins(4, { step = function(F, x)
      local z = x - F:dd(x - 0.3 * F(x), x)^-1 * F(x)
      return z - F:dd(z, z + 2 * F(z))^-1 * F(z)
    end })[1]
    assert.same({ 'st.SW(2, { beta = -0.3, delta = 2, weight = "inverse" })', true }, { twin.source, twin.on_systems })
  end)

  it("tells agreement on one equation from agreement on systems", function()
    local twin = twins(2, { step = function(F, x) return x - F:dd(x, x + F(x))^-1 * F(x) end })[1]
    assert.same({ "st.methods.steffensen()", false }, { twin.source, twin.on_systems })
  end)

  it("knows a method with memory that starts in its own way", function()
    local twin = twins(1.618, { scalar = true, step = function(f, x, s)
      local p = s.old or x + 0.01
      s.old = x
      return (p * f(x) - x * f(p)) / (f(x) - f(p))
    end })[1]
    assert.same({ "st.methods.secant()", true }, { twin.source, twin.after_start })
  end)

  it("knows a method for a multiple root, and a simultaneous one", function()
    assert.same({ "st.methods.modified_newton{ m = 3 }" },
      sources(twins(2, { step = function(f, x) return x - f(x) / (f:derivative(x) / 3) end }, 3)))

    -- Börsch-Supan's form, with Weierstrass's corrections W, is Ehrlich's method on a polynomial.
    assert.same({ "st.methods.ehrlich_aberth()" }, sources(twins(3, { simultaneous = true, scalar = true,
      step = function(f, z)
        local W, new = {}, {}
        for i = 1, #z do
          W[i] = f(z[i])
          for j = 1, #z do W[i] = j == i and W[i] or W[i] / (z[i] - z[j]) end
        end
        for i = 1, #z do
          local sum = 1
          for j = 1, #z do sum = j == i and sum or sum + W[j] / (z[i] - z[j]) end
          new[i] = z[i] - W[i] / sum
        end
        return new
      end })))
  end)

  it("does not take a method for one that shares only its error constant", function()
    assert.same({}, twins(4, { step = function(f, x)
      local u = f(x) / f:derivative(x)
      local t = f(x - u) / f(x)
      return x - u * ((1 - t) / (1 - 2 * t) + 1e-20 * t^9)
    end }))
  end)

  it("sees a step that differs only late, or only far from a root", function()
    assert.same({}, twins(2, { scalar = true, step = function(f, x, s)
      s.count = math.min((s.count or 0) + 1, 8)
      return x - (s.count == 8 and 0.5 or 1) * f(x) / f:derivative(x)
    end }))
    assert.same({}, twins(2, { scalar = true, step = function(f, x)
      local u = f(x) / f:derivative(x)
      return x - st.select(st.abs(u) - 1.5, u / 2, u)
    end }))
  end)

  it("leaves out a method's own family", function()
    local m = st.methods.king { beta = 0 }
    assert.same({ "st.methods.ostrowski()" }, sources(twins_of(m, description.of(m), 4, 1)))
  end)
end)
