-- A parameter that a plane or an analysis varies is an input of the program, so it must not shape the program.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local exactness = require "steffen.number.exactness"
local parameters = require "steffen.method.step.parameters"
local phases = require "steffen.method.step.phases"
local tables = require "steffen.util.tables"

local varied = {}

-- Lua does not tell that `s.a == 0.5` was asked. It shows only at that value, so the usual ones are tried.
local SPECIAL_VALUES = { 0, 1, -1, 2, -2, 3, 4, 0.5, -0.5, 1.5, 0.25 }
local MOST_PHASES = 4

---@param method steffen.Method
---@param name string
---@param use string
local function refuse(method, name, use)
  errors.raise("the parameter '%s' of %s cannot vary: %s; give it one value at a time, with :with{ %s = ... }", name,
    method.name, use, name)
end

---The recording with the varied parameters as inputs. If one of them is why there is none, the error names it.
---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@return steffen.Recording
function varied.record(method, settings)
  local recorded, result = errors.try(phases.record, method, settings, {})
  if recorded then return result end

  local function works(names)
    return errors.try(phases.record, method, tables.with(settings, { varied = names }), {})
  end
  for _, name in ipairs(works {} and phases.varied(settings) or {}) do
    if not works(name) then
      refuse(method, name, "the step needs it as a plain Lua number, as in a loop, a comparison, % or an index")
    end
  end
  error(result, 0)
end

---Whether the step does something else when the parameter is this Lua number than when it cannot see the value.
---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@param name string
---@param value number|string
---@return boolean
local function is_special(method, settings, name, value)
  local function record(given)
    local params = tables.with(method.params, { [name] = given })
    return phases.record(tables.with(method, { params = params }), settings, { literal = true })
  end
  local plain = exactness.trial(nil, record, value)
  if not plain.result then return false end
  for _, constant in ipairs(plain.result.constants) do
    if type(constant) == "number" and constant - constant ~= 0 then return false end
  end
  local function differs() return not phases.all_match(plain.result, record(core.const(value)), parameters.agree) end
  return exactness.trial(plain, differs).result == true
end

---An integer may differ only because Lua's integers wrap. The equal float does not, and passes the same == or index.
---@param method steffen.Method
---@param settings steffen.ProgramSettings
---@param name string
---@param value any
---@return boolean
local function is_treated_apart(method, settings, name, value)
  if type(value) == "userdata" or not is_special(method, settings, name, value) then return false end
  return math.type(value) ~= "integer" or is_special(method, settings, name, value + 0.0)
end

---Refuses a varied parameter that the step compares with ==, or uses as a key: Lua raises no error for those.
---@param method steffen.Method
---@param settings steffen.ProgramSettings
function varied.refuse_special_values(method, settings)
  local fixed = { scalar = settings.scalar, has_previous = settings.has_previous,
    max_iter = math.min(settings.max_iter, MOST_PHASES) }
  for _, name in ipairs(phases.varied(settings)) do
    for _, value in ipairs { method.params[name] or 0, table.unpack(SPECIAL_VALUES) } do
      if is_treated_apart(method, fixed, name, value) then
        refuse(method, name, ("the step treats %s = %s apart, as with == or an index"):format(name,
          errors.describe(value)))
      end
    end
  end
end

return varied
