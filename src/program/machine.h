// Runs a program on a system, one iteration at a time.
#ifndef STEFFEN_MACHINE_H
#define STEFFEN_MACHINE_H

#include "linalg/matrix.h"
#include "program/program.h"
#include "tape/interpolant.h"

// Why a step gave no finite point: the first thing that went wrong in it.
typedef enum {
  STEP_OK,
  STEP_SINGULAR,
  STEP_UNDEFINED_F,
  STEP_UNDEFINED_SLOPE,
  STEP_OVERFLOW
} Failure;

typedef struct {
  void *numbers;
  Matrix *matrix;
  Interpolant *interpolant; // of a list of nodes, from its first use in a step
} Value;

typedef struct {
  Job *job;
  const Program *program;
  Evaluator *evaluator;
  const Arith *ar;
  size_t n;
  Space space;
  // What the step computes with: F, the length of its vectors, and its matrices. They are the three
  // above, unless the method is simultaneous.
  Evaluator *f;
  size_t length;
  Space *matrices;
  void *next; // the next approximations of a simultaneous method, in one array
  void *constants;
  Scratch scratch;
  int phase;
  Value **states, **registers; // of each phase
  Failure failure;
  // Of the other points at which the step evaluated F, the one with the least residual, or NULL.
  const void *best;
  double best_residual; // log2
} Machine;

Machine *machine_new(Job *job, const Program *program, Evaluator *evaluator);

// The state as a flat array, with matrices dense. x comes first.
size_t machine_state_size(const Machine *machine, int phase);
void machine_load(Machine *machine, int phase, const void *numbers);
void machine_store(const Machine *machine, void *numbers);

static inline const void *machine_x(const Machine *m) {
  return m->states[m->phase][0].numbers;
}

// Computes the next point, and leaves the state as it is.
Failure machine_step(Machine *machine);
const void *machine_next(const Machine *machine);
// Moves to the state after the step, with `x` for its point.
void machine_accept(Machine *machine, const void *x);

// Of the points other than x at which the last step has evaluated F, the k-th from 0; or NULL.
const void *machine_inner_point(const Machine *machine, int k);

// A new reference to [x, x] or F'(x), from the last step if that formed it.
Matrix *machine_tangent(Machine *machine);

#endif
