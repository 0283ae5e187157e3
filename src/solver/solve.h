// One run of a method, from a start to a status.
#ifndef STEFFEN_SOLVE_H
#define STEFFEN_SOLVE_H

#include "program/machine.h"

typedef enum {
  STATUS_CONVERGED,
  STATUS_MAX_ITER,
  STATUS_DIVERGED,
  STATUS_SINGULAR,
  STATUS_NOT_FINITE,
  STATUS_STALLED,
  STATUS_PRECISION_LIMIT
} Status;

typedef enum { STOP_SUM, STOP_STEP, STOP_RESIDUAL, STOP_EITHER } StopRule;

// The position after an iteration; iteration 0 is the start.
typedef struct {
  long iteration;
  const Arith *ar;
  const void *x, *step, *residual;
  double acoc;        // NaN where it would be noise
  size_t evaluations; // so far
} Record;

// Numbers are in the program's arithmetic.
typedef struct {
  const void *start;     // the state of the first phase
  const void *tolerance; // NULL: until x is right to the working precision
  const void *box;       // the lower ends and then the upper ones, around the start; or NULL
  StopRule stop;
  Norm norm;
  long max_iterations;
  bool exactly; // make all of them
  bool safeguard, adaptive;
  bool is_default; // the method is the default one, under the safeguard
  bool proves_any_size;
  bool skips_verdict; // the status and the message of a run that has not failed mean nothing
  bool (*observe)(void *context, const Record *record); // true ends the run
  void *context;
} Settings;

typedef struct {
  Status status;
  char message[400];
  bool is_certified;
  double log_error_bound; // NaN if there is none
  double acoc;
  Failure failure;         // of the step that ended the run
  double log_refused_size; // log2 of that step's point, if F was not finite there; or -inf
  size_t evaluations, factorisations;
} Outcome;

Outcome solve(Job *job, const Function *function, const Program *program, const Settings *settings);

#endif
