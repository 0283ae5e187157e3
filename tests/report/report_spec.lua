local st = require "steffen"
local misuse = require "support.misuse"
local parts = require "steffen.report.parts"
local formula = require "steffen.formula"
local mathml = require "steffen.report.formats.mathml.label"
local process = require "support.process"

-- Chebyshev's method in other algebra, under a name and with a comment that no format may obey.
local METHOD = [[
local st = require "steffen"
return st.method{ name = "<b>R&D</b> \\input{x} 100% $\\rho_1$", order = 4, scalar = true, step = function(f, x)
  local u = f(x) / f:derivative(x) -- </pre><script> \end{document} $
  return x - u - u^2 * f:derivative(x, 2) / (2 * f:derivative(x))
end }, { rivals = { st.methods.newton() }, problems = { { function(x) return x^2 - 2 end, x0 = 1 } }, digits = 200,
  max_time = 3000 }
]]

describe("steffen --report", function()
  local folder, run, html
  setup(function()
    folder = process.folder()
    folder:write("mine.lua", METHOD)
    run = process.steffen({ "--report", "mine.lua", "out.html", "my report.tex" }, { folder = folder.path })
    html = process.read(folder.path .. "/out.html")
  end)
  teardown(function() folder:remove() end)

  it("prints the findings, and shows its progress", function()
    assert.equal(0, run.status, run.stderr)
    local printed = run.stdout:gsub("%s+", " ")
    assert.matches(": 2 findings .* order: The declared order is 4, but on one equation the order is 3. This is proved",
      printed)
    assert.matches("known: Its iterates are those of Chebyshev,", printed, 1, true)
    assert.not_matches("note:", printed)
    assert.matches("report, part %d+: the basins\n", run.stderr)
  end)

  it("writes one HTML file with its mathematics and pictures inside", function()
    local sources = {}
    for source in html:gmatch ' src="([^,"]*)' do sources[source] = true end
    assert.same({ ["data:image/png;base64"] = true, ["data:image/svg+xml;base64"] = true }, sources)
    assert.matches('src="data:image/png;base64,iVBORw0KGgo', html, 1, true)
    assert.not_matches("https?:", html)
    assert.matches("<math", html)
    assert.matches("<mn>1.414213562373095</mn>", html, 1, true)
    assert.matches("The method is declared to be for one equation.", html, 1, true)
    assert.matches("Steffen " .. st.version, html, 1, true)
  end)

  it("escapes the user's text in HTML", function()
    assert.matches("<h1>Report on &lt;b&gt;R&amp;D&lt;/b&gt; \\input{x} 100% <math>", html, 1, true)
    assert.matches("&lt;/pre&gt;&lt;script&gt;", html, 1, true)
    assert.not_matches("<script", html)
  end)

  it("writes LaTeX that compiles to its last section", function()
    if not process.has "pdflatex" then return pending "there is no pdflatex" end
    assert.not_matches("Overfull", process.pdflatex(folder, "my report.tex"))
    assert.equal(1, select(2, process.read(folder.path .. "/my report.tex"):gsub("\\end{document}", "")))
  end)

  it("ends with a script that makes the parts again", function()
    local script = html:match ".*<pre>(.-)</pre>":gsub("&(#?%w+);",
      { lt = "<", gt = ">", quot = '"', amp = "&", ["#39"] = "'" })
    folder:write("again.lua", script)
    local again = process.steffen({ "again.lua" }, { folder = folder.path })
    assert.equal(0, again.status, again.stderr)
    assert.matches("next e = (2*c2^2 - c3)*e^3 + O(e^4)", again.stdout, 1, true)
    assert.matches("^%%PDF", process.read(folder.path .. "/basins-1.pdf"))
  end)

  it("refuses what it cannot use, before any work", function()
    folder:write("none.lua", "return 3")
    for words, arguments in pairs {
      ["needs a file that returns a method"] = {},
      ["none.lua must return a method, not 3"] = { "none.lua" },
      ["cannot open absent.lua"] = { "absent.lua" },
      ["must end in one of .html, .tex"] = { "mine.lua", "out.docx" },
      ["there is no folder 'no/'"] = { "mine.lua", "no/out.html" },
    } do
      local refused = process.steffen({ "--report", table.unpack(arguments) }, { folder = folder.path })
      assert.equal(1, refused.status)
      assert.matches(words, refused.stderr:match "[^\n]*", 1, true)
    end
  end)
end)

describe("st.report", function()
  local king = st.methods.king()

  it("names a wrong argument at the user's line", function()
    misuse("must be a method", function() st.report "king" end)
    misuse("did you mean 'rivals'", function() st.report(king, { rival = {} }) end)
    misuse("did you mean 'beta'", function() st.report(king, { parameter = "bta" }) end)
    misuse("the parameter m cannot vary", function() st.report(st.SW(2), { parameter = "m" }) end)
    misuse("different starts", function() st.report(king, { rivals = { st.methods.weierstrass() } }) end)
    misuse("problems[1] needs a start", function() st.report(king, { problems = { st.cos } }) end)
    misuse("is a system, which King does not take", function() st.report(king, { problems = { st.problems.p2 } }) end)
  end)

  it("reads its problems as an experiment does", function()
    local function refused(words, entry) misuse(words, function() st.report(king, { problems = { entry } }) end) end
    refused("problems[1] is a name, not an equation", "cosine")
    refused("problems[1] has no option 'xo'", { st.cos, xo = 1 })
    refused("is a system", { "x = y", "x*y = 2", x0 = { 1, 1 } })
    refused("is a system", { build = function() return { F = { "x = y", "x*y = 2" }, x0 = { 1, 1 } } end })
  end)

  it("raises an error of the step itself", function()
    misuse("attempt to", function()
      st.report(st.method { step = function(_, x, s) return x - s.absent.field end }) -- here
    end)
  end)
end)

describe("the section on a family", function()
  -- The pair of strange fixed points attracts in |alpha - 3| < 1/2.
  it("has the multipliers, and two pictures whose window holds the unstable members", function()
    local m = st.methods.chebyshev_halley()
    local script, formulas = require("steffen.report.script").new { method = m }, {}
    local blocks = require("steffen.report.sections.family").compute(
      { method = m, parameters = { "alpha" }, multiplicity = 1 }, script)
    for _, block in ipairs(blocks) do
      local row = block.rows and block.rows[2]
      formulas[#formulas + 1] = row and load("local alpha = 10 return " .. formula.text(row.right))()
    end

    assert.same({ (4 * 10 - 8) / (2 * 10 - 3), 6 - 2 * 10 }, formulas)
    assert.equal(2, #blocks[#blocks].pictures)
    assert.matches("d:stability{ size = 360, x = { -5, 5 }", table.concat(script.lines), 1, true)
  end)
end)

describe("the parts of a report", function()
  local function outcomes(max_time, computations)
    local runner <close> = parts.runner({ options = { max_time = max_time } }, 1)
    for key, compute in pairs(computations) do runner:run { { key = key, title = key, compute = compute } } end
    return runner.outcomes
  end

  it("go on after one that fails or dies", function()
    local facts = { 0.1, 1 / 0, ["end"] = "\0\255\r\n", false }
    local all = outcomes(3000, { fails = function() error("no luck", 0) end, dies = function() os.exit(3) end,
      works = function() return facts end })
    assert.same({ "no luck", "its process ended with exit status 3", facts },
      { all.fails.failure, all.dies.failure, all.works.facts })
  end)

  it("are stopped when their time is over", function()
    local all = outcomes(0.05, { endless = function() while true do st.abs(1) end end })
    assert.matches("^it was stopped after 0.05 s", all.endless.failure)
  end)
end)

describe("a label in MathML", function()
  it("has the fractions, roots and accents of a label", function()
    assert.equal("<math><mfrac><mover><mi>x</mi><mo>¯</mo></mover><msqrt><mn>2</mn></msqrt></mfrac></math>",
      (mathml.of_label("$\\frac{\\bar x}{\\sqrt2}$"):gsub("</?mrow>", ""):gsub("<(%a+) [^>]*>", "<%1>")))
  end)
end)
