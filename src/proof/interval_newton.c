// With c in X and any matrix C, each root x in X has C F(c) + A (x - c) = 0 for some A in C J.
// One sweep of Gauss-Seidel on that system bounds x. J holds the slopes of F between c and X, or
// else F'(X), which is about twice as wide. With F'(X), bounds in the interior of X prove that X
// has exactly one root. All this needs an F that is defined and Lipschitz continuous on X.
#include "proof/interval_newton.h"

#include <math.h>

// Of the widths on the diagonal of C J, whose entries are around 1.
enum { LOG_NEARLY_LINEAR = -5 };

Newton *newton_new(Job *job, const RealForm *form, const Interpreter *interpreter) {
  Newton *s = JOB_NEW(job, Newton, 1);
  RealRanges *ranges = real_ranges_new(job, form, interpreter);
  real_ranges_add_gradients(job, ranges);
  const Arith *ar = ranges->ar;
  size_t n = form->n;
  *s = (Newton){.n = form->n,
                .ar = ar,
                .point = ar->bits > DOUBLE_BITS ? arith_multiple(ar->bits, false) : ARITH_DOUBLE,
                .ranges = ranges,
                .taylor = taylor_new(job, interpreter),
                .complex_form = complex_form_new(job, form->tape, ar),
                .converter = side_converter_new(job, ar),
                .image = sides_new(job, n),
                .centre = sides_new(job, n),
                .trial = sides_new(job, n),
                .on_box = numbers_new(job, ar, n),
                .at_centre = numbers_new(job, ar, n),
                .jacobian = numbers_new(job, ar, n * n),
                .c = numbers_from(job, ar, form->count, ar, ranges->values),
                .halves = sides_new(job, 2),
                .spare = sides_new(job, 2 * n),
                .offset = numbers_new(job, ar, n),
                .row = numbers_new(job, ar, n),
                .weights = numbers_new(job, ar, n),
                .work = numbers_new(job, ar, 5)};
  s->elimination = numbers_new(job, &s->point, 2 * n * n + 1);
  return s;
}

static void *at(const Newton *s, const void *v, size_t i) {
  return number_at(s->ar, v, i);
}

static unsigned run(Newton *s, RealRanges *ranges, void *f) {
  unsigned defects = real_ranges_run(ranges);
  for (int i = 0; i < s->n; i++)
    numbers_copy(s->ar, 1, at(s, f, i), real_range(ranges, ranges->form->output[i]));
  return defects;
}

unsigned newton_enclose(Newton *s, const Side *box) {
  for (int j = 0; j < s->n; j++)
    side_to_interval(&s->converter, real_range(s->ranges, j), &box[j].low, &box[j].high);
  s->is_by_complex_form =
      s->complex_form && complex_form_run(s->complex_form, s->on_box, s->ranges->values);
  return s->is_by_complex_form ? 0 : run(s, s->ranges, s->on_box);
}

void newton_differentiate(Newton *s) {
  if (s->is_by_complex_form)
    complex_form_jacobian(s->complex_form, s->jacobian);
  else
    real_ranges_jacobian(s->ranges, s->jacobian, NULL);
}

// Finds F(c) and J. False if F is not proved smooth at c.
static bool linearise(Newton *s, NewtonMatrix matrix) {
  if (s->is_by_complex_form) {
    newton_differentiate(s);
    return complex_form_run(s->complex_form, s->at_centre, s->c);
  }
  RealRanges at_centre = *s->ranges;
  at_centre.values = s->c;
  if (run(s, &at_centre, s->at_centre)) return false;
  real_ranges_jacobian(s->ranges, s->jacobian, matrix == WITH_SLOPES ? s->c : NULL);
  return true;
}

static bool excludes_zero(const Newton *s, const void *f) {
  for (int i = 0; i < s->n; i++)
    if (!interval_contains_zero(s->ar, at(s, f, i))) return true;
  return false;
}

// The middle of each side; of an unbounded one, its finite end or else 0.
static void find_centre(Newton *s, const Side *box) {
  for (int j = 0; j < s->n; j++) {
    arf_ptr centre = &s->centre[j].low;
    if (sides_are_bounded(1, box + j))
      side_point(centre, box + j, 0.5, s->ar->bits);
    else if (arf_is_finite(&box[j].low) || arf_is_finite(&box[j].high))
      arf_set(centre, arf_is_finite(&box[j].low) ? &box[j].low : &box[j].high);
    else
      arf_zero(centre);
    arf_set(&s->centre[j].high, centre);
  }
}

static double row_log_width(const Newton *s, const void *row) {
  double longest = -INFINITY;
  for (int j = 0; j < s->n; j++) longest = fmax(longest, interval_log_width(s->ar, at(s, row, j)));
  return longest;
}

// Slopes are valid only as a whole row.
static void keep_narrower_row(const Newton *s, int i, const void *other) {
  void *row = at(s, s->jacobian, (size_t)i * s->n);
  if (row_log_width(s, other) <= row_log_width(s, row)) numbers_copy(s->ar, s->n, row, other);
}

// Beside the complex form, the expansion of the degree d costs d times as much. It pays where the
// terms cancel by more than that, which the rounding errors of F(c) show: without any, they are d
// ε.
static bool expansion_pays(const Newton *s) {
  if (!s->taylor || !s->is_by_complex_form) return s->taylor;
  double log_size = numbers_magnitude(s->ar, s->n, s->at_centre, NORM_INF);
  double lost_bits = row_log_width(s, s->at_centre) - log_size + (double)s->ar->bits;
  return !(lost_bits < 2 * log2(taylor_degree(s->taylor)));
}

// False if it excludes a root. The Jacobian of an analytic f with f' = p + iq is (p -q; q p).
static bool use_expansion(Newton *s) {
  void *value = s->work, *p = at(s, s->work, 2), *q = at(s, s->work, 3);
  taylor_enclose(s->taylor, value, p, s->c, s->offset);
  if (s->n == 2) {
    numbers_copy(s->ar, 1, at(s, s->work, 4), p);
    keep_narrower_row(s, 1, q);
    number_unary(s->ar, OP_NEG, q, q);
  }
  keep_narrower_row(s, 0, p);
  return !excludes_zero(s, value);
}

// F(X) lies in F(c) + F'(X) (X - c).
static bool mean_value_excludes(Newton *s) {
  for (int i = 0; i < s->n; i++) {
    deadline_poll_if_slow(s->ar);
    s->ar->ops->dot(s->ar, s->n, s->work, at(s, s->jacobian, (size_t)i * s->n), NULL, s->offset,
                    NULL);
    number_binary(s->ar, OP_ADD, s->work, s->work, at(s, s->at_centre, i));
    if (!interval_contains_zero(s->ar, s->work)) return true;
  }
  return false;
}

static void *entry(const Newton *s, size_t i, size_t j) {
  return number_at(&s->point, s->elimination, 2 * i * s->n + j);
}

// Gauss-Jordan with partial pivoting, which leaves C in the right half. A zero pivot becomes a tiny
// one, so that C still combines the equations into one that may be seen to have no solution.
static bool precondition(Newton *s) {
  const Arith *point = &s->point;
  size_t n = s->n;
  void *factor = entry(s, n, 0);
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < n; j++) {
      interval_midpoint(s->ar, point, entry(s, i, j), at(s, s->jacobian, i * n + j));
      number_set(point, entry(s, i, n + j), i == j);
    }
  }

  for (size_t k = 0; k < n; k++) {
    size_t best = k;
    double log_best = -INFINITY;
    for (size_t i = k; i < n; i++) {
      double log_size = number_magnitude(point, entry(s, i, k));
      if (log_size > log_best) best = i, log_best = log_size;
    }
    deadline_poll();
    if (log_best == -INFINITY) number_set_scaled(point, entry(s, k, k), 1, (double)-point->bits);
    for (size_t j = k; j < 2 * n && best != k; j++) {
      numbers_copy(point, 1, factor, entry(s, k, j));
      numbers_copy(point, 1, entry(s, k, j), entry(s, best, j));
      numbers_copy(point, 1, entry(s, best, j), factor);
    }

    numbers_copy(point, 1, factor, entry(s, k, k));
    point->ops->map(point, OP_DIV, 2 * n - k, entry(s, k, k), entry(s, k, k), 1, factor, 0);
    for (size_t i = 0; i < n; i++) {
      if (i == k || number_is_zero(point, entry(s, i, k))) continue;
      deadline_poll_if_slow(point);
      number_unary(point, OP_NEG, factor, entry(s, i, k));
      point->ops->axpy(point, 2 * n - k, entry(s, i, k), NULL, factor, entry(s, k, k));
    }
  }
  return numbers_finite(point, 2 * n * n, s->elimination);
}

// With A = C J: the diagonal entry of row i, and sum = C F(c) + Σ A_ij (x_j - c_j) over j ≠ i.
static void form_row(Newton *s, int i, void *diagonal, void *sum) {
  const Arith *ar = s->ar;
  size_t n = s->n;
  numbers_convert(ar, n, s->weights, &s->point, entry(s, i, n));
  numbers_fill(ar, n, s->row, 0);
  bool is_dense = s->taylor || s->is_by_complex_form; // J is then not that of the ranges
  for (size_t k = 0; k < n; k++) {
    deadline_poll_if_slow(ar);
    int count = s->n;
    const int *columns = NULL;
    const void *gradient = is_dense ? at(s, s->jacobian, k * n)
                                    : real_ranges_gradient(s->ranges, (int)k, &count, &columns);
    ar->ops->axpy(ar, count, s->row, columns, at(s, s->weights, k), gradient);
  }

  numbers_copy(ar, 1, diagonal, at(s, s->row, i));
  number_set(ar, at(s, s->row, i), 0);
  ar->ops->dot(ar, n, sum, s->weights, NULL, s->at_centre, NULL);
  ar->ops->dot(ar, n, s->work, s->row, NULL, s->offset, NULL);
  number_binary(ar, OP_ADD, sum, sum, s->work);
}

// out = c_i - sum / divisor. False if the divisor is 0.
static bool solve_row(Newton *s, Side *out, int i, const void *sum, const void *divisor) {
  number_binary(s->ar, OP_DIV, s->work, sum, divisor);
  number_binary(s->ar, OP_SUB, s->work, at(s, s->c, i), s->work);
  side_from_interval(&s->converter, out, s->work);
  return !number_is_zero(s->ar, divisor);
}

// Where the diagonal has both signs, each of them gives a half line. False if neither meets the
// side.
static bool cut_out_gap(Newton *s, Side *side, int i, const void *sum, const void *diagonal) {
  void *zero = at(s, s->work, 3), *half = at(s, s->work, 4);
  Side *parts = s->halves;
  int count = 0;
  number_set(s->ar, zero, 0);
  for (int is_positive = 0; is_positive < 2; is_positive++) {
    s->ar->ops->extremum(s->ar, half, is_positive, diagonal, zero);
    count += solve_row(s, parts + count, i, sum, half) && sides_intersect(1, parts + count, side);
  }
  if (count == 2) sides_include(1, parts, parts + 1);
  return count > 0 && sides_intersect(1, side, parts);
}

static NewtonOutcome sweep(Newton *s, Side *box) {
  const Arith *ar = s->ar;
  void *diagonal = at(s, s->work, 1), *sum = at(s, s->work, 2);
  bool is_bounded = true, is_linear = true, is_interior = sides_are_bounded(s->n, box);
  for (int i = 0; i < s->n; i++) {
    deadline_poll();
    form_row(s, i, diagonal, sum);
    is_linear = is_linear && interval_log_width(ar, diagonal) < LOG_NEARLY_LINEAR;
    if (interval_contains_zero(ar, diagonal)) {
      is_bounded = false;
      if (interval_contains_zero(ar, sum) || interval_defects(ar, diagonal)) continue;
      if (!cut_out_gap(s, box + i, i, sum, diagonal)) return NEWTON_NO_ROOT;
    } else {
      solve_row(s, s->image + i, i, sum, diagonal);
      is_interior = is_interior && arf_cmp(&box[i].low, &s->image[i].low) < 0 &&
                    arf_cmp(&s->image[i].high, &box[i].high) < 0;
      if (!sides_intersect(1, box + i, s->image + i)) return NEWTON_NO_ROOT;
    }

    void *offset = at(s, s->offset, i);
    side_to_interval(&s->converter, offset, &box[i].low, &box[i].high);
    number_binary(ar, OP_SUB, offset, offset, at(s, s->c, i));
  }
  if (!is_bounded || !sides_are_bounded(s->n, s->image)) return NEWTON_SINGULAR;
  return is_interior ? NEWTON_INTERIOR : is_linear ? NEWTON_LINEAR : NEWTON_BOUNDED;
}

NewtonOutcome newton_step(Newton *s, Side *box, NewtonMatrix matrix) {
  unsigned defects = newton_enclose(s, box);
  if (excludes_zero(s, s->on_box)) return NEWTON_NO_ROOT;
  if (s->complex_form && complex_form_excludes(s->complex_form)) return NEWTON_NO_ROOT;
  if (defects & MAY_JUMP && real_ranges_exclude_beside_cuts(s->ranges)) return NEWTON_NO_ROOT;
  if (defects) return NEWTON_NOT_SMOOTH;

  find_centre(s, box);
  for (int j = 0; j < s->n; j++)
    side_to_interval(&s->converter, at(s, s->c, j), &s->centre[j].low, &s->centre[j].high);
  numbers_binary(s->ar, OP_SUB, s->n, s->offset, s->ranges->values, s->c);
  if (!linearise(s, matrix)) return NEWTON_NOT_SMOOTH;
  if (expansion_pays(s) && !use_expansion(s)) return NEWTON_NO_ROOT;
  if (mean_value_excludes(s)) return NEWTON_NO_ROOT;

  bool is_finite = numbers_finite(s->ar, (size_t)s->n * s->n, s->jacobian);
  return is_finite && precondition(s) ? sweep(s, box) : NEWTON_SINGULAR;
}

bool newton_advance_point(Newton *s, Side *point) {
  const Arith *ar = s->ar;
  find_centre(s, point);
  if (newton_enclose(s, s->centre)) return false;
  newton_differentiate(s);
  if (!numbers_finite(ar, (size_t)s->n * s->n, s->jacobian) || !precondition(s)) return false;

  for (int i = 0; i < s->n; i++) {
    numbers_convert(ar, s->n, s->weights, &s->point, entry(s, i, s->n));
    ar->ops->dot(ar, s->n, s->work, s->weights, NULL, s->on_box, NULL);
    number_binary(ar, OP_SUB, s->work, real_range(s->ranges, i), s->work);
    side_from_interval(&s->converter, point + i, s->work);
  }
  return true;
}
