-- The plan of which commit d5a5a30 wrote journal-d5a5a30.jsonl.
local st = require "steffen"

local family = { name = "power", params = { c = 2 },
  build = function(p) return { F = function(x) return x^3 - p.c end, x0 = 1.25 } end }

return function(journal)
  return st.experiment {
    problems = { family, { "x^2 = 2", x0 = 1.5, digits = 20 }, { "x = y", "x*y = 2", x0 = { 1.5, 1.4 } } },
    methods = { "default", { st.SW(1), name = "mine" } }, sweep = { c = { 2, 3 }, beta = { 0.5, 0.25 } }, tol = 1e-3,
    journal = journal }
end
