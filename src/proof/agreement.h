// Whether some values of F, which were computed in another way, are those of its tape.
#ifndef STEFFEN_AGREEMENT_H
#define STEFFEN_AGREEMENT_H

#include "tape/tape.h"

// Whether rounding errors can account for all differences between `values` and the tape at x.
// Both are in `ar`, which is double or complex double, as the tape is real or complex.
bool tape_agrees(Job *job, const Tape *tape, const Arith *ar, const void *x, const void *values);

#endif
