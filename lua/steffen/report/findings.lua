-- The findings of a report, from the facts of its parts. Each check gives a finding, or says why there is none.
local document = require "steffen.report.document"
local known_methods = require "steffen.report.sections.known"
local markup = require "steffen.figure.markup"
local members = require "steffen.report.members"
local portable = require "steffen.util.portable"
local tables = require "steffen.util.tables"

-- A rival whose measured order is lower by no more than this has the same.
local SAME_ORDER = 0.01

---@class steffen.Evidence
---@field subject steffen.ReportSubject
---@field facts table<string, table> by the key of the part
---@field reasons table<string, string> a sentence for each part that has no facts
---@field orders steffen.Orders

---A check returns its text, and how it is known if it is a finding.
---@alias steffen.Check fun(evidence: steffen.Evidence): string, "proved"|"measured"|nil

---@param evidence steffen.Evidence
---@param key string of the part that a check needs
---@return string
local function unchecked(evidence, key) return "Not checked. " .. evidence.reasons[key] end

---@param ... steffen.KnownOrder
---@return "proved"|"measured" known the weakest
---@return string sentence that says so
local function weakest(...)
  local least = ...
  for _, order in ipairs { ... } do least = order.known == "measured" and order or least end
  return least.known, ("This is %s %s."):format(least.known, least.how)
end

---How far a declared order may be from the true one: a unit of its last decimal, since papers round or cut it.
---@param declared number
---@return number
local function rounding_of(declared)
  local decimals = portable.format("%.3f", declared):match "%.(%d-)0*$"
  return decimals == "" and 0 or 10^-#decimals
end

---@param declared number|nil
---@param order steffen.KnownOrder|nil
---@return integer sign 1 if the declared order is too high, -1 if it is too low, and else 0
local function compare(declared, order)
  if not declared or not order then return 0 end
  local excess = declared - (order.value or 0)
  return math.abs(excess) <= order.margin + rounding_of(declared) and 0 or excess > 0 and 1 or -1
end

---@param subject steffen.ReportSubject
---@return string
local function where_of(subject)
  return subject.multiplicity > 1 and ("at a root of multiplicity %d"):format(subject.multiplicity)
    or subject.method.simultaneous and "on a polynomial" or "on one equation"
end

---@param order steffen.KnownOrder
---@return string
local function behaviour(order)
  return order.value and "the order is " .. document.order(order.value, order.margin) or "it does not converge"
end

---@type steffen.Check
local function check_declared_order(evidence)
  local subject, on_equation, on_system = evidence.subject, evidence.orders.equation, evidence.orders.system
  local m, main = subject.method, on_equation or on_system
  if not main then return "Not checked: the order could not be found." end
  if not main.value then
    return ("%s does not converge, even from a start within 0.002 of the root of a generic equation. %s"):format(
      m.order and ("The declared order is %s, but the method"):format(document.order(m.order)) or "The method",
      select(2, weakest(main))), "measured"
  end
  if not m.order then return ("No order is declared; %s."):format(behaviour(main)) end

  -- One declared number is right if it is the order on systems. A system of one size can only show that it is too high.
  local declared = on_system and m.scalar_order or m.order
  local sign = compare(declared, on_equation)
  local is_of_systems = on_system and declared == m.order and compare(m.order, on_system) == 0
  if sign > 0 or sign < 0 and not is_of_systems then
    local known, how = weakest(on_equation)
    return ("The declared order is %s, but %s %s. %s"):format(document.order(declared), where_of(subject),
      behaviour(on_equation), how), known
  end
  sign = compare(m.order, on_system)
  if sign > 0 or sign < 0 and (on_system.known == "proved" or not on_equation) then
    local known, how = weakest(on_system)
    local holds = compare(m.order, on_equation) == 0 and on_equation
    return ("The declared order %s %s, but on a system %s. %s%s"):format(holds and document.order(m.order) or "is",
      holds and "holds on one equation" or document.order(m.order), behaviour(on_system), how,
      holds and (" A method for one equation says so by %s."):format(document.inline "scalar = true") or ""), known
  end
  local weaker = on_system and on_system.known == "measured" and on_system or main
  return ("The declared order %s holds (%s)."):format(document.order(m.order), document.known(weaker))
end

---An order that a real run has only on one branch of a root is a finding, whatever is declared.
---@type steffen.Check
local function check_order(evidence)
  local text, known = check_declared_order(evidence)
  local order = evidence.orders.equation
  if not (order and order.assumes and order.assumes[1]) then return text, known end

  local on_one_branch = ("The order %s holds on one branch only, where %s. Elsewhere a real run does not have it; the "
    .. "notes on the error equation say what it does. This is measured on runs."):format(document.order(order.value),
    markup.escape(table.concat(order.assumes, " and ")))
  if known then return text .. " " .. on_one_branch, known end
  return on_one_branch, "measured"
end

---@type steffen.Check
local function check_systems(evidence)
  local subject, on_equation, on_system = evidence.subject, evidence.orders.equation, evidence.orders.system
  if not subject.traits.systems or subject.multiplicity > 1 then return "The method is for one equation." end
  if not subject.traits.equations then return "The method takes only systems." end
  if not on_equation or not on_system then return "Not checked: an order could not be found." end
  if not on_equation.value then return "The method has no order to lose." end

  -- The system of a simultaneous method is no polynomial, so its order is set beside that on a general f.
  if subject.method.simultaneous then
    on_equation = tables.with(on_equation, { value = evidence.facts.order.general or 0 })
  end
  local known, how = weakest(on_equation, on_system)
  if (on_system.value or 0) >= on_equation.value - math.max(on_equation.margin, on_system.margin) then
    return ("No order is lost on a coupled system (%s)."):format(known)
  end

  local loss = on_system.value and "it is only " .. document.order(on_system.value, on_system.margin)
  return ("The order is %s on one equation, but on a coupled system %s. %s A system whose components are all equal, or "
    .. "uncoupled, hides this loss."):format(document.order(on_equation.value, on_equation.margin),
    loss or "the method does not converge", how), known
end

---@type steffen.Check
local function check_known(evidence)
  local subject, facts = evidence.subject, evidence.facts.known
  if not facts then return unchecked(evidence, "known") end

  -- The catalogue itself says how its entries, with their own parameters, are related.
  local family, twin = members.family_of(subject.method), facts.twins[1]
  local is_entry = family and tables.same(tables.with(subject.method.params, { m = family.default.params.m }),
    family.default.params)
  if is_entry or family and not twin then return "The method is taken from the catalogue." end
  if not twin then return "No method or family of the catalogue has these iterates (measured)." end

  local is_extension = subject.traits.equations and subject.traits.systems and not twin.on_systems
  return ("%s iterates are those of %s; see %s. This is measured: %s.%s"):format(
    is_extension and "On one equation, its" or "Its", known_methods.name(twin), markup.escape(twin.origin),
    known_methods.extent(twin, subject), twin.on_systems == false and " On a system they differ." or ""), "measured"
end

---@type steffen.Check
local function check_unstable(evidence)
  local facts = evidence.facts.stability
  if not facts then return unchecked(evidence, "stability") end
  return facts.verdict, facts.is_unstable and facts.known or nil
end

---What a rival lacks that the method has.
---@param rival table a row of costs
---@param own table
---@return string|nil
local function drawback_of(rival, own)
  if rival.derivative > own.derivative then return " That rival needs a derivative that this method does not." end
  if own.systems and not rival.systems then return " That rival takes no system." end
end

---The rival that has the order for fewer evaluations, in one table of costs. One with no drawback comes first.
---@param evidence steffen.Evidence
---@param rows table|nil the method's first
---@return string|nil sentence
---@return "proved"|"measured"|nil known
local function cheaper_rival(evidence, rows)
  local own = rows and evidence.orders[rows.n == 1 and "equation" or "system"]
  if not own or not own.value then return nil end

  -- A rival that loses its order at the roots that the method is for does not do the same work.
  local best
  for _, rival in ipairs(rows) do
    local order = rival.order
    if order and order.value >= own.value - math.min(own.margin + order.margin, SAME_ORDER)
      and rival.evaluations < rows[1].evaluations and not rival.fails_at_multiple_root
      and (not best or drawback_of(best, rows[1]) and not drawback_of(rival, rows[1])) then
      best = rival
    end
  end
  if not best then return nil end

  local where = rows.n == 1 and where_of(evidence.subject) or ("on a dense system of %d equations"):format(rows.n)
  local known = own.known == "proved" and best.order.known or "measured"
  return portable.format("%s, %s has order %s for %s an iteration, and this method needs %g for order %s (%s).%s",
    where:gsub("^%l", string.upper), best.label, document.order(best.order.value, best.order.margin),
    portable.counted(best.evaluations, "evaluation"), rows[1].evaluations, document.order(own.value, own.margin),
    known, drawback_of(best, rows[1]) or ""), known
end

---The rival of the highest order among those that need as many evaluations, if that order is above the method's.
---@param evidence steffen.Evidence
---@param rows table the method's first
---@return string sentence or ""
local function higher_rival(evidence, rows)
  local own = evidence.orders[rows.n == 1 and "equation" or "system"]
  if not own or not own.value then return "" end

  local best
  for k = 2, #rows do
    local rival, order = rows[k], rows[k].order
    if order and order.value > (best and best.order.value or own.value) + own.margin + order.margin + SAME_ORDER
      and rival.evaluations == rows[1].evaluations and not rival.fails_at_multiple_root then
      best = rival
    end
  end
  if not best then return "" end
  return (" For as many, %s has the higher order %s (%s).%s"):format(best.label,
    document.order(best.order.value, best.order.margin), best.order.known, drawback_of(best, rows[1]) or "")
end

---The finding is about one equation. On a system the count of evaluations leaves out the linear algebra.
---@type steffen.Check
local function check_dominated(evidence)
  local sizes = evidence.facts.efficiency
  if not sizes then return unchecked(evidence, "efficiency") end
  if #sizes[1] == 1 then return "There is no rival." end

  local text, known = cheaper_rival(evidence, sizes[1])
  local on_system = cheaper_rival(evidence, sizes[2])
  on_system = on_system and " " .. on_system or ""
  if text then return text .. on_system, known end
  return ("No rival that does the same work has its order for fewer evaluations%s.%s%s"):format(
    sizes[2] and " on one equation" or "", higher_rival(evidence, sizes[1]), on_system)
end

-- The title stands over a finding, and the question before a check that has none.
local CHECKS = {
  { kind = "order", title = "Order", question = "Order", run = check_order },
  { kind = "systems", title = "Systems", question = "Systems", run = check_systems },
  { kind = "known", title = "Known method", question = "Novelty", run = check_known },
  { kind = "unstable", title = "Unstable", question = "Stability", run = check_unstable },
  { kind = "dominated", title = "Dominated", question = "Cost", run = check_dominated },
}

---@param evidence steffen.Evidence
---@return table[] checks in order, each with a `text` in markup; a finding has `known`
return function(evidence)
  local checks = {}
  for k, entry in ipairs(CHECKS) do
    local text, known = entry.run(evidence)
    checks[k] = tables.with(entry, { text = text, known = known })
  end
  return checks
end
