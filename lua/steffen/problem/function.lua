-- A problem's F as the core takes it: on a tape if that is the same function, or else to be called directly.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local guard = require "steffen.problem.guard"

local functions = {}

---@class steffen.Arithmetic
---@field digits? integer
---@field complex? boolean
---@field plain? boolean for a recording: constants that meet a float are rounded, as in a call on doubles

---The table that src/binding/function.h describes. Close it to free its tape.
---@class steffen.Function
---@field F function
---@field name string
---@field inputs integer
---@field outputs integer
---@field scalar boolean
---@field matrices? integer how many a step of the run holds
---@field tape? userdata
---@field left_tape? string why F has no tape, though one was wanted
---@field single? steffen.Function of which this is a product system
---@field sides? steffen.Pair[] of a box, outside which F must not be called
---@field arithmetic steffen.Arithmetic
local Function = {}
Function.__index = Function

-- A collection pays if the traced values are many, and Lua holds little else.
local LEAST_COLLECTED, MOST_BYTES_PER_INPUT = 250000, 1000

function Function:drop_tape()
  local tape <close> = self.tape -- luacheck: ignore 211
  self.tape = nil
  if self.single then self.single:drop_tape() end
end

Function.__close = Function.drop_tape

---Frees what the recording has left behind: the graph, which only a fingerprint needs, and the traced values.
function Function:compact()
  if not self.tape then return end
  core.compact(self.tape)
  local is_large = self.inputs >= LEAST_COLLECTED and 1024 * collectgarbage "count" < MOST_BYTES_PER_INPUT * self.inputs
  if is_large and collectgarbage "isrunning" then collectgarbage() end
end

local ADVICE = "st.select(c, a, b) keeps `if c > 0 then a else b` on the tape"

---Why F is called directly. Past a limit of the tape that would take for ever, so it is an error.
---So is a lack of room for an st.matrix, which direct calls need too.
---@param failure any what the recording has raised
---@return string
local function explain_failure(failure)
  local kind = errors.kind(failure)
  if kind == "limit" then error(failure, 0) end
  if kind == "memory" then return "F is called directly, since its tape does not fit in memory" end

  local position = type(failure) == "string" and select(2, errors.cause(failure)) or ""
  local place = position == "" and "it" or position:sub(1, -3)
  return ("F is called directly, which is slower: %s branches on x, or takes x for a Lua number; %s")
    :format(place, ADVICE)
end

---@param description { F: function, name: string, inputs: integer, outputs: integer, scalar: boolean }
---@param arithmetic steffen.Arithmetic
---@param trace? boolean
---@return steffen.Function
function functions.record(description, arithmetic, trace)
  description.arithmetic = arithmetic
  if trace ~= false then
    local tape, failure = core.record(description, arithmetic)
    description.tape, description.left_tape = tape, not tape and explain_failure(failure) or nil
  end
  return setmetatable(description, Function)
end

---@param problem steffen.Problem
---@param arithmetic steffen.Arithmetic
---@param trace? boolean
---@param matrices? integer
---@return steffen.Function
function functions.of(problem, arithmetic, trace, matrices)
  local n = problem.n or 1
  local func = functions.record({ F = problem.F, name = "F", inputs = n, outputs = n, scalar = not problem.n,
    matrices = matrices }, arithmetic, trace)
  func.single = problem.single and functions.of(problem.single, arithmetic, func.tape ~= nil)
  return func
end

---Calls the core. If memory runs out because F has no tape, the error says so.
---@param work fun(request: table): table
---@param request table
---@return table outcome
function Function:run(work, request)
  if not self.left_tape then return work(request) end
  local works, outcome = pcall(work, request)
  if works then return outcome end

  local is_memory = errors.kind(outcome) == "memory"
  error(is_memory and ("%s. The matrices are dense because %s"):format(outcome, self.left_tape) or outcome, 0)
end

---Whether a call of F on doubles gives something else at x.
---@param x steffen.Number[]
---@return boolean
function Function:differs_at(x) return guard.difference(self, x) ~= nil end

---Makes sure that the run's F is the user's at x. It drops the tape if direct calls mend that, and else it raises.
---@param x steffen.Number[]
---@param place string
---@return boolean dropped
function Function:verify(x, place)
  local difference = guard.difference(self, x)
  if not difference then return false end
  if difference == "floats" or self.arithmetic.digits then
    errors.raise("F gives another value on plain floats at %s. Lua's == is always false between a number and a "
      .. "multiprecision or complex value: write x == st.const(0), or use < and >. And F must depend on x alone", place)
  end
  self:drop_tape()
  self.left_tape = ("F is called directly, which is slower: at %s it gives another value than its tape, as after "
    .. "`x == 0`; %s"):format(place, ADVICE)
  return true
end

return functions
