-- The elements of HTML and MathML. All text goes through `escape`, so it stays text.
local element = {}

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }

---@param text string
---@return string
function element.escape(text) return (text:gsub("[&<>\"']", ENTITIES)) end

---@param name string
---@param content string
---@param attributes? string
---@return string
function element.tag(name, content, attributes)
  return ("<%s%s>%s</%s>"):format(name, attributes and " " .. attributes or "", content, name)
end

---@param sign string
---@param is_binary? boolean
---@return string
function element.operator(sign, is_binary)
  if is_binary then return element.tag("mo", element.escape(sign), 'form="infix"') end
  local space = sign == "," and "0.17em" or "0"
  return element.tag("mo", element.escape(sign), ('stretchy="false" lspace="0" rspace="%s"'):format(space))
end

return element
