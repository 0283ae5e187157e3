-- One numerical step of a study, in the core. Its free parameters and unknown weights get values.
-- The constants of the step go to the core as they were typed, so nothing here passes through the exact field.
local errors = require "steffen.util.errors"
local method = require "steffen.method"
local operator = require "steffen.method.step.operator"
local platform = require "steffen.platform"
local solve = require "steffen.solve"
local symbol = require "steffen.method.step.symbol"
local walk = require "steffen.analysis.expansion.walk"

local run = {}

---@class steffen.StepValues
---@field parameter fun(self: steffen.StepValues, name: string): steffen.Number
---@field weight? fun(self: steffen.StepValues, call: steffen.Instruction, arguments: steffen.Symbol[]): steffen.Symbol

---What `walk` takes in place of series: it records the instructions once more.
---@class steffen.Replay
---@field recorder steffen.Recorder
---@field given steffen.StepValues
local Replay = {}
Replay.__index = Replay

---@param value steffen.Number
---@return steffen.Instruction
function Replay:constant(value) return self.recorder:constant(value) end

---@param name string
---@return steffen.Instruction
function Replay:free(name) return self:constant(self.given:parameter(name)) end

---@param replay steffen.Replay
---@param instruction steffen.Instruction
---@param ... steffen.Instruction its operands
---@return steffen.Instruction
local function copy(replay, instruction, ...)
  local own = replay.recorder:emit(instruction.code, instruction.shape, instruction.k, ...)
  own.points = instruction.points
  return own
end

Replay.rules = setmetatable({}, { __index = function() return copy end })

---@param replay steffen.Replay
---@param argument steffen.Instruction
---@param earlier? steffen.Symbol[]
---@return steffen.Symbol[]
function Replay.rules.arguments(replay, _, argument, earlier)
  local list = { table.unpack(earlier or {}) }
  list[#list + 1] = symbol.new(replay.recorder, argument)
  return list
end

---@param replay steffen.Replay
---@param call steffen.Instruction
---@param arguments steffen.Symbol[]
---@return steffen.Instruction
function Replay.rules.unknown(replay, call, arguments)
  local term = symbol.term(replay.recorder, replay.given:weight(call, arguments)) --[[@as any]]
  return term.kind and operator.form(replay.recorder, term) or term
end

---The method whose first step is the step that repeats in the study.
---@param study steffen.Study of a method without memory
---@param given steffen.StepValues
---@return steffen.Method
local function method_of(study, given)
  local as_typed = setmetatable({ constant = function(_, value) return value end }, { __index = study })
  return method.define { name = study.method.name, exact = true, step = function(_, x)
    local recorder = assert(symbol.recorder_of(x))
    local replay = setmetatable({ study = as_typed, recorder = recorder, given = given }, Replay)
    return symbol.new(recorder, walk.step(replay --[[@as steffen.Expansion]], symbol.term(recorder, x)))
  end }
end

---@param problem steffen.Problem
---@param options steffen.SolveOptions
---@return steffen.Number|steffen.Vector|nil
local function first_iterate(problem, options)
  local own <close> = solve.prepare(problem, options)
  own.skips_verdict = true
  local first = own:iterate(platform.clock()).history[1]
  return first and first.x
end

---The next iterate.
---@param study steffen.Study of a method without memory
---@param given steffen.StepValues
---@param problem steffen.Problem
---@param x steffen.Number|steffen.Number[]
---@param digits integer
---@return steffen.Number|steffen.Vector|nil x nil if it is not finite, or if the core refuses the run
function run.step(study, given, problem, x, digits)
  local options = { method = method_of(study, given), x0 = x, digits = digits, iterations = 1, threads = 1 }
  local _, has_run, result = errors.collect(errors.try, first_iterate, problem, options)
  -- A table is a failure of the analysis itself, such as the end of its time.
  if not has_run and type(result) == "table" then error(result) end
  return has_run and result or nil
end

return run
