// Making numbers and constants, and turning them into text and floats.
#include "binding/parts.h"
#include "binding/recording.h"
#include "number/literal.h"
#include "number/vector.h"

#include <math.h>
#include <string.h>

enum { SHOWN_OF_DOUBLE = 16, SHOWN_OF_CONSTANT = 20, MOST_NODES = 10000, FORMAT_MARGIN = 64 };

static lua_Integer check_count(lua_State *L, int index, const char *name, lua_Integer most) {
  int is_integer;
  lua_Integer count = lua_tointegerx(L, index, &is_integer);
  if (lua_type(L, index) != LUA_TNUMBER || !is_integer || count < 1 || count > most)
    raise_error(L, "%s must be an integer from 1 to %I, not %s", name, most, describe(L, index));
  return count;
}

static Kind check_known(lua_State *L, int index) {
  Kind kind = value_check(L, index);
  if (kind == KIND_TRACED) recording_refuse(L, index);
  return kind;
}

static void check_room(lua_State *L, const Arith *ar) {
  if (arith_digits(ar) > 10000) {
    arith_need_room(job_push(L, 1), ar);
    lua_pop(L, 1);
  }
}

// number(v [, digits])
static int number(lua_State *L) {
  long digits = lua_isnoneornil(L, 2) ? 0 : check_count(L, 2, "digits", MAX_DIGITS);
  value_check_argument(L, 1, "number");
  check_known(L, 1);
  Arith ar = arith_of_digits(digits, value_is_complex(L, 1));
  check_room(L, &ar);
  value_push(L, &ar, &ar, value_element(L, 1, &ar));
  return 1;
}

// const(v). Inside F or a method, a float that has lost its digits gets its warning here.
static int constant(lua_State *L) {
  value_check_argument(L, 1, "const");
  if (value_check(L, 1) == KIND_TRACED) {
    lua_settop(L, 1);
    return 1;
  }
  constant_push(L, 1);
  if (context_of(L)->mode == MODE_EXACT) {
    Arith least = arith_multiple(DOUBLE_BITS, value_is_complex(L, -1));
    value_element(L, -1, &least);
    lua_pop(L, 1);
  }
  return 1;
}

// The arithmetic in which a value shows so many digits. A float shows its own binary value.
static Arith push_for_display(lua_State *L, long digits) {
  Kind kind = check_known(L, 1);
  Arith ar = ARITH_DOUBLE;
  arith_include(L, 1, &ar);
  if (kind == KIND_CONSTANT || lua_isinteger(L, 1))
    ar = arith_multiple(arith_of_digits(digits, false).bits + FORMAT_MARGIN, ar.is_complex);
  check_room(L, &ar);
  const void *element = value_element(L, 1, &ar);
  Arith wide = arith_multiple(ar.bits, ar.is_complex);
  value_push(L, &wide, &ar, element);
  return wide;
}

static int push_text(lua_State *L, long digits, bool plain) {
  Arith ar = push_for_display(L, digits);
  mpfr_srcptr parts = (mpfr_srcptr)((Number *)lua_touserdata(L, -1))->element;
  luaL_Buffer buffer;
  luaL_buffinit(L, &buffer);
  for (int k = 0; k <= ar.is_complex; k++) {
    if (k == 1 && !(mpfr_sgn(parts + 1) < 0)) luaL_addchar(&buffer, '+');
    char *text = luaL_prepbuffsize(&buffer, digits + 32);
    literal_format(text, parts + k, digits, plain);
    luaL_addsize(&buffer, strlen(text));
  }
  luaL_addstring(&buffer, ar.is_complex ? "i" : "");
  luaL_pushresult(&buffer);
  return 1;
}

// format(v [, digits])
static int format(lua_State *L) {
  value_check_argument(L, 1, "format");
  long most = MAX_DIGITS + FORMAT_MARGIN;
  return push_text(L, lua_isnoneornil(L, 2) ? 6 : check_count(L, 2, "the number of digits", most),
                   false);
}

static int to_string(lua_State *L) {
  const Number *own = object_test(L, 1, &NUMBER_TYPE);
  long digits = own ? arith_digits(&own->ar) : SHOWN_OF_CONSTANT;
  return push_text(L, digits > 0 ? digits : SHOWN_OF_DOUBLE, true);
}

static int concatenate(lua_State *L) {
  for (int i = 1; i <= 2; i++) {
    if (!lua_isstring(L, i)) value_check(L, i);
    luaL_tolstring(L, i, NULL);
  }
  lua_concat(L, 2);
  return 1;
}

static int to_number(lua_State *L) {
  value_check_argument(L, 1, "tonumber");
  if (check_known(L, 1) == KIND_PLAIN) {
    lua_settop(L, 1);
    return 1;
  }
  double parts[2];
  value_read(L, 1, &ARITH_COMPLEX, parts);
  if (parts[1] != 0 && !isnan(parts[0]))
    raise_error(L, "a complex number is no Lua number; take st.re, st.im or st.abs of it");
  lua_pushnumber(L, parts[0]);
  return 1;
}

static int log10_abs(lua_State *L) {
  lua_settop(L, 1);
  if (check_known(L, 1) == KIND_CONSTANT) constant_push_estimate(L, 1);
  Arith ar = ARITH_DOUBLE;
  arith_include(L, -1, &ar);
  double magnitude = number_magnitude(&ar, value_element(L, -1, &ar));
  lua_pushnumber(L, magnitude * M_LN2 / M_LN10);
  return 1;
}

// inspect(v) -> "plain", "constant", "number", "traced" or nil; whether it is complex; its digits
static int inspect(lua_State *L) {
  static const char *const names[] = {"plain", "constant", "number", "traced", NULL};
  const Number *own = object_test(L, 1, &NUMBER_TYPE);
  lua_settop(L, 1);
  lua_pushstring(L, names[value_kind(L, 1)]);
  lua_pushboolean(L, value_is_complex(L, 1));
  if (!own || !arith_is_multiprecision(&own->ar)) return 2;
  lua_pushinteger(L, arith_digits(&own->ar));
  return 3;
}

// legendre(n) -> the nodes and the weights on [-1, 1]. Each half mirrors the other.
static int legendre(lua_State *L) {
  int n = (int)check_count(L, 1, "the number of nodes", MOST_NODES);
  lua_settop(L, 0);
  lua_createtable(L, n, 0);
  lua_createtable(L, n, 0);
  for (int i = 0; 2 * i < n; i++) {
    *constant_push_owner(L) = constant_legendre(FORM_WEIGHT, n, i);
    lua_pushvalue(L, -1);
    lua_rawseti(L, 2, n - i);
    lua_rawseti(L, 2, i + 1);

    *constant_push_owner(L) = constant_legendre(FORM_NODE, n, i);
    constant_push_op(L, OP_NEG, -1, -1);
    lua_rawseti(L, 1, n - i);
    lua_rawseti(L, 1, i + 1);
  }
  return 2;
}

// A script that prints x inside F wants numbers, so F is then called directly.
static int traced_to_string(lua_State *L) {
  object_check(L, 1, &TRACED_TYPE);
  recording_push_witness(L, 1);
  luaL_tolstring(L, -1, NULL);
  return 1;
}

static int refuse_index(lua_State *L) {
  if (lua_type(L, 2) != LUA_TNUMBER)
    raise_error(L, "a number has no field %s; see st.re, st.im, st.abs and st.format",
                describe(L, 2));
  raise_error_as(L, ERROR_ONE_UNKNOWN,
                 "this is one number, not a list; a system needs n, a list for x0, or in a plane "
                 "kind = \"real\"");
}

void open_conversions(lua_State *L) {
  static const luaL_Reg known[] = {{"__tostring", to_string},
                                   {"__concat", concatenate},
                                   {"__index", refuse_index},
                                   {NULL, NULL}};
  static const luaL_Reg traced[] = {{"__tostring", traced_to_string},
                                    {"__concat", concatenate},
                                    {"__index", refuse_index},
                                    {NULL, NULL}};
  static const luaL_Reg functions[] = {{"number", number},       {"const", constant},
                                       {"format", format},       {"tonumber", to_number},
                                       {"log10_abs", log10_abs}, {"inspect", inspect},
                                       {"legendre", legendre},   {NULL, NULL}};
  object_define(L, &NUMBER_TYPE, known);
  object_define(L, &CONSTANT_TYPE, known);
  object_define(L, &TRACED_TYPE, traced);
  luaL_setfuncs(L, functions, 0);
}
