-- The stability of a family: where its strange fixed points attract, and its parameter plane.
local core = require "steffen.core"
local document = require "steffen.report.document"
local labels = require "steffen.util.labels"
local literal = require "steffen.report.literal"
local markup = require "steffen.figure.markup"
local parts = require "steffen.report.parts"
local picture = require "steffen.report.picture"
local portable = require "steffen.util.portable"
local stability = require "steffen.report.sections.stability"
local summary = require "steffen.analysis.dynamics.summary"

local section = { key = "family", title = "The stability of the family", section = "Stability of the family",
  time_share = 0.15 }

local MAX_ITER = 100

-- Each pixel solves for the fixed or the critical points, so an operator of high degree gets fewer pixels.
local SIZE, SMALL_SIZE, HIGH_DEGREE = 360, 200, 12

-- Half the widths of the windows in which attracting points are sought, and the margin around those that are found.
local HALF_WIDTHS, MARGIN = { 6, 30, 150 }, 1.3
local NONE_ATTRACTS = 1 -- the class of such a pixel

-- A picture follows no more fixed or critical points than this, as its cost grows with the square of their number.
local MOST_POINTS = 24

-- In characters: a longer polynomial is given only by its degree.
local LONGEST_FACTOR = 240

---@param subject steffen.ReportSubject
---@return string|nil
function section.why_not(subject)
  if not subject.parameters[1] then return "The method has no parameter that can vary." end
  if subject.traits.memory then return "A method with memory is no map of one variable." end
  return stability.why_not(subject)
end

---The equations of some fixed or critical points.
---@param factors steffen.FamilyFactor[]
---@param role "strange"|"free"
---@param what string
---@param blocks steffen.Block[] gets them
---@return integer count of the points
local function add_points(factors, role, what, blocks)
  local equations, count, left_out = {}, 0, 0
  for _, factor in ipairs(factors) do
    if factor[role] then
      count = count + factor.degree
      if #factor.polynomial + #(factor.multiplier or "") > LONGEST_FACTOR then
        left_out = left_out + factor.degree
      else
        equations[#equations + 1] = document.equation(summary.rows(factor))
      end
    end
  end

  blocks[#blocks + 1] = document.text("It has %s.%s%s", count > 0 and portable.counted(count, what) or "no " .. what,
    left_out > 0 and (" The equations of %d are too long for this page."):format(left_out) or "",
    equations[1] and (" %s%s:"):format(left_out > 0 and "The others solve these" or "They solve these equations",
      role == "strange" and ", each with its multiplier" or "") or "")
  table.move(equations, 1, #equations, #blocks + 1, blocks)
  return count
end

---How far from 0 the parameters reach at which a strange fixed point attracts, in the first window that has any.
---@param d steffen.FamilyDynamics
---@return number|nil
local function reach_of(d)
  for _, half in ipairs(HALF_WIDTHS) do
    local regions, reach = d:stability { x = { -half, half }, y = { -half, half }, size = SMALL_SIZE }, nil
    for row = 1, SMALL_SIZE do
      for column = 1, SMALL_SIZE do
        if regions:at(column, row) ~= NONE_ATTRACTS then
          local x, y = regions:point(column, row)
          reach = math.max(reach or 0, math.abs(x), math.abs(y))
        end
      end
    end
    if reach then return reach end
  end
end

---A window that holds the unstable members and the method's own value.
---@param d steffen.FamilyDynamics
---@param value steffen.Number
---@return number[]
local function window_of(d, value)
  local reach = d.degree <= HIGH_DEGREE and parts.attempt(reach_of, d) or HALF_WIDTHS[1] / MARGIN
  local half = math.ceil(MARGIN * math.max(reach, core.tonumber(core.abs(value))))
  return { -half, half }
end

---@param script steffen.Script
---@param name string
---@param title string
---@param template string
---@param options table
---@return steffen.Picture
local function draw(script, name, title, template, options)
  script:let(name, template, options)
  return picture(script, name, { name = name, format = "png", description = title },
    { title = title, legend = "below", width = 3.4, font_size = 8 })
end

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return steffen.Block[]
function section.compute(subject, script)
  local parameter, method = subject.parameters[1], literal.source "method"
  local quadratic, symbol = stability.quadratic(subject, script), labels.symbol(parameter)
  local d = script:show("d", "st.dynamics(f, %s)", { method = method, parameter = parameter, conjugate = true })
  script:add "print(d.operator)"

  local blocks = { document.text("On %s, with its roots moved to $0$ and $\\infty$ and with %s free, the operator has "
    .. "degree %d.", quadratic, symbol, d.degree),
    document.equation(summary.rows(d)) }
  local strange = add_points(d.fixed, "strange", "strange fixed point", blocks)
  for _, factor in ipairs(d.fixed) do
    if factor.strange and factor.multiplicity > 1 then
      blocks[#blocks + 1] = document.text("One is parabolic for every %s, so it always attracts an open set. The "
        .. "stability diagram leaves it out.", symbol)
      break
    end
  end
  local free = add_points(d.critical, "free", "free critical point", blocks)

  local window, size = window_of(d, subject.method.params[parameter]), d.degree > HIGH_DEGREE and SMALL_SIZE or SIZE
  local pictures, captions, notes = {}, {}, {}
  local function add(points, caption, name, title, ...)
    if points == 0 then return end
    local drawn, failure = nil, ("%d points at each pixel would take too long"):format(points)
    if points <= MOST_POINTS then drawn, failure = parts.attempt(draw, script, name, title, ...) end
    pictures[#pictures + 1], captions[#captions + 1] = drawn, drawn and caption
    notes[#notes + 1] = failure and document.text("%s is not drawn: %s.", title, markup.escape(failure))
  end

  add(strange, ("The complex values of %s at which a strange fixed point attracts."):format(symbol), "regions",
    "The stability diagram", "d:stability%s", { x = window, y = window, size = size })
  add(free, "In the parameter plane, nothing but the roots attracts where every free critical point reaches one.",
    "parameters", "The parameter plane", "st.plane(f, %s)", { method = method, parameter = parameter,
      start = "critical", x = window, y = window, size = size, max_iter = MAX_ITER })

  blocks[#blocks + 1] = pictures[1]
    and { kind = "pictures", pictures = pictures, across = 2, caption = table.concat(captions, " ") }
  return table.move(notes, 1, #notes, #blocks + 1, blocks)
end

---@param blocks steffen.Block[]
---@return steffen.Block[]
function section.write(blocks) return blocks end

return section
