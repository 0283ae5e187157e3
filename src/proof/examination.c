#include "proof/examination.h"

#include "proof/certification.h"

#include <float.h>
#include <math.h>

enum { MOST_PASSES = 32 };

// A step that narrows some side by so many bits is worth another pass. Shaving costs more.
static const double LEAST_NEWTON_GAIN = 1, LEAST_SHAVING_GAIN = 3;

Examiner *examiner_new(Job *job, Newton *newton, Shaving *shaving, Resolution resolution) {
  Examiner *e = JOB_NEW(job, Examiner, 1);
  *e = (Examiner){newton, bisection_new(job, newton, resolution), shaving,
                  JOB_NEW(job, double, newton->n)};
  return e;
}

// The most bits by which a side that was not resolved has shrunk since the last call.
static double measure_gain(Examiner *e, const Side *box) {
  double gain = 0;
  for (int j = 0; j < e->newton->n; j++) {
    double log_before = e->log_width[j];
    e->log_width[j] = side_log_width(box + j);
    if (log_before > resolution_log_width(&e->bisection->resolution, j, box + j))
      gain = fmax(gain, log_before - e->log_width[j]);
  }
  return gain;
}

// The part of an unbounded side beyond 2^64 is not cut. Only a polynomial in one unknown is
// followed until doubles end, since its expansion excludes whole orders of magnitude.
static bool is_at_infinity(const Newton *newton, const Side *box) {
  int n = newton->n;
  double log_far = newton->taylor ? DBL_MAX_EXP - DOUBLE_BITS : 64;
  for (int j = 0; j < n; j++)
    if (!sides_are_bounded(1, box + j) && side_log_least(box + j) > log_far) return true;
  return false;
}

// Whether an equation underflows on the whole box, or overflows in the middle of a modest one.
static bool is_beyond_doubles(const Newton *newton, const Side *box, NewtonOutcome outcome) {
  const Arith *ar = newton->ar;
  if (ar->bits > DOUBLE_BITS) return false;
  for (int i = 0; i < newton->n; i++) {
    double log_size = number_magnitude(ar, number_at(ar, newton->on_box, i));
    if (log_size > -INFINITY && log_size < DBL_MIN_EXP + DOUBLE_BITS) return true;
  }

  if (outcome == NEWTON_NOT_SMOOTH || numbers_finite(ar, newton->n, newton->at_centre))
    return false;
  for (int j = 0; j < newton->n; j++)
    if (side_log_width(box + j) > side_log_size(box + j) - 1) return false;
  return true;
}

Cause examine_cause(Examiner *e, Finding *finding) {
  Newton *newton = e->newton;
  Side *around = finding->other;
  sides_copy(newton->n, around, finding->box);
  for (int j = 0; j < newton->n; j++)
    side_widen(around + j, resolution_log_width(&e->bisection->resolution, j, around + j),
               newton->ar->bits);

  unsigned defects = newton_enclose(newton, around);
  if (defects & MAY_BE_UNDEFINED) {
    if (!real_ranges_meet_pole(newton->ranges)) return CAUSE_DOMAIN;
    return real_ranges_meet_cut(newton->ranges) ? CAUSE_BRANCH_CUT : CAUSE_POLE;
  }
  if (defects) return CAUSE_JUMP;

  newton_differentiate(newton);
  bool is_lipschitz = numbers_finite(newton->ar, (size_t)newton->n * newton->n, newton->jacobian);
  return is_lipschitz ? CAUSE_MULTIPLE_ROOT : CAUSE_INFINITE_SLOPE;
}

static bool certifies(Examiner *e, Finding *finding) {
  if (!newton_prove(e->newton, finding->box, finding->other)) return false;
  newton_tighten(e->newton, finding->box);
  return true;
}

// A function may have no bound on a box around its pole, and yet a good one on each side of it.
// Cuts come to meet any other short number exactly, but never 0.
static bool is_excluded_beside_zero(Examiner *e, Finding *finding) {
  int n = e->newton->n;
  Side *half = finding->other;
  for (int j = 0; j < n; j++) {
    deadline_poll();
    bool is_excluded = arf_sgn(&finding->box[j].low) < 0 && arf_sgn(&finding->box[j].high) > 0;
    for (int is_upper = 0; is_upper < 2 && is_excluded; is_upper++) {
      sides_copy(n, half, finding->box);
      arf_zero(is_upper ? &half[j].low : &half[j].high);
      is_excluded = newton_step(e->newton, half, WITH_SLOPES) == NEWTON_NO_ROOT;
    }
    if (is_excluded) return true;
  }
  return false;
}

static BoxOutcome decide(Examiner *e, Finding *finding, NewtonOutcome outcome) {
  Side *box = finding->box;
  if (is_at_infinity(e->newton, box)) {
    finding->cause = CAUSE_INFINITY;
    return BOX_UNRESOLVED;
  }
  if (is_beyond_doubles(e->newton, box, outcome)) {
    finding->cause = CAUSE_PRECISION;
    return certifies(e, finding) ? BOX_CERTIFIED : BOX_UNRESOLVED;
  }
  if (bisection_rank(e->bisection, box, outcome) &&
      bisection_cut(e->bisection, box, finding->other))
    return BOX_CUT;

  // A root on a side of the box is never in the interior, until the box is inflated.
  if (certifies(e, finding)) return BOX_CERTIFIED;
  if (outcome == NEWTON_NOT_SMOOTH && is_excluded_beside_zero(e, finding)) return BOX_EXCLUDED;
  finding->cause = examine_cause(e, finding);
  return BOX_UNRESOLVED;
}

// Propagation, and a step of Newton's. Propagation and shaving work on the real form, which is too
// wide to show anything where the complex form serves.
static NewtonOutcome narrow(Examiner *e, Side *box, bool *is_propagated) {
  *is_propagated = false;
  if (e->newton->complex_form) {
    measure_gain(e, box);
    NewtonOutcome outcome = newton_step(e->newton, box, WITH_SLOPES);
    if (e->newton->is_by_complex_form || outcome == NEWTON_NO_ROOT) return outcome;
  }

  *is_propagated = true;
  Propagation *propagation = e->shaving->propagation;
  if (!propagation_start(propagation, box) || !propagation_narrow_box(propagation, box))
    return NEWTON_NO_ROOT;
  measure_gain(e, box);
  return newton_step(e->newton, box, WITH_SLOPES);
}

static BoxOutcome narrow_and_decide(Examiner *e, Finding *finding) {
  Propagation *propagation = e->shaving->propagation;
  Side *box = finding->box;

  // Propagation may drive the finite end of an unbounded side to where F overflows. From that end
  // as it is, the slopes can still show that F moves away from 0.
  if (!sides_are_bounded(e->newton->n, box) &&
      newton_step(e->newton, box, WITH_SLOPES) == NEWTON_NO_ROOT)
    return BOX_EXCLUDED;

  for (int passes = 1;; passes++) {
    deadline_poll();
    bool is_propagated;
    NewtonOutcome outcome = narrow(e, box, &is_propagated);
    if (outcome == NEWTON_NO_ROOT) return BOX_EXCLUDED;
    bool may_repeat = passes < MOST_PASSES;
    bool has_gained = measure_gain(e, box) >= LEAST_NEWTON_GAIN;

    // Where F is nearly linear, Newton's method stalls only at the rounding errors.
    bool seems_root = outcome == NEWTON_INTERIOR || (outcome == NEWTON_LINEAR && !has_gained);
    if (seems_root && certifies(e, finding)) return BOX_CERTIFIED;
    if (has_gained && may_repeat) continue;

    // A failed proof has left the figures of another box behind.
    if (seems_root) outcome = newton_step(e->newton, box, WITH_SLOPES);
    if (outcome == NEWTON_NO_ROOT) return BOX_EXCLUDED;

    if (!is_propagated) return decide(e, finding, outcome);

    bisection_rank(e->bisection, box, outcome);
    if (!shaving_run(e->shaving, e->bisection->order) || !propagation_narrow_box(propagation, box))
      return BOX_EXCLUDED;
    if (measure_gain(e, box) < LEAST_SHAVING_GAIN || !may_repeat)
      return decide(e, finding, outcome);
  }
}

void examine(Examiner *e, Finding *finding) {
  finding->outcome = narrow_and_decide(e, finding);
}
