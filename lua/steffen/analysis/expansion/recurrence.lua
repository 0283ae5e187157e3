-- The R-order of a method with memory, from a run on series modulo a prime.
--
-- A run on series in t gives errors e_k = L_k t^(v_k) + ... If e_(k+1) ~ K e_k^a e_(k-1)^b, then
-- v_(k+1) = a v_k + b v_(k-1), and L_(k+1) / (L_k^a L_(k-1)^b) is the same K at every step.
local Field = require "steffen.analysis.exact.field"
local Modular = require "steffen.analysis.expansion.modular"
local System = require "steffen.analysis.expansion.modular_system"
local algebra = require "steffen.algebra"
local description = require "steffen.method.description"
local failure = require "steffen.analysis.exact.failure"
local format = require "steffen.analysis.exact.format"
local linear = require "steffen.analysis.exact.linear"
local polynomial = require "steffen.analysis.exact.polynomial"
local walk = require "steffen.method.step.walk"

local recurrence = {}

local ONE, MOST_ITERATIONS = polynomial.ONE, description.MOST_ITERATIONS

-- A run is this long at least, so that its first iterations, which differ, do not pass for the rule.
local LEAST_VALUATION = 200

-- The terms of the first run, and of one that takes about a second.
local FIRST_TERMS, COSTLY_TERMS = 64, 2000

-- A run has this many times the terms that its last error is expected to need.
local SPARE_TERMS = 1.08

---@class steffen.ModularRun from x_0; x_(-1) is the previous iterate of the start
---@field expansion steffen.ModularExpansion
---@field last integer
---@field valuations integer[]
---@field leading integer[] of the first component
---@field stop? steffen.Failure why it has no more errors

---@param run steffen.ModularRun
---@param k integer
---@param point any
---@return boolean is_known
local function add_error(run, k, point)
  local valuation, leading = run.expansion:leading_error(point)
  if valuation then run.last, run.valuations[k], run.leading[k] = k, valuation, leading end
  return valuation ~= nil
end

---@param run steffen.ModularRun
---@return number valuation that the next error may have
local function predicted(run)
  local v = run.valuations
  return v[run.last]^2 / (v[run.last - 1] or 1)
end

---@param study steffen.Study
---@param terms integer
---@return steffen.ModularRun
local function run_on_series(study, terms)
  local expansion = (study.system and System or Modular).new(study, terms, true)
  local run = { expansion = expansion, valuations = {}, leading = {} }
  local x, previous = expansion:point "x?", expansion:point "previous?"
  if study.program.takes_previous then add_error(run, -1, previous) end
  add_error(run, 0, x)

  local _, reason = failure.try(math.huge, function()
    local state = walk.start(study.program, expansion, x, previous)
    for k = 1, MOST_ITERATIONS do
      if predicted(run) > terms then return end
      state = walk.iterate(study.program, expansion, k, state)
      if not add_error(run, k, state[1]) then failure.raise("precision", "the step lands on the root exactly") end
    end
  end)
  if reason and reason.kind ~= "precision" then error(reason) end

  run.stop = reason
  return run
end

---L_k / Π_j L_(k-j)^(a_j)
---@param run steffen.ModularRun
---@param exponents integer[]
---@param k integer
---@return integer|nil
local function modular_constant(run, exponents, k)
  local constant = algebra.modular_term(run.leading[k], 0, 1)
  for j, a in ipairs(exponents) do
    if run.leading[k - j] == 0 then return nil end

    local leading = algebra.modular_term(run.leading[k - j], 0, 1)
    if a > 0 then constant = constant / polynomial.power(leading, a) end
    if a < 0 then constant = constant * polynomial.power(leading, -a) end
  end
  return constant:coefficient(0)
end

---The integers a_j with v_k = Σ_j a_j v_(k-j), in the last `depth` steps.
---@param run steffen.ModularRun
---@param depth integer
---@return integer[]|nil
local function fit(run, depth)
  local A, b = {}, {}
  for i = 1, depth do
    local k = run.last + 1 - i
    A[i], b[i] = {}, { ONE * run.valuations[k] }
    for j = 1, depth do A[i][j] = ONE * run.valuations[k - j] end
  end

  local exponents = linear.solve(A, b, function(entry) return not entry:is_zero() and 0 or nil end)
  for j, row in ipairs(exponents or {}) do
    local p, q = polynomial.small_rational(row[1])
    if q ~= 1 then return nil end
    exponents[j] = p
  end
  return exponents
end

---How much speaks for a recurrence beyond its fit: one for each earlier step that obeys it, and one if its constant
---repeats.
---@param run steffen.ModularRun
---@param exponents integer[]
---@return integer
local function confirmations(run, exponents)
  local v, obeyed = run.valuations, 0
  for k = run.last, 1, -1 do
    if not v[k - #exponents] then break end
    local sum = 0
    for j, a in ipairs(exponents) do sum = sum + a * v[k - j] end
    if sum ~= v[k] then break end
    obeyed = obeyed + 1
  end

  local constant = obeyed >= 2 and modular_constant(run, exponents, run.last)
  local repeats = constant and constant == modular_constant(run, exponents, run.last - 1)
  return obeyed - #exponents + (repeats and 1 or 0)
end

---The shortest recurrence that the run confirms: twice, or once if the next step would be costly.
---@param run steffen.ModularRun
---@return integer[]|nil
local function exponents_of(run)
  local steps = run.expansion.study.program
  local is_long = run.valuations[run.last] >= LEAST_VALUATION and (run.last > #steps.phases or not steps.repeats)
  if not is_long and run.last < MOST_ITERATIONS then return nil end

  for depth = 1, math.huge do
    if not run.valuations[run.last + 1 - 2 * depth] then return nil end
    local exponents = fit(run, depth)
    if exponents and confirmations(run, exponents) >= (predicted(run) > COSTLY_TERMS and 1 or 2) then
      while exponents[#exponents] == 0 do exponents[#exponents] = nil end
      return exponents
    end
  end
end

---@class steffen.Recurrence
---@field run steffen.ModularRun
---@field exponents integer[] of e, e1, e2, ...
---@field order number
---@field polynomial steffen.Formula

---p^d - a_1 p^(d-1) - ... - a_d, and its largest root. It has its own field, since a parameter may be named p.
---@param run steffen.ModularRun
---@param exponents integer[]
---@return steffen.Recurrence
local function recurrence_of(run, exponents)
  local field = Field.new()
  local p, characteristic = field:variable("p", "error"), ONE
  for _, a in ipairs(exponents) do characteristic = characteristic * p.value - a end

  local order = algebra.largest_root(characteristic, p.index)
  return { run = run, exponents = exponents, order = math.tointeger(order) or order,
    polynomial = format.sum(field, characteristic) }
end

---Repeats the run with more terms, until it shows a recurrence.
---@param study steffen.Study
---@return steffen.Recurrence
function recurrence.find(study)
  local terms = FIRST_TERMS
  while true do
    local run = run_on_series(study, terms)
    local exponents = exponents_of(run)
    if exponents then return recurrence_of(run, exponents) end

    if run.last == MOST_ITERATIONS then
      failure.raise("no_expansion", "the orders of %d successive errors obey no short recurrence", run.last)
    end
    if run.stop and terms > COSTLY_TERMS + 8 * predicted(run) then error(run.stop) end
    terms = math.max(2 * terms, math.ceil(SPARE_TERMS * predicted(run)))
  end
end

return recurrence
