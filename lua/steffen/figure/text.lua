-- Sets labels in type: measures them, breaks them into lines, and draws them.
local cairo = require "steffen.canvas"
local errors = require "steffen.util.errors"
local markup = require "steffen.figure.markup"

local text = {}

---@class steffen.Font
---@field family string
---@field size number in points
---@field italic? boolean

---@class steffen.Text
---@field width number
---@field height number
---@field lines { width: number }[] each a list of runs `{ text, font, x, rise }`
---@field leading number

---The default font, which also stands in where another lacks a character.
text.FAMILY = "DejaVu Sans"

local LEADING = 1.3
local BASELINE = 0.78 -- of the leading, from a line's top: it centres the digits
local SCRIPT_SIZE, SMALLEST = 0.72, 3
local SCRIPT_RISE = { ["^"] = 0.4, ["_"] = -0.2 }
local TALL_GREEK, ACCENT_RISE = "βδζθϑλξϕΓΔΘΛΞΠΣΥΦΨΩ", 0.2
local LONGEST_LABEL = 2000

---@param font steffen.Font
---@param factor number
---@param italic? boolean
---@return steffen.Font
function text.scaled(font, factor, italic)
  return { family = font.family, size = math.max(font.size * factor, SMALLEST), italic = italic }
end

---Appends the runs of a piece of markup.
---@param runs table[]
---@param piece steffen.Markup|string
---@param font steffen.Font
---@param x number
---@param rise number
---@return number x where it ends
local function place(runs, piece, font, x, rise)
  if type(piece) == "string" then
    local width, complete = cairo.measure(piece, font)
    if not complete and font.family ~= text.FAMILY then
      return place(runs, piece, { family = text.FAMILY, size = font.size, italic = font.italic }, x, rise)
    elseif not complete then
      errors.warn("the font %s lacks a character of '%s'; set the option font to one that has it", font.family, piece)
    end
    runs[#runs + 1] = { text = piece, font = font, x = x, rise = rise }
    return x + width
  end
  if piece.script then rise = rise + SCRIPT_RISE[piece.script] * font.size end
  font = text.scaled(font, piece.script and SCRIPT_SIZE or 1, piece.italic)
  if piece.letter and (piece.letter:find "[A-Zbdfhkl]" or TALL_GREEK:find(piece.letter, 1, true)) then
    -- A font draws a combining accent at the height of a small letter.
    x = place(runs, piece.letter, font, x, rise)
    place(runs, piece[1]:sub(#piece.letter + 1), font, x, rise + ACCENT_RISE * font.size)
    return x
  end
  local base_end = x -- a subscript and a superscript both start here
  for _, part in ipairs(piece) do
    local is_script = type(part) == "table" and part.script
    x = math.max(x, place(runs, part, font, is_script and base_end or x, rise))
    if not is_script then base_end = x end
  end
  return x
end

---@param label string|nil
---@param font steffen.Font
---@param room? number the width at which lines break
---@return steffen.Text
function text.set(label, font, room)
  label, room = label or "", room or math.huge
  if #label > LONGEST_LABEL then errors.raise("a label can have %d bytes at most, not %d", LONGEST_LABEL, #label) end
  local lines = { label ~= "" and { width = 0 } or nil }
  local x, widest = 0, 0
  local function break_line() lines[#lines + 1], x = { width = 0 }, 0 end
  local function add(piece)
    if piece == "\n" then return break_line() end
    local width = place({}, piece, font, 0, 0)
    if width > room and type(piece) == "string" and utf8.len(piece) > 1 then
      for character in piece:gmatch(utf8.charpattern) do add(character) end
      return
    end
    if x > 0 and x + width > room and piece ~= " " then break_line() end
    local line = lines[#lines]
    x = place(line, piece, font, x, 0)
    if piece ~= " " then line.width, widest = x, math.max(widest, x) end
  end
  for _, piece in ipairs(markup.parse(label)) do add(piece) end
  local leading = LEADING * font.size
  return { lines = lines, width = widest, height = #lines * leading, leading = leading }
end

---Draws a text so that a point of its box lies at (x, y).
---@param canvas userdata
---@param block steffen.Text
---@param x number
---@param y number
---@param along number that point's place along the lines, from 0 (their start) to 1
---@param down number and across them, from 0 (the top) to 1
---@param upwards? boolean turn the text to read from the bottom up
function text.draw(canvas, block, x, y, along, down, upwards)
  for i, line in ipairs(block.lines) do
    for _, run in ipairs(line) do
      local u = run.x - along * line.width
      local v = (i - 1 + BASELINE) * block.leading - down * block.height - run.rise
      if upwards then u, v = v, -u end
      canvas:text(run.text, run.font, x + u, y + v, upwards and math.pi / 2 or 0)
    end
  end
end

return text
