-- With no proof, a root on a tape must survive a second look with many more bits.
local numeric = require "support.numeric"
local st = require "steffen"
local trials = require "support.trials"

local newton, secant = st.methods.newton(), st.methods.secant()

local function title(F) return type(F) == "table" and table.concat(F, ", ") or F end

describe("no run converges on", function()
  for _, case in ipairs {
    { { "x + y = 2", "x + y = 2.00000000000000001" }, { 1, 1 } },
    { { "x + y = 2", "x + y = 2 + 1e-200" }, { 0.3, 5 } },
    { { "x + y = 2", "x + y = 2 + 1e-2000" }, { 1, 1 } },
    { { "x + y = 2", "x + y = 2." .. ("0"):rep(500) .. "1" }, { 1, 1 } },
    { { "1e-80*exp(x) + (y - x)", "y - x" }, { 1, 1 } },
    { { "exp(-x^2) + (y - x)", "y - x" }, { 30, 30 } },
    { { "1 - tanh(x) + (y - x)", "y - x" }, { 600, 600 } },
    { { "x^2 + y^2 = 1", "x^2 + y^2 = 1 + 1e-60" }, { 0.6, 0.8 } },
    { { "x^2 + y^2 = 2", "x + y = 2 + 1e-70" }, { 1.5, 0.7 } },
    { { "(x - 1/3)^4 + 1e-100 + (y - x)", "y - x" }, { 1.5, 1 } },
    { "select(x - 1, 1, -1)*(sqrt(abs(x - 1)) + 1e-7)", 1.5 },
    { "select(x - 1, 1, -1)*(sqrt(abs(x - 1)) + 1e-60)", 1.5 },
    { "select(x - pi, 1, -1)*(abs(x - pi) + 1e-60)", 4 },
    { "x^2 - 2*x + 1 + 1e-100", 1.5 },
    { "1 - cos(x) + 1e-100", 1.5 },
    { "z*conj(z) + 1e-100", st.complex(1, 0) },
    { "abs(z - 1)^2 + 1e-100", st.complex(2, 0) },
    { { "sqrt(x) + 1e-30 + y", "y" }, { 1, 1 } },
    { { "x^1.5 + 1e-30 + y", "y" }, { 1, 1 } },
  } do
    it(title(case[1]):sub(1, 60), function()
      for _, arithmetic in ipairs(numeric.REAL) do
        for _, method in ipairs { false, newton, secant } do
          for _, tol in ipairs { false, 1e-8 } do
            local r = st.solve(case[1],
              { x0 = case[2], method = method or nil, digits = arithmetic.digits, tol = tol or nil, max_iter = 300 })
            trials.honest(r, {})
          end
        end
      end
    end)
  end

  it("a large system that misses a line of roots, and the message says why", function()
    local function F(x)
      local f = numeric.list(#x, function(i) return 2 * x[i] - (x[i - 1] or x[i]) - (x[i + 1] or x[i]) end)
      f[1] = f[1] + st.const "1e-30"
      return f
    end
    assert.matches("^stalled: .*more digits, the residual stays away",
      tostring(st.solve(st.problem { F = F, n = 300, x0 = 1 })))
  end)

  it("a system that is too large for a second look, and loses a term", function()
    local function F(x)
      local f = numeric.list(#x, function(i) return x[i] - x[i % #x + 1] end)
      f[1] = f[1] + st.exp(-x[1]^2)
      return f
    end
    assert.matches("^stalled: .*too small to be seen", tostring(st.solve(st.problem { F = F, n = 40000, x0 = 30 })))
  end)
end)

describe("a root with no proof survives", function()
  local third = st.const(1) / 3
  for name, case in pairs {
    ["of high multiplicity"] = { "(x - 1/3)^20", 1.5, third },
    ["beside a second root"] = { "(x - 1/3)^2 - 1e-200", 1.5, third },
    ["at a cusp"] = { "sign(x - 1/3)*sqrt(abs(x - 1/3))", 1.5, third },
    ["where F may jump, and is never exactly zero"] = { "select(sin(x), 2, 1)*sin(x)^3", 3, st.pi },
    ["with an infinite slope"] = { "cbrt(x^2 - 2)", 1.5, st.sqrt(2) },
    ["at a kink"] = { "abs(x - 1/3)", 1.5, third },
    ["on the edge of the domain"] = { "sqrt(x - 1/3)", 1.5, third },
    ["in a corner of the domain"] = { { "sqrt(x) + sqrt(y)", "x - y" }, { 0.1, 0.3 }, { 0, 0 } },
    ["with a Jacobian of zero"] = { { "(x - 1/3)^2", "(y - 1/3)^5" }, { 1, 3 }, { third, third } },
    ["where Newton's method is chaotic"] = { { "29/16*x^3 - 2*x*y", "y - x^2" }, { 0.1, 0.3 }, { 0, 0 }, tol = 1e-8 },
    ["on the edge of the domain of a system"] = { { "x^1.5 + y", "y" }, { 1, 1 }, { 0, 0 } },
    ["where F is not analytic"] = { "z + conj(z)/4 = 5 + 3*i", st.complex(1, 1), st.complex(4, 4) },
    ["that is complex"] = { "(z^2 + 2)^3", st.complex(1, 1), st.i * st.sqrt(2) },
  } do
    it(name, function()
      for _, arithmetic in ipairs(numeric.REAL) do
        local r = st.solve(case[1], { x0 = case[2], digits = arithmetic.digits, tol = case.tol, max_iter = 300 })
        trials.solved(r, { case[3] }, case.tol and 6 or arithmetic.good - 2, 1)
      end
    end)
  end

  it("on a curve of roots", function()
    for _, arithmetic in ipairs(numeric.REAL) do
      local r = st.solve({ "x^2 + y^2 = 1", "(x^2 + y^2)^2 = 1" }, { x0 = { 0.6, 0.8 }, digits = arithmetic.digits })
      trials.solved(r, { { "0.6", "0.8" } }, 14)
      r = st.solve({ "x + y = 0.3", "3*x + 3*y = 0.9" }, { x0 = { 1, 5 }, digits = arithmetic.digits })
      trials.ends("converged", r)
      numeric.close("0.3", st.number(r.x[1], 100) + r.x[2], arithmetic.good - 2)
    end
  end)
end)
