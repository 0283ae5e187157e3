// What only a polynomial has. Each function takes the numerator of its fractions.
#ifndef STEFFEN_POLYNOMIAL_H
#define STEFFEN_POLYNOMIAL_H

#include "algebra/fraction.h"

// Polynomials, each with an integer. A list starts zeroed.
typedef struct {
  slong count;
  Fraction *polynomials;
  slong *exponents;
} PolynomialList;

void polynomial_list_clear(PolynomialList *list);

// The coefficients that are not 0, each with its power of the variable.
void polynomial_coefficients(PolynomialList *out, Fraction *a, int variable);

void polynomial_derivative(Fraction *out, Fraction *a, int variable);

// An integer, and then the irreducible factors with their multiplicities. False if FLINT gives up.
bool polynomial_factor(PolynomialList *out, const Fraction *a);

// The small prime factors of a positive integer, and what they leave, with their multiplicities.
void polynomial_factor_integer(PolynomialList *out, const Fraction *a);

// Whether it has so low a degree and so few terms that FLINT factors it at once.
bool polynomial_is_small(const Fraction *a);

// FLINT's own text, in x1, x2, ... Free it with flint_free.
char *polynomial_text(const Fraction *a);
bool polynomial_set_text(Fraction *out, const char *text, int variables);

// The reduced Gröbner basis in lexicographic order. False if it grows too large.
bool polynomial_groebner_basis(PolynomialList *out, Fraction *const *generators, int count);

// Of a polynomial in one variable; NaN if it has no real root.
double polynomial_largest_root(Fraction *a, int variable);

#endif
