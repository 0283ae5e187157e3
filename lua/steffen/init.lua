-- Steffen: design and compare iterative methods for nonlinear systems. docs/reference describes each name.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local platform = require "steffen.platform"

local core = require "steffen.core"
local families = require "steffen.method.families"
local method = require "steffen.method"
local numbers = require "steffen.number"
local tools = require "steffen.method.step.tools"

local st = { version = core.version, pi = core.pi, i = core.i, inf = math.huge,
  problems = require("steffen.problem.library").problems }

-- The host sends math.rad and the like to the core, which lacks these three.
for name, f in pairs {
  rad = function(x) return x * core.pi / 180 end,
  deg = function(x) return x * 180 / core.pi end,
  log10 = function(x) return core.log(x, 10) end,
} do
  core[name] = platform.framed(f)
end

-- Users have copied the paper's scripts of version 0.1, which make their folder with this module.
package.preload["steffen.files"] = function() return require "steffen.util.files" end

for name in ("abs sign floor ceil min max select re im conj log10 tonumber format"):gmatch "%w+" do
  st[name] = core[name]
end
for name, row in pairs(core.FUNCTIONS) do st[name] = row.public and core[name] or nil end

---A function of a module that is loaded on its first call.
---@param module string
---@param field? string
---@return function
local function lazy(module, field)
  return function(...)
    local loaded = require(module)
    return (field and loaded[field] or loaded)(...)
  end
end

for name, f in pairs {
  number = numbers.number, const = numbers.const, complex = numbers.complex,
  gauss_legendre = numbers.gauss_legendre, matrix = numbers.matrix, interpolate = lazy "steffen.number.interpolate",
  problem = require("steffen.problem").new, load_problem = lazy("steffen.problem.library", "load"),
  solve = require("steffen.solve").run,
  certify = lazy "steffen.solve.certify",
  roots = lazy "steffen.solve.roots",
  method = function(definition) return method.define(definition) end,
  SW = families.SW, SWD = families.SWD, SWK = families.SWK,
  dot = tools.dot, norm = tools.norm, outer = tools.outer, diagonal = tools.diagonal,
  componentwise = tools.componentwise,
  order = lazy "steffen.analysis.order", efficiency = lazy("steffen.analysis.efficiency", "of"),
  best_m = lazy("steffen.analysis.efficiency", "best_m"),
  error_equation = lazy "steffen.analysis.error_equation", conditions = lazy "steffen.analysis.conditions",
  unknown = lazy("steffen.analysis.unknown", "new"),
  dynamics = lazy "steffen.analysis.dynamics",
  plane = lazy("steffen.analysis.plane", "new"), orbit = lazy("steffen.plane.orbit", "follow"),
  plot = lazy("steffen.figure", "plot"), figure = lazy("steffen.figure", "figure"),
  experiment = lazy("steffen.experiment", "experiment"), load_results = lazy "steffen.experiment.load",
  planes = lazy "steffen.experiment.planes", report = lazy "steffen.report",
  help = lazy "steffen.host.help",
} do
  st[name] = platform.framed(f)
end

st.methods = setmetatable(require "steffen.method.catalogue", {
  __index = function(methods, name)
    if type(name) ~= "string" then return nil end
    errors.raise("st.methods has no '%s'; %s", name, check.suggestion(name, check.sorted_keys(methods)))
  end,
  __tostring = function(methods)
    local lines = {}
    for k, name in ipairs(check.sorted_keys(methods)) do
      lines[k] = ("%-20s %s"):format(name, tostring(methods[name]):match "order.*" .. "; " .. methods[name].source)
    end
    return table.concat(lines, "\n")
  end,
})

return st
