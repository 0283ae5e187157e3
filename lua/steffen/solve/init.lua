-- st.solve
local box = require "steffen.problem.box"
local check = require "steffen.util.check"
local core = require "steffen.core"
local default_method = require "steffen.method.default"
local errors = require "steffen.util.errors"
local method = require "steffen.method"
local numbers = require "steffen.number"
local problems = require "steffen.problem"
local program = require "steffen.method.step.program"
local result = require "steffen.solve.result"
local room = require "steffen.solve.room"
local platform = require "steffen.platform"
local simultaneous = require "steffen.problem.simultaneous"
local vector = require "steffen.number.vector"

local solve = {}

local MOST_ITERATIONS = 10000000

---@class steffen.SolveOptions
---@field method? steffen.Method
---@field x0? steffen.Number|steffen.Number[]|steffen.Number[][]
---@field previous? steffen.Number|steffen.Number[]|steffen.Number[][]
---@field box? steffen.Box
---@field digits? integer
---@field tol? steffen.Number
---@field stop? "sum"|"step"|"residual"|"either"
---@field norm? 2|"inf"
---@field max_iter? integer
---@field iterations? integer
---@field threads? integer
---@field trace? boolean
---@field adaptive? boolean
---@field safeguard? boolean
---@field unknowns? string[] of a text
---@field on_iteration? fun(k: integer, entry: steffen.Iteration): boolean|nil

---@type table<string, steffen.Rule>
solve.RULES = {
  method = method.rule, x0 = simultaneous.start_rule, previous = simultaneous.start_rule,
  digits = numbers.digits, tol = numbers.tolerance,
  stop = check.one_of("sum", "step", "residual", "either"), norm = vector.norm_rule,
  max_iter = check.integer(1, MOST_ITERATIONS), iterations = check.integer(0, MOST_ITERATIONS),
  threads = check.integer(1, core.MAX_THREADS), trace = check.boolean, adaptive = check.boolean,
  safeguard = check.boolean, on_iteration = check.func, box = box.rule, unknowns = problems.unknowns,
}

---@param options steffen.SolveOptions
function solve.check_together(options)
  if options.max_iter and options.iterations then errors.raise("give max_iter or iterations, not both") end
  if options.stop and not options.tol then errors.raise("stop says what to compare with tol, so it needs tol") end
  if options.adaptive and not options.digits then
    errors.raise("adaptive raises the precision up to digits, so it needs digits")
  end
  if options.tol and not options.digits then numbers.refuse_underflow(options.tol, "tol") end
  solve.check_starts(options)
end

---Whether the options suit a method with one approximation, or a simultaneous one.
---@param options steffen.SolveOptions
function solve.check_starts(options)
  local is_simultaneous = options.method and options.method.simultaneous
  if is_simultaneous and (options.safeguard or options.box) then
    errors.raise("%s is a simultaneous method, and %s is for one approximation; st.roots finds all the roots in a box",
      options.method.name, options.box and "a box" or "the safeguard")
  end
  for _, name in ipairs { "x0", "previous" } do
    if not is_simultaneous and type(options[name]) == "table" and type(options[name][1]) == "table" then
      errors.raise("%s[1] must be a number, not a table; only a simultaneous method takes a list of starts", name)
    end
  end
end

---@param options steffen.SolveOptions
---@return integer
local function iteration_limit(options) return options.iterations or options.max_iter or 100 end

---A run that is ready to start. Close it to free its tape.
---@class steffen.Run
---@field problem steffen.Problem the product system, for a simultaneous method
---@field options steffen.SolveOptions checked, with the method and the start that it will use
---@field func steffen.Function
---@field program steffen.Program
---@field state steffen.Number[]
---@field ends? steffen.Number[] of the box: the lower ones, then the upper ones
---@field is_default? boolean the method is the default one, under the safeguard
---@field proves_any_size? boolean
---@field skips_verdict? boolean only the iterates are wanted
local Run = {}
Run.__index = Run

function Run:__close() self.func:drop_tape() end

---The given start; or else the problem's own, unless that is outside a finite box; or else the middle of the box.
---@param problem steffen.Problem
---@param options steffen.SolveOptions
---@param sides? steffen.Pair[] of the box
---@return steffen.Number|steffen.Number[]
function solve.start(problem, options, sides)
  local start = options.x0 or problem.x0
  if not sides then return start or errors.raise("st.solve needs a start: give x0, or a finite box") end

  local outside = start and box.outside(sides, numbers.components(start, #sides, "x0"), options.digits)
  if start and not outside then return start end
  if not options.x0 and box.is_finite(sides) then
    local middle = box.middle(sides, options.digits)
    return problem.n and middle or middle[1]
  end
  if not start then errors.raise("st.solve needs a start in a box that is not finite: give x0") end
  errors.raise("%s%s is outside the box%s", options.x0 and "x0" or "the problem's x0",
    problem.n and ("[%d]"):format(outside) or "", options.x0 and "" or "; give x0")
end

---@param sides steffen.Pair[]
---@param digits? integer
---@return steffen.Number[]
local function ends_of(sides, digits)
  local ends = {}
  for j, side in ipairs(sides) do ends[j], ends[#sides + j] = side[1], side[2] end
  if not digits then box.refuse_beyond_double(sides) end
  return ends
end

---The product system of a simultaneous method. The starts in the options become points of it.
---@param problem steffen.Problem
---@param options steffen.SolveOptions
---@return steffen.Problem
local function join_starts(problem, options)
  local x0 = simultaneous.join(problem, options.x0, "x0")
  local previous = options.previous and simultaneous.join(problem, options.previous, "previous")
  if previous and #previous ~= #x0 then
    errors.raise("previous has %d approximations, but x0 has %d", #options.previous, #options.x0)
  end

  local product = simultaneous.product(problem, #options.x0)
  options.x0, options.previous = x0, previous
  return product
end

---Checks the arguments, and records the method and F.
---@param problem steffen.Problem|function
---@param options? steffen.SolveOptions
---@return steffen.Run
function solve.prepare(problem, options)
  options = check.options(options, solve.RULES, "st.solve")
  solve.check_together(options)
  problem = problems.from(problem, box.shape(options.box, options.x0), options.method, options.unknowns)
  local single, starts = problem, nil
  if options.method and options.method.simultaneous then
    problem = join_starts(single, options)
    starts = problem.n // (single.n or 1)
  end

  local n = problem.n or 1
  local sides, complex
  if options.box then sides, complex = box.sides(options.box, n) end
  local ends = sides and ends_of(sides, options.digits)
  options.x0 = solve.start(problem, options, sides)
  if not options.digits then
    numbers.refuse_exact_underflow(options.x0, "x0")
    numbers.refuse_exact_underflow(options.previous, "previous")
  end
  if starts then simultaneous.refuse_equal_starts(single, options.x0, options.digits) end
  local is_default = not options.method
  if is_default then
    options.method, options.safeguard = default_method(n, sides ~= nil), options.safeguard ~= false
  end
  local state = numbers.components(options.x0, n, "x0")
  local previous = options.previous and numbers.components(options.previous, n, "previous")
  if previous and sides and box.outside(sides, previous, options.digits) then
    errors.raise("previous is outside the box")
  end
  local steps = program.record(options.method, { scalar = (single.n or 1) == 1, exact = options.digits ~= nil,
    starts = starts, has_previous = previous ~= nil, max_iter = iteration_limit(options) })
  if steps.takes_previous then state = numbers.append(table.move(state, 1, n, 1, {}), previous, n, "previous") end
  local arithmetic = { digits = options.digits, complex = complex or numbers.any_complex(state) }
  local func = room.record(problem, arithmetic, steps, options)
  func.sides = sides
  return setmetatable({ problem = problem, options = options, program = steps, state = state, ends = ends,
    func = func, is_default = is_default and options.safeguard }, Run)
end

---Gives an iterate of a product system the form of a list of approximations, unless it has that already.
---@param entry steffen.Iteration
---@return steffen.Iteration entry
function Run:present(entry)
  local single = self.problem.single
  if single and not simultaneous.is_list(single, entry.x) then entry.x = simultaneous.split(entry.x, single.n) end
  return entry
end

---@param started number
---@return table outcome
function Run:iterate(started)
  local options = self.options
  return self.func:run(core.solve, {
    func = self.func, program = self.program, state = self.state, box = self.ends,
    digits = options.digits, complex = self.func.arithmetic.complex, threads = options.threads or core.cores(),
    tolerance = options.tol and { options.tol }, stop = options.stop, norm = options.norm == "inf" and "inf" or nil,
    max_iter = iteration_limit(options), exactly = options.iterations ~= nil,
    safeguard = options.safeguard, is_default = self.is_default, adaptive = options.adaptive, started = started,
    proves_any_size = self.proves_any_size, skips_verdict = self.skips_verdict,
    on_iteration = options.on_iteration and function(k, entry)
      return options.on_iteration(k, self:present(entry)) == true
    end,
  })
end

---@param started number the clock when the run's preparation began
---@return steffen.Result
function Run:finish(started)
  local checks = self.options.trace ~= false
  if checks then self.func:verify(self.state, "the start") end
  local outcome = self:iterate(started)
  local x = outcome.history[#outcome.history].x
  if self.problem.single or not self.problem.n then x = simultaneous.flatten(x) end
  -- With digits, the float that is nearest to a pole or a jump may lie on its other side.
  local may_jump = outcome.status == "stalled" and self.options.safeguard and self.options.digits
  if (checks and #outcome.history > 0 and not may_jump or outcome.status == "not_finite")
    and self.func:verify(x, "the last iterate") then
    outcome = self:iterate(started)
  end
  outcome.traced, outcome.time = self.func.tape ~= nil, platform.clock() - started
  outcome.left_tape, outcome.unknowns = self.func.left_tape, (self.problem.single or self.problem).unknowns
  for k = 0, #outcome.history do self:present(outcome.history[k]) end

  local r = result.new(outcome, self.problem.single or self.problem, self.options)
  if self.problem.single and r.error_bound then
    r.message = r.message .. simultaneous.shared_roots(r.x, r.error_bound, r.certified)
  end
  return r
end

---@param problem steffen.Problem|function
---@param options? steffen.SolveOptions
---@return steffen.Result
function solve.run(problem, options)
  local started = platform.clock()
  local run <close> = solve.prepare(problem, options)
  run.func:compact()
  return (run:finish(started))
end

---A run of which only the iterates are wanted, so its last point gets no verdict.
---@param problem steffen.Problem
---@param options steffen.SolveOptions
---@return steffen.Result
function solve.iterates(problem, options)
  local run <close> = solve.prepare(problem, options)
  run.skips_verdict = true
  return run:finish(platform.clock())
end

return solve
