// What FLINT spends for Lua's values. Lua's collector does not see that memory, and FLINT aborts
// when it gets none; nor can Ctrl-C stop it, so each operation must be short, or else run in a
// process of its own.
#ifndef STEFFEN_ACCOUNT_H
#define STEFFEN_ACCOUNT_H

#include <lua.h>

// Before an operation: counts its cost in bytes, and raises algebra.TOO_LARGE if it cannot be done.
void account_spend(lua_State *L, double cost);

// Before an operation that takes so much memory, and whose time is counted otherwise.
void account_reserve(lua_State *L, double bytes);

// Counts time that takes no memory.
void account_add_work(double cost);

// After it: a value that held `*held` bytes now holds `bytes`.
void account_hold(lua_State *L, double *held, double bytes);

// Ends the __gc of such a value, and returns 0. The value loses its metatable, so that it is of no
// class if a finalizer revives it.
int account_release(lua_State *L, double *held);

// Raises algebra.TOO_LARGE. Its field `limit` is the text, with the number in place of its %d.
_Noreturn void account_refuse(lua_State *L, const char *limit, int number);

// Adds `work` and TOO_LARGE to the table on the top of the stack.
void account_open(lua_State *L);

#endif
