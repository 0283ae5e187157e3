-- What st.roots returns, and how it prints.
local check = require "steffen.util.check"
local core = require "steffen.core"
local portable = require "steffen.util.portable"

local counted = portable.counted

local result = {}

---@class steffen.Root
---@field x steffen.Number|steffen.Vector
---@field radius steffen.Number
---@field on_boundary boolean

---@class steffen.Cluster
---@field box steffen.Pair[]
---@field cause string

---@class steffen.Roots: { [integer]: steffen.Root }
---@field complete boolean
---@field message string
---@field unresolved steffen.Cluster[]
---@field digits? integer
---@field boxes integer
---@field time number
local Roots = { __name = "steffen.roots" }

-- Each cause, and what the message says of it.
local CAUSES = {
  { "interrupted", "the search was interrupted" },
  { "time", "the time ran out (max_time)" },
  { "too many", "there are too many roots or clusters to keep; search a smaller box" },
  { "infinity", "a root cannot be excluded towards infinity; give a finite box" },
  { "not isolated", "the Jacobian seems singular over a whole region, as on a curve of roots" },
  { "multiple root", "F is near zero where its Jacobian may be singular: a multiple root, or close ones that need "
    .. "more digits" },
  { "branch cut", "F may be unbounded at a point of a branch cut, as 1/sqrt(z) is at 0" },
  { "pole", "F may have a pole, or be 0/0" },
  { "edge of the domain", "F may be zero at the edge of its domain" },
  { "jump", "F may jump, as st.floor does, or a complex function on its branch cut" },
  { "hidden branch", "F takes a branch that its tape does not see, as after x == 0; write it with st.select" },
  { "infinite slope", "F may be zero where its derivative is unbounded" },
  { "cancellation", "the terms of F cancel, so that a region would take millions of boxes; search its box by itself" },
  { "precision", "the range or the precision of the numbers does not suffice" },
}

local SHOWN_ROWS, SHOWN_COMPONENTS = 20, 6
local DOUBLE_DIGITS, SHOWN_DIGITS, DIGITS_IN_A_LINE = 16, 40, 64

---@param all steffen.Roots
---@return string
local function message_of(all)
  if all.complete then
    return #all == 0 and "it is proved that the box has no root"
      or counted(#all, "certified root") .. ", and it is proved that the box has no other"
  end
  local seen, reasons = {}, {}
  for _, cluster in ipairs(all.unresolved) do seen[cluster.cause] = true end
  for _, cause in ipairs(CAUSES) do reasons[#reasons + 1] = seen[cause[1]] and cause[2] or nil end
  return ("%s and %s: %s"):format(counted(#all, "certified root"), counted(#all.unresolved, "unresolved cluster"),
    table.concat(reasons, "; "))
end

---@param roots steffen.Root[]
---@param fields { unresolved: steffen.Cluster[], boxes: integer, digits?: integer, unknowns?: string[], time: number }
---@return steffen.Roots
function result.new(roots, fields)
  for name, value in pairs(fields) do roots[name] = value end
  roots.complete = #roots.unresolved == 0
  roots.message = message_of(roots)
  return setmetatable(roots, Roots)
end

---@param value steffen.Number
---@param digits integer
---@return string
local function number_text(value, digits)
  if value == math.huge or value == -math.huge then return portable.tostring(value) end
  if type(value) == "number" then return portable.format("%." .. digits .. "g", value) end
  return tostring(core.number(value, digits))
end

---The first items of a list, each as `show` writes it with a share of the digits of a line.
---@param list any[]
---@param digits integer
---@param show fun(item: any, digits: integer): string
---@return string[]
local function abridged(list, digits, show)
  local count, texts = math.min(#list, SHOWN_COMPONENTS), {}
  for j = 1, count do texts[j] = show(list[j], math.min(digits, DIGITS_IN_A_LINE // count)) end
  texts[#texts + 1] = #list > count and ("... %d in all"):format(#list) or nil
  return texts
end

---@param pair steffen.Pair
---@param digits integer
---@return string
local function pair_text(pair, digits)
  return ("[%s, %s]"):format(number_text(pair[1], digits), number_text(pair[2], digits))
end

---Appends the first rows of a list, with their two columns aligned.
---@param lines string[]
---@param list any[]
---@param row fun(item: any): string, string
local function append_rows(lines, list, row)
  local rows, width = {}, 0
  for k = 1, math.min(#list, SHOWN_ROWS) do
    rows[k] = { row(list[k]) }
    width = math.max(width, #rows[k][1])
  end
  for _, cells in ipairs(rows) do
    lines[#lines + 1] = "  " .. cells[1] .. (" "):rep(width - #cells[1] + 2) .. cells[2]
  end
  lines[#lines + 1] = #list > #rows and ("  ... %d in all"):format(#list) or nil
end

---@return string
function Roots:__tostring()
  check.self(self, Roots)
  local digits = math.min(self.digits or DOUBLE_DIGITS, SHOWN_DIGITS)
  local lines = { (self.complete and "complete: " or "incomplete: ") .. self.message }
  if self.unknowns and #self.unknowns > 1 then lines[2] = "  (" .. table.concat(self.unknowns, ", ") .. ")" end
  append_rows(lines, self, function(root)
    local x = type(root.x) == "table" and "(" .. table.concat(abridged(root.x, digits, number_text), ", ") .. ")"
      or number_text(root.x, digits)
    return x, "radius " .. number_text(root.radius, 2) .. (root.on_boundary and ", on the boundary" or "")
  end)
  append_rows(lines, self.unresolved, function(cluster)
    return cluster.cause, "in " .. table.concat(abridged(cluster.box, digits, pair_text), " x ")
  end)
  return table.concat(lines, "\n")
end

return result
