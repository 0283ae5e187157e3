-- Prints what lua-language-server has found outside the exempt files, and fails if there is anything.
-- Usage, in the root of the project: lua5.4 scripts/check-types.lua REPORT.json EXEMPT_FILES
local dkjson = require "dkjson"

---@class steffen.Diagnostic
---@field code string
---@field message string
---@field range { start: { line: integer } } lines count from 0

---@param path string
---@return table<string, steffen.Diagnostic[]> by_address
local function read_report(path)
  local file <close> = assert(io.open(path))
  return (assert(dkjson.decode(file:read "a")))
end

---@param address string such as file:///a%20b/c.lua
---@param root string
---@return string path from the root
local function path_of(address, root)
  local path = address:gsub("%%(%x%x)", function(digits) return string.char(tonumber(digits, 16)) end)
  return path:sub(#("file://" .. root .. "/") + 1)
end

local is_exempt = {}
for line in io.lines(arg[2]) do is_exempt[line] = true end

local root = assert(io.popen "pwd -P"):read "l"
local faults = {}
for address, diagnostics in pairs(read_report(arg[1])) do
  local path = path_of(address, root)
  if not is_exempt[path] then
    for _, found in ipairs(diagnostics) do
      faults[#faults + 1] = ("%s:%d: %s (%s)"):format(path, found.range.start.line + 1, found.message, found.code)
    end
  end
end

table.sort(faults)
for _, fault in ipairs(faults) do print(fault) end
print(("%d faults in the annotations"):format(#faults))
os.exit(#faults == 0)
