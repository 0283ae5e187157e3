-- Lazy Laurent series in t. A coefficient is computed when it is asked for, from just those that it needs, so no
-- number of terms is chosen beforehand. Coefficients are fractions, or anything with + - * and is_zero; their product
-- need not commute. A zero coefficient is nil.
local failure = require "steffen.analysis.exact.failure"

local series = {}

---@class steffen.Series
---@field low integer|number no term has a lower power; infinite for the series ZERO
---@field high integer|number nor a higher one
---@field rule fun(n: integer): any computes a coefficient
---@field known table<integer, any> false for a zero
---@field normal fun(c: any): any simplifies a coefficient
local Series = {}
Series.__index = Series

---@param low integer|number
---@param high integer|number
---@param normal fun(c: any): any
---@param rule fun(n: integer): any
---@return steffen.Series
function series.new(low, high, normal, rule)
  return setmetatable({ low = low, high = high, normal = normal, rule = rule, known = {} }, Series)
end

local ZERO = series.new(math.huge, -math.huge)

---c t^power
---@param c any
---@param power integer
---@param normal fun(c: any): any
---@return steffen.Series
function series.term(c, power, normal)
  return c:is_zero() and ZERO or series.new(power, power, normal, function() return c end)
end

---@param n integer
---@return any coefficient of t^n
function Series:at(n)
  if n < self.low or n > self.high then return nil end

  local c = self.known[n]
  if c == nil then
    failure.check_work()
    c = self.rule(n)
    c = c and self.normal(c)
    c = c and not c:is_zero() and c or false
    self.known[n] = c
  end
  return c or nil
end

---The valuation, if it is at most `limit`; else a lower bound above the limit.
---@param limit integer
---@return integer|number
function Series:start(limit)
  while self.low <= limit and not self:at(self.low) do
    self.low = self.low < self.high and self.low + 1 or math.huge
  end
  return self.low
end

---A sum in which nil is 0.
local function plus(a, b) return a and b and a + b or a or b end

---A series of one term is computed at once, so that a constant that cancels is known to be ZERO.
---@param s steffen.Series
---@return steffen.Series
local function folded(s) return s.low >= s.high and not s:at(s.low) and ZERO or s end

---@param a steffen.Series
---@param convert fun(c: any): any linear
---@return steffen.Series
function series.map(a, convert)
  if a == ZERO then return a end
  return series.new(a.low, a.high, a.normal, function(n) return a:at(n) and convert(a:at(n)) end)
end

---@param a steffen.Series
---@return steffen.Series
function Series.__unm(a) return series.map(a, function(c) return -c end) end

---@param a steffen.Series
---@param b steffen.Series
---@return steffen.Series
function Series.__add(a, b)
  if a == ZERO or b == ZERO then return a == ZERO and b or a end
  return folded(series.new(math.min(a.low, b.low), math.max(a.high, b.high), a.normal,
    function(n) return plus(a:at(n), b:at(n)) end))
end

---@param a steffen.Series
---@param b steffen.Series
---@return steffen.Series
function Series.__sub(a, b)
  if a == b or b == ZERO then return a == b and ZERO or a end
  return folded(series.new(math.min(a.low, b.low), math.max(a.high, b.high), b.normal, function(n)
    local p, q = a:at(n), b:at(n)
    return p and q and p - q or p or q and -q
  end))
end

---Σ a_k b_(n-k), for k from `first`
---@param a steffen.Series
---@param b steffen.Series
---@param n integer
---@param first integer
---@return any
local function convolution(a, b, n, first)
  local sum
  for k = math.max(first, n - b.high), math.min(a.high, n - b.low) do
    local p = a:at(k)
    local q = p and b:at(n - k)
    if q then sum = plus(sum, p * q) end
  end
  return sum
end

---@param a steffen.Series
---@param b steffen.Series
---@return steffen.Series
function Series.__mul(a, b)
  if a == ZERO or b == ZERO then return ZERO end
  return series.new(a.low + b.low, a.high + b.high, a.normal, function(n)
    -- Each leading zero of one factor saves a term of the other, so both are searched in turn.
    repeat
      local low = a.low + b.low
      if low > n then return nil end
      a:start(a.low)
      if a.low + b.low <= n then b:start(b.low) end
    until a.low + b.low == low
    return convolution(a, b, n, a.low)
  end)
end

---The q with b q = a:  q_n = b_v⁻¹ (a_(n+v) - Σ_(k>v) b_k q_(n+v-k))
---@param b steffen.Series whose `start` has found its valuation v
---@param a steffen.Series
---@return steffen.Series
function series.solve(b, a)
  local v = b.low
  local inverse = b.normal(1 / b:at(v))
  if a == ZERO then return a end

  local q
  q = series.new(a.low - v, b.high == v and a.high - v or math.huge, a.normal, function(n)
    if q:start(n - 1) > n then return nil end
    for k = q.low, n - 1 do q:at(k) end

    local lower = convolution(b, q, n + v, v + 1)
    local rest = plus(a:at(n + v), lower and -lower)
    return rest and inverse * rest
  end)
  return q
end

---Σ_k coefficient(k) s^k
---@param s steffen.Series which tends to 0
---@param coefficient fun(k: integer): steffen.Series without a pole
---@return steffen.Series
function series.power_sum(s, coefficient)
  local terms, power = { [0] = coefficient(0) }, nil
  if s == ZERO then return terms[0] end

  return series.new(0, math.huge, s.normal, function(n)
    local sum = terms[0]:at(n)
    for k = 1, s:start(n) <= n and n // s.low or 0 do
      if not terms[k] then
        power = power and power * s or s
        terms[k] = coefficient(k) * power
      end
      sum = plus(sum, terms[k]:at(n))
    end
    return sum
  end)
end

return series
