#include "proof/shaving.h"

enum {
  SLICES = 8,
  MOST_IDLE = 3 // unknowns in a row that gain too little
};

// The share of a side that shaving one unknown must remove, summed over the sides.
static const double LEAST_GAIN = 0.1;

Shaving *shaving_new(Job *job, Propagation *propagation) {
  Shaving *s = JOB_NEW(job, Shaving, 1);
  size_t count = propagation->form->count;
  *s = (Shaving){propagation, JOB_NEW(job, Interval, count), JOB_NEW(job, Interval, count), false};
  return s;
}

static void copy_ranges(const Shaving *s, Interval *out, const Interval *ranges) {
  memcpy(out, ranges, s->propagation->form->count * sizeof *out);
}

// Never decreases with k, so the slices cover the side.
static double cut(const Interval *side, int k) {
  if (k == SLICES) return side->high;
  return fmin(side->low + (side->high - side->low) / SLICES * k, side->high);
}

// Whether the slices from `first` to `last` may have a root. If so, the hull takes their ranges.
static bool survives(Shaving *s, int j, int first, int last) {
  Propagation *p = s->propagation;
  copy_ranges(s, p->ranges, s->before);
  if (!propagation_restrict(p, j, cut(&s->before[j], first), cut(&s->before[j], last + 1)))
    return false;

  if (!s->has_hull) copy_ranges(s, s->hull, p->ranges);
  for (int id = 0; id < p->form->count && s->has_hull; id++) {
    Interval *hull = &s->hull[id], *range = &p->ranges[id];
    hull->low = range->low < hull->low ? range->low : hull->low;
    hull->high = range->high > hull->high ? range->high : hull->high;
  }
  s->has_hull = true;
  return true;
}

static bool shave(Shaving *s, int j) {
  s->has_hull = false;
  int first = 0, last = SLICES - 1;
  while (first <= last && !survives(s, j, first, first)) first++;
  while (last > first && !survives(s, j, last, last)) last--;
  if (last - first > 1) survives(s, j, first + 1, last - 1);
  if (s->has_hull) copy_ranges(s, s->propagation->ranges, s->hull);
  return s->has_hull;
}

static double gain_of(const Shaving *s) {
  double gain = 0;
  for (int j = 0; j < s->propagation->form->n; j++) {
    double share = (s->hull[j].high - s->hull[j].low) / (s->before[j].high - s->before[j].low);
    if (share < 1) gain += 1 - share;
  }
  return gain;
}

bool shaving_run(Shaving *s, const int *order) {
  Propagation *p = s->propagation;
  for (int k = 0, idle = 0; k < p->form->n && idle < MOST_IDLE; k++) {
    if (!isnormal(p->ranges[order[k]].high - p->ranges[order[k]].low)) continue;
    deadline_poll();
    copy_ranges(s, s->before, p->ranges);
    if (!shave(s, order[k])) return false;
    idle = gain_of(s) < LEAST_GAIN ? idle + 1 : 0;
  }
  return true;
}
