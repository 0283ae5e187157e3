-- d:stability: the values of the parameter at which each strange fixed point attracts.
local check = require "steffen.util.check"
local colors = require "steffen.figure.colors"
local core = require "steffen.core"
local factors = require "steffen.analysis.dynamics.factors"
local labels = require "steffen.plane.labels"
local mesh = require "steffen.plane.mesh"
local regions = require "steffen.figure.regions"
local tex = require "steffen.formula.tex"

local RULES = { x = mesh.window, y = mesh.window, size = mesh.size, threads = check.integer(1, core.MAX_THREADS) }

local WINDOW, SIZE = { -5, 5 }, { 400, 400 }

-- A longer polynomial is named by its degree.
local LONGEST_LABEL = 28

---@param operator steffen.Operator
---@param factor steffen.PointFactor
---@return string
local function label_of(operator, factor)
  if not factor.base then return "$z = \\infty$" end

  local c = operator.ring:coefficients(factor.base)
  local point = #c == 2 and (-c[1] / c[2]):rational()
  if point then return ("$z = %s$"):format(point) end

  local polynomial = factors.formula(operator, factor)
  if #tostring(polynomial) > LONGEST_LABEL then return ("a root of the factor of degree %d"):format(factor.degree) end

  -- A legend is narrow, so only a letter has a space after it. A power of one digit needs no braces.
  local label = tex.label { polynomial }:gsub("(%A)\\,", "%1"):gsub("%^{(%d)}", "^%1")
  return ("%s root of %s"):format(#c == 2 and "the" or "a", label)
end

---@param operator steffen.Operator
---@param factor steffen.PointFactor
---@param multiplier steffen.Fraction
---@return table as core.stability takes it
local function tables_of(operator, factor, multiplier)
  local rows = {}
  for _, part in ipairs { multiplier:split() } do
    local own = operator:coefficient_table(part)
    for k = 1, operator.ring:degree(multiplier) + 1 do rows[#rows + 1] = own[k] or { "0" } end
  end
  return { multiplier = { coefficients = rows },
    coefficients = factor.base and operator:coefficient_table(factor.base) }
end

---@param window steffen.Number[]
---@return number[]
local function floats(window) return { core.tonumber(window[1]), core.tonumber(window[2]) } end

---@param source steffen.FamilySource
---@param options? { x?: steffen.Number[], y?: steffen.Number[], size?: integer|integer[], threads?: integer }
---@return steffen.Regions
return function(source, options)
  local o, operator = check.options(options, RULES, "stability"), source.operator
  local method = { method = operator.study.method, parameter = operator.parameter.name }
  local size, axes = o.size or SIZE, labels.parameter(method)
  local picture = { x = floats(o.x or WINDOW), y = floats(o.y or WINDOW), width = size[1], height = size[2],
    xlabel = axes[1], ylabel = axes[2], title = method.method.label .. ": attracting strange fixed points",
    heading = "the attracting strange fixed points of " .. operator.name, attracting = { {} } }

  local given, strange, place = {}, {}, 0
  for _, factor in ipairs(source.factors) do
    place = place + (factor.fixed > 0 and 1 or 0)
    if factor.fixed == 1 and factor.root == 0 then
      given[#given + 1] = tables_of(operator, factor, source.multipliers[factor])
      strange[#given] = { place = place, label = label_of(operator, factor) }
    end
  end

  local computed = core.stability { x = picture.x, y = picture.y, width = size[1], height = size[2], factors = given,
    threads = o.threads or core.cores() }

  local classes = { { label = "none", color = colors.WHITE } }
  for k, factor in ipairs(strange) do
    for _, old in ipairs(computed[k]) do
      local places = { table.unpack(picture.attracting[old]) }
      places[#places + 1] = factor.place
      picture.attracting[#classes + 1] = places
      classes[#classes + 1] = { label = old == 1 and factor.label or classes[old].label .. " and " .. factor.label,
        color = colors.area(#classes) }
    end
  end

  picture.outcomes, picture.classes = computed.outcomes, classes
  return regions.new(picture)
end
