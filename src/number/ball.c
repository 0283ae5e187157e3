#include "number/ball.h"

#include <math.h>

// A function that still has no digits with 4 times the bits, and so many more, is taken to have
// none. A large or a small operand adds the bits of its exponent, which an angle or a sum loses.
enum { MOST_EXTRA_BITS = 4096, MOST_EXPONENT = 16384 };

static void apply_primitive(Op op, acb_ptr out, acb_srcptr u, acb_srcptr v, slong bits) {
  arb_ptr real = acb_realref(out);
  acb_zero(out);
  switch (op) {
  case OP_NEG: acb_neg(out, u); break;
  case OP_CONJ: acb_conj(out, u); break;
  case OP_SIGN: acb_sgn(out, u, bits); break;
  case OP_ABS: acb_abs(real, u, bits); break;
  case OP_FLOOR: arb_floor(real, acb_realref(u), bits); break;
  case OP_RE: arb_set(real, acb_realref(u)); break;
  case OP_IM: arb_set(real, acb_imagref(u)); break;
  case OP_ADD: acb_add(out, u, v, bits); break;
  case OP_SUB: acb_sub(out, u, v, bits); break;
  case OP_MUL: acb_mul(out, u, v, bits); break;
  case OP_DIV: acb_div(out, u, v, bits); break;
  default: acb_set(out, u);
  }
}

// Negates a part of the value where direction · t > start.
// A ball that may lie on both sides keeps both signs.
static void mirror_beyond(arb_ptr part, arb_srcptr t, int direction, double start, slong bits) {
  NEW_BALL(work);
  arb_ptr excess = acb_realref(work), mirrored = acb_imagref(work);
  arb_set_d(excess, -start);
  arb_addmul_si(excess, t, direction, bits);
  arb_neg(mirrored, part);
  if (arb_is_positive(excess))
    arb_swap(part, mirrored);
  else if (!arb_is_nonpositive(excess))
    arb_union(part, part, mirrored, bits);
}

// On a cut, C takes the value from above or from the right. Arb takes it counterclockwise, which
// differs on the cuts that run to +∞ and to -i∞. The other side is the mirror image.
static void take_side_of_c(const Operation *row, acb_ptr value, acb_srcptr u, slong bits) {
  arb_srcptr real = acb_realref(u), imaginary = acb_imagref(u);
  if (row->domain.is_limited && isfinite(row->domain.high) && arb_is_zero(imaginary))
    mirror_beyond(acb_imagref(value), real, 1, row->domain.high, bits);
  if (row->has_imaginary_cut && arb_is_zero(real))
    mirror_beyond(acb_realref(value), imaginary, -1, 1, bits);
}

static void apply_complex_form(const Operation *row, acb_ptr out, acb_srcptr u, acb_srcptr v,
                               slong bits) {
  if (row->arguments == 1)
    row->unary.in_acb(out, u, bits);
  else
    row->binary.in_acb(out, u, v, bits);
}

void ball_apply(Op op, bool is_complex, acb_ptr out, acb_srcptr u, acb_srcptr v, slong bits) {
  const Operation *row = &OPERATIONS[op];
  if (row->is_primitive) {
    apply_primitive(op, out, u, v, bits);
  } else if (is_complex && !op_is_real_valued(op)) {
    apply_complex_form(row, out, u, v, bits);
    take_side_of_c(row, out, u, bits);
  } else {
    if (row->arguments == 1)
      row->unary.in_arb(acb_realref(out), acb_realref(u), bits);
    else
      row->binary.in_arb(acb_realref(out), acb_realref(u), acb_realref(v), bits);
    arb_zero(acb_imagref(out));
  }
}

void ball_real_part(Op op, arb_ptr out, arb_srcptr u, arb_srcptr v, slong bits) {
  NEW_BALL(z);
  NEW_BALL(w);
  NEW_BALL(value);
  acb_set_arb(z, u);
  acb_set_arb(w, v);
  apply_complex_form(&OPERATIONS[op], value, z, w, bits);
  arb_swap(out, acb_realref(value));
}

// The value that a real form gives at a pole, where it knows the sign.
static bool is_infinity(acb_srcptr value) {
  return acb_is_exact(value) && arf_is_inf(arb_midref(acb_realref(value)));
}

static slong most_working_bits(acb_srcptr u, acb_srcptr v, slong bits) {
  double exponent = 0;
  for (int k = 0; k < 2; k++) {
    double own = fabs(ball_log_size(k ? v : u));
    if (own <= (double)(bits + MOST_EXPONENT)) exponent = fmax(exponent, own);
  }
  return 4 * (bits + (slong)exponent) + MOST_EXTRA_BITS;
}

// The radii of the operands set a limit, which shows when twice the bits do not halve the radius.
void ball_apply_tightly(Op op, bool is_complex, acb_ptr out, acb_srcptr u, acb_srcptr v,
                        slong bits) {
  bool is_point = acb_is_exact(u) && (!op_is_binary(op) || acb_is_exact(v));
  ball_apply(op, is_complex, out, u, v, bits + BALL_GUARD_BITS);

  if (!acb_is_finite(u)) return;

  NEW_BALL(finer);
  slong most = most_working_bits(u, op_is_binary(op) ? v : u, bits);
  for (slong working = 2 * (bits + BALL_GUARD_BITS); working <= most; working *= 2) {
    if (is_infinity(out) || (acb_is_finite(out) && acb_rel_accuracy_bits(out) >= bits)) return;
    ball_apply(op, is_complex, finer, u, v, working);
    bool is_better = ball_log_radius(finer) < ball_log_radius(out) - 1;
    if (is_better) acb_swap(out, finer);
    if (!is_better && !is_point) return;
  }
}

// Each of out, u and v is one real number, or the two parts of a complex one.
static void through_balls(Op op, int parts, mpfr_ptr out, mpfr_srcptr u, mpfr_srcptr v) {
  acb_ptr balls = _acb_vec_init(3), value = balls + 2;
  for (int part = 0; part < parts; part++) {
    arf_set_mpfr(arb_midref(acb_realref(balls) + part), u + part);
    arf_set_mpfr(arb_midref(acb_realref(balls + 1) + part), v + part);
  }

  const slong spare_bits = 9;
  slong wanted = mpfr_get_prec(out) + spare_bits;
  ball_apply_tightly(op, parts == 2, value, balls, balls + 1, wanted);
  bool is_accurate =
      acb_is_finite(value) ? acb_rel_accuracy_bits(value) >= wanted : is_infinity(value);

  // Beyond the range of Arb's exponents, a ball around zero may still be under that of MPFR's.
  for (int part = 0; part < parts; part++) {
    arb_srcptr ball = acb_realref(value) + part;
    bool underflows = arb_is_finite(ball) && mag_cmp_2exp_si(arb_radref(ball), mpfr_get_emin()) < 0;
    if (!is_accurate && !underflows)
      mpfr_set_nan(out + part);
    else if (arb_contains_zero(ball))
      mpfr_set_zero(out + part, 1);
    else
      arf_get_mpfr(out + part, arb_midref(ball), MPFR_RNDN);
  }
  _acb_vec_clear(balls, 3);
}

void real_through_balls(Op op, mpfr_ptr out, mpfr_srcptr u, mpfr_srcptr v) {
  through_balls(op, 1, out, u, v);
}

void complex_through_balls(Op op, mpc_ptr out, mpc_srcptr u, mpc_srcptr v) {
  through_balls(op, 2, mpc_realref(out), mpc_realref(u), mpc_realref(v));
}

bool real_suits_balls(mpfr_srcptr u) {
  const mpfr_exp_t largest = 24, smallest = -1000000;
  return mpfr_regular_p(u) && mpfr_get_exp(u) <= largest && mpfr_get_exp(u) >= smallest;
}

bool ball_round_correctly(mpfr_ptr out, arb_srcptr ball) {
  bool is_decided = arb_is_finite(ball) && arb_can_round_mpfr(ball, mpfr_get_prec(out), MPFR_RNDN);
  if (is_decided) arf_get_mpfr(out, arb_midref(ball), MPFR_RNDN);
  return is_decided;
}

bool real_try_balls(Op op, mpfr_ptr out, mpfr_srcptr u) {
  if (!real_suits_balls(u)) return false;
  arb_t argument, value;
  arb_init(argument);
  arb_init(value);

  arf_set_mpfr(arb_midref(argument), u);
  OPERATIONS[op].unary.in_arb(value, argument, mpfr_get_prec(out) + BALL_GUARD_BITS);
  bool is_decided = ball_round_correctly(out, value);

  arb_clear(argument);
  arb_clear(value);
  return is_decided;
}

double arf_log2(arf_srcptr x) {
  if (arf_is_special(x)) return arf_is_zero(x) ? -INFINITY : arf_is_nan(x) ? NAN : INFINITY;
  mp_srcptr limbs;
  mp_size_t count;
  ARF_GET_MPN_READONLY(limbs, count, x);
  double exponent = fmpz_bits(ARF_EXPREF(x)) < 1000 ? fmpz_get_d(ARF_EXPREF(x))
                                                    : fmpz_sgn(ARF_EXPREF(x)) * 0x1p1000;
  return exponent + log2((double)limbs[count - 1]) - FLINT_BITS;
}

double ball_log_size(acb_srcptr z) {
  return fmax(arf_log2(arb_midref(acb_realref(z))), arf_log2(arb_midref(acb_imagref(z))));
}

double ball_log_radius(acb_srcptr z) {
  if (!acb_is_finite(z)) return INFINITY;
  arf_t radius;
  arf_init(radius);
  acb_get_rad_ubound_arf(radius, z, MAG_BITS);
  double size = arf_log2(radius);
  arf_clear(radius);
  return size;
}
