// Each way is tried first with the bits that x can use, and with twice the bits of x only if
// that is not enough. The error of F(x) then no longer hides how small it is.
#include "proof/nearness.h"

#include "proof/estimate.h"
#include "proof/krawczyk.h"
#include "proof/second_look.h"

#include <math.h>
#include <string.h>

enum {
  GUARD_BITS = 64,
  SHARP_GUARD_BITS = 16, // for a double, Arb then needs no memory beyond the number itself
  // A Jacobian on Arb takes a hundred times as long as one in double.
  MOST_UNKNOWNS_ON_ARB = 50
};

typedef struct {
  const Question *question;
  Site site;
  double *log_radius;
  Enclosure *rough, *sharp; // F(x); each is made on first use
} Inquiry;

static Enclosure *enclose_at_x(Inquiry *in, long bits) {
  Enclosure *enclosure = enclosure_new(in->site.job, in->site.tape, bits, in->site.ar->is_complex);
  enclosure_run_around(enclosure, in->site.ar, in->site.x, NULL);
  return enclosure;
}

static Enclosure *rough_residual(Inquiry *in) {
  const Arith *ar = in->site.ar;
  long useful = in->question->useful_bits < ar->bits ? in->question->useful_bits : ar->bits;
  if (!in->rough) in->rough = enclose_at_x(in, arith_in_hardware(ar) ? 0 : useful + GUARD_BITS);
  return in->rough;
}

static Enclosure *sharp_residual(Inquiry *in) {
  if (!in->sharp) in->sharp = enclose_at_x(in, 2 * in->site.ar->bits + SHARP_GUARD_BITS);
  return in->sharp;
}

// A coordinate that may be zero has no digits to count, and is judged against 1 at least.
static Nearness summarise(const Inquiry *in, int kind) {
  const Site *site = &in->site;
  Nearness near = {
      .kind = kind, .log_bound = -INFINITY, .log_share = -INFINITY, .is_near_enough = true};
  for (size_t j = 0; j < site->n; j++) {
    double log_radius = in->log_radius[j], log_scale = site->log_scale[j];
    if (log_scale < 0 && log_radius >= site_component(site, site->x, j)) log_scale = 0;
    near.log_bound = fmax(near.log_bound, log_radius);
    near.log_share = fmax(near.log_share, log_radius - log_scale);
    if (log_radius > fmax(in->question->log_share + log_scale, in->question->log_distance))
      near.is_near_enough = false;
  }
  return near;
}

static void try_proof(Inquiry *in, Nearness *best, const Enclosure *residual, long jacobian_bits) {
  if (!krawczyk_prove(residual, jacobian_bits, in->log_radius)) return;
  Nearness near = summarise(in, BOUND_PROVED);
  if (best->kind == BOUND_NONE || near.log_share < best->log_share) *best = near;
}

static Nearness prove(Inquiry *in) {
  const Question *q = in->question;
  Nearness best = {.kind = BOUND_NONE};
  if (!in->site.tape || (in->site.n > MOST_PROVED_UNKNOWNS && !q->proves_any_size)) return best;

  try_proof(in, &best, rough_residual(in), 0);
  if (best.is_near_enough || q->only_proves) return best;
  try_proof(in, &best, sharp_residual(in), 0);
  if (best.kind == BOUND_NONE && (in->site.n <= MOST_UNKNOWNS_ON_ARB || q->proves_any_size))
    try_proof(in, &best, sharp_residual(in), in->site.ar->bits + GUARD_BITS);
  in->site.is_nearly_singular = best.kind == BOUND_NONE;
  return best;
}

static Nearness try_estimate(Inquiry *in, Enclosure *residual, bool is_sharp) {
  const Site *site = &in->site;
  bool is_root = residual && !residual->defects;
  for (size_t i = 0; i < site->n && is_root; i++) {
    is_root = number_is_zero(&residual->ar, number_at(&residual->ar, residual->f, i));
    in->log_radius[i] = -INFINITY;
  }
  if (is_root || estimate_distance(site, residual, is_sharp, in->log_radius))
    return summarise(in, BOUND_ESTIMATED);
  return (Nearness){.kind = BOUND_NONE};
}

static Nearness estimate(Inquiry *in) {
  if (!in->site.tape) return try_estimate(in, NULL, false);
  // A small system has its sharp residual already, from the attempts at a proof.
  // At the edge of the domain, the rounding may have put x just outside.
  if (in->sharp && in->sharp->defects & NOWHERE_DEFINED) return try_estimate(in, NULL, false);
  Nearness near = {.kind = BOUND_NONE};
  if (!in->site.is_nearly_singular) near = try_estimate(in, rough_residual(in), false);
  return near.is_near_enough ? near : try_estimate(in, sharp_residual(in), true);
}

// Runs the enclosure on the box that the estimate gives, but at least over the last bits of x, and
// at most over a share of the scale.
static Obstacle enclose_around(Inquiry *in, Enclosure *on_box, double log_most_share) {
  const Site *site = &in->site;
  double log_least_share = LOG_FINAL_ULPS - (double)site->ar->bits;
  for (size_t j = 0; j < site->n; j++) {
    double log_share = fmin(in->log_radius[j] - site->log_scale[j], log_most_share);
    in->log_radius[j] = site->log_scale[j] + fmax(log_share, log_least_share);
  }
  enclosure_run_around(on_box, site->ar, site->x, in->log_radius);
  return obstacle_in_enclosure(on_box);
}

// Whether x is a root. A simple root comes here only if the system is too large for a proof.
static Truth look_again(Inquiry *in, Nearness *near, Enclosure *on_box) {
  const Site *site = &in->site;
  bool has_all_bits = in->question->is_final && near->is_near_enough;
  near->obstacle = enclose_around(in, on_box, has_all_bits ? in->question->log_share : INFINITY);
  if (near->obstacle.kind != OBSTACLE_NONE) return NO;
  if (near->log_bound == -INFINITY && !(on_box->defects & MAY_JUMP)) return YES;
  if (!site->is_nearly_singular && !on_box->defects && estimate_is_linear(site, in->log_radius))
    return YES;

  Truth is_root = second_look(site, in->log_radius, !(on_box->defects & NOT_ANALYTIC));
  if (is_root == NO) near->obstacle = obstacle_after_second_look(on_box);
  return is_root;
}

// With no second look, a final x must have its root within its last bits. And a term that the
// rounding loses must not make a system look as if it had a curve of roots.
static Obstacle find_obstacle_in_boxes(Inquiry *in, const Nearness *near, Enclosure *on_box) {
  const Site *site = &in->site;
  bool is_final = in->question->is_final || !near->is_near_enough;
  Obstacle obstacle = enclose_around(in, on_box, is_final ? -INFINITY : INFINITY);
  if (obstacle.kind != OBSTACLE_NONE) return obstacle;

  bool is_singular = site->n > 1 && (site->is_nearly_singular || !site->slope->factors);
  if (is_singular && (near->is_near_enough || nearness_is_local(near)) &&
      enclosure_log_least_slope(on_box) < (double)-site->ar->bits)
    return (Obstacle){OBSTACLE_LOST_TERM, 0};
  return on_box->defects & MAY_JUMP ? obstacle_by_zoom(site, on_box, in->log_radius) : obstacle;
}

static void find_obstacle_on_tape(Inquiry *in, Nearness *near) {
  const Site *site = &in->site;
  // This enclosure is as large as the rough one, which is seldom needed again.
  if (in->rough) job_free(site->job, in->rough->job);
  in->rough = NULL;
  bool takes_doubles = arith_in_hardware(site->ar) && site->n > MOST_PROVED_UNKNOWNS;
  Enclosure *on_box = enclosure_new(site->job, site->tape, takes_doubles ? 0 : site->ar->bits,
                                    site->ar->is_complex);

  bool seems_root =
      near->is_near_enough || (nearness_is_local(near) && probe_is_noise(site->evaluator, site->x));
  if (!seems_root || !second_look_is_affordable(site) || look_again(in, near, on_box) == UNKNOWN)
    near->obstacle = find_obstacle_in_boxes(in, near, on_box);
  job_free(site->job, on_box->job);
}

static Obstacle find_obstacle_in_values(const Inquiry *in, const Nearness *near) {
  const Site *site = &in->site;
  double log_share = LOG_FINAL_ULPS - (double)site->ar->bits;
  if (near->kind != BOUND_NONE)
    log_share = fmax(log_share, site_log_largest_share(site, in->log_radius));
  return obstacle_in_values(site, log_share, in->question->is_final || !near->is_near_enough);
}

static Nearness look_around(Inquiry *in) {
  Site *site = &in->site;
  site->slope =
      in->question->slope ? matrix_retain(in->question->slope) : matrix_new(site->space, false);
  if (!in->question->slope)
    evaluator_difference(site->evaluator, site->slope->values, site->x, site->x);

  Nearness near = estimate(in);
  if (site->tape)
    find_obstacle_on_tape(in, &near);
  else
    near.obstacle = find_obstacle_in_values(in, &near);
  matrix_release(site->slope);
  return near;
}

static void read_scales(const Site *site) {
  for (size_t j = 0; j < site->n; j++)
    site->log_scale[j] = probe_log_scale(site->evaluator, site->x, j);
}

// The start does not always tell the scale of a small coordinate. It may be that coordinate's own
// size, as for a concentration; or 1, if it is only the rounding noise around a root at zero.
static bool change_scales(const Site *site, const double *from_start, bool to_one) {
  bool is_changed = false;
  for (size_t j = 0; j < site->n; j++) {
    double log_size = site_component(site, site->x, j), log_typical = from_start[j];
    if (to_one && log_size < (double)(LOG_FINAL_ULPS - site->ar->bits)) log_typical = 0;
    if (!to_one && log_size > -INFINITY && log_size < log_typical - LOG_FINAL_ULPS)
      log_typical = log_size;
    site->evaluator->typical[j] = log_typical;
    is_changed = is_changed || log_typical != from_start[j];
  }
  return is_changed;
}

static Nearness look_at_each_scale(Inquiry *in) {
  const Site *site = &in->site;
  Nearness near = look_around(in);
  if (nearness_is_root(&near)) return near;

  size_t bytes = site->n * sizeof(double);
  double *typical = site->evaluator->typical,
         *from_start = memcpy(job_alloc(site->job, bytes, 1), typical, bytes);
  bool is_noise = probe_is_noise(site->evaluator, site->x);
  bool is_too_coarse = near.kind == BOUND_NONE || near.obstacle.kind != OBSTACLE_NONE;
  for (int to_one = !is_too_coarse; to_one <= is_noise && !nearness_is_root(&near); to_one++) {
    if (!change_scales(site, from_start, to_one)) continue;
    read_scales(site);
    Nearness other = look_around(in);
    if (nearness_is_root(&other)) near = other;
  }
  memcpy(typical, from_start, bytes);
  return near;
}

Nearness nearness_find(const Question *q) {
  Evaluator *e = q->evaluator;
  Job *job = job_part(e->job);
  size_t n = e->function.inputs;
  Inquiry in = {.question = q,
                .log_radius = JOB_NEW(job, double, n),
                .site = {job, e, q->space, e->ar, n, q->x, e->function.tape,
                         JOB_NEW(job, double, n), NULL, false}};
  read_scales(&in.site);

  Nearness near = prove(&in);
  if (near.kind == BOUND_NONE && !q->only_proves) near = look_at_each_scale(&in);
  job_free(e->job, job);
  return near;
}
