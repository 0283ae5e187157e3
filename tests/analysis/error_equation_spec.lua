-- The expected formulas were derived from each method's definition in SymPy or PARI/GP, unless a source is named.
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local process = require "support.process"
local st = require "steffen"

local methods = st.methods

local function method_of(step, params) return st.method { step = step, params = params } end

local function newton(f, x) return x - f(x) / f:derivative(x) end

local function weighted(H)
  return method_of(function(f, x)
    local y = newton(f, x)
    return y - H(f(y) / f(x)) * f(y) / f:derivative(x)
  end)
end

local function leading(method, options) return st.error_equation(method, options).leading end

local function notes(method, options) return table.concat(st.error_equation(method, options).notes, "\n") end

describe("the error equation of one equation", function()
  local sharma_sharma = method_of(function(f, x)
    local y = newton(f, x)
    local z = y - f(y) / f:derivative(x) * f(x) / (f(x) - 2 * f(y))
    return z - (1 + f(z) / f(x)) * f:dd(x, y) * f(z) / (f:dd(x, z) * f:dd(y, z))
  end)

  for _, case in ipairs {
    { methods.newton(), 2, "c2*e^2" },
    { methods.traub(), 3, "2*c2^2*e^3" },
    { methods.steffensen(), 2, "c2*(1 + beta*df)*e^2", "beta" },
    { methods.chebyshev_halley(), 3, "(2*(1 - alpha)*c2^2 - c3)*e^3", "alpha" },
    { methods.king(), 4, "c2*((1 + 2*beta)*c2^2 - c3)*e^4", "beta" },
    { methods.jarratt(), 4, "(c2^3 - c2*c3 + c4/9)*e^4" },
    { st.SW(2), 4, "c2^3*(1 + beta*df)^2*(1 + delta*df)*e^4", "beta", "delta" },
    { st.SW(3), 6, "c2^5*(1 + beta*df)^3*(1 + delta*df)*(2 + delta*df)*e^6", "beta", "delta" },
    { sharma_sharma, 8, "c2^2*(c2^2 - c3)*(3*c2^3 - 4*c2*c3 + c4)*e^8" },
  } do
    it("is " .. case[3], function()
      local q = st.error_equation(case[1], { free = { table.unpack(case, 4) } })
      assert.same({ case[2], case[3], "proved" }, { q.order, q.leading, q.known })
    end)
  end

  it("has the further terms of J. Appl. Math. 2013, article 850365", function()
    local q = st.error_equation(weighted(function(u) return (1 + 2 * u - u^2) / (1 - 6 * u^2) end), { terms = 2 })
    assert.same({ "-c2*c3*e^4", "2*(c2^4 + c2^2*c3 - c2*c4 - c3^2)*e^5" }, q.terms)
    assert.equal(6, q.remainder)
  end)

  it("is found at a multiple root", function()
    local schroeder = method_of(function(f, x)
      return x - f(x) * f:derivative(x) / (f:derivative(x)^2 - f(x) * f:derivative(x, 2))
    end)
    for m = 2, 5 do
      local modified = method_of(function(f, x) return x - m * f(x) / f:derivative(x) end)
      assert.equal(("c1/%d*e^2"):format(m), leading(modified, { multiplicity = m }))
      assert.equal(("-c1/%d*e^2"):format(m), leading(schroeder, { multiplicity = m }))
    end
    assert.equal("2/3*e", leading(methods.newton(), { multiplicity = 3 }))
  end)

  it("is found for every multiplicity at once", function()
    local modified = method_of(function(f, x, s) return x - s.m * f(x) / f:derivative(x) end, { m = 2 })
    assert.equal("c1/m*e^2", leading(modified, { multiplicity = "m" }))
    assert.equal("(m - 1)/m*e", leading(methods.newton(), { multiplicity = "m" }))
    assert.error_matches(function() leading(methods.steffensen(), { multiplicity = "m" }) end, "as a number")

    local with_powers = method_of(function(f, x, s)
      local m, u = s.m, f(x) / f:derivative(x)
      local t = (m / (m + 2))^-m * f:derivative(x - 2 * m / (m + 2) * u) / f:derivative(x)
      return x - m / 2 * ((m - 2) * t - m) / (1 - t) * u
    end, { m = 2 })
    local with_root = method_of(function(f, x, s)
      local h = s.m * f(x) / f:derivative(x)
      local u = st.root(f:derivative(x - h) / f:derivative(x), s.m - 1)
      return x - h - u * (1 + 2 * s.m / (s.m - 1) * u) * h
    end, { m = 2 })

    local function value(text, m)
      return load("return " .. text, "leading", "t", { m = m, c1 = 0.7, c2 = -1.3, c3 = 0.4, e = 2 })()
    end
    for _, method in ipairs { with_powers, with_root, methods.traub() } do
      local general = leading(method, { multiplicity = "m" })
      for m = 2, 5 do
        local own = leading(method.params.m and method:with { m = m } or method, { multiplicity = m })
        assert.near(value(own), value(general, m), 1e-12)
      end
    end
  end)

  it("takes the values of parameters, and constants that `start` computes from them", function()
    assert.equal("c2*(3*c2^2 - c3)*e^4", leading(methods.king()))
    assert.equal("-c2*c3*e^4", leading(methods.king(), { given = { beta = "-1/2" } }))

    local doubled = st.method { params = { a = 1 }, start = function(_, _, s) s.b = 2 * s.a end,
      step = function(f, x, s) return x - f(x) / f:dd(x, x + s.b * f(x)) end }
    assert.equal("c2*(1 + 2*a*df)*e^2", leading(doubled, { free = { "a" } }))
  end)

  -- Gauss's rule integrates f' exactly to degree 3, so this is the secant through x and Newton's point.
  it("knows the square of a square root", function()
    local gauss = method_of(function(f, x)
      local h, d = f(x) / f:derivative(x), st.sqrt(3) / 6
      return x - 2 * f(x) / (f:derivative(x - (0.5 + d) * h) + f:derivative(x - (0.5 - d) * h))
    end)
    local q = st.error_equation(gauss)
    assert.same({ "c2^2*e^3", "proved" }, { q.leading, q.known })
  end)

  it("knows special values, and says when it only saw a cancellation", function()
    local q = st.error_equation(weighted(function(u) return 4 / st.pi * st.atan(1 + st.pi * u) end))
    assert.same({ 4, "proved" }, { q.order, q.known })

    q = st.error_equation(weighted(function(u) return st.sin(1 + u)^2 + st.cos(1 + u)^2 + 2 * u end))
    assert.same({ 4, "proved" }, { q.order, q.known })

    q = st.error_equation(weighted(function(u) return st.lambertw(2) * st.exp(st.lambertw(2)) / 2 + 2 * u end))
    assert.same({ 4, "measured" }, { q.order, q.known })
  end)

  it("notes what raises the order, and what memory could cancel", function()
    local damped = method_of(function(f, x, s) return x - s.a * f(x) / f:derivative(x) end, { a = 0.5 })
    assert.matches("the order is at least 2 if a = 1", notes(damped, { free = { "a" } }), 1, true)
    assert.matches("the factor 2 + delta*df, by making delta tend to -2/df", notes(st.SW(3), { free = { "delta" } }),
      1, true)
    assert.not_matches("at least", notes(methods.king(), { free = { "beta" } }))
  end)
end)

describe("the derived constant", function()
  local ROOT = st.const(1) / 3

  local function problem_of(m)
    return function(x) return (x - ROOT)^m * (st.exp(x) + 1 / (2 - x)) end
  end

  -- One step from an error of 1e-30 has a relative remainder of about that size.
  local function check_against_run(method, m)
    local q, f = st.error_equation(method, { multiplicity = m }), problem_of(m)
    local digits = 40 * m * (q.order + 2)
    local e = st.number("1e-30", digits)
    local r = st.solve(f, { method = method, x0 = ROOT + e, digits = digits, iterations = 1 })
    numeric.close((r.x - ROOT) / e^q.order, q:constant(f, { x0 = 0.34, digits = 30 }), 24)
    return q
  end

  for name, method in pairs(methods) do
    it("of " .. name .. " is the limit in a run, and its order is the declared one", function()
      if method.definition.simultaneous then
        return assert.error_matches(function() leading(method) end, "st.order")
      end

      local m = (name == "modified_newton" or name == "li_liao_cheng") and method.params.m or 1
      local q = st.error_equation(method, { multiplicity = m })
      assert.near(method.scalar_order or q.order, q.order, 1e-12)
      if not q.polynomial then check_against_run(method, m) end
    end)
  end

  it("of seeded random methods is the limit in a run", function()
    local random = numeric.generator(13)
    local function pick(list) return list[math.floor(random(0, #list - 0.01)) + 1] end

    local orders = {}
    for _ = 1, 24 do
      local a, b, power = pick { 1, 2, 2, -0.5 }, random(0.1, 2), pick { 1, 2, 3 }
      local H = pick {
        function(u) return st.exp(a * u) end, function(u) return 1 + st.log(1 + a * u) + b * u^2 end,
        function(u) return 1 / st.sqrt(1 - 2 * a * u) end, function(u) return st.cos(b * u) + a * st.tan(u) end,
        function(u) return (1 + a * u / b)^b end, function(u) return st.gamma(1 + u^2) + a * st.asinh(u) end,
      }
      local slope = pick {
        function(f, _, y, z) return f:dd(y, z) end,
        function(f, x, y, z) return f:dd(z, y) + f:dd(z, x, x) * (z - y) end,
        function(f, x, y, z) return f:interpolant(z, y, x, x):derivative(z) end,
      }
      local q = check_against_run(method_of(function(f, x)
        local d = f:dd(x, x + b * f(x)^power)
        local y = x - f(x) / d
        local z = y - H(f(y) / f(x)) * f(y) / d
        return z - f(z) / slope(f, x, y, z)
      end), 1)
      orders[q.order] = true
    end
    assert.is_true(orders[5] and orders[6] and orders[7] and orders[8])
  end)

  it("is right with st.root at a multiple root, and where the root itself occurs", function()
    for m = 2, 3 do
      local q = check_against_run(method_of(function(f, x)
        local h = m * f(x) / f:derivative(x)
        local u = st.root(f(x - h) / f(x), m)
        return x - h - u * st.exp(2 * u) * h
      end), m)
      assert.equal(4, q.order)
    end
    check_against_run(method_of(function(f, x) return x * st.exp(-f(x) / (x * f:derivative(x))) end), 1)
  end)

  it("has no rounding noise, and does not depend on the scale of f", function()
    local q = st.error_equation(methods.newton())
    assert.equal(0, q:constant(st.sin, { x0 = 0.3 }))
    assert.equal(1e20, q:constant(function(x) return 1e-20 * x + x^2 end, { x0 = 1e-22 }))
    assert.equal(0.25, q:constant(st.problem { x0 = { 1 }, F = function(x) return { x[1]^2 - 4 } end }))
  end)

  local function constant_of(step, f, x0) return st.error_equation(method_of(step)):constant(f, { x0 = x0 }) end

  local function refused(words, step, f, x0)
    misuse(words, function() st.error_equation(method_of(step)):constant(f, { x0 = x0 }) end)
  end

  local function quadratic(x) return x + x^2 end

  it("is refused where it is infinite", function()
    local function geometric(f, x) return x * st.exp(-f(x) / f:derivative(x) / x) end
    refused("not finite at the root 0", geometric, st.sin, 0.2)
    refused("not finite at the root 0", geometric, quadratic, 0.2)
    numeric.close(1 / (2 * st.pi), constant_of(geometric, st.sin, 3), 15)

    local function with_slope(f, x) return newton(f, x) + f(x)^2 / (1 + f:derivative(x)) end
    refused("not finite", with_slope, function(x) return -st.sinh(x - st.pi) end, 3)
  end)

  it("is refused where a divisor vanishes, unless the term survives", function()
    -- At the root 0, u³/x adds e² to Newton's c2 e².
    local function step(f, x) return newton(f, x) + (f(x) / f:derivative(x))^3 / x end
    refused("assumes that root is not 0", step, quadratic, 0.1)
    numeric.close(-1, constant_of(step, quadratic, -1.1), 15)

    -- f(z)/f(y) is 0/0 to the order of c2, and each term of the constant has the factor c2.
    assert.equal(0, constant_of(function(f, x)
      local y = newton(f, x)
      local z = y - f(y) / f:derivative(x)
      return z - (1 + f(z) / f(y)) * f(z) / f:derivative(x)
    end, st.sin, 0.2))
  end)

  it("asks the step that repeats whether the term survives, and not the first one", function()
    local function step(f, x, s)
      local y = newton(f, x)
      if not s.has_started then
        s.has_started = true
        return y
      end
      return y + (f(x) / f:derivative(x))^3 / x
    end
    refused("assumes that root is not 0", step, quadratic, 0.1)
  end)

  -- Ostrowski's square-root method has the constant c2²/2 - c3.
  it("is refused where a square root has the other sign", function()
    local function step(f, x) return x - f(x) / st.sqrt(f:derivative(x)^2 - f(x) * f:derivative(x, 2)) end
    numeric.close(st.const(-1) / 24, constant_of(step, st.expm1, 0.1), 15)
    refused("where df = -1", step, function(x) return -st.expm1(x) end, 0.1)
    refused("principal", step, function(x) return -st.expm1(x) end, st.complex(0.1, 0.1))
  end)

  it("warns if an even root has its sign only on the side that the run leaves", function()
    local function warnings(slope)
      local folder <close> = process.folder()
      folder:write("run.lua", ([[
        local st = require "steffen"
        local m = st.method { step = function(f, x)
          local h = 2 * f(x) / f:derivative(x)
          local u = st.sqrt(f(x - h) / f(x))
          return x - h - (u + 3 * u^2) * h
        end }
        local q = st.error_equation(m, { multiplicity = 2 })
        print(q.order, q:constant(function(x) return x^2 * (1 + %d * x) end, { x0 = 0.01 }))]]):format(slope))
      local run = process.steffen({ "run.lua" }, { folder = folder.path })
      assert.equal(0, run.status, run.stderr)
      return run.stderr
    end
    -- u is |c1 e|/2 and not c1 e/2, and the next error, -c1² e³/4, has the other sign.
    assert.matches("only from above", warnings(1))
    assert.matches("only from below", warnings(-1))
  end)

  it("is refused where f lacks a derivative that it needs", function()
    for _, f in ipairs {
      function(x) return x + x * st.abs(x) end,
      function(x) return x + st.abs(x)^1.5 end,
      function(x) return x^2 - 0.02 + 1e-9 * (x^2 - 0.02) * st.abs(x^2 - 0.02) end,
    } do refused("no derivative of order 2", newton, f, 0.1) end

    local function twice_smooth(x) return quadratic(x) + st.abs(x)^3 end
    assert.equal(1, constant_of(newton, twice_smooth, 0.1))
    local q = st.error_equation(methods.halley())
    misuse("no derivative of order 3", function() q:constant(twice_smooth, { x0 = 0.1 }) end)
  end)

  it("is right at a tiny root", function()
    numeric.close(-st.exp(140) / 2, constant_of(newton, function(x) return st.log(x) + 140 end, 1e-61), 15)
  end)

  it("is right with memory", function()
    local f = problem_of(1)
    local r = st.solve(f, { method = st.SWD(2), x0 = 0.34, digits = 2000, iterations = 4 })
    local function e(k) return r.history[k].x - ROOT end
    numeric.close(e(4) / (e(3)^4 * e(2)^2), st.error_equation(st.SWD(2)):constant(f, { x0 = 0.34, digits = 30 }), 25)
  end)
end)

describe("a method with memory", function()
  local function relation(method, options)
    local q = st.error_equation(method, options)
    assert.equal("measured", q.known)
    return { q.leading, q.polynomial }
  end

  it("has the relation and the polynomial of its R-order", function()
    assert.same({ "c2*e*e1", "p^2 - p - 1" }, relation(methods.secant()))
    assert.same({ "c2^2*e^2*e1", "p^2 - 2*p - 1" }, relation(methods.traub_steffensen()))
    assert.same({ "(c2*e + c3*e1^2)*e", "p - 2" }, relation(methods.kurchatov()))
    assert.same({ "C2(e, e1)", "p^2 - p - 1" }, relation(methods.secant(), { system = true }))
  end)

  it("may store anything in s", function()
    local mueller = method_of(function(f, x, s)
      local p, q = s.previous or x, s.older or x
      local w = f:dd(x, p) + f:dd(x, q) - f:dd(p, q)
      s.older = p
      return x - 2 * f(x) / (w + st.sqrt(w^2 - 4 * f(x) * f:dd(x, p, q)))
    end)
    assert.same({ "-c3*e*e1*e2", "p^3 - p^2 - p - 1" }, relation(mueller))

    local reusing = method_of(function(f, x, s)
      local y = x - (s.value or f(x)) / f:derivative(x)
      s.value = f(y)
      return y
    end)
    assert.same({ "c2*e^2", "p - 2" }, relation(reusing))
  end)

  it("may start from a point that is not near the root", function()
    local secant = st.method { start = function(_, x, s) s.before = x + 0.01 end, step = function(f, x, s)
      local p = s.before
      s.before = x
      return x - f(x) * (x - p) / (f(x) - f(p))
    end }
    assert.same({ "c2*e*e1", "p^2 - p - 1" }, relation(secant))
  end)

  it("has a note of the values that cancel its leading term", function()
    assert.matches("vanishes if gain = -1", notes(st.SWD(2), { free = { "gain" } }), 1, true)
  end)

  -- With q = e e_w: next e ~ -c3 c4 e² q1² and q ~ c3 e² q1, which leaves c3² e³ e1².
  it("may have two accelerators, which depend on every earlier error", function()
    local method = method_of(function(f, x, s)
      local w = x + (s.w and -1 / f:interpolant(x, s.x, s.w):derivative(x) or 0.01) * f(x)
      local N = s.w and f:interpolant(w, x, s.x, s.w)
      s.x, s.w = x, w
      return x - f(x) / (f:dd(x, w) + (N and -N:derivative(w, 2) / (2 * N:derivative(w)) or 0.1) * f(w))
    end)
    assert.same({ "c3^2*e^3*e1^2", "p^2 - 3*p - 2" }, relation(method))
  end)

  it("may renew its derivative at every third step, which together have order 4", function()
    local method = method_of(function(f, x, s)
      s.k = (s.k or 0) + 1
      s.slope = s.k % 3 == 1 and f:derivative(x) or s.slope
      return x - f(x) / s.slope
    end)
    assert.same({ "K*e2^4", "p^3 - 4" }, relation(method))
  end)

  it("of the paper has the polynomial p^2 - 2mp - cq", function()
    for _, case in ipairs {
      { st.SWD(2), 4, 2 }, { st.SWK(2), 4, 4 }, { st.SWD(2, { gain = -1 }), 4, 3 }, { st.SWK(2, { gain = -1 }), 4, 6 },
      { st.SWD(3), 6, 3 }, { st.SWK(3), 6, 6 }, { st.SWD(3, { gain = -2 }), 6, 4 }, { st.SWK(3, { gain = -2 }), 6, 8 },
    } do
      assert.equal(("p^2 - %d*p - %d"):format(case[2], case[3]), relation(case[1])[2])
    end
    assert.equal("p^2 - 2*p - 1", relation(st.SWK(1), { system = true })[2])
    assert.equal("p^2 - 2*p - 2", relation(st.SWK(1, { dd = "symmetric" }), { system = true })[2])
  end)
end)

describe("the LaTeX of an error equation", function()
  it("is as a paper prints it", function()
    assert.equal("\\begin{align*}\n  e_{k+1} &= \\left(c_{2}^{3} - c_{2} c_{3} + \\frac{c_{4}}{9}\\right) e_k^{4}"
      .. " + O(e_k^{5})\n\\end{align*}", st.error_equation(methods.jarratt()):latex())
  end)

  it("compiles, and no line runs over the page", function()
    local odd = method_of(function(f, x, s)
      local y = x - f(x) / f:dd(x, x + st.root(st.const(2), 3) * f(x))
      return y - st.unknown "G1"(f(y) / f(x)) * st.exp(s.my_gain) * f(y) / (s.lambda2 + f:derivative(x))
    end, { my_gain = 1, lambda2 = 1 })

    local parts = {}
    for k, q in ipairs {
      st.error_equation(methods.king(), { free = { "beta" }, terms = 5 }),
      st.error_equation(st.SW(3), { free = { "beta", "delta" }, terms = 2 }),
      st.error_equation(st.SW(2), { system = true }), st.error_equation(methods.secant()),
      st.error_equation(odd, { free = { "my_gain", "lambda2" } }),
    } do
      parts[k] = q:latex()
    end

    local folder <close> = process.folder()
    folder:write("a.tex", "\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n"
      .. table.concat(parts, "\n") .. "\n\\end{document}\n")
    if not process.has "pdflatex" then return pending "there is no pdflatex" end
    assert.not_matches("Overfull \\hbox", process.pdflatex(folder, "a.tex"))
  end)
end)

describe("st.error_equation refuses", function()
  it("a step without an expansion, at its line", function()
    for _, factor in ipairs {
      function(u) return 1 + st.abs(u) end,
      function(u) return 1 + st.norm(u) end,
      function(u) return 1 + st.select(u, 1, 2) end,
      function(u) return 1 + st.log(u) end,
      function(u) return 1 + st.sqrt(u) end,
      function(u) return 1 + st.asin(1 + u) end,
      function(u) return 1 + st.gamma(u - 2) end,
      function(u) return 1 + st.exp(1 / u) end,
    } do
      local line = debug.getinfo(factor, "S").linedefined
      assert.matches("_spec.lua:" .. line .. ": .*st%.order", select(2, pcall(leading, weighted(factor))))
    end
  end)

  it("a linear step, whose factor is 1 - a", function()
    for _, case in ipairs {
      { 3, "does not converge: the factor of e is -2" }, { 2, "does not converge at any linear rate" },
      { 0, "does not converge at any linear rate" }, { 0.75, "converges linearly, with the rate 0.25" },
    } do
      local damped = method_of(function(F, x, s) return x - s.a * (F:jacobian(x)^-1 * F(x)) end, { a = case[1] })
      assert.matches(case[2], notes(damped), 1, true)
      assert.matches(case[2], notes(damped, { system = true }), 1, true)
      assert.matches("only if the factor", notes(damped, { free = { "a" } }))
    end
  end)

  it("a step that is not defined, or does not converge", function()
    for message, step in pairs {
      ["divides by zero"] = function(f, x) return x - f(x) / (f(x) * f(x) / f(x) - f(x)) end,
      ["do not tend to the root"] = function(_, x) return x + 1 end,
      ["does not tend to the root"] = function(f, x) return x - f(x) / f:dd(x, x + 0.01) end,
      ["is rounded"] = function(f, x) return x - f(x) / f:dd(x, x + st.number(2, 30)^0.5 * f(x)) end,
    } do
      assert.error_matches(function() leading(method_of(step)) end, message)
    end
  end)

  it("a divisor that is too small for the series, with the limit", function()
    local steffensen = method_of(function(f, x) return x - 1000 * f(x)^2 / (f(x + f(x)) - f(x)) end)
    assert.error_matches(function() st.error_equation(steffensen, { multiplicity = 1000 }) end, "limit of 1024 terms")
  end)

  it("a free parameter only for its degree, if Lua's integers would wrap", function()
    local function squared(times)
      return method_of(function(f, x, s)
        local b = s.b
        for _ = 1, times do b = b * b end
        return x - f(x) / (f:derivative(x) + b * f(x))
      end, { b = 1 })
    end
    assert.matches("b^64", leading(squared(6), { free = { "b" } }), 1, true)
    assert.error_matches(function() leading(squared(40), { free = { "b" } }) end, "limit is degree")
  end)

  it("wrong options", function()
    local king, derive = methods.king(), st.error_equation
    for message, call in pairs {
      ["did you mean 'beta'"] = function() derive(king, { free = { "betta" } }) end,
      ["must be a list"] = function() derive(king, { free = "beta" }) end,
      ["since it is not a number"] = function() derive(st.SW(2), { free = { "weight" } }) end,
      ["cannot be named 'c2'"] = function() derive(method_of(newton, { c2 = 1 }), { free = { "c2" } }) end,
      ["cannot read the formula"] = function() derive(king, { given = { beta = "1 +" } }) end,
      ["neither a free parameter"] = function() derive(king, { given = { H0 = 1 } }) end,
      ["for one equation"] = function() derive(st.SW(2), { system = true, multiplicity = 2 }) end,
      ["no further terms"] = function() derive(methods.secant(), { terms = 2 }) end,
      ["multiplicity 1"] = function() st.error_equation(king):constant(function(x) return x^2 end, { x0 = 1 }) end,
    } do
      misuse(message, call)
    end
  end)
end)

describe("a job that is too large #unsanitized", function()
  local LARGE = [[
    local st = require "steffen"
    local method = st.method { step = function(f, x)
      for _ = 1, 8 do x = x - f(x) / f:derivative(x) end
      return x
    end }
    local function attempt()
      print(select(2, pcall(st.error_equation, method)))
      print(st.error_equation(st.methods.newton()).leading)
    end ]]

  it("is stopped by Ctrl-C", function()
    local run = process.steffen { "-e", LARGE .. [[
      local sender = io.popen("sleep 0.5; kill -INT " .. io.open "/proc/self/stat":read "n")
      attempt()]] }
    assert.matches("interrupted!\nc2%*e^2\n$", run.stdout .. run.stderr)
  end)

  it("ends with a message when its work is spent", function()
    local run = process.steffen { "-e", LARGE .. [[
      require("steffen.analysis.expansion.study").MOST_WORK = 1.2
      attempt()]] }
    assert.matches("too large %(the order is 256.*st.order.*\nc2%*e^2\n$", run.stdout .. run.stderr)
  end)
end)
