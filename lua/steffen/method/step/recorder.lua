-- The instructions of one iteration, as they are recorded. src/program/program.h says what each does.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local forms = require "steffen.number.forms"

local recorder = {}

local MOST_INSTRUCTIONS = 500000

recorder.SCALAR, recorder.VECTOR, recorder.MATRIX = 0, 1, 2

---@class steffen.Instruction
---@field code string
---@field shape integer
---@field k integer
---@field id integer
---@field value? steffen.Number of a constant
---@field name? string of an unknown
---@field position? string "file:line: " of the user's line that first asked for it
---@field given? steffen.Number|string that value, as the step gave it
---@field [integer] steffen.Instruction its operands

---@class steffen.Recorder
---@field scalar boolean there is one unknown, so every value is a scalar
---@field exact boolean the run is in multiprecision
---@field positions boolean each instruction gets its position
---@field literal boolean no constant is shared or simplified away, so the instructions do not depend on their values
---@field merged? table<number, userdata> if equal exact constants are to be one, as equal Lua numbers are
---@field constants steffen.Number[] shared by the phases of a program
---@field instructions steffen.Instruction[]
---@field known table<any, steffen.Instruction>
---@field zeros? table<steffen.Term, boolean> the terms that have the factor 0, if sums are to drop them
---@field componentwise boolean
---@field closed boolean
local Recorder = {}
Recorder.__index = Recorder

---@param settings steffen.ProgramSettings
---@param constants steffen.Number[]
---@param manner steffen.Manner
---@return steffen.Recorder
function recorder.new(settings, constants, manner)
  return setmetatable({ scalar = settings.scalar, exact = settings.exact, positions = settings.positions,
    literal = manner.literal, merged = manner.reader and not manner.literal and {} or nil,
    constants = constants, instructions = {}, known = {}, zeros = settings.drops_zeros and {} }, Recorder)
end

---The instruction, or the equal one that came before.
---@param code string
---@param shape integer
---@param k integer
---@param a? steffen.Instruction
---@param b? steffen.Instruction
---@param c? steffen.Instruction
---@return steffen.Instruction
function Recorder:emit(code, shape, k, a, b, c)
  local key = string.pack("zjjjj", code, k, a and a.id or 0, b and b.id or 0, c and c.id or 0)
  local instruction = self.known[key]
  if not instruction then
    local id = #self.instructions + 1
    if id > MOST_INSTRUCTIONS then errors.raise("a step has at most %d operations", MOST_INSTRUCTIONS) end
    instruction = { a, b, c, code = code, shape = self.scalar and recorder.SCALAR or shape, k = k, id = id }
    if self.positions then instruction.position = errors.where() end
    self.instructions[id], self.known[key] = instruction, instruction
  end
  return instruction
end

---@param value steffen.Number|string
---@return steffen.Instruction
function Recorder:constant(value)
  if self.merged then value = forms.simplest(value, self.merged) end
  local instruction = self.known[value]
  if instruction then return instruction end

  self.constants[#self.constants + 1] = (self.exact or type(value) == "string") and core.const(value) or value
  instruction = self:emit("constant", recorder.SCALAR, #self.constants - 1)
  instruction.given, instruction.value = value, self.literal and core.const(value) or value
  if value == value and not self.literal then self.known[value] = instruction end
  return instruction
end

---An operation of the core on scalars and vectors.
---@param name string
---@param a steffen.Instruction
---@param b? steffen.Instruction
---@return steffen.Instruction
function Recorder:map(name, a, b)
  b = b or a
  if name == "mul" and (a.value == 1 or a.value == -1) then a, b = b, a end
  if name == "mul" and b.value == 1 then return a end
  if name == "mul" and b.value == -1 then name, b = "neg", a end
  if name == "pow" and b.value == -1 then name, a, b = "div", self:constant(1), a end
  if name == "pow" and b.value == 2 then name, b = "mul", a end
  return self:emit("map", math.max(a.shape, b.shape), core.OPS[name], a, b)
end

---The instructions that the outputs need, in order.
---@param outputs steffen.Instruction[]
---@return steffen.Instruction[]
function Recorder:needed(outputs)
  local live, list = {}, {}
  for _, output in ipairs(outputs) do live[output] = true end
  for id = #self.instructions, 1, -1 do
    local instruction = self.instructions[id]
    for k = 1, live[instruction] and #instruction or 0 do live[instruction[k]] = true end
  end
  for _, instruction in ipairs(self.instructions) do
    if live[instruction] then list[#list + 1] = instruction end
  end
  return list
end

return recorder
