#include "host/interrupt.h"

#include <lauxlib.h>
#include <signal.h>
#include <stdatomic.h>

// A script may catch the error with pcall, so insisting ends the process.
enum { PRESSES_TO_KILL = 3 };

static lua_State *main_thread;
static lua_State *_Atomic running_thread;
static atomic_int presses;
static atomic_bool armed, survives;

static void stop(lua_State *L, lua_Debug *frame) {
  (void)frame;
  lua_sethook(L, NULL, 0, 0);
  // With its kind, the error stays Ctrl-C if a script catches it and raises it again.
  lua_getfield(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
  lua_getfield(L, -1, "steffen.util.errors");
  lua_getfield(L, -1, "mark");
  lua_pushliteral(L, "interrupt");
  lua_pushliteral(L, "interrupted!");
  lua_call(L, 2, 1);
  lua_error(L);
}

// lua_sethook is the one function of Lua that a signal handler may call.
static void request_stop(lua_State *L) {
  lua_sethook(L, stop, LUA_MASKCALL | LUA_MASKRET | LUA_MASKLINE | LUA_MASKCOUNT, 1);
}

static void cancel_stop(lua_State *L) {
  if (lua_gethook(L) == stop) lua_sethook(L, NULL, 0, 0);
}

static void on_interrupt(int number) {
  int count = ++presses;
  if (!survives && (!armed || count >= PRESSES_TO_KILL)) {
    (void)signal(number, SIG_DFL);
    (void)raise(number);
  } else if (armed) {
    request_stop(main_thread);
    request_stop(running_thread);
  }
}

bool interrupt_take(void) {
  return atomic_exchange(&presses, 0) > 0;
}

// interruptible(handler, f, ...) is xpcall(f, handler, ...), which Ctrl-C can stop.
static int interruptible(lua_State *L) {
  luaL_checkany(L, 2);
  armed = true;
  int status = lua_pcall(L, lua_gettop(L) - 2, LUA_MULTRET, 1);
  armed = false;
  presses = 0;
  cancel_stop(main_thread);
  lua_pushboolean(L, status == LUA_OK);
  lua_replace(L, 1);
  return lua_gettop(L);
}

static int survive_interrupts(lua_State *L) {
  (void)L;
  survives = true;
  return 0;
}

// Lua does not tell which coroutine runs, so resume and wrap are replaced by ones that note it.

static int resume(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTHREAD);
  running_thread = lua_tothread(L, 1);
  int count = lua_tocfunction(L, lua_upvalueindex(1))(L);
  running_thread = L;
  if (lua_gethook(main_thread) == stop) request_stop(L);
  return count;
}

static int call_wrapped(lua_State *L) {
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_insert(L, 1);
  running_thread = lua_tothread(L, lua_upvalueindex(1));
  int status = lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0);
  running_thread = L;
  if (status == LUA_OK) return lua_gettop(L);
  cancel_stop(L); // the error that is passed on carries the interruption
  if (status != LUA_ERRMEM && lua_type(L, -1) == LUA_TSTRING) {
    luaL_where(L, 1);
    lua_insert(L, -2);
    lua_concat(L, 2);
  }
  return lua_error(L);
}

static int wrap(lua_State *L) {
  lua_tocfunction(L, lua_upvalueindex(1))(L);
  lua_getupvalue(L, -1, 1); // the stock wrapper holds its coroutine there
  lua_insert(L, -2);
  lua_pushcclosure(L, call_wrapped, 2);
  return 1;
}

static void replace_coroutine_function(lua_State *L, const char *name, lua_CFunction function) {
  lua_getglobal(L, "coroutine");
  lua_getfield(L, -1, name);
  lua_pushcclosure(L, function, 1);
  lua_setfield(L, -2, name);
  lua_pop(L, 1);
}

void interrupt_open(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"interruptible", interruptible}, {"survive_interrupts", survive_interrupts}, {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
  replace_coroutine_function(L, "resume", resume);
  replace_coroutine_function(L, "wrap", wrap);
  running_thread = main_thread = L;
  // Without SA_RESTART a script that waits for input stops too.
  struct sigaction action = {.sa_handler = on_interrupt};
  sigemptyset(&action.sa_mask);
  sigaction(SIGINT, &action, NULL);
}
