// Arrays of numbers, in any arithmetic.
#ifndef STEFFEN_VECTOR_H
#define STEFFEN_VECTOR_H

#include "number/arith.h"

typedef enum { NORM_2, NORM_INF } Norm;

// n zeros, owned by the job.
void *numbers_new(Job *job, const Arith *ar, size_t n);
// The same with no room kept for their limbs, if only a few are in use at a time.
void *temporaries_new(Job *job, const Arith *ar, size_t n);
// A copy of an array of another arithmetic.
void *numbers_from(Job *job, const Arith *ar, size_t n, const Arith *from, const void *a);
void numbers_fill(const Arith *ar, size_t n, void *out, double value);

// Hands out zeros one at a time, from blocks of growing size.
typedef struct {
  void *block;
  size_t left, size;
} Slab;
void *slab_take(Slab *slab, Job *job, const Arith *ar);

// `work` holds two elements.
void numbers_norm(const Arith *ar, size_t n, void *out, const void *a, Norm norm, void *work);
// log2 of the norm, to a double's accuracy. It is NaN or +inf if an element is not finite.
double numbers_magnitude(const Arith *ar, size_t n, const void *a, Norm norm);

// y = A x for a matrix stored by rows, on BLAS or on the job's threads. y is not x.
void numbers_product(Job *job, const Arith *ar, size_t rows, size_t columns, void *y,
                     const void *matrix, const void *x);

#endif
