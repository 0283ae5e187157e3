// A plateau is a region where an equation does not change with an unknown, as exp(-1/u) near u = 0.
// No derivative shows the way off it.
#ifndef STEFFEN_PLATEAU_H
#define STEFFEN_PLATEAU_H

#include "solver/engine.h"

// Moves `a` along each unknown in turn, or else along all together, to where an equation that is
// flat in that direction begins to fall. False if `a` has not moved.
bool plateau_leave(Engine *engine, void *a);

#endif
