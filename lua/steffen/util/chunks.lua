-- Loads Lua source as editors save it, and names the characters that pasting from a PDF brings in.
local check = require "steffen.util.check"
local platform = require "steffen.platform"
local remedies = require "steffen.util.remedies"

local chunks = {}

local BYTE_ORDER_MARK = "\u{FEFF}"

-- The first bytes of a text, and its encoding. UTF-16 with no byte-order mark has a zero in its first character.
local WIDE_ENCODINGS = {
  { "^\xFF\xFE\0\0", "UTF-32LE" }, { "^\0\0\xFE\xFF", "UTF-32BE" },
  { "^\xFF\xFE", "UTF-16LE" }, { "^\xFE\xFF", "UTF-16BE" },
  { "^[^\0]\0", "UTF-16LE" }, { "^\0[^\0]", "UTF-16BE" },
}

-- Characters that look like Lua's, with their names and remedies.
local LOOKALIKES = {}
for characters, description in pairs {
  ["\u{2212}"] = { "a typographic minus", "type - instead" },
  ["\u{2010}\u{2011}\u{2012}\u{2013}\u{2014}"] = { "a typographic dash", "type - instead" },
  ["\u{2018}\u{2019}\u{201A}\u{2032}\u{B4}"] = { "a typographic quote", "type ' instead" },
  ["\u{201C}\u{201D}\u{201E}\u{2033}\u{AB}\u{BB}"] = { "a typographic quote", 'type " instead' },
  ["\u{D7}\u{B7}\u{22C5}\u{2217}"] = { "a multiplication sign", "type * instead" },
  ["\u{F7}\u{2044}\u{2215}"] = { "a division sign", "type / instead" },
  ["\u{2C6}\u{B2}\u{B3}"] = { "a typographic power", "write it with ^" },
  ["\u{2264}\u{2265}\u{2260}"] = { "a comparison sign", "type <=, >= or ~= instead" },
  ["\u{FB00}\u{FB01}\u{FB02}\u{FB03}\u{FB04}"] = { "a ligature", "type its letters one by one" },
  ["\u{A0}\u{2002}\u{2003}\u{2009}\u{202F}\u{3000}"] = { "a typographic space", "type a plain space instead" },
  ["\u{AD}\u{200B}\u{200E}\u{2060}\u{FEFF}"] = { "an invisible character", "delete it" },
} do
  for _, code in utf8.codes(characters) do LOOKALIKES[code] = description end
end

---@param bytes string
---@return string|nil text nil when the bytes are damaged
---@return string|nil encoding when it is not one of single bytes
local function decode(bytes)
  for _, wide in ipairs(WIDE_ENCODINGS) do
    local start, encoding = wide[1], wide[2]
    if bytes:find(start) then return platform.to_utf8(bytes, encoding), encoding:match "^UTF%-%d+" end
  end
  return bytes
end

---Each line of a text: its number, and its first and last position.
---@param text string
---@return fun(): integer|nil, integer, integer
local function lines(text)
  local number, first = 0, 1
  return function()
    if first > #text then return nil end
    local start, stop = first, text:find("[\r\n]", first) or #text + 1
    number, first = number + 1, stop + (text:sub(stop, stop + 1) == "\r\n" and 2 or 1)
    return number, start, stop - 1
  end
end

---What a character is, and what to type for it.
---@param text string
---@param position integer of a byte beyond ASCII
---@return string
function chunks.name_character(text, position)
  local code = utf8.len(text, position, position) and utf8.codepoint(text, position)
  if not code then
    -- The Windows code pages 1250 to 1258 agree on their quotes and dashes.
    local byte = text:sub(position, position)
    code = utf8.codepoint(platform.to_utf8(byte, "CP1252") or "?")
    if not LOOKALIKES[code] then
      return ("the byte 0x%02X can only stand in a string or a comment"):format(byte:byte())
    end
  end
  local shown, known = ("'%s' (U+%04X)"):format(utf8.char(code), code), LOOKALIKES[code]
  return known and ("%s is %s; %s"):format(shown, known[1], known[2])
    or shown .. " can only stand in a string or a comment"
end

---Whether the byte at `position` is the one at which Lua's parser gives up, as code or as an exponent's sign.
---@param text string
---@param position integer
---@return boolean
local function is_stray(text, position)
  local problem = select(2, load(text:sub(1, position), "=", "t")) or ""
  local breaks_exponent = problem:find "malformed number near '.*[eE]'$" and text:find("^[eE]", position - 1)
  return (breaks_exponent or problem:find "near '<\\%d+>'$") ~= nil
end

---Rewrites a syntax error that a character beyond ASCII has caused, or the syntax of another language.
---@param text string
---@param problem string
---@return string
local function explain(text, problem)
  local place, line, complaint = problem:match "^(.-:(%d+): )(.*)$"
  local from_line_before
  for number, first, last in lines(text) do
    if number < (tonumber(line) or 0) and text:sub(first, last):find "%S" then
      local remedy = complaint:find "^syntax error" and remedies.of_bare_product(text:sub(first, last))
      from_line_before = remedy and ("%s%d: %s"):format(place:match "^(.-)%d+: $", number, remedy)
    elseif number == tonumber(line) then
      for offset in text:sub(first, last):gmatch "()[\x80-\xFF]" do
        local position = first + offset - 1
        local reason = chunks.name_character(text, position)
        if complaint:find "^unfinished string" and reason:find "typographic quote" then
          return place .. "unfinished string: " .. reason
        elseif is_stray(text, position) then
          return place .. reason
        end
      end
      local remedy = remedies.of_syntax(complaint, text:sub(first, last))
      if remedy then return place .. remedy end
    end
  end
  return from_line_before or problem
end

---A legacy code page is harmless in comments. In a string its letters cannot be known, which deserves a warning.
---An invalid escape in their place is an error only in a string, so Lua finds the line.
---@param text string that compiles
---@param name string
local function warn_of_legacy_strings(text, name)
  if utf8.len(text) then return end
  local _, problem = load(text:gsub("[\x80-\xFF]+", function(bytes) return not utf8.len(bytes) and "\\q" end), "=")
  if problem then
    io.stderr:write(name, problem:match ":%d+:", " warning: a string is not in UTF-8; save the file as UTF-8\n")
  end
end

---Lua's `load` for a string, with messages that name pasted characters.
---@param text string
---@param chunk_name string
---@param mode? "b"|"t"|"bt"
---@param ... table the environment, if any
---@return function|nil chunk
---@return string|nil problem
function chunks.load(text, chunk_name, mode, ...)
  local chunk, problem = load(text, chunk_name, mode, ...)
  if chunk then return chunk end
  return nil, explain(text, problem)
end

---@param path string|nil
---@return string|nil bytes
---@return string|nil problem
local function read(path)
  if not path then return io.stdin:read "a" end
  local file <close>, problem = io.open(path, "rb")
  if not file then return nil, "cannot open " .. problem end
  local bytes, reason = file:read "a"
  return bytes, reason and ("cannot read %s: %s"):format(path, reason)
end

---Lua's `loadfile`, for UTF-8, UTF-16 or UTF-32 with or without a byte-order mark.
---@param path string|nil standard input when absent
---@param mode? "b"|"t"|"bt"
---@param ... table the environment, if any
---@return function|nil chunk
---@return string|nil problem
function chunks.loadfile(path, mode, ...)
  if path ~= nil then check.string(path, "the path") end
  local name = path or "stdin"
  local bytes, problem = read(path)
  if not bytes then return nil, problem end
  local text, encoding = decode(bytes)
  if not text then return nil, ("%s starts as %s text but is damaged; save it as UTF-8"):format(name, encoding) end
  if text:sub(1, #BYTE_ORDER_MARK) == BYTE_ORDER_MARK then text = text:sub(#BYTE_ORDER_MARK + 1) end
  if text:find "^#" then text = text:gsub("^[^\r\n]*", ""):gsub("^\n\27", "\27") end
  local chunk
  chunk, problem = chunks.load(text, (path and "@" or "=") .. name, mode, ...)
  if not chunk then return nil, problem end
  if not text:find "^\27" then warn_of_legacy_strings(text, name) end
  return chunk
end

---@param path string|nil
---@return any ...
function chunks.dofile(path)
  local chunk, problem = chunks.loadfile(path)
  if not chunk then error(problem, 0) end
  return chunk()
end

return chunks
