-- What the orbits of a plane gave, as a line of a journal, and back.
local core = require "steffen.core"
local decimal = require "steffen.experiment.decimal"
local json = require "steffen.experiment.json"
local pixels = require "steffen.plane.pixels"

local record = {}

local as_plane = json.shape { "type", "id", "reusable", "steffen", "problem", "method", "sweep", "data" }
local IS_PIXELS = { outcomes = true, counts = true, reached = true }

---The pixels as runs of equal values: "120*1 3*0" is 120 ones and 3 zeros.
---@param packed string
---@return string
local function write_pixels(packed)
  local runs, first, count = {}, 0, #packed // 2
  local value = pixels.read(packed, first)
  for pixel = 1, count do
    local following = pixel < count and pixels.read(packed, pixel) or -1
    if following ~= value then runs[#runs + 1], first, value = (pixel - first) .. "*" .. value, pixel, following end
  end
  return table.concat(runs, " ")
end

---@param text string
---@return string packed
local function read_pixels(text)
  return (text:gsub("(%d+)%*(%d+) ?", function(length, value) return string.pack("=I2", value):rep(length) end))
end

---JSON would round a number that is no integer, so that becomes { number = text, digits = ... }.
---@param value any
---@return any
local function write(value)
  local kind, _, digits = core.inspect(value)
  if kind and math.type(value) ~= "integer" then return { number = decimal.write(value, digits), digits = digits } end
  if type(value) ~= "table" then return value end
  local written = {}
  for key, item in pairs(value) do written[key] = IS_PIXELS[key] and write_pixels(item) or write(item) end
  return written
end

---@param written any
---@return any value
local function read(written)
  if type(written) ~= "table" then return written end
  if written.number then return decimal.read(written.number, written.digits) end
  local value = {}
  for key, item in pairs(written) do
    value[tonumber(key) or key] = IS_PIXELS[key] and read_pixels(item) or read(item)
  end
  return value
end

---@param data steffen.PlaneData
---@param task steffen.Task
---@return string
function record.encode(data, task)
  local label = task.label
  return json.encode(as_plane { type = "plane", id = task.id, reusable = task.key ~= nil, steffen = core.version,
    problem = label.problem, method = label.method, sweep = json.sorted(label.sweep), data = task.key and write(data) })
end

---@param text string
---@return steffen.PlaneData
function record.decode(text) return read(assert(json.decode(text)).data) end

return record
