-- The plots of an experiment: convergence, performance profiles and bifurcation diagrams.
local check = require "steffen.util.check"
local columns = require "steffen.experiment.columns"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local figure = require "steffen.figure"
local labels = require "steffen.util.labels"
local markup = require "steffen.figure.markup"
local measures = require "steffen.experiment.measures"
local page = require "steffen.figure.page"
local plot = require "steffen.figure.plot"
local problems = require "steffen.problem"
local rounding = require "steffen.experiment.rounding"
local simultaneous = require "steffen.problem.simultaneous"
local scale = require "steffen.figure.scale"
local sheet = require "steffen.experiment.sheet"
local tables = require "steffen.util.tables"

local KNOWN = columns.KNOWN
local MOST_PANELS = 36
local BOUND_DIGITS = 16 -- a bound may lie under the range of a double
local TAIL = 100 -- iterates of a run that a bifurcation diagram shows
local LABELS = {
  iteration = "Iteration $k$", evaluations = "Evaluations of $F$", time = "Time (s)",
  error = columns.formula "error", residual = columns.formula "residual", step = columns.formula "step",
}

---The rows that have the same name in some columns, in the order of their first.
---@param rows steffen.Row[]
---@param naming steffen.Column[]
---@return { name: string, [integer]: steffen.Row }[]
local function group(rows, naming)
  local groups, by_name = {}, {}
  for _, r in ipairs(rows) do
    local name = sheet.describe(r, naming, "terminal")
    if not by_name[name] then
      by_name[name] = { name = sheet.describe(r, naming, "typeset") }
      groups[#groups + 1] = by_name[name]
    end
    table.insert(by_name[name], r)
  end
  return groups
end

---Each kind has the rules of its own options, and makes descriptions for st.plot, one a panel.
---@type table<string, { rules: table, panels: fun(rows: steffen.Row[], swept: steffen.Swept, o: table): table[] }>
local KINDS = {
  convergence = { rules = { x = check.one_of("iteration", "evaluations", "time"),
    y = check.one_of("error", "residual", "step") } },
  profile = { rules = { cost = check.one_of("evaluations", "iterations", "time") } },
  bifurcation = { rules = { parameter = check.string, component = problems.size, last = check.integer(1, 1000000) } },
}

---@param r steffen.Row
---@param x string
---@param y string
---@return table series in which a size that is rounding noise stands at its bound
local function descent(r, x, y)
  local series = { x = {}, y = {}, bounds = {} }
  for k = 0, r.iterations or -1 do
    local size = measures.norm(r, y, k)
    if size and core.log10_abs(size) < math.huge then
      local _, bound = rounding.judge(r, y, k, size)
      table.insert(series.x, KNOWN[x].value(r, r.history[k], k))
      table.insert(series.y, bound and core.number("1e" .. bound, r.digits or BOUND_DIGITS) or size)
      if bound then table.insert(series.bounds, #series.y) end
    end
  end

  -- The line ends where it has reached the floor for good: along the floor it would look stalled.
  local bounds = series.bounds
  while bounds[#bounds] == #series.y and bounds[#bounds - 1] == #series.y - 1 do
    series.x[#series.x], series.y[#series.y], bounds[#bounds] = nil, nil, nil
  end
  return series
end

function KINDS.convergence.panels(rows, swept, o)
  local x, y, panels = o.x or "iteration", o.y or "error", {}

  -- A method looks the same in every panel.
  local look_of, label_of = {}, {}
  for look, runs in ipairs(group(rows, { KNOWN.method, table.unpack(swept.solver) })) do
    for _, r in ipairs(runs) do look_of[r], label_of[r] = look, runs.name end
  end
  for p, runs in ipairs(group(rows, { KNOWN.problem, table.unpack(swept.problem) })) do
    panels[p] = { title = runs.name, xlabel = LABELS[x], ylabel = LABELS[y], yscale = "log",
      bounds_label = "rounding noise" }
    for k, r in ipairs(runs) do
      panels[p][k] = tables.with(descent(r, x, y),
        { label = label_of[r], look = look_of[r], remark = columns.TROUBLE.value(r) })
    end
  end
  return panels
end

---The share of the cases whose ratio is at most τ, as steps from τ = 1 to `widest`.
---@param ratios number[]
---@param cases integer
---@param widest number
---@return table series
local function distribution(ratios, cases, widest)
  table.sort(ratios)
  local xs, ys = { 1 }, { 0 }
  for k, ratio in ipairs(ratios) do
    local place = ratio > xs[#xs] and #xs + 1 or #xs
    xs[place], ys[place] = ratio, k / cases
  end
  xs[#xs + 1], ys[#ys + 1] = widest, ys[#ys]
  return { x = xs, y = ys, style = "steps" }
end

-- Dolan and Moré (2002): a run's ratio is its cost over the least of any method on that case, or ∞ if it failed.
function KINDS.profile.panels(rows, swept, o)
  local cost, ratio_of, widest = o.cost or "evaluations", {}, 2
  local function cost_of(r) return r.converged and math.max(r[cost], cost == "time" and 1e-9 or 1) or math.huge end
  local cases = group(rows, { KNOWN.problem, table.unpack(swept.case) })
  for _, runs in ipairs(cases) do
    local least = math.huge
    for _, r in ipairs(runs) do least = math.min(least, cost_of(r)) end
    for _, r in ipairs(runs) do
      ratio_of[r] = r.converged and cost_of(r) / least or nil
      widest = math.max(widest, ratio_of[r] or 1)
    end
  end
  local panel = { xlabel = ("$\\tau$, %s over the best method's"):format(cost), xscale = "log",
    ylabel = "Share solved within $\\tau$", xrange = { 1, widest^1.05 }, yrange = { -0.02, 1.02 } }
  for m, runs in ipairs(group(rows, { KNOWN.method, table.unpack(swept.method) })) do
    local ratios = {}
    for _, r in ipairs(runs) do ratios[#ratios + 1] = ratio_of[r] end
    panel[m] = distribution(ratios, #cases, panel.xrange[2])
    panel[m].label = runs.name
  end
  return { panel }
end

---Adds where a run ended up: its root, or its last iterates if it still wanders. One that broke down adds nothing.
---@param series table
---@param r steffen.Row
---@param value number|string
---@param o table
local function add_attractor(series, r, value, o)
  local wanders = r.status == "max_iter" or r.status == "stalled"
  if not (wanders or r.converged or r.status == "precision_limit") then return end
  if (o.component or 1) > r.n then errors.raise("%s has no component %d", r.problem, o.component) end
  local count = r.status == "max_iter" and math.min(o.last or math.min(TAIL, r.iterations // 2), r.iterations) or 1
  for k = r.iterations - math.max(count, 1) + 1, r.iterations do
    -- A simultaneous method has that component once for each approximation.
    local x = simultaneous.flatten(r.history[k].x)
    for j = o.component or 1, #x, r.n do
      table.insert(series.x, value)
      table.insert(series.y, core.re(x[j]))
    end
  end
end

function KINDS.bifurcation.panels(rows, swept, o)
  local names, others, panels = {}, {}, {}
  for k, column in ipairs(swept.all) do names[k] = column.key end
  if #names == 0 then errors.raise("a bifurcation diagram needs a plan that sweeps a parameter") end
  if #names > 1 and not o.parameter then errors.raise("give parameter, one of %s", table.concat(names, ", ")) end
  local name = check.one_of(table.unpack(names))(o.parameter or names[1], "parameter")
  for _, column in ipairs(swept.all) do others[#others + 1] = column.key ~= name and column or nil end
  local look_of = {}
  for look, line in ipairs(group(rows, others)) do look_of[line.name] = look end
  for _, runs in ipairs(group(rows, { KNOWN.problem, KNOWN.method })) do
    local panel = { title = runs.name, xlabel = labels.symbol(markup.escape(name)),
      ylabel = runs[1].n > 1 and ("$x_{%d}$"):format(o.component or 1) or "$x$" }
    for k, line in ipairs(runs[1].sweep[name] ~= nil and group(runs, others) or {}) do
      panel[k] = { x = {}, y = {}, style = "points", label = line.name, look = look_of[line.name] }
      for _, r in ipairs(line) do
        if not scale.is_value(r.sweep[name]) then check.fail(r.sweep[name], "a value of " .. name, "a real number") end
        add_attractor(panel[k], r, r.sweep[name], o)
      end
    end
    panels[#panels + 1] = panel[1] and panel
  end
  return panels
end

local kind_name = check.one_of(table.unpack(check.sorted_keys(KINDS)))

---@param fields table
---@param rules table
---@return table fields those that have a rule
local function pick(fields, rules)
  local picked = {}
  for name in pairs(rules) do picked[name] = fields[name] end
  return picked
end

---@param rows steffen.Row[]
---@param layout steffen.Layout
---@param path? string
---@param given? table
---@return steffen.Plot|steffen.Figure|nil picture unless it is saved
return function(rows, layout, path, given)
  given = given == nil and {} or check.table(given, "the options of plot")
  local name = kind_name(given.kind or "convergence", "kind")
  local kind = KINDS[name]
  local o = check.options(given, tables.with(kind.rules, plot.RULES, path and page.RULES or {}, { kind = kind_name }),
    ("a %s plot"):format(name))
  local panels, style = #rows > 0 and kind.panels(rows, columns.swept(layout.sweeps), o) or {}, pick(given, plot.RULES)
  if #panels == 0 then errors.raise("there are no runs to plot") end
  if #panels > MOST_PANELS then
    errors.raise("this plot would have %d panels, and the limit is %d; choose some with results:filter", #panels,
      MOST_PANELS)
  end
  if #panels > 1 then panels.title, style.title = style.title, nil end
  -- Panels share one legend, unless it is given a place in each.
  if #panels > 1 and (style.legend == nil or style.legend == true) then panels.legend = "shared" end
  for k, panel in ipairs(panels) do panels[k] = figure.plot(tables.with(panel, style)) end
  local picture = #panels == 1 and panels[1] or figure.figure(panels)
  if path == nil then return picture end
  picture:save(path, pick(given, page.RULES))
end
