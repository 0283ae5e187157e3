#include "algebra/polynomial.h"

#include "zeros/zeros.h"

#include <math.h>

// Buchberger's algorithm cannot be interrupted, so it gets small problems only.
enum { MOST_BASIS_POLYNOMIALS = 30, MOST_BASIS_TERMS = 60, MOST_BASIS_BITS = 400 };

enum { SMALL_DEGREE = 32, SMALL_BYTES = 50000 };

// Those up to 10007.
enum { TRIAL_PRIMES = 1230 };

enum { ROOT_BITS = 80 };

static void list_init(PolynomialList *list, slong count) {
  list->count = count;
  list->polynomials = flint_calloc(count + 1, sizeof(Fraction));
  list->exponents = flint_calloc(count + 1, sizeof(slong));
  for (slong i = 0; i < count; i++) fraction_init(&list->polynomials[i]);
}

void polynomial_list_clear(PolynomialList *list) {
  if (!list->polynomials) return;

  for (slong i = 0; i < list->count; i++) fraction_clear(&list->polynomials[i]);
  flint_free(list->polynomials);
  flint_free(list->exponents);
  *list = (PolynomialList){0};
}

void polynomial_coefficients(PolynomialList *out, Fraction *a, int variable) {
  fraction_widen(a, variable + 1);
  fmpz_mpoly_univar_t powers;
  fmpz_mpoly_univar_init(powers, a->ring);
  fmpz_mpoly_to_univar(powers, fmpz_mpoly_q_numref(a->value), variable, a->ring);

  list_init(out, powers->length);
  for (slong i = 0; i < powers->length; i++) {
    fraction_take(&out->polynomials[i], powers->coeffs + i, a);
    out->exponents[i] = fmpz_get_si(powers->exps + i);
  }

  fmpz_mpoly_univar_clear(powers, a->ring);
}

void polynomial_derivative(Fraction *out, Fraction *a, int variable) {
  fraction_widen(a, variable + 1);
  fraction_widen(out, fraction_width(a));
  fmpz_mpoly_derivative(fmpz_mpoly_q_numref(out->value), fmpz_mpoly_q_numref(a->value), variable,
                        a->ring);
}

bool polynomial_factor(PolynomialList *out, const Fraction *a) {
  fmpz_mpoly_factor_t factors;
  fmpz_mpoly_factor_init(factors, a->ring);

  bool factored = fmpz_mpoly_factor(factors, fmpz_mpoly_q_numref(a->value), a->ring);
  if (factored) {
    list_init(out, factors->num + 1);
    fmpz_mpoly_q_set_fmpz(out->polynomials[0].value, factors->constant, out->polynomials[0].ring);
    out->exponents[0] = 1;
    for (slong i = 0; i < factors->num; i++) {
      fraction_take(&out->polynomials[i + 1], factors->poly + i, a);
      out->exponents[i + 1] = fmpz_get_si(factors->exp + i);
    }
  }

  fmpz_mpoly_factor_clear(factors, a->ring);
  return factored;
}

void polynomial_factor_integer(PolynomialList *out, const Fraction *a) {
  fmpz_factor_t factors;
  fmpz_factor_init(factors);
  fmpz_factor_trial(factors, fmpz_mpoly_q_numref(a->value)->coeffs, TRIAL_PRIMES);

  list_init(out, factors->num);
  for (slong i = 0; i < factors->num; i++) {
    fmpz_mpoly_q_set_fmpz(out->polynomials[i].value, factors->p + i, out->polynomials[i].ring);
    out->exponents[i] = (slong)factors->exp[i];
  }
  fmpz_factor_clear(factors);
}

bool polynomial_is_small(const Fraction *a) {
  const fmpz_mpoly_struct *p = &a->value->num;
  if (p->length <= 1) return true;
  return fraction_bytes(a) <= SMALL_BYTES && fmpz_mpoly_total_degree_si(p, a->ring) <= SMALL_DEGREE;
}

char *polynomial_text(const Fraction *a) {
  return fmpz_mpoly_get_str_pretty(&a->value->num, NULL, a->ring);
}

bool polynomial_set_text(Fraction *out, const char *text, int variables) {
  fraction_widen(out, variables);
  return fmpz_mpoly_set_str_pretty(fmpz_mpoly_q_numref(out->value), text, NULL, out->ring) == 0;
}

bool polynomial_groebner_basis(PolynomialList *out, Fraction *const *generators, int count) {
  Fraction *first = generators[0];
  for (int i = 0; i < count; i++) fraction_widen(first, fraction_width(generators[i]));
  for (int i = 0; i < count; i++) fraction_widen(generators[i], fraction_width(first));

  const fmpz_mpoly_ctx_struct *ring = first->ring;
  fmpz_mpoly_vec_t given, basis, reduced;
  fmpz_mpoly_vec_init(given, 0, ring);
  fmpz_mpoly_vec_init(basis, 0, ring);
  fmpz_mpoly_vec_init(reduced, 0, ring);
  for (int i = 0; i < count; i++)
    fmpz_mpoly_vec_append(given, fmpz_mpoly_q_numref(generators[i]->value), ring);

  bool complete = fmpz_mpoly_buchberger_naive_with_limits(basis, given, MOST_BASIS_POLYNOMIALS,
                                                          MOST_BASIS_TERMS, MOST_BASIS_BITS, ring);
  if (complete) {
    fmpz_mpoly_vec_autoreduction_groebner(reduced, basis, ring);
    list_init(out, reduced->length);
    for (slong i = 0; i < reduced->length; i++)
      fraction_take(&out->polynomials[i], reduced->p + i, first);
  }

  fmpz_mpoly_vec_clear(given, ring);
  fmpz_mpoly_vec_clear(basis, ring);
  fmpz_mpoly_vec_clear(reduced, ring);
  return complete;
}

double polynomial_largest_root(Fraction *a, int variable) {
  fraction_widen(a, variable + 1);
  fmpz_poly_t p;
  fmpz_poly_init(p);
  double largest = NAN;

  if (fmpz_mpoly_get_fmpz_poly(p, fmpz_mpoly_q_numref(a->value), variable, a->ring) &&
      fmpz_poly_degree(p) > 0) {
    slong degree = fmpz_poly_degree(p);
    acb_ptr roots = _acb_vec_init(degree);
    zeros_of_integers(roots, p, ROOT_BITS, (ZerosPoll){0});
    for (slong i = 0; i < degree; i++) {
      if (arb_contains_zero(acb_imagref(roots + i)))
        largest = fmax(largest, arf_get_d(arb_midref(acb_realref(roots + i)), ARF_RND_NEAR));
    }
    _acb_vec_clear(roots, degree);
  }

  fmpz_poly_clear(p);
  return largest;
}
