-- st.roots ends without max_time where no number of boxes would do. The decimal roots are from mpmath.
local numeric = require "support.numeric"
local st = require "steffen"

local C = st.complex
local SQUARE = { C(-5, -5), C(5, 5) }
local SINE_ROOT = st.const "1.44989880140656425600441256309583633956"
local COSINE_ROOT = st.const "1.118489563680057848786196929478049193757"

local function has_roots(expected, all)
  assert.equal(#expected, #all, tostring(all))
  for k, root in ipairs(all) do numeric.close(expected[k], root.x, (all.digits or 16) - 1) end
end

-- One cluster, of this cause, holds this point of the first unknown, and is narrower than `width` in it.
local function leaves(cause, point, width, all)
  assert.equal(1, #all.unresolved, tostring(all))
  assert.equal(cause, all.unresolved[1].cause)
  local low, high = table.unpack(all.unresolved[1].box[1])
  for _, part in ipairs { st.re, st.im } do
    assert.is_true(part(low) <= part(point) and part(point) <= part(high) and part(high - low) < width, tostring(all))
  end
end

for _, digits in ipairs { false, 30 } do
  local function search(F, box) return st.roots(F, { box = box, digits = digits or nil }) end

  describe("st.roots " .. (digits and "in multiprecision" or "in double"), function()
    it("sets a removable singularity aside, and goes on", function()
      local all = search("(x - sin(x))/x^3 = 0.15", { -2, 2 })
      has_roots({ -SINE_ROOT, SINE_ROOT }, all)
      leaves("pole", 0, 0.01, all)
      assert.is_true(all.boxes < 60000)

      all = search("(x^3 - 3*x^2 + 3*x - 1)/(x - 1)^3 = x/2", { 0, 3 })
      has_roots({ 2 }, all)
      leaves("pole", 1, 0.01, all)
    end)

    it("excludes both sides of a branch cut", function()
      for _, case in ipairs {
        { "z^(-1/2) = 0.5", 4, "edge of the domain" }, { "1/sqrt(z) = 0.5", 4, "branch cut" },
        { "log(z) = 0.5", st.exp(0.5), "edge of the domain" },
      } do
        local all = search(case[1], SQUARE)
        has_roots({ case[2] }, all)
        leaves(case[3], 0, 1e-20, all)
        assert.is_true(all.boxes < 10000)
      end

      for _, case in ipairs {
        { "sqrt(z^2 - 1) = z/2", 2 / st.sqrt(3), SQUARE }, { "asinh(z) = 1/2", st.sinh(0.5), SQUARE },
        { "acosh(z) = acosh(i/10)", st.i / 10, { C(-0.5, -0.5), C(0.5, 0.5) } },
      } do
        local root, all = case[2], search(case[1], case[3])
        has_roots({ root }, all)
        assert.is_true(all.complete, tostring(all))
      end
    end)

    it("keeps a root that lies on a cut, or next to it", function()
      leaves("jump", -4, 1e-10, search("sqrt(z) = 2*i", SQUARE))
      leaves("jump", C(0, 2), 1e-10, search("atan(z) = atan(2*i)", { C(-1, 1.5), C(1, 3) }))
      leaves("jump", 2, 1e-10, search("acos(z) = acos(2 + 0*i)", { C(1.5, -1), C(3, 1) }))
      for _, root in ipairs { C(-2, 1e-9), C(-2, -1e-9) } do
        local function F(z) return st.log(z) * st.sqrt(z + 1) - st.log(root) * st.sqrt(root + 1) end
        has_roots({ root }, search(F, { C(-3, -1), C(-1.5, 1) }))
      end
    end)
  end)
end

describe("st.roots", function()
  it("finds the roots close to a region that it has set aside", function()
    local all = st.roots("(x - sin(x))/x^3 = (0.09 - sin(0.09))/0.09^3", { box = { -2, 2 } })
    has_roots({ -0.09, 0.09 }, all)
  end)

  it("sets a singularity of a system aside", function()
    local all = st.roots({ "(x - sin(x))/x^3 = 0.15", "y = x^2" }, { box = { { -2, 2 }, { -3, 3 } }, threads = 1 })
    has_roots({ { -SINE_ROOT, SINE_ROOT^2 }, { SINE_ROOT, SINE_ROOT^2 } }, all)
    leaves("pole", 0, 0.01, all)
  end)

  it("sets a complex singularity aside", function()
    local all = st.roots("(1 - cos(z))/z^2 = 0.45", { box = { C(-2, -2), C(2, 2) } })
    has_roots({ -COSINE_ROOT, COSINE_ROOT }, all)
    leaves("pole", 0, 0.1, all)
  end)

  it("names terms that cancel, and finishes a smaller box", function()
    local function F(x) return (x * x + x) - x * (x + 1) + 1e-14 end
    local all = st.roots(function(x) return F(st.abs(x)) end, { box = { 1, 2 } })
    assert.equal("cancellation", all.unresolved[1].cause)
    assert.is_true(st.roots(function(x) return F(st.abs(x)) end, { box = { 1, 1.001 } }).complete)
  end)
end)
