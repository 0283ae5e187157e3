-- The methods of the catalogue and of the paper's families, each with the source that makes it.
local Script = require "steffen.report.script"
local catalogue = require "steffen.method.catalogue"
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local families = require "steffen.method.families"
local for_multiple_roots = require "steffen.method.catalogue.multiple_root"
local literal = require "steffen.report.literal"
local tables = require "steffen.util.tables"

local members = {}

local MOST_STEPS = 30

---@class steffen.Family an entry of the catalogue, or SW, SWD or SWK
---@field name string as a script calls it
---@field default steffen.Method
---@field has_steps boolean its parameter m counts steps
---@field for_multiple_roots boolean

---The parameters that can take any number as their value.
---@param m steffen.Method
---@return string[]
function members.continuous(m)
  local names = {}
  for _, name in ipairs(check.sorted_keys(m.params)) do
    local takes_fraction = core.inspect(m.params[name]) and errors.try(m.definition.rules[name], 2.5, name)
    names[#names + 1] = takes_fraction and name or nil
  end
  return names
end

---@type steffen.Family[]
members.FAMILIES = {}

for _, name in ipairs(check.sorted_keys(catalogue)) do
  local entry, is_multiple = catalogue[name], for_multiple_roots[name] ~= nil
  table.insert(members.FAMILIES, { name = "st.methods." .. name, default = entry, for_multiple_roots = is_multiple,
    has_steps = entry.params.m ~= nil and not is_multiple })
end
for _, name in ipairs { "SW", "SWD", "SWK" } do
  table.insert(members.FAMILIES, { name = "st." .. name, default = families[name](2), has_steps = true,
    for_multiple_roots = false })
end

---@param family steffen.Family
---@param changes table<string, any> plain values, or pieces of source
---@return string source of the method with these parameters
function members.source(family, changes)
  local differences = {}
  for name, value in pairs(changes) do differences[name] = value ~= family.default.params[name] and value or nil end
  if family.name:find "^st%.methods" then
    return family.name .. (next(differences) and literal.of(differences) or "()")
  end

  differences.m = nil
  return ("%s(%d%s)"):format(family.name, changes.m or family.default.params.m,
    next(differences) and ", " .. literal.of(differences) or "")
end

---@param source string
---@return steffen.Method
function members.make(source) return Script.new():evaluate(source) end

---The members of a family that differ in their number of steps, up to the first that has an order above `most`.
---Where m is the multiplicity instead, the one member for that.
---@param family steffen.Family
---@param most number
---@param multiplicity integer
---@return table<string, any>[] changes of the parameters
function members.sizes(family, most, multiplicity)
  if family.for_multiple_roots and family.default.params.m then return { { m = multiplicity } } end
  if not family.has_steps then return { {} } end
  local sizes = {}
  for m = 1, MOST_STEPS do
    sizes[m] = { m = m }
    if family.default:with(sizes[m]).scalar_order > most then break end
  end
  return sizes
end

---The family whose own step a method has.
---@param m steffen.Method
---@return steffen.Family|nil
function members.family_of(m)
  for _, family in ipairs(members.FAMILIES) do
    if family.default.step == m.step then return family end
  end
end

---The source of a method that was taken from the catalogue, and has only plain parameters.
---@param m steffen.Method
---@return string|nil
function members.source_of(m)
  local family = members.family_of(m)
  if not family then return nil end
  for _, value in pairs(m.params) do
    if type(value) ~= "number" and type(value) ~= "string" then return nil end
  end

  local source = members.source(family, m.params)
  local works, made = errors.try(members.make, source)
  local is_same = works and made.name == m.name and made.order == m.order and made.start == m.start
    and tables.same(made.params, m.params)
  return is_same and source or nil
end

return members
