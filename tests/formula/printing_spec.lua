local core = require "steffen.core"
local formula = require "steffen.formula"
local mathml = require "steffen.report.formats.mathml.equation"
local numeric = require "support.numeric"
local parse = require "steffen.formula.parser"
local st = require "steffen"
local tex = require "steffen.formula.tex"

local function shape(right)
  local written = mathml { left = "0", relation = "=", right = right }
  return written:gsub("</?mrow>", ""):gsub("<(%a+) [^>]*>", "<%1>"):match "<mo>=</mo>(.*)</math>"
end

local function damped(name)
  return st.method { name = "M", params = { [name] = 1 },
    step = function(f, x, s) return x - s[name] * f(x) / f:derivative(x) end }
end

describe("the text of a formula", function()
  it("is what was parsed", function()
    local random = numeric.generator(22)
    local function choice(list) return list[math.floor(random(0, #list)) + 1] end
    local function text(depth)
      if depth == 0 then return choice { "x", "c2", "12", "0.5" } end
      return choice { "%s + %s", "%s - %s", "%s*%s", "%s/%s", "%s^%s", "-%s", "(%s)", "atan(%s, %s)" }
        :format(text(depth - 1), text(depth - 1))
    end
    for _ = 1, 200 do
      local typed = text(4)
      assert.equal(typed, formula.text((parse(typed))))
    end
  end)
end)

describe("a derived formula", function()
  it("is plain data, which prints the same in another process", function()
    local q = st.error_equation(st.methods.steffensen(), { terms = 3 })
    assert.equal(q:latex(), tex.display(core.unpack(core.pack(formula.of[q].rows))))
  end)
end)

describe("the name of a parameter", function()
  for name, expected in pairs {
    Gamma = { "\\Gamma", "<mi>Γ</mi>" }, sigma = { "\\sigma", "<mi>σ</mi>" }, varphi = { "\\varphi", "<mi>φ</mi>" },
    Omega2 = { "\\Omega_{2}", "<msub><mi>Ω</mi><mn>2</mn></msub>" }, a = { "a", "<mi>a</mi>" },
  } do
    it(name .. " is the same letter everywhere", function()
      local letter, method = expected[1], damped(name)
      assert.equal(("M ($%s = 2$)"):format(letter), method { [name] = 2 }.label)
      assert.equal(("$%s = 2$"):format(letter), st.problem { F = name .. " = 2" }.label)

      local plane = st.plane("z^2 - 1", { method = method(), parameter = name, start = "critical", size = 2 })
      assert.equal(("Re $%s$"):format(letter), plane.xlabel)

      local q = st.error_equation(method(), { free = { name } })
      assert.matches(("(1-%s)e_k"):format(letter), q:latex():gsub(" ", ""), 1, true)
      assert.matches(expected[2], shape(formula.of[q].rows[1].right), 1, true)
    end)
  end

  it("is a word everywhere if TeX has a sign of that name", function()
    assert.equal("M (sum = $2$)", damped "sum" { sum = 2 }.label)
    assert.equal("\\mathit{sum}", tex.LATEX:line(parse "sum"))
    assert.equal("<mtext>sum</mtext>", shape(parse "sum"))
  end)
end)

describe("a formula in MathML", function()
  it("has the scripts, fractions and signs of its source", function()
    assert.equal("<mo>−</mo><mfrac><msubsup><mi>c</mi><mn>2</mn><mn>3</mn></msubsup><mi>β</mi></mfrac>",
      shape(formula.new("neg", nil, (parse "c2^3/beta"))))
    assert.equal("<mo>(</mo><mi>z</mi><mo>−</mo><mn>1</mn><msup><mo>)</mo><mn>2</mn></msup>", shape(parse "(z - 1)^2"))
  end)

  it("lets a long sum break before a sign", function()
    assert.matches("</math><wbr><math><mo>+</mo>", shape(parse(("z + "):rep(20) .. "1")), 1, true)
  end)

  it("breaks a line only outside every element", function()
    local long = ("z^2 + "):rep(20) .. "1/2"
    for _, template in ipairs { "(%s)^2", "exp(%s)^2", "sqrt(%s)", "2/(%s)", "(%s)/2", "z^(%s)", "abs(%s)^2" } do
      local written = mathml { left = "0", relation = "=", right = parse(template:format(long)) }
      for line in written:gmatch "<math.->(.-)</math>" do
        assert.equal(select(2, line:gsub("<%a", "")), select(2, line:gsub("</", "")), template)
      end
    end
  end)
end)
