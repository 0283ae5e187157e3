-- Option tables of figures, which may hold a list beside their named fields.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local tables = require "steffen.util.tables"

local options = {}

local AMERICAN = { colour = "color", colours = "colors" }

---As `check.options`, with either spelling of colour.
---@param given table|nil
---@param rules table<string, steffen.Rule>
---@param owner string
---@return table
function options.check(given, rules, owner)
  if type(given) == "table" then
    given = tables.with(given)
    for british, american in pairs(AMERICAN) do
      if given[british] ~= nil and rules[american] then
        if given[american] ~= nil then errors.raise("%s takes %s or %s, not both", owner, american, british) end
        given[american], given[british] = given[british], nil
      end
    end
  end
  return check.options(given, rules, owner)
end

---Separates the items of a table from its named fields.
---@param given table
---@param name string
---@return any[] items
---@return table fields
function options.split(given, name)
  local items, fields = {}, {}
  for i, item in ipairs(check.table(given, name)) do items[i] = item end
  for key, value in pairs(given) do
    if type(key) == "string" then
      fields[key] = value
    elseif items[key] == nil then
      errors.raise("item %d of %s is nil", #items + 1, name)
    end
  end
  return items, fields
end

---@param least number
---@param most number
---@return steffen.Rule
function options.between(least, most)
  return function(value, name)
    if type(value) ~= "number" or not (value >= least and value <= most) then
      check.fail(value, name, ("a number from %s to %s"):format(least, most):gsub(",", "."))
    end
    return value
  end
end

---True, false, or one of some words.
---@param ... string
---@return steffen.Rule
function options.switch_or(...)
  local word = check.one_of(...)
  return function(value, name)
    if type(value) == "boolean" then return value end
    return word(value, name)
  end
end

---A text; false stands for none.
---@type steffen.Rule
function options.label(value, name)
  return value == false and "" or check.string(value, name)
end

return options
