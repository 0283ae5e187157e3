-- A plane in steps: `prepare` checks and records, `compute` follows the orbits, and result.lua makes the plane.
local attractors = require "steffen.plane.attractors"
local check = require "steffen.util.check"
local core = require "steffen.core"
local default_method = require "steffen.method.default"
local functions = require "steffen.problem.function"
local errors = require "steffen.util.errors"
local kinds = require "steffen.plane.kinds"
local mesh = require "steffen.plane.mesh"
local numbers = require "steffen.number"
local orbit = require "steffen.plane.orbit"
local pixels = require "steffen.plane.pixels"
local problems = require "steffen.problem"
local program = require "steffen.method.step.program"
local roots = require "steffen.plane.roots"
local simultaneous = require "steffen.problem.simultaneous"
local solve = require "steffen.solve"
local platform = require "steffen.platform"

local planes = {}

local SAMPLE_SIZE, SLOW_SAMPLE_SIZE = 1024, 128 -- pixels in one search for roots
local MAX_SEARCHES = 4
local GOLDEN_SECTION = (math.sqrt(5) - 1) / 2

---@type steffen.Rule
local function start(value, name)
  if type(value) ~= "function" and value ~= "critical" then check.fail(value, name, 'a function or "critical"') end
  return value
end

local RULES = {
  kind = check.one_of(table.unpack(check.sorted_keys(kinds))), x = mesh.window, y = mesh.window, size = mesh.size,
  axes = check.list_of(problems.size), parameter = check.string, start = start, attractors = check.boolean,
  unknowns = problems.unknowns,
  instructions = check.one_of(table.unpack(core.INSTRUCTION_SETS)),
  previous = function(value, name) return type(value) == "function" and value or numbers.point(value, name) end,
}
for name, rule in pairs(orbit.RULES) do RULES[name] = RULES[name] or rule end
planes.RULES = RULES

---A list as long as the unknowns, if the options tell that there are several.
---@param o table
---@return table|nil
local function example_point(o)
  if type(o.x0) == "table" then return o.x0 end
  if o.roots and type(o.roots[1]) == "table" then return o.roots[1] end
  if o.kind == "real" or o.axes then return { 0, 0 } end
end

---The system of all the approximations of a simultaneous method. The roots in the options become its own.
---@param problem steffen.Problem
---@param o table
---@return steffen.Problem
local function product_system(problem, o)
  o.kind = o.kind or "starts"
  if o.kind ~= "starts" or (problem.n or 1) > 1 then
    errors.raise('%s is a simultaneous method; its plane is that of two real starts for one equation, kind = "starts"',
      o.method.name)
  end
  if o.x0 and (type(o.x0) ~= "table" or #o.x0 < 2 or numbers.any_complex(o.x0)) then
    errors.raise("x0 of a plane of starts must be a list of two or more real starts")
  end

  local product = simultaneous.product(problem, o.x0 and #o.x0 or 2)
  o.roots = o.roots and roots.of_product(product, o.roots)
  return product
end

---@param problem steffen.Problem|function
---@param options table
---@return steffen.Problem
---@return table options with their defaults
local function read_arguments(problem, options)
  local o = check.options(options, RULES, "st.plane")
  solve.check_starts(o)
  problem = problems.from(problem, example_point(o), o.method, o.unknowns)
  if o.method and o.method.simultaneous then problem = product_system(problem, o) end

  local n = problem.n or 1
  o.kind = o.kind or o.parameter and "parameter" or n == 1 and "complex" or "real"
  o.x, o.y, o.size = o.x or { -2, 2 }, o.y or { -2, 2 }, o.size or { 400, 400 }
  o.max_iter, o.tol = o.max_iter or orbit.MAX_ITER, o.tol or orbit.TOL
  if not o.method then o.method, o.safeguard = default_method(n), o.safeguard ~= false end

  if #(o.roots or problem.roots or {}) > roots.MAX_GIVEN then
    errors.raise("a plane takes at most %d roots", roots.MAX_GIVEN)
  end
  if not o.digits and o.tol < 1e-150 then errors.raise("a tol under 1e-150 needs digits") end
  if not o.digits then
    numbers.refuse_exact_underflow(o.x0, "x0")
    numbers.refuse_exact_underflow(o.previous, "previous")
  end
  return problem, o
end

---@param o table
---@param kind steffen.PlaneKind
local function refuse_idle_options(o, kind)
  local taken = {}
  for _, name in ipairs(kind.options) do taken[name] = true end
  for _, name in ipairs { "axes", "parameter", "start", "x0", "previous" } do
    if o[name] and not taken[name] then errors.raise("a %s plane has no use for the option '%s'", o.kind, name) end
  end
end

---@param study steffen.PlaneStudy
---@param seed_of fun(u: steffen.Number, v: steffen.Number): steffen.Seed
---@return steffen.Function
local function record_start(study, seed_of)
  local n, takes_previous = study.func.inputs, study.program.takes_previous
  local function first_state(point)
    local seed = seed_of(point[1], point[2], point[3])
    local state = numbers.append({}, seed.x0, n, "the start")
    state[n + 1] = seed.parameter
    return takes_previous and numbers.append(state, seed.previous, n, "previous") or state
  end
  local outputs = n + (study.options.parameter and 1 or 0) + (takes_previous and n or 0)
  local inputs = study.kind.takes_given and 3 or 2
  return functions.record({ F = first_state, name = "the start", inputs = inputs, outputs = outputs, scalar = false },
    study.func.arithmetic)
end

---Pixels spread by the golden ratio, so that they fall on no line of the mesh.
---@param all integer
---@param wanted integer
---@return integer[]
local function spread_sample(all, wanted)
  local sample = {}
  for k = 1, math.min(wanted, 2 * all) do sample[k] = math.floor(k * GOLDEN_SECTION % 1 * all) end
  return sample
end

---The undecided pixels; if there are too many, the first in each of `wanted` stretches of the mesh.
---@param computed table
---@param all integer
---@param wanted integer
---@return integer[]
local function undecided_sample(computed, all, wanted)
  local stride = computed.tally[pixels.UNDECIDED] > wanted and all // wanted or 1
  local sample, packed = {}, string.pack("=I2", pixels.UNDECIDED)

  local position = computed.outcomes:find(packed, 1, true)
  while position do
    local is_whole_pixel = position % 2 == 1
    if is_whole_pixel then sample[#sample + 1] = position // 2 end
    position = computed.outcomes:find(packed, position + (is_whole_pixel and 2 * stride or 1), true)
  end
  return sample
end

---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@return table computed
local function compute_and_find_roots(study, known)
  local o, given, computed = study.options, #known, nil
  local all = o.size[1] * o.size[2]
  local wanted = (o.digits or not study.func.tape) and SLOW_SAMPLE_SIZE or SAMPLE_SIZE

  for _ = 1, MAX_SEARCHES do
    local sample = computed and undecided_sample(computed, all, wanted) or spread_sample(all, wanted)
    if #sample == 0 then break end

    local before = #known
    for _, first_state in ipairs(study.starts) do
      roots.discover(study, pixels.compute(study, known, { first_state }, sample), known)
    end
    if computed and #known == before then break end

    roots.sort(known, given, o.tol)
    computed = pixels.compute(study, known, study.starts)
  end
  return computed
end

---An orbit may settle on a root that the search has missed. Unless the roots are fixed, that joins them.
---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@param given integer how many of them were not found by the search
---@param computed table
---@return table computed
local function find_attractors(study, known, given, computed)
  local o, before = study.options, #known
  local survey = attractors.survey(study, known, computed)

  for _, basin in ipairs(survey) do
    if basin.is_root and not o.roots and #known < roots.MAX_FOUND then
      local point = basin.cycle.points[1]
      if not roots.nearest(known, point, o.tol) then known[#known + 1] = roots.confirm(study, point) or point end
    end
  end
  if #known > before then
    roots.sort(known, given, o.tol)
    computed = pixels.compute(study, known, study.starts)
    survey = attractors.survey(study, known, computed)
  end
  return attractors.apply(study, known, computed, survey)
end

---@param problem steffen.Problem|function
---@param options? table
---@param make_kind? fun(problem: steffen.Problem, o: table): steffen.PlaneKind in place of the kind that is named
---@return steffen.PlaneStudy study whose `func` holds a tape, until result.new frees that
function planes.prepare(problem, options, make_kind)
  local started = platform.clock()
  local o
  problem, o = read_arguments(problem, options)
  local n, kind = problem.n or 1, (make_kind or kinds[o.kind])(problem, o)
  refuse_idle_options(o, kind)

  local recording = { scalar = n == 1 or o.kind == "starts", starts = o.kind == "starts" and n or nil,
    exact = o.digits ~= nil, varied = o.parameter, has_previous = o.kind == "memory" or o.previous ~= nil,
    max_iter = o.max_iter }
  local steps = program.record(o.method, recording)
  if o.kind == "memory" and not steps.takes_previous then
    errors.raise("a memory plane needs a method that reads the previous iterate, and %s does not", o.method.name)
  end

  local func = functions.of(problem, { digits = o.digits, complex = kind.complex }, o.trace)
  local study = { problem = problem, options = o, kind = kind, func = func, program = steps, recording = recording,
    starts = {}, has_tol = options ~= nil and options.tol ~= nil }
  for k, seed_of in ipairs(kind.seeds) do study.starts[k] = record_start(study, seed_of) end

  local known = roots.as_lists(o.roots or problem.roots or {}, n, not o.roots and not kind.complex)
  for _, root in ipairs(known) do
    if not kind.complex and numbers.any_complex(root) then
      errors.raise("a %s plane is real, so its roots must be", o.kind)
    end
    if o.trace ~= false then func:verify(root, "a root") end
  end

  study.given, study.time = known, platform.clock() - started
  return study
end

---@param study steffen.PlaneStudy
---@return steffen.PlaneData
function planes.compute(study)
  local started, o, given = platform.clock(), study.options, #study.given
  local known = table.move(study.given, 1, given, 1, {})
  local computed = study.kind.compute and study.kind.compute(study, known)
    or o.roots and pixels.compute(study, known, study.starts)
    or compute_and_find_roots(study, known)
  local reached = computed.reached
  if o.attractors then computed = find_attractors(study, known, given, computed) end

  computed.reached, computed.found = reached, table.move(known, given + 1, #known, 1, {})
  computed.time = study.time + platform.clock() - started
  return computed
end

return planes
