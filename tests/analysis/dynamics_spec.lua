-- The closed forms were derived from the definitions of the methods, in SymPy and PARI/GP.
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local process = require "support.process"
local st = require "steffen"

local DIGITS = 60

local function quadratic(z) return z^2 - 1 end

local kim = st.method { name = "Kim", params = { lambda = 0 }, step = function(f, x, s)
  local y = x - f(x) / f:derivative(x)
  local u = f(y) / f(x)
  return y - (1 + s.lambda * u^2) / (1 - 2 * u) * f(y) / f:derivative(x)
end }

local function family(method, parameter)
  return st.dynamics(quadratic, { method = method, parameter = parameter, conjugate = true })
end

local chebyshev_halley, king = family(st.methods.chebyshev_halley(), "alpha"), family(st.methods.king(), "beta")

-- A formula at z, where any other name has the value t.
local function value_of(formula, z, t)
  local names = { z = st.number(z, 2 * DIGITS), const = st.const, sqrt = function(x) return st.sqrt(x + 0 * st.i) end }
  setmetatable(names, { __index = function() return st.number(t, 2 * DIGITS) end })
  return load("return " .. formula:gsub("%d+", 'const"%0"'), "formula", "t", names)()
end

local POINTS = { { st.complex(0.3, 0.7), st.complex(-1.1, 0.2) }, { st.complex(-2, 0.4), st.complex(0.6, 3) } }

local function same_function(expected, actual)
  for _, at in ipairs(POINTS) do numeric.close(value_of(expected, at[1], at[2]), value_of(actual, at[1], at[2]), 50) end
end

-- The polynomials of the strange or free factors are these, up to constant factors.
local function same_factors(expected, factors)
  local k = 0
  for _, factor in ipairs(factors) do
    if factor.strange or factor.free then
      k = k + 1
      local ratio = ("(%s)/(%s)"):format(expected[k], factor.polynomial)
      numeric.close(value_of(ratio, table.unpack(POINTS[1])), value_of(ratio, table.unpack(POINTS[2])), 50)
    end
  end
  assert.equal(#expected, k)
end

local function fields(list, name)
  return numeric.list(#list, function(k) return list[k][name] end)
end

local function nearest(points, z)
  local best
  for _, point in ipairs(points) do
    if point.z ~= st.inf and (not best or st.abs(point.z - z) < st.abs(best.z - z)) then best = point end
  end
  return best
end

describe("the conjugated operator on z^2 - 1", function()
  it("is z^2 for Newton, and has one strange fixed point", function()
    local d = st.dynamics("z^2 - 1", { conjugate = true })
    assert.same({ "z^2", 2, "(z - 1)/(z + 1)" }, { d.operator, d.degree, d.conjugation })
    assert.same({ 0, st.inf, 1 }, fields(d.fixed, "z"))
    assert.same({ 0, 0, 2 }, fields(d.fixed, "multiplier"))
    assert.same({ false, false, true }, fields(d.fixed, "strange"))
    assert.same({ false, false }, fields(d.critical, "free"))
  end)

  it("is known for Traub", function()
    local d = family(st.methods.traub())
    assert.equal("z^3*(z + 2)/(2*z + 1)", d.operator)
    assert.same({ "z", "1/z", "z - 1", "z^2 + 3*z + 1", "z^2 + 3*z + 1" }, fields(d.fixed, "polynomial"))
    assert.equal(8 / 3, d.fixed[3].multiplier)

    local free = d.critical[3]
    assert.same({ 3, -1, 2, "strange", true }, { #d.critical, free.z, free.multiplicity, free.fate, free.lands })
    assert.equal(d.fixed[3], free.limit)
    assert.equal("proved", free.known)
  end)

  it("is known for Chebyshev-Halley", function()
    local d = chebyshev_halley
    same_function("z^3*(z - 2*(a - 1))/(1 - 2*(a - 1)*z)", d.operator)
    same_factors({ "z - 1", "z^2 + (3 - 2*a)*z + 1" }, d.fixed)
    same_function("(4*a - 8)/(2*a - 3)", d.fixed[3].multiplier)
    same_function("6 - 2*a", d.fixed[4].multiplier)
    same_factors({ "3*(a - 1)*z^2 - (4*a^2 - 8*a + 6)*z + 3*(a - 1)" }, d.critical)
    assert.same({ false, true, false, false }, fields(d.fixed, "infinite"))
    assert.is_nil(d.critical[3].lands_on)
  end)

  it("is known for King", function()
    same_function("z^4*(z^2 + (b + 2)*z + 2*b + 1)/((2*b + 1)*z^2 + (b + 2)*z + 1)", king.operator)
    same_factors({ "z - 1", "z^4 + (b + 3)*z^3 + (3*b + 4)*z^2 + (b + 3)*z + 1" }, king.fixed)
    same_function("(8*b + 16)/(3*b + 4)", king.fixed[3].multiplier)
    same_factors({ "z + 1", "(4*b + 2)*z^2 + (3*b^2 + 2*b + 4)*z + 4*b + 2" }, king.critical)
    assert.equal(king.fixed[3], king.critical[3].lands_on)
  end)

  it("is known for Kim", function()
    local d = family(kim, "lambda")
    same_factors({ "z - 1", "z^6 + 5*z^5 + 11*z^4 + (14 + l)*z^3 + 11*z^2 + 5*z + 1" }, d.fixed)
    same_function("64/(16 - l)", d.fixed[3].multiplier)
    same_factors({ "z + 1", "(l - 1)*(z^4 + 1) - (l + 4)*(z^3 + z) + (l - 6)*z^2" }, d.critical)
  end)

  it("is that of every quadratic, unless the method is free of derivatives", function()
    assert.is_true(king.same_for_every_quadratic)
    assert.equal(king.operator, st.dynamics("3*(z - 7)*(2*z + 1)",
      { method = st.methods.king(), parameter = "beta", conjugate = true }).operator)
    assert.is_false(family(st.methods.steffensen(), "beta").same_for_every_quadratic)
    assert.matches("not the same for every quadratic", tostring(family(st.SW(2))))
    assert.is_nil(st.dynamics("(z - 1)^2*(z + 1)", { conjugate = true }).same_for_every_quadratic)

    -- f''/2 is 1 for z^2 - 1 and 3 for the quadratic that is tried first, so only the proof sees the difference.
    local newton_twice = st.method { step = function(f, x)
      local a = f:derivative(x, 2) / 2
      return x - (1 + (a - 1) * (a - 3)) * f(x) / f:derivative(x)
    end }
    assert.is_false(family(newton_twice).same_for_every_quadratic)
  end)

  it("prints as LaTeX that compiles", function()
    local folder <close> = process.folder()
    folder:write("d.tex", "\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n" .. king:latex() .. "\n\n"
      .. chebyshev_halley:at(st.complex(3.6, 1e-7)):latex() .. "\n\\end{document}\n")
    assert.matches("R(z) &= \\frac{z^{4} ", king:latex(), 1, true)
    if not process.has "pdflatex" then return pending "there is no pdflatex" end
    process.pdflatex(folder, "d.tex")
  end)
end)

describe("the special values", function()
  it("of Chebyshev-Halley are where the degree drops, or points merge", function()
    assert.equal(table.concat({ "alpha = 0: critical points merge", "alpha = 1/2: the degree drops",
      "alpha = 1: critical points merge", "alpha = 3/2: the degree drops",
      "alpha = 2: a strange fixed point is superattracting; critical points merge", "alpha = 5/2: fixed points merge",
      "alpha = 3: a strange fixed point is superattracting" }, "\n"), tostring(chebyshev_halley.special))
    assert.is_true(chebyshev_halley.special.complete)
  end)

  it("give members that do what is said of them, at irrational and complex values too", function()
    local function counts(one) return { one.degree, #one.fixed, #one.critical } end
    local seen = {}
    local frozen = st.dynamics(quadratic, { method = st.methods.frozen_steffensen(), parameter = "beta" })
    for _, d in ipairs { king, frozen } do
      local usual = counts(d:at(0.37, { max_iter = 1 }))
      for _, special in ipairs(d.special) do
        for _, value in ipairs(special.degree <= 2 and special.values or {}) do
          local own, reasons = counts(d:at(value, { max_iter = 1 })), table.concat(special.reasons, "; ")
          for k, words in ipairs { "degree drops", "fixed points merge", "critical points merge" } do
            assert.equal(reasons:find(words) ~= nil or own[1] < usual[1], own[k] < usual[k], special.polynomial)
          end
          seen[special.degree == 1 and "rational" or st.im(value) == st.const(0) and "real" or "complex"] = true
        end
      end
    end
    assert.same({ rational = true, real = true, complex = true }, seen)
  end)

  it("are rounded beyond degree 2", function()
    local cubic = king.special[#king.special]
    assert.equal(3, #cubic.values)
    for _, value in ipairs(cubic.values) do
      local least = math.huge
      for _, point in ipairs(king:at(value).fixed) do
        if point.strange then least = math.min(least, st.abs(point.multiplier)) end
      end
      assert.is_true(least < 1e-11)
    end
  end)
end)

describe("one member of a family", function()
  it("has its points to any digits, at a real or complex value", function()
    for _, alpha in ipairs { st.const(3.1), st.complex(2.9, 0.3), st.sqrt(2), st.pi + st.i } do
      local one, middle = chebyshev_halley:at(alpha, { digits = 200 }), alpha - 1.5
      for sign = -1, 1, 2 do
        local z = st.number(middle + sign * st.sqrt(middle^2 - 1 + 0 * st.i), 220)
        numeric.close(z, nearest(one.fixed, z).z, 199)
        numeric.close(6 - 2 * alpha, nearest(one.fixed, z).multiplier, 199)
      end
    end
  end)

  it("takes a cube root, and a value whose multipliers are beyond the range of a double", function()
    local d = st.dynamics(quadratic, { method = st.SW(2), parameter = "beta" })
    local sum = 0
    for _, point in ipairs(d:at(st.root(2, 3), { max_iter = 1 }).critical) do sum = sum + point.multiplicity end
    assert.equal(2 * d.degree - 2, sum)

    local one = chebyshev_halley:at "1e400"
    numeric.close("-2e400", one.fixed[4].multiplier, 15)
  end)

  it("tells each kind, however near the multiplier is to the circle", function()
    local function kind_of_one(alpha)
      local point = nearest(chebyshev_halley:at(alpha, { max_iter = 1 }).fixed, 1)
      return point.kind .. ", " .. point.known
    end
    local edge = st.const(11) / 6
    assert.equal("superattracting, proved", kind_of_one(2))
    assert.equal("attracting, proved", kind_of_one(edge + st.const "1e-400"))
    assert.equal("indifferent, proved", kind_of_one(edge))
    assert.equal("repelling, proved", kind_of_one(edge - st.const "1e-400"))
    assert.equal("indifferent, proved", kind_of_one(st.const(13) / 6 + st.complex(0.6, 0.8) / 3))
    assert.equal("indifferent, measured", kind_of_one(st.const(13) / 6 + st.exp(st.i) / 3))
  end)

  it("is in lowest terms where the degree drops", function()
    assert.same({ "z^3", 3 }, { chebyshev_halley:at(0.5).operator, chebyshev_halley:at(0.5).degree })
    assert.equal("z^4", king:at(0).operator)
    assert.equal(3, st.dynamics(function(z) return (z - st.i)^2 * (z^2 + 1) * (z - 3) end).degree)
  end)

  it("is the same from the method with that value", function()
    local beta = st.complex(-2.1, 0.1)
    local direct, member = family(st.methods.king { beta = beta }), king:at(beta)
    assert.equal(member.operator, direct.operator)
    assert.same(fields(member.fixed, "kind"), fields(direct.fixed, "kind"))
  end)

  it("follows each critical point to its fate", function()
    local function free_fate(alpha)
      local point = chebyshev_halley:at(alpha).critical[4]
      return { point.fate, point.known }
    end
    assert.same({ "root", "proved" }, free_fate(1.2))
    assert.same({ "strange", "proved" }, free_fate(3.2))
    assert.same({ "cycle", "proved" }, free_fate(3.6))
    assert.same({ "strange", "measured" }, free_fate(2.5))

    -- The multiplier (4 - 3i)/5 is no root of unity, so no critical orbit can tend to these fixed points.
    local siegel = chebyshev_halley:at(st.complex(2.6, 0.3), { max_iter = 500 })
    assert.same({ "undecided", false }, { siegel.critical[4].fate, siegel.complete })
  end)

  it("has Newton's superattracting cycle on z^3 - 2z + 2", function()
    local one = st.dynamics(function(z) return z^3 - 2 * z + 2 end)
    assert.same({ { period = 2, points = { 0, 1 }, multiplier = 0 } }, one.cycles)
    assert.same({ 0, "cycle", true }, { one.critical[4].z, one.critical[4].fate, one.complete })
    assert.same({ st.inf, 1.5, "repelling" }, { one.fixed[4].z, one.fixed[4].multiplier, one.fixed[4].kind })
  end)

  it("has the cycles of z^2 + c, and one through infinity", function()
    local function of_map(map) return st.dynamics("z - 7", { method = st.method { step = map }, digits = 50 }) end

    -- The points of period 2 are the roots of z^2 + z + c + 1, and their multiplier is 4(c + 1).
    local c = st.complex(-1.1, 0.1)
    local cycle = of_map(function(_, z) return z^2 + c end).cycles[1]
    local gap = st.sqrt(-3 - 4 * c) / 2
    numeric.close({ -0.5 - gap, -0.5 + gap }, cycle.points, 49)
    numeric.close(4 * (c + 1), cycle.multiplier, 49)

    assert.same({ 3 }, fields(of_map(function(_, z) return z^2 - 1.76 end).cycles, "period"))
    assert.same({ 4 }, fields(of_map(function(_, z) return z^2 - 1.3 end).cycles, "period"))
    assert.equal(st.inf, of_map(function(_, z) return 1 / z^2 end).cycles[1].points[2])
  end)
end)

describe("a random rational step", function()
  local function random_case(seed)
    local random = numeric.generator(seed)
    local c = numeric.list(8, function() return math.floor(random(1, 12)) * (random(-1, 1) < 0 and -1 or 1) / 4 end)

    local f = ({
      function(z) return z^2 + c[1] * z + c[2] / 5 end,
      function(z) return z^3 + c[1] * z + c[2] end,
      function(z) return (z^2 + c[1] / 5) / (z + c[2]) end,
      function(z) return 1 / z^2 + c[1] + z end,
    })[seed % 4 + 1]

    local step = ({
      function(F, x, s) return x - F(x) / (F:derivative(x) + s.t * F(x) + c[3] * F:derivative(x, 2)) end,
      function(F, x, s) return x - c[3] * F(x) / F:dd(x, x + s.t * F(x)) end,
      function(F, x, s)
        local y = x - c[3] * F(x) / F:derivative(x)
        return y - s.t * F(y) / (F:dd(y, x) + c[4] * (y - x) * F:dd(y, x, x))
      end,
      function(F, x, s) return x - F(x) / F:interpolant(x, x + s.t, c[3]):derivative(x + c[4]) end,
      function(F, x, s) return x - (1 + s.t * (F(x) / (x + c[3]))^-2) * F(x) / F:derivative(x) end,
    })[seed % 5 + 1]
    return f, st.method { step = step, params = { t = c[5] } }, c[5], st.complex(random(-2, 2), random(0.1, 2))
  end

  local function count(points, weight)
    local sum = 0
    for _, point in ipairs(points) do sum = sum + point.multiplicity * (weight and point[weight] or 1) end
    return sum
  end

  -- The power of h at which a function of h vanishes.
  local function order_of(g)
    local h = st.number("1e-10", 2 * DIGITS)
    return math.floor(st.tonumber(st.log10(st.abs(g(h) / g(h / 10)))) + 0.5)
  end

  for seed = 1, 20 do
    it("agrees with st.solve, and has d + 1 fixed and 2d - 2 critical points: seed " .. seed, function()
      local f, method, t, x0 = random_case(seed)
      local d = st.dynamics(f, { method = method, parameter = "t" })
      local one = st.dynamics(f, { method = method, digits = DIGITS, max_iter = 1 })

      local run = st.solve(f, { method = method, x0 = x0, digits = DIGITS, max_iter = 1, safeguard = false })
      numeric.close(run.x, value_of(d.operator, x0, t), 45)
      numeric.close(run.x, value_of(one.operator, x0), 45)

      assert.same({ d.degree + 1, 2 * d.degree - 2 }, { count(d.fixed, "degree"), count(d.critical, "degree") })
      assert.same({ one.degree + 1, 2 * one.degree - 2 }, { count(one.fixed), count(one.critical) })

      -- Each multiplicity is the order of a zero, in the coordinate 1/z at infinity.
      local function near(point, h) return point.z == st.inf and 1 / h or point.z + h end
      local function R(z) return value_of(one.operator, z) end
      local function chord(a, b) return (a - b) / ((1 + st.abs(a)) * (1 + st.abs(b))) end
      for _, point in ipairs(one.fixed) do
        assert.equal(point.multiplicity, order_of(function(h) return chord(R(near(point, h)), near(point, h)) end))
      end
      for _, point in ipairs(one.critical) do
        assert.equal(point.multiplicity + 1,
          order_of(function(h) return chord(R(near(point, h)), R(near(point, 3 * h))) end))
      end

      -- The rational fixed point theorem: the sum of 1/(1 - multiplier) is 1, if no multiplier is.
      local sum = 0
      for _, point in ipairs(one.fixed) do sum = sum + 1 / (1 - point.multiplier) end
      if #one.fixed == one.degree + 1 then numeric.close(1, sum, 45) end
    end)
  end
end)

describe("the stability regions", function()
  -- A pixel has the expected factors of d.fixed, unless it lies on an edge.
  local function check(picture, margins)
    local seen = {}
    for column = 1, picture.width do
      for row = 1, picture.height do
        local x, y = picture:point(column, row)
        local attracting = table.concat(picture.attracting[picture:at(column, row)], " ")
        for place, margin in pairs(margins(x, y)) do
          if math.abs(margin) > 1e-9 then assert.equal(margin > 0, attracting:find(place) ~= nil) end
          if margin > 0 then seen[place] = true end
        end
      end
    end
    for place in pairs(margins(0.1, 0.1)) do assert.is_true(seen[place]) end
  end

  local function inside(x, y, centre, radius) return radius - math.sqrt((x - centre)^2 + y^2) end

  it("are the known discs", function()
    local picture = chebyshev_halley:stability { x = { 1.5, 4 }, y = { -1, 1 }, size = { 51, 41 } }
    check(picture, function(x, y) return { [3] = inside(x, y, 13 / 6, 1 / 3), [4] = inside(x, y, 3, 1 / 2) } end)
    assert.same({ "none", "$z = 1$", "a root of $z^2 + (3 - 2\\alpha)z + 1$" }, picture.legend)

    check(king:stability { x = { -3, -1.5 }, y = { -0.5, 0.5 }, size = 40 },
      function(x, y) return { [3] = inside(x, y, -116 / 55, 16 / 55) } end)
    check(family(kim, "lambda"):stability { x = { -70, 100 }, y = { -80, 80 }, size = 40 },
      function(x, y) return { [3] = -inside(x, y, 16, 64) } end)
  end)

  it("agree with the members where the multiplier depends on the root", function()
    check(king:stability { x = { -3.1, -2.3 }, y = { -0.35, 0.4 }, size = 7 }, function(x, y)
      local least = math.huge
      for k, point in ipairs(king:at(st.complex(x, y), { max_iter = 1 }).fixed) do
        least = k > 3 and math.min(least, st.abs(point.multiplier)) or least
      end
      return { [4] = 1 - least }
    end)
  end)

  it("name all the points that attract together", function()
    local logistic = st.method { params = { a = 1 }, step = function(_, z, s) return z * (s.a + z) / (1 + s.a * z) end }
    local picture = st.dynamics("z - 7", { method = logistic, parameter = "a" }):stability { size = 21 }
    assert.equal("$z = 0$ and $z = \\infty$", picture.legend[picture:at(12, 12)])
  end)
end)

describe("the plane of an operator", function()
  it("has the basins of 0 and infinity", function()
    local plane = family(st.methods.newton()):plane { size = 100 }
    assert.same({ 0, st.inf }, plane.roots)
    assert.near(math.pi / 16, plane.shares[1], 0.01)
    assert.equal(1, plane.shares[1] + plane.shares[2])
  end)

  it("gives each pixel the fate that the method itself has", function()
    for _, case in ipairs { { st.methods.chebyshev_halley { alpha = 3.6 }, 2 }, { st.methods.king { beta = -2.1 }, 1 },
      { st.methods.kung_traub { m = 3 }, 2 } } do
      local window = { x = { -3, 3.1 }, y = { -1, 1.1 }, size = 40, max_iter = 200 }
      local plane = st.dynamics(quadratic, { method = case[1], max_iter = 100 }):plane(window)
      local direct = st.plane(quadratic, numeric.merged(window, { method = case[1], roots = plane.roots }))
      assert.equal(case[2], #plane.attractors)
      for k = 1, 2 do assert.near(direct.shares[k], plane.shares[k], 0.002) end
      assert.is_true(plane.undecided + plane.diverged < 0.002)
    end
  end)

  it("marks the fixed and the critical points", function()
    local plane = st.dynamics("z^3 - 2*z + 2"):plane { size = 41 }
    assert.same({ "attractor 1", 2, { 0, 1 } },
      { plane:at(21, 21), plane.attractors[1].period, plane.attractors[1].points })
    assert.same({ "fixed point", "attracting point", "free critical point" }, fields(plane.symbols, "label"))
    assert.same({ { 0, 0 } }, plane.symbols[3].points)
    assert.equal(5, #plane.symbols[2].points)
    assert.equal("{0.0, 1.0}", tostring(plane.attractors[1].points))
  end)

  it("has the basin of an indifferent point, which a long plain iteration leaves undecided", function()
    for _, case in ipairs {
      { quadratic, st.methods.chebyshev_halley { alpha = 2.5 } }, -- two petals at ∞
      { quadratic, st.methods.chebyshev_halley { alpha = 3.5 } }, -- the multiplier -1 at two finite points
      { "z^3 - 1", st.methods.steffensen() }, -- four petals at ∞
    } do
      local plane = st.dynamics(case[1], { method = case[2], max_iter = 200 }):plane { size = 40 }
      local direct = st.plane(case[1], { method = case[2], roots = plane.roots, size = 40, max_iter = 3000 })
      assert.is_true(direct.undecided > 0.02)
      assert.same({ direct.shares, 0, 0 }, { plane.shares, plane.undecided, plane.diverged })
    end
  end)

  it("has the value of the parameter in its title, with a true minus sign", function()
    assert.equal("King, $\\beta$ = −2 − i", king:at(st.complex(-2, -1)):plane { size = 2 }.title)
  end)

  it("does not depend on the scale of f", function()
    local function shares(root)
      local options, window = { method = st.methods.chebyshev_halley { alpha = 2.2 } }, { -3 * root, 3 * root }
      local one = st.dynamics(function(z) return z^2 - root^2 end, options)
      local plane = one:plane { x = window, y = window, size = 20 }
      return { plane.shares, plane.attractors[1].share }
    end
    assert.same(shares(st.const(1)), shares(st.const "1e6"))
    assert.same(shares(st.const(1)), shares(st.const "1e-4"))
  end)
end)

describe("the example of King's family", function()
  it("writes the whole section", function()
    local folder <close> = process.folder()
    local run = process.steffen { "scripts/examples/king_stability.lua", folder.path }
    assert.same({ 0, "" }, { run.status, run.stderr })
    assert.matches("operator of degree 6.*parameter plane of King.*tends to the 2%-cycle", run.stdout)

    if not process.has "pdflatex" then return pending "there is no pdflatex" end
    process.pdflatex(folder, "king.tex")
  end)
end)

describe("st.dynamics", function()
  local function with_step(step) return { method = st.method { step = step } } end

  it("takes a problem of a family, and one with n = 1", function()
    local operator = st.dynamics("z^2 - 1/3").operator
    assert.equal(operator, st.dynamics(st.problem { n = 1, F = function(x) return { x[1]^2 - 1 / 3 } end }).operator)

    local folder <close> = process.folder()
    local path = folder:write("root.lua", [[return { params = { a = 0.3 }, build = function(p)
      return { F = function(x) return x^2 - (p.a + 1 / 30) end } end }]])
    assert.equal(operator, st.dynamics(st.load_problem(path)).operator)
  end)

  it("refuses what has no rational operator, and says what can be done", function()
    misuse("secant has memory, so its step is no function of one point; st.plane with attractors = true",
      function() st.dynamics(quadratic, { method = st.methods.secant() }) end)
    misuse("is a simultaneous method", function() st.dynamics(quadratic, { method = st.methods.weierstrass() }) end)
    misuse("this is a system", function() st.dynamics(st.problems.rosenbrock) end)
    misuse("f uses cos, so it is not a rational function and has no exact operator; st.plane with attractors = true",
      function() st.dynamics(function(z) return st.cos(z) - z end) end)
    misuse("f uses a comparison", function() st.dynamics(function(z) return z > 0 and z or z^2 end) end)
    misuse("f uses a power that is not a fixed integer", function() st.dynamics(function(z) return z^1.5 - 1 end) end)
    misuse("is rounded", function() st.dynamics(function(z) return z^2 - st.number(2, 30)^0.5 end) end)

    misuse("step uses sqrt", function() st.dynamics(quadratic, with_step(function(_, x) return st.sqrt(x) end)) end)
    misuse("step uses abs", function() st.dynamics(quadratic, with_step(function(_, x) return st.abs(x) end)) end)
    misuse("uses st.select", function() st.dynamics(quadratic, with_step(function(_, x) return st.max(x, 1) end)) end)
    misuse("divides by zero", function() st.dynamics(quadratic, with_step(function(_, x) return x / (x - x) end)) end)
  end)

  it("has limits", function()
    misuse("the operator has degree 243", function() st.dynamics(quadratic, { method = st.SW(5) }) end)
    misuse("the limit is an operator of degree 200", function() st.dynamics "z^100000 - 1" end)
    misuse("an operator of degree 200", function() st.dynamics("z^9 - 1", { method = st.SW(6) }) end)
    misuse("the time ran out", function() st.dynamics(quadratic, { method = st.SW(3), max_time = 1e-9 }) end)
  end)

  it("refuses bad arguments", function()
    misuse("two distinct rational roots", function() st.dynamics("z^2 - 2", { conjugate = true }) end)
    misuse("takes every start to the same point", function() st.dynamics "2*z - 1" end)
    misuse("has no parameter 'alpha'", function() st.dynamics(quadratic, { method = kim, parameter = "alpha" }) end)
    misuse("sqrt(2) is not", function() st.dynamics("z^2 - sqrt(2)", { method = kim, parameter = "lambda" }) end)
    misuse("beta must be a number", function() king:at {} end)
    misuse("a family has no one plane", function() king:plane() end)
    misuse("need a free parameter", function() king:at(0):stability() end)
    misuse("with a colon", function() king.at(1) end)
    misuse("did you mean 'size'", function() king:stability { sise = 3 } end)
  end)
end)
