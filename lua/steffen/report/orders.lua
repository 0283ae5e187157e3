-- The true orders of a method: the best evidence that the parts of its report have found.

---@class steffen.KnownOrder
---@field value? number absent if the method does not converge
---@field known "proved"|"measured"
---@field how? string
---@field assumes? string[] inequalities without which a real run has not this order
---@field arithmetic? "real"|"complex" the only one in which a run has it
---@field margin number within which the value is certain

---@class steffen.Orders
---@field equation? steffen.KnownOrder
---@field system? steffen.KnownOrder

-- A measured order is certain within the first, plus the second times the order. Irregular runs are less so.
local MARGIN, RELATIVE_MARGIN, IRREGULAR = 0.04, 0.005, 4

---@param derived table|nil the facts of an error equation
---@param was_measured boolean
---@param measured number|nil
---@param is_regular boolean
---@return steffen.KnownOrder|nil
local function best_of(derived, was_measured, measured, is_regular)
  -- A derived order of 1 does not say whether the method converges.
  if derived and (derived.order > 1 or measured or not was_measured) then
    return { value = derived.order, known = derived.known, margin = 1e-9, assumes = derived.assumes,
      arithmetic = derived.arithmetic,
      how = derived.known == "proved" and "by the error equation" or "on exact power series of the error" }
  end
  if not was_measured then return nil end
  return { value = measured, known = "measured", how = "on runs with thousands of digits",
    margin = (MARGIN + RELATIVE_MARGIN * (measured or 0)) * (is_regular and 1 or IRREGULAR) }
end

---@param facts table<string, table> by the key of the part
---@return steffen.Orders
return function(facts)
  local has_runs = facts.order ~= nil and not facts.order.failure
  local runs = has_runs and facts.order or {}
  return {
    equation = best_of(facts.equation, has_runs and not runs.only_systems, runs.order, runs.is_regular),
    system = best_of(facts.system, has_runs and runs.has_system, runs.system, runs.is_regular),
  }
end
