-- st.report: what a careful referee would find out about a method.
local check = require "steffen.util.check"
local core = require "steffen.core"
local document = require "steffen.report.document"
local errors = require "steffen.util.errors"
local files = require "steffen.util.files"
local fill = require "steffen.util.fill"
local findings_of = require "steffen.report.findings"
local html = require "steffen.report.formats.html"
local latex = require "steffen.report.formats.latex"
local method = require "steffen.method"
local numbers = require "steffen.number"
local outline = require "steffen.report.outline"
local parts = require "steffen.report.parts"
local platform = require "steffen.platform"
local portable = require "steffen.util.portable"
local subjects = require "steffen.report.subject"

local DEFAULT_MAX_TIME = 60
local LINE_WIDTH = 100

---@class steffen.ReportOptions
---@field rivals? steffen.Method[]
---@field problems? any[]
---@field parameter? string
---@field digits? integer
---@field multiplicity? integer
---@field max_time number
---@field file? string
---@field on_progress? fun(title: string, done: integer, total: integer)

local RULES = {
  rivals = check.list_of(method.rule), problems = check.list_of(check.any), parameter = check.string,
  digits = numbers.digits, multiplicity = method.multiplicity, file = check.string, on_progress = check.func,
  max_time = check.seconds,
}

---@class steffen.Finding
---@field kind "order"|"systems"|"known"|"unstable"|"dominated"
---@field text string
---@field known "proved"|"measured"

---@class steffen.Report
---@field method string
---@field summary string
---@field findings steffen.Finding[]
---@field checks table<string, string> for each kind, its finding or why there is none
---@field failures string[] a sentence for each part that could not be computed
---@field rivals steffen.Method[]
---@field script string
---@field version string
local Report = { __name = "steffen.report" }
Report.__index = Report

---@type table<steffen.Report, steffen.Document>
local documents = setmetatable({}, { __mode = "k" })

---@return string
function Report:__tostring()
  check.self(self, Report)
  local function wrapped(heading, text) return fill(text, LINE_WIDTH, heading .. " ", "    ") end
  local count = #self.findings
  local lines = { ("%s: %s"):format(self.method, count == 0 and "no finding" or portable.counted(count, "finding")),
    wrapped(" ", self.summary) }
  for _, finding in ipairs(self.findings) do table.insert(lines, wrapped("  " .. finding.kind .. ":", finding.text)) end
  for _, failure in ipairs(self.failures) do table.insert(lines, wrapped("  note:", failure)) end
  return table.concat(lines, "\n")
end

---Writes one HTML file, or a LaTeX article with its figures beside it.
---@param self steffen.Report
---@param path string
Report.save = platform.framed(function(self, path, ...)
  check.colon(documents[self], "report", "save")
  if select("#", ...) > 0 then errors.raise("a report is saved as it is; give its options to st.report") end
  if files.extension(path, { "html", "tex" }) == "html" then return files.write(path, html(documents[self])) end

  -- LaTeX reads the names of the figures, so they keep only the characters that it takes as they are.
  local folder, name = path:match "^(.-)([^/]*)%.[^.]*$"
  local stem = name:gsub("[^A-Za-z0-9_-]", function(byte) return ("-%02x"):format(byte:byte()) end)
  local article, pictures = latex(documents[self], stem)
  files.write(path, article)
  for file, bytes in pairs(pictures) do files.write(folder .. file, bytes) end
end)

---@param m steffen.Method
---@param options steffen.ReportOptions
local function check_together(m, options)
  if options.parameter and m.params[options.parameter] == nil then
    errors.raise("%s has no parameter '%s'; %s", m.name, options.parameter,
      check.suggestion(options.parameter, check.sorted_keys(m.params)))
  end
  if options.problems and not options.problems[1] then errors.raise("problems is an empty list") end
  for k, rival in ipairs(options.rivals or {}) do
    if (rival.simultaneous or false) ~= (m.simultaneous or false) then
      errors.raise("only one of %s and rivals[%d] is a simultaneous method, so they take different starts", m.name, k)
    end
  end
end

---@param subject steffen.ReportSubject with its method and options; it gets the rest
---@return table<string, steffen.PartOutcome>
local function run_parts(subject)
  local runner <close> = parts.runner(subject, subjects.PARTS + #outline.SECTIONS - 1)
  subjects.complete(subject, runner)

  -- The last sections take the longest, so they start first.
  local pending = {}
  for _, section in ipairs(outline.SECTIONS) do
    local applies = not (section.why_not and section.why_not(subject))
    if applies and not runner.outcomes[section.key] then table.insert(pending, 1, section) end
  end
  runner.total = runner.done + #pending
  runner:run(pending)
  return runner.outcomes
end

---@param m steffen.Method
---@param given? table
---@return steffen.Report
return function(m, given)
  method.rule(m, "the first argument of st.report")
  local options = check.options(given, RULES, "st.report")
  options.max_time = options.max_time or DEFAULT_MAX_TIME
  check_together(m, options)

  local subject = { method = m, options = options }
  local outcomes = run_parts(subject)
  local report = setmetatable({ method = m.name, findings = {}, checks = {}, failures = {}, version = core.version,
    rivals = subject.names.rivals, script = outline.script(subject, outcomes) }, Report)

  for _, part in ipairs { subjects.CHOICE, table.unpack(outline.SECTIONS) } do
    report.failures[#report.failures + 1] = outline.failure(part, outcomes[part.key])
  end

  local evidence = outline.evidence(subject, outcomes)
  local checks = findings_of(evidence)
  for _, c in ipairs(checks) do
    report.checks[c.kind] = document.plain(c.text)
    report.findings[#report.findings + 1] = c.known and { kind = c.kind, text = report.checks[c.kind], known = c.known }
  end
  documents[report] = outline.document(evidence, report.script, checks)
  report.summary = document.plain(documents[report].summary)
  return report
end
