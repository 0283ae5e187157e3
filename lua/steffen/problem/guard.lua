-- Whether F on numbers is the function that a run has recorded. A tape cannot see `x == 0`, `y ~= y` or math.random().
local core = require "steffen.core"
local errors = require "steffen.util.errors"

local guard = {}

local CHECK_DIGITS = 20

---@param value steffen.Number
---@return boolean
local function is_finite(value) return core.log10_abs(value) < math.huge end

---Whether a double lies between two ends. One that is the rounding of an exact end may lie beyond that end.
---@param value steffen.Number
---@param lo steffen.Number
---@param hi steffen.Number
---@return boolean
local function is_between(value, lo, hi)
  if value == 0 then return lo <= 0 and hi >= 0 end
  return value == lo or value == hi or core.tonumber(lo) < value and value < core.tonumber(hi)
end

---@param value steffen.Number
---@param side steffen.Pair
---@return boolean
local function is_inside(value, side)
  return is_between(core.re(value), core.re(side[1]), core.re(side[2]))
    and is_between(core.im(value), core.im(side[1]), core.im(side[2]))
end

---@param func steffen.Function
---@param x steffen.Number[]
---@return steffen.Number[]|nil point in double or complex double; nil if F must not be called there
local function nearest_doubles(func, x)
  if not func.sides and #x == func.inputs and core.are_plain(x) then return x end
  local point = {}
  for j = 1, func.inputs do
    point[j] = core.number(x[j])
    if not is_finite(point[j]) or func.sides and not is_inside(point[j], func.sides[j]) then return nil end
  end
  return point
end

---@param func steffen.Function
---@param arithmetic steffen.Arithmetic
---@param x? steffen.Number[] whose branches an F without a tape follows
---@return userdata|nil tape to be closed
local function record_anew(func, arithmetic, x)
  local _, tape = errors.collect(core.record, func, arithmetic, not func.tape and x or nil)
  return tape
end

---Whether F is finite on doubles where the run finds no value. No more can be told of an F that cannot be recorded.
---@param func steffen.Function
---@param x steffen.Number[]
---@param plain steffen.Number[]
---@return boolean
local function fills_a_hole(func, x, plain)
  local own = core.evaluate(func, x, { digits = CHECK_DIGITS, complex = func.arithmetic.complex })
  for i, value in ipairs(plain) do
    if is_finite(value) and not is_finite(own[i]) then return true end
  end
  return false
end

---F on doubles, unless its tape gives the same to within rounding, or F takes no doubles.
---@param func steffen.Function
---@param x steffen.Number[]
---@return steffen.Number[]|nil
local function suspect_values(func, x)
  local works, values = core.call("free", core.evaluate_plain, func, x, { complex = func.arithmetic.complex })
  if not (works and values) then return nil end

  -- A float never equals st.const(0), so an F that avoids 0/0 by that test gives NaN on floats only.
  if not func.tape then
    for _, value in ipairs(values) do
      if not is_finite(value) then return nil end
    end
  end
  return values
end

---A tape has exact constants, such as 1 - st.cos(1e-6), which lose their digits in a call on doubles. So a difference
---counts only if it stays when F is recorded with rounded constants, or if F changes from one recording to the next.
---@param func steffen.Function
---@param x steffen.Number[]
---@param plain steffen.Number[]
---@return boolean
local function differs_on_doubles(func, x, plain)
  local complex = func.arithmetic.complex
  local rounded <close> = record_anew(func, { complex = complex, plain = true }, x)
  if not rounded then return func.tape ~= nil or fills_a_hole(func, x, plain) end
  if not core.agrees(rounded, x, plain) then return true end
  if not func.tape then return false end

  local again <close> = record_anew(func, func.arithmetic)
  return not (again and core.agrees(again, x, core.evaluate(func, x, { complex = complex })))
end

---F of the real parts of its unknowns, which on complex doubles are Lua floats.
---@param func steffen.Function
---@return steffen.Function
local function on_real_parts(func)
  local function F(z)
    if func.scalar then return func.F(core.re(z)) end
    for j = 1, #z do z[j] = core.re(z[j]) end
    return func.F(z)
  end
  return setmetatable({ F = F }, { __index = func })
end

---A complex number never equals a Lua number, so `z == 0` shows only on floats. They say nothing at a point where the
---real function is not the complex one, as for the cube root of -1.
---@param func steffen.Function of a complex run
---@param x steffen.Number[]
---@param plain steffen.Number[]
---@return boolean
local function differs_on_floats(func, x, plain)
  local real <close> = record_anew(on_real_parts(func), { complex = true, plain = true }, x)
  if not real then return fills_a_hole(func, x, plain) end
  local has_values, agrees = core.call("free", core.agrees, real, x, plain) -- a constant may have none, as √-2 - i
  return has_values and not agrees and core.agrees(real, x, core.evaluate(func, x, { complex = true }))
end

---@param x steffen.Number[]
---@return boolean
local function is_real(x)
  for _, value in ipairs(x) do
    if core.im(value) ~= 0 then return false end
  end
  return true
end

---Whether F differs from the function of the run beyond rounding errors, at the point of doubles that is nearest to x.
---@param func steffen.Function
---@param x steffen.Number[]
---@return "doubles"|"floats"|nil kind on doubles of the run's own kind; or, in a complex run, only on real floats
---@return steffen.Number[]|nil values that F has there
function guard.difference(func, x)
  local is_called_on_doubles = not func.tape and not func.arithmetic.digits
  local point = nearest_doubles(func, x)
  if not point then return nil end

  local plain = not is_called_on_doubles and suspect_values(func, point)
  if plain and differs_on_doubles(func, point, plain) then return "doubles", plain end

  plain = func.arithmetic.complex and is_real(point) and suspect_values(on_real_parts(func), point)
  if plain and differs_on_floats(func, point, plain) then return "floats", plain end
  return nil
end

return guard
