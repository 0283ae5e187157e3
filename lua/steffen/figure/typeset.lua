-- Writes a label for a terminal, for Markdown, or for pdflatex with its default fonts.
-- Each is written from the parsed label, so no command of the user's reaches LaTeX.
local markup = require "steffen.figure.markup"

local typeset = {}

local ESCAPES = {
  ["\\"] = "\\textbackslash{}", ["~"] = "\\textasciitilde{}", ["^"] = "\\textasciicircum{}", ["<"] = "\\textless{}",
  [">"] = "\\textgreater{}", ["|"] = "\\textbar{}", ['"'] = '\\texttt{"}', ["`"] = "\\textasciigrave{}",
  ["["] = "{[}", ["*"] = "{*}", -- after \\ they would be its argument
  ["–"] = "\\textendash{}", ["—"] = "\\textemdash{}", ["\n"] = " ",
  ["‘"] = "`", ["’"] = "'", ["“"] = "``", ["”"] = "''", ["…"] = "\\ldots{}",
}
for character in ("&%$#_{}"):gmatch "." do ESCAPES[character] = "\\" .. character end

-- The letters from U+00C0 to U+017F that those fonts lack.
local MISSING = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ"

---The characters that a formula sets by a command. Of two commands for one character, the shorter is taken.
local COMMANDS = { ["−"] = "-", ["∗"] = "*", ["′"] = "{}^{\\prime}", ["√"] = "\\surd", ["{"] = "\\{", ["}"] = "\\}" }
do
  local names = {}
  for name in pairs(markup.SYMBOLS) do names[#names + 1] = name end
  table.sort(names, function(a, b) return #a < #b or #a == #b and a < b end)
  for _, name in ipairs(names) do COMMANDS[markup.SYMBOLS[name]] = COMMANDS[markup.SYMBOLS[name]] or "\\" .. name end
end

---Unicode's raised and lowered forms, of the characters whose forms the common fonts have.
local SCRIPTS = { ["^"] = {}, ["_"] = {} }
for script, pairs_of in pairs { ["^"] = "0⁰1¹2²3³4⁴5⁵6⁶7⁷8⁸9⁹+⁺−⁻(⁽)⁾nⁿkᵏ", ["_"] = "0₀1₁2₂3₃4₄5₅6₆7₇8₈9₉+₊−₋(₍)₎" } do
  for usual, small in pairs_of:gmatch(("(%s)(%s)"):format(utf8.charpattern, utf8.charpattern)) do
    SCRIPTS[script][usual] = small
    COMMANDS[small] = ("{}%s{%s}"):format(script, COMMANDS[usual] or usual)
  end
end
SCRIPTS["^"]["∗"] = "*"

---A character that cannot be set shows its code point, so the file always compiles.
---@param character string
---@return string
local function latex_character(character)
  local code = utf8.codepoint(character)
  if ESCAPES[character] or code < 0x80 then return ESCAPES[character] or character end
  if COMMANDS[character] then return "$" .. COMMANDS[character] .. "$" end
  local can_be_set = code >= 0xc0 and code < 0x180 and not MISSING:find(character, 1, true)
  return can_be_set and character or ("{[}U+%04X]"):format(code)
end

---@param text string
---@return string
local function latex_text(text)
  local escaped = text:gsub(utf8.charpattern, latex_character)
  return (escaped:gsub("%-%-+", function(hyphens) return (hyphens:gsub("%-", "-{}")) end)) -- not a dash
end

---@param atom steffen.Markup
---@return string
local function latex_atom(atom)
  local text = atom[1]
  if COMMANDS[text] then return COMMANDS[text] end
  if text:find "^[A-Za-z][A-Za-z]+$" then return "\\mathrm{" .. text .. "}" end
  return text:find "^[A-Za-z0-9 ()%[%]+=<>/|.,:;!?]?$" and text or "\\mbox{" .. latex_text(text) .. "}"
end

---Upright text within a formula. Unlike \mbox, \mathrm shrinks in a script.
---@param text string
---@return string
local function latex_upright(text)
  if text:find "^[A-Za-z0-9 ]*$" then return "\\mathrm{" .. text:gsub(" ", "\\ ") .. "}" end
  return "\\mbox{" .. latex_text(text) .. "}"
end

---@param piece steffen.Markup|string
---@return boolean
local function is_group(piece) return type(piece) == "table" and not (piece.atom or piece.script or piece.command) end

---@param group steffen.Markup
---@return string
local function latex_formula(group)
  local parts, scripts = {}, {}
  for _, part in ipairs(group) do
    local script = type(part) == "table" and part.script
    local text
    if type(part) == "string" then
      text = latex_upright(part)
    elseif part.command then
      text = "\\" .. part.command
      for _, argument in ipairs(part.arguments) do
        text = text .. "{" .. latex_formula(is_group(argument) and argument or { argument }) .. "}"
      end
    elseif part.atom then
      text = latex_atom(part)
    elseif script then
      local body = part[1]
      -- TeX refuses a second script of one kind on the same base.
      text = ("%s%s{%s}"):format(scripts[script] and "{}" or "", script, latex_formula(is_group(body) and body or part))
    else
      text = "{" .. latex_formula(part) .. "}"
    end

    local own_script = text:match "^{}([_^])"
    if own_script then
      scripts = { [own_script] = true }
    elseif script then
      scripts[script] = true
    elseif text:find "%S" then
      scripts = {}
    end
    local follows_command = text:find "^[A-Za-z]" and (parts[#parts] or ""):find "\\[A-Za-z]+$"
    if text ~= "" then parts[#parts + 1] = follows_command and " " .. text or text end
  end
  return table.concat(parts)
end

---@param label string
---@param write_text fun(text: string): string
---@param write_formula fun(formula: steffen.Markup): string
---@return string
local function write(label, write_text, write_formula)
  if not label:find "[$\0-\31\127-\255]" then return write_text(label) end
  local parts = {}
  for k, piece in ipairs(markup.parse(label)) do
    parts[k] = type(piece) == "string" and write_text(piece) or write_formula(piece)
  end
  return table.concat(parts)
end

---@param label string
---@return string
function typeset.latex(label)
  return write(label, latex_text, function(formula)
    local body = latex_formula(formula)
    return body == "" and "" or "$" .. body .. "$"
  end)
end

---@param text string
---@return string
local function as_it_is(text) return text end

---A formula in Unicode.
---@param piece steffen.Markup|string
---@param escape fun(text: string): string
---@param write_script fun(script: "_"|"^", body: string): string for a script that Unicode lacks
---@return string
local function unicode(piece, escape, write_script)
  if type(piece) == "string" then return escape(piece) end
  local parts = {}
  for k, part in ipairs(piece) do parts[k] = unicode(part, escape, write_script) end
  local body = table.concat(parts)
  if not piece.script then return body end

  local complete = true
  local small = body:gsub(utf8.charpattern, function(character)
    complete = complete and SCRIPTS[piece.script][character] ~= nil
    return SCRIPTS[piece.script][character]
  end)
  return complete and escape(small) or write_script(piece.script, body)
end

---@param script "_"|"^"
---@param body string
---@return string
local function plain_script(script, body) return script .. (utf8.len(body) > 1 and "{" .. body .. "}" or body) end

---@param label string
---@return string
function typeset.plain(label)
  return write(label, as_it_is, function(formula) return unicode(formula, as_it_is, plain_script) end)
end

---@param text string
---@return string
local function markdown_text(text) return (text:gsub("[\\`*_%[%]<>|&~$#!@:]", "\\%0"):gsub("\n", " ")) end

---@param script "_"|"^"
---@param body string
---@return string
local function markdown_script(script, body)
  return (script == "_" and "<sub>%s</sub>" or "<sup>%s</sup>"):format(body)
end

---@param label string
---@return string
function typeset.markdown(label)
  return write(label, markdown_text, function(formula) return unicode(formula, markdown_text, markdown_script) end)
end

return typeset
