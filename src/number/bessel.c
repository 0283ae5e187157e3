// The forms of the Bessel functions J, Y, I and K.
#include "number/ball.h"
#include "number/multiprecision.h"
#include "number/special.h"

#include <math.h>

// The C library has the integer orders, by a recurrence that loses digits as it grows long. Its
// error is a few ulps of the amplitude √(2/(πx)), so near a zero Arb takes over.
static double in_hardware(Op op, double (*library)(int, double), double x, double order) {
  const double most_order = 16, least_share = 0.125;
  double value;
  if (fabs(order) <= most_order && order == floor(order)) {
    value = library((int)order, x);
    double amplitude = fabs(x) > fabs(order) ? fmin(1, sqrt(M_2_PI / fabs(x))) : 0;
    if (!(fabs(value) < least_share * amplitude)) return value;
  }
  multiprecision_stand_in(&ARITH_DOUBLE, op, &value, &x, &order);
  return value;
}

double hardware_besselj(double x, double order) {
  return in_hardware(OP_BESSELJ, jn, x, order);
}

double hardware_bessely(double x, double order) {
  return in_hardware(OP_BESSELY, yn, x, order);
}

// By Schläfli's integrals, with sinh t ≥ t: |∂J/∂ν| and |∂Y/∂ν| are at most π/2 + 1/d + 2/(π d²),
// where d = x + ν for J and x - |ν| for Y. That is below 4 for d ≥ 1 and x > 0.
static bool varies_slowly_with_order(Op op, acb_srcptr z, acb_srcptr order, slong bits) {
  if (op != OP_BESSELJ && op != OP_BESSELY) return false;
  NEW_BALL(excess);
  acb_set(excess, order);
  if (op == OP_BESSELY && arf_sgn(arb_midref(acb_realref(order))) > 0) acb_neg(excess, excess);
  acb_add(excess, excess, z, bits);
  acb_sub_ui(excess, excess, 1, bits);
  return acb_is_real(z) && acb_is_real(order) && arb_is_positive(acb_realref(z)) &&
         arb_is_positive(acb_realref(excess));
}

static void at_middle_order(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {
  NEW_BALL(middle);
  NEW_BALL(offset);
  acb_get_mid(middle, order);
  acb_sub(offset, order, middle, bits);
  ball_apply_tightly(op, true, out, z, middle, bits);
  acb_addmul_ui(out, offset, 4, bits);
}

// The power series magnifies the radius of an order such as 1/3 by exp |z|. The asymptotic series
// does not, and Arb takes that one when it is asked for fewer than 2|z| bits.
static void at_point(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {
  const double least_bits = 16;
  bessel_at_point(op, out, z, order, bits);
  if (acb_is_exact(order)) return;

  NEW_BALL(other);
  double asymptotic_bits = 2 * exp2(ball_log_size(z)) - 2;
  if (varies_slowly_with_order(op, z, order, bits))
    at_middle_order(op, other, z, order, bits);
  else if (asymptotic_bits >= least_bits && asymptotic_bits <= (double)bits)
    bessel_by_arb(op, other, z, order, (slong)asymptotic_bits);
  else
    return;
  if (ball_log_radius(other) < ball_log_radius(out)) acb_swap(out, other);
}

// Each of them solves y'' = -y'/z ± (1 ± ν²/z²) y. On a ball with |z| ≥ ρ, let k = √(1 + |ν|²/ρ²),
// L = k + 1/ρ and N = max(k |y|, |y'|). Then |y''| ≤ L N, and N grows no faster than exp(L |t|). So
// |y(c + t) - y(c) - y'(c) t| ≤ N(c) L exp(L |t|) |t|² / 2.
static void add_remainder(acb_ptr out, acb_srcptr value, acb_srcptr slope, acb_srcptr z,
                          acb_srcptr offset, acb_srcptr order) {
  mag_ptr all = _mag_vec_init(5), inverse = all, rate = all + 1, bound = all + 2, size = all + 3,
          radius = all + 4;
  acb_get_mag_lower(inverse, z);
  mag_inv(inverse, inverse);
  acb_get_mag(radius, offset);

  acb_get_mag(rate, order);
  mag_mul(rate, rate, inverse);
  mag_one(size);
  mag_hypot(rate, rate, size); // k
  acb_get_mag(bound, value);
  mag_mul(bound, bound, rate);
  acb_get_mag(size, slope);
  mag_max(bound, bound, size); // N(c)

  mag_add(rate, rate, inverse);
  mag_mul(rate, rate, radius); // L |t|
  mag_exp(size, rate);
  mag_mul(bound, bound, size);
  mag_mul(bound, bound, rate);
  mag_mul(bound, bound, radius);
  mag_mul_2exp_si(bound, bound, -1);

  if (acb_is_real(z) && acb_is_real(order) && arb_is_positive(acb_realref(z)))
    arb_add_error_mag(acb_realref(out), bound);
  else
    acb_add_error_mag(out, bound);
  _mag_vec_clear(all, 5);
}

// Arb's own ball is wider than the range by up to exp |z|. This one is the tangent at the centre c,
// with y' = ν y/c - y_(ν+1); for I the sign is +.
static void by_tangent(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {
  NEW_BALL(centre);
  NEW_BALL(offset);
  NEW_BALL(value);
  NEW_BALL(slope);
  NEW_BALL(term);
  acb_get_mid(centre, z);
  acb_sub(offset, z, centre, bits);
  ball_apply_tightly(op, true, value, centre, order, bits);

  acb_add_ui(term, order, 1, bits);
  ball_apply_tightly(op, true, slope, centre, term, DOUBLE_BITS);
  if (op != OP_BESSELI) acb_neg(slope, slope);
  acb_div(term, order, centre, bits);
  acb_addmul(slope, term, value, bits);

  acb_set(out, value);
  acb_addmul(out, slope, offset, bits);
  add_remainder(out, value, slope, z, offset, order);
}

static bool is_entire(Op op, acb_srcptr order) {
  return bessel_is_first_kind(op) && acb_is_int(order);
}

static void bessel(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {
  bool crosses_cut = !is_entire(op, order) && !arb_is_positive(acb_realref(z)) &&
                     arb_contains_zero(acb_imagref(z)) && !acb_is_real(z);
  bool is_clear_of_zero = ball_log_radius(z) < ball_log_size(z) - 1;

  if (!acb_is_finite(z) || !acb_is_finite(order))
    acb_indeterminate(out);
  else if (acb_is_exact(z))
    at_point(op, out, z, order, bits);
  else if (is_clear_of_zero && !crosses_cut)
    by_tangent(op, out, z, order, bits);
  else
    bessel_by_arb(op, out, z, order, bits);
}

static void real_bessel(Op op, arb_ptr out, arb_srcptr x, arb_srcptr order, slong bits) {
  if (arb_is_zero(x) && op == OP_BESSELK && arb_is_finite(order))
    arb_pos_inf(out);
  else if (arb_is_zero(x) && op == OP_BESSELY && arb_is_nonnegative(order))
    arb_neg_inf(out);
  else if (arf_is_pos_inf(arb_midref(x)) && arb_is_exact(x) && arb_is_finite(order))
    (op == OP_BESSELI ? arb_pos_inf : arb_zero)(out);
  else if (arb_is_nonnegative(x) || (bessel_is_first_kind(op) && arb_is_int(order)))
    ball_real_part(op, out, x, order, bits);
  else
    arb_indeterminate(out);
}

#define DEFINE_BESSEL(name, op)                                                                    \
  void real_ball_##name(arb_ptr out, arb_srcptr x, arb_srcptr order, slong bits) {                 \
    real_bessel(op, out, x, order, bits);                                                          \
  }                                                                                                \
  void ball_##name(acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {                      \
    bessel(op, out, z, order, bits);                                                               \
  }
DEFINE_BESSEL(besselj, OP_BESSELJ)
DEFINE_BESSEL(bessely, OP_BESSELY)
DEFINE_BESSEL(besseli, OP_BESSELI)
DEFINE_BESSEL(besselk, OP_BESSELK)
