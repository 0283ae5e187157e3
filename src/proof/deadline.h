// When a search must stop with what it has: at a time, or on Ctrl-C. Any thread may ask.
#ifndef STEFFEN_DEADLINE_H
#define STEFFEN_DEADLINE_H

#include "base/clock.h"
#include "number/arith.h"

#include <stdatomic.h>

typedef struct {
  const Job *job; // which sees Ctrl-C
  double time;
  atomic_bool is_interrupted;
} Deadline;

static inline bool deadline_has_passed(Deadline *d) {
  if (job_is_interrupted(d->job)) d->is_interrupted = true;
  return d->is_interrupted || clock_seconds() > d->time;
}

// Calls work(data), and returns whether it came to its end. Once the deadline has passed, the work
// is left at its next poll. Calls must not nest.
bool deadline_run(Deadline *deadline, void (*work)(void *data), void *data);
// Outside of such work it does nothing.
void deadline_poll(void);

// For a loop whose steps take less in double than a look at the clock.
static inline void deadline_poll_if_slow(const Arith *ar) {
  if (arith_is_slow(ar)) deadline_poll();
}

// A part of a job, whose job_poll is deadline_poll. So Ctrl-C does not abandon it.
Job *deadline_job(Job *parent);

#endif
