// The module steffen.algebra. lua/steffen/algebra.d.lua lists it.
#include "binding/algebra/module.h"

#include "binding/algebra/account.h"
#include "binding/algebra/apart.h"

__attribute__((visibility("default"))) int luaopen_steffen_algebra(lua_State *L);

void class_define(lua_State *L, const char *name, const luaL_Reg *methods, lua_CFunction combine) {
  static const char *const operators[] = {[FRACTION_ADD] = "__add",
                                          [FRACTION_SUB] = "__sub",
                                          [FRACTION_MUL] = "__mul",
                                          [FRACTION_DIV] = "__div"};
  luaL_newmetatable(L, name);
  luaL_setfuncs(L, methods, 0);

  for (int op = FRACTION_ADD; combine && op <= FRACTION_DIV; op++) {
    lua_pushinteger(L, op);
    lua_pushcclosure(L, combine, 1);
    lua_setfield(L, -2, operators[op]);
  }

  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
}

int luaopen_steffen_algebra(lua_State *L) {
  lua_newtable(L);
  account_open(L);
  open_fractions(L);
  open_polynomials(L);
  open_modular(L);
  open_bivariate(L);
  open_balls(L);
  open_calcium(L);
  apart_open(L);
  return 1;
}
