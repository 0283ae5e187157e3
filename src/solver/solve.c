#include "solver/run.h"

#include <math.h>

// Two steps whose logarithms differ by less give no order.
static const double EQUAL_STEPS = 1e-6;

// A step that fails by 0/0 has often just met the root: at x, or at a point on its way.
static Advance recover(Engine *e) {
  const Machine *m = e->machine;
  if (m->best && m->best_residual < engine_size(e, e->f) + LOG_LOCAL &&
      box_contains(e->evaluator->box, m->best) && probe_is_noise(e->evaluator, m->best)) {
    engine_replace(e, m->best);
    return ADVANCE_MOVE;
  }
  return probe_is_noise(e->evaluator, e->x) ? ADVANCE_REST : ADVANCE_FAILURE;
}

// Makes the method's next point the candidate. False if there is none.
static bool take_step(Run *run) {
  Engine *e = run->engine;
  Outcome *outcome = &run->outcome;
  engine_forget_slope(e);
  outcome->failure = machine_step(e->machine);
  if (outcome->failure) return false;

  numbers_copy(&e->ar, e->n, e->next, machine_next(e->machine));
  if (!box_contains(e->evaluator->box, e->next)) {
    if (!run->settings->safeguard) return false;
    box_reflect(e->evaluator->box, e->next, e->x);
    e->is_replaced = true;
  }
  adaptive_trim(run, e->next);
  engine_propose(e, e->next);
  if (numbers_finite(&e->ar, e->n, e->f_next)) return true;

  outcome->failure = STEP_UNDEFINED_F;
  outcome->log_refused_size = engine_size(e, e->next);
  return false;
}

static Advance find_candidate(Run *run) {
  Engine *e = run->engine;
  e->is_replaced = false;
  e->scratch.used = 0;
  if (engine_size(e, e->f) == -INFINITY) return ADVANCE_REST;

  bool has_candidate = take_step(run);
  if (!has_candidate && !run->safeguard.bracket.holds) {
    Advance recovery = run->outcome.failure ? recover(e) : ADVANCE_FAILURE;
    if (recovery != ADVANCE_FAILURE || !run->settings->safeguard) return recovery;
  }
  if (!run->settings->safeguard) return ADVANCE_MOVE;

  Advance advance = safeguard_review(&run->safeguard, e, has_candidate);
  if (advance == ADVANCE_MINIMUM && run->outcome.failure && run->iteration == 0)
    return ADVANCE_FAILURE;
  if (advance != ADVANCE_REST || !has_candidate || run->safeguard.bracket.holds) return advance;

  // On a fine mesh the residual is noise long before the steps stop shrinking.
  bool gains = engine_size(e, e->f_next) < engine_size(e, e->f) ||
               engine_relative_step(e) < run->history[run->iteration].log_relative_step + LOG_FAST;
  return gains ? ADVANCE_MOVE : ADVANCE_REST;
}

// Signs that were seen with too few digits may be wrong.
static void forget_signs(Run *run) {
  run->safeguard.bracket.holds = false;
  if (run->settings->safeguard) bracket_from_box(&run->safeguard.bracket, run->engine);
}

static Advance advance_with_enough_digits(Run *run) {
  long lost_bits = run->lost_bits;
  adaptive_prepare(run);
  if (run->lost_bits > lost_bits) forget_signs(run);

  for (Safeguard before = run->safeguard;;) {
    Advance advance = find_candidate(run);
    bool confirmed = adaptive_confirm(run, advance == ADVANCE_MOVE);
    // A refused point tells of running away only if it ends the run.
    if (!confirmed || advance != ADVANCE_FAILURE) run->outcome.log_refused_size = -INFINITY;
    if (confirmed) return advance;
    run->safeguard = before;
    forget_signs(run);
  }
}

// ln(d[k] / d[k-1]) / ln(d[k-1] / d[k-2])
static double acoc_at(const Progress *now, long iteration) {
  if (iteration < 3 || now->noisy || now[-1].noisy || now[-2].noisy) return NAN;
  double acoc = (now->log_step - now[-1].log_step) / (now[-1].log_step - now[-2].log_step);
  return isfinite(acoc) && fabs(now[-1].log_step - now[-2].log_step) > EQUAL_STEPS ? acoc : NAN;
}

static bool is_under(Scratch *s, const void *value, const void *tolerance) {
  return number_positive(s->ar, calc(s, OP_SUB, tolerance, value)) == YES;
}

static bool meets_rule(Run *run, const Record *record) {
  const Settings *settings = run->settings;
  Scratch *s = &run->engine->scratch;
  if (!settings->tolerance) return false;
  void *tolerance = scratch_take(s);
  numbers_convert(s->ar, 1, tolerance, &run->program->ar, settings->tolerance);
  if (settings->stop == STOP_SUM)
    return is_under(s, calc(s, OP_ADD, record->step, record->residual), tolerance);
  return (settings->stop != STOP_RESIDUAL && is_under(s, record->step, tolerance)) ||
         (settings->stop != STOP_STEP && is_under(s, record->residual, tolerance));
}

// Measures the move to the candidate. The record's norms stay in the scratch.
static Record measure(Run *run) {
  Engine *e = run->engine;
  const Arith *ar = &e->ar;
  e->scratch.used = 0;
  void *step = scratch_take(&e->scratch), *residual = scratch_take(&e->scratch);
  void *work = number_at(ar, e->scratch.stack, e->scratch.used);
  numbers_binary(ar, OP_SUB, e->n, e->trial, e->next, e->x);
  numbers_norm(ar, e->n, step, e->trial, run->settings->norm, work);
  numbers_norm(ar, e->n, residual, e->f_next, run->settings->norm, work);

  JOB_RESERVE(run->job, run->history, (size_t)run->iteration + 1);
  Progress *now = &run->history[run->iteration];
  *now = (Progress){number_magnitude(ar, step),
                    number_magnitude(ar, residual),
                    engine_size(e, e->next),
                    engine_relative_step(e),
                    NAN,
                    true};
  if (run->iteration > 0) {
    bool idle = now->log_residual > now[-1].log_residual + LOG_HALF &&
                now->log_relative_step < (double)-ar->bits / 2;
    now->noisy =
        idle || e->is_replaced || now->log_relative_step < (double)(2L * LOG_ROUNDING - ar->bits);
  }
  now->acoc = acoc_at(now, run->iteration);
  return (Record){run->iteration,
                  ar,
                  e->next,
                  step,
                  residual,
                  now->acoc,
                  run->outcome.evaluations + e->evaluator->evaluations};
}

// Whether no coordinate of the candidate can improve: it has moved by a few of its last bits, or
// is on its way to zero and beyond ε² of its typical size. Sets how far under its scale one lies.
static bool is_settled(Engine *e, double *log_depth) {
  double bits = (double)e->ar.bits;
  bool settled = true;
  *log_depth = 0;
  numbers_binary(&e->ar, OP_SUB, e->n, e->trial, e->next, e->x);
  for (size_t j = 0; j < e->n; j++) {
    double log_size = engine_component(e, e->next, j), log_typical = e->evaluator->typical[j];
    double log_zero = log_typical - 2 * bits;
    if (log_size < log_zero && engine_component(e, e->trial, j) < log_zero) continue;
    settled = settled && engine_component(e, e->trial, j) <= log_size + LOG_ROUNDING - bits;
    *log_depth = fmin(*log_depth, log_size - log_typical);
  }
  return settled;
}

// Whether further iterations would only move x about in the rounding noise.
static bool is_at_floor(Run *run, bool settled) {
  Engine *e = run->engine;
  const Progress *now = &run->history[run->iteration];
  bool no_tolerance = !run->settings->tolerance;
  if (no_tolerance && now->log_residual == -INFINITY) return true;

  bool idle = now->log_relative_step < LOG_LOCAL &&
              now->log_residual > now[-1].log_residual + LOG_HALF &&
              now->log_relative_step > now[-1].log_relative_step + LOG_FAST;
  bool noise = (settled ? no_tolerance : idle) && probe_is_noise(e->evaluator, e->x);
  run->idle_steps = noise || settled ? run->idle_steps + 1 : 0;
  return (noise && no_tolerance) || run->idle_steps > 1;
}

static bool is_far_out(const Run *run, double log_size) {
  return log_size > LOG_DIVERGED + fmax(0, run->history[0].log_size);
}

// F is often flat to rounding long before x overflows, which ends a run that is running away.
static bool is_running_away(const Run *run) {
  const Progress *last = &run->history[run->iteration];
  return is_far_out(run, fmax(last->log_size, run->outcome.log_refused_size)) ||
         (run->iteration > 2 && last->log_size > LOG_FAR + fmax(0, run->history[0].log_size) &&
          last->log_size > last[-1].log_size && last[-1].log_size > last[-2].log_size &&
          last[-2].log_size > last[-3].log_size);
}

// A short move by bisection tells nothing, until both the bracket and the residual are under tol.
static bool is_bisecting(Run *run) {
  const Bracket *bracket = &run->safeguard.bracket;
  double log_residual = run->history[run->iteration].log_residual;
  if (!bracket->holds || !run->engine->is_replaced || log_residual == -INFINITY) return false;
  return !run->settings->tolerance ||
         fmax(log_residual, bracket_log_width(bracket, run->engine)) >=
             number_magnitude(&run->program->ar, run->settings->tolerance);
}

static void end_without_move(Run *run, Advance advance) {
  bool is_trap = advance == ADVANCE_MINIMUM || advance == ADVANCE_CRAWL;
  if ((is_trap || advance == ADVANCE_FAILURE) && is_running_away(run))
    failure_by_divergence(run);
  else if (!is_trap || run->settings->skips_verdict || !verdict_on_trap(run))
    failure_explain(run, advance);
}

static void end(Run *run, Ending ending, bool rule_met) {
  if (!run->settings->skips_verdict) verdict_on_ending(run, ending, rule_met);
}

// The secant only predicts that x has all its bits, so the run goes on if x proves to be no root.
static bool ends_by_prediction(Run *run, double log_depth) {
  double log_last_bit = log_depth + 1 - (double)run->engine->ar.bits;
  if (run->settings->tolerance || secant_log_distance(&run->secant, run->engine) > log_last_bit)
    return false;
  if (probe_lower_scales(run->engine->evaluator, run->engine->x)) return false;
  end(run, END_FLOOR, false);
  return run->outcome.status != STATUS_STALLED;
}

// Moves to the candidate. False when the run has ended.
static bool move(Run *run, Advance advance) {
  const Settings *settings = run->settings;
  Engine *e = run->engine;
  run->outcome.failure = STEP_OK;

  long k = ++run->iteration;
  Record record = measure(run);
  bool met = meets_rule(run, &record), stopped = settings->observe(settings->context, &record);
  run->is_stopped = stopped;
  double log_depth;
  bool settled = is_settled(e, &log_depth);
  if (!settings->tolerance) secant_follow(&run->secant, e, run->history[k].log_relative_step);
  run->has_strayed = run->has_strayed || e->is_replaced;
  engine_commit(e);

  bool may_end = !settings->exactly && (advance == ADVANCE_REST || !is_bisecting(run));
  if (may_end && ends_by_prediction(run, log_depth)) return false;

  Ending ending = stopped ? END_CALLBACK : END_LIMIT;
  if (may_end && met)
    end(run, END_RULE, met);
  else if (may_end && (advance == ADVANCE_REST || is_at_floor(run, settled)) &&
           !probe_lower_scales(e->evaluator, e->x))
    end(run, END_FLOOR, met);
  else if (is_far_out(run, run->history[k - 1].log_size) &&
           run->history[k].log_size > run->history[k - 1].log_size + 0.5 &&
           !run->safeguard.bracket.holds)
    failure_by_divergence(run);
  else if (stopped || k == settings->max_iterations)
    end(run, ending, met);
  else
    return true;
  return false;
}

// Makes one iteration. False when the run has ended.
static bool iterate(Run *run) {
  Advance advance = advance_with_enough_digits(run);
  Engine *e = run->engine;
  if (advance != ADVANCE_MOVE && advance != ADVANCE_POLE && probe_lower_scales(e->evaluator, e->x))
    return true;
  if (advance != ADVANCE_MOVE && advance != ADVANCE_REST) {
    end_without_move(run, advance);
    return false;
  }
  if (advance == ADVANCE_REST) engine_replace(e, e->x);
  return move(run, advance);
}

// Takes up a run that has ended, from another point.
static void resume(Run *run, const void *point) {
  Engine *e = run->engine;
  run->safeguard = safeguard_new(run->job, e, true);
  run->safeguard.bracket = (Bracket){.job = run->job};
  run->outcome.log_error_bound = NAN;
  run->outcome.is_certified = false;
  run->outcome.log_refused_size = run->log_noise_share = -INFINITY;
  run->idle_steps = 0;
  engine_replace(e, point);
  for (bool goes_on = move(run, ADVANCE_MOVE); goes_on; goes_on = iterate(run)) job_poll(run->job);
}

// The last ACOC above the noise. It is no order unless its steps shrink.
static double final_acoc(const Run *run) {
  for (const Progress *p = &run->history[run->iteration]; p > run->history; p--)
    if (!isnan(p->acoc) && p->log_relative_step > run->log_noise_share)
      return p->log_step < p[-1].log_step && p->acoc > 0 ? p->acoc : NAN;
  return NAN;
}

Outcome solve(Job *job, const Function *function, const Program *program,
              const Settings *settings) {
  Run run = {.job = job, .function = function, .program = program, .settings = settings};
  run.outcome = (Outcome){.log_refused_size = -INFINITY, .log_error_bound = NAN};
  run.log_noise_share = -INFINITY;
  run.secant =
      (Secant){.log_slope = JOB_NEW(job, double, function->inputs), .log_last_step = -INFINITY};
  adaptive_start(&run);
  engine_propose(run.engine, run.engine->x);
  Record start = measure(&run);
  run.is_stopped = settings->observe(settings->context, &start);

  if (settings->safeguard && settings->max_iterations > 0)
    run.safeguard = safeguard_new(job, run.engine, settings->is_default);

  if (!(run.history[0].log_residual < INFINITY) && !run.safeguard.bracket.holds)
    failure_at_start(&run);
  else if (run.history[0].log_residual == -INFINITY &&
           !(settings->exactly && settings->max_iterations))
    end(&run, END_ON_ROOT, true);
  else if (run.is_stopped || settings->max_iterations == 0)
    end(&run, END_LIMIT, false);
  else
    while (iterate(&run)) job_poll(job);

  const void *better = newton_better_root(&run);
  if (better) resume(&run, better);
  run.outcome.acoc = final_acoc(&run);
  run.outcome.evaluations += run.engine->evaluator->evaluations;
  run.outcome.factorisations += run.engine->machine->space.factorisations;
  return run.outcome;
}
