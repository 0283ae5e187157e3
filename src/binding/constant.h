// Exact constants as values of Lua.
#ifndef STEFFEN_BINDING_CONSTANT_H
#define STEFFEN_BINDING_CONSTANT_H

#include "binding/value.h"
#include "constant/constant.h"

// The constant at `index`, or NULL if that is another value.
Constant *constant_test(lua_State *L, int index);

// Pushes an owner, and returns the place for the constant that it will hold.
Constant **constant_push_owner(lua_State *L);
// Pushes the value at `index`, which is not traced, as a constant.
Constant *constant_push(lua_State *L, int index);
void constant_push_op(lua_State *L, Op op, int a, int b);

// As value_kind, after it has replaced a string by the constant that it spells; or else an error.
Kind value_check(lua_State *L, int index);

// As constant_read. In multiprecision it warns of a float that had lost its digits.
void constant_round(lua_State *L, Constant *c, const Arith *ar, void *out);
// Pushes the constant as a number, with enough bits to tell its sign and its size.
const Number *constant_push_estimate(lua_State *L, int index);

#endif
