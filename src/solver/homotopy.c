#include "solver/homotopy.h"

#include <math.h>

// Each point costs a factorisation. Successive tangents may differ by 37 degrees.
enum { MOST_POINTS = 300, MOST_FULL_STEPS = 100, LOG_CORRECTION = -2 };
static const double LEAST_COSINE = 0.8;

// Lengths are taken against the scales of the unknowns.
typedef struct {
  Engine *engine;
  Scaling scaling;
  void *origin, *target;             // a and F(a)
  void *x, *tangent;                 // the last point, and the direction of travel
  void *y, *u, *newton, *correction; // the point on trial, and what `linearise` finds there
} Curve;

static double log_length(const Curve *c, const void *v) {
  return scaled_magnitude(&c->engine->ar, c->engine->n, v, c->scaling.log_columns, NULL);
}

// Re <v, w> / |w|², from |v + w|² - |v - w|² = 4 Re <v, w> with w at the length of v
static double projection(const Curve *c, const void *v, const void *w) {
  Engine *e = c->engine;
  double log_v = log_length(c, v), log_ratio = log_v - log_length(c, w), sum = 0;
  for (int sign = -1; sign <= 1; sign += 2) {
    engine_add(e, e->f_trial, v, sign, log_ratio, w);
    sum += sign * exp2(2 * (log_length(c, e->f_trial) - log_v));
  }
  return sum / 4 * exp2(log_ratio);
}

// With u = J⁻¹ F(a) and Newton's step s = -J⁻¹ F(y), the curve near y is the line y + s + t u.
// Its nearest point is y + correction, where correction = s - u <s, u> / |u|².
static bool linearise(Curve *c, const void *y) {
  Engine *e = c->engine;
  Matrix *jacobian = engine_tangent(e, y);
  engine_equilibrate(e, &c->scaling, y, jacobian);
  numbers_copy(&e->ar, e->n, c->u, c->target);
  engine_add(e, c->newton, NULL, -1, 0, evaluator_value(e->evaluator, y));
  bool solved = matrix_solve(c->u, 1, jacobian) && matrix_solve(c->newton, 1, jacobian);
  matrix_release(jacobian);

  engine_add(e, c->u, NULL, 1, -log_length(c, c->u), c->u);
  engine_add(e, c->correction, c->newton, -projection(c, c->newton, c->u), 0, c->u);
  return solved && numbers_finite(&e->ar, e->n, c->correction);
}

static double log_residual(const Curve *c) {
  return engine_size(c->engine, evaluator_value(c->engine->evaluator, c->y));
}

// Takes full Newton steps from y. True once a short one is followed by a much shorter one.
// At most `misses` of them may fail to halve the residual.
static bool converges(Curve *c, int most_steps, int misses) {
  Engine *e = c->engine;
  for (int k = 0; k < most_steps; k++) {
    double log_step = log_length(c, c->newton), log_before = log_residual(c);
    engine_step_from(e, c->newton, c->y, 0, c->newton);
    numbers_copy(&e->ar, e->n, c->y, c->newton);
    misses -= log_residual(c) > log_before + LOG_HALF;
    if (misses < 0 || !linearise(c, c->y)) return false;
    if (log_step < LOG_FAST && log_length(c, c->newton) <= log_step + LOG_FAST) return true;
  }
  return false;
}

static bool converges_from(Curve *c, const void *point, int misses) {
  numbers_copy(&c->engine->ar, c->engine->n, c->y, point);
  return linearise(c, c->y) && converges(c, MOST_FULL_STEPS, misses);
}

// A step of length h along the tangent is kept if its correction is under h / 4.
static bool follow(Curve *c, int direction) {
  Engine *e = c->engine;
  if (!linearise(c, c->origin)) return false;
  numbers_copy(&e->ar, e->n, c->x, c->origin);
  engine_add(e, c->tangent, NULL, direction, 0, c->u);

  double log_h = LOG_FAST;
  for (int k = 0; k < MOST_POINTS && log_h > 3 * LOG_LOCAL; k++) {
    engine_step_from(e, c->y, c->x, log_h, c->tangent);
    double cosine = linearise(c, c->y) ? projection(c, c->tangent, c->u) : 0;
    if (fabs(cosine) < LEAST_COSINE || log_length(c, c->correction) > log_h + LOG_CORRECTION) {
      log_h += LOG_HALF;
      continue;
    }

    engine_step_from(e, c->x, c->y, 0, c->correction);
    engine_add(e, c->tangent, NULL, copysign(1, cosine), 0, c->u);
    if (log_length(c, c->newton) < log_h && converges(c, 2, 2)) return true;
    log_h = fmin(log_h + 0.5, LOG_HALF);
  }
  return false;
}

bool homotopy_follow(Engine *e, const void *a) {
  Job *work = job_part(e->job);
  Curve c = {.engine = e, .scaling = {JOB_NEW(work, double, e->n), JOB_NEW(work, double, e->n)}};
  void **vectors[] = {&c.origin, &c.target, &c.x, &c.tangent, &c.y, &c.u, &c.newton, &c.correction};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
    *vectors[k] = numbers_new(work, &e->ar, e->n);

  // J is singular at a minimum of |F|, and often along a line of symmetry, so start beside a.
  engine_displace(e, a, LOG_LOCAL, 0, 1);
  numbers_copy(&e->ar, e->n, c.origin, e->trial);
  numbers_copy(&e->ar, e->n, c.target, evaluator_value(e->evaluator, c.origin));

  // A few full steps often clear the ridge, for far less work than the curve takes. And the curve
  // may be a loop, or too sharp to follow: full steps along its tangents cut across.
  bool found = converges_from(&c, a, PATIENCE) || follow(&c, -1) || follow(&c, 1) ||
               converges_from(&c, c.origin, MOST_FULL_STEPS);
  if (found) engine_replace(e, c.y);
  job_free(e->job, work);
  return found;
}
