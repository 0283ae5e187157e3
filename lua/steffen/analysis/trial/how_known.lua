-- How an order is known, in words: "proved", or "proved where c1*e > 0" if it holds on one branch only.

---@param order { known: string, assumes?: string[], arithmetic?: string }
---@return string
return function(order)
  local words = { order.known }
  if order.arithmetic then words[#words + 1] = ("in %s arithmetic"):format(order.arithmetic) end
  if order.assumes and order.assumes[1] then words[#words + 1] = "where " .. table.concat(order.assumes, " and ") end
  return table.concat(words, " ")
end
