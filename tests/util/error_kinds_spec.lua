local misuse = require "support.misuse"
local process = require "support.process"
local st = require "steffen"

-- The words of errors that Steffen and Lua raise, and that Steffen acts on.
local OUR_WORDS = {
  "pump interrupted!", "interrupted!", "the ray cannot be traced", "not enough memory for a pump",
  "a tape holds at most 3 songs", "no room for an st.matrix", "give a complex start; or a list for x0",
  "attempt to yield a nil value",
}

describe("a user's own error", function()
  for _, words in ipairs(OUR_WORDS) do
    it(("'%s' is not taken for ours"):format(words), function()
      local function F() error(words, 0) end
      for _, digits in ipairs { false, 30 } do
        digits = digits or nil
        for _, call in ipairs {
          function() st.solve(F, { x0 = 1, digits = digits }) end,
          function() st.roots(F, { box = { 0, 1 }, digits = digits }) end,
          function() st.certify(F, 1, { digits = digits }) end,
        } do
          assert.equal(words .. "\nstack traceback:", select(2, pcall(call)):match "^.-\n[^\n]*")
        end

        -- An F that refuses only the placeholders is called directly, and in a plan a failure costs one row.
        local function picky(x) return assert(pcall(st.tonumber, x), words) and x - 2 end
        assert.is_true(st.solve(picky, { x0 = 1, digits = digits, method = st.methods.secant() }).converged)
        local rows = st.experiment { methods = { st.methods.newton() }, digits = digits,
          problems = { st.problem { F = F, x0 = 1 }, st.problem { F = st.sin, x0 = 3 } } }
        assert.same({ "error", "converged" }, { rows[1].status, rows[2].status })
      end
    end)
  end
end)

describe("Ctrl-C", function()
  it("stays Ctrl-C when F catches it and raises it again", function()
    local run = process.run { "timeout", "-s", "KILL", "60", process.program, "-e", [[
      local st, pid, calls = require "steffen", io.open "/proc/self/stat":read "n", 0
      st.solve(function(x)
        calls = calls + 1
        if calls > 1 then return x - 1 end
        error(select(2, pcall(function() sender = io.popen("sleep 0.05; kill -INT " .. pid) while true do end end)))
      end, { x0 = 0 })]] }
    assert.matches("^steffen: [^\n]*interrupted!", run.stderr)
  end)
end)

describe("an index that depends on x", function()
  local T, box = { 1, 4, 9 }, { 1, 3.5 }

  it("is named by st.roots, with its remedy", function()
    for _, digits in ipairs { false, 30 } do
      local options = { box = box, digits = digits or nil }
      misuse("the index of a table cannot depend on x", function()
        st.roots(function(x) return T[math.floor(x)] - x end, options) -- here
      end)
      misuse("st.interpolate", function() st.roots(function(x) return 2 * T[x] - 1 end, options) end)
      misuse("st.interpolate", function() st.roots(function(x) return st.sin(T[st.floor(x)]) end, options) end)
    end
  end)

  it("is not blamed for a name that has no value", function()
    local _, message = pcall(st.roots, function(x) return x - T.first end, { box = box })
    assert.not_matches("interpolate", message)
  end)
end)

describe("st.interpolate", function()
  local f = st.interpolate({ 0, 0.1, 1, 3 }, { 1, 2, -1, 5 })

  it("joins the points by lines, which go on beyond the ends", function()
    for x, y in pairs { [-0.1] = 0, [0] = 1, [0.1] = 2, [0.4] = 1, [1] = -1, [2] = 2, [4] = 8 } do
      assert.near(y, st.tonumber(f(x)), 1e-14)
    end
  end)

  it("is exact in multiprecision, and stays on the tape", function()
    local all = st.roots(f, { box = { 0, 3 }, digits = 40 })
    assert.same({ true, "0.7", "1." .. ("3"):rep(39) }, { all.complete, tostring(all[1].x), tostring(all[2].x) })
    assert.is_true(st.solve(f, { x0 = 2 }).traced)
    assert.near(4 / 3, st.solve(f, { x0 = 2, trace = false }).x, 1e-15)
  end)

  it("refuses a table that is no function", function()
    misuse("xs[3] is not above xs[2]", function() st.interpolate({ 0, 1, 1 }, { 0, 1, 2 }) end)
    misuse("not 2 and 3", function() st.interpolate({ 0, 1 }, { 0, 1, 2 }) end)
  end)
end)

describe("the words for a complex box", function()
  it("show an infinite corner as it was typed", function()
    local inf = math.huge
    misuse("not -inf-infi", function() st.roots("z^2 + 1", { box = { st.complex(-inf, -inf), st.complex(1, 1) } }) end)
    misuse("not 2+infi", function() st.roots("z^2 + 1", { box = { st.complex(1, 1), st.complex(2, inf) } }) end)
  end)

  it("tell a branch cut from a pole", function()
    for _, digits in ipairs { false, 30 } do
      local function cause(text)
        local all = st.roots(text, { box = { st.complex(-8, -2), st.complex(8, 2) }, digits = digits or nil })
        return #all.unresolved == 1 and all.unresolved[1].cause
      end
      assert.equal("branch cut", cause "cos(z) = 1/sqrt(z)")
      assert.equal("pole", cause "(z - 3)/z = (z - 2)/z^2")
    end
  end)
end)
