// What the pixels of a plane add up to.
#ifndef STEFFEN_CENSUS_H
#define STEFFEN_CENSUS_H

#include "plane/plane.h"

typedef struct {
  size_t last;       // the highest number of a root or another attractor
  size_t *pixels;    // by outcome, with the diverged last
  double iterations; // of all the pixels that reach a root
  // Daza et al. (2016): the mean of -Σ p ln p over boxes of 5 × 5 pixels, where p are the shares of
  // the outcomes in a box. The second is the mean over the boxes that have several outcomes,
  // in five shifted grids.
  double entropy, boundary_entropy;
} Census;

// The outcomes are the plane's roots, and then so many other attractors.
Census census_take(Job *job, const Plane *plane, size_t attractor_count);

// Folds in the plane of another start. A pixel keeps its root only if that start reaches one too.
void census_merge(const Plane *plane, const Plane *other);

#endif
