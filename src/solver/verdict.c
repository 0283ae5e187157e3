// The status of a run that may have come near a root. docs/status.md states the rules.
#include "proof/nearness.h"
#include "solver/run.h"

#include <math.h>
#include <stdio.h>

// The conditioning of a root may cost x this share of its bits, up to MOST_LOST_BITS. The share is
// under 1/2, which is what a double root costs.
static const double LOST_SHARE = 0.45;
// Steps that shrink at the rate q leave an error of q/(1 - q) times the last: up to 2^LOG_TAIL.
// A residual under tol leaves tol^(1/m) at a root of multiplicity m: up to MOST_MULTIPLICITY.
enum { MOST_LOST_BITS = 64, LOG_TAIL = 8, MOST_MULTIPLICITY = 4 };

static const double DIGITS_PER_BIT = M_LN2 / M_LN10;

static const Progress *last(const Run *run) {
  return &run->history[run->iteration];
}

static double log_working_accuracy(const Run *run) {
  double bits = (double)run->program->ar.bits;
  return fmin(LOST_SHARE * bits, MOST_LOST_BITS) - bits;
}

static double log_tolerance(const Run *run) {
  return number_magnitude(&run->program->ar, run->settings->tolerance);
}

static bool meets_residual_rule(const Run *run) {
  StopRule stop = run->settings->stop;
  return (stop == STOP_RESIDUAL || stop == STOP_EITHER) &&
         last(run)->log_residual < log_tolerance(run);
}

static Nearness ask(Run *run, bool rule_met, bool only_proves) {
  Engine *e = run->engine;
  Question q = {.evaluator = e->evaluator,
                .space = &e->machine->space,
                .x = e->x,
                .slope = e->slope,
                .log_share = log_working_accuracy(run),
                .log_distance = -INFINITY,
                .useful_bits = (long)fmin(run_bits_right(run, run->iteration), (double)e->ar.bits),
                .is_final = !rule_met,
                .only_proves = only_proves,
                .proves_any_size = run->settings->proves_any_size};
  if (run->iteration == 0 || last(run)->noisy) q.useful_bits = e->ar.bits;
  if (rule_met) q.log_distance = log_tolerance(run) + LOG_TAIL;
  if (rule_met && meets_residual_rule(run))
    q.log_share = fmax(q.log_share, fmin(log_tolerance(run) / MOST_MULTIPLICITY, LOG_FAST));

  size_t factorisations = q.space->factorisations; // only the method's own are reported
  Nearness near = nearness_find(&q);
  q.space->factorisations = factorisations;
  run->outcome.is_certified = near.kind == BOUND_PROVED;
  run->outcome.log_error_bound = near.kind == BOUND_PROVED ? near.log_bound : NAN;
  return near;
}

static const char *why_unproved(const Run *run) {
  if (!run->function->tape) return "F is called directly";
  if (run->engine->n > MOST_PROVED_UNKNOWNS && !run->settings->proves_any_size)
    return "the system is too large; st.certify takes any size";
  return "the root may be multiple, or F not smooth there";
}

typedef struct {
  char text[160];
} Phrase;

// The bound with two digits, rounded up.
static Phrase describe_bound(const Run *run, const Nearness *near) {
  Phrase phrase = {"x is exactly a root"};
  if (near->log_bound == -INFINITY && run->function->tape) return phrase;

  double decimal = fmax(near->log_bound, -1e18) * DIGITS_PER_BIT;
  long exponent = (long)floor(decimal), digits = (long)ceil(10 * pow(10, decimal - floor(decimal)));
  if (digits >= 100) exponent++, digits = 10;
  if (near->log_bound == -INFINITY)
    snprintf(phrase.text, sizeof phrase.text, "F is zero at x, by an estimate (no proof: %s)",
             why_unproved(run));
  else if (near->kind == BOUND_PROVED)
    snprintf(phrase.text, sizeof phrase.text, "a root is proved to lie within %ld.%lde%+03ld of x",
             digits / 10, digits % 10, exponent);
  else
    snprintf(phrase.text, sizeof phrase.text,
             "a root lies within %ld.%lde%+03ld of x, by an estimate (no proof: %s)", digits / 10,
             digits % 10, exponent, why_unproved(run));
  return phrase;
}

static void explain_obstacle(Run *run, Obstacle obstacle) {
  char name[40] = "F";
  if (run->engine->n > 1) snprintf(name, sizeof name, "component %zu of F", obstacle.component + 1);
  if (obstacle.kind == OBSTACLE_JUMP)
    run_conclude(run, STATUS_STALLED, "x is not a root: %s has a pole, a jump or a gap there",
                 name);
  else if (obstacle.kind == OBSTACLE_MINIMUM)
    run_conclude(run, STATUS_STALLED,
                 "x is not a root: with many more digits, the residual stays away from zero around "
                 "it%s",
                 failure_domain_advice(run));
  else if (obstacle.kind == OBSTACLE_LOST_TERM)
    run_conclude(run, STATUS_STALLED,
                 "x is not a root that F determines: the Jacobian is singular, and a term of F is "
                 "too small to be seen beside the others");
  else if (obstacle.kind == OBSTACLE_FLAT)
    run_conclude(run, STATUS_STALLED,
                 "x is not a root that F determines: %s is constant around it, or underflows",
                 name);
  else if (last(run)->log_residual == -INFINITY)
    run_conclude(run, STATUS_STALLED,
                 "x is not a root: %s underflows or rounds to zero there; use more digits", name);
  else
    run_conclude(run, STATUS_STALLED,
                 "x is not a root: %s is small there, but stays away from zero%s", name,
                 failure_domain_advice(run));
}

static void explain_lost_digits(Run *run, const Nearness *near) {
  const Engine *e = run->engine;
  double log_size = numbers_magnitude(&e->ar, e->n, e->x, NORM_INF);
  double bits_right = fmax(0, fmin(-near->log_share, log_size - near->log_bound));
  run->outcome.log_error_bound = near->log_bound;
  run->log_noise_share = near->log_share;
  run_conclude(
      run, STATUS_PRECISION_LIMIT,
      "x has only about %ld of the %ld digits: F is lost in rounding noise around it, as at a "
      "multiple root or an ill-conditioned one; use more digits; %s",
      (long)(bits_right * DIGITS_PER_BIT), arith_in_hardware(&e->ar) ? 16 : arith_digits(&e->ar),
      describe_bound(run, near).text);
}

// x is not as near a root as was asked. False if there is nothing more to say of it.
static bool explain_shortfall(Run *run, const Nearness *near) {
  Engine *e = run->engine;
  bool is_noise = probe_is_noise(e->evaluator, e->x);
  // Any point that is no root has an enclosure without zero, which is news only if it seemed one.
  bool seems_root = is_noise || near->is_near_enough;
  if (near->obstacle.kind == OBSTACLE_NO_ZERO ? seems_root : near->obstacle.kind != OBSTACLE_NONE)
    explain_obstacle(run, near->obstacle);
  else if (is_noise && nearness_is_local(near))
    explain_lost_digits(run, near);
  else if (is_noise)
    run_conclude(run, STATUS_STALLED,
                 "x is not a root that F determines: F is lost in rounding noise far around it%s",
                 e->n > 1 ? ", or has a singular Jacobian" : "");
  else
    return false;
  return true;
}

// A rule that is met only because a step or a residual rounds to zero is not met.
static bool is_tolerance_too_fine(const Run *run) {
  if (meets_residual_rule(run) && last(run)->log_residual > -INFINITY) return false;
  double log_size = numbers_magnitude(&run->engine->ar, run->engine->n, run->engine->x, NORM_INF);
  return log_tolerance(run) < log_size - 1 - (double)run->program->ar.bits;
}

// False, with no status yet, where x is neither near a root nor in the rounding noise.
static bool judge(Run *run, Ending ending, bool rule_met) {
  bool has_tolerance = run->settings->tolerance && ending != END_ON_ROOT;
  rule_met = rule_met && has_tolerance;
  Nearness near = ask(run, rule_met, false);
  if (!nearness_is_root(&near) && run->engine->ar.bits < run->program->ar.bits) {
    adaptive_raise(run, run->program->ar.bits);
    near = ask(run, rule_met, false);
  }
  if (!nearness_is_root(&near)) return explain_shortfall(run, &near);

  run->outcome.log_error_bound = near.log_bound;
  Phrase bound = describe_bound(run, &near);
  if (!has_tolerance)
    run_conclude(run, STATUS_CONVERGED, "%s%s",
                 ending == END_ON_ROOT ? "F is zero at the start, and " : "", bound.text);
  else if (rule_met && !is_tolerance_too_fine(run))
    run_conclude(run, STATUS_CONVERGED, "the stop rule is met, and %s", bound.text);
  else
    run_conclude(run, STATUS_PRECISION_LIMIT,
                 "tol is out of the reach of this precision; use more digits; %s", bound.text);
  return true;
}

bool verdict_on_trap(Run *run) {
  return judge(run, END_FLOOR, false);
}

// The last two ACOCs are 1 within a tenth, and the steps and the residuals do fall.
static bool is_linear(const Run *run) {
  const Progress *p = last(run);
  return run->iteration >= 4 && fabs(p->acoc - 1) < 0.1 && fabs(p[-1].acoc - 1) < 0.1 &&
         p->log_step < p[-1].log_step + LOG_LITTLE_GAIN &&
         p->log_residual < p[-1].log_residual + LOG_LITTLE_GAIN;
}

// With no tol, a run that is cut short may still have reached the working accuracy.
static bool looks_finished(const Run *run) {
  if (run->settings->tolerance || run->iteration == 0) return false;
  return last(run)->log_relative_step < log_working_accuracy(run) ||
         last(run)->log_residual == -INFINITY ||
         secant_log_distance(&run->secant, run->engine) < LOG_TAIL - (double)run->program->ar.bits;
}

void verdict_on_ending(Run *run, Ending ending, bool rule_met) {
  bool may_go_on = (ending == END_LIMIT || ending == END_CALLBACK) && !rule_met;
  if (may_go_on && !looks_finished(run))
    ask(run, false, true);
  else if (judge(run, ending, rule_met) && !(may_go_on && run->outcome.status == STATUS_STALLED))
    return;

  if (may_go_on && ending == END_CALLBACK)
    run_conclude(run, STATUS_MAX_ITER, "on_iteration stopped the run");
  else if (may_go_on)
    run_conclude(run, STATUS_MAX_ITER, "%s %ld iteration%s%s",
                 run->settings->exactly ? "not yet converged after the" : "no convergence in",
                 run->iteration, run->iteration == 1 ? "" : "s",
                 is_linear(run) ? "; the steps shrink only linearly, as at a multiple root" : "");
  else if (rule_met && run->settings->tolerance && last(run)->log_residual < log_tolerance(run))
    run_conclude(run, STATUS_STALLED,
                 "the residual is under tol only because F is small here: x is not near a root");
  else
    run_conclude(run, STATUS_STALLED, "the step is tiny, but x is not near a root");
}
