-- F is one function on numbers, on its tape, on intervals and in st.roots. The oracle is the call on numbers.
local core = require "steffen.core"
local numeric = require "support.numeric"
local st = require "steffen"

local C = st.complex
local TRIALS = tonumber(os.getenv "STEFFEN_TRIALS") or 1 -- a factor, for a longer sweep

local OPERATIONS = {
  neg = function(u) return -u end, add = function(u, v) return u + v end, sub = function(u, v) return u - v end,
  mul = function(u, v) return u * v end, div = function(u, v) return u / v end, pow = function(u, v) return u^v end,
  mod = function(u, v) return u % v end, idiv = function(u, v) return u // v end,
  min = st.min, max = st.max, angle = st.atan, log_to_base = st.log, root = st.root, complex = C,
  select = function(u, v) return st.select(u, v, 1 - u) end,
  dot = function(u, v) return st.dot({ u, 1 }, { v, u }) end, norm = function(u, v) return st.norm { u, v } end,
  matrix = function(u, v) return (st.matrix { { 0.5, -2 } } * { u, v })[1] end,
}
for _, name in ipairs { "abs", "sign", "floor", "ceil", "re", "im", "conj", "log10" } do
  OPERATIONS[name] = function(u) return st[name](u) end
end
for name, row in pairs(core.FUNCTIONS) do
  if row.public and pcall(st[name], 1) then OPERATIONS[name] = function(u) return st[name](u) end end
end
for _, k in ipairs { 0, 1, 2, 3, -1, -3, 0.5, -0.5, 1 / 3, 65 } do
  OPERATIONS["power " .. k] = function(u) return u^k end
  OPERATIONS["root " .. k] = function(u) return st.root(u, k) end
end
for _, name in ipairs { "besselj", "bessely", "besseli", "besselk" } do
  for _, order in ipairs { 1, 0.5 } do OPERATIONS[name .. order] = function(u) return st[name](order, u) end end
end
OPERATIONS.lower_lambertw = function(u) return st.lambertw(u, -1) end

-- Real ones, complex ones, some that are either, and some that the tape folds into a constant.
local OPERANDS = {
  function(z) return z end, st.re, st.im, st.conj,
  function(z) return -st.abs(z) end,
  function(z) return st.re(z) + 0 * z end,
  function(z) return st.re(z) + C(0) end,
  function(z) return st.select(st.im(z), z, st.re(z)) end,
  function(z) return st.min(z, st.const(-0.25)) end,
  function(z) return 0 * z - 1.5 end,
  function(z) return 0 * st.re(z) - 1.5 end,
  function(z) return -2 * z^0 end,
}
local ADDS_COMPLEX_ZERO = 7
-- The result of an operation is real or complex too, which a second one shows.
local OUTER = { function(w) return w end, function(w) return st.re(st.root(w - 1000.25, 3)) end }

local function is_finite(value) return core.log10_abs(value) < math.huge end

local function sorted_names(set)
  local names = {}
  for name in pairs(set) do names[#names + 1] = name end
  table.sort(names)
  return names
end

local function holds(pair, value, slack)
  for _, part in ipairs { st.re, st.im } do
    if part(value) < part(pair[1]) - slack or part(value) > part(pair[2]) + slack then return false end
  end
  return true
end

-- Calls check(F, z) about `count` times for each operation, on random operands. Half of the points lie on an axis.
-- The check returns what is wrong, if anything.
local function for_each_case(seed, count, complex, check)
  local random, faults = numeric.generator(seed), {}
  local function pick(list) return list[math.floor(random(0, #list)) + 1] end
  for _, name in ipairs(sorted_names(OPERATIONS)) do
    for _ = 1, math.floor(count * TRIALS + random(0, 1)) do
      local i, j = pick(numeric.list(#OPERANDS, math.floor)), pick(numeric.list(#OPERANDS, math.floor))
      local outer, z = pick(OUTER), pick { 0, 1, 1, 1 } * random(-3, 3) + 0.0
      if complex then z = C(z, pick { 0, 1, 1 } * random(-3, 3)) end
      local function F(x) return outer(OPERATIONS[name](OPERANDS[i](x), OPERANDS[j](x))) end
      local takes_arithmetic = complex or not (name == "complex" or i == ADDS_COMPLEX_ZERO or j == ADDS_COMPLEX_ZERO)
      local fault = takes_arithmetic and select(2, pcall(check, F, z))
      faults[#faults + 1] = fault and ("%s of the operands %d and %d at %s: %s"):format(name, i, j, z, fault) or nil
    end
  end
  assert.equal("", table.concat(faults, "\n"))
end

describe("every operation", function()
  for _, arithmetic in ipairs(numeric.ARITHMETICS) do
    local digits, complex = arithmetic.digits, arithmetic.complex

    it("has on a tape the value that it has on numbers, in " .. arithmetic.name, function()
      local kind = { digits = digits, complex = complex }
      for_each_case(21, 4, complex, function(F, z)
        local func = { F = F, name = "F", inputs = 1, outputs = 1, scalar = true }
        local tape <close> = assert(core.record(func, kind))
        func.tape = tape
        local expected, actual = F(st.number(z, 60)), core.evaluate(func, { z }, kind)[1]
        local difference = ("%s on numbers, and %s on the tape"):format(expected, actual)
        if not is_finite(expected) then return is_finite(actual) and difference end

        local scale = st.abs(expected) + 1
        if not numeric.is_close(expected, actual, arithmetic.good - 2, scale) then return difference end
        local range = core.enclose(tape, { z }, { z }, kind)[1]
        return range.defined and not holds(range, expected, scale * 10^-(digits or 14)) and "outside its enclosure"
      end)
    end)

    it("keeps its root in st.roots, in " .. arithmetic.name, function()
      local searches = 0
      for_each_case(digits or 22, 0.25, complex, function(F, z)
        if not is_finite(F(st.number(z, 20))) then return false end
        searches = searches + 1
        local weight = 2^-math.ceil(10 + 4 * core.log10_abs(1 + st.abs(F(st.number(z, 20)))))
        local reach = (complex and C(1, 1) or 1) / 4096
        local all = st.roots(function(x) return x - z + weight * (F(x) - F(st.const(z))) end,
          { box = { z - reach, z + 2 * reach }, digits = digits and 20 })

        local is_kept = false
        for _, root in ipairs(all) do is_kept = is_kept or st.abs(root.x - z) < 1e-14 end
        for _, cluster in ipairs(all.unresolved) do is_kept = is_kept or holds(cluster.box[1], z, 0) end
        return not is_kept and tostring(all)
      end)
      assert.is_true(searches > 8)
    end)
  end
end)
