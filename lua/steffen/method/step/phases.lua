-- Records a method: one phase for each iteration, until an iteration leaves s as it found it.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local recorder = require "steffen.method.step.recorder"
local state = require "steffen.method.step.state"
local symbol = require "steffen.method.step.symbol"
local tables = require "steffen.util.tables"
local tools = require "steffen.method.step.tools"

local phases = {}

local MOST_PHASES = 10000

---How a step is recorded. With none of these it is recorded as it will run, on its parameters as they were given.
---@class steffen.Manner
---@field reader? steffen.Reader gives the step its parameters
---@field literal? boolean for a comparison with another recording; see steffen.Recorder

---The fields inputs, code and outputs are as src/binding/program.c reads them.
---@class steffen.Phase
---@field recorder steffen.Recorder
---@field approximations steffen.Instruction[] x alone, or all that a simultaneous method has
---@field results steffen.Instruction[] the next state
---@field instructions steffen.Instruction[] those that the results need
---@field counts table<string, integer> of those instructions, by code
---@field is_first boolean
---@field layout_before table of s before it
---@field layout table of s after it
---@field reads_previous boolean
---@field inputs integer[]
---@field code integer[]
---@field outputs integer[]

---@class steffen.Recording
---@field [integer] steffen.Phase
---@field constants steffen.Number[]
---@field repeats boolean the last phase can follow itself

---@param f function
---@return string
function phases.position_of(f)
  local info = debug.getinfo(f, "S")
  return ("%s:%d"):format(info.short_src, info.linedefined)
end

---@param settings steffen.ProgramSettings
---@return string[] names
function phases.varied(settings)
  return type(settings.varied) == "string" and { settings.varied } or settings.varied or {}
end

---What a step gets for an iterate: a symbol, or a new list of them if the method is simultaneous.
---@param method steffen.Method
---@param r steffen.Recorder
---@param slots steffen.Instruction[]
---@return steffen.Symbol|steffen.Symbol[]
local function iterate_of(method, r, slots)
  local list = {}
  for k, slot in ipairs(slots) do list[k] = symbol.new(r, slot) end
  return method.simultaneous and list or list[1]
end

---@param method steffen.Method
---@param r steffen.Recorder
---@param returned any by the step
---@param count integer of the approximations
---@return steffen.Instruction[]
local function next_iterate(method, r, returned, count)
  local role = ("the result of the step (%s)"):format(phases.position_of(method.step))
  if not method.simultaneous then return { symbol.vector(r, returned, role) } end

  local is_list, results = type(returned) == "table" and not symbol.is(returned), {}
  if not is_list or #returned ~= count then
    errors.raise("%s must be a list of %d approximations, as z is, not %s", role, count,
      is_list and "of " .. #returned or symbol.describe(returned))
  end
  for k = 1, count do results[k] = symbol.vector(r, returned[k], ("item %d of %s"):format(k, role)) end
  return results
end

---@param method steffen.Method
---@param phase steffen.Phase gets its other fields, even if the step raises an error
---@param count integer of the approximations
---@param previous "slot"|"x"|nil what s.previous is
---@param reader? steffen.Reader
local function call_step(method, phase, count, previous, reader)
  local r = phase.recorder
  local s, shapes = state.unpack(r, phase.layout_before)
  local point = r.scalar and recorder.SCALAR or recorder.VECTOR
  local function slots_from(first)
    local slots = {}
    for k = 1, count do slots[k], phase.inputs[first + k] = r:emit("state", point, first + k - 1), point end
    return slots
  end

  phase.inputs = {}
  phase.approximations = slots_from(0)
  for index, shape in pairs(shapes) do phase.inputs[index + 1] = shape end
  local F, own_slots = tools.function_for(r), #phase.inputs

  local function missing(_, key)
    if key ~= "previous" then return nil end
    phase.reads_previous = true
    return previous and iterate_of(method, r, previous == "slot" and slots_from(own_slots) or phase.approximations)
  end
  setmetatable(s, { __index = missing })
  if reader then
    s = reader:watch(s, method.params)
    reader:restart("step")
  end

  if phase.is_first and method.start then method.start(F, iterate_of(method, r, phase.approximations), s) end
  local next_x = method.step(F, iterate_of(method, r, phase.approximations), s)
  if reader then reader:release() end

  phase.results = next_iterate(method, r, next_x, count)
  phase.layout = state.pack(r, setmetatable(s, nil), phase.results)
  r.closed = true
end

---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@param manner steffen.Manner
---@param constants steffen.Number[]
---@param layout table of s
---@param is_first boolean
---@return steffen.Phase
function phases.record_one(method, settings, manner, constants, layout, is_first)
  local function attempt(previous)
    local phase = { recorder = recorder.new(settings, constants, manner), layout_before = layout, is_first = is_first }
    return phase, core.call(settings.exact and "exact" or "free", call_step, method, phase, settings.starts or 1,
      previous, manner.reader)
  end
  local has_previous = settings.has_previous or not is_first
  local phase, recorded, failure = attempt(has_previous and "slot" or nil)
  -- A step that cannot do without a previous iterate gets x itself, so that [x, previous] is F'(x).
  if not recorded and phase.reads_previous and not has_previous then phase, recorded, failure = attempt("x") end
  if not recorded then error(failure, 0) end
  return phase
end

---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@param manner steffen.Manner
---@return steffen.Recording
function phases.record(method, settings, manner)
  local layout, recording = tables.with(method.params), { constants = {} }
  for k, name in ipairs(phases.varied(settings)) do layout[name] = state.slot(k, recorder.SCALAR) end

  repeat
    if #recording == MOST_PHASES then
      errors.raise("%s changes a plain Lua value in s at every iteration, which allows at most %d iterations",
        method.name, MOST_PHASES)
    end
    local phase = phases.record_one(method, settings, manner, recording.constants, layout, #recording == 0)
    local is_special = phase.is_first and (method.start or phase.reads_previous and not settings.has_previous)
    recording[#recording + 1], recording.repeats = phase, not is_special and tables.same(layout, phase.layout)
    layout = phase.layout
  until recording.repeats or #recording >= math.max(settings.max_iter, 2)
  return recording
end

---The instructions that the results of a phase need, in order.
---@param phase steffen.Phase
---@return steffen.Instruction[]
local function needed(phase)
  phase.instructions = phase.instructions or phase.recorder:needed(phase.results)
  return phase.instructions
end

---Whether two phases compute their results by the same operations.
---@param a steffen.Phase
---@param b steffen.Phase
---@param agree fun(a: steffen.Number|string, b: steffen.Number|string): boolean for two constants
---@return boolean
function phases.match(a, b, agree)
  local others, twin = needed(b), {}
  if #needed(a) ~= #others or #a.results ~= #b.results then return false end

  for i, own in ipairs(needed(a)) do
    local other = others[i]
    twin[own] = other
    if own.code ~= other.code or #own ~= #other then return false end
    if own.code == "constant" then
      if not agree(own.given, other.given) then return false end
    elseif own.k ~= other.k then
      return false
    end
    for k, operand in ipairs(own) do
      if twin[operand] ~= other[k] then return false end
    end
  end

  for k, result in ipairs(a.results) do
    if twin[result] ~= b.results[k] then return false end
  end
  return true
end

---Whether two recordings match at every iteration. The shorter one repeats its last phase.
---@param a steffen.Recording
---@param b steffen.Recording
---@param agree fun(a: steffen.Number|string, b: steffen.Number|string): boolean
---@return boolean
function phases.all_match(a, b, agree)
  for p = 1, math.max(#a, #b) do
    if not phases.match(a[p] or a[#a], b[p] or b[#b], agree) then return false end
  end
  return true
end

return phases
