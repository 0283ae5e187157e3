local map_plane = require "steffen.plane.map"
local regions = require "steffen.figure.regions"
local st = require "steffen"

describe("the plane of a map", function()
  it("has the basins of 0 and ∞ of z², which the unit circle parts", function()
    for _, options in ipairs { { size = 30 }, { size = 30, instructions = "none" }, { size = 10, digits = 25 } } do
      local p = map_plane({ name = "square", map = function(z) return z^2 end,
        roots = { 0, math.huge } }, options)
      for column = 1, p.width do
        for row = 1, p.height do
          local x, y = p:point(column, row)
          assert.equal(st.tonumber(x^2 + y^2) < 1 and 1 or 2, (p:at(column, row)))
        end
      end
      assert.same({ "0", "∞" }, p.legend)
      assert.equal(0, p.diverged + p.undecided)

      local orbit = p:orbit(2, 0) -- 2, 4, 16, 256, 65536
      assert.same({ 2, 4 }, { orbit.outcome, orbit.iterations })
    end
  end)

  it("gives a cycle one basin, even if ∞ is one of its points", function()
    local basilica = map_plane({ name = "basilica", map = function(z) return z^2 - 1 end,
      roots = { math.huge }, attractors = { { 0, -1 } } }, { size = 41 })
    assert.equal("attractor 1", (basilica:at(22, 21)))
    assert.equal("attractor 1", basilica:orbit(-1.1, 0).outcome)
    assert.near(1, basilica.attractors[1].share + basilica.shares[1], 1e-12)
    assert.matches("2-cycle {0, -1}", tostring(basilica), 1, true)

    local swap = map_plane({ name = "swap", map = function(z) return 1 / z^2 end, roots = {},
      attractors = { { 0, math.huge } } }, { size = 20 })
    assert.same({ 2, 1.0 }, { swap.attractors[1].period, swap.attractors[1].share })
  end)
end)

describe("a picture of regions", function()
  local picture = regions.new { width = 2, height = 2, x = { 0, 1 }, y = { 2, 4 }, title = "Two",
    outcomes = string.pack("=I2I2I2I2", 1, 3, 3, 3), classes = { { label = "a" }, { label = "b" }, { label = "c" } } }

  it("counts its classes, and lists those that occur", function()
    assert.same({ 0.25, 0, 0.75 }, picture.shares)
    assert.same({ 3, 1.0, 2.0 }, { picture:at(2, 1), picture:point(2, 1) })
    assert.equal("Two, 2 x 2\n   25.00%  a\n   75.00%  c", tostring(picture))
  end)

  it("refuses what only a plane can draw", function()
    assert.error_matches(function() picture:save("unused.png", { orbit = {} }) end, "has no orbits")
    assert.error_matches(function() picture:save("unused.png", { colors = { undecided = "red" } }) end,
      "has no colour 'undecided'")
  end)
end)
