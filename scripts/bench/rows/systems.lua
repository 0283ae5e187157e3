-- Large systems in double.
local agreement = require "agreement"
local targets = require "targets"

local SAME_DOUBLE_ROOT = agreement.within("absolute", "1e-9")

---@type bench.Row[]
local rows = {}

---@param bench bench.Sides
---@param n integer
---@param solver "hybr"|"krylov"
---@param target? bench.Target
---@param ours? bench.Measurement if it is already made
---@return bench.Line
local function sparse_line(bench, n, solver, target, ours)
  return { work = ("Cyclic, n = %d, double"):format(n), ours = ours or bench:steffen("sparse.lua n=" .. n),
    peer = "SciPy " .. solver, theirs = bench:peer(("sparse.py %s %d"):format(solver, n)), target = target }
end

rows[#rows + 1] = { name = "sparse", measure = function(bench)
  local hybr = sparse_line(bench, 2000, "hybr", targets.faster(50))
  return targets.checked(SAME_DOUBLE_ROOT, { hybr, sparse_line(bench, 2000, "krylov", targets.faster(1), hybr.ours) })
end }

rows[#rows + 1] = { name = "large", measure = function(bench)
  local small = sparse_line(bench, 10000, "krylov")
  local large = sparse_line(bench, 100000, "krylov", targets.faster(1))
  local lines = targets.checked(SAME_DOUBLE_ROOT, { small, large })
  lines[3] = { work = large.work, ours = large.ours, target = targets.under("1 GB", "memory", 1e9) }
  -- Ten times the size should take about ten times as long.
  lines[4] = { work = large.work, ours = large.ours, peer = "n = 10000", theirs = small.ours,
    target = targets.within(12) }
  return lines
end }

rows[#rows + 1] = { name = "dense", measure = function(bench)
  local ours = bench:steffen "dense.lua"
  local work = ("Hammerstein, n = %d, double"):format(#ours.answer)
  return targets.checked(SAME_DOUBLE_ROOT, { { work = work, ours = ours, peer = ours.factorisations .. " dgetrf",
    theirs = bench:peer(("factorise.c %d %d"):format(#ours.answer, ours.factorisations), "-llapacke -lopenblas"),
    target = targets.within(3) } })
end }

-- The default's first step fails here, and its escape must not cost much more than Newton's own way.
rows[#rows + 1] = { name = "escape", measure = function(bench)
  return { { work = "Trigonometric, n = 400, three iterations", ours = bench:steffen "escape.lua", peer = "Our Newton",
    theirs = bench:steffen "escape.lua newton=true", target = targets.within(10) } }
end }

return rows
