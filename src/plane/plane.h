// A dynamical plane: the fate of the orbit of each point of a mesh.
#ifndef STEFFEN_PLANE_H
#define STEFFEN_PLANE_H

#include "program/program.h"
#include "tape/evaluator.h"

#include <stdint.h>

// Any other outcome is the number of a root, from 1; the numbers of other attractors follow.
enum { OUTCOME_UNDECIDED = 0, OUTCOME_DIVERGED = UINT16_MAX };

// The square of MAX_ESCAPE is still a double. Beyond FAR, a correction of size 1 is lost in
// rounding.
static const double MAX_ESCAPE = 1e150, FAR = 1e20;

// The instruction sets. ISA_NONE iterates one pixel at a time.
typedef enum { ISA_NONE, ISA_BASELINE, ISA_AVX2, ISA_AVX512 } Isa;

typedef struct Watch Watch;

// `report` gets the fraction of all the work that is done, on the calling thread. It may be NULL.
typedef struct {
  void (*report)(void *context, double done);
  void *context;
  double done, share; // of all the work: before the plane in hand, and for it
} Progress;

// Numbers are in the program's arithmetic. An item is a place in the list of pixels to compute.
typedef struct {
  const Function *function;
  const Program *program;
  const Function *start; // from the two coordinates to the state of the first phase
  const void *given;     // by item, or NULL: a third input of `start`
  bool safeguard;

  size_t width, height;
  const void *across, *up; // the coordinates of the columns and of the rows
  size_t count;
  const size_t *pixels; // the `count` pixels to compute, or NULL for all, by rows

  size_t root_count;
  const void *roots, *tolerance;
  double escape; // an orbit has diverged beyond this radius, which is at most MAX_ESCAPE
  int max_iterations;
  Isa isa;
  const Watch *watch; // or NULL; it ends the orbits that are at rest, or on a cycle

  uint16_t *outcomes, *iterations; // by item

  // Gets the finite iterates of each orbit in turn, on any of the job's threads. It may be NULL.
  void (*visit)(void *context, size_t item, const void *x);
  void *context;
  Progress progress;
} Plane;

Isa isa_best(void);

// Fills the outcomes and the iterations. Returns the instructions that it could use.
Isa plane_compute(Job *job, const Plane *plane);

// The `count` coordinates of an axis, from ends[0] to ends[1]; the middle if there is only one.
// NULL if the arithmetic cannot tell two of them apart.
const void *plane_axis(Job *job, const Arith *ar, const void *ends, size_t count);

static inline void plane_locate(const Plane *plane, size_t item, size_t *column, size_t *row) {
  size_t pixel = plane->pixels ? plane->pixels[item] : item;
  *column = pixel % plane->width;
  *row = pixel / plane->width;
}

// The two engines: on vector instructions, and in any arithmetic.
void plane_by_lanes(Job *job, const Plane *plane);
void plane_by_pixel(Job *job, const Plane *plane);

#endif
