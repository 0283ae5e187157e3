// core.critical_plane and core.critical_roots
#include "binding/parts.h"
#include "binding/pencil.h"
#include "binding/plane.h"
#include "plane/critical.h"

static const uint16_t *read_first_roots(lua_State *L, Job *job, int factor, size_t root_count) {
  int list = field_push_table(L, factor, "first_root");
  uint16_t *first = JOB_NEW(job, uint16_t, root_count);
  for (size_t k = 0; k < root_count; k++, lua_pop(L, 1)) {
    lua_rawgeti(L, list, (lua_Integer)k + 1);
    first[k] = (uint16_t)lua_tointeger(L, -1);
    luaL_argcheck(L, first[k] >= 1 && first[k] <= root_count, 1, "wrong root");
  }
  return first;
}

// Leaves on the stack what the factor needs.
static CriticalFactor read_factor(lua_State *L, Job *job, int table, size_t root_count) {
  CriticalFactor factor = {.copies = (int)field_integer(L, table, "copies")};
  factor.pencil = pencil_read(L, job, table);
  factor.first_root = read_first_roots(L, job, table, root_count);
  factor.start = function_read(L, field_push_table(L, table, "start"), job);
  return factor;
}

static Plane read_mesh(lua_State *L, const Setup *setup) {
  luaL_argcheck(L, setup->program.ar.is_complex, 1, "the arithmetic must be complex");
  Plane plane = plane_read(L, setup);
  plane_read_mesh(L, setup, &plane);
  return plane;
}

// As core.plane, and with the string `reached`: 1 + the critical points of a pixel that reach a
// root.
static int run_critical_plane(lua_State *L) {
  Setup setup = setup_read(L);
  Job *job = setup.job;
  Plane plane = read_mesh(L, &setup);

  int list = field_push_table(L, 1, "factors");
  size_t count = lua_rawlen(L, list);
  CriticalFactor *factors = JOB_NEW(job, CriticalFactor, count);
  for (size_t k = 0; k < count; k++) {
    luaL_checkstack(L, LUA_MINSTACK, "too many factors");
    luaL_argcheck(L, lua_rawgeti(L, list, (lua_Integer)k + 1) == LUA_TTABLE, 1, "wrong factor");
    factors[k] = read_factor(L, job, lua_gettop(L), plane.root_count);
  }

  // Each pixel takes two bytes in three arrays, and in the string that one of them is copied to.
  job_need_room(job, 8.0 * (double)plane.count);
  plane_allocate(job, &plane);
  uint16_t *reached = JOB_NEW(job, uint16_t, plane.count);
  for (size_t i = 0; i < plane.count; i++) reached[i] = 1;

  plane_push(L, job, &plane, critical_plane_compute(job, &plane, factors, count, reached));
  plane_set_pixels(L, job, "reached", reached, plane.count);
  return 1;
}

// The roots of `coefficients` at the pixel `column`, `row`, which count from 0.
static int run_critical_roots(lua_State *L) {
  Setup setup = setup_read(L);
  Plane plane = read_mesh(L, &setup);
  Pencil pencil = pencil_read(L, setup.job, 1);
  size_t column = field_integer(L, 1, "column"), row = field_integer(L, 1, "row");
  luaL_argcheck(L, column < plane.width && row < plane.height, 1, "wrong pixel");

  const Arith *ar = &setup.program.ar;
  const void *roots = critical_roots_at(setup.job, &plane, &pencil, column, row);
  values_push(L, ar, ar, roots, pencil.degree, false);
  return 1;
}

void open_critical_planes(lua_State *L) {
  lua_pushcfunction(L, run_critical_plane);
  lua_setfield(L, -2, "critical_plane");
  lua_pushcfunction(L, run_critical_roots);
  lua_setfield(L, -2, "critical_roots");
}
