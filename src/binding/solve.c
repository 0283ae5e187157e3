// core.solve
#include "solver/solve.h"
#include "base/clock.h"
#include "binding/parts.h"
#include "binding/program.h"

#include <float.h>
#include <math.h>

typedef struct {
  lua_State *L;
  const Setup *setup;
  int history, callback; // on the stack
  double started;
} Observer;

static void set_order(lua_State *L, double acoc) {
  if (isnan(acoc)) return;
  lua_pushnumber(L, acoc);
  lua_setfield(L, -2, "acoc");
}

static bool observe(void *context, const Record *record) {
  const Observer *o = context;
  lua_State *L = o->L;
  const Arith *ar = &o->setup->program.ar;
  Arith real = arith_twin(ar, false);
  size_t n = o->setup->function.inputs;
  double bytes = (double)n * (double)(ar->size + sizeof(Number));
  if (bytes > 1e5 || record->iteration % 256 == 255)
    job_need_room(o->setup->job, bytes > 1e5 ? bytes : 256 * bytes);
  lua_createtable(L, 0, 6);
  values_push(L, ar, record->ar, record->x, n, o->setup->scalar);
  lua_setfield(L, -2, "x");
  value_push(L, &real, record->ar, record->step);
  lua_setfield(L, -2, "step");
  value_push(L, &real, record->ar, record->residual);
  lua_setfield(L, -2, "residual");
  set_order(L, record->acoc);
  lua_pushinteger(L, (lua_Integer)record->evaluations);
  lua_setfield(L, -2, "evaluations");
  lua_pushnumber(L, clock_seconds() - o->started);
  lua_setfield(L, -2, "time");
  lua_rawseti(L, o->history, record->iteration);
  if (record->iteration == 0 || lua_isnil(L, o->callback)) return false;
  lua_pushvalue(L, o->callback);
  lua_pushinteger(L, record->iteration);
  lua_rawgeti(L, o->history, record->iteration);
  if (call_in_mode(L, MODE_FREE, 2, 1) != LUA_OK) lua_error(L);
  bool stop = lua_toboolean(L, -1);
  lua_pop(L, 1);
  return stop;
}

// Rounded up, also where it would underflow.
static void set_error_bound(lua_State *L, const Setup *setup, double log_bound) {
  if (isnan(log_bound)) return;
  Arith real = arith_twin(&setup->program.ar, false);
  void *bound = numbers_new(setup->job, &real, 1);
  if (arith_in_hardware(&real) && log_bound > -INFINITY) log_bound = fmax(log_bound, DBL_MIN_EXP);
  number_set_scaled(&real, bound, 1 + exp2(2 - fmin((double)real.bits, DOUBLE_BITS)), log_bound);
  value_push(L, &real, &real, bound);
  lua_setfield(L, -2, "error_bound");
}

static void push_outcome(lua_State *L, const Outcome *outcome, int history) {
  static const char *const statuses[] = {"converged",  "max_iter", "diverged",       "singular",
                                         "not_finite", "stalled",  "precision_limit"};
  lua_createtable(L, 0, 16);
  lua_pushstring(L, statuses[outcome->status]);
  lua_setfield(L, -2, "status");
  lua_pushstring(L, outcome->message);
  lua_setfield(L, -2, "message");
  lua_pushinteger(L, (lua_Integer)outcome->evaluations);
  lua_setfield(L, -2, "evaluations");
  lua_pushinteger(L, (lua_Integer)outcome->factorisations);
  lua_setfield(L, -2, "factorisations");
  lua_pushvalue(L, history);
  lua_setfield(L, -2, "history");
  lua_pushboolean(L, outcome->is_certified);
  lua_setfield(L, -2, "certified");
  set_order(L, outcome->acoc);
}

static int run(lua_State *L) {
  static const char *const stops[] = {"sum", "step", "residual", "either", NULL};
  static const char *const norms[] = {"2", "inf", NULL};
  Setup setup = setup_read(L);
  size_t count, ends;
  Observer observer = {L, &setup, 0, field_push(L, 1, "on_iteration"), 0};
  observer.started = lua_tonumber(L, field_push(L, 1, "started"));
  lua_newtable(L);
  observer.history = lua_gettop(L);
  Settings settings = {.tolerance = setup_numbers(L, &setup, "tolerance", &count),
                       .box = setup_numbers(L, &setup, "box", &ends),
                       .stop = field_choice(L, 1, "stop", stops),
                       .norm = field_choice(L, 1, "norm", norms),
                       .max_iterations = field_integer(L, 1, "max_iter"),
                       .exactly = field_flag(L, 1, "exactly"),
                       .safeguard = field_flag(L, 1, "safeguard"),
                       .is_default = field_flag(L, 1, "is_default"),
                       .adaptive = field_flag(L, 1, "adaptive"),
                       .proves_any_size = field_flag(L, 1, "proves_any_size"),
                       .skips_verdict = field_flag(L, 1, "skips_verdict"),
                       .observe = observe,
                       .context = &observer};
  luaL_argcheck(L, !settings.box || ends == 2 * setup.function.inputs, 1, "wrong box");
  settings.start = setup_numbers(L, &setup, "state", &count);
  size_t slot_length = setup.function.inputs / setup.program.approximations;
  luaL_argcheck(L, count == setup.program.phases[0].inputs * slot_length, 1, "wrong state");
  if (!numbers_finite(&setup.program.ar, count, settings.start))
    raise_error(L, "the start must be finite%s",
                arith_in_hardware(&setup.program.ar) ? " in double; digits allows any size" : "");
  Outcome outcome = solve(setup.job, &setup.function, &setup.program, &settings);
  push_outcome(L, &outcome, observer.history);
  set_error_bound(L, &setup, outcome.log_error_bound);
  return 1;
}

void open_solver(lua_State *L) {
  lua_pushcfunction(L, run);
  lua_setfield(L, -2, "solve");
}
