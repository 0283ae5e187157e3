-- A method as the core runs it: its recording, checked, made exact, and encoded.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local outside = require "steffen.method.step.outside"
local parameters = require "steffen.method.step.parameters"
local phases = require "steffen.method.step.phases"
local varied = require "steffen.method.step.varied"

local program = {}

-- The points at which an instruction evaluates F. A list of nodes starts with two.
local POINTS = { value = 1, difference = 2, nodes = 1 }

---@class steffen.ProgramSettings
---@field scalar boolean there is one unknown
---@field exact? boolean in multiprecision, or for an exact analysis
---@field has_previous? boolean the start comes with a previous iterate
---@field varied? string|string[] the parameters that stay inputs: the scalar slots 1, 2, ... of the state
---@field starts? integer how many approximations a simultaneous method has
---@field positions? boolean each instruction gets the user's line
---@field drops_zeros? boolean a term that has the factor 0 is left out of its sum
---@field max_iter integer

---@class steffen.Program
---@field phases steffen.Phase[]
---@field last steffen.Phase
---@field repeats boolean the last phase can follow itself
---@field varied string[]
---@field starts integer the approximations in x: 1, unless the method is simultaneous
---@field constants steffen.Number[]
---@field takes_previous boolean
---@field points integer
---@field order? number

---@param recorded steffen.Phase stays as it is, since it may serve again
---@param following steffen.Phase|nil nil if the run ends with it
---@return steffen.Phase encoded
---@return integer points at which it may evaluate F
local function encode(recorded, following)
  local results = table.move(recorded.results, 1, #(following and recorded.results or recorded.approximations), 1, {})
  if following and following.reads_previous then
    table.move(recorded.approximations, 1, #recorded.approximations, #results + 1, results)
  end
  local instructions, place, code, outputs, points = recorded.recorder:needed(results), {}, {}, {}, 0
  local counts = {}

  for i, instruction in ipairs(instructions) do
    place[instruction] = i - 1
    local at = #code
    code[at + 1], code[at + 2], code[at + 3] = core.CODES[instruction.code], instruction.shape, instruction.k
    for k = 1, 3 do code[at + 3 + k] = place[instruction[k] or instruction[1] or instruction] end
    local starts_list = instruction.code == "nodes" and instruction.k == 2
    points = points + (starts_list and 2 or POINTS[instruction.code] or 0)
    counts[instruction.code] = (counts[instruction.code] or 0) + 1
  end
  for k, result in ipairs(results) do outputs[k] = place[result] end

  return { layout = recorded.layout, inputs = recorded.inputs, results = results, instructions = instructions,
    code = code, outputs = outputs, counts = counts }, points
end

---The recording on the parameters as they were given.
---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@return steffen.Recording
local function record_as_given(method, settings)
  local before = outside.survey(method)
  local recording = settings.varied and varied.record(method, settings) or phases.record(method, settings, {})
  if before then outside.refuse_dependence(method, settings, recording, before) end
  if settings.varied then varied.refuse_special_values(method, settings) end
  return recording
end

---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@return steffen.Program
function program.record(method, settings)
  if method.scalar and not settings.scalar then
    errors.raise("%s is a method for one equation, and this problem is a system", method.name)
  end
  if method.simultaneous and not settings.starts then
    errors.raise("%s is a simultaneous method, whose approximations each have their own error; this analysis "
      .. "follows one, but st.order measures the order of them all", method.name)
  end
  local recording = settings.exact and parameters.record_exactly(method, settings, record_as_given)
    or record_as_given(method, settings)

  local encoded, most_points = {}, 1
  for p, recorded in ipairs(recording) do
    local phase, points = encode(recorded, recording[p + 1] or recording.repeats and recorded or nil)
    encoded[p], most_points = phase, math.max(most_points, points)
  end
  return { phases = encoded, last = encoded[#encoded], repeats = recording.repeats, constants = recording.constants,
    varied = phases.varied(settings), starts = settings.starts or 1, points = most_points,
    takes_previous = settings.has_previous and recording[1].reads_previous,
    order = settings.scalar and method.scalar_order or method.order }
end

return program
