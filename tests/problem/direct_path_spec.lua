local drawing = require "support.drawing"
local misuse = require "support.misuse"
local st = require "steffen"

local function branching(x) return x > 0 and x^2 - 2 or x end
local BRANCH = "direct_path_spec.lua:" .. debug.getinfo(branching, "S").linedefined

describe("an F that leaves the tape", function()
  it("is named in the printed result, with its line and the remedy", function()
    for _, digits in ipairs { false, 30 } do
      assert.matches("\n  note +F is called directly.*" .. BRANCH .. " branches.*st%.select",
        tostring(st.solve(branching, { x0 = 1, digits = digits or nil })))
    end
    local r = st.solve(function(x) return x == 0 and -1 or x - 1.5 end, { x0 = 0 })
    assert.matches("at the start it gives another value.*st%.select", r.left_tape)
  end)

  it("gets no note where it stays, or where the direct path was asked for", function()
    assert.is_nil(st.solve(st.sin, { x0 = 1 }).left_tape)
    assert.not_matches("note", tostring(st.solve(branching, { x0 = 1, trace = false })))
  end)

  it("is named by the memory error of its dense matrices #unsanitized", function()
    local large = st.problem { n = 1000000, x0 = 1, F = function(x)
      local y = {}
      for i = 1, #x do y[i] = branching(x[i]) end
      return y
    end }
    local _, message = pcall(st.solve, large)
    assert.matches("not enough memory.*dense because .*" .. BRANCH .. " branches.*st%.select", message)
  end)

  it("is an error where it has passed a limit of the tape", function()
    -- The limits take gigabytes to reach, so the recording is made to fail with each of the core's own messages.
    local file <close> = assert(io.open "src/tape/graph.c")
    local count = 0
    for kind, message in file:read "a":gmatch 'job_fail[_%a]*%(graph%->job,%s*([%u_]*),?%s*"(.-)"' do
      assert.equal("ERROR_LIMIT", kind)
      local _ <close> = drawing.replace(require "steffen.core", "record", function()
        local errors = require "steffen.util.errors"
        return nil, errors.mark("limit", errors.where() .. message)
      end)
      local works, failure = pcall(st.solve, st.sin, { x0 = 1 })
      assert.same({ false, message }, { works, tostring(failure):sub(-#message) })
      count = count + 1
    end
    assert.is_true(count > 0)
  end)

  it("may avoid 0/0 by a test against a constant", function()
    local function F(x) return (x == st.const(0) and 1 or st.sin(x) / x) - x end
    for _, options in ipairs { { x0 = 0, digits = 20 }, { x0 = st.complex(0) }, { x0 = st.complex(0), digits = 20 } } do
      assert.near(0.8767262153950624, st.tonumber(st.re(st.solve(F, options).x)), 1e-14)
    end
  end)

  it("still passes its own errors on", function()
    misuse("no such thing", function() st.solve(function() error "no such thing" end, { x0 = 1 }) end)
  end)
end)
