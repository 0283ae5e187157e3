-- `help`: shows the `## name` sections of the reference at the prompt. A heading may list several names.
local check = require "steffen.util.check"
local errors = require "steffen.util.errors"
local markdown = require "steffen.host.markdown"
local files = require "steffen.util.files"
local pages = require "steffen.host.pages"

-- The types that are described under another name.
local SECTION_OF_TYPE = { problem_family = "problems", constant = "const" }

---@class steffen.Topic
---@field names string[]
---@field text string

---@param path string
---@param sections table<string, string> receives the text of each name
---@return steffen.Topic
local function read_topic(path, sections)
  local topic = { names = {}, text = files.read(path) }
  local names, in_code = {}, false
  for line in topic.text:gmatch "([^\n]*)\n?" do
    if line:find "^```" then in_code = not in_code end
    local level, heading = line:match "^(##?) +(.-)%s*$"
    if level and not in_code then
      names = {}
      for name in (level == "##" and heading or ""):gmatch "[^`, ]+" do names[#names + 1] = name:gsub("^st%.", "") end
      table.move(names, 1, #names, #topic.names + 1, topic.names)
    end
    for _, name in ipairs(names) do sections[name] = (sections[name] or "") .. line .. "\n" end
  end
  return topic
end

---@return table<string, steffen.Topic> topics by file name
---@return table<string, string> sections
local function read_reference()
  local paths, topics, sections = files.by_stem(files.bundled "reference", "md"), {}, {}
  for _, stem in ipairs(check.sorted_keys(paths)) do topics[stem] = read_topic(paths[stem], sections) end
  return topics, sections
end

---@param topics table<string, steffen.Topic>
---@return string
local function overview(topics)
  local parts = { 'help(name) or help "name" explains one of these names, and help "[topic]" a whole topic.',
    'help "tutorial" is the place to start; help "manual", "examples" and "paper" list more to read.\n' }
  for _, stem in ipairs(check.sorted_keys(topics)) do
    parts[#parts + 1] = ("- [%s] %s"):format(stem, table.concat(topics[stem].names, ", "))
  end
  return table.concat(parts, "\n")
end

---The value that a name of the reference stands for: a global, or a field of the library.
---@param name string
---@return any
local function value_of(name)
  local value = package.loaded.steffen
  for field in name:gmatch "[^.]+" do value = type(value) == "table" and value[field] or nil end
  return value or rawget(_G, name)
end

---A method is known by its definition, whatever its parameters.
---@param value any
---@return any
local function identity_of(value) return type(value) == "table" and rawget(value, "definition") or value end

---@param value any
---@param sections table<string, string>
---@return string|nil name of the value, or else of its type
local function name_of(value, sections)
  for _, name in ipairs(check.sorted_keys(sections)) do
    local found, candidate = pcall(value_of, name)
    if found and rawequal(identity_of(candidate), identity_of(value)) then return name end
  end
  local meta = debug.getmetatable(value)
  local kind = meta and type(meta.__name) == "string" and meta.__name:match "^steffen%.(.*)"
  kind = SECTION_OF_TYPE[kind] or kind
  return sections[kind] and kind or nil
end

---A field such as `methods.king` is also found by its last word, and else in the section of its owner.
---@param name string
---@param sections table<string, string>
---@return string|nil
local function related_section(name, sections)
  local found = {}
  for _, candidate in ipairs(check.sorted_keys(sections)) do
    if candidate:match "[.:]([%w_]+)$" == name then found[#found + 1] = sections[candidate] end
  end
  return found[1] and table.concat(found) or sections[name:match "^(.-)[.:]"]
end

---What the manual has on a word that is no name. An error says where else it occurs, or gives the nearest name.
---@param word string
---@param sections table<string, string>
---@return string text
local function search(word, sections)
  local names, owners = check.sorted_keys(sections), {}
  for _, candidate in ipairs(names) do
    if sections[candidate]:find("`" .. word .. "`", 1, true) then owners[#owners + 1] = candidate end
  end
  local described = owners[1] and "described under " .. table.concat(owners, ", ")
  local text, mentions = pages.search(word)
  if text then return described and text .. "\n" .. markdown.layout("It is also " .. described .. ".") or text end

  return errors.raise("there is no help on '%s'; %s", word, described and "it is " .. described
    or mentions[1] and "it is mentioned in " .. table.concat(mentions, ", ")
    or check.suggestion(word, names):match "^did you mean.*" or "help() lists the names")
end

---Prints the reference of a name, a topic or a value, or a page of the manual; with no argument, all the names.
---@param ... any
local function help(...)
  local subject = ...
  local topics, sections = read_reference()
  if select("#", ...) == 0 then return print(markdown.layout(overview(topics))) end
  local name = type(subject) == "string" and subject:gsub("^st%.", "") or subject ~= nil and name_of(subject, sections)
  if not name then errors.raise("there is no help on %s; help() lists the names", errors.describe(subject)) end
  local topic = topics[name:match "^%[(.*)%]$" or name]
  local text = sections[name] or topic and topic.text or related_section(name, sections)
    or sections[name:lower()] or related_section(name:lower(), sections)
  print(text and markdown.layout(text) or pages.find(name) or search(name, sections))
end

return help
