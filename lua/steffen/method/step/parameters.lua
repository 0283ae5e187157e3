-- Records a method so that its arithmetic on parameters is exact. number/exactness.lua explains how.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local exactness = require "steffen.number.exactness"
local forms = require "steffen.number.forms"
local numbers = require "steffen.number"
local phases = require "steffen.method.step.phases"
local reader = require "steffen.number.reader"
local tables = require "steffen.util.tables"

local parameters = {}

-- A float may be this far from the exact constant: a formula in double can cancel six digits, or cancel to 0.
local RELATIVE_ROUNDING, ABSOLUTE_ROUNDING = 1e-10, 1e-15
local MOST_REMEMBERED = 16

---Whether a constant of the recording on Lua numbers is that of the exact recording, rounded.
---A Lua number of the exact recording has met no exact parameter, so it must not have changed at all.
---@param plain steffen.Number|string
---@param exact steffen.Number|string
---@return boolean
function parameters.agree(plain, exact)
  if type(exact) ~= "userdata" or rawequal(plain, exact) then return numbers.equal(plain, exact) end
  plain, exact = core.number(plain), core.number(exact)
  local size = core.abs(plain)
  if size - size ~= 0 then return numbers.equal(plain, exact) end
  return core.abs(plain - exact) <= RELATIVE_ROUNDING * core.abs(exact) + ABSOLUTE_ROUNDING
end

---A form that is no Lua number, like a constant, but rounds as a Lua float does: a complex double.
---@type steffen.Form
local function rounding(value) return core.number(core.add(core.const(value), core.mul(core.i, 0))) end

---The recording in which the most reads of parameters are exact.
---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@return steffen.Recording|nil recording nil if that on Lua numbers loses nothing, or none is better
---@return steffen.Warning[]|nil warnings that remain; nil if no trial agrees
local function most_exact(method, settings)
  local function record(r) return phases.record(method, settings, { reader = r, literal = true }) end
  local _, recorded, meaning = errors.collect(errors.try, record)
  if not recorded then return nil end

  local best = exactness.search(record, function(recording, r)
    if phases.all_match(meaning, recording, parameters.agree) then return true end
    if not phases.all_match(meaning, recording, function() return true end) then return false end

    -- Only the constants differ: a branch went the other way, or double has lost all its digits.
    -- In the second case the roundings of double bring the meaning back.
    local rounded = {}
    for id, form in pairs(r.forms) do rounded[id] = form == forms.constant and rounding or form end
    return phases.all_match(meaning, record(reader.new(rounded)), parameters.agree)
  end)
  exactness.explain_losses(best, record)
  if not best.agrees then return nil end

  -- A journal knows a run by its program, so the program changes only if that gains digits.
  if phases.all_match(meaning, best.result, numbers.equal) then return nil, best.warnings end
  local manner = { reader = reader.new(best.reader.forms) }
  local _, recording = errors.collect(forms.call, phases.record, method, settings, manner)
  return recording, best.warnings
end

---For each step, its latest exact recordings, with the plain ones that they stand for.
---@type table<function, { key: table, plain: steffen.Recording, exact: steffen.Recording|nil }[]>
local remembered = setmetatable({}, { __mode = "k" })

---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@param record_as_given fun(method: steffen.Method, settings: steffen.ProgramSettings): steffen.Recording
---@return steffen.Recording
function parameters.record_exactly(method, settings, record_as_given)
  if method.exact or not reader.has_numbers(method.params) then return record_as_given(method, settings) end
  local plain_warnings, plain = errors.collect(record_as_given, method, settings)

  -- The plain recordings are compared too, since the step may read a variable that has changed.
  local entries, key = remembered[method.step] or {}, { method.params, settings, start = method.start }
  for _, entry in ipairs(entries) do
    if tables.same(entry.key, key) and phases.all_match(entry.plain, plain, numbers.equal) then
      return entry.exact or plain
    end
  end

  local exact, warnings = most_exact(method, settings)
  for _, warning in ipairs(warnings or plain_warnings) do errors.give(warning) end
  table.insert(entries, 1, { key = tables.copy(key), plain = plain, exact = exact })
  remembered[method.step], entries[MOST_REMEMBERED + 1] = entries, nil
  return exact or plain
end

return parameters
