#include "proof/pace.h"

#include <math.h>

// A window is slow if it does under 2^LOG_SLOW_SHARE of the work, which would then take 8 million
// boxes, and if it stays within 2^LOG_NEAR of the scale. A large system is never that local.
enum { WINDOW = 2048, LOG_SLOW_SHARE = -12, LOG_NEAR = -4 };

// The boxes that may crawl before there is a floor. Where F is smooth the crawl has an end, which
// may be near. Towards a singular point the boxes shrink for ever.
enum { SMOOTH_PATIENCE = 128 * WINDOW, SINGULAR_PATIENCE = 4 * WINDOW };

// The floor starts at twice the mean width of a slow window, and doubles after so many boxes under
// it. It ends after a window with none of them, since a root needs smaller boxes than its
// surroundings.
enum { LOG_FIRST_FLOOR = 1, BOXES_PER_FLOOR = 4 * WINDOW };

Pace *pace_new(Job *job, Examiner *examiner, Clusters *clusters, const Side *whole) {
  size_t n = clusters->n;
  Side *sides = sides_new(job, 5 * n);
  Pace *p = JOB_NEW(job, Pace, 1);
  *p = (Pace){.n = clusters->n,
              .examiner = examiner,
              .clusters = clusters,
              .log_most_scale = JOB_NEW(job, double, n),
              .hull = sides,
              .zone = sides + n,
              .aside = sides + 2 * n,
              .spare = {.box = sides + 3 * n, .other = sides + 4 * n}};
  for (size_t j = 0; j < n; j++) p->log_most_scale[j] = side_log_width(whole + j);
  return p;
}

// The size of a side, or a unit if that is more; but at most the width of the whole box.
static double log_scale(const Pace *p, const Side *box, int j) {
  return fmin(fmax(side_log_least(box + j), 0), p->log_most_scale[j]);
}

// fmax ignores a side that is a point in the whole box too.
static double log_relative_width(const Pace *p, const Side *box) {
  double widest = -INFINITY;
  for (int j = 0; j < p->n; j++)
    widest = fmax(widest, side_log_width(box + j) - log_scale(p, box, j));
  return widest;
}

void pace_note_box(Pace *p, const Side *box) {
  (p->boxes++ > 0 ? sides_include : sides_copy)(p->n, p->hull, box);
  p->log_widths += fmax(log_relative_width(p, box), -2 * DOUBLE_BITS);
}

void pace_note_progress(Pace *p, double share) {
  p->share += share;
}

void pace_note_root(Pace *p) {
  p->crawled = 0;
}

static void set_to_surroundings(const Pace *p, Side *out, const Side *box) {
  sides_copy(p->n, out, box);
  for (int j = 0; j < p->n; j++) side_widen(out + j, log_scale(p, box, j) + LOG_NEAR, DOUBLE_BITS);
}

// Why F is not smooth on the spare box; or else CAUSE_CANCELLATION.
static Cause diagnose_spare(Pace *p) {
  Cause cause = examine_cause(p->examiner, &p->spare);
  return cause == CAUSE_MULTIPLE_ROOT ? CAUSE_CANCELLATION : cause;
}

void pace_close_zone(Pace *p) {
  if (p->aside_count > 0) {
    sides_copy(p->n, p->spare.box, p->aside);
    clusters_add_region(p->clusters, p->aside, diagnose_spare(p));
  }
  p->has_zone = false;
  p->aside_count = 0;
}

static void judge_slow_window(Pace *p) {
  double log_floor = p->log_widths / (double)p->boxes + LOG_FIRST_FLOOR;
  set_to_surroundings(p, p->spare.box, p->hull);
  if (p->has_zone && sides_meet(p->n, p->zone, p->hull)) {
    sides_include(p->n, p->zone, p->spare.box);
    p->log_floor = fmax(p->log_floor, log_floor);
    return;
  }

  p->crawled += p->boxes;
  bool is_smooth = diagnose_spare(p) == CAUSE_CANCELLATION;
  if (p->crawled < (is_smooth ? SMOOTH_PATIENCE : SINGULAR_PATIENCE)) return;
  pace_close_zone(p);
  set_to_surroundings(p, p->zone, p->hull);
  p->has_zone = true;
  p->log_floor = log_floor;
}

void pace_judge(Pace *p) {
  if (p->boxes < WINDOW) return;
  if (p->share < exp2(LOG_SLOW_SHARE) && log_relative_width(p, p->hull) < LOG_NEAR)
    judge_slow_window(p);
  else if (p->under_floor == 0)
    pace_close_zone(p);
  p->boxes = p->under_floor = 0;
  p->share = p->log_widths = 0;
}

// The zone follows the boxes, as along a surface of roots.
bool pace_sets_aside(Pace *p, const Side *box) {
  if (!p->has_zone || log_relative_width(p, box) > p->log_floor || !sides_meet(p->n, p->zone, box))
    return false;
  (p->aside_count++ > 0 ? sides_include : sides_copy)(p->n, p->aside, box);
  p->under_floor++;
  set_to_surroundings(p, p->spare.box, box);
  sides_include(p->n, p->zone, p->spare.box);
  if (p->aside_count % BOXES_PER_FLOOR == 0) p->log_floor = fmin(p->log_floor + 1, LOG_NEAR);
  return true;
}
