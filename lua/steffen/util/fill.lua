-- Breaks a text into lines, between its words.

---@param text string
---@param width integer the most characters in a line, unless one word has more
---@param indent string what the first line starts with
---@param hanging? string the same for the others, if it differs
---@return string
return function(text, width, indent, hanging)
  local lines = {}
  for word in text:gmatch "[^ \t\r\n]+" do
    local longer = lines[1] and lines[#lines] .. " " .. word
    if longer and (utf8.len(longer) or #longer) <= width then
      lines[#lines] = longer
    else
      lines[#lines + 1] = (longer and hanging or indent) .. word
    end
  end
  return table.concat(lines, "\n")
end
