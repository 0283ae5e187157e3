-- The journal file: a header, then one checksummed JSON object a line. It only ever grows.
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local json = require "steffen.experiment.json"
local platform = require "steffen.platform"

local journal = {}

local FORMAT, VERSION = "steffen journal", 1
local HEADER = ('{"format":"%s","version":%d}'):format(FORMAT, VERSION)
local SEAL = ',"checksum":"%s"}'
local SEAL_LENGTH = #SEAL:format(core.fingerprint "")
local LONGEST_HEADER = 4096
local SYNC_INTERVAL = 1 -- seconds; a line that is written already survives the death of the process

---@class steffen.JournalContent
---@field plans string[] each that was started
---@field plan? table the last of them, decoded
---@field runs { id: string, reusable: boolean, text: string }[] in the order in which they ended
---@field planes { id: string, reusable: boolean, text: string }[] the same
---@field size integer the bytes of its whole lines
---@field unended? boolean the last of them lacks its newline

---@param text string a JSON object
---@return string line
local function seal(text) return text:sub(1, -2) .. SEAL:format(core.fingerprint(text)) .. "\n" end

---@param line string without its end
---@return string|nil text nil if the checksum is wrong
local function unseal(line)
  local text = line:sub(1, -SEAL_LENGTH - 1) .. "}"
  return line:sub(-SEAL_LENGTH) == SEAL:format(core.fingerprint(text)) and text or nil
end

---@param path string
---@param reason string
---@param ... any
local function refuse(path, reason, ...)
  errors.raise("'%s' %s; it is left as it is", path, reason:format(...))
end

---@param line string
---@param path string
---@return boolean
local function is_header(line, path)
  local header = #line <= LONGEST_HEADER and json.decode(line)
  if not header or header.format ~= FORMAT or math.type(header.version) ~= "integer" then return false end
  if header.version > VERSION then
    refuse(path, "is a journal of version %d, and this Steffen reads up to version %d", header.version, VERSION)
  end
  return header.version >= 1
end

---What a line is. Its fields may come in any order; in the usual one, its start says enough.
---@param text string
---@return { type?: string, id?: string, reusable?: boolean }
local function heading_of(text)
  local kind, id, reusable = text:match '^{"type":"(%l+)","id":"(%x+)","reusable":(%l+)'
  if id then return { type = kind, id = id, reusable = reusable == "true" } end
  return text:find '^{"type":"plan"' and { type = "plan" } or json.decode(text) or {}
end

---@param file file*
---@param path string
---@return steffen.JournalContent
local function read(file, path)
  local content, number = { plans = {}, runs = {}, planes = {}, size = 0 }, 0
  for raw in file:lines "L" do
    local ended = raw:sub(-1) == "\n"
    local line = ended and raw:sub(1, raw:sub(-2) == "\r\n" and -3 or -2) or raw
    local text = number > 0 and unseal(line)
    number = number + 1
    if text then
      local heading = heading_of(text)
      if heading.type == "run" or heading.type == "plane" then
        table.insert(content[heading.type .. "s"], { id = heading.id, reusable = heading.reusable, text = text })
      elseif heading.type == "plan" then
        table.insert(content.plans, text)
      end
    elseif not is_header(line, path) and (line ~= "" or number == 1) then
      if number == 1 and (ended or HEADER:sub(1, #line) ~= line) then refuse(path, "is not a Steffen journal") end
      if ended then refuse(path, "is damaged at line %d (without that line it can be used again)", number) end
      io.stderr:write(("note: the last line of '%s' was cut short, and is dropped\n"):format(path))
      break
    end
    content.size, content.unended = content.size + #raw, not ended
  end
  content.plan = content.plans[1] and json.decode(content.plans[#content.plans])
  return content
end

---@param path string
---@param mode string
---@return file*
local function open(path, mode)
  if path == "" or path:find "\0" then errors.raise("a journal needs the name of a file") end
  local kind = platform.file_kind(path)
  if kind and kind ~= "file" then errors.raise("the journal '%s' is not an ordinary file", path) end
  local file, reason = io.open(path, mode)
  return file or errors.raise("cannot open the journal '%s': %s", path, reason:match ".*: (.*)$")
end

---@param path string
---@return steffen.JournalContent
function journal.read(path)
  local file <close> = open(path, "rb")
  return read(file, path)
end

---A journal that this process alone may add to, until it is closed.
---@class steffen.Journal
---@field path string
---@field file file*
---@field content steffen.JournalContent as it was found
---@field synced number
local Journal = {}
Journal.__index = Journal

---@param done any
---@param reason? string
function Journal:confirm(done, reason)
  if done then return end
  errors.raise("cannot write to the journal '%s': %s; the runs that it holds are safe", self.path, reason)
end

function Journal:sync()
  self:confirm(platform.sync(self.file))
  self.synced = platform.clock()
end

---@param text string a JSON object
function Journal:add(text)
  self:confirm(platform.append(self.file, seal(text)))
  if platform.clock() > self.synced + SYNC_INTERVAL then self:sync() end
end

---@param failure any
function Journal:__close(failure)
  local file <close> = self.file
  if failure then platform.sync(file) else self:sync() end
end

---For a forked child, which would otherwise keep the lock for a while after its parent has died.
function Journal:leave_to_parent() self.file:close() end

---Locks and reads the file, and leaves it ending in a whole line.
function Journal:take()
  if not platform.lock(self.file) then
    errors.raise("another process is using the journal '%s', or another plan of this one; give each its own, as "
      .. "--shard does", self.path)
  end
  local content = read(self.file, self.path)
  if self.file:seek "end" > content.size then self:confirm(platform.truncate(self.file, content.size)) end
  self:confirm(platform.append(self.file, content.size == 0 and HEADER .. "\n" or content.unended and "\n" or ""))
  if content.size == 0 then
    self:sync()
    self:confirm(platform.sync_name(self.path))
  end
  self.content = content
end

---@param path string
---@return steffen.Journal
function journal.open(path)
  local self = setmetatable({ path = path, file = open(path, "a+b"), synced = platform.clock() }, Journal)
  local _ <close> = setmetatable({}, { __close = function(_, failure) return failure and self.file:close() end })
  self:take()
  return self
end

return journal
