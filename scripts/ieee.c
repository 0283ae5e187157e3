// Fails unless the compiler and its flags give IEEE arithmetic, on which the proofs rest.
// scripts/check-build compiles and runs it with the flags of the build.
#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// The compiler cannot know these values, so it must compute with them.
static volatile double one = 1, zero = 0, least_normal = DBL_MIN, largest = DBL_MAX;

// GCC says itself whether a flag has given up IEC 60559, which is IEEE 754.
static bool compiler_claims_ieee(void) {
#if defined(__FAST_MATH__) || (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0)
  return false;
#else
  return true;
#endif
}

// 16 and 32 say only that types narrower than float are widened.
static bool has_no_excess_precision(void) {
  const int method = FLT_EVAL_METHOD;
  return method == 0 || method == 16 || method == 32;
}

static bool keeps_the_order_of_sums(void) {
  double x = one, large = 0x1p60 * one;
  return (x + large) - large == 0;
}

// (1 + h)(1 - h) rounds to 1, but a fused operation leaves -h^2.
static bool rounds_each_product(void) {
  double h = 0x1p-30 * one;
  return (1 + h) * (1 - h) - one == 0;
}

static bool keeps_subnormal_numbers(void) {
  volatile double subnormal = least_normal / 4;
  return subnormal * 4 == least_normal;
}

static bool knows_nan_and_infinity(void) {
  return isnan(zero / zero) && isinf(one / zero);
}

static bool keeps_the_sign_of_zero(void) {
  return !signbit(-zero + 0.0);
}

// The short formula for 1/z squares z, which overflows here.
static bool scales_complex_quotients(void) {
  volatile double complex z = largest / 4 * (1 + I);
  return creal((one + I) / z) > 0;
}

static bool keeps_long_double(void) {
  volatile long double sum = one + LDBL_EPSILON;
  return sum > 1 && strtold("1", NULL) == 1;
}

int main(void) {
  const struct {
    bool holds;
    const char *fault;
  } checks[] = {
      {compiler_claims_ieee(), "The compiler says that its flags give up IEEE arithmetic."},
      {has_no_excess_precision(), "Doubles are computed with excess precision."},
      {keeps_the_order_of_sums(), "Sums are reordered."},
      {rounds_each_product(), "A product and a sum are rounded only once."},
      {keeps_subnormal_numbers(), "Subnormal numbers are flushed to zero."},
      {knows_nan_and_infinity(), "NaN and infinity are assumed not to occur."},
      {keeps_the_sign_of_zero(), "The sign of zero is lost."},
      {scales_complex_quotients(), "Complex quotients overflow."},
      {keeps_long_double(), "Long double has lost bits."},
  };
  int status = EXIT_SUCCESS;
  for (size_t k = 0; k < sizeof checks / sizeof *checks; k++) {
    if (checks[k].holds) continue;
    puts(checks[k].fault);
    status = EXIT_FAILURE;
  }
  return status;
}
