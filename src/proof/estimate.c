// With F(x) = m ± δ and A near the Jacobian, Newton's correction is about
//
//   d = max(|A⁻¹ m|, |A⁻¹ δ|).
//
// That is the distance to a simple root, but 1/k of the distance to one of multiplicity k; and
// exp(-x) has a correction and no root. So the estimate is the least |h| >= 4 |d|, along d, for
// which
//
//   |A⁻¹ (F(x ± h) - m)| >= 2 |d|   on both sides.
//
// For (x - root)^k this holds once h reaches past the root. Where A is singular, h has a scattered
// direction, and each component of F must change by 2 (|m| + δ).
//
// One direction shows only the strongest unknowns. So where a system has no proof, each unknown
// must also change some component by 2 (|m| + δ) when it moves alone.
//
// A system whose Jacobian is singular may have a curve of roots. But it looks the same where a term
// such as exp(-800) or 1 - tanh 20 is lost in the others. Only a tape can tell the two apart, so
// without one there is no estimate.
#include "proof/estimate.h"

#include "tape/box.h"

#include <math.h>

// Shares of the scale of x, or multiples of d or of an ulp. No root is sought beyond LOG_FARTHEST.
// A change of F beyond LOG_BEYOND_NOISE is no rounding error.
enum { LOG_LEAST_MULTIPLE = 2, LOG_FARTHEST = 2, LOG_BEYOND_NOISE = -10, LOG_LINEAR_RADII = 8 };

typedef struct {
  const Site *site;
  Enclosure *sharp; // or NULL
  Matrix *slope;    // or NULL, if it is singular
  void *middle, *direction, *point, *change, *factor;
  double *log_error;      // δ
  double *log_correction; // d
  double log_share;       // of d, and of `direction`
  size_t unknown;         // the one that moves alone
} Estimate;

// change = F(point) - m. False if F is not defined there, or the box leaves no room to move.
static bool measure_change(Estimate *e) {
  const Site *site = e->site;
  if (site->ar->ops->equal(site->ar, site->n, e->point, site->x)) return false;
  if (e->sharp) {
    enclosure_run_around(e->sharp, site->ar, e->point, NULL);
    for (size_t i = 0; i < site->n; i++)
      interval_midpoint(&e->sharp->ar, site->ar, number_at(site->ar, e->change, i),
                        number_at(&e->sharp->ar, e->sharp->f, i));
    if (e->sharp->defects & MAY_BE_UNDEFINED) return false;
  } else {
    evaluator_call(site->evaluator, e->change, e->point);
  }
  numbers_binary(site->ar, OP_SUB, site->n, e->change, e->change, e->middle);
  return numbers_finite(site->ar, site->n, e->change);
}

// A component that stays the same over the last bits of x has an error as large as its first
// change.
static void find_first_changes(Estimate *e) {
  const Site *site = e->site;
  const double least_stride = 4, most_strides = 32;
  double bits = (double)site->ar->bits, stride = fmax(least_stride, bits / most_strides);
  for (int k = 1; k * stride - bits < LOG_BEYOND_NOISE; k++) {
    bool is_any_unchanged = false;
    for (size_t i = 0; i < site->n; i++)
      is_any_unchanged = is_any_unchanged || e->log_error[i] == -INFINITY;
    if (!is_any_unchanged) return;

    probe_displace(site->evaluator, e->point, site->x, k * stride - bits, k, 1);
    if (!measure_change(e)) continue;
    for (size_t i = 0; i < site->n; i++)
      if (e->log_error[i] == -INFINITY) e->log_error[i] = site_component(site, e->change, i);
  }
}

static void read_residual(Estimate *e, const Enclosure *residual) {
  const Site *site = e->site;
  if (!residual) {
    numbers_copy(site->ar, site->n, e->middle, evaluator_value(site->evaluator, site->x));
    probe_noise(site->evaluator, site->x, e->log_error);
    find_first_changes(e);
  }
  for (size_t i = 0; i < site->n && residual; i++) {
    const void *range = number_at(&residual->ar, residual->f, i);
    interval_midpoint(&residual->ar, site->ar, number_at(site->ar, e->middle, i), range);
    e->log_error[i] = interval_log_width(&residual->ar, range) - 1;
  }
}

// Solves for m, and for δ with equal signs and with scattered ones. The longest is the direction.
static bool find_correction(Estimate *e) {
  const Site *site = e->site;
  e->log_share = -INFINITY;
  for (size_t j = 0; j < site->n; j++) e->log_correction[j] = -INFINITY;

  for (unsigned sample = 0; sample < (site->n > 1 ? 3 : 2); sample++) {
    numbers_copy(site->ar, site->n, e->change, e->middle);
    for (size_t i = 0; i < site->n && sample > 0; i++)
      number_set_scaled(site->ar, number_at(site->ar, e->change, i),
                        sample == 1 ? 1 : probe_scatter(i, sample), e->log_error[i]);
    if (!matrix_solve(e->change, 1, e->slope) || !numbers_finite(site->ar, site->n, e->change))
      return false;

    double log_share = -INFINITY;
    for (size_t j = 0; j < site->n; j++) {
      double log_size = site_component(site, e->change, j);
      e->log_correction[j] = fmax(e->log_correction[j], log_size);
      log_share = fmax(log_share, log_size - site->log_scale[j]);
    }
    if (log_share > e->log_share) numbers_copy(site->ar, site->n, e->direction, e->change);
    e->log_share = fmax(e->log_share, log_share);
  }
  return e->log_share > -INFINITY;
}

// The factor may be beyond the range of a double, so it is applied in two halves.
static void move_along_direction(Estimate *e, double log_share, int side) {
  const Site *site = e->site;
  number_set_scaled(site->ar, e->factor, 1, (log_share - e->log_share) / 2);
  numbers_scale(site->ar, site->n, e->point, e->factor, e->direction);
  numbers_scale(site->ar, site->n, e->point, e->factor, e->point);
  numbers_binary(site->ar, side < 0 ? OP_SUB : OP_ADD, site->n, e->point, site->x, e->point);
  box_turn_back(site->evaluator->box, e->point, site->x);
}

// A side outside the domain says nothing, but one side must speak.
static bool changes_along_direction(Estimate *e, double log_share) {
  int sides = 0;
  for (int side = -1; side <= 1; side += 2) {
    move_along_direction(e, log_share, side);
    if (!measure_change(e)) continue;
    matrix_solve(e->change, 1, e->slope);
    if (site_log_share(e->site, e->change) < e->log_share + 1) return false;
    sides++;
  }
  return sides > 0;
}

static bool exceeds_residual(const Estimate *e, size_t i) {
  double log_residual = fmax(site_component(e->site, e->middle, i), e->log_error[i]);
  return site_component(e->site, e->change, i) > log_residual + 1;
}

static bool changes_in_each_component(Estimate *e, double log_share) {
  const Site *site = e->site;
  int sides = 0;
  for (int side = -1; side <= 1; side += 2) {
    probe_displace(site->evaluator, e->point, site->x, log_share, 0, side);
    if (!measure_change(e)) continue;
    for (size_t i = 0; i < site->n; i++)
      if (!exceeds_residual(e, i)) return false;
    sides++;
  }
  return sides > 0;
}

static bool changes_with_one_unknown(Estimate *e, double log_share) {
  const Site *site = e->site;
  void *moved = number_at(site->ar, e->point, e->unknown);
  for (int side = -1; side <= 1; side += 2) {
    numbers_copy(site->ar, site->n, e->point, site->x);
    number_set_scaled(site->ar, e->factor, side, log_share + site->log_scale[e->unknown]);
    number_binary(site->ar, OP_ADD, moved, moved, e->factor);
    box_turn_back(site->evaluator->box, e->point, site->x);
    if (!measure_change(e)) continue;

    bool has_changed = false;
    for (size_t i = 0; i < site->n && !has_changed; i++) has_changed = exceeds_residual(e, i);
    if (!has_changed && site->tape && e->slope && matrix_solve(e->change, 1, e->slope))
      has_changed = site_component(site, e->change, e->unknown) > e->log_correction[e->unknown] + 1;
    if (!has_changed) return false;
  }
  return true;
}

// The least share at which F changes enough, within a factor 2: by doubling strides, then
// bisection.
static double search(Estimate *e, double first, bool (*changes)(Estimate *e, double log_share)) {
  double short_of = first - 1, enough = first, stride = 1;
  if (first > LOG_FARTHEST) return INFINITY;
  while (!changes(e, enough)) {
    if (enough >= LOG_FARTHEST) return INFINITY;
    short_of = enough;
    enough = fmin(enough + stride, LOG_FARTHEST);
    stride *= 2;
  }
  while (enough - short_of > 1) {
    double between = (short_of + enough) / 2;
    *(changes(e, between) ? &enough : &short_of) = between;
  }
  return enough;
}

// An unknown that never changes F enough is free, as on a curve of roots.
static void move_each_unknown(Estimate *e, double *log_radius) {
  const Site *site = e->site;
  for (size_t j = 0; j < site->n; j++) {
    e->unknown = j;
    double first = fmax(log_radius[j] - site->log_scale[j], 1 - (double)site->ar->bits);
    double log_share = search(e, first, changes_with_one_unknown);
    if (log_share > first && log_share < INFINITY) log_radius[j] = log_share + site->log_scale[j];
  }
}

// Raises each log_radius[j] to the estimate.
static bool find_radii(Estimate *e, double *log_radius) {
  const Site *site = e->site;
  bool is_regular = find_correction(e);
  if (!is_regular && site->n > 1 && !site->tape) return false;

  double first =
      LOG_LEAST_MULTIPLE + fmax((double)-site->ar->bits + 1, is_regular ? e->log_share : -INFINITY);
  double log_share =
      search(e, first, is_regular ? changes_along_direction : changes_in_each_component);

  for (size_t j = 0; j < site->n; j++) {
    double log_unit = is_regular ? e->log_correction[j] - e->log_share : site->log_scale[j];
    log_radius[j] = fmax(log_radius[j], log_share + log_unit);
  }
  if (log_share == INFINITY) return false;

  if (!is_regular) e->slope = NULL;
  if (site->n > 1 && (!site->tape || site->is_nearly_singular)) move_each_unknown(e, log_radius);
  return true;
}

bool estimate_distance(const Site *site, Enclosure *residual, bool is_sharp, double *log_radius) {
  Job *job = job_part(site->job);
  size_t n = site->n;
  Estimate e = {.site = site,
                .sharp = is_sharp ? residual : NULL,
                .slope = site->slope,
                .middle = numbers_new(job, site->ar, n),
                .direction = numbers_new(job, site->ar, n),
                .point = numbers_new(job, site->ar, n),
                .change = numbers_new(job, site->ar, n),
                .factor = numbers_new(job, site->ar, 1),
                .log_error = JOB_NEW(job, double, n),
                .log_correction = JOB_NEW(job, double, n)};
  read_residual(&e, residual);
  for (size_t j = 0; j < n; j++)
    log_radius[j] = site_component(site, site->x, j) + 1 - (double)site->ar->bits;

  bool is_found = find_radii(&e, log_radius);
  job_free(site->job, job);
  return is_found;
}

bool estimate_is_linear(const Site *site, const double *log_radius) {
  double log_share = site_log_largest_share(site, log_radius) + LOG_LINEAR_RADII;
  const Arith *ar = site->ar;
  Job *job = job_part(site->job);
  size_t n = site->n;
  void *h = numbers_new(job, ar, n), *change = numbers_new(job, ar, n);
  bool is_linear = true;
  for (int side = -1; side <= 1 && is_linear; side += 2) {
    probe_displace(site->evaluator, h, site->x, log_share, 0, side);
    evaluator_call(site->evaluator, change, h);
    numbers_binary(ar, OP_SUB, n, change, change, evaluator_value(site->evaluator, site->x));
    numbers_binary(ar, OP_SUB, n, h, h, site->x);
    is_linear = matrix_solve(change, 1, site->slope);
    numbers_binary(ar, OP_SUB, n, change, change, h);
    is_linear = is_linear && site_log_share(site, change) < log_share - 2;
  }
  job_free(site->job, job);
  return is_linear;
}
