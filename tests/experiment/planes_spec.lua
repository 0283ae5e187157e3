local drawing = require "support.drawing"
local json = require "dkjson"
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local plans = require "experiment.plans"
local process = require "support.process"
local st = require "steffen"

local newton, halley = st.methods.newton(), st.methods.halley()
local square = st.problem { name = "square", F = function(z) return z^2 - 1 end }

describe("st.planes", function()
  local all = st.planes { problems = { square, { st.problems.p2, name = "$q$", x = { -1, 3 } } }, size = 20,
    methods = { newton, { st.SW(2), max_iter = 5 } } }

  it("is the list of the planes, by problem and then by method, each with its options", function()
    assert.same({ "Newton", "SW_2", "Newton", "SW_2" }, plans.each(all, "method"))
    assert.same({ "square", "square", "$q$", "$q$" }, plans.each(all, "problem"))
    local alone = st.plane(st.problems.p2, { method = st.SW(2), max_iter = 5, x = { -1, 3 }, size = 20 })
    assert.same({ alone.outcomes, alone.counts }, { all[4].outcomes, all[4].counts })
  end)

  it("is a table of shares, as percentages in print and as fractions in data", function()
    -- Newton's basins of x² = 1 are the half planes, and a quarter of the window { -1, 3 } is negative.
    assert.matches("\n  Newton +50.00 +50.00 +%- +%- +100.00 +0.00 +0.00 ", tostring(all))
    assert.matches("For q, root 1 is (1, 1); root 2 is (1, -1);", tostring(all), 1, true)
    local rows = json.decode(plans.saved(all, "t.json"))
    assert.same({ 0.375, 0.375, 0.125, 0.125, 1 }, numeric.list(5, function(k)
      return rows[3][k < 5 and ("share[%d]"):format(k) or "converged"]
    end))
    for i, r in ipairs(rows) do
      assert.same({ all[i].mean_iterations, all[i].entropy }, { r.mean_iterations, r.entropy })
      assert.near(1, r.converged + r.diverged + r.undecided, 1e-15)
    end
    assert.matches("\n +%*?20\n", tostring(all:table { columns = { { "width", function(p) return p.width end } } }))
  end)

  it("does not round a share to 0 or to 100", function()
    -- Only the start 0 has no Newton step.
    local text = tostring(st.planes { problems = { square }, methods = { newton }, size = { 29999, 1 } })
    assert.matches("> 99.99", text)
    assert.matches("< 0.01", text)
  end)

  it("has a column for the other attractors, if there are any", function()
    -- Newton's method on z³ - 2z + 2 has the superattracting cycle {0, 1}.
    local near_zero = st.planes { problems = { "z^3 - 2*z + 2" }, methods = { newton }, attractors = true, size = 6,
      x = { -0.01, 0.01 }, y = { -0.01, 0.01 } }
    local r = json.decode(plans.saved(near_zero, "t.json"))[1]
    assert.same({ 1, 0, 0 }, { r.attractors, r.converged, r.undecided })
    assert.is_nil(tostring(all):find "attractors")
  end)

  it("compiles with pdflatex", function()
    if not process.has "pdflatex" then return pending "there is no pdflatex" end
    local folder <close> = process.folder()
    all:save(folder.path .. "/t.tex", { standalone = true, best = true, caption = "Basins" })
    process.pdflatex(folder, "t")
    assert.matches("Newton & $50.00$ & $50.00$ & -- & -- & \\textbf{\\boldmath $100.00$}",
      process.read(folder.path .. "/t.tex"), 1, true)
  end)

  it("gives a root one column and one colour, however each plane numbers it", function()
    local mixed = st.planes { problems = { square }, size = 20, x = { -1, 3 },
      methods = { { newton, roots = { -1, 1 } }, { halley, roots = { 1, -1 } } } }
    assert.equal("problem,share[1],share[2]\nsquare,0.25,0.75\nsquare,0.25,0.75\n",
      plans.saved(mixed, "t.csv", { columns = { "shares" } }))
    local rasters = drawing.record(mixed, { colors = { "#000001", "#000002" } }).raster
    assert.same({ 1, 2, 2, 1 }, { rasters[1][2][1], rasters[1][2][2], rasters[2][2][1], rasters[2][2][2] })
  end)

  it("is a grid with a row and a legend for each problem", function()
    local drawn = drawing.record(all)
    local boxes = numeric.list(4, function(i) return drawn.raster[i][4] end)
    assert.is_true(boxes[1].y == boxes[2].y and boxes[1].x == boxes[3].x and boxes[3].y > boxes[1].y)
    assert.matches("SW2 on square", drawn.words)
    assert.equal(1, select(2, drawn.words:gsub("%(1, −1%)", "")))
    assert.is_nil(drawing.record(all, { legend = false }).words:find "%(1, −1%)")
  end)

  it("draws a grid of planes of critical points", function()
    local critical = st.planes { problems = "z^2 - 1", methods = st.methods.king(), parameter = "beta",
      start = "critical", size = 5 }
    assert.matches("reach a root", drawing.record(critical).words)
  end)

  for _, digits in ipairs { false, 30 } do
    it("marks no mean over few starts, with digits = " .. tostring(digits), function()
      local function marked(...)
        local methods = {}
        for k, limit in ipairs { ... } do methods[k] = { newton, max_iter = limit, name = "to" .. limit } end
        local some = st.planes { problems = { square }, methods = methods, size = 20, digits = digits or nil }
        local text = tostring(some:table { columns = { "method", "mean_iterations" }, best = true })
        return text:match "(to%d+) +%*", text:find "too few starts" ~= nil
      end
      -- In 2, 3, 4 and 9 iterations, about 8, 34, 68 and 100% of the starts converge.
      assert.same({ "to80", true }, { marked(3, 80) })
      assert.same({ "to80", true }, { marked(4, 80) })
      assert.same({ nil, true }, { marked(2, 3) })
      assert.same({ "to7", false }, { marked(7, 80) })
    end)
  end

  it("refuses what it cannot do, and names the plane", function()
    misuse("needs problems", function() st.planes { methods = { newton } } end)
    misuse("takes methods = { ... }, not method", function() st.planes { problems = { square }, method = newton } end)
    misuse("did you mean 'size'?", function() st.planes { problems = { square }, sizes = 5 } end)
    local unsuited = { problems = { st.problems.p2 }, methods = { st.methods.king() }, size = 5 }
    misuse("(in the plane of King on p2)", function() st.planes(unsuited) end)
    misuse("must end in one of", function() all:save "t.xlsx" end)
    misuse("a table of planes has no option 'shade'", function() all:save("t.tex", { shade = true }) end)
    misuse("a grid of planes has no option 'best'", function() all:save("t.png", { best = true }) end)
    misuse("with a colon", function() all.save "t.csv" end)
  end)
end)
