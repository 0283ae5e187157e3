-- An analysis ends, answers Ctrl-C, or names its limit.
local process = require "support.process"
local st = require "steffen"

local FREE = { free = { "a", "b", "c" } }

local function damped(factor)
  return st.method { params = { a = 1, b = 1, c = 1 }, step = function(f, x, s)
    return x - factor(s) * f(x) / f:derivative(x)
  end }
end

local function squared(value, times)
  for _ = 1, times do value = value^2 end
  return value
end

local function refuses(limit, analysis, ...)
  local finished, message = pcall(analysis, ...)
  assert.is_false(finished)
  assert.matches("; the limit is " .. limit, message, 1, true)
end

describe("a high power of a free parameter", function()
  local tower = damped(function(s) return (s.b^128)^128 end)
  local quotient = damped(function(s) return (squared(s.b, 40) + 1) / (squared(s.b, 40) + s.b) end)

  it("is refused by each analysis", function()
    for _, method in ipairs { tower, quotient } do
      refuses("degree 10000 in one symbol", st.error_equation, method, FREE)
      refuses("degree 10000 in one symbol", st.conditions, method, 2, FREE)
      refuses("an operator of degree 200", st.dynamics, "z^2 - 1", { method = method, parameter = "b" })
    end
    refuses("degree 10000 in one symbol", st.error_equation, damped(function(s) return s.b end),
      { free = { "a" }, given = { b = "(a^128)^128" } })
  end)

  it("is left unfactored below that limit", function()
    assert.equal("(1 - b^9900)*e", st.error_equation(damped(function(s) return (s.b^99)^100 end), FREE).leading)
  end)

  it("is refused where a short quotient has 27 billion terms", function()
    refuses("about 1 s of work for one operation", st.error_equation, damped(function(s)
      return (s.a^3000 - 1) * (s.b^3000 - 1) * (s.c^3000 - 1) / ((s.a - 1) * (s.b - 1) * (s.c - 1))
    end), FREE)
  end)
end)

describe("a constant that is too large", function()
  local nested = st.const(1)
  for _ = 1, 60 do nested = st.atan(nested) + st.tanh(nested) end

  for limit, k in pairs {
    ["an integer of 500000 digits"] = squared(1 + st.sqrt(2), 40),
    ["a constant of the size 1e1000000"] = st.exp(st.exp(30)),
    ["20000 characters"] = nested,
  } do
    it("meets the limit of " .. limit, function()
      refuses(limit, st.error_equation, damped(function() return k end))
    end)
  end

  it("is refused if no precision tells it from 1", function()
    local k = st.erf(1000 * st.pi)
    assert.error_matches(function() st.error_equation(damped(function() return k end)) end,
      "no precision within the limits tells whether 1 %- erf")
  end)
end)

describe("a long call into FLINT or Arb #unsanitized", function()
  for name, run in pairs {
    ["for roots"] = 'st.dynamics("z^150 - z - 1", { digits = 30000 })',
    ["for a slow function"] = 'st.dynamics("z^2 - gamma(1/pi)", { digits = 300000 })',
  } do
    it(name .. " is stopped by Ctrl-C", function()
      local result = process.run { "timeout", "-s", "KILL", "30", process.program, "-e", [[
        local st = require "steffen"
        local sender = io.popen("sleep 0.7; kill -INT " .. io.open "/proc/self/stat":read "n")
        print(select(2, pcall(function() ]] .. run .. [[ end)))
        print(st.dynamics "z^2 - 1".operator)]] }
      assert.matches("interrupted!\n%(z^2 %+ 1%)/%(2%*z%)\n$", result.stdout .. result.stderr)
    end)
  end

  it("is refused when it has no room", function()
    local run = process.run(("ulimit -v 200000; exec %s -e %s"):format(process.program, process.quote [[
      local algebra = require "steffen.algebra"
      local third, coefficients = algebra.ball(1 << 23, 1, 1) / 3, {}
      for k = 1, 500 do coefficients[k] = third end
      print(select(2, pcall(algebra.ball_polynomial, coefficients)).limit)]]))
    assert.matches("^the free memory", run.stdout .. run.stderr)
  end)
end)
