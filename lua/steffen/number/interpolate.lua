-- st.interpolate: a table of values as a function, in every arithmetic and on the tape.
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local numbers = require "steffen.number"

local column_rule, kind_rule = check.list_of(numbers.real), check.one_of "linear"

---@param xs steffen.Number[] rising
---@param ys steffen.Number[]
---@param kind? "linear"
---@return fun(x: steffen.Number): steffen.Number
return function(xs, ys, kind)
  xs, ys = column_rule(xs, "xs"), column_rule(ys, "ys")
  kind_rule(kind or "linear", "the kind of interpolation")
  if #xs ~= #ys or #xs < 2 then
    errors.raise("xs and ys must have one length, of 2 or more, not %d and %d", #xs, #ys)
  end

  local slopes = {}
  for k = 1, #xs - 1 do
    if xs[k + 1] <= xs[k] then errors.raise("xs must rise, but xs[%d] is not above xs[%d]", k + 1, k) end
    slopes[k] = (core.const(ys[k + 1]) - ys[k]) / (core.const(xs[k + 1]) - xs[k])
  end

  -- The pieces from `first` to `last`, by bisection. A tape holds them all, and a number needs only one.
  local function value(x, first, last)
    if first == last then return ys[first] + slopes[first] * (x - xs[first]) end
    local middle = (first + last + 1) // 2
    if core.inspect(x) == "traced" then
      return core.select(x - xs[middle], value(x, middle, last), value(x, first, middle - 1))
    end
    return core.re(x) > xs[middle] and value(x, middle, last) or value(x, first, middle - 1)
  end
  return function(x) return value(x, 1, #slopes) end
end
