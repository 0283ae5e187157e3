// Operators and elementary functions, on every kind of value.
#include "binding/parts.h"
#include "binding/recording.h"
#include "number/operation.h"

#include <math.h>

static const char *const OP_SIGNS[OP_COUNT] = {
    [OP_ADD] = "'+'", [OP_SUB] = "'-'", [OP_MUL] = "'*'", [OP_DIV] = "'/'", [OP_POW] = "'^'"};

static void check_arguments(lua_State *L, const char *function) {
  for (int i = 1; i == 1 || i <= lua_gettop(L); i++) value_check_argument(L, i, function);
}

// A table with the metamethod __apply(name, ...) does its own arithmetic: the values of a step do.
static bool does_own_arithmetic(lua_State *L, int index) {
  if (!lua_istable(L, index) || luaL_getmetafield(L, index, "__apply") == LUA_TNIL) return false;
  lua_pop(L, 1);
  return true;
}

// If there is such a table among the arguments, pushes its result. Else checks them, in the name of
// `title`.
static bool forward_as(lua_State *L, const char *name, const char *title) {
  int count = lua_gettop(L);
  for (int i = 1; i <= count; i++) {
    if (does_own_arithmetic(L, i)) {
      luaL_getmetafield(L, i, "__apply");
      lua_pushstring(L, name);
      lua_rotate(L, 1, 2);
      lua_call(L, count + 1, 1);
      return true;
    }
  }
  check_arguments(L, title);
  return false;
}

static bool forward(lua_State *L, const char *name) {
  return forward_as(L, name, name);
}

static Kind later(Kind a, Kind b) {
  return a > b ? a : b;
}

static bool is_float(lua_State *L, int index) {
  return lua_type(L, index) == LUA_TNUMBER && !lua_isinteger(L, index);
}

static void push_on_doubles(lua_State *L, Op op, int a, int b) {
  double x = lua_tonumber(L, a), y = a == b ? x : lua_tonumber(L, b);
  number_binary(&ARITH_DOUBLE, op, &x, &x, &y);
  lua_pushnumber(L, x);
}

static void push_numeric(lua_State *L, Op op, int a, int b) {
  Arith ar = ARITH_DOUBLE;
  arith_include(L, a, &ar);
  arith_include(L, b, &ar);
  Arith result = op_is_real_valued(op) ? arith_twin(&ar, false) : ar;
  if (arith_in_hardware(&ar)) {
    double x[2], y[2];
    value_read(L, a, &ar, x);
    value_read(L, b, &ar, y);
    number_binary(&ar, op, x, x, y);
    value_push(L, &result, &ar, x);
    return;
  }
  if (OPERATIONS[op].family == GAMMA_FAMILY) arith_need_room_for_op(job_borrow(L), &ar, op);
  const void *x = value_element(L, a, &ar), *y = value_element(L, b, &ar);
  void *out = number_push_new(L, &ar)->element;
  number_binary(&ar, op, out, x, y);
  if (ar.is_complex != result.is_complex) value_push(L, &result, &ar, out);
}

// Pushes op(a, b), perhaps above temporaries, and returns its index.
static int push_op(lua_State *L, Op op, int a, int b) {
  luaL_checkstack(L, 12, NULL);
  Kind kind = later(value_check(L, a), value_check(L, b));
  // abs, floor and the like round nothing.
  bool stays_plain = kind == KIND_PLAIN && op_is_primitive(op) && !op_is_binary(op);

  if (kind == KIND_TRACED) {
    Recording *recording = recording_of(L, value_kind(L, a) == KIND_TRACED ? a : b);
    Symbol first = recording_symbol(L, recording, a), second = recording_symbol(L, recording, b);
    recording_push(L, recording, symbol_op(recording->graph, op, first, second));
  } else if (kind == KIND_NUMBER || (stays_plain && is_float(L, a)) ||
             ((is_float(L, a) || is_float(L, b)) && context_of(L)->mode == MODE_PLAIN)) {
    push_numeric(L, op, a, b);
  } else if (stays_plain) {
    push_numeric(L, op, a, b);
    if (fabs(lua_tonumber(L, -1)) < 0x1p53) lua_pushinteger(L, (lua_Integer)lua_tonumber(L, -1));
  } else {
    constant_push_op(L, op, a, b);
  }
  return lua_gettop(L);
}

static int push_unary(lua_State *L, Op op, int a) {
  return push_op(L, op, a, a);
}

// A large F makes millions of calls, nearly all on traced values or on floats. These need no
// checks.
static bool push_common_case(lua_State *L, const Context *context, Op op, int last) {
  if (context->recording && recording_try_op(L, context->recording, op, last)) return true;

  bool takes_doubles = context->mode == MODE_PLAIN && is_float(L, 1) &&
                       (last == 1 || lua_type(L, last) == LUA_TNUMBER);
  if (takes_doubles) push_on_doubles(L, op, 1, last);
  return takes_doubles;
}

// The upvalue of the function for one operation.
typedef struct {
  Op op;
  int arguments;
  const Context *context;
} Operator;

static int apply(lua_State *L) {
  const Operator *own = lua_touserdata(L, lua_upvalueindex(1));
  Op op = own->op;
  int arguments = own->arguments;
  if (lua_gettop(L) == arguments && push_common_case(L, own->context, op, arguments)) return 1;

  if (lua_gettop(L) > arguments && op != OP_NEG)
    raise_error(L, "%s takes %s", op_name(op), arguments == 1 ? "one argument" : "two arguments");
  lua_settop(L, arguments);
  if (!forward_as(L, op_name(op), OP_SIGNS[op] ? OP_SIGNS[op] : op_name(op)))
    push_op(L, op, 1, arguments);
  return 1;
}

// The sign of a - b, or NaN. Only `equality` can be asked of complex numbers.
static double compare(lua_State *L, int a, int b, bool equality) {
  int difference = push_op(L, OP_SUB, a, b);
  if (value_kind(L, difference) == KIND_TRACED)
    recording_push_witness(L, difference);
  else if (value_kind(L, difference) == KIND_CONSTANT)
    constant_push_estimate(L, difference);
  Arith ar = ARITH_DOUBLE;
  arith_include(L, -1, &ar);
  void *value = (void *)value_element(L, -1, &ar);
  double size = number_magnitude(&ar, value);
  if (isnan(size) && value_kind(L, difference) != KIND_TRACED) {
    double x[2], y[2]; // infinities of the same sign are equal
    value_read(L, a, &ARITH_COMPLEX, x);
    value_read(L, b, &ARITH_COMPLEX, y);
    return ARITH_COMPLEX.ops->equal(&ARITH_COMPLEX, 1, x, y) ? 0 : NAN;
  }
  if (isnan(size) || size == -INFINITY) return isnan(size) ? NAN : 0;
  if (ar.is_complex && !equality) {
    void *imaginary = number_push_new(L, &ar)->element;
    number_unary(&ar, OP_IM, imaginary, value);
    if (!number_is_zero(&ar, imaginary))
      raise_error(L, "complex numbers have no order; compare st.abs, st.re or st.im of them");
  }
  return number_positive(&ar, value) == YES ? 1 : -1;
}

static int less(lua_State *L) {
  if (!forward_as(L, "compare", "a comparison")) lua_pushboolean(L, compare(L, 1, 2, false) < 0);
  return 1;
}

static int less_or_equal(lua_State *L) {
  if (!forward_as(L, "compare", "a comparison")) lua_pushboolean(L, compare(L, 1, 2, false) <= 0);
  return 1;
}

static int equal(lua_State *L) {
  bool comparable = later(value_kind(L, 1), value_kind(L, 2)) != KIND_OTHER;
  lua_pushboolean(L, comparable && compare(L, 1, 2, true) == 0);
  return 1;
}

// Pushes c > 0 ? a : b, by the real part of c.
static int push_select(lua_State *L, int c, int a, int b) {
  value_check(L, a);
  value_check(L, b);
  if (value_check(L, c) == KIND_TRACED) {
    Recording *r = recording_of(L, c);
    Symbol condition = recording_symbol(L, r, c), chosen = recording_symbol(L, r, a);
    recording_push(L, r, symbol_select(r->graph, condition, chosen, recording_symbol(L, r, b)));
  } else if (lua_type(L, c) == LUA_TNUMBER) {
    lua_pushvalue(L, lua_tonumber(L, c) > 0 ? a : b);
  } else {
    int real = push_unary(L, OP_RE, c);
    lua_pushinteger(L, 0);
    lua_pushvalue(L, compare(L, real, real + 1, false) > 0 ? a : b);
  }
  return lua_gettop(L);
}

static int select_value(lua_State *L) {
  if (lua_isboolean(L, 1))
    raise_error(L, "st.select(c, a, b) takes a number for c, and gives a where c > 0");
  lua_settop(L, 3);
  if (!forward(L, "select")) push_select(L, 1, 2, 3);
  return 1;
}

// Pushes the larger or the smaller of a and b; b where they are equal.
static void push_extremum(lua_State *L, bool largest, int a, int b) {
  if (later(value_check(L, a), value_check(L, b)) != KIND_TRACED) {
    push_select(L, largest ? push_op(L, OP_SUB, a, b) : push_op(L, OP_SUB, b, a), a, b);
    return;
  }
  Recording *r = recording_of(L, value_kind(L, a) == KIND_TRACED ? a : b);
  Symbol first = recording_symbol(L, r, a), second = recording_symbol(L, r, b);
  recording_push(L, r, symbol_extremum(r->graph, largest, first, second));
}

static int extreme(lua_State *L, bool largest) {
  int count = lua_gettop(L);
  if (forward(L, largest ? "max" : "min")) return 1;
  value_check(L, 1);
  for (int i = 2; i <= count; i++, lua_settop(L, count)) {
    if (lua_type(L, 1) == LUA_TNUMBER && lua_type(L, i) == LUA_TNUMBER)
      lua_pushvalue(L, lua_compare(L, largest ? 1 : i, largest ? i : 1, LUA_OPLT) ? i : 1);
    else
      push_extremum(L, largest, i, 1);
    lua_replace(L, 1);
  }
  lua_settop(L, 1);
  return 1;
}

static int minimum(lua_State *L) {
  return extreme(L, false);
}

static int maximum(lua_State *L) {
  return extreme(L, true);
}

// As in Lua, the result is an integer if one can hold it. So it is too while F is recorded at a
// point, where it may index a table.
static int push_floor(lua_State *L, int a) {
  int result = push_unary(L, OP_FLOOR, a);
  if (value_kind(L, result) == KIND_TRACED) {
    if (!recording_of(L, result)->witness.point) return result;
    recording_push_witness(L, result);
  }
  double value[2];
  value_read(L, -1, &ARITH_COMPLEX, value);
  if (fabs(value[0]) < 0x1p53)
    lua_pushinteger(L, (lua_Integer)value[0]);
  else
    lua_pushvalue(L, result);
  return lua_gettop(L);
}

static int floor_value(lua_State *L) {
  lua_settop(L, 1);
  if (!forward(L, "floor")) push_floor(L, 1);
  return 1;
}

static int ceil_value(lua_State *L) {
  lua_settop(L, 1);
  if (!does_own_arithmetic(L, 1)) {
    check_arguments(L, "ceil");
    value_check(L, 1);
  }
  lua_settop(L, 1);
  lua_arith(L, LUA_OPUNM);
  floor_value(L);
  lua_arith(L, LUA_OPUNM);
  return 1;
}

static int floor_divide(lua_State *L) {
  push_floor(L, push_op(L, OP_DIV, 1, 2));
  return 1;
}

static int push_modulo(lua_State *L, int a, int b) {
  return push_op(L, OP_SUB, a, push_op(L, OP_MUL, push_floor(L, push_op(L, OP_DIV, a, b)), b));
}

static int modulo(lua_State *L) {
  push_modulo(L, 1, 2);
  return 1;
}

// The remainder with the sign of the dividend.
static int fmod_value(lua_State *L) {
  lua_settop(L, 2);
  int dividend = push_unary(L, OP_ABS, 1),
      size = push_modulo(L, dividend, push_unary(L, OP_ABS, 2));
  push_op(L, OP_MUL, size, push_unary(L, OP_SIGN, 1));
  return 1;
}

// log(x [, base])
static int logarithm(lua_State *L) {
  bool has_base = !lua_isnoneornil(L, 2);
  lua_settop(L, 1 + has_base);
  if (forward(L, "log")) return 1;
  int natural = push_unary(L, OP_LOG, 1);
  if (has_base) push_op(L, OP_DIV, natural, push_unary(L, OP_LOG, 2));
  return 1;
}

// atan(y [, x])
static int arctangent(lua_State *L) {
  Op op = lua_isnoneornil(L, 2) ? OP_ATAN : OP_ATAN2;
  lua_settop(L, 1 + op_is_binary(op));
  if (!forward_as(L, op_name(op), "atan")) push_op(L, op, 1, lua_gettop(L));
  return 1;
}

// No row has a derivative in an order or a branch. An F that needs one stays off the tape.
static void check_fixed(lua_State *L, int index, const char *role, const char *function) {
  if (value_kind(L, index) != KIND_TRACED) return;
  recording_of(L, index)->spoiled = true;
  raise_error(L, "the %s of %s depends on x", role, function);
}

static const char *const BESSEL_NAMES[OP_COUNT] = {[OP_BESSELJ] = "besselj",
                                                   [OP_BESSELY] = "bessely",
                                                   [OP_BESSELI] = "besseli",
                                                   [OP_BESSELK] = "besselk"};

// besselj(nu, x) and the others. Their rows take x first.
static int bessel(lua_State *L) {
  Op op = lua_tointeger(L, lua_upvalueindex(1));
  const char *name = BESSEL_NAMES[op];
  if (lua_gettop(L) != 2)
    raise_error(L, "%s takes an order and an argument, as in %s(0, x)", name, name);
  check_fixed(L, 1, "order", name);
  for (int i = 1; i <= 2; i++)
    if (!does_own_arithmetic(L, i)) value_check_argument(L, i, name);

  lua_rotate(L, 1, 1);
  if (!forward_as(L, op_name(op), name)) push_op(L, op, 1, 2);
  return 1;
}

static void check_branch(lua_State *L, int index) {
  value_check_argument(L, index, "lambertw");
  check_fixed(L, index, "branch", "lambertw");
  int top = lua_gettop(L), fraction = push_op(L, OP_SUB, index, push_unary(L, OP_FLOOR, index));
  lua_pushinteger(L, 0);
  if (compare(L, fraction, fraction + 1, true) != 0)
    raise_error(L, "the branch of lambertw must be an integer, not %s",
                luaL_tolstring(L, index, NULL));
  lua_settop(L, top);
}

// lambertw(x [, branch])
static int lambert(lua_State *L) {
  if (lua_gettop(L) > 2) raise_error(L, "lambertw takes an argument and perhaps a branch");
  if (lua_isnoneornil(L, 2)) {
    lua_settop(L, 1);
    lua_pushinteger(L, 0);
  }
  if (!does_own_arithmetic(L, 2)) check_branch(L, 2);
  if (!forward(L, "lambertw")) push_op(L, OP_LAMBERTW, 1, 2);
  return 1;
}

static void push_apply(lua_State *L, Op op) {
  Operator *own = lua_newuserdatauv(L, sizeof *own, 0);
  *own = (Operator){op, 1 + op_is_binary(op), context_of(L)};
  lua_pushcclosure(L, apply, 1);
}

static void define_operators(lua_State *L, const Type *type) {
  static const luaL_Reg others[] = {{"__lt", less},    {"__le", less_or_equal},  {"__eq", equal},
                                    {"__mod", modulo}, {"__idiv", floor_divide}, {NULL, NULL}};
  static const char *const events[OP_COUNT] = {
      [OP_NEG] = "__unm", [OP_ADD] = "__add", [OP_SUB] = "__sub",
      [OP_MUL] = "__mul", [OP_DIV] = "__div", [OP_POW] = "__pow"};
  object_define(L, type, others);
  luaL_getmetatable(L, type->name);
  for (Op op = 0; op < OP_ROWS; op++) {
    if (events[op]) {
      push_apply(L, op);
      lua_setfield(L, -2, events[op]);
    }
  }
  lua_pop(L, 1);
}

// FUNCTIONS[name] = { derivative, derivative_in_v, public }, from the rows of the functions.
// A public name that only reorders the operands of a row has no formulas.
static void describe_functions(lua_State *L) {
  lua_newtable(L);
  for (Op op = 0; op < OP_ROWS; op++) {
    const Operation *row = &OPERATIONS[op];
    if (row->is_primitive) continue;
    lua_newtable(L);
    lua_pushstring(L, row->derivative[0]);
    lua_setfield(L, -2, "derivative");
    lua_pushstring(L, row->derivative[1]);
    lua_setfield(L, -2, "derivative_in_v");
    lua_pushboolean(L, !row->is_internal);
    lua_setfield(L, -2, "public");
    lua_setfield(L, -2, row->name);
    if (!BESSEL_NAMES[op]) continue;

    lua_newtable(L);
    lua_pushboolean(L, true);
    lua_setfield(L, -2, "public");
    lua_setfield(L, -2, BESSEL_NAMES[op]);
  }
  lua_setfield(L, -2, "FUNCTIONS");
}

void open_operators(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"select", select_value}, {"min", minimum},     {"max", maximum},   {"floor", floor_value},
      {"ceil", ceil_value},     {"fmod", fmod_value}, {"log", logarithm}, {"atan", arctangent},
      {"lambertw", lambert},    {NULL, NULL}};
  define_operators(L, &NUMBER_TYPE);
  define_operators(L, &CONSTANT_TYPE);
  define_operators(L, &TRACED_TYPE);
  lua_newtable(L);
  for (Op op = 0; op < OP_ROWS; op++) {
    lua_pushinteger(L, op);
    lua_setfield(L, -2, op_name(op));
    push_apply(L, op);
    lua_setfield(L, -3, op_name(op));
    if (!BESSEL_NAMES[op]) continue;

    lua_pushinteger(L, op);
    lua_pushcclosure(L, bessel, 1);
    lua_setfield(L, -3, BESSEL_NAMES[op]);
  }
  lua_setfield(L, -2, "OPS");
  describe_functions(L);
  luaL_setfuncs(L, functions, 0);
}
