local drawing = require "support.drawing"
local st = require "steffen"

local newton, chebyshev_halley = st.methods.newton(), st.methods.chebyshev_halley

-- Newton's method takes 0 to 1 and back.
local function smale(z) return z^3 - 2 * z + 2 end
local function quadratic(z) return z^2 - 1 end

local function with(options, changes)
  local merged = {}
  for _, fields in ipairs { options, changes } do
    for name, value in pairs(fields) do merged[name] = value end
  end
  return merged
end

local function plane(f, options) return st.plane(f, with({ attractors = true, size = 30 }, options)) end

-- The plane of any step, with no root in its way.
local function plane_of_step(step, options)
  return plane(function(z) return z - 50 end, with({ method = st.method { step = step }, roots = {} }, options or {}))
end

local function assert_points(expected, attractor, tolerance)
  assert.equal(#expected, attractor.period)
  assert.equal(#expected, #attractor.points)
  for k, point in ipairs(expected) do
    local gap = st.abs(attractor.points[k] - point)
    assert.is_true(gap <= attractor.error, ("point %d is %s off"):format(k, gap))
  end
  assert.is_true(attractor.error < st.number(tolerance, 5), tostring(attractor.error))
end

describe("attractors = true", function()
  for name, options in pairs {
    ["on vectors"] = {}, ["on the baseline's vectors"] = { instructions = "baseline" },
    ["by pixel"] = { instructions = "none" }, ["with digits"] = { digits = 30, size = 16 },
  } do
    it("finds the 2-cycle of Newton's method on z³ - 2z + 2, " .. name, function()
      options = with({ method = newton, x = { -0.5, 1.5 }, y = { -0.5, 0.5 } }, options)
      local p, plain = plane(smale, options), plane(smale, with(options, { attractors = false }))
      assert.equal(1, #p.attractors)
      assert_points({ 0, 1 }, p.attractors[1], options.digits and "1e-27" or 1e-13)

      assert.same({}, plain.attractors)
      assert.is_true(plain.undecided > 0)
      assert.same({ plain.undecided, 0 }, { p.attractors[1].share, p.undecided })
      assert.same({ plain.shares, plain.mean_iterations }, { p.shares, p.mean_iterations })
    end)
  end

  it("gives each pixel the fate that plain Lua finds, as does p:orbit", function()
    local p = plane(smale, { method = newton, x = { -0.3, 1.3 }, y = { -0.1, 0.1 }, size = { 21, 3 } }) -- no long chaos
    for column = 1, 21 do
      local x, count = p:point(column, 2), nil
      for k = 0, 200 do
        count = count or math.abs(x) < 1e-3 and k
        x = x - smale(x) / (3 * x^2 - 2)
      end

      local outcome, iterations = p:at(column, 2)
      assert.equal(count and "attractor 1" or 1, outcome)
      assert.equal(count or iterations, iterations)
      local orbit = p:orbit(p:point(column, 2))
      assert.same({ outcome, iterations }, { orbit.outcome, orbit.iterations })
    end
  end)

  it("does not depend on the number of threads", function()
    local options = { method = chebyshev_halley { alpha = 3.55 }, size = 120 }
    local one = plane(quadratic, with(options, { threads = 1 }))
    local three = plane(quadratic, with(options, { threads = 3 }))
    assert.is_true(one.outcomes == three.outcomes and one.counts == three.counts)
  end)

  -- On z² - 1 the strange fixed points have z² = (2α - 1) / (2α - 5), and the multiplier 6 - 2α.
  describe("on the Chebyshev-Halley family", function()
    local function assert_two_fixed_points(alpha, tolerance, options)
      local p = plane(quadratic, with({ method = chebyshev_halley { alpha = alpha } }, options or {}))
      local z = st.number(st.sqrt((2 * st.const(alpha) - 1) / (2 * st.const(alpha) - 5)), 60)
      assert.equal(2, #p.attractors)
      assert_points({ -z }, p.attractors[1], tolerance)
      assert_points({ z }, p.attractors[2], tolerance)
      assert.same({ p.attractors[1].share, 0 }, { p.attractors[2].share, p.undecided })
    end

    it("finds ±√5 at α = 3", function()
      assert_two_fixed_points(3, 1e-13)
      assert_two_fixed_points(3, "1e-47", { digits = 50, size = 20 })
    end)

    it("neither splits a slow fixed point nor takes it for a cycle", function()
      for _, alpha in ipairs { "3.495", "2.505", st.complex(3, "0.495"), st.complex("3.25", "0.43") } do
        assert_two_fixed_points(alpha, 1e-10)
      end
    end)

    it("extrapolates to a fixed point whose multiplier is -1", function()
      assert_two_fixed_points("3.5", 1e-4)
    end)

    it("sees the period double just beyond it", function()
      local p = plane(quadratic, { method = chebyshev_halley { alpha = 3.505 } })
      assert.same({ 2, 2, 2, 0 }, { #p.attractors, p.attractors[1].period, p.attractors[2].period, p.undecided })
    end)

    it("calls an orbit diverged that tends slowly to infinity", function()
      local options = { method = chebyshev_halley { alpha = 2.45 } } -- ∞ has the multiplier 0.947
      local p, plain = plane(quadratic, options), plane(quadratic, with(options, { attractors = false }))
      assert.is_true(plain.undecided > 0)
      assert.same({ {}, plain.undecided, 0 }, { p.attractors, p.diverged, p.undecided })
    end)
  end)

  describe("where infinity has a multiplier of modulus 1", function()
    it("calls the orbits diverged that creep there, as does p:orbit", function()
      for _, case in ipairs {
        { quadratic, st.methods.steffensen() }, -- about z - 1
        { quadratic, chebyshev_halley { alpha = st.const(11) / 6 } }, -- about -z
        { "z^3 - 1", st.methods.steffensen() }, -- about z - 1/z³
      } do
        local options = { method = case[2], size = 12 }
        local p = plane(case[1], options)
        local plain = plane(case[1], with(options, { attractors = false, max_iter = 5000 }))
        assert.is_true(plain.undecided > 0)
        assert.same({}, p.attractors)
        assert.near(plain.undecided, p.diverged, 0.02)
        assert.matches("creep towards infinity, and count as diverged", tostring(p), 1, true)

        for column = 1, 12, 5 do assert.equal(p:at(column, 1), p:orbit(p:point(column, 1)).outcome) end
      end
    end)

    it("does not take a long way to a finite point for that", function()
      local p = plane_of_step(function(_, z) return z - (z - 1000) / 100000 end, { size = 2 })
      assert.same({ {}, 1 }, { p.attractors, p.undecided })

      p = plane_of_step(function(_, z) return z + 1 end, { roots = { 1000 }, x = { 0, 1 }, size = { 2, 1 } })
      assert.matches("100.00% are undecided and reach a root", tostring(p), 1, true)
    end)
  end)

  it("finds the cycles of z² + c", function()
    local c = st.const("-1.2") -- the 2-cycle solves z² + z + c + 1 = 0
    local root = st.sqrt(-3 - 4 * c)
    assert_points({ (-1 - root) / 2, (-1 + root) / 2 }, plane_of_step(function(_, z) return z^2 + c end).attractors[1],
      1e-12)

    -- Douady's rabbit: 0 has period 3 where c³ + 2c² + c + 1 = 0.
    c = st.solve(function(t) return t^3 + 2 * t^2 + t + 1 end, { x0 = st.complex(-0.1, 0.7), digits = 30 }).x
    assert_points({ c^2 + c, 0, c }, plane_of_step(function(_, z) return z^2 + c end).attractors[1], 1e-13)
  end)

  it("finds the cycles of a system", function()
    local function F(x) return { smale(x[1]), quadratic(x[2]) } end
    for _, instructions in ipairs { "baseline", "none" } do
      local p = plane(F, { method = newton, kind = "real", instructions = instructions })
      assert.equal(2, #p.attractors)
      assert.equal("2-cycle {(0, -1), (1, -1)}", p.attractors[1].label)
      assert.equal("2-cycle {(0, 1), (1, 1)}", p.attractors[2].label)
      assert.near(1, p.attractors[2].points[2][2], 1e-14)
    end
  end)

  describe("on a method with memory", function()
    it("finds a cycle that passes one point twice", function()
      local function is_zero(x) return 1 - x^2 * (3 - 2 * x) end -- flat at 0 and 1
      for _, options in ipairs { {}, { instructions = "none" }, { digits = 20 } } do
        local p = plane_of_step(function(_, x, s) return is_zero(x) * is_zero(s.previous) end,
          with({ kind = "memory", x = { -0.1, 0.1 }, y = { -0.1, 0.1 }, size = 6 }, options))
        local cycle = p.attractors[1]
        assert.same({ 1, 3, 1 }, { #p.attractors, cycle.period, cycle.share })
        assert.near(1, st.tonumber(cycle.points[1] + cycle.points[2] + cycle.points[3]), 1e-14)
      end
    end)

    it("finds a fixed point at which the step divides 0 by 0", function()
      -- The secant method on z² - 2, as it is typed: to f, its limits are strange.
      local function step(_, x, s) return x - (x^2 - 2) * (x - s.previous) / (x^2 - s.previous^2) end
      for _, instructions in ipairs { "baseline", "none" } do
        local p = plane_of_step(step, { kind = "memory", x = { 1, 2 }, y = { 2.1, 3 }, instructions = instructions })
        assert.same({ 1, 1, false }, { #p.attractors, p.attractors[1].share, p.attractors[1].is_root })
        assert_points({ st.sqrt(2) }, p.attractors[1], 1e-12)
      end
    end)

    it("follows a step that counts its iterations as it is", function()
      local method = st.method { params = { k = 0 }, step = function(_, z, s)
        s.k = s.k + 1
        return z / 2 + (s.k < 15 and 1 or 3)
      end }
      local p = plane(quadratic, { method = method, roots = {}, max_iter = 10, size = 2 })
      assert_points({ 6 }, p.attractors[1], 1e-12)
    end)
  end)

  it("colours a plane with a parameter by period", function()
    -- The logistic map doubles its period at r = 3, 1 + √6 and 3.544.
    local logistic = st.method { params = { r = 3 }, step = function(_, x, s) return s.r * x * (1 - x) end }
    local p = plane(quadratic, { method = logistic, kind = "convergence", parameter = "r", roots = {},
      x = { 0.11, 0.87 }, y = { 2.62, 3.52 }, size = { 10, 19 } })
    for row = 1, 19 do
      local _, r = p:point(1, row)
      local attractor = p.attractors[tonumber(p:at(4, row):match "%d+")]
      assert.same({ r < 3 and 1 or r < 1 + math.sqrt(6) and 2 or 4, {} }, { attractor.period, attractor.points })
    end
    assert.same({ 3, 0 }, { #p.attractors, p.undecided })
    assert.equal(p:at(1, 19), p:orbit(0.5, 3.5).outcome)
  end)

  it("gives a pixel with several starts the cycle of any of them", function()
    local damped = st.method { params = { h = 1 },
      step = function(f, z, s) return z - s.h * f(z) / f:derivative(z) end }
    local p = plane(smale, { method = damped, parameter = "h", start = function() return { -2, 0 } end,
      x = { 0.999, 1.001 }, y = { -0.001, 0.001 }, size = 4 })
    assert.same({ "2-cycles", 1 }, { p.attractors[1].label, p.attractors[1].share })
  end)

  it("colours the plane of all critical points by period", function()
    -- The strange fixed points attract in |α - 3| < 1/2, and their period doubles at 3.5.
    for _, digits in ipairs { false, 20 } do
      local p = plane(quadratic, { method = chebyshev_halley(), parameter = "alpha", start = "critical",
        x = { 2.8, 3.6 }, y = { -0.01, 0.01 }, size = { 5, 2 }, digits = digits or nil })
      assert.same({ "fixed points", 0.8 }, { p.attractors[1].label, p.attractors[1].share })
      assert.same({ "2-cycles", 0.2 }, { p.attractors[2].label, p.attractors[2].share })
      assert.same({ "attractor 2", "attractor 2" }, { p:at(5, 1), p:orbit(3.6, 0.01).outcome })
      assert.matches("20.00%  2-cycles", tostring(p), 1, true)
    end
  end)

  it("names no single root in that plane, since each critical point has its own", function()
    -- ∞ attracts in |α - 13/6| < 1/3.
    local p = plane(quadratic, { method = chebyshev_halley(), parameter = "alpha", start = "critical",
      x = { 0.8, 3.6 }, y = { -0.01, 0.01 }, size = { 5, 2 } })
    assert.same({ "both reach a root", "fixed points", "2-cycles", "goes to ∞" }, p.view.legend)
    assert.same({ 0.4, 0.2, 0.2, 0.2 }, p.view.shares)
  end)

  it("does not list a cycle for each start", function()
    local frozen = st.method { start = function(_, z, s) s.first = z end,
      step = function(_, z, s) return (z + s.first) / 2 + 5 end }
    local p = plane(quadratic, { method = frozen, roots = {} })
    assert.same({ 1, "fixed points", 1 }, { #p.attractors, p.attractors[1].label, p.attractors[1].share })
  end)

  describe("finds no attractor", function()
    it("in slow convergence to a root, and says what those pixels do", function()
      local p = plane(function(z) return (z - 1)^20 end, { method = newton, size = 10 })
      assert.same({ {}, 1, 1 }, { p.attractors, #p.roots, p.undecided })
      assert.near(1, st.tonumber(st.re(p.roots[1])), 1e-3)
      assert.matches("100.00% are undecided and reach a root after more than max_iter = 80", tostring(p), 1, true)

      local fine = plane(function(z) return (z - 1)^3 end, { method = newton, roots = { 1 }, tol = 1e-15, size = 10 })
      assert.same({}, fine.attractors)
    end)

    it("in convergence to a root that is slower than linear", function()
      local simple = st.method { step = function(f, z) return z - f(z) end }
      local p = plane(function(z) return z^3 end, { method = simple, x = { 0.2, 0.6 }, y = { -0.1, 0.1 }, size = 4 })
      assert.same({ {}, 1 }, { p.attractors, p.undecided })
    end)

    it("on a repelling point or a saddle that pixels hit exactly", function()
      local p = plane_of_step(function(_, z) return 2 * z end, { size = 5 })
      assert.same({ {}, 1 / 25 }, { p.attractors, p.undecided })

      local saddle = st.method { step = function(F, x) return x - F(x) end }
      p = plane(function(x) return { x[1] / 2, -x[2] } end, { method = saddle, kind = "real", roots = {}, size = 5 })
      assert.same({ {}, 1 / 5 }, { p.attractors, p.undecided })
    end)

    it("where the corrections are too small to move x", function()
      local p = plane(function(z) return z^9 - 1 end, { method = st.methods.steffensen(), x = { 2, 4 }, size = 8 })
      assert.same({ {}, 1 }, { p.attractors, p.undecided })
    end)

    it("in a steady drift, which carries a displaced orbit past its old place", function()
      for k = 0, 40 do
        local drift = -st.const(10)^(st.const(k) / 10 - 10) * st.exp(st.i * (k % 4) / 2)
        local p = plane_of_step(function(_, z) return z + drift end, { size = 4, digits = k % 2 == 0 and 30 or nil })
        assert.same({ {}, 1 }, { p.attractors, p.undecided }, tostring(drift))
      end
    end)

    -- The method M1 of Jerezano, Chicharro and Garrido-Saez (2026). With 40 digits, its step at 1.618 - 5.901i is a
    -- steady 1.17629e-9.
    it("where a method for double roots creeps outwards", function()
      local method = st.method { scalar = true, step = function(f, x)
        local u = 2 * f(x) / f:dd(x + 0.01 * f(x)^2, x)
        local t = st.root(f(x - u) / f(x), 2)
        return x - (1 + t + 2 * t^2) * u
      end }
      local function f(z) return (z^2 - 1)^2 end
      assert.same({}, plane(f, { method = method, x = { -3, 3 }, y = { -3, 3 }, size = 60 }).attractors)
    end)

    it("in chaos, or on a Siegel disc", function()
      local chaos = plane(function(x) return { x[1]^2 + 1, x[2]^2 - 1 } end, { method = newton, kind = "real" })
      assert.same({ {}, 1 }, { chaos.attractors, chaos.undecided })

      local turn = st.exp(st.i * st.pi * (st.sqrt(5) - 1))
      local disc = plane_of_step(function(_, z) return turn * z + z^2 end, { x = { -0.1, 0.1 }, y = { -0.1, 0.1 } })
      assert.same({ {}, 1 }, { disc.attractors, disc.undecided })
    end)
  end)

  it("names a root that the option roots leaves out, with a safeguard too", function()
    for _, options in ipairs { { method = newton }, { method = st.methods.king() }, {} } do
      local p = plane(quadratic, with({ roots = { 1 }, size = 10 }, options))
      assert.same({ 1, "unlisted root -1", true }, { #p.attractors, p.attractors[1].label, p.attractors[1].is_root })
      assert.equal(p.shares[1], p.attractors[1].share)
    end
  end)

  it("shows in print, in the legend and in the pixels", function()
    local p = plane(smale, { method = newton, x = { -0.01, 0.01 }, y = { -0.01, 0.01 }, size = 2 })
    assert.matches("100.00%  2-cycle {0, 1}", tostring(p), 1, true)
    assert.matches("^{0%S*, 1%S*}$", tostring(p.attractors[1].points))
    assert.matches("measured, not proved", tostring(p), 1, true)
    assert.matches("2-cycle{0,1}100.0%", drawing.record(p).words:gsub(" ", ""), 1, true)

    local code = string.unpack("=I2", p.outcomes)
    assert.equal(#p.roots + 1, code)
    assert.equal(0x123456, drawing.record(p, { colors = { attractors = { "#123456" } } }).raster[1][2][code])
  end)

  it("must be true or false", function()
    assert.error_matches(function() plane(smale, { attractors = 1 }) end, "attractors must be true or false")
  end)
end)
