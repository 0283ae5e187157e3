// Calls into FLINT whose time and memory no size foretells. They run in a process of their own,
// which lua/steffen/analysis/exact/failure.lua starts.
#ifndef STEFFEN_APART_H
#define STEFFEN_APART_H

#include <lua.h>

// Has the running C function tried in such a process first, with the same arguments. Raises an
// error if it did not end there in time.
void apart_rehearse(lua_State *L);

// Adds `confine` and `rehearse_by` to the table on the top of the stack.
void apart_open(lua_State *L);

#endif
