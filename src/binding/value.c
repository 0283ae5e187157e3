#include "binding/value.h"

#include "number/vector.h"

const Type NUMBER_TYPE = {"steffen.number"};
const Type CONSTANT_TYPE = {"steffen.constant"};
const Type TRACED_TYPE = {"steffen.traced"};

Kind value_kind(lua_State *L, int index) {
  if (lua_type(L, index) == LUA_TNUMBER) return KIND_PLAIN;
  const Type **object = object_at(L, index), *type = object ? *object : NULL;
  if (type == &TRACED_TYPE) return KIND_TRACED;
  if (type == &NUMBER_TYPE) return KIND_NUMBER;
  return type == &CONSTANT_TYPE ? KIND_CONSTANT : KIND_OTHER;
}

void value_check_argument(lua_State *L, int index, const char *function) {
  int type = lua_type(L, index);
  if (type != LUA_TNUMBER && type != LUA_TUSERDATA && type != LUA_TSTRING)
    raise_error(L, "%s takes a number, not %s", function, describe(L, index));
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

Arith arith_read(lua_State *L, int table) {
  lua_Integer digits = field_integer(L, table, "digits");
  luaL_argcheck(L, digits >= 0 && digits <= MAX_DIGITS, table, "digits out of range");
  return arith_of_digits(digits, field_flag(L, table, "complex"));
}
