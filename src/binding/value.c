#include "binding/value.h"

#include "binding/constant.h"
#include "binding/recording.h"
#include "number/literal.h"
#include "number/vector.h"

const Type NUMBER_TYPE = {"steffen.number"};

Kind value_kind(lua_State *L, int index) {
  if (lua_type(L, index) == LUA_TNUMBER) return KIND_PLAIN;
  const Type **object = object_at(L, index), *type = object ? *object : NULL;
  if (type == &TRACED_TYPE) return KIND_TRACED;
  if (type == &NUMBER_TYPE) return KIND_NUMBER;
  return type == &CONSTANT_TYPE ? KIND_CONSTANT : KIND_OTHER;
}

Kind value_check(lua_State *L, int index) {
  Kind kind = value_kind(L, index);
  if (kind != KIND_OTHER) return kind;
  if (lua_type(L, index) != LUA_TSTRING)
    raise_error(L, "expected a number, not %s", describe(L, index));
  index = lua_absindex(L, index);
  constant_push(L, index);
  lua_replace(L, index);
  return KIND_CONSTANT;
}

void value_check_argument(lua_State *L, int index, const char *function) {
  int type = lua_type(L, index);
  if (type != LUA_TNUMBER && type != LUA_TUSERDATA && type != LUA_TSTRING)
    raise_error(L, "%s takes a number, not %s", function, describe(L, index));
}

bool value_is_complex(lua_State *L, int index) {
  const Number *number = object_test(L, index, &NUMBER_TYPE);
  const Constant *constant = constant_test(L, index);
  return number ? number->ar.is_complex : constant && constant->is_complex;
}

Number *number_push_new(lua_State *L, const Arith *ar) {
  Number *number = object_new(L, &NUMBER_TYPE, sizeof(Number) + ar->size, 0);
  number->ar = *ar;
  numbers_init(ar, 1, number->element);
  return number;
}

void value_push(lua_State *L, const Arith *ar, const Arith *from, const void *element) {
  if (arith_is_double(ar))
    lua_pushnumber(L, number_to_double(from, element));
  else
    numbers_convert(ar, 1, number_push_new(L, ar)->element, from, element);
}

void vector_push_new(lua_State *L, size_t n) {
  lua_createtable(L, (int)n, 0);
  luaL_setmetatable(L, "steffen.vector");
}

void values_push(lua_State *L, const Arith *ar, const Arith *from, const void *v, size_t n,
                 bool scalar) {
  if (scalar) {
    value_push(L, ar, from, v);
    return;
  }
  bool has_floats = arith_is_double(ar) && arith_is_double(from);
  vector_push_new(L, n);
  for (size_t i = 0; i < n; i++) {
    if (has_floats)
      lua_pushnumber(L, ((const double *)v)[i]);
    else
      value_push(L, ar, from, number_at(from, v, i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}

static void read_plain(lua_State *L, int index, const Arith *ar, void *out) {
  double value = lua_tonumber(L, index);
  if (arith_is_double(ar)) {
    *(double *)out = value;
    return;
  }
  number_set(ar, out, value);
  if (!arith_is_multiprecision(ar)) return;
  if (lua_isinteger(L, index))
    mpfr_set_si(out, lua_tointeger(L, index), MPFR_RNDN);
  else if (!literal_from_float(out, value))
    warn_of_rounded_float(L, value);
}

void value_read(lua_State *L, int index, const Arith *ar, void *out) {
  Kind kind = value_check(L, index);
  if (kind == KIND_TRACED) recording_refuse(L, index);
  if (kind == KIND_PLAIN) {
    read_plain(L, index, ar, out);
    return;
  }
  if (!ar->is_complex && value_is_complex(L, index))
    raise_error_as(L, ERROR_REAL_ARITHMETIC,
                   "a complex value meets real arithmetic; give a complex start (st.complex)");
  const Number *number = lua_touserdata(L, index);
  if (kind == KIND_CONSTANT)
    constant_round(L, constant_test(L, index), ar, out);
  else
    numbers_convert(ar, 1, out, &number->ar, number->element);
}

void *values_read(lua_State *L, int index, Job *job, const Arith *ar, size_t *count) {
  *count = lua_rawlen(L, index);
  void *v = numbers_new(job, ar, *count);
  for (size_t i = 0; i < *count; i++) {
    if (lua_rawgeti(L, index, (lua_Integer)i + 1) == LUA_TNUMBER)
      read_plain(L, -1, ar, number_at(ar, v, i));
    else
      value_read(L, -1, ar, number_at(ar, v, i));
    lua_pop(L, 1);
  }
  return v;
}

const void *value_element(lua_State *L, int index, const Arith *ar) {
  const Number *own = object_test(L, index, &NUMBER_TYPE);
  if (own && arith_same(&own->ar, ar)) return own->element;
  index = lua_absindex(L, index);
  void *element = number_push_new(L, ar)->element;
  value_read(L, index, ar, element);
  return element;
}

void arith_include(lua_State *L, int index, Arith *ar) {
  const Number *number = object_test(L, index, &NUMBER_TYPE);
  bool is_complex = ar->is_complex || value_is_complex(L, index);
  if (number && arith_is_multiprecision(&number->ar) &&
      (arith_in_hardware(ar) || number->ar.bits > ar->bits))
    *ar = number->ar;
  if (ar->is_complex != is_complex) *ar = arith_twin(ar, is_complex);
}

Arith arith_read(lua_State *L, int table) {
  lua_Integer digits = field_integer(L, table, "digits");
  luaL_argcheck(L, digits >= 0 && digits <= MAX_DIGITS, table, "digits out of range");
  return arith_of_digits(digits, field_flag(L, table, "complex"));
}
