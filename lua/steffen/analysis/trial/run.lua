-- One numerical step of a program, in the core. Its free parameters and unknown weights get values.
-- The constants of the step go to the core as they were typed, so nothing here passes through the exact field.
local errors = require "steffen.util.errors"
local method = require "steffen.method"
local operator = require "steffen.method.step.operator"
local platform = require "steffen.platform"
local solve = require "steffen.solve"
local symbol = require "steffen.method.step.symbol"
local unknown = require "steffen.analysis.unknown"
local walk = require "steffen.method.step.walk"

local run = {}

---@class steffen.StepValues
---@field parameter fun(self: steffen.StepValues, name: string): steffen.Number
---@field weight? fun(self: steffen.StepValues, call: steffen.Instruction, arguments: steffen.Symbol[]): steffen.Symbol

---The rules of a walker that records the instructions once more. It has a `recorder`, and the values that are `given`.
---@type steffen.StepRules
local REPLAY = {
  arguments = unknown.append_argument,
  constant = function(replay, instruction) return replay.recorder:constant(instruction.value) end,
  parameter = function(replay, name) return replay.recorder:constant(replay.given:parameter(name)) end,

  unknown = function(replay, call, arguments)
    local symbols = {}
    for k, argument in ipairs(arguments) do symbols[k] = symbol.new(replay.recorder, argument) end
    local term = symbol.term(replay.recorder, replay.given:weight(call, symbols)) --[[@as any]]
    return term.kind and operator.form(replay.recorder, term) or term
  end,

  other = function(replay, instruction, ...)
    return replay.recorder:emit(instruction.code, instruction.shape, instruction.k, ...)
  end,
}

---The method whose first step is the step that repeats in the program.
---@param steps steffen.Program
---@param given steffen.StepValues
---@return steffen.Method
local function method_of(steps, given)
  return method.define { exact = true, step = function(_, x)
    local recorder = assert(symbol.recorder_of(x))
    local replay = { rules = REPLAY, recorder = recorder, given = given }
    return symbol.new(recorder, walk.step(steps, replay, symbol.term(recorder, x)))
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
---@param steps steffen.Program of a method without memory
---@param given steffen.StepValues
---@param problem steffen.Problem
---@param x steffen.Number|steffen.Number[]
---@param digits integer
---@return steffen.Number|steffen.Vector|nil x nil if it is not finite, or if the core refuses the run
function run.step(steps, given, problem, x, digits)
  local options = { method = method_of(steps, given), x0 = x, digits = digits, iterations = 1, threads = 1 }
  local _, has_run, result = errors.collect(errors.try, first_iterate, problem, options)
  -- A table is a failure of the analysis itself, such as the end of its time.
  if not has_run and type(result) == "table" then error(result) end
  return has_run and result or nil
end

return run
