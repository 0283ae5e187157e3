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
---@field roots steffen.Number[] ∞ is math.huge, here and in a cycle
---@field attractors? steffen.Number[][] the points of each other attracting cycle
---@field symbols? steffen.Symbols[] in place of the stars on the roots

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
  local function add(code, z)
    if z == math.huge then
      codes[pixels.DIVERGED] = code
    else
      targets[#targets + 1] = { z }
      codes[#targets] = code
    end
  end

  for k, z in ipairs(map.roots) do add(k, z) end
  for k, points in ipairs(map.attractors or {}) do
    for _, z in ipairs(points) do add(#map.roots + k, z) end
  end
  return targets, codes
end

---@param map steffen.Map
---@param negligible number
---@return steffen.Attractor[]
local function attractors_of(map, negligible)
  local list = {}
  for k, points in ipairs(map.attractors or {}) do
    local names = {}
    for _, z in ipairs(points) do
      if z ~= math.huge then names[#names + 1] = labels.point({ z }, negligible) end
    end
    if #names < #points then names[#names + 1] = "∞" end
    list[k] = { period = #points, points = points, label = labels.cycle(names) }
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

  local extent = 1
  for _, target in ipairs(targets) do extent = math.max(extent, core.tonumber(core.abs(target[1]))) end
  kind.escape = codes[pixels.DIVERGED] ~= pixels.DIVERGED and extent / tol or nil

  function kind.outcome(outcome)
    local code = codes[outcome == "diverged" and pixels.DIVERGED or outcome]
    return code and pixels.outcome(code, #map.roots) or outcome
  end

  function kind.compute(study, known)
    for k, z in ipairs(map.roots) do known[k] = { z == math.huge and 0 or z } end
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

  for k, z in ipairs(map.roots) do
    if z == math.huge then plane.roots[k], plane.legend[k], plane.marks[k] = z, "∞", nil end
  end
  if map.symbols then plane.marks, plane.symbols = {}, map.symbols end
  return plane
end
