#include "algebra/aberth.h"

// An error in the sum changes a step only by its product with the square of that step.
enum { SUM_BITS = 53 };

// Σ 1/(zₖ - zⱼ) over the others that differ from zₖ
static void sum_reciprocals(acb_t sum, acb_srcptr z, slong count, slong k) {
  acb_t term;
  acb_init(term);
  acb_zero(sum);

  for (slong j = 0; j < count; j++) {
    acb_sub(term, z + k, z + j, SUM_BITS);
    if (acb_is_zero(term)) continue;
    acb_get_mid(term, term);
    acb_inv(term, term, SUM_BITS);
    acb_add(sum, sum, term, SUM_BITS);
  }
  acb_get_mid(sum, sum);
  acb_clear(term);
}

// zₖ - p/(p' - p Σ). Returns false, and leaves zₖ, if rounding hides p(zₖ).
static bool improve(acb_ptr z, slong k, const acb_poly_t p, const acb_poly_t derivative,
                    slong bits) {
  acb_t value, slope, sum;
  acb_init(value);
  acb_init(slope);
  acb_init(sum);

  acb_poly_evaluate_rectangular(value, p, z + k, bits);
  bool moves = !acb_contains_zero(value);
  if (moves) {
    acb_get_mid(value, value);
    acb_poly_evaluate_rectangular(slope, derivative, z + k, bits);
    sum_reciprocals(sum, z, acb_poly_degree(p), k);
    acb_submul(slope, value, sum, bits);
    acb_get_mid(slope, slope);

    acb_div(value, value, slope, bits);
    if (acb_is_finite(value)) acb_sub(z + k, z + k, value, bits);
    acb_get_mid(z + k, z + k);
  }

  acb_clear(value);
  acb_clear(slope);
  acb_clear(sum);
  return moves;
}

static bool are_disjoint(acb_srcptr balls, slong count) {
  for (slong k = 0; k < count; k++)
    for (slong j = 0; j < k; j++)
      if (acb_overlaps(balls + j, balls + k)) return false;
  return true;
}

AberthOutcome aberth_iterate(acb_ptr roots, const acb_poly_t p, const acb_poly_t derivative,
                             slong iterations, slong bits, AberthPoll goes_on, void *context) {
  slong degree = acb_poly_degree(p), moving = degree;
  bool *has_ended = flint_calloc(degree, sizeof *has_ended);
  for (slong k = 0; k < degree; k++) acb_get_mid(roots + k, roots + k);

  bool is_stopped = false;
  for (slong i = 0; i < iterations && moving > 0; i++) {
    for (slong k = 0; k < degree; k++) {
      is_stopped = is_stopped || !goes_on(context);
      if (is_stopped || has_ended[k] || improve(roots, k, p, derivative, bits)) continue;
      has_ended[k] = true;
      moving--;
    }
  }
  flint_free(has_ended);

  for (slong k = 0; k < degree; k++) {
    if (is_stopped || !goes_on(context)) return (AberthOutcome){.is_stopped = true};
    _acb_poly_root_inclusion(roots + k, roots + k, p->coeffs, derivative->coeffs, p->length, bits);
  }
  return (AberthOutcome){.has_ended = moving == 0, .are_isolated = are_disjoint(roots, degree)};
}
