-- Runs the program under test, and other commands, in processes of their own.
local lfs = require "lfs"

local process = {}

-- The checkout, the program under test, and the folder that it was built in.
process.root = lfs.currentdir()
process.program = arg[-1]:find "^[^/].*/" and process.root .. "/" .. arg[-1] or arg[-1]
process.build = process.program:match "^(.*)/" or process.root .. "/build"

function process.quote(word)
  return "'" .. tostring(word):gsub("'", [['\'']]) .. "'"
end

function process.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function process.write(path, bytes)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(bytes))
  return path
end

local Folder = {}
Folder.__index = Folder

-- Writes a file into the folder, and returns its path.
function Folder:write(name, bytes)
  return process.write(self.path .. "/" .. name, bytes)
end

function Folder:remove()
  assert(os.execute("rm -rf " .. process.quote(self.path)))
end
Folder.__close = Folder.remove

-- A new folder at `.path`, for `local folder <close> = process.folder()`.
function process.folder()
  local mktemp <close> = assert(io.popen "mktemp -d")
  return setmetatable({ path = assert(mktemp:read "l") }, Folder)
end

-- Runs a list of words, or a line of shell. Options: `input`, `folder` (where to run), `env` (a table).
-- Returns { status, stdout, stderr }, where death by a signal is the status 128 + its number.
function process.run(command, options)
  options = options or {}
  local scratch <close> = process.folder()
  local words = { "cd", process.quote(options.folder or "."), "&& exec env" }
  for name, value in pairs(options.env or {}) do words[#words + 1] = process.quote(name .. "=" .. value) end
  for _, word in ipairs(type(command) == "table" and command or { "sh", "-c", command }) do
    words[#words + 1] = process.quote(word)
  end
  local input, stdout, stderr = scratch:write("in", options.input or ""), scratch.path .. "/out", scratch.path .. "/err"
  words[#words + 1] = ("<%s >%s 2>%s"):format(process.quote(input), process.quote(stdout), process.quote(stderr))
  local _, ending, code = os.execute(table.concat(words, " "))
  return {
    status = ending == "signal" and 128 + code or code, stdout = process.read(stdout), stderr = process.read(stderr),
  }
end

-- Runs the program under test with a list of arguments.
function process.steffen(arguments, options)
  return process.run({ process.program, table.unpack(arguments) }, options)
end

-- Whether a command is installed.
function process.has(command)
  return process.run("command -v " .. command).status == 0
end

-- Compiles a file of a folder, and returns what pdflatex has printed.
function process.pdflatex(folder, name)
  local ran = process.run({ "pdflatex", "-interaction=nonstopmode", "-halt-on-error", name },
    { folder = folder.path, env = { TEXMFVAR = folder.path } })
  assert(ran.status == 0, ran.stdout)
  return ran.stdout
end

-- Runs stock lua5.4 with the library under test on its paths. An instrumented library needs its sanitizer loaded first.
function process.stock_lua(arguments, options)
  return process.run({
    "env", ("LUA_PATH=%s/lua/?.lua;%s/lua/?/init.lua;;"):format(process.root, process.root),
    ("LUA_CPATH=%s/lib/lua/5.4/?.so;;"):format(process.build), "LD_PRELOAD=" .. (os.getenv "SANITIZER_RUNTIME" or ""),
    "lua5.4", table.unpack(arguments),
  }, options)
end

return process
