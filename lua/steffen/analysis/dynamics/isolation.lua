-- The roots of an exact polynomial that has no multiple root, and the order in which they are listed.
local algebra = require "steffen.algebra"
local core = require "steffen.core"
local failure = require "steffen.analysis.exact.failure"
local rounding = require "steffen.analysis.dynamics.rounding"
local values = require "steffen.analysis.exact.values"

local isolation = {}

---@param ring steffen.Univariate
---@param p steffen.Fraction
---@return fun(bits: integer): steffen.Ball[] at each ball holds one root, with so many bits right. Their order stays.
function isolation.balls(ring, p)
  local balls, accuracy, precision = {}, 0, values.FIRST_BITS
  return function(bits)
    while accuracy < bits do
      balls, accuracy = algebra.ball_polynomial(ring:balls(p, precision)):roots(balls, failure.check_work)
      precision = 2 * precision
    end
    return balls
  end
end

---By real parts, then by imaginary parts; infinity is last.
---@param a steffen.Number
---@param b steffen.Number
---@return boolean
function isolation.precedes(a, b)
  if a == math.huge or b == math.huge then return a ~= math.huge end
  return core.re(a) < core.re(b) or core.re(a) <= core.re(b) and core.im(a) < core.im(b)
end

---@param ring steffen.Univariate
---@param p steffen.Fraction
---@param digits? integer
---@return steffen.Number[] roots in order
function isolation.numbers(ring, p, digits)
  local at, list = isolation.balls(ring, p), {}
  for k = 1, ring:degree(p) do list[k] = rounding.number(function(bits) return at(bits)[k] end, digits) end
  table.sort(list, isolation.precedes)
  return list
end

return isolation
