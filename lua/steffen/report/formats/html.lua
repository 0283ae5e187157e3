-- A document as one HTML file, which needs no network: its style and its pictures are inside.
local document = require "steffen.report.document"
local equation = require "steffen.report.formats.mathml.equation"
local escape = require("steffen.report.formats.mathml.element").escape
local markup = require "steffen.figure.markup"
local of_label = require("steffen.report.formats.mathml.label").of_label
local tables = require "steffen.util.tables"

local STYLE = [[
:root { color-scheme: light; --rule: #d5d8dc; --faint: #59616b; --accent: #a3341f; }
body { max-width: 50rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; color: #1b1f24; background: #fff;
  font: 1.03rem/1.55 Charter, "Bitstream Charter", Cambria, Georgia, serif; overflow-wrap: break-word; }
h1 { font-size: 1.9rem; line-height: 1.2; margin: 1rem 0 .4rem; }
h2 { font-size: 1.25rem; margin: 2.3rem 0 .7rem; padding-bottom: .2rem; border-bottom: 1px solid var(--rule); }
header p, nav, figcaption, .caption, .note { color: var(--faint); }
nav { font-size: .9rem; }
nav a { color: inherit; margin-right: .7rem; white-space: nowrap; }
ul { padding-left: 1.3rem; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.1em; }
.prime { font-family: Georgia, serif; padding-left: .1em; }
code, pre { font-family: ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace; font-size: .85em; }
pre { background: #f5f6f8; padding: .8rem; overflow-x: auto; line-height: 1.45; font-size: .78rem; }
.finding { border-left: 4px solid var(--accent); background: #fbf4f2; padding: .6rem .9rem; margin: .7rem 0; }
.finding b { color: var(--accent); }
.finding small { color: var(--faint); margin-left: .4rem; }
.finding p { margin: .1rem 0 0; }
.equation { margin: .7rem 0; padding: .2rem 0 .2rem 3em; text-indent: -1.5em; overflow-x: auto; }
.equation math { text-indent: 0; padding: .2em 0; }
.scroll { overflow-x: auto; }
.caption, .note, figcaption { font-size: .9rem; }
.caption { margin: 1.3rem 0 .3rem; }
.note { margin: .2rem 0; }
table { border-collapse: collapse; font-size: .9rem; border-top: 2px solid; border-bottom: 2px solid; min-width: 60%; }
th, td { padding: .18rem .55rem; text-align: left; white-space: nowrap; }
thead th { border-bottom: 1px solid; font-weight: normal; }
tbody th { padding-top: .5rem; }
.right { text-align: right; }
.best, .best math { font-weight: bold; }
figure { margin: 1.2rem 0; }
.pictures { display: grid; gap: .8rem; grid-template-columns: repeat(var(--across), 1fr); align-items: start; }
.pictures img { width: 100%; max-width: 34rem; height: auto; margin: 0 auto; }
figcaption { margin-top: .4rem; }
@media (max-width: 36rem) {
  .pictures { grid-template-columns: 1fr; }
  .equation { padding-left: 1.5em; font-size: .92em; }
  table { font-size: .8rem; }
  thead th, td:first-child { white-space: normal; }
}
@media print { nav { display: none; } figure, table { break-inside: avoid; } pre { white-space: pre-wrap; } }
]]

local PAGE = [[
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<link rel="icon" href="data:,">
<style>
%s</style>
</head>
<body>
<header>
<h1>%s</h1>
<p>%s</p>
<nav>%s</nav>
</header>
<main>
%s
</main>
</body>
</html>
]]

local MEDIA_TYPES = { png = "image/png", svg = "image/svg+xml" }

local DIGITS = {}
for k, digit in ("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"):gmatch "()(.)" do
  DIGITS[k - 1] = digit
end

---@param bytes string
---@return string
local function base64(bytes)
  return (bytes:gsub("..?.?", function(three)
    local bits = (">I3"):unpack(three .. "\0\0")
    local four = DIGITS[bits >> 18] .. DIGITS[bits >> 12 & 63] .. DIGITS[bits >> 6 & 63] .. DIGITS[bits & 63]
    return four:sub(1, #three + 1) .. ("="):rep(3 - #three)
  end))
end

---@param code string
---@return string
local function code_of(code) return of_label(markup.escape(code)) end

---@param text string
---@return string
local function inline(text)
  return document.write(text, of_label, function(code) return "<code>" .. code_of(code) .. "</code>" end)
end

---@param items any[]
---@param write fun(item: any, k: integer): string
---@return string
local function each(items, write) return tables.join(items, write, "\n") end

---@type table<string, fun(block: steffen.Block): string>
local WRITERS = {}

function WRITERS.text(block) return "<p>" .. inline(block.text) .. "</p>" end

function WRITERS.code(block) return "<pre>" .. code_of(block.text) .. "</pre>" end

function WRITERS.list(block)
  return "<ul>\n" .. each(block.items, function(item) return "<li>" .. inline(item) .. "</li>" end) .. "\n</ul>"
end

function WRITERS.findings(block)
  return each(block.findings, function(finding)
    return ('<div class="finding"><b>%s</b> <small>%s</small><p>%s</p></div>'):format(finding.title, finding.known,
      inline(finding.text))
  end)
end

function WRITERS.equation(block)
  return each(block.rows, function(row) return '<div class="equation">' .. equation(row) .. "</div>" end)
end

function WRITERS.table(block)
  local sheet = block.sheet
  local function cell_of(name, text, k, is_best)
    local classes = ((sheet.columns[k].right and "right " or "") .. (is_best and "best " or "")):sub(1, -2)
    return ("<%s%s>%s</%s>"):format(name, classes ~= "" and (' class="%s"'):format(classes) or "",
      text == "" and "–" or inline(text), name)
  end
  local function line_of(line)
    return "<tr>" .. each(line, function(cell, k) return cell_of("td", cell.text, k, cell.bold) end) .. "</tr>"
  end
  local function group_of(group)
    local title = ('<tr><th colspan="%d">%s</th></tr>\n'):format(#sheet.columns, inline(group.title))
    return "<tbody>\n" .. (group.title ~= "" and title or "") .. each(group, line_of) .. "\n</tbody>"
  end

  return ('<p class="caption">%s</p>\n<div class="scroll"><table>\n<thead><tr>%s</tr></thead>\n%s\n</table></div>\n%s')
    :format(inline(sheet.caption), each(sheet.columns, function(column, k) return cell_of("th", column.title, k) end),
      each(sheet.groups, group_of),
      each(sheet.notes, function(note) return '<p class="note">' .. inline(note) .. "</p>" end))
end

function WRITERS.pictures(block)
  local images = each(block.pictures, function(picture)
    return ('<img alt="%s" src="data:%s;base64,%s">'):format(escape(document.plain(picture.description)),
      MEDIA_TYPES[picture.format], base64(picture.web))
  end)
  return ('<figure>\n<div class="pictures" style="--across: %d">\n%s\n</div>\n<figcaption>%s</figcaption>\n</figure>')
    :format(math.min(block.across, #block.pictures), images, inline(block.caption))
end

---@param section { title: string }
---@return string
local function anchor_of(section) return (section.title:lower():gsub("%W+", "-")) end

---@param doc steffen.Document
---@return string
return function(doc)
  local contents = each(doc.sections, function(section)
    return ('<a href="#%s">%s</a>'):format(anchor_of(section), inline(section.title))
  end)
  local body = each(doc.sections, function(section)
    return ('<section id="%s">\n<h2>%s</h2>\n%s\n</section>'):format(anchor_of(section), inline(section.title),
      each(section.blocks, function(block) return WRITERS[block.kind](block) end))
  end)
  return PAGE:format(escape(document.plain(doc.title)), STYLE, inline(doc.title), inline(doc.summary), contents,
    body)
end
