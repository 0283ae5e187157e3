// A trust-region descent of the merit |R⁻¹ F|, where R holds the scales of the equations.
#ifndef STEFFEN_DESCENT_H
#define STEFFEN_DESCENT_H

#include "solver/engine.h"

typedef struct {
  Engine *engine;
  const Scaling *scaling;
  const double *log_noise; // or NULL. Components of F under it would only hide the others.
  void *best;              // the point with the least merit so far
  double log_merit, log_radius;
  // For one real equation, or else NULL. It becomes the point nearest to x at which the descent has
  // met the other sign of F, and must start as infinity.
  void *other_sign;
  bool is_stationary; // no step from `best` lowers the merit
} Descent;

// Starts at a point.
Descent descent_new(Job *job, Engine *engine, const Scaling *scaling, const double *log_noise,
                    const void *point);

// Whether a point is better, in which case it becomes the best.
bool descent_try(Descent *descent, const void *point);
// The same for from + 2^exponent step, reflected into the box. It uses the engine's `trial`.
bool descent_try_step(Descent *descent, const void *from, const void *step, double exponent);

// Tries steps from x, where `tangent` is F's derivative.
void descent_step(Descent *descent, const void *x, Matrix *tangent);
// Steps on from the best point until the merit reaches the goal, or has hardly fallen in `patience`
// steps.
void descent_run(Descent *descent, double log_goal, int patience);
// Tries ever shorter steps to both sides, while they change the merit. It needs no derivative,
// which misleads at a corner, and at a multiple root of an F without a tape.
void descent_probe(Descent *descent);

#endif
