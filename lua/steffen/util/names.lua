-- How the name of a variable is set in type. Labels, LaTeX and MathML all ask here.
local names = {}

---The Greek letters, by their names in TeX.
names.GREEK = {
  alpha = "α", beta = "β", gamma = "γ", delta = "δ", epsilon = "ϵ", varepsilon = "ε", zeta = "ζ", eta = "η",
  theta = "θ", vartheta = "ϑ", iota = "ι", kappa = "κ", lambda = "λ", mu = "μ", nu = "ν", xi = "ξ", pi = "π", rho = "ρ",
  varrho = "ϱ", sigma = "σ", tau = "τ", upsilon = "υ", phi = "ϕ", varphi = "φ", chi = "χ", psi = "ψ", omega = "ω",
  Gamma = "Γ", Delta = "Δ", Theta = "Θ", Lambda = "Λ", Xi = "Ξ", Pi = "Π", Sigma = "Σ", Upsilon = "Υ", Phi = "Φ",
  Psi = "Ψ", Omega = "Ω",
}

---A name in TeX. Its last digits are a subscript: beta2 is \beta_{2}, and H1_10 is H_{1,10}.
---@param name string
---@param font? string the command that sets a word; by default mathrm
---@return string tex
---@return boolean is_letter it is one letter, Latin or Greek, with or without a subscript
function names.tex(name, font)
  local stem, index = name:match "^(.-)_?(%d[%d_]*)$"
  stem, index = stem or name, index and "_{" .. index:gsub("_", ",") .. "}" or ""

  if names.GREEK[stem] then return "\\" .. stem .. index, true end
  if stem:find "^%a$" or stem == "π" then return stem .. index, true end
  return ("\\%s{%s}%s"):format(font or "mathrm", stem, index), false
end

return names
