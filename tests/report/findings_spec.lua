local st = require "steffen"
local document = require "steffen.report.document"
local findings_of = require "steffen.report.findings"
local outline = require "steffen.report.outline"
local parts = require "steffen.report.parts"
local subjects = require "steffen.report.subject"

local PARTS = { order = { "equation", "system" }, systems = { "equation", "system" }, known = { "known" },
  unstable = { "stability" }, dominated = { "equation", "efficiency" } }

-- One check of a report, from only the parts that it needs. `known` is nil if it is no finding.
local function check(kind, m, options)
  local subject = { method = m, options = options or {} }
  subject.options.max_time = 3000
  if kind ~= "dominated" then subject.options.rivals = {} end
  local runner <close> = parts.runner(subject, 1)
  subjects.complete(subject, runner)

  for _, section in ipairs(outline.SECTIONS) do
    local is_needed = table.concat(PARTS[kind], " "):find(section.key, 1, true)
    if is_needed and not (section.why_not and section.why_not(subject)) then runner:run { section } end
  end
  local evidence = outline.evidence(subject, runner.outcomes)
  setmetatable(evidence.reasons, { __index = function() return "The test left it out." end })
  for _, c in ipairs(findings_of(evidence)) do
    if c.kind == kind then return c.known, document.plain(c.text) end
  end
end

local function expect(expected_known, words, known, text)
  assert.equal(expected_known, known, text)
  assert.matches(words, text, 1, true)
end

local function declared(m, order)
  return st.method { step = m.step, start = m.start, params = m.params, scalar = m.scalar, order = order }
end

describe("the finding 'order'", function()
  it("proves that a declared order is too high, or too low", function()
    expect("proved", "is 5, but on one equation the order is 4", check("order", declared(st.methods.king(), 5)))
    expect("proved", "is 2, but on one equation the order is 3", check("order", declared(st.methods.traub(), 2)))
  end)

  it("allows for the rounding of a declared order, and no more", function()
    local secant = st.method { scalar = true, step = st.methods.secant.step, params = { dd = "one_sided" } }
    expect(nil, "holds", check("order", declared(secant, 1.62)))
    expect("measured", "the order is 1.618", check("order", declared(secant, 1.65)))
  end)

  it("takes an order on one system for an upper bound only", function()
    expect(nil, "holds", check("order", st.methods.broyden()))
  end)

  it("judges a method at the multiplicity that it is for", function()
    expect(nil, "holds (proved)", check("order", st.methods.li_liao_cheng(7)))
    expect("proved", "at a root of multiplicity 3 the order is 2",
      check("order", st.method { order = 3, scalar = true, step = function(f, x)
        return x - 3 * f(x) / f:derivative(x)
      end }))
  end)

  it("is made of an order that a real run has on one branch only", function()
    local function with_root(root, order)
      return st.method { order = order, scalar = true, step = function(f, x)
        local h = 3 * f(x) / f:derivative(x)
        local u = root(f(x - h) / f(x))
        return x - h - u * (1 + 2 * u) * h
      end }
    end
    local function power(a) return a^(1 / 3) end
    local on_one_branch = "The order 4 holds on one branch only, where c1*e > 0"

    expect("measured", on_one_branch, check("order", with_root(power, 4)))
    expect("measured", on_one_branch, check("order", with_root(power), { multiplicity = 3 }))
    expect("proved", on_one_branch, check("order", with_root(power, 5)))
    expect(nil, "holds (proved in real arithmetic)", check("order", with_root(function(a) return st.root(a, 3) end, 4)))
  end)

  it("measures a step that has no expansion", function()
    expect("measured", "the order is 2", check("order", st.method { order = 3, scalar = true, step = function(f, x)
      local u = f(x) / f:derivative(x)
      return x - st.select(st.abs(u) - 1, u / 2, u)
    end }))
  end)

  it("says that a method does not converge, and nothing of one that declares no order", function()
    local function newton(sign)
      return st.method { scalar = true, step = function(f, x) return x - sign * f(x) / f:derivative(x) end }
    end
    expect("measured", "does not converge", check("order", newton(-1)))
    expect(nil, "No order is declared; the order is 2", check("order", newton(1)))
  end)
end)

describe("the finding 'systems'", function()
  -- The orders are 2 + sqrt(8) and 2 + sqrt(6); see docs/paper.md.
  it("finds the loss of SWK_2, whose paper claims 4.828", function()
    expect("measured", "4.828 on one equation, but on a coupled system it is only 4.449",
      check("systems", declared(st.SWK(2), 4.828)))
  end)

  it("proves a loss where two trees cancel only on one equation", function()
    expect("proved", "5 on one equation, but on a coupled system it is only 4",
      check("systems", st.method { step = function(F, x)
        local A = F:jacobian(x)
        local y = x - A^-1 * F(x)
        return y - A^-1 * (9 * F(y) + F(y - 5 * (A^-1 * F(y)))) / 5
      end }))
  end)

  it("finds none in Jarratt's method", function()
    expect(nil, "No order is lost", check("systems", st.methods.jarratt()))
  end)
end)

describe("the finding 'known'", function()
  it("is not given to an entry of the catalogue, but to a member that is another entry", function()
    expect(nil, "taken from the catalogue", check("known", st.methods.halley()))
    expect("measured", "st.methods.halley()", check("known", st.methods.chebyshev_halley { alpha = 0.5 }))
  end)
end)

-- On a quadratic, Chebyshev-Halley's strange pair attracts in |alpha - 3| < 1/2, with the multiplier 6 - 2 alpha.
describe("the finding 'unstable'", function()
  it("proves that a strange fixed point attracts, just where it does", function()
    expect("proved", "(multiplier 0.5)", check("unstable", st.methods.chebyshev_halley { alpha = 2.75 }))
    expect(nil, "no strange fixed point and no cycle attracts", check("unstable", st.methods.halley()))
  end)

  it("does not call a method stable while an indifferent point may attract", function()
    expect("measured", "(indifferent)", check("unstable", st.methods.chebyshev_halley { alpha = 3.5 }))
  end)

  it("counts a parabolic point", function()
    expect("proved", "∞ (parabolic", check("unstable", st.methods.steffensen()))
  end)

  it("measures it on a plane where the step is not rational", function()
    local m = st.method { scalar = true, step = function(f, x)
      local u = f(x) / f:derivative(x)
      local L = u * f:derivative(x, 2) / f:derivative(x)
      return x - (1 + L / (2 - 6 * L)) * u * st.exp(1e-30 * u)
    end }
    expect("measured", "the strange fixed point", check("unstable", m))
  end)
end)

describe("the finding 'dominated'", function()
  it("names a cheaper rival", function()
    local function newton(F, x) return x - F:jacobian(x)^-1 * F(x) end
    expect("proved", "has order 4 for 3 evaluations an iteration, and this method needs 4",
      check("dominated", st.method { step = function(F, x) return newton(F, newton(F, x)) end }))
  end)

  it("spares an optimal method, and one that is for roots of any multiplicity", function()
    expect(nil, "No rival", check("dominated", st.methods.sharma_sharma()))
    expect(nil, "No rival", check("dominated", st.methods.schroder(), { rivals = { st.methods.newton() } }))
  end)

  it("mentions a higher order for as many evaluations, which is no finding", function()
    local rivals = { st.methods.newton(), st.methods.jarratt() }
    expect(nil, "For as many, Jarratt has the higher order 4 (proved).",
      check("dominated", st.methods.traub(), { rivals = rivals }))
    assert.not_matches("higher", (select(2, check("dominated", st.methods.king(), { rivals = rivals }))))
  end)

  it("does not believe the order that a rival declares", function()
    expect(nil, "No rival", check("dominated", st.methods.king(), { rivals = { declared(st.methods.newton(), 4) } }))
  end)
end)
