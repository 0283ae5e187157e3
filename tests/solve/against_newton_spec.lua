-- The default method does no worse than plain Newton, and leaves the places where a derivative says nothing.
local numeric = require "support.numeric"
local st = require "steffen"
local trials = require "solve.default_trials"

local newton = st.methods.newton()

describe("the default on one equation", function()
  local EQUATIONS = { "x^2 = 2", "x^2/2 - x^4/3", "x^3 - 2*x + 2", "sin(x) = x/3", "(x - 1)^2*(x + 2)",
    "(x - 1)*(x - 2)*(x - 3)*(x + 1)", "exp(x) = 3*x", "cos(3*x) + x/5", "sin(x)/x = 0.3", "abs(x) = 1 + sin(5*x)/2" }

  -- Returns how many starts Newton's method converges from.
  local function sweep(starts, digits)
    local random, compared = numeric.generator(21), 0
    for _, text in ipairs(EQUATIONS) do
      for _ = 1, starts do
        local x0 = random(-5, 5)
        local plain = st.solve(text, { x0 = x0, digits = digits, method = newton })
        if plain.converged then
          local r = st.solve(text, { x0 = x0, digits = digits })
          if not r.converged or st.abs(r.x - x0) > st.abs(plain.x - x0) + 1e-9 then
            error(("%s from %s: Newton reaches %s, but %s"):format(text, x0, plain.x, r))
          end
          compared = compared + 1
        end
      end
    end
    return compared
  end

  it("ends at no farther root than Newton's, from 2,000 seeded starts", function()
    assert.is_true(sweep(200) > 1600)
  end)

  it("does the same in multiprecision", function()
    assert.is_true(sweep(20, 30) > 140)
  end)

  it("does the same at many digits, and adaptively", function()
    for _, adaptive in ipairs { false, true } do
      local r = st.solve("(x - 1)*(x - 2)*(x - 3)*(x + 1)", { x0 = -0.194, digits = 1000, adaptive = adaptive })
      numeric.reaches(st.solve("(x - 1)*(x - 2)*(x - 3)*(x + 1)", { x0 = -0.194, method = newton }).x, r, 14)
    end
  end)

  it("keeps the change of sign of an inner step, in every iterate", function()
    local function keeps(f, x0, root)
      trials.each_default(function(solve, trial)
        local r = solve(f, { x0 = x0 })
        numeric.reaches(root, r, trial.good)
        for _, entry in ipairs(r.history) do assert(entry.x >= x0, r) end
      end)
    end
    keeps(function(x) return x^2 - 2 end, 0.45, st.sqrt(2))
    keeps(function(x) return x^2 / 2 - x^4 / 3 end, 1, st.sqrt(1.5))
  end)

  it("keeps the change of sign of a descent", function()
    local function price(r) return 5 * (1 - (1 + r)^-30) / r + 100 * (1 + r)^-30 end
    local root = st.const "-0.016"
    for _, arithmetic in ipairs(numeric.REAL) do
      local r = st.solve(function(x) return price(x) - price(root) end, { x0 = 0.263, digits = arithmetic.digits })
      numeric.reaches(root, r, arithmetic.good - 3)
    end
  end)

  it("takes Newton's root where the change of sign of a box is a pole", function()
    for _, arithmetic in ipairs(numeric.REAL) do
      local r = st.solve("(x - 2)*(x - 3)/x", { x0 = 3.5, box = { -1, 4 }, digits = arithmetic.digits })
      trials.solved(r, { 2, 3 }, arithmetic.good)
    end
  end)

  it("takes a double root, with no tape, before a simple one", function()
    for _, arithmetic in ipairs(numeric.REAL) do
      local r = st.solve(function(x) return (x - 1)^2 * (x + 2) end,
        { x0 = 2.6, trace = false, digits = arithmetic.digits })
      numeric.reaches(1, r, arithmetic.good - 2)
    end
  end)
end)

describe("the default passes through a removable 0/0", function()
  local function growth(x) return (st.exp(x) - 1) / x end

  -- The right side is f at a root beyond the 0/0. `iterations` leaves no room for a second start from Newton's root.
  local function passes(f, middle, count, options)
    local random = numeric.generator(8)
    for k = 1, count do
      local side = (-1)^k
      local root, x0 = middle + side * st.const(random(1, 300)) / 1024, middle - side * random(0.02, 0.5)
      local r = st.solve(function(x) return f(x) - f(root) end, numeric.merged(options, { x0 = x0 }))
      trials.solved(r, { root }, (options.digits or 16) - 7, 1)
    end
  end

  it("of (exp x - 1)/x", function()
    trials.each_default(function(solve)
      numeric.reaches("-0.04054238651761879", solve(function(x) return growth(x) - 0.98 end, { x0 = 0.5 }), 12)
    end)
  end)

  it("in 800 variants", function()
    passes(growth, 0, 800, {})
    passes(growth, 0, 80, { digits = 30 })
  end)

  it("without the help of Newton's root", function()
    passes(growth, 0, 40, { iterations = 12 })
    passes(growth, 0, 40, { iterations = 12, digits = 30 })
  end)

  it("in the middle of a box, to a root very near it", function()
    for _, case in ipairs { { "1e-6" }, { "-3e-6" }, { "1e-12", 30 }, { "-1e-13", 30 } } do
      for _, trace in ipairs { true, false } do
        local root = st.const(case[1])
        local r = st.solve(function(x) return growth(x) - growth(root) end,
          { x0 = 0.3, box = { -0.5, 0.7 }, digits = case[2], trace = trace })
        numeric.close(root, r.x, 2)
      end
    end
  end)

  it("of a bond's price, with no tape", function()
    local function price(r) return 5 * (1 - (1 + r)^-30) / r + 100 * (1 + r)^-30 end
    for k = 1, 20 do
      local root = st.const(-k) / 5000
      numeric.reaches(root, st.solve(function(r) return price(r) - price(root) end, { x0 = 0.15, trace = false }), 8)
    end
  end)

  it("of other functions, in a box, and with no tape", function()
    for _, case in ipairs {
      { function(x) return x / (st.exp(x) - 1) end, 0 },
      { function(x) return st.log(x) / (x - 1) end, 1 },
      { function(r) return (1 - (1 + r)^-10) / r end, 0 },
    } do
      local box = { case[2] - 0.5, case[2] + 0.5 }
      for _, options in ipairs { {}, { digits = 30 }, { box = box } } do
        passes(case[1], case[2], 20, options)
        passes(case[1], case[2], 20, numeric.merged(options, { trace = false }))
      end
    end
  end)
end)

describe("the default leaves a plateau of a system", function()
  local u = 1e6 / st.log(2)
  for name, case in pairs {
    ["along one unknown"] = { { "exp(-1e6/u) = 0.5", "v*exp(-1e6/u) = 2" }, { u, 4 } },
    ["along each unknown"] = { { "exp(-1e6/u) = 0.5", "exp(-1e9/v) = 0.25" }, { u, 500 * u } },
    ["along both at once"] = { { "exp(-1e6/u)*exp(-1e6/v) = 0.5", "u = 2*v" }, { 3 * u, 1.5 * u } },
    ["that is exactly flat"] = { { "max(u - 50, 0) = 2", "u*v = 1" }, { 52, st.const(1) / 52 } },
    ["whose edge lies on another"] = { { "tanh(u - 5) = 0.5", "tanh(u + v - 20) = 0.5" }, { 5 + st.atanh(0.5), 15 },
      x0 = { 1000, 1 } },
  } do
    it(name, function()
      for _, arithmetic in ipairs(numeric.REAL) do
        for _, box in ipairs { { 0, math.huge }, false } do
          local r = st.solve(case[1], { x0 = case.x0 or { 1, 1 }, box = box or nil, digits = arithmetic.digits })
          numeric.reaches(case[2], r, arithmetic.good - 1)
        end
      end
    end)
  end
end)

describe("where a factor of F overflows", function()
  it("the message says so, and its remedy works", function()
    for _, case in ipairs {
      { "exp(x^2)*erfc(x) = 0.02", 25, "28.19176574766331" },
      { "log(exp(x) + 1) = 1000", 1, 1000 },
    } do
      assert.matches("^stalled: .*overflows.*give digits[^;]*\n", tostring(st.solve(case[1], { x0 = case[2] })))
      assert.matches("overflows", st.solve(case[1], { x0 = case[2], trace = false }).message)
      numeric.reaches(case[3], st.solve(case[1], { x0 = case[2], digits = 30 }), 15)
    end
  end)
end)

describe("where the default's first step fails, and plain Newton converges", function()
  it("three iterations take under ten times Newton's factorisations", function()
    for _, case in ipairs { { n = 400 }, { n = 30, digits = 30 } } do
      local r = st.solve(st.problems.trigonometric { n = case.n }, { iterations = 3, digits = case.digits })
      assert(r.factorisations < 30 and r.residual < 1e-10, r.factorisations)
    end
  end)
end)
