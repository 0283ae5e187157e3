-- The parts of a report in their order, and the document that is written from their outcomes.
local comparison = require "steffen.report.sections.comparison"
local core = require "steffen.core"
local document = require "steffen.report.document"
local equation = require "steffen.report.sections.equation"
local errors = require "steffen.util.errors"
local markup = require "steffen.figure.markup"
local orders_of = require "steffen.report.orders"

local outline = {}

local MOST_STEP_LINES = 80

---@class steffen.Section: steffen.Part
---@field section string the heading under which it stands
---@field why_not? fun(subject: steffen.ReportSubject): string|nil a sentence, if it does not apply; "" to say nothing
---@field write fun(facts: table, subject: steffen.ReportSubject, orders: steffen.Orders): (steffen.Block|false)[]

---@type steffen.Section[]
outline.SECTIONS = {
  require "steffen.report.sections.order", equation.of_method, equation.of_family, equation.on_system,
  require "steffen.report.sections.known", require "steffen.report.sections.efficiency", comparison.table,
  comparison.plots, require "steffen.report.sections.basins", require "steffen.report.sections.stability",
  (require "steffen.report.sections.family"),
}

---@param subject steffen.ReportSubject
---@param orders steffen.Orders
---@return string
local function summary_of(subject, orders)
  local traits, order = subject.traits, orders.equation or orders.system
  local problems = subject.multiplicity > 1 and ("for a root of multiplicity %d"):format(subject.multiplicity)
    or not traits.systems and "for one equation" or traits.equations and "for equations and systems" or "for systems"
  local kind = ("A %s%smethod %s memory, %s."):format(traits.derivative == 0 and "derivative-free " or "",
    subject.method.simultaneous and "simultaneous " or "", traits.memory and "with" or "without", problems)
  if not order or not order.value then return kind end
  return ("%s Its order%s is %s (%s)."):format(kind, traits.systems and traits.equations and " on one equation" or "",
    document.order(order.value, order.margin), document.known(order))
end

---@param checks table[]
---@return steffen.Block[]
local function findings_of(checks)
  local findings, others = {}, {}
  for _, c in ipairs(checks) do
    if c.known then
      findings[#findings + 1] = { title = c.title, known = c.known, text = c.text }
    else
      others[#others + 1] = ("%s. %s"):format(c.question, c.text)
    end
  end

  local blocks = { findings[1] and { kind = "findings", findings = findings } or document.text "There is no finding." }
  if others[1] then
    blocks[2] = document.text(findings[1] and "The other checks:" or "The checks:")
    blocks[3] = { kind = "list", items = others }
  end
  return blocks
end

---The lines of the step, if they are in a file of the user's.
---@param m steffen.Method
---@return string|nil
local function step_of(m)
  local where = debug.getinfo(m.step, "S")
  local is_users = where.source:find "^@" and not errors.is_library(where.source)
  local file <close> = is_users and where.lastlinedefined - where.linedefined < MOST_STEP_LINES
    and io.open(where.source:sub(2)) or nil
  if not file then return nil end

  local lines, number = {}, 0
  for line in file:lines() do
    number = number + 1
    lines[#lines + 1] = number >= where.linedefined and number <= where.lastlinedefined and line or nil
  end
  return lines[1] and table.concat(lines, "\n")
end

---@param subject steffen.ReportSubject
---@param outcomes table<string, steffen.PartOutcome>
---@return string
function outline.script(subject, outcomes)
  local paragraphs = { table.concat(subject.preamble, "\n") }
  for _, section in ipairs(outline.SECTIONS) do
    local outcome = outcomes[section.key]
    if outcome and outcome.lines[1] then
      paragraphs[#paragraphs + 1] = ("do -- %s\n  %s\nend"):format(section.title, table.concat(outcome.lines, "\n  "))
    end
  end
  return table.concat(paragraphs, "\n\n") .. "\n"
end

---@param part steffen.Part
---@param outcome steffen.PartOutcome|nil
---@return string|nil sentence if the part has failed
function outline.failure(part, outcome)
  return outcome and outcome.failure and ("%s could not be computed: %s."):format(part.title, outcome.failure)
end

---@param subject steffen.ReportSubject
---@param outcomes table<string, steffen.PartOutcome>
---@return steffen.Evidence
function outline.evidence(subject, outcomes)
  local facts, reasons = {}, {}
  for _, section in ipairs(outline.SECTIONS) do
    local key = section.key
    local failure = outline.failure(section, outcomes[key])
    facts[key] = outcomes[key] and outcomes[key].facts
    reasons[key] = failure and markup.escape(failure) or section.why_not and section.why_not(subject)
  end
  return { subject = subject, facts = facts, reasons = reasons, orders = orders_of(facts) }
end

---@param section steffen.Section
---@param evidence steffen.Evidence
---@return (steffen.Block|false)[]
local function blocks_of(section, evidence)
  local facts, reason = evidence.facts[section.key], evidence.reasons[section.key]
  if facts then return section.write(facts, evidence.subject, evidence.orders) end
  return { reason ~= "" and { kind = "text", text = reason } }
end

---@param evidence steffen.Evidence
---@param script string
---@param checks table[]
---@return steffen.Document
function outline.document(evidence, script, checks)
  local subject, sections = evidence.subject, { { title = "Findings", blocks = findings_of(checks) } }
  for _, section in ipairs(outline.SECTIONS) do
    if sections[#sections].title ~= section.section then
      sections[#sections + 1] = { title = section.section, blocks = {} }
    end
    local blocks = sections[#sections].blocks
    for _, block in ipairs(blocks_of(section, evidence)) do blocks[#blocks + 1] = block or nil end
  end

  local step, blocks = step_of(subject.method), {}
  if step then blocks = { document.text "The step of the method:", { kind = "code", text = step } } end
  blocks[#blocks + 1] = document.text("This report is by Steffen %s. This script makes each part again:", core.version)
  blocks[#blocks + 1] = { kind = "code", text = script:sub(1, -2) }
  sections[#sections + 1] = { title = "How to make it again", blocks = blocks }

  return { title = "Report on " .. document.label(subject.method), sections = sections,
    summary = summary_of(subject, evidence.orders) }
end

return outline
