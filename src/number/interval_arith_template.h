// The table OPS of a real and a complex interval arithmetic, after interval_field_template.h.
// The includer also defines the further operations on End that these templates call,
// `set_pi`, `is_narrow`, `library_value`, `midpoint`, OUTSIDE_BYTES, PRODUCT and RELEASE.

static double interval_log_size(const Interval *a) {
  return fmax(end_log_size(&a->low), end_log_size(&a->high));
}

#include "number/interval_function_template.h"
#include "number/rectangle_template.h"

#include "number/disc_template.h"

#include "number/cut_template.h"

static inline void apply(const Arith *ar, Op op, void *out, const void *a, const void *b) {
  if (ar->is_complex)
    region_apply(ar, op, out, a, b);
  else
    interval_apply(op, out, a, b, ar->bits);
}

// For an element whose intervals were just set.
static void drop_disc(const Arith *ar, void *out) {
  if (ar->is_complex) region_drop_disc(out, 0);
}

static const Interval *part_at(const Arith *ar, const void *v, size_t k) {
  return (const Interval *)number_at(ar, v, k >> ar->is_complex) + (k & ar->is_complex);
}

static void map(const Arith *ar, Op op, size_t n, void *out, const void *a, size_t a_step,
                const void *b, size_t b_step) {
  for (size_t i = 0; i < n; i++)
    apply(ar, op, number_at(ar, out, i), number_at(ar, a, i * a_step),
          number_at(ar, b, i * b_step));
}

static inline void add_product(const Arith *ar, void *sum, const void *a, const void *b) {
  if (ar->is_complex) {
    region_add_product(ar, sum, a, b);
  } else {
    NEW_INTERVAL(term);
    interval_apply(OP_MUL, &term, a, b, ar->bits);
    interval_apply(OP_ADD, sum, sum, &term, ar->bits);
  }
}

static void axpy(const Arith *ar, size_t n, void *y, const int *at, const void *c, const void *x) {
  for (size_t i = 0; i < n; i++)
    add_product(ar, number_at(ar, y, at ? (size_t)at[i] : i), c, number_at(ar, x, i));
}

static void dot(const Arith *ar, size_t n, void *out, const void *a, const int *a_at, const void *x,
                const int *x_at) {
  for (int part = 0; part <= ar->is_complex; part++)
    interval_set_ends((Interval *)out + part, 0, 0, 0);
  drop_disc(ar, out);
  for (size_t i = 0; i < n; i++)
    add_product(ar, out, number_at(ar, a, a_at ? (size_t)a_at[i] : i),
                number_at(ar, x, x_at ? (size_t)x_at[i] : i));
}

static bool equal(const Arith *ar, size_t n, const void *a, const void *b) {
  for (size_t k = 0; k < n << ar->is_complex; k++) {
    const Interval *left = part_at(ar, a, k), *right = part_at(ar, b, k);
    if (!is_same_end(&left->low, &right->low) || !is_same_end(&left->high, &right->high))
      return false;
  }
  return true;
}

static double magnitude(const Arith *ar, const void *a) {
  const Interval *parts = a;
  return ar->is_complex ? magnitude_hypot(interval_log_size(parts), interval_log_size(parts + 1))
                        : interval_log_size(parts);
}

static bool is_zero(const Arith *ar, const void *a) {
  const Interval *parts = a;
  for (int k = 0; k <= ar->is_complex; k++)
    if (end_sign(&parts[k].low) != 0 || end_sign(&parts[k].high) != 0) return false;
  return true;
}

static bool all_finite(const Arith *ar, size_t n, const void *a) {
  for (size_t k = 0; k < n << ar->is_complex; k++) {
    const Interval *part = part_at(ar, a, k);
    if (!end_is_finite(&part->low) || !end_is_finite(&part->high)) return false;
  }
  return true;
}

// Where c is not defined, floating point may take either branch.
static Truth positive(const Arith *ar, const void *a) {
  (void)ar;
  const Interval *real = a;
  if (real->defects & MAY_BE_UNDEFINED) return UNKNOWN;
  return end_sign(&real->low) > 0 ? YES : end_sign(&real->high) <= 0 ? NO : UNKNOWN;
}

static void hull(const Arith *ar, void *out, const void *a, const void *b) {
  for (int part = 0; part <= ar->is_complex; part++) {
    NEW_INTERVAL(both);
    interval_set(&both, (const Interval *)a + part);
    interval_include(&both, (const Interval *)b + part);
    interval_take((Interval *)out + part, &both);
  }
  if (ar->is_complex) region_drop_disc(out, count_turns(OP_ADD, a, b));
}

static void choose(const Arith *ar, void *out, const void *c, const void *a, const void *b) {
  (void)c;
  hull(ar, out, a, b);
  for (int part = 0; part <= ar->is_complex; part++) ((Interval *)out)[part].defects |= MAY_JUMP;
}

// max([a, b], [c, d]) = [max(a, c), max(b, d)], where both are real and defined.
static void extremum(const Arith *ar, void *out, bool larger, const void *a, const void *b) {
  const Interval *left = a, *right = b;
  NEW_REGION(excess);
  apply(ar, OP_SUB, &excess, larger ? a : b, larger ? b : a);
  if (ar->is_complex || excess.parts->defects & MAY_BE_UNDEFINED) {
    number_select(ar, out, &excess, a, b);
    return;
  }
  NEW_INTERVAL(result);
  end_set(&result.low, end_is_less(&left->low, &right->low) == larger ? &right->low : &left->low);
  end_set(&result.high,
          end_is_less(&left->high, &right->high) == larger ? &right->high : &left->high);
  result.defects = left->defects | right->defects;
  interval_take(out, &result);
}

static void from_number(const Arith *ar, void *out, const Arith *from, const void *a) {
  bool is_finite = numbers_finite(from, 1, a);
  for (int k = 0; k <= ar->is_complex; k++) {
    Interval *part = (Interval *)out + k;
    if (!is_finite) {
      interval_set_ends(part, -INFINITY, INFINITY, MAY_BE_UNDEFINED);
    } else if (k > from->is_complex) {
      interval_set_ends(part, 0, 0, 0);
    } else if (arith_in_hardware(from)) {
      interval_set_ends(part, ((const double *)a)[k], ((const double *)a)[k], 0);
    } else {
      end_from_mpfr(&part->low, (mpfr_srcptr)a + k, -1, ar->bits);
      end_from_mpfr(&part->high, (mpfr_srcptr)a + k, 1, ar->bits);
      part->defects = 0;
    }
  }
  drop_disc(ar, out);
}

static void from_ball(const Arith *ar, void *out, acb_srcptr ball) {
  for (int part = 0; part <= ar->is_complex; part++)
    interval_from_ball((Interval *)out + part, acb_realref(ball) + part, ar->bits);
  if (ar->is_complex) share_defects(out, 0);
  drop_disc(ar, out);
}

static void to_ball(const Arith *ar, acb_ptr ball, const void *a) {
  acb_zero(ball);
  for (int part = 0; part <= ar->is_complex; part++)
    interval_to_ball(acb_realref(ball) + part, (const Interval *)a + part, ar->bits);
}

static unsigned defects(const void *a) {
  return ((const Interval *)a)->defects;
}

static bool contains_zero(const Arith *ar, const void *a) {
  const Region *z = a;
  if (!ar->is_complex) return interval_has_zero(a);
  return interval_has_zero(z->parts) && interval_has_zero(z->parts + 1) && !region_avoids_zero(z);
}

static double log_width(const Arith *ar, const void *a) {
  double longest = -INFINITY;
  for (int part = 0; part <= ar->is_complex; part++) {
    NEW_INTERVAL(spread);
    const Interval *own = (const Interval *)a + part;
    interval_subtract(&spread, own, own, ar->bits);
    longest = fmax(longest, end_log_size(&spread.high));
  }
  return longest;
}

static void corner(const Arith *ar, const Arith *to, void *out, const void *a, int side) {
  arf_t end;
  arf_init(end);
  for (int part = 0; part <= ar->is_complex; part++) {
    const Interval *own = (const Interval *)a + part;
    end_to_arf(end, side < 0 ? &own->low : &own->high);
    if (arith_in_hardware(to))
      ((double *)out)[part] = arf_get_d(end, side < 0 ? ARF_RND_FLOOR : ARF_RND_CEIL);
    else
      arf_get_mpfr((mpfr_ptr)out + part, end, side < 0 ? MPFR_RNDD : MPFR_RNDU);
  }
  arf_clear(end);
}

static void upper_bound(const Arith *ar, void *out, const void *a) {
  NEW_INTERVAL(size);
  if (ar->is_complex)
    rectangle_modulus(&size, a, ar->bits);
  else
    interval_abs(&size, a);
  end_set(&size.low, &size.high);
  size.defects = 0;
  interval_take(out, &size);
}

static void widen(const Arith *ar, void *out, const void *a, const void *radius) {
  NEW_INTERVAL(margin);
  end_set(&margin.high, &((const Interval *)radius)->high);
  end_negate(&margin.low, &margin.high);
  for (int part = 0; part <= ar->is_complex; part++)
    interval_apply(OP_ADD, (Interval *)out + part, (const Interval *)a + part, &margin, ar->bits);
  drop_disc(ar, out);
}

static void join(void *out, const void *real, const void *imaginary) {
  Region *z = out;
  interval_set(z->parts, real);
  interval_set(z->parts + 1, imaginary);
  region_drop_disc(z, 0);
}

static int turns(const void *a) {
  return ((const Region *)a)->turns;
}

static const IntervalOps SET_OPS = {defects, contains_zero, log_width,   midpoint,
                                    corner,  hull,          upper_bound, widen,
                                    PRODUCT, join,          turns,       apply_beside_cut};

static const ArithOps OPS = {.map = map,
                             .axpy = axpy,
                             .dot = dot,
                             .equal = equal,
                             .is_zero = is_zero,
                             .from_number = from_number,
                             .release = RELEASE,
                             .outside_bytes = OUTSIDE_BYTES,
                             .magnitude = magnitude,
                             .finite = all_finite,
                             .positive = positive,
                             .select = choose,
                             .extremum = extremum,
                             .from_ball = from_ball,
                             .to_ball = to_ball,
                             .intervals = &SET_OPS};
