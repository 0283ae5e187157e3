-- Sums of trees, such as 2 C2(e, C2(e, e)) - C3(e, e, D(e)), with fractions for coefficients. Each C_k is symmetric.
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local formula = require "steffen.formula"

local forest = {}

-- A tree takes about 500 bytes.
local MOST_TREES = 300000

---D^power of a core, which is a leaf, the hole, or C_k of k trees. A grove makes each tree once.
---@class steffen.Tree
---@field grove steffen.Grove
---@field text string
---@field power integer
---@field core { text: string, leaves: integer, [integer]: steffen.Tree }
---@field has_hole boolean
---@field products table<steffen.Tree, steffen.Tree>

---The arguments of some C_k, in the order of printing.
---@class steffen.TreeList
---@field grove steffen.Grove
---@field is_list true
---@field products table<steffen.TreeList, steffen.TreeList>
---@field [integer] steffen.Tree

---@class steffen.Grove
---@field hole steffen.Tree
local Grove = {}
Grove.__index = Grove

---A sum of trees, or of lists: the coefficient of each.
---@class steffen.Forest
---@field [steffen.Tree|steffen.TreeList] steffen.Fraction
local Forest = {}
Forest.__index = Forest

local HOLE = "·"

---@return steffen.Grove
function forest.grove()
  local grove = setmetatable({ made = {}, count = 0 }, Grove)
  grove.hole = grove:leaf(HOLE)
  return grove
end

---@generic T: table
---@param item T
---@return T item or the equal one that was made before
function Grove:once(item)
  if not self.made[item.text] then
    self.count = self.count + 1
    if self.count > MOST_TREES then error(failure.too_large(MOST_TREES .. " trees", "there are too many trees")) end
    self.made[item.text], item.grove, item.products = item, self, {}
  end
  return self.made[item.text]
end

---@param core table
---@param power integer
---@return steffen.Tree
function Grove:tree(core, power)
  local text = (power > 0 and "D(" or "Dinv("):rep(math.abs(power)) .. core.text .. (")"):rep(math.abs(power))
  return self:once { text = text, core = core, power = power, has_hole = text:find(HOLE, 1, true) ~= nil }
end

---@param name string
---@return steffen.Tree
function Grove:leaf(name) return self:tree({ text = name, leaves = 1 }, 0) end

---@param a steffen.Tree
---@param b steffen.Tree
---@return boolean
local function comes_before(a, b)
  if a.core.leaves ~= b.core.leaves then return a.core.leaves < b.core.leaves end
  return #a.text < #b.text or #a.text == #b.text and a.text < b.text
end

---@param trees steffen.Tree[]
---@return steffen.TreeList
function Grove:list(trees)
  table.sort(trees, comes_before)
  local texts = {}
  trees.is_list, trees.leaves = true, 0
  for k, tree in ipairs(trees) do texts[k], trees.leaves = tree.text, trees.leaves + tree.core.leaves end

  trees.text = ("C%d[%s]"):format(#trees, table.concat(texts, ", "))
  return self:once(trees)
end

---D^power C_k(list), where C_1 is the identity.
---@param list steffen.TreeList
---@param power integer
---@return steffen.Tree
function Grove:node(list, power)
  if #list == 1 then return self:tree(list[1].core, list[1].power + power) end
  list.core = list.core or { text = list.text:gsub("[][]", { ["["] = "(", ["]"] = ")" }), leaves = list.leaves,
    table.unpack(list) }
  return self:tree(list.core, power)
end

---Two lists are joined. A tree goes into the hole of the one before it.
---@generic T: steffen.Tree|steffen.TreeList
---@param a T
---@param b T
---@return T
local function product(a, b)
  local grove = a.grove
  if b == grove.hole then return a end
  if a.products[b] then return a.products[b] end

  if a.is_list then
    a.products[b] = grove:list(table.move(b, 1, #b, #a + 1, { table.unpack(a) }))
  elseif a.core == grove.hole.core then
    a.products[b] = grove:tree(b.core, a.power + b.power)
  else
    local children = {}
    for k, child in ipairs(a.core) do children[k] = child.has_hole and product(child, b) or child end
    a.products[b] = grove:node(grove:list(children), a.power)
  end
  return a.products[b]
end

---@param sum steffen.Forest
---@param item steffen.Tree|steffen.TreeList
---@param c steffen.Fraction
local function add_to(sum, item, c)
  if sum[item] then c = sum[item] + c end
  sum[item] = not c:is_zero() and c or nil
end

---@param item steffen.Tree|steffen.TreeList
---@param c steffen.Fraction
---@return steffen.Forest
function forest.of(item, c) return setmetatable({ [item] = not c:is_zero() and c or nil }, Forest) end

---@param change fun(c: steffen.Fraction, item: any): steffen.Fraction, any the item stays, unless another is returned
---@return steffen.Forest
function Forest:map(change)
  local result = setmetatable({}, Forest)
  for item, c in pairs(self) do
    local new_c, new_item = change(c, item)
    add_to(result, new_item or item, new_c)
  end
  return result
end

---@return boolean
function Forest:is_zero() return next(self) == nil end

---@return steffen.Tree|nil tree if it has just one
---@return steffen.Fraction|nil coefficient
function Forest:single()
  if not next(self, (next(self))) then return next(self) end
end

---@param a steffen.Forest
---@return steffen.Forest
function Forest.__unm(a) return a:map(function(c) return -c end) end

---@param a steffen.Forest
---@param b steffen.Forest
---@return steffen.Forest
function Forest.__add(a, b)
  local sum = setmetatable({}, Forest)
  for item, c in pairs(a) do sum[item] = c end
  for item, c in pairs(b) do add_to(sum, item, c) end
  return sum
end

---@param a steffen.Forest
---@param b steffen.Forest
---@return steffen.Forest
function Forest.__sub(a, b) return a + -b end

---@param a steffen.Forest
---@param b steffen.Forest
---@return steffen.Forest
function Forest.__mul(a, b)
  local sum = setmetatable({}, Forest)
  for left, p in pairs(a) do
    failure.check_work()
    for right, q in pairs(b) do add_to(sum, product(left, right), p * q) end
  end
  return sum
end

---Only a multiple of the empty list, or of a power of D, divides.
function Forest.__div(numerator, a)
  local item, c = a:single()
  return forest.of(item.is_list and item or item.grove:tree(item.core, -item.power), numerator / c)
end

---@param sum steffen.Forest of trees
---@return steffen.Forest lists of one tree each
function Grove:as_argument(sum) return sum:map(function(c, tree) return c, self:list { tree } end) end

---@param sum steffen.Forest of lists
---@return steffen.Forest trees D C_k(list)
function Grove:applied(sum) return sum:map(function(c, list) return c, self:node(list, 1) end) end

---@return steffen.Tree[] trees in the order of printing, from those with the fewest D
function Forest:trees()
  local trees = {}
  for tree in pairs(self) do trees[#trees + 1] = tree end

  local count = {}
  for _, tree in ipairs(trees) do count[tree] = select(2, tree.text:gsub("D", "")) end
  table.sort(trees, function(a, b) return count[a] < count[b] or count[a] == count[b] and a.text < b.text end)
  return trees
end

---@return steffen.Fraction[]
function Forest:coefficients()
  local list = self:trees()
  for k, tree in ipairs(list) do list[k] = self[tree] end
  return list
end

---@param tree steffen.Tree
---@return steffen.Formula
local function formula_of(tree)
  local core = tree.core
  local node = core[1] and formula.new("call", "C" .. #core) or format.name(core.text)
  for k, argument in ipairs(core) do node[k] = formula_of(argument) end

  for _ = 1, math.abs(tree.power) do node = formula.new("call", tree.power > 0 and "D" or "Dinv", node) end
  return node
end

---@param field steffen.Field
---@return steffen.Formula
function Forest:format(field)
  local terms = {}
  for k, tree in ipairs(self:trees()) do terms[k] = format.product(field, self[tree], { formula_of(tree) }) end
  return formula.sum(terms)
end

return forest
