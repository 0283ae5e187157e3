// core.basins
#include "plane/attractors.h"
#include "binding/parts.h"
#include "binding/pencil.h"
#include "binding/plane.h"

// Leaves on the stack what the start needs.
static Start read_start(lua_State *L, Job *job, int table) {
  Start start = {.function = function_read(L, field_push_table(L, table, "start"), job)};
  if (start.function.inputs == 2) return start;

  Pencil *pencil = JOB_NEW(job, Pencil, 1);
  *pencil = pencil_read(L, job, table);
  start.pencil = pencil;
  return start;
}

static Survey read_survey(lua_State *L, Job *job) {
  int list = field_push_table(L, 1, "starts");
  size_t count = lua_rawlen(L, list);
  Start *starts = JOB_NEW(job, Start, count);
  for (size_t k = 0; k < count; k++) {
    luaL_checkstack(L, LUA_MINSTACK, "too many starts");
    lua_rawgeti(L, list, (lua_Integer)k + 1);
    starts[k] = read_start(L, job, lua_gettop(L));
  }
  return (Survey){starts, count, (int)field_integer(L, 1, "patience"),
                  lua_tonumber(L, field_push(L, 1, "unit")), field_flag(L, 1, "takes_slow")};
}

static void set_integer(lua_State *L, const char *name, size_t value) {
  lua_pushinteger(L, (lua_Integer)value);
  lua_setfield(L, -2, name);
}

static void set_flag(lua_State *L, const char *name, bool value) {
  lua_pushboolean(L, value);
  lua_setfield(L, -2, name);
}

static void push_basin(lua_State *L, const Basin *basin) {
  lua_newtable(L);
  set_integer(L, "pixel_count", basin->pixel_count);
  set_flag(L, "is_one_cycle", basin->is_one_cycle);

  const Settled *orbit = &basin->example;
  set_integer(L, "period", orbit->period);
  set_integer(L, "pixel", orbit->pixel);
  set_integer(L, "start", orbit->start + 1);
  set_integer(L, "iterations", orbit->iterations);
  plane_set_number(L, "re", creal(orbit->lowest));
  plane_set_number(L, "im", cimag(orbit->lowest));
  plane_set_number(L, "closeness", orbit->closeness);
  set_flag(L, "is_slow", orbit->is_slow);
  set_flag(L, "escapes", orbit->escapes);
}

// The list of the basins, with the fields late, creeping, outcomes and counts.
static int find_basins(lua_State *L) {
  Setup setup = setup_read(L);
  Job *job = setup.job;
  Plane plane = plane_read(L, &setup);
  plane_read_mesh(L, &setup, &plane);
  plane_read_results(L, job, &plane);
  Survey survey = read_survey(L, job);
  Basins found = basins_find(job, &plane, &survey);

  lua_newtable(L);
  for (size_t k = 0; k < found.count; k++) {
    push_basin(L, &found.basins[k]);
    lua_rawseti(L, -2, (lua_Integer)k + 1);
  }
  set_integer(L, "late", found.late);
  set_integer(L, "creeping", found.creeping);
  plane_set_pixels(L, job, "outcomes", plane.outcomes, plane.count);
  plane_set_pixels(L, job, "counts", plane.iterations, plane.count);
  return 1;
}

void open_attractors(lua_State *L) {
  lua_pushcfunction(L, find_basins);
  lua_setfield(L, -2, "basins");
}
