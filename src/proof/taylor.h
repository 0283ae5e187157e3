// A polynomial in one unknown, expanded about the centre of a box. Its terms may cancel by many
// orders of magnitude, as Wilkinson's do; those of the expansion do not.
#ifndef STEFFEN_TAYLOR_H
#define STEFFEN_TAYLOR_H

#include "tape/interpreter.h"

typedef struct Taylor Taylor;

// In the interpreter's arithmetic. NULL unless its tape is such a polynomial, of moderate degree.
Taylor *taylor_new(Job *job, const Interpreter *interpreter);

int taylor_degree(const Taylor *taylor);

// Encloses f and f' on centre + offset. Each of the four is one real interval, or two for a complex
// tape.
void taylor_enclose(Taylor *taylor, void *value, void *derivative, const void *centre,
                    const void *offset);

#endif
