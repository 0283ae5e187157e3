#include "solver/descent.h"

#include "linalg/dogleg.h"
#include "tape/split.h"

#include <math.h>

static double log_merit_at(const Descent *d, const void *point) {
  Engine *e = d->engine;
  if (!numbers_finite(&e->ar, e->n, point)) return INFINITY;
  return scaled_magnitude(&e->ar, e->n, evaluator_value(e->evaluator, point), d->scaling->log_rows,
                          d->log_noise);
}

Descent descent_new(Job *job, Engine *e, const Scaling *scaling, const double *log_noise,
                    const void *point) {
  Descent d = {e, scaling, log_noise, numbers_from(job, &e->ar, e->n, &e->ar, point),
               .log_radius = 0};
  d.log_merit = log_merit_at(&d, point);
  return d;
}

static void note_sign(Descent *d, const void *point) {
  Engine *e = d->engine;
  Scratch s = e->scratch;
  if (split_sign(s, e->f) * split_sign(s, evaluator_value(e->evaluator, point)) >= 0) return;
  if (engine_size(e, calc(&s, OP_SUB, point, e->x)) <
      engine_size(e, calc(&s, OP_SUB, d->other_sign, e->x)))
    numbers_copy(&e->ar, 1, d->other_sign, point);
}

bool descent_try(Descent *d, const void *point) {
  double log_merit = log_merit_at(d, point);
  if (d->other_sign && log_merit < INFINITY) note_sign(d, point);
  if (!(log_merit < d->log_merit + LOG_NO_GAIN)) return false;
  d->log_merit = log_merit;
  numbers_copy(&d->engine->ar, d->engine->n, d->best, point);
  return true;
}

bool descent_try_step(Descent *d, const void *from, const void *step, double exponent) {
  Engine *e = d->engine;
  engine_step_from(e, e->trial, from, exponent, step);
  return descent_try(d, e->trial);
}

static bool try_radius(Descent *d, const void *x, const Dogleg *dogleg, double log_radius) {
  dogleg_step(dogleg, d->engine->trial, log_radius);
  return descent_try_step(d, x, d->engine->trial, 0);
}

// Shrinks the radius, ever faster, until the merit falls. Then halves or doubles it while that
// gains.
void descent_step(Descent *d, const void *from, Matrix *tangent) {
  Engine *e = d->engine;
  Job *work = job_part(e->job);
  const void *x = numbers_from(work, &e->ar, e->n, &e->ar, from);
  Dogleg dogleg = dogleg_new(work, tangent, evaluator_value(e->evaluator, x), d->scaling);
  double log_longest = dogleg.count > 0 ? dogleg.log_lengths[dogleg.count - 1] : -INFINITY;
  double log_radius = fmin(log_longest, d->log_radius + 1);
  double log_shortest = fmin(log_longest, 0) - (double)e->ar.bits;

  Descent own = descent_new(work, e, d->scaling, d->log_noise, x);
  own.other_sign = d->other_sign;
  int failures = 0;
  while (log_radius > log_shortest && !try_radius(&own, x, &dogleg, log_radius))
    log_radius -= exp2(failures++ / 8.0);

  int direction = failures > 0 ? -1 : 1;
  for (int k = 0; k < MOST_STEPS && log_radius > log_shortest; k++) {
    if (!try_radius(&own, x, &dogleg, log_radius + direction)) break;
    log_radius += direction;
  }
  d->is_stationary = !descent_try(d, own.best);
  if (!d->is_stationary) d->log_radius = log_radius;
  job_free(e->job, work);
}

void descent_run(Descent *d, double log_goal, int patience) {
  d->is_stationary = false;
  for (int k = 0, slow = 0; k < MOST_STEPS && slow < patience; k++) {
    double log_before = d->log_merit;
    if (log_before <= log_goal || d->is_stationary) return;

    Matrix *tangent = engine_tangent(d->engine, d->best);
    descent_step(d, d->best, tangent);
    matrix_release(tangent);
    slow = d->log_merit > log_before + LOG_LITTLE_GAIN ? slow + 1 : 0;
  }
}

void descent_probe(Descent *d) {
  Engine *e = d->engine;
  bool changes = true;
  for (long log_h = LOG_LOCAL; log_h >= -e->ar.bits && changes; log_h--) {
    changes = false;
    for (int side = -1; side <= 1; side += 2) {
      engine_displace(e, d->best, (double)log_h, 0, side);
      changes |= descent_try(d, e->trial) || log_merit_at(d, e->trial) > d->log_merit - LOG_NO_GAIN;
    }
    job_poll(e->job);
  }
}
