#include "number/forms.h"

#include "number/ball.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

// -0 + 0 is +0: the side of the cut must not depend on how a zero arose.
double hardware_angle(double y, double x) {
  return atan2(y + 0.0, x + 0.0);
}

int real_angle(mpfr_ptr out, mpfr_srcptr y, mpfr_srcptr x, mpfr_rnd_t rounding) {
  if (!mpfr_zero_p(y) || mpfr_nan_p(x)) return mpfr_atan2(out, y, x, rounding);
  return mpfr_sgn(x) < 0 ? mpfr_const_pi(out, rounding) : mpfr_set_ui(out, 0, rounding);
}

// cpow goes through a logarithm, and so misses even (-2)² = 4.
double complex hardware_power(double complex z, double complex w) {
  double exponent = fabs(creal(w));
  if (cimag(w) != 0 || exponent > LARGEST_SQUARED_POWER || exponent != floor(exponent))
    return z == 0 && creal(w) > 0 ? 0 : cpow(z, w);

  double complex result = 1;
  for (int rest = (int)exponent; rest > 0; rest /= 2) {
    result *= rest % 2 ? z : 1;
    z *= z;
  }
  return creal(w) < 0 ? 1 / result : result;
}

// MPC's power is exact where it can be, but its precision grows without bound for an extreme w.
int complex_power(mpc_ptr out, mpc_srcptr z, mpc_srcptr w, mpc_rnd_t rounding) {
  const mpfr_exp_t most_exponent = 20;
  if (labs(complex_exponent(w)) <= most_exponent || !complex_is_finite(z))
    return mpc_pow(out, z, w, rounding);
  complex_through_balls(OP_POW, out, z, w);
  return 0;
}

// The rounding of 1/m is magnified by log x, so the power is taken with more bits.
double hardware_root(double x, double m) {
  if (m == 0) return NAN;
  double side = x < 0 && fabs(fmod(m, 2)) == 1 ? -1 : 1;
  if (side * x < 0) return NAN; // also where 1/m is an integer
  return side * (double)powl(side * x, 1.0L / m);
}

double complex hardware_principal_root(double complex z, double complex m) {
  if (m == 1 || m == 2) return m == 1 ? z : csqrt(z);
  if (cimag(m) != 0) return hardware_power(z, 1 / m);
  return hardware_root(cabs(z), creal(m)) * cexp(I * (carg(z) / creal(m)));
}

// The integer that a ball is, if that is from 1 to 2^30; or else 0.
static ulong small_count(arb_srcptr m) {
  bool is_count = arb_is_int(m) && arb_is_positive(m) && arf_cmp_2exp_si(arb_midref(m), 30) <= 0;
  return is_count ? (ulong)arf_get_si(arb_midref(m), ARF_RND_DOWN) : 0;
}

void real_ball_root(arb_ptr out, arb_srcptr x, arb_srcptr m, slong bits) {
  bool is_odd = arb_is_int(m) && !arb_is_int_2exp_si(m, 1);
  bool reflects = is_odd && arb_is_negative(x);
  arb_t size, exponent;
  arb_init(size);
  arb_init(exponent);

  (reflects ? arb_neg : arb_set)(size, x);
  if (small_count(m) && arb_is_positive(size)) {
    arb_root_ui(out, size, small_count(m), bits);
  } else if (arb_is_zero(size) && arb_is_negative(m)) {
    arb_pos_inf(out);
  } else if (arb_is_nonnegative(size)) {
    arb_inv(exponent, m, bits);
    arb_pow(out, size, exponent, bits);
  } else {
    arb_indeterminate(out);
  }
  if (reflects) arb_neg(out, out);

  arb_clear(size);
  arb_clear(exponent);
}

void ball_root(acb_ptr out, acb_srcptr z, acb_srcptr m, slong bits) {
  if (acb_is_real(m) && small_count(acb_realref(m)) && !acb_contains_zero(z)) {
    acb_root_ui(out, z, small_count(acb_realref(m)), bits);
    return;
  }
  acb_t exponent;
  acb_init(exponent);
  acb_inv(exponent, m, bits);
  acb_pow(out, z, exponent, bits);
  acb_clear(exponent);
}
