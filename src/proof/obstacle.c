// A continuous F varies less on a smaller box: by the factor 2^-LOG_ZOOM if it is smooth, and still
// by 2^-LOG_LEAST_GROWTH at the root of a cube root. At a jump, or at 0/0, it varies as much on
// both.
#include "proof/obstacle.h"

#include "tape/box.h"

#include <math.h>

// The larger box stays within 2^LOG_WIDEST of the scale, where F has had no time to level off.
enum { LOG_ZOOM = 8, LOG_LEAST_GROWTH = 2, LOG_WIDEST = -7, DIRECTIONS = 4 };

static const Obstacle NONE = {OBSTACLE_NONE, 0};

static const unsigned BREAKS = MAY_JUMP | MAY_BE_UNDEFINED;

Obstacle obstacle_in_enclosure(const Enclosure *on_box) {
  for (size_t i = 0; i < on_box->outputs; i++) {
    const void *range = number_at(&on_box->ar, on_box->f, i);
    if (interval_defects(&on_box->ar, range) & BREAKS && !numbers_finite(&on_box->ar, 1, range))
      return (Obstacle){OBSTACLE_JUMP, i};
  }
  long excluded = enclosure_excluded(on_box);
  return excluded < 0 ? NONE : (Obstacle){OBSTACLE_NO_ZERO, excluded};
}

Obstacle obstacle_after_second_look(const Enclosure *on_box) {
  for (size_t i = 0; i < on_box->outputs; i++)
    if (interval_defects(&on_box->ar, number_at(&on_box->ar, on_box->f, i)) & MAY_JUMP)
      return (Obstacle){OBSTACLE_JUMP, i};
  return (Obstacle){OBSTACLE_MINIMUM, 0};
}

static Obstacle compare_two_boxes(const Site *site, Enclosure *on_box, const double *log_radius,
                                  double log_zoom) {
  double *log_side = JOB_NEW(on_box->job, double, 2 * site->n), *log_width = log_side + site->n;
  for (int is_far = 0; is_far <= 1; is_far++) {
    for (size_t j = 0; j < site->n; j++) log_side[j] = log_radius[j] + log_zoom + is_far * LOG_ZOOM;
    enclosure_run_around(on_box, site->ar, site->x, log_side);
    for (size_t i = 0; i < site->n; i++) {
      const void *range = number_at(&on_box->ar, on_box->f, i);
      double log_own = interval_log_width(&on_box->ar, range);
      if (!is_far)
        log_width[i] = interval_defects(&on_box->ar, range) & MAY_JUMP ? log_own : -INFINITY;
      else if (log_own < log_width[i] + LOG_LEAST_GROWTH)
        return (Obstacle){OBSTACLE_JUMP, i};
    }
  }
  return NONE;
}

// A small jump shows only on a small box, and x is often next to it.
Obstacle obstacle_by_zoom(const Site *site, Enclosure *on_box, const double *log_radius) {
  Obstacle obstacle = compare_two_boxes(site, on_box, log_radius, 0);
  if (obstacle.kind != OBSTACLE_NONE) return obstacle;
  return compare_two_boxes(site, on_box, site->log_scale,
                           LOG_LEAST_GROWTH - (double)site->ar->bits);
}

bool obstacle_is_only_rounding(Evaluator *e, const void *x) {
  if (!e->function.tape) return false;
  Job *job = job_part(e->job);
  double *log_radius = JOB_NEW(job, double, e->function.inputs);
  for (size_t j = 0; j < e->function.inputs; j++)
    log_radius[j] = probe_log_scale(e, x, j) + LOG_FINAL_ULPS - (double)e->ar->bits;

  Enclosure *near = enclosure_new(job, e->function.tape, 2 * e->ar->bits, e->ar->is_complex);
  enclosure_run_around(near, e->ar, x, log_radius);
  bool is_continuous = !(near->defects & BREAKS);
  job_free(e->job, job);
  return is_continuous;
}

typedef struct {
  const Site *site;
  void *f, *point, *value, *change;
  bool *vanishes; // a value has been zero, or has had the other sign
} Samples;

// Raises log_change[i] to |F(point) - F(x)|, where that is defined.
static void sample(Samples *s, double *log_change) {
  const Site *site = s->site;
  const Arith *ar = site->ar;
  evaluator_call(site->evaluator, s->value, s->point);
  numbers_binary(ar, OP_SUB, site->n, s->change, s->value, s->f);
  for (size_t i = 0; i < site->n; i++) {
    const void *value = number_at(ar, s->value, i);
    double log_size = site_component(site, s->change, i);
    if (isnan(log_size)) continue;
    log_change[i] = fmax(log_change[i], log_size);
    bool turns = ar->is_complex
                     ? log_size > site_component(site, s->f, i)
                     : number_positive(ar, value) != number_positive(ar, number_at(ar, s->f, i));
    s->vanishes[i] |= turns || number_is_zero(ar, value);
  }
}

static void sample_both_sides(Samples *s, double log_share, unsigned seed, double *log_change) {
  for (size_t i = 0; i < s->site->n; i++) log_change[i] = -INFINITY;
  for (int side = -1; side <= 1; side += 2) {
    probe_displace(s->site->evaluator, s->point, s->site->x, log_share, seed, side);
    sample(s, log_change);
  }
}

// The growth is a mean over directions, since one may run along a level line of a component.
static Obstacle compare_two_distances(Job *job, Samples *s, double log_share) {
  size_t n = s->site->n;
  unsigned directions = n > 1 ? DIRECTIONS : 1;
  double *near = JOB_NEW(job, double, 3 * n), *far = near + n, *growth = far + n;
  bool *changes = JOB_NEW(job, bool, n), *vanishes_near = s->vanishes,
       *vanishes_far = JOB_NEW(job, bool, n);

  for (unsigned seed = 0; seed < directions; seed++) {
    s->vanishes = vanishes_far;
    sample_both_sides(s, log_share + LOG_ZOOM, seed, far);
    s->vanishes = vanishes_near;
    sample_both_sides(s, log_share, seed, near);
    for (size_t i = 0; i < n; i++) {
      changes[i] |= far[i] > -INFINITY;
      growth[i] += far[i] > -INFINITY ? fmin(far[i] - near[i], LOG_ZOOM) / directions : 0;
    }
  }

  for (size_t i = 0; i < n; i++)
    if (growth[i] < LOG_LEAST_GROWTH)
      return (Obstacle){changes[i] ? OBSTACLE_JUMP : OBSTACLE_FLAT, i};
  return NONE;
}

// A component that keeps its sign may touch zero. Then it is under its change over the last bits of
// x itself; or it is zero once the coordinates that are lost against their scale are.
static Obstacle find_near_miss(Job *job, Samples *s, double log_share) {
  const Site *site = s->site;
  const Arith *ar = site->ar;
  bool all_vanish = true;
  for (size_t i = 0; i < site->n; i++)
    all_vanish = all_vanish && (s->vanishes[i] || number_is_zero(ar, number_at(ar, s->f, i)));
  if (all_vanish) return NONE;

  double *log_change = JOB_NEW(job, double, site->n), *unused = JOB_NEW(job, double, site->n);
  for (size_t j = 0; j < site->n; j++) {
    log_change[j] = -INFINITY;
    number_set_scaled(ar, number_at(ar, s->point, j), probe_scatter(j, 0),
                      LOG_FINAL_ULPS - (double)ar->bits + site_component(site, site->x, j));
  }
  numbers_binary(ar, OP_ADD, site->n, s->point, s->point, site->x);
  box_turn_back(site->evaluator->box, s->point, site->x);
  sample(s, log_change);

  numbers_copy(ar, site->n, s->point, site->x);
  for (size_t j = 0; j < site->n; j++)
    if (site_component(site, site->x, j) < log_share + site->log_scale[j])
      number_set(ar, number_at(ar, s->point, j), 0);
  box_clip(site->evaluator->box, s->point);
  sample(s, unused);

  for (size_t i = 0; i < site->n; i++)
    if (!s->vanishes[i] && site_component(site, s->f, i) > log_change[i])
      return (Obstacle){OBSTACLE_NO_ZERO, i};
  return NONE;
}

Obstacle obstacle_in_values(const Site *site, double log_share, bool is_final) {
  Job *job = job_part(site->job);
  const Arith *ar = site->ar;
  Samples s = {site,
               numbers_from(job, ar, site->n, ar, evaluator_value(site->evaluator, site->x)),
               numbers_new(job, ar, site->n),
               numbers_new(job, ar, site->n),
               numbers_new(job, ar, site->n),
               JOB_NEW(job, bool, site->n)};
  Obstacle obstacle = compare_two_distances(job, &s, fmin(log_share, LOG_WIDEST - LOG_ZOOM));
  if (obstacle.kind == OBSTACLE_NONE && is_final) obstacle = find_near_miss(job, &s, log_share);
  job_free(site->job, job);
  return obstacle;
}
