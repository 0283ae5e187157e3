#include "binding/program.h"

#include "base/pool.h"
#include "binding/parts.h"

enum { FIELDS = 6 }; // of an instruction: code, shape, k and three arguments

static int *read_integers(lua_State *L, Job *job, int table, const char *name, int *count) {
  int list = field_push_table(L, table, name);
  *count = (int)lua_rawlen(L, list);
  int *integers = JOB_NEW(job, int, *count);
  for (int i = 0; i < *count; i++, lua_pop(L, 1)) {
    lua_rawgeti(L, list, i + 1);
    integers[i] = (int)lua_tointeger(L, -1);
  }
  lua_pop(L, 1);
  return integers;
}

static void read_phase(lua_State *L, Job *job, int table, Phase *phase) {
  const int *shapes = read_integers(L, job, table, "inputs", &phase->inputs);
  phase->input_shapes = JOB_NEW(job, Shape, phase->inputs);
  for (int k = 0; k < phase->inputs; k++) phase->input_shapes[k] = shapes[k];
  phase->outputs = read_integers(L, job, table, "outputs", &phase->output_count);
  const int *field = read_integers(L, job, table, "code", &phase->count);
  phase->count /= FIELDS;
  phase->code = JOB_NEW(job, Instruction, phase->count);
  for (int i = 0; i < phase->count; i++, field += FIELDS)
    phase->code[i] = (Instruction){field[0], field[1], field[2], {field[3], field[4], field[5]}};
}

static Program read_program(lua_State *L, Job *job, int table, const Arith *ar) {
  Program program = {.takes_previous = field_flag(L, table, "takes_previous"),
                     .points = (int)field_integer(L, table, "points"),
                     .order = lua_tonumber(L, field_push(L, table, "order")),
                     .ar = *ar,
                     .approximations = 1};
  size_t count;
  program.constants = values_read(L, field_push_table(L, table, "constants"), job, ar, &count);
  program.constant_count = (int)count;
  int phases = field_push_table(L, table, "phases");
  program.phase_count = (int)lua_rawlen(L, phases);
  program.phases = JOB_NEW(job, Phase, program.phase_count);
  for (int p = 0; p < program.phase_count; p++, lua_pop(L, 1)) {
    lua_rawgeti(L, phases, p + 1);
    read_phase(L, job, lua_gettop(L), &program.phases[p]);
  }
  return program;
}

Setup setup_read(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  lua_Integer threads = field_integer(L, 1, "threads");
  luaL_argcheck(L, threads >= 1 && threads <= MAX_THREADS, 1, "threads out of range");
  Arith ar = arith_read(L, 1);
  Setup setup = {.job = job_push_scoped(L, (int)threads)};
  arith_need_room(setup.job, &ar);
  int func = field_push_table(L, 1, "func");
  setup.function = function_read(L, func, setup.job);
  setup.scalar = field_flag(L, func, "scalar");
  setup.program = read_program(L, setup.job, field_push_table(L, 1, "program"), &ar);

  int single = field_push(L, func, "single");
  if (lua_istable(L, single)) {
    Function *function = JOB_NEW(setup.job, Function, 1);
    *function = function_read(L, single, setup.job);
    setup.program.single = function;
    setup.program.approximations = (int)(setup.function.inputs / function->inputs);
  }
  return setup;
}

const void *setup_numbers(lua_State *L, const Setup *setup, const char *name, size_t *count) {
  int list = field_push(L, 1, name);
  *count = 0;
  return lua_istable(L, list) ? values_read(L, list, setup->job, &setup->program.ar, count) : NULL;
}

void open_programs(lua_State *L) {
  lua_newtable(L);
#define ADD_CODE(NAME, name)                                                                       \
  lua_pushinteger(L, CODE_##NAME);                                                                 \
  lua_setfield(L, -2, #name);
  EACH_CODE(ADD_CODE)
  lua_setfield(L, -2, "CODES");
}
