-- The cost of an iteration, and the efficiency indices beside those of the rivals.
local description = require "steffen.method.description"
local document = require "steffen.report.document"
local literal = require "steffen.report.literal"
local parts = require "steffen.report.parts"
local portable = require "steffen.util.portable"

local section = { key = "efficiency", title = "The efficiency", section = "Efficiency" }

local SYSTEM_SIZE = 10

---@param subject steffen.ReportSubject
---@return string|nil
function section.why_not(subject)
  if not subject.order then return "The method has no order, so it has no efficiency index." end
end

---The true order of a rival: derived if that is quick, as it is without memory on one equation, and else measured.
---@param script steffen.Script
---@param k integer its place among the methods
---@param n integer
---@param multiplicity integer
---@return steffen.KnownOrder|nil
local function order_of_rival(script, k, n, multiplicity)
  local options = { multiplicity = multiplicity }
  local q = n == 1 and not description.of(script.names.methods[k]).memory
    and parts.attempt(script.evaluate, script, "st.error_equation(methods[%s], %s)", k, options)
  if q and q.order > 1 then return { value = q.order, known = q.known, margin = 0 } end

  local measured = parts.attempt(script.evaluate, script, "st.order(methods[%s], %s)", k, options)
  local value = measured and measured[n == 1 and "scalar" or "order"]
  return value and { value = value, known = "measured", margin = 0.01 }
end

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@param n integer
---@return table rows the method's first, without its order
local function costs(subject, script, n)
  local rows = { n = n }
  for k, m in ipairs(script.names.methods) do
    local traits = description.of(m)
    if n == 1 and traits.equations or n > 1 and traits.systems then
      local expression = ("st.efficiency(methods[%d], %d%s)"):format(k, n,
        subject.multiplicity > 1 and ", " .. literal.of { multiplicity = subject.multiplicity } or "")
      local cost, reason = parts.attempt(script.evaluate, script, expression)
      if k == 1 and not cost then error(reason, 0) end
      if cost then
        script:add(("print(%s)"):format(expression))
        rows[#rows + 1] = { label = document.label(m), evaluations = cost.evaluations, products = cost.products,
          factorisations = cost.factorisations, derivative = traits.derivative, systems = traits.systems,
          order = k > 1 and order_of_rival(script, k, n, subject.multiplicity) or nil,
          fails_at_multiple_root = subject.any_multiplicity and k > 1
            and (order_of_rival(script, k, 1, 3) or { value = 0 }).value < subject.order - 0.05 }
      end
    end
  end
  return rows
end

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return table facts a list of costs for each size
function section.compute(subject, script)
  local sizes = {}
  if subject.traits.equations then sizes[1] = costs(subject, script, 1) end
  if subject.traits.systems and subject.multiplicity == 1 then
    sizes[#sizes + 1] = costs(subject, script, SYSTEM_SIZE)
  end
  return sizes
end

---@param rows table
---@param own steffen.KnownOrder|nil
---@return steffen.Block
local function table_of(rows, own)
  local lines, is_system = {}, rows.n > 1
  for k, row in ipairs(rows) do
    local order = k == 1 and own or row.order
    local p = order and order.value
    local function index(work)
      return p and work > 0 and portable.format(is_system and "%.5f" or "%.4f", p^(1 / work)) or ""
    end

    lines[k] = { row.label, p and document.order(p, order.margin) or "", p and order.known or "",
      portable.format("%g", row.evaluations), index(row.evaluations) }
    if is_system then
      table.move({ portable.format("%g", row.factorisations), portable.format("%g", row.products),
        index(row.evaluations + row.products) }, 1, 3, 6, lines[k])
    end
  end

  local titles = { "Method", "Order $p$", "Evidence", "Evaluations $d$", "$p^{1/d}$" }
  if not is_system then return document.table("An iteration on one equation.", titles, lines) end
  table.move({ "LU", "Products $q$", "$p^{1/(d+q)}$" }, 1, 3, 6, titles)
  return document.table(("An iteration on a dense system of %d equations."):format(rows.n), titles, lines)
end

---@param facts table
---@param subject steffen.ReportSubject
---@param orders steffen.Orders
---@return steffen.Block[]
function section.write(facts, subject, orders)
  local blocks = { document.text("The scalar evaluations of $F$ and of its derivatives are counted in the "
    .. "recorded step%s. The indices use the true orders, and not the declared ones.",
    subject.method.simultaneous and ", for one of three approximations" or "") }
  for _, rows in ipairs(facts) do
    blocks[#blocks + 1] = table_of(rows, orders[rows.n == 1 and "equation" or "system"])
  end
  return blocks
end

return section
