-- st.orbit: the iterates of one start, and its fate. It is a plane of one pixel.
local attractors = require "steffen.plane.attractors"
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local functions = require "steffen.problem.function"
local numbers = require "steffen.number"
local pixels = require "steffen.plane.pixels"
local problems = require "steffen.problem"
local roots = require "steffen.plane.roots"
local simultaneous = require "steffen.problem.simultaneous"
local solve = require "steffen.solve"

local orbit = {}

orbit.MAX_ITER, orbit.TOL = 80, 1e-3

---The default tol for outcomes whose points are known: a power of ten, at most a hundredth of their least distance.
---@param groups steffen.Number[][] the points of each outcome; one of them may be math.huge
---@return number
function orbit.tol_between(groups)
  local tol = orbit.TOL
  for k, group in ipairs(groups) do
    for other = 1, k - 1 do
      for _, a in ipairs(group) do
        for _, b in ipairs(groups[other]) do
          local distance = core.tonumber(core.abs(a - b))
          if distance > 0 then tol = math.min(tol, distance / 100) end
        end
      end
    end
  end
  return tol < orbit.TOL and tonumber("1e" .. math.floor(math.log(tol, 10))) or tol
end

---A list of the iterates, from the start.
---@class steffen.Orbit
---@field outcome integer|string the number of its root, or else its name
---@field iterations integer
---@field previous? steffen.Number|steffen.Number[]
---@field [integer] steffen.Number|steffen.Vector
local Orbit = { __name = "steffen.orbit" }
orbit.Orbit = Orbit

---@return string
function Orbit:__tostring()
  local outcome = math.type(self.outcome) and "root " .. self.outcome or self.outcome
  return ("orbit: %s after %d iterations, at %s"):format(outcome, self.iterations, tostring(self[#self]))
end

orbit.RULES = { roots = problems.roots, tol = numbers.tolerance, max_iter = check.integer(1, 65535) }
for _, name in ipairs { "method", "x0", "previous", "digits", "trace", "safeguard", "threads", "unknowns" } do
  orbit.RULES[name] = solve.RULES[name]
end

---The orbit of the point with the given coordinates.
---@param study steffen.PlaneStudy
---@param known steffen.Number[][] the roots
---@param start steffen.Function
---@param point steffen.Number[]
---@return steffen.Orbit
local function of_point(study, known, start, point)
  local path, code = pixels.follow(study, known, start, point)
  if #path == 0 then
    errors.raise("the start must be finite%s", study.options.digits and "" or " in double; digits allows any size")
  end

  if study.basins and code == pixels.UNDECIDED then
    local decided, long = attractors.decide(study, start, point[1], point[2])
    if decided then path, code = pixels.follow(long, known, start, point), decided end
  end

  path.outcome, path.iterations = pixels.outcome(code, #known), #path - 1
  return setmetatable(path, Orbit)
end

---The coordinates that the user gives for a point of a finished plane.
---@param study steffen.PlaneStudy
---@param x any
---@param y any
---@return steffen.Number x
---@return steffen.Number y
function orbit.read_point(study, x, y)
  local digits = study.options.digits
  return core.number(numbers.real(x, "x"), digits), core.number(numbers.real(y, "y"), digits)
end

---One more orbit of a finished plane. A plane does not keep the tape of F, which may be large.
---@param study steffen.PlaneStudy
---@param start steffen.Function
---@param point steffen.Number[]
---@return steffen.Orbit
function orbit.in_plane(study, start, point)
  local func <close> = functions.of(study.problem, study.func.arithmetic, study.is_traced)
  study.func = func
  return of_point(study, study.targets or study.roots, start, point)
end

---The roots that an orbit can reach. A real orbit cannot come within tol of a root that is far from the real axis.
---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@return steffen.Number[][] reachable
---@return integer[] numbers of those among the known roots
local function reachable_roots(study, known)
  local reachable, indices = {}, {}
  for k, root in ipairs(known) do
    local nearest = {}
    for i, value in ipairs(root) do nearest[i] = study.func.arithmetic.complex and value or core.re(value) end

    if not numbers.any_complex(root) or roots.nearest({ root }, nearest, study.options.tol) then
      reachable[#reachable + 1], indices[#indices + 1] = nearest, k
    end
  end
  return reachable, indices
end

---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@return steffen.Orbit
local function follow_start(study, known)
  local reachable, indices = reachable_roots(study, known)
  local path = of_point(study, reachable, study.starts[1], { 0, 0 })
  path.outcome, path.previous = indices[path.outcome] or path.outcome, study.options.previous
  return path
end

---@param problem steffen.Problem|function
---@param options table
---@return steffen.Orbit
function orbit.follow(problem, options)
  local o = check.options(options, orbit.RULES, "st.orbit")
  local given, tol = o.roots, o.tol or orbit.TOL
  o.roots, o.tol, o.max_iter = nil, nil, o.max_iter or orbit.MAX_ITER

  local run <close> = solve.prepare(problem, o)
  local func, state = run.func, run.state
  problem, o = run.problem, run.options
  if given and problem.single then given = roots.of_product(problem, given) end
  o.tol, o.instructions = tol, "none"
  if not o.digits then numbers.refuse_underflow(tol, "tol") end

  local start = functions.record({ F = function() return state end, name = "the start", inputs = 2, outputs = #state,
    scalar = false }, func.arithmetic)
  local study = { problem = problem, options = o, func = func, program = run.program, starts = { start } }
  local known = roots.as_lists(given or problem.roots or {}, func.inputs)

  local checks_tape = o.trace ~= false
  if checks_tape then func:verify(state, "the start") end
  local path = follow_start(study, known)
  local function last() return problem.n and path[#path] or { path[#path] } end
  if checks_tape and func:verify(last(), "the last iterate") then path = follow_start(study, known) end

  local found = not given and path.outcome == "undecided" and roots.confirm(study, last())
  if found then
    known[#known + 1] = found
    path = follow_start(study, known)
  end

  for k = 1, problem.single and #path or 0 do path[k] = simultaneous.split(path[k], problem.single.n) end
  return path
end

return orbit
