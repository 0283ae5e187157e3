// Temporaries that let a formula be written as nested calls, in any arithmetic.
#ifndef STEFFEN_SCRATCH_H
#define STEFFEN_SCRATCH_H

#include "number/vector.h"

#include <assert.h>

enum { SCRATCH_SIZE = 48 };

typedef struct {
  const Arith *ar;
  void *stack;
  size_t used; // set it to 0 between formulas
} Scratch;

static inline Scratch scratch_new(Job *job, const Arith *ar) {
  return (Scratch){ar, temporaries_new(job, ar, SCRATCH_SIZE), 0};
}

static inline void *scratch_take(Scratch *s) {
  assert(s->used < SCRATCH_SIZE);
  return number_at(s->ar, s->stack, s->used++);
}

static inline const void *calc(Scratch *s, Op op, const void *a, const void *b) {
  void *out = scratch_take(s);
  number_binary(s->ar, op, out, a, b);
  return out;
}

static inline const void *calc1(Scratch *s, Op op, const void *a) {
  return calc(s, op, a, a);
}

static inline const void *calc_number(Scratch *s, double value) {
  void *out = scratch_take(s);
  number_set(s->ar, out, value);
  return out;
}

static inline const void *calc_select(Scratch *s, const void *c, const void *a, const void *b) {
  void *out = scratch_take(s);
  number_select(s->ar, out, c, a, b);
  return out;
}

#endif
