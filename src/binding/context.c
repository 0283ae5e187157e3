#include "binding/context.h"

#include "base/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DEPTH = 16 };

static const Type CONTEXT_KEY = {"steffen.context"}, JOB_TYPE = {"steffen.job"};

Context *context_of(lua_State *L) {
  lua_rawgetp(L, LUA_REGISTRYINDEX, &CONTEXT_KEY);
  Context *context = lua_touserdata(L, -1);
  lua_pop(L, 1);
  return context;
}

// A function of steffen.util.errors, which the context holds.
static void push_helper(lua_State *L, const char *name) {
  luaL_checkstack(L, 8, NULL);
  lua_rawgetp(L, LUA_REGISTRYINDEX, &CONTEXT_KEY);
  lua_getiuservalue(L, -1, 1);
  lua_getfield(L, -1, name);
  lua_replace(L, -3);
  lua_pop(L, 1);
}

void push_error(lua_State *L, ErrorKind kind, const char *text) {
  static const char *const names[] = {"other",       "memory",          "limit",    "traced",
                                      "one_unknown", "real_arithmetic", "interrupt"};
  push_helper(L, "mark");
  lua_pushstring(L, names[kind]);
  lua_pushstring(L, text);
  lua_call(L, 2, 1);
}

void raise_error_as(lua_State *L, ErrorKind kind, const char *format, ...) {
  va_list arguments;
  push_helper(L, "where");
  lua_call(L, 0, 1);
  va_start(arguments, format);
  lua_pushvfstring(L, format, arguments);
  va_end(arguments);
  lua_concat(L, 2);
  push_error(L, kind, lua_tostring(L, -1));
  lua_error(L);
  abort();
}

const char *describe(lua_State *L, int index) {
  if (lua_isnone(L, index)) return lua_pushliteral(L, "nil");
  index = lua_absindex(L, index);
  push_helper(L, "describe");
  lua_pushvalue(L, index);
  lua_call(L, 1, 1);
  return lua_tostring(L, -1);
}

void give_warning(lua_State *L, const char *format, const char *name) {
  push_helper(L, "warn");
  lua_pushstring(L, format);
  lua_pushstring(L, name);
  lua_call(L, 2, 0);
}

void warn_of_lost_digits(lua_State *L, const char *format, double value) {
  if (context_of(L)->mode != MODE_EXACT) return;
  push_helper(L, "warn");
  lua_pushstring(L, format);
  lua_pushnumber(L, value);
  lua_call(L, 2, 0);
}

void warn_of_rounded_float(lua_State *L, double value) {
  warn_of_lost_digits(L,
                      "the Lua float %.17g has only 16 digits; compute it exactly with st.sqrt, "
                      "st.pi and the like, or give its digits in st.const(\"...\")",
                      value);
}

static int refuse_call(lua_State *L) {
  raise_error(L, "runs are nested more than %d deep; does F solve itself?", MOST_DEPTH);
}

int call_in_mode(lua_State *L, Mode mode, int arguments, int results) {
  Context *context = context_of(L);
  int handler = lua_gettop(L) - arguments;
  context->too_deep = context->too_deep || context->depth == MOST_DEPTH;
  if (context->too_deep) {
    lua_pushcfunction(L, refuse_call);
    lua_replace(L, handler);
  }
  push_helper(L, "with_traceback");
  lua_insert(L, handler);
  Mode outer = context->mode;
  context->mode = mode;
  context->depth++;
  int status = lua_pcall(L, arguments, results, handler);
  if (--context->depth == 0) context->too_deep = false;
  context->mode = outer;
  lua_remove(L, handler);
  return status;
}

bool is_interruption(lua_State *L) {
  push_helper(L, "kind");
  lua_pushvalue(L, -2);
  lua_call(L, 1, 1);
  bool interrupted = strcmp(lua_tostring(L, -1), "interrupt") == 0;
  lua_pop(L, 1);
  return interrupted;
}

void watch_memory(lua_State *L, size_t count, size_t size) {
  const double overhead = 100, temporaries = 50, most_number = 1e6;
  static _Thread_local double unchecked;
  unchecked += (double)count * ((double)size + overhead);
  if (unchecked < MEMORY_RESERVE / 8.0) return;
  unchecked = 0;
  need_room(L, temporaries * fmin((double)size, most_number));
}

void note_outside_memory(lua_State *L, size_t bytes) {
  const size_t kilobyte = 1024, worth_telling = 64 * kilobyte;
  static _Thread_local size_t untold;
  untold += bytes;
  if (untold < worth_telling) return;
  size_t told = untold;
  untold = 0;
  if (lua_gc(L, LUA_GCISRUNNING) > 0) lua_gc(L, LUA_GCSTEP, (int)(told / kilobyte));
  watch_memory(L, 1, told);
}

void *object_new(lua_State *L, const Type *type, size_t size, int user_values) {
  watch_memory(L, 1, size);
  const Type **object = memset(lua_newuserdatauv(L, size, user_values), 0, size);
  *object = type;
  lua_rawgetp(L, LUA_REGISTRYINDEX, type);
  lua_setmetatable(L, -2);
  return object;
}

// A light userdata has the length 0.
const Type **object_at(lua_State *L, int index) {
  const Type **object = lua_touserdata(L, index);
  return object && lua_rawlen(L, index) >= sizeof(void *) ? object : NULL;
}

void *object_test(lua_State *L, int index, const Type *type) {
  const Type **object = object_at(L, index);
  return object && *object == type ? object : NULL;
}

void *object_check(lua_State *L, int index, const Type *type) {
  void *object = object_test(L, index, type);
  if (!object) raise_error(L, "expected a %s, not %s", type->name, describe(L, index));
  return object;
}

void object_define(lua_State *L, const Type *type, const luaL_Reg *functions) {
  luaL_newmetatable(L, type->name);
  luaL_setfuncs(L, functions, 0);
  lua_rawsetp(L, LUA_REGISTRYINDEX, type);
}

typedef struct {
  const Type *type;
  lua_State *L, *main_thread;
  Job job;
} JobOwner;

static void fail(void *owner, ErrorKind kind, const char *message) {
  raise_error_as(((JobOwner *)owner)->L, kind, "%s", message);
}

// On Ctrl-C, steffen and lua both set a hook on the main thread that fires at every event.
static bool interrupted(void *owner) {
  const int every = LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT;
  lua_State *main_thread = ((JobOwner *)owner)->main_thread;
  return (lua_gethookmask(main_thread) & every) == every && lua_gethookcount(main_thread) == 1;
}

static void abandon(void *owner) {
  JobOwner *job = owner;
  lua_sethook(job->main_thread, NULL, 0, 0);
  lua_sethook(job->L, NULL, 0, 0);
  push_error(job->L, ERROR_INTERRUPT, "interrupted!");
  lua_error(job->L);
}

static void reclaim(void *owner) {
  lua_gc(((JobOwner *)owner)->L, LUA_GCCOLLECT);
}

static int end_job(lua_State *L) {
  JobOwner *owner = object_check(L, 1, &JOB_TYPE);
  job_release(&owner->job);
  return 0;
}

static const JobHooks HOOKS = {fail, interrupted, abandon, reclaim};

void need_room(lua_State *L, double bytes) {
  job_need_room(&(Job){.hooks = &HOOKS, .owner = &(JobOwner){.L = L}}, bytes);
}

Job *job_push(lua_State *L, int threads) {
  JobOwner *owner = object_new(L, &JOB_TYPE, sizeof *owner, 0);
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
  *owner = (JobOwner){&JOB_TYPE, L, lua_tothread(L, -1), {&HOOKS, owner, threads, NULL}};
  lua_pop(L, 1);
  return &owner->job;
}

Job *job_push_scoped(lua_State *L, int threads) {
  Job *job = job_push(L, threads);
  lua_toclose(L, -1);
  return job;
}

void job_move_to(Job *job, lua_State *L) {
  ((JobOwner *)job->owner)->L = L;
}

Job *job_borrow(lua_State *L) {
  Job *job = context_of(L)->idle_job;
  job_move_to(job, L);
  return job;
}

void context_open(lua_State *L) {
  static const luaL_Reg job_methods[] = {{"__gc", end_job}, {"__close", end_job}, {NULL, NULL}};
  object_define(L, &JOB_TYPE, job_methods);
  if (context_of(L)) return;
  Context *context = lua_newuserdatauv(L, sizeof(Context), 2);
  *context = (Context){.mode = MODE_FREE, .idle_job = job_push(L, 1)};
  lua_setiuservalue(L, -2, 2);
  lua_getglobal(L, "require");
  lua_pushliteral(L, "steffen.util.errors");
  lua_call(L, 1, 1);
  lua_setiuservalue(L, -2, 1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &CONTEXT_KEY);
}

int field_push(lua_State *L, int table, const char *name) {
  luaL_checkstack(L, 8, NULL);
  lua_getfield(L, table, name);
  return lua_gettop(L);
}

int field_push_table(lua_State *L, int table, const char *name) {
  luaL_checktype(L, field_push(L, table, name), LUA_TTABLE);
  return lua_gettop(L);
}

lua_Integer field_integer(lua_State *L, int table, const char *name) {
  lua_Integer value = lua_tointeger(L, field_push(L, table, name));
  lua_pop(L, 1);
  return value;
}

bool field_flag(lua_State *L, int table, const char *name) {
  bool value = lua_toboolean(L, field_push(L, table, name));
  lua_pop(L, 1);
  return value;
}

int field_choice(lua_State *L, int table, const char *name, const char *const *choices) {
  int choice = luaL_checkoption(L, field_push(L, table, name), choices[0], choices);
  lua_pop(L, 1);
  return choice;
}
