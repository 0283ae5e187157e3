-- st.planes as a plan: its problems, sweeps, jobs and journal.
local drawing = require "support.drawing"
local misuse = require "support.misuse"
local numeric = require "support.numeric"
local plans = require "experiment.plans"
local process = require "support.process"
local st = require "steffen"

local newton, king = st.methods.newton(), st.methods.king()
local family = { name = "square", params = { c = 1 },
  build = function(p) return { F = function(z) return z^2 - p.c end, x0 = 3 } end }
local COLUMNS = { "method", "converged", "attractors", "diverged", "mean_iterations", "entropy", "boundary_entropy" }

-- All that a user can see of some planes, but the times.
local function seen(all)
  local parts = { plans.saved(all, "t.json", { columns = COLUMNS }), plans.saved(all, "t.png", { dpi = 40 }) }
  for _, p in ipairs(all) do
    local path = p:orbit(0.01, 0.01)
    parts[#parts + 1] = { p.outcomes, p.counts, p.notes, p.symbols, p.reached, tostring(path), { p:at(2, 3) },
      (tostring(p):gsub("%S+ s\n", "")) }
    for _, root in ipairs(p.roots) do parts[#parts + 1] = tostring(root) end
    for _, cycle in ipairs(p.attractors) do parts[#parts + 1] = tostring(cycle.points) .. tostring(cycle.error) end
  end
  return parts
end

describe("the problems of a plan", function()
  it("are read in one way by st.experiment and st.planes", function()
    local problems = { family, { family, name = "again" }, { "x^2 = 2", name = "text" }, st.problems.cosine }
    local runs = st.experiment { problems = problems, x0 = 1 }
    local all = st.planes { problems = problems, methods = newton, size = 4 }
    assert.same({ "square", "again", "text", "cosine" }, plans.each(all, "problem"))
    assert.same(plans.each(runs, "problem"), plans.each(all, "problem"))
    for _, plan in ipairs { st.experiment, st.planes } do
      misuse("is written st.problems.cosine", function() plan { problems = { "cosine" } } end)
      misuse("list it in methods", function() plan { problems = { { "x = 1", method = newton } } } end)
    end
  end)

  it("of planes may name the unknowns of a text", function()
    local p = st.planes { problems = { { "a = 1", "b = -1", unknowns = { "b", "a" } } }, size = 2 }[1]
    numeric.close({ -1, 1 }, p.roots[1], 15)
  end)
end)

describe("a sweep of planes", function()
  local all = st.planes { problems = { family }, methods = { newton, king }, size = 8,
    sweep = { c = { 1, 4 }, max_iter = { 3, 30 }, beta = { 0, 2 } } }

  it("has each plane as st.plane gives it, in the order of an experiment", function()
    assert.equal(12, #all)
    assert.same({ { c = 1, max_iter = 3 }, { c = 4, max_iter = 3, beta = 2 } }, { all[1].sweep, all[9].sweep })
    local alone = st.plane("z^2 - 4", { method = st.methods.king { beta = 2 }, max_iter = 3, size = 8 })
    assert.same({ alone.outcomes, alone.counts }, { all[9].outcomes, all[9].counts })
  end)

  it("has a column for each name, and the roots of each member of the family", function()
    assert.matches("^problem,method,c,max_iter,beta,converged\nsquare,Newton,1,3,,",
      plans.saved(all, "t.csv", { columns = { "method", "converged" } }))
    assert.matches("For square, c = 1, root 1 is -1; root 2 is 1.\nFor square, c = 4, root 1 is -2; root 2 is 2.",
      tostring(all), 1, true)
  end)

  it("has a row of pictures for each case", function()
    local rasters = drawing.record(all).raster
    assert.is_true(rasters[1][4].y == rasters[3][4].y and rasters[1][4].x == rasters[10][4].x)
  end)

  it("names the value at which a plane fails", function()
    local tiny = { problems = { family }, sweep = { tol = { 1e-200 } } }
    misuse("on square, tol = 1e-200)", function() st.planes(tiny) end)
    misuse("did you mean 'size'", function() st.planes { problems = { family }, sweep = { sizes = { 2 } } } end)
  end)
end)

describe("a plan of planes", function()
  local folder, journal
  before_each(function()
    folder = process.folder()
    journal = folder.path .. "/planes.jsonl"
  end)
  after_each(function() folder:remove() end)

  for name, plan in pairs {
    ["a cycle"] = { problems = "z^3 - 2*z + 2", methods = { newton, king }, attractors = true, size = 21 },
    ["digits"] = { problems = "z^3 - 2*z + 2", methods = newton, attractors = true, size = 5, digits = 30 },
    ["a system"] = { problems = { { "x^3 - 2*x + 2", "y - 1" } }, methods = newton, attractors = true, size = 9 },
    ["exact roots"] = { problems = "z^2 - 2", roots = { st.sqrt(2) }, methods = newton, size = { 7, 4 } },
    ["critical points"] = { problems = "z^2 - 1", methods = king, parameter = "beta", start = "critical", size = 9,
      x = { -4, 4 } },
  } do
    it("is the same from jobs and from its journal, with " .. name, function()
      local expected = seen(st.planes(plan))
      assert.same(expected, seen(st.planes(numeric.merged(plan, { jobs = 2, journal = journal }))))
      local before, again = process.read(journal), st.planes(numeric.merged(plan, { journal = journal }))
      assert.is_true(again[1].resumed)
      assert.same({ expected, before }, { seen(again), process.read(journal) })
    end)
  end

  it("computes again whatever has changed, and nothing else", function()
    local _ <close> = drawing.replace(io, "stderr", { write = function() end })
    local function resumed(changes)
      local plan = { problems = "z^2 - 1", methods = king, size = 4, journal = journal }
      return st.planes(numeric.merged(plan, changes))[1].resumed
    end
    local function along(x0) return { parameter = "beta", x0 = x0 } end
    for _, changes in ipairs { {}, { problems = "z^2 - 2" }, { methods = st.methods.king { beta = 0.5 } },
      { size = { 2, 8 } }, { x = { -2, 3 } }, { y = { -2, 3 } }, { tol = 1e-4 }, { max_iter = 9 }, { digits = 20 },
      { roots = { 1 } }, { roots = { -1 } }, { attractors = true }, { safeguard = true }, along(2), along(3),
      { problems = { st.problem { F = "z^2 - 1", roots = { 1 } } } },
    } do
      assert.same({ false, true }, { resumed(changes), resumed(changes) })
    end
    assert.is_true(resumed { problems = { { "z^2 - 1", name = "new" } }, threads = 1, jobs = 2, max_iter = 80 })
    assert.same({ false, false }, { resumed { trace = false }, resumed { trace = false } })
  end)

  it("sees a new branch on == at a root", function()
    local function resumed(value)
      local function F(x) return { x[1] == 1 and value or x[1] - 1, x[2] } end
      return st.planes { problems = { F }, kind = "real", methods = newton, size = 4, journal = journal }[1].resumed
    end
    assert.same({ false, true, false }, { resumed(0), resumed(0), resumed(5) })
  end)

  local PLAN = [[
    local planes = require "steffen.plane"
    local compute = planes.compute
    function planes.compute(study)
      if hook and study.options.max_iter == 9 then hook() end
      return compute(study)
    end
    local all, resumed = st.planes { problems = "z^3 - 1", methods = st.methods.newton(), size = 10, jobs = jobs,
      sweep = { max_iter = { 6, 7, 8, 9 } }, journal = "planes.jsonl" }, 0
    for _, p in ipairs(all) do resumed = resumed + (p.resumed and 1 or 0) end
    all:save("t.csv", { columns = { "shares" } })
    all:save("t.png", { dpi = 40 })
    print(resumed, #all)]]

  for jobs = 1, 2 do
    it(("loses no finished plane to kill -9, with jobs = %d"):format(jobs), function()
      local killing = ('jobs = %d function hook() os.execute("kill -9 " .. pid .. "; sleep 1") end '):format(jobs)
      assert.equal(137, plans.run(folder, killing .. PLAN).status)
      local finished = select(2, process.read(journal):gsub('"type":"plane"', ""))
      assert.is_true(finished >= 4 - jobs and finished < 4)
      assert.equal(finished .. "\t4\n", (plans.output(folder, PLAN)))
    end)
  end

  it("is merged from shards, of which some may be empty", function()
    for shard, printed in pairs { ["1/2"] = "0\t2\n", ["4/5"] = "0\t1\n", ["5/5"] = "0\t0\n" } do
      assert.equal(printed, (plans.output(folder, PLAN:gsub('"shares"', '"method"'), "--shard", shard)))
    end
    assert.truthy(process.read(folder.path .. "/t.1-of-2.png"))
    assert.equal("3\t4\n", (plans.output(folder, PLAN)))
    assert.equal("0\t4\n", (plans.output(folder, PLAN:gsub('journal = "planes.jsonl"', ""), "--shard", "1/2")))
    misuse("is a journal of planes", function() st.load_results(journal) end)
  end)

  it("raises the error of a job, and says if one dies", function()
    local function failure(act)
      local function F(z) return st.re(z) > 1.9 and act() or z end
      return select(2, pcall(st.planes, { problems = { F }, trace = false, size = 3, jobs = 2 }))
    end
    assert.matches("boom (in the plane of default on F)", failure(function() error "boom" end), 1, true)
    assert.matches("exit status 3 (in the plane of default on F)", failure(function() os.exit(3) end), 1, true)
    local own = failure(function() error "interrupted!" end)
    assert.equal("user", require("steffen.util.errors").kind(own))
    assert.same({ kind = "pump" }, failure(function() error { kind = "pump" } end))
  end)
end)
