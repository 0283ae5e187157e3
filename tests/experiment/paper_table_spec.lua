local misuse = require "support.misuse"
local numeric = require "support.numeric"
local plans = require "experiment.plans"
local process = require "support.process"
local st = require "steffen"

local newton, halley = st.methods.newton(), st.methods.halley()

-- Newton's iterates for √2 are 1, 3/2, 17/12, 577/408, and Halley's 1, 7/5, 1393/985.
local root_two = st.problem { name = "two", x0 = 1, F = function(x) return x^2 - 2 end }

local function contains(text, ...)
  for _, part in ipairs { ... } do assert.matches(part, text, 1, true) end
end

describe("the label of a method or a problem", function()
  it("is typeset, and its name is not", function()
    local method = st.SW(2, { beta = 1e-5, weight = "inverse" })
    assert.same({ "SW_2(beta=1e-05, weight=inverse)", "$SW_{2}$ ($\\beta = 10^{-5}$, weight = inverse)" },
      { method.name, method.label })
    assert.equal("Bratu ($\\lambda = 2$, $n = 5$)", st.problems.bratu { n = 5, lambda = 2 }.label)

    local own = st.method { name = "M4", label = "$M_4$", params = { a = 1 }, step = newton.step }
    assert.equal("$M_4$ ($a = 2$)", own { a = 2 }.label)
    assert.equal("my_method", st.method { name = "my_method", step = newton.step }.label)
    for name, family in pairs(st.problems) do assert(not family.label:gsub("%b$$", ""):find "_", name) end
  end)

  it("stands in LaTeX and Markdown, and the name in CSV, JSON and the terminal", function()
    local results = st.experiment { problems = { st.problems.cyclic_sine }, methods = { st.SW(2) },
      sweep = { n = { 3 }, beta = { 0.5 } }, columns = { "method", "iterations" } }
    contains(plans.saved(results, "t.tex"), "Method & $n$ & $\\beta$ &", "{\\textbf{cyclic sine}}",
      "$\\mathrm{SW}_{2}$ & $3$ & $0.5$ &")
    contains(plans.saved(results, "t.md"), "### cyclic sine\n", " β |", "| SW₂ ")
    contains(plans.saved(results, "t.csv"), "problem,method,n,beta,iterations\ncyclic_sine,SW_2,3,0.5,")
    contains(plans.saved(results, "t.json"), '"problem":"cyclic_sine","method":"SW_2"')
    contains(tostring(results), "cyclic_sine\n", "  SW_2 ")
  end)

  it("gives way to a new name, and comes back from a journal and from a job", function()
    local folder <close> = process.folder()
    local own, renamed = st.method { name = "M4", label = "$M_4$", step = newton.step }, st.problems.wallis()
    renamed.name = "mine"
    local plan = { problems = { st.problems.p1, renamed }, methods = { own, { own, name = "M4b", tol = 1e-3 } },
      journal = folder.path .. "/j.jsonl", jobs = math.min(2, require("steffen.core").cores()) }
    for _, results in ipairs { st.experiment(plan), st.load_results(plan.journal) } do
      assert.same({ "$M_4$", "M4b", "$M_4$", "M4b" }, plans.each(results, "method_label"))
      assert.same({ "$p_1$", "$p_1$", "mine", "mine" }, plans.each(results, "problem_label"))
    end
  end)
end)

describe("a table for a paper", function()
  local results = st.experiment { problems = { root_two }, methods = { newton, halley }, digits = 300, iterations = 5 }

  it("has the norms of any iterate", function()
    local columns = { "step[2]", "residual[0]", "residual[2]", "error[1]", "step[9]" }
    assert.equal([[
problem,step[2],residual[0],residual[2],error[1],step[9],status
two,8.33e-02,1.00e+00,6.94e-03,8.58e-02,,max_iter
two,1.42e-02,1.00e+00,1.03e-06,1.42e-02,,max_iter
]], plans.saved(results, "t.csv", { columns = columns, digits = 3 }))
    contains(plans.saved(results, "t.tex", { columns = columns }),
      [[$\|x^{(2)} - x^{(1)}\|$ & $\|F(x^{(0)})\|$ & $\|F(x^{(2)})\|$ & $\|x^{(1)} - x^{*}\|$]])
  end)

  it("writes an iterate as its plots do", function()
    local sheet = require("steffen.experiment.sheet").of(results:table { columns = { "error", "residual", "step" } })
    for i, y in ipairs { "error", "residual", "step" } do
      assert.equal(sheet.columns[i].title, results:plot { y = y }.settings.ylabel)
    end
  end)

  it("has the error constant", function()
    local function constant(problem, method, digits)
      local t = st.experiment { problems = { problem }, methods = { method }, x0 = 1.5, digits = digits }
        :table { columns = { "error_constant" } }
      return tostring(t):match "Error constant\n +(.*)"
    end
    -- With c2 = 1/(2√2) and c3 = 0: c2 for Newton, and c2² for Halley.
    assert.equal("3.53553e-01", constant(root_two, newton, 200))
    assert.equal("1.25000e-01", constant(root_two, halley, 200))
    -- The secant method's ratio tends to c2^0.618 only slowly, from both sides in turn.
    local secant = st.experiment { problems = { root_two }, methods = { st.methods.secant() }, digits = 4000,
      iterations = 18 }
    assert.near((8^-0.5)^((5^0.5 - 1) / 2), tonumber(tostring(secant:table { columns = { "error_constant" } })
      :match "constant\n +(.*)"), 1e-3)
    -- On a cyclic system from equal components SWK has the order 4.83, which is neither the declared one nor 5.
    assert.equal("-", constant(st.problems.cyclic_sine { n = 2 }, st.SWK(2), 2000))
    -- At a double root, Newton's method halves the error.
    assert.equal("5.00000e-01\n\nThe error constant of Newton on F is for the measured order, p = 1.",
      constant(function(x) return (x - 1)^2 end, newton, 20))
  end)

  it("has digits for each column, the notation 1.2(-15), and the best entries marked", function()
    local options = { notation = "parentheses", best = true, digits = { step = 2, acoc = 3 }, columns = { "method",
      "step[2]", { "residual[2]", digits = 4, title = "$r_2$" }, "acoc", "iterations" } }
    assert.equal([[
two
  Method    Step 2          r₂   ACOC  Iterations
  Newton   8.3(-2)   6.944(-3)   2.00           5
  Halley  *1.4(-2)  *1.031(-6)  *3.00           5

An entry with * is the best of its column.]], tostring(results:table(options)))
    contains(plans.saved(results, "t.md", options), "| **1.4(-2)** |")
    contains(plans.saved(results, "t.tex", options), "Halley & \\textbf{\\boldmath $1.4(-2)$} &")
    contains(plans.saved(results, "t.csv", options), "Halley,1.4e-02,1.031e-06,3.00,5")
  end)

  it("compares only runs that went well, on the same case", function()
    local quitter = st.method { name = "quitter", step = function(_, x) return x + st.log(-x) end }
    local t = st.experiment { problems = { root_two }, methods = { newton, halley, quitter }, tol = 1e-10,
      stop = "residual", sweep = { x0 = { 1, 100 } } }:table { columns = { "method", "iterations" }, best = true }
    local marked = {}
    for name, x0 in tostring(t):gmatch "(%a+) +(%d+) +%*" do marked[#marked + 1] = name .. " " .. x0 end
    assert.same({ "Halley 1", "Halley 100" }, marked)
  end)

  it("has the mean time beside the median", function()
    local platform, clock = require "steffen.platform", 0
    local durations = { 1, 2, 6 }
    local _ <close> = require("support.drawing").replace(platform, "clock", function() return clock end)
    local function tick() clock = clock + table.remove(durations) end
    local timed = st.experiment { problems = { root_two }, methods = { newton }, iterations = 1, repeats = 3,
      on_iteration = tick }
    assert.near(2, timed[1].time, 0.5)
    assert.near(3, timed[1].mean_time, 0.5)
    assert.matches("Time %(s%)  Mean time %(s%)\n +2%.%d%d +3%.%d%d$",
      tostring(timed:table { columns = { "time", "mean_time" } }))
  end)

  it("has no status after a fixed number of iterations, unless a run went badly", function()
    local function has_status(F, options)
      local plan = numeric.merged({ problems = { F }, methods = { newton }, x0 = 3, digits = 100 }, options)
      return tostring(st.experiment(plan)):find "max_iter" ~= nil
    end
    assert.is_false(has_status(root_two, { iterations = 4 }))
    assert.is_false(has_status(function(x) return (x - 1)^3 end, { iterations = 4 }))
    assert.is_true(has_status(root_two, { max_iter = 4 }))
    assert.is_true(has_status(function(x) return x^2 + 1 end, { iterations = 4 }))
    assert.is_true(has_status(function(x) return st.exp(-x) end, { iterations = 4 }))
  end)

  it("tells a run that is on its way from one that stands still", function()
    -- Steffensen's second point is so far off that its step is about 1e-60.
    local steep = { function(x) return 10^15 * 10^15 * (x^3 - 10) end, x0 = 2 }
    local runs = st.experiment { problems = { steep }, methods = { newton, st.SW(2) }, digits = 100, iterations = 4 }
    local options = { columns = { "method", "step[2]", "error_constant" }, digits = 3, best = true }
    local text = tostring(runs:table(options))
    assert.matches("Newton +%*1.22e%-02 +4.64e%-01  max_iter\n", text) -- f''/(2f') = 10^(-1/3)
    assert.matches("SW_2 +%d.%d%de%-5%d +%-  max_iter", text)
    assert.matches("Newton,[^\n]*,max_iter\n", plans.saved(runs, "t.csv", options))
  end)

  it("keeps every column of a long table on its page", function()
    local folder <close>, columns = process.folder(), { "method" }
    for k = 1, 9 do columns[k + 1] = { "c" .. k, function(r) return r.x / 7 end } end
    local runs = st.experiment { problems = { root_two }, methods = { newton, halley }, digits = 40 }
    runs:save(folder.path .. "/wide.tex", { columns = columns, digits = 30, long = true, standalone = true })
    process.pdflatex(folder, "wide")
    assert.is_nil(process.pdflatex(folder, "wide"):find "Overfull")
  end)

  it("typesets complex numbers and vectors", function()
    local columns = { { "z", function() return st.complex(1500, -0.002) end }, "x" }
    contains(plans.saved(st.experiment { problems = { st.problems.cyclic_sine { n = 5 } } }, "t.tex",
      { columns = columns, digits = 2 }),
      [[$1.5\times10^{3}-2.0\times10^{-3}\,i$ & $(1.1, 1.1, 1.1, 1.1, \ldots)$]])
  end)

  it("compiles with its caption and its notes, and fits the line", function()
    local folder <close> = process.folder()
    local noisy = st.experiment { problems = { st.problems.cyclic_sine { n = 3 }, plans.broken }, digits = 60,
      methods = { newton, st.SW(2) } }
    for _, name in ipairs { "float", "long" } do
      noisy:save(("%s/%s.tex"):format(folder.path, name), { caption = "On $\\rho$ & 5%", label = "tab:" .. name,
        long = name == "long", best = true, columns = name == "long" and { "method", "residual" } or nil })
    end
    folder:write("paper.tex", [[\documentclass{article}\usepackage{booktabs,longtable}\begin{document}
      \input{float}\input{long}\end{document}]])
    assert.is_nil(process.pdflatex(folder, "paper"):find "Overfull")
    contains(process.read(folder.path .. "/paper.aux"), "\\newlabel{tab:float}{{1}", "\\newlabel{tab:long}{{2}")
    contains(process.read(folder.path .. "/float.tex"), "\\caption{On $\\rho$ \\& 5\\%}", "$< 10^{-60}$",
      "is rounding noise", "Error in broken, Newton: ")
  end)

  it("refuses what it cannot do", function()
    local function refuses(message, options) misuse(message, function() results:table(options) end) end
    refuses("there is no step[0]", { columns = { "step[0]" } })
    refuses("only step, residual and error take an iterate", { columns = { "acoc[2]" } })
    refuses("takes no 'step[1]'", { per = "iteration", columns = { "step[1]" } })
    refuses("digits names 'stepp', which is no column here; did you mean 'step'?", { digits = { stepp = 3 } })
    refuses("'iterations' takes no digits", { digits = { iterations = 3 } })
    refuses("which value of 'method' is the best", { best = { "method" } })
    refuses("best compares runs", { per = "iteration", best = true })
    refuses("give a caption too", { label = "tab:a" })
    refuses("label must be made of letters", { caption = "a", label = "a}\\input{b" })
  end)
end)
