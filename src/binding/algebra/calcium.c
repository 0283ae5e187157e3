#include "algebra/calcium.h"
#include "binding/algebra/account.h"
#include "binding/algebra/fraction.h"
#include "binding/algebra/parts.h"

enum { MOST_DENOMINATOR = 120, MOST_OPERATIONS = 2000 };

// minimal_polynomial(name, p, q, variable)
static int minimal_polynomial(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  lua_Integer p = luaL_checkinteger(L, 2), q = luaL_checkinteger(L, 3);
  int variable = variable_check(L, 4);
  luaL_argcheck(L, q > 0, 3, "not positive");
  if (q > MOST_DENOMINATOR) return 0;

  account_spend(L, 0);
  if (!calcium_minimal_polynomial(fraction_push(L), variable, name, p % (2 * q), q)) return 0;
  fraction_settle(L);
  return 1;
}

// Reads the exact form on the top of the stack. It raises no error, since that would leak.
// NOLINTNEXTLINE(misc-no-recursion): the operations are limited
static bool read_form(lua_State *L, fexpr_t out, int *operations) {
  if (lua_type(L, -1) == LUA_TSTRING) return calcium_set_text(out, lua_tostring(L, -1));
  if (!lua_istable(L, -1) || ++*operations > MOST_OPERATIONS || !lua_checkstack(L, 2)) return false;

  int count = lua_rawlen(L, -1) > 2 ? 2 : 1;
  fexpr_ptr operands = _fexpr_vec_init(count);
  bool is_read = true;
  for (int k = 0; k < count && is_read; k++) {
    lua_rawgeti(L, -1, k + 2);
    is_read = read_form(L, operands + k, operations);
    lua_pop(L, 1);
  }

  bool has_name = lua_rawgeti(L, -1, 1) == LUA_TSTRING;
  is_read = is_read && has_name && calcium_set_call(out, lua_tostring(L, -1), operands, count);
  lua_pop(L, 1);
  _fexpr_vec_clear(operands, count);
  return is_read;
}

// proves_zero(form)
static int proves_zero(lua_State *L) {
  lua_settop(L, 1);
  account_spend(L, 0);

  fexpr_t expression;
  fexpr_init(expression);
  int operations = 0;
  bool is_zero = read_form(L, expression, &operations) && calcium_proves_zero(expression);
  fexpr_clear(expression);

  lua_pushboolean(L, is_zero);
  return 1;
}

void open_calcium(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"minimal_polynomial", minimal_polynomial}, {"proves_zero", proves_zero}, {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
}
