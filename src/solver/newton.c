// The default method leaves the path of plain Newton, and may so pass the root that Newton's method
// reaches. On one equation that path is cheap to follow, so a run ends by comparing the two.
#include "solver/run.h"
#include "tape/pole.h"

#include <math.h>

// A step of 2^LOG_SETTLED scales tells which root it is, and so do ENOUGH_BITS.
// A box with a change of sign must not cost much more than bisection does.
enum { MOST_NEWTON_STEPS = 100, MOST_IN_BRACKET = 12, LOG_SETTLED = -24, ENOUGH_BITS = 512 };

// Sets y to the limit of Newton's iterates. False if they fail, leave the box, or do not converge.
// It rounds as st.methods.newton does, so that even a chaotic orbit is the same.
static bool iterate_to_limit(Engine *e, int most_steps, void *y) {
  void *slope = e->trial;
  numbers_copy(&e->ar, 1, y, e->x0);
  for (int k = 0; k < most_steps; k++) {
    number_set(&e->ar, slope, 0);
    evaluator_difference(e->evaluator, slope, y, y);
    const void *value = evaluator_value(e->evaluator, y);
    if (number_is_zero(&e->ar, value)) return true;

    Scratch s = e->scratch;
    const void *step = calc(&s, OP_MUL, calc(&s, OP_DIV, calc_number(&s, 1), slope), value);
    number_binary(&e->ar, OP_SUB, y, y, step);
    bool is_in_range = engine_size(e, y) < LOG_DIVERGED + fmax(0, engine_size(e, e->x0));
    if (!is_in_range || !box_contains(e->evaluator->box, y)) return false;
    if (engine_size(e, step) < probe_log_scale(e->evaluator, y, 0) + LOG_SETTLED) return true;
    job_poll(e->job);
  }
  return false;
}

// An F that is called directly sees no other precision than the run's, unless that is adaptive.
static bool find_limit(Run *run, void *y) {
  Engine *e = run->engine;
  int steps = run->safeguard.bracket.is_of_box ? MOST_IN_BRACKET : MOST_NEWTON_STEPS;
  long bits = run->lost_bits + ENOUGH_BITS;
  bool may_use_fewer = run->function->tape || run->settings->adaptive;
  if (!may_use_fewer || e->ar.bits <= bits) return iterate_to_limit(e, steps, y);

  Arith ar = arith_multiple(bits, e->ar.is_complex);
  Engine *rough =
      engine_new(e->job, run->function, run->program, &ar, e->start, run->settings->box);
  bool is_found = iterate_to_limit(rough, steps, rough->x);
  numbers_convert(&e->ar, 1, y, &ar, rough->x);
  box_clip(e->evaluator->box, y);
  run->outcome.evaluations += rough->evaluator->evaluations;
  job_free(e->job, rough->job);
  return is_found;
}

static double log_distance(Engine *e, const void *a, const void *b) {
  number_binary(&e->ar, OP_SUB, e->trial, a, b);
  return engine_size(e, e->trial);
}

// A root on the start's side of each pole is the better one, at any distance.
static bool is_better_than_x(Run *run, const void *y) {
  Engine *e = run->engine;
  Status status = run->outcome.status;
  if (status != STATUS_CONVERGED && status != STATUS_PRECISION_LIMIT) return true;

  double log_same = fmax(probe_log_scale(e->evaluator, y, 0) + LOG_SETTLED - LOG_FAST,
                         run->outcome.log_error_bound + 1);
  if (log_distance(e, y, e->x) < log_same) return false;
  if (log_distance(e, y, e->x0) >= log_distance(e, e->x, e->x0)) return false;
  return e->ar.is_complex || !pole_lies_between(e->evaluator, e->x0, y) ||
         pole_lies_between(e->evaluator, e->x0, e->x);
}

typedef struct {
  const Arith *ar;
  void *x;
} Iterate;

static bool keep_iterate(void *context, const Record *record) {
  const Iterate *last = context;
  numbers_convert(last->ar, 1, last->x, record->ar, record->x);
  return false;
}

// A short step is no root. So a run of its own goes on from y, and leaves its end there.
static bool converges_from(Run *run, void *y) {
  Job *job = job_part(run->job);
  Iterate last = {&run->engine->ar, y};
  Settings settings = *run->settings;
  settings.start = numbers_from(job, &run->program->ar, 1, last.ar, y);
  settings.is_default = false;
  settings.observe = keep_iterate;
  settings.context = &last;

  Outcome outcome = solve(job, run->function, run->program, &settings);
  run->outcome.evaluations += outcome.evaluations;
  job_free(run->job, job);
  box_clip(run->engine->evaluator->box, y);
  return outcome.status == STATUS_CONVERGED;
}

const void *newton_better_root(Run *run) {
  const Settings *settings = run->settings;
  Engine *e = run->engine;
  if (!settings->is_default || e->n > 1) return NULL;
  // One iteration moves to that root, and another ends there.
  bool is_cut_short = settings->exactly || settings->skips_verdict || run->is_stopped;
  if (is_cut_short || run->iteration + 2 > settings->max_iterations) return NULL;

  void *y = numbers_new(e->job, &e->ar, 1);
  if (!find_limit(run, y) || !is_better_than_x(run, y)) return NULL;
  return converges_from(run, y) && is_better_than_x(run, y) ? y : NULL;
}
