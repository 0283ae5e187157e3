// Multiprecision complex numbers.
#include "number/ball.h"
#include "number/multiprecision.h"

// MPC rounds each part correctly, at a cost that grows with the gap between their exponents. A part
// that cannot reach the other's last bit is raised to where that is still so; zeros become +0.
static void init_argument(mpc_ptr z, mpc_srcptr a) {
  mpc_init2(z, mpfr_get_prec(mpc_realref(a)));
  mpc_set(z, a, MPC_RNDNN);
  mpfr_ptr parts = mpc_realref(z);
  for (int k = 0; k < 2; k++) {
    mpfr_ptr part = parts + k, other = parts + 1 - k;
    if (mpfr_zero_p(part)) mpfr_set_zero(part, 1);
    if (!mpfr_regular_p(part) || !mpfr_regular_p(other)) continue;
    mpfr_exp_t least = mpfr_get_exp(other) - 4 * mpfr_get_prec(part) - 4096;
    if (mpfr_get_exp(part) < least) mpfr_set_exp(part, least);
  }
}

// Far from |z| = 1, MPC's functions work at a precision near |log |z||, or near |z| itself.
static bool suits_mpc(mpc_srcptr z) {
  const mpfr_exp_t most_exponent = 10;
  for (mpfr_srcptr part = mpc_realref(z); part <= mpc_imagref(z); part++)
    if (mpfr_regular_p(part) && mpfr_get_exp(part) > most_exponent) return false;
  return complex_exponent(z) >= -mpfr_get_prec(mpc_realref(z));
}

static void apply_function(Op op, mpc_ptr out, mpc_srcptr z, mpc_srcptr w) {
  const Operation *row = &OPERATIONS[op];
  if (op == OP_DIV)
    mpc_div(out, z, w, MPC_RNDNN);
  else if (row->binary.in_mpc)
    row->binary.in_mpc(out, z, w, MPC_RNDNN);
  else if (row->unary.in_mpc && (row->is_cheap || suits_mpc(z)))
    row->unary.in_mpc(out, z, MPC_RNDNN);
  else
    complex_through_balls(op, out, z, w);
}

// Through temporaries, as MPC may swap or resize its output, and an element owns no limbs.
static void apply_on_copies(Op op, mpc_ptr out, mpc_srcptr a, mpc_srcptr b) {
  mpc_t z, w, result;
  init_argument(z, a);
  init_argument(w, b);
  mpc_init2(result, mpfr_get_prec(mpc_realref(out)));
  if (op == OP_SIGN) {
    mpc_abs(mpc_realref(w), z, MPFR_RNDN);
    if (mpfr_zero_p(mpc_realref(w))) mpfr_set_ui(mpc_realref(w), 1, MPFR_RNDN);
    mpc_div_fr(result, z, mpc_realref(w), MPC_RNDNN);
  } else {
    apply_function(op, result, z, w);
  }
  mpc_set(out, result, MPC_RNDNN);
  mpc_clear(z);
  mpc_clear(w);
  mpc_clear(result);
}

static void apply_real_valued(Op op, mpc_ptr out, mpc_srcptr a, mpc_srcptr b) {
  if (op == OP_ABS)
    mpc_abs(mpc_realref(out), a, MPFR_RNDN);
  else if (op == OP_IM)
    mpc_imag(mpc_realref(out), a, MPFR_RNDN);
  else
    real_apply(op_row(op), mpc_realref(out), mpc_realref(a), mpc_realref(b));
  mpfr_set_zero(mpc_imagref(out), 1);
}

void complex_apply(Op op, mpc_ptr out, mpc_srcptr a, mpc_srcptr b) {
  switch (op) {
  case OP_COPY:
  case OP_NEG:
  case OP_ADD:
  case OP_SUB:
    real_apply(op, mpc_realref(out), mpc_realref(a), mpc_realref(b));
    real_apply(op, mpc_imagref(out), mpc_imagref(a), mpc_imagref(b));
    break;
  case OP_MUL: mpc_mul(out, a, b, MPC_RNDNN); break;
  case OP_CONJ: mpc_conj(out, a, MPC_RNDNN); break;
  default: (op_is_real_valued(op) ? apply_real_valued : apply_on_copies)(op, out, a, b);
  }
}

#define PARTS 2
#define APPLY complex_apply
#define OPS MPC_OPS
#include "number/multiprecision_template.h"
