local process = require "support.process"
local chunks = require "steffen.util.chunks"

local CLEAN = '#!/usr/bin/env steffen\n-- Moré\nreturn 1.5, [[a\né𝑥]], debug.getinfo(1, "l").currentline\n'

local function loaded(bytes, ...)
  local folder <close> = process.folder()
  local chunk, problem = chunks.loadfile(folder:write("mes données.lua", bytes), ...)
  return chunk, problem and problem:match "mes données%.lua(.*)"
end

local function encoded(text, encoding)
  return process.run({ "iconv", "-f", "UTF-8", "-t", encoding }, { input = text }).stdout
end

describe("a source file", function()
  local saved = {
    ["as it is"] = CLEAN,
    ["with a byte-order mark"] = "\u{FEFF}" .. CLEAN,
    ["with CRLF"] = CLEAN:gsub("\n", "\r\n"),
    ["with CR"] = CLEAN:gsub("\n", "\r"),
    ["with a comment in a legacy code page"] = CLEAN:gsub("Moré", "Mor\xE9 \x96"),
    ["compiled"] = "#!/usr/bin/env steffen\n" .. string.dump(load("--" .. CLEAN)),
  }
  for _, encoding in ipairs { "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" } do
    saved["in " .. encoding] = encoded("\u{FEFF}" .. CLEAN, encoding)
    if encoding:find "16" then saved["in " .. encoding .. " with no mark"] = encoded(CLEAN, encoding) end
  end
  for manner, bytes in pairs(saved) do
    it("gives the clean result " .. manner, function()
      assert.same({ 1.5, "a\né𝑥", 4 }, { assert(loaded(bytes))() })
    end)
  end

  it("may be empty", function()
    assert.same({}, { loaded ""() })
  end)

  it("takes the mode and the environment of loadfile", function()
    assert.equal(7, loaded("return x", "t", { x = 7 })())
    assert.is_nil((loaded(saved.compiled, "t")))
  end)

  it("is refused when its UTF-16 is damaged", function()
    for _, bytes in ipairs { "\xFF\xFEx\0y", "\xFF\xFEx\0\0\xD8", "\xFF\xFE\0\xD8x\0", "\xFF\xFEx\0\0\xDC" } do
      assert.same({ nil, " starts as UTF-16 text but is damaged; save it as UTF-8" }, { loaded(bytes) })
    end
  end)

  it("is refused when its UTF-32 is damaged", function()
    for _, bytes in ipairs { "\xFF\xFE\0\0x\0", "\xFF\xFE\0\0\0\xD8\0\0", "\0\0\xFE\xFF\0\x11\0\0" } do
      assert.same({ nil, " starts as UTF-32 text but is damaged; save it as UTF-8" }, { loaded(bytes) })
    end
  end)

  it("may grow when it is decoded", function()
    local long = ("漢"):rep(100000)
    assert.equal(long, loaded(encoded("return '" .. long .. "'", "UTF-16"))())
  end)

  for text, message in pairs {
    ["-- a − b\r\n\r\nx = 'é−' .. −1"] = ":3: '−' (U+2212) is a typographic minus; type - instead",
    ["x = 1e–3"] = ":1: '–' (U+2013) is a typographic dash; type - instead",
    ["x = 2 \x96 1"] = ":1: '–' (U+2013) is a typographic dash; type - instead",
    ["x = “a”"] = ":1: '“' (U+201C) is a typographic quote; type \" instead",
    ["x = 'a’\n"] = ":1: unfinished string: '’' (U+2019) is a typographic quote; type ' instead",
    ["x =\u{A0}1"] = ":1: '\u{A0}' (U+00A0) is a typographic space; type a plain space instead",
    ["local β = 1"] = ":1: 'β' (U+03B2) can only stand in a string or a comment",
    ["caf\xE9 = 1"] = ":1: the byte 0xE9 can only stand in a string or a comment",
    ["x = = '−' -- −"] = ":1: unexpected symbol near '='",
  } do
    it("gets the message " .. message, function()
      assert.same({ nil, message }, { loaded(text) })
    end)
  end
end)

describe("the host", function()
  it("decodes scripts, dofile, loadfile and require, under a name with spaces and accents", function()
    local folder <close> = process.folder()
    folder:write("é b.lua", encoded("return 2", "UTF-16"))
    local script = folder:write("à c.lua",
      encoded("print(dofile 'é b.lua', loadfile 'é b.lua'(), require 'é b')", "UTF-16"))
    assert.equal("2\t2\t2\t./é b.lua\n", process.steffen({ script }, { folder = folder.path }).stdout)
  end)

  it("names a pasted character in -e and in a module", function()
    local folder <close> = process.folder()
    folder:write("pasted.lua", "return −1")
    assert.matches("(command line):1: '−' (U+2212)", process.steffen { "-e", "x = −1" }.stderr, 1, true)
    assert.matches("pasted.lua:1: '−' (U+2212)",
      process.steffen({ "-l", "pasted" }, { folder = folder.path }).stderr, 1, true)
  end)

  it("warns of a legacy code page in a string, and not in a comment", function()
    assert.same({ status = 0, stdout = "4\n", stderr = "stdin:2: warning: a string is not in UTF-8; "
      .. "save the file as UTF-8\n" }, process.steffen({ "-" }, { input = "-- \xE9\nprint(#'Mor\xE9')" }))
  end)

  it("reads and writes decimal points in a locale with a decimal comma", function()
    local folder <close> = process.folder()
    assert.equal(0, process.run { "localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder.path .. "/de_DE" }.status)
    local script = folder:write("half.lua", "print(1.5 / 3) assert(os.setlocale '') print(1.5 / 3)")
    assert.equal("0.5\n0,5\n",
      process.steffen({ script }, { env = { LOCPATH = folder.path, LC_ALL = "de_DE" } }).stdout)
  end)
end)
