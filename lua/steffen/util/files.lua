-- Files and folders. A file is replaced whole or not at all.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local platform = require "steffen.platform"

local files = {}

local MOST_LINKS = 40
local LIBRARY = debug.getinfo(1, "S").source:match "^@(.*)util/files%.lua$"
local IN_CHECKOUT = {
  problems = "../../problems",
  reference = "../../docs/reference",
  manual = "../../docs",
  examples = "../../scripts/examples",
  paper = "../../scripts/paper",
}

---@param path any
local function check_path(path)
  if type(path) ~= "string" or path == "" or path:find "\0" then check.fail(path, "the path", "the name of a file") end
end

---@param path string
---@return string folder with its final slash, or `""`
local function folder_of(path)
  return path:match "^.*/" or ""
end

---@param path string
---@param reason string
local function cannot_write(path, reason)
  errors.raise("cannot write '%s': %s", path, reason)
end

---The file that a write to `path` replaces, at the end of any symbolic links.
---@param path string
---@return string
local function writable_target(path)
  local kind, writable = platform.file_kind(path)
  if kind == "directory" then cannot_write(path, "it is a folder") end
  if kind == "other" then cannot_write(path, "it is not an ordinary file") end
  if kind and not writable then cannot_write(path, "it is read-only") end
  local target = path
  for _ = 1, MOST_LINKS do
    local link = platform.read_link(target)
    if not link then return target end
    target = link:find "^/" and link or folder_of(target) .. link
  end
  cannot_write(path, "its symbolic links form a loop")
end

---The extension of a path, in lower case, which must be a known one.
---@param path string
---@param known string[] extensions without their dot
---@return string
function files.extension(path, known)
  check_path(path)
  local extension = (path:match "%.([^./]*)$" or ""):lower()
  for _, candidate in ipairs(known) do
    if extension == candidate then return extension end
  end
  errors.raise("cannot tell the format of '%s': its name must end in one of .%s", path, table.concat(known, ", ."))
end

---All the bytes of a file that the library has brought or written itself.
---@param path string
---@return string
function files.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

---Writes a file beside `path`, then renames it. After a failure an existing file is as it was, and nothing is left.
---@param path string
---@param content string|fun(file: file*): any, string? the bytes, or a function that writes them and leaves the file
---open; like `file:write`, it may return nil and a reason
function files.write(path, content)
  check_path(path)
  local target = writable_target(path)
  local folder = folder_of(target)
  local file, temporary = platform.create_temporary(folder .. ".steffen-", target)
  if not file then
    local missing = folder ~= "" and not platform.file_kind(folder) and not temporary:find "denied"
    cannot_write(path, missing and ("there is no folder '%s'"):format(folder) or temporary)
  end
  local _ <close> = setmetatable({}, {
    __close = function()
      if io.type(file) == "file" then file:close() end
      if temporary then os.remove(temporary) end
    end,
  })
  local function confirm(done, reason)
    if not done and reason then cannot_write(path, reason) end
  end
  if type(content) == "function" then confirm(content(file)) else confirm(file:write(content)) end
  confirm(platform.sync(file))
  confirm(file:close())
  confirm(os.rename(temporary, target))
  temporary = nil
  confirm(platform.sync_name(target))
end

---Makes a folder, and those above it that are missing.
---@param path string
function files.make_directory(path)
  check_path(path)
  for stop in path:gmatch "[^/]+()" do
    local folder = path:sub(1, stop - 1)
    local made, reason = platform.make_directory(folder)
    local kind = made and "directory" or platform.file_kind(folder)
    if kind ~= "directory" then
      errors.raise("cannot make the folder '%s': %s", path, kind and ("'%s' is a file"):format(folder) or reason)
    end
    if made then platform.sync_name(folder) end
  end
end

---The names in a folder, sorted.
---@param path string
---@return string[]
function files.list_directory(path)
  check_path(path)
  local names, reason = platform.list_directory(path)
  if not names then errors.raise("cannot list the folder '%s': %s", path, reason) end
  table.sort(names)
  return names
end

---The files in a folder that have an extension.
---@param folder string
---@param extension string without its dot
---@return table<string, string> paths by the name without the extension
function files.by_stem(folder, extension)
  local paths = {}
  for _, name in ipairs(files.list_directory(folder)) do
    local stem = name:match("^(.+)%." .. extension .. "$")
    if stem then paths[stem] = folder .. "/" .. name end
  end
  return paths
end

---The folder of files that come with the library: inside it when installed, beside it in a checkout.
---@param name "problems"|"reference"|"manual"|"examples"|"paper"
---@return string path
function files.bundled(name)
  return LIBRARY .. (platform.file_kind(LIBRARY .. name) and name or IN_CHECKOUT[name])
end

return files
