// The precisions of a search: doubles, then 128 bits, 256, and so on. Each is set up when it is
// first needed, with an examiner for each thread that works in it.
#ifndef STEFFEN_LADDER_H
#define STEFFEN_LADDER_H

#include "proof/deadline.h"
#include "proof/examination.h"

enum { MOST_LEVELS = 32 };

typedef struct {
  bool is_open;
  Arith ar;
  const Interpreter *interpreter;
  Side *lows, *highs; // enclosures of the exact ends of the box
  Resolution resolution;
  Examiner **examiners;
  int examiner_count;
} Level;

typedef struct {
  Job *job;
  const RealForm *form;
  Deadline *deadline;
  Constant *const *ends; // the low and the high one of each real unknown; NULL for an infinite one
  long bits;             // that a root must have right
  double *log_unit;
  Level levels[MOST_LEVELS];
  Shaving **shavings; // by thread
} Ladder;

Ladder *ladder_new(Job *job, const RealForm *form, Constant *const *ends, long bits,
                   Deadline *deadline);

// A level that is ready for so many tasks at once.
const Level *ladder_level(Ladder *ladder, int index, size_t tasks);

// The least box at that precision that contains the exact one.
void level_outer_box(const Level *level, int n, Side *box);

#endif
