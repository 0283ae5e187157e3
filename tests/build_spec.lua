local process = require "support.process"

-- Makes one target in a build folder of its own, with none of the settings of the make that runs the specs.
local function make(folder, target, ...)
  return process.run { "env", "-u", "MAKEFLAGS", "-u", "CFLAGS", "-u", "DEPS", "-u", "CC", "-u", "ARB",
    "make", "-s", "BUILD=" .. folder.path, folder.path .. "/" .. target, ... }
end

describe("the build #unsanitized", function()
  it("undoes fast mathematics", function()
    local folder <close> = process.folder()
    local made = make(folder, "flags", "CFLAGS=-Ofast -ffast-math -march=native -ffp-contract=fast", "LDFLAGS=-Ofast")
    assert.equal(0, made.status, made.stderr)
  end)

  it("refuses a flag that it cannot undo", function()
    for _, flag in ipairs { "-fsingle-precision-constant", "-fcx-limited-range", "-mfpmath=387" } do
      local folder <close> = process.folder()
      local made = make(folder, "flags", "CFLAGS=-O2 " .. flag)
      assert.not_equal(0, made.status, flag)
      assert.matches(flag:find "^%-m" and "flag" or "proofs need IEEE arithmetic", made.stderr)
    end
  end)

  it("has a check of the arithmetic that sees each liberty of the compiler", function()
    local folder <close> = process.folder()
    local ran = process.run(("cc -Ofast scripts/ieee.c -o %s/ieee -lm && %s/ieee"):format(folder.path, folder.path))
    assert.equal(1, ran.status)
    for _, fault in ipairs { "give up IEEE", "Sums are reordered", "flushed to zero", "NaN and infinity" } do
      assert.matches(fault, ran.stdout)
    end
  end)

  it("takes headers from DEPS first, and names each library that is missing, with its remedy", function()
    local folder <close> = process.folder()
    process.run { "mkdir", "-p", folder.path .. "/include/suitesparse" }
    folder:write("include/mpc.h", "#error this is no MPC\n")
    folder:write("include/suitesparse/umfpack.h", "#error this is no UMFPACK\n")
    local made = make(folder, "flags", "DEPS=" .. folder.path)
    assert.not_equal(0, made.status)
    assert.matches("MPC is missing: apt install libmpc%-dev, or from conda%-forge: mpc\n.*this is no MPC", made.stderr)
    assert.matches("SuiteSparse is missing: apt install libsuitesparse%-dev", made.stderr)
    assert.equal(2, select(2, made.stderr:gsub("is missing", "")))
  end)

  it("refuses a DEPS that is no prefix", function()
    local folder <close> = process.folder()
    assert.matches("DEPS must be one folder that holds include", make(folder, "flags", "DEPS=" .. folder.path).stderr)
  end)
end)

describe("a missing dkjson", function()
  it("is named with its remedy, at the user's line, and stops only what needs it", function()
    local ran = process.steffen { "-e", [[
      package.path = package.path:match "^[^;]*;[^;]*"
      local st = require "steffen"
      print(st.solve("x^2 = 4", { x0 = 1 }).x)
      st.experiment {}]] }
    assert.equal("2.0\n", ran.stdout)
    assert.matches(":4: experiments and reports need the Lua library dkjson: apt install lua%-dkjson", ran.stderr)
  end)
end)

describe("the check of the annotations", function()
  local function check(path)
    local folder <close> = process.folder()
    local faults = '[{"code":"c","message":"m","range":{"start":{"line":6}}}]'
    local report = ('{"file://%s/%s":%s}'):format(process.root, path, faults)
    return process.run { "lua5.4", "scripts/check-types.lua", folder:write("r.json", report), ".ci/untyped-files" }
  end

  it("fails on a new file, and names its line", function()
    local ran = check "lua/steffen/a%20b.lua"
    assert.equal(1, ran.status)
    assert.matches("lua/steffen/a b.lua:7: m (c)", ran.stdout, 1, true)
  end)

  it("passes over a released file", function() assert.equal(0, check("lua/steffen/init.lua").status) end)
end)
