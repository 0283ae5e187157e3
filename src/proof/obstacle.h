// What keeps a point from being a root, however short Newton's correction is there.
#ifndef STEFFEN_OBSTACLE_H
#define STEFFEN_OBSTACLE_H

#include "proof/site.h"

// A run that has come to rest is within 2^LOG_FINAL_ULPS ulps of where F vanishes, even at a root
// of multiplicity 30.
enum { LOG_FINAL_ULPS = 8 };

typedef struct {
  enum {
    OBSTACLE_NONE,
    OBSTACLE_NO_ZERO,   // the component stays away from zero
    OBSTACLE_MINIMUM,   // with more bits, |F| stops falling near x
    OBSTACLE_LOST_TERM, // the system is singular, and a term may be too small to be seen
    OBSTACLE_JUMP,      // it is not continuous: a jump, a pole, or 0/0
    OBSTACLE_FLAT       // it does not change, so a zero of it tells nothing
  } kind;
  size_t component;
} Obstacle;

// From the enclosure of F on a box around x: a component that is unbounded, or has no zero.
Obstacle obstacle_in_enclosure(const Enclosure *on_box);

// What has kept the residual from zero in a second look: a jump if F may have one on the box.
Obstacle obstacle_after_second_look(const Enclosure *on_box);

// A jump, from enclosures on x ± 2^log_radius and on other boxes. It runs `on_box` anew.
Obstacle obstacle_by_zoom(const Site *site, Enclosure *on_box, const double *log_radius);

// From values of F at 2^log_share of the scale around x. They can show that F stays away from zero
// only where x is as near a root as it can get, which `is_final` says.
Obstacle obstacle_in_values(const Site *site, double log_share, bool is_final);

// Whether the tape proves F continuous over the last bits of x.
bool obstacle_is_only_rounding(Evaluator *e, const void *x);

#endif
