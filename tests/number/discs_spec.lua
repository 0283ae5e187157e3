-- Complex enclosures of long chains of products and functions, which rectangles alone would blow up.
local core = require "steffen.core"
local numeric = require "support.numeric"
local st = require "steffen"

local C = st.complex
local TRIALS = tonumber(os.getenv "STEFFEN_TRIALS") or 1 -- a factor, for a longer sweep
local EIGHTH = st.exp(st.i * st.pi / 4)

-- 1 + z + ... + z^n, whose roots are the roots of unity of the order n + 1, except 1.
local function horner(n)
  return function(z)
    local sum = 1
    for _ = 1, n do sum = sum * z + 1 end
    return sum
  end
end

local LINKS = {
  function(w, z) return w * z + 0.25 end, function(w, z) return w / (z + 0.5) - 0.125 end,
  function(w) return w * w / 2 + C(0.25, 0.5) end, function(w, z) return z - 1 / (w + 2) end,
  function(w) return st.conj(w) * C(0.6, 0.8) end, function(w, z) return -w * st.conj(z) end,
  function(w, z) return w * st.abs(z) + st.re(w) * st.i end, function(w, z) return st.select(w, w * z, w - z) end,
  function(w) return st.sqrt(w) end, function(w) return st.log(w) + 1 end, function(w) return st.exp(w / 2) end,
  function(w) return st.atan(w) * C(1, 1) end, function(w) return st.asin(w) end, function(w, z) return w^(z / 2) end,
  function(w) return st.root(w, 3) * C(0, 1) end, function(w) return st.sign(w) * w end,
}

local function random_chain(random)
  local links = numeric.list(math.floor(random(8, 24)), function(k)
    return LINKS[math.floor(random(0, k < 7 and 6 or #LINKS)) + 1]
  end)
  return function(z)
    local w = z
    for _, link in ipairs(links) do w = link(w, z) end
    return w
  end
end

for _, arithmetic in ipairs { numeric.COMPLEX, numeric.MPC } do
  local digits, good = arithmetic.digits, arithmetic.good

  describe("in " .. arithmetic.name, function()
    it("the enclosure of a random chain holds its values at the corners of the box", function()
      local random, kind, bounded = numeric.generator(303), { digits = digits, complex = true }, 0
      for trial = 1, 100 * TRIALS do
        local F = random_chain(random)
        local tape <close> = assert(core.record({ F = F, name = "F", inputs = 1, outputs = 1, scalar = true }, kind))
        local low = st.number(C(random(-1.5, 1.5), random(-1.5, 1.5)), 90)
        local side = st.number(2, 90)^-math.floor(random(2, 30))
        local range = core.enclose(tape, { low }, { low + side * C(1, 1) }, kind)[1]
        for _, corner in ipairs(range.defined and { 0, 1, st.i, C(1, 1) } or {}) do
          local value = F(low + side * corner)
          bounded = bounded + 1
          for _, part in ipairs { st.re, st.im } do
            assert.is_true(part(range[1]) <= part(value) and part(value) <= part(range[2]), "trial " .. trial)
          end
        end
      end
      assert.is_true(bounded > 200 * TRIALS)
    end)

    it("st.solve and st.certify prove a root of Horner's rule", function()
      for _, n in ipairs { 303, 1007 } do
        local start = (1 + 0.303 / n) * EIGHTH
        local r = st.solve(horner(n), { x0 = start, digits = digits })
        numeric.reaches(EIGHTH, r, good)
        assert.is_true(r.certified and st.abs(st.number(r.x, 90) - EIGHTH) <= r.error_bound + 2^-53)
        assert.is_true(st.certify(horner(n), start, { digits = digits }).radius < 10^-good)
      end
    end)

    it("st.certify proves a root of a chain of quotients, of functions, and of a system", function()
      local z0 = C(0.125, 0.0625)
      for _, link in ipairs {
        function(w) return w / (EIGHTH + w / 1024) end,
        function(w) return st.sin(w / 8) * 8 * EIGHTH end,
      } do
        local function G(w)
          for _ = 1, 400 do w = link(w) end
          return w
        end
        local value = G(st.number(z0, 90))
        local c = st.certify(function(z) return G(z) - value end, z0, { digits = digits })
        assert.is_true(c.proved and c.radius < 10^(2 - good), tostring(c))
      end
      local function F(v) return { horner(303)(v[1]) + v[2] - v[1]^2, v[2] - st.i } end
      numeric.close({ EIGHTH, st.i }, st.certify(F, { 1.0001 * EIGHTH, st.i }, { digits = digits }).x, good)
    end)

    it("st.roots finds the roots of Horner's rule", function()
      local all = st.roots(horner(303), { box = { C(0.69, 0.69), C(0.72, 0.72) }, digits = digits })
      assert.is_true(all.complete and #all == 1, tostring(all))
      numeric.close(EIGHTH, all[1].x, good)

      all = st.roots(horner(303), { box = { C(1.1, -2), C(3, 2) }, digits = digits })
      assert.is_true(all.complete and #all == 0 and all.boxes < 1000, tostring(all))
    end)

    it("st.roots finds a root of a system with Horner's rule", function()
      local function F(v) return { horner(39)(v[1]) + (v[2] - 2) * C(1, 2), v[2] + v[1]^4 - 1 } end
      local box = { { C(0.7, 0.7), C(0.71, 0.71) }, { C(1.99, -0.01), C(2.02, 0.02) } }
      local all = st.roots(F, { box = box, digits = digits })
      assert.is_true(all.complete and #all == 1, tostring(all))
      numeric.close({ EIGHTH, 2 }, all[1].x, good)
    end)
  end)
end
