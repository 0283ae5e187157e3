-- A report as blocks, which each format writes in its own way. Their texts are markup, as labels are.
local how_known = require "steffen.analysis.trial.how_known"
local formula = require "steffen.formula"
local markup = require "steffen.figure.markup"
local portable = require "steffen.util.portable"
local typeset = require "steffen.figure.typeset"

local document = {}

-- In characters. A longer formula would fill pages.
local LONGEST_FORMULA = 1500

---@class steffen.Document
---@field title string
---@field summary string
---@field sections { title: string, blocks: steffen.Block[] }[]

---@class steffen.Block
---@field kind "text"|"list"|"findings"|"equation"|"table"|"pictures"|"code"
---@field text? string of a text; of code it is no markup
---@field items? string[] of a list
---@field findings? { title: string, known: string, text: string }[]
---@field rows? steffen.EquationRow[]
---@field sheet? steffen.Sheet
---@field pictures? steffen.Picture[]
---@field caption? string of pictures
---@field across? integer how many pictures share a line of a page

---Code within a text.
---@param code string
---@return string
function document.inline(code) return "\1" .. code:gsub("%c", " ") .. "\2" end

---Writes a text, with its code apart.
---@param text string
---@param of_markup fun(text: string): string
---@param of_code fun(code: string): string
---@return string
function document.write(text, of_markup, of_code)
  local pieces = {}
  for prose, code in (text .. "\1\2"):gmatch "(.-)\1(.-)\2" do
    pieces[#pieces + 1] = of_markup(prose) .. (code ~= "" and of_code(code) or "")
  end
  return table.concat(pieces)
end

---@param text string
---@return string text for a terminal
function document.plain(text) return document.write(text, typeset.plain, tostring) end

---@param subject steffen.Method|steffen.Problem
---@return string
function document.label(subject) return markup.seal(subject.label) end

---An order: an integer, or three decimals. One that is measured on runs has only two that are sure.
---@param order number
---@param margin? number
---@return string
function document.order(order, margin)
  return (portable.format((margin or 0) < 1e-3 and "%.3f" or "%.2f", order):gsub("%.0+$", ""))
end

---@param order { known: string, assumes?: string[], arithmetic?: string }
---@return string words such as "proved", or "proved where df > 0"
function document.known(order) return markup.escape(how_known(order)) end

---@param items string[]
---@return string list such as "a, b and c"
function document.join(items)
  if #items < 2 then return items[1] or "" end
  return table.concat(items, ", ", 1, #items - 1) .. " and " .. items[#items]
end

---@param template string
---@param ... any
---@return steffen.Block
function document.text(template, ...) return { kind = "text", text = portable.format(template, ...) } end

---The notes of an analysis, as sentences.
---@param notes string[]
---@return steffen.Block|false
function document.notes(notes)
  local items = {}
  local function capitalised(word) return (word:gsub("^.", string.upper)) end
  for k, note in ipairs(notes) do items[k] = markup.escape(note:gsub("^%l%l+ ", capitalised) .. ".") end
  return items[1] ~= nil and { kind = "list", items = items }
end

---@param rows steffen.EquationRow[]
---@return steffen.Block
function document.equation(rows)
  local length = 0
  for _, row in ipairs(rows) do length = length + #formula.text(row.right) end
  if length <= LONGEST_FORMULA then return { kind = "equation", rows = rows } end
  return document.text("The formula has %d characters, and is left out here. The script prints it.", length)
end

---@param caption string
---@param titles string[] of the columns
---@param lines string[][]
---@param left? integer how many of the first columns hold words; by default one
---@return steffen.Block
function document.table(caption, titles, lines, left)
  local columns, group = {}, { title = "" }
  for k, title in ipairs(titles) do columns[k] = { title = title, right = k > (left or 1) } end
  for i, line in ipairs(lines) do
    group[i] = {}
    for k, text in ipairs(line) do group[i][k] = { text = text } end
  end
  return { kind = "table", sheet = { caption = caption, columns = columns, groups = { group }, notes = {} } }
end

return document
