// A real form on a box, in one interval arithmetic: the range of each node.
// Once it is made it needs no job, so that a thread can have one of its own.
#ifndef STEFFEN_REAL_RANGES_H
#define STEFFEN_REAL_RANGES_H

#include "number/interval.h"
#include "number/scratch.h"
#include "proof/deadline.h"
#include "proof/real_form.h"
#include "tape/interpreter.h"

typedef struct Gradients Gradients;

typedef struct {
  const RealForm *form;
  const Arith *ar, *complex;
  void *values; // by node, so the unknowns come first
  Scratch scratch, complex_scratch;
  Gradients *gradients; // see real_jacobian.h
} RealRanges;

// The interpreter is of the form's tape, in intervals. It gives the precision and the constants.
RealRanges *real_ranges_new(Job *job, const RealForm *form, const Interpreter *interpreter);

// Returns the defects of all the outputs together.
unsigned real_ranges_run(RealRanges *ranges);

// Whether F has no root on either side of the branch cuts that meet the box, though it may jump
// across zero there. This leaves the ranges of no use.
bool real_ranges_exclude_beside_cuts(RealRanges *ranges);

// After a run: whether a quotient, or a function with poles, may be undefined.
bool real_ranges_meet_pole(const RealRanges *ranges);
// After a run: whether a complex function may cross its branch cut.
bool real_ranges_meet_cut(const RealRanges *ranges);

// Before a node. In double only a few of them poll.
static inline void real_ranges_poll(const RealRanges *ranges, int id) {
  const int nodes_between = 256;
  if (arith_is_slow(ranges->ar) || id % nodes_between == nodes_between - 1) deadline_poll();
}

static inline void *real_range(const RealRanges *ranges, int id) {
  return number_at(ranges->ar, ranges->values, id);
}

// An operand that the node lacks is its first.
static inline const void *real_operand_range(const RealRanges *r, const RealNode *node, int k) {
  return real_range(r, real_operands(r->form, node)[k < node->count ? k : 0].node);
}

// Operand u (side 0) or v (side 1) of a REAL_PART, in the complex scratch.
const void *real_complex_operand(RealRanges *ranges, const RealNode *node, int side);

// By squaring, for an exponent from 1 on.
const void *calc_power(Scratch *s, const void *base, int exponent);

#endif
