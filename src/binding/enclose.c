// core.enclose
#include "binding/function.h"
#include "binding/parts.h"
#include "proof/enclosure.h"

// Sets side j of the box to the hull of two corners.
static void set_side(Enclosure *e, size_t j, const Arith *ar, const void *low, const void *high) {
  void *corners = numbers_new(e->job, &e->ar, 2), *other = number_at(&e->ar, corners, 1);
  numbers_convert(&e->ar, 1, corners, ar, number_at(ar, low, j));
  numbers_convert(&e->ar, 1, other, ar, number_at(ar, high, j));
  interval_hull(&e->ar, number_at(&e->ar, e->box, j), corners, other);
}

static void set_flag(lua_State *L, const char *name, bool value) {
  lua_pushboolean(L, value);
  lua_setfield(L, -2, name);
}

static void push_range(lua_State *L, const Enclosure *e, const Arith *ar, const void *range) {
  unsigned defects = interval_defects(&e->ar, range);
  void *corner = numbers_new(e->job, ar, 1);
  lua_createtable(L, 2, 4);
  for (int side = -1; side <= 1; side += 2) {
    interval_corner(&e->ar, ar, corner, range, side);
    value_push(L, ar, ar, corner);
    lua_rawseti(L, -2, side < 0 ? 1 : 2);
  }
  set_flag(L, "empty", defects & NOWHERE_DEFINED);
  set_flag(L, "defined", !(defects & MAY_BE_UNDEFINED));
  set_flag(L, "continuous", !(defects & (MAY_BE_UNDEFINED | MAY_JUMP)));
  set_flag(L, "analytic", !defects);
}

// enclose(tape, lows, highs, { digits, complex }) -> for each component of F on that box,
// { low, high, empty, defined, continuous, analytic }
static int enclose(lua_State *L) {
  const Tape *tape = tape_check(L, 1);
  Arith ar = arith_read(L, 4);
  Job *job = job_push_scoped(L, 1);
  size_t count, other_count;
  const void *low = values_read(L, 2, job, &ar, &count),
             *high = values_read(L, 3, job, &ar, &other_count);
  luaL_argcheck(L, count == (size_t)tape->inputs && other_count == count, 2, "wrong length");

  Enclosure *e = enclosure_new(job, tape, arith_in_hardware(&ar) ? 0 : ar.bits, ar.is_complex);
  for (size_t j = 0; j < count; j++) set_side(e, j, &ar, low, high);
  enclosure_run(e);

  lua_createtable(L, tape->outputs, 0);
  for (int i = 0; i < tape->outputs; i++) {
    push_range(L, e, &ar, number_at(&e->ar, e->f, i));
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

void open_enclosures(lua_State *L) {
  lua_pushcfunction(L, enclose);
  lua_setfield(L, -2, "enclose");
}
