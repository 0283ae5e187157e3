-- The problems on which st.order runs a method. Their roots are known, so the error of each iterate is too.
-- They are rational, so they are cheap at any precision, and no derivative of any order, pure or mixed, vanishes.
local core = require "steffen.core"
local problem = require "steffen.problem"
local simultaneous = require "steffen.problem.simultaneous"
local vector = require "steffen.number.vector"

local subjects = {}

---@class steffen.Subject
---@field problem steffen.Problem
---@field starts fun(distance: steffen.Number, before: steffen.Number): any, any x0 and previous, about so far off
---@field error_of fun(x: any): steffen.Number

local one = core.const(1)
local ROOT = { one / 3, -2 * one / 7, 3 * one / 5 }

-- For simultaneous methods: three roots that differ in every component. One equation takes the first components.
local ROOTS = { ROOT, { -5 * one / 7, 8 * one / 9, -6 * one / 11 }, { 13 * one / 9, -14 * one / 11, 12 * one / 7 } }

-- In units of the distance. On one equation the two starts enclose the root, as a bracketing method needs.
local START, PREVIOUS = { 1.3, -0.7, 0.9 }, { -11, 17, 23 }

---@param p steffen.Problem
---@param roots steffen.Number[][] that are sought together; one equation has their first components
---@return steffen.Subject
local function subject_of(p, roots)
  local function near_roots(offsets, distance)
    local flat = {}
    for i, root in ipairs(roots) do
      for j = 1, p.n or 1 do flat[#flat + 1] = root[j] + offsets[(i + j - 2) % #offsets + 1] * distance end
    end
    return #roots > 1 and simultaneous.split(flat, p.n) or flat
  end
  local solution = simultaneous.flatten(near_roots(START, 0))
  return { problem = p,
    starts = function(distance, before) return near_roots(START, distance), near_roots(PREVIOUS, before) end,
    error_of = function(x) return vector.norm(simultaneous.flatten(x) - solution, "inf") end }
end

---The same problem, from starts off the real axis.
---@param subject steffen.Subject
---@return steffen.Subject
function subjects.complex(subject)
  local turn = (4 + 3 * core.i) / 5
  return { problem = subject.problem, error_of = subject.error_of,
    starts = function(distance, before) return subject.starts(turn * distance, turn * before) end }
end

---Three coupled equations with a simple root at 0.
---@param a steffen.Number
---@param b steffen.Number
---@param c steffen.Number
---@return steffen.Number[]
local function coupled(a, b, c)
  return { (2 * a - b + 0.4 * c + a * b + 0.7 * c * c) / (1 + 0.3 * a - 0.9 * b + 0.5 * c),
    (0.6 * a + 3 * b - c + 1.3 * b * c - a * a) / (1 - 0.8 * a + 0.2 * b + 0.6 * c),
    (0.5 * b - a + 2.5 * c - 1.1 * a * c + 0.9 * b * b) / (1 + 0.7 * a + 0.4 * b - 0.35 * c) }
end

subjects.system = subject_of(problem.new { n = 3, F = function(x)
  return coupled(x[1] - ROOT[1], x[2] - ROOT[2], x[3] - ROOT[3])
end }, { ROOT })

---@param multiplicity integer of the root
---@return steffen.Subject
function subjects.equation(multiplicity)
  return subject_of(problem.new { F = function(x)
    local a = x - ROOT[1]
    return a^multiplicity * (1.7 + 0.9 * a - 0.55 * a^2) / (1 - 0.35 * a + 0.8 * a^2)
  end }, { ROOT })
end

---The monic cubic whose roots are the components j of ROOTS.
---@param t steffen.Number
---@param j integer
---@return steffen.Number
local function cubic(t, j) return (t - ROOTS[1][j]) * (t - ROOTS[2][j]) * (t - ROOTS[3][j]) end

subjects.simultaneous = {
  system = subject_of(problem.new { n = 3, F = function(x)
    return coupled(cubic(x[1], 1), cubic(x[2], 2), cubic(x[3], 3))
  end }, ROOTS),
  -- An f that is not determined by the roots that are sought.
  general = subject_of(problem.new { F = function(x)
    return cubic(x, 1) * (1.1 + 0.2 * x + 0.15 * x^2) / (1 - 0.1 * x + 0.3 * x^2)
  end }, ROOTS),
}

---A monic polynomial, with a start for each of its roots.
---@param multiplicity integer of every root
---@return steffen.Subject
function subjects.simultaneous.equation(multiplicity)
  return subject_of(problem.new { F = function(x) return cubic(x, 1)^multiplicity end }, ROOTS)
end

return subjects
