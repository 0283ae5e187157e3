-- The columns of a table of runs, and how a list of columns is read.
local cells = require "steffen.experiment.cells"
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local labels = require "steffen.util.labels"
local markup = require "steffen.figure.markup"
local measures = require "steffen.experiment.measures"
local names = require "steffen.experiment.names"
local numbers = require "steffen.number"
local options = require "steffen.figure.options"
local row = require "steffen.experiment.row"
local tables = require "steffen.util.tables"

local columns = {}

---@class steffen.Column
---@field key string its name in CSV and JSON
---@field title string a label, for a terminal
---@field label? string in its place, in the other printed forms
---@field formula? string in place of both, where mathematics is typeset
---@field value fun(r: steffen.Row, entry: steffen.Iteration, k: integer|nil): any in a table of runs, entry is r
---@field show fun(value: any, digits: integer|nil, r: steffen.Row, k: integer|nil): steffen.Cell
---@field per? "run"|"iteration" the only kind of table that has it
---@field own? boolean a user's function makes it
---@field always? boolean a run that raised an error has it too
---@field precision? "table"|"own"|false where it takes `digits` from: also from the table's, or only from its own
---@field digits? integer
---@field better? "least"|"greatest" which of its values is the best
---@field best? boolean|"least"|"greatest" that value is marked
---@field family? string the key of the column whose digits it shares, as "step[2]" does with "step"

---The norm of a quantity at an iterate, in the one notation of tables and plots.
---@param quantity "residual"|"step"|"error"
---@param k? integer
---@return string
function columns.formula(quantity, k)
  local x, before = ("x^{(%s)}"):format(k or "k"), ("x^{(%s)}"):format(k and k - 1 or "k-1")
  local inner = { step = x .. " - " .. before, residual = "F(" .. x .. ")", error = x .. " - x^*" }
  return "$\\|" .. inner[quantity] .. "\\|$"
end

local NORM_TITLES = { step = "Step", residual = "Residual", error = "Error" }

---@param quantity "residual"|"step"|"error"
---@param at? integer the iterate; by default that of the line, or the last
---@return steffen.Column
local function norm(quantity, at)
  return {
    key = at and ("%s[%d]"):format(quantity, at), family = quantity, precision = "table", better = "least",
    title = NORM_TITLES[quantity] .. (at and " " .. at or ""), formula = columns.formula(quantity, at),
    value = function(r, _, k) return measures.norm(r, quantity, at or k or r.iterations) end,
    show = function(value, digits, r, k)
      return measures.norm_cell(r, quantity, at or k or r.iterations, value, digits)
    end,
  }
end

---@param name string
---@return function
local function of_run(name) return function(r) return r[name] end end

---@param name string
---@return function
local function of_entry(name) return function(_, entry) return entry[name] end end

---@param title string
---@param field "problem"|"method"
---@return steffen.Column
local function named(title, field)
  return { title = title, value = of_run(field), always = true,
    show = function(name, _, r) return cells.named(name, r[field .. "_label"]) end }
end

---@param title string
---@param value function
---@return steffen.Column
local function order(title, value)
  return { title = title, value = value, show = cells.fixed(5), precision = "own", better = "greatest", per = "run" }
end

---@param title string
---@param index string
---@return steffen.Column
local function efficiency(title, index)
  return { title = title, value = function(r) return (row.indices(r) or {})[index] end, show = cells.fixed(10),
    precision = "own", better = "greatest", per = "run" }
end

local text, count = cells.text, cells.count

---@type table<string, steffen.Column>
local KNOWN = {
  problem = named("Problem", "problem"),
  method = named("Method", "method"),
  status = { title = "Status", value = of_run "status", show = text, always = true },
  message = { title = "Message", value = of_run "message", show = text, always = true },
  n = { title = "n", formula = "$n$", value = of_run "n", show = count, always = true },
  digits = { title = "Digits", value = of_run "digits", show = count, always = true },
  iteration = { title = "k", formula = "$k$", value = function(_, _, k) return k end, show = count, per = "iteration" },
  iterations = { title = "Iterations", value = of_run "iterations", show = count, better = "least", per = "run" },
  x = { title = "x", formula = "$x^{(k)}$", value = of_entry "x", precision = "table",
    show = function(_, digits, r, k) return measures.point_cell(r, k or r.iterations, digits) end },
  step = norm "step", residual = norm "residual", error = norm "error",
  error_constant = { title = "Error constant", formula = "$\\|e^{(k)}\\|/\\|e^{(k-1)}\\|^p$", precision = "table",
    value = function(r, _, k) return measures.error_constant(r, k) end, show = measures.constant_cell },
  error_bound = { title = "Error bound", value = of_run "error_bound", show = cells.rounded_up, precision = "table",
    better = "least", per = "run" },
  certified = { title = "Certified", value = function(r) return r.certified and "yes" or "no" end, show = text,
    per = "run" },
  acoc = { title = "ACOC", value = of_entry "acoc", show = cells.fixed(5), precision = "own", better = "greatest" },
  coc = order("COC", function(r) return r:coc() end),
  residual_order = order("Residual order", function(r) return r:residual_order() end),
  evaluations = { title = "Evaluations", value = of_entry "evaluations", show = count, better = "least" },
  factorisations = { title = "Factorisations", value = of_run "factorisations", show = count, better = "least",
    per = "run" },
  efficiency = efficiency("Efficiency", "index"),
  paper_efficiency = efficiency("Paper's efficiency", "paper_index"),
  computational_efficiency = efficiency("Computational efficiency", "computational_index"),
  time = { title = "Time (s)", value = of_entry "time", show = cells.duration, precision = "own", better = "least" },
  mean_time = { title = "Mean time (s)", value = of_run "mean_time", show = cells.duration, precision = "own",
    better = "least", per = "run" },
}
for key, column in pairs(KNOWN) do column.key = key end
columns.KNOWN = KNOWN

---The status as part of a run's name. That a run went well goes without saying.
---@type steffen.Column
columns.TROUBLE = tables.with(KNOWN.status,
  { value = function(r) return not row.went_well(r) and r.status or nil end })

---@param name string
---@return steffen.Column
local function swept_column(name)
  local title = markup.escape(names.clean(name))
  return { key = name, title = title, label = labels.symbol(title), value = function(r) return r.sweep[name] end,
    show = cells.as_typed, always = true }
end

---The columns of the sweeps, by what they change. A case is a problem with the options, a solver a method with them.
---@alias steffen.Swept table<"all"|"problem"|"case"|"method"|"solver", steffen.Column[]>

---@param sweeps steffen.Sweep[]
---@return steffen.Swept
function columns.swept(sweeps)
  local swept = { all = {}, problem = {}, case = {}, method = {}, solver = {} }
  for k, sweep in ipairs(sweeps) do
    swept.all[k] = swept_column(sweep.name)
    table.insert(sweep.of == "problem" and swept.problem or swept.solver, swept.all[k])
    table.insert(sweep.of == "method" and swept.method or swept.case, swept.all[k])
  end
  return swept
end

local direction = check.one_of("least", "greatest")
local COLUMN_RULES = { name = check.string, title = check.string, digits = numbers.digits,
  best = function(value, name) return type(value) == "boolean" and value or value and direction(value, name) end }

---A column, given by its name or as `{ title, function }`, with its options.
---@param given any
---@param name string
---@param find fun(key: any, name: string): steffen.Column
---@return steffen.Column
local function read_column(given, name, find)
  if type(given) ~= "table" then return tables.with(find(given, name)) end
  local items, fields = options.split(given, name)
  local o = check.options(fields, COLUMN_RULES, name)
  local first, f = items[1] or o.name, items[2]
  local is_own = #items == 2 and type(f) == "function"
  if type(first) ~= "string" or not (is_own or #items < 2 and next(fields)) then
    errors.raise('%s must be the name of a column, or { "name", digits = 3 }, or { "title", function(r) ... end }',
      name)
  end

  local column = is_own and { key = names.clean(first), title = names.clean(first), show = cells.anything,
    own = true, precision = "table", value = function(r, entry, k)
      if k then return f(entry, k, r) end
      return f(r)
    end } or tables.with(find(first, name))
  if o.title then column.title, column.label, column.formula = names.clean(o.title), nil, nil end
  if o.digits and not column.precision then errors.raise("the column '%s' takes no digits", column.key) end
  column.digits, column.best = o.digits, o.best
  return column
end

---@param given any a list of columns
---@param find fun(key: any, name: string): steffen.Column the column of a name
---@return steffen.Column[] list of copies, which a table may change
function columns.read(given, find)
  local taken = {}
  local list = check.list_of(function(item, name)
    local column = read_column(item, name, find)
    if taken[column.key] then errors.raise("there are two columns named '%s'", column.key) end
    taken[column.key] = true
    return column
  end)(given, "columns")
  if #list == 0 then errors.raise("columns is an empty list") end
  return list
end

---@param key string such as "step[2]"
---@param per "run"|"iteration"
---@return steffen.Column
local function indexed(key, per)
  local quantity, index = key:match "^(%a+)%[(%d+)%]$"
  local k = NORM_TITLES[quantity] and math.tointeger(tonumber(index))
  if not k then
    errors.raise("there is no column '%s'; only step, residual and error take an iterate, as in \"step[2]\"", key)
  end
  if per ~= "run" then errors.raise("a table of iterations has a line for each iterate, so it takes no '%s'", key) end
  if k == 0 and quantity == "step" then errors.raise("there is no step[0]: step[1] is the one from the start") end
  return norm(quantity, k)
end

---@param given any a list of columns
---@param per "run"|"iteration"
---@param sweeps steffen.Sweep[]
---@return steffen.Column[]
function columns.resolve(given, per, sweeps)
  local known = {}
  for key, column in pairs(KNOWN) do known[key] = (column.per or per) == per and column or nil end
  for _, sweep in ipairs(sweeps) do known[sweep.name] = swept_column(sweep.name) end
  local known_name = check.one_of(table.unpack(check.sorted_keys(known)))
  return columns.read(given, function(key, name)
    if not known[key] and type(key) == "string" and key:find "%[" then return indexed(key, per) end
    return known[known_name(key, name)]
  end)
end

return columns
