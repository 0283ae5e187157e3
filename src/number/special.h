// The forms of the special functions in operation_table.h. The libraries compute the values; these
// choose the routine, keep to the domain, and bound the change over a ball.
// The argument comes first, and then the order or the branch.
#ifndef STEFFEN_SPECIAL_H
#define STEFFEN_SPECIAL_H

#include "number/operation.h"

// The real ones are log |Γ(x)|.
double hardware_lgamma(double x);
int real_lgamma(mpfr_ptr out, mpfr_srcptr x, mpfr_rnd_t rounding);
void real_ball_lgamma(arb_ptr out, arb_srcptr x, slong bits);

void ball_lgamma(acb_ptr out, acb_srcptr z, slong bits);
void ball_digamma(acb_ptr out, acb_srcptr z, slong bits);
void real_ball_polygamma(arb_ptr out, arb_srcptr x, arb_srcptr order, slong bits);
void ball_polygamma(acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits);

void real_ball_lambertw(arb_ptr out, arb_srcptr x, arb_srcptr branch, slong bits);
void ball_lambertw(acb_ptr out, acb_srcptr z, acb_srcptr branch, slong bits);

#define DECLARE_AIRY(name)                                                                         \
  void real_ball_##name(arb_ptr out, arb_srcptr x, slong bits);                                    \
  void ball_##name(acb_ptr out, acb_srcptr z, slong bits)
DECLARE_AIRY(airy_ai);
DECLARE_AIRY(airy_ai_prime);
DECLARE_AIRY(airy_bi);
DECLARE_AIRY(airy_bi_prime);

void real_ball_ellipk(arb_ptr out, arb_srcptr m, slong bits);
void real_ball_ellipe(arb_ptr out, arb_srcptr m, slong bits);
void ball_ellipk(acb_ptr out, acb_srcptr m, slong bits);
void ball_ellipe(acb_ptr out, acb_srcptr m, slong bits);
void real_ball_ellipk_derivative(arb_ptr out, arb_srcptr m, arb_srcptr order, slong bits);
void ball_ellipk_derivative(acb_ptr out, acb_srcptr m, acb_srcptr order, slong bits);

// bessel.c
double hardware_besselj(double x, double order);
double hardware_bessely(double x, double order);

#define DECLARE_BESSEL(name)                                                                       \
  void real_ball_##name(arb_ptr out, arb_srcptr x, arb_srcptr order, slong bits);                  \
  void ball_##name(acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits)
DECLARE_BESSEL(besselj);
DECLARE_BESSEL(bessely);
DECLARE_BESSEL(besseli);
DECLARE_BESSEL(besselk);

// bessel_order.c: Arb's own ball; and for an exact z, one that also serves a large order.
void bessel_by_arb(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits);
void bessel_at_point(Op op, acb_ptr out, acb_srcptr z, acb_srcptr order, slong bits);

// J and I. They are entire for an integer order, and finite at 0 for a positive one.
static inline bool bessel_is_first_kind(Op op) {
  return op == OP_BESSELJ || op == OP_BESSELI;
}

#endif
