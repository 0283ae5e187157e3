#include "algebra/fraction.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

// GCC takes a pointer to a fraction for one to its numerator, which has the same address.
#if __GNUC__ >= 11 && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overread"
#endif

// FLINT packs so many small exponents into a word.
enum { VARIABLES_IN_WORD = 8, RING_COUNT = MOST_VARIABLES / VARIABLES_IN_WORD };

static fmpz_mpoly_ctx_struct rings[RING_COUNT];

static void init_rings(void) {
  for (slong k = 0; k < RING_COUNT; k++)
    fmpz_mpoly_ctx_init(&rings[k], (k + 1) * VARIABLES_IN_WORD, ORD_LEX);
}

static const fmpz_mpoly_ctx_struct *ring_with(int variables) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, init_rings);
  return &rings[(variables - 1) / VARIABLES_IN_WORD];
}

void fraction_init(Fraction *out) {
  out->ring = ring_with(1);
  fmpz_mpoly_q_init(out->value, out->ring);
}

void fraction_clear(Fraction *a) {
  fmpz_mpoly_q_clear(a->value, a->ring);
}

int fraction_width(const Fraction *a) {
  return (int)fmpz_mpoly_ctx_nvars(a->ring);
}

// The new variables come last in the lexicographic order, so the terms stay sorted.
static void widen_polynomial(fmpz_mpoly_t p, const fmpz_mpoly_ctx_t from,
                             const fmpz_mpoly_ctx_t to) {
  ulong exponents[MOST_VARIABLES] = {0};
  fmpz_mpoly_t wide;
  fmpz_mpoly_init2(wide, p->length, to);

  for (slong i = 0; i < p->length; i++) {
    fmpz_mpoly_get_term_exp_ui(exponents, p, i, from);
    fmpz_mpoly_push_term_fmpz_ui(wide, p->coeffs + i, exponents, to);
  }

  fmpz_mpoly_swap(p, wide, to);
  fmpz_mpoly_clear(wide, from);
}

void fraction_widen(Fraction *a, int variables) {
  if (variables <= fraction_width(a)) return;

  const fmpz_mpoly_ctx_struct *ring = ring_with(variables);
  widen_polynomial(fmpz_mpoly_q_numref(a->value), a->ring, ring);
  widen_polynomial(fmpz_mpoly_q_denref(a->value), a->ring, ring);
  a->ring = ring;
}

static void share_ring(Fraction *a, Fraction *b) {
  fraction_widen(a, fraction_width(b));
  fraction_widen(b, fraction_width(a));
}

bool fraction_set_text(Fraction *out, const char *text) {
  fmpq_t q;
  fmpq_init(q);

  bool valid = fmpq_set_str(q, text, 10) == 0 && !fmpz_is_zero(fmpq_denref(q));
  if (valid) {
    fmpq_canonicalise(q);
    fmpz_mpoly_q_set_fmpq(out->value, q, out->ring);
  }

  fmpq_clear(q);
  return valid;
}

void fraction_set_variable(Fraction *out, int variable) {
  fraction_widen(out, variable + 1);
  fmpz_mpoly_q_gen(out->value, variable, out->ring);
}

void fraction_take(Fraction *out, fmpz_mpoly_t polynomial, const Fraction *like) {
  fraction_widen(out, fraction_width(like));
  fmpz_mpoly_swap(fmpz_mpoly_q_numref(out->value), polynomial, out->ring);
}

static void set_polynomial(Fraction *out, const fmpz_mpoly_t polynomial, const Fraction *like) {
  fraction_widen(out, fraction_width(like));
  fmpz_mpoly_set(fmpz_mpoly_q_numref(out->value), polynomial, out->ring);
}

void fraction_split(Fraction *numerator, Fraction *denominator, const Fraction *a) {
  set_polynomial(numerator, fmpz_mpoly_q_numref(a->value), a);
  set_polynomial(denominator, fmpz_mpoly_q_denref(a->value), a);
}

void fraction_negate(Fraction *out, const Fraction *a) {
  fraction_widen(out, fraction_width(a));
  fmpz_mpoly_q_neg(out->value, a->value, out->ring);
}

void fraction_combine(Fraction *out, FractionOp op, Fraction *a, Fraction *b) {
  share_ring(a, b);
  fraction_widen(out, fraction_width(a));

  switch (op) {
  case FRACTION_ADD: fmpz_mpoly_q_add(out->value, a->value, b->value, out->ring); break;
  case FRACTION_SUB: fmpz_mpoly_q_sub(out->value, a->value, b->value, out->ring); break;
  case FRACTION_MUL: fmpz_mpoly_q_mul(out->value, a->value, b->value, out->ring); break;
  case FRACTION_DIV: fmpz_mpoly_q_div(out->value, a->value, b->value, out->ring); break;
  }
}

bool fraction_equal(Fraction *a, Fraction *b) {
  share_ring(a, b);
  return fmpz_mpoly_q_equal(a->value, b->value, a->ring);
}

bool fraction_is_zero(const Fraction *a) {
  return fmpz_mpoly_q_is_zero(a->value, a->ring);
}

bool fraction_is_rational(const Fraction *a) {
  return fmpz_mpoly_q_is_fmpq(a->value, a->ring);
}

void fraction_used_variables(int *used, const Fraction *a) {
  fmpz_mpoly_q_used_vars(used, a->value, a->ring);
}

slong fraction_degree(const Fraction *a, int variable) {
  if (variable >= fraction_width(a)) return 0;
  slong above = fmpz_mpoly_degree_si(&a->value->num, variable, a->ring);
  slong below = fmpz_mpoly_degree_si(&a->value->den, variable, a->ring);
  return FLINT_MAX(above, below);
}

static bool degree_exceeds(const fmpz_mpoly_t p, slong most, const Fraction *owner) {
  // Mostly the bits of a packed exponent show that it is small.
  if (p->bits < FLINT_BIT_COUNT(most)) return false;

  slong degrees[MOST_VARIABLES];
  fmpz_mpoly_degrees_si(degrees, p, owner->ring);
  for (int v = 0; v < fraction_width(owner); v++)
    if (degrees[v] > most) return true;
  return false;
}

bool fraction_degree_exceeds(const Fraction *a, slong most) {
  return degree_exceeds(&a->value->num, most, a) || degree_exceeds(&a->value->den, most, a);
}

double fraction_digits(const Fraction *a) {
  slong above = fmpz_mpoly_max_bits(&a->value->num), below = fmpz_mpoly_max_bits(&a->value->den);
  return log10(2) * (double)FLINT_MAX(labs(above), labs(below));
}

char *fraction_text(const Fraction *a) {
  fmpq_t q;
  fmpq_init(q);
  fmpz_mpoly_get_fmpz(fmpq_numref(q), fmpz_mpoly_q_numref(a->value), a->ring);
  fmpz_mpoly_get_fmpz(fmpq_denref(q), fmpz_mpoly_q_denref(a->value), a->ring);

  char *text = fmpq_get_str(NULL, 10, q);
  fmpq_clear(q);
  return text;
}

double fraction_terms(const Fraction *a) {
  return (double)(a->value->num.length + a->value->den.length);
}

// A term is its packed exponents and its coefficient.
static double bytes_of_term(const fmpz_mpoly_t p, const Fraction *owner) {
  double bits = (double)p->bits * fraction_width(owner) + (double)labs(fmpz_mpoly_max_bits(p));
  return sizeof(fmpz) + bits / 8;
}

double fraction_bytes(const Fraction *a) {
  const fmpz_mpoly_struct *p = &a->value->num, *q = &a->value->den;
  return (double)p->alloc * bytes_of_term(p, a) + (double)q->alloc * bytes_of_term(q, a);
}

double fraction_cost(FractionOp op, const Fraction *a, const Fraction *b) {
  double p = (double)a->value->num.length, q = (double)a->value->den.length;
  double r = (double)b->value->num.length, s = (double)b->value->den.length;

  // p/q ± r/s = (ps ± rq)/(qs),  p/q · r/s = pr/(qs),  p/q ÷ r/s = ps/(qr)
  double products = op == FRACTION_MUL   ? p * r + q * s
                    : op == FRACTION_DIV ? p * s + q * r
                                         : p * s + r * q + q * s;
  return products * fmax(bytes_of_term(&a->value->num, a), bytes_of_term(&b->value->num, b));
}

// A divisor of both has only the variables that both have, and none if either is a single term.
static double dense_terms_of_pair(const fmpz_mpoly_t u, const fmpz_mpoly_t v,
                                  const Fraction *owner) {
  if (u->length <= 1 || v->length <= 1) return 0;

  slong of_u[MOST_VARIABLES], of_v[MOST_VARIABLES];
  fmpz_mpoly_degrees_si(of_u, u, owner->ring);
  fmpz_mpoly_degrees_si(of_v, v, owner->ring);

  double terms = 1;
  for (int k = 0; k < fraction_width(owner); k++)
    if (of_u[k] > 0 && of_v[k] > 0) terms *= (double)FLINT_MAX(of_u[k], of_v[k]) + 1;
  return terms;
}

double fraction_dense_terms(FractionOp op, Fraction *a, Fraction *b) {
  share_ring(a, b);
  const fmpz_mpoly_struct *p = &a->value->num, *q = &a->value->den;
  const fmpz_mpoly_struct *r = &b->value->num, *s = &b->value->den;

  if (op == FRACTION_MUL) return dense_terms_of_pair(p, s, a) + dense_terms_of_pair(r, q, a);
  double of_denominators = dense_terms_of_pair(q, s, a);
  if (op == FRACTION_DIV) return dense_terms_of_pair(p, r, a) + of_denominators;

  // The numerator of a sum can only cancel against a common divisor of q and s.
  if (of_denominators <= 1) return 0;
  return of_denominators + dense_terms_of_pair(p, s, a) + dense_terms_of_pair(r, q, a);
}
