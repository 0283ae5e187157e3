// Doubles compare the numerator and the denominator of a multiplier. Where rounding could change
// the answer, Arb's balls do.
#include "plane/stability.h"

#include "base/pool.h"
#include "number/ball.h"
#include "number/vector.h"
#include "plane/continuation.h"

#include <complex.h>
#include <float.h>
#include <math.h>

enum { BALL_BITS = 256 };

// A value of Horner's rule, and that of the same rule on absolute values.
typedef struct {
  double complex value;
  double bound;
} Sum;

// The work of one task: some columns of the mesh.
typedef struct {
  Strip *strip;
  double complex *roots; // root k of column c is at k · STRIP_COLUMNS + c
  Sum *coefficients;     // of the multiplier, at one pixel
} Columns;

typedef struct {
  Job *job;
  const Plane *plane;
  const FixedFactor *factor;
  Columns *columns;
  bool *attracts;
} Work;

static void evaluate_coefficients(Sum *out, const Pencil *pencil, double complex a) {
  double size = cabs(a);
  for (size_t k = 0; k <= pencil->degree; k++) {
    Sum sum = {0, 0};
    for (size_t j = pencil->terms; j-- > 0;) {
      double c = pencil->rounded[k * pencil->terms + j][0];
      sum = (Sum){sum.value * a + c, sum.bound * size + fabs(c)};
    }
    out[k] = sum;
  }
}

// p(z), or p(z)/z^(length - 1) if |z| > 1.
static Sum evaluate(const Sum *coefficients, size_t length, double complex z) {
  bool is_large = cabs(z) > 1;
  double complex u = is_large ? 1 / z : z;
  double size = cabs(u);

  Sum sum = {0, 0};
  for (size_t k = 0; k < length; k++) {
    Sum c = coefficients[is_large ? k : length - 1 - k];
    sum = (Sum){sum.value * u + c.value, sum.bound * size + c.bound};
  }
  return sum;
}

static void modulus_on_balls(arb_t out, const fmpz *rows, size_t length, size_t terms,
                             const acb_t a, const acb_t z) {
  NEW_BALL(sum);
  NEW_BALL(coefficient);
  for (size_t k = length; k-- > 0;) {
    _arb_fmpz_poly_evaluate_acb(coefficient, rows + k * terms, (slong)terms, a, BALL_BITS);
    acb_mul(sum, sum, z, BALL_BITS);
    acb_add(sum, sum, coefficient, BALL_BITS);
  }
  acb_abs(out, sum, BALL_BITS);
}

static bool attracts_on_balls(const Pencil *multiplier, double complex a, double complex z) {
  size_t length = (multiplier->degree + 1) / 2, terms = multiplier->terms;
  NEW_BALL(parameter);
  NEW_BALL(point);
  NEW_BALL(above);
  NEW_BALL(below);
  acb_set_d_d(parameter, creal(a), cimag(a));
  acb_set_d_d(point, creal(z), cimag(z));

  const fmpz *denominator = multiplier->exact + length * terms;
  modulus_on_balls(acb_realref(above), multiplier->exact, length, terms, parameter, point);
  modulus_on_balls(acb_realref(below), denominator, length, terms, parameter, point);
  return arb_lt(acb_realref(above), acb_realref(below));
}

static bool attracts_at(const Pencil *multiplier, const Sum *coefficients, double complex a,
                        double complex z) {
  size_t length = (multiplier->degree + 1) / 2;
  Sum above = evaluate(coefficients, length, z), below = evaluate(coefficients + length, length, z);

  // Each step of either Horner's rule has a relative error below 4ε.
  double steps = (double)(length + multiplier->terms);
  double gap = cabs(below.value) - cabs(above.value);
  if (fabs(gap) > 4 * DBL_EPSILON * steps * (above.bound + below.bound)) return gap > 0;
  return attracts_on_balls(multiplier, a, z);
}

static void compute_columns(void *context, size_t index, int thread) {
  (void)thread;
  const Work *work = context;
  const Plane *plane = work->plane;
  const Columns *own = &work->columns[index];
  const Pencil *multiplier = &work->factor->multiplier;
  const double complex *across = plane->across, *up = plane->up;
  size_t first = index * STRIP_COLUMNS, count = own->strip ? work->factor->points->degree : 1;

  for (size_t row = 0; row < plane->height; row++) {
    if (job_is_interrupted(work->job)) return;
    if (own->strip) strip_advance(own->strip, own->roots, STRIP_COLUMNS);

    for (size_t c = 0; c < STRIP_COLUMNS && first + c < plane->width; c++) {
      double complex a = creal(across[first + c]) + I * creal(up[row]);
      evaluate_coefficients(own->coefficients, multiplier, a);

      bool attracts = false;
      for (size_t k = 0; k < count && !attracts; k++)
        attracts = attracts_at(multiplier, own->coefficients, a, own->roots[k * STRIP_COLUMNS + c]);
      work->attracts[row * plane->width + first + c] = attracts;
    }
  }
}

void stability_compute(Job *job, const Plane *plane, const FixedFactor *factor, bool *attracts) {
  Job *part = job_part(job);
  size_t count = strip_count(plane);
  size_t degree = factor->points ? factor->points->degree : 1;

  Work work = {
      .job = part, .plane = plane, .factor = factor, .columns = JOB_NEW(part, Columns, count)};
  work.attracts = attracts;
  for (size_t k = 0; k < count; k++) {
    work.columns[k] = (Columns){
        .strip = factor->points ? strip_new(part, factor->points, plane, k * STRIP_COLUMNS) : NULL,
        .roots = JOB_NEW(part, double complex, degree *STRIP_COLUMNS),
        .coefficients = JOB_NEW(part, Sum, factor->multiplier.degree + 1)};
  }

  pool_run(part, count, POOL_LONG_WORK, compute_columns, &work);
  job_poll(part);
  job_free(job, part);
}
