// Rational functions over Q in the variables 0, 1, 2, ..., always in lowest terms.
#ifndef STEFFEN_FRACTION_H
#define STEFFEN_FRACTION_H

#include "algebra/flint.h"

#include <stdbool.h>

enum { MOST_VARIABLES = 512 };

// FLINT fixes the number of variables of a polynomial. A fraction starts with as few as it can, and
// is widened when it meets a wider one: so the operands below are not const.
typedef struct {
  const fmpz_mpoly_ctx_struct *ring;
  fmpz_mpoly_q_t value;
} Fraction;

typedef enum { FRACTION_ADD, FRACTION_SUB, FRACTION_MUL, FRACTION_DIV } FractionOp;

// A new fraction is 0. Each `out` in this folder must be new.
void fraction_init(Fraction *out);
void fraction_clear(Fraction *a);

int fraction_width(const Fraction *a);
void fraction_widen(Fraction *a, int variables);

// From "p" or "p/q" in decimal digits; false for any other text.
bool fraction_set_text(Fraction *out, const char *text);
void fraction_set_variable(Fraction *out, int variable);

// Exchanges `out` and a polynomial of the ring of `like`.
void fraction_take(Fraction *out, fmpz_mpoly_t polynomial, const Fraction *like);
void fraction_split(Fraction *numerator, Fraction *denominator, const Fraction *a);

void fraction_negate(Fraction *out, const Fraction *a);

// A divisor must not be 0.
void fraction_combine(Fraction *out, FractionOp op, Fraction *a, Fraction *b);
bool fraction_equal(Fraction *a, Fraction *b);

bool fraction_is_zero(const Fraction *a);
bool fraction_is_rational(const Fraction *a);

// Sets used[v] for each of the fraction_width(a) variables.
void fraction_used_variables(int *used, const Fraction *a);

// The greater of the degrees of the numerator and the denominator.
slong fraction_degree(const Fraction *a, int variable);
bool fraction_degree_exceeds(const Fraction *a, slong most);

// Of its longest integer.
double fraction_digits(const Fraction *a);

// "p" or "p/q", of a rational. Free it with flint_free.
char *fraction_text(const Fraction *a);

double fraction_terms(const Fraction *a);
double fraction_bytes(const Fraction *a);

// The bytes of all the products of terms that fraction_combine forms. They measure its time, and
// bound its memory.
double fraction_cost(FractionOp op, const Fraction *a, const Fraction *b);

// The terms of dense polynomials with the degrees of those whose common divisor the operation
// seeks. FLINT may take a time in proportion, and (xⁿ - 1)(yⁿ - 1)/((x - 1)(y - 1)) has so many.
double fraction_dense_terms(FractionOp op, Fraction *a, Fraction *b);

#endif
