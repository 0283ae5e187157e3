#include "proof/box_search.h"

#include "base/pool.h"
#include "proof/pace.h"

#include <math.h>

// The boxes on top of the stack that are examined at once. It is the same for any number of
// threads, and it bounds the stack by this many times the depth of the search.
enum { ROUND = 128 };

// These bound the memory.
enum { MOST_ROOTS = 100000, MOST_CLUSTERS = 5000 };

// The boxes that a search with more bits may examine since it last found a root.
enum { PATIENCE = 6000 };

// What a search that ends early has left is returned in at most so many parts.
enum { MOST_REMAINDERS = 8 };

static const double SECONDS_BETWEEN_REPORTS = 0.05;

// What the searches at all precisions share.
typedef struct {
  Job *job;
  const BoxProblem *problem;
  int n;
  Ladder *ladder;
  Deadline deadline;
  Finding findings[ROUND];
  double shares[ROUND];
  Root *roots;
  size_t root_count, boxes;
  Clusters unresolved, remainders;
  double done, next_report;
} Search;

// The search of one box at one precision.
typedef struct {
  Search *search;
  Job *job;
  int index;
  const Level *level;
  Side *stack;
  double *shares; // of the whole work, for each box of the stack
  size_t height, boxes_since_root;
  Clusters clusters;
  Pace *pace;
} Descent;

static Side *box_at(const Descent *d, size_t k) {
  return d->stack + k * d->search->n;
}

static void push(Descent *d, const Side *box, double share) {
  d->stack = sides_reserve(d->job, d->stack, (d->height + 1) * d->search->n);
  JOB_RESERVE(d->job, d->shares, d->height + 1);
  sides_copy(d->search->n, box_at(d, d->height), box);
  d->shares[d->height++] = share;
}

static void add_root(Search *s, const Finding *finding) {
  Side *sides = sides_new(s->job, 2 * (size_t)s->n);
  sides_copy(s->n, sides, finding->box);
  sides_copy(s->n, sides + s->n, finding->other);
  JOB_RESERVE(s->job, s->roots, s->root_count + 1);
  s->roots[s->root_count++] = (Root){sides, sides + s->n, ROOT_OPEN};
}

typedef struct {
  Examiner *examiner;
  Finding *finding;
} Examination;

static void run_examination(void *data) {
  const Examination *task = data;
  examine(task->examiner, task->finding);
}

// An examination that is left halfway has only narrowed its box.
static void examine_one(void *context, size_t index, int worker) {
  const Descent *d = context;
  Examination task = {d->level->examiners[worker], &d->search->findings[index]};
  task.finding->outcome = BOX_POSTPONED;
  deadline_run(&d->search->deadline, run_examination, &task);
}

static void finish(Descent *d, double share) {
  d->search->done += share;
  pace_note_progress(d->pace, share);
}

static void record(Descent *d, const Finding *finding, double share) {
  Search *s = d->search;
  if (finding->outcome == BOX_POSTPONED) {
    push(d, finding->box, share);
    return;
  }
  s->boxes++;
  d->boxes_since_root++;
  if (finding->outcome == BOX_CERTIFIED) {
    add_root(s, finding);
    d->boxes_since_root = 0;
    pace_note_root(d->pace);
  } else if (finding->outcome == BOX_UNRESOLVED) {
    clusters_add(&d->clusters, finding->box, finding->cause);
  }
  if (finding->outcome != BOX_CUT) {
    finish(d, share);
    return;
  }

  const Side *parts[] = {finding->other, finding->box};
  for (int k = 0; k < 2; k++) {
    if (clusters_absorb(&d->clusters, parts[k]) || pace_sets_aside(d->pace, parts[k]))
      finish(d, share / 2);
    else
      push(d, parts[k], share / 2);
  }
}

static void run_round(Descent *d) {
  Search *s = d->search;
  size_t count = d->height < ROUND ? d->height : ROUND, old_roots = s->root_count;
  d->height -= count;
  for (size_t k = 0; k < count; k++) {
    sides_copy(s->n, s->findings[k].box, box_at(d, d->height + k));
    s->shares[k] = d->shares[d->height + k];
    pace_note_box(d->pace, s->findings[k].box);
  }

  const double operations_per_operand = 50;
  d->level = ladder_level(s->ladder, d->index, count);
  double cost = operations_per_operand * s->ladder->form->operand_count * d->level->ar.cost;
  pool_run(s->job, count, (double)count * cost, examine_one, d);

  for (size_t k = 0; k < count; k++) record(d, &s->findings[k], s->shares[k]);
  if (d->index == 0) pace_judge(d->pace);
  if (s->root_count > old_roots)
    roots_refine(s->ladder, d->index + 1, s->roots + old_roots, s->root_count - old_roots);

  if (clock_seconds() < s->next_report) return;
  s->next_report = clock_seconds() + SECONDS_BETWEEN_REPORTS;
  if (!s->problem->report(s->problem->context, s->done)) s->deadline.is_interrupted = true;
}

static bool must_stop(Search *s) {
  return deadline_has_passed(&s->deadline) || s->root_count >= MOST_ROOTS ||
         s->unresolved.count >= MOST_CLUSTERS;
}

static Cause cause_of_stop(Search *s) {
  if (!deadline_has_passed(&s->deadline)) return CAUSE_TOO_MANY;
  return s->deadline.is_interrupted ? CAUSE_INTERRUPTED : CAUSE_TIME;
}

// Neighbours on the stack are near each other.
static void leave_stack(Descent *d) {
  Search *s = d->search;
  size_t length = (d->height + MOST_REMAINDERS - 1) / MOST_REMAINDERS;
  for (size_t first = 0; first < d->height; first += length) {
    for (size_t k = first + 1; k < first + length && k < d->height; k++)
      sides_include(s->n, box_at(d, first), box_at(d, k));
    clusters_add(&s->remainders, box_at(d, first), cause_of_stop(s));
  }
}

// Whether a side is wider than 2^log_factor resolutions.
static bool is_wider(const Descent *d, const Side *box, double log_factor) {
  const Resolution *resolution = &d->level->resolution;
  double log_width = sides_log_width(d->search->n, box);
  for (int j = 0; j < d->search->n; j++)
    if (log_width <= resolution_log_width(resolution, j, box + j) + log_factor) return false;
  return true;
}

// A singular cluster that spans more than 2^-6 of its own size, or of a unit, is no one root.
static void keep_unresolved(Search *s, const Side *box, Cause cause) {
  const double log_share = -6;
  for (int j = 0; j < s->n && cause == CAUSE_MULTIPLE_ROOT; j++)
    if (side_log_width(box + j) > fmax(side_log_least(box + j), s->ladder->log_unit[j]) + log_share)
      cause = CAUSE_NOT_ISOLATED;
  clusters_add(&s->unresolved, box, cause);
}

// All that a search with more bits has left when its patience ends is one cluster.
static void give_up(Descent *d, Cause cause) {
  for (size_t k = 1; k < d->height; k++) sides_include(d->search->n, d->stack, box_at(d, k));
  for (size_t k = 0; k < d->clusters.count; k++) {
    sides_include(d->search->n, d->stack, d->clusters.list[k].box);
    if (d->clusters.list[k].cause > cause) cause = d->clusters.list[k].cause;
  }
  keep_unresolved(d->search, d->stack, cause);
}

// Two roots that differ in their last bit need twice the bits to be told apart. A cluster that
// rounding errors keep wide gets up to eight times.
static bool needs_more_bits(const Descent *d, const Cluster *cluster) {
  const double log_few = 6;
  long bits = d->level->ar.bits, wanted = d->search->ladder->bits;
  if (cluster->cause == CAUSE_INFINITY) return false;
  return bits <= 2 * wanted || (bits <= 4 * wanted + 128 && is_wider(d, cluster->box, log_few));
}

// NOLINTNEXTLINE(misc-no-recursion): once for each precision
static void descend(Search *s, int index, Side *box, Cause cause) {
  Job *job = job_part(s->job);
  const Level *level = ladder_level(s->ladder, index, 1);
  Descent d = {s, job, index, level, .clusters = {job, s->n, level->resolution}};
  d.pace = pace_new(job, level->examiners[0], &d.clusters, box);
  push(&d, box, index == 0);
  level_outer_box(level, s->n, box);
  if (!sides_intersect(s->n, d.stack, box)) d.height = 0;

  bool is_patient = true;
  while (d.height > 0 && is_patient && !must_stop(s) && d.clusters.count < MOST_CLUSTERS) {
    run_round(&d);
    is_patient = index == 0 || d.boxes_since_root < PATIENCE;
  }

  pace_close_zone(d.pace);

  if (d.height > 0 && !is_patient) {
    give_up(&d, cause);
  } else {
    leave_stack(&d);
    for (size_t k = 0; k < d.clusters.count; k++) {
      Cluster *cluster = &d.clusters.list[k];
      if (!needs_more_bits(&d, cluster) || (must_stop(s) && cluster->cause > CAUSE_MULTIPLE_ROOT))
        keep_unresolved(s, cluster->box, cluster->cause);
      else
        descend(s, index + 1, cluster->box, cluster->cause);
    }
  }
  job_free(s->job, job);
}

static BoxRoots collect(Search *s) {
  roots_mark_repeats(s->n, s->roots, s->root_count);
  size_t kept = 0;
  Side *unrefined = NULL; // the hull of the roots that the last round left open
  for (size_t k = 0; k < s->root_count; k++) {
    const Root *root = &s->roots[k];
    if (root->state == ROOT_OPEN && !unrefined) unrefined = root->enclosure;
    if (root->state == ROOT_OPEN) sides_include(s->n, unrefined, root->enclosure);
    if (root->state == ROOT_UNRESOLVED)
      clusters_add(&s->unresolved, root->enclosure, CAUSE_PRECISION);
    if (root_is_in_box(root)) s->roots[kept++] = *root;
  }
  if (unrefined) clusters_add(&s->remainders, unrefined, cause_of_stop(s));

  Clusters *all = &s->unresolved;
  JOB_RESERVE(s->job, all->list, all->count + s->remainders.count);
  for (size_t k = 0; k < s->remainders.count; k++) all->list[all->count++] = s->remainders.list[k];
  return (BoxRoots){s->n, s->roots, kept, all->list, all->count, s->boxes};
}

BoxRoots box_search(Job *parent, const BoxProblem *problem) {
  Job *job = deadline_job(parent);
  Search *s = JOB_NEW(job, Search, 1);
  s->job = job;
  s->problem = problem;
  s->deadline.job = parent;
  s->deadline.time = clock_seconds() + problem->seconds;

  const RealForm *form = real_form_new(job, problem->tape);
  long bits = problem->bits > DOUBLE_BITS ? problem->bits : DOUBLE_BITS;
  s->n = form->n;
  s->ladder = ladder_new(job, form, problem->ends, bits, &s->deadline);
  s->unresolved = s->remainders =
      (Clusters){job, s->n, {(double)bits, s->ladder->log_unit}, NULL, 0};

  Side *sides = sides_new(job, (2 * ROUND + 1) * (size_t)s->n);
  for (size_t k = 0; k < ROUND; k++)
    s->findings[k] =
        (Finding){.box = sides + (2 * k + 1) * s->n, .other = sides + (2 * k + 2) * s->n};

  level_outer_box(s->ladder->levels, s->n, sides);
  descend(s, 0, sides, CAUSE_PRECISION);
  return collect(s);
}
