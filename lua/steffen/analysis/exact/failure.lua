-- Why an exact computation stops. A caller may catch one kind and try another way; the rest reach the user.
local algebra = require "steffen.algebra"
local errors = require "steffen.util.errors"
local platform = require "steffen.platform"
local share_work = require "steffen.util.workers"

local failure = {}

---About a second of algebra.work. Work is counted and not timed, so a result does not depend on the machine.
local SECOND = 1e9

-- Another process is timed, but in such large steps that the usual short call is the same work on every machine.
local SECONDS_TO_START, COUNTED_SECONDS = 0.002, 0.25

-- Of an operation that is tried apart, and then made again where Ctrl-C cannot stop it.
local MOST_SECONDS_REHEARSED = 1.25

---@alias steffen.FailureKind
---| "too_large"
---| "time" # the user's max_time is over
---| "zero" # a division by zero
---| "precision" # a series has too few known terms
---| "no_expansion"
---| "not_rational" # a value is no rational function of the iterate
---| "no_trees" # a step on a system has an expansion, but not in trees
---| "refused" # any other fault in the input

---@class steffen.Failure
---@field kind steffen.FailureKind
---@field text string
---@field position? string the user's line
---@field limit? string that was reached
---@field is_of_work? boolean it was the limit of a running part, so more work may help
local Failure = {}

-- The work at which the running part must stop, and the seconds that it was allowed.
local most_work, allowed_seconds = math.huge, math.huge

-- The work of other processes; and whether this is one of them.
local work_apart, is_apart = 0, false

local deadline

local function work() return algebra.work() + work_apart end

---@param kind steffen.FailureKind
---@param text string a format for the other arguments
function failure.raise(kind, text, ...)
  error(setmetatable({ kind = kind, text = text:format(...) }, Failure))
end

---@param limit string that was reached
---@param text? string what has reached it
---@return steffen.Failure
function failure.too_large(limit, text)
  return setmetatable({ kind = "too_large", text = text or "the formulas grow too large", limit = limit }, Failure)
end

---@param limit string a format for the other arguments
function failure.exceed(limit, ...) error(failure.too_large(limit:format(...))) end

---@return number seconds of work so far
function failure.seconds() return work() / SECOND end

---Long loops call this.
function failure.check_work()
  if work() > most_work then
    local reason = failure.too_large(("about %d s of work"):format(math.ceil(allowed_seconds)))
    reason.is_of_work = true
    error(reason)
  end
  if deadline and platform.clock() > deadline then failure.raise("time", "the time ran out (max_time)") end
end

---Sets a limit on the clock, until the result is closed.
---@param seconds number|nil
---@return table
function failure.time_limit(seconds)
  local outer = deadline
  deadline = seconds and platform.clock() + seconds or outer
  return setmetatable({}, { __close = function() deadline = outer end })
end

---Calls f, and allows it so much work at most.
---@generic T
---@param seconds number
---@param f fun(...): T
---@return T|nil result
---@return steffen.Failure|nil failure
function failure.try(seconds, f, ...)
  local outer_work, outer_seconds = most_work, allowed_seconds
  local own_work = work() + seconds * SECOND
  if own_work < most_work then most_work, allowed_seconds = own_work, seconds end
  local finished, result = pcall(f, ...)
  most_work, allowed_seconds = outer_work, outer_seconds

  if finished then return result end
  if result == algebra.TOO_LARGE then return nil, failure.too_large(result.limit) end
  if getmetatable(result) ~= Failure then error(result, 0) end
  return nil, result
end

---Calls f, and gives nil if that is too much work. Any other failure passes.
---@generic T
---@param seconds number
---@param f fun(...): T
---@return T|nil
function failure.if_small(seconds, f, ...)
  local result, reason = failure.try(seconds, f, ...)
  if reason and reason.kind ~= "too_large" then error(reason) end
  return result
end

---Calls f in a process of its own. That is for a call into FLINT, Arb or Calcium whose time no size foretells, since
---nothing else can stop it.
---@param seconds number of the processor
---@param f fun(): any plain values, and not nil
---@return any answer nil if f takes longer, takes 1 GB, or fails
function failure.apart(seconds, f)
  if is_apart then return f() end

  -- It ends soon after the work of the running part is spent.
  seconds = math.min(seconds, math.max(most_work - work(), 0) / SECOND + COUNTED_SECONDS)
  local function answer()
    is_apart = true
    algebra.confine(seconds)
    local value = f()
    return { value = value, spent = os.clock() }
  end

  local outcome = { spent = seconds }
  share_work { items = { f }, processes = 1, work = answer, waiting = failure.check_work,
    deliver = function(_, sent) outcome = sent or outcome end }
  work_apart = work_apart + (SECONDS_TO_START + outcome.spent - outcome.spent % COUNTED_SECONDS) * SECOND
  if outcome.value == nil then failure.check_work() end
  return outcome.value
end

algebra.rehearse_by(function(operation, ...)
  local operands = table.pack(...)
  local has_ended = failure.apart(MOST_SECONDS_REHEARSED, function()
    operation(table.unpack(operands, 1, operands.n))
    return true
  end)
  if not has_ended then failure.exceed("about %.0f s of work for one operation", MOST_SECONDS_REHEARSED) end
end)

---Calls f, and turns a failure into an error at the user's line.
---@generic T
---@param seconds number
---@param advice table<steffen.FailureKind, string> what the user can do instead
---@param f fun(...): T
---@return T
function failure.report(seconds, advice, f, ...)
  local result, reason = failure.try(seconds, f, ...)
  if not reason then return result end

  local position = reason.kind ~= "too_large" and reason.kind ~= "time" and reason.position or errors.where()
  local parts = { reason.text, reason.limit and "the limit is " .. reason.limit }
  parts[#parts + 1] = advice[reason.kind]
  error(position .. table.concat(parts, "; "), 0)
end

return failure
