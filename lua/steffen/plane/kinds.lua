-- The kinds of plane. Each says what the two coordinates of a pixel set, and where a point lies in the picture.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local labels = require "steffen.plane.labels"
local numbers = require "steffen.number"

local kinds = {}

---What a pixel starts from.
---@class steffen.Seed
---@field x0 steffen.Number|steffen.Number[]
---@field previous? steffen.Number|steffen.Number[]
---@field parameter? steffen.Number

---@class steffen.PlaneKind
---@field options string[] those that only some kinds take
---@field complex? boolean
---@field labels string[]
---@field seeds (fun(u: steffen.Number, v: steffen.Number, given: steffen.Number?): steffen.Seed)[]
---@field takes_given? boolean whether the core gives each seed a third number
---@field factors? { coefficients: string[][] }[] for each seed, the polynomial whose roots are those numbers
---@field escape? number the radius beyond which an orbit has diverged
---@field compute? fun(study: steffen.PlaneStudy, known: steffen.Number[][]): table in place of the usual pass
---@field finish? fun(plane: steffen.Plane, study: steffen.PlaneStudy, computed: steffen.PlaneData) adds its own fields
---@field outcome? fun(outcome: integer|string): integer|string of the plane, from that of a single orbit
---@field place? fun(x: steffen.Number[], before: steffen.Number[]): steffen.Number, steffen.Number

---@param o table
---@param x0 steffen.Number|steffen.Number[]
---@return steffen.Number|steffen.Number[]|nil
local function previous_of(o, x0)
  if type(o.previous) == "function" then return o.previous(x0) end
  return o.previous
end

---@param problem steffen.Problem
---@param o table the options of st.plane
---@return steffen.PlaneKind
function kinds.complex(problem, o)
  if (problem.n or 1) > 1 then errors.raise('a complex plane is for one equation; a system takes kind = "real"') end
  return { options = { "previous" }, complex = true, labels = { "Re $z$", "Im $z$" },
    place = function(x) return core.re(x[1]), core.im(x[1]) end,
    seeds = { function(u, v)
      local z = numbers.complex(u, v)
      return { x0 = z, previous = previous_of(o, z) }
    end } }
end

---@param problem steffen.Problem
---@param o table
---@return steffen.PlaneKind
function kinds.real(problem, o)
  local n, axes = problem.n or 1, o.axes or { 1, 2 }
  if n < 2 then errors.raise('a real plane is for a system; one equation takes kind = "complex"') end
  if #axes ~= 2 or axes[1] == axes[2] or math.max(axes[1], axes[2]) > n then
    errors.raise("axes must be two different components, from 1 to %d", n)
  end
  local through = o.x0 or problem.x0 or n == 2 and 0
    or errors.raise("a slice of %d unknowns needs x0 for the others", n)
  return { options = { "previous", "axes", "x0" },
    labels = { ("$x_{%d}$"):format(axes[1]), ("$x_{%d}$"):format(axes[2]) },
    place = function(x) return x[axes[1]], x[axes[2]] end,
    seeds = { function(u, v)
      local x0 = numbers.append({}, through, n, "x0")
      x0[axes[1]], x0[axes[2]] = u, v
      return { x0 = x0, previous = previous_of(o, x0) }
    end } }
end

---Two real starts of a simultaneous method.
---@param problem steffen.Problem
---@param o table
---@return steffen.PlaneKind
function kinds.starts(problem, o)
  if not problem.single then errors.raise("a plane of starts needs a simultaneous method") end
  local kind, axes = kinds.real(problem, o), o.axes or { 1, 2 }
  kind.labels = { ("$z_{%d}$"):format(axes[1]), ("$z_{%d}$"):format(axes[2]) }
  return kind
end

---@return steffen.PlaneKind
function kinds.memory()
  return { options = {}, labels = { "$x_k$", "$x_{k-1}$" }, place = function(x, before) return x[1], before[1] end,
    seeds = { function(u, v) return { x0 = u, previous = v } end } }
end

---@param problem steffen.Problem
---@param o table
---@return steffen.PlaneKind
function kinds.parameter(problem, o)
  local axis_labels = labels.parameter(o)
  if o.start and o.x0 then errors.raise("give start or x0, not both") end
  local fixed = o.x0 or problem.x0
  if not o.start and not fixed then
    errors.raise("a parameter plane needs start = function(value), which returns a start or a list of them")
  end
  local function starts(value)
    local found = fixed
    if o.start then found = o.start(value) end
    local several = type(found) == "table" and (not problem.n or type(found[1]) == "table")
    if found == nil or (several and #found == 0) then errors.raise("start must return a start, or a list of them") end
    return several and found or { found }
  end
  local seeds = {}
  for k = 1, #starts(core.number(numbers.complex(o.x[2], o.y[2]))) do
    seeds[k] = function(u, v)
      local value = numbers.complex(u, v)
      local x0 = starts(value)[k]
      return { x0 = x0, previous = previous_of(o, x0), parameter = value }
    end
  end
  return { options = { "parameter", "start", "x0", "previous" }, complex = true,
    labels = axis_labels, seeds = seeds }
end

---@param o table
---@return steffen.PlaneKind
function kinds.convergence(_, o)
  return { options = { "parameter", "previous" }, labels = { "$x_0$", labels.parameter_name(o) },
    seeds = { function(u, v) return { x0 = u, previous = previous_of(o, u), parameter = v } end } }
end

return kinds
