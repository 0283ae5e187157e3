// core.stability
#include "plane/stability.h"

#include "binding/parts.h"
#include "binding/pencil.h"
#include "binding/plane.h"

static const void *read_axis(lua_State *L, Job *job, const char *name, size_t count) {
  size_t given;
  const void *ends = values_read(L, field_push_table(L, 1, name), job, &ARITH_COMPLEX, &given);
  luaL_argcheck(L, given == 2 && count > 0, 1, "wrong axis");

  const void *axis = plane_axis(job, &ARITH_COMPLEX, ends, count);
  if (!axis) raise_error(L, "the window in %s is too narrow for doubles", name);
  return axis;
}

// Moves the pixels that attract to new classes, one for each class that they had. Pushes the list
// of those old classes, in the order of the new ones.
static void split_classes(lua_State *L, Job *job, uint16_t *classes, const bool *attracts,
                          size_t pixels, size_t class_count) {
  uint16_t *new_class = JOB_NEW(job, uint16_t, class_count + 1);
  size_t added = 0;
  lua_newtable(L);

  for (size_t i = 0; i < pixels; i++) {
    if (!attracts[i]) continue;
    if (!new_class[classes[i]]) {
      luaL_argcheck(L, class_count + added < UINT16_MAX, 1, "too many classes");
      new_class[classes[i]] = (uint16_t)(class_count + ++added);
      lua_pushinteger(L, classes[i]);
      lua_rawseti(L, -2, (lua_Integer)added);
    }
    classes[i] = new_class[classes[i]];
  }
}

static int run_stability(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  Job *job = job_push_scoped(L, (int)field_integer(L, 1, "threads"));
  Program program = {.ar = ARITH_COMPLEX};
  Plane plane = {.program = &program, .isa = isa_best()};
  plane.width = field_integer(L, 1, "width");
  plane.height = field_integer(L, 1, "height");
  plane.across = read_axis(L, job, "x", plane.width);
  plane.up = read_axis(L, job, "y", plane.height);

  // Each pixel takes one byte, two for its class, and two in the string of the classes.
  size_t pixels = plane.width * plane.height, class_count = 1;
  job_need_room(job, 5.0 * (double)pixels);
  bool *attracts = JOB_NEW(job, bool, pixels);
  uint16_t *classes = JOB_NEW(job, uint16_t, pixels);
  for (size_t i = 0; i < pixels; i++) classes[i] = 1;

  int list = field_push_table(L, 1, "factors");
  lua_newtable(L);
  int result = lua_gettop(L);
  for (lua_Integer k = 1; lua_rawgeti(L, list, k) == LUA_TTABLE; k++, lua_settop(L, result)) {
    int given = lua_gettop(L);
    FixedFactor factor = {.multiplier =
                              pencil_read(L, job, field_push_table(L, given, "multiplier"))};
    Pencil points;
    if (factor.multiplier.degree > 1) {
      points = pencil_read(L, job, given);
      factor.points = &points;
    }

    stability_compute(job, &plane, &factor, attracts);
    split_classes(L, job, classes, attracts, pixels, class_count);
    class_count += lua_rawlen(L, -1);
    lua_rawseti(L, result, k);
  }

  lua_settop(L, result);
  plane_set_pixels(L, job, "outcomes", classes, pixels);
  return 1;
}

void open_stability(lua_State *L) {
  lua_pushcfunction(L, run_stability);
  lua_setfield(L, -2, "stability");
}
