// Arb's complex balls, and polynomials of them. An operation has the greater precision of its
// operands.
#include "algebra/variation.h"
#include "binding/algebra/account.h"
#include "binding/algebra/fraction.h"
#include "binding/algebra/parts.h"
#include "zeros/zeros.h"

#include <math.h>

static const char BALL[] = "steffen.ball", POLYNOMIAL[] = "steffen.ball_polynomial";

enum { LEAST_BITS = 64, MOST_BITS = 1 << 23 };

// Of the degree of a polynomial times its bits. One value of it then takes about a second.
enum { MOST_POLYNOMIAL_BITS = 1 << 26 };

// The balls that Arb may hold while it works on one.
enum { TEMPORARIES = 16 };

// The time of one product, as bytes: so much, and so much for each bit.
enum { COST_OF_A_PRODUCT = 200, COST_OF_A_BIT = 1 };

typedef struct {
  acb_t value;
  slong bits;
  double held;
} Ball;

typedef struct {
  acb_poly_t value, derivative;
  slong bits;
  double held;
} Polynomial;

static double bytes_at(slong bits) {
  return (double)sizeof(acb_struct) + (double)bits / 4;
}

static void count_products(double products, slong bits) {
  account_add_work(products * (COST_OF_A_PRODUCT + COST_OF_A_BIT * (double)bits));
}

static Ball *ball_push(lua_State *L, slong bits) {
  account_reserve(L, TEMPORARIES * bytes_at(bits));
  account_spend(L, bytes_at(bits));
  Ball *ball = lua_newuserdatauv(L, sizeof *ball, 0);
  acb_init(ball->value);
  ball->bits = bits;
  ball->held = 0;
  luaL_setmetatable(L, BALL);
  account_hold(L, &ball->held, bytes_at(bits));
  return ball;
}

// A Lua integer becomes a ball, in its place on the stack.
static Ball *ball_check(lua_State *L, int index) {
  if (lua_isinteger(L, index)) {
    index = lua_absindex(L, index);
    acb_set_si(ball_push(L, LEAST_BITS)->value, lua_tointeger(L, index));
    lua_replace(L, index);
  }
  return luaL_checkudata(L, index, BALL);
}

static slong bits_check(lua_State *L, int index) {
  lua_Integer bits = luaL_checkinteger(L, index);
  if (bits > MOST_BITS) account_refuse(L, "a precision of %d bits", MOST_BITS);
  return FLINT_MAX(bits, LEAST_BITS);
}

static int ball_collect(lua_State *L) {
  Ball *ball = luaL_checkudata(L, 1, BALL);
  acb_clear(ball->value);
  return account_release(L, &ball->held);
}

// ball(bits, re, im)
static int ball_new(lua_State *L) {
  const char *re = luaL_checkstring(L, 2), *im = luaL_optstring(L, 3, "0");
  Ball *out = ball_push(L, bits_check(L, 1));
  luaL_argcheck(L, arb_set_str(acb_realref(out->value), re, out->bits) == 0, 2, "not a number");
  luaL_argcheck(L, arb_set_str(acb_imagref(out->value), im, out->bits) == 0, 3, "not a number");
  return 1;
}

static int combine(lua_State *L) {
  const Ball *a = ball_check(L, 1), *b = ball_check(L, 2);
  Ball *out = ball_push(L, FLINT_MAX(a->bits, b->bits));

  switch ((FractionOp)lua_tointeger(L, lua_upvalueindex(1))) {
  case FRACTION_ADD: acb_add(out->value, a->value, b->value, out->bits); break;
  case FRACTION_SUB: acb_sub(out->value, a->value, b->value, out->bits); break;
  case FRACTION_MUL: acb_mul(out->value, a->value, b->value, out->bits); break;
  case FRACTION_DIV: acb_div(out->value, a->value, b->value, out->bits); break;
  }
  return 1;
}

static int absolute(lua_State *L) {
  const Ball *a = ball_check(L, 1);
  acb_abs(acb_realref(ball_push(L, a->bits)->value), a->value, a->bits);
  return 1;
}

static int parts(lua_State *L) {
  const Ball *a = ball_check(L, 1);
  acb_set_arb(ball_push(L, a->bits)->value, acb_realref(a->value));
  acb_set_arb(ball_push(L, a->bits)->value, acb_imagref(a->value));
  return 2;
}

// At least 2^logarithm.
static void radius_init(mag_t radius, double logarithm) {
  mag_init(radius);
  if (logarithm == -INFINITY) return;

  if (logarithm < MOST_BITS)
    mag_set_ui_2exp_si(radius, 1, (slong)ceil(fmax(logarithm, -4.0 * MOST_BITS)));
  else
    mag_inf(radius);
}

// around(log2_radius): the square about the centre that holds a disc of this radius.
static int around(lua_State *L) {
  const Ball *a = ball_check(L, 1);
  double logarithm = luaL_optnumber(L, 2, -INFINITY);
  Ball *out = ball_push(L, a->bits);
  acb_get_mid(out->value, a->value);

  mag_t radius;
  radius_init(radius, logarithm);
  variation_widen(out->value, radius);
  mag_clear(radius);
  return 1;
}

static void push_log2(lua_State *L, const mag_t size) {
  if (mag_is_special(size))
    lua_pushnumber(L, mag_is_zero(size) ? -INFINITY : INFINITY);
  else
    lua_pushnumber(L, fmpz_get_d(MAG_EXPREF(size)) + log2(ldexp((double)MAG_MAN(size), -MAG_BITS)));
}

// log2 of the upper and the lower bound of the modulus, and of the radius.
static int sizes(lua_State *L) {
  const Ball *a = ball_check(L, 1);
  mag_t upper, lower, radius;
  mag_init(upper);
  mag_init(lower);
  mag_init(radius);

  if (acb_is_finite(a->value)) {
    acb_get_mag(upper, a->value);
    acb_get_mag_lower(lower, a->value);
    mag_hypot(radius, arb_radref(acb_realref(a->value)), arb_radref(acb_imagref(a->value)));
  } else {
    mag_inf(upper);
    mag_inf(radius);
  }
  push_log2(L, upper);
  push_log2(L, lower);
  push_log2(L, radius);

  mag_clear(upper);
  mag_clear(lower);
  mag_clear(radius);
  return 3;
}

static int floats(lua_State *L) {
  const Ball *a = ball_check(L, 1);
  lua_pushnumber(L, arf_get_d(arb_midref(acb_realref(a->value)), ARF_RND_NEAR));
  lua_pushnumber(L, arf_get_d(arb_midref(acb_imagref(a->value)), ARF_RND_NEAR));
  return 2;
}

// decimal(digits): of the real part of the centre.
static int decimal(lua_State *L) {
  const Ball *a = ball_check(L, 1);
  slong digits = bits_check(L, 2);
  char *text = arb_get_str(acb_realref(a->value), digits, ARB_STR_MORE | ARB_STR_NO_RADIUS);
  lua_pushstring(L, text);
  flint_free(text);
  return 1;
}

static int polynomial_collect(lua_State *L) {
  Polynomial *p = luaL_checkudata(L, 1, POLYNOMIAL);
  acb_poly_clear(p->value);
  acb_poly_clear(p->derivative);
  return account_release(L, &p->held);
}

// Pushes the polynomial with the balls of the list at `index` as its coefficients.
static Polynomial *polynomial_push(lua_State *L, int index) {
  luaL_checktype(L, index, LUA_TTABLE);
  Polynomial *p = lua_newuserdatauv(L, sizeof *p, 0);
  acb_poly_init(p->value);
  acb_poly_init(p->derivative);
  p->bits = LEAST_BITS;
  p->held = 0;
  luaL_setmetatable(L, POLYNOMIAL);

  slong length = (slong)lua_rawlen(L, index);
  acb_poly_fit_length(p->value, length);
  for (slong k = 0; k < length; k++, lua_pop(L, 1)) {
    lua_rawgeti(L, index, k + 1);
    const Ball *coefficient = ball_check(L, -1);
    account_reserve(L, (2 * (double)length + TEMPORARIES) * bytes_at(coefficient->bits));
    acb_poly_set_coeff_acb(p->value, k, coefficient->value);
    p->bits = FLINT_MAX(p->bits, coefficient->bits);
  }
  if ((double)length * (double)p->bits > MOST_POLYNOMIAL_BITS)
    account_refuse(L, "%d bits in all the coefficients of a polynomial", MOST_POLYNOMIAL_BITS);
  acb_poly_derivative(p->derivative, p->value, p->bits);
  account_hold(L, &p->held, 2 * (double)length * bytes_at(p->bits));
  return p;
}

static int polynomial_new(lua_State *L) {
  polynomial_push(L, 1);
  return 1;
}

static void reserve_for_values(lua_State *L, const Polynomial *p) {
  account_reserve(L, (3 * (double)p->value->length + TEMPORARIES) * bytes_at(p->bits));
}

// at(x, log2_radius) -> p(x), and then p and p' anywhere within that radius of x
static int polynomial_at(lua_State *L) {
  const Polynomial *p = luaL_checkudata(L, 1, POLYNOMIAL);
  const Ball *x = ball_check(L, 2);
  double logarithm = luaL_checknumber(L, 3);
  Ball *value = ball_push(L, p->bits), *near = ball_push(L, p->bits),
       *slope = ball_push(L, p->bits);
  count_products((double)p->value->length, p->bits);
  reserve_for_values(L, p);

  // Horner's rule is slower, and each of its products may widen a complex ball by √2.
  acb_poly_evaluate_rectangular(value->value, p->value, x->value, p->bits);
  acb_poly_evaluate_rectangular(slope->value, p->derivative, x->value, p->bits);
  acb_set(near->value, value->value);

  mag_t radius;
  radius_init(radius, logarithm);
  if (!mag_is_zero(radius)) variation_add(near->value, slope->value, p->value, x->value, radius);
  mag_clear(radius);
  return 3;
}

// Counts the work on one root, and calls argument 3. An error of that is left on the stack.
static bool must_stop(void *context) {
  lua_State *L = context;
  const Polynomial *p = lua_touserdata(L, 1);
  count_products((double)p->value->length, p->bits);
  lua_pushvalue(L, 3);
  return lua_pcall(L, 0, 0, 0) != LUA_OK;
}

// roots(starts, check) -> balls, and the bits that are right in each; as zeros_refine
static int polynomial_roots(lua_State *L) {
  const Polynomial *p = luaL_checkudata(L, 1, POLYNOMIAL);
  slong degree = acb_poly_degree(p->value);
  luaL_argcheck(L, degree > 0, 1, "a constant");
  luaL_checktype(L, 3, LUA_TFUNCTION);

  // The coefficients of a polynomial are a vector that the collector frees.
  acb_poly_struct *roots = polynomial_push(L, 2)->value;
  acb_poly_fit_length(roots, degree);
  reserve_for_values(L, p);
  slong accuracy =
      zeros_refine(roots->coeffs, p->value->coeffs, degree, p->bits, (ZerosPoll){must_stop, L});
  if (accuracy == ZEROS_STOPPED) return lua_error(L);

  lua_newtable(L);
  for (slong k = 0; k < degree; k++) {
    acb_swap(ball_push(L, p->bits)->value, roots->coeffs + k);
    lua_rawseti(L, -2, k + 1);
  }
  lua_pushinteger(L, accuracy);
  return 2;
}

void open_balls(lua_State *L) {
  static const luaL_Reg ball_methods[] = {
      {"__gc", ball_collect}, {"abs", absolute},  {"parts", parts},     {"around", around},
      {"sizes", sizes},       {"floats", floats}, {"decimal", decimal}, {NULL, NULL}};
  static const luaL_Reg polynomial_methods[] = {{"__gc", polynomial_collect},
                                                {"at", polynomial_at},
                                                {"roots", polynomial_roots},
                                                {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"ball", ball_new}, {"ball_polynomial", polynomial_new}, {NULL, NULL}};
  class_define(L, BALL, ball_methods, combine);
  class_define(L, POLYNOMIAL, polynomial_methods, NULL);
  luaL_setfuncs(L, functions, 0);
}
