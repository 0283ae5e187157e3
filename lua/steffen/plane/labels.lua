-- The names of a plane's axes, roots and other attractors.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local portable = require "steffen.util.portable"
local symbol = require("steffen.util.labels").symbol

local labels = {}

local DIGITS = 4
local LISTED_POINTS = 3 -- of a cycle of one equation

---The metatable of the points of a cycle, a list that prints.
labels.Points = { __name = "steffen.points" }

---@param points (steffen.Number|steffen.Vector)[]
---@return string
function labels.Points.__tostring(points)
  local parts = {}
  for k, point in ipairs(points) do parts[k] = tostring(point) end
  return "{" .. table.concat(parts, ", ") .. "}"
end

---Whether it is a number, or a string that spells one.
---@param value any
---@return boolean
local function is_numeric(value)
  if type(value) == "string" then return (core.call("free", core.const, value)) end
  return core.inspect(value) ~= nil
end

---@param o table
---@return string label
function labels.parameter_name(o)
  if not o.parameter then errors.raise('a %s plane needs the name of a parameter, as in parameter = "beta"', o.kind) end
  if not is_numeric(o.method.params[o.parameter]) then
    errors.raise("%s has no numeric parameter '%s'", o.method.name, o.parameter)
  end
  return symbol(o.parameter)
end

---@param o table
---@return string[] labels of the two axes of a parameter plane
function labels.parameter(o)
  local name = labels.parameter_name(o)
  return { "Re " .. name, "Im " .. name }
end

---@param value steffen.Number
---@param negligible number
---@param log_error number log10
---@return string
local function short(value, negligible, log_error)
  local function part(v)
    v = core.tonumber(v)
    if v == 0 or math.abs(v) < negligible then return "0" end
    local sure_digits = math.floor(math.min(math.log(math.abs(v), 10), 308)) - math.ceil(log_error) + 1
    return portable.format("%." .. math.max(1, math.min(DIGITS, sure_digits)) .. "g", v)
  end
  local re, im = part(core.re(value)), part(core.im(value))
  if im == "0" then return re end
  im = (im:gsub("^(%-?)1$", "%1")) .. "i"
  return re == "0" and im or re .. (im:find "^%-" and " - " .. im:sub(2) or " + " .. im)
end

---@param point steffen.Number[]
---@param negligible number
---@param error? steffen.Number no digits are shown beyond it
---@return string
function labels.point(point, negligible, error)
  local parts, log_error = {}, math.max(core.log10_abs(error or 0), -1000)
  for i = 1, math.min(#point, 3) do parts[i] = short(point[i], negligible, log_error) end
  return #point == 1 and parts[1] or "(" .. table.concat(parts, ", ") .. (#point > 3 and ", …)" or ")")
end

---@param points string[] the labels of the points of a cycle
---@param is_system? boolean
---@return string
function labels.cycle(points, is_system)
  if #points == 1 then return "fixed point " .. points[1] end
  if #points > (is_system and 2 or LISTED_POINTS) then return ("%d-cycle through %s"):format(#points, points[1]) end
  return ("%d-cycle {%s}"):format(#points, table.concat(points, ", "))
end

---All the cycles of one period, if there are too many to list.
---@param period integer
---@return string
function labels.cycles(period)
  return period == 1 and "fixed points" or ("%d-cycles"):format(period)
end

return labels
