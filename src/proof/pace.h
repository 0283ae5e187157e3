// Watches the pace of a search, and sets aside a region that it would never finish.
//
// Where terms cancel, as beside 0/0, only tiny boxes can be excluded. If the search crawls for
// long, then the boxes near that place get a least width, the floor. A box under it is set aside.
// The floor rises until the search moves again, and then it ends, so the roots nearby are still
// found.
#ifndef STEFFEN_PACE_H
#define STEFFEN_PACE_H

#include "proof/examination.h"

typedef struct {
  int n;
  Examiner *examiner; // of the calling thread
  Clusters *clusters; // which get what is set aside
  double *log_most_scale;

  // The window, which is the boxes that were examined last.
  Side *hull;
  size_t boxes, under_floor;
  double share;      // of the whole work, that they have done
  double log_widths; // the sum of their relative widths

  size_t crawled; // boxes of slow windows since the last root
  bool has_zone;
  Side *zone; // where the floor holds
  double log_floor;
  Side *aside; // the hull of the boxes under the floor
  size_t aside_count;
  Finding spare;
} Pace;

Pace *pace_new(Job *job, Examiner *examiner, Clusters *clusters, const Side *whole);

// These describe the search: a box before it is examined, a share of the work that is done, a root.
void pace_note_box(Pace *pace, const Side *box);
void pace_note_progress(Pace *pace, double share);
void pace_note_root(Pace *pace);

// Between two rounds: moves the floor.
void pace_judge(Pace *pace);

// Takes the box if it is under the floor.
bool pace_sets_aside(Pace *pace, const Side *box);

// Gives the boxes that were set aside to the clusters, and removes the floor.
void pace_close_zone(Pace *pace);

#endif
