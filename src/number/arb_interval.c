// The interval arithmetics on Arb. Unlike a ball, two ends keep x² + 1e-400 above zero.
#include "number/ball.h"
#include "number/interval.h"

#include <math.h>

typedef arf_struct End;

static arf_rnd_t towards(int side) {
  return side < 0 ? ARF_RND_FLOOR : ARF_RND_CEIL;
}

static void end_clear(End *a) {
  arf_clear(a);
}
static void end_set(End *out, const End *a) {
  arf_set(out, a);
}
static void end_set_double(End *out, double a) {
  arf_set_d(out, a);
}
static void end_negate(End *out, const End *a) {
  arf_neg(out, a);
}
static int end_sign(const End *a) {
  return arf_sgn(a);
}
static bool end_is_less(const End *a, const End *b) {
  return arf_cmp(a, b) < 0;
}
static bool end_is_finite(const End *a) {
  return arf_is_finite(a);
}
static bool end_is_even(const End *a) {
  return arf_is_int_2exp_si(a, 1);
}
static void end_floor(End *out, const End *a) {
  arf_floor(out, a);
}
static void end_to_arf(arf_ptr out, const End *a) {
  arf_set(out, a);
}
static double end_log_size(const End *a) {
  return arf_log2(a);
}

// ∞ - ∞ arises only from a bound that has overflowed.
static void end_add(End *out, const End *a, const End *b, int side, long bits) {
  arf_add(out, a, b, bits, towards(side));
  if (arf_is_nan(out)) arf_set_d(out, side * (double)INFINITY);
}

// 0 ∞ = 0, since an infinite end is no member of its interval.
static void end_multiply(End *out, const End *a, const End *b, int side, long bits) {
  if (arf_is_zero(a) || arf_is_zero(b))
    arf_zero(out);
  else
    arf_mul(out, a, b, bits, towards(side));
}

static void end_invert(End *out, const End *a, int side, long bits) {
  arf_ui_div(out, 1, a, bits, towards(side));
}

// To 30 bits.
static void end_hypot(End *out, const End *a, const End *b, int side) {
  arf_t square;
  arf_init(square);
  arf_mul(square, b, b, MAG_BITS, towards(side));
  arf_mul(out, a, a, MAG_BITS, towards(side));
  arf_add(out, out, square, MAG_BITS, towards(side));
  arf_sqrt(out, out, MAG_BITS, towards(side));
  arf_clear(square);
}

static void end_from_arf(End *out, arf_srcptr a, int side, long bits) {
  arf_set_round(out, a, bits, towards(side));
}

static void end_from_mpfr(End *out, mpfr_srcptr a, int side, long bits) {
  arf_set_mpfr(out, a);
  end_from_arf(out, out, side, bits);
}

#include "number/interval_field_template.h"

static void set_pi(Interval *out, long bits) {
  arb_t pi;
  arb_init(pi);
  arb_const_pi(pi, bits);
  arb_get_interval_arf(&out->low, &out->high, pi, bits);
  arb_clear(pi);
}

// Whether its width is within a few hundred roundings, both of itself and of 1. The square of the
// width, by which a ball overestimates, is then lost in them.
static bool is_narrow(const Interval *a, long bits) {
  const double most_lost_bits = 8;
  arf_t width;
  arf_init(width);
  arf_sub(width, &a->high, &a->low, MAG_BITS, ARF_RND_UP);
  bool narrow =
      arf_log2(width) < fmin(arf_log2(&a->low) + most_lost_bits - (double)bits, -MAG_BITS);
  arf_clear(width);
  return narrow;
}

// Arb has no limits at infinity, but MPFR has.
static bool library_value(Op op, Interval *out, const End *x, long bits) {
  if (arf_is_finite(x) || !OPERATIONS[op].unary.in_mpfr) return false;
  mpfr_t limit;
  mpfr_init2(limit, bits);
  for (int side = -1; side <= 1; side += 2) {
    mpfr_set_inf(limit, arf_sgn(x));
    OPERATIONS[op].unary.in_mpfr(limit, limit, side < 0 ? MPFR_RNDD : MPFR_RNDU);
    arf_set_mpfr(side < 0 ? &out->low : &out->high, limit);
  }
  mpfr_clear(limit);
  return !arf_is_nan(&out->low);
}

static void midpoint(const Arith *ar, const Arith *to, void *out, const void *a) {
  numbers_convert(to, 1, out, ar, a);
}

static void release(const Arith *ar, void *v, size_t n);

// A number of up to two limbs allocates nothing. A complex element has four ends and a centre.
static size_t outside_bytes(const Arith *ar) {
  return ar->bits > 2L * FLINT_BITS ? (ar->is_complex ? 6 : 2) * (size_t)ar->bits / 8 : 0;
}

#define OUTSIDE_BYTES outside_bytes
#define PRODUCT NULL
#define RELEASE release
#include "number/interval_arith_template.h"

static void release(const Arith *ar, void *v, size_t n) {
  for (size_t k = 0; k < n; k++) {
    if (ar->is_complex)
      region_clear((Region *)v + k);
    else
      interval_clear((Interval *)v + k);
  }
}

// An operation costs about two of MPFR's.
Arith arith_arb_intervals(long bits, bool is_complex) {
  return (Arith){.ops = &OPS,
                 .is_complex = is_complex,
                 .bits = bits,
                 .size = is_complex ? sizeof(Region) : sizeof(Interval),
                 .cost = 2 * arith_multiple(bits, is_complex).cost};
}
