// Globalises any method. A step that halves the scaled residual is kept, and with it the order near
// a root. Any other is replaced: by bisection, by a descent, or by a search from the start.
#ifndef STEFFEN_SAFEGUARD_H
#define STEFFEN_SAFEGUARD_H

#include "solver/bracket.h"

typedef struct {
  Scaling scaling;
  Bracket bracket;
  double log_last_step; // the method's own
  int linear_steps;     // in a row
  int far_steps;        // long ones, far from the start
  int escapes;          // curves that have been followed
  bool is_default;      // the signs of F count at the inner points of a step, and of a descent
  bool is_exhausted;    // no search has found a root, so the run settles at a minimum of |F|
} Safeguard;

// What an iteration comes to.
typedef enum {
  ADVANCE_MOVE,    // to the candidate
  ADVANCE_REST,    // x is within the rounding noise of F
  ADVANCE_FAILURE, // of the method's step
  ADVANCE_MINIMUM,
  ADVANCE_CRAWL, // |F| falls too slowly to go on
  ADVANCE_POLE,
  ADVANCE_JUMP
} Advance;

Safeguard safeguard_new(Job *job, Engine *engine, bool is_default);

// Keeps the engine's candidate, or finds a better one.
Advance safeguard_review(Safeguard *safeguard, Engine *engine, bool has_candidate);

#endif
