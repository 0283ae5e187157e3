#include "solver/safeguard.h"

#include "solver/descent.h"
#include "solver/homotopy.h"
#include "solver/plateau.h"

#include <math.h>

// Until a step fails, the scale of each equation is its value at the start, which costs nothing.
Safeguard safeguard_new(Job *job, Engine *e, bool is_default) {
  Safeguard guard = {.scaling = {JOB_NEW(job, double, e->n), JOB_NEW(job, double, e->n)},
                     .bracket = {.job = job},
                     .is_default = is_default,
                     .log_last_step = -INFINITY};
  for (size_t i = 0; i < e->n; i++) guard.scaling.log_rows[i] = engine_component(e, e->f, i);
  if (!bracket_from_box(&guard.bracket, e) && e->evaluator->box && !numbers_finite(&e->ar, 1, e->f))
    bracket_scan(&guard.bracket, e);
  return guard;
}

static bool halves_merit(const Safeguard *guard, Engine *e) {
  double log_now = scaled_magnitude(&e->ar, e->n, e->f, guard->scaling.log_rows, NULL);
  double log_next = scaled_magnitude(&e->ar, e->n, e->f_next, guard->scaling.log_rows, NULL);
  return log_next < INFINITY && log_next <= log_now + LOG_HALF;
}

// Far from a root, or near a multiple one, a method repeats much the same step s. After a few such
// steps, x + 2^p s with the best p replaces the candidate.
static void extrapolate(Safeguard *guard, Job *work, Engine *e) {
  numbers_binary(&e->ar, OP_SUB, e->n, e->f_trial, e->next, e->x);
  double log_step = engine_size(e, e->f_trial), power = 0;
  guard->linear_steps = log_step > guard->log_last_step + LOG_FAST ? guard->linear_steps + 1 : 0;
  guard->log_last_step = log_step;
  if (guard->linear_steps <= PATIENCE) return;

  Descent d = descent_new(work, e, &guard->scaling, NULL, e->next);
  while (power < MOST_STEPS && descent_try_step(&d, e->x, e->f_trial, power + 1)) power++;
  if (power == 0) return;

  for (int log_shift = -1; log_shift > LOG_LOCAL; log_shift--) {
    double shift = exp2(log_shift);
    if (descent_try_step(&d, e->x, e->f_trial, power + shift))
      power += shift;
    else if (descent_try_step(&d, e->x, e->f_trial, power - shift))
      power -= shift;
  }
  guard->log_last_step = -INFINITY;
  engine_replace(e, d.best);
}

static bool escape_from(Engine *e, const void *a) {
  if (homotopy_follow(e, a)) return true;
  void *edge = numbers_from(e->job, &e->ar, e->n, &e->ar, a);
  bool is_found = plateau_leave(e, edge) && homotopy_follow(e, edge);
  job_free(e->job, edge);
  return is_found;
}

// No descent leaves a local minimum, or comes back from infinity.
static bool escape(Safeguard *guard, Engine *e, const void *trap) {
  if (bracket_scan(&guard->bracket, e)) return bracket_bisect(&guard->bracket, e);
  if (guard->escapes++ >= PATIENCE) return false;
  if (guard->escapes == 1 && escape_from(e, e->x0)) return true;
  return trap && escape_from(e, trap);
}

// The last resort lowers |F| itself, so that a minimum is one of the residual that the user sees.
static Advance settle(Safeguard *guard, Job *work, Engine *e, const double *log_noise) {
  for (size_t i = 0; i < e->n; i++) {
    guard->scaling.log_rows[i] = 0;
    guard->scaling.log_columns[i] = fmax(0, engine_component(e, e->x, i));
  }
  Descent d = descent_new(work, e, &guard->scaling, log_noise, e->x);
  double log_start = d.log_merit;
  descent_run(&d, log_start + LOG_HALF, MOST_STEPS);
  bool is_stationary = d.log_merit == log_start;
  if (is_stationary) descent_probe(&d);
  if (is_stationary && d.log_merit > log_start + LOG_HALF) return ADVANCE_MINIMUM;
  if (guard->is_exhausted && !d.is_stationary && d.log_merit > log_start + LOG_LITTLE_GAIN)
    return ADVANCE_CRAWL;

  guard->is_exhausted = true;
  engine_replace(e, d.best);
  return ADVANCE_MOVE;
}

// A pole or a jump ends the run, unless there is a change of sign elsewhere. That is not sought in
// a box whose ends gave the bracket, except if an end is the pole itself, whose sign is an
// accident.
static Advance narrow(Safeguard *guard, Engine *e, bool has_candidate) {
  Bracket *bracket = &guard->bracket;
  bool keeps = bracket_keeps(bracket, e, has_candidate);
  if (!keeps && has_candidate && engine_relative_step(e) < LOG_LOCAL &&
      probe_is_noise(e->evaluator, e->x) && bracket_crossing(e) == CROSSING_ROOT)
    return ADVANCE_REST;

  while (!keeps && !bracket_bisect(bracket, e)) {
    Crossing crossing = bracket_crossing(e);
    if (crossing == CROSSING_ROOT) return ADVANCE_REST;
    bool is_final = bracket->is_of_box && !engine_is_on_face(e);
    if (is_final || !bracket_scan(bracket, e))
      return crossing == CROSSING_POLE ? ADVANCE_POLE : ADVANCE_JUMP;
  }
  bracket_rescale(bracket, e);
  return ADVANCE_MOVE;
}

static Advance descend(Safeguard *guard, Job *work, Engine *e, bool has_candidate) {
  // A short step from where all of F is noise ends the run; a long one may be from a jump of F.
  double *log_noise = JOB_NEW(work, double, e->n);
  probe_noise(e->evaluator, e->x, log_noise);
  for (size_t i = 0; i < e->n; i++) log_noise[i] += LOG_NOISE_MARGIN;
  if (scaled_magnitude(&e->ar, e->n, e->f, guard->scaling.log_rows, log_noise) == -INFINITY) {
    if (has_candidate && engine_relative_step(e) < LOG_LOCAL) return ADVANCE_REST;
    log_noise = NULL;
  }
  if (guard->is_exhausted) return settle(guard, work, e, log_noise);

  Matrix *tangent = machine_tangent(e->machine);
  engine_equilibrate(e, &guard->scaling, e->x, tangent);
  Descent d = descent_new(work, e, &guard->scaling, log_noise, e->x);
  if (guard->is_default && e->n == 1 && !e->ar.is_complex) {
    d.other_sign = numbers_new(work, &e->ar, 1);
    number_set(&e->ar, d.other_sign, INFINITY);
  }
  double log_goal = d.log_merit + LOG_HALF;
  if (has_candidate) descent_try(&d, e->next);
  if (d.log_merit > log_goal) descent_step(&d, e->x, tangent);
  matrix_release(tangent);
  descent_run(&d, log_goal, PATIENCE);
  // Quotients mislead at a multiple root, which is no trap to escape from.
  if (d.log_merit > log_goal && e->n == 1 && !e->evaluator->function.tape) descent_probe(&d);

  if (d.other_sign && bracket_from_step(&guard->bracket, e, d.other_sign)) {
    engine_replace(e, d.best);
    return narrow(guard, e, true);
  }
  if (d.log_merit <= log_goal) {
    if (!has_candidate || !engine_equal(e, d.best, e->next)) engine_replace(e, d.best);
    return ADVANCE_MOVE;
  }
  return escape(guard, e, d.best) ? ADVANCE_MOVE : settle(guard, work, e, log_noise);
}

static bool opens_bracket(Safeguard *guard, Engine *e, bool has_candidate) {
  const void *point = guard->is_default ? machine_inner_point(e->machine, 0) : NULL;
  for (int k = 1; point; point = machine_inner_point(e->machine, k++))
    if (bracket_from_step(&guard->bracket, e, point)) return true;
  return has_candidate && bracket_from_step(&guard->bracket, e, e->next);
}

Advance safeguard_review(Safeguard *guard, Engine *e, bool has_candidate) {
  Bracket *bracket = &guard->bracket;
  if (bracket->holds || opens_bracket(guard, e, has_candidate))
    return narrow(guard, e, has_candidate);

  bool is_far_out = engine_size(e, e->x) > LOG_FAR + fmax(0, engine_size(e, e->x0));
  guard->far_steps += is_far_out && (!has_candidate || engine_relative_step(e) > LOG_LOCAL);
  if (guard->far_steps > PATIENCE && guard->escapes == 0 && escape(guard, e, NULL))
    return ADVANCE_MOVE;

  Job *work = job_part(e->job);
  Advance advance = ADVANCE_MOVE;
  if (has_candidate && halves_merit(guard, e)) {
    extrapolate(guard, work, e);
  } else {
    guard->linear_steps = 0;
    advance = descend(guard, work, e, has_candidate);
  }
  job_free(e->job, work);

  if (advance == ADVANCE_MOVE && !bracket->holds && e->is_replaced)
    bracket_from_step(bracket, e, e->next);
  return advance;
}
