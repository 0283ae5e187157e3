local errors = require "steffen.util.errors"
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local st = require "steffen"

local function value_of(expression) return st.solve("x = " .. expression, { x0 = 0, digits = 60 }).x end

describe("a problem in text", function()
  for _, arithmetic in ipairs(numeric.ARITHMETICS) do
    it("is solved in " .. arithmetic.name .. ", traced and direct", function()
      for _, trace in ipairs { true, false } do
        local r = st.solve({ "x**2 + y^2 = 5", "ln(x*y) - ln(2)" }, { digits = arithmetic.digits, trace = trace,
          x0 = { numeric.start(arithmetic, 2.2), numeric.start(arithmetic, 0.8) } })
        numeric.reaches({ 2, 1 }, r, arithmetic.good)
        assert.same({ trace, { "x", "y" } }, { r.certified, r.unknowns })
      end
    end)
  end

  it("has exact decimals and fractions", function()
    local long = "0.1234567890123456789012345678901234567"
    numeric.close(st.const(long), value_of(long), 58)
    numeric.close(st.const(1) / 1234567891 + st.const "0.3", value_of "1/1234567891 + (0.1 + .2)", 58)
    numeric.close(3, value_of "3e-400 * 1E+400", 58)
    numeric.close(st.exp(st.pi), value_of "e^pi", 58)
  end)

  it("binds operators as mathematics does", function()
    for expression, expected in pairs {
      ["-2^2"] = -4, ["2^3^2"] = 512, ["2**-1"] = 0.5, ["8/4/2"] = 1, ["8-4-2"] = 2, ["1+2*3^2"] = 19, ["2*-3"] = -6,
      ["--2"] = 2, ["(1+2).^2"] = 9, ["2.^3"] = 8, ["max(1, 3, 2) + root(-8, 3)"] = 1, ["log(8, 2)*log10(100)"] = 6,
      ["4*arctan(1)/π"] = 1, ["besselj(0, 0)"] = 1,
    } do
      numeric.close(expected, value_of(expression), 58)
    end
  end)

  it("orders its unknowns by the alphabet and their numbers, or as it is told", function()
    local equations = { "x10 = 4", "x2 = 3", "B = 2", "a = 1" }
    assert.equal("(1, 2, 3, 4)", tostring(st.solve(equations, { x0 = 0 }).x))
    local r = st.solve(equations, { x0 = 0, unknowns = { "x2", "a", "x10", "B" } })
    assert.equal("(3, 1, 4, 2)", tostring(r.x))
    assert.matches("\n  unknowns    x2, a, x10, B\n", tostring(r))
    assert.equal(2, st.solve("e = 2", { x0 = 0, unknowns = "e" }).x)
  end)

  it("serves wherever a problem does", function()
    local all = st.roots({ "x^2 + y^2 = 5", "x = 2*y" }, { box = { -3, 3 }, unknowns = { "y", "x" } })
    assert.same({ true, 2, -1, -2 }, { all.complete, #all, all[1].x[1], all[1].x[2] })
    assert.is_true(st.certify("t^3 = 2", "1.26", { digits = 40, unknowns = "t" }).proved)
    assert.equal(3, #st.plane("z^3 = 1", { method = st.methods.newton(), size = 20 }).roots)
    numeric.reaches(st.i, st.solve(st.problem { F = "z^2 + 1", x0 = 2 * st.i }), 14)
  end)

  it("may be long", function()
    assert.equal(1, st.solve(("x + "):rep(20000) .. "x = 20001", { x0 = 0 }).x)
  end)

  it("knows the functions of MATLAB and NumPy, and a semicolon at its end", function()
    for text, root in pairs {
      ["log2(x) = 1/2;"] = "sqrt(2)", ["cbrt(-x) = -1.1"] = "1.331", ["pow(x, 2) = 2"] = "sqrt(2)",
      ["sec(x) = 2"] = "pi/3", ["csc(x) = 2/sqrt(3)"] = "pi/3", ["cot(x) = 1"] = "pi/4",
      ["sech(x) = 4/5"] = "log(2)", ["csch(x) = 4/3"] = "log(2)", ["coth(x) = 5/3"] = "log(2)",
    } do
      local options = { x0 = 1, digits = 40 }
      assert(st.abs(st.solve(text, options).x - st.solve("x = " .. root, options).x) < 1e-39, text)
    end
  end)

  it("calls nothing but mathematics", function()
    misuse("no function 'print'", function() st.solve("print(x)", { x0 = 1 }) end)
    misuse("no function 'load_problem'", function() st.solve("load_problem(x)", { x0 = 1 }) end)
    misuse("no function 'record'", function() st.solve("record(x)", { x0 = 1 }) end)
    misuse("found '.'", function() st.solve("os.exit(3)", { x0 = 1 }) end)
    misuse("found '\"'", function() st.solve('x + "1"', { x0 = 1 }) end)
  end)

  it("points at the column of an error", function()
    for text, expected in pairs {
      ["x^2 + 2x"] = { 8, "write * before 'x'" }, ["(x + 1)(x - 1)"] = { 8, "write * before '('" },
      ["1 + sin(x"] = { 8, "never closed" }, ["x + 1)"] = { 6, "found ')'" }, ["x + "] = { 5, "found the end" },
      [""] = { 1, "found the end" }, ["x = 1 = 2"] = { 7, "found '='" }, ["x - sine(x)"] = { 5, "did you mean" },
      ["sin x"] = { 5, "write sin(x)" }, ["x(x + 1)"] = { 1, "write x*(...)" }, ["x[1]"] = { 2, "write x1" },
      ["π*x − 1"] = { 5, "typographic minus" }, ["2 + exp(x, 2)"] = { 5, "one argument" },
      ["x = 1, y = 2"] = { 6, "as a list" }, [("("):rep(300) .. "x"] = { 201, "nested" },
      ["x(1)^2 = 2"] = { 1, "write x1 for x(1)" }, ["sin^2(x) = 1"] = { 4, "write sin(...)^2" },
      ["1 + np.sin(x)"] = { 5, "write sin(...)" }, ["Sin[x]"] = { 4, "write sin(...)" },
      ["f(x) = x^2 - 2"] = { 1, "only the right side" }, ["cot(x, 2)"] = { 1, "one argument" },
    } do
      local _, message = pcall(st.solve, text, { x0 = 1 })
      assert.matches(("text_spec.lua:%%d+: column %d of the equation: "):format(expected[1]), message)
      assert.matches(expected[2], message, 1, true)
    end
    local _, message = pcall(st.solve, { "x = y", "π*x + * y" }, { x0 = 1 })
    assert.matches("column 7 of equation 2: [^\n]*\n  π%*x %+ %* y\n        %^$", message)
  end)

  it("names a typographic sign, wherever it stands", function()
    for _, text in ipairs { "x = 1e−3", "x = 2.5E–3", "x = 2x − 1" } do
      misuse("typographic", function() st.solve(text, { x0 = 1 }) end)
    end
  end)

  it("suggests a function for a typing mistake, and none for another function", function()
    local function advice(name)
      return select(2, pcall(st.solve, name .. "(x)", { x0 = 1 })):match "function '%w+'([^\n]*)"
    end
    for name, meant in pairs { sqr = "sqrt", sqtr = "sqrt", Sin = "sin", coss = "cos", cosec = "csc" } do
      assert.equal(("; did you mean '%s'?"):format(meant), advice(name))
    end
    for name in ("acot asec acsc acoth sinc sind erfi erfcx log3 gammainc besselh"):gmatch "%w+" do
      assert.equal("", advice(name), name)
    end
  end)

  it("warns of an unknown that looks like a call", function()
    local function warnings(name, unknowns)
      return (errors.collect(st.problem, { F = name .. " = 0.5", unknowns = unknowns }))
    end
    for name, call in pairs { sinx = "sin(x)", lnx = "ln(x)", sinhx = "sinh(x)", cos2t = "cos(2*t)", Expy = "exp(y)",
      xlnx = "x*ln(x)", tantheta = "tan(theta)", log10x1 = "log10(x1)", sqrt2 = "sqrt(2)" } do
      assert.equal(("%s is taken for an unknown; for the function, write %s"):format(name, call),
        warnings(name)[1].text)
      assert.same({}, warnings(name, name))
    end
    for name in ("x res ref img gamma1 psi2 roots expected logic sin_x sinh"):gmatch "%S+" do
      assert.same({}, warnings(name), name)
    end
  end)

  it("refuses unknowns that do not fit", function()
    misuse("1 equation, but 2 unknowns: a, x", function() st.solve("x = a", { x0 = 1 }) end)
    misuse("e is a constant, unless", function() st.solve({ "d = 1", "e = 2" }, { x0 = 1 }) end)
    misuse("'y' is not among the unknowns", function() st.solve("x = y", { x0 = 1, unknowns = "x" }) end)
    misuse("'z', which is in no equation", function() st.solve("x = 1", { x0 = 1, unknowns = { "x", "z" } }) end)
    misuse("twice", function() st.solve({ "x = 1", "x = 2" }, { x0 = 1, unknowns = { "x", "x" } }) end)
    misuse("this problem is no text", function() st.solve(st.sin, { x0 = 1, unknowns = "x" }) end)
    misuse("x0 has 3 components", function() st.solve({ "x = 1", "y = 2" }, { x0 = { 1, 2, 3 } }) end)
    misuse("n is 3", function() st.problem { F = { "x = 1", "y = 2" }, n = 3 } end)
  end)
end)
