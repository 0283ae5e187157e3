-- Runs a recorded step on values of any kind: series, rational functions, or the instructions of another recording.
local walk = {}

---The rule for a code gets the walker, the instruction and the values of its operands, and returns its value.
---@class steffen.StepRules
---@field [string] fun(walker: any, instruction: steffen.Instruction, a: any, b: any, c: any): any
---@field other fun(walker: any, instruction: steffen.Instruction, ...): any for each code that has no rule
---@field parameter fun(walker: any, name: string): any the value of a varied parameter
---@field begin? fun(walker: any) is called before each iteration
---@field guard? fun(rule: function, walker: any, instruction: steffen.Instruction, ...): any calls each rule

---@class steffen.Walker
---@field rules steffen.StepRules
---@field values? table<steffen.Instruction, any> of the latest iteration

local function unguarded(rule, ...) return rule(...) end

---The state before the first iteration: x, the varied parameters, and the previous iterate if the step takes it.
---@param steps steffen.Program of a method that is not simultaneous
---@param walker steffen.Walker
---@param x any
---@param previous any
---@return any[]
function walk.start(steps, walker, x, previous)
  local state = { x }
  for k, name in ipairs(steps.varied) do state[k + 1] = walker.rules.parameter(walker, name) end
  if steps.takes_previous then state[#state + 1] = previous end
  return state
end

---@param steps steffen.Program
---@param walker steffen.Walker
---@param k integer the iteration, from 1
---@param state any[] x, then the other slots
---@param next_x? any stands for the next x, also in all that is computed from it
---@return any[] state after the iteration
function walk.iterate(steps, walker, k, state, next_x)
  local phase, rules, values = steps.phases[k] or steps.last, walker.rules, {}
  local call = rules.guard or unguarded
  walker.values = values
  if rules.begin then rules.begin(walker) end

  for _, instruction in ipairs(phase.instructions) do
    if instruction.code == "state" then
      values[instruction] = state[instruction.k + 1]
    else
      local a, b, c = values[instruction[1]], values[instruction[2]], values[instruction[3]]
      values[instruction] = call(rules[instruction.code] or rules.other, walker, instruction, a, b, c)
    end
    if next_x and instruction == phase.results[1] then values[instruction] = next_x end
  end

  local next_state = {}
  for slot, result in ipairs(phase.results) do next_state[slot] = values[result] end
  return next_state
end

---The next x of a method without memory, once its first iterations are over.
---@param steps steffen.Program
---@param walker steffen.Walker
---@param x any
---@return any
function walk.step(steps, walker, x)
  local state = walk.start(steps, walker, x, x)
  for k = 1, #steps.phases do
    state[1] = x
    state = walk.iterate(steps, walker, k, state)
  end
  return state[1]
end

return walk
