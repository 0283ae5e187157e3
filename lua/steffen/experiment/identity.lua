-- A run or a plane is known by its content, not by names: F's tape, the method's program, the start and the options.
local check = require "steffen.util.check"
local core = require "steffen.core"
local decimal = require "steffen.experiment.decimal"
local json = require "steffen.experiment.json"
local portable = require "steffen.util.portable"

local identity = {}

-- The method, the start and the box count as they are recorded, and threads change no result.
local APART = { method = true, x0 = true, previous = true, box = true, threads = true }
local DEFAULTS = { max_iter = 100, norm = 2, stop = "sum", trace = true, adaptive = false, safeguard = false }

---@param parts any[] it gets the code of each phase
---@param program steffen.Program
local function add_phases(parts, program)
  for _, phase in ipairs(program.phases) do
    for _, list in ipairs { phase.inputs, phase.code, phase.outputs } do parts[#parts + 1] = table.concat(list, " ") end
  end
end

---The starts are tapes too, so they hold x0, previous, axes and start.
---@param study steffen.PlaneStudy
---@return string|nil key nil if the content cannot be known
function identity.of_plane(study)
  local o, problem = study.options, study.problem
  local parts = { core.version, json.encode(json.sorted {
    kind = o.kind, n = problem.n, single = problem.single ~= nil, max_iter = o.max_iter, digits = o.digits,
    safeguard = o.safeguard or nil, attractors = o.attractors or nil, instructions = o.instructions,
    has_fixed_roots = o.roots ~= nil,
  }) }
  for _, func in ipairs { study.func, table.unpack(study.starts) } do
    if not func.tape then return nil end
    parts[#parts + 1] = core.fingerprint(func.tape)
  end
  parts[#parts + 1] = json.encode(decimal.write({ o.x, o.y, o.size, o.tol, study.given, study.program.constants },
    o.digits))
  for _, factor in ipairs(study.kind.factors or {}) do
    parts[#parts + 1] = json.encode { factor.coefficients, factor.turns * factor.repeats, factor.first_root }
  end
  add_phases(parts, study.program)
  return core.fingerprint(table.concat(parts, "\n"))
end

---@param run steffen.Run
---@param repeats integer
---@return string|nil key nil if the content cannot be known
function identity.of_run(run, repeats)
  local options, program = run.options, run.program
  if not run.func.tape or options.on_iteration then return nil end
  local function exact(list) return table.concat(decimal.write(list, options.digits), " ") end
  local parts = { core.fingerprint(run.func.tape), run.problem.n or "scalar", repeats, exact(run.state),
    exact(program.constants), portable.shortest(program.order or 0) }
  add_phases(parts, program)
  if run.problem.single then parts[#parts + 1] = "single=" .. (run.problem.single.n or "scalar") end
  if run.ends then parts[#parts + 1] = "box=" .. exact(run.ends) end
  for _, name in ipairs(check.sorted_keys(options)) do
    local value = options[name]
    if not APART[name] and value ~= DEFAULTS[name] then
      parts[#parts + 1] = name .. "=" .. (name == "tol" and exact { value } or tostring(value))
    end
  end
  return core.fingerprint(table.concat(parts, "\n"))
end

return identity
