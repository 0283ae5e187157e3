-- Picks the rivals of a method from the catalogue: those of like order and cost, and the cheapest that has its order.
local description = require "steffen.method.description"
local efficiency = require "steffen.analysis.efficiency"
local errors = require "steffen.util.errors"
local members = require "steffen.report.members"
local probes = require "steffen.report.probes"

local LIKE_RIVALS, SYSTEM_SIZE = 3, 10
local SAME_ORDER = 0.01

-- The distance between two methods adds these weights times the differences, in logarithms for order and cost.
-- A rival that loses order on systems, or has parameters, is a little farther.
local WEIGHTS = { order = 3, evaluations = 1, derivative = 0.6, memory = 0.4, loss = 0.7, parameters = 0.01 }

---@class steffen.Candidate
---@field source string
---@field family steffen.Family
---@field method steffen.Method
---@field traits steffen.Description
---@field order number as declared
---@field evaluations number

---The members that suit the roots and the problems of the method. Those that update a matrix are for systems.
---@param subject steffen.ReportSubject
---@param order number
---@param n integer
---@return steffen.Candidate[]
local function candidates(subject, order, n)
  local all, is_multiple = {}, subject.multiplicity > 1
  for _, family in ipairs(members.FAMILIES) do
    local default = family.default
    if not default.simultaneous == not subject.method.simultaneous and family.for_multiple_roots == is_multiple
      and (n == 1 or not default.scalar) and (subject.traits.systems or not default.start) then
      local sizes = members.sizes(family, order, subject.multiplicity)

      -- Of a family with any number of steps, the two sizes on either side of the order. One step is another entry.
      for k = math.max(#sizes - 1, 1), #sizes do
        local member = default:with(sizes[k])
        if not (family.has_steps and k == 1 and member.scalar_order == 2) then
          all[#all + 1] = { source = members.source(family, sizes[k]), family = family, method = member,
            traits = description.of(member), order = n == 1 and member.scalar_order or member.order,
            evaluations = efficiency.of(member, n).evaluations }
        end
      end
    end
  end
  return all
end

---@param all steffen.Candidate[]
---@param own steffen.Description
---@param order number
---@param evaluations number|nil
local function sort_by_likeness(all, own, order, evaluations)
  local distance = {}
  for _, c in ipairs(all) do
    distance[c] = WEIGHTS.order * math.abs(math.log(c.order / order))
      + WEIGHTS.evaluations * math.abs(math.log(c.evaluations / (evaluations or c.evaluations)))
      + WEIGHTS.derivative * math.abs(c.traits.derivative - own.derivative)
      + (c.traits.memory == own.memory and 0 or WEIGHTS.memory)
      + (c.method.order < c.method.scalar_order and WEIGHTS.loss or 0)
      + (next(c.method.params) and WEIGHTS.parameters or 0)
  end
  table.sort(all, function(a, b)
    if distance[a] ~= distance[b] then return distance[a] < distance[b] end
    return a.source < b.source
  end)
end

---The likest of the candidates that have the order for fewer evaluations, and need no higher derivative.
---One that takes systems, if the method does, comes first.
---@param all steffen.Candidate[]
---@param subject steffen.ReportSubject
---@param order number
---@param evaluations number
---@return steffen.Candidate|nil
local function cheaper(all, subject, order, evaluations)
  local found
  for _, c in ipairs(all) do
    if c.order >= order - SAME_ORDER and c.evaluations < evaluations
      and c.traits.derivative <= subject.traits.derivative then
      if c.traits.systems or not subject.traits.systems then return c end
      found = found or c
    end
  end
  return found
end

---@param subject steffen.ReportSubject
---@return string[] sources
return function(subject)
  local m, traits = subject.method, subject.traits
  local n, order = traits.equations and 1 or SYSTEM_SIZE, math.max(subject.order or 2, 1)
  local is_counted, cost = errors.try(efficiency.of, m, n)
  local all = candidates(subject, order, n)
  sort_by_likeness(all, traits, order, is_counted and math.max(cost.evaluations, 1) or nil)

  -- No two rivals are of one family, and none has the iterates of another, or of the method at its cost.
  local list = m.simultaneous and probes.POLYNOMIALS or traits.systems and probes.SYSTEMS or probes.EQUATIONS
  local probe = list[#list]
  local chosen, taken, runs = {}, {}, { probes.iterates(m, probe, traits.complex) }
  local function take(c, is_cheaper)
    local run = probes.iterates(c.method, probe, traits.complex)
    for _, other in ipairs(is_cheaper and {} or runs) do
      if probes.agree(run, other) then return end
    end
    chosen[#chosen + 1], runs[#runs + 1], taken[c.family] = c, run, true
  end

  local cheapest = is_counted and subject.order and cheaper(all, subject, order, cost.evaluations)
  if cheapest then take(cheapest, true) end
  for _, c in ipairs(all) do
    local suits = c.traits.systems or not traits.systems or m.simultaneous or subject.multiplicity > 1
    if #chosen < LIKE_RIVALS and suits and not taken[c.family] then take(c) end
  end
  for _, c in ipairs(all) do
    if c.source == "st.methods.newton()" and not taken[c.family] then take(c) end
  end

  -- Those that sit out the systems come last, so that a method has one colour in all the plots.
  local sources, later = {}, {}
  for _, c in ipairs(chosen) do table.insert(traits.systems and not c.traits.systems and later or sources, c.source) end
  return table.move(later, 1, #later, #sources + 1, sources)
end
