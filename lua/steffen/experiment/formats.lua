-- A table as aligned text, Markdown, CSV and JSON.
local json = require "steffen.experiment.json"
local tables = require "steffen.util.tables"
local typeset = require "steffen.figure.typeset"

local formats = {}

local EMPTY = "-"

---The columns of a terminal that a text takes: none for a combining accent, and two for an East Asian character.
---@param text string
---@return integer
local function width_of(text)
  if not text:find "[\128-\255]" then return #text end
  local width = 0
  for _, code in utf8.codes(text) do
    local wide = code >= 0x2e80 and code <= 0xd7a3 or code >= 0xff01 and code <= 0xff60
    width = width + (wide and 2 or code >= 0x300 and code <= 0x36f and 0 or 1)
  end
  return width
end

---The header and the lines of each group, with their cells padded to one width.
---@param sheet steffen.Sheet
---@param write fun(label: string): string
---@param bold string the format of a best entry
---@return string[] header
---@return string[][][] groups
---@return integer[] widths
local function align(sheet, write, bold)
  local function write_cell(cell)
    return cell.text == "" and EMPTY or cell.bold and bold:format(write(cell.text)) or write(cell.text)
  end
  local header = tables.map(sheet.columns, function(column) return write(column.title) end)
  local all, groups, widths = { header }, {}, {}
  for g, group in ipairs(sheet.groups) do
    groups[g] = tables.map(group, function(line) return tables.map(line, write_cell) end)
    table.move(groups[g], 1, #group, #all + 1, all)
  end

  for i, column in ipairs(sheet.columns) do
    widths[i] = 1
    for _, texts in ipairs(all) do widths[i] = math.max(widths[i], width_of(texts[i])) end
    for _, texts in ipairs(all) do
      local padding = (" "):rep(widths[i] - width_of(texts[i]))
      texts[i] = column.right and padding .. texts[i] or texts[i] .. padding
    end
  end
  return header, groups, widths
end

---@param sheet steffen.Sheet
---@return boolean
local function has_bold(sheet)
  for _, group in ipairs(sheet.groups) do
    for _, line in ipairs(group) do
      for _, cell in ipairs(line) do
        if cell.bold then return true end
      end
    end
  end
  return false
end

---@param sheet steffen.Sheet
---@return string
function formats.text(sheet)
  if #sheet.groups == 0 then return "no runs" end
  local header, groups = align(sheet, typeset.plain, "*%s")
  local blocks = { sheet.caption and typeset.plain(sheet.caption) }
  local function join(texts) return (("  " .. table.concat(texts, "  ")):gsub("%f[ ] +$", "")) end
  for g, group in ipairs(groups) do
    local title = sheet.groups[g].title
    local lines = { title ~= "" and typeset.plain(title) or nil }
    lines[#lines + 1] = join(header)
    for _, texts in ipairs(group) do lines[#lines + 1] = join(texts) end
    blocks[#blocks + 1] = table.concat(lines, "\n")
  end

  local notes = tables.map(sheet.notes, typeset.plain)
  if has_bold(sheet) then table.insert(notes, 1, "An entry with * is the best of its column.") end
  blocks[#blocks + 1] = notes[1] and table.concat(notes, "\n")
  return table.concat(blocks, "\n\n")
end

---@param sheet steffen.Sheet
---@return string
function formats.markdown(sheet)
  local header, groups, widths = align(sheet, typeset.markdown, "**%s**")
  local rule, blocks = {}, { sheet.caption and typeset.markdown(sheet.caption) }
  for i, column in ipairs(sheet.columns) do rule[i] = ("-"):rep(widths[i] + 1) .. (column.right and ":" or "-") end
  local function join(texts) return "| " .. table.concat(texts, " | ") .. " |" end
  for g, group in ipairs(groups) do
    local title, lines = sheet.groups[g].title, { join(header), "|" .. table.concat(rule, "|") .. "|" }
    for _, texts in ipairs(group) do lines[#lines + 1] = join(texts) end
    if title ~= "" then blocks[#blocks + 1] = "### " .. typeset.markdown(title) end
    blocks[#blocks + 1] = table.concat(lines, "\n")
  end
  for _, note in ipairs(sheet.notes) do blocks[#blocks + 1] = typeset.markdown(note) end
  return table.concat(blocks, "\n\n") .. "\n"
end

---A spreadsheet takes a text that starts with = + - or @ for a formula, unless an apostrophe comes first.
---@param text string
---@return string
local function csv_text(text)
  if text:find "^%s*[=+@-]" then text = "'" .. text end
  -- Some locales split at a semicolon, whatever the quotes.
  text = text:gsub(";( *[=+@-])", ";'%1")
  return text:find '[",;]' and '"' .. text:gsub('"', '""') .. '"' or text
end

---@param t steffen.Table
---@return string
function formats.csv(t)
  local lines = { tables.join(t.fields, function(column) return csv_text(column.key) end, ",") }
  for _, group in ipairs(t.groups) do
    for _, line in ipairs(group) do
      lines[#lines + 1] = tables.join(t.fields, function(column)
        local cell = line[column]
        return not cell and "" or cell.kind == "text" and csv_text(cell.whole or cell.text) or cell.text
      end, ",")
    end
  end
  return table.concat(lines, "\n") .. "\n"
end

---A list of objects. A number that may lie beyond a double's range is a string, which no parser turns into 0.
---@param t steffen.Table
---@return string
function formats.json(t)
  local as_line, objects = json.shape(tables.map(t.fields, function(column) return column.key end)), {}
  for _, group in ipairs(t.groups) do
    for _, line in ipairs(group) do
      local object = as_line {}
      for _, column in ipairs(t.fields) do
        local cell = line[column]
        object[column.key] = not cell and json.null or cell.kind == "plain" and json.literal(cell.text)
          or cell.whole or cell.text
      end
      objects[#objects + 1] = "\n  " .. json.encode(object)
    end
  end
  return "[" .. table.concat(objects, ",") .. "\n]\n"
end

return formats
