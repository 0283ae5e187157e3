#include "binding/reading.h"

#include "binding/traced.h"
#include "number/literal.h"
#include "number/vector.h"

bool value_is_complex(lua_State *L, int index) {
  const Number *number = object_test(L, index, &NUMBER_TYPE);
  const Constant *constant = constant_test(L, index);
  return number ? number->ar.is_complex : constant && constant->is_complex;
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
