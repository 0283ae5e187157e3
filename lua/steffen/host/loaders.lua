-- Makes `loadfile`, `dofile` and `require` read files through steffen.util.chunks.
local chunks = require "steffen.util.chunks"
local platform = require "steffen.platform"

local loaders = {}

local LUA_FILE_SEARCHER = 2

---@param name string
---@return function|string loader or the places that were tried
---@return string|nil path
local function search(name)
  local path, tried = package.searchpath(name, package.path)
  if not path then return tried end
  local chunk, problem = chunks.loadfile(path)
  if not chunk then error(("error loading module '%s' from file '%s':\n\t%s"):format(name, path, problem), 0) end
  return chunk, path
end

function loaders.install()
  _G.loadfile = platform.framed(chunks.loadfile)
  _G.dofile = platform.framed(chunks.dofile)
  package.searchers[LUA_FILE_SEARCHER] = search
end

return loaders
