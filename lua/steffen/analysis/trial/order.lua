-- Tries a derived order against numerical runs, before it is called proved.
--
-- A run makes one step from an error e near 1e-50, on an example of the theorem. The next error must be C e^p.
-- Runs on the assumed branches must all agree, or the order is only measured. A run on another branch may differ,
-- and the theorem then gets that branch as a hypothesis.
local Example = require "steffen.analysis.trial.example"
local branches = require "steffen.analysis.trial.branches"
local core = require "steffen.core"
local format = require "steffen.analysis.exact.format"
local numbers = require "steffen.number"
local run = require "steffen.analysis.trial.run"
local values = require "steffen.analysis.exact.values"

-- A start has so many correct digits, beyond the size of the constants. Each further start has twice as many.
local FIRST_DEPTH, STARTS = 50, 3

-- The digits in which the next error and C e^p agree.
local SAME_DIGITS = 20

local MOST_DIGITS = 200000

-- Among so many, an example is sought that is in the domain of the step, or on one side of a branch.
local EXAMPLES = 80

local REAL, ON_AXIS = core.const(1), 1 + 0 * core.i

-- A small angle, which a root of high degree also keeps on its principal branch.
local OFF_AXIS = 1 + core.i / 10000

local NOT_FINITE = "is not finite"
local ON_ONE_BRANCH = "the order holds on one branch of %s, where %s; elsewhere %s"
local ONLY_WHEN_REAL = "the order holds in real arithmetic only: a complex run takes the principal branch of %s, "
  .. "which is the assumed one only if %s is near the positive axis; elsewhere it %s"
local NOT_WHEN_COMPLEX = "the result holds in real arithmetic only: a function in the step takes another branch in a "
  .. "complex run, which %s"
local UNCONFIRMED = "the series give order %d, but a numerical run does not confirm it: that run %s"

---@class steffen.Claim
---@field order integer
---@field coefficient? steffen.Fraction of e^order, on one equation
---@field at_least? boolean a higher order is right too

---@class steffen.Hypotheses
---@field assumes string[] inequalities without which a real run does not have the order
---@field arithmetic? "real"|"complex" the only one in which a run has the order

---@param field steffen.Field
---@param value steffen.Number
---@return number digits that its size costs, whether it is large or small
local function digits_of_size(field, value)
  local size = math.abs(values.size(field, core.const(value)) or 0)
  return size < math.huge and size or 0
end

---A sum that holds a value of the size e^k loses k times the digits of e.
---@param example steffen.Example
---@return integer k the highest in the step
local function highest_power(example)
  local highest = example.multiplicity
  for _, value in pairs(example.expansion.values) do
    if value.low and value.low < math.huge then highest = math.max(highest, value.low) end
  end
  return highest
end

---The order is the gain of correct digits in the next iterate, over their gain in the start.
---@param before number|nil the correct digits after one start
---@param after number|nil those after a nearer start
---@param gain number of that start
---@return number|nil
local function order_between(before, after, gain)
  if after == math.huge then return after end
  if not (before and after) or before == math.huge then return nil end
  return math.floor((after - before) / gain + 0.5)
end

---@param claim steffen.Claim
---@param example steffen.Example
---@param direction steffen.Number of the error, apart from its sign
---@return string|nil difference from the claim, in words that follow "a run"; nil if the run agrees
local function try_example(claim, example, direction)
  local subject, constants = example:subject(), example:constants()
  local constant = claim.coefficient and example:value(claim.coefficient)
  if numbers.any_complex(constants) then direction = direction * ON_AXIS end

  local field = example.study.field
  local size = constant and digits_of_size(field, constant) or 0
  for _, value in ipairs(constants) do size = math.max(size, digits_of_size(field, value)) end
  local digits_per_depth = 2 * (claim.order + highest_power(example))
  local depth = math.ceil(size) + math.min(FIRST_DEPTH, (MOST_DIGITS >> STARTS) // digits_per_depth)

  local order, before, is_nearer
  for _ = 1, STARTS do
    local digits = depth * digits_per_depth
    if digits > MOST_DIGITS then return ("needs more than %d digits"):format(MOST_DIGITS) end

    local e = core.number(example.side * direction, digits) / core.number(10, digits)^depth
    local x = run.step(example.study.program, example, subject.problem, subject.starts(e, e), digits)
    local next_e = x and subject.error_of(x)
    local ratio = next_e and constant and next_e / (constant * e^claim.order)
    if ratio and core.log10_abs(ratio - 1) < -SAME_DIGITS then return nil end

    local correct = next_e and -core.log10_abs(next_e)
    order, is_nearer = order_between(before, correct, depth / 2), correct and correct > depth
    if order and not constant and (order == claim.order or claim.at_least and order > claim.order) then return nil end
    depth, before = 2 * depth, correct
  end

  if not order then return NOT_FINITE end
  if order == claim.order then return "has another constant" end
  if order == math.huge then return "lands on the root" end
  return is_nearer and ("has order %d"):format(order) or "leaves the root"
end

---A symbolic multiplicity is tried with an odd and an even value.
---@param claim steffen.Claim
---@param example steffen.Example
---@param direction steffen.Number
---@return string|nil difference
local function try(claim, example, direction)
  local found = try_example(claim, example, direction)
  if found or not example.study.field.integer_symbol then return found end
  return try_example(claim, example:with { multiplicity = example.multiplicity + 1 }, direction)
end

---@param example steffen.Example
---@param list steffen.AssumedSign[]
---@return integer count of the branches that it is not on
local function violations(example, list)
  local count = 0
  for _, branch in ipairs(list) do count = count + (branches.holds(branch, example) and 0 or 1) end
  return count
end

---@param study steffen.Study
---@param expansion steffen.ExactExpansion|steffen.TreeExpansion
---@param list steffen.AssumedSign[]
---@return steffen.Example[] examples first those that are on the most branches
local function examples_of(study, expansion, list)
  local examples, counts = {}, {}
  for k = 1, EXAMPLES do
    examples[k] = Example.new(study, expansion, k - 1)
    counts[examples[k]] = violations(examples[k], list)
  end
  table.sort(examples, function(a, b)
    if counts[a] ~= counts[b] then return counts[a] < counts[b] end
    return a.seed < b.seed
  end)
  return examples
end

---The first example in the domain of the step.
---@param claim steffen.Claim
---@param examples steffen.Example[]
---@return steffen.Example
---@return steffen.Number direction in which it is: ON_AXIS if no real run is finite
---@return string|nil difference
local function first_finite(claim, examples)
  for _, example in ipairs(examples) do
    local found = try(claim, example, REAL)
    if found ~= NOT_FINITE then return example, REAL, found end
  end
  return examples[1], ON_AXIS, try(claim, examples[1], ON_AXIS)
end

---Runs on the assumed branches: from both sides of the root, and off the real axis.
---@param claim steffen.Claim
---@param examples steffen.Example[]
---@param list steffen.AssumedSign[]
---@return string|nil difference
---@return "real"|"complex"|nil arithmetic the only one in which the runs agree
local function try_assumed_branches(claim, examples, list)
  local example, direction, found = first_finite(claim, examples)
  local opposite = example:with { side = -example.side }
  if violations(opposite, list) <= violations(example, list) then found = found or try(claim, opposite, direction) end
  if found then return found end

  local off_axis = violations(example, list) == 0 and try(claim, example, OFF_AXIS) or nil
  if rawequal(direction, ON_AXIS) then return off_axis, "complex" end
  if not off_axis or numbers.any_complex(example:constants()) then return off_axis end

  -- A real function may differ from the complex one beside it, as the cube root and lgamma do on the negative axis.
  example.study:note(NOT_WHEN_COMPLEX, off_axis)
  return nil, "real"
end

---The first example that is not on this branch, but is on those that the theorem already needs.
---@param examples steffen.Example[]
---@param branch steffen.AssumedSign
---@param needed steffen.AssumedSign[]
---@return steffen.Example|nil
local function example_off(examples, branch, needed)
  for _, example in ipairs(examples) do
    if not branches.holds(branch, example) and violations(example, needed) == 0 then return example end
  end
end

---Runs on the other side of a branch, and says in a note what happens there.
---@param claim steffen.Claim
---@param example steffen.Example that is not on the branch
---@param branch steffen.AssumedSign
---@param direction steffen.Number REAL, or ON_AXIS if no real run is finite
---@return "always"|"when complex"|nil need of the order for that branch
local function try_other_branch(claim, example, branch, direction)
  local study, found = example.study, try(claim, example, direction)
  local when_complex = try(claim, example, ON_AXIS)
  if found then
    local runs = found == when_complex and "a run " .. found
      or ("a real run %s, and a complex run %s"):format(found, when_complex or "has the order")
    study:note(ON_ONE_BRANCH, branch.place, branch.text, runs)
    return "always"
  elseif when_complex then
    study:note(ONLY_WHEN_REAL, branch.place, format.product(study.field, branch.positive), when_complex)
    return "when complex"
  end
end

---A run that does not agree makes the results of the study "measured".
---@param expansion steffen.ExactExpansion|steffen.TreeExpansion of the step of a method without memory
---@param claim steffen.Claim
---@return steffen.Hypotheses
return function(expansion, claim)
  local study, list = expansion.study, branches.of(expansion)
  local examples, hypotheses = examples_of(study, expansion, list), { assumes = {} }

  local found, arithmetic = try_assumed_branches(claim, examples, list)
  if found then
    study.field:doubt(UNCONFIRMED, claim.order, found)
    return hypotheses
  end

  hypotheses.arithmetic = arithmetic
  if arithmetic == "complex" then study:note "the order holds in complex arithmetic only: no real run was finite" end

  local direction, needed = arithmetic == "complex" and ON_AXIS or REAL, {}
  for _, branch in ipairs(list) do
    local example = example_off(examples, branch, needed)
    local need = example and try_other_branch(claim, example, branch, direction)
    if need == "always" then
      table.insert(needed, branch)
      table.insert(hypotheses.assumes, branch.text)
    elseif need then
      hypotheses.arithmetic = "real"
    end
  end
  return hypotheses
end
