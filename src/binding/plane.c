// core.plane, core.census and core.orbit
#include "binding/plane.h"

#include "binding/parts.h"
#include "plane/census.h"
#include "plane/fate.h"

#include <math.h>
#include <string.h>

static const char *const ISA_NAMES[] = {"none", "baseline", "avx2", "avx512", NULL};

static const double ROOM_AT_A_TIME = 1 << 18;

// What the visitors of the iterates need.
typedef struct {
  lua_State *L;
  const Setup *setup;
  int iterates; // on the stack
  double *ends; // the last iterate of each orbit, as complex doubles
  double room;  // bytes that are known to be free
} Listener;

static void report(void *context, double done) {
  lua_State *L = context;
  field_push(L, 1, "report");
  lua_pushnumber(L, done);
  lua_call(L, 1, 0);
}

static void keep_end(void *context, size_t item, const void *x) {
  const Listener *listener = context;
  const Setup *setup = listener->setup;
  size_t n = setup->function.inputs;
  numbers_convert(&ARITH_COMPLEX, n, listener->ends + 2 * n * item, &setup->program.ar, x);
}

static void append_iterate(void *context, size_t item, const void *x) {
  (void)item;
  Listener *listener = context;
  const Setup *setup = listener->setup;
  const Arith *ar = &setup->program.ar;
  size_t n = setup->function.inputs;

  // Asking for room is slow, so it is done for many iterates at once.
  double bytes = (double)n * (double)(ar->size + sizeof(Number));
  if (listener->room < bytes) {
    listener->room = fmax(bytes, ROOM_AT_A_TIME);
    job_need_room(setup->job, listener->room);
  }
  listener->room -= bytes;

  lua_State *L = listener->L;
  values_push(L, ar, ar, x, n, setup->scalar);
  lua_rawseti(L, listener->iterates, (lua_Integer)lua_rawlen(L, listener->iterates) + 1);
}

static const void *read_numbers(lua_State *L, const Setup *setup, const char *name, size_t length) {
  size_t count;
  const void *numbers = setup_numbers(L, setup, name, &count);
  luaL_argcheck(L, count == length, 1, "wrong length of a list");
  return numbers;
}

Plane plane_read(lua_State *L, const Setup *setup) {
  Plane plane = {.function = &setup->function,
                 .program = &setup->program,
                 .safeguard = field_flag(L, 1, "safeguard"),
                 .max_iterations = (int)field_integer(L, 1, "max_iter"),
                 .isa = field_choice(L, 1, "instructions", ISA_NAMES),
                 .tolerance = read_numbers(L, setup, "tolerance", 1)};
  luaL_argcheck(L, plane.isa <= isa_best(), 1, "the processor lacks these instructions");

  lua_getfield(L, 1, "escape");
  plane.escape = fmin(luaL_optnumber(L, -1, MAX_ESCAPE), MAX_ESCAPE);
  lua_pop(L, 1);

  size_t count;
  plane.roots = setup_numbers(L, setup, "roots", &count);
  plane.root_count = count / setup->function.inputs;
  return plane;
}

static const void *read_axis(lua_State *L, const Setup *setup, const char *name, size_t count) {
  luaL_argcheck(L, count > 0, 1, "wrong axis");
  const void *ends = read_numbers(L, setup, name, 2);
  const void *axis = plane_axis(setup->job, &setup->program.ar, ends, count);
  if (!axis)
    raise_error(L,
                "the window in %s is too narrow for this precision; give more digits, and its "
                "ends as strings",
                name);
  return axis;
}

void plane_read_mesh(lua_State *L, const Setup *setup, Plane *plane) {
  plane->width = field_integer(L, 1, "width");
  plane->height = field_integer(L, 1, "height");
  plane->across = read_axis(L, setup, "x", plane->width);
  plane->up = read_axis(L, setup, "y", plane->height);
  plane->count = plane->width * plane->height;
  plane->progress = (Progress){.report = report, .context = L};
}

static void read_pixels(lua_State *L, Job *job, Plane *plane) {
  int list = field_push(L, 1, "pixels");
  if (lua_isnil(L, list)) return;
  size_t all = plane->count;
  plane->count = lua_rawlen(L, list);
  size_t *pixels = JOB_NEW(job, size_t, plane->count);
  for (size_t i = 0; i < plane->count; i++, lua_pop(L, 1)) {
    lua_rawgeti(L, list, (lua_Integer)i + 1);
    pixels[i] = (size_t)lua_tointeger(L, -1);
    luaL_argcheck(L, pixels[i] < all, 1, "wrong pixel");
  }
  plane->pixels = pixels;
}

void plane_allocate(Job *job, Plane *plane) {
  plane->outcomes = JOB_NEW(job, uint16_t, plane->count);
  plane->iterations = JOB_NEW(job, uint16_t, plane->count);
}

static Isa compute(lua_State *L, Job *job, Plane *plane) {
  int starts = field_push_table(L, 1, "starts"), count = (int)lua_rawlen(L, starts);
  Isa used = plane->isa;
  Plane part = *plane;
  for (int k = 0; k < count; k++, lua_pop(L, 1)) {
    lua_rawgeti(L, starts, k + 1);
    Function start = function_read(L, lua_gettop(L), job);
    part.start = &start;
    if (k == 1) plane_allocate(job, &part);
    part.progress.share = 1.0 / count;
    part.progress.done = k * part.progress.share;
    Isa isa = plane_compute(job, &part);
    used = isa < used ? isa : used;
    if (k > 0) census_merge(plane, &part);
  }
  return used;
}

void plane_set_number(lua_State *L, const char *name, double value) {
  lua_pushnumber(L, value);
  lua_setfield(L, -2, name);
}

void plane_set_pixels(lua_State *L, Job *job, const char *name, uint16_t *pixels, size_t count) {
  lua_pushlstring(L, (const char *)pixels, count * sizeof *pixels);
  lua_setfield(L, -2, name);
  job_free(job, pixels);
}

static void set_census(lua_State *L, Job *job, const Plane *plane, size_t attractor_count) {
  Census census = census_take(job, plane, attractor_count);
  lua_createtable(L, (int)census.last + 1, 1);
  for (size_t k = 0; k <= census.last + 1; k++) {
    lua_pushinteger(L, (lua_Integer)census.pixels[k]);
    lua_rawseti(L, -2, (lua_Integer)k);
  }
  lua_setfield(L, -2, "tally");
  plane_set_number(L, "iterations", census.iterations);
  plane_set_number(L, "entropy", census.entropy);
  plane_set_number(L, "boundary_entropy", census.boundary_entropy);
}

static void set_results(lua_State *L, Job *job, const Plane *plane) {
  plane_set_pixels(L, job, "outcomes", plane->outcomes, plane->count);
  plane_set_pixels(L, job, "counts", plane->iterations, plane->count);
}

void plane_push(lua_State *L, Job *job, const Plane *plane, Isa used) {
  lua_newtable(L);
  lua_pushstring(L, ISA_NAMES[used]);
  lua_setfield(L, -2, "instructions");
  set_census(L, job, plane, 0);
  set_results(L, job, plane);
}

// With `pixels`, it returns where those orbits end instead of a census.
static int run_plane(lua_State *L) {
  Setup setup = setup_read(L);
  Job *job = setup.job;
  Plane plane = plane_read(L, &setup);
  plane_read_mesh(L, &setup, &plane);
  read_pixels(L, job, &plane);

  Listener listener = {.L = L, .setup = &setup};
  size_t end_count = 2 * plane.count * setup.function.inputs;
  plane.context = &listener;
  if (plane.pixels) {
    listener.ends = JOB_NEW(job, double, end_count);
    plane.visit = keep_end;
  }

  // Each pixel takes two bytes in two arrays, and in the string that one of them is copied to.
  if (plane.count > 1000000) job_need_room(job, 6.0 * (double)plane.count);
  plane_allocate(job, &plane);
  Isa used = compute(L, job, &plane);

  if (!plane.pixels) {
    plane_push(L, job, &plane, used);
    return 1;
  }
  lua_newtable(L);
  values_push(L, &ARITH_DOUBLE, &ARITH_DOUBLE, listener.ends, end_count, false);
  lua_setfield(L, -2, "ends");
  set_results(L, job, &plane);
  return 1;
}

static uint16_t *copy_pixels(lua_State *L, Job *job, const char *name, size_t count) {
  size_t length;
  const char *packed = lua_tolstring(L, field_push(L, 1, name), &length);
  luaL_argcheck(L, packed && length == count * sizeof(uint16_t), 1, "wrong pixels");
  return memcpy(JOB_NEW(job, uint16_t, count), packed, length);
}

void plane_read_results(lua_State *L, Job *job, Plane *plane) {
  plane->outcomes = copy_pixels(L, job, "outcomes", plane->count);
  plane->iterations = copy_pixels(L, job, "counts", plane->count);
}

// The outcomes of a finished plane get new numbers, from the table `numbers`, and a new census.
static int run_census(lua_State *L) {
  Job *job = job_push_scoped(L, 1);
  Plane plane = {.width = field_integer(L, 1, "width"),
                 .height = field_integer(L, 1, "height"),
                 .root_count = field_integer(L, 1, "root_count")};
  size_t attractor_count = field_integer(L, 1, "attractor_count");
  plane.count = plane.width * plane.height;
  plane_read_results(L, job, &plane);

  int numbers = field_push_table(L, 1, "numbers");
  uint16_t *renumbered = JOB_NEW(job, uint16_t, (size_t)UINT16_MAX + 1);
  for (lua_pushnil(L); lua_next(L, numbers); lua_pop(L, 1)) {
    uint16_t number = (uint16_t)lua_tointeger(L, -1);
    bool is_known = number == OUTCOME_DIVERGED || number <= plane.root_count + attractor_count;
    luaL_argcheck(L, is_known, 1, "wrong outcome");
    renumbered[(uint16_t)lua_tointeger(L, -2)] = number;
  }
  uint16_t max_iterations = (uint16_t)field_integer(L, 1, "max_iter");
  for (size_t i = 0; i < plane.count; i++) {
    plane.outcomes[i] = renumbered[plane.outcomes[i]];
    plane.iterations[i] =
        (uint16_t)fate_count(plane.outcomes[i], plane.iterations[i], max_iterations);
  }

  lua_newtable(L);
  set_census(L, job, &plane, attractor_count);
  set_results(L, job, &plane);
  return 1;
}

// The plane of the one pixel at `point`. Returns the list of its iterates, and its outcome.
static int run_orbit(lua_State *L) {
  Setup setup = setup_read(L);
  Function start = function_read(L, field_push_table(L, 1, "start"), setup.job);
  Plane plane = plane_read(L, &setup);
  luaL_argcheck(L, plane.isa == ISA_NONE || setup.job->threads == 1, 1, "too many threads");
  plane.start = &start;
  plane.width = plane.height = plane.count = 1;
  plane.across = read_numbers(L, &setup, "point", 2);
  plane.up = number_at(&setup.program.ar, plane.across, 1);
  plane_allocate(setup.job, &plane);

  lua_newtable(L);
  Listener listener = {.L = L, .setup = &setup, .iterates = lua_gettop(L)};
  plane.context = &listener;
  plane.visit = append_iterate;
  plane_compute(setup.job, &plane);

  lua_pushvalue(L, listener.iterates);
  lua_pushinteger(L, plane.outcomes[0]);
  return 2;
}

void open_planes(lua_State *L) {
  lua_pushcfunction(L, run_plane);
  lua_setfield(L, -2, "plane");
  lua_pushcfunction(L, run_census);
  lua_setfield(L, -2, "census");
  lua_pushcfunction(L, run_orbit);
  lua_setfield(L, -2, "orbit");

  lua_newtable(L);
  for (Isa isa = ISA_NONE; isa <= isa_best(); isa++) {
    lua_pushstring(L, ISA_NAMES[isa]);
    lua_rawseti(L, -2, isa + 1);
  }
  lua_setfield(L, -2, "INSTRUCTION_SETS");
}
