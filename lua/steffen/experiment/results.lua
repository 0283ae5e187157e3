-- What an experiment returns: a list of rows that prints, saves and plots itself.
local check = require "steffen.util.check"
local run_table = require "steffen.experiment.run_table"
local shards = require "steffen.experiment.shards"
local platform = require "steffen.platform"

local results = {}

---@class steffen.Layout
---@field sweeps steffen.Sweep[]
---@field columns? (string|table)[]
---@field shard? steffen.Shard its files get their own names, so that shards do not overwrite one another's

---@class steffen.Results: { [integer]: steffen.Row }
local Results = { __name = "steffen.results" }
Results.__index = Results

---@type table<steffen.Results, steffen.Layout>
local layouts = setmetatable({}, { __mode = "k" })

---@param rows steffen.Row[]
---@param layout steffen.Layout
---@return steffen.Results
function results.new(rows, layout)
  layouts[rows] = layout
  return setmetatable(rows, Results)
end

local methods = { table = run_table }

---@param rows steffen.Results
---@param layout steffen.Layout
---@param path string
---@param options? table
function methods.save(rows, layout, path, options) run_table(rows, layout, options):save(path) end

---@param rows steffen.Results
---@param layout steffen.Layout
---@param path? string|table without one, the picture is returned unsaved
---@param options? table
---@return steffen.Plot|steffen.Figure|nil
function methods.plot(rows, layout, path, options)
  if type(path) == "table" and options == nil then path, options = nil, path end
  if layout.shard and #rows == 0 and path then return nil end
  return require "steffen.experiment.plots"(rows, layout, shards.path(path, layout.shard), options)
end

---@param rows steffen.Results
---@param layout steffen.Layout
---@param wanted fun(r: steffen.Row): any
---@return steffen.Results
function methods.filter(rows, layout, wanted)
  local kept = {}
  check.func(wanted, "the argument of filter")
  for _, r in ipairs(rows) do kept[#kept + 1] = wanted(r) and r or nil end
  return results.new(kept, layout)
end

for name, method in pairs(methods) do
  Results[name] = platform.framed(function(self, ...)
    check.colon(layouts[self], "results", name)
    return method(self, layouts[self], ...)
  end)
end

---@return string
function Results:__tostring() return tostring(self:table()) end

return results
