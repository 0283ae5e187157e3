// The module steffen.core. lua/steffen checks its arguments; lua/steffen/core.d.lua lists it.
#include "base/pool.h"
#include "binding/function.h"
#include "binding/parts.h"
#include "binding/plan.h"
#include "number/blas.h"

__attribute__((visibility("default"))) int luaopen_steffen_core(lua_State *L);

// call(mode, f, ...) -> as pcall, with a traceback in the message
static int call(lua_State *L) {
  static const char *const modes[] = {[MODE_FREE] = "free", [MODE_EXACT] = "exact", NULL};
  Mode mode = luaL_checkoption(L, 1, NULL, modes);
  luaL_checkany(L, 2);
  int status = call_in_mode(L, mode, lua_gettop(L) - 2, LUA_MULTRET);
  luaL_checkstack(L, 8, NULL);
  if (status != LUA_OK && is_interruption(L)) lua_error(L);
  lua_pushboolean(L, status == LUA_OK);
  lua_replace(L, 1);
  return lua_gettop(L);
}

static int cores(lua_State *L) {
  lua_pushinteger(L, pool_cores());
  return 1;
}

static void set_integer(lua_State *L, const char *name, lua_Integer value) {
  lua_pushinteger(L, value);
  lua_setfield(L, -2, name);
}

int luaopen_steffen_core(lua_State *L) {
  static const luaL_Reg functions[] = {{"call", call}, {"cores", cores}, {NULL, NULL}};
  blas_loaded();
  arith_prepare_thread();
  pool_on_thread_start(arith_prepare_thread);
  context_open(L);
  luaL_newlib(L, functions);
  open_operators(L);
  open_constants(L);
  open_conversions(L);
  open_coefficients(L);
  open_functions(L);
  open_fingerprints(L);
  open_plans(L);
  open_programs(L);
  open_solver(L);
  open_enclosures(L);
  open_roots(L);
  open_planes(L);
  open_attractors(L);
  open_critical_planes(L);
  open_stability(L);
  set_integer(L, "MAX_DIGITS", MAX_DIGITS);
  set_integer(L, "MAX_UNKNOWNS", MAX_UNKNOWNS);
  set_integer(L, "MAX_THREADS", MAX_THREADS);
  set_integer(L, "MAX_DERIVATIVE", MAX_DERIVATIVE);
  lua_pushliteral(L, STEFFEN_VERSION);
  lua_setfield(L, -2, "version");
  return 1;
}
