// What the parts of the driver share. Sizes given as doubles are logarithms to base 2.
#ifndef STEFFEN_RUN_H
#define STEFFEN_RUN_H

#include "solver/safeguard.h"
#include "solver/secant.h"
#include "solver/solve.h"

typedef struct {
  double log_step, log_residual, log_size; // the three norms, the last of x
  double log_relative_step;
  double acoc;
  bool noisy; // the step may be rounding noise, or is not the method's
} Progress;

typedef struct {
  Job *job;
  const Function *function;
  const Program *program;
  const Settings *settings;
  Engine *engine;
  Secant secant;
  Safeguard safeguard;
  long iteration;
  int idle_steps;         // in a row, at the rounding noise
  Progress *history;      // by iteration, from 0
  double log_noise_share; // around the root, as a share of its scale, where that is known
  bool is_stopped;        // by on_iteration
  bool has_strayed;       // some step was not the method's own
  long lost_bits;         // that F loses to cancellation, as far as an adaptive run has seen
  Outcome outcome;
} Run;

// adaptive.c. Each does nothing at the full precision.
void adaptive_start(Run *run);
// Before an iteration: the precision that it should need.
void adaptive_prepare(Run *run);
// After it: false if that was too low, in which case the precision has been raised.
bool adaptive_confirm(Run *run, bool moved);
// Drops the bits of the candidate that rounding has touched.
void adaptive_trim(Run *run, void *point);
void adaptive_raise(Run *run, long bits);
// About how many bits of x were right after an iteration.
double run_bits_right(const Run *run, long iteration);

// newton.c. After a run of the default on one equation: a point at the root that plain Newton
// reaches from the same start, if the run has found none, or a farther one. Else NULL.
const void *newton_better_root(Run *run);

// verdict.c. Each sets the status and the message.
typedef enum { END_ON_ROOT, END_RULE, END_FLOOR, END_LIMIT, END_CALLBACK } Ending;
void verdict_on_ending(Run *run, Ending ending, bool rule_met);
// Where the safeguard finds no way on. False, and no verdict, unless x is at a root or in noise.
bool verdict_on_trap(Run *run);

// failure.c. Each but the last sets the status and the message.
__attribute__((format(printf, 3, 4))) void run_conclude(Run *run, Status status, const char *format,
                                                        ...);
void failure_at_start(Run *run);
void failure_by_divergence(Run *run);
void failure_explain(Run *run, Advance advance);
const char *failure_domain_advice(const Run *run);

#endif
