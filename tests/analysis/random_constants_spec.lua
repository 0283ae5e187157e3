local random_constants = require "support.random_constants"

local SEEDS = 40

-- A failure shows the constants as Lua.
local function check(f, ...)
  local texts, constants = { ... }, {}
  for k, text in ipairs(texts) do constants[k] = random_constants.value(text) end

  local passes, result = pcall(f, table.unpack(constants))
  if not passes then error(("%s: %s"):format(table.concat(texts, " and "), tostring(result)), 2) end
  return result
end

describe("random constants have the values of st.number", function()
  for name, f in pairs {
    ["as roots of f"] = random_constants.check_roots, ["in a step"] = random_constants.check_step,
  } do
    it(name .. ", and most results are proved", function()
      local proved = 0
      for seed = 1, SEEDS do
        local source = random_constants.source(seed)
        if check(f, source:pair(source:integer(0, 1))) == "proved" then proved = proved + 1 end
      end
      assert.is_true(proved >= 0.75 * SEEDS, proved)
    end)
  end

  it("as members of a family", function()
    for seed = 1, SEEDS do check(random_constants.check_member, random_constants.source(seed):constant(3)) end
  end)
end)
