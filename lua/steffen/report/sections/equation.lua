-- The error equation: of the method, of its family, and on a system.
local document = require "steffen.report.document"
local formula = require "steffen.formula"
local labels = require "steffen.util.labels"
local markup = require "steffen.figure.markup"

local ORDER_SECTION = require("steffen.report.sections.order").section
local tables = require "steffen.util.tables"

---@param script steffen.Script
---@param options table of st.error_equation
---@return table facts
local function derive(script, options)
  local q = script:show("q", next(options) and "st.error_equation(method, %s)" or "st.error_equation(method)", options)
  return { order = q.order, known = q.known, leading = q.leading, polynomial = q.polynomial,
    display = q.leading ~= nil and document.equation(formula.of[q].rows), assumes = q.assumes,
    arithmetic = q.arithmetic, notes = q.notes }
end

---@param facts table
---@return string
local function order_of(facts)
  return ("the order is %s (%s)%s"):format(document.order(facts.order), document.known(facts),
    facts.polynomial and ", the largest root $p$ of the polynomial below" or "")
end

---@param subject steffen.ReportSubject
---@return string|nil
local function why_not_on_one_equation(subject)
  if subject.method.simultaneous then
    return "A simultaneous method has an error for each approximation, so no error equation is derived."
  end
  if not subject.traits.equations then return "The method takes only systems; the next section has its error." end
end

---@param subject steffen.ReportSubject
---@return integer|nil
local function multiplicity_of(subject) return subject.multiplicity > 1 and subject.multiplicity or nil end

local of_method = { key = "equation", title = "The error equation", section = ORDER_SECTION,
  why_not = why_not_on_one_equation }

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return table
function of_method.compute(subject, script) return derive(script, { multiplicity = multiplicity_of(subject) }) end

---@param facts table
---@param subject steffen.ReportSubject
---@return (steffen.Block|false)[]
function of_method.write(facts, subject)
  local m = subject.multiplicity
  local series = m == 1 and "$f = f'(x^*) (e + c_2 e^2 + c_3 e^3 + \\ldots)$"
    or ("$f$ a multiple of $e^{%d} (1 + c_1 e + c_2 e^2 + \\ldots)$"):format(m)
  return { document.text("Let $e_k$ be the error of an iterate, and %s. On power series with exact coefficients, %s.",
    series, order_of(facts)), facts.display, document.notes(facts.notes) }
end

local of_family = { key = "family_equation", title = "The error equation of the family", section = ORDER_SECTION }

---@param subject steffen.ReportSubject
---@return string|nil reason empty, as the method's own equation has said all
function of_family.why_not(subject)
  if not subject.parameters[1] or why_not_on_one_equation(subject) then return "" end
end

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return table
function of_family.compute(subject, script)
  return derive(script, { free = subject.parameters, multiplicity = multiplicity_of(subject) })
end

---@param facts table
---@param subject steffen.ReportSubject
---@return (steffen.Block|false)[]
function of_family.write(facts, subject)
  local symbols = tables.map(subject.parameters, labels.symbol)
  local key = table.concat(facts.notes):find "%f[%w]df%f[%W]" and " In the notes, df is $f'(x^*)$." or ""
  return { document.text("With %s free, %s.%s", document.join(symbols), order_of(facts), key), facts.display,
    document.notes(facts.notes) }
end

local on_system = { key = "system", title = "The order on systems", section = "The order on systems" }

---@param subject steffen.ReportSubject
---@return string|nil
function on_system.why_not(subject)
  if subject.method.scalar then return "The method is declared to be for one equation." end
  if not subject.traits.systems then
    return ("The method takes no system: %s."):format(markup.escape(subject.traits.refusal:match "[^\n]*"))
  end
  if subject.multiplicity > 1 then return "The method is for a multiple root, which is studied on one equation." end
  if subject.method.simultaneous then return "A simultaneous method has only the measured order above." end
end

---@param _ steffen.ReportSubject
---@param script steffen.Script
---@return table
function on_system.compute(_, script) return derive(script, { system = true }) end

---@param facts table
---@return (steffen.Block|false)[]
function on_system.write(facts)
  local trees = (facts.leading or ""):find "C%d" and " Here $F = D(e + C_2(e, e) + C_3(e, e, e) + \\ldots)$, "
    .. "where $D$ is $F'$ at the root and each $C_j$ is symmetric and multilinear." or ""
  return { document.text("On a coupled system %s.%s", order_of(facts), trees), facts.display,
    document.notes(facts.notes) }
end

return { of_method = of_method, of_family = of_family, on_system = on_system }
