-- What the specs of experiments share.
local assert = require "luassert"
local process = require "support.process"
local st = require "steffen"

local plans = {}

plans.cube = st.problem { name = "cube", x0 = 1, F = function(x) return x^3 - 2 end }
plans.circle = st.problem { name = "circle", x0 = { 1, 0.5 },
  F = function(x) return { x[1]^2 + x[2]^2 - 1, st.sin(x[1]) - x[2] } end }
plans.broken = st.problem { name = "broken", x0 = 1, F = function() error "no such thing" end }

-- Every column but the time.
plans.TIMELESS = { digits = 30, columns = { "method", "status", "message", "x", "step", "residual", "error",
  "iterations", "acoc", "coc", "residual_order", "evaluations", "factorisations", "efficiency", "n",
  "certified", "error_bound" } }

function plans.timeless(results) return tostring(results:table(plans.TIMELESS)) end

-- One field of every row.
function plans.each(results, field)
  local values = {}
  for k, r in ipairs(results) do values[k] = r[field] end
  return values
end

-- Runs Lua code in a folder, in a process of its own, with `st` and its own `pid` at hand.
function plans.run(folder, code, ...)
  folder:write("plan.lua", 'st = require "steffen" pid = io.open "/proc/self/stat":read "n"\n' .. code)
  local words = { "timeout", "-s", "KILL", "120", process.program, ... }
  words[#words + 1] = "plan.lua"
  return process.run(words, { folder = folder.path })
end

-- The same, for code that must succeed. Returns what it printed on each stream.
function plans.output(...)
  local ran = plans.run(...)
  assert.equal(0, ran.status, ran.stderr)
  return ran.stdout, ran.stderr
end

-- What a Python program prints, given a path.
function plans.python(code, path)
  local ran = process.run({ "python3", "-c", "import csv, decimal, json, sys\n" .. code, path },
    { env = { PYTHONUTF8 = "1" } })
  assert.equal(0, ran.status, ran.stderr)
  return ran.stdout
end

-- The text of the file that a table or some results save.
function plans.saved(results, name, options)
  local folder <close> = process.folder()
  results:save(folder.path .. "/" .. name, options)
  return process.read(folder.path .. "/" .. name)
end

return plans
