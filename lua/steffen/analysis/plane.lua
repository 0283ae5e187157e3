-- st.plane. Only the plane of all critical points needs an analysis of the method.
local planes = require "steffen.plane"
local result = require "steffen.plane.result"

local plane = {}

---@param problem steffen.Problem|function
---@param options? table
---@return steffen.PlaneStudy
function plane.prepare(problem, options)
  if type(options) ~= "table" or options.start ~= "critical" then return planes.prepare(problem, options) end
  return require "steffen.analysis.dynamics.critical_plane"(problem, options)
end

---@param problem steffen.Problem|function
---@param options? table
---@return steffen.Plane
function plane.new(problem, options)
  local study = plane.prepare(problem, options)
  return result.new(study, planes.compute(study))
end

return plane
