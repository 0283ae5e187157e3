// Fractions as values of Lua, and their four operators, which balls and series have too.
#ifndef STEFFEN_BINDING_FRACTION_H
#define STEFFEN_BINDING_FRACTION_H

#include "algebra/fraction.h"

#include <lauxlib.h>

// Pushes a new fraction. Call fraction_settle once it has its value, while it is still on the top.
Fraction *fraction_push(lua_State *L);
void fraction_settle(lua_State *L);

// A Lua integer becomes a fraction, in its place on the stack.
Fraction *fraction_check(lua_State *L, int index);

// Variables count from 1 in Lua, and from 0 in the result.
int variable_check(lua_State *L, int index);

// Makes the metatable `name`, with the methods as its __index, and with + - * / as `apply`,
// whose upvalue is the FractionOp. It may be NULL.
void class_define(lua_State *L, const char *name, const luaL_Reg *methods, lua_CFunction apply);

#endif
