-- A picture of a report, drawn once for the web and once for LaTeX.
local files = require "steffen.util.files"
local literal = require "steffen.report.literal"
local platform = require "steffen.platform"
local tables = require "steffen.util.tables"

local WEB_DPI = 170

---@class steffen.Picture
---@field name string of its file, without the extension
---@field description string markup, for a reader who cannot see it
---@field format "png"|"svg" of `web`
---@field web string
---@field pdf string

---@param drawing table a plane, a plot or a figure
---@param format string
---@param options table
---@return string bytes
local function bytes_of(drawing, format, options)
  local folder = os.tmpname()
  os.remove(folder)
  assert(platform.make_directory(folder)) -- it fails if another has taken the name meanwhile
  local path = ("%s/picture.%s"):format(folder, format)
  local _ <close> = setmetatable({}, { __close = function() return os.remove(path), os.remove(folder) end })

  drawing:save(path, options)
  return files.read(path)
end

---Draws the value of an expression of the script, and adds the line that saves it.
---@param script steffen.Script
---@param expression string
---@param picture { name: string, description: string, format: "png"|"svg" }
---@param options table of `save`
---@return steffen.Picture
return function(script, expression, picture, options)
  local drawing = script:evaluate(expression)
  picture.web = bytes_of(drawing, picture.format, tables.with(options, { dpi = WEB_DPI }))
  picture.pdf = bytes_of(drawing, "pdf", options)
  script:add("%s:save(%s, %s)", literal.source(expression), picture.name .. ".pdf", options)
  return picture
end
