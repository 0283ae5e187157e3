// A Lua function as the core sees it. The library describes one in a table:
// { F, name, inputs, outputs, scalar, tape }, where the tape is from core.record or absent.
#ifndef STEFFEN_FUNCTION_H
#define STEFFEN_FUNCTION_H

#include "binding/reading.h"
#include "tape/evaluator.h"

enum { MAX_UNKNOWNS = 10000000 };

// The table must stay at its place on the stack while the function is in use.
Function function_read(lua_State *L, int index, Job *job);

// The tape that core.record returned.
const Tape *tape_check(lua_State *L, int index);

#endif
