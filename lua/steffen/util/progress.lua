-- A progress bar on standard error, for work that turns out to be long:
--   local bar <close> = progress.new("plane")
--   bar:update(0.25)
local platform = require "steffen.platform"

local progress = {}

local STANDARD_ERROR = 2
local DELAY, INTERVAL = 0.5, 0.1 -- seconds before the first drawing, and between two
local CELLS = 24
local ERASE_LINE = "\r\27[K"

---@class steffen.ProgressBar
---@field label string
---@field started number
---@field due number when it may next be drawn
local Bar = { __name = "steffen.util.progress" }
Bar.__index = Bar

-- The bar that holds the line: those of work nested in its own stay silent.
local shown = setmetatable({}, { __mode = "v" })

---@param seconds number
---@return string
local function duration(seconds)
  if seconds < 100 then return ("%.0f s"):format(math.ceil(seconds)) end
  if seconds < 6000 then return ("%.0f min"):format(seconds / 60) end
  return ("%.0f h"):format(seconds / 3600)
end

---@param fraction number how much is done, from 0 to 1
function Bar:update(fraction)
  local now = platform.clock()
  if now < self.due or (shown.bar or self) ~= self then return end
  shown.bar, self.due = self, now + INTERVAL
  fraction = fraction > 0 and math.min(fraction, 1) or 0
  local filled = math.floor(fraction * CELLS)
  local line = ("%s [%s%s] %3d%%"):format(self.label, ("#"):rep(filled), ("-"):rep(CELLS - filled),
    math.floor(100 * fraction))
  if fraction > 0 then line = line .. ", " .. duration((now - self.started) * (1 - fraction) / fraction) .. " left" end
  -- A line that wraps cannot be erased, so a long one loses its start.
  local room = platform.terminal_columns(STANDARD_ERROR) - 1
  if #line > room then line = line:sub(#line - room + 1):gsub("^[\128-\191]+", "") end
  io.stderr:write(ERASE_LINE .. line)
end

---Erases the bar for good.
function Bar:close()
  self.due = math.huge
  if shown.bar ~= self then return end
  shown.bar = nil
  io.stderr:write(ERASE_LINE)
end

Bar.__close = Bar.close

---No bar is drawn from now on. That is for a forked process, whose parent has the line.
function progress.silence() shown.bar = Bar end

---@return boolean
function progress.is_visible() return platform.is_terminal(STANDARD_ERROR) and os.getenv "TERM" ~= "dumb" end

---@param label string
---@return steffen.ProgressBar
function progress.new(label)
  local now = platform.clock()
  local due = progress.is_visible() and now + DELAY or math.huge
  return setmetatable({ label = label:gsub("%c", " "), started = now, due = due }, Bar)
end

return progress
