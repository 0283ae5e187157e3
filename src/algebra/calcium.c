#include "algebra/calcium.h"

#include <string.h>

// Beside FLINT 2, ca.h needs the headers of Antic, which Debian's Calcium does not bring. Without
// them only algebraic numbers are proved to be equal.
#ifdef STEFFEN_FLINT_3
#include <flint/ca.h>
#include <flint/qqbar.h>
#define HAS_CA
#else
#include <calcium/qqbar.h>
#if __has_include(<antic/nf.h>)
#include <calcium/ca.h>
#define HAS_CA
#endif
#endif

static bool set_circular(qqbar_t out, const char *name, slong p, ulong q) {
  if (strcmp(name, "tan") == 0) return qqbar_tan_pi(out, p, q);

  if (strcmp(name, "cos") == 0)
    qqbar_cos_pi(out, p, q);
  else if (strcmp(name, "sin") == 0)
    qqbar_sin_pi(out, p, q);
  else if (strcmp(name, "exp") == 0)
    qqbar_exp_pi_i(out, p, q);
  else
    return false;
  return true;
}

bool calcium_minimal_polynomial(Fraction *out, int variable, const char *name, slong p, ulong q) {
  qqbar_t number;
  qqbar_init(number);

  bool is_algebraic = set_circular(number, name, p, q);
  if (is_algebraic) {
    fraction_widen(out, variable + 1);
    fmpz_mpoly_set_fmpz_poly(fmpz_mpoly_q_numref(out->value), QQBAR_POLY(number), variable,
                             out->ring);
  }

  qqbar_clear(number);
  return is_algebraic;
}

bool calcium_set_text(fexpr_t out, const char *text) {
  if (strcmp(text, "pi") == 0 || strcmp(text, "i") == 0) {
    fexpr_set_symbol_str(out, text[0] == 'p' ? "Pi" : "NumberI");
    return true;
  }

  fmpq_t rational;
  fmpq_init(rational);
  bool is_valid = fmpq_set_str(rational, text, 10) == 0 && fmpq_is_canonical(rational);
  if (is_valid) fexpr_set_fmpq(out, rational);
  fmpq_clear(rational);
  return is_valid;
}

// The core's name, and Calcium's.
static const char *const NAMES[][2] = {
    {"add", "Add"},   {"sub", "Sub"}, {"mul", "Mul"},     {"div", "Div"},
    {"pow", "Pow"},   {"neg", "Neg"}, {"abs", "Abs"},     {"sign", "Sign"},
    {"re", "Re"},     {"im", "Im"},   {"floor", "Floor"}, {"conj", "Conjugate"},
    {"sqrt", "Sqrt"}, {"exp", "Exp"}, {"log", "Log"},     {"sin", "Sin"},
    {"cos", "Cos"},   {"tan", "Tan"}, {"asin", "Asin"},   {"acos", "Acos"},
    {"atan", "Atan"}, {"erf", "Erf"}, {"erfc", "Erfc"},   {"gamma", "Gamma"}};

bool calcium_set_call(fexpr_t out, const char *name, fexpr_srcptr operands, int count) {
  for (size_t k = 0; k < sizeof NAMES / sizeof *NAMES; k++) {
    if (strcmp(name, NAMES[k][0]) != 0) continue;

    fexpr_t function;
    fexpr_init(function);
    fexpr_set_symbol_str(function, NAMES[k][1]);
    fexpr_call_vec(out, function, operands, count);
    fexpr_clear(function);
    return true;
  }
  return false;
}

// In a field of algebraic and transcendental numbers, with the relations that Calcium finds.
static bool is_zero_in_field(const fexpr_t expression) {
#ifdef HAS_CA
  ca_ctx_t context;
  ca_t value;
  ca_ctx_init(context);
  ca_init(value, context);
  bool is_zero =
      ca_set_fexpr(value, expression, context) && ca_check_is_zero(value, context) == T_TRUE;
  ca_clear(value, context);
  ca_ctx_clear(context);
  return is_zero;
#else
  (void)expression;
  return false;
#endif
}

// By minimal polynomials. That is slower, and decides every case of algebraic numbers.
static bool is_algebraic_zero(const fexpr_t expression) {
  qqbar_t value;
  qqbar_init(value);
  bool is_zero = qqbar_set_fexpr(value, expression) && qqbar_is_zero(value);
  qqbar_clear(value);
  return is_zero;
}

bool calcium_proves_zero(const fexpr_t expression) {
  return is_zero_in_field(expression) || is_algebraic_zero(expression);
}
