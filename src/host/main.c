// The program steffen: opens Lua, finds the library and hands over to lua/steffen/host/main.lua.
#include "host/heap.h"
#include "host/interrupt.h"
#include "host/math_dispatch.h"
#include "host/small_blocks.h"
#include "host/terminal.h"

#include <lauxlib.h>
#include <libgen.h>
#include <limits.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// Where the Lua files and the C modules lie, seen from the program's folder.
static const struct {
  const char *lua, *modules;
} LAYOUTS[] = {{"lua", "lib/lua/5.4"}, {"../share/lua/5.4", "../lib/lua/5.4"}};

// A Lua from the prefix DEPS does not know where the system keeps modules, such as dkjson.
#ifndef STEFFEN_SYSTEM_PATH
#define STEFFEN_SYSTEM_PATH ""
#define STEFFEN_SYSTEM_CPATH ""
#endif

static void extend_search_path(lua_State *L, const char *field, const char *first,
                               const char *last) {
  lua_getglobal(L, "package");
  lua_getfield(L, -1, field);
  lua_pushfstring(L, "%s;%s%s", first, lua_tostring(L, -1), last);
  lua_setfield(L, -3, field);
  lua_pop(L, 2);
}

static void find_library(lua_State *L, const char *invoked_as) {
  char program[PATH_MAX], lua[PATH_MAX];
  if (!realpath("/proc/self/exe", program) && !realpath(invoked_as, program))
    luaL_error(L, "cannot find the folder of %s", invoked_as);
  const char *folder = dirname(program);
  for (size_t i = 0; i < sizeof LAYOUTS / sizeof *LAYOUTS; i++) {
    if (!realpath(lua_pushfstring(L, "%s/%s", folder, LAYOUTS[i].lua), lua)) continue;
    if (access(lua_pushfstring(L, "%s/steffen/host/main.lua", lua), R_OK) != 0) continue;
    extend_search_path(L, "path", lua_pushfstring(L, "%s/?.lua;%s/?/init.lua", lua, lua),
                       STEFFEN_SYSTEM_PATH);
    extend_search_path(L, "cpath", lua_pushfstring(L, "%s/%s/?.so", folder, LAYOUTS[i].modules),
                       STEFFEN_SYSTEM_CPATH);
    return;
  }
  luaL_error(L, "the Lua library is not in %s/%s; use 'make install' to move the program", folder,
             LAYOUTS[1].lua);
}

// The module steffen.host.native: the mechanisms that the Lua half of the host builds on.
static int open_native(lua_State *L) {
  lua_newtable(L);
  lua_pushliteral(L, STEFFEN_VERSION);
  lua_setfield(L, -2, "version");
  interrupt_open(L);
  terminal_open(L);
  return 1;
}

static int run(lua_State *L) {
  int argc = (int)lua_tointeger(L, 1);
  char **argv = lua_touserdata(L, 2);
  luaL_checkversion(L);
  luaL_openlibs(L);
  find_library(L, argv[0]);
  math_dispatch_install(L);
  luaL_requiref(L, "steffen.host.native", open_native, 0);

  lua_getglobal(L, "require");
  lua_pushliteral(L, "steffen.host.main");
  lua_call(L, 1, 1);
  lua_createtable(L, argc, 1);
  for (int i = 0; i < argc; i++) {
    lua_pushstring(L, argv[i]);
    lua_rawseti(L, -2, i);
  }
  lua_call(L, 1, 1);
  return 1;
}

int main(int argc, char **argv) {
  heap_prepare();
  lua_State *L = argc > 0 ? luaL_newstate() : NULL;
  if (!L) {
    (void)fputs("steffen: cannot start Lua\n", stderr);
    return EXIT_FAILURE;
  }
  small_blocks_install(L);
  lua_pushcfunction(L, run);
  lua_pushinteger(L, argc);
  lua_pushlightuserdata(L, argv);
  int status = lua_pcall(L, 2, 1, 0);
  if (status != LUA_OK) (void)fprintf(stderr, "steffen: %s\n", lua_tostring(L, -1));
  int succeeded = status == LUA_OK && lua_toboolean(L, -1);
  lua_close(L);
  // `print` ignores a full disk, which would leave a cut table behind a status of success.
  if (fflush(stdout) != 0 || ferror(stdout)) {
    (void)fputs("steffen: cannot write to standard output\n", stderr);
    return EXIT_FAILURE;
  }
  return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
