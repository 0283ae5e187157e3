// How near a point is to a root: proved where that can be done, and else estimated.
#ifndef STEFFEN_NEARNESS_H
#define STEFFEN_NEARNESS_H

#include "proof/obstacle.h"

// A proof takes n³ operations and n² numbers, whatever the sparsity.
enum { MOST_PROVED_UNKNOWNS = 250 };

typedef struct {
  Evaluator *evaluator;
  Space *space;
  const void *x;
  Matrix *slope; // a factorised Jacobian or divided difference from near x, or NULL
  // x is near enough if each coordinate is within this share of its scale, or this distance.
  double log_share, log_distance;
  long useful_bits; // about how many bits of x can be right
  bool is_final;    // no step would improve x, so F must vanish within its last bits
  bool only_proves, proves_any_size;
} Question;

typedef struct {
  enum { BOUND_NONE, BOUND_ESTIMATED, BOUND_PROVED } kind;
  double log_bound; // in the max norm; -inf where F(x) is exactly zero
  double log_share; // the largest against the scale of a coordinate
  bool is_near_enough;
  Obstacle obstacle;
} Nearness;

Nearness nearness_find(const Question *question);

// Whether x has a bound, and that is under 1% of its scale.
static inline bool nearness_is_local(const Nearness *near) {
  const double log_local = -7;
  return near->kind != BOUND_NONE && near->log_share <= log_local;
}

static inline bool nearness_is_root(const Nearness *near) {
  return near->is_near_enough && near->obstacle.kind == OBSTACLE_NONE;
}

#endif
