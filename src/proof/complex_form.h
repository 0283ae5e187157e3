// A complex tape beside its real form. The real form holds each value as a rectangle, which grows
// at every product. The tape itself runs on complex intervals, which do not.
// Once it is made it needs no job, so that a thread can have one of its own.
#ifndef STEFFEN_COMPLEX_FORM_H
#define STEFFEN_COMPLEX_FORM_H

#include "proof/enclosure.h"

typedef struct ComplexForm ComplexForm;

// At the precision of these real intervals. NULL unless the tape is complex, and has so many
// products in a row that its real form is of little use.
ComplexForm *complex_form_new(Job *job, const Tape *tape, const Arith *real);

// The box and F are real intervals, two for each complex one.
// Returns whether F is proved analytic on the box. Only then is `f` set.
bool complex_form_run(ComplexForm *form, void *f, const void *box);

// After any run: whether F is proved to have no root in the box.
bool complex_form_excludes(const ComplexForm *form);

// After a run that returned true: the Jacobian of the real system, by rows.
void complex_form_jacobian(ComplexForm *form, void *matrix);

#endif
