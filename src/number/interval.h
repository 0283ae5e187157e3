// Interval arithmetics. An element encloses all the values that an expression takes on a box of
// inputs, wherever it is defined there, and it knows what may be wrong with it on that box.
// A complex element is a rectangle, perhaps within a disc. It starts with two real elements, which
// may be read as its real and its imaginary part.
#ifndef STEFFEN_INTERVAL_H
#define STEFFEN_INTERVAL_H

#include "number/arith.h"

// The defects of an expression on a box. With none, it is proved defined and Lipschitz continuous
// wherever its derivative is bounded; and analytic, if it is complex.
enum {
  MAY_BE_UNDEFINED = 1,
  MAY_JUMP = 2,
  NOT_ANALYTIC = 4,
  NOWHERE_DEFINED = 8 // the enclosure is empty
};

// `magnitude` gives the largest modulus in an element, and `finite` whether that is bounded.
struct IntervalOps {
  unsigned (*defects)(const void *a);
  bool (*contains_zero)(const Arith *ar, const void *a);
  // log2 of the longer side
  double (*log_width)(const Arith *ar, const void *a);
  // Some number of the floating-point arithmetic `to` near the middle.
  void (*midpoint)(const Arith *ar, const Arith *to, void *out, const void *a);
  // The lower left corner for the side -1, and the upper right for 1, rounded outwards.
  void (*corner)(const Arith *ar, const Arith *to, void *out, const void *a, int side);
  // The least element that contains a and b.
  void (*hull)(const Arith *ar, void *out, const void *a, const void *b);
  // A real interval that is one point, no less than the modulus of any point of a.
  void (*upper_bound)(const Arith *ar, void *out, const void *a);
  // Moves each side of a outwards by the upper end of a real interval.
  void (*widen)(const Arith *ar, void *out, const void *a, const void *radius);
  // y = A x, for a real matrix of doubles that are within 3ε of its entries. May be NULL.
  void (*product)(Job *job, size_t rows, size_t columns, void *y, const double *matrix,
                  const void *x);

  // Of complex elements only.

  // The rectangle of two real intervals.
  void (*join)(void *out, const void *real, const void *imaginary);
  // The most products and functions on a path to a. Each would have widened a mere rectangle.
  int (*turns)(const void *a);
  // out = op(a, b), which is neither operand. If a meets the cut of that function, this returns
  // true and encloses only the values on one side of the cut, -1 or 1.
  bool (*apply_beside_cut)(const Arith *ar, Op op, void *out, const void *a, const void *b,
                           int side);
};

// With ends that are doubles.
extern const Arith ARITH_INTERVAL, ARITH_RECTANGLE;
// With ends that are Arb's floating-point numbers, which neither overflow nor underflow.
Arith arith_arb_intervals(long bits, bool is_complex);

// In double for 0 bits.
static inline Arith arith_intervals(long bits, bool is_complex) {
  if (bits > 0) return arith_arb_intervals(bits, is_complex);
  return is_complex ? ARITH_RECTANGLE : ARITH_INTERVAL;
}

static inline unsigned interval_defects(const Arith *ar, const void *a) {
  return ar->ops->intervals->defects(a);
}

static inline bool interval_contains_zero(const Arith *ar, const void *a) {
  return ar->ops->intervals->contains_zero(ar, a);
}

static inline double interval_log_width(const Arith *ar, const void *a) {
  return ar->ops->intervals->log_width(ar, a);
}

static inline void interval_midpoint(const Arith *ar, const Arith *to, void *out, const void *a) {
  ar->ops->intervals->midpoint(ar, to, out, a);
}

static inline void interval_corner(const Arith *ar, const Arith *to, void *out, const void *a,
                                   int side) {
  ar->ops->intervals->corner(ar, to, out, a, side);
}

static inline void interval_hull(const Arith *ar, void *out, const void *a, const void *b) {
  ar->ops->intervals->hull(ar, out, a, b);
}

static inline void interval_upper_bound(const Arith *ar, void *out, const void *a) {
  ar->ops->intervals->upper_bound(ar, out, a);
}

static inline void interval_widen(const Arith *ar, void *out, const void *a, const void *radius) {
  ar->ops->intervals->widen(ar, out, a, radius);
}

// Sets a complex element to two real intervals in a row.
static inline void interval_join(const Arith *ar, void *out, const Arith *real, const void *parts) {
  ar->ops->intervals->join(out, parts, number_at(real, parts, 1));
}

#endif
