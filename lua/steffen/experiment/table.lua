-- A table of runs or of planes: its cells, in groups, ready for any format.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local files = require "steffen.util.files"
local formats = require "steffen.experiment.formats"
local latex = require "steffen.experiment.latex"
local names = require "steffen.experiment.names"
local numbers = require "steffen.number"
local shards = require "steffen.experiment.shards"
local sheet = require "steffen.experiment.sheet"
local platform = require "steffen.platform"

local tables = {}

---@class steffen.TableLine: { [steffen.Column]: steffen.Cell }
---@field contest? any the best of a column is chosen among the lines that have the same
---@field competes? boolean it can be the best
---@field barred? table<string, boolean> the keys of the columns in which it cannot

---@class steffen.TableGroup: { [integer]: steffen.TableLine }
---@field row steffen.Row its first, which its title describes

---@class steffen.Table
---@field heading steffen.Column[] those that a group's title stands for
---@field columns steffen.Column[] those that are shown under it
---@field fields steffen.Column[] those of CSV and JSON
---@field groups steffen.TableGroup[]
---@field notes fun(style: steffen.SheetStyle): string[] labels
---@field settings table
---@field shard? steffen.Shard
local Table = { __name = "steffen.table" }
Table.__index = Table

---@type steffen.Rule
local function digits_rule(value, name)
  if type(value) ~= "table" then return numbers.digits(value, name) end
  local by_column = {}
  for key, digits in pairs(value) do
    if type(key) ~= "string" then errors.raise("digits must be a number, or name its columns, as in { step = 3 }") end
    by_column[key] = numbers.digits(digits, "the digits of " .. key)
  end
  return by_column
end

---@type steffen.Rule
local function best_rule(value, name)
  if type(value) == "boolean" then return value end
  if type(value) ~= "table" then check.fail(value, name, "true, false or a list of columns") end
  return check.list_of(check.string)(value, name)
end

---@type steffen.Rule
local function label_rule(value, name)
  if type(value) ~= "string" or not value:find "^[A-Za-z0-9:._/-]+$" then
    check.fail(value, name, 'made of letters, digits and : . _ / -, such as "tab:orders"')
  end
  return value
end

---The options of every table.
---@type table<string, steffen.Rule>
tables.RULES = {
  columns = check.table, digits = digits_rule, best = best_rule, notation = check.one_of("exponent", "parentheses"),
  caption = function(value, name) return names.clean(check.string(value, name)) end, label = label_rule,
  standalone = check.boolean, long = check.boolean,
}

local WRITERS = {
  tex = function(t) return latex(sheet.of(t), t.settings) end,
  md = function(t) return formats.markdown(sheet.of(t, "markdown")) end,
  csv = formats.csv, json = formats.json,
}
tables.EXTENSIONS = check.sorted_keys(WRITERS)

---The items of some lists, without a second one of any key.
---@param ... steffen.Column[]
---@return steffen.Column[]
function tables.union(...)
  local all, seen = {}, {}
  for _, list in ipairs { ... } do
    for _, column in ipairs(list) do
      all[#all + 1] = not seen[column.key] and column or nil
      seen[column.key] = true
    end
  end
  return all
end

---The columns, with those swept ones that they lack. These follow the names of the problem and the method.
---@param asked steffen.Column[]
---@param swept steffen.Column[]
---@return steffen.Column[]
function tables.with_swept(asked, swept)
  local leading = {}
  if asked[1].key == "problem" or asked[1].key == "method" then leading[1] = asked[1] end
  if asked[1].key == "problem" and asked[2] and asked[2].key == "method" then leading[2] = asked[2] end
  local with_lacking = tables.union(asked, swept)
  table.move(with_lacking, #asked + 1, #with_lacking, #leading + 1, leading)
  return tables.union(leading, asked)
end

---Refuses a name that stands for none of the columns.
---@param list steffen.Column[]
---@param key string
---@param option string
---@return steffen.Column[] named the column of that key, or those of its family
local function columns_named(list, key, option)
  local named, keys = {}, {}
  for k, column in ipairs(list) do
    keys[k], named[#named + 1] = column.key, (column.key == key or column.family == key) and column or nil
  end
  if #named == 0 then
    errors.raise("%s names '%s', which is no column here; %s", option, key, check.suggestion(key, keys))
  end
  return named
end

---Gives each column its digits and the direction of its best value. Its own options win over the table's.
---@param list steffen.Column[]
---@param settings table
function tables.apply_settings(list, settings)
  local by_column = type(settings.digits) == "table" and settings.digits or {}
  for key in pairs(by_column) do
    if not columns_named(list, key, "digits")[1].precision then errors.raise("the column '%s' takes no digits", key) end
  end
  for _, key in ipairs(type(settings.best) == "table" and settings.best or {}) do
    for _, column in ipairs(columns_named(list, key, "best")) do
      if column.best == nil then column.best = true end
    end
  end

  for _, column in ipairs(list) do
    local common = column.precision == "table" and math.type(settings.digits) and settings.digits or nil
    column.digits = column.digits or by_column[column.key] or by_column[column.family] or common
    if column.best == nil and settings.best == true then column.best = column.better end
    if column.best == true then
      column.best = column.better or errors.raise(
        'say which value of \'%s\' is the best: give the column best = "least" or "greatest"', column.key)
    end
    if column.best and settings.per == "iteration" then errors.raise("best compares runs, not iterations") end
  end
end

---A table without lines.
---@param fields table those of a steffen.Table, but `groups`
---@return steffen.Table
function tables.new(fields)
  if fields.settings.label and not fields.settings.caption then
    errors.raise("a label refers to the number of a caption; give a caption too")
  end
  fields.groups, fields.group_named = {}, {}
  return setmetatable(fields, Table)
end

---Adds the line of a row, or of its iteration k, to the group that the row belongs to.
---@param t steffen.Table
---@param r steffen.Row
---@param k? integer
---@return steffen.TableLine
function tables.add_line(t, r, k)
  local line = {}
  for _, column in ipairs(t.fields) do
    if column.always or r.status ~= "error" then
      local value = column.value(r, k and r.history[k] or r, k)
      line[column] = value ~= nil and column.show(value, column.digits, r, k) or nil
    end
  end

  local title = sheet.describe(r, t.heading, "terminal")
  if not t.group_named[title] then
    t.group_named[title] = { row = r }
    table.insert(t.groups, t.group_named[title])
  end
  table.insert(t.group_named[title], line)
  return line
end

---Saves the table as LaTeX, Markdown, CSV or JSON.
---@param self steffen.Table
---@param path string
Table.save = platform.framed(function(self, path, ...)
  check.colon(getmetatable(self) == Table, "t", "save")
  if select("#", ...) > 0 then errors.raise("a table is saved as it is; give its options to results:table") end
  local extension = files.extension(path, tables.EXTENSIONS)
  if extension ~= "tex" and (self.settings.standalone or self.settings.long) then
    errors.raise("standalone and long are options of LaTeX, and '%s' does not end in .tex", path)
  end
  files.write(shards.path(path, self.shard), WRITERS[extension](self))
end)

---@return string
function Table:__tostring() return formats.text(sheet.of(self, "terminal")) end

return tables
