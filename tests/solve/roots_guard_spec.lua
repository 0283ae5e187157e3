-- st.roots and st.solve take the F that the user's code gives on numbers, or they refuse it.
local numeric = require "support.numeric"
local st = require "steffen"

local C = st.complex

for _, digits in ipairs { false, 30 } do
  digits = digits or nil
  local good = digits and 28 or 14

  describe(digits and "in multiprecision" or "in double", function()
    local function refuses(F, box)
      local works, message = pcall(st.roots, F, { box = box, digits = digits })
      assert.is_false(works, tostring(message))
      assert.matches("another value on numbers", message)
    end

    it("the root of a real part is the real one", function()
      local function F(z) return st.root(st.re(z), 3) + st.i * st.im(z) + 1 end
      local all = st.roots(F, { box = { C(-2, -1), C(-0.5, 1) }, digits = digits })
      assert.is_true(all.complete and #all == 1, tostring(all))
      numeric.close(-1, all[1].x, good)
    end)

    it("the square root of a negative real part has no value", function()
      local all = st.roots(function(z) return st.sqrt(st.re(z)) + st.im(z) - st.i end,
        { box = { C(-2, -1), C(-0.5, 1) }, digits = digits })
      assert.is_true(all.complete and #all == 0, tostring(all))
    end)

    it("st.roots refuses a root that == takes away", function()
      refuses(function(x) return x == 0 and 1 or x end, { -1, 1 })
      refuses(function(x) return x == 0.375 and 1 or x - 0.375 end, { -1, 1 })
      refuses(function(z) return z == 0 and 1 or z end, { C(-1, -1), C(1, 1) })
      refuses(function(v) return { v[1] == 0 and 1 or v[1], v[2] - 0.3 } end, { { -1, 1 }, { -1, 1 } })
    end)

    it("st.roots does not exclude a root that == adds", function()
      local all = st.roots(function(x) return x == 0 and 0 or x^2 + 1 end, { box = { -1, 1 }, digits = digits })
      assert.is_false(all.complete)
      assert.equal("hidden branch", all.unresolved[1].cause)
    end)

    it("st.roots refuses a test for NaN", function()
      refuses(function(x)
        local y = st.sqrt(x)
        if y ~= y then return x + 0.5 end
        return y - 0.5
      end, { -1, 1 })
    end)

    it("st.roots refuses an F that changes from call to call", function()
      refuses(function(x) return x - math.random(1 << 20) / 2^20 end, { -1, 2 })
      local calls = 0
      refuses(function(x) calls = calls + 1; return x - calls / 1024 end, { -1, 2 })
    end)

    it("st.roots takes an F whose floats lose their digits", function()
      local all = st.roots(function(x) return (1 - st.cos(1e-9)) * 2e18 * x - 1 end,
        { box = { 0, 2 }, digits = digits })
      assert.is_true(all.complete and #all == 1, tostring(all))
      all = st.roots(function(x) return (x + 1e17) - 1e17 - 0.3 end, { box = { 0, 2 }, digits = digits })
      numeric.close(0.3, all[1].x, good)
    end)

    it("a complex run starts where the real function is another one", function()
      numeric.reaches(1, st.solve("cbrt(z) = 1", { x0 = C(-1, 0), digits = digits }), good)
      local r = st.solve(function(z) return st.lgamma(z) - st.lgamma(C(-0.4, 0.1)) end,
        { x0 = C(-0.5, 0), digits = digits })
      assert.is_true(r.certified, tostring(r))
      numeric.close(st.lgamma(C(-0.4, 0.1)), st.lgamma(r.x), good - 1)
      assert.is_true(st.certify(function(z) return st.root(z, 3) - st.root(C(-1, 0.01), 3) end, C(-1, 0),
        { digits = digits }).proved)
    end)
  end)
end
