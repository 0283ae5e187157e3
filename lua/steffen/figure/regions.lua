-- A picture of regions: a mesh whose pixels each belong to a class with a name and a colour. It is drawn as a plane is.
local cairo = require "steffen.canvas"
local check = require "steffen.util.check"
local classes = require "steffen.figure.classes"
local picture = require "steffen.figure.plane"
local platform = require "steffen.platform"
local tables = require "steffen.util.tables"

local regions = {}

---@class steffen.Regions
---@field width integer
---@field height integer
---@field x number[] the centres of the outer pixels
---@field y number[]
---@field outcomes string a native uint16 for each pixel, by rows from the lowest: its class, from 1
---@field counts? string the same for a number to shade by
---@field shares number[]
---@field legend string[]
---@field view steffen.View
---@field symbols? steffen.Symbols[]
---@field marks number[][]
---@field title? string
---@field heading? string the first line in print
---@field xlabel? string
---@field ylabel? string
local Regions = { __name = "steffen.regions", save = picture.save, __preview = picture.preview }
Regions.__index = Regions

---@param description table the fields of steffen.Regions that are not derived, and `classes`, each with a label and
---perhaps a colour
---@return steffen.Regions
function regions.new(description)
  local width, height, outcomes = description.width, description.height, description.outcomes
  local tally = cairo.tally { width = width, height = height, outcomes = outcomes, counts = outcomes }

  local view = { outcomes = outcomes, shares = {}, legend = {}, colors = {} }
  for k, class in ipairs(description.classes) do
    view.shares[k] = (tally[k] or 0) / (width * height)
    view.legend[k], view.colors[k] = class.label, class.color
  end

  local derived = { view = view, shares = view.shares, legend = view.legend, marks = {} }
  return setmetatable(tables.with(derived, description), Regions)
end

---@param self steffen.Regions
---@param column integer
---@param row integer
---@param method string
---@return integer column from 0
---@return integer row from 0
local function pixel(self, column, row, method)
  check.colon(getmetatable(self) == Regions, "picture", method)
  return check.integer(1, self.width)(column, "the column") - 1, check.integer(1, self.height)(row, "the row") - 1
end

---The class of a pixel, counted from 1 at the lower left.
Regions.at = platform.framed(function(self, column, row)
  column, row = pixel(self, column, row, "at")
  return (string.unpack("=I2", self.outcomes, 2 * (row * self.width + column) + 1))
end)

---The coordinates of a pixel.
Regions.point = platform.framed(function(self, column, row)
  column, row = pixel(self, column, row, "point")
  local function along(window, i, count)
    if count == 1 then i, count = 1, 3 end
    return (window[1] * (count - 1 - i) + window[2] * i) / (count - 1)
  end
  return along(self.x, column, self.width), along(self.y, row, self.height)
end)

---@return string
function Regions:__tostring()
  local heading = ("%s, %d x %d"):format(self.heading or self.title or "regions", self.width, self.height)
  return table.concat(classes.in_print(self, heading), "\n")
end

return regions
