#include "proof/certified_roots.h"

#include "base/pool.h"
#include "proof/certification.h"

#include <math.h>
#include <stdlib.h>

// No precision can prove that a component is 0, or that a root lies on a side of the box. It counts
// as that if it still seems so with this many bits beyond those that were asked for.
enum { ZERO_BITS = 960, BOUNDARY_BITS = 4000 };

// With these, a component nearly always rounds correctly.
enum { GUARD_BITS = 20 };

typedef struct {
  Ladder *ladder;
  int index; // of the level
  size_t tasks;
  const Level *level;
  Root *roots;
} Batch;

void root_component(arf_ptr out, const Side *side, long bits) {
  arf_zero(out);
  if (side_log_least(side) == -INFINITY) return;
  arf_add(out, &side->low, &side->high, bits, ARF_RND_NEAR);
  arf_mul_2exp_si(out, out, -1);
}

// If F is exactly zero at the rounded root, the enclosure becomes that point.
static void try_exact_root(Newton *newton, Side *enclosure, long bits) {
  Side *point = newton->trial;
  for (int j = 0; j < newton->n; j++) {
    root_component(&point[j].low, enclosure + j, bits);
    arf_set(&point[j].high, &point[j].low);
  }
  if (!sides_contain(newton->n, enclosure, point) || newton_enclose(newton, point)) return;
  for (int i = 0; i < newton->n; i++)
    if (!number_is_zero(newton->ar, number_at(newton->ar, newton->on_box, i))) return;
  sides_copy(newton->n, enclosure, point);
}

static bool is_point(const Side *side) {
  return arf_equal(&side->low, &side->high);
}

static RootState judge(const Ladder *ladder, const Level *level, const Side *enclosure) {
  long spare_bits = level->ar.bits - ladder->bits;
  bool is_accurate = true, touches = false, is_sure = true, is_narrow = true;
  for (int j = 0; j < ladder->form->n; j++) {
    const Side *own = enclosure + j, *ends[] = {level->lows + j, level->highs + j};
    if (arf_cmp(&own->high, &ends[0]->low) < 0 || arf_cmp(&own->low, &ends[1]->high) > 0)
      return ROOT_OUTSIDE;

    double log_least = side_log_least(own), log_error = side_log_width(own) + (double)ladder->bits;
    is_accurate &=
        log_error + GUARD_BITS <= log_least || (isinf(log_least) && spare_bits >= ZERO_BITS);
    for (int k = 0; k < 2; k++) {
      if (!sides_meet(1, own, ends[k])) continue;
      touches = true;
      is_sure &= is_point(own) && is_point(ends[k]);
      is_narrow &= log_error <= fmax(log_least, ladder->log_unit[j]);
    }
  }

  if (spare_bits < BOUNDARY_BITS && !(is_accurate && is_sure)) return ROOT_OPEN;
  if (!touches) return ROOT_INSIDE;
  return is_narrow ? ROOT_ON_BOUNDARY : ROOT_UNRESOLVED;
}

typedef struct {
  const Batch *batch;
  Root *root;
  Newton *newton;
} Refinement;

static void refine(void *data) {
  const Refinement *task = data;
  Side *enclosure = task->root->enclosure;
  newton_tighten(task->newton, enclosure);
  try_exact_root(task->newton, enclosure, task->batch->ladder->bits);
  deadline_poll();
  task->root->state = judge(task->batch->ladder, task->batch->level, enclosure);
}

static void refine_one(void *context, size_t index, int worker) {
  const Batch *batch = context;
  Refinement task = {batch, &batch->roots[index], batch->level->examiners[worker]->newton};
  if (task.root->state == ROOT_OPEN) deadline_run(batch->ladder->deadline, refine, &task);
}

// This reads the constants of F, which takes long with many digits.
static void prepare_level(void *data) {
  Batch *batch = data;
  batch->level = ladder_level(batch->ladder, batch->index, batch->tasks);
}

void roots_refine(Ladder *ladder, int first_level, Root *roots, size_t count) {
  for (int index = first_level;; index++) {
    size_t open = 0;
    for (size_t k = 0; k < count; k++) open += roots[k].state == ROOT_OPEN;

    Batch batch = {ladder, index, open > 1 ? count : 1, NULL, roots};
    if (open == 0 || !deadline_run(ladder->deadline, prepare_level, &batch)) return;
    pool_run(ladder->job, count, open > 1 ? POOL_LONG_WORK : 0, refine_one, &batch);
  }
}

static int compare_first_ends(const void *a, const void *b) {
  return arf_cmp(&((const Root *)a)->enclosure->low, &((const Root *)b)->enclosure->low);
}

// Two roots differ if their enclosures are apart, and are one if either enclosure lies where the
// other root is unique.
void roots_mark_repeats(int n, Root *roots, size_t count) {
  if (count > 1) qsort(roots, count, sizeof *roots, compare_first_ends);
  for (const Root *a = roots; count > 0 && a < roots + count; a++) {
    if (!root_is_in_box(a)) continue;
    for (Root *b = (Root *)a + 1; b < roots + count && sides_meet(1, a->enclosure, b->enclosure);
         b++) {
      if (!root_is_in_box(b) || !sides_meet(n, a->enclosure, b->enclosure)) continue;
      bool is_same =
          sides_contain(n, a->unique, b->enclosure) || sides_contain(n, b->unique, a->enclosure);
      b->state = is_same ? ROOT_REPEATED : ROOT_UNRESOLVED;
    }
  }
}
