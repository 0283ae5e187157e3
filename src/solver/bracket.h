// Two points between which one real equation changes its sign.
#ifndef STEFFEN_BRACKET_H
#define STEFFEN_BRACKET_H

#include "solver/engine.h"

typedef struct {
  Job *job;
  Arith ar;
  void *ends;      // where F <= 0, and where F >= 0
  double log_f[2]; // |F| at each
  bool holds;
  bool is_of_box; // it began at the ends of the box
  int age;        // sets how many bisections the method must keep up with
  int scanned;    // points that bracket_scan has tried
} Bracket;

// Each does nothing unless F is one real equation, and returns whether the bracket holds.
// Looks at the ends of the box.
bool bracket_from_box(Bracket *bracket, Engine *engine);
// Looks along the step from x to a point.
bool bracket_from_step(Bracket *bracket, Engine *engine, const void *point);
// Looks ever farther to both sides of the start. A later call goes on from where it stopped.
bool bracket_scan(Bracket *bracket, Engine *engine);

// log2 of the distance of point k of a scan, in scales: k/4 + 2^(k/6 - 10) - 7.
double scan_log_reach(int k);

// Narrows the bracket by the candidate. True if the method converges fast enough to keep that step.
bool bracket_keeps(Bracket *bracket, Engine *engine, bool has_candidate);
// Bisects, and makes the better end the candidate. False if that is x, and the bracket is closed.
bool bracket_bisect(Bracket *bracket, Engine *engine);
// Lets a tiny root in a box have all its digits.
void bracket_rescale(const Bracket *bracket, Engine *engine);
double bracket_log_width(const Bracket *bracket, Engine *engine);

typedef enum { CROSSING_ROOT, CROSSING_POLE, CROSSING_JUMP } Crossing;
// How F changes its sign at x.
Crossing bracket_crossing(Engine *engine);

#endif
