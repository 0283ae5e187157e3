#include "binding/constant.h"

#include "binding/parts.h"
#include "number/literal.h"

#include <string.h>

enum { MOST_EXACT_DEPTH = 1000 };

typedef struct {
  const Type *type;
  Constant *constant;
} ConstantOwner;

Constant *constant_test(lua_State *L, int index) {
  const ConstantOwner *owner = object_test(L, index, &CONSTANT_TYPE);
  if (owner && !owner->constant) raise_error(L, "this constant has been collected");
  return owner ? owner->constant : NULL;
}

static int collect(lua_State *L) {
  ConstantOwner *owner = object_check(L, 1, &CONSTANT_TYPE);
  constant_release(owner->constant);
  owner->constant = NULL;
  return 0;
}

Constant **constant_push_owner(lua_State *L) {
  note_outside_memory(L, constant_take_allocated());
  ConstantOwner *owner = object_new(L, &CONSTANT_TYPE, sizeof *owner, 0);
  return &owner->constant;
}

static Constant *read_decimal(lua_State *L, int index) {
  size_t length;
  const char *text = lua_tolstring(L, index, &length);
  char *copy = memcpy(lua_newuserdatauv(L, length + 32, 0), text, length + 1);
  if (strlen(text) != length || !literal_normalise(copy)) {
    const char *hint = strchr(text, ',') ? "; write a decimal point, not a comma"
                       : strstr(text, "\xE2\x88\x92") || strstr(text, "\xE2\x80\x93")
                           ? "; it has a typographic minus, where - is needed"
                           : "";
    raise_error(L, "%s is not a decimal number%s", describe(L, index), hint);
  }
  Constant *c = constant_decimal(copy);
  lua_pop(L, 1);
  return c;
}

// A new reference to the value at `index`, which is a number or a constant.
static Constant *as_constant(lua_State *L, int index) {
  if (lua_isinteger(L, index)) return constant_integer(lua_tointeger(L, index));
  if (lua_type(L, index) == LUA_TNUMBER) return constant_float(lua_tonumber(L, index));
  const Number *number = object_test(L, index, &NUMBER_TYPE);
  return number ? constant_number(&number->ar, number->element)
                : constant_retain(constant_test(L, index));
}

Constant *constant_push(lua_State *L, int index) {
  index = lua_absindex(L, index);
  Constant *own = constant_test(L, index);
  if (own) {
    lua_pushvalue(L, index);
    return own;
  }
  Constant **place = constant_push_owner(L);
  *place = lua_type(L, index) == LUA_TSTRING ? read_decimal(L, index) : as_constant(L, index);
  return *place;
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

void constant_push_op(lua_State *L, Op op, int a, int b) {
  a = lua_absindex(L, a);
  b = lua_absindex(L, b);
  Constant **place = constant_push_owner(L);
  Constant *left = as_constant(L, a), *right = as_constant(L, b);
  *place = constant_apply(op, left, right);
  constant_release(left);
  constant_release(right);
}

void constant_round(lua_State *L, Constant *c, const Arith *ar, void *out) {
  constant_read(job_borrow(L), ar, out, c);
  if (arith_is_multiprecision(ar) && constant_rounded_float(c) != 0)
    warn_of_rounded_float(L, constant_rounded_float(c));
}

const Number *constant_push_estimate(lua_State *L, int index) {
  Constant *c = constant_test(L, index);
  Arith ar = arith_multiple(DOUBLE_BITS, c->is_complex);
  Number *estimate = number_push_new(L, &ar);
  constant_read(job_borrow(L), &ar, estimate->element, c);
  return estimate;
}

static bool push_rational(lua_State *L, const Constant *c, bool *times_pi) {
  fmpq_t value;
  fmpq_init(value);
  char *text = constant_rational(value, times_pi, c) ? fmpq_get_str(NULL, 10, value) : NULL;
  fmpq_clear(value);
  if (!text) return false;
  lua_pushstring(L, text);
  flint_free(text);
  return true;
}

// Replaces the operands at the top of the stack by { name, operands... }.
static void wrap_operands(lua_State *L, Op op) {
  int count = 1 + op_is_binary(op);
  lua_createtable(L, count + 1, 0);
  lua_pushstring(L, op_name(op));
  lua_rawseti(L, -2, 1);
  lua_insert(L, -count - 1);
  for (; count > 0; count--) lua_rawseti(L, -count - 1, count + 1);
}

// Pushes the exact form, or returns false. The table at index 1 has those of the parts so far.
// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
static bool push_exact(lua_State *L, const Constant *c, int depth) {
  if (depth > MOST_EXACT_DEPTH)
    raise_error(L, "an exact analysis takes constants that are nested at most %d deep",
                MOST_EXACT_DEPTH);
  luaL_checkstack(L, 8, NULL);
  if (lua_rawgetp(L, 1, c) != LUA_TNIL) return true;
  lua_pop(L, 1);

  bool times_pi = false;
  if (c->form == FORM_PI || c->form == FORM_I) {
    lua_pushstring(L, c->form == FORM_PI ? "pi" : "i");
  } else if (c->form < OP_COUNT) {
    for (int k = 0; k <= op_is_binary(c->form); k++)
      if (!push_exact(L, c->operands[k], depth + 1)) return false;
    wrap_operands(L, c->form);
  } else if (!push_rational(L, c, &times_pi)) {
    return false;
  } else if (times_pi) {
    lua_pushliteral(L, "pi");
    wrap_operands(L, OP_MUL);
  }
  lua_pushvalue(L, -1);
  lua_rawsetp(L, 1, c);
  return true;
}

// exact(v) -> "p/q", "pi", "i" or { name, operands... }; nil if v has no exact form
static int exact(lua_State *L) {
  lua_settop(L, 1);
  if (value_check(L, 1) == KIND_TRACED) return 0;
  const Constant *c = constant_push(L, 1);
  lua_newtable(L);
  lua_replace(L, 1);
  if (!push_exact(L, c, 0)) lua_pushnil(L);
  return 1;
}

void open_constants(lua_State *L) {
  static const luaL_Reg methods[] = {{"__gc", collect}, {NULL, NULL}};
  object_define(L, &CONSTANT_TYPE, methods);
  lua_pushcfunction(L, exact);
  lua_setfield(L, -2, "exact");
  *constant_push_owner(L) = constant_named(FORM_PI);
  lua_setfield(L, -2, "pi");
  *constant_push_owner(L) = constant_named(FORM_I);
  lua_setfield(L, -2, "i");
}
