-- st.load_results
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local journal = require "steffen.experiment.journal"
local json = require "steffen.experiment.json"
local record = require "steffen.experiment.record"
local results = require "steffen.experiment.results"
local row = require "steffen.experiment.row"
local shards = require "steffen.experiment.shards"
local platform = require "steffen.platform"
local tables = require "steffen.util.tables"

---A journal and those of its shards.
---@param path string
---@return steffen.JournalContent[]
local function read_family(path)
  local family = tables.map(shards.find(path), journal.read)
  if #family == 0 or platform.file_kind(path) then family[#family + 1] = journal.read(path) end
  if family[1].planes[1] and not family[1].plan then
    errors.raise("'%s' is a journal of planes; to get them back, give st.planes the same plan again", path)
  end
  return family
end

---The journals of a family whose last plan is the one that was started last.
---@param family steffen.JournalContent[]
---@return steffen.JournalContent[]
local function latest(family)
  local newest, current = nil, {}
  for _, content in ipairs(family) do
    if content.plan and (not newest or content.plan.started > newest.started) then newest = content.plan end
  end
  for _, content in ipairs(family) do
    if content.plan and content.plan.id == newest.id then current[#current + 1] = content end
  end
  return current
end

---Adds the rows of one plan, in its order.
---@param rows steffen.Row[]
---@param parts steffen.JournalContent[] the journals that hold it
---@param path string
local function add_plan(rows, parts, path)
  table.sort(parts, function(a, b) return a.plan.started < b.plan.started end)
  local texts, labels, size, before = {}, {}, parts[1].plan.size, #rows
  for _, part in ipairs(parts) do
    for _, run in ipairs(part.runs) do texts[run.id] = run.text end
    -- Shards that were joined into one file have a line each.
    for k, text in ipairs(part.plans) do
      local plan = k == #part.plans and part.plan or text:find(part.plan.id, 1, true) and json.decode(text)
      for _, label in ipairs(plan and plan.rows or {}) do labels[label.position] = label end
    end
  end
  for position = 1, size do
    local text = labels[position] and texts[labels[position].id]
    rows[#rows + 1] = text and row.name(record.decode(text), labels[position])
  end
  if #rows - before < size then
    io.stderr:write(("note: only %d of the %d runs of the plan in '%s' are done\n"):format(#rows - before, size, path))
  end
end

---@param layout steffen.Layout
---@param plan? table
local function extend_layout(layout, plan)
  for _, sweep in ipairs(plan and plan.sweeps or {}) do
    local is_new = true
    for _, known in ipairs(layout.sweeps) do is_new = is_new and known.name ~= sweep.name end
    if is_new then table.insert(layout.sweeps, sweep) end
  end
  layout.columns = layout.columns or plan and plan.columns
end

---@param paths string[]
---@param layout steffen.Layout
---@return steffen.Row[]
local function rows_of_last_plans(paths, layout)
  local rows, plans, by_id = {}, {}, {}
  for _, path in ipairs(paths) do
    for _, content in ipairs(latest(read_family(path))) do
      local id = content.plan.id
      if not by_id[id] then
        by_id[id] = { path = path }
        plans[#plans + 1] = by_id[id]
        extend_layout(layout, content.plan)
      end
      table.insert(by_id[id], content)
    end
  end
  for _, parts in ipairs(plans) do add_plan(rows, parts, parts.path) end
  return rows
end

---@param paths string[]
---@param layout steffen.Layout
---@return steffen.Row[]
local function every_row(paths, layout)
  local rows, seen = {}, {}
  for _, path in ipairs(paths) do
    for _, content in ipairs(read_family(path)) do
      extend_layout(layout, content.plan)
      for _, run in ipairs(content.runs) do
        rows[#rows + 1] = not seen[run.text] and record.decode(run.text) or nil
        seen[run.text] = true
      end
    end
  end
  return rows
end

---@param paths string|string[]
---@param options? { all?: boolean }
---@return steffen.Results
return function(paths, options)
  if type(paths) ~= "table" then paths = { check.string(paths, "the path of a journal") } end
  paths = check.list_of(check.string)(paths, "paths")
  if #paths == 0 then errors.raise("st.load_results needs the path of a journal") end
  local layout, all = { sweeps = {} }, check.options(options, { all = check.boolean }, "st.load_results").all
  local rows = (all and every_row or rows_of_last_plans)(paths, layout)
  for _, r in ipairs(rows) do r.resumed = true end
  return results.new(rows, layout)
end
