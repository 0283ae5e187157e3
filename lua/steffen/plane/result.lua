-- What st.plane returns.
local check = require "steffen.util.check"
local classes = require "steffen.figure.classes"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local labels = require "steffen.plane.labels"
local numbers = require "steffen.number"
local orbit = require "steffen.plane.orbit"
local pixels = require "steffen.plane.pixels"
local portable = require "steffen.util.portable"
local platform = require "steffen.platform"
local vector = require "steffen.number.vector"

local result = {}

local DEEP_ZOOM = 1e-5 -- a window this narrow against its position is labelled by offsets

---A fixed point or a cycle that is not one of the plane's roots.
---@class steffen.Attractor
---@field period integer
---@field points (steffen.Number|steffen.Vector)[]
---@field share number
---@field error? steffen.Number an estimate for its points
---@field is_root? boolean
---@field label string

---What the orbits of a plane gave, as plain values: the core's census, the fields of the plane that follow, and these.
---@class steffen.PlaneData: { [string]: any }
---@field found steffen.Number[][] the roots that follow the given ones
---@field basins? steffen.Basin[] with attractors = true
---@field reached? string for each pixel, 1 + the number of critical points that reach a root

---@class steffen.Plane
---@field width integer
---@field height integer
---@field roots (steffen.Number|steffen.Vector)[]
---@field shares number[]
---@field attractors steffen.Attractor[]
---@field diverged number
---@field undecided number
---@field mean_iterations? number of the pixels that reach a root
---@field entropy number
---@field boundary_entropy number
---@field time number
---@field instructions string
---@field max_iter integer
---@field outcomes string a native uint16 for each pixel, by rows from the lowest
---@field counts string the same for the iterations
---@field x number[] the window, less `origin`
---@field y number[]
---@field origin? { x: string?, y: string? }
---@field title string
---@field xlabel string
---@field ylabel string
---@field legend string[]
---@field marks number[][]
---@field symbols? steffen.Symbols[]
---@field view? steffen.View what is drawn and printed in place of the outcomes
---@field notes string[]
local Plane = { __name = "steffen.plane" }
Plane.__index = Plane

---@type table<steffen.Plane, steffen.PlaneStudy>
local study_of = setmetatable({}, { __mode = "k" })

---@param plane any
---@return steffen.PlaneStudy
local function study_for(plane)
  return study_of[plane] or errors.raise("call the methods of a plane with a colon, as in p:save(path)")
end

---@param plane steffen.Plane
---@param axis "x"|"y"
---@param value steffen.Number
---@return number
local function offset(plane, axis, value)
  local origin = plane.origin and plane.origin[axis]
  return core.tonumber(origin and value - core.const(origin) or value)
end

---@param plane steffen.Plane
---@param axis "x"|"y"
---@param window steffen.Number[]
local function set_window(plane, axis, window)
  local middle = (core.const(window[1]) + window[2]) / 2
  local depth = core.log10_abs(middle) - core.log10_abs(core.const(window[2]) - window[1])
  if depth > -math.log(DEEP_ZOOM, 10) then
    plane.origin = plane.origin or {}
    plane.origin[axis] = tostring(core.number(middle, math.ceil(depth) + 2))
  end
  plane[axis] = { offset(plane, axis, window[1]), offset(plane, axis, window[2]) }
end

---@param plane steffen.Plane
---@param study steffen.PlaneStudy
local function mark_attractors(plane, study)
  local places, is_marked = {}, {}
  for _, basin in ipairs(study.basins) do
    local points = basin.cycle and not is_marked[basin.code] and basin.cycle.points or {}
    if basin.cycle then is_marked[basin.code] = true end
    for k, point in ipairs(points) do
      local u, v = study.kind.place(point, points[k - 1] or points[#points])
      places[#places + 1] = { offset(plane, "x", u), offset(plane, "y", v) }
    end
  end
  plane.symbols = { { shape = "star", points = places } }
end

---@param study steffen.PlaneStudy
---@param computed steffen.PlaneData
---@return steffen.Plane
function result.new(study, computed)
  local func <close> = study.func
  local o, tally, known = study.options, computed.tally, study.given
  table.move(computed.found, 1, #computed.found, #known + 1, known)
  local all, undecided, diverged = o.size[1] * o.size[2], tally[pixels.UNDECIDED], tally[#tally]
  local reached = 0
  for k = 1, #known do reached = reached + tally[k] end

  local plane = setmetatable({
    width = o.size[1], height = o.size[2], max_iter = o.max_iter, outcomes = computed.outcomes,
    counts = computed.counts, attractors = computed.attractors or {}, notes = computed.notes or {},
    undecided = undecided / all, diverged = diverged / all,
    mean_iterations = reached > 0 and computed.iterations / reached or nil,
    entropy = computed.entropy, boundary_entropy = computed.boundary_entropy, instructions = computed.instructions,
    title = o.method.label, time = computed.time,
    xlabel = study.kind.labels[1], ylabel = study.kind.labels[2], roots = {}, shares = {}, legend = {}, marks = {},
  }, Plane)
  study_of[plane] = study
  study.roots, study.basins, study.is_traced = known, computed.basins, func.tape ~= nil

  set_window(plane, "x", o.x)
  set_window(plane, "y", o.y)
  for k, root in ipairs(known) do
    plane.roots[k] = study.problem.n and setmetatable(root, vector.Vector) or root[1]
    plane.shares[k], plane.legend[k] = tally[k] / all, labels.point(root, core.tonumber(o.tol) / 100)
    if study.kind.place then
      local u, v = study.kind.place(root, root)
      plane.marks[k] = { offset(plane, "x", u), offset(plane, "y", v) }
    end
  end
  for k, attractor in ipairs(plane.attractors) do
    attractor.share = tally[#known + k] / all
    for _, point in ipairs(setmetatable(attractor.points, labels.Points)) do
      if study.problem.n then setmetatable(point, vector.Vector) end
    end
  end
  if study.basins and study.kind.place then mark_attractors(plane, study) end
  if func.left_tape then plane.notes[#plane.notes + 1] = func.left_tape end
  if study.kind.finish then study.kind.finish(plane, study, computed) end

  local is_all_roots = plane.undecided + plane.diverged + #plane.attractors == 0
  if plane.mean_iterations == 0 and is_all_roots and not study.has_tol then
    errors.warn("every pixel starts within the default tol, 1e-3, of a root; give a smaller tol")
  end
  return plane
end

---@param plane steffen.Plane
---@param column integer
---@param row integer
---@return integer column from 0
---@return integer row from 0
local function pixel(plane, column, row)
  study_for(plane)
  return check.integer(1, plane.width)(column, "the column") - 1, check.integer(1, plane.height)(row, "the row") - 1
end

local methods = {}

---A pixel, counted from 1 at the lower left.
---@param column integer
---@param row integer
---@return integer|string outcome
---@return integer iterations
function methods:at(column, row)
  column, row = pixel(self, column, row)
  local index = row * self.width + column
  return pixels.outcome(pixels.read(self.outcomes, index), #self.roots), pixels.read(self.counts, index)
end

---The coordinates of a pixel.
---@param column integer
---@param row integer
---@return steffen.Number x
---@return steffen.Number y
function methods:point(column, row)
  column, row = pixel(self, column, row)
  return pixels.point(study_for(self).options, column, row)
end

---The orbit of the point (x, y), by the engine that drew the plane; in a plane with several starts, of start `which`.
---@param x steffen.Number|string
---@param y steffen.Number|string
---@param which? integer
---@return steffen.Orbit
function methods:orbit(x, y, which)
  local study = study_for(self)
  local seeds = study.kind.seeds
  x, y = orbit.read_point(study, x, y)
  which = check.integer(1, #seeds)(which or 1, "the start")

  local path = orbit.in_plane(study, study.starts[which], { x, y })
  path.previous = seeds[which](x, y).previous
  if study.kind.outcome then path.outcome = study.kind.outcome(path.outcome) end
  return path
end

---Where the iterates of an orbit lie in the picture.
---@param path steffen.Orbit
---@return number[][]
function methods:project(path)
  local study = study_for(self)
  if getmetatable(path) ~= orbit.Orbit then check.fail(path, "an orbit", "the result of st.orbit or p:orbit") end
  if not study.kind.place then errors.raise("an orbit has no place on a %s plane", study.options.kind) end
  local n, points = study.func.inputs, {}
  for k, x in ipairs(path) do
    local before = path[k - 1] or path.previous or x
    local u, v = study.kind.place(numbers.append({}, x, n, "the orbit"), numbers.append({}, before, n, "the orbit"))
    points[k] = { offset(self, "x", u), offset(self, "y", v) }
  end
  return points
end

for name, f in pairs(methods) do Plane[name] = platform.framed(f) end

Plane.save = platform.framed(function(plane, path, options)
  study_for(plane)
  require("steffen.figure.plane").save(plane, path, options)
end)

---@param columns integer
---@return string|nil
function Plane:__preview(columns) return require("steffen.figure.plane").preview(self, columns) end

---@return string
function Plane:__tostring()
  local o = study_for(self).options
  local lines = classes.in_print(self,
    portable.format("%s plane of %s, %d x %d, %.2g s", o.kind, o.method.name, self.width, self.height, self.time))
  if self.mean_iterations then
    lines[#lines + 1] = portable.format("  mean iterations %.2f, basin entropy %.4f", self.mean_iterations,
      self.entropy)
  end
  for _, note in ipairs(self.notes) do lines[#lines + 1] = "  " .. note end
  return table.concat(lines, "\n")
end

return result
