// Records the operations on traced values in a graph.
#ifndef STEFFEN_RECORDING_H
#define STEFFEN_RECORDING_H

#include "binding/reading.h"
#include "binding/traced.h"

// The symbol of any value.
Symbol recording_symbol(lua_State *L, Recording *recording, int index);
void recording_push(lua_State *L, const Recording *recording, Symbol symbol);
// Pushes op of the values at 1 and `last`, if each is a Lua number, a constant or a traced value of
// this recording, and one is traced.
bool recording_try_op(lua_State *L, Recording *recording, Op op, int last);
// Pushes the number that a traced value has at the witness's point, or refuses.
void recording_push_witness(lua_State *L, int index);

// Pushes the argument of a function with so many inputs: a list, or one value if `scalar`.
void recording_push_unknowns(lua_State *L, Recording *recording, int count, bool scalar);

#endif
