-- The table of st.planes: a line for each plane, grouped by problem.
local cells = require "steffen.experiment.cells"
local check = require "steffen.util.check"
local columns = require "steffen.experiment.columns"
local errors = require "steffen.util.errors"
local portable = require "steffen.util.portable"
local sheet = require "steffen.experiment.sheet"
local tables = require "steffen.experiment.table"
local with = require("steffen.util.tables").with

local plane_table = {}

local MOST_ROOTS = 6 -- with more, a table has their shares only on request
local PERCENT_PLACES, ENTROPY_PLACES = 2, 4

-- A method that fails on the hard starts gets a low mean, entropy and time. So these are compared only among planes
-- that converge on at least half of the starts, and on 0.9 as many as the best plane of the case.
local LEAST_SHARE, LEAST_OF_BEST = 0.5, 0.9
local FAVOURS_FAILURE = { mean_iterations = true, entropy = true, boundary_entropy = true, time = true }
local BARRED_NOTE = "A method that converges on too few starts gets no mark for its mean iterations, entropy or time."

---A share is a fraction in CSV and JSON, and a percentage in print. That reads 0 or 100 only if it is so.
---@param share number
---@param digits? integer
---@return steffen.Cell
local function share_cell(share, digits)
  local function printed()
    local cell = cells.fixed(PERCENT_PLACES)(100 * share, digits)
    local places = #(cell.text:match "%.(%d+)$" or "")
    local unit, pattern, rounded = 10^-places, "%." .. places .. "f", tonumber(cell.text)
    if share > 0 and rounded == 0 then
      cell.text, cell.rank = "< " .. portable.format(pattern, unit), unit / 2
    elseif share < 1 and rounded == 100 then
      cell.text, cell.rank = "> " .. portable.format(pattern, 100 - unit), 100 - unit / 2
    end
    return cell
  end
  return { kind = "plain", text = portable.shortest(share), printed = printed }
end

---@param title string
---@param better? "least"|"greatest"
---@param value fun(r: steffen.PlaneRow): number|nil
---@return steffen.Column
local function share(title, better, value)
  return { title = title .. " (%)", value = value, show = share_cell, precision = "table", better = better }
end

---A statistic is whole in CSV and JSON, unless digits are asked for.
---@param title string
---@param name string
---@param places integer in print
---@return steffen.Column
local function statistic(title, name, places)
  local rounded = cells.fixed(places)
  local function show(value, digits)
    if digits then return rounded(value, digits) end
    return { kind = "plain", text = portable.shortest(value), printed = function() return rounded(value) end }
  end
  return { title = title, value = function(r) return r.plane[name] end, show = show, precision = "table",
    better = "least" }
end

---@param name string
---@return function
local function of_plane(name) return function(r) return r.plane[name] end end

---Shares are counts of pixels over their number, so they are added as counts.
---@param plane steffen.Plane
---@param shares number[]
---@return number
local function total(plane, shares)
  local all, pixels = plane.width * plane.height, 0
  for _, one in ipairs(shares) do pixels = pixels + math.floor(one * all + 0.5) end
  return pixels / all
end

local KNOWN = {
  problem = columns.KNOWN.problem, method = columns.KNOWN.method,
  shares = share("Root"), -- stands for a column for each root
  converged = share("Converged", "greatest", function(r) return total(r.plane, r.plane.shares) end),
  attractors = share("Other attractors", "least", function(r)
    local shares = {}
    for k, attractor in ipairs(r.plane.attractors) do shares[k] = attractor.share end
    return total(r.plane, shares)
  end),
  diverged = share("Diverged", "least", of_plane "diverged"),
  undecided = share("Undecided", "least", of_plane "undecided"),
  mean_iterations = statistic("Mean iterations", "mean_iterations", 2),
  entropy = statistic("Entropy", "entropy", ENTROPY_PLACES),
  boundary_entropy = statistic("Boundary entropy", "boundary_entropy", ENTROPY_PLACES),
  time = with(columns.KNOWN.time, { value = of_plane "time", precision = "table" }),
}
for key, column in pairs(KNOWN) do column.key = key end
plane_table.KNOWN = KNOWN

---@param column steffen.Column that of "shares"
---@param place integer
---@return steffen.Column
local function share_of_root(column, place)
  return with(column, { key = ("share[%d]"):format(place), family = "shares",
    title = column.title == KNOWN.shares.title and ("Root %d (%%)"):format(place) or column.title .. " " .. place,
    value = function(r)
      for k, own in ipairs(r.places) do
        if own == place then return r.plane.shares[k] end
      end
    end })
end

---@param cases steffen.PlaneCases
---@param given? table
---@return steffen.Column[]
---@return boolean has_shares
local function choose_columns(cases, given)
  local most_roots, has_attractors = 0, false
  for _, case in ipairs(cases) do
    most_roots = math.max(most_roots, #case[1].roots)
    for _, r in ipairs(case) do has_attractors = has_attractors or #r.plane.attractors > 0 end
  end
  if not given then
    given = { "method", "converged", "diverged", "undecided", "mean_iterations", "entropy", "time" }
    if has_attractors then table.insert(given, 3, "attractors") end
    if most_roots <= MOST_ROOTS then table.insert(given, 2, "shares") end
  end

  local known, list, has_shares = with(KNOWN), {}, false
  for _, column in ipairs(cases.swept.all) do known[column.key] = column end
  local known_name = check.one_of(table.unpack(check.sorted_keys(known)))
  for _, column in ipairs(columns.read(given, function(key, name) return known[known_name(key, name)] end)) do
    if column.own then
      -- A user's function takes the plane.
      local value = column.value
      list[#list + 1], column.value = column, function(r) return value(r.plane) end
    elseif column.key == "shares" then
      has_shares = true
      for place = 1, most_roots do list[#list + 1] = share_of_root(column, place) end
    else
      list[#list + 1] = column
    end
  end
  if #list == 0 then errors.raise("no plane has a root, so there are no shares to show") end
  return list, has_shares
end

---@param r steffen.PlaneRow
---@param naming steffen.Column[]
---@param style steffen.SheetStyle
---@return string|nil
local function note_of_roots(r, naming, style)
  local parts = {}
  for place, root in ipairs(r.roots) do
    parts[place] = ("root %d is %s"):format(place, style == "typeset" and sheet.formula(root.label, true) or root.label)
  end
  return parts[1] and ("For %s, %s."):format(sheet.describe(r, naming, style), table.concat(parts, "; "))
end

---Adds the lines of one case, among which the best entries are marked.
---@param t steffen.Table
---@param case steffen.PlaneRow[]
---@return boolean has_barred whether a line is kept from a mark
local function add_case(t, case)
  local needed, has_barred = LEAST_SHARE, false
  for _, r in ipairs(case) do needed = math.max(needed, LEAST_OF_BEST * KNOWN.converged.value(r)) end
  for _, r in ipairs(case) do
    local line = tables.add_line(t, r)
    line.contest, line.competes = case, r.plane.mean_iterations ~= nil
    line.barred = KNOWN.converged.value(r) < needed and FAVOURS_FAILURE or nil
    has_barred = has_barred or line.barred ~= nil and #case > 1
  end
  return has_barred
end

---@param cases steffen.PlaneCases
---@param given? table
---@return steffen.Table
function plane_table.new(cases, given)
  local settings = check.options(given, tables.RULES, "a table of planes")
  local asked, has_shares = choose_columns(cases, settings.columns)
  tables.apply_settings(asked, settings)
  local shown, heading = tables.with_swept(asked, cases.swept.all), { KNOWN.problem }
  local marks_means, has_barred = false, false
  for _, column in ipairs(shown) do
    if column.key == "problem" then heading = {} end
    if column.best and FAVOURS_FAILURE[column.key] then marks_means = true end
  end

  local function notes(style)
    local list, naming = {}, { KNOWN.problem, table.unpack(cases.swept.problem) }
    if marks_means and has_barred then list[1] = BARRED_NOTE end
    for k, case in ipairs(cases) do
      local is_new_problem = k == 1 or case[1].roots ~= cases[k - 1][1].roots
      if has_shares and is_new_problem then list[#list + 1] = note_of_roots(case[1], naming, style) end
    end
    return list
  end
  local t = tables.new { heading = heading, columns = shown, fields = tables.union(heading, shown), notes = notes,
    settings = settings, shard = cases.shard }
  for _, case in ipairs(cases) do has_barred = add_case(t, case) or has_barred end
  return t
end

return plane_table
