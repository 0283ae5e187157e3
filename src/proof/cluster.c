#include "proof/cluster.h"

#include <math.h>

// In widths of its core, a crowded cluster absorbs boxes of 2^LOG_ABSORBED within 2^LOG_REACH, and
// merges with clusters within twice that. So the core of a curve grows by a factor each time that
// the search goes down to the resolution.
enum { CROWD = 32, LOG_ABSORBED = -4, LOG_REACH = 1 };

static bool is_crowded(const Cluster *cluster) {
  return cluster->members >= CROWD;
}

// Whether each gap is under 2^log_reach, or within a few resolutions.
static bool is_near(const Clusters *c, const Side *a, const Side *b, double log_reach) {
  const double log_few = 3;
  for (int j = 0; j < c->n; j++) {
    double log_gap = fmax(log_distance(&a[j].high, &b[j].low), log_distance(&b[j].high, &a[j].low));
    if (log_gap > log_reach && log_gap > resolution_log_width(&c->resolution, j, a + j) + log_few)
      return false;
  }
  return true;
}

static bool are_neighbours(const Clusters *c, const Cluster *a, const Cluster *b) {
  double log_reach = fmin(a->log_core, b->log_core);
  if (is_crowded(a)) log_reach = fmax(log_reach, a->log_core + LOG_REACH + 1);
  if (is_crowded(b)) log_reach = fmax(log_reach, b->log_core + LOG_REACH + 1);
  return is_near(c, a->box, b->box, log_reach);
}

static void merge(Clusters *c, Cluster *into, const Cluster *other) {
  sides_include(c->n, into->box, other->box);
  if (other->members > 0) {
    (into->members > 0 ? sides_include : sides_copy)(c->n, into->core, other->core);
    into->log_core = sides_log_width(c->n, into->core);
    into->members += other->members;
  }
  if (other->cause > into->cause) into->cause = other->cause;
  job_free(c->job, other->box);
}

static void add(Clusters *c, const Side *box, Cause cause, bool is_member) {
  Side *sides = sides_new(c->job, 2 * (size_t)c->n);
  Cluster own = {sides, sides + c->n, is_member ? sides_log_width(c->n, box) : -INFINITY, is_member,
                 cause};
  sides_copy(c->n, own.box, box);
  sides_copy(c->n, own.core, box);

  for (size_t k = c->count; k-- > 0;) {
    if (!are_neighbours(c, &own, &c->list[k])) continue;
    merge(c, &own, &c->list[k]);
    c->list[k] = c->list[--c->count];
    k = c->count;
  }
  JOB_RESERVE(c->job, c->list, c->count + 1);
  c->list[c->count++] = own;
}

// A box that was given up for its size, or for lack of time, is only a region.
void clusters_add(Clusters *c, const Side *box, Cause cause) {
  add(c, box, cause, cause >= CAUSE_MULTIPLE_ROOT && cause < CAUSE_NOT_ISOLATED);
}

void clusters_add_region(Clusters *c, const Side *box, Cause cause) {
  add(c, box, cause, false);
}

bool clusters_absorb(Clusters *c, const Side *box) {
  for (size_t k = 0; k < c->count; k++) {
    Cluster *cluster = &c->list[k];
    if (is_crowded(cluster) && sides_log_width(c->n, box) <= cluster->log_core + LOG_ABSORBED &&
        is_near(c, box, cluster->core, cluster->log_core + LOG_REACH)) {
      sides_include(c->n, cluster->box, box);
      return true;
    }
  }
  return false;
}
