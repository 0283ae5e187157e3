-- What attracts the iterates on a quadratic, besides its roots: from the exact operator, or else from a plane.
local core = require "steffen.core"
local document = require "steffen.report.document"
local literal = require "steffen.report.literal"
local markup = require "steffen.figure.markup"
local parts = require "steffen.report.parts"
local picture = require "steffen.report.picture"
local portable = require "steffen.util.portable"
local summary = require "steffen.analysis.dynamics.summary"
local tables = require "steffen.util.tables"

local section = { key = "stability", title = "The stability", section = "Stability", time_share = 0.1 }

local MOST_ROWS, MOST_NAMED = 14, 3
local PLANE = { x = { -3, 3 }, y = { -3, 3 }, size = 300, max_iter = 200 }

-- An attractor that has fewer of the pixels may have no open basin. Near a pole some orbits overflow and would return.
local LEAST_SHARE, LEAST_DIVERGED = 2e-4, 0.01

---@param subject steffen.ReportSubject
---@return string|nil
function section.why_not(subject)
  if subject.method.simultaneous then return "A simultaneous method is no map of one variable." end
  if not subject.traits.equations then return "The method takes only systems, so it has no operator on a quadratic." end
end

---Names the quadratic `f` in a script.
---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return string label
function section.quadratic(subject, script)
  local m = subject.multiplicity
  script:let("f", ("function(z) return %s end"):format(m > 1 and "(z^2 - 1)^" .. m or "z^2 - 1"))
  return m > 1 and ("$(z^2 - 1)^{%d}$"):format(m) or "$z^2 - 1$"
end

---@param value number
---@return string mathematics
local function real(value)
  return (portable.format("%.5g", value):gsub("e%+?(%-?)0*(%d+)", "\\times10^{%1%2}"))
end

---@param z steffen.Number
---@return string label
local function number(z)
  if z == math.huge then return "$\\infty$" end
  local size = core.tonumber(core.abs(z))
  local function part(value) return math.abs(value) > 1e-9 * size and value or 0 end
  local re, im = part(core.tonumber(core.re(z))), part(core.tonumber(core.im(z)))
  if im == 0 then return "$" .. real(re) .. "$" end
  local sign = im < 0 and "-" or re ~= 0 and "+" or ""
  return ("$%s%s%s\\,i$"):format(re ~= 0 and real(re) or "", sign, math.abs(im) == 1 and "" or real(math.abs(im)))
end

---@param cycle { period: integer, points: steffen.Number[] }
---@return string
local function name_of(cycle)
  if not cycle.points[1] then
    return (cycle.period == 1 and "fixed points" or "cycles") .. " that vary with the start"
  end
  if cycle.period == 1 then return "the strange fixed point " .. number(cycle.points[1]) end
  return ("a cycle of period %d through %s"):format(cycle.period, number(cycle.points[1]))
end

---@param names string[]
---@return string
local function some_of(names)
  if #names <= MOST_NAMED then return document.join(names) end
  return ("%s and %d more"):format(table.concat(names, ", ", 1, MOST_NAMED - 1), #names - MOST_NAMED + 1)
end

---What attracts an open set of starts, and is no root.
---@param d table of st.dynamics
---@return string[] names
---@return "proved"|"measured" known
local function attractors_of(d)
  local proved, measured = {}, {}
  for _, p in ipairs(d.fixed) do
    local name = name_of { period = 1, points = { p.z } }
    if p.strange and p.kind:find "attracting" then
      proved[#proved + 1] = ("%s (multiplier %s)"):format(name, number(p.multiplier))
    elseif p.strange and p.multiplicity > 1 then
      -- A multiple fixed point has attracting petals, by the theorem of Leau and Fatou.
      proved[#proved + 1] = name .. " (parabolic, so the approach is slow)"
    elseif p.strange and p.kind == "indifferent" then
      local is_reached = false
      for _, c in ipairs(d.critical) do is_reached = is_reached or c.limit == p and not c.lands end
      measured[#measured + 1] = is_reached and name .. " (indifferent)" or nil
    end
  end
  for _, cycle in ipairs(d.cycles) do
    proved[#proved + 1] = ("%s (multiplier %s)"):format(name_of(cycle), number(cycle.multiplier))
  end
  return proved[1] and proved or measured, proved[1] and "proved" or "measured"
end

---Each attracting cycle attracts a critical point (Fatou), so their fates decide that there is none.
---@param d table of st.dynamics
---@param quadratic string
---@return string
local function why_stable(d, quadratic)
  for _, p in ipairs(d.fixed) do
    if p.strange and p.kind == "indifferent" then
      return ("On %s no attractor but the roots was found. It is not decided whether the strange fixed point %s, which "
        .. "is indifferent, attracts."):format(quadratic, number(p.z))
    end
  end

  local undecided, known = 0, "proved"
  for _, c in ipairs(d.critical) do
    undecided = undecided + (c.fate == "undecided" and 1 or 0)
    known = c.known == "measured" and "measured" or known
  end
  if undecided == 0 then
    return ("On %s no strange fixed point and no cycle attracts (%s)."):format(quadratic, known)
  end
  return ("On %s no strange fixed point attracts (proved). No attracting cycle was found, but that is not certain: the "
    .. "fate of %s is undecided."):format(quadratic, portable.counted(undecided, "critical point"))
end

---@param caption string
---@param titles string[]
---@param lines string[][]
---@return steffen.Block|false
local function short_table(caption, titles, lines)
  if #lines > MOST_ROWS then
    caption, lines = ("%s, %d of %d"):format(caption, MOST_ROWS, #lines), table.move(lines, 1, MOST_ROWS, 1, {})
  end
  return lines[1] ~= nil and document.table(caption .. ".", titles, lines, #titles)
end

local FATES = { root = "a root", strange = "a strange fixed point", cycle = "a cycle" }

---The strange fixed points and the free critical points, those that matter first.
---@param d table of st.dynamics
---@return steffen.Block|false
---@return steffen.Block|false
local function tables_of(d)
  local fixed, critical = {}, {}
  for _, matters in ipairs { true, false } do
    for _, p in ipairs(d.fixed) do
      if p.strange and (p.kind ~= "repelling") == matters then
        fixed[#fixed + 1] = { number(p.z), number(core.abs(p.multiplier)), p.kind }
      end
    end
    for _, c in ipairs(d.critical) do
      if c.free and (c.fate ~= "root") == matters then
        critical[#critical + 1] = { number(c.z), c.limit and (c.lands and "lands on " or "tends to ") .. FATES[c.fate]
          or "undecided", c.known or "" }
      end
    end
  end
  return short_table("The strange fixed points", { "$z$", "$|R'(z)|$", "Kind" }, fixed),
    short_table("The free critical points", { "$z$", "Its orbit", "Evidence" }, critical)
end

---@param d table of st.dynamics
---@param quadratic string
---@return table facts
local function from_operator(d, quadratic)
  local names, known = attractors_of(d)
  local facts = { is_unstable = names[1] ~= nil, known = known }
  facts.verdict = names[1] and ("On %s, an open set of starts reaches no root: it goes to %s. This is %s from "
    .. "the exact operator."):format(quadratic, some_of(names), known) or why_stable(d, quadratic)
  facts.blocks = { document.text("On %s an iteration is a rational function $R$ of degree %d. A fixed point is "
    .. "strange, and a critical point is free, if it is no root.", quadratic, d.degree),
    document.equation(summary.rows(d)), tables_of(d) }
  return facts
end

---@param plane steffen.Plane
---@param quadratic string
---@param reason string why there is no exact analysis
---@return table facts
local function from_plane(plane, quadratic, reason)
  local names, share = {}, 0
  for _, attractor in ipairs(plane.attractors) do
    if attractor.share >= LEAST_SHARE then names[#names + 1], share = name_of(attractor), share + attractor.share end
  end
  if plane.diverged >= LEAST_DIVERGED then names[#names + 1], share = "$\\infty$", share + plane.diverged end

  local converged = plane.shares[1] + plane.shares[2]
  local starts = ("%d × %d starts in $[-3, 3]^2$"):format(PLANE.size, PLANE.size)
  local facts = { is_unstable = names[1] ~= nil, known = "measured",
    blocks = { document.text("There is no exact analysis: %s.", markup.escape(reason)) } }
  facts.verdict = names[1] and portable.format("On %s, %.3g%% of the starts go to %s, and not to a root. This is "
      .. "measured on %s.", quadratic, 100 * share, some_of(names), starts)
    or portable.format("On %s no strange fixed point and no cycle was seen to attract (measured on %s, of which %g%% "
      .. "reach a root).", quadratic, starts, math.floor(1000 * converged + 1e-6) / 10)
  return facts
end

---@param script steffen.Script which has named the plane, or else the dynamics d
---@param quadratic string
---@return steffen.Block
local function draw(script, quadratic)
  if not script.names.plane then script:let("plane", "d:plane%s", PLANE) end
  local drawn = picture(script, "plane", { name = "attractors", format = "png", description = "The attractors" },
    { title = false, shade = true, width = 5 })
  return { kind = "pictures", pictures = { drawn }, across = 1,
    caption = ("What the starts go to on %s, within %d iterations."):format(quadratic, PLANE.max_iter) }
end

---@param facts table gets a picture, if there is an attractor to show
---@param script steffen.Script
---@param quadratic string
---@return table facts
local function with_picture(facts, script, quadratic)
  if not facts.is_unstable then return facts end
  local block, failure = parts.attempt(draw, script, quadratic)
  table.insert(facts.blocks, block or document.text("There is no picture: %s.", markup.escape(failure)))
  return facts
end

---@param subject steffen.ReportSubject
---@param script steffen.Script
---@return table
function section.compute(subject, script)
  local quadratic = section.quadratic(subject, script)
  local d = script:show("d", "st.dynamics(f, { method = method })")
  script:add "print(d.operator)"
  return with_picture(from_operator(d, quadratic), script, quadratic)
end

---@param reason string why there is no exact analysis
---@return steffen.Part
function section.fallback(reason)
  return { key = section.key, title = section.title, compute = function(subject, script)
    local quadratic = section.quadratic(subject, script)
    local plane = script:show("plane", "st.plane(f, %s)",
      tables.with(PLANE, { method = literal.source "method", attractors = true, roots = { 1, -1 } }))
    return with_picture(from_plane(plane, quadratic, reason), script, quadratic)
  end }
end

---@param facts table
---@return (steffen.Block|false)[]
function section.write(facts) return { { kind = "text", text = facts.verdict }, table.unpack(facts.blocks) } end

return section
