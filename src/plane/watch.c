#include "plane/watch.h"

#include <math.h>
#include <string.h>

enum {
  SHORTEST_WINDOW = 4,
  SHORTEST_WAIT = 32,    // for a displaced orbit to come back
  MAX_DISPLACEMENTS = 3, // each with 4 times the wait
  FAR_STEPS = 8          // of growth beyond FAR, after which an orbit has diverged
};

// The resolution is tol / 1000, kept between these shares of |w|. The finer is above the rounding
// errors of most steps; the coarser keeps a displacement within the basin.
static const double FINEST = 1e-9, COARSEST = 1e-6;

// An exponent that is safely above 1.
static const double SUMMABLE = 1.1;

// Of orbits that creep to infinity: the least exponent of |w|, and the radius of a direction.
static const double SLOWEST_GROWTH = 0.02, SAME_DIRECTION = 0.1;

static const double GOLDEN_ANGLE = 2.399963229728653;

static double square_of(double complex w) {
  return creal(w) * creal(w) + cimag(w) * cimag(w);
}

double complex watch_shadow(const Watch *watch, const double *parts) {
  double complex w = 0;
  for (size_t j = 0; j < watch->part_count; j++) w += watch->weights[j] * parts[j];
  return w;
}

void watch_shadows(const Watch *watch, double complex *shadows, double *const *parts,
                   size_t count) {
  for (size_t i = 0; i < count; i++) shadows[i] = parts[0][i];
  for (size_t j = 1; j < watch->part_count; j++) {
    double complex weight = watch->weights[j];
    for (size_t i = 0; i < count; i++) shadows[i] += weight * parts[j][i];
  }
}

Watch watch_new(Job *job, const Plane *plane, int patience, double unit) {
  const Arith *ar = &plane->program->ar;
  size_t count = plane->function->inputs * (ar->is_complex ? 2 : 1);
  double complex *weights = JOB_NEW(job, double complex, count);
  double *direction = JOB_NEW(job, double, count);
  Watch watch = {.patience = patience,
                 .tolerance = number_to_double(ar, plane->tolerance),
                 .unit = unit,
                 .part_count = count,
                 .weights = weights,
                 .direction = direction};

  // The direction cos(arg cⱼ - 1) lies in no plane of symmetry, and its terms do not cancel in w.
  for (size_t j = 0; j < count; j++) {
    weights[j] = j == 0 ? 1 : j == 1 ? I : cexp(I * GOLDEN_ANGLE * (double)j);
    direction[j] = cos(carg(weights[j]) - 1);
  }
  double length = cabs(watch_shadow(&watch, direction));
  for (size_t j = 0; j < count; j++) direction[j] /= length;
  return watch;
}

static double resolution_at(const Watch *watch, double complex w) {
  double size = fmax(sqrt(square_of(w)), watch->unit);
  return fmin(fmax(watch->tolerance / 1000, FINEST * size), COARSEST * size);
}

double watch_closeness(const Watch *watch, double complex w) {
  return 100 * resolution_at(watch, w);
}

static void begin_stage(Watcher *watcher, WatchStage stage, double complex w, int index, int length,
                        double radius) {
  watcher->stage = stage;
  watcher->reference = w;
  watcher->since = index;
  watcher->until = index + length;
  watcher->radius = radius;
}

static void begin_window(const Watch *watch, Watcher *watcher, double complex w, int index) {
  int length = index / 2 > SHORTEST_WINDOW ? index / 2 : SHORTEST_WINDOW;
  begin_stage(watcher, WATCH_SEARCHING, w, index, length, resolution_at(watch, w));
  watcher->lowest = w;
  watcher->before = watcher->closest;
  watcher->closest.square = INFINITY;
}

// Steps that shrink as k⁻ᵃ have this a.
static double exponent_of(const Return *now) {
  return now->fall / log(1.5);
}

// Chaos gives each window another lag, and a rotation the same distance. Near a cycle, the distance
// falls at one lag: as μᵏ, whose fall grows by half with each window, or as k⁻ᵃ if |μ| = 1, whose
// fall is a ln 1.5. Those steps have a finite sum only if a > 1.
static bool is_worth_following(const Plane *plane, const Watcher *watcher) {
  const Return *now = &watcher->closest, *before = &watcher->before;
  if (now->lag != before->lag) return now->fall > log(3); // it may just have been caught

  bool is_turning = now->turn + before->turn > 0.02; // it follows no law yet
  if (is_turning && watcher->since < 8 * plane->watch->patience) return true;

  bool is_geometric = now->fall / before->fall > 1.2;
  if (now->fall < 0) return is_geometric && now->fall < -0.1; // it leaves a cycle, or runs away
  if (!is_geometric && exponent_of(now) < SUMMABLE) return false;

  // The two windows began since / 3 steps apart. The later stages need a third of the time.
  double fall_per_step = now->fall / (watcher->since / 3.0);
  double distance = sqrt(now->square) / (now->lag * fall_per_step);
  double steps_needed = log(distance / watcher->radius) / fall_per_step;
  return watcher->since + steps_needed < plane->max_iterations * 2 / 3.0;
}

// If infinity has the multiplier 1, then w^q is about c + k, for some q. With θ = Re k/(c + k), the
// modulus grows with the exponent θ/q, and the steps shrink with θ - θ/q. θ > 1/2 means k > |c|.
static bool seems_to_escape(const Watcher *watcher, double complex w, int index) {
  double growth = log(cabs(w) / cabs(watcher->reference)) / log((double)index / watcher->since);
  double shrinking = exponent_of(&watcher->closest);
  return watcher->closest.lag == watcher->before.lag && shrinking < 1 && growth > SLOWEST_GROWTH &&
         growth + shrinking > 0.5;
}

static void end_window(const Plane *plane, Watcher *watcher, double complex w, int index) {
  Return *now = &watcher->closest;
  now->fall = log(watcher->before.square / now->square) / 2;
  now->turn = fabs(now->fall - watcher->before.fall);

  // The return to this iterate takes a quarter more, and the last two stages a third more.
  bool has_time = index * 1.25 * (4.0 / 3) < plane->max_iterations;
  if (has_time && (index < plane->watch->patience || is_worth_following(plane, watcher))) {
    begin_window(plane->watch, watcher, w, index);
    return;
  }

  watcher->period = now->lag;
  if (seems_to_escape(watcher, w, index)) {
    watcher->stage = WATCH_ESCAPING;
    watcher->lowest = w / cabs(w);
    watcher->radius = SAME_DIRECTION;
    return;
  }

  bool creeps = now->lag == watcher->before.lag && now->fall > 0.05;
  watcher->stage = creeps ? WATCH_CREEPING : WATCH_UNSETTLED;
  if (!creeps || exponent_of(now) < SUMMABLE) return;

  // From a step of g at k, the steps to come add up to g k / (lag (a - 1)). That must be a short
  // way, or it does not tell one cycle from another.
  watcher->radius = sqrt(now->square) * watcher->since / (now->lag * (exponent_of(now) - 1));
  if (watcher->radius < fmax(cabs(w), plane->watch->unit) / 10) watcher->stage = WATCH_SLOW;
}

// Growth by a steady factor would take very long to pass MAX_ESCAPE, and overflow on the way.
static bool runs_away(Watcher *watcher, double complex w) {
  double square = square_of(w);
  bool grows = square > FAR * FAR && square > watcher->far_square;
  watcher->far_steps = grows ? watcher->far_steps + 1 : 0;
  watcher->far_square = square;
  return watcher->far_steps == FAR_STEPS;
}

static void keep_lowest(Watcher *watcher, double complex w) {
  if (shadow_rank(w) < shadow_rank(watcher->lowest)) watcher->lowest = w;
}

// Distances compare only at one point of a cycle, so the next window must begin at the same.
static bool is_in_phase(const Watcher *watcher, int lag) {
  int period = watcher->closest.lag;
  return period == 0 || lag % period == 0 || 4 * period > watcher->until - watcher->since;
}

static void search(const Plane *plane, Watcher *watcher, double complex w, int index) {
  int lag = index - watcher->since;
  double square = square_of(w - watcher->reference);
  keep_lowest(watcher, w);
  if (square < watcher->closest.square) watcher->closest = (Return){.square = square, .lag = lag};

  if (square < watcher->radius * watcher->radius && 4 * lag >= watcher->since) {
    // The orbit is now far nearer to its cycle than it was at the reference.
    watcher->displacement = fmax(10 * sqrt(square), watcher->radius);
    watcher->lowest = w;
    memcpy(watcher->before_reference, watcher->earlier, sizeof watcher->earlier);
    begin_stage(watcher, WATCH_MEASURING, w, index, lag, 4 * watcher->radius);
  } else if (index >= watcher->until && is_in_phase(watcher, lag)) {
    end_window(plane, watcher, w, index);
  }
}

// The time that it took to settle tells how long the orbit needs to come back.
static double displace(Watcher *watcher, double complex w, int index, int period) {
  int wait = index / 4 > SHORTEST_WAIT ? index / 4 : SHORTEST_WAIT;
  wait <<= 2 * watcher->displacements++;
  watcher->period = period;
  begin_stage(watcher, WATCH_DISPLACED, w, index, (wait / period + 1) * period,
              watcher->displacement / 4);
  return watcher->displacement;
}

static bool is_back(const Watcher *watcher, double complex w) {
  return square_of(w - watcher->reference) < watcher->radius * watcher->radius;
}

static bool came_the_same_way(const Watch *watch, const Watcher *watcher) {
  for (int k = 0; k < 2; k++) {
    double complex then = watcher->before_reference[k];
    if (cabs(watcher->earlier[k] - then) > watch_closeness(watch, then)) return false;
  }
  return true;
}

// A steady drift that has undone 3/4 of the displacement moves by 3/16 of it in a quarter of that
// time. So an orbit that moves by under 1/8 of it is slowing down.
static void begin_stay(Watcher *watcher, double complex w, int index) {
  int turns = (index - watcher->since) / (4 * watcher->period) + 1;
  begin_stage(watcher, WATCH_STAYING, w, index, turns * watcher->period, watcher->displacement / 8);
}

// An orbit that began next to a weak attractor has settled sooner than it can come back.
static void try_again(const Watch *watch, Watcher *watcher, double complex w, int index) {
  bool is_near = cabs(w - watcher->reference) < watch_closeness(watch, w);
  if (is_near && watcher->displacements < MAX_DISPLACEMENTS)
    begin_window(watch, watcher, w, index);
  else
    watcher->stage = WATCH_UNSETTLED;
}

// Returns the displacement, or 0.
static double advance(const Plane *plane, Watcher *watcher, double complex w, int index) {
  switch (watcher->stage) {
  case WATCH_SEARCHING:
    if (index == 0)
      begin_window(plane->watch, watcher, w, index);
    else
      search(plane, watcher, w, index);
    break;

  case WATCH_MEASURING:
    if (is_back(watcher, w) && came_the_same_way(plane->watch, watcher))
      return displace(watcher, w, index, index - watcher->since);
    keep_lowest(watcher, w);
    if (index >= watcher->until) begin_window(plane->watch, watcher, w, index);
    break;

  case WATCH_DISPLACED:
  case WATCH_STAYING:
    if (index < watcher->until) break;
    if (!is_back(watcher, w))
      try_again(plane->watch, watcher, w, index);
    else if (watcher->stage == WATCH_DISPLACED)
      begin_stay(watcher, w, index);
    else
      watcher->stage = WATCH_SETTLED;
    break;

  case WATCH_ARRIVING:
    if (is_back(watcher, w)) watcher->stage = WATCH_SETTLED;
    break;

  default: break;
  }
  return 0;
}

// A step may divide 0 by 0 on a fixed point. If the orbit halts there again, it has come back.
static double take_halt(const Watch *watch, Watcher *watcher, double complex w, int index) {
  if (watcher->stage >= WATCH_DISPLACED) {
    watcher->stage = is_back(watcher, w) ? WATCH_SETTLED : WATCH_UNSETTLED;
    return 0;
  }
  watcher->lowest = w;
  watcher->displacement = 10 * resolution_at(watch, w);
  return displace(watcher, w, index, 1);
}

double watch_iterate(const Plane *plane, Orbit *orbit, double complex w) {
  Watcher *watcher = &plane->watch->watchers[orbit->item];
  if (orbit->last >= plane->max_iterations) return 0;

  if (runs_away(watcher, w)) {
    orbit->fate = OUTCOME_DIVERGED;
    return 0;
  }

  double displacement = orbit->fate == FATE_OPEN ? advance(plane, watcher, w, orbit->last)
                                                 : take_halt(plane->watch, watcher, w, orbit->last);
  orbit->fate = watcher->stage >= WATCH_SETTLED ? OUTCOME_UNDECIDED : FATE_OPEN;
  watcher->last = orbit->last;
  watcher->earlier[1] = watcher->earlier[0];
  watcher->earlier[0] = w;
  return displacement;
}
