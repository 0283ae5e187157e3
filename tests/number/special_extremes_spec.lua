-- The special functions where Arb's first try gives no digit.
local numeric = require "support.numeric"
local st = require "steffen"

local function read(text)
  local sign, exponent = text:match "^(%-?)2%^(.*)"
  return sign and tonumber(sign .. 1) * st.const(2)^tonumber(exponent) or st.const(text)
end

describe("a special function", function()
  for _, row in ipairs(numeric.rows "special_extremes") do
    it(("%s has its value at the order %s and the point %s, %s"):format(table.unpack(row, 1, 4)), function()
      local x = st.number(row.im == "-" and read(row.re) or st.complex(read(row.re), row.im), 30)
      local value = row.order == "-" and st[row[1]](x) or st[row[1]](st.const(row.order), x)
      numeric.close(st.complex(row.value_re, row.value_im), value, 29)
    end)
  end

  it("of a large order has its value in double, or overflows", function()
    local function in_double(f, order, x) return st.re(f(order, st.number(st.complex(x)))) end
    assert.equal(-math.huge, in_double(st.bessely, 30000, 1))
    numeric.close(st.besselj(10000, st.number(12000, 30)), in_double(st.besselj, 10000, 12000), 15)
  end)

  it("of a large order has a certified zero", function()
    -- Olver's expansion: j = ν + 1.8557571 ν^(1/3) + 1.033150 ν^(-1/3) - 0.00397/ν + ...
    local order = 8000
    for _, arithmetic in ipairs(numeric.REAL) do
      local r = st.solve(function(x) return st.besselj(order, x) end,
        { x0 = 8037, digits = arithmetic.digits, method = st.methods.newton() })
      assert.is_true(r.certified, tostring(r))
      numeric.close(order + 1.8557571 * 20 + 1.033150 / 20, r.x, 9)
    end
  end)

  it("has at infinity the limit that it has in double", function()
    assert.equal(0, st.tonumber(st.number(st.besselj(0, math.huge), 30)))
  end)

  it("is NaN past its limits", function()
    assert.equal("nan", st.format(st.bessely(1e6, st.number(1, 30))))
    assert.equal("nan", st.format(st.besselj(0, st.number("1e6000", 30))))
  end)
end)
