// The Ehrlich-Aberth iteration for all the roots of a polynomial of balls.
#ifndef STEFFEN_ABERTH_H
#define STEFFEN_ABERTH_H

#include "algebra/flint.h"

#include <stdbool.h>

// Is asked before each root. If it returns false, the work stops.
typedef bool (*AberthPoll)(void *context);

typedef struct {
  bool is_stopped;
  bool has_ended;    // these bits can improve the roots no further
  bool are_isolated; // each ball holds one root, and no other
} AberthOutcome;

// Improves one approximation for each root, and widens each to a ball that holds a root.
AberthOutcome aberth_iterate(acb_ptr roots, const acb_poly_t p, const acb_poly_t derivative,
                             slong iterations, slong bits, AberthPoll goes_on, void *context);

#endif
