---@meta steffen.algebra
-- The C module of exact algebra, for LuaLS. lua/steffen/analysis/exact is built on it.
-- luacheck: no unused args

---A rational function over Q in the variables 1, 2, 3, ... It has + - * / with fractions and Lua integers, and ==.
---@class steffen.Fraction
---@field is_zero fun(self): boolean
---@field rational fun(self): string|nil "p" or "p/q", if it has no variable
---@field split fun(self): steffen.Fraction, steffen.Fraction its numerator and denominator, in lowest terms
---@field variables fun(self): integer[]
---@field terms fun(self): integer of the numerator and the denominator together
---@field degree fun(self, variable: integer): integer the greater of those of the numerator and the denominator

---A complex ball of Arb. It has + - * / with balls and Lua integers.
---@class steffen.Ball
---@field abs fun(self): steffen.Ball
---@field parts fun(self): steffen.Ball, steffen.Ball real and imaginary
---@field around fun(self, log2_radius?: number): steffen.Ball with the same centre; without a radius, that point
---@field sizes fun(self): number, number, number log2 of the upper and the lower bound of |z|, and of the radius
---@field floats fun(self): number, number the parts of the centre
---@field decimal fun(self, digits: integer): string the real part of the centre, with at least 64 digits

---@class steffen.BallPolynomial
---@field at fun(self, x: steffen.Ball, log2_radius: number): steffen.Ball, steffen.Ball, steffen.Ball p(x); then p and
---p' anywhere within that radius of x
---@field roots fun(self, starts: steffen.Ball[], check: fun()): steffen.Ball[], integer a ball for each root, and the
---bits that are right in each; 0 unless each holds one root alone. `starts` may be empty; `check` may raise an error

---A Laurent series modulo PRIME, with + - * /.
---@class steffen.Modular
---@field range fun(self): integer, integer its valuation, and the first power that is not known; equal for a zero
---@field coefficient fun(self, power: integer): integer|nil

---@class steffen.Algebra
---@field PRIME integer
---@field TOO_LARGE { limit: string } the error of an operation that would take too much time or memory
local algebra = {}

---@return number work done so far, as the bytes of all the products of terms
function algebra.work() end

---@param text string|integer "p" or "p/q"
---@return steffen.Fraction
function algebra.rational(text) end

---@param index integer
---@return steffen.Fraction
function algebra.variable(index) end

---@param polynomial steffen.Fraction
---@param variable integer
---@return steffen.Fraction[] coefficients that are not 0
---@return integer[] powers from the highest
function algebra.coefficients(polynomial, variable) end

---@param polynomial steffen.Fraction
---@param variable integer
---@return steffen.Fraction
function algebra.derivative(polynomial, variable) end

---@param z integer the variable that is eliminated
---@param t integer the only other one
---@param a steffen.Fraction a polynomial of positive degree in z
---@param b steffen.Fraction another
---@param most_work number
---@param check fun() is called now and then, and may raise an error
---@return steffen.Fraction|nil resultant nil if it would take more work
function algebra.resultant(z, t, a, b, most_work, check) end

---After how many steps of the map p/q the points a/b, at the roots of `modulus`, are fixed. It is tried at one value of
---t modulo one prime, so only nil is a proof.
---@param z integer
---@param t integer
---@param most integer
---@param p steffen.Fraction
---@param q steffen.Fraction
---@param a steffen.Fraction
---@param b steffen.Fraction
---@param modulus steffen.Fraction
---@return integer|nil
function algebra.steps_to_fixed_point(z, t, most, p, q, a, b, modulus) end

---@param bits integer
---@param re string|integer in decimal digits, perhaps with "+/- radius"
---@param im? string|integer
---@return steffen.Ball
function algebra.ball(bits, re, im) end

---@param coefficients (steffen.Ball|integer)[] from the constant one
---@return steffen.BallPolynomial
function algebra.ball_polynomial(coefficients) end

---Nothing bounds its time unless the polynomial is small; see exact/polynomial.lua.
---@param polynomial steffen.Fraction
---@return steffen.Fraction[]|nil factors an integer, then the irreducible ones; nil if FLINT gives up
---@return integer[] multiplicities
function algebra.factor(polynomial) end

---@param polynomial steffen.Fraction
---@return boolean is_small FLINT factors it at once
function algebra.is_small(polynomial) end

---@param integer steffen.Fraction not 0
---@return steffen.Fraction[] factors its primes up to 10007, and what they leave
---@return integer[] multiplicities
function algebra.factor_integer(integer) end

---@param polynomial steffen.Fraction
---@return string
function algebra.to_text(polynomial) end

---@param text string of algebra.to_text
---@param last_variable integer
---@return steffen.Fraction
function algebra.from_text(text, last_variable) end

---Of cos, sin or tan of πp/q, or of exp(iπp/q).
---@param name string
---@param p integer
---@param q integer
---@param variable integer
---@return steffen.Fraction|nil polynomial nil for another function, at a pole, or if q is above 120
function algebra.minimal_polynomial(name, p, q, variable) end

---Nothing bounds its time.
---@param form steffen.ExactForm
---@return boolean is_zero false is no proof
function algebra.proves_zero(form) end

---For a forked process: silences it, and ends it after so much of the processor's time, or 1 GB.
---@param seconds number
function algebra.confine(seconds) end

---Sets the function that is called before an operation whose time no size foretells. It may raise an error.
---@param rehearse fun(operation: function, ...: any)
function algebra.rehearse_by(rehearse) end

---@param ... steffen.Fraction polynomials
---@return steffen.Fraction[]|nil basis reduced and lexicographic; nil if it is too large
function algebra.groebner_basis(...) end

---@param polynomial steffen.Fraction
---@param variable integer its only one
---@return number root NaN if none is real
function algebra.largest_root(polynomial, variable) end

---@param residue integer
---@param power integer
---@param terms integer
---@return steffen.Modular series residue t^power + O(t^(power + terms))
function algebra.modular_term(residue, power, terms) end

---@param rational steffen.Fraction
---@return integer|nil
function algebra.residue(rational) end

---@param residue integer
---@return steffen.Fraction|nil rational with this residue, if one has at most 20 bits above and below
function algebra.short_rational(residue) end

---@param residue integer
---@param m integer
---@return integer|nil root the m-th; of two, the one that is a square
function algebra.residue_root(residue, m) end

return algebra
