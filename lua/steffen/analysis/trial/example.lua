-- One example of a theorem: numbers for all the symbols of a study, with the f and the weights that they stand for.
local core = require "steffen.core"
local problems = require "steffen.problem"
local subjects = require "steffen.analysis.subjects"
local unknown = require "steffen.analysis.unknown"
local values = require "steffen.analysis.exact.values"

-- The value of a symbolic multiplicity is this, or one more: small values are often special, and parity matters.
local SOME_MULTIPLICITY = 7

-- The sizes of the values spread by a factor of 10 with each so many examples.
local EXAMPLES_PER_DECADE = 16

---@class steffen.Example: steffen.StepValues
---@field study steffen.Study
---@field expansion steffen.ExactExpansion|steffen.TreeExpansion
---@field seed integer the first example has only positive values, near 1
---@field multiplicity integer
---@field side -1|1 the sign of the error
local Example = {}
Example.__index = Example

---@param study steffen.Study
---@param expansion steffen.ExactExpansion|steffen.TreeExpansion of its step
---@param seed integer from 0
---@return steffen.Example
function Example.new(study, expansion, seed)
  local m = study.multiplicity
  return setmetatable({ study = study, expansion = expansion, seed = seed, side = seed % 2 == 0 and 1 or -1,
    multiplicity = type(m) == "string" and SOME_MULTIPLICITY or m }, Example)
end

---The same example, with another sign of the error or another multiplicity.
---@param changes { side?: -1|1, multiplicity?: integer }
---@return steffen.Example
function Example:with(changes) return setmetatable(changes, { __index = self }) --[[@as steffen.Example]] end

---A rational number that depends only on the name and the seed.
---@param name string
---@param seed integer
---@return steffen.Number
local function arbitrary(name, seed)
  local bits = tonumber(core.fingerprint(name .. " " .. seed):sub(1, 12), 16)
  local size = core.const(0x8000 + (bits & 0xffff)) / 0x20001
  if seed == 0 then return size end

  local decades = seed // EXAMPLES_PER_DECADE
  local exponent = (bits >> 17) % (2 * decades + 1) - decades
  return (bits & 0x10000 == 0 and 2 or -2) * size * core.const(10)^exponent
end

---The value of a fraction, in which e stands for the sign of the error.
---@param a steffen.Fraction
---@return steffen.Number
function Example:value(a)
  local study = self.study
  return values.of(study.field, a, function(variable)
    if study.given[variable.index] then return self:value(study.given[variable.index]) end
    if variable == study.field.integer_symbol then return core.const(self.multiplicity) end
    if variable.kind == "error" then return core.const(self.side) end
    return arbitrary(variable.name, self.seed)
  end)
end

---@param name string
---@return steffen.Number
function Example:parameter(name) return self:value(self.study:value(name)) end

---H(u, v, ...) = Σ H_ij... (u - u0)^i / i! (v - v0)^j / j! ..., over the derivatives that the theorem has.
---It has none for a call in an iteration before the one that repeats.
---@param call steffen.Instruction
---@param arguments steffen.Symbol[]
---@return steffen.Symbol
function Example:weight(call, arguments)
  local name, sum = self.expansion.names[call], 0 * arguments[1]
  for _, variable in ipairs(self.study.field.variables) do
    local owner, orders = unknown.derivative_named(self.study.unknowns, variable.name)
    if variable.kind == "weight" and orders and owner == name then
      local term = self:value(variable.value)
      for k, order in ipairs(orders) do
        local offset = arguments[k] - self:value(self.expansion.limits[name][k])
        for factor = 1, order do term = term * offset / factor end
      end
      sum = sum + term
    end
  end
  return sum
end

---Every constant that the step of this example computes with.
---@return steffen.Number[]
function Example:constants()
  local study = self.study
  local list = table.move(study.program.constants, 1, #study.program.constants, 1, {})
  for _, given in pairs(study.given) do list[#list + 1] = self:value(given) end
  for _, limits in pairs(self.expansion.limits) do
    for _, limit in ipairs(limits) do list[#list + 1] = self:value(limit) end
  end
  return list
end

---f = df a^m (1 + c a + c' a² + ...) with a = x - root, over the coefficients that the theorem has.
---@return steffen.Subject
function Example:equation()
  local field, m = self.study.field, self.multiplicity
  local root = self:value(field:variable("root", "problem").value)
  local df = self:value(field:variable("df", "problem").value)

  local coefficients, degree = { [0] = core.const(1) }, 0 ---@type table<integer, steffen.Number>, integer
  for _, variable in ipairs(field.variables) do
    if variable.kind == "coefficient" then
      local power = tonumber(variable.name:sub(2)) - (m == 1 and 1 or 0) --[[@as integer]]
      coefficients[power], degree = self:value(variable.value), math.max(degree, power)
    end
  end

  local function f(x)
    local a, sum = x - root, core.const(0)
    for power = degree, 0, -1 do sum = sum * a + (coefficients[power] or 0) end
    return df * a^m * sum
  end
  return { problem = problems.new { F = f }, starts = function(e) return root + e end,
    error_of = function(x) return x - root end }
end

---@return steffen.Subject
function Example:subject() return self.study.system and subjects.system or self:equation() end

return Example
