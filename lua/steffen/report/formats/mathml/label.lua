-- A label as HTML with MathML.
local element = require "steffen.report.formats.mathml.element"
local markup = require "steffen.figure.markup"
local tables = require "steffen.util.tables"

local escape, operator, tag = element.escape, element.operator, element.tag

local mathml = {}

local RELATIONS_AND_OPERATIONS = {}
for _, code in utf8.codes "=<>≤≥≠≈∼→∈+−±×·" do RELATIONS_AND_OPERATIONS[utf8.char(code)] = true end

local of_group

local STACKED = { frac = "mfrac", sqrt = "msqrt" }
local ACCENTS = { hat = "ˆ", tilde = "˜", bar = "¯", dot = "˙" }

---@param piece steffen.Markup|string
---@param follows_operand? boolean
---@return string
local function of_piece(piece, follows_operand)
  if type(piece) == "string" then return tag("mtext", escape(piece)) end
  if STACKED[piece.command] or ACCENTS[piece.command] then
    local first, second = of_piece(piece.arguments[1]), piece.arguments[2] and of_piece(piece.arguments[2]) or ""
    if STACKED[piece.command] then return tag(STACKED[piece.command], first .. second) end
    return tag("mover", first .. operator(ACCENTS[piece.command]), 'accent="true"')
  end
  if not piece.atom then return tag("mrow", of_group(piece.script and { piece } or piece)) end

  local text = piece[1]
  if piece.italic or text:find "^%a" then return tag("mi", escape(text)) end
  if text:find "^\xCE" then return tag("mi", text, 'mathvariant="normal"') end -- a Greek capital
  if text:find "^[%d.]+$" then return tag("mn", text) end
  if text == "′" then return tag("mtext", text, 'class="prime"') end
  return operator(text, RELATIONS_AND_OPERATIONS[text] and (follows_operand or text ~= "−" and text ~= "+"))
end

---The pieces of a group without its spaces, and with the digits of each number joined.
---@param group steffen.Markup
---@return (steffen.Markup|string)[]
local function tokens_of(group)
  local function is_digits(piece) return type(piece) == "table" and piece.atom and piece[1]:find "^[%d.]+$" end
  local tokens = {}
  for _, piece in ipairs(group) do
    if is_digits(piece) and is_digits(tokens[#tokens]) then
      tokens[#tokens] = { tokens[#tokens][1] .. piece[1], atom = true }
    elseif type(piece) == "string" or not (piece.atom and piece[1]:find "^ ?$") then
      tokens[#tokens + 1] = piece
    end
  end
  return tokens
end

---@param group steffen.Markup
---@return string
function of_group(group)
  local items, follows_operand = {}, false
  for _, piece in ipairs(tokens_of(group)) do
    if type(piece) == "table" and piece.script then
      if not items[1] or items[#items][piece.script] then items[#items + 1] = { base = "<mrow></mrow>" } end
      items[#items][piece.script] = of_piece(piece[1])
    else
      items[#items + 1] = { base = of_piece(piece, follows_operand) }
      follows_operand = type(piece) == "string" or not piece.atom
        or not RELATIONS_AND_OPERATIONS[piece[1]] and not piece[1]:find "^[(%[,]$"
    end
  end

  for k, item in ipairs(items) do
    local name = item._ and item["^"] and "msubsup" or item._ and "msub" or item["^"] and "msup"
    items[k] = name and tag(name, item.base .. (item._ or "") .. (item["^"] or "")) or item.base
  end
  return table.concat(items)
end

---@param label string markup
---@return string html
function mathml.of_label(label)
  return table.concat(tables.map(markup.parse(label), function(piece)
    return type(piece) == "string" and escape(piece) or tag("math", of_group(piece))
  end))
end

---@param tex string mathematics without dollars
---@return string mathml one element
function mathml.of_tex(tex)
  local group = markup.parse("$" .. tex .. "$")[1] --[[@as steffen.Markup]]
  return tag("mrow", of_group(group))
end

return mathml
