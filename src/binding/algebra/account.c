#include "binding/algebra/account.h"

#include "base/memory.h"

#include <lauxlib.h>
#include <stdlib.h>

enum {
  KILOBYTE = 1 << 10,
  MOST_COST = 1 << 30,  // of one operation, which then takes about a second
  MOST_HELD = 1 << 30,  // by all values together
  COST_OF_A_CALL = 3000 // the time of the smallest operation, as bytes
};

static const char TOO_LARGE[] = "steffen.algebra.too_large";

static _Thread_local double work, all_held, unchecked, uncollected;

void account_refuse(lua_State *L, const char *limit, int number) {
  luaL_getmetatable(L, TOO_LARGE);
  lua_pushfstring(L, limit, number);
  lua_setfield(L, -2, "limit");
  lua_error(L);
  abort();
}

static bool has_room(double cost) {
  return all_held < MOST_HELD && memory_suffices(all_held, cost);
}

void account_reserve(lua_State *L, double bytes) {
  // Asking the system takes time, and the reserve covers what was taken since.
  if (unchecked + bytes < MEMORY_RESERVE / 2.0) return;
  unchecked = 0;
  if (has_room(bytes)) return;

  lua_gc(L, LUA_GCCOLLECT);
  if (!has_room(bytes)) account_refuse(L, "the free memory, or %d GB", MOST_HELD >> 30);
}

void account_spend(lua_State *L, double cost) {
  if (cost > MOST_COST) account_refuse(L, "about %d s of work for one operation", 1);
  work += cost + COST_OF_A_CALL;
  account_reserve(L, cost);
}

void account_add_work(double cost) {
  work += cost;
}

void account_hold(lua_State *L, double *held, double bytes) {
  double more = bytes - *held;
  *held = bytes;
  all_held += more;
  if (more <= 0) return;

  unchecked += more + COST_OF_A_CALL;
  uncollected += more;
  if (uncollected < KILOBYTE * KILOBYTE || lua_gc(L, LUA_GCISRUNNING) != 1) return;

  int kilobytes = (int)(uncollected / KILOBYTE);
  uncollected = 0;
  lua_gc(L, LUA_GCSTEP, kilobytes);
}

int account_release(lua_State *L, double *held) {
  account_hold(L, held, 0);
  lua_pushnil(L);
  lua_setmetatable(L, 1);
  return 0;
}

static int push_work(lua_State *L) {
  lua_pushnumber(L, work);
  return 1;
}

void account_open(lua_State *L) {
  lua_pushcfunction(L, push_work);
  lua_setfield(L, -2, "work");
  luaL_newmetatable(L, TOO_LARGE);
  lua_setfield(L, -2, "TOO_LARGE");
}
