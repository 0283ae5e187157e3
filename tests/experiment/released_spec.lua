local json = require "dkjson"
local numeric = require "support.numeric"
local plans = require "experiment.plans"
local process = require "support.process"
local st = require "steffen"

local JOURNAL = "tests/experiment/journal-45c0cfb.jsonl"

describe("the journal that commit d5a5a30 wrote", function()
  local path, plan = "tests/experiment/journal-d5a5a30.jsonl", require "experiment.released_sweep"

  it("loads whole, and resumes with no change to the file, also beside planes", function()
    local folder <close> = process.folder()
    local copy = folder:write("runs.jsonl", process.read(path))
    local resumed = plan(copy)
    assert.same(numeric.list(12, function() return true end), plans.each(resumed, "resumed"))
    assert.equal(process.read(path), process.read(copy))
    assert.equal(tostring(resumed), tostring(st.load_results(path)))

    st.planes { problems = "z^2 - 1", size = 4, journal = copy }
    assert.equal(tostring(resumed), tostring(st.load_results(copy)))
  end)
end)

describe("a journal of the first release", function()
  it("loads whole", function()
    local results, k = st.load_results(JOURNAL), 0
    for line in io.lines(JOURNAL) do
      local stored = json.decode(line)
      if stored.type == "run" then
        k = k + 1
        local r = results[k]
        for _, field in ipairs { "problem", "method", "status", "message", "iterations", "evaluations", "time" } do
          assert.equal(stored[field], r[field])
        end
        for i, entry in ipairs(stored.history) do
          numeric.close({ entry.step, entry.residual }, { r.history[i - 1].step, r.history[i - 1].residual }, 22)
        end
      end
    end
    assert.same({ 14, 14 }, { k, #results })
  end)

  it("prints with labels, with every new column, and without noise", function()
    local results = st.load_results(JOURNAL)
    local text = plans.saved(results, "t.md", { best = true,
      columns = { "method", "step[1]", "residual", "error", "error_constant", "mean_time", "x" } })
    assert.matches("| SW[DK]?₂", text)
    assert.matches("\\< 1e%-%d+", text)
    assert.is_nil(text:find("0.00000e+00", 1, true))
  end)

  it("spares its plan every run", function()
    local folder <close> = process.folder()
    local results = require "experiment.released_plan"(folder:write("runs.jsonl", process.read(JOURNAL)))
    assert.same(numeric.list(14, function() return true end), plans.each(results, "resumed"))
  end)
end)
