// What the search does with one box: it narrows it, and then excludes, certifies or cuts it.
#ifndef STEFFEN_EXAMINATION_H
#define STEFFEN_EXAMINATION_H

#include "proof/bisection.h"
#include "proof/cluster.h"
#include "proof/shaving.h"

typedef enum { BOX_EXCLUDED, BOX_CERTIFIED, BOX_CUT, BOX_UNRESOLVED, BOX_POSTPONED } BoxOutcome;

typedef struct {
  BoxOutcome outcome;
  Cause cause; // if it is unresolved
  Side *box;   // what is left of it; the enclosure of its root; or the lower part
  Side *other; // a box in which that root is the only one; or the upper part
} Finding;

// The tools of one thread at one precision.
typedef struct {
  Newton *newton;
  Bisection *bisection;
  Shaving *shaving;
  double *log_width; // of each side, when the gain was last measured
} Examiner;

Examiner *examiner_new(Job *job, Newton *newton, Shaving *shaving, Resolution resolution);

// Takes the box from the finding.
void examine(Examiner *examiner, Finding *finding);

// What F does just around the box of the finding. It is CAUSE_MULTIPLE_ROOT if F is smooth there.
Cause examine_cause(Examiner *examiner, Finding *finding);

#endif
