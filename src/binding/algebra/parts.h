// The parts of the module steffen.algebra. Each `open` adds to the table on the top of the stack.
#ifndef STEFFEN_ALGEBRA_PARTS_H
#define STEFFEN_ALGEBRA_PARTS_H

#include <lua.h>

void open_fractions(lua_State *L);
void open_polynomials(lua_State *L);
void open_modular(lua_State *L);
void open_bivariate(lua_State *L);
void open_balls(lua_State *L);
void open_calcium(lua_State *L);

#endif
