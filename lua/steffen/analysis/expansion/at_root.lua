-- The root of one equation, and its Taylor coefficients there. Each is computed at two precisions, which tells a value
-- from the rounding noise of a zero, and from one that does not exist.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local method = require "steffen.method"
local numbers = require "steffen.number"
local solve = require "steffen.solve"

local DOUBLE_DIGITS, GUARD_DIGITS, SHOWN_DIGITS = 17, 30, 6

-- A value has settled if the two precisions agree on so many digits.
local AGREED_DIGITS = 5

-- Enough for linear convergence, which a root of the wrong multiplicity gives.
local MOST_ITERATIONS = 3000

---A value at the two precisions, by their digits.
---@alias steffen.Settled table<integer, steffen.Number>

---@class steffen.AtRoot
---@field study steffen.Study
---@field problem steffen.Problem whose F takes a number
---@field rough integer digits
---@field fine integer
---@field root steffen.Settled
---@field coefficients steffen.Settled[]
local AtRoot = {}
AtRoot.__index = AtRoot

---Newton's method refines the root that the method reaches. If that holds an unknown or fails, it goes from the start.
---A root of multiplicity m gets 1/m of the digits of its run.
---@param digits integer
---@return steffen.Number
function AtRoot:refined_root(digits)
  local study, m = self.study, self.study.multiplicity
  local newton = method.define { step = function(f, x) return x - m * f(x) / f:derivative(x) end }

  local function reached(options)
    local r = solve.run(self.problem, options)
    return (r.converged or r.status == "precision_limit") and r.x or nil
  end

  local near = not next(study.unknowns) and reached { method = study.method, digits = m * DOUBLE_DIGITS }
  return reached { method = newton, x0 = near or nil, digits = m * digits, max_iter = MOST_ITERATIONS }
    or errors.raise "the start reaches no root; give another x0"
end

---A part that falls as the precision rises is rounding noise, and so 0.
---@param compute fun(digits: integer): steffen.Number
---@return steffen.Settled|nil value nil if it is not finite, or changes with the precision in another way
function AtRoot:settled(compute)
  local rough, fine = compute(self.rough), compute(self.fine)
  local value = { [self.rough] = core.number(0, self.rough), [self.fine] = core.number(0, self.fine) }

  -- A part that lies below the noise of the other one can be the same in both, as the last error of a run is.
  local log_modulus = core.log10_abs(rough)
  if log_modulus < math.huge and core.log10_abs(fine) < log_modulus - 1 then return value end

  for _, part in ipairs { core.re, (numbers.is_complex(rough) or numbers.is_complex(fine)) and core.im or nil } do
    local log_rough, log_fine = core.log10_abs(part(rough)), core.log10_abs(part(fine))
    local is_noise = log_rough < math.huge and log_fine < math.max(log_rough - 1, -self.rough)
    if core.log10_abs(part(fine) - part(rough)) < log_fine - AGREED_DIGITS then
      local unit = part == core.re and 1 or core.i
      value[self.rough] = value[self.rough] + part(rough) * unit
      value[self.fine] = value[self.fine] + part(fine) * unit
    elseif not is_noise then
      return nil
    end
  end
  return value
end

---@param compute fun(digits: integer): steffen.Number
---@return boolean
function AtRoot:is_zero(compute)
  local value = self:settled(compute)
  return value ~= nil and numbers.is_zero(value[self.fine])
end

---A distance from the root of 10^-digits, or that share of a small root.
---@param digits integer
---@param working integer its own digits
---@return steffen.Number
function AtRoot:offset(digits, working)
  local log_size = core.log10_abs(self.root[self.fine])
  local shift = log_size > -math.huge and math.min(math.floor(log_size), 0) or 0
  return core.number(("1e%d"):format(shift - digits), working)
end

---f^(k)(x) / k!, just beside the root. A run of one tiny step, x + h f^(k)(x), computes it.
---@param k integer
---@param side -1|1
---@param digits integer
---@return steffen.Number|nil value nil if f is not defined there
function AtRoot:beside(k, side, digits)
  local h = side * self:offset(digits, 3 * digits)
  local start = core.number(self.root[digits], 3 * digits) + h
  local probe = method.define { step = function(f, at) return at + h * f:derivative(at, k) end }
  local r = solve.run(self.problem, { method = probe, x0 = start, digits = 3 * digits, iterations = 1 })
  if not r.history[1] then return nil end

  local value = (r.history[1].x - start) / h
  for factor = 2, k do value = value / factor end
  return value
end

---f^(k)(root) / k!, which must be the same on each side where f is defined.
---@param k integer
---@return steffen.Settled
function AtRoot:coefficient(k)
  if self.coefficients[k] then return self.coefficients[k] end

  local sides = {}
  for side = 1, -1, -2 do
    local values = { [self.rough] = self:beside(k, side, self.rough), [self.fine] = self:beside(k, side, self.fine) }
    sides[#sides + 1] = values[self.rough] and values[self.fine] and values
  end

  local first, last = sides[1], sides[#sides]
  local has_limit = first and self:is_zero(function(digits) return first[digits] - last[digits] end)
  self.coefficients[k] = has_limit and self:settled(function(digits) return first[digits] end)
    or errors.raise("f has no derivative of order %d at its root %s, so the error equation does not hold there", k,
      self:name())
  return self.coefficients[k]
end

---@return string root as a message shows it
function AtRoot:name() return tostring(core.number(self.root[self.fine], SHOWN_DIGITS)) end

---@param study steffen.Study
---@param problem steffen.Problem whose F takes a number
---@param digits? integer that are wanted
---@return steffen.AtRoot
function AtRoot.new(study, problem, digits)
  local rough = (digits or DOUBLE_DIGITS) + GUARD_DIGITS
  local self = setmetatable({ study = study, problem = problem, rough = rough, fine = rough + GUARD_DIGITS,
    coefficients = {} }, AtRoot)
  self.root = self:settled(function(own) return self:refined_root(own + GUARD_DIGITS) end)
    or errors.raise "the root that the start reaches changes with the precision; give a nearer x0"

  for k = 0, study.multiplicity do
    if numbers.is_zero(self:coefficient(k)[self.fine]) ~= (k < study.multiplicity) then
      errors.raise("the error equation is for a root of multiplicity %d, and the root near %s has another",
        study.multiplicity, self:name())
    end
  end
  return self
end

return AtRoot
