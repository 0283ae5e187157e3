#include "algebra/modular.h"
#include "binding/algebra/account.h"
#include "binding/algebra/fraction.h"
#include "binding/algebra/parts.h"

static const char MODULAR[] = "steffen.modular";

// A product of long series costs about so many times their bytes.
enum { PRODUCT_OVERHEAD = 80, MOST_POWER = 1 << 30 };

typedef struct {
  Modular series;
  double held;
} Object;

static Modular *modular_push(lua_State *L) {
  Object *object = lua_newuserdatauv(L, sizeof *object, 0);
  object->held = 0;
  modular_init(&object->series);
  luaL_setmetatable(L, MODULAR);
  return &object->series;
}

static double bytes_of(const Modular *a) {
  return (double)(a->precision - a->valuation) * sizeof(ulong);
}

static int return_series(lua_State *L) {
  Object *object = lua_touserdata(L, -1);
  if (FLINT_ABS(object->series.precision) > MOST_POWER)
    account_refuse(L, "the power %d in a series", MOST_POWER);
  account_hold(L, &object->held, (double)object->series.unit->alloc * sizeof(ulong));
  return 1;
}

static slong power_check(lua_State *L, int index) {
  lua_Integer power = luaL_checkinteger(L, index);
  if (power < -MOST_POWER || power > MOST_POWER)
    account_refuse(L, "the power %d in a series", MOST_POWER);
  return power;
}

static int collect(lua_State *L) {
  Object *object = luaL_checkudata(L, 1, MODULAR);
  modular_clear(&object->series);
  return account_release(L, &object->held);
}

static int term(lua_State *L) {
  ulong c = luaL_checkinteger(L, 1);
  slong power = power_check(L, 2), terms = power_check(L, 3);
  modular_set_term(modular_push(L), c, power, terms);
  return return_series(L);
}

static int combine(lua_State *L) {
  FractionOp op = (FractionOp)lua_tointeger(L, lua_upvalueindex(1));
  const Modular *a = luaL_checkudata(L, 1, MODULAR), *b = luaL_checkudata(L, 2, MODULAR);
  luaL_argcheck(L, op != FRACTION_DIV || !modular_is_zero(b), 2, "division by zero");

  bool is_long =
      op == FRACTION_DIV || (op == FRACTION_MUL && a->unit->length > 1 && b->unit->length > 1);
  account_spend(L, (bytes_of(a) + bytes_of(b)) * (is_long ? PRODUCT_OVERHEAD : 1));
  modular_combine(modular_push(L), op, a, b);
  return return_series(L);
}

static int negate(lua_State *L) {
  const Modular *a = luaL_checkudata(L, 1, MODULAR);
  account_spend(L, bytes_of(a));
  modular_negate(modular_push(L), a);
  return return_series(L);
}

static int range(lua_State *L) {
  const Modular *a = luaL_checkudata(L, 1, MODULAR);
  lua_pushinteger(L, a->valuation);
  lua_pushinteger(L, a->precision);
  return 2;
}

static int coefficient(lua_State *L) {
  const Modular *a = luaL_checkudata(L, 1, MODULAR);
  slong power = power_check(L, 2);
  if (power >= a->precision) return 0;

  lua_pushinteger(L, (lua_Integer)modular_coefficient(a, power));
  return 1;
}

static int residue(lua_State *L) {
  const Fraction *a = fraction_check(L, 1);
  luaL_argcheck(L, fraction_is_rational(a), 1, "not a rational");

  ulong value;
  if (!modular_from_rational(&value, a)) return 0;
  lua_pushinteger(L, (lua_Integer)value);
  return 1;
}

static int short_rational(lua_State *L) {
  ulong value = luaL_checkinteger(L, 1);
  return modular_to_rational(fraction_push(L), value);
}

static int residue_root(lua_State *L) {
  ulong a = luaL_checkinteger(L, 1), root;
  slong m = power_check(L, 2);
  luaL_argcheck(L, m > 0, 2, "not positive");

  if (!modular_root(&root, a, m)) return 0;
  lua_pushinteger(L, (lua_Integer)root);
  return 1;
}

void open_modular(lua_State *L) {
  static const luaL_Reg methods[] = {{"__gc", collect},
                                     {"__unm", negate},
                                     {"range", range},
                                     {"coefficient", coefficient},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"modular_term", term},
                                       {"residue", residue},
                                       {"short_rational", short_rational},
                                       {"residue_root", residue_root},
                                       {NULL, NULL}};
  class_define(L, MODULAR, methods, combine);
  luaL_setfuncs(L, functions, 0);
  lua_pushinteger(L, (lua_Integer)MODULAR_PRIME);
  lua_setfield(L, -2, "PRIME");
}
