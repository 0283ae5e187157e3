#include "proof/ladder.h"

#include <math.h>

enum { FIRST_BITS = 128 };

// 0 for doubles
static long level_bits(int index) {
  return index > 0 ? (long)FIRST_BITS << (index - 1) : 0;
}

static void enclose_end(Job *job, const SideConverter *converter, Side *out, Constant *end,
                        int side) {
  if (!end) {
    arf_set_d(&out->low, side * (double)INFINITY);
    arf_set(&out->high, &out->low);
    return;
  }
  constant_read(job, converter->ar, converter->pair, end);
  side_from_interval(converter, out, converter->pair);
}

// The ends have more bits than a double even at the first level, which keeps a huge one finite.
static void open_level(Ladder *ladder, int index) {
  Job *job = ladder->job;
  Level *level = &ladder->levels[index];
  int n = ladder->form->n;
  long bits = level_bits(index);
  level->ar = arith_intervals(bits, ladder->form->is_complex);
  level->interpreter = interpreter_new(job, ladder->form->tape, &level->ar);
  level->resolution =
      (Resolution){fmin((double)level->ar.bits, (double)ladder->bits), ladder->log_unit};
  level->examiners = (Examiner **)job_alloc(job, job->threads, sizeof(void *));

  Arith real = arith_intervals(index > 0 ? bits : FIRST_BITS, false);
  SideConverter converter = side_converter_new(job, &real);
  level->lows = sides_new(job, n);
  level->highs = sides_new(job, n);
  for (size_t j = 0; j < (size_t)n; j++) {
    enclose_end(job, &converter, level->lows + j, ladder->ends[2 * j], -1);
    enclose_end(job, &converter, level->highs + j, ladder->ends[2 * j + 1], 1);
  }
  level->is_open = true;
}

// Each thread shaves in doubles at every level, with the constants of the first.
static void add_examiner(Ladder *ladder, Level *level) {
  Job *job = ladder->job;
  int thread = level->examiner_count;
  Newton *newton = newton_new(job, ladder->form, level->interpreter);
  if (!ladder->shavings[thread]) {
    const RealRanges *constants =
        level == ladder->levels ? newton->ranges : ladder->levels->examiners[0]->newton->ranges;
    ladder->shavings[thread] = shaving_new(job, propagation_new(job, constants));
  }
  level->examiners[level->examiner_count++] =
      examiner_new(job, newton, ladder->shavings[thread], level->resolution);
}

// Arb allocates the ends of the sides itself. A task leaves two boxes, and each is copied.
static void need_room(const Ladder *ladder, long bits, size_t tasks) {
  const double ends_per_side = 8;
  Arith ends = arith_multiple(bits, false);
  job_expect(ladder->job,
             (double)tasks * ladder->form->n * ends_per_side * (double)ends.size +
                 arith_temporary_bytes(&ends) * fmin(ladder->job->threads, (double)tasks));
}

const Level *ladder_level(Ladder *ladder, int index, size_t tasks) {
  Level *level = &ladder->levels[index];
  if (index > 0) need_room(ladder, level_bits(index), tasks);
  if (!level->is_open) open_level(ladder, index);
  while (level->examiner_count < ladder->job->threads && (size_t)level->examiner_count < tasks)
    add_examiner(ladder, level);
  return level;
}

void level_outer_box(const Level *level, int n, Side *box) {
  for (int j = 0; j < n; j++) {
    arf_set(&box[j].low, &level->lows[j].low);
    arf_set(&box[j].high, &level->highs[j].high);
  }
}

Ladder *ladder_new(Job *job, const RealForm *form, Constant *const *ends, long bits,
                   Deadline *deadline) {
  Ladder *ladder = JOB_NEW(job, Ladder, 1);
  *ladder = (Ladder){.job = job,
                     .form = form,
                     .deadline = deadline,
                     .ends = ends,
                     .bits = bits,
                     .log_unit = JOB_NEW(job, double, form->n),
                     .shavings = (Shaving **)job_alloc(job, job->threads, sizeof(void *))};

  const Level *first = ladder_level(ladder, 0, 1);
  for (int j = 0; j < form->n; j++)
    ladder->log_unit[j] =
        fmin(0, fmax(side_log_size(first->lows + j), side_log_size(first->highs + j)));
  return ladder;
}
