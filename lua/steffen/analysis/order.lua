-- st.order: the order that a method really has, measured deep in its asymptotic range.
local check = require "steffen.util.check"
local core = require "steffen.core"
local description = require "steffen.method.description"
local errors = require "steffen.util.errors"
local method = require "steffen.method"
local portable = require "steffen.util.portable"
local ratios = require "steffen.analysis.ratios"
local solve = require "steffen.solve"
local subjects = require "steffen.analysis.subjects"
local tables = require "steffen.util.tables"
local tools = require "steffen.method.step.tools"

-- A first run starts with START_DIGITS correct, and may reach SHALLOW. It has twice as many, for steps that cancel.
local START_DIGITS, SHALLOW, MOST_ITERATIONS = 3, 1500, 150
-- If its order is less certain than SETTLED, a second run aims at DEPTH_PER_ORDER digits for each unit of order, so
-- that the error constants weigh about 1%. It has HEADROOM times as many, since the aim is rough.
local SETTLED, DEPTH_PER_ORDER, LEAST_DEPTH, MOST_DEPTH, HEADROOM = 1e-4, 2500, 10000, 200000, 1.5
local DIFFERENT = 0.05
-- A large error constant needs a nearer start. These have so many correct digits.
local NEARER_STARTS = { 12, 48 }

local USE_SYMMETRIC = "the cause may be the divided difference by columns, for which [a, b] is not [b, a]; "
  .. 'try F:dd(a, b, "symmetric")'

local RULES = { multiplicity = method.multiplicity }

---@class steffen.Trial
---@field start integer the correct digits of the start
---@field before integer the same for the previous iterate
---@field most number the correct digits that an iterate may have and be trusted
---@field digits integer
---@field adaptive? boolean

---Runs a method until its next iterate would be beyond the precision.
---@param m steffen.Method
---@param subject steffen.Subject
---@param trial steffen.Trial
---@return number[] digits the correct digits of each iterate, from index 0
---@return boolean is_cut the precision ended the run
local function correct_digits(m, subject, trial)
  local x0, previous = subject.starts(core.const(10)^-trial.start, core.const(10)^-trial.before)
  local digits, is_cut = {}, false
  local function correct_in(entry) return -core.log10_abs(subject.error_of(entry.x)) end

  local r = solve.run(subject.problem, { method = m, x0 = x0, previous = previous, digits = trial.digits,
    adaptive = trial.adaptive, iterations = MOST_ITERATIONS, threads = 1,
    on_iteration = function(k, entry)
      local correct = correct_in(entry)
      digits[k] = correct <= trial.most and correct > -math.huge and correct or nil
      is_cut = correct > 0 and correct * correct / math.max(digits[k - 1] or 0, trial.start) > trial.most
      return is_cut or not digits[k]
    end })
  digits[0] = correct_in(r.history[0])
  return digits, is_cut
end

---The run whose last iterate has about as many correct digits as a method of this order needs.
---@param order number
---@param reached number correct digits, from `first`
---@param first integer
---@return steffen.Trial
local function deep_trial(order, reached, first)
  local depth = math.min(math.max(DEPTH_PER_ORDER * order, LEAST_DEPTH), MOST_DEPTH)
  -- The digits of each iterate are in proportion to those of the start.
  local start = math.floor(first * order^(math.log(depth / reached, order) % 1))
  local digits = math.ceil(HEADROOM * depth)
  return { start = start, before = first, most = digits - 100, digits = digits, adaptive = true }
end

---@param m steffen.Method
---@param subject steffen.Subject
---@param start integer its correct digits
---@return steffen.Convergence
---@return boolean|nil has_broken_down
local function measure_from(m, subject, start)
  local trial = { start = start, before = start, most = SHALLOW, digits = 2 * SHALLOW }
  local digits, is_cut = correct_digits(m, subject, trial)
  local found = ratios.convergence(digits)
  if not is_cut then return found, #digits < MOST_ITERATIONS end
  if found.period == 1 and found.uncertainty < SETTLED then return found end

  local reached = digits[#digits]
  local order = found.period == 1 and found.order or (reached / digits[0])^(1 / math.max(#digits, 1))
  local deeper = order > 1 and correct_digits(m, subject, deep_trial(order, reached, start)) or digits
  if deeper[#deeper] > reached then digits = deeper end
  if #digits < 2 then errors.raise("the order of %s is too high to measure with %d digits", m.name, MOST_DEPTH) end
  return ratios.convergence(digits)
end

---@param m steffen.Method
---@param subject steffen.Subject
---@return steffen.Convergence
local function measure(m, subject)
  local found = measure_from(m, subject, START_DIGITS)
  if found.order and found.trend ~= "sublinear" then return found end

  for _, start in ipairs(NEARER_STARTS) do
    -- So near the root, a few steps before a breakdown look regular.
    local nearer, has_broken_down = measure_from(m, subject, start)
    if nearer.period and not has_broken_down then
      nearer.start = start
      return nearer
    end
  end
  return found
end

---The same method, in which each divided difference is symmetric.
---@param m steffen.Method
---@return steffen.Method
local function with_symmetric_differences(m)
  local function changed(f) return f and function(F, x, s) return f(tools.symmetric(F), x, s) end end
  return setmetatable(tables.with(m, { step = changed(m.step), start = changed(m.start) }), getmetatable(m))
end

---@class steffen.Order
---@field method string
---@field order? number on a coupled system; for a method that takes none, or at a multiple root, on one equation
---@field scalar? number on one equation
---@field simultaneous? boolean then `scalar` is on a monic polynomial, with a start for each root
---@field general? number of a simultaneous method, on one equation that is no polynomial
---@field rate? number where `order` is 1
---@field period? integer after which the ratios behind `order` repeat: 1 if it is regular, nil if they do not settle
---@field declared? number
---@field multiplicity integer
---@field takes_systems boolean
---@field notes string[] each surprise
---@field advice? string if the symmetric difference gives a higher order on the system
local Order = { __name = "steffen.order" }

---@param value number|nil
---@return string
local function show(value) return value and portable.format("%.3f", value) or "none" end

---@return string
function Order:__tostring()
  local equation = self.simultaneous and "on all the roots of a polynomial" or "on one equation"
  local place = self.multiplicity > 1 and ("at a root of multiplicity %d"):format(self.multiplicity)
    or self.takes_systems and ("on a system, %s %s"):format(show(self.scalar), equation)
    or equation
  if self.general then place = ("%s, %s on a general f"):format(place, show(self.general)) end

  local lines = { ("%s: order %s %s"):format(self.method, show(self.order), place), table.unpack(self.notes) }
  lines[#lines + 1] = self.advice
  return table.concat(lines, "\n  ")
end

---What is to be said of a convergence beside its order.
---@param found steffen.Convergence
---@param multiplicity integer
---@return string|nil
local function remark_on(found, multiplicity)
  if found.stall then
    return ("the iterates do not tend to the root: their error stays near 1e%d"):format(math.floor(0.5 - found.stall))
  end
  if not found.converges then
    return ("it does not converge from a start within 0.002 of %s, nor from one within 2e-%d"):format(
      multiplicity == 1 and "a simple root" or "the root", NEARER_STARTS[#NEARER_STARTS])
  end
  if found.trend then return ("its convergence is %s, of order 1"):format(found.trend) end
  local linear = found.rate and portable.format("it converges linearly, with the rate %.3g", found.rate)
  if not found.period then
    return "the ratios of the errors do not settle; " .. (linear and "in the mean " .. linear
      or found.order and "the order is their mean, to about " .. show(math.max(found.uncertainty, 0.01))
      or "they show no order")
  end
  if found.period > 1 then
    return ("%s the mean over a cycle of %d steps"):format(linear and linear .. "," or "the order is", found.period)
  end
  if found.uncertainty > DIFFERENT then
    return "so high an order is measured only to about " .. show(found.uncertainty)
  end
  return linear
end

---@param m steffen.Method
---@param multiplicity integer
---@param on_equation steffen.Convergence
---@param on_system steffen.Convergence `on_equation` itself, if no system was run
---@param notes string[] gets them
---@return boolean loses_order on the system
local function add_notes(m, multiplicity, on_equation, on_system, notes)
  local function note(...) notes[#notes + 1] = string.format(...) end
  local of_system, of_equation = remark_on(on_system, multiplicity), remark_on(on_equation, multiplicity)
  if of_system then note("%s%s", of_system == of_equation and "" or "on a system, ", of_system) end
  if of_equation and of_equation ~= of_system then note("on one equation, %s", of_equation) end

  local start = math.max(on_equation.start or 0, on_system.start or 0)
  if start > 0 then note("the order shows from a start within 2e-%d of the root, but not within 0.002", start) end

  local margin = math.max(DIFFERENT, on_equation.uncertainty, on_system.uncertainty)
  local function differ(a, b) return a and b and math.abs(a - b) > margin end
  local order, scalar = on_system.order, on_equation.order
  local declared = multiplicity > 1 and m.scalar_order or m.order
  if differ(order, scalar) then note("the order on a system differs from the order on one equation") end
  if differ(order, declared) then note("the order differs from the declared %s", show(declared)) end
  if differ(scalar, m.scalar_order) and differ(scalar, order) then
    note("the order on one equation differs from the declared %s", show(m.scalar_order))
  end
  return differ(order, scalar) and order < scalar or false
end

---@param m steffen.Method
---@param options? { multiplicity?: integer }
---@return steffen.Order
return function(m, options)
  method.rule(m, "the argument of st.order")
  local multiplicity, notes = check.options(options, RULES, "st.order").multiplicity or 1, {}
  local own_subjects = m.simultaneous and subjects.simultaneous or subjects
  local traits = description.of(m)
  local function on(subject, variant)
    return measure(variant or m, traits.complex and subjects.complex(subject) or subject)
  end

  local on_equation = on(own_subjects.equation(multiplicity))
  local general = m.simultaneous and multiplicity == 1 and on(own_subjects.general).order or nil

  local on_system = traits.systems and multiplicity == 1 and on(own_subjects.system) or on_equation
  if not traits.systems and not m.scalar and multiplicity == 1 then
    notes[1] = "it takes no system: " .. tostring(traits.refusal):match "[^\n]*"
  end

  local advice
  if add_notes(m, multiplicity, on_equation, on_system, notes) and traits.differences then
    local symmetric = on(own_subjects.system, with_symmetric_differences(m))
    local margin = math.max(DIFFERENT, on_system.uncertainty, symmetric.uncertainty)
    if symmetric.order and symmetric.order > on_system.order + margin then advice = USE_SYMMETRIC end
  end
  return setmetatable({ method = m.name, order = on_system.order, scalar = on_equation.order, rate = on_system.rate,
    period = on_system.period, declared = m.order, multiplicity = multiplicity, takes_systems = traits.systems,
    simultaneous = m.simultaneous, general = general, notes = notes, advice = advice }, Order)
end
