-- A document as an article for pdflatex, with its pictures as PDF files beside it.
local document = require "steffen.report.document"
local markup = require "steffen.figure.markup"
local table_of = require "steffen.experiment.latex"
local tables = require "steffen.util.tables"
local tex = require "steffen.formula.tex"
local typeset = require "steffen.figure.typeset"

local ARTICLE = [[
\documentclass[a4paper]{article}
\usepackage[margin=24mm]{geometry}
\usepackage{amsmath,booktabs,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\sloppy
\raggedbottom
\ifdefined\pdfsuppresswarningpagegroup\pdfsuppresswarningpagegroup=1\fi
\begin{document}
\begin{center}
{\LARGE %s\par}
%s
\end{center}

%s
\end{document}
]]

local FIGURE = [[
\par\noindent\begin{minipage}{\linewidth}
\expandafter\def\csname @captype\endcsname{figure}
\centering
%s
\caption{%s}
\end{minipage}\par]]

-- A table of more lines, or a figure of more rows, goes on to the next page.
local MOST_LINES, MOST_ROWS = 35, 2

-- The typewriter font has every ASCII character in its place, but for the two quotes.
local TYPED = { ["'"] = "\\char13{}", ["`"] = "\\char18{}", [" "] = "\\ ", ["\t"] = "\\ \\ " }
for character in ([[\{}$&#^_%~"<>|-]]):gmatch "." do TYPED[character] = ("\\char%d{}"):format(character:byte()) end

---Code, character by character. No verbatim environment is used, since the code could end it.
---@param code string
---@return string
local function typed(code)
  local text = code:gsub("[\t -~]", TYPED):gsub("[^\t -~]+", function(others)
    return typeset.latex(markup.escape(others))
  end)
  return "\\texttt{" .. text .. "}"
end

---@param text string
---@return string
local function inline(text) return document.write(text, typeset.latex, typed) end

---@type table<string, fun(block: steffen.Block, file_of: fun(picture: steffen.Picture): string): string>
local WRITERS = {}

function WRITERS.text(block) return inline(block.text) end

function WRITERS.code(block)
  local lines = {}
  for line in (block.text .. "\n"):gmatch "(.-)\r?\n" do lines[#lines + 1] = "\\mbox{}" .. typed(line) .. "\\par" end
  return "\\medskip{\\footnotesize\\raggedright\\setlength{\\parskip}{0pt}\\everypar{\\hangindent=3em}\n"
    .. table.concat(lines, "\n") .. "}"
end

function WRITERS.list(block)
  return "\\begin{itemize}\\setlength{\\itemsep}{0pt}\\setlength{\\parskip}{0pt}\n"
    .. tables.join(block.items, function(item) return "\\item{} " .. inline(item) end, "\n") .. "\n\\end{itemize}"
end

function WRITERS.findings(block)
  return "\\begin{enumerate}\n" .. tables.join(block.findings, function(finding)
    return ("\\item \\textbf{%s} (%s). %s"):format(finding.title, finding.known, inline(finding.text))
  end, "\n") .. "\n\\end{enumerate}"
end

function WRITERS.equation(block) return tex.display(block.rows) end

function WRITERS.table(block)
  local lines = 0
  for _, group in ipairs(block.sheet.groups) do lines = lines + #group + 1 end
  return table_of(block.sheet, { float = false, long = lines > MOST_LINES })
end

function WRITERS.pictures(block, file_of)
  local across, rows = math.min(block.across, #block.pictures), {}
  for first = 1, #block.pictures, across do
    local row = table.move(block.pictures, first, math.min(first + across - 1, #block.pictures), 1, {})
    rows[#rows + 1] = tables.join(row, function(picture)
      return ("\\raisebox{-\\height}{\\includegraphics[width=0.%d\\linewidth]{%s}}"):format(
        math.min(92 // across, 62), file_of(picture))
    end, "\\quad\n")
  end

  local earlier = {}
  while #rows > MOST_ROWS do earlier[#earlier + 1] = "\\centerline{" .. table.remove(rows, 1) .. "}\\par\n" end
  return table.concat(earlier) .. FIGURE:format(table.concat(rows, "\\par\\medskip\n"), inline(block.caption))
end

---@param doc steffen.Document
---@param stem string with which the names of its pictures start; it has only letters, digits and hyphens
---@return string
---@return table<string, string> pictures their bytes, by the names of their files
return function(doc, stem)
  local pictures = {}
  local function file_of(picture)
    local name = ("%s-%s.pdf"):format(stem, picture.name)
    pictures[name] = picture.pdf
    return name
  end

  local body = tables.join(doc.sections, function(section)
    return ("\\section{%s}\n\n%s\n"):format(inline(section.title),
      tables.join(section.blocks, function(block) return WRITERS[block.kind](block, file_of) end, "\n\n"))
  end, "\n")
  -- A blank line before a display would add an empty line of text.
  return ARTICLE:format(inline(doc.title), inline(doc.summary), (body:gsub("\n\n(\\begin{align)", "\n%1"))), pictures
end
