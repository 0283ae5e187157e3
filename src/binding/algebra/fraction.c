#include "binding/algebra/fraction.h"

#include "binding/algebra/account.h"
#include "binding/algebra/apart.h"
#include "binding/algebra/parts.h"

static const char FRACTION[] = "steffen.fraction";

// No fraction is beyond these limits, so no call into FLINT gets such a one.
enum { MOST_DEGREE = 10000, MOST_DIGITS = 500000 };

// Up to this fraction_dense_terms, a greatest common divisor is found at once.
enum { SAFE_DENSE_TERMS = 500000 };

typedef struct {
  Fraction fraction;
  double held;
} Object;

Fraction *fraction_push(lua_State *L) {
  Object *object = lua_newuserdatauv(L, sizeof *object, 0);
  object->held = 0;
  fraction_init(&object->fraction);
  luaL_setmetatable(L, FRACTION);
  return &object->fraction;
}

void fraction_settle(lua_State *L) {
  Object *object = lua_touserdata(L, -1);
  account_hold(L, &object->held, fraction_bytes(&object->fraction));

  if (fraction_degree_exceeds(&object->fraction, MOST_DEGREE))
    account_refuse(L, "degree %d in one symbol", MOST_DEGREE);
  // A byte holds fewer than 3 digits.
  if (3 * object->held > MOST_DIGITS && fraction_digits(&object->fraction) > MOST_DIGITS)
    account_refuse(L, "an integer of %d digits", MOST_DIGITS);
}

Fraction *fraction_check(lua_State *L, int index) {
  if (lua_isinteger(L, index)) {
    index = lua_absindex(L, index);
    Fraction *integer = fraction_push(L);
    fmpz_mpoly_q_set_si(integer->value, lua_tointeger(L, index), integer->ring);
    lua_replace(L, index);
  }
  return luaL_checkudata(L, index, FRACTION);
}

int variable_check(lua_State *L, int index) {
  lua_Integer variable = luaL_checkinteger(L, index);
  luaL_argcheck(L, variable >= 1, index, "variables count from 1");
  if (variable > MOST_VARIABLES) account_refuse(L, "%d symbols and constants", MOST_VARIABLES);
  return (int)variable - 1;
}

static int collect(lua_State *L) {
  Object *object = luaL_checkudata(L, 1, FRACTION);
  fraction_clear(&object->fraction);
  return account_release(L, &object->held);
}

static int rational(lua_State *L) {
  const char *text = luaL_checkstring(L, 1);
  luaL_argcheck(L, fraction_set_text(fraction_push(L), text), 1, "not p or p/q");
  fraction_settle(L);
  return 1;
}

static int variable(lua_State *L) {
  int index = variable_check(L, 1);
  fraction_set_variable(fraction_push(L), index);
  return 1;
}

static int combine(lua_State *L) {
  FractionOp op = (FractionOp)lua_tointeger(L, lua_upvalueindex(1));
  Fraction *a = fraction_check(L, 1), *b = fraction_check(L, 2);
  luaL_argcheck(L, op != FRACTION_DIV || !fraction_is_zero(b), 2, "division by zero");

  account_spend(L, fraction_cost(op, a, b));
  if (fraction_dense_terms(op, a, b) > SAFE_DENSE_TERMS) apart_rehearse(L);
  fraction_combine(fraction_push(L), op, a, b);
  fraction_settle(L);
  return 1;
}

static int negate(lua_State *L) {
  const Fraction *a = fraction_check(L, 1);
  account_spend(L, fraction_bytes(a));
  fraction_negate(fraction_push(L), a);
  fraction_settle(L);
  return 1;
}

static int equal(lua_State *L) {
  Fraction *a = luaL_testudata(L, 1, FRACTION), *b = luaL_testudata(L, 2, FRACTION);
  lua_pushboolean(L, a && b && fraction_equal(a, b));
  return 1;
}

static int is_zero(lua_State *L) {
  lua_pushboolean(L, fraction_is_zero(fraction_check(L, 1)));
  return 1;
}

static int rational_text(lua_State *L) {
  const Fraction *a = fraction_check(L, 1);
  if (!fraction_is_rational(a)) return 0;

  char *text = fraction_text(a);
  lua_pushstring(L, text);
  flint_free(text);
  return 1;
}

static int split(lua_State *L) {
  const Fraction *a = fraction_check(L, 1);
  account_spend(L, fraction_bytes(a));
  Fraction *numerator = fraction_push(L), *denominator = fraction_push(L);
  fraction_split(numerator, denominator, a);

  fraction_settle(L);
  lua_pushvalue(L, -2);
  fraction_settle(L);
  lua_pop(L, 1);
  return 2;
}

static int variables(lua_State *L) {
  const Fraction *a = fraction_check(L, 1);
  int used[MOST_VARIABLES], count = 0;
  fraction_used_variables(used, a);

  lua_newtable(L);
  for (int v = 0; v < fraction_width(a); v++) {
    if (!used[v]) continue;
    lua_pushinteger(L, v + 1);
    lua_rawseti(L, -2, ++count);
  }
  return 1;
}

static int terms(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)fraction_terms(fraction_check(L, 1)));
  return 1;
}

static int degree(lua_State *L) {
  lua_pushinteger(L, fraction_degree(fraction_check(L, 1), variable_check(L, 2)));
  return 1;
}

void class_define(lua_State *L, const char *name, const luaL_Reg *methods, lua_CFunction apply) {
  static const char *const operators[] = {[FRACTION_ADD] = "__add",
                                          [FRACTION_SUB] = "__sub",
                                          [FRACTION_MUL] = "__mul",
                                          [FRACTION_DIV] = "__div"};
  luaL_newmetatable(L, name);
  luaL_setfuncs(L, methods, 0);

  for (int op = FRACTION_ADD; apply && op <= FRACTION_DIV; op++) {
    lua_pushinteger(L, op);
    lua_pushcclosure(L, apply, 1);
    lua_setfield(L, -2, operators[op]);
  }

  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
}

void open_fractions(lua_State *L) {
  static const luaL_Reg methods[] = {{"__gc", collect},
                                     {"__unm", negate},
                                     {"__eq", equal},
                                     {"is_zero", is_zero},
                                     {"rational", rational_text},
                                     {"split", split},
                                     {"variables", variables},
                                     {"terms", terms},
                                     {"degree", degree},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"rational", rational}, {"variable", variable}, {NULL, NULL}};
  class_define(L, FRACTION, methods, combine);
  luaL_setfuncs(L, functions, 0);
}
