// Beside a 0/0 the rounding may give one real equation any sign.
#ifndef STEFFEN_SIGN_H
#define STEFFEN_SIGN_H

#include "solver/engine.h"

// Whether the sign of F at a point is no rounding noise. F may not be defined at `singular`.
bool sign_is_sure(Engine *engine, const void *point, const void *singular);

#endif
