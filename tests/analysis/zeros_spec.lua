-- The root finder for polynomials. Each polynomial is built from its roots, or has them in closed form.
local algebra = require "steffen.algebra"

local function ignore() end

local function holds(ball, point) return select(2, (ball - point):sizes()) == -math.huge end

local function with_roots(roots)
  local p = { 1 }
  for _, root in ipairs(roots) do
    for k = #p + 1, 1, -1 do p[k] = (p[k - 1] or 0) - root * (p[k] or 0) end
  end
  return algebra.ball_polynomial(p)
end

local function read(bits, texts)
  local roots = {}
  for k, text in ipairs(texts) do roots[k] = algebra.ball(bits, text:match "^(%S+) (%S+)$") end
  return roots
end

-- For each root, the one ball that holds it.
local function places(roots, balls)
  assert.equal(#roots, #balls)
  local list = {}
  for k, root in ipairs(roots) do
    for j, ball in ipairs(balls) do
      if holds(ball, root) then
        assert.is_nil(list[k])
        list[k] = j
      end
    end
    assert.is_number(list[k])
  end
  return list
end

describe("the roots of a polynomial of balls", function()
  local wilkinson = {}
  for k = 1, 20 do wilkinson[k] = k .. " 0" end

  for name, texts in pairs {
    ["one root"] = { "0.3 -2" },
    ["real roots and pairs"] = { "-0.1566 0", "0.8987 0", "0.877 0", "-0.558 0.178", "-0.558 -0.178" },
    ["a root at 0"] = { "0 0", "0 1", "0 -1", "3 0" },
    ["Wilkinson's roots"] = wilkinson,
    ["roots beyond the range of doubles"] = { "1e-5000 0", "-3e-200 1e-200", "1 1", "0 2e130", "7e900 0" },
    ["a cluster that doubles cannot part"] = { "1 1e-20", "1 -1e-20", "-1 0" },
  } do
    it("are proved in one call for " .. name .. ", and keep their order with more bits", function()
      local balls, accuracy = with_roots(read(256, texts)):roots({}, ignore)
      local roots = read(2000, texts)
      local order = places(roots, balls)
      assert.is_true(accuracy > 170)

      balls, accuracy = with_roots(read(1024, texts)):roots(balls, ignore)
      assert.same(order, places(roots, balls))
      assert.is_true(accuracy > 930)
    end)
  end

  it("are proved for seeded real polynomials", function()
    for seed = 1, 40 do
      math.randomseed(seed)
      local texts = {}
      for k = 1, math.random(2, 12) do
        local re, im = k / 7 - 1 + math.random() / 10, math.random(0, 1) * (0.1 + math.random())
        texts[#texts + 1] = ("%.6f %.6f"):format(re, im)
        texts[#texts + 1] = im > 0 and ("%.6f %.6f"):format(re, -im) or nil
      end
      local balls, accuracy = with_roots(read(128, texts)):roots({}, ignore)
      assert.is_true(accuracy > 70, seed)
      places(read(500, texts), balls)
    end
  end)

  it("are not called isolated until the bits part them", function()
    local texts = { "2 0", "2 1e-60", "-1 0" }
    local starts, accuracy = with_roots(read(128, texts)):roots({}, ignore)
    assert.equal(0, accuracy)
    places(read(2000, texts), (with_roots(read(512, texts)):roots(starts, ignore)))

    assert.equal(0, select(2, with_roots(read(512, { "2 0", "2 0", "-1 0" })):roots({}, ignore)))
    assert.equal(0, select(2, algebra.ball_polynomial { 1, 1, algebra.ball(128, "+/- 1") }:roots({}, ignore)))
    assert.equal(0, select(2, algebra.ball_polynomial { 1, algebra.ball(128, "+/- inf"), 1 }:roots({}, ignore)))
  end)

  it("of z^400 - 2 have the modulus 2^(1/400), and two are real", function()
    local p = { algebra.ball(128, -2) }
    for k = 2, 401 do p[k] = k // 401 end
    local balls, accuracy = algebra.ball_polynomial(p):roots({}, ignore)
    assert.is_true(accuracy > 90)

    local real = 0
    for _, ball in ipairs(balls) do
      assert.near(2^(1 / 400), ball:abs():floats(), 1e-15)
      if select(2, ball:floats()) == 0 then real = real + 1 end
    end
    assert.same({ 400, 2 }, { #balls, real })
  end)

  it("pass on an error of the check", function()
    local function stop() error("stop", 0) end
    assert.has_error(function() algebra.ball_polynomial { 1, 0, 1 }:roots({}, stop) end, "stop")
  end)
end)

describe("the largest real root", function()
  local x = algebra.variable(1)

  it("may be multiple, and is never a complex root near the axis", function()
    local near_five = (x - 5) * (x - 5) + 1 / algebra.rational("1" .. ("0"):rep(200))
    assert.equal(math.sqrt(2), algebra.largest_root(x * (x * x - 2) * (x * x - 2) * near_five, 1))

    local none = algebra.largest_root(near_five, 1)
    assert.is_true(none ~= none)
  end)
end)
