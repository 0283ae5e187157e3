-- Has the core follow orbits: those of a whole mesh, of some of its pixels, or of one point.
local core = require "steffen.core"
local numbers = require "steffen.number"
local progress = require "steffen.util.progress"
local tables = require "steffen.util.tables"

local pixels = {}

-- The outcomes of src/plane/plane.h that are not roots.
pixels.UNDECIDED, pixels.DIVERGED = 0, 65535
local OUTCOME_NAMES = { [pixels.UNDECIDED] = "undecided", [pixels.DIVERGED] = "diverged" }

---What a plane or an orbit iterates, and from where.
---@class steffen.PlaneStudy
---@field problem steffen.Problem
---@field options table with their defaults
---@field kind? steffen.PlaneKind
---@field func steffen.Function
---@field program steffen.Program
---@field starts steffen.Function[] from the coordinates to the first state
---@field given? steffen.Number[][] the roots that are known before any orbit is followed
---@field has_tol? boolean whether the user gave one
---@field time? number that it took to prepare
---@field roots? steffen.Number[][] of a finished plane
---@field recording? steffen.ProgramSettings by which `program` was recorded
---@field patience? integer the iterations that an undecided orbit gets to settle
---@field unit? number the size below which a point has no relative accuracy
---@field basins? steffen.Basin[] of a finished plane with attractors
---@field long? steffen.PlaneStudy the same, with the iterations that an orbit gets to settle
---@field targets? steffen.Number[][] the points at which an orbit ends, if they are not just the roots
---@field is_traced? boolean whether a finished plane ran F on a tape

---@param code integer
---@param root_count integer the codes of other attractors follow those of the roots
---@return integer|string
function pixels.outcome(code, root_count)
  return OUTCOME_NAMES[code] or code > root_count and "attractor " .. code - root_count or code
end

---Reads a pixel, counted from 0, in a string of outcomes or of counts.
---@param packed string
---@param pixel integer
---@return integer
function pixels.read(packed, pixel) return (string.unpack("=I2", packed, 2 * pixel + 1)) end

---The coordinates of a pixel, counted from 0, computed as the core does.
---@param o table the options
---@param column integer
---@param row integer
---@return steffen.Number x
---@return steffen.Number y
function pixels.point(o, column, row)
  local function along(window, i, count)
    if count == 1 then i, count = 1, 3 end
    return (core.number(window[1], o.digits) * (count - 1 - i) + core.number(window[2], o.digits) * i) / (count - 1)
  end
  return along(o.x, column, o.size[1]), along(o.y, row, o.size[2])
end

---A study that differs from another in some options.
---@param study steffen.PlaneStudy
---@param changes table
---@return steffen.PlaneStudy
function pixels.with_options(study, changes)
  return setmetatable({ options = setmetatable(changes, { __index = study.options }) }, { __index = study })
end

---@param study steffen.PlaneStudy
---@param known steffen.Number[][] the roots
---@return table
function pixels.settings(study, known)
  local o, flat = study.options, {}
  for _, root in ipairs(known) do numbers.append(flat, root, #root, "a root") end

  local size = o.size or {} -- st.orbit has no mesh
  return {
    x = o.x, y = o.y, width = size[1], height = size[2],
    func = study.func, program = study.program, digits = o.digits, complex = study.func.arithmetic.complex,
    roots = flat, tolerance = { o.tol }, max_iter = o.max_iter, safeguard = o.safeguard,
    escape = study.kind and study.kind.escape, threads = o.threads or core.cores(),
    instructions = o.instructions or core.INSTRUCTION_SETS[#core.INSTRUCTION_SETS],
  }
end

---Runs a function of the core over the mesh, with a progress bar.
---@param compute fun(settings: table): table
---@param label string of the bar
---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@param own table the settings that only this function takes
---@return table
function pixels.sweep(compute, label, study, known, own)
  local bar <close> = progress.new(label)
  local function report(done) bar:update(done) end
  return (compute(tables.with(pixels.settings(study, known), own, { report = report })))
end

---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@param starts steffen.Function[]
---@param sample? integer[] the pixels to survey, instead of the whole mesh
---@return table computed
function pixels.compute(study, known, starts, sample)
  local label = sample and "looking for roots" or "plane"
  return pixels.sweep(core.plane, label, study, known, { starts = starts, pixels = sample })
end

---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@param start steffen.Function
---@param point steffen.Number[] the two coordinates
---@return (steffen.Number|steffen.Vector)[] iterates
---@return integer code of its outcome
function pixels.follow(study, known, start, point)
  local settings = pixels.settings(study, known)
  settings.start, settings.point = start, point
  if settings.instructions ~= "none" then settings.threads = 1 end

  return core.orbit(settings)
end

---Gives the outcomes of a plane other codes, and counts them again.
---@param study steffen.PlaneStudy
---@param computed table
---@param codes table<integer, integer> the new code by the old; any other pixel becomes undecided
---@param root_count integer
---@param attractor_count integer
---@return table computed
function pixels.renumber(study, computed, codes, root_count, attractor_count)
  local size = study.options.size
  local renumbered = core.census { width = size[1], height = size[2], outcomes = computed.outcomes,
    counts = computed.counts, numbers = codes, root_count = root_count, attractor_count = attractor_count,
    max_iter = study.options.max_iter }
  renumbered.instructions = computed.instructions
  return renumbered
end

return pixels
