-- What a method takes, uses and remembers. It is read from the recorded step, and so is the cost in cost.lua.
local core = require "steffen.core"
local cost = require "steffen.method.cost"
local numbers = require "steffen.number"
local program = require "steffen.method.step.program"
local tables = require "steffen.util.tables"
local walk = require "steffen.method.step.walk"

local description = {}

---A step that has not repeated itself after so many iterations is taken to change for ever.
description.MOST_ITERATIONS = 24

---The approximations of a simultaneous method, unless the user gives their number.
description.STARTS = 3

---The program that an analysis reads. It takes a previous iterate from the start, unless the step then looks for
---something that it has not yet stored.
---@param m steffen.Method
---@param changes table settings of program.record; at least `scalar`
---@return steffen.Program
function description.record(m, changes)
  local settings = tables.with({ has_previous = true, max_iter = description.MOST_ITERATIONS,
    starts = m.simultaneous and description.STARTS or nil }, changes)
  local works, steps = core.call("free", program.record, m, settings)
  return works and steps or program.record(m, tables.with(settings, { has_previous = false }))
end

-- What a value is computed from, as a set of bits: this iterate, earlier iterations, and a varied parameter.
local PRESENT, PAST, PARAMETER = 1, 2, 4

---@type steffen.StepRules
local SOURCES = {
  parameter = function() return PARAMETER end,
  other = function(_, _, a, b, c) return (a or 0) | (b or 0) | (c or 0) end,
}

---A slot holds the past, unless it comes from parameters alone and the step that repeats leaves it as it is.
---@param steps steffen.Program
---@return integer sources of the next x, in the step that repeats
local function sources_of(steps)
  local walker = { rules = SOURCES }
  local state = walk.start(steps, walker, PRESENT, PAST)
  for k, phase in ipairs(steps.phases) do
    for slot = 1, #phase.inputs do
      local result = phase.results[slot]
      local is_kept = phase ~= steps.last or result and result.code == "state" and result.k == slot - 1
      if state[slot] ~= PARAMETER or not is_kept then state[slot] = PAST end
      if slot <= steps.starts then state[slot] = PRESENT end
    end

    -- A step may store new values under the name of a parameter.
    local own = phase == steps.last and phase.layout[steps.varied[1]]
    if type(own) == "table" and own.index then state[own.index + 1] = (state[own.index + 1] or 0) | PARAMETER end
    state = walk.iterate(steps, walker, k, state)
  end

  local sources = 0
  for slot = 1, steps.starts do sources = sources | state[slot] end
  return sources
end

---Whether the next x depends on more than x and constants, once the first iterations are over.
---@param steps steffen.Program
---@return boolean
function description.has_memory(steps) return not steps.repeats or sources_of(steps) & PAST ~= 0 end

---Whether a parameter can stay a symbol, and the step that repeats then reads it.
---@param m steffen.Method
---@param name string
---@param scalar boolean
---@return boolean
function description.can_vary(m, name, scalar)
  local works, steps = core.call("free", description.record, m, { scalar = scalar, varied = { name } })
  return works and sources_of(steps) & PARAMETER ~= 0
end

---@class steffen.Description
---@field equations boolean it takes one equation
---@field systems boolean it takes a system
---@field refusal? string why it does not take both
---@field derivative integer the highest derivative of F that it uses after its first iteration
---@field starts_with integer the same, with the first iteration
---@field differences boolean it has a divided difference on a system
---@field memory boolean
---@field complex boolean it has a complex constant, and so needs complex arithmetic

---Raises the step's own error if it takes neither one equation nor a system.
---@param m steffen.Method
---@return steffen.Description
function description.of(m)
  local equations, on_equation = core.call("free", description.record, m, { scalar = true })
  local systems, on_system = core.call("free", description.record, m, { scalar = false })
  local steps = equations and on_equation or systems and on_system or error(on_equation, 0)

  local derivative = cost.highest_derivative(steps.last)
  for k = 2, #steps.phases - 1 do derivative = math.max(derivative, cost.highest_derivative(steps.phases[k])) end

  return { equations = equations, systems = systems,
    refusal = not equations and on_equation or not systems and on_system or nil,
    derivative = derivative, starts_with = math.max(derivative, cost.highest_derivative(steps.phases[1])),
    differences = systems and on_system.last.counts.difference ~= nil,
    memory = description.has_memory(steps), complex = numbers.any_complex(steps.constants) }
end

return description
