// A pixel's roots come from the first of these that succeeds:
//
// 1. The iteration of simultaneous.c, from the roots of the pixels below, extrapolated.
// 2. The same from points on a circle: in the first row, and where roots have merged or were at ∞.
// 3. zeros/zeros.c, on Arb, which also gives a plane with more digits all of them.
#include "plane/continuation.h"

#include "number/vector.h"
#include "plane/pencil_roots.h"
#include "plane/simultaneous.h"

#include <math.h>

// Near a multiple root, and from far away, a step gains a bit or less.
enum { STEPS_FROM_NEIGHBOUR = 60, STEPS_FROM_CIRCLE = 300 };

struct Strip {
  Simultaneous solver;
  const Job *job;
  const Plane *plane;
  const Arith *ar;
  size_t degree, first_column, columns, row;
  Row *last, *change;             // the roots of the row before, and their first differences
  int history[STRIP_COLUMNS];     // how many of the last rows have their roots in the same order
  double *guesses;                // of one pixel
  void *parameter, *unit, *roots; // a, i and the roots of one pixel, in the arithmetic
};

Strip *strip_new(Job *job, const Pencil *pencil, const Plane *plane, size_t first_column) {
  const Arith *ar = &plane->program->ar;
  size_t n = pencil->degree, left = plane->width - first_column;
  Strip *strip = JOB_NEW(job, Strip, 1);
  *strip = (Strip){.solver = simultaneous_new(job, pencil, plane->isa),
                   .job = job,
                   .plane = plane,
                   .ar = ar,
                   .degree = n,
                   .first_column = first_column,
                   .columns = left < STRIP_COLUMNS ? left : STRIP_COLUMNS,
                   .last = JOB_NEW(job, Row, n),
                   .change = JOB_NEW(job, Row, n),
                   .guesses = JOB_NEW(job, double, 2 * n),
                   .parameter = numbers_new(job, ar, 1),
                   .unit = numbers_new(job, ar, 1),
                   .roots = numbers_new(job, ar, n)};

  numbers_convert(ar, 1, strip->unit, &ARITH_COMPLEX, (double[]){0, 1});
  for (size_t c = 0; c < strip->columns; c++)
    strip->solver.parameter.re[c] =
        number_to_double(ar, number_at(ar, plane->across, first_column + c));
  return strip;
}

Strip **strips_new(Job *job, const Pencil *pencil, const Plane *plane) {
  Strip **strips = JOB_NEW(job, Strip *, strip_count(plane));
  for (size_t k = 0; k < strip_count(plane); k++)
    strips[k] = strip_new(job, pencil, plane, k * STRIP_COLUMNS);
  return strips;
}

// Newton's backward formula, z ← z + ∇z + ∇²z, as far as a column has rows to go by.
static void extrapolate(Strip *strip) {
  int64_t history[STRIP_COLUMNS];
  EACH_COLUMN history[c] = strip->history[c];

  for (size_t k = 0; k < strip->degree; k++) {
    Row *restrict z = &strip->solver.roots[k], *restrict last = &strip->last[k];
    Row *restrict change = &strip->change[k];
    EACH_COLUMN {
      Pair first = minus(at(z, c), at(last, c)), second = minus(first, at(change, c));
      Pair none = {0, 0},
           step = plus(history[c] >= 2 ? first : none, history[c] >= 3 ? second : none);
      put(last, c, at(z, c));
      put(change, c, first);
      put(z, c, plus(at(z, c), step));
    }
  }
}

static double coefficient_size(const Strip *strip, size_t k, size_t c) {
  Row coefficient = horner_coefficient(&strip->solver.horner, k);
  return hypot(coefficient.re[c], coefficient.im[c]);
}

// The radius is the geometric mean of the roots. No symmetry of the pencil is one of these points.
static void start_on_circle(Strip *strip, size_t c) {
  size_t n = strip->degree;
  double radius = pow(coefficient_size(strip, 0, c) / coefficient_size(strip, n, c), 1 / (double)n);
  if (!isnormal(radius)) radius = 1;

  for (size_t k = 0; k < n; k++) {
    double angle = (2 * M_PI * (double)k + 1) / (double)n;
    strip->solver.roots[k].re[c] = radius * cos(angle);
    strip->solver.roots[k].im[c] = radius * sin(angle);
  }
  strip->solver.status[c] = ROOTS_OPEN;
  strip->history[c] = 0;
}

static void solve_in_double(Strip *strip) {
  Simultaneous *solver = &strip->solver;
  double up = number_to_double(strip->ar, number_at(strip->ar, strip->plane->up, strip->row));
  for (size_t c = 0; c < STRIP_COLUMNS; c++) {
    solver->parameter.im[c] = up;
    solver->status[c] = c < strip->columns && strip->row > 0 ? ROOTS_OPEN : ROOTS_LOST;
  }
  extrapolate(strip);
  simultaneous_solve(solver, strip->job, STEPS_FROM_NEIGHBOUR);

  bool any_lost = false;
  for (size_t c = 0; c < strip->columns; c++) {
    if (solver->status[c] != ROOTS_LOST) continue;
    start_on_circle(strip, c);
    any_lost = true;
  }
  if (any_lost) simultaneous_solve(solver, strip->job, STEPS_FROM_CIRCLE);
}

// Fills strip->roots. They also replace those in double, unless these were found.
static void solve_on_balls(Strip *strip, size_t c) {
  const Arith *ar = strip->ar;
  const Plane *plane = strip->plane;
  Row *z = strip->solver.roots;
  for (size_t k = 0; k < strip->degree; k++) {
    strip->guesses[2 * k] = z[k].re[c];
    strip->guesses[2 * k + 1] = z[k].im[c];
  }

  number_binary(ar, OP_MUL, strip->parameter, strip->unit, number_at(ar, plane->up, strip->row));
  number_binary(ar, OP_ADD, strip->parameter, strip->parameter,
                number_at(ar, plane->across, strip->first_column + c));

  const Horner *horner = &strip->solver.horner;
  pencil_roots(strip->roots, &(PencilQuestion){.job = strip->job,
                                               .pencil = horner->pencil,
                                               .ar = ar,
                                               .parameter = strip->parameter,
                                               .guesses = strip->guesses,
                                               .lost_bits = (long)horner->parts * DOUBLE_BITS});
  if (strip->solver.status[c] == ROOTS_FOUND) return;

  numbers_convert(&ARITH_COMPLEX, strip->degree, strip->guesses, ar, strip->roots);
  for (size_t k = 0; k < strip->degree; k++) {
    z[k].re[c] = strip->guesses[2 * k];
    z[k].im[c] = strip->guesses[2 * k + 1];
  }
}

void strip_advance(Strip *strip, void *roots, size_t stride) {
  const Arith *ar = strip->ar;
  solve_in_double(strip);

  for (size_t c = 0; c < strip->columns; c++) {
    bool is_found = strip->solver.status[c] == ROOTS_FOUND;
    strip->history[c] = is_found ? strip->history[c] + 1 : 0;

    if (is_found && !roots) continue;
    if (is_found && arith_in_hardware(ar)) {
      for (size_t k = 0; k < strip->degree; k++) {
        double *root = number_at(ar, roots, k * stride + c);
        root[0] = strip->solver.roots[k].re[c];
        root[1] = strip->solver.roots[k].im[c];
      }
    } else if (!job_is_interrupted(strip->job)) {
      solve_on_balls(strip, c);
      for (size_t k = 0; roots && k < strip->degree; k++)
        numbers_copy(ar, 1, number_at(ar, roots, k * stride + c), number_at(ar, strip->roots, k));
    }
  }
  strip->row++;
}
