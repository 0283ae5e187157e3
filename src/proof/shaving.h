// Shaving: propagation on slices of one side of a box. The slices at its ends that have no root are
// cut off, and each node is narrowed to the hull of its ranges on the rest (3BCID, as in ACID).
#ifndef STEFFEN_SHAVING_H
#define STEFFEN_SHAVING_H

#include "proof/deadline.h"
#include "proof/propagation.h"

typedef struct {
  Propagation *propagation;
  Interval *before, *hull; // by node
  bool has_hull;
} Shaving;

Shaving *shaving_new(Job *job, Propagation *propagation);

// Shaves the unknowns in this order for as long as that pays. False if there is no root.
bool shaving_run(Shaving *shaving, const int *order);

#endif
