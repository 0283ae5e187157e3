-- st.plane with start = "critical": the parameter plane from all the free critical points of a family of methods.
local Operator = require "steffen.analysis.dynamics.operator"
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local factors = require "steffen.analysis.dynamics.critical_factors"
local isolation = require "steffen.analysis.dynamics.isolation"
local labels = require "steffen.plane.labels"
local numbers = require "steffen.number"
local orbit = require "steffen.plane.orbit"
local pixels = require "steffen.plane.pixels"
local planes = require "steffen.plane"
local platform = require "steffen.platform"
local point_factors = require "steffen.analysis.dynamics.factors"
local points = require "steffen.analysis.dynamics.critical_points"
local roots = require "steffen.plane.roots"
local values = require "steffen.analysis.exact.values"
local view = require "steffen.analysis.dynamics.critical_view"

local LONGEST_FACTOR = 60 -- characters, in a note
local SAME_ROOT = 1e-6 -- of tol

---@param o table
local function refuse_options(o)
  if not o.parameter then errors.raise('start = "critical" needs the name of a parameter, as in parameter = "beta"') end
  if o.kind ~= "parameter" then errors.raise('start = "critical" is for a parameter plane, not a %s plane', o.kind) end
  labels.parameter_name(o)

  if o.axes then errors.raise("a parameter plane has no use for the option 'axes'") end
  if o.x0 then errors.raise("give start or x0, not both") end
  if o.previous then errors.raise('start = "critical" is for methods without memory, so it takes no previous') end
  if o.safeguard then
    errors.raise('start = "critical" cannot take a safeguard: the critical points are those of the method itself')
  end
end

---@param operator steffen.Operator
---@param list steffen.PointFactor[]
---@param digits? integer
---@return steffen.Number[][] roots those of f, each once
local function roots_of(operator, list, digits)
  local found = {}
  for _, factor in ipairs(list) do
    if factor.root > 0 then
      for _, z in ipairs(isolation.numbers(operator.ring, factor.base, digits)) do found[#found + 1] = { z } end
    end
  end
  return found
end

---The problem's own roots, and then the other roots of f.
---@param problem steffen.Problem
---@param o table
---@param exact steffen.Number[][] the roots of f
---@return steffen.Number[][]
local function all_roots(problem, o, exact)
  local known = roots.as_lists(problem.roots or {}, 1)
  local given = #known
  for _, root in ipairs(exact) do
    if not roots.nearest(table.move(known, 1, given, 1, {}), root, o.tol) then known[#known + 1] = root end
  end

  roots.sort(known, given, o.tol)
  return known
end

---For each root, the first of those that the rotations take it to; nil if one of these is not in the list.
---@param known steffen.Number[][]
---@param centre steffen.Number
---@param turns integer
---@param o table
---@return integer[]|nil
local function first_roots(known, centre, turns, o)
  local first = {}
  for k, root in ipairs(known) do
    first[k] = k
    for turn = 1, turns - 1 do
      local image = centre + points.rotation(turn, turns) * (core.number(root[1], o.digits) - centre)
      local index = roots.nearest(known, { image }, SAME_ROOT * o.tol)
      if not index then return nil end
      first[k] = math.min(first[k], index)
    end
  end
  return first
end

---@param operator steffen.Operator
---@param factor steffen.PointFactor
---@return string
local function name_of(operator, factor)
  if not factor.base then return "∞" end
  local text = tostring(point_factors.formula(operator, factor))
  return #text > LONGEST_FACTOR and ("the %d roots of one factor"):format(factor.degree) or text .. " = 0"
end

---@param operator steffen.Operator
---@param list steffen.PointFactor[]
---@param o table
---@return steffen.PointFactor[] used the free critical factors that tell something of the family
---@return string[] notes on the others
local function choose_factors(operator, list, o)
  local used, left_out, count = {}, {}, 0
  for _, factor in ipairs(list) do
    if factor.critical > 0 and factor.root == 0 then
      local target = point_factors.landing(operator, list, factor)
      if target and target.root == 0 then
        left_out[#left_out + 1], count = name_of(operator, factor), count + factor.degree
      else
        used[#used + 1] = factor
      end
    end
  end

  local note = count > 0 and ("%s on a strange fixed point for every %s: %s"):format(
    count == 1 and "1 critical point lands" or count .. " critical points land", o.parameter,
    table.concat(left_out, "; "))
  if #used == 0 then
    errors.raise("%s has no free critical point to start from on this f%s", o.method.name,
      note and " (" .. note .. ")" or "")
  end
  return used, { note and "left out, since " .. note or nil }
end

---@param problem steffen.Problem
---@param o table
---@return { operator: steffen.Operator, all: steffen.PointFactor[], used: steffen.PointFactor[], notes: string[] }
local function analyse(problem, o)
  local operator = Operator.new(problem, o)
  local all = point_factors.of(operator)
  local used, notes = choose_factors(operator, all, o)
  return { operator = operator, all = all, used = used, notes = notes }
end

---A symmetry of the operator is used only if the list of roots has it too.
---@param operator steffen.Operator
---@param used steffen.PointFactor[]
---@param o table
---@return steffen.StartFactor[] factors with `start_of` and `first_root`
local function start_factors(operator, used, o)
  local centre, order = factors.symmetry(operator)
  local centre_value = values.of(operator.field, centre)
  if not first_roots(o.roots, centre_value, order, o) then order = 1 end

  local list = factors.reduce(operator, used, centre, order)
  for _, factor in ipairs(list) do
    factor.start_of = points.start_of(operator, factor)
    factor.first_root = first_roots(o.roots, centre_value, factor.turns, o)
  end
  return list
end

---@param study steffen.PlaneStudy
---@param known steffen.Number[][]
---@return table computed
local function compute(study, known)
  local list = {}
  for k, factor in ipairs(study.kind.factors) do
    list[k] = { coefficients = factor.coefficients, start = study.starts[k],
      copies = factor.turns * factor.repeats, first_root = factor.first_root }
  end
  return pixels.sweep(core.critical_plane, "plane", study, known, { factors = list })
end

---Gives the plane its own `at`, `orbit` and `starts`.
---@param plane steffen.Plane
---@param study steffen.PlaneStudy
---@param reached string
local function add_methods(plane, study, reached)
  local plain_at = plane.at
  local methods = { orbit = points.orbit, starts = points.list }
  function methods.at(_, _, column, row)
    local outcome, iterations = plain_at(plane, column, row)
    return outcome, iterations, pixels.read(reached, (row - 1) * plane.width + column - 1) - 1
  end

  for name, method in pairs(methods) do
    plane[name] = platform.framed(function(self, ...)
      check.colon(self == plane, "plane", name)
      return method(plane, study, ...)
    end)
  end
end

---@param plane steffen.Plane
---@param study steffen.PlaneStudy
---@param computed steffen.PlaneData
local function finish(plane, study, computed)
  local kind = study.kind
  table.move(kind.notes, 1, #kind.notes, #plane.notes + 1, plane.notes)
  plane.critical_points = kind.total
  plane.reached = view.shares(study, computed.reached, kind.total)
  plane.view = study.options.attractors and view.by_period(study, plane)
    or view.new(study, computed.reached, plane.reached, kind.total)
  add_methods(plane, study, computed.reached)
end

---@param problem steffen.Problem
---@param o table whose roots it sets
---@param has_tol boolean whether the user gave one; else it sets that too
---@return steffen.PlaneKind
local function make_kind(problem, o, has_tol)
  refuse_options(o)
  local family = Operator.limited(nil, analyse, problem, o)

  local exact = roots_of(family.operator, family.all, o.digits)
  if not has_tol then o.tol = orbit.tol_between(exact) end
  o.roots = o.roots and roots.as_lists(o.roots, 1) or all_roots(problem, o, exact)

  local kind = { options = { "parameter", "start" }, complex = true, labels = labels.parameter(o), takes_given = true,
    compute = compute, finish = finish, seeds = {}, notes = family.notes, total = 0 }
  kind.factors = Operator.limited(nil, start_factors, family.operator, family.used, o)
  for k, factor in ipairs(kind.factors) do
    kind.seeds[k] = function(u, v, t)
      local parameter = numbers.complex(u, v)
      return { x0 = factor.start_of(t, parameter), parameter = parameter }
    end
  end
  for _, factor in ipairs(family.used) do kind.total = kind.total + factor.degree end
  return kind
end

---@param problem steffen.Problem|function
---@param options table
---@return steffen.PlaneStudy
return function(problem, options)
  return planes.prepare(problem, options, function(checked, o) return make_kind(checked, o, options.tol ~= nil) end)
end
