-- Errors and warnings that point at the user's line, however deep in the library they arise.
local portable = require "steffen.util.portable"
local remedies = require "steffen.util.remedies"

local errors = {}

local LIBRARY = debug.getinfo(1, "S").source:match "^(.*)util/errors%.lua$"
local HEADING = "\nstack traceback:"
local MOST_FRAMES = 20
local MOST_LEVELS = 1000 -- finding a level takes time in proportion to its depth

---Whether a chunk belongs to the library.
---@param source string as in `debug.getinfo`
---@return boolean
function errors.is_library(source)
  return source:sub(1, #LIBRARY) == LIBRARY
end

---The innermost line outside the library.
---@return string position `"file:line: "`, or `""` when there is none
function errors.where()
  for level = 2, math.maxinteger do
    local frame = debug.getinfo(level, "Sl")
    if not frame then break end
    if frame.currentline > 0 and not errors.is_library(frame.source) then
      return ("%s:%d: "):format(frame.short_src, frame.currentline)
    end
  end
  return ""
end

---Raises an error at the user's line.
---@param message string a format for the other arguments
---@param ... any
function errors.raise(message, ...)
  error(errors.where() .. portable.format(message, ...), 0)
end

---@class steffen.Warning
---@field position string
---@field message string its format
---@field text string
---@field value any the first argument of the format

local warned, collected = {}, nil

---Writes a warning on standard error, unless its line has had one with that format.
---@param warning steffen.Warning
---@param message? string a format for the other arguments, which replaces its text
---@param ... any
function errors.give(warning, message, ...)
  local key = warning.position .. warning.message
  if warned[key] then return end
  warned[key] = true
  local text = message and portable.format(message, ...) or warning.text
  io.stderr:write(warning.position .. "warning: " .. text .. "\n")
end

---Writes a warning on standard error, once for each line and `message`.
---@param message string a format for the other arguments
---@param ... any
function errors.warn(message, ...)
  local position = errors.where()
  if not collected and warned[position .. message] then return end
  local warning = { position = position, message = message, text = portable.format(message, ...), value = (...) }
  if collected then collected[#collected + 1] = warning else errors.give(warning) end
end

---Calls a function, and keeps its warnings back.
---@param f function
---@return steffen.Warning[] warnings
---@return any ... its results
function errors.collect(f, ...)
  local outer, warnings = collected, {}
  local _ <close> = setmetatable({}, { __close = function() collected = outer end })
  collected = warnings
  return warnings, f(...)
end

---The first line of an error.
---@param failure string
---@return string cause
---@return string position `"file:line: "`, or `""`
function errors.cause(failure)
  local position = failure:match "^[^\n]-:%d+: " or ""
  return failure:match("[^\n]*", #position + 1), position
end

---@alias steffen.ErrorKind
---| "user" # the user's own code has raised it
---| "interrupt" # Ctrl-C, which nothing may swallow
---| "memory"
---| "limit" # F is too large for a tape, and for direct calls too
---| "traced" # F needs the number of a value that stands for any x
---| "nil" # a name or an entry of a table has no value
---| "index" # the same, where Lua says that it is an entry
---| "one_unknown" # F is written for a system
---| "real_arithmetic" # a complex value meets it
---| "other"

-- Scripts read an error as a string, so its kind is kept beside it, for the latest error that has one.
local latest_words, latest_kind

-- Lua raises these by itself, with no kind.
local KINDS_OF_LUA = { ["interrupted!"] = "interrupt", ["not enough memory"] = "memory" }

---What stays the same when an error is raised again, or gets a traceback.
---@param failure string
---@return string
local function words_of(failure) return (failure:match "[^\n]*":gsub("^.*:%d+: ", "")) end

---@param kind steffen.ErrorKind
---@param failure string
---@return string failure
function errors.mark(kind, failure)
  latest_words, latest_kind = words_of(failure), kind
  return failure
end

---@param failure any an error that has just been caught
---@return steffen.ErrorKind
function errors.kind(failure)
  if type(failure) ~= "string" then return "user" end
  local words = words_of(failure)
  return words == latest_words and latest_kind or KINDS_OF_LUA[words] or "other"
end

---A message handler that marks what the user's code raises, unless that only passes an error on.
---@param failure any
---@return any failure
local function mark_own(failure)
  if type(failure) ~= "string" or words_of(failure) == latest_words then return failure end

  -- The first frame beyond the handlers has raised the error.
  local level = 2
  while errors.is_library((debug.getinfo(level, "S") or { source = "" }).source) do level = level + 1 end
  local raiser, caller = debug.getinfo(level, "f"), debug.getinfo(level + 1, "S")
  local is_raised = caller and (raiser.func == error or raiser.func == assert)
  return is_raised and not errors.is_library(caller.source) and errors.mark("user", failure) or failure
end

---As pcall, with one result, but Ctrl-C passes.
---@param f function
---@return boolean works
---@return any result or the failure
function errors.try(f, ...)
  local works, result = xpcall(f, mark_own, ...)
  if not works and errors.kind(result) == "interrupt" then error(result, 0) end
  return works, result
end

---An error with other advice after its semicolon, if its kind has some.
---@param failure any
---@param advice table<steffen.ErrorKind, string>
---@return any
function errors.with_advice(failure, advice)
  local own = advice[errors.kind(failure)]
  return own and failure:gsub("; [^\n]*", "; " .. own, 1) or failure
end

---@param frame debuginfo
---@return string
local function describe_frame(frame)
  local place = frame.what == "main" and "main chunk"
    or frame.name and frame.name ~= "?" and ("function '%s'"):format(frame.name)
    or ("function <%s:%d>"):format(frame.short_src, frame.linedefined)
  return ("\n\t%s:%d: in %s"):format(frame.short_src, frame.currentline, place)
end

---@class steffen.Frame: debuginfo
---@field is_callback boolean whether Steffen has called it, as it does F
---@field lacks_second boolean whether it has a second parameter, which is nil

---@return steffen.Frame[] frames from the innermost; one more than are shown, if there are more
local function user_frames()
  local frames = {}
  for level = 1, MOST_LEVELS do
    local frame = debug.getinfo(level, "Slnfu")
    if not frame or #frames > MOST_FRAMES then break end
    if frame.what ~= "C" and not errors.is_library(frame.source) then
      local caller = debug.getinfo(level + 1, "Sn")
      frame.is_callback = caller and (errors.is_library(caller.source) or caller.what == "C" and not caller.name)
      frame.lacks_second = frame.nparams > 1 and select(2, debug.getlocal(level, 2)) == nil
      frames[#frames + 1] = frame
    end
  end
  return frames
end

---A message handler that adds a remedy and the user's calls, and leaves out the library's.
---@param failure any
---@param least? integer the fewest frames that are worth a traceback
---@return any
function errors.with_traceback(failure, least)
  if type(failure) ~= "string" or failure:find(HEADING, 1, true) then return failure end
  local kind = errors.kind(mark_own(failure))
  if not least and kind == "interrupt" then return failure end
  if not least and kind == "other" and failure:find "^attempt to yield" then
    failure = errors.where() .. "a function that Steffen calls cannot yield"
  end

  local frames, position = user_frames(), select(2, errors.cause(failure))
  if kind == "other" then
    local message, found = remedies.of_failure(failure:sub(#position + 1), frames)
    failure = errors.mark(found or kind, position .. message)
  end
  if #frames < (least or 1) then return failure end

  local lines = {}
  for k, frame in ipairs(frames) do lines[k] = k <= MOST_FRAMES and describe_frame(frame) or "\n\t..." end
  return failure .. HEADING .. table.concat(lines)
end

---A value as a message shows it.
---@param value any
---@return string
function errors.describe(value)
  local kind = type(value)
  if kind == "string" then return ('"%s"'):format(#value > 40 and value:sub(1, 40) .. "..." or value) end
  if kind == "nil" or kind == "number" or kind == "boolean" then return portable.tostring(value) end
  local meta = getmetatable(value)
  local name = type(meta) == "table" and rawget(meta, "__name")
  name = type(name) == "string" and name:gsub("^steffen%.", "") or kind
  return (name:find "^[aeio]" and "an " or "a ") .. name
end

return errors
