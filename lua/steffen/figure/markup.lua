-- Reads a label: literal UTF-8 text, with a little of TeX's mathematics between dollars.
local errors = require "steffen.util.errors"
local names = require "steffen.util.names"
local tables = require "steffen.util.tables"

local markup = {}

---@class steffen.Markup the mathematics of a label, as it looks: a list of strings and of nested markup
---@field script? "_"|"^"
---@field atom? boolean it holds one character or one word
---@field italic? boolean
---@field operator? boolean the word is the name of a function, such as log
---@field command? string LaTeX sets it by this command of `markup`; the list is how it reads on one line
---@field letter? string under the accent of an atom
---@field arguments? (steffen.Markup|string)[] of that command

local SYMBOLS = tables.with(names.GREEK, {
  times = "×", cdot = "·", pm = "±", infty = "∞", le = "≤", leq = "≤", ge = "≥", geq = "≥", ne = "≠", approx = "≈",
  to = "→", sqrt = "√", partial = "∂", ldots = "…", ["|"] = "‖", [","] = "\u{2009}",
  ell = "ℓ", nabla = "∇", ["in"] = "∈", neq = "≠", sim = "∼", circ = "∘", star = "⋆", ast = "∗", dagger = "†",
  log = "log", ln = "ln", exp = "exp", sin = "sin", cos = "cos", tan = "tan", max = "max", min = "min",
  sinh = "sinh", cosh = "cosh", tanh = "tanh", cot = "cot", sec = "sec", csc = "csc", arcsin = "arcsin",
  arccos = "arccos", arctan = "arctan", arg = "arg", det = "det", lim = "lim",
  cdots = "⋯", mp = "∓", ll = "≪", gg = "≫", equiv = "≡", simeq = "≃",
  sum = "∑", prod = "∏", int = "∫", langle = "⟨", rangle = "⟩", quad = "\u{2003}",
})
markup.SYMBOLS = SYMBOLS

-- Other spellings of a sign. A bracket has one size, so a command that only sizes it is nothing.
local SPELLINGS = {
  vert = "|", lvert = "|", rvert = "|", mid = "|", Vert = "‖", lVert = "‖", rVert = "‖", dots = "…", rightarrow = "→",
  [";"] = SYMBOLS[","], [":"] = SYMBOLS[","], ["!"] = "", left = "", right = "", big = "", bigl = "", bigr = "",
}

local ACCENTS = { hat = "\u{302}", tilde = "\u{303}", bar = "\u{304}", dot = "\u{307}" } -- they combine with a letter
local FONTS = { mathbf = true, mathcal = true, mathit = true }
local FRACTIONS = { frac = true, tfrac = true, dfrac = true }

local SIGNS = { ["-"] = "−", ["'"] = "′", ["*"] = "∗" }
local UPRIGHT = { mathrm = true, text = true, textrm = true, operatorname = true }
local DEEPEST = 20
local REPLACEMENT = "\u{fffd}"

---Valid UTF-8: a stray byte or a non-character becomes U+FFFD, and a control other than a newline a space.
---@param label string
---@return string
local function clean(label)
  local characters, at = {}, 1
  while at <= #label do
    local code = utf8.len(label, at, at) and utf8.codepoint(label, at)
    local character = code and utf8.char(code)
    at = at + (code and #character or 1)
    if not code or code & 0xfffe == 0xfffe or (code >= 0xfdd0 and code <= 0xfdef) then
      character = REPLACEMENT
    elseif code < 32 and code ~= 10 or code == 127 then
      character = " "
    end
    characters[#characters + 1] = character
  end
  return table.concat(characters)
end

---Small Greek letters are variables.
---@param characters string
---@return steffen.Markup
local function symbol(characters)
  local code = characters ~= "" and utf8.codepoint(characters) or 0
  return { characters, atom = true, italic = code >= 0x3b1 and code <= 0x3f5,
    operator = SYMBOLS[characters] == characters or nil }
end

---A part of a formula on one line: in parentheses, unless it is one number, or one name with its scripts.
---@param piece steffen.Markup|string
---@return steffen.Markup|string
local function enclosed(piece)
  if type(piece) == "string" or piece.atom then return piece end
  local letters, digits = 0, 0
  for _, part in ipairs(piece) do
    if part.atom and part[1]:find "^[%d.]$" then digits = 1 elseif not part.script then letters = letters + 1 end
  end
  local is_single = letters + digits <= 1 and piece.command ~= "frac" and (piece[1] or {}).command ~= "frac"
  return is_single and piece or { symbol "(", piece, symbol ")" }
end

---@param name string
---@return boolean|string|nil
local function takes_arguments(name) return FRACTIONS[name] or ACCENTS[name] or FONTS[name] or name == "sqrt" end

local read

---Reads the arguments of a fraction, a root, an accent or a font.
---@param name string of the command
---@param source string
---@param at integer
---@param depth integer
---@return steffen.Markup|nil formula nil if the command is none of these, or cannot take what follows
---@return integer|nil next
local function read_command(name, source, at, depth)
  if not takes_arguments(name) or depth >= DEEPEST then return nil end
  local arguments = {}
  for k = 1, FRACTIONS[name] and 2 or 1 do
    at = source:match("^ *()[^ }_^[]", at)
    if not at then return nil end
    arguments[k], at = read(source, at, depth + 1, true)
  end

  local first = arguments[1]
  local formula = { first }
  if FRACTIONS[name] then
    name, formula = "frac", { enclosed(first), symbol "/", enclosed(arguments[2]) }
    if source:find("^ *[^ })+=,-]", at) then formula = { symbol "(", formula, symbol ")" } end
  elseif name == "sqrt" then
    formula = { symbol "√", enclosed(first) }
  elseif ACCENTS[name] then
    local letter = first.atom and first or type(first) == "table" and #first == 1 and first[1]
    if not (letter and letter.atom and utf8.len(letter[1]) == 1) then return nil end
    formula = { letter[1] .. ACCENTS[name], atom = true, italic = letter.italic, letter = letter[1] }
  end
  formula.command, formula.arguments = name, arguments
  return formula, at
end

---Reads one character, word, command, script or group. A lone letter is a variable; a word such as "Re" is upright.
---@param source string
---@param at integer
---@param depth integer
---@param single? boolean read one letter at most, as a script does
---@return steffen.Markup|string
---@return integer next
function read(source, at, depth, single)
  local character = source:match("^" .. utf8.charpattern, at) or ""
  local after = at + #character
  if character == "{" and depth < DEEPEST then
    local group = {}
    while after <= #source and source:sub(after, after) ~= "}" do
      group[#group + 1], after = read(source, after, depth + 1)
    end
    return group, after + 1
  elseif (character == "_" or character == "^") and depth < DEEPEST then
    local body, stop = read(source, after, depth + 1, true)
    return { body, script = character }, stop
  elseif character == "\\" then
    local name = source:match("^[A-Za-z]+", after) or source:match("^[ -/:-@[-`{-~]", after) or ""
    local literal = UPRIGHT[name] and source:match("^%b{}", after + #name)
    if literal then return literal:sub(2, -2), after + #name + #literal end
    local formula, stop = read_command(name, source, after + #name, depth)
    if formula then return formula, stop end
    local known = SYMBOLS[name] or SPELLINGS[name] or name:match "^[^A-Za-z]"
    if not known then
      errors.warn("a label has the %s command \\%s, which is drawn as it is typed",
        takes_arguments(name) and "misused" or "unknown", name)
    end
    return known and symbol(known) or "\\" .. name, after + #name
  end
  local word = source:match(single and "^[A-Za-z]" or "^[A-Za-z]+", at)
  if word then return { word, atom = true, italic = #word == 1 }, at + #word end
  return symbol(SIGNS[character] or character), after
end

---Where the formula that opens at a dollar ends. As in "$5 or $6", dollars with a space on their inner side are text.
---@param label string
---@param open integer
---@return integer|nil
local function closing_dollar(label, open)
  local close = label:match("^%$[^ $\n][^$\n]*()%$", open)
  return close and not label:find("^[ \\]", close - 1) and close or nil
end

---Splits a label into formulas and strings: words, spaces and newlines.
---@param label string
---@return (steffen.Markup|string)[]
function markup.parse(label)
  label = clean(label)
  local pieces, at = {}, 1
  while at <= #label do
    local close = closing_dollar(label, at)
    if close then
      pieces[#pieces + 1], at = read("{" .. label:sub(at + 1, close - 1), 1, 0), close + 1
    elseif label:find("^\\%$", at) then
      pieces[#pieces + 1], at = "$", at + 2
    else
      local word = label:match("^[^ \n$\\]+", at) or label:sub(at, at)
      pieces[#pieces + 1], at = word, at + #word
    end
  end
  return pieces
end

---A label that shows a name as it is, dollars included.
---@param name string
---@return string
function markup.escape(name)
  return (name:gsub("%$", "\\$"))
end

---The same label with its stray dollars escaped, so that they open no formula when it is joined to another.
---@param label string
---@return string
function markup.seal(label)
  local at = label:find("$", 1, true)
  if not at then return label end

  local parts, from = {}, 1
  while at do
    if at == from or label:sub(at - 1, at - 1) ~= "\\" then
      local close = closing_dollar(label, at)
      parts[#parts + 1] = close and label:sub(from, close) or label:sub(from, at - 1) .. "\\$"
      at = close or at
      from = at + 1
    end
    at = label:find("$", at + 1, true)
  end
  return table.concat(parts) .. label:sub(from)
end

return markup
