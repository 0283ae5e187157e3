-- Reads a formula. The text is never run as Lua, so it can call nothing but mathematics.
--
--   equation = sum [ "=" sum ]         sum     = product { ("+" | "-") product }
--   product  = factor { ("*" | "/") factor }
--   factor   = ("+" | "-") factor | atom [ "^" factor ]
--   atom     = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
local chunks = require "steffen.util.chunks"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local formula = require "steffen.formula"
local functions = require "steffen.formula.functions"
local tables = require "steffen.util.tables"

local MOST_DEPTH = 200
local SHOWN_BEFORE, SHOWN_AFTER = 50, 20 -- characters around the place of an error

-- Python's and MATLAB's spellings.
local SAME_SIGN = { ["**"] = "^", [".^"] = "^", [".*"] = "*", ["./"] = "/", ["=="] = "=" }

---@class steffen.ParserOptions
---@field place? string how a message begins, with %d for the column
---@field is_equation? boolean
---@field functions? table<string, string> the names that it may call, as in functions.KNOWN; by default any

---@class steffen.Parser: steffen.ParserOptions
---@field text string
---@field kind "number"|"name"|"sign"|"end" of the token at hand
---@field token string
---@field position integer of its first byte
---@field after integer the position that follows it
---@field depth integer
---@field names { name: string, position: integer }[] so far, without those of functions
local Parser = {}
Parser.__index = Parser

---Raises an error that shows the text, with a mark under a byte of it.
---@param position integer
---@param message string a format for the other arguments
---@param ... any
function Parser:fail(position, message, ...)
  local column = (utf8.len(self.text, 1, position - 1) or position - 1) + 1
  local characters = {}
  for character in self.text:gsub("%s", " "):gmatch ".[\x80-\xBF]*" do characters[#characters + 1] = character end

  local first, last = math.max(1, column - SHOWN_BEFORE), math.min(#characters, column + SHOWN_AFTER)
  errors.raise("%s: %s\n  %s\n  %s^", (self.place or "column %d"):format(column), message:format(...),
    table.concat(characters, "", first, last), (" "):rep(column - first))
end

---@param expected string
function Parser:refuse(expected)
  local found = self.kind == "end" and "the end" or ("'%s'"):format(self.token)
  self:fail(self.position, "expected %s, but found %s", expected, found)
end

---@return any token that was at hand
function Parser:advance()
  local text, passed = self.text, self.token
  local position = text:find("%S", self.after) or #text + 1
  local digits = text:match("^%d+%.?%d*", position) or text:match("^%.%d+", position)
  local name = text:match("^[%a_][%w_]*", position) or text:match("^π", position)
  local pair = text:sub(position, position + 1)

  local kind, typed = "sign", SAME_SIGN[pair] and pair or pair:sub(1, 1)
  if digits then
    kind, typed = "number", digits .. (text:match("^[eE][-+]?%d+", position + #digits) or "")
  elseif name then
    kind, typed = "name", name
  elseif typed == "" then
    kind = "end"
  end
  self.kind, self.token, self.position, self.after = kind, SAME_SIGN[typed] or typed, position, position + #typed
  return passed
end

---Reads the parentheses of a group or a call, and the operands between them.
---@param node steffen.Formula
---@return steffen.Formula node
function Parser:parentheses(node)
  local opening = self.position
  repeat
    self:advance()
    node[#node + 1] = self:sum()
  until self.token ~= "," or node.kind == "group"

  if self.kind == "end" then self:fail(opening, "this '(' is never closed") end
  if self.token ~= ")" then self:refuse "')'" end
  self:advance()
  return node
end

---Reads a name. It refuses a call or an index as another system writes it.
---@return steffen.Formula
function Parser:name()
  local position, name = self.position, self:advance()
  local power, word = self.text:match("^%s*(%d+)%s*%(", self.after), self.text:match("^[%w_]*", self.after)
  if functions.KNOWN[name] and (self.kind == "name" or self.kind == "number") then
    self:fail(self.position, "a function needs parentheses; write %s(%s)", name, self.token)
  elseif functions.KNOWN[name] and self.token == "^" and power then
    self:fail(self.position, "a power follows the argument; write %s(...)^%s", name, power)
  elseif self.token == "." and functions.KNOWN[word] then
    self:fail(position, "a function has no prefix here; write %s(...)", word)
  elseif self.token == "[" and functions.KNOWN[name:lower()] then
    self:fail(self.position, "a function needs parentheses; write %s(...)", name:lower())
  elseif self.token == "[" then
    self:fail(self.position, "each unknown has a name of its own; write %s1 for %s[1]", name, name)
  end
  self.names[#self.names + 1] = { name = name, position = position }
  return formula.new("name", name)
end

---@return steffen.Formula
function Parser:atom()
  local node, position = nil, self.position
  if self.token == "(" then
    node = self:parentheses(formula.new "group")
  elseif self.kind == "number" then
    local works, value = errors.try(core.const, self.token)
    if not works then self:fail(position, "%s", errors.cause(value)) end
    node = formula.number(self:advance())
    node.value = value
  elseif self.kind == "name" and self.text:find("^%s*%(", self.after) then
    node = self:parentheses(formula.new("call", self:advance()))
    local is_left_side = position == self.text:find "%S" and self.token == "="
    local fault = self.functions and functions.fault(node, self.functions[node.text], is_left_side)
    if fault then self:fail(position, "%s", fault) end
  elseif self.kind == "name" then
    node = self:name()
  else
    self:refuse "a number, a name or '('"
  end

  if self.kind == "number" or self.kind == "name" or self.token == "(" then
    self:fail(self.position, "a product needs its sign; write * before '%s'", self.token)
  end
  return node --[[@as steffen.Formula]]
end

---@return steffen.Formula
function Parser:factor()
  self.depth = self.depth + 1
  if self.depth > MOST_DEPTH then self:fail(self.position, "it is nested more than %d deep", MOST_DEPTH) end

  local node
  if self.token == "-" or self.token == "+" then
    node = self:advance() == "-" and formula.new("neg", nil, self:factor()) or self:factor()
  else
    node = self:atom()
    if self.token == "^" and self:advance() then node = formula.new("pow", nil, node, self:factor()) end
  end
  self.depth = self.depth - 1
  return node
end

---@return steffen.Formula
function Parser:product()
  local node = self:factor()
  while self.token == "*" or self.token == "/" do node = formula.extend(node, self:advance(), self:factor()) end
  return node
end

---@return steffen.Formula
function Parser:sum()
  local node = self:product()
  while self.token == "+" or self.token == "-" do node = formula.extend(node, self:advance(), self:product()) end
  return node
end

---@return steffen.Formula
function Parser:equation()
  local node = self:sum()
  if self.token == "=" then node = formula.extend(node, self:advance(), self:sum()) end

  if self.token == ";" and not self.text:find("%S", self.after) then self:advance() end -- as MATLAB ends a line
  if self.token == "," or self.token == ";" then
    self:fail(self.position, 'a text holds one equation; give a system as a list, { "...", "..." }')
  end
  return node
end

---@param text string
---@param options? steffen.ParserOptions
---@return steffen.Formula
---@return steffen.Parser parser which has its names, and can point at them
return function(text, options)
  local self = setmetatable(tables.with(options or {}, { text = text, names = {}, after = 1, depth = 0 }), Parser)

  -- A character beyond ASCII is named first. It may cause an error further left, as a typographic minus does in 1e-3.
  local stray = text:gsub("π", "pi"):find "[\x80-\xFF]"
  if stray then
    self:fail(stray, "%s", chunks.name_character(text, stray):gsub("can only stand in.*", "has no meaning here"))
  end

  self:advance()
  local node = self.is_equation and self:equation() or self:sum()
  if self.kind ~= "end" then self:refuse "an operator or the end" end
  return node, self
end
