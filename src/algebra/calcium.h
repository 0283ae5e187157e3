// What Calcium knows of constants: minimal polynomials, and whether an expression is 0.
#ifndef STEFFEN_CALCIUM_H
#define STEFFEN_CALCIUM_H

#include "algebra/fraction.h"

#ifdef STEFFEN_FLINT_3
#include <flint/fexpr.h>
#else
#include <calcium/fexpr.h>
#endif

// The minimal polynomial of cos, sin or tan of πp/q, or of exp(iπp/q), in that variable. False for
// any other name, and at a pole. Its degree is below 2q.
bool calcium_minimal_polynomial(Fraction *out, int variable, const char *name, slong p, ulong q);

// "pi", "i", "p" or "p/q". False for any other text.
bool calcium_set_text(fexpr_t out, const char *text);

// An operation by its name in the core, with its principal value. False if Calcium lacks it.
bool calcium_set_call(fexpr_t out, const char *name, fexpr_srcptr operands, int count);

// False is no proof of the opposite. No size foretells the time that this takes.
bool calcium_proves_zero(const fexpr_t expression);

#endif
