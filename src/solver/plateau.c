#include "solver/plateau.h"

#include "solver/bracket.h"

#include <math.h>

// An equation is flat if a local step changes it by under 2^LOG_FLAT of its value. The plateau ends
// where it has fallen to the share LOWER. Above MOST_SINGLE unknowns, none moves alone.
enum { LOG_FLAT = 2 * LOG_LOCAL, MOST_SINGLE = 50 };
static const double LOWER = 0.875;

typedef struct {
  Engine *engine;
  const void *a;
  void *f;        // F(a)
  size_t unknown; // that moves, or n for all
  bool *is_flat;  // by equation
} Ray;

// Puts the point at 2^log_reach scales from a into `trial`, and F there over F(a) into `f_trial`.
static void visit(const Ray *ray, int side, double log_reach) {
  Engine *e = ray->engine;
  for (size_t j = 0; j < e->n; j++) {
    bool moves = ray->unknown == j || ray->unknown == e->n;
    number_set_scaled(&e->ar, number_at(&e->ar, e->trial, j), moves ? side : 0,
                      moves ? log_reach + probe_log_scale(e->evaluator, ray->a, j) : 0);
  }
  numbers_binary(&e->ar, OP_ADD, e->n, e->trial, e->trial, ray->a);
  box_clip(e->evaluator->box, e->trial);
  numbers_binary(&e->ar, OP_DIV, e->n, e->f_trial, evaluator_value(e->evaluator, e->trial), ray->f);
  job_poll(e->job);
}

// level - F[i] / F[i](a), at the last point
static const void *under(const Ray *ray, size_t i, double level) {
  Engine *e = ray->engine;
  Scratch s = e->scratch;
  return calc(&s, OP_SUB, calc_number(&s, level), number_at(&e->ar, e->f_trial, i));
}

static bool find_flat_equations(Ray *ray, int side) {
  bool is_any_flat = false;
  visit(ray, side, LOG_LOCAL);
  for (size_t i = 0; i < ray->engine->n; i++) {
    ray->is_flat[i] = number_magnitude(&ray->engine->ar, under(ray, i, 1)) < LOG_FLAT;
    is_any_flat = is_any_flat || ray->is_flat[i];
  }
  return is_any_flat;
}

static bool has_fallen(const Ray *ray, int side, double log_reach, double level) {
  visit(ray, side, log_reach);
  for (size_t i = 0; i < ray->engine->n; i++)
    if (ray->is_flat[i] && number_positive(&ray->engine->ar, under(ray, i, level)) == YES)
      return true;
  return false;
}

// log2 of the distance to the edge of the plateau, in scales; or infinity.
static double find_edge(Ray *ray, int side) {
  if (!find_flat_equations(ray, side)) return INFINITY;
  int k = 1;
  while (scan_log_reach(k) < LOG_DIVERGED && !has_fallen(ray, side, scan_log_reach(k), LOWER)) k++;
  if (scan_log_reach(k) >= LOG_DIVERGED) return INFINITY;

  // A stride may pass the whole slope, and end on another plateau.
  double before = scan_log_reach(k - 1), beyond = scan_log_reach(k);
  for (int halvings = 0; halvings < MOST_STEPS; halvings++) {
    double between = (before + beyond) / 2;
    *(has_fallen(ray, side, between, LOWER) ? &beyond : &before) = between;
  }
  Engine *e = ray->engine;
  bool is_cliff = has_fallen(ray, side, beyond, LOWER / 2) ||
                  !numbers_finite(&e->ar, e->n, evaluator_value(e->evaluator, e->trial));
  return is_cliff ? INFINITY : beyond;
}

static bool move_to_edge(Ray *ray, void *a) {
  Engine *e = ray->engine;
  numbers_copy(&e->ar, e->n, ray->f, evaluator_value(e->evaluator, a));
  double up = find_edge(ray, 1), down = find_edge(ray, -1);
  if (fmin(up, down) == INFINITY) return false;

  visit(ray, up <= down ? 1 : -1, fmin(up, down));
  numbers_copy(&e->ar, e->n, a, e->trial);
  return true;
}

// The edge of one plateau may lie on another, so each unknown has a few turns.
bool plateau_leave(Engine *e, void *a) {
  Job *work = job_part(e->job);
  Ray ray = {e, a, numbers_new(work, &e->ar, e->n), 0, JOB_NEW(work, bool, e->n)};
  size_t singles = e->n <= MOST_SINGLE ? e->n : 0;
  int turns = 0;
  for (; turns < PATIENCE; turns++) {
    bool has_moved = false;
    for (ray.unknown = 0; ray.unknown < singles; ray.unknown++) has_moved |= move_to_edge(&ray, a);
    ray.unknown = e->n;
    if (!has_moved && !move_to_edge(&ray, a)) break;
  }
  job_free(e->job, work);
  return turns > 0;
}
