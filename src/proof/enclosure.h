// F on a box, in one interval arithmetic: its range, its defects and its Jacobian.
#ifndef STEFFEN_ENCLOSURE_H
#define STEFFEN_ENCLOSURE_H

#include "number/interval.h"
#include "tape/slope.h"

typedef struct {
  Job *job; // owns the enclosure
  Arith ar, real;
  size_t inputs, outputs;
  void *box; // the inputs, and after them the other nodes of the tape
  void *f;
  unsigned defects; // of all the components together
  Interpreter *interpreter;
  Slopes *slopes;
} Enclosure;

// In double for 0 bits. The tape's own precision does not matter, except to st.matrix.
Enclosure *enclosure_new(Job *parent, const Tape *tape, long bits, bool is_complex);

// Sets the box to a point, widened in each component by 2^log_radius[j], if that list is given.
void enclosure_place(Enclosure *enclosure, const Arith *from, const void *x,
                     const double *log_radius);

// Finds `f` and `defects` on the box.
void enclosure_run(Enclosure *enclosure);

static inline void enclosure_run_around(Enclosure *enclosure, const Arith *from, const void *x,
                                        const double *log_radius) {
  enclosure_place(enclosure, from, x, log_radius);
  enclosure_run(enclosure);
}

// The first component of `f` that is proved to have no zero, or -1.
long enclosure_excluded(const Enclosure *enclosure);

// After a run: log2 of the least slope of an elementary function or a quotient on the tape, or 0 if
// that is less. A function that is constant on the box does not count.
double enclosure_log_least_slope(const Enclosure *enclosure);

// After a run: log2 of the ratio of the largest value on the tape to the least that cannot be zero.
double enclosure_log_span(const Enclosure *enclosure);

// After a run: encloses the Jacobian on the box, by rows. At a kink it holds the slopes of both
// sides.
void enclosure_jacobian(Enclosure *enclosure, void *matrix);

#endif
