// core.roots
#include "base/pool.h"
#include "binding/function.h"
#include "binding/parts.h"
#include "proof/root_rounding.h"

#include <math.h>

static const char *const CAUSES[] = {[CAUSE_PRECISION] = "precision",
                                     [CAUSE_CANCELLATION] = "cancellation",
                                     [CAUSE_MULTIPLE_ROOT] = "multiple root",
                                     [CAUSE_INFINITE_SLOPE] = "infinite slope",
                                     [CAUSE_JUMP] = "jump",
                                     [CAUSE_DOMAIN] = "edge of the domain",
                                     [CAUSE_POLE] = "pole",
                                     [CAUSE_BRANCH_CUT] = "branch cut",
                                     [CAUSE_NOT_ISOLATED] = "not isolated",
                                     [CAUSE_INFINITY] = "infinity",
                                     [CAUSE_TOO_MANY] = "too many",
                                     [CAUSE_TIME] = "time",
                                     [CAUSE_INTERRUPTED] = "interrupted"};

typedef struct {
  lua_State *L;
  int report; // on the stack
} Listener;

static bool report(void *context, double done) {
  const Listener *listener = context;
  lua_State *L = listener->L;
  lua_pushvalue(L, listener->report);
  lua_pushnumber(L, done);
  if (lua_pcall(L, 1, 0, 0) == LUA_OK) return true;
  if (!is_interruption(L)) lua_error(L);
  lua_pop(L, 1);
  return false;
}

static int poll_job(lua_State *L) {
  job_poll(lua_touserdata(L, 1));
  return 0;
}

// Ctrl-C has ended the search, and so must not end the script too.
static void take_interruption(lua_State *L, Job *job) {
  while (job_is_interrupted(job)) {
    lua_pushcfunction(L, poll_job);
    lua_pushlightuserdata(L, job);
    if (lua_pcall(L, 1, 0, 0) != LUA_OK) lua_pop(L, 1);
  }
}

// The list keeps the constants alive. It has false for an infinite end.
static Constant *const *read_ends(lua_State *L, Job *job, size_t count) {
  int list = field_push_table(L, 1, "ends");
  luaL_argcheck(L, lua_rawlen(L, list) == count, 1, "wrong number of ends");
  Constant **ends = (Constant **)job_alloc(job, count, sizeof(void *));
  for (size_t k = 0; k < count; k++, lua_pop(L, 1)) {
    lua_rawgeti(L, list, (lua_Integer)k + 1);
    ends[k] = constant_test(L, -1);
    luaL_argcheck(L, ends[k] || !lua_toboolean(L, -1), 1, "an end is no constant");
  }
  return ends;
}

static void push_roots(lua_State *L, Job *job, const BoxRoots *found, const Arith *ar,
                       bool scalar) {
  Arith real = arith_twin(ar, false);
  size_t n = found->n >> ar->is_complex;
  void *x = numbers_new(job, ar, n), *radius = numbers_new(job, &real, 1);
  lua_createtable(L, (int)found->root_count, 0);
  for (size_t k = 0; k < found->root_count; k++) {
    root_round(&found->roots[k], found->n, ar, x, radius);
    lua_createtable(L, 0, 3);
    values_push(L, ar, ar, x, n, scalar);
    lua_setfield(L, -2, "x");
    value_push(L, &real, &real, radius);
    lua_setfield(L, -2, "radius");
    lua_pushboolean(L, found->roots[k].state == ROOT_ON_BOUNDARY);
    lua_setfield(L, -2, "on_boundary");
    lua_rawseti(L, -2, (lua_Integer)k + 1);
  }
}

static void push_clusters(lua_State *L, Job *job, const BoxRoots *found, const Arith *ar) {
  size_t n = found->n >> ar->is_complex;
  void *corners[] = {numbers_new(job, ar, n), numbers_new(job, ar, n)};
  lua_createtable(L, (int)found->unresolved_count, 0);
  for (size_t k = 0; k < found->unresolved_count; k++) {
    sides_round(found->unresolved[k].box, found->n, ar, corners[0], corners[1]);
    lua_createtable(L, 0, 2);
    lua_createtable(L, (int)n, 0);
    for (size_t j = 0; j < n; j++) {
      lua_createtable(L, 2, 0);
      for (int end = 0; end < 2; end++) {
        value_push(L, ar, ar, number_at(ar, corners[end], j));
        lua_rawseti(L, -2, end + 1);
      }
      lua_rawseti(L, -2, (lua_Integer)j + 1);
    }
    lua_setfield(L, -2, "box");
    lua_pushstring(L, CAUSES[found->unresolved[k].cause]);
    lua_setfield(L, -2, "cause");
    lua_rawseti(L, -2, (lua_Integer)k + 1);
  }
}

// roots{ tape, ends, digits, complex, scalar, threads, max_time, report }
//   -> the roots, the clusters, and the number of boxes
static int roots(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  const Tape *tape = tape_check(L, field_push(L, 1, "tape"));
  Arith ar = arith_read(L, 1);
  lua_Integer threads = field_integer(L, 1, "threads");
  luaL_argcheck(L, threads >= 1 && threads <= MAX_THREADS, 1, "threads out of range");
  luaL_argcheck(L, tape->inputs == tape->outputs && tape->graph->ar.is_complex == ar.is_complex, 1,
                "wrong tape");

  Job *job = job_push_scoped(L, (int)threads);
  arith_need_room(job, &ar);
  Listener listener = {L, field_push(L, 1, "report")};
  BoxProblem problem = {.tape = tape,
                        .ends = read_ends(L, job, 2 * ((size_t)tape->inputs << ar.is_complex)),
                        .bits = ar.bits,
                        .report = report,
                        .context = &listener};
  problem.seconds = luaL_optnumber(L, field_push(L, 1, "max_time"), INFINITY);

  BoxRoots found = box_search(job, &problem);
  take_interruption(L, job);
  box_roots_sort(&found, &ar);
  push_roots(L, job, &found, &ar, field_flag(L, 1, "scalar"));
  push_clusters(L, job, &found, &ar);
  lua_pushinteger(L, (lua_Integer)found.boxes);
  return 3;
}

void open_roots(lua_State *L) {
  lua_pushcfunction(L, roots);
  lua_setfield(L, -2, "roots");
}
