#include "algebra/polynomial.h"
#include "binding/algebra/account.h"
#include "binding/algebra/apart.h"
#include "binding/algebra/fraction.h"
#include "binding/algebra/parts.h"

static const char LIST[] = "steffen.polynomial_list";

enum { MOST_GENERATORS = 60 };

// The usual time of factoring, as bytes: so much, and so many times those of the polynomial.
enum { COST_OF_FACTORING = 100000, FACTORING_OVERHEAD = 300 };

static int close_list(lua_State *L) {
  polynomial_list_clear(luaL_checkudata(L, 1, LIST));
  return 0;
}

// A list that lives until the calling function ends.
static PolynomialList *list_push(lua_State *L) {
  PolynomialList *list = lua_newuserdatauv(L, sizeof *list, 0);
  *list = (PolynomialList){0};
  luaL_setmetatable(L, LIST);
  lua_toclose(L, -1);
  return list;
}

// Moves the polynomials to one table, and the integers to another.
static int return_list(lua_State *L, PolynomialList *list) {
  lua_newtable(L);
  lua_newtable(L);

  for (slong i = 0; i < list->count; i++) {
    Fraction *polynomial = &list->polynomials[i];
    fraction_take(fraction_push(L), fmpz_mpoly_q_numref(polynomial->value), polynomial);
    fraction_settle(L);
    lua_rawseti(L, -3, i + 1);
    lua_pushinteger(L, list->exponents[i]);
    lua_rawseti(L, -2, i + 1);
  }
  return 2;
}

static int coefficients(lua_State *L) {
  Fraction *a = fraction_check(L, 1);
  int variable = variable_check(L, 2);
  account_spend(L, fraction_bytes(a));

  PolynomialList *list = list_push(L);
  polynomial_coefficients(list, a, variable);
  return return_list(L, list);
}

static int derivative(lua_State *L) {
  Fraction *a = fraction_check(L, 1);
  int variable = variable_check(L, 2);
  account_spend(L, fraction_bytes(a));

  polynomial_derivative(fraction_push(L), a, variable);
  fraction_settle(L);
  return 1;
}

static int factor(lua_State *L) {
  const Fraction *a = fraction_check(L, 1);
  account_spend(L, fraction_bytes(a));
  account_add_work(COST_OF_FACTORING + FACTORING_OVERHEAD * fraction_bytes(a));

  PolynomialList *list = list_push(L);
  return polynomial_factor(list, a) ? return_list(L, list) : 0;
}

static int factor_integer(lua_State *L) {
  const Fraction *a = fraction_check(L, 1);
  luaL_argcheck(L, fraction_is_rational(a) && !fraction_is_zero(a), 1, "not an integer");
  account_spend(L, fraction_bytes(a));

  PolynomialList *list = list_push(L);
  polynomial_factor_integer(list, a);
  return return_list(L, list);
}

static int is_small(lua_State *L) {
  lua_pushboolean(L, polynomial_is_small(fraction_check(L, 1)));
  return 1;
}

static int to_text(lua_State *L) {
  const Fraction *a = fraction_check(L, 1);
  account_spend(L, 3 * fraction_bytes(a));

  char *text = polynomial_text(a);
  lua_pushstring(L, text);
  flint_free(text);
  return 1;
}

// from_text(text, last_variable)
static int from_text(lua_State *L) {
  const char *text = luaL_checkstring(L, 1);
  int variables = variable_check(L, 2) + 1;
  account_spend(L, (double)lua_rawlen(L, 1));

  luaL_argcheck(L, polynomial_set_text(fraction_push(L), text, variables), 1, "not a polynomial");
  fraction_settle(L);
  return 1;
}

static int groebner_basis(lua_State *L) {
  Fraction *generators[MOST_GENERATORS];
  int count = lua_gettop(L);
  luaL_checkany(L, 1);
  if (count > MOST_GENERATORS) return 0;
  for (int i = 0; i < count; i++) generators[i] = fraction_check(L, i + 1);

  apart_rehearse(L);

  PolynomialList *list = list_push(L);
  return polynomial_groebner_basis(list, generators, count) ? return_list(L, list) : 0;
}

static int largest_root(lua_State *L) {
  Fraction *a = fraction_check(L, 1);
  lua_pushnumber(L, polynomial_largest_root(a, variable_check(L, 2)));
  return 1;
}

void open_polynomials(lua_State *L) {
  static const luaL_Reg methods[] = {{"__gc", close_list}, {"__close", close_list}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"coefficients", coefficients},
                                       {"derivative", derivative},
                                       {"factor", factor},
                                       {"groebner_basis", groebner_basis},
                                       {"largest_root", largest_root},
                                       {"factor_integer", factor_integer},
                                       {"is_small", is_small},
                                       {"to_text", to_text},
                                       {"from_text", from_text},
                                       {NULL, NULL}};
  class_define(L, LIST, methods, NULL);
  luaL_setfuncs(L, functions, 0);
}
