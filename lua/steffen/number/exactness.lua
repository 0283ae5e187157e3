-- Makes the user's arithmetic on parameters exact, without changing what the code means. docs/parameters.md has the
-- promise. Methods (method/step/parameters.lua) and families of problems (problem/exact.lua) both keep it in this way.
--
-- Lua computes `s.beta - 2` in double, unless beta is an exact constant. But a constant cannot bound a loop or index
-- a table, and `== 0.5` is false for it. Lua does not tell how a value will be used, so we find out by trials.
--
-- 1. The caller runs the code on the parameters as they were given. That result is the meaning of the code.
-- 2. In a *trial* the code runs again, and gets its parameters through a *reader* (number/reader.lua). The reader gives
--    each read of a parameter as it is, or in an exact *form* (number/forms.lua): a constant or a numeral.
--    The caller says whether the result of the trial agrees with the meaning, up to rounding.
-- 3. `search` makes a first trial with no forms, which lists the reads. Then it tries constants for all the reads.
--    A group of reads that does not agree is halved, down to single reads. A single integer is tried as a numeral.
-- 4. A read that is left without a form may lose digits. `explain_losses` then names its parameter in a warning.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local forms = require "steffen.number.forms"
local reader = require "steffen.number.reader"
local tables = require "steffen.util.tables"

local exactness = {}

-- `repeat ... until k == s.m` never ends for a constant m. So a trial stops after a number of ticks, each of which is
-- TICK instructions of Lua: SPARE_TICKS, and SLOWDOWN times the ticks of a trial that has ended.
local TICK, SPARE_TICKS, SLOWDOWN = 1000, 50, 10
local MOST_TRIALS = 200

---@class steffen.Trial
---@field result any nil if the code failed, or did not end
---@field warnings steffen.Warning[] which were kept back
---@field ticks integer
---@field reader? steffen.Reader in a trial of `search`
---@field agrees? boolean in a trial of `search`

---Calls a function that may fail, warn or never end.
---@param model steffen.Trial|nil sets the limit of ticks; nil for no limit
---@param f function
---@param ... any
---@return steffen.Trial
function exactness.trial(model, f, ...)
  local most_ticks = model and SPARE_TICKS + SLOWDOWN * model.ticks or math.huge
  local ticks, outer, mask, count = 0, debug.gethook()

  -- Only the user's code is stopped, so that the library always finishes what it must undo.
  local function tick()
    ticks = ticks + 1
    if ticks <= most_ticks then return end
    if not errors.is_library(debug.getinfo(2, "S").source) then error("the trial does not end", 0) end
    debug.sethook(tick, "l")
  end

  -- A hook that was set in C is Ctrl-C, and must stay.
  local _ <close> = setmetatable({}, { __close = function()
    if debug.gethook() == tick then debug.sethook(outer, mask, count) end
  end })
  if type(outer) ~= "string" then debug.sethook(tick, "", TICK) end

  local warnings, works, result = errors.collect(errors.try, forms.call, f, ...)
  return { result = works and result or nil, warnings = warnings, ticks = ticks }
end

---Finds the trial in which the most reads are exact. If none agrees, that is the first trial.
---@param run fun(r: steffen.Reader): any runs the user's code
---@param agrees fun(result: any, r: steffen.Reader): boolean compares a result of `run` with the meaning
---@return steffen.Trial
function exactness.search(run, agrees)
  local function try(model, chosen)
    local r = reader.new(chosen)
    local trial = exactness.trial(model, run, r)
    trial.reader, trial.agrees = r, trial.result and exactness.trial(model, agrees, trial.result, r).result
    return trial
  end
  local survey = try(nil, {})
  local best, reads, count = survey, survey.reader.reads, 0

  local function admits(first, last, form)
    count = count + 1
    if count > MOST_TRIALS then return false end
    local chosen = tables.with(best.reader.forms)
    for k = first, last do chosen[reads[k].id] = form end
    local trial = try(survey, chosen)
    if trial.agrees then best = trial end
    return trial.agrees
  end

  local function settle(first, last)
    if admits(first, last, forms.constant) then return end
    if first < last then
      local middle = (first + last) // 2
      settle(first, middle)
      settle(middle + 1, last)
    elseif math.type(reads[first].value) == "integer" then
      admits(first, last, forms.numeral)
    end
  end

  if survey.agrees and #reads > 0 then settle(1, #reads) end
  return best
end

local GIVEN_ROUNDED = "the Lua float %.17g has only 16 digits, because the parameter %s has; give that exactly, with "
  .. "st.sqrt, st.pi and the like, or as a decimal string"
local KEPT_PLAIN = "the Lua float %.17g has only 16 digits, because the parameter %s is also used as a plain Lua "
  .. "number; write st.const(%s) in this formula, and st.sqrt and the like for math.sqrt"

---@param read steffen.Read
---@param form steffen.Form|nil
---@return string|nil message nil if the read can lose no digits
local function cause_of_loss(read, form)
  local is_rounded = #errors.collect(core.call, "exact", core.const, read.value) > 0
  if is_rounded then return GIVEN_ROUNDED end
  return form ~= forms.constant and KEPT_PLAIN or nil
end

---Warns of each rounded float that comes from a parameter, in place of the warning that would not name it.
---A float comes from a parameter if it disappears when that parameter changes.
---@param best steffen.Trial from `search`
---@param run fun(r: steffen.Reader): any as `search` had it
function exactness.explain_losses(best, run)
  if #best.warnings == 0 then return end
  local chosen, is_tried, count = best.reader.forms, {}, 0
  for _, read in ipairs(best.reader.reads) do
    local message = not is_tried[read.name] and cause_of_loss(read, chosen[read.id])
    if message and count < MOST_TRIALS then
      is_tried[read.name], count = true, count + 1
      local changed, remains = exactness.trial(best, run, reader.new(chosen, read.name)), {}
      for _, warning in ipairs(changed.warnings) do remains[warning.text] = true end
      for _, warning in ipairs(best.warnings) do
        if type(warning.value) == "number" and not remains[warning.text] then
          errors.give(warning, message, warning.value, read.name, read.name)
        end
      end
    end
  end
end

return exactness
