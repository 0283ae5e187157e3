// All the roots of a polynomial, each in a ball that is proved to hold it. Any thread may call
// this.
#ifndef STEFFEN_ZEROS_H
#define STEFFEN_ZEROS_H

#include "number/flint.h"

#include <flint/fmpz_poly.h>
#include <stdbool.h>

// Is asked before the work on each root.
typedef struct {
  bool (*must_stop)(void *context); // NULL for never
  void *context;
} ZerosPoll;

enum { ZEROS_STOPPED = -1 };

// For the degree + 1 coefficients p, from the constant one. It starts from the centres of `roots`,
// and keeps their order; if they are all 0, it chooses its own starts.
//
// Returns the bits that are right in each ball, which then holds one root and no other. If that is
// not proved it returns 0, and `roots` are starts for a call with more bits.
slong zeros_refine(acb_ptr roots, acb_srcptr p, slong degree, slong bits, ZerosPoll poll);

// Writes each root as often as its multiplicity, with at least so many bits right. A root is real
// if and only if its ball meets the real axis.
void zeros_of_integers(acb_ptr roots, const fmpz_poly_t p, slong accuracy, ZerosPoll poll);

#endif
