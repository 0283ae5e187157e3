#include "solver/bracket.h"

#include "solver/sign.h"
#include "tape/pole.h"
#include "tape/split.h"

#include <math.h>

static void *end(const Bracket *b, int side) {
  return number_at(&b->ar, b->ends, (size_t)side);
}

static double sign_at(Engine *e, const void *point) {
  return split_sign(e->scratch, evaluator_value(e->evaluator, point));
}

static bool encloses(const Bracket *b, Engine *e, const void *point) {
  return split_is_between(e->scratch, end(b, 0), point, end(b, 1));
}

// Also brings the ends to the engine's precision.
static bool applies(Bracket *b, Engine *e) {
  if (e->n > 1 || e->ar.is_complex) return false;
  if (!b->ends || b->ar.bits != e->ar.bits) {
    void *ends = numbers_new(b->job, &e->ar, 2);
    if (b->holds) numbers_convert(&e->ar, 2, ends, &b->ar, b->ends);
    b->ends = ends;
    b->ar = e->ar;
  }
  return true;
}

// Makes a point the end of its sign, or both ends if it is a root. False if F is not defined there.
static bool take(Bracket *b, Engine *e, const void *point) {
  double sign = sign_at(e, point);
  for (int side = 0; side < 2; side++) {
    if (!(side ? sign >= 0 : sign <= 0)) continue;
    numbers_copy(&e->ar, 1, end(b, side), point);
    b->log_f[side] = engine_size(e, evaluator_value(e->evaluator, point));
  }
  return !isnan(sign);
}

static bool open_between(Bracket *b, Engine *e, const void *p, const void *q) {
  if (!numbers_finite(&e->ar, 1, p) || !numbers_finite(&e->ar, 1, q)) return false;
  b->holds = sign_at(e, p) * sign_at(e, q) < 0 && take(b, e, p) && take(b, e, q);
  return b->holds;
}

// A zero is a root only if F is not zero beside it too, as where F underflows.
static bool open_at_zero(Bracket *b, Engine *e, const void *point) {
  if (!numbers_finite(&e->ar, 1, point) || sign_at(e, point) != 0) return false;
  take(b, e, point);
  for (int side = -1; side <= 1; side += 2) {
    engine_displace(e, end(b, 0), LOG_LOCAL, 0, side);
    if (split_is_between(e->scratch, e->x, e->trial, end(b, 0)) && sign_at(e, e->trial) == 0)
      return false;
  }
  return b->holds = true;
}

bool bracket_from_box(Bracket *b, Engine *e) {
  const Box *box = e->evaluator->box;
  if (!box || !applies(b, e)) return false;
  b->is_of_box = open_between(b, e, box->lo, box->hi);
  return b->is_of_box || open_between(b, e, e->x, box->lo) || open_between(b, e, e->x, box->hi) ||
         open_at_zero(b, e, box->lo) || open_at_zero(b, e, box->hi);
}

// Closes in on the first pole from p towards q, until F has changed its sign before it. If F has
// not, `past` becomes the mirror image, in the pole, of the last point with a sure sign.
static bool open_before_pole(Bracket *b, Engine *e, const void *p, const void *q, void *past) {
  void *near = end(b, 0), *far = end(b, 1);
  numbers_copy(&e->ar, 1, near, p);
  numbers_copy(&e->ar, 1, past, p);
  numbers_copy(&e->ar, 1, far, q);
  for (int k = 0; k < MOST_STEPS; k++) {
    split_point(e->scratch, e->trial, near, far);
    bool is_beyond = pole_lies_between(e->evaluator, near, e->trial);
    if (!is_beyond && sign_is_sure(e, e->trial, far)) {
      if (open_between(b, e, p, e->trial)) return true;
      numbers_copy(&e->ar, 1, past, e->trial);
    }
    numbers_copy(&e->ar, 1, is_beyond ? far : near, e->trial);
  }
  number_binary(&e->ar, OP_SUB, past, far, past);
  number_binary(&e->ar, OP_ADD, past, far, past);
  return false;
}

// Looks from p towards q, as far as the first pole at which F changes its sign. A divisor may also
// vanish in a removable 0/0, where F keeps its sign, and the look goes on past that.
static bool open_along(Bracket *b, Engine *e, const void *p, const void *q) {
  if (!pole_lies_between(e->evaluator, p, q)) return open_between(b, e, p, q);

  void *from = numbers_from(e->job, &e->ar, 1, &e->ar, p), *past = numbers_new(e->job, &e->ar, 1);
  for (int poles = 0; poles < PATIENCE; poles++) {
    if (open_before_pole(b, e, from, q, past)) break;
    if (sign_at(e, past) != sign_at(e, p) || !split_is_between(e->scratch, from, past, q)) break;
    if (!pole_lies_between(e->evaluator, past, q)) {
      open_between(b, e, past, q);
      break;
    }
    numbers_copy(&e->ar, 1, from, past);
  }
  job_free(e->job, from);
  job_free(e->job, past);
  return b->holds;
}

// A step may pass both a root and a pole, and so show no change of sign. A tape shows the pole.
// Without one, a step longer than the scale of x is also sampled at that length.
bool bracket_from_step(Bracket *b, Engine *e, const void *point) {
  if (!applies(b, e) || !numbers_finite(&e->ar, 1, point)) return false;
  number_binary(&e->ar, OP_SUB, e->trial, point, e->x);
  double log_share = probe_log_scale(e->evaluator, e->x, 0) - engine_size(e, e->trial);
  if (log_share < 0 && !e->evaluator->function.tape) {
    engine_step_from(e, e->trial, e->x, log_share, e->trial);
    // That is often 0 but for the rounding, and beside a 0/0 the sign of F is noise.
    if (engine_size(e, e->trial) < engine_size(e, e->x) + 4 * LOG_LOCAL) {
      number_set(&e->ar, e->trial, 0);
      box_clip(e->evaluator->box, e->trial);
    }
    if (open_between(b, e, e->x, e->trial)) return true;
  }
  return open_along(b, e, e->x, point);
}

double scan_log_reach(int k) {
  return k < 0 ? -INFINITY : LOG_LOCAL + k / 4.0 + exp2(k / 6.0) / 1024;
}

bool bracket_scan(Bracket *b, Engine *e) {
  if (!applies(b, e)) return false;
  void *points = numbers_new(e->job, &e->ar, 2);
  const void *near = points, *far = number_at(&e->ar, points, 1);
  for (b->holds = false; !b->holds && scan_log_reach(b->scanned / 2) < LOG_DIVERGED; b->scanned++) {
    for (int i = 0; i < 2; i++) {
      void *point = number_at(&e->ar, points, (size_t)i);
      number_set_scaled(&e->ar, point, b->scanned % 2 ? -1 : 1,
                        scan_log_reach(b->scanned / 2 + i - 1) +
                            probe_log_scale(e->evaluator, e->x0, 0));
      number_binary(&e->ar, OP_ADD, point, point, e->x0);
      box_clip(e->evaluator->box, point);
    }
    b->age = 0;
    b->holds = open_along(b, e, near, far) ||
               (pole_lies_between(e->evaluator, near, far) && open_along(b, e, far, near));
    job_poll(e->job);
  }
  job_free(e->job, points);
  return b->holds;
}

// Moves each end towards the cut in `trial`, where F is not defined. False if neither can move.
static bool approach_cut(Bracket *b, Engine *e, bool avoids_noise) {
  // With more tries, an end would creep up to the noise bit by bit.
  const int tries = avoids_noise ? 2 * PATIENCE : MOST_STEPS;
  bool moved = false;
  for (int side = 0; side < 2; side++) {
    split_point(e->scratch, e->next, e->trial, end(b, side));
    for (int k = 0; k < tries && encloses(b, e, e->next); k++) {
      if ((!avoids_noise || sign_is_sure(e, e->next, e->trial)) && take(b, e, e->next)) {
        moved = true;
        break;
      }
      split_point(e->scratch, e->next, e->next, end(b, side));
    }
    if (!encloses(b, e, e->trial)) break;
  }
  return moved;
}

// False if neither end can move.
static bool bisect(Bracket *b, Engine *e) {
  split_point(e->scratch, e->trial, end(b, 0), end(b, 1));
  if (!encloses(b, e, e->trial)) return false;
  return take(b, e, e->trial) || approach_cut(b, e, true) || approach_cut(b, e, false);
}

static const void *better_end(const Bracket *b) {
  return end(b, b->log_f[1] < b->log_f[0]);
}

// The method is due 2^(age / 3) bits, which any order above 1.26 delivers in the end.
static double bits_due(const Bracket *b) {
  return exp2((double)b->age / PATIENCE);
}

bool bracket_keeps(Bracket *b, Engine *e, bool has_candidate) {
  applies(b, e);
  if (encloses(b, e, e->x)) take(b, e, e->x);
  if (!has_candidate) return false;
  if (encloses(b, e, e->next)) take(b, e, e->next);

  bool keeps = engine_equal(e, e->next, better_end(b)) &&
               engine_size(e, e->f_next) <= engine_size(e, e->f) + LOG_HALF &&
               engine_relative_step(e) < -LOG_FAST - bits_due(b);
  b->age += keeps;
  return keeps;
}

// Makes as many bisections as there are bits due, and doubles that amount.
bool bracket_bisect(Bracket *b, Engine *e) {
  for (long k = 0; (double)k < bits_due(b) || engine_equal(e, better_end(b), e->x); k++) {
    if (!bisect(b, e)) break;
    job_poll(e->job);
  }
  b->age += PATIENCE;
  engine_replace(e, better_end(b));
  return !engine_equal(e, e->next, e->x);
}

// The middle of a box says nothing of the size of its root. So a small candidate sets its own scale
// if F changes over √ε of it.
void bracket_rescale(const Bracket *b, Engine *e) {
  double *log_typical = &e->evaluator->typical[0], log_size = engine_size(e, e->next);
  double log_before = *log_typical;
  bool is_zero = split_is_least(&e->ar, e->next);
  if (b->is_of_box && is_zero) evaluator_set_typical(e->evaluator, &e->ar, e->x0);
  if (!b->is_of_box || is_zero || log_size > log_before + LOG_LOCAL) return;

  *log_typical = log_size;
  engine_displace(e, e->next, (double)-e->ar.bits / 2, 0, 1);
  if (engine_equal(e, evaluator_value(e->evaluator, e->trial), e->f_next))
    *log_typical = log_before;
}

double bracket_log_width(const Bracket *b, Engine *e) {
  number_binary(&b->ar, OP_SUB, e->trial, end(b, 0), end(b, 1));
  return engine_size(e, e->trial);
}

// |F(x + h) - F(x)|, or |F(x + h)|, over |F(x)|. NaN outside the domain.
static double log_ratio_beside(Engine *e, double log_h, int side, bool of_change) {
  engine_displace(e, e->x, log_h, 0, side);
  numbers_copy(&e->ar, 1, e->f_trial, evaluator_value(e->evaluator, e->trial));
  if (of_change) number_binary(&e->ar, OP_SUB, e->f_trial, e->f_trial, e->f);
  return engine_size(e, e->f_trial) - engine_size(e, e->f);
}

// Away from a pole |F| falls on both sides. On one side of a jump F changes by much less than its
// size, or never; near a root even rounding errors change it by as much.
Crossing bracket_crossing(Engine *e) {
  if (fmax(log_ratio_beside(e, LOG_LOCAL, -1, false), log_ratio_beside(e, LOG_LOCAL, 1, false)) <
      LOG_HALF)
    return CROSSING_POLE;

  for (int side = -1; side <= 1; side += 2) {
    double log_change = -INFINITY;
    for (double log_h = -0.7 * (double)e->ar.bits; log_h < LOG_LOCAL && log_change == -INFINITY;
         log_h /= 2)
      log_change = log_ratio_beside(e, log_h, side, true);
    if (log_change < LOG_LOCAL) return CROSSING_JUMP;
  }
  return CROSSING_ROOT;
}
