local errors = require "steffen.util.errors"
local markup = require "steffen.figure.markup"
local numeric = require "support.numeric"
local parse = require "steffen.formula.parser"
local process = require "support.process"
local tex = require "steffen.formula.tex"
local typeset = require "steffen.figure.typeset"

local function quietly(f, ...) return (select(2, errors.collect(f, ...))) end

describe("a label", function()
  it("is written for LaTeX, Markdown and a terminal", function()
    for label, expected in pairs {
      ["$SW_2$ a_b"] = { "$\\mathrm{SW}_{2}$ a\\_b", "SW₂ a\\_b", "SW₂ a_b" },
      ["$\\rho x_{k+1}^2$"] = { "$\\rho x_{k+1}^{2}$", "ρ x<sub>k+1</sub>²", "ρ x_{k+1}²" },
      ["$βx \\le -1$"] = { "$\\beta x \\le -1$", "βx ≤ −1", "βx ≤ −1" },
      ["$5 or $6"] = { "\\$5 or \\$6", "\\$5 or \\$6", "$5 or $6" },
      ["$\\sqrt{x+1}\\sqrt2$"] = { "$\\sqrt{x+1}\\sqrt{2}$", "√(x+1)√2", "√(x+1)√2" },
      ["$-\\frac{a+b}{2c}$"] = { "$-\\frac{a+b}{2c}$", "−(a+b)/(2c)", "−(a+b)/(2c)" },
      ["$\\frac12x^\\frac13$"] = { "$\\frac{1}{2}x^{\\frac{1}{3}}$", "(1/2)x<sup>1/3</sup>", "(1/2)x^{1/3}" },
      ["$\\hat\\rho_1\\mathcal M$"] = { "$\\hat{\\rho}_{1}\\mathcal{M}$", "ρ\u{302}₁M", "ρ\u{302}₁M" },
      ["$\\left(x\\right)\\!\\rvert$"] = { "$(x)|$", "(x)\\|", "(x)|" },
    } do
      assert.same(expected, { typeset.latex(label), typeset.markdown(label), typeset.plain(label) })
    end
  end)

  it("lets no unknown command through", function()
    assert.equal("$\\mbox{\\textbackslash{}input}{x}\\mbox{\\%}$", quietly(typeset.latex, "$\\input{x}%$"))
    assert.equal("$\\mbox{\\textbackslash{}def}$", typeset.latex "$\\mathrm{\\def}$")
    assert.equal("x<sub>\\<b\\></sub>", typeset.markdown "$x_{<b>}$")
  end)

  it("keeps its stray dollars when it is joined to another", function()
    assert.equal("a$b, x₁, c$d", typeset.plain(markup.seal "a$b" .. ", " .. markup.seal "$x_1$, c$d"))
  end)

  it("compiles with pdflatex, whatever it is", function()
    if not process.has "pdflatex" then return pending "there is no pdflatex" end
    local parts = { "$", "\\", "{", "}", "_", "^", "^", "_", "'", " ", "x", "ab", "2", "%", "&", "#", "~", "[", "*",
      "é", "漢", "β", "²", "₁", "\\mathrm", "\\text{a é_}", "\\par", "\\\\", "\255", "\0", "--", '"',
      "\\frac", "\\sqrt", "\\hat", "\\bar ", "\\mathcal", "\\mathbf{", "\\left" }
    local lines, random = {}, numeric.generator(15)
    for name in pairs(markup.SYMBOLS) do lines[#lines + 1] = typeset.latex(("$\\%s x_\\%s$"):format(name, name)) end
    for _ = 1, 600 do
      local body = table.concat(numeric.list(7, function() return parts[math.floor(random(0, #parts)) + 1] end))
      lines[#lines + 1] = quietly(typeset.latex, "$" .. body .. "$")
    end

    local folder <close> = process.folder()
    folder:write("a.tex", "\\documentclass{article}\\begin{document}\n" .. table.concat(lines, "\\par\n")
      .. "\n\\end{document}\n")
    assert.is_nil(process.pdflatex(folder, "a"):find "invalid in math mode")
  end)

  it("is made from an equation in text", function()
    for text, formula in pairs {
      ["sqrt(x_1+1)*abs(y)"] = "\\sqrt{x_{1} + 1}\\,|y|",
      ["z^3-2*z+2"] = "z^{3} - 2z + 2",
      ["x1**(1/3) = exp(-x2)*2"] = "x_{1}^{1/3} = \\exp(-x_{2}) \\cdot 2",
      ["1/2*beta^-2^y + 1e-5^2"] = "1/2 \\cdot \\beta^{-2^{y}} + (10^{-5})^{2}",
    } do
      assert.equal("$" .. formula .. "$", tex.label { (parse(text, { is_equation = true })) })
    end
  end)
end)
