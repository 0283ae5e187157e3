// Ehrlich and Aberth's iteration, of order 3 for simple roots:
//
//   z_k ← z_k - 1 / (p'(z_k)/p(z_k) - Σ 1/(z_k - z_j)),   over j ≠ k.
//
// An error in the sum changes a step only by its product with the square of that step, so the sum
// is in double. So is p'/p, until rounding hides p(z_k). Only the last steps are on Arb.
//
// The proof: p'(z)/p(z) = Σ 1/(z - r) over the n roots r, so one of them is within n |p(z)/p'(z)|
// of any z. If n such discs are disjoint, each holds exactly one root.
#include "zeros/zeros.h"

#include "number/ball.h"

#include <complex.h>
#include <flint/fmpz_poly_factor.h>
#include <math.h>

static const double NOISE = 0x1p-49;      // of Horner's rule on absolute values, for each degree
static const double UNDERFLOW = 0x1p-900; // of the largest coefficient
static const double LEAST_GAP = 0x1p-20;  // of a point: a smaller difference cancels in double
static const double LARGEST = 0x1p400;    // of a point in double, and of its inverse

enum { SUM_BITS = 53, ROUNDING_BITS = 4 };

typedef struct {
  slong degree, bits;
  acb_srcptr p;
  acb_ptr derivative, z;
  double complex *rounded_p; // times a power of 2 that brings the largest near 1
  double complex *rounded_z; // NaN for a point that is too large or too small
} Iteration;

static bool must_stop(ZerosPoll poll) {
  return poll.must_stop && poll.must_stop(poll.context);
}

static double size_of(double complex z) {
  return fabs(creal(z)) + fabs(cimag(z));
}

static double complex to_double(acb_srcptr z) {
  return arf_get_d(arb_midref(acb_realref(z)), ARF_RND_NEAR) +
         arf_get_d(arb_midref(acb_imagref(z)), ARF_RND_NEAR) * I;
}

// About log2 |c|, and very low for 0.
static double height_of(acb_srcptr c) {
  mag_t size;
  mag_init(size);
  acb_get_mag(size, c);
  double height = mag_get_d_log2_approx(size);
  mag_clear(size);
  return height;
}

// An edge of the Newton polygon with length m and slope s stands for m roots of modulus about 2⁻ˢ.
// The angles avoid any symmetry of p, since the iteration would keep it.
static void start_on_circles(acb_ptr z, acb_srcptr p, slong degree) {
  slong from = 0;
  while (acb_is_zero(p + from)) from++;

  while (from < degree) {
    slong length = 0;
    double steepest = -INFINITY, base = height_of(p + from);
    for (slong m = 1; from + m <= degree; m++) {
      double slope = (height_of(p + from + m) - base) / (double)m;
      if (slope < steepest) continue;
      steepest = slope;
      length = m;
    }

    double exponent = floor(-steepest), radius = exp2(-steepest - exponent);
    for (slong k = from; k < from + length; k++) {
      double angle = 2 * M_PI * (double)k / (double)length + 0.4 + (double)from;
      acb_set_d_d(z + k, radius * cos(angle), radius * sin(angle));
      acb_mul_2exp_si(z + k, z + k, (slong)exponent);
    }
    from += length;
  }
}

static void round_coefficients(Iteration *it) {
  double highest = -INFINITY;
  for (slong k = 0; k <= it->degree; k++) highest = fmax(highest, height_of(it->p + k));

  NEW_BALL(scaled);
  for (slong k = 0; k <= it->degree; k++) {
    acb_mul_2exp_si(scaled, it->p + k, -(slong)highest);
    it->rounded_p[k] = to_double(scaled);
  }
}

static void set_point(Iteration *it, slong k, acb_srcptr z) {
  acb_get_mid(it->z + k, z);
  double complex rounded = to_double(z);
  it->rounded_z[k] = size_of(rounded) < LARGEST && size_of(rounded) > 1 / LARGEST ? rounded : NAN;
}

// p'/p at z; false if rounding hides p. Outside the unit disc p(z) = zⁿ q(1/z), where q has the
// coefficients in reverse, and p'/p = x (n - x q'/q) at x = 1/z. So no power overflows.
static bool ratio_in_double(acb_t ratio, const Iteration *it, double complex z) {
  bool is_outside = cabs(z) > 1;
  double complex x = is_outside ? 1 / z : z, value = 0, slope = 0;
  double n = (double)it->degree, modulus = cabs(x), bound = 0;
  for (slong j = 0; j <= it->degree; j++) {
    double complex coefficient = it->rounded_p[is_outside ? j : it->degree - j];
    slope = slope * x + value;
    value = value * x + coefficient;
    bound = bound * modulus + size_of(coefficient);
  }

  double complex result = is_outside ? x * (n - x * slope / value) : slope / value;
  acb_set_d_d(ratio, creal(result), cimag(result));
  return size_of(value) > n * NOISE * bound + UNDERFLOW;
}

// p'/p at z, and a ball about z that holds a root; false if these bits cannot improve z.
static bool ratio_on_balls(acb_t ratio, acb_t root, const Iteration *it, acb_srcptr z) {
  NEW_BALL(value);
  NEW_BALL(slope);
  _acb_poly_evaluate_rectangular(value, it->p, it->degree + 1, z, it->bits);
  _acb_poly_evaluate_rectangular(slope, it->derivative, it->degree, z, it->bits);

  mag_t radius;
  mag_init(radius);
  acb_div(root, value, slope, SUM_BITS);
  acb_get_mag(radius, root);
  mag_mul_ui(radius, radius, it->degree);
  acb_set(root, z);
  acb_add_error_mag(root, radius);
  mag_clear(radius);

  slong most_accuracy = it->bits - (slong)FLINT_BIT_COUNT(it->degree) - ROUNDING_BITS;
  if (acb_rel_accuracy_bits(value) <= 0 || acb_rel_accuracy_bits(root) >= most_accuracy)
    return false;
  acb_get_mid(value, value);
  acb_div(ratio, slope, value, it->bits);
  return true;
}

// ratio ← ratio - Σ 1/(z_k - z_j), over the points that differ from z_k
static void subtract_others(acb_t ratio, const Iteration *it, slong k) {
  NEW_BALL(term);
  double complex sum = 0;
  double least_gap = LEAST_GAP * size_of(it->rounded_z[k]);

  for (slong j = 0; j < it->degree; j++) {
    double complex gap = it->rounded_z[k] - it->rounded_z[j];
    if (size_of(gap) > least_gap) {
      sum += conj(gap) / (creal(gap) * creal(gap) + cimag(gap) * cimag(gap));
    } else if (!acb_equal(it->z + k, it->z + j)) {
      acb_sub(term, it->z + k, it->z + j, SUM_BITS);
      acb_inv(term, term, SUM_BITS);
      acb_sub(ratio, ratio, term, it->bits);
    }
  }
  acb_set_d_d(term, creal(sum), cimag(sum));
  acb_sub(ratio, ratio, term, it->bits);
}

// Takes a step with z_k. Or else it returns false, and `root` is a ball about z_k that holds a
// root.
static bool improve(Iteration *it, slong k, acb_t root) {
  NEW_BALL(next);
  if (!ratio_in_double(next, it, it->rounded_z[k]) && !ratio_on_balls(next, root, it, it->z + k))
    return false;

  subtract_others(next, it, k);
  acb_get_mid(next, next);
  acb_inv(next, next, it->bits);
  acb_sub(next, it->z + k, next, it->bits);
  if (acb_is_finite(next)) set_point(it, k, next);
  return true;
}

// A ball that meets an axis is widened until its centre is on it. For a real p, the mirror image
// of its root is then in the same ball; so if that root is alone there, it is real.
static void centre_on_zero(arb_t part) {
  if (!arb_contains_zero(part)) return;
  arb_get_mag(arb_radref(part), part);
  arf_zero(arb_midref(part));
}

static slong prove(acb_ptr roots, slong degree, ZerosPoll poll) {
  slong accuracy = ARF_PREC_EXACT;
  for (slong k = 0; k < degree; k++) {
    if (must_stop(poll)) return ZEROS_STOPPED;
    centre_on_zero(acb_realref(roots + k));
    centre_on_zero(acb_imagref(roots + k));
    for (slong j = 0; j < k; j++)
      if (acb_overlaps(roots + j, roots + k)) return 0;
    accuracy = FLINT_MIN(accuracy, acb_rel_accuracy_bits(roots + k));
  }
  return FLINT_MAX(accuracy, 0);
}

// Near a multiple root a step divides p by only about 8, so more bits allow more steps.
static slong iterate(Iteration *it, acb_ptr roots, bool *has_ended, ZerosPoll poll) {
  slong moving = it->degree, most_steps = it->bits / 2 + 4 * it->degree;
  for (slong step = 0; step < most_steps; step++) {
    for (slong k = 0; k < it->degree; k++) {
      if (has_ended[k]) continue;
      if (must_stop(poll)) return ZEROS_STOPPED;
      has_ended[k] = !improve(it, k, roots + k);
      moving -= has_ended[k];
    }
    if (moving == 0) return prove(roots, it->degree, poll);
  }
  return 0;
}

slong zeros_refine(acb_ptr roots, acb_srcptr p, slong degree, slong bits, ZerosPoll poll) {
  if (acb_contains_zero(p + degree)) return 0;
  for (slong k = 0; k <= degree; k++)
    if (!acb_is_finite(p + k)) return 0;

  if (degree == 0) return ARF_PREC_EXACT;
  if (degree == 1) {
    acb_div(roots, p, p + 1, bits);
    acb_neg(roots, roots);
    return prove(roots, degree, poll);
  }

  Iteration it = {.degree = degree,
                  .bits = bits,
                  .p = p,
                  .derivative = _acb_vec_init(degree),
                  .z = _acb_vec_init(degree),
                  .rounded_p = flint_calloc(degree + 1, sizeof(double complex)),
                  .rounded_z = flint_calloc(degree, sizeof(double complex))};
  bool *has_ended = flint_calloc(degree, sizeof *has_ended);
  _acb_poly_derivative(it.derivative, p, degree + 1, bits);
  round_coefficients(&it);
  if (_acb_vec_is_zero(roots, degree)) start_on_circles(roots, p, degree);
  for (slong k = 0; k < degree; k++) set_point(&it, k, roots + k);

  slong accuracy = iterate(&it, roots, has_ended, poll);
  if (accuracy <= 0) _acb_vec_set(roots, it.z, degree);

  _acb_vec_clear(it.derivative, degree);
  _acb_vec_clear(it.z, degree);
  flint_free(it.rounded_p);
  flint_free(it.rounded_z);
  flint_free(has_ended);
  return accuracy;
}

static void find_simple_roots(acb_ptr roots, const fmpz_poly_t p, slong accuracy, ZerosPoll poll) {
  acb_poly_t balls;
  acb_poly_init(balls);
  for (slong bits = accuracy + SUM_BITS;; bits *= 2) {
    acb_poly_set_fmpz_poly(balls, p, bits);
    slong reached = zeros_refine(roots, balls->coeffs, fmpz_poly_degree(p), bits, poll);
    if (reached >= accuracy || reached == ZEROS_STOPPED) break;
  }
  acb_poly_clear(balls);
}

void zeros_of_integers(acb_ptr roots, const fmpz_poly_t p, slong accuracy, ZerosPoll poll) {
  fmpz_poly_factor_t factors;
  fmpz_poly_factor_init(factors);
  fmpz_poly_factor_squarefree(factors, p);
  _acb_vec_zero(roots, fmpz_poly_degree(p));

  for (slong k = 0; k < factors->num; k++) {
    slong degree = fmpz_poly_degree(factors->p + k), count = degree * factors->exp[k];
    find_simple_roots(roots, factors->p + k, accuracy, poll);
    for (slong i = degree; i < count; i++) acb_set(roots + i, roots + i - degree);
    roots += count;
  }
  fmpz_poly_factor_clear(factors);
}
