-- A simple root far below the scale of the start gets all its digits.
local st = require "steffen"
local trials = require "support.trials"

local SOLUBILITY = (st.const "1e-97" * 8 / 27)^(st.const(1) / 5)
local function solubility(x) return { x[1]^2 * x[2]^3 - 1e-97, 3 * x[1] - 2 * x[2] } end

describe("a small root has all its digits:", function()
  for name, case in pairs {
    ["log x + 50"] = { function(x) return st.log(x) + 50 end, st.exp(-50) },
    ["log x + 200"] = { function(x) return st.log(x) + 200 end, st.exp(-200) },
    ["log x + 200, positive"] = { function(x) return st.log(x) + 200 end, st.exp(-200), box = { 0, math.huge } },
    ["x² - 1e-40"] = { function(x) return x^2 - 1e-40 end, st.const "1e-20" },
    ["x² - 1e-70"] = { function(x) return x^2 - 1e-70 end, st.const "1e-35" },
    ["x² - 1e-70 by Newton"] = { function(x) return x^2 - 1e-70 end, st.const "1e-35", method = st.methods.newton },
    ["a solubility product"] = { solubility, SOLUBILITY, x0 = { 1, 1 } },
    ["the same in a box"] = { solubility, SOLUBILITY, x0 = { 1, 1 }, box = { 0, 10 } },
  } do
    it(name, function()
      for _, digits in ipairs { false, 30 } do
        for _, trace in ipairs { true, false } do
          local r = st.solve(case[1], { x0 = case.x0 or 1, box = case.box, method = case.method, max_iter = 200,
            digits = digits or nil, trace = trace })
          trials.ends("converged", r)
          assert.equal(trace, r.certified)
          local x = st.abs(st.number(case.x0 and r.x[1] or r.x, 50))
          assert(st.log10(st.abs(x / case[2] - 1)) < 3 - (digits or 16), r)
        end
      end
    end)
  end
end)

describe("the message names rounding, not a complex start or a jump,", function()
  it("where F underflows", function()
    assert.matches("underflows.*more digits$", st.solve(function(x) return x * st.exp(-x) end, { x0 = 2 }).message)
  end)

  it("where F overflows at the start", function()
    local function f(x) return st.exp(x) - 2 end
    assert.equal("F is not finite at the start", st.solve(f, { x0 = 2000, trace = false }).message)
    assert.matches("^F is not finite at the start, as a part of it overflows[^;]*; give digits[^;]*$",
      st.solve(f, { x0 = 2000 }).message)
    assert.matches("complex start", st.solve(st.log, { x0 = -1 }).message)
  end)

  it("where a continuous F cancels", function()
    assert.matches("rounding error jumps", st.solve(function(x) return (x + 1e20) - 1e20 - 1 end, { x0 = 3 }).message)
    assert.matches("by a jump", st.solve(function(x) return st.sign(x - 1) + 0.5 end, { x0 = 3 }).message)
  end)
end)
