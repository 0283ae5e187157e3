-- The plane of a map of the complex sphere whose attractors are known.
local check = require "steffen.util.check"
local core = require "steffen.core"
local kinds = require "steffen.plane.kinds"
local labels = require "steffen.plane.labels"
local methods = require "steffen.method"
local pixels = require "steffen.plane.pixels"
local planes = require "steffen.plane"
local result = require "steffen.plane.result"

---@class steffen.Map
---@field name string
---@field map fun(z: steffen.Number): steffen.Number
---@field roots { z: any, infinite: boolean?, label: string? }[]
---@field attractors? { points: steffen.Number[], infinite: boolean?, shown: any[]?, label: string? }[]
---@field symbols? steffen.Symbols[] in place of the stars on the roots
---@field labels? string[] of the axes

local OPTIONS = {}
for _, name in ipairs { "x", "y", "size", "max_iter", "tol", "digits", "threads", "instructions" } do
  OPTIONS[name] = check.any
end

---An orbit ends within tol of any point of an attractor, or far beyond all of them if ∞ is one.
---@param map steffen.Map
---@return steffen.Number[][] targets the finite points
---@return table<integer, integer> codes of the outcomes, by target
local function targets_of(map)
  local targets, codes = {}, { [pixels.DIVERGED] = pixels.DIVERGED }
  local function add(code, points, infinite)
    for _, z in ipairs(points) do
      targets[#targets + 1] = { z }
      codes[#targets] = code
    end
    if infinite then codes[pixels.DIVERGED] = code end
  end

  for k, root in ipairs(map.roots) do add(k, root.infinite and {} or { root.z }, root.infinite) end
  for k, attractor in ipairs(map.attractors or {}) do add(#map.roots + k, attractor.points, attractor.infinite) end
  return targets, codes
end

---@param map steffen.Map
---@param negligible number
---@return steffen.Attractor[]
local function attractors_of(map, negligible)
  local list = {}
  for k, attractor in ipairs(map.attractors or {}) do
    local names = {}
    for i, z in ipairs(attractor.points) do names[i] = labels.point({ z }, negligible) end
    if attractor.infinite then names[#names + 1] = "∞" end
    list[k] = { period = #names, points = attractor.shown or attractor.points,
      label = attractor.label or labels.cycle(names) }
  end
  return list
end

---@param map steffen.Map
---@param problem steffen.Problem
---@param o table
---@return steffen.PlaneKind
local function kind_of(map, problem, o)
  local kind, tol = kinds.complex(problem, o), core.tonumber(o.tol)
  local targets, codes = targets_of(map)
  kind.labels = map.labels or kind.labels

  local extent = 1
  for _, target in ipairs(targets) do extent = math.max(extent, core.tonumber(core.abs(target[1]))) end
  kind.escape = codes[pixels.DIVERGED] ~= pixels.DIVERGED and extent / tol or nil

  function kind.outcome(outcome)
    local code = codes[outcome == "diverged" and pixels.DIVERGED or outcome]
    return code and pixels.outcome(code, #map.roots) or outcome
  end

  function kind.compute(study, known)
    for k, root in ipairs(map.roots) do known[k] = { root.infinite and 0 or root.z } end
    study.targets = targets

    local attractors = attractors_of(map, tol / 100)
    local computed = pixels.renumber(study, pixels.compute(study, targets, study.starts), codes, #known, #attractors)
    computed.attractors = attractors
    return computed
  end
  return kind
end

---@param map steffen.Map
---@param options? table
---@return steffen.Plane
return function(map, options)
  options = check.options(options, OPTIONS, "the plane of an operator")
  options.method = methods.define { name = map.name, scalar = true, step = function(_, z) return map.map(z) end }
  local study = planes.prepare(function(z) return z end, options, function(f, o) return kind_of(map, f, o) end)
  local plane = result.new(study, planes.compute(study))

  for k, root in ipairs(map.roots) do
    plane.legend[k] = root.label or root.infinite and "∞" or plane.legend[k]
    if root.infinite then plane.roots[k], plane.marks[k] = root.z or math.huge, nil end
  end
  if map.symbols then plane.marks, plane.symbols = {}, map.symbols end
  return plane
end
