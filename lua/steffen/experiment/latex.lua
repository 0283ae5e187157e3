-- A sheet as LaTeX with booktabs, for pdflatex with its default fonts.
local tables = require "steffen.util.tables"
local typeset = require "steffen.figure.typeset"

local PREAMBLE = [[
\documentclass{article}
\usepackage[margin=15mm%s]{geometry}
\usepackage{booktabs,graphicx,longtable}
\pagestyle{empty}
\begin{document}
\small\centering
]]
local UPRIGHT_COLUMNS, LINES_A_PAGE = 7, 40

-- A table is set in a box, so that its notes can take its width. One that is too wide is set smaller,
-- and with graphicx it is then scaled to the line. Unlike \ifdim, \ifnum also takes a width beyond TeX's largest.
local BOXED = [[
\ifdefined\steffentable\else\newsavebox{\steffentable}\fi
\def\steffenrows{%%
%s}%%
\sbox{\steffentable}{\steffenrows}%%
\ifnum\wd\steffentable>\linewidth\sbox{\steffentable}{\footnotesize\setlength{\tabcolsep}{3pt}\steffenrows}\fi
\ifdefined\resizebox\ifnum\wd\steffentable>\linewidth\ifnum\wd\steffentable<\maxdimen
  \sbox{\steffentable}{\resizebox{\linewidth}{!}{\usebox{\steffentable}}}%%
\fi\fi\fi
]]
local WITH_NOTES = [[
\noindent\begin{minipage}{\ifnum\wd\steffentable>\linewidth\linewidth\else
  \ifdim\wd\steffentable<0.5\linewidth 0.5\linewidth\else\wd\steffentable\fi\fi}
\centering\usebox{\steffentable}\par\smallskip
\raggedright\footnotesize
%s\par
\end{minipage}
]]

-- A long table fits in no box, so its head and its widest cells stand for it. If they are too wide, it is set smaller,
-- and a document of its own then gets a wider page.
local SAMPLED = [[
\ifdefined\steffentable\else\newsavebox{\steffentable}\fi
\def\steffenrows{%%
%s}%%
\sbox{\steffentable}{\steffenrows}%%
\ifnum\wd\steffentable>\linewidth\footnotesize\setlength{\tabcolsep}{3pt}\sbox{\steffentable}{\steffenrows}\fi
\setlength{\LTcapwidth}{\linewidth}
]]
local WIDER_PAGE = [[
\ifnum\wd\steffentable>\linewidth\ifnum\wd\steffentable<\dimexpr\maxdimen-30mm\relax
  \global\textwidth=\wd\steffentable\global\pdfpagewidth=\dimexpr\textwidth+30mm\relax
  \global\hsize=\textwidth\global\linewidth=\textwidth\global\columnwidth=\textwidth
\fi\fi
]]
local SAMPLE_LINES = 5

---@param label string
---@return string
local function bold(label)
  local text = typeset.latex(label)
  return ("\\textbf{%s%s}"):format(text:find "%$" and "\\boldmath " or "", text)
end

---@param cell { text: string, bold?: boolean }
---@return string
local function write_cell(cell)
  return cell.text == "" and "--" or cell.bold and bold(cell.text) or typeset.latex(cell.text)
end

---@param sheet steffen.Sheet
---@param options table
---@return boolean
local function is_long(sheet, options)
  if options.long ~= nil or not options.standalone then return options.long == true end
  local lines = #sheet.notes
  for _, group in ipairs(sheet.groups) do lines = lines + #group + 2 end
  return lines > LINES_A_PAGE
end

---@param sheet steffen.Sheet
---@return string|nil
local function caption_of(sheet)
  if not sheet.caption then return nil end
  local label = sheet.label and "\\label{" .. sheet.label .. "}" or ""
  return ("\\caption{%s}%s"):format(typeset.latex(sheet.caption), label)
end

---@param sheet steffen.Sheet
---@param long boolean
---@return string
local function tabular(sheet, long)
  local environment, caption = long and "longtable" or "tabular", long and caption_of(sheet)
  local sides = tables.join(sheet.columns, function(column) return column.right and "r" or "l" end, "")
  local head = ("\\toprule\n%s \\\\\n\\midrule"):format(
    tables.join(sheet.columns, function(column) return typeset.latex(column.title) end, " & "))

  local lines = { ("\\begin{%s}{%s}"):format(environment, sides) }
  if caption then lines[2] = ("%s \\\\\n%s\n\\endfirsthead"):format(caption, head) end
  lines[#lines + 1] = long and head .. "\n\\endhead" or head
  for g, group in ipairs(sheet.groups) do
    if g > 1 then lines[#lines + 1] = "\\addlinespace" end
    if group.title ~= "" then
      lines[#lines + 1] = ("\\multicolumn{%d}{l}{%s} \\\\*"):format(#sheet.columns, bold(group.title))
    end
    for _, line in ipairs(group) do lines[#lines + 1] = tables.join(line, write_cell, " & ") .. " \\\\" end
  end
  lines[#lines + 1] = ("\\bottomrule\n\\end{%s}"):format(environment)
  return table.concat(lines, "\n")
end

---The sheet with only the longest title of its groups, and the longest cells of each column.
---@param sheet steffen.Sheet
---@return steffen.Sheet
local function widest_of(sheet)
  local function length(cell) return #cell.text + (cell.bold and 2 or 0) end
  local sample = { title = "" }
  for i in ipairs(sheet.columns) do
    local cells = {}
    for _, group in ipairs(sheet.groups) do
      if #group.title > #sample.title then sample.title = group.title end
      for _, line in ipairs(group) do cells[#cells + 1] = line[i] end
    end
    table.sort(cells, function(a, b) return length(a) > length(b) or length(a) == length(b) and a.text < b.text end)
    for k = 1, math.min(SAMPLE_LINES, #cells) do
      sample[k] = sample[k] or {}
      sample[k][i] = cells[k]
    end
  end
  return { columns = sheet.columns, groups = { sample }, notes = {} }
end

---@param sheet steffen.Sheet
---@param options table
---@param long boolean
---@return string
local function body_of(sheet, options, long)
  local body, notes = tabular(sheet, long), sheet.notes[1] and tables.join(sheet.notes, typeset.latex, "\\par\n")
  if long then
    return ("\\begingroup\n%s%s%s\n\\endgroup\n%s"):format(SAMPLED:format(tabular(widest_of(sheet), false)),
      options.standalone and WIDER_PAGE or "", body,
      notes and "{\\raggedright\\footnotesize\n" .. notes .. "\\par}\n" or "")
  end
  if not (notes or sheet.caption or options.standalone or options.float ~= nil) then return body .. "\n" end

  body = BOXED:format(body) .. (notes and WITH_NOTES:format(notes) or "\\noindent\\usebox{\\steffentable}\n")
  local caption = caption_of(sheet)
  if not caption then return body end
  if options.float == false or options.standalone then
    return ("\\par\\noindent\\begin{minipage}{\\linewidth}\n\\expandafter\\def\\csname @captype\\endcsname{table}\n"
      .. "\\centering\n%s\n\\medskip\\small\n%s\\end{minipage}\n"):format(caption, body)
  end
  return ("\\begin{table}[htbp]\n\\centering\n%s\n\\medskip\\small\n%s\\end{table}\n"):format(caption, body)
end

---@param sheet steffen.Sheet
---@param options? { long?: boolean, standalone?: boolean, float?: boolean }
---@return string
return function(sheet, options)
  options = options or {}
  local long = is_long(sheet, options)
  local body = body_of(sheet, options, long)
  if not options.standalone then
    return ("%% Needs the package%s.\n"):format(long and "s booktabs and longtable" or " booktabs") .. body
  end
  return PREAMBLE:format(#sheet.columns > UPRIGHT_COLUMNS and ",landscape" or "") .. body .. "\\end{document}\n"
end
