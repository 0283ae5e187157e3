-- Lays out the Markdown of the reference as plain text for the terminal.
local fill = require "steffen.util.fill"
local platform = require "steffen.platform"

local markdown = {}

local STANDARD_OUTPUT, WIDEST = 1, 100

---A table becomes a list: the first cell of each row, and under it the others.
---@param block string
---@param width integer
---@return string
local function layout_table(block, width)
  local heading, body = block:match "^|(.-)|\n.-\n(.*)$"
  local lines = { fill(heading:gsub(" |", ","), width, "") .. ":" }
  for row in body:gmatch "[^\n]+" do
    local first, others = row:gsub("\\|", "\0"):match "^|(.-)|(.*)|"
    lines[#lines + 1] = fill(first, width, "  ") .. "\n" .. fill(others:gsub(" |", ";"), width, "      ")
  end
  return (table.concat(lines, "\n"):gsub("\0", "|"))
end

---@param block string a heading, a table, a list or a paragraph
---@param width integer
---@return string
local function layout_block(block, width)
  if block:find "^|.*|\n|.*|\n|" then return layout_table(block, width) end
  local items = {}
  for item in block:gsub("^#+ ", ""):gsub("\n(%d*[-.] )", "\0%1"):gmatch "[^\0]+" do
    items[#items + 1] = fill(item, width, "", (" "):rep(#(item:match "^%d*[-.] " or "")))
  end
  return table.concat(items, "\n")
end

---@param text string
---@return string
function markdown.layout(text)
  local blocks, width = {}, math.min(platform.terminal_columns(STANDARD_OUTPUT), WIDEST) - 1
  for prose, code in (text .. "\n```\n\n```"):gmatch "(.-)\n```%w*(\n.-)\n```" do
    for block in (prose .. "\n\n"):gmatch "([^\n].-)\n\n" do blocks[#blocks + 1] = layout_block(block, width) end
    if code:find "%S" then blocks[#blocks + 1] = code:gsub("\n", "\n    "):sub(2) end
  end
  return table.concat(blocks, "\n\n")
end

return markdown
