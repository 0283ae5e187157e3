#include "binding/algebra/apart.h"

#include <fcntl.h>
#include <lauxlib.h>
#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

static const char REHEARSAL[] = "steffen.algebra.rehearsal";

enum { MOST_FURTHER_BYTES = 1 << 30, MICROSECONDS = 1000000 };

static bool is_confined;

void apart_rehearse(lua_State *L) {
  if (is_confined) return;

  int count = lua_gettop(L);
  luaL_checkstack(L, count + 2, NULL);
  if (lua_getfield(L, LUA_REGISTRYINDEX, REHEARSAL) == LUA_TNIL) {
    lua_pop(L, 1);
    return;
  }

  lua_Debug running;
  lua_getstack(L, 0, &running);
  lua_getinfo(L, "f", &running);
  for (int k = 1; k <= count; k++) lua_pushvalue(L, k);
  lua_call(L, count + 1, 0);
}

static int rehearse_by(lua_State *L) {
  luaL_checktype(L, 1, LUA_TFUNCTION);
  lua_settop(L, 1);
  lua_setfield(L, LUA_REGISTRYINDEX, REHEARSAL);
  return 0;
}

static void lower_limit(int resource, rlim_t most) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur <= most) return;
  limit.rlim_cur = most;
  setrlimit(resource, &limit);
}

static void limit_memory(void) {
  FILE *sizes = fopen("/proc/self/statm", "re");
  if (!sizes) return;

  char line[200];
  if (fgets(line, sizeof line, sizes))
    lower_limit(RLIMIT_AS, strtoull(line, NULL, 10) * sysconf(_SC_PAGESIZE) + MOST_FURTHER_BYTES);
  (void)fclose(sizes);
}

// When FLINT aborts, it prints why. The parent has its own words for that.
static void silence(void) {
  int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  if (nowhere < 0) return;
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  close(nowhere);
}

// confine(seconds). It is the processor's time that counts, so a busy machine changes no result.
static int confine(lua_State *L) {
  double seconds = luaL_checknumber(L, 1);
  struct itimerval timer = {
      .it_value = {.tv_sec = (time_t)seconds,
                   .tv_usec = (suseconds_t)(fmod(seconds, 1) * MICROSECONDS)}};
  (void)signal(SIGPROF, SIG_DFL);
  setitimer(ITIMER_PROF, &timer, NULL);

  lower_limit(RLIMIT_CORE, 0);
  limit_memory();
  silence();
  is_confined = true;
  return 0;
}

void apart_open(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"confine", confine}, {"rehearse_by", rehearse_by}, {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
}
