// A point that may be near a root, with what is at hand there.
#ifndef STEFFEN_SITE_H
#define STEFFEN_SITE_H

#include "linalg/matrix.h"
#include "proof/enclosure.h"
#include "tape/probe.h"

typedef struct {
  Job *job;
  Evaluator *evaluator;
  Space *space;
  const Arith *ar;
  size_t n;
  const void *x;
  const Tape *tape;        // NULL if F is called directly
  double *log_scale;       // of each coordinate
  Matrix *slope;           // a Jacobian or a divided difference from near x
  bool is_nearly_singular; // or not smooth: a proof was tried, and has failed
} Site;

static inline double site_component(const Site *site, const void *v, size_t j) {
  return number_magnitude(site->ar, number_at(site->ar, v, j));
}

// log2 max |v[j]| / scale[j]. It is NaN if v is not finite.
double site_log_share(const Site *site, const void *v);
// The same from log2 of each |v[j]|.
double site_log_largest_share(const Site *site, const double *log_sizes);

#endif
