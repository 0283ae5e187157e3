-- A table as it is printed: every title, cell and note is a label, which any format can write.
local core = require "steffen.core"
local labels = require "steffen.util.labels"
local markup = require "steffen.figure.markup"

local sheet = {}

---@class steffen.Sheet
---@field caption? string
---@field label? string for LaTeX's \ref
---@field columns { title: string, right: boolean }[]
---@field groups { title: string, [integer]: { text: string, bold?: boolean }[] }[] an empty text is an empty cell
---@field notes string[]

---"terminal" has names and plain numbers, "markdown" has labels and plain numbers, and "typeset" has mathematics.
---@alias steffen.SheetStyle "terminal"|"markdown"|"typeset"

local DECIMAL = "%d+%.?%d*[eE][+-]?%d+"
local RANK_DIGITS = 30

---1.2e-15 as 1.2(-15).
---@param text string
---@return string
local function in_parentheses(text) return (labels.number(text):gsub("\\times10%^{(.*)}", "(%1)")) end

---A text that is made of numbers, such as a complex one or a vector, as mathematics.
---@param text string
---@param is_typed? boolean its digits are not measured, so 1e-5 needs no mantissa
---@return string label
function sheet.formula(text, is_typed)
  text = text:gsub(DECIMAL, is_typed and labels.typed_number or labels.number)
  return "$" .. text:gsub("%.%.%.", "\\ldots"):gsub("inf", "\\infty{}"):gsub("}i", "}\\,i") .. "$"
end

---@param cell steffen.Cell
---@param style steffen.SheetStyle
---@param notation? string
---@return string
local function label_of(cell, style, notation)
  if not cell.numbers then return style ~= "terminal" and cell.label or cell.name or markup.escape(cell.text) end
  local text = cell.text
  if notation == "parentheses" and (cell.numbers == "computed" or cell.rank) then
    text = text:gsub(DECIMAL, in_parentheses)
  end
  return style == "typeset" and sheet.formula(text, cell.numbers == "typed") or text
end

---@param column steffen.Column
---@param style steffen.SheetStyle
---@return string
local function title_of(column, style)
  return style == "typeset" and column.formula or style ~= "terminal" and column.label or column.title
end

---A row's name in some columns: `circle, Newton, beta = 0.1`.
---@param r steffen.Row
---@param list steffen.Column[]
---@param style steffen.SheetStyle
---@return string label
function sheet.describe(r, list, style)
  local parts = {}
  for _, column in ipairs(list) do
    local value = column.value(r, r)
    local cell = value ~= nil and column.show(value, nil, r)
    if cell and column.label and style ~= "terminal" then
      parts[#parts + 1] = labels.setting(column.title, markup.escape(cell.text))
    elseif cell then
      parts[#parts + 1] = (column.label and column.title .. " = " or "") .. label_of(cell, style)
    end
  end
  return table.concat(parts, ", ")
end

---What a cell is compared by: its number as it is printed, so that equal entries tie.
---@param cell steffen.Cell|nil
---@return steffen.Number|nil
local function rank_of(cell)
  if not cell or cell.kind == "text" then return nil end
  local number = cell.rank or labels.number(cell.text) and cell.text
  return number and core.number(number, math.max(RANK_DIGITS, #cell.text))
end

---Marks the best entries of a column in each contest, unless all of its lines are the best.
---@param contests { cells: steffen.Cell[], line: table[], source: steffen.TableLine }[][]
---@param i integer the column
---@param column steffen.Column
local function mark_best(contests, i, column)
  for _, entrants in pairs(contests) do
    local best, winners = nil, {}
    for _, entrant in ipairs(entrants) do
      local competes = entrant.source.competes and not (entrant.source.barred or {})[column.key]
      local rank = competes and rank_of(entrant.cells[i])
      if rank and column.best == "greatest" then rank = -rank end
      if rank and (not best or rank < best) then best, winners = rank, {} end
      if rank and rank == best then winners[#winners + 1] = entrant.line[i] end
    end
    for _, cell in ipairs(#winners < #entrants and winners or {}) do cell.bold = true end
  end
end

---@param t steffen.Table
---@param style? steffen.SheetStyle by default "typeset"
---@return steffen.Sheet
function sheet.of(t, style)
  style = style or "typeset"
  local printed = { caption = t.settings.caption, label = t.settings.label, columns = {}, groups = {}, notes = {} }
  for i, column in ipairs(t.columns) do printed.columns[i] = { title = title_of(column, style), right = false } end

  local noted, contests = {}, {}
  local function add_note(note)
    if note and not noted[note] then noted[note], printed.notes[#printed.notes + 1] = true, note end
  end
  local function set_line(source)
    local line, shown = {}, {}
    for i, column in ipairs(t.columns) do
      local cell = source[column]
      cell = cell and cell.printed and cell.printed() or cell
      shown[i], line[i] = cell, { text = cell and label_of(cell, style, t.settings.notation) or "" }
      if cell and cell.kind ~= "text" then printed.columns[i].right = true end
      add_note(cell and cell.note)
    end
    if source.contest then
      contests[source.contest] = contests[source.contest] or {}
      table.insert(contests[source.contest], { cells = shown, line = line, source = source })
    end
    return line
  end
  for g, group in ipairs(t.groups) do
    printed.groups[g] = { title = sheet.describe(group.row, t.heading, style) }
    for k, source in ipairs(group) do printed.groups[g][k] = set_line(source) end
  end

  for i, column in ipairs(t.columns) do
    if column.best then mark_best(contests, i, column) end
  end
  for _, note in ipairs(t.notes(style)) do printed.notes[#printed.notes + 1] = note end
  return printed
end

return sheet
