-- attractors = true: the fixed points and cycles that the undecided orbits of a plane settle on.
local core = require "steffen.core"
local cycles = require "steffen.plane.cycles"
local labels = require "steffen.plane.labels"
local pixels = require "steffen.plane.pixels"
local portable = require "steffen.util.portable"
local program = require "steffen.method.step.program"
local roots = require "steffen.plane.roots"

local attractors = {}

local PATIENCE, LIMIT = 400, 65535 -- the least and the most iterations that an orbit gets to settle
local MOST_PHASES = 1200 -- for a step that counts its iterations, and so is recorded for each

-- Of many cycles, only those with this many pixels, and this part of all with their period, are listed alone.
local FEW_CYCLES, LEAST_PIXELS, LEAST_PART = 12, 3, 0.02

---The table that src/plane/basins.h describes.
---@class steffen.Basin
---@field period integer
---@field pixel_count integer
---@field is_one_cycle boolean
---@field is_slow boolean
---@field escapes boolean its orbits seem to creep to infinity
---@field pixel integer
---@field start integer
---@field iterations integer
---@field re number
---@field im number
---@field closeness number
---@field cycle? steffen.MeasuredCycle
---@field is_root? boolean
---@field failure? "late"|"creeping"|"unsettled" why it has no attractor after all
---@field code? integer of the outcome of its pixels
---@field attractor? steffen.Attractor

---What the core found, with the fields late, creeping, patience, outcomes and counts.
---@alias steffen.Survey steffen.Basin[]|table

---The same study, with as many iterations as an orbit may need to settle.
---@param study steffen.PlaneStudy
---@return steffen.PlaneStudy
local function prolonged(study)
  local o, steps, limit = study.options, study.program, LIMIT
  if #steps.phases >= o.max_iter then
    local phases = math.max(MOST_PHASES, o.max_iter)
    steps = program.record(o.method, setmetatable({ max_iter = phases }, { __index = study.recording }))
    if #steps.phases == phases then limit = phases end
  end

  local long = pixels.with_options(study, { max_iter = limit })
  long.program, long.patience = steps, math.min(math.max(PATIENCE, 2 * o.max_iter), limit // 2)

  -- Near 0 there is no relative accuracy to have. The window tells if the whole problem is small.
  local extent = 0
  for _, edge in ipairs { o.x[1], o.x[2], o.y[1], o.y[2] } do
    extent = math.max(extent, math.abs(core.tonumber(edge)))
  end
  long.unit = (o.parameter or extent == 0) and 1 or math.min(extent, 1)
  return long
end

---@param long steffen.PlaneStudy
---@param known steffen.Number[][]
---@param computed { outcomes: string, counts: string }
---@return steffen.Survey
local function find_basins(long, known, computed)
  local starts = {}
  for k, start in ipairs(long.starts) do
    starts[k] = { start = start, coefficients = long.kind.factors and long.kind.factors[k].coefficients }
  end

  return pixels.sweep(core.basins, "attractors", long, known, {
    starts = starts, patience = long.patience, unit = long.unit, outcomes = computed.outcomes, counts = computed.counts,
    takes_slow = not long.options.parameter, -- one orbit must stand for the others
  })
end

---Marks the basins that are listed alone. A cycle that moves with the parameter, or with the start, is not.
---@param survey steffen.Survey
---@param varies boolean
---@return table<steffen.Basin, boolean>
local function listed_alone(survey, varies)
  local totals, alone = {}, {}
  for _, basin in ipairs(survey) do totals[basin.period] = (totals[basin.period] or 0) + basin.pixel_count end

  for _, basin in ipairs(survey) do
    local is_large = basin.pixel_count >= math.max(LEAST_PIXELS, LEAST_PART * totals[basin.period])
    alone[basin] = not varies and basin.is_one_cycle and (#survey <= FEW_CYCLES or is_large or basin.is_slow)
  end
  return alone
end

---Finds the cycle of a basin, and whether that is a root.
---@param long steffen.PlaneStudy
---@param known steffen.Number[][]
---@param basin steffen.Basin
local function examine(long, known, basin)
  local cycle, failure = cycles.of(long, known, basin)
  basin.is_root = cycle and #cycle.points == 1 and cycles.is_root(long, cycle) or false
  if basin.is_root and roots.nearest(known, cycle.points[1], core.max(long.options.tol, cycle.closeness)) then
    cycle, failure, basin.is_root = nil, "late", false
  end
  basin.cycle, basin.failure = cycle, failure
end

---Follows the undecided orbits of a plane. Each basin that will be listed alone gets its cycle.
---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@param computed table
---@return steffen.Survey
function attractors.survey(study, known, computed)
  local long = prolonged(study)
  local survey = find_basins(long, known, computed)
  local alone = listed_alone(survey, study.options.parameter ~= nil)

  for _, basin in ipairs(survey) do
    local may_be_root = basin.period == 1 and basin.is_one_cycle
    if basin.escapes then
      basin.failure = cycles.check_escape(long, known, basin)
    elseif alone[basin] or may_be_root then
      examine(long, known, basin)
      if not alone[basin] and not basin.is_root then basin.cycle = nil end
    end
  end
  survey.patience = long.patience
  return survey
end

---@param study steffen.PlaneStudy
---@param basin steffen.Basin
---@return steffen.Attractor
local function attractor_of(study, basin)
  local cycle, is_system = basin.cycle, study.problem.n ~= nil
  local negligible = core.tonumber(study.options.tol) / 100

  local points, names = {}, {}
  for k, point in ipairs(cycle.points) do
    points[k] = is_system and point or point[1]
    names[k] = labels.point(point, negligible, cycle.error)
  end
  return { period = #points, points = points, is_root = basin.is_root,
    error = core.number(cycle.error, study.options.digits and 3),
    label = basin.is_root and "unlisted root " .. names[1] or labels.cycle(names, is_system) }
end

---Orbits that come to a cycle from several sides, or at very different speeds, may have been put in several basins.
---@param survey steffen.Survey
---@param cycle steffen.MeasuredCycle of one of them
---@return steffen.Basin
local function first_with_cycle(survey, cycle)
  local k = 1
  while not (survey[k].cycle and cycles.are_same(survey[k].cycle, cycle)) do k = k + 1 end
  return survey[k]
end

---Gives each basin its attractor. Those without a cycle of their own share one for each period.
---@param study steffen.PlaneStudy
---@param survey steffen.Survey
---@return steffen.Attractor[] list the largest basin first
local function list_attractors(study, survey)
  local list, pools, pixel_counts, places = {}, {}, {}, {}
  for _, basin in ipairs(survey) do
    if basin.cycle then
      local twin = first_with_cycle(survey, basin.cycle)
      basin.attractor = twin.attractor or attractor_of(study, basin)
    elseif not basin.failure and not basin.escapes then
      pools[basin.period] = pools[basin.period]
        or { period = basin.period, points = {}, is_root = false, label = labels.cycles(basin.period) }
      basin.attractor = pools[basin.period]
    end

    local attractor = basin.attractor
    if attractor then
      if not places[attractor] then list[#list + 1], places[attractor] = attractor, #list + 1 end
      pixel_counts[attractor] = (pixel_counts[attractor] or 0) + basin.pixel_count
    end
  end

  table.sort(list, function(a, b)
    if pixel_counts[a] ~= pixel_counts[b] then return pixel_counts[a] > pixel_counts[b] end
    return places[a] < places[b]
  end)
  return list
end

---@param study steffen.PlaneStudy
---@param survey steffen.Survey
---@return string[]
local function notes_on(study, survey)
  local o, left = study.options, { late = survey.late, creeping = survey.creeping, unsettled = 0, escaped = 0 }
  for _, basin in ipairs(survey) do
    local reason = basin.failure or basin.escapes and "escaped"
    if reason then left[reason] = left[reason] + basin.pixel_count end
  end

  local notes = { ("attractors are measured, not proved: undecided orbits got %d iterations or more to settle"):format(
    survey.patience) }
  local function add(count, text)
    if count == 0 then return end
    local share = 100 * count / (o.size[1] * o.size[2])
    notes[#notes + 1] = portable.format("%s%% %s", share < 0.005 and "under 0.01" or portable.format("%.2f", share),
      text)
  end
  add(left.late, ("are undecided and reach a root after more than max_iter = %d iterations"):format(o.max_iter))
  add(left.creeping, "are undecided and creep on without settling")
  add(left.escaped, "creep towards infinity, and count as diverged")
  return notes
end

---The plane with the outcomes of the survey.
---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@param computed table
---@param survey steffen.Survey
---@return table computed
function attractors.apply(study, known, computed, survey)
  local list = list_attractors(study, survey)
  local codes, code_of = { [pixels.DIVERGED] = pixels.DIVERGED }, {}
  for k = 1, #known do codes[k] = k end
  for k, attractor in ipairs(list) do code_of[attractor] = #known + k end
  for k, basin in ipairs(survey) do
    basin.code = basin.escapes and not basin.failure and pixels.DIVERGED or code_of[basin.attractor]
    codes[#known + k] = basin.code
  end

  survey.instructions = computed.instructions
  computed = pixels.renumber(study, survey, codes, #known, #list)
  computed.attractors, computed.notes = list, notes_on(study, survey)
  computed.basins = table.move(survey, 1, #survey, 1, {})
  return computed
end

---The basin of a finished plane to which another orbit's belongs.
---@param basins steffen.Basin[]
---@param found steffen.Basin
---@return steffen.Basin|nil
local function same_basin(basins, found)
  local pool
  for _, basin in ipairs(basins) do
    local gap = math.sqrt((basin.re - found.re)^2 + (basin.im - found.im)^2)
    if basin.is_slow and found.is_slow then
      if basin.escapes == found.escapes and gap < basin.closeness + found.closeness then return basin end
    elseif basin.period == found.period and not basin.is_slow and not found.is_slow then
      if basin.is_one_cycle and gap < basin.closeness then return basin end
      if not basin.cycle and not basin.failure then pool = basin end
    end
  end
  return pool
end

---What becomes of one more undecided orbit of a finished plane.
---@param study steffen.PlaneStudy
---@param start steffen.Function
---@param x steffen.Number the coordinates that `start` takes
---@param y steffen.Number
---@return integer|nil code of its outcome, unless it stays undecided
---@return steffen.PlaneStudy|nil study whose max_iter is the count of that outcome
function attractors.decide(study, start, x, y)
  study.long = study.long or prolonged(study)
  local long = pixels.with_options(study.long, { x = { x, x }, y = { y, y }, size = { 1, 1 } })
  long.func, long.starts = study.func, { start }
  local undecided = string.pack("=I2", pixels.UNDECIDED)
  local found = find_basins(long, study.roots, { outcomes = undecided, counts = undecided })

  local code = pixels.read(found.outcomes, 0)
  if found[1] then code = (same_basin(study.basins, found[1]) or {}).code end
  if code == pixels.UNDECIDED then return nil end
  return code, pixels.with_options(long, { max_iter = pixels.read(found.counts, 0) })
end

return attractors
