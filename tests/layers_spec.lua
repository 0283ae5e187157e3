local process = require "support.process"

describe("the check of the layout", function()
  local function check(path, text)
    local folder <close> = process.folder()
    process.run { "mkdir", folder.path .. "/" .. path:match "^[^/]*" }
    folder:write(path, text)
    local run = process.run { "scripts/check-layers", folder.path, "number", "tape", "solver" }
    return run.status == 0, run.stdout
  end

  it("takes a use of an earlier folder", function()
    assert.is_true((check("tape/a.c", '#include "number/a.h"\n#include "tape/a.h"\n#include <sys/mman.h>\n')))
    assert.is_true((check("tape/a.lua", 'require "steffen.number.vector"\nrequire "steffen.core"\n')))
  end)

  it("names the line of any other", function()
    for _, line in ipairs { '#include "solver/a.h"', '#include "../solver/a.h"', 'require "steffen"',
      'local f = require("steffen.number").f or require("steffen.solver.a").f' } do
      local passes, report = check("tape/a", "\n" .. line .. "\n")
      assert.is_false(passes, line)
      assert.matches("tape/a:2: tape ", report)
    end
  end)

  it("refuses a circle among the files of a folder, and names them", function()
    local folder <close> = process.folder()
    process.run { "mkdir", folder.path .. "/tape" }
    local function run() return process.run { "scripts/check-layers", folder.path .. "/tape" } end
    folder:write("tape/a.c", '#include "tape/a.h"\n#include "tape/b.h"\n')
    folder:write("tape/b.h", '#include "tape/c.h"\n')
    assert.equal(0, run().status)

    folder:write("tape/c.c", '#include "tape/a.h"\n')
    assert.not_equal(0, run().status)
    assert.matches("tape/c", run().stderr)
  end)

  it("refuses a folder that has no place", function() assert.is_false((check("extra/a.c", "\n"))) end)
end)
