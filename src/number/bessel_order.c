// The Bessel functions at a point, for any order. Arb sums about as many terms as it has bits, and
// so fails at a far larger order.
#include "number/ball.h"
#include "number/special.h"

#include <math.h>

// A recurrence within these limits takes about a second at most.
enum { MOST_STEPS = 100000, MOST_STEPS_TIMES_BITS = 400000000 };

void bessel_by_arb(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {
  switch (op) {
  case OP_BESSELJ: acb_hypgeom_bessel_j(out, order, z, bits); break;
  case OP_BESSELY: acb_hypgeom_bessel_y(out, order, z, bits); break;
  case OP_BESSELI: acb_hypgeom_bessel_i(out, order, z, bits); break;
  default: acb_hypgeom_bessel_k(out, order, z, bits);
  }
}

// C(μ + 1) = (2μ/z) C(μ) + sign C(μ - 1), where the sign is 1 for K, and -1 for J and Y.
typedef struct {
  acb_srcptr first_order, two_over_z;
  slong sign, bits;
} Recurrence;

// The matrix, by rows, of the steps from `first` to before `end`. Step by step, a ball would grow
// by a factor each time. A product of halves loses only a few bits in all.
// NOLINTNEXTLINE(misc-no-recursion): it halves the steps
static void multiply_steps(acb_ptr out, const Recurrence *r, slong first, slong end) {
  if (end - first == 1) {
    acb_add_si(out, r->first_order, first, r->bits);
    acb_mul(out, out, r->two_over_z, r->bits);
    acb_set_si(out + 1, r->sign);
    acb_one(out + 2);
    acb_zero(out + 3);
    return;
  }
  acb_ptr early = _acb_vec_init(8), late = early + 4;
  multiply_steps(early, r, first, (first + end) / 2);
  multiply_steps(late, r, (first + end) / 2, end);
  for (slong k = 0; k < 4; k++)
    acb_dot(out + k, NULL, 0, late + k / 2 * 2, 1, early + k % 2, 2, 2, r->bits);
  _acb_vec_clear(early, 8);
}

static double real_part(acb_srcptr order) {
  return arf_get_d(arb_midref(acb_realref(order)), ARF_RND_DOWN);
}

// C(ν) and C(ν + 1), from two orders near 0. This is stable unless C falls with the order.
static void by_recurrence(Op op, acb_ptr value, acb_ptr next, acb_srcptr z, acb_srcptr order,
                          slong bits) {
  acb_ptr matrix = _acb_vec_init(8), start = matrix + 4, first = matrix + 6, factor = matrix + 7;
  slong steps = (slong)real_part(order);
  acb_sub_si(first, order, steps, bits);
  ball_apply_tightly(op, true, start + 1, z, first, bits);
  acb_sub_si(first, order, steps - 1, bits);
  ball_apply_tightly(op, true, start, z, first, bits);

  acb_inv(factor, z, bits);
  acb_mul_2exp_si(factor, factor, 1);
  multiply_steps(matrix, &(Recurrence){first, factor, op == OP_BESSELK ? 1 : -1, bits}, 0, steps);
  acb_dot(next, NULL, 0, matrix, 1, start, 1, 2, bits);
  acb_dot(value, NULL, 0, matrix + 2, 1, start, 1, 2, bits);
  _acb_vec_clear(matrix, 8);
}

// J(ν) = 2 / (π z (r Y(ν) - Y(ν + 1))), where r(ν) = J(ν + 1)/J(ν) = 1 / (2(ν + 1)/z - r(ν + 1)).
// For |z| <= re ν + 1 no term of that fraction is under 2 in modulus, so every tail has |r| <= 1.
static void by_wronskian(acb_ptr out, acb_srcptr z, acb_srcptr order, double size, slong bits) {
  NEW_BALL(ratio);
  NEW_BALL(term);
  mag_one(arb_radref(acb_realref(ratio)));
  if (!acb_is_real(z) || !acb_is_real(order)) mag_one(arb_radref(acb_imagref(ratio)));
  for (slong k = bits + (slong)cbrt((double)bits * (double)bits * size); k > 0; k--) {
    acb_add_si(term, order, k, bits);
    acb_mul_2exp_si(term, term, 1);
    acb_submul(term, ratio, z, bits);
    acb_div(ratio, z, term, bits);
  }

  by_recurrence(OP_BESSELY, out, term, z, order, bits);
  acb_mul(out, out, ratio, bits);
  acb_sub(out, out, term, bits);
  acb_const_pi(term, bits);
  acb_mul(term, term, z, bits);
  acb_mul(out, out, term, bits);
  acb_inv(out, out, bits);
  acb_mul_2exp_si(out, out, 1);
}

// The power series of J and I is short for z² < ν·bits, but Arb does not choose it for a large z.
static void of_positive_order(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {
  double real = real_part(order), size = exp2(ball_log_size(z));
  bool has_short_series = size * size < real * (double)bits;
  bool has_steps =
      real >= 2 && real < MOST_STEPS + 1 && real * (double)bits < MOST_STEPS_TIMES_BITS;
  NEW_BALL(work);
  acb_abs(acb_realref(work), z, bits);
  bool falls = arb_le(acb_realref(work), acb_realref(order));

  if (op == OP_BESSELI)
    acb_hypgeom_bessel_i_0f1(out, order, z, 0, bits);
  else if (op == OP_BESSELJ && has_short_series)
    acb_hypgeom_bessel_j_0f1(out, order, z, bits);
  else if (!has_steps)
    acb_indeterminate(out);
  else if (op == OP_BESSELJ && falls)
    by_wronskian(out, z, order, size, bits);
  else
    by_recurrence(op, out, work, z, order, bits);
}

// With s = sin πν and c = cos πν:  J(-ν) = c J - s Y,  Y(-ν) = c Y + s J,  I(-ν) = I + (2/π) s K.
// NOLINTNEXTLINE(misc-no-recursion): once, for the positive order
static void of_negative_order(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {
  NEW_BALL(positive);
  acb_neg(positive, order);
  bessel_at_point(op, out, z, positive, bits);
  if (op == OP_BESSELK) return;

  NEW_BALL(sine);
  NEW_BALL(other);
  acb_sin_cos_pi(sine, other, positive, bits);
  if (op == OP_BESSELI) {
    acb_const_pi(other, bits);
    acb_div(sine, sine, other, bits);
    acb_mul_2exp_si(sine, sine, 1);
  } else {
    acb_mul(out, out, other, bits);
  }
  if (acb_is_zero(sine)) return;

  Op partner = op == OP_BESSELI ? OP_BESSELK : op == OP_BESSELJ ? OP_BESSELY : OP_BESSELJ;
  bessel_at_point(partner, other, z, positive, bits);
  (op == OP_BESSELJ ? acb_submul : acb_addmul)(out, sine, other, bits);
}

// NOLINTNEXTLINE(misc-no-recursion)
void bessel_at_point(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits) {
  bessel_by_arb(op, out, z, order, bits);
  bool has_digits = acb_is_finite(out) && acb_rel_accuracy_bits(out) > 0;
  if (has_digits || fabs(real_part(order)) < (double)bits || acb_is_zero(z)) return;

  NEW_BALL(other);
  (real_part(order) > 0 ? of_positive_order : of_negative_order)(op, other, z, order, bits);
  bool is_better = acb_is_finite(other) && acb_rel_accuracy_bits(other) > 0;
  if (is_better || ball_log_radius(other) < ball_log_radius(out)) acb_swap(out, other);
}
