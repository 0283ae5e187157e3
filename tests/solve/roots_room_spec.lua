-- Arb aborts if it finds no memory, so the room for it is checked first.
local process = require "support.process"

local PRELUDE = [[local st = require "steffen"
local function horner(z) local sum = 1 for _ = 1, 150 do sum = sum * z + 1 end return sum - 2.5 end
]]

local TOO_LARGE = {
  ["many roots"] = "st.roots(function(x) return x - st.floor(x) - 1/3 end, { box = { 0, 2000 }, digits = 1000000 })",
  ["the expansion of a polynomial"] = "st.roots(horner, { box = { 0.5, 0.7 }, digits = 200000 })",
  ["the Bernoulli numbers of a number"] = "st.digamma(st.number(0.3, 100000))",
  ["the Bernoulli numbers of a tape"] = "st.solve('lgamma(x) = 1', { x0 = 3, digits = 300000 })",
  ["the Bernoulli numbers of a derivative"] = "st.solve('lgamma(x) = 1', { x0 = 3, digits = 50000 })",
}

local function run_limited(script)
  return process.run { "sh", "-c", 'ulimit -v 450000 && ulimit -t 30 && exec "$@"', "sh", process.program, "-e",
    PRELUDE .. script }
end

describe("with little memory #unsanitized", function()
  for name, script in pairs(TOO_LARGE) do
    it("there is no room for " .. name, function()
      local run = run_limited("print(select(2, pcall(function() " .. script .. " end)))")
      assert.matches("^%(command line%):%d: not enough memory", run.stdout)
      assert.equal(0, run.status)
    end)
  end

  it("many roots in double, and one with many digits, still fit", function()
    local run = run_limited [[print(#st.roots("x - floor(x) = 1/3", { box = { 0, 2000 } }),
      #st.roots("x^2 = 2", { box = { 0, 2 }, digits = 300000 }))]]
    assert.equal("2000\t1\n", run.stdout)
  end)
end)
