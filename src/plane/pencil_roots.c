// Roots merge, or lie at 0 or ∞, at special values of the parameter, and a mesh often has some of
// those on its real axis. There the polynomial is in Z[z], and its multiple roots are found
// exactly.
//
// Elsewhere the precision is doubled until the roots are isolated. A root of multiplicity k never
// is, and keeps 1/k of the last precision. As a critical point it needs no more: an error ε in it
// changes the next iterate by ε^(k + 1).
#include "plane/pencil_roots.h"

#include "number/ball.h"
#include "zeros/zeros.h"

#include <flint/fmpq.h>
#include <math.h>

enum {
  MOST_DOUBLINGS = 2,
  MOST_EXPONENT = 2000 // of a parameter that is made a fraction
};

static bool is_interrupted(void *job) {
  return job_is_interrupted(job);
}

static bool is_plain_fraction(acb_srcptr a) {
  arf_srcptr re = arb_midref(acb_realref(a));
  bool is_moderate = arf_cmpabs_2exp_si(re, MOST_EXPONENT) < 0 &&
                     (arf_is_zero(re) || arf_cmpabs_2exp_si(re, -MOST_EXPONENT) > 0);
  return acb_is_real(a) && is_moderate;
}

// The polynomial at a real value, times a power of its denominator.
static void substitute(fmpz_poly_t p, const Pencil *pencil, arf_srcptr value) {
  fmpq_t a;
  fmpz_t sum, power;
  fmpq_init(a);
  fmpz_init(sum);
  fmpz_init(power);
  arf_get_fmpq(a, value);

  for (size_t k = 0; k <= pencil->degree; k++) {
    fmpz_zero(sum);
    fmpz_one(power);
    for (size_t j = pencil->terms; j-- > 0; fmpz_mul(power, power, fmpq_denref(a))) {
      fmpz_mul(sum, sum, fmpq_numref(a));
      fmpz_addmul(sum, power, pencil->exact + k * pencil->terms + j);
    }
    fmpz_poly_set_coeff_fmpz(p, (slong)k, sum);
  }
  fmpq_clear(a);
  fmpz_clear(sum);
  fmpz_clear(power);
}

// Returns the number of finite roots.
static slong solve_exactly(acb_ptr roots, const PencilQuestion *q, acb_srcptr a, ZerosPoll poll) {
  fmpz_poly_t p;
  fmpz_poly_init(p);
  substitute(p, q->pencil, arb_midref(acb_realref(a)));
  zeros_of_integers(roots, p, q->ar->bits + BALL_GUARD_BITS, poll);

  slong count = fmpz_poly_degree(p);
  fmpz_poly_clear(p);
  return count;
}

// Each guess is moved a little, in a direction of its own. Equal guesses would never part, and
// real ones could never reach a complex root. Unless all are finite and not 0, none is kept.
static void read_guesses(acb_ptr out, const double *guesses, slong count) {
  for (slong k = 0; k < count; k++) {
    double re = guesses[2 * k], im = guesses[2 * k + 1];
    double shift = 0x1p-40 * (fabs(re) + fabs(im)), angle = (double)k + 1;
    if (!(shift > 0 && hypot(re, im) < ROOT_AT_INFINITY)) {
      _acb_vec_zero(out, k);
      return;
    }
    acb_set_d_d(out + k, re + shift * cos(angle), im + shift * sin(angle));
  }
}

// Returns the number of finite roots.
static slong solve_by_iteration(acb_ptr roots, const PencilQuestion *q, acb_srcptr a,
                                ZerosPoll poll) {
  slong degree = (slong)q->pencil->degree, terms = (slong)q->pencil->terms;
  slong bits = q->ar->bits + q->lost_bits + BALL_GUARD_BITS;
  acb_ptr p = _acb_vec_init(degree + 1);
  read_guesses(roots, q->guesses, degree);

  // The roots other than 0 and ∞ are those of the coefficients from `lowest` to `highest`.
  slong count = degree, highest = degree;
  for (int doublings = 0; doublings <= MOST_DOUBLINGS; doublings++, bits *= 2) {
    for (slong k = 0; k <= degree; k++)
      _arb_fmpz_poly_evaluate_acb(p + k, q->pencil->exact + k * terms, terms, a, bits);

    slong lowest = 0;
    for (highest = degree; highest > 0 && acb_contains_zero(p + highest);) highest--;
    while (lowest < highest && acb_contains_zero(p + lowest)) lowest++;
    if (count != highest - lowest) _acb_vec_zero(roots, degree);
    count = highest - lowest;

    bool are_zeros_exact =
        _acb_vec_is_zero(p, lowest) && _acb_vec_is_zero(p + highest + 1, degree - highest);
    if (zeros_refine(roots, p + lowest, count, bits, poll) >= q->ar->bits && are_zeros_exact) break;
  }
  _acb_vec_clear(p, degree + 1);
  return highest;
}

void pencil_roots(void *roots, const PencilQuestion *q) {
  const Arith *ar = q->ar;
  slong degree = (slong)q->pencil->degree;
  acb_ptr found = _acb_vec_init(degree);
  NEW_BALL(a);
  ar->ops->to_ball(ar, a, q->parameter);

  ZerosPoll poll = {is_interrupted, (void *)q->job};
  slong finite = is_plain_fraction(a) ? solve_exactly(found, q, a, poll)
                                      : solve_by_iteration(found, q, a, poll);
  for (slong k = 0; k < degree; k++) {
    if (k >= finite) acb_set_d(found + k, ROOT_AT_INFINITY);
    acb_get_mid(found + k, found + k);
    ar->ops->from_ball(ar, number_at(ar, roots, k), found + k);
  }
  _acb_vec_clear(found, degree);
}
