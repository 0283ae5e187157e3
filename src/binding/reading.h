// Reads the values of Lua into an arithmetic.
#ifndef STEFFEN_BINDING_READING_H
#define STEFFEN_BINDING_READING_H

#include "binding/constant.h"

bool value_is_complex(lua_State *L, int index);

// Rounds a value that is not traced to the arithmetic.
void value_read(lua_State *L, int index, const Arith *ar, void *out);
// The same for a list.
void *values_read(lua_State *L, int index, Job *job, const Arith *ar, size_t *count);
// A value's element in the arithmetic: its own, or that of a new number, which is pushed.
const void *value_element(lua_State *L, int index, const Arith *ar);

// Widens `ar` to hold the value too.
void arith_include(lua_State *L, int index, Arith *ar);

#endif
