-- st.roots
local box = require "steffen.problem.box"
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local guard = require "steffen.solve.roots_guard"
local numbers = require "steffen.number"
local platform = require "steffen.platform"
local problems = require "steffen.problem"
local progress = require "steffen.util.progress"
local result = require "steffen.solve.roots_result"

-- Each step inverts a dense matrix, and each thread has its own.
local MOST_UNKNOWNS = 1000

-- The entries of an st.matrix have only the digits of the recording: twice those of the roots, and these.
local SPARE_DIGITS = 100

---@class steffen.RootsOptions
---@field box steffen.Box
---@field digits? integer
---@field max_time? number
---@field threads? integer
---@field unknowns? string[] of a text

local RULES = {
  box = box.rule, digits = numbers.digits, max_time = check.seconds, threads = check.integer(1, core.MAX_THREADS),
  unknowns = problems.unknowns,
}

---The low end and the high one of each real unknown, as constants; false for an infinite one.
---@param sides steffen.Pair[]
---@param complex boolean
---@return (userdata|false)[]
local function exact_ends(sides, complex)
  local ends = {}
  for j, side in ipairs(sides) do
    if complex and not numbers.any_complex(side) then
      errors.raise("box[%d] is real, but another side is complex; give each unknown a rectangle", j)
    end
    for _, part in ipairs { core.re, complex and core.im or nil } do
      for _, value in ipairs(side) do
        ends[#ends + 1] = value ~= math.huge and value ~= -math.huge and core.const(part(core.const(value)))
      end
    end
  end
  return ends
end

-- The usual advice names the start, whose part the box has here.
local ADVICE = { one_unknown = "a system needs n, or a list of pairs for box",
  real_arithmetic = "give a complex box (st.complex)" }

local WHOLE_BOXES = {
  traced = "F cannot branch on x or take it for a Lua number. Write st.select(c, a, b) for `if c > 0 then a else b`, "
    .. "and use st.abs, st.min, st.max, st.sin and the like",
  index = "the index of a table cannot depend on x, and here a table has no value at an index. "
    .. "st.interpolate(xs, ys) makes a function of a table",
}

---Raises the error of an F that has no tape.
---@param failure any what its recording has raised
---@param func steffen.Function
---@param x steffen.Number[] a point of the box
local function refuse(failure, func, x)
  local kind = errors.kind(failure)
  if kind == "nil" then
    -- Floats are keys of a table, and on them Lua itself names what is missing.
    local works, on_floats = core.call("free", core.evaluate, func, x, { complex = func.arithmetic.complex })
    kind = (works or errors.kind(on_floats) == "index") and "index" or kind
  end
  if not WHOLE_BOXES[kind] then error(errors.with_advice(failure, ADVICE), 0) end

  local _, position = errors.cause(failure)
  local place = position ~= "" and position or errors.where()
  error(place .. "st.roots runs F on whole boxes, so " .. WHOLE_BOXES[kind], 0)
end

---@param problem steffen.Problem
---@param sides steffen.Pair[]
---@param digits? integer
---@param complex boolean
---@return steffen.Function func whose tape is to be closed
local function record(problem, sides, digits, complex)
  local n = problem.n or 1
  local func = { F = problem.F, name = "F", inputs = n, outputs = n, scalar = not problem.n }
  local arithmetic = { digits = math.min(2 * (digits or 0) + SPARE_DIGITS, core.MAX_DIGITS), complex = complex }
  local warnings, tape, failure = errors.collect(core.record, func, arithmetic)
  func.tape, func.arithmetic = tape, arithmetic
  if not tape then refuse(failure, func, guard.scattered_point(sides, complex, 1)) end

  -- A warning about a number says that it has only the digits of a double.
  for _, warning in ipairs(warnings) do
    if digits or type(warning.value) ~= "number" then errors.give(warning) end
  end
  return func
end

---@param problem steffen.Problem|function
---@param options steffen.RootsOptions
---@return steffen.Roots
return function(problem, options)
  local started = platform.clock()
  options = check.options(options, RULES, "st.roots")
  problem = problems.from(problem, box.shape(options.box), nil, options.unknowns)
  if not options.box then errors.raise("st.roots needs a box to search, as in { box = { -5, 5 } }") end
  local n = problem.n or 1
  if n > MOST_UNKNOWNS then errors.raise("st.roots takes at most %d unknowns, not %d", MOST_UNKNOWNS, n) end

  local sides, complex = box.sides(options.box, n)
  local ends = exact_ends(sides, complex)
  local func = record(problem, sides, options.digits, complex)
  local tape <close> = func.tape
  local unseen = guard.check_box(func, sides)
  local bar <close> = progress.new("roots")
  local roots, unresolved, boxes = core.roots {
    tape = tape, ends = ends, digits = options.digits, complex = complex, scalar = not problem.n,
    threads = options.threads or core.cores(),
    max_time = options.max_time and options.max_time - (platform.clock() - started),
    report = function(done) bar:update(done) end,
  }
  guard.check_result(func, roots, unresolved, unseen)
  return result.new(roots, { unresolved = unresolved, boxes = boxes, digits = options.digits,
    unknowns = problem.unknowns, time = platform.clock() - started })
end
