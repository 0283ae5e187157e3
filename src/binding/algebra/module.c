// The module steffen.algebra. lua/steffen/algebra.d.lua lists it.
#include "binding/algebra/account.h"
#include "binding/algebra/apart.h"
#include "binding/algebra/parts.h"

__attribute__((visibility("default"))) int luaopen_steffen_algebra(lua_State *L);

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
