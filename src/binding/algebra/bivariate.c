#include "algebra/bivariate.h"
#include "binding/algebra/account.h"
#include "binding/algebra/fraction.h"
#include "binding/algebra/parts.h"

// Raises any error now, before memory is taken that Lua would not free.
static Fraction *bivariate_check(lua_State *L, int index, int z, int t) {
  Fraction *a = fraction_check(L, index);
  int used[MOST_VARIABLES];
  fraction_used_variables(used, a);

  for (int v = 0; v < fraction_width(a); v++)
    luaL_argcheck(L, !used[v] || v == z || v == t, index, "has a third variable");
  account_spend(L, fraction_bytes(a));
  return a;
}

// Calls argument 6, and leaves its error on the stack.
static bool go_on(void *context) {
  lua_State *L = context;
  lua_pushvalue(L, 6);
  return lua_pcall(L, 0, 0, 0) == LUA_OK;
}

// resultant(z, t, a, b, most_cost, check)
static int resultant(lua_State *L) {
  int z = variable_check(L, 1), t = variable_check(L, 2);
  Fraction *first = bivariate_check(L, 3, z, t), *second = bivariate_check(L, 4, z, t);
  double most_cost = luaL_checknumber(L, 5);
  luaL_checktype(L, 6, LUA_TFUNCTION);
  Fraction *out = fraction_push(L);

  Bivariate a, b;
  bivariate_init(&a, first, z, t);
  bivariate_init(&b, second, z, t);
  bool has_degrees = a.length > 1 && b.length > 1;
  double cost = has_degrees ? bivariate_resultant_cost(&a, &b) : 0;
  bool is_stopped =
      has_degrees && cost <= most_cost && !bivariate_resultant(out, &a, &b, t, go_on, L);
  bivariate_clear(&a);
  bivariate_clear(&b);

  if (is_stopped) return lua_error(L);
  luaL_argcheck(L, has_degrees, 3, "a polynomial is constant");
  if (cost > most_cost) return 0;
  account_add_work(cost);
  fraction_settle(L);
  return 1;
}

// steps_to_fixed_point(z, t, most, p, q, a, b, modulus)
static int steps_to_fixed_point(lua_State *L) {
  int z = variable_check(L, 1), t = variable_check(L, 2), most = (int)luaL_checkinteger(L, 3);
  Orbit orbit;
  Bivariate *parts[] = {&orbit.p, &orbit.q, &orbit.a, &orbit.b, &orbit.modulus};
  enum { COUNT = sizeof parts / sizeof parts[0] };
  Fraction *given[COUNT];
  for (int i = 0; i < COUNT; i++) given[i] = bivariate_check(L, 4 + i, z, t);

  for (int i = 0; i < COUNT; i++) bivariate_init(parts[i], given[i], z, t);
  int steps = bivariate_steps_to_fixed_point(&orbit, most);
  for (int i = 0; i < COUNT; i++) bivariate_clear(parts[i]);

  if (steps < 0) return 0;
  lua_pushinteger(L, steps);
  return 1;
}

void open_bivariate(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"resultant", resultant}, {"steps_to_fixed_point", steps_to_fixed_point}, {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
}
