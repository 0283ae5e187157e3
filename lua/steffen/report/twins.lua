-- Finds the methods of the catalogue, and the members of its families, whose iterates are those of a given method.
local description = require "steffen.method.description"
local errors = require "steffen.util.errors"
local fit = require "steffen.report.fit"
local literal = require "steffen.report.literal"
local members = require "steffen.report.members"
local probes = require "steffen.report.probes"
local tables = require "steffen.util.tables"

-- The values of the parameters that are words. `dd` changes nothing on one equation.
local CHOICES = { weight = { "quadratic", "inverse", "linear" }, dd = { "one_sided", "symmetric" } }

-- Two parameters may have two fits, so the fit starts from the defaults and from either side of them.
local OFFSETS = { { 0, 0 }, { 3, -5 }, { -3, 5 } }

-- A member's measured order is this near its family's declared one. With memory it depends on the parameters.
local SAME_ORDER, SAME_ORDER_WITH_MEMORY = 0.2, 1

---@class steffen.Twin
---@field source string that makes it
---@field label string
---@field origin string where it was published
---@field parameters integer how many numbers its family has
---@field is_rounded boolean a fitted parameter is no fraction, and is rounded in the source
---@field after_start boolean they agree once both go on from the same two iterates, but they start differently
---@field takes_systems boolean
---@field on_systems? boolean whether they agree on a system, if both take one

---@class steffen.TwinSearch
---@field method steffen.Method
---@field traits steffen.Description
---@field probes steffen.Probe[]
---@field fitter steffen.Fitter
---@field runs table<steffen.Probe, steffen.Iterates> the method's own
local Search = {}
Search.__index = Search

---@param p steffen.Probe
---@return steffen.Iterates
function Search:own(p)
  self.runs[p] = self.runs[p] or probes.iterates(self.method, p, self.traits.complex)
  return self.runs[p]
end

---@param member steffen.Method
---@param list steffen.Probe[]
---@param after_start? boolean the member starts from the method's first two iterates
---@return boolean
function Search:agrees(member, list, after_start)
  for _, p in ipairs(list) do
    local own = self:own(p)
    if after_start then
      if #own < 3 then return false end
      p = tables.with(p, { previous = own[1], x0 = own[2], iterations = p.iterations - 2 })
      own = { has_ended_at_root = own.has_ended_at_root, table.unpack(own, 3) }
    end
    if not probes.agree(own, probes.iterates(member, p, self.traits.complex)) then return false end
  end
  return true
end

---A method's iterates cannot depend on a derivative that it never takes, nor on a past that it does not keep.
---But on a polynomial, values at as many points as it has roots give its derivatives.
---@param member steffen.Method
---@return boolean
function Search:could_be(member)
  local own, other = self.traits, description.of(member)
  if self.method.simultaneous or member.simultaneous then return self.method.simultaneous and member.simultaneous end
  return other.derivative <= own.starts_with and (own.memory or not other.memory) and (own.equations or other.systems)
end

---The values of its continuous parameters that make a member the method.
---@param member steffen.Method
---@return table<string, steffen.Number>|nil values
---@return boolean|nil after_start
function Search:match(member)
  if self:agrees(member, self.probes) then return {}, false end
  local both_remember = self.traits.memory and description.of(member).memory
  if both_remember and self:agrees(member, self.probes, true) then return {}, true end

  local names = self.fitter:effective(member, members.continuous(member))
  for k = 1, #names > 1 and #OFFSETS or #names do
    local start = {}
    for j, name in ipairs(names) do start[j] = member.params[name] + (OFFSETS[k][j] or 0) end
    local values = self.fitter:solve(member, names, start)
    local works, fitted = errors.try(member.with, member, values)
    if values and works and self:agrees(fitted, self.probes) then return values, false end
  end
end

---Each way to give a value to the parameter `name`, if the family has it.
---@param family steffen.Family
---@param list table<string, any>[] changes of the parameters
---@param name string
---@return table<string, any>[]
local function with_choices(family, list, name)
  local default = family.default.params[name]
  if not default then return list end
  local all = {}
  for _, changes in ipairs(list) do
    all[#all + 1] = changes
    for _, choice in ipairs(CHOICES[name]) do
      all[#all + 1] = choice ~= default and tables.with(changes, { [name] = choice }) or nil
    end
  end
  return all
end

---@param family steffen.Family
---@param changes table<string, any>
---@param values table<string, steffen.Number>
---@param after_start boolean
---@return steffen.Twin|nil
function Search:twin(family, changes, values, after_start)
  local twin = { origin = family.default.source, after_start = after_start, is_rounded = false, parameters = 0,
    takes_systems = not family.default.scalar }
  for name in pairs(family.default.params) do twin.parameters = twin.parameters + (CHOICES[name] and 0 or 1) end

  local sources, exact = {}, {}
  for name, value in pairs(values) do
    local source, simplest, is_exact = fit.simplest(value)
    sources[name], exact[name] = tonumber(source) or literal.source(source), simplest
    twin.is_rounded = twin.is_rounded or not is_exact
  end

  if self.traits.equations and self.traits.systems and twin.takes_systems then
    twin.on_systems = false
    for _, variant in ipairs(with_choices(family, { changes }, "dd")) do
      local member = family.default:with(tables.with(variant, exact))
      if not twin.on_systems and self:agrees(member, probes.SYSTEMS, after_start) then
        twin.on_systems, changes = true, variant
      end
    end
  end

  twin.source = members.source(family, tables.with(changes, sources))
  twin.label = members.make(twin.source).label
  return twin
end

---@param family steffen.Family
---@param order number|nil
---@param multiplicity integer
---@return steffen.Twin|nil
function Search:in_family(family, order, multiplicity)
  local variants = with_choices(family, members.sizes(family, order or 1, multiplicity), "weight")
  if not self.traits.equations then variants = with_choices(family, variants, "dd") end

  for _, changes in ipairs(variants) do
    local member = family.default:with(changes)
    local sized = family.default:with { m = changes.m }
    local declared = self.traits.equations and sized.scalar_order or sized.order
    -- A method for one multiplicity is linear at any other.
    local has_order = not order or family.for_multiple_roots and order < 1 + SAME_ORDER
      or math.abs(declared - order) <= (self.traits.memory and SAME_ORDER_WITH_MEMORY or SAME_ORDER)
    if has_order and self:could_be(member) then
      local values, after_start = self:match(member)
      if values then
        -- A limit that the family refuses, such as beta = 0, is not a member of it.
        local is_member, twin = errors.try(self.twin, self, family, changes, values, after_start)
        if is_member then return twin end
      end
    end
  end
end

---@param a steffen.Twin
---@param b steffen.Twin
---@return boolean
local function is_nearer(a, b)
  if (a.on_systems == true) ~= (b.on_systems == true) then return a.on_systems == true end
  if a.after_start ~= b.after_start then return b.after_start end
  if a.parameters ~= b.parameters then return a.parameters < b.parameters end
  return a.source < b.source
end

---@param m steffen.Method
---@param traits steffen.Description
---@param order number|nil as measured
---@param multiplicity integer
---@return steffen.Twin[] twins the nearest first; none from the method's own family
return function(m, traits, order, multiplicity)
  local search = setmetatable({ method = m, traits = traits, fitter = fit.to(m, traits), runs = {},
    probes = m.simultaneous and probes.POLYNOMIALS or traits.equations and probes.EQUATIONS or probes.SYSTEMS }, Search)
  if #search:own(search.probes[1]) == 0 then errors.raise("its first step fails on a generic problem") end

  local twins, own_family = {}, members.family_of(m)
  for _, family in ipairs(members.FAMILIES) do
    twins[#twins + 1] = family ~= own_family and search:in_family(family, order, multiplicity) or nil
  end
  table.sort(twins, is_nearer)
  return twins
end
