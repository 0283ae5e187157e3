#include "binding/function.h"

#include "binding/parts.h"
#include "binding/recording.h"
#include "proof/agreement.h"

#include <math.h>

static const Type TAPE_TYPE = {"steffen.tape"};

// Its user values own the tape's job, and keep its matrices alive.
typedef struct {
  const Type *type;
  Job *job;
  const Tape *tape;
} TapeHandle;

typedef struct {
  lua_State *L;
  int index; // of the table, on the stack
  size_t inputs, outputs;
  bool scalar;
} UserFunction;

static UserFunction user_function_read(lua_State *L, int index) {
  luaL_checktype(L, index, LUA_TTABLE);
  lua_Integer inputs = field_integer(L, index, "inputs"),
              outputs = field_integer(L, index, "outputs");
  luaL_argcheck(L, inputs > 0 && inputs <= MAX_UNKNOWNS && outputs > 0, index, "size out of range");
  return (UserFunction){L, lua_absindex(L, index), inputs, outputs, field_flag(L, index, "scalar")};
}

// "F (file:line)"
static const char *name_of(const UserFunction *func) {
  lua_State *L = func->L;
  lua_Debug where;
  const char *name = lua_tostring(L, field_push(L, func->index, "name"));
  if (!lua_isfunction(L, field_push(L, func->index, "F"))) return name;
  lua_getinfo(L, ">S", &where);
  return where.linedefined > 0
             ? lua_pushfstring(L, "%s (%s:%d)", name, where.short_src, where.linedefined)
             : name;
}

static void check_result(const UserFunction *func, int result) {
  lua_State *L = func->L;
  if (func->scalar) {
    if (value_kind(L, result) == KIND_OTHER)
      raise_error_as(L, lua_istable(L, result) ? ERROR_ONE_UNKNOWN : ERROR_OTHER,
                     "%s must return a number, not %s%s", name_of(func), describe(L, result),
                     lua_istable(L, result) ? "; a system needs n, or a list for x0" : "");
    return;
  }

  if (!lua_istable(L, result))
    raise_error(L, "%s must return a list of %I numbers, not %s", name_of(func),
                (lua_Integer)func->outputs, describe(L, result));
  if ((size_t)luaL_len(L, result) != func->outputs)
    raise_error(L, "%s must return a list of %I numbers, but its list has length %I", name_of(func),
                (lua_Integer)func->outputs, luaL_len(L, result));
  if (lua_rawgeti(L, result, 0) != LUA_TNIL)
    raise_error(L, "%s returns a component 0, but lists start at 1", name_of(func));
}

// Calls the function under the top of the stack on the argument at the top. Returns the index of
// its one result, whose shape is checked; further ones get a warning.
static int user_function_call(const UserFunction *func) {
  lua_State *L = func->L;
  int result = lua_gettop(L) - 1;
  lua_call(L, 1, LUA_MULTRET);
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  bool has_more = lua_gettop(L) > result && value_kind(L, result + 1) != KIND_OTHER;
  if (has_more && !func->scalar && !lua_istable(L, result))
    raise_error(L, "%s must return one list; write return { a, b } for return a, b", name_of(func));
  if (has_more)
    give_warning(L,
                 "%s returns several values, and only the first is used; for a system, write "
                 "return { a, b } and give x0 as a list",
                 name_of(func));
  check_result(func, result);
  lua_settop(L, result);
  return result;
}

// Pushes output i of what the function returned, which must be a number.
static Kind user_function_push_output(const UserFunction *func, int result, size_t i) {
  lua_State *L = func->L;
  if (func->scalar)
    lua_pushvalue(L, result);
  else if (lua_geti(L, result, (lua_Integer)i + 1) == LUA_TNUMBER)
    return KIND_PLAIN;

  Kind kind = value_kind(L, -1);
  if (kind != KIND_OTHER) return kind;
  const char *found = describe(L, -1);
  raise_error(L, "component %I of %s must be a number, not %s", (lua_Integer)i + 1, name_of(func),
              found);
}

typedef struct {
  const UserFunction *func;
  const Arith *ar;
  void *out;
  const void *x;
} DirectCall;

// Takes the function, and the call. Reading the result is part of the call, for its warnings.
static int call_on_numbers(lua_State *L) {
  const DirectCall *call = lua_touserdata(L, 2);
  const Arith *ar = call->ar;
  UserFunction func = *call->func;
  func.index = 1;
  field_push(L, 1, "F");
  values_push(L, ar, ar, call->x, func.inputs, func.scalar);
  int result = user_function_call(&func);
  for (size_t i = 0; i < func.outputs; i++, lua_settop(L, result)) {
    if (user_function_push_output(&func, result, i) == KIND_PLAIN && arith_is_double(ar))
      ((double *)call->out)[i] = lua_tonumber(L, -1);
    else
      value_read(L, -1, ar, number_at(ar, call->out, i));
  }
  return 0;
}

static void call_directly(void *context, const Arith *ar, void *out, const void *x) {
  DirectCall call = {context, ar, out, x};
  lua_State *L = call.func->L;
  lua_pushcfunction(L, call_on_numbers);
  lua_pushvalue(L, call.func->index);
  lua_pushlightuserdata(L, &call);
  if (call_in_mode(L, arith_is_multiprecision(ar) ? MODE_EXACT : MODE_PLAIN, 2, 0) != LUA_OK)
    lua_error(L);
}

// Takes the function, and the array for the outputs.
static int trace(lua_State *L) {
  Recording *recording = context_of(L)->recording;
  int *outputs = lua_touserdata(L, 2);
  UserFunction func = user_function_read(L, 1);
  field_push(L, 1, "F");
  recording_push_unknowns(L, recording, (int)func.inputs, func.scalar);

  int result = user_function_call(&func);
  for (size_t i = 0; i < func.outputs; i++, lua_settop(L, result)) {
    user_function_push_output(&func, result, i);
    outputs[i] = recording_symbol(L, recording, -1).node;
  }
  return 0;
}

// Records the function that the table at `func` describes, following the
// branches that it takes at `point`, if that is given. Pushes what must outlive the tape; or else
// pushes an error and returns NULL. With `is_plain`, F runs in MODE_PLAIN.
static const Tape *recording_run(lua_State *L, int func, Job *job, const Arith *ar,
                                 const void *point, bool is_plain) {
  Context *context = context_of(L);
  UserFunction shape = user_function_read(L, func);
  int matrices = (int)field_integer(L, func, "matrices");
  Graph *graph = graph_new(job, ar, (int)shape.inputs);
  int *outputs = JOB_NEW(job, int, shape.outputs);
  luaL_checkstack(L, LUA_MINSTACK,
                  NULL); // nothing may raise while the context points to this frame
  lua_newtable(L);
  lua_pushvalue(L, -1);
  Recording recording = {.serial = ++context->recordings,
                         .graph = graph,
                         .witness = {.graph = graph, .point = point},
                         .anchors = luaL_ref(L, LUA_REGISTRYINDEX),
                         .outer = context->recording,
                         .matrices = matrices};
  lua_pushcfunction(L, trace);
  lua_pushvalue(L, func);
  lua_pushlightuserdata(L, outputs);
  context->recording = &recording;
  Mode mode = arith_is_multiprecision(ar) ? MODE_EXACT : MODE_FREE;
  int status = call_in_mode(L, is_plain ? MODE_PLAIN : mode, 2, 0);
  context->recording = recording.outer;
  job_move_to(job, L);
  luaL_unref(L, LUA_REGISTRYINDEX, recording.anchors);
  if (status == LUA_OK && !recording.spoiled) return tape_new(graph, outputs, (int)shape.outputs);
  if (status == LUA_OK) push_error(L, ERROR_TRACED, "F asks for the number of a traced value");
  lua_remove(L, -2);
  if (is_interruption(L)) lua_error(L);
  return NULL;
}

static const Tape *record_at(void *context, Job *job, const Arith *ar, const void *x,
                             bool required) {
  const UserFunction *func = context;
  lua_State *L = func->L;
  const Tape *tape = recording_run(L, func->index, job, ar, x, false);
  if (!tape && !required) {
    lua_pop(L, 1);
    return NULL;
  }
  if (!tape) {
    const char *cause = luaL_tolstring(L, -1, NULL);
    raise_error(L, "the method needs exact derivatives, but %s cannot be differentiated: %s",
                name_of(func), cause);
  }
  lua_setfield(L, func->index, "anchors");
  return tape;
}

const Tape *tape_check(lua_State *L, int index) {
  const TapeHandle *handle = object_check(L, index, &TAPE_TYPE);
  luaL_argcheck(L, handle->tape, index, "the tape is closed");
  return handle->tape;
}

Function function_read(lua_State *L, int index, Job *job) {
  UserFunction *func = JOB_NEW(job, UserFunction, 1);
  *func = user_function_read(L, index);
  int tape = field_push(L, index, "tape");
  Function function = {
      func->inputs,  func->outputs, lua_toboolean(L, tape) ? tape_check(L, tape) : NULL,
      call_directly, record_at,     func};
  lua_pop(L, 1);
  return function;
}

static int close_tape(lua_State *L) {
  TapeHandle *handle = object_check(L, 1, &TAPE_TYPE);
  handle->tape = NULL;
  job_release(handle->job);
  return 0;
}

// compact(tape) frees what only the recording and a fingerprint need.
static int compact(lua_State *L) {
  graph_drop_nodes((Graph *)tape_check(L, 1)->graph);
  return 0;
}

static const void *read_list(lua_State *L, int index, Job *job, const Arith *ar, size_t length) {
  size_t count;
  const void *list = values_read(L, index, job, ar, &count);
  luaL_argcheck(L, count == length, index, "wrong length");
  return list;
}

// record(func, { digits, complex, plain } [, x]) -> a tape to be closed; or nil and why there is
// none
static int record(lua_State *L) {
  Arith ar = arith_read(L, 2);
  bool has_point = !lua_isnoneornil(L, 3);
  TapeHandle *handle = object_new(L, &TAPE_TYPE, sizeof *handle, 2);
  handle->job = job_push(L, 1);
  lua_setiuservalue(L, -2, 1);
  arith_need_room(handle->job, &ar);
  const void *x =
      has_point ? read_list(L, 3, handle->job, &ar, user_function_read(L, 1).inputs) : NULL;
  handle->tape = recording_run(L, 1, handle->job, &ar, x, field_flag(L, 2, "plain"));
  if (handle->tape) {
    lua_setiuservalue(L, -2, 2);
    return 1;
  }
  job_release(handle->job);
  lua_pushnil(L);
  lua_insert(L, -2);
  return 2;
}

// evaluate(func, x, { digits, complex }) -> F(x), both as lists
static int evaluate(lua_State *L) {
  Arith ar = arith_read(L, 3);
  Job *job = job_push_scoped(L, 1);
  Function function = function_read(L, 1, job);
  const void *x = read_list(L, 2, job, &ar, function.inputs);
  values_push(L, &ar, &ar, evaluator_value(evaluator_new(job, &function, &ar, 0), x),
              function.outputs, false);
  return 1;
}

// evaluate_plain(func, x, { complex }) -> F(x) from a call on doubles; or nil if the tape agrees
static int evaluate_plain(lua_State *L) {
  Arith ar = arith_of_digits(0, field_flag(L, 3, "complex"));
  Job *job = job_push_scoped(L, 1);
  Function function = function_read(L, 1, job);
  const void *x = read_list(L, 2, job, &ar, function.inputs);
  void *plain = numbers_new(job, &ar, function.outputs);
  function.call(function.context, &ar, plain, x);

  if (function.tape && tape_agrees(job, function.tape, &ar, x, plain)) return 0;
  values_push(L, &ar, &ar, plain, function.outputs, false);
  return 1;
}

// agrees(tape, x, values) -> whether they are the tape's at x, to within the roundings of doubles
static int agrees(lua_State *L) {
  const Tape *tape = tape_check(L, 1);
  Arith ar = arith_of_digits(0, tape->graph->ar.is_complex);
  Job *job = job_push_scoped(L, 1);
  const void *x = read_list(L, 2, job, &ar, tape->inputs);
  lua_pushboolean(L, tape_agrees(job, tape, &ar, x, read_list(L, 3, job, &ar, tape->outputs)));
  return 1;
}

// are_plain(list) -> whether its items are all finite Lua numbers
static int are_plain(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  lua_Integer length = luaL_len(L, 1), plain = 0;
  while (plain < length && lua_rawgeti(L, 1, plain + 1) == LUA_TNUMBER &&
         isfinite(lua_tonumber(L, -1))) {
    lua_pop(L, 1);
    plain++;
  }
  lua_pushboolean(L, plain == length);
  return 1;
}

void open_functions(lua_State *L) {
  static const luaL_Reg methods[] = {{"__close", close_tape}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"record", record},
                                       {"compact", compact},
                                       {"evaluate", evaluate},
                                       {"evaluate_plain", evaluate_plain},
                                       {"agrees", agrees},
                                       {"are_plain", are_plain},
                                       {NULL, NULL}};
  object_define(L, &TAPE_TYPE, methods);
  luaL_setfuncs(L, functions, 0);
}
