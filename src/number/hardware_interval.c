// The interval arithmetics in double.
#include "number/hardware_interval.h"

#include "number/ball.h"

static bool end_is_finite(const End *a) {
  return isfinite(*a);
}
static bool end_is_even(const End *a) {
  return fmod(*a, 2) == 0;
}
static void end_floor(End *out, const End *a) {
  *out = floor(*a);
}
static void end_to_arf(arf_ptr out, const End *a) {
  arf_set_d(out, *a);
}

static double end_log_size(const End *a) {
  return *a == 0 ? -INFINITY : log2(fabs(*a));
}

// The C library is trusted to 4 ulps. It is needed only where the squares leave the range.
static void end_hypot(End *out, const End *a, const End *b, int side) {
  double squares = *a * *a + *b * *b;
  bool is_in_range = squares > 0x1p-900 && squares < 0x1p900;
  double value = is_in_range ? sqrt(squares) : hypot(*a, *b);
  *out = *a == 0 && *b == 0 ? 0 : bound_rounded(value * (1 + side * 4 * DBL_EPSILON), side);
}

static void end_from_arf(End *out, arf_srcptr a, int side, long bits) {
  (void)bits;
  *out = arf_get_d(a, side < 0 ? ARF_RND_FLOOR : ARF_RND_CEIL);
}

static void end_from_mpfr(End *out, mpfr_srcptr a, int side, long bits) {
  (void)bits;
  *out = mpfr_get_d(a, side < 0 ? MPFR_RNDD : MPFR_RNDU);
}

// M_PI is π rounded down.
static void set_pi(Interval *out, long bits) {
  (void)bits;
  interval_set_ends(out, M_PI, M_PI + 2 * DBL_EPSILON, 0);
}

// The C library is faster than Arb, even at both ends.
static bool is_narrow(const Interval *a, long bits) {
  (void)a, (void)bits;
  return false;
}

// Near a zero of sin or cos, the reduction of a larger angle can leave an error of 10^5 ulps.
static bool is_angle_too_large(const Operation *row, double x) {
  const double largest = 0x1p26;
  Variation v = row->variation;
  return (v == LIKE_SINE || v == LIKE_COSINE || v == LIKE_TANGENT) && fabs(x) > largest;
}

// The C library is trusted to 4 ulps, and to keep the sign of a value that underflows. A zero at 0
// or at 1 is exact.
static bool library_value(Op op, Interval *out, const End *x, long bits) {
  (void)bits;
  const Operation *row = &OPERATIONS[op];
  bool is_trusted = (row->variation != IRREGULAR && !row->is_library_rough) || isinf(*x);
  if (!row->unary.in_double || !is_trusted || is_angle_too_large(row, *x)) return false;
  double value = row->unary.in_double(*x);
  if (isnan(value)) return false;

  double smaller = value * (1 - 4 * DBL_EPSILON), larger = value * (1 + 4 * DBL_EPSILON);
  if (value == 0 && (*x == 0 || *x == 1))
    interval_set_ends(out, 0, 0, 0);
  else
    interval_set_ends(out, bound_rounded(value < 0 ? larger : smaller, -1),
                      bound_rounded(value < 0 ? smaller : larger, 1), 0);
  return true;
}

static void midpoint(const Arith *ar, const Arith *to, void *out, const void *a) {
  double middle[2] = {0};
  const Interval *parts = a;
  for (int k = 0; k <= ar->is_complex; k++) middle[k] = parts[k].low / 2 + parts[k].high / 2;
  to->ops->from_number(to, out, &ARITH_COMPLEX, middle);
}

// With x = m ± r, and γ = (columns + 8) ε for the roundings and the entries:
// A x lies within |A| (r + γ |m| + γ r) of the computed A m, plus what underflows.
static void product(Job *job, size_t rows, size_t columns, void *y, const double *matrix,
                    const void *x) {
  const Interval *vector = x;
  double gamma = (double)(columns + 8) * DBL_EPSILON, underflow = 0;
  double *middle = JOB_NEW(job, double, 2 * columns), *weight = middle + columns;
  unsigned defects = 0;
  for (size_t j = 0; j < columns; j++) {
    middle[j] = vector[j].low / 2 + vector[j].high / 2;
    double radius = fmax(vector[j].high - middle[j], middle[j] - vector[j].low);
    double size = fabs(middle[j]) + radius;
    weight[j] = radius + (size == 0 ? 0 : fmax(gamma * size, DBL_MIN));
    underflow += DBL_MIN * (2 + size);
    defects |= vector[j].defects;
  }

  for (size_t i = 0; i < rows; i++) {
    double sum = 0, radius = 0;
    for (size_t j = 0; j < columns; j++) {
      sum += matrix[i * columns + j] * middle[j];
      radius += fabs(matrix[i * columns + j]) * weight[j];
    }
    radius = (radius + underflow) * (1 + gamma);
    Interval *out = (Interval *)y + i, margin = {-radius, radius, defects};
    interval_set_ends(out, -INFINITY, INFINITY, defects);
    if (isfinite(sum) && isfinite(radius))
      interval_add(out, &(Interval){sum, sum, 0}, &margin, DOUBLE_BITS);
  }
  job_free(job, middle);
}

#define OUTSIDE_BYTES NULL
#define PRODUCT product
#define RELEASE NULL
#include "number/interval_arith_template.h"

const Arith ARITH_INTERVAL = {&OPS, false, DOUBLE_BITS, sizeof(Interval), 5, NULL};
const Arith ARITH_RECTANGLE = {&OPS, true, DOUBLE_BITS, sizeof(Region), 20, NULL};

void hardware_interval_apply(Op op, Interval *out, const Interval *a, const Interval *b) {
  interval_apply(op, out, a, b, DOUBLE_BITS);
}
