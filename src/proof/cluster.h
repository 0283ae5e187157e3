// The boxes that a search could neither exclude nor certify, merged with their neighbours.
#ifndef STEFFEN_CLUSTER_H
#define STEFFEN_CLUSTER_H

#include "proof/bisection.h"

// Of two merged causes, the later one prevails.
typedef enum {
  CAUSE_PRECISION,    // underflow, overflow, or constants with too few digits
  CAUSE_CANCELLATION, // the boxes had to be too small
  CAUSE_MULTIPLE_ROOT,
  CAUSE_INFINITE_SLOPE,
  CAUSE_JUMP,
  CAUSE_DOMAIN,
  CAUSE_POLE,
  CAUSE_BRANCH_CUT,
  CAUSE_NOT_ISOLATED,
  CAUSE_INFINITY,
  CAUSE_TOO_MANY,
  CAUSE_TIME,
  CAUSE_INTERRUPTED
} Cause;

typedef struct {
  Side *box;
  Side *core; // the hull of its members, without what it has absorbed
  double log_core;
  size_t members;
  Cause cause;
} Cluster;

typedef struct {
  Job *job;
  int n;
  Resolution resolution;
  Cluster *list;
  size_t count;
} Clusters;

void clusters_add(Clusters *clusters, const Side *box, Cause cause);

// For a box that says nothing about its surroundings. It merges only with what it touches.
void clusters_add_region(Clusters *clusters, const Side *box, Cause cause);

// Along a curve of roots, boxes would be cut to the resolution without end. So a cluster with many
// members takes in any box that is near it and far smaller. Returns whether one did.
bool clusters_absorb(Clusters *clusters, const Side *box);

#endif
