-- st.roots. The expected roots are closed forms, or are from mpmath where they are decimals.
local Terminal = require "support.terminal"
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local st = require "steffen"

local C, inf, pi, const = st.complex, math.huge, st.pi, st.const
local abs, cos, exp, log, sin, sqrt = st.abs, st.cos, st.exp, st.log, st.sin, st.sqrt

local function as_list(x) return type(x) == "table" and x or { x } end

local function search(F, box, digits) return st.roots(F, { box = box, digits = digits, max_time = 120 }) end

-- The certified roots are these exact ones, in this order, each within its radius and right to the digits.
local function certifies(expected, all)
  assert.equal(#expected, #all, tostring(all))
  local digits = all.digits or 15
  for k, root in ipairs(all) do
    for j, value in ipairs(as_list(expected[k])) do
      local gap = abs(st.number(as_list(root.x)[j], 3 * digits) - value)
      assert.is_true(gap <= root.radius, tostring(all))
    end
    numeric.close(expected[k], root.x, digits)
    assert.is_true(root.radius <= (st.norm(as_list(root.x)) + const "1e-100") * const(10)^-digits, tostring(all))
  end
end

local function finds(expected, all)
  certifies(expected, all)
  assert.is_true(all.complete, tostring(all))
  assert.same({}, all.unresolved)
  return all
end

-- The clusters are narrow, lie around these real points, and have this cause.
local function leaves(cause, points, all)
  assert.is_false(all.complete)
  assert.equal(#points, #all.unresolved, tostring(all))
  for k, cluster in ipairs(all.unresolved) do
    assert.equal(cause, cluster.cause)
    for j, value in ipairs(as_list(points[k])) do
      local low, high = st.number(cluster.box[j][1], 60), st.number(cluster.box[j][2], 60)
      assert.is_true(low <= value and value <= high and high - low < 1e-3, tostring(all))
    end
  end
  return all
end

local function boundary_flags(all) return numeric.list(#all, function(k) return all[k].on_boundary end) end

-- The product of x - k for k up to n, multiplied out.
local function wilkinson(n)
  local c = { [0] = const(1) }
  for k = 1, n do
    for i = k, 0, -1 do c[i] = (c[i - 1] or 0) - k * (c[i] or 0) end
  end
  return function(x)
    local sum = c[n]
    for i = n - 1, 0, -1 do sum = sum * x + c[i] end
    return sum
  end
end

local function integers(n) return numeric.list(n, function(k) return k end) end

describe("st.roots on one equation", function()
  it("goes past the poles of tan", function()
    local all = finds({ 0, pi, 2 * pi, 3 * pi }, search(st.tan, { 0, 10 }))
    assert.same({ true, false, false, false }, boundary_flags(all))
    assert.equal("float", math.type(all[2].x))
  end)

  it("finds a root once, wherever the cut falls", function()
    finds({ -1, 0, 1 }, search(function(x) return x^3 - x end, { -2, 2 }))
    for k = 40, 50 do
      local root = const(k) / 100
      finds({ 0, root, 1 }, search(function(x) return x^3 - (1 + root) * x^2 + root * x end, { 0, 1 }))
    end
  end)

  it("refines to the digits", function()
    finds({ -sqrt(2), sqrt(2) }, search(function(x) return x^2 - 2 end, { -2, 2 }, 1000))
    finds({ const "1e-200" / 3 }, search(function(x) return 3 * x + 1 - (1 + const "1e-200") end, { -1, 1 }, 30))
  end)

  it("finds thousands of roots", function()
    local all = search(sin, { 1, 5000 })
    assert.is_true(all.complete)
    assert.equal(1591, #all)
    for k, root in ipairs(all) do assert.near(k * math.pi, root.x, 1e-11) end
  end)

  it("inverts each elementary function", function()
    for name in ("exp log sqrt asin acos atan sinh tanh asinh atanh erf sin cos tan cosh"):gmatch "%w+" do
      finds({ const "0.7" }, search(function(x) return st[name](x) - st[name](const "0.7") end, { 0.1, 0.9 }))
    end
    finds({ st.cosh(2) }, search(function(x) return st.acosh(x) - 2 end, { -9, 9 }))
    finds({ -st.acosh(3), st.acosh(3) }, search(function(x) return st.cosh(x) - 3 end, { -9, 9 }))
    finds({ 4 }, search(function(x) return x^1.5 - 8 end, { -9, 9 }))
    finds({ -1 }, search(function(x) return x^101 + 1 end, { -9, 9 }))
    finds({ 3 }, search(function(x) return 2^x - 8 end, { -9, 9 }))
    finds({ 4 }, search(function(x) return st.gamma(x) - 6 end, { 1, 9 }))
  end)

  it("handles kinks, steps and branches", function()
    finds({ 0.5, 1.5 }, search(function(x) return abs(x - 1) - 0.5 end, { -3, 3 }))
    finds({ 0 }, search(function(x) return st.max(x, 2 * x) end, { -3, 3 }))
    finds({ sqrt(2) }, search(function(x) return abs(x^2 - 2) + 2 * (x^2 - 2) end, { 0, 3 }, 500))
    finds({ -1, 2 }, search(function(x) return st.min(x + 1, 2 - x) end, { -3, 3 }))
    finds({ -1.5, -0.5, 0.5, 1.5 }, search(function(x) return st.floor(x) - x + 0.5 end, { -2, 2 }))
    finds({}, search(function(x) return st.sign(x) + x - 0.5 end, { -3, 3 }))
    finds({ -1, 1 }, search(function(x) return st.select(x, log(x), x + 1) end, { -3, 3 }))
    finds({ -1 }, search(function(x) return sqrt(st.max(x, 0)) + x + 1 end, { -3, 3 }))
  end)

  it("has no root where F is not defined", function()
    finds({}, search(function(x) return x + 1 + 0 * sqrt(x) end, { -3, 3 }))
    finds({}, search(function(x) return x + 1 + (log(x) - log(x)) end, { -3, 3 }))
    assert.equal(0, #search(function(x) return (x - 1)^2 / (x - 1) end, { -3, 3 }))
  end)

  it("is not misled by underflow or overflow", function()
    finds({}, search(function(x) return exp(-x^2) end, { -100, 100 }))
    local root = sqrt(log(2))
    finds({ -root, root }, search(function(x) return exp(-x^2) - 2 * exp(-2 * x^2) end, { -100, 100 }))
    finds({ 50 }, search(function(x) return exp(-x^2) - exp(-50 * x) end, { 30, 70 }))
    finds({ const "1e350" }, search(function(x) return x^2 - const "1e700" end, { 0, "1e400" }, 20))
  end)

  it("searches an infinite box", function()
    finds({ 1, 2, 3, 4 }, search(wilkinson(4), { -inf, inf }))
    finds({ 0 }, search(function(x) return x * exp(-x^2) end, { -inf, inf }))
    local all = search(function(x) return 1 / x - 4 / x^3 end, { 1, inf })
    certifies({ 2 }, all)
    assert.equal(inf, all.unresolved[#all.unresolved].box[1][2])
    assert.matches("infinity", all.message)
  end)

  it("separates Wilkinson's roots", function()
    finds(integers(20), search(wilkinson(20), { 0, 21 }))
    finds(integers(30), search(wilkinson(30), { 0, 31 }, 40))
  end)

  it("separates close roots that the digits can tell apart", function()
    local function pair(gap) return function(x) return x^2 - (2 + gap) * x + 1 + gap end end
    finds({ 1, 1 + const "1e-10" }, search(pair(const "1e-10"), { 0, 3 }))
    finds({ 1, 1 + const "1e-20" }, search(pair(const "1e-20"), { 0, 3 }, 30))
    assert.matches("more digits", leaves("multiple root", { 1 }, search(pair(const "1e-20"), { 0, 3 })).message)
    finds({}, search(function(x) return x^2 - 2 * x + 1 + const "1e-25" end, { 0, 3 }))
  end)
end)

describe("the box of st.roots", function()
  it("is closed and exact", function()
    assert.same({ true, true }, boundary_flags(finds({ 0, pi }, search(sin, { 0, pi }))))
    for _, tenth in ipairs { 0.1, "0.1" } do
      local all = finds({ const "0.1" }, search(function(x) return 10 * x - 1 end, { tenth, 1 }))
      assert.is_true(all[1].on_boundary)
    end
  end)

  it("tells a root just inside from one just outside", function()
    for _, gap in ipairs { const "1e-8", const "1e-30", const "1e-500" } do
      finds({}, search(sin, { 1, pi - gap }))
      assert.is_false(finds({ pi }, search(sin, { 1, pi + gap }))[1].on_boundary)
    end
  end)

  it("may be narrower than a double can show", function()
    finds({ sqrt(2) }, search(function(x) return x^2 - 2 end, { sqrt(2) - "1e-40", sqrt(2) + "1e-40" }))
  end)

  it("holds its corners", function()
    local all = search(function(v) return { v[1]^2 - 2, v[1] * v[2] - 1 } end, { { 0, sqrt(2) }, { 1 / sqrt(2), 1 } })
    assert.is_true(finds({ { sqrt(2), 1 / sqrt(2) } }, all)[1].on_boundary)
  end)
end)

describe("a cluster of st.roots", function()
  it("stands for a multiple root", function()
    certifies({}, leaves("multiple root", { -sqrt(2), sqrt(2) }, search(function(x) return (x^2 - 2)^2 end, { -3, 3 })))
    certifies({}, leaves("multiple root", { 0 }, search(function(x) return sin(x) - x end, { -1, 1 })))
    local function tangent(v) return { v[1]^2 + v[2]^2 - 2, v[1] + v[2] - 2 } end
    certifies({}, leaves("multiple root", { { 1, 1 } }, search(tangent, { { 0, 3 }, { 0, 3 } })))
  end)

  it("names what else it hides", function()
    leaves("pole", { pi / 2 }, search(function(x) return st.tan(x) - 2 * x * st.tan(x) end, { 1, 2 }))
    leaves("jump", { sqrt(2) }, search(function(x) return st.select(x^2 - 2, x^2 - 2, 1) end, { 0, 2 }))
    leaves("edge of the domain", { 0 }, search(sqrt, { -1, 1 }))
    leaves("infinite slope", { 0 }, search(function(x) return st.root(x, 3) end, { -1, 1 }))
  end)

  it("stands at the origin for log(y/x)", function()
    local all = search(function(v) return { log(v[2] / v[1]) + 3 * v[1], v[2] - 2 * v[1] } end,
      { { -100, 100 }, { -100, 100 } })
    certifies({ { -log(2) / 3, -2 * log(2) / 3 } }, leaves("pole", { { 0, 0 } }, all))
  end)

  it("covers a line of roots", function()
    local all = search(function(v) return { v[1] - v[2], 2 * v[1] - 2 * v[2] } end, { { 0, 1 }, { 0, 1 } })
    assert.same({ { box = { { 0, 1 }, { 0, 1 } }, cause = "not isolated" } }, all.unresolved)
    assert.matches("curve of roots", all.message)
    finds({}, search(function(v) return { v[1] - v[2], 2 * v[1] - 2 * v[2] - 1e-9 } end, { { 0, 1 }, { 0, 1 } }))
  end)

  it("covers a circle of roots, and leaves a root apart from it", function()
    local all = search(function(v)
      local circle = v[1]^2 + v[2]^2 - 1
      return { circle * (v[1] - 3), circle * (v[2] - 2) }
    end, { { -4, 4 }, { -4, 4 } })
    certifies({ { 3, 2 } }, all)
    assert.equal(1, #all.unresolved)
    assert.equal("not isolated", all.unresolved[1].cause)
    for _, side in ipairs(all.unresolved[1].box) do assert.is_true(side[1] <= -1 and side[2] >= 1) end
  end)
end)

describe("st.roots on a system", function()
  local _, systems = dofile "scripts/bench/boxes.lua"
  for _, system in ipairs(systems) do
    if system.ibex < 3 then
      it("has the published count for " .. system.name, function()
        local all, on_boundary = search(system.F, system.box), 0
        for _, root in ipairs(all) do
          on_boundary = on_boundary + (root.on_boundary and 1 or 0)
          assert.is_true(st.norm(system.F(root.x)) < 1e-10)
        end
        assert.same({ true, system.count, system.boundary or 0 }, { all.complete, #all, on_boundary })
      end)
    end
  end

  it("takes one pair for all the unknowns of a problem, and sorts by component", function()
    local problem = st.problem { n = 2, F = function(v) return { v[1]^2 - 2, v[2]^2 - 3 } end }
    local a, b = sqrt(2), sqrt(3)
    local all = finds({ { -a, -b }, { -a, b }, { a, -b }, { a, b } }, search(problem, { -inf, inf }, 30))
    numeric.close({ 0, 0 }, all[1].x + all[4].x, 30, 1)
  end)

  it("separates close roots", function()
    local gap = const "1e-20"
    local function chord(v) return { v[1]^2 + v[2]^2 - 2 - 2 * gap^2, v[1] + v[2] - 2 } end
    finds({ { 1 - gap, 1 + gap }, { 1 + gap, 1 - gap } }, search(chord, { { 0, 3 }, { 0, 3 } }, 30))
  end)

  it("solves Hilbert's matrix of order 14, which doubles cannot invert", function()
    local n = 14
    local H = st.matrix(n, n, function(i, j) return const(1) / (i + j - 1) end)
    local b = H * numeric.list(n, const)
    finds({ integers(n) }, search(st.problem { n = n, F = function(x) return H * x - b end }, { -100, 100 }, 30))
  end)
end)

describe("st.roots in a complex box", function()
  it("finds the fixed points of exp", function()
    local all = search(function(z) return exp(z) - z end, { C(-1, -9), C(4, 9) })
    assert.is_true(all.complete)
    numeric.close({ C(0.3181315052, -1.3372357014), C(0.3181315052, 1.3372357014), C(2.0622777296, -7.5886311785),
      C(2.0622777296, 7.5886311785) }, numeric.list(#all, function(k) return all[k].x end), 10)
  end)

  it("knows each function", function()
    local root = C("0.3", "0.6")
    for name in ("exp log sqrt sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh erf"):gmatch "%w+" do
      finds({ root }, search(function(z) return st[name](z) - st[name](root) end, { C(0.1, 0.1), C(0.9, 0.9) }, 20))
    end
    finds({ root }, search(function(z) return z^z - root^root end, { C(0.2, 0.4), C(0.5, 0.7) }))
    finds({ root }, search(function(z) return (z + 1) / (z - 2) - (root + 1) / (root - 2) end, { C(0, 0), C(1, 1) }))
  end)

  it("puts a real root on the side that is the real axis", function()
    local all = finds({ C(-0.5, sqrt(3) / 2), 1 }, search(function(z) return z^3 - 1 end, { C(-2, 0), C(2, 2) }))
    assert.same({ false, true }, boundary_flags(all))
  end)

  it("does not cross a branch cut", function()
    finds({ (7 + sqrt(13)) / 2 }, search(function(z) return sqrt(z) - z + 3 end, { C(-9, -9), C(9, 9) }))
    local all = search(function(z) return log(z) - 3 * st.i end, { C(-2, -1), C(-0.5, 1) })
    finds({ C(cos(3), sin(3)) }, all)
    all = search(function(z) return log(z) + pi * st.i end, { C(-2, -1), C(-0.5, 1) })
    certifies({}, all)
    assert.equal("jump", all.unresolved[1].cause)
  end)

  it("certifies roots of an F that is not analytic", function()
    local box, height = { C(-2, -2), C(2, 2) }, sqrt(3) / 2
    finds({ C(-0.5, -height), C(-0.5, height), 0, 1 }, search(function(z) return z^2 - st.conj(z) end, box))
    finds({ C(-height, 0.5), C(height, 0.5) }, search(function(z) return abs(z) - 1 + st.i * (st.im(z) - 0.5) end, box))
  end)

  it("solves a system", function()
    local side, a, b = { C(-3, -3), C(3, 3) }, sqrt(5) / 2, sqrt(3) / 2
    finds({ { C(-a, -b), C(-a, b) }, { C(-a, b), C(-a, -b) }, { C(a, -b), C(a, b) }, { C(a, b), C(a, -b) } },
      search(function(v) return { v[1]^2 + v[2]^2 - 1, v[1] * v[2] - 2 } end, { side, side }, 25))
  end)
end)

describe("a search of st.roots", function()
  it("gives the same on any number of threads #threads", function()
    local function F(v) return { sin(5 * v[1]) - v[2] / 4, (v[2]^2 - 2)^2 * cos(3 * v[2] + v[1]) } end
    local function run(threads)
      local all = st.roots(F, { box = { { -3, 3 }, { -3, 3 } }, threads = threads })
      all.time = nil
      return all
    end
    local alone = run(1)
    assert.is_true(#alone > 20 and #alone.unresolved > 2)
    assert.same(alone, run(2))
    assert.same(alone, run(5))
  end)

  it("returns what it has at max_time, and covers the rest #threads", function()
    local all = st.roots(sin, { box = { 0.5, 1e9 }, max_time = 0.1, threads = 3 })
    assert.is_false(all.complete)
    assert.matches("max_time", all.message)
    assert.is_true(#all.unresolved < 10)

    local found = {}
    for _, root in ipairs(all) do found[math.floor(root.x / math.pi + 0.5)] = true end
    for k = 1, 2 * #all + 1000 do
      for _, cluster in ipairs(all.unresolved) do
        local side = cluster.box[1]
        found[k] = found[k] or side[1] - 1e-9 <= k * math.pi and k * math.pi <= side[2] + 1e-9
      end
      if not found[k] then error("lost the root " .. k .. " pi") end
    end
  end)

  it("shows its progress, and returns what it has on Ctrl-C", function()
    local terminal <close> = Terminal.open({ "-e", [[
      local st = require "steffen"
      local _, systems = dofile "scripts/bench/boxes.lua"
      local all = st.roots(st.problem { F = systems[8].F, n = 16 }, { box = { -100, 100 } })
      print(all.complete, all.unresolved[1].cause, "and goes on")]] })
    terminal:await "roots ["
    terminal:type "\3"
    assert.matches("false%s+interrupted", terminal:await "and goes on")
    assert.equal(0, terminal:close())
  end)

  it("prints its roots and its clusters", function()
    assert.equal("complete: 2 certified roots, and it is proved that the box has no other\n"
      .. "  -1   radius 0, on the boundary\n  0.5  radius 0",
      tostring(search(function(x) return (x + 1) * (2 * x - 1) end, { -1, 1 })))
    assert.matches("^incomplete: 0 certified roots and 1 unresolved cluster: .*\n  edge of the domain  in %[0, 0%]$",
      tostring(search(sqrt, { 0, 1 }, 30)))
    assert.matches("\n  ... 31 in all$", tostring(search(sin, { 1, 100 })), 1, false)
    assert.matches(", inf]", tostring(search(function(x) return 1 / x - 4 / x^3 end, { 1, inf }, 20)), 1, true)
  end)

  it("refuses misuse", function()
    local box = { 0, 1 }
    misuse("st.select", function()
      search(function(x)
        if x > 0.5 then return x end -- here
        return 1
      end, box)
    end)
    misuse("needs a box", function() st.roots(sin) end)
    misuse("lo < hi", function() st.roots(sin, { box = { 1, 1 } }) end)
    misuse("did you mean 'max_time'", function() st.roots(sin, { box = box, maxtime = 1 }) end)
    misuse("positive number of seconds", function() st.roots(sin, { box = box, max_time = 0 }) end)
    misuse("a list of pairs for box", function() st.roots(function(x) return { x[1] } end, { box = box }) end)
    misuse("a complex box", function() st.roots(function(x) return x - st.i end, { box = box }) end)
    misuse("box[1] is real", function() st.roots(function(x) return x end, { box = { box, { 0, C(1, 1) } } }) end)
    misuse("at most 1000", function() st.roots(st.problem { F = sin, n = 1001 }, { box = box }) end)
  end)
end)

describe("an operand that is not defined", function()
  it("gives no root, even where the value does not depend on it", function()
    for _, one in ipairs {
      function(x) return log(x)^0 end, function(x) return 1^sqrt(x) end, function(x) return 1 + 0 * log(x) end,
      function(x) return log(0 * x - 1)^0 end, function(x) return 1^log(0 * x - 1) end,
    } do
      local function F(x) return one(x) + x end
      assert.equal(0, #search(F, { -3, 3 }))
      assert.is_false(st.certify(F, -1).proved)
      assert.is_false(st.solve(F, { x0 = -3 }).certified)
    end
  end)

  it("leaves u^0 its value 1 and its slope 0 elsewhere, also at u = 0", function()
    local function F(x) return log(x)^0 - x^3 end
    finds({ 1 }, search(F, { -3, 3 }))
    for _, x0 in ipairs { 1, 2, -2 } do
      for _, trace in ipairs { true, false } do
        local r = st.solve(F, { x0 = x0, iterations = 0, trace = trace })
        assert.equal(math.abs(1 - x0^3), r.residual)
      end
    end
    assert.is_true(st.certify(F, 1).proved)
  end)
end)

describe("a point that is hard to exclude", function()
  local function causes(all) return numeric.list(#all.unresolved, function(k) return all.unresolved[k].cause end) end

  it("is excluded if it is a pole at 0", function()
    local function finds_near(expected, all)
      assert.is_true(all.complete)
      numeric.close(expected, numeric.list(#all, function(k) return all[k].x end), 15)
    end
    finds_near({ "0.44287739648472743745", 3 }, search(function(x) return st.gamma(x) - 2 end, { -2.9, 5 }))
    finds_near({ "-0.50408300826445540926", "1.4616321449683623413" }, search(st.digamma, { -1.2, 5 }))
  end)

  it("is excluded for x^x, but not where a negative x or 0 is a root", function()
    finds({ 2 }, search(function(x) return x^x - 4 end, { -3, 3 }))
    for x, value in pairs { [0] = 1, [-1] = -1, [-2] = 0.25, [-3] = const(-1) / 27 } do
      local all = search(function(t) return t^t - value end, { x - 0.3, x + 0.2 })
      assert.equal(1, #all.unresolved)
      assert.is_true(all.unresolved[1].box[1][1] <= x and x <= all.unresolved[1].box[1][2])
    end
  end)

  it("is excluded towards infinity where F is monotone", function()
    local roots = { -2 - st.lambertw(-exp(-2)), -2 - st.lambertw(-exp(-2), -1) }
    finds(roots, search(function(x) return exp(x) - x - 2 end, { -inf, inf }))
    finds({ -roots[2], -roots[1] }, search(function(x) return exp(-x) + x - 2 end, { -inf, inf }))
  end)

  it("is not called a pole if it is a branch point", function()
    assert.same({ "edge of the domain" }, causes(search(function(x) return st.besselj(2.5, x) end, { -1, 1 })))
    assert.same({ "edge of the domain" }, causes(search(function(x) return st.lambertw(x) + 1 end, { -1, 1 })))
  end)
end)

describe("the search", function()
  it("does not cut the unknowns that are settled, while one other has several values", function()
    -- The last angle of this arm occurs in one equation. IBEX finds 16 roots.
    local kin1
    for _, system in ipairs(select(2, dofile "scripts/bench/boxes.lua")) do
      kin1 = system.name == "kin1" and system or kin1
    end
    local all = search(kin1.F, kin1.box)
    assert.is_true(all.complete and #all == 16, tostring(all))
    assert.is_true(all.boxes <= 10 * #all, all.boxes)
  end)
end)
