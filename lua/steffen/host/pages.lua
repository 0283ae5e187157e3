-- The manual, the examples and the paper's scripts, as `help` shows them.
local check = require "steffen.util.check"
local files = require "steffen.util.files"
local markdown = require "steffen.host.markdown"
local platform = require "steffen.platform"

local pages = {}

local SHORTEST_TOPIC = 3

local SHELVES = {
  { name = "manual", extension = "md", title = "The manual" },
  { name = "examples", extension = "lua", title = "The examples" },
  { name = "paper", extension = "lua", title = "The paper's scripts" },
}

---@param shelf table
---@return string
local function folder_of(shelf)
  local folder = files.bundled(shelf.name)
  local shorter = folder:gsub("lua/steffen/%.%./%.%./", "")
  return platform.file_kind(shorter) and shorter or folder
end

---The title of a page, or the first sentence of a script.
---@param text string
---@return string
local function summary_of(text)
  local opening = text:match "^# ([^\n]*)" or (text:match "^%-%- (.-\n)[^-]" or ""):gsub("\n%-?%-? ?", " ")
  return opening:match "^(.-%.) " or opening
end

---@param shelf table
---@return table<string, string> paths by name
local function paths_on(shelf) return files.by_stem(folder_of(shelf), shelf.extension) end

---@param shelf table
---@return string
local function index_of(shelf)
  local paths = paths_on(shelf)
  local heading = ('%s, in %s. help "%s/name" shows one.\n'):format(shelf.title, folder_of(shelf), shelf.name)
  local lines = { heading }
  for _, name in ipairs(check.sorted_keys(paths)) do
    lines[#lines + 1] = ("- %s: %s"):format(name, summary_of(files.read(paths[name])))
  end
  return markdown.layout(table.concat(lines, "\n"))
end

---The list of a shelf, such as "examples"; or one file, as "tutorial" or "manual/tutorial".
---@param subject string
---@return string|nil text laid out for the terminal
function pages.find(subject)
  for _, shelf in ipairs(SHELVES) do
    if subject == shelf.name then return index_of(shelf) end
  end
  for _, shelf in ipairs(SHELVES) do
    local name = subject:gsub("^" .. shelf.name .. "/", ""):gsub("%." .. shelf.extension .. "$", "")
    local path = paths_on(shelf)[name]
    if path and shelf.extension == "md" then return markdown.layout(files.read(path)) end
    if path then return ("-- %s\n%s"):format(path, files.read(path)) end
  end
end

---Whether a text has a word or a phrase, in any case, in the singular or the plural.
---@param text string
---@param words string
---@return boolean
local function has_words(text, words)
  if #words < SHORTEST_TOPIC then return false end
  return text:lower():find("%f[%w]" .. words:lower():gsub("s$", ""):gsub("%p", "%%%0") .. "s?%f[%W]") ~= nil
end

---Looks for a topic in the manual: in the titles of its pages, and then in the headings of their sections.
---@param topic string
---@return string|nil text laid out for the terminal
---@return string[] mentions the pages that have its words anywhere
function pages.search(topic)
  local paths, titled, sections, mentions = paths_on(SHELVES[1]), {}, {}, {}
  paths.architecture = nil -- it describes the source, not its use
  for _, name in ipairs(check.sorted_keys(paths)) do
    local text, source = files.read(paths[name]), ('\nThis is from help "manual/%s".\n'):format(name)
    if has_words(summary_of(text), topic) then table.insert(titled, text .. source) end
    if has_words(text, topic) then table.insert(mentions, "manual/" .. name) end
    for start, heading in text:gmatch "\n()## ([^\n]*)" do
      local section = text:sub(start, text:find("\n## ", start, true))
      if has_words(heading:gsub("%b``", ""), topic) then table.insert(sections, section .. source) end
    end
  end
  local found = titled[1] and titled or sections
  return found[1] and markdown.layout(table.concat(found, "\n")), mentions
end

return pages
