// The parts of steffen.core. Each adds its functions to the table at the top of the stack.
#ifndef STEFFEN_PARTS_H
#define STEFFEN_PARTS_H

#include <lua.h>

void open_operators(lua_State *L);
void open_constants(lua_State *L);
void open_conversions(lua_State *L);
void open_coefficients(lua_State *L);
void open_functions(lua_State *L);
void open_fingerprints(lua_State *L);
void open_programs(lua_State *L);
void open_solver(lua_State *L);
void open_enclosures(lua_State *L);
void open_roots(lua_State *L);
void open_planes(lua_State *L);
void open_attractors(lua_State *L);
void open_critical_planes(lua_State *L);
void open_stability(lua_State *L);

#endif
