local process = require "support.process"

local REFERENCE = [[
# Sums

## add

Adds.

```sh
## not a name
```

### Details

More.

## rules.simpson

A rule.

## rules

All rules.

## result, sums

A result.

## wide

One two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
sixteen.

- First
  item.
- Second.

| Option | Meaning | Default |
|---|---|---|
| `tol` | Bounds \|F\|. | None. |
]]

describe("help", function()
  -- Calls it with a reference and a library of known content.
  local function help(call)
    local folder <close> = process.folder()
    folder:write("sums.md", REFERENCE)
    local run = process.steffen({ "-l", "help=steffen.host.help", "-e", [[
      require("steffen.util.files").bundled = function() return "." end
      st = { add = print, rules = { simpson = next } }
      package.loaded.steffen = st]], "-e", call }, { folder = folder.path })
    return run.stdout .. run.stderr
  end

  it("lists the names by topic", function()
    assert.matches("\n\n%- %[sums%] add, rules.simpson, rules, result, sums, wide\n$", help "help()")
  end)

  it("shows a section by its name or its value", function()
    for _, call in ipairs { "help 'add'", "help 'st.add'", "help(st.add)" } do
      assert.equal("add\n\nAdds.\n\n    ## not a name\n\nDetails\n\nMore.\n", help(call))
    end
    assert.equal("rules.simpson\n\nA rule.\n", help "help(st.rules.simpson)")
    assert.equal("result, sums\n\nA result.\n", help "help(setmetatable({}, { __name = 'steffen.result' }))")
  end)

  it("shows one section for each name in its heading", function()
    assert.equal("result, sums\n\nA result.\n", help "help 'sums'")
  end)

  it("finds a field by its last word, or else its owner, and a topic by its file", function()
    assert.equal("rules.simpson\n\nA rule.\n", help "help 'simpson'")
    assert.equal("rules\n\nAll rules.\n", help "help 'rules.gauss'")
    assert.matches("^Sums\n.*A result.\n", help "help '[sums]'")
  end)

  it("fits paragraphs, lists and tables to 80 columns", function()
    assert.equal("wide\n\nOne two three four five six seven eight nine ten eleven twelve thirteen\n"
      .. "fourteen fifteen sixteen.\n\n- First item.\n- Second.\n\n"
      .. "Option, Meaning, Default:\n  `tol`\n      Bounds |F|.; None.\n", help "help 'wide'")
  end)

  it("says when it has nothing", function()
    assert.matches("no help on 'reslut'; did you mean 'result'?", help "help 'reslut'", 1, true)
    assert.matches("no help on 'tol'; it is described under wide\n", help "help 'tol'")
    assert.matches("no help on 'zebra'; help() lists the names", help "help 'zebra'", 1, true)
    assert.matches("no help on nil", help "help(mistyped)")
    assert.matches("no help on a function", help "help(pairs)")
  end)

  it("reads the reference of the checkout from any folder, in stock Lua too", function()
    local run = process.stock_lua({ "-e", "require 'steffen.host.help' 'plot'" }, { folder = "/" })
    assert.matches("^plot\n", run.stdout)
  end)
end)

describe("the reference", function()
  local st = require "steffen"

  -- The names in the heading of the section that help shows.
  local function heading(subject)
    local printed = stub(_G, "print")
    local found, text = pcall(st.help, subject)
    printed:revert()
    assert(found, text)
    local names = {}
    for name in printed.calls[1].vals[1]:match "^(.-)\n\n":gmatch "[^,%s]+" do names[name] = true end
    return names
  end

  local function f(x) return x^2 - 1 end
  local newton = st.methods.newton()
  local result, plane = st.solve(f, { x0 = 2 }), st.plane(f, { method = newton, size = 4 })

  it("has a section for each public name, found by name and by value", function()
    for name, value in pairs(st) do
      assert.is_true(heading(name)[name], name)
      assert.is_true(type(value) == "string" or heading(value)[name], name)
    end
    for name, method in pairs(st.methods) do assert.is_true(heading(method)["methods." .. name], name) end
  end)

  it("has a section for each method of a result, a method and a plane", function()
    for kind, value in pairs { result = result, method = newton, plane = plane } do
      for name in pairs(getmetatable(value)) do
        local section = name == "save" and name or kind .. ":" .. name
        assert.is_true(name:find "^__" ~= nil or heading(section)[section], section)
      end
    end
  end)

  it("finds the section of a value by its type", function()
    for name, value in pairs {
      result = result, plane = plane, orbit = plane:orbit(1, 1), method = st.SW(2), efficiency = st.efficiency(newton),
      problems = st.problems.wood, problem = st.problems.wood(), vector = st.solve(st.problems.wood).x,
      ["methods.king"] = st.methods.king { beta = 2 },
      const = st.sqrt(2), number = st.number(2, 30), matrix = st.matrix { { 1 } },
    } do
      assert.is_true(heading(value)[name], name)
    end
  end)

  it("is followed by the manual, whose titles and headings are topics too", function()
    local function help(word)
      local printed = stub(_G, "print")
      local found, failure = pcall(st.help, word)
      printed:revert()
      return found and printed.calls[1].vals[1] or failure
    end
    for _, word in ipairs { "basins", "basin", "Basins of attraction" } do
      assert.matches('^Planes: .*help "manual/planes"', help(word))
    end
    assert.matches("^Entropy\n.*also described under plane", help "entropy")
    assert.is_nil(help "entropy":find "Deep zooms")
    assert.matches('manual/error%-equations.*manual/methods', help "memory")
    assert.equal(help "newton", help "Newton")
    assert.matches("no help on 'slurm'; it is mentioned in manual/journals", help "slurm")
    assert.matches("no help on 'tol'; it is described under", help "tol")
    assert.matches("did you mean 'asin'", help "asinn")
    for _, word in ipairs { "", "s", "%(", "a[" } do assert.matches("there is no help on", help(word)) end
  end)

  it("names each option of solve and orbit, and each field of a result and a plane", function()
    for topic, tables in pairs {
      solve = { require("steffen.solve").RULES, result, result.history[1] },
      planes = { require("steffen.plane.orbit").RULES, plane },
    } do
      local text = process.read("docs/reference/" .. topic .. ".md")
      for _, fields in ipairs(tables) do
        for name in pairs(fields) do assert.truthy(text:find("`" .. name .. "`", 1, true), name) end
      end
    end
  end)
end)
