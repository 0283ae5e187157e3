// The interval Newton method of Hansen and Sengupta, on a real form at one precision.
#ifndef STEFFEN_INTERVAL_NEWTON_H
#define STEFFEN_INTERVAL_NEWTON_H

#include "proof/complex_form.h"
#include "proof/real_jacobian.h"
#include "proof/side.h"
#include "proof/taylor.h"

typedef enum {
  NEWTON_NO_ROOT,
  NEWTON_NOT_SMOOTH, // F is not proved defined and continuous on the box
  NEWTON_SINGULAR,   // the Jacobian is known, but it does not bound each unknown
  NEWTON_BOUNDED,    // `image` holds every root of the box
  NEWTON_LINEAR,     // and F is nearly linear on the box
  NEWTON_INTERIOR    // `image` lies in the interior, so the box has a root
} NewtonOutcome;

// Slopes are narrower, but only the Jacobian proves that a root is the only one.
typedef enum { WITH_SLOPES, WITH_JACOBIAN } NewtonMatrix;

// What the last step found can be read here.
typedef struct {
  int n;
  const Arith *ar;
  Arith point;
  RealRanges *ranges;
  Taylor *taylor;
  ComplexForm *complex_form;
  bool is_by_complex_form; // the last enclosure is from there, and not from `ranges`
  SideConverter converter;
  Side *image, *centre, *trial, *halves, *spare;
  void *on_box, *at_centre, *jacobian; // F(X), F(c) and J
  void *c, *offset;                    // c, and after it the other nodes there; X - c
  void *elimination;                   // of points: the midpoint of J, beside the identity
  void *row, *weights, *work;
} Newton;

Newton *newton_new(Job *job, const RealForm *form, const Interpreter *interpreter);

// Encloses F on the box, in `on_box`, and returns its defects.
unsigned newton_enclose(Newton *newton, const Side *box);

// After an enclosure without defects: the Jacobian on that box, in `jacobian`.
void newton_differentiate(Newton *newton);

// Narrows the box, which keeps all its roots.
NewtonOutcome newton_step(Newton *newton, Side *box, NewtonMatrix matrix);

// One step of the ordinary Newton method, from the middle of `point`, which is left in `centre`.
// `point` becomes an enclosure of the next iterate. False if there is none.
bool newton_advance_point(Newton *newton, Side *point);

#endif
