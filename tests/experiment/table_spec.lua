local misuse = require "support.misuse"
local numeric = require "support.numeric"
local plans = require "experiment.plans"
local process = require "support.process"
local st = require "steffen"

local newton = st.methods.newton()

-- Newton's iterates for √2 are 1, 3/2, 17/12, 577/408, and their residuals 1, 1/4, 1/144, 1/166464.
local root_two = st.problem { name = "two", x0 = 1, F = function(x) return x^2 - 2 end }

local NAMES = { "=1+1", "@a,b;-c", '-"q"', "[1] a_b^c & 5% #$~{}\\", "*b* | <i>x</i> `c` --", "β₁ é 漢",
  "bad\255\nline" }

local function awkward()
  local methods = {}
  for k, name in ipairs(NAMES) do methods[k] = { st.SW(1), name = name } end
  return st.experiment { problems = { { st.problems.cyclic_sine { n = 15 }, name = "+p_1" }, plans.broken },
    methods = methods, x0 = 1.3, digits = 1000, tol = "1e-300" }
end

local saved = plans.saved

describe("a table", function()
  it("is aligned and grouped, and says what failed", function()
    local results = st.experiment { problems = { root_two, plans.broken }, methods = { { newton, name = "Néwton" } },
      sweep = { iterations = { 1, 3 } },
      columns = { "method", "residual", { "10x", function(r) return 10 * r.x end } } }
    assert.equal([[
two
  Method  iterations     Residual      10x  Status
  Néwton           1  2.50000e-01       15  max_iter
  Néwton           3  6.00730e-06  14.1422  max_iter

broken
  Method  iterations     Residual      10x  Status
  Néwton           1            -        -  error
  Néwton           3            -        -  error

broken, Néwton, iterations = 1: no such thing
broken, Néwton, iterations = 3: no such thing]], (tostring(results):gsub("tests/%S+ ", "")))
  end)

  it("has the columns of the field by default", function()
    assert.matches("^two\n  Method +Step +Residual +Iterations +ACOC +Time %(s%)\n  default ",
      tostring(st.experiment { problems = { root_two } }))
  end)

  it("shows each iteration", function()
    local results = st.experiment { problems = { root_two }, methods = { newton }, iterations = 2, digits = 30 }
    assert.equal([[
problem,method,status,iteration,x,step,residual,error,twice
two,Newton,max_iter,0,1.000e+00,,1.000e+00,4.142e-01,0
two,Newton,max_iter,1,1.500e+00,5.000e-01,2.500e-01,8.579e-02,2
two,Newton,max_iter,2,1.417e+00,8.333e-02,6.944e-03,2.453e-03,4
]], saved(results, "steps.csv", { per = "iteration", digits = 4,
      columns = { "iteration", "x", "step", "residual", "error", { "twice", function(_, k) return 2 * k end } } }))
  end)

  it("shows no more digits of x than the run had", function()
    local results = st.experiment { problems = { root_two }, sweep = { digits = { 8, 30 } } }
    assert.equal("problem,digits,x\ntwo,8,1.4142136e+00\ntwo,30,1.414213562373095e+00\n",
      saved(results, "t.csv", { columns = { "x" } }))
  end)

  it("gives the COC and the efficiency on request", function()
    local results = st.experiment { problems = { root_two }, methods = { newton }, digits = 300 }
    assert.equal("problem,coc,efficiency\ntwo,2.00000,1.4142135624\n",
      saved(results, "t.csv", { columns = { "problem", "coc", "efficiency" } }))
  end)

  it("is read back from CSV and JSON by Python, with its digits and without a formula", function()
    local folder <close>, results = process.folder(), awkward()
    results:save(folder.path .. "/t.csv")
    results:save(folder.path .. "/t.json")
    local show = [[
for r in rows[:7]: print(r["problem"], r["method"], decimal.Decimal(r["step"]), int(r["iterations"]), sep="\t")
print(len(rows), rows[7]["status"], rows[7]["message"][-13:], repr(rows[7]["step"]))]]
    local function expected(problem, names, empty)
      local lines = numeric.list(7, function(k) return ("%s\t%s\t6.32894E-439\t9\n"):format(problem, names[k]) end)
      return table.concat(lines) .. "14 error no such thing " .. empty .. "\n"
    end
    assert.equal(expected("+p_1", numeric.merged(NAMES, { [7] = "bad\u{fffd} line" }), "None"),
      plans.python("rows = json.load(open(sys.argv[1]))\n" .. show, folder.path .. "/t.json"))
    assert.equal(
      expected("'+p_1", numeric.merged(NAMES, { "'=1+1", "'@a,b;'-c", [['-"q"]], [7] = "bad\u{fffd} line" }), "''"),
      plans.python("rows = list(csv.DictReader(open(sys.argv[1]), strict=True))\n" .. show, folder.path .. "/t.csv"))
  end)

  it("keeps names as text in Markdown", function()
    local text = saved(awkward(), "t.md")
    assert.matches("^### %+p\\_1\n\n| Method +| +Step |", text)
    assert.matches("| \\*b\\* \\| \\<i\\>x\\</i\\> \\`c\\` --", text, 1, true)
    assert.matches("| 6.32894e-439 |", text, 1, true)
  end)

  it("compiles with pdflatex, on its own and as an input, whatever the names", function()
    if not process.has "pdflatex" then return pending "there is no pdflatex" end
    local folder <close>, results, letters = process.folder(), awkward(), {}
    for code = 0x20, 0x3ff do letters[#letters + 1] = utf8.char(code) end
    local columns = { "method", "step", "x", { table.concat(letters) .. "−×²√′…–“”", function() return -1e-7 end } }
    results:save(folder.path .. "/whole.tex", { standalone = true, columns = columns, digits = 3 })
    results:save(folder.path .. "/part.tex")
    folder:write("paper.tex",
      [[\documentclass{article}\usepackage{booktabs}\begin{document}\input{part}\end{document}]])
    for _, name in ipairs { "whole", "paper" } do process.pdflatex(folder, name) end
    local text = process.read(folder.path .. "/part.tex")
    assert.matches([[=1+1 & $6.32894\times10^{-439}$ & $6.95714\times10^{-879}$ & $9$ & $2.00000$]], text, 1, true)
    assert.matches([[{[}1] a\_b\textasciicircum{}c \& 5\% \#\$\textasciitilde{}\{\}\textbackslash{} &]], text, 1, true)
  end)

  it("refuses what it cannot do", function()
    local results = st.experiment { problems = { root_two } }
    misuse("must end in one of .csv, .json, .md, .tex", function() results:save "t.xlsx" end)
    misuse("options of LaTeX", function() results:save("t.csv", { standalone = true }) end)
    misuse('cannot be "coc"', function() results:table { per = "iteration", columns = { "coc" } } end)
    misuse("two columns named 'step'", function() results:table { columns = { "step", { "step", print } } } end)
    misuse("must be the name of a column, or", function() results:table { columns = { { "step" } } } end)
    misuse("with a colon", function() results.save "t.csv" end)
  end)
end)
