local drawing = require "support.drawing"
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local pixels = require "support.pixels"
local process = require "support.process"
local st = require "steffen"

local newton = st.methods.newton()
local function square(z) return z^2 - 1 end
local function cubic(z) return z^3 - 1 end
local UNITY = { st.complex(-0.5, -st.sqrt(3) / 2), st.complex(-0.5, st.sqrt(3) / 2), 1 }

local PATHS = { { digits = 25 }, { trace = false } }
for _, name in ipairs(require("steffen.core").INSTRUCTION_SETS) do PATHS[#PATHS + 1] = { instructions = name } end

local function on_each_path(F, options, check)
  for _, path in ipairs(PATHS) do check(st.plane(F, numeric.merged({ method = newton }, options, path))) end
end

-- Newton's method for z^2 = 1 squares w = (z - 1)/(z + 1), so the basins are the half planes (Cayley).
describe("Cayley's plane", function()
  local function mixed(p) return -p * math.log(p) - (1 - p) * math.log(1 - p) end
  local options = { x = { -6.5, 12.5 }, y = { 0, 9 }, size = { 20, 10 }, roots = { 1, -1 } }

  it("has the shares and the entropies of seven columns against thirteen", function()
    on_each_path(square, options, function(p)
      numeric.close({ 0.65, 0.35, 0, 0, mixed(0.4) / 4, (mixed(0.2) + mixed(0.4)) / 2 },
        { p.shares[1], p.shares[2], p.diverged, p.undecided, p.entropy, p.boundary_entropy }, 14)
    end)
  end)

  -- A line parts a box 1 : 4 or 2 : 3. At an odd size a column lies on it, and the rest are parted 1 : 3 or 2 : 2.
  it("has a boundary entropy that does not jump with the size", function()
    local expected = { [0] = (mixed(0.2) + mixed(0.4)) / 2, (2 * mixed(0.25) + mixed(0.5)) / 3 }
    for size = 300, 305 do
      for _, f in ipairs { "z^2 - 1", "z^2 + 1" } do
        assert.near(expected[size % 2], st.plane(f, { method = newton, size = size }).boundary_entropy, 0.002)
      end
    end
    for size = 20, 21 do
      local p = st.plane(square, { method = newton, size = { size, 10 }, digits = 30 })
      assert.near(expected[size % 2], p.boundary_entropy, 1e-14)
    end
  end)

  it("has a steady boundary entropy when it is turned by 45 degrees", function()
    local first = st.plane("z^2 - i", { method = newton, size = 200 }).boundary_entropy
    for size = 201, 205 do
      assert.near(first, st.plane("z^2 - i", { method = newton, size = size }).boundary_entropy, 0.01)
    end
  end)

  it("counts a region of undecided pixels in the boundary entropy", function()
    local p = st.plane(square, { method = newton, size = { 20, 10 }, roots = { 1 } })
    assert.near((mixed(0.2) + mixed(0.4)) / 2, p.boundary_entropy, 1e-14)
  end)

  it("has the counts of the closed form, on a mesh that includes both ends", function()
    on_each_path(square, options, function(p)
      local total = 0
      for column = 1, 20 do
        for row = 1, 10 do
          numeric.close({ column - 7.5, row - 1 }, { p:point(column, row) }, 14)
          local z, count = st.number(st.complex(math.abs(column - 7.5), row - 1)), 0
          local w = (z - 1) / (z + 1)
          while st.abs(2 * w / (1 - w)) >= 1e-3 do w, count = w * w, count + 1 end
          assert.same({ column > 7 and 1 or 2, count }, { p:at(column, row) })
          total = total + count
        end
      end
      assert.near(total / 200, p.mean_iterations, 1e-12)
    end)
  end)

  it("counts the start as iterate 0, and stops at max_iter", function()
    -- From 2 the iterates are 1.25, 1.025 and 1.0003; from 3, 1.67, 1.13, 1.008 and 1.00003.
    on_each_path(square, { x = { 1, 3 }, y = { -1, 1 }, size = 3, roots = { 1 }, max_iter = 3 }, function(p)
      assert.same({ { 1, 0 }, { 1, 3 }, "undecided" }, { { p:at(1, 2) }, { p:at(2, 2) }, (p:at(3, 2)) })
    end)
  end)

  it("is resolved in a window of 1e-40, with enough digits", function()
    local function shifted(z) return square(z - 1) end
    local p = st.plane(shifted, { method = newton, x = { 1 - st.const "1e-40", 1 + st.const "3e-40" }, y = { 0.5, 0.6 },
      size = 8, digits = 60, max_iter = 200, roots = { 0, 2 } })
    assert.same({ 0.25, 0.75 }, p.shares)
  end)
end)

describe("a hard plane:", function()
  it("an attracting cycle gets no root's colour", function()
    on_each_path(function(z) return z^3 - 2 * z + 2 end,
      { x = { -2, 2 }, y = { -1, 1 }, size = { 41, 21 } }, function(p)
      assert.equal(3, #p.roots)
      assert.same({ "undecided", "undecided", "undecided", 1 },
        { p:at(21, 11), p:at(22, 11), p:at(31, 11), (p:at(1, 11)) })
    end)
  end)

  it("a pole on the mesh harms only its own pixel", function()
    on_each_path(cubic, { x = { -1, 1 }, y = { -1, 1 }, size = 9, roots = UNITY }, function(p)
      assert.is_string((p:at(5, 5)))
      assert.equal(1 / 81, p.diverged + p.undecided)
      assert.same({ 3, 3 }, { p:at(4, 5), (p:at(6, 5)) })
    end)
  end)

  it("coinciding coordinates lose no pixel", function()
    local function F(x) return { x[1]^2 - 1, x[2]^2 - 1 } end
    on_each_path(F, { kind = "real", method = st.SW(2), x = { 0.75, 1.25 }, y = { 1, 2 }, size = 5, tol = 1e-12 },
      function(p) assert.same({ 1 }, p.shares) end)
  end)

  it("iterates that run away are diverged, and have no mean", function()
    local doubling = st.method { step = function(_, x) return x * x end }
    on_each_path(square, { method = doubling, x = { 2, 3 }, size = 4, roots = { 1 } }, function(p)
      assert.same({ 1, 0 }, { p.diverged, p.entropy, p.mean_iterations })
    end)
  end)

  it("an F that branches gives the picture of its st.select twin", function()
    local options = { kind = "real", method = st.SW(2), size = 16 }
    local twin = st.plane(function(x) return { st.select(x[1], x[1]^2, -2 * x[1]) - 1, x[2]^3 - x[1] } end, options)
    local branching = st.plane(function(x) return { (x[1] > 0 and x[1]^2 or -2 * x[1]) - 1, x[2]^3 - x[1] } end,
      options)
    assert.equal(2, #branching.roots)
    assert.near(0, pixels.differing(twin, branching), 0.02)
  end)

  it("of several starts is a root's only where all converge", function()
    local function shares(...)
      local starts = { ... }
      return st.plane(function(z) return z^3 - 2 * z + 2 end, { kind = "parameter", parameter = "a", size = 4,
        method = st.method { params = { a = 1 }, step = function(f, z, s) return z - s.a * f(z) / f:derivative(z) end },
        x = { 0.999, 1.001 }, y = { -0.001, 0.001 }, roots = { -1.7692923542 },
        start = function() return starts end }).shares
    end
    assert.same({ { 1 }, { 0 }, { 0 } }, { shares(-2, -3), shares(-2, 0), shares(0, -2) })
  end)
end)

describe("the roots that a plane finds", function()
  it("are exact, and in one order whatever the method, the window and the size", function()
    for _, options in ipairs { { size = 9 }, { method = st.SW(2), size = 50 },
      { x = { -1, 30 }, size = { 70, 31 } } } do
      on_each_path(cubic, numeric.merged(options, { max_iter = 30 }), function(p) numeric.close(UNITY, p.roots, 14) end)
    end
  end)

  it("are found though the least residuals belong to orbits that run away", function()
    local p = st.plane(function(z) return (z^2 - 2) * st.exp(-z) end,
      { method = st.methods.newton(), x = { -2, 6 }, size = 20 })
    assert.same({ "-1.414", "1.414" }, p.legend)
  end)

  it("are vectors for a system", function()
    local p = st.plane(function(x) return { x[1]^2 - 1, x[2]^2 - 4 } end, { kind = "real", method = newton, size = 20 })
    for k, root in ipairs { { -1, -2 }, { -1, 2 }, { 1, -2 }, { 1, 2 } } do numeric.close(root, p.roots[k], 14) end
    assert.same({ 0.25, 0.25, 0.25, 0.25 }, p.shares)
  end)

  it("include multiple ones", function()
    local p = st.plane(function(z) return (z^2 - 2 * z + 1) * (z + 1) end, { method = newton, size = 30 })
    numeric.close({ -1, 1 }, p.roots, 6)
    assert.near(0, p.undecided, 0.01)
  end)

  it("include none that is only a fixed point, or a place where F is small", function()
    local halving = st.method { step = function(_, x) return x / 2 end }
    assert.same({}, st.plane(square, { method = halving, size = 10 }).roots)
    assert.same({}, st.plane(st.exp, { method = newton, size = 10 }).roots)
  end)
end)

describe("p:orbit", function()
  it("repeats each pixel of a chaotic plane", function()
    -- Newton's method has no real root to find here, and doubles the error of an iterate at each step.
    on_each_path(function(z) return z^2 + 1 end, { x = { -2, 2 }, y = { 1e-18, 2e-18 }, size = { 9, 2 } }, function(p)
      pixels.match(p, function(column, row)
        local orbit = p:orbit(p:point(column, row))
        return orbit.outcome, orbit.iterations
      end, "p:orbit")
    end)
  end)
end)

describe("st.orbit", function()
  it("lists the iterates from the start to the root", function()
    local orbit = st.orbit(square, { method = newton, x0 = 2, roots = { -1, 1 }, digits = 40 })
    numeric.close({ 2, 1.25, 1.025, st.const(3281) / 3280 }, orbit, 39)
    assert.same({ 2, 3 }, { orbit.outcome, orbit.iterations })
  end)

  it("numbers the roots as given, though a real orbit reaches no complex one", function()
    assert.equal(3, st.orbit(cubic, { method = newton, x0 = -0.5, roots = UNITY }).outcome)
    assert.equal(2, st.orbit(cubic, { method = newton, x0 = st.complex(-0.5, 1), roots = UNITY }).outcome)
  end)

  it("tells a cycle from an escape", function()
    local cycle = st.orbit(function(z) return z^3 - 2 * z + 2 end, { method = newton, x0 = 0, max_iter = 4 })
    assert.same({ 0, 1, 0, 1, 0, outcome = "undecided", iterations = 4 }, cycle)
    assert.equal("diverged", st.orbit(st.atan, { method = newton, x0 = 2 }).outcome)
  end)
end)

describe("a picture of real results", function()
  it("shows each pixel of a plane in its root's colour, and an orbit on it", function()
    local folder <close> = process.folder()
    local p = st.plane(square, { method = newton, x = { -1, 2 }, size = { 2, 1 }, roots = { 1, -1 } })
    p:save(folder.path .. "/bare.png", { bare = true, colors = { "#ff0000", "#0000ff" } })
    assert.same({ { 0xff, 0xff0000 } }, drawing.pixels(folder.path .. "/bare.png"))
    local orbit = p:orbit(2, 1)
    numeric.close({ 1.2, 0.4 }, p:project(orbit)[2], 14)
    p:save(folder.path .. "/plain.png")
    p:save(folder.path .. "/orbit.png", { orbits = { orbit } })
    assert.is_true(process.read(folder.path .. "/plain.png") ~= process.read(folder.path .. "/orbit.png"))
  end)

  it("plots multiprecision numbers where their decimal strings lie", function()
    local folder <close> = process.folder()
    local function picture(convert)
      local y = numeric.list(4, function(k) return convert("1e-" .. (1 << 3 * k)) end)
      st.plot { { x = { 1, 2, 3, 4 }, y = y }, yscale = "log" }:save(folder.path .. "/plot.png")
      return process.read(folder.path .. "/plot.png")
    end
    assert.is_true(picture(numeric.precise) == picture(tostring))
  end)
end)

describe("a plane of 4000 x 4000 #unsanitized", function()
  it("fits in 300 MB", function()
    local run = process.steffen({ "-" }, { input = [[
      local st = require "steffen"
      local p = st.plane(function(z) return z^2 - 1 end, { method = st.methods.newton(), size = 4000 })
      print(p.shares[1], io.open("/proc/self/status"):read "a":match "VmHWM:%s*(%d+)")]] })
    local kilobytes = assert(run.stdout:match "^0.5\t(%d+)", run.stdout .. run.stderr)
    assert.is_true(tonumber(kilobytes) < 300000)
  end)
end)

describe("misuse of a plane is an error at the user's line:", function()
  it("the window and the size", function()
    misuse("empty", function() st.plane(square, { x = { 1, 1 } }) end)
    misuse("empty", function() st.plane(square, { y = { 2, -2 } }) end)
    misuse("finite", function() st.plane(square, { y = { 0, math.huge } }) end)
    misuse("size must be", function() st.plane(square, { size = 0 }) end)
    misuse("size must be", function() st.plane(square, { size = 1e6 }) end)
    misuse("the column", function() st.plane(square, { size = 2 }):at(3, 1) end)
  end)

  it("a window that double cannot resolve", function()
    misuse("digits", function() st.plane(square, { x = { "1", "1.00000000000000000001" }, size = 8 }) end)
  end)

  it("a start that double cannot hold", function()
    misuse("give digits", function() st.plane(square, { method = st.SW(1), parameter = "beta", x0 = "1e-400" }) end)
  end)

  it("too many roots, given or the problem's own", function()
    local roots = numeric.list(1001, function(k) return k end)
    misuse("at most 1000 roots", function() st.plane(square, { roots = roots, size = 2 }) end)
    misuse("at most 1000 roots", function() st.plane(st.problem { F = square, roots = roots }, { size = 2 }) end)
  end)

  it("a kind that does not fit", function()
    misuse("did you mean 'complex'", function() st.plane(square, { kind = "complx" }) end)
    misuse("for one equation", function() st.plane(st.problems.cyclic_sine { n = 2 }, { kind = "complex" }) end)
    misuse("previous iterate", function() st.plane(square, { kind = "memory", method = newton }) end)
    misuse("no numeric parameter", function() st.plane(square, { method = newton, parameter = "beta", x0 = 1 }) end)
    misuse("needs start", function() st.plane(square, { method = st.SW(1), parameter = "beta" }) end)
    misuse("no use for", function() st.plane(square, { x0 = 1 }) end)
  end)

  it("a path that cannot be written", function()
    local folder <close> = process.folder()
    misuse("absent/a.png", function() st.plane(square, { size = 2 }):save(folder.path .. "/absent/a.png") end)
  end)
end)
