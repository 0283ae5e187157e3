-- Refuses a run that cannot fit in the memory, from its size, before any long work on F.
-- Each count is one that the run is sure to reach, so nothing that fits is refused.
local core = require "steffen.core"
local cost = require "steffen.method.cost"
local functions = require "steffen.problem.function"

local room = {}

local VECTORS = 8 -- of the solver: the start, x, the next iterate and a trial point, and F at them

---Records F for a run that fits. Its matrices are dense if F has no tape, or multiplies by a square st.matrix.
---@param problem steffen.Problem
---@param arithmetic steffen.Arithmetic
---@param steps steffen.Program
---@param options steffen.SolveOptions
---@return steffen.Function
function room.record(problem, arithmetic, steps, options)
  core.need_room(VECTORS * (problem.n or 1), arithmetic)
  local matrices = options.iterations == 0 and 0 or cost.matrices(steps)
  local func = functions.of(problem, arithmetic, options.trace, matrices)
  if not func.tape then
    local n = (problem.single or problem).n or 1
    func:run(function() core.need_room(matrices * n^2, arithmetic) end)
  end
  return func
end

return room
