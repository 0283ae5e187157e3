-- st.efficiency: the indices that weigh the order of a method against its cost.
local check = require "steffen.util.check"
local core = require "steffen.core"
local cost = require "steffen.method.cost"
local description = require "steffen.method.description"
local errors = require "steffen.util.errors"
local families = require "steffen.method.families"
local measured_order = require "steffen.analysis.order"
local method = require "steffen.method"
local portable = require "steffen.util.portable"
local problem = require "steffen.problem"

local efficiency = {}

local SAME_ORDER = 0.05 -- a measured order this near confirms the declared one
local OPTIONS = { multiplicity = method.multiplicity, starts = problem.size }

---With one unknown the matrices still show the factorisations and solves, if the method takes them. But a method
---with a second derivative is then counted on numbers, as its formula for one equation is.
---@param m steffen.Method
---@param n integer
---@param starts? integer of a simultaneous method
---@return steffen.Cost
local function cost_of(m, n, starts)
  local function record(scalar)
    return description.record(m, { scalar = scalar, starts = starts, drops_zeros = true })
  end
  local takes_systems, steps = core.call("free", record, false)
  if not takes_systems or n == 1 and steps.last.counts.bilinear then steps = record(n == 1) end
  if not steps.repeats then
    errors.raise("the iterations of %s differ from one another, so it has no one cost", m.name)
  end
  return cost.of(steps, n)
end

---What each index divides by.
---@type table<string, fun(own: steffen.Cost): number>
local WORK = {
  paper_index = function(own) return own.paper_evaluations end,
  index = function(own) return own.evaluations end,
  computational_index = function(own) return own.evaluations + own.products end,
}

---@class steffen.Efficiency: steffen.Cost
---@field method string
---@field n integer
---@field order number
---@field multiplicity? integer of the root at which the order was measured
---@field starts? integer of a simultaneous method; the costs are for one of them
---@field index number
---@field paper_index number
---@field computational_index number
local Efficiency = { __name = "steffen.efficiency" }

---@return string
function Efficiency:__tostring()
  return table.concat({
    portable.format("%s, n = %d: order %.4g%s; in an iteration%s, factorisations %.10g, solves %.10g",
      self.method, self.n, self.order, self.multiplicity and " at multiplicity " .. self.multiplicity or "",
      self.starts and (" of one of %d approximations"):format(self.starts) or "", self.factorisations, self.solves),
    portable.format("  index                %.12f  (%.0f evaluations)", self.index, self.evaluations),
    portable.format("  paper_index          %.12f  (%.0f by the paper's count)", self.paper_index,
      self.paper_evaluations),
    portable.format("  computational_index  %.12f  (and %.0f products)", self.computational_index, self.products),
  }, "\n")
end

---A declared order says nothing of the multiplicity at which it holds, so with a multiplicity it is measured.
---@param m steffen.Method
---@param n integer
---@param multiplicity? integer
---@return number
local function order_of(m, n, multiplicity)
  local declared = n == 1 and m.scalar_order or m.order
  if declared and not multiplicity then return declared end

  local measured = measured_order(m, { multiplicity = multiplicity })[n == 1 and "scalar" or "order"]
  if not measured then
    errors.raise("%s has no order%s, so it has no efficiency; st.order says why", m.name,
      multiplicity and " at a root of multiplicity " .. multiplicity or "")
  end
  return declared and math.abs(measured - declared) <= SAME_ORDER and declared or measured
end

---@param m steffen.Method
---@param n? integer
---@param options? { multiplicity?: integer, starts?: integer }
---@return steffen.Efficiency
---@overload fun(m: steffen.Method, options: { multiplicity?: integer, starts?: integer }): steffen.Efficiency
function efficiency.of(m, n, options)
  if type(n) == "table" and options == nil then n, options = nil, n end
  m, n = method.rule(m, "the first argument of st.efficiency"), problem.size(n or 1, "n")
  options = check.options(options, OPTIONS, "st.efficiency")
  if options.starts and not m.simultaneous then
    errors.raise("starts is for a simultaneous method, and %s is not one", m.name)
  end

  local starts = m.simultaneous and (options.starts or description.STARTS) or nil
  local e = cost_of(m, n, starts)
  e.method, e.n, e.multiplicity, e.starts = m.name, n, options.multiplicity, starts
  e.order = order_of(m, n, options.multiplicity)
  for name, work in pairs(WORK) do e[name] = e.order^(1 / work(e)) end
  return setmetatable(e, Efficiency)
end

local index_name = check.one_of(table.unpack(check.sorted_keys(WORK)))

---The m for which SW_m has the best index. From m = 2 each further step costs the same.
---@param n integer
---@param index? "paper_index"|"index"|"computational_index"
---@return integer m the least, in a tie
---@return number index
function efficiency.best_m(n, index)
  n = problem.size(n, "n")
  local work = WORK[index_name(index or "paper_index", "the index")]
  local one, two = work(cost_of(families.SW(1), n)), work(cost_of(families.SW(2), n))
  local further = work(cost_of(families.SW(3), n)) - two
  local function merit(m) return math.log(2 * m) / (m == 1 and one or two + (m - 2) * further) end
  local best = 2
  while merit(best + 1) > merit(best) do best = best + 1 end
  if merit(1) >= merit(best) then best = 1 end
  return best, math.exp(merit(best))
end

return efficiency
