-- The grid of st.planes: a row of pictures for each case, in which a root has one colour.
local check = require "steffen.util.check"
local classes = require "steffen.figure.classes"
local errors = require "steffen.util.errors"
local figure = require "steffen.figure"
local markup = require "steffen.figure.markup"
local options = require "steffen.figure.options"
local picture = require "steffen.figure.plane"
local sheet = require "steffen.experiment.sheet"

local grid = {}

local PANEL_OPTIONS = { "shade", "marks", "xlabel", "ylabel" }

---@type table<string, steffen.Rule>
grid.RULES = { title = options.label, columns = check.integer(1, 100), colors = picture.RULES.colors,
  legend = options.switch_or("each", "shared", "rows") }
for _, name in ipairs(PANEL_OPTIONS) do grid.RULES[name] = picture.RULES[name] end

---@param color integer
---@return string
local function as_text(color) return ("#%06x"):format(color) end

---The option `colors` of each plane of a problem. Attractors that are not roots are known by their labels.
---@param rows steffen.PlaneRow[]
---@param chosen table the colours of the problem's roots, as the user gave them
---@return table[]
local function colors_of(rows, chosen)
  local roots, attractors, code_of = rows[1].roots, {}, {}
  for _, r in ipairs(rows) do
    for _, attractor in ipairs(r.plane.attractors) do
      if not code_of[attractor.label] then
        table.insert(attractors, attractor)
        code_of[attractor.label] = #roots + #attractors
      end
    end
  end

  local palette, list = classes.palette({ shares = roots, attractors = attractors }, chosen), {}
  for i, r in ipairs(rows) do
    local own = { diverged = chosen.diverged and as_text(chosen.diverged),
      undecided = chosen.undecided and as_text(chosen.undecided) }
    if r.plane.view then
      -- The classes of a view are not roots, so they take the chosen colours as they come.
      for k, color in ipairs(chosen) do own[k] = as_text(color) end
    else
      own.attractors = {}
      for k, place in ipairs(r.places) do own[k] = as_text(palette[place]) end
      for k, cycle in ipairs(r.plane.attractors) do own.attractors[k] = as_text(palette[code_of[cycle.label]]) end
    end
    list[i] = own
  end
  return list
end

---Planes can share a legend only if their colours mean the same.
---@param rows steffen.PlaneRow[][]
---@param columns? integer
---@return "each"|"shared"|"rows"
local function default_legend(rows, columns)
  if #rows[1] == 1 or rows[1][1].plane.view then return "each" end
  return #rows == 1 and "shared" or columns == #rows[1] and "rows" or "each"
end

---@param label string
---@param r steffen.PlaneRow
---@param swept steffen.Column[]
---@return string label with the swept values of the row
local function with_values(label, r, swept)
  local values = sheet.describe(r, swept, "typeset")
  return markup.seal(label) .. (values == "" and "" or ", " .. values)
end

---@param cases steffen.PlaneCases
---@param given? table
---@return steffen.Figure
function grid.figure(cases, given)
  local o, first = options.check(given, grid.RULES, "a grid of planes"), cases[1] and cases[1][1]
  if not first then errors.raise("this shard has no plane") end
  local columns = o.columns or #cases > 1 and #cases[1] > 1 and #cases[1] or nil
  local has_one_problem = first.problem == cases[#cases][1].problem
  local has_one_name = has_one_problem and first.problem ~= "F"
  local description = { columns = columns, title = o.title or has_one_name and first.problem_label or nil,
    legend = type(o.legend) == "string" and o.legend or default_legend(cases, columns) }

  for _, case in ipairs(cases) do
    local colors = colors_of(case, o.colors or {})
    for k, r in ipairs(case) do
      local title = with_values(r.method_label, r, cases.swept.method)
      if not has_one_problem then title = title .. " on " .. markup.seal(r.problem_label) end
      local panel = { r.plane, title = with_values(title, r, cases.swept.case), colors = colors[k] }
      if o.legend == false then panel.legend = false end
      for _, name in ipairs(PANEL_OPTIONS) do panel[name] = o[name] end
      table.insert(description, panel)
    end
  end
  return figure.figure(description)
end

return grid
