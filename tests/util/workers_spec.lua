local share_work = require "steffen.util.workers"
local st = require "steffen"

-- Each item is a function. Returns the answers and the failures by the places of the items.
local function run(items, seconds, on_delivery)
  local answers, failures, place = {}, {}, {}
  share_work { items = items, processes = 2, waiting = function() end,
    seconds = seconds and function(item) return seconds[item] or 3000 end,
    work = function(item) return item() end,
    deliver = function(item, answer, failure)
      for k, listed in ipairs(items) do place[listed] = k end
      assert.is_nil(answers[place[item]] or failures[place[item]])
      answers[place[item]], failures[place[item]] = answer, failure
      if on_delivery then on_delivery() end
    end }
  return answers, failures
end

describe("forked work", function()
  for name, seconds in pairs { ["from a queue"] = false, ["with a time limit"] = {} } do
    it("gives answers, errors and deaths " .. name, function()
      local answers, failures = run({
        function() error { kind = "pump", at = { 1, 2.5 } } end, function() os.exit(3) end,
        function() error("no luck", 0) end, function() return false end, function() return st.number("0.1", 50) end,
      }, seconds or nil)
      assert.same({ "error", { kind = "pump", at = { 1, 2.5 } } }, { failures[1].kind, failures[1].raised })
      assert.same({ kind = "died", text = "its process ended with exit status 3" }, failures[2])
      assert.same({ kind = "error", text = "no luck", raised = "no luck", error_kind = "user" }, failures[3])
      assert.is_false(answers[4])
      assert.is_true(answers[5] == st.number("0.1", 50))
    end)
  end

  it("stops only the item whose time is over", function()
    local function endless() while true do st.abs(1) end end
    local answers, failures = run({ endless, function() return 2 end, function() return 3 end }, { [endless] = 0.05 })
    assert.same({ { nil, 2, 3 }, { { kind = "time" } } }, { answers, failures })
  end)

  it("gives each timed item a fresh process, also one that is added meanwhile", function()
    local count, items = 0, {}
    local function add()
      if #items < 5 then items[#items + 1] = function() count = count + 1 return count end end
    end
    add()
    assert.same({ 1, 1, 1, 1, 1 }, (run(items, {}, add)))
  end)

  it("carries deep tables, shared ones and cycles", function()
    local function nested(depth)
      local tree = { leaf = 0.1 }
      for _ = 1, depth do tree = { tree, tree } end
      tree.itself = tree
      return tree
    end
    local answers, failures = run { function() return nested(300) end, function() return nested(6000) end }
    local tree = answers[1]
    assert.equal(tree, tree.itself)
    for _ = 1, 300 do tree = assert(rawequal(tree[1], tree[2]) and tree[1]) end
    assert.same({ leaf = 0.1 }, tree)
    assert.matches("nested too deeply", failures[2].text)
  end)
end)
