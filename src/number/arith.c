#include "number/arith.h"

#include "number/multiprecision.h"
#include "number/operation.h"

#include <math.h>

enum { GUARD_BITS = 10 };
static const double BITS_PER_DIGIT = M_LN10 / M_LN2;

// A product of k limbs takes about 25 + 3 k^1.5 nanoseconds, and a complex one four of them.
Arith arith_multiple(long bits, bool is_complex) {
  size_t part = sizeof(mpfr_t) + mpfr_custom_get_size(bits);
  double limbs = (double)bits / 64, cost = 25 + 3 * limbs * sqrt(limbs);
  return (Arith){.ops = is_complex ? &MPC_OPS : &MPFR_OPS,
                 .is_complex = is_complex,
                 .bits = bits,
                 .size = is_complex ? 2 * part : part,
                 .cost = is_complex ? 4 * cost : cost};
}

Arith arith_of_digits(long digits, bool is_complex) {
  if (digits == 0) return is_complex ? ARITH_COMPLEX : ARITH_DOUBLE;
  return arith_multiple((long)ceil((double)digits * BITS_PER_DIGIT) + GUARD_BITS, is_complex);
}

long arith_digits(const Arith *ar) {
  return arith_is_multiprecision(ar) ? (long)((double)(ar->bits - GUARD_BITS) / BITS_PER_DIGIT) : 0;
}

Arith arith_twin(const Arith *ar, bool is_complex) {
  return arith_is_multiprecision(ar) ? arith_multiple(ar->bits, is_complex)
                                     : arith_of_digits(0, is_complex);
}

bool arith_same(const Arith *a, const Arith *b) {
  return a->ops == b->ops && a->bits == b->bits && a->context == b->context;
}

double arith_cost(const Arith *ar, Op op) {
  const double products_in_function = 30;
  return ar->cost * (op_is_costly(op) ? products_in_function : 1);
}

double arith_temporary_bytes(const Arith *ar) {
  const double temporaries = 400;
  return temporaries * (double)ar->size;
}

void arith_need_room(Job *job, const Arith *ar) {
  const double worth_asking = 1e6;
  double bytes = arith_temporary_bytes(ar) * job->threads;
  if (bytes > worth_asking) job_need_room(job, bytes);
}

// Arb was measured to take bits²/400 bytes for Γ and log Γ, and bits²/45 for ψ.
void arith_need_room_for_op(Job *job, const Arith *ar, Op op) {
  const double worth_asking = 1e6;
  if (OPERATIONS[op].family != GAMMA_FAMILY) return;
  bool is_derivative = op_row(op) == OP_DIGAMMA || op_row(op) == OP_POLYGAMMA;
  double bytes = (double)ar->bits * (double)ar->bits / (is_derivative ? 40 : 300);
  if (bytes > worth_asking) job_need_room_for(job, bytes, ", for the gamma function");
}

void arith_prepare_thread(void) {
  mpfr_set_emax(mpfr_get_emax_max() / 4096);
  mpfr_set_emin(mpfr_get_emin_min() / 4096);
}

double magnitude_hypot(double a, double b) {
  double larger = fmax(a, b);
  return isfinite(a) && isfinite(b) ? larger + log2(1 + exp2(-2 * fabs(a - b))) / 2 : larger;
}

void numbers_convert(const Arith *ar, size_t n, void *out, const Arith *from, const void *a) {
  if (arith_same(ar, from)) {
    numbers_copy(ar, n, out, a);
    return;
  }
  if (arith_is_floating(from)) {
    for (size_t i = 0; i < n; i++)
      ar->ops->from_number(ar, number_at(ar, out, i), from, number_at(from, a, i));
    return;
  }

  acb_t ball;
  acb_init(ball);
  for (size_t i = 0; i < n; i++) {
    from->ops->to_ball(from, ball, number_at(from, a, i));
    ar->ops->from_ball(ar, number_at(ar, out, i), ball);
  }
  acb_clear(ball);
}

void number_set(const Arith *ar, void *out, double value) {
  ar->ops->from_number(ar, out, &ARITH_DOUBLE, &value);
}

void number_set_scaled(const Arith *ar, void *out, double factor, double exponent) {
  if (arith_in_hardware(ar) || !isfinite(exponent)) {
    number_set(ar, out, factor * exp2(exponent));
    return;
  }
  const double most_exponent = 1e18;
  Arith wide = arith_multiple(DOUBLE_BITS, false);
  MPFR_DECL_INIT(value, DOUBLE_BITS);
  mpfr_set_d(value, factor * exp2(exponent - floor(exponent)), MPFR_RNDN);
  mpfr_mul_2si(value, value, (long)fmax(-most_exponent, fmin(floor(exponent), most_exponent)),
               MPFR_RNDN);
  ar->ops->from_number(ar, out, &wide, value);
}

// A complex element starts with its real part.
double number_to_double(const Arith *ar, const void *a) {
  return arith_in_hardware(ar) ? *(const double *)a : mpfr_get_d(a, MPFR_RNDN);
}

static long significant_bits(double value) {
  int exponent;
  double fraction = frexp(fabs(value), &exponent);
  if (!(fraction > 0 && fraction < 1)) return 0;
  return DOUBLE_BITS - __builtin_ctzll((unsigned long long)ldexp(fraction, DOUBLE_BITS));
}

long number_significant_bits(const Arith *ar, const void *a) {
  long most = 0;
  for (int part = 0; part <= ar->is_complex; part++) {
    long bits = arith_in_hardware(ar) ? significant_bits(((const double *)a)[part])
                                      : mpfr_min_prec((mpfr_srcptr)a + part);
    most = bits > most ? bits : most;
  }
  return most;
}

void number_select(const Arith *ar, void *out, const void *c, const void *a, const void *b) {
  Truth truth = number_positive(ar, c);
  if (truth == UNKNOWN)
    ar->ops->select(ar, out, c, a, b);
  else
    numbers_copy(ar, 1, out, truth == YES ? a : b);
}
