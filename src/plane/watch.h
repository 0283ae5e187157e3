// Watches an orbit to see whether it settles on a fixed point or a cycle. Only the iterates are
// read, so the method may have any memory.
//
// An iterate is seen by its shadow w = Σ cⱼ xⱼ, a complex double. The sum is over its real parts,
// with c₁ = 1, c₂ = i and the others spread round the unit circle; one number is its own shadow.
// With r the resolution at w, the stages are:
//
// 1. Search (Brent's, with windows that grow by half). The orbit has settled when it is back within
//    r of its iterate k, at least k/4 steps later. One step would not do: an orbit that closes in
//    slowly makes short steps while it is still far.
// 2. Measure. The period is the time of the next return. With memory, a cycle may pass one x twice,
//    so the two iterates before must agree as well.
// 3. Displace. x is moved by a few r, and the orbit must come back. This refuses a repelling cycle
//    that was hit exactly, a saddle, and a point at which the corrections are too small to move x.
// 4. Stay. The orbit must then be at rest for a quarter of the time that it took to come back. This
//    refuses an orbit that creeps by steady steps, and so has only passed its old place again.
//
// After `patience` iterations, a search goes on only while the orbit closes in fast enough to end.
// If it is too slow, as under a multiplier of modulus 1, its steps to come bound where it can end.
// If its steps shrink as k⁻ᵃ with a < 1, while |w| grows as k¹⁻ᵃ, it seems to creep to infinity.
#ifndef STEFFEN_WATCH_H
#define STEFFEN_WATCH_H

#include "plane/fate.h"

#include <complex.h>
#include <math.h>

typedef enum {
  WATCH_SEARCHING,
  WATCH_MEASURING,
  WATCH_DISPLACED,
  WATCH_STAYING,
  WATCH_ARRIVING, // a second run, which ends near the reference

  // These end the orbit.
  WATCH_SETTLED,
  WATCH_SLOW,     // it seems to tend to a cycle whose first point is within `radius` of `lowest`
  WATCH_ESCAPING, // it seems to tend to infinity; the same holds of its direction w / |w|
  WATCH_CREEPING, // its steps keep shrinking, but too slowly to have a finite sum
  WATCH_UNSETTLED
} WatchStage;

// The closest return to the reference in a window of the search.
typedef struct {
  double square; // of the distance
  int lag;
  double fall; // ln of the distance in the window before, over this one
  double turn; // the size of the change of that
} Return;

typedef struct {
  WatchStage stage;
  double complex reference;
  int since, until; // the index of the reference, and the end of the stage or of the window
  double radius;    // within which the orbit is back at the reference

  double complex earlier[2], before_reference[2]; // the two iterates before the last, and before it
  Return closest, before;
  double far_square; // of the last iterate, while the orbit grows beyond FAR
  int far_steps;
  double displacement;
  int displacements; // so far

  int last;              // the index of the last iterate
  int period;            // of a slow orbit, a multiple of it
  double complex lowest; // the point of the cycle that comes first by shadow_rank
} Watcher;

struct Watch {
  Watcher *watchers; // by item; zeroed memory is ready for a search
  int patience;
  double tolerance, unit; // the plane's tol; the size under which distances are absolute
  size_t part_count;      // the real numbers in an iterate
  const double complex *weights;
  const double *direction; // a change of x that moves its shadow by 1
};

// All but the watchers.
Watch watch_new(Job *job, const Plane *plane, int patience, double unit);

// Points of cycles that are this near are the same. It is far more than the resolution, since an
// orbit may be further from one point of its cycle than from the one at which it was seen to
// settle.
double watch_closeness(const Watch *watch, double complex w);

// An order of shadows, about from left to right, in which symmetric points do not tie.
static inline double shadow_rank(double complex w) {
  return creal(w) + cimag(w) * (M_1_PI / 100);
}

// The shadow of an iterate with these parts.
double complex watch_shadow(const Watch *watch, const double *parts);

// The same for `count` iterates. Part j of iterate i is parts[j][i].
void watch_shadows(const Watch *watch, double complex *shadows, double *const *parts, size_t count);

// Takes the shadow of the last iterate of an orbit that is open or has halted, and may end it or
// open it again. Returns 0, or else the multiple of `direction` that the engine must add to x.
double watch_iterate(const Plane *plane, Orbit *orbit, double complex w);

#endif
