-- The root that the end of a run is near, with more digits than the run had.
--
-- A root that is not proved simple may be multiple. With u = F'⁻¹F, whose roots are simple, Newton's method on u is
--
--   x - (F'(x) - F''(x) u)⁻¹ F(x),
--
-- which has order 2 at any multiplicity m. But a step from the distance 10^-d may need (m + 1) d digits, and nearer
-- to the root F is only noise. So each step is made from two points at a known distance from the estimate. The gap
-- between the two results tells whether the digits were enough, and how many of the new estimate are right.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local method = require "steffen.method"
local numbers = require "steffen.number"
local vector = require "steffen.number.vector"

local refine = {}

local DOUBLE_DIGITS, EXTRA_DIGITS, GUARD_DIGITS = 16, 20, 10
local MOST_UNKNOWNS, MOST_STEPS = 20, 40
-- The distance of the two points, in digits: at least, and at most as a share of the digits that are sought.
local LEAST_DEPTH, DEEPEST_SHARE = 8, 0.7
-- The working digits for each of those, which bounds the multiplicity.
local FIRST_FACTOR, MOST_FACTOR, MOST_FACTOR_OF_SYSTEM = 3, 96, 12
-- A step that does not bring its two points closer by this many digits is not near a root.
local LEAST_CONTRACTION = 0.15
-- An estimated error bound may be short by this factor.
local BOUND_MARGIN = 4

local SCHRODER = method.define { name = "Schröder", exact = true, step = function(F, x)
  local J = F:jacobian(x)
  return x - (J - F:derivative(x, 2) * (J^-1 * F(x)))^-1 * F(x)
end }

---The end of a run, or one approximation of a simultaneous method.
---@class steffen.Estimate
---@field x steffen.Number|steffen.Vector
---@field start steffen.Number|steffen.Vector
---@field step steffen.Number
---@field error_bound? steffen.Number
---@field certified boolean
---@field digits? integer

---@param x steffen.Number|steffen.Vector
---@return number
local function log_size(x) return core.log10_abs(vector.norm(x, "inf")) end

---@param x steffen.Number|steffen.Vector
---@param convert fun(component: steffen.Number, j: integer): steffen.Number
---@return steffen.Number|steffen.Vector
local function map(x, convert)
  if type(x) ~= "table" then return convert(x, 1) end
  local converted = {}
  for j, component in ipairs(x) do converted[j] = convert(component, j) end
  return setmetatable(converted, vector.Vector)
end

---log10 of the size against which digits are counted: that of x, unless the root may be zero.
---@param estimate steffen.Estimate
---@return number
local function log_scale_of(estimate)
  local own = log_size(estimate.x)
  if estimate.error_bound and core.log10_abs(estimate.error_bound) < own - 1 then return own end
  local scale = math.max(own, math.min(log_size(estimate.start), 0))
  return scale > -math.huge and scale or 0
end

---One step from x + offset v, where no symmetry of F is likely to single out the direction v.
---@param problem steffen.Problem
---@param x steffen.Number|steffen.Vector
---@param offset steffen.Number
---@param digits integer
---@return steffen.Result
local function step_beside(problem, x, offset, digits)
  local from = map(x, function(component, j)
    return core.number(component, digits) + offset * math.floor(100 + 100 * (math.sqrt(j + 0.5) % 1)) / 200
  end)
  return require("steffen.solve").iterates(problem, { method = SCHRODER, x0 = from, digits = digits, iterations = 1 })
end

---@param problem steffen.Problem
---@param estimate steffen.Estimate
---@param log_scale number
---@param goal integer digits
---@return steffen.Number|steffen.Vector|nil
local function deflated_root(problem, estimate, log_scale, goal)
  local x, factor, deepest = estimate.x, FIRST_FACTOR, DEEPEST_SHARE * goal
  local most_factor = (problem.n or 1) > 1 and MOST_FACTOR_OF_SYSTEM or MOST_FACTOR
  local depth = math.max(LEAST_DEPTH, log_scale - core.log10_abs(estimate.error_bound or estimate.step))

  for _ = 1, MOST_STEPS do
    depth = math.min(depth, deepest)
    local digits = math.ceil(factor * depth) + EXTRA_DIGITS
    if factor > most_factor or digits > core.MAX_DIGITS then return nil end

    local offset = core.number(10, digits)^math.floor(log_scale - depth)
    local near, far = step_beside(problem, x, offset, digits), step_beside(problem, x, -2 * offset, digits)
    if near.status == "not_finite" or far.status == "not_finite" then return nil end

    local apart = log_scale - log_size(near.history[0].x - far.history[0].x)
    local agreed, was_right = log_scale - log_size(near.x - far.x), log_scale - log_size(near.x - x)
    -- Order 2 brings them closer by as many digits as were right, less those of the error constant.
    local contraction = math.max(math.min(was_right, depth) / 2 - LEAST_DEPTH, LEAST_CONTRACTION)
    if agreed < math.min(apart + contraction, goal) then
      factor = 2 * factor
    elseif agreed >= goal and was_right > apart + 1 then
      -- u is zero at a pole too, but there F falls with the distance.
      return near.history[0].residual < far.history[0].residual and near.x or nil
    else
      x, depth = near.x, math.max(depth, math.min(agreed, 2 * was_right))
    end
  end
end

---Rounds to the digits of the scale, so that a part that is zero within them becomes 0.
---@param x steffen.Number|steffen.Vector
---@param log_scale number
---@param digits integer
---@return steffen.Number|steffen.Vector
local function round_to_scale(x, log_scale, digits)
  local shift = core.number(2, digits)^(math.ceil(log_scale * math.log(10, 2)) + 2)
  return map(x, function(component)
    local both = numbers.is_complex(component) and shift + shift * core.i or shift
    return core.number(component + both, digits) - both
  end)
end

---@param problem steffen.Problem
---@param estimate steffen.Estimate
---@param digits integer
---@return steffen.Number|steffen.Vector|nil
local function root_of_any_multiplicity(problem, estimate, digits)
  local log_scale = log_scale_of(estimate)
  -- A run in double may have an F that takes no other numbers, or warns of them.
  local _, finished, root = errors.collect(errors.try, deflated_root, problem, estimate, log_scale,
    digits + GUARD_DIGITS)
  if not (finished and root) then return nil end

  root = round_to_scale(root, log_scale, digits)
  return estimate.digits and root or map(root, function(component) return core.number(component) end)
end

---Whether a root is treated as one that may be multiple. For a large system that would cost more than the run.
---@param problem steffen.Problem
---@param certified boolean
---@return boolean
function refine.may_be_multiple(problem, certified) return not certified and (problem.n or 1) <= MOST_UNKNOWNS end

---@param problem steffen.Problem
---@param estimate steffen.Estimate
---@return steffen.Number|steffen.Vector|nil
function refine.root(problem, estimate)
  local digits = math.min((estimate.digits or DOUBLE_DIGITS) + EXTRA_DIGITS, core.MAX_DIGITS)
  local root = refine.may_be_multiple(problem, estimate.certified)
    and root_of_any_multiplicity(problem, estimate, digits)
  if root then return root end

  local r = require("steffen.solve").run(problem,
    { x0 = estimate.x, digits = estimate.digits and digits, adaptive = estimate.digits and true })
  if not r.converged and r.status ~= "precision_limit" then return nil end

  -- The default method may leave a root of even multiplicity for a change of sign nearby.
  local is_another = not estimate.certified and estimate.error_bound and r.error_bound
    and vector.norm(r.x - estimate.x, "inf") > BOUND_MARGIN * (estimate.error_bound + r.error_bound)
  return not is_another and r.x or nil
end

return refine
