// Newton's method goes on from beside x, with so many bits that no term of F is lost. At a root it
// brings F down to the new rounding noise. If |F| stops falling instead, the bits are raised once
// more: a residual that the rounding has caused then falls again, and a true one stays.
//
// Where Newton's correction u = J⁻¹ F does not exist or leads away, as on a curve of roots, it is
// that of Levenberg and Marquardt, u = (Jᴴ J + |F|² I)⁻¹ Jᴴ F, in units of the reach of the look.
//
// At a root of any multiplicity u has a simple zero (Schröder), so a secant of u gives the error e
// of the iterate. A leap takes away all of e but 2⁻ᵏ e, and is kept if u shrinks as much. To take
// all of e would end between two close roots, where |F| has a maximum and looks like a near miss.
//
// Where Newton's method decides nothing, the propagation of F = 0 may still prove that no root is
// within reach.
#include "proof/second_look.h"

#include "linalg/damped.h"
#include "proof/propagation.h"

#include <math.h>

enum {
  MORE_BITS = 1024,       // beside those that the sizes on the tape span
  MOST_SPAN = 16384,      // in bits
  LAST_BITS = 512,        // of the last rise
  LOG_REACH = 8,          // radii, within which the root must lie
  LOG_FAST = -3,          // corrections that shrink so much need no leap
  LOG_CLEAR_FALL = -16,   // more than a lucky step gains at a minimum of |F|
  LOG_NOISE_ULPS = 8,     // F is noise if it may vanish within so many ulps
  SHORTEST_LEAP = 4,      // k
  PATIENCE = 12,          // steps that do not lower the residual, since its least was halved
  MOST_STEPS = 100,       // at one precision
  MOST_PRODUCTS = 4000000 // likewise; about a second in a run in double
};

static const double LOG_FALL = -0.25;

typedef struct {
  void *y, *u;
  double log_residual, log_u; // the second in units of the reach
  bool is_damped;
} Point;

typedef struct {
  const Site *site;
  Arith ar;
  Evaluator *evaluator;
  Enclosure *enclosure;
  Space space;
  const double *log_reach;
  double *log_ulps;
  void *x, *lowest, *work;
  Point now, before, trial;
  double log_lowest; // the residual at `lowest`
  bool is_outside;   // the last step would have left the domain of F
  double products;   // that it may still spend
  double leap;       // k
  bool is_at_root;
} Look;

// The products in a value of F, its Jacobian and its enclosure.
static double tape_products(const Site *site) {
  const Tape *tape = site->tape;
  const double passes = 5, in_function = 30;
  double products = 0;
  for (const Node *node = tape->nodes; node < tape->nodes + tape->count; node++) {
    if (node->op == NODE_ROW)
      products += tape->nodes[node->arg[0]].arg[1];
    else if (node->op == NODE_SUM)
      products += node->arg[1];
    else
      products += op_is_costly(node->op) ? in_function : 1;
  }
  return passes * products;
}

bool second_look_is_affordable(const Site *site) {
  return site->tape->count < MOST_PRODUCTS / PATIENCE &&
         tape_products(site) < (double)MOST_PRODUCTS / PATIENCE;
}

static bool spend(Look *l, double products) {
  l->products -= products;
  return l->products >= 0;
}

static double log_length(const Look *l, const void *v) {
  return scaled_magnitude(&l->ar, l->space.n, v, l->log_reach, NULL);
}

static bool is_within_reach(Look *l, const void *y) {
  numbers_binary(&l->ar, OP_SUB, l->space.n, l->work, y, l->x);
  return log_length(l, l->work) <= 0;
}

static bool is_noise(Look *l, const void *y) {
  enclosure_run_around(l->enclosure, &l->ar, y, l->log_ulps);
  return !(l->enclosure->defects & MAY_JUMP) && enclosure_excluded(l->enclosure) < 0;
}

static bool find_correction(Look *l, Point *p) {
  size_t n = l->space.n;
  Matrix *jacobian = matrix_new(&l->space, false);
  evaluator_difference(l->evaluator, jacobian->values, p->y, p->y);
  const void *f = evaluator_value(l->evaluator, p->y);

  numbers_copy(&l->ar, n, p->u, f);
  bool is_found = spend(l, matrix_factor_products(jacobian)) && matrix_solve(p->u, 1, jacobian);
  p->is_damped = !is_found || log_length(l, p->u) > -1;
  if (p->is_damped)
    is_found = spend(l, damped_products(jacobian)) && damped_solve(p->u, jacobian, f, l->log_reach);
  matrix_release(jacobian);
  p->log_u = log_length(l, p->u);
  return is_found;
}

// Completes a point from its y. False if the look cannot go on from there, or has no need to.
static bool visit(Look *l, Point *p) {
  p->log_residual = NAN;
  if (l->is_at_root || !is_within_reach(l, p->y) || !spend(l, tape_products(l->site))) return false;
  const void *f = evaluator_value(l->evaluator, p->y);
  bool is_defined = numbers_finite(&l->ar, l->space.n, f);
  p->log_residual = is_defined ? numbers_magnitude(&l->ar, l->space.n, f, NORM_2) : INFINITY;
  if (!is_defined) return false;

  l->is_at_root = p->log_residual == -INFINITY || is_noise(l, p->y);
  return !l->is_at_root && find_correction(l, p);
}

static void move_to_trial(Look *l) {
  Point spare = l->before;
  l->before = l->now;
  l->now = l->trial;
  l->trial = spare;
}

// Tries y - factor 2^exponent v.
static bool try_step(Look *l, double factor, double exponent, const void *v) {
  add_multiple(&l->ar, l->space.n, l->trial.y, l->now.y, -factor, exponent, v, l->work);
  return visit(l, &l->trial);
}

// A step that leaves the domain of F, or the reach, is halved.
static bool take_step(Look *l) {
  for (int halvings = 0; halvings < PATIENCE; halvings++) {
    bool is_taken = try_step(l, 1, -halvings, l->now.u);
    if (halvings == 0) l->is_outside = !is_taken && l->trial.log_residual == INFINITY;
    if (!is_taken) continue;
    move_to_trial(l);
    return true;
  }
  return false;
}

// e = u Δy / Δu in each component, or u where that has not changed.
static void estimate_error(Look *l, void *e) {
  const Arith *ar = &l->ar;
  size_t n = l->space.n;
  numbers_binary(ar, OP_SUB, n, e, l->now.y, l->before.y);
  numbers_binary(ar, OP_SUB, n, l->work, l->now.u, l->before.u);
  numbers_binary(ar, OP_DIV, n, e, e, l->work);
  for (size_t j = 0; j < n; j++)
    if (!numbers_finite(ar, 1, number_at(ar, e, j))) number_set(ar, number_at(ar, e, j), 1);
  numbers_binary(ar, OP_MUL, n, e, e, l->now.u);
}

static void try_leap(Look *l) {
  size_t n = l->space.n;
  void *e = l->trial.u;
  estimate_error(l, e);
  add_multiple(&l->ar, n, l->trial.y, l->now.y, 1, -l->leap, e, l->work);
  numbers_binary(&l->ar, OP_SUB, n, l->trial.y, l->trial.y, e);

  bool is_kept = visit(l, &l->trial) && l->trial.log_u <= l->now.log_u - l->leap + 2;
  if (is_kept) move_to_trial(l);
  l->leap = is_kept ? 2 * l->leap : fmax(l->leap / 2, SHORTEST_LEAP);
}

// A damped step that leaves |F| as it is has met a minimum.
static bool is_stationary(const Look *l) {
  return l->before.is_damped && fabs(l->now.log_residual - l->before.log_residual) < 0x1p-30;
}

// Whether the residual falls to the rounding noise, or under the goal. Near some singular roots
// Newton's method is chaotic, and a lucky residual stays the least for long. So a step that lowers
// the residual does not count against the root, even if it sets no record.
static Truth descend(Look *l, double log_goal) {
  for (int steps = 0, idle = 0; idle < PATIENCE; steps++) {
    if (l->now.log_residual <= l->log_lowest - 1) {
      numbers_copy(&l->ar, l->space.n, l->lowest, l->now.y);
      l->log_lowest = l->now.log_residual;
      idle = 0;
    }
    if (l->log_lowest < log_goal) return YES;
    if (steps == MOST_STEPS) return UNKNOWN;
    if (!take_step(l) || is_stationary(l)) break;
    idle += l->now.log_residual > l->before.log_residual + LOG_FALL;
    if (l->now.log_u > l->before.log_u + LOG_FAST) try_leap(l);
    job_poll(l->space.job);
  }
  if (l->is_at_root) return YES;

  // The steps of a system may jam against the edge of its domain, and the root lie along that edge.
  bool is_jammed = l->is_outside && l->space.n > 1;
  return is_jammed || l->products < 0 ? UNKNOWN : NO;
}

static Look *look_new(Job *job, const Site *site, long bits, const double *log_reach) {
  size_t n = site->n;
  bool is_complex = site->ar->is_complex;
  Look *l = JOB_NEW(job, Look, 1);
  *l = (Look){.site = site,
              .ar = arith_multiple(bits, is_complex),
              .enclosure = enclosure_new(job, site->tape, bits, is_complex),
              .log_reach = log_reach,
              .log_ulps = JOB_NEW(job, double, n),
              .log_lowest = INFINITY,
              .leap = SHORTEST_LEAP};
  l->products = MOST_PRODUCTS * arith_multiple(site->ar->bits + MORE_BITS, false).cost / l->ar.cost;
  l->evaluator = evaluator_new(job, &site->evaluator->function, &l->ar, 1);
  l->space = (Space){.job = job, .ar = &l->ar, .n = n, .pattern = evaluator_pattern(l->evaluator)};

  void **vectors[] = {&l->x,        &l->lowest,   &l->work,    &l->now.y,  &l->now.u,
                      &l->before.y, &l->before.u, &l->trial.y, &l->trial.u};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
    *vectors[k] = numbers_from(job, &l->ar, n, site->ar, site->x);
  for (size_t j = 0; j < n; j++) {
    l->evaluator->typical[j] = site->log_scale[j];
    l->log_ulps[j] = site->log_scale[j] + LOG_NOISE_ULPS - (double)bits;
  }
  return l;
}

// x itself may be a jump, or the middle between two roots. So the look starts beside it, and off
// the real axis if it can. The shift takes each sign in turn, as F may be defined on one side only.
static bool start_beside(Look *l, const double *log_radius) {
  const double turn[2] = {0.8, 0.6};
  const Arith *ar = &l->ar;
  size_t n = l->space.n;
  void *shift = l->before.u;
  for (int tries = 0; tries < 4; tries++) {
    for (size_t j = 0; j < n; j++) {
      double factor = tries < 2 ? probe_scatter(j, 0) : fabs(probe_scatter(j, 0));
      number_set_scaled(ar, number_at(ar, shift, j), tries % 2 ? -factor : factor, log_radius[j]);
    }
    numbers_convert(ar, 1, l->work, &ARITH_COMPLEX, turn);
    numbers_scale(ar, n, shift, l->work, shift);
    if (!try_step(l, 1, 0, shift)) continue;
    move_to_trial(l);
    return true;
  }
  return false;
}

// The bits that a sum needs to keep every term, and a function to show its slope.
static double find_span(Job *job, const Site *site, const double *log_radius) {
  Enclosure *on_box = enclosure_new(job, site->tape, site->ar->bits, site->ar->is_complex);
  enclosure_run_around(on_box, site->ar, site->x, log_radius);
  double span = fmax(enclosure_log_span(on_box), -enclosure_log_least_slope(on_box));
  job_free(job, on_box->job);
  return span;
}

static const double *find_reach(Job *job, const Site *site, const double *log_radius) {
  double *log_reach = JOB_NEW(job, double, site->n);
  double log_share = site_log_largest_share(site, log_radius);
  for (size_t j = 0; j < site->n; j++)
    log_reach[j] = site->log_scale[j] + log_share + LOG_REACH + log2((double)site->n) / 2;
  return log_reach;
}

static Truth look_twice(Job *job, const Site *site, long bits, const double *log_radius) {
  const double *log_reach = find_reach(job, site, log_radius);
  Look *first = look_new(job, site, bits, log_reach);
  if (!start_beside(first, log_radius)) return first->is_at_root ? YES : UNKNOWN;
  Truth falls = descend(first, -INFINITY);
  if (falls != NO) return falls;

  Look *last = look_new(job, site, bits + LAST_BITS, log_reach);
  numbers_convert(&last->ar, site->n, last->now.y, &first->ar, first->lowest);
  if (!visit(last, &last->now)) return last->is_at_root ? YES : UNKNOWN;
  return descend(last, last->now.log_residual + LOG_CLEAR_FALL);
}

static Truth follow_newton(Job *job, const Site *site, const double *log_radius) {
  double span = find_span(job, site, log_radius);
  long bits = site->ar->bits + MORE_BITS + (long)fmin(span, MOST_SPAN);
  Truth falls = look_twice(job, site, bits, log_radius);
  return falls == YES && span > MOST_SPAN ? UNKNOWN : falls;
}

static bool propagation_excludes(Job *job, const Site *site, const double *log_radius) {
  Enclosure *reach = enclosure_new(job, site->tape, 0, site->ar->is_complex);
  enclosure_run_around(reach, site->ar, site->x, find_reach(job, site, log_radius));

  const RealForm *form = real_form_new(job, site->tape);
  SideConverter converter = side_converter_new(job, &ARITH_INTERVAL);
  Side *box = sides_new(job, form->n);
  for (int j = 0; j < form->n; j++) {
    const void *unknown = number_at(&reach->ar, reach->box, form->is_complex ? j / 2 : j);
    int part = form->is_complex ? j % 2 : 0;
    side_from_interval(&converter, box + j, number_at(&ARITH_INTERVAL, unknown, part));
  }
  const RealRanges *constants = real_ranges_new(job, form, reach->interpreter);
  return !propagation_start(propagation_new(job, constants), box);
}

Truth second_look(const Site *site, const double *log_radius, bool has_jacobian) {
  Job *job = job_part(site->job);
  Truth falls = has_jacobian ? follow_newton(job, site, log_radius) : UNKNOWN;
  if (falls == UNKNOWN && propagation_excludes(job, site, log_radius)) falls = NO;
  job_free(site->job, job);
  return falls;
}
