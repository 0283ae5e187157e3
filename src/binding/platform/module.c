// The module steffen.platform: what the library needs from the operating system and Lua lacks.
#include "base/clock.h"
#include "binding/platform/files.h"
#include "binding/platform/workers.h"

#include <iconv.h>
#include <lauxlib.h>
#include <lua.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

__attribute__((visibility("default"))) int luaopen_steffen_platform(lua_State *L);

static int finish_framed(lua_State *L, int status, lua_KContext context) {
  (void)status;
  (void)context;
  return lua_gettop(L);
}

static int call_framed(lua_State *L) {
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_insert(L, 1);
  lua_callk(L, lua_gettop(L) - 1, LUA_MULTRET, 0, finish_framed);
  return lua_gettop(L);
}

// A tail call to a Lua function erases the caller's line; one to a C function keeps it.
static int framed(lua_State *L) {
  luaL_checktype(L, 1, LUA_TFUNCTION);
  lua_settop(L, 1);
  lua_pushcclosure(L, call_framed, 1);
  return 1;
}

static int wall_clock(lua_State *L) {
  lua_pushnumber(L, clock_seconds());
  return 1;
}

// now() -> the seconds since 1970, and the microseconds beyond them.
static int calendar_time(lua_State *L) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  lua_pushinteger(L, now.tv_sec);
  lua_pushinteger(L, now.tv_nsec / 1000);
  return 2;
}

static int is_terminal(lua_State *L) {
  lua_pushboolean(L, isatty((int)luaL_checkinteger(L, 1)));
  return 1;
}

// terminal_columns(descriptor) -> the width of that terminal, or 80 when it has none.
static int terminal_columns(lua_State *L) {
  struct winsize size;
  int known = ioctl((int)luaL_checkinteger(L, 1), TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  lua_pushinteger(L, known ? size.ws_col : 80);
  return 1;
}

// to_utf8(bytes, encoding) -> the text, or nothing if the bytes are not valid in that encoding.
static int to_utf8(lua_State *L) {
  size_t left;
  char *in = (char *)luaL_checklstring(L, 1, &left);
  const char *encoding = luaL_checkstring(L, 2);
  size_t room = 4 * left, unused = room; // UTF-8 takes at most 4 bytes for a character
  char *text = lua_newuserdatauv(L, room, 0), *out = text;

  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) return luaL_error(L, "iconv cannot read %s", encoding);
  iconv(converter, &in, &left, &out, &unused);
  iconv_close(converter);
  if (left > 0) return 0;
  lua_pushlstring(L, text, room - unused);
  return 1;
}

int luaopen_steffen_platform(lua_State *L) {
  static const luaL_Reg functions[] = {{"framed", framed},
                                       {"clock", wall_clock},
                                       {"now", calendar_time},
                                       {"is_terminal", is_terminal},
                                       {"terminal_columns", terminal_columns},
                                       {"to_utf8", to_utf8},
                                       {NULL, NULL}};
  luaL_newlib(L, functions);
  system_add_file_functions(L);
  system_add_worker_functions(L);
  return 1;
}
