-- st.problem
local check = require "steffen.util.check"
local core = require "steffen.core"
local errors = require "steffen.util.errors"
local labels = require "steffen.util.labels"
local numbers = require "steffen.number"

local problem = {}

local LONGEST_LABEL = 60 -- a longer text is not typeset

---@class steffen.Problem
---@field F function
---@field name string
---@field label string the name as tables and figures set it
---@field n? integer absent for one equation, whose F takes and returns a number
---@field x0? steffen.Number|steffen.Number[]
---@field roots? (steffen.Number|steffen.Number[])[]
---@field source? string
---@field unknowns? string[] their names, if F was given as text
---@field single? steffen.Problem of which this is a product system
local Problem = { __name = "steffen.problem" }

---@param p steffen.Problem
---@return string
function Problem.__tostring(p)
  check.self(p, Problem)
  return ("problem %s: %s"):format(p.name, p.n and p.n > 1 and p.n .. " equations" or "one equation")
end

problem.size = check.integer(1, core.MAX_UNKNOWNS)
problem.roots = check.list_of(numbers.point)

---A list of names; one name may stand alone.
---@type steffen.Rule
function problem.unknowns(value, name)
  return check.list_of(check.string)(type(value) == "string" and { value } or value, name)
end

---Whether a value is meant as one equation in text, or as a list of them.
---@param value any
---@return boolean
function problem.is_text(value)
  return type(value) == "string" or type(value) == "table" and not getmetatable(value) and type(value[1]) == "string"
end

---@type steffen.Rule
local function function_or_text(value, name)
  if type(value) ~= "function" and not problem.is_text(value) then check.fail(value, name, "a function or text") end
  return value
end

---@param unknowns? string[]
local function refuse_unknowns(unknowns)
  if unknowns then errors.raise("unknowns names the unknowns of equations in text, and this problem is no text") end
end

---Replaces the text in a problem's fields by its function.
---@param p table
local function read_text(p)
  local fields, formulas = require("steffen.problem.text").fields(p.F, p.unknowns)
  local count = #fields.unknowns
  if p.n and p.n ~= count then errors.raise("n is %d, but the text has %d unknowns", p.n, count) end

  local is_short = #fields.name <= LONGEST_LABEL
  if is_short and not (p.name or p.label) then p.label = require("steffen.formula.tex").label(formulas) end
  p.F, p.n, p.unknowns, p.name = fields.F, fields.n, fields.unknowns, p.name or fields.name
end

-- For each problem, the family that it was built from, and the name that its label stands for.
local families, first_names = setmetatable({}, { __mode = "k" }), setmetatable({}, { __mode = "k" })

local RULES = {
  F = function_or_text, n = problem.size, name = check.string, label = check.string, source = check.string,
  x0 = numbers.point, roots = problem.roots, unknowns = problem.unknowns,
}

---@param definition table
---@return steffen.Problem
function problem.new(definition)
  local p = check.options(check.table(definition, "the argument of st.problem"), RULES, "st.problem")
  if not p.F then errors.raise("st.problem needs F, the function whose root is sought") end
  if problem.is_text(p.F) then
    read_text(p)
  else
    refuse_unknowns(p.unknowns)
    p.n = p.n or type(p.x0) == "table" and #p.x0 or nil
  end
  p.name = p.name or "F"
  p.label, first_names[p] = p.label or labels.of(p.name), p.name
  if p.x0 then numbers.components(p.x0, p.n or 1, "x0") end
  for k, root in ipairs(p.roots or {}) do numbers.components(root, p.n or 1, ("roots[%d]"):format(k)) end
  return setmetatable(p, Problem)
end

---Notes the family that a problem was built from.
---@param p steffen.Problem
---@param family steffen.ProblemFamily
---@return steffen.Problem
function problem.derive(p, family)
  families[p] = family
  return p
end

---What a problem's name and label were made from: its family, or else itself.
---@param p steffen.Problem
---@return { name: string, label: string }
function problem.origin(p)
  local family = families[p]
  return family and labels.of(p.name, family) == p.label and family or { name = first_names[p], label = p.label }
end

---A problem, from one, from text, or from a bare function, which is a system if its start is a list.
---@param value any
---@param start? steffen.Number|steffen.Number[]
---@param method? steffen.Method if it is simultaneous, `start` is a list of starts
---@param unknowns? string[] of a text
---@return steffen.Problem
function problem.from(value, start, method, unknowns)
  if problem.is_text(value) then return problem.new { F = value, unknowns = unknowns } end
  refuse_unknowns(unknowns)

  if method and method.simultaneous and type(start) == "table" then start = start[1] end
  if type(value) == "function" then return problem.new { F = value, n = type(start) == "table" and #start or nil } end
  local meta = getmetatable(value)
  if type(meta) == "table" and meta.__name == "steffen.problem_family" then return value() end
  if meta ~= Problem then check.fail(value, "the problem", "a function, text or an st.problem") end
  check.func(value.F, "the problem's F")
  if value.n ~= nil then problem.size(value.n, "the problem's n") end
  return value
end

return problem
