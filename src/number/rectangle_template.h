// The operations of complex intervals. A part of interval_arith_template.h.
// A rectangle is two intervals, the real part and the imaginary one, which share their defects.

static void share_defects(Interval *z, unsigned defects) {
  defects |= z[0].defects | z[1].defects;
  z[0].defects = z[1].defects = defects;
}

// (a + bi)(c + di) = (ac - bd) + (ad + bc)i
static void rectangle_multiply(Interval *out, const Interval *z, const Interval *w, long bits) {
  NEW_INTERVAL(term);
  interval_apply(OP_MUL, out, z, w, bits);
  interval_apply(OP_MUL, &term, z + 1, w + 1, bits);
  interval_apply(OP_SUB, out, out, &term, bits);
  interval_apply(OP_MUL, out + 1, z, w + 1, bits);
  interval_apply(OP_MUL, &term, z + 1, w, bits);
  interval_apply(OP_ADD, out + 1, out + 1, &term, bits);
}

// A power of two near 1/|z|, which keeps the squares of doubles in range.
static void set_balance(Interval *out, const Interval *z) {
  const double most_exponent = 1000;
  double size = fmax(interval_log_size(z), interval_log_size(z + 1));
  double balance = exp2(-floor(fmax(-most_exponent, fmin(size, most_exponent))));
  interval_set_ends(out, balance, balance, 0);
}

// |s z|², with s z in `scaled`
static void scaled_norm(Interval *out, Interval *scaled, const Interval *z, const Interval *s,
                        long bits) {
  NEW_INTERVAL(term);
  for (int part = 0; part < 2; part++) {
    interval_apply(OP_MUL, scaled + part, z + part, s, bits);
    interval_apply(OP_MUL, &term, scaled + part, scaled + part, bits);
    interval_apply(OP_ADD, out, out, &term, bits);
  }
}

typedef struct {
  Interval parts[2];
} Rectangle;

static void rectangle_clear(Rectangle *z) {
  interval_clear(z->parts);
  interval_clear(z->parts + 1);
}

#define NEW_RECTANGLE(name) __attribute__((cleanup(rectangle_clear))) Rectangle name = {0}

static void rectangle_modulus(Interval *out, const Interval *z, long bits) {
  NEW_INTERVAL(balance);
  NEW_RECTANGLE(scaled);
  set_balance(&balance, z);
  scaled_norm(out, scaled.parts, z, &balance, bits);
  interval_apply(OP_SQRT, out, out, out, bits);
  interval_apply(OP_DIV, out, out, &balance, bits);
}

// z/w = s z conj(s w) / |s w|²
static void rectangle_divide(Interval *out, const Interval *z, const Interval *w, long bits) {
  NEW_INTERVAL(balance);
  NEW_INTERVAL(norm);
  NEW_RECTANGLE(scaled);
  set_balance(&balance, w);
  scaled_norm(&norm, scaled.parts, w, &balance, bits);
  interval_apply(OP_NEG, scaled.parts + 1, scaled.parts + 1, scaled.parts + 1, bits);
  rectangle_multiply(out, z, scaled.parts, bits);
  for (int part = 0; part < 2; part++) {
    interval_apply(OP_DIV, out + part, out + part, &norm, bits);
    interval_apply(OP_MUL, out + part, out + part, &balance, bits);
  }
}

// z/|z|, which lies in the unit square, and jumps at 0
static void rectangle_sign(Interval *out, const Interval *z, long bits) {
  NEW_INTERVAL(modulus);
  rectangle_modulus(&modulus, z, bits);
  for (int part = 0; part < 2; part++) {
    if (interval_has_zero(&modulus))
      interval_set_ends(out + part, -1, 1, MAY_JUMP);
    else
      interval_apply(OP_DIV, out + part, z + part, &modulus, bits);
  }
}

// Whether z meets the branch cut or one of its ends. An integer power has none, nor have J and I of
// an integer order. The cut of the principal branch of W ends at -1/e.
static bool meets_cut(Op op, const Interval *z, const Interval *w) {
  const double above_branch_point = -0.3678794411714422;
  const Operation *row = &OPERATIONS[op];
  bool is_whole = is_integer(w) && is_point(w + 1) && interval_has_zero(w + 1);
  if (is_whole && (op == OP_POW || bessel_is_first_kind(op))) return false;

  Domain between_cuts = row->has_imaginary_cut ? (Domain){true, true, -1, 1} : row->domain;
  if (row->has_negative_cut) between_cuts = (Domain){true, true, 0, INFINITY};
  if (op == OP_LAMBERTW && is_whole && interval_has_zero(w)) between_cuts.low = above_branch_point;
  between_cuts.is_open = true;
  NEW_INTERVAL(along);
  restrict_to(&along, z + row->has_imaginary_cut, &between_cuts);
  return interval_has_zero(z + !row->has_imaginary_cut) && along.defects & MAY_BE_UNDEFINED;
}

// A ball that only touches a cut is made to cross it, so that Arb encloses both sides.
static void rectangle_to_ball(acb_ptr ball, const Interval *z, long bits) {
  for (int part = 0; part < 2; part++) {
    arb_ptr own = acb_realref(ball) + part;
    interval_to_ball(own, z + part, bits);
    mag_t excess;
    mag_init(excess);
    mag_mul_2exp_si(excess, arb_radref(own), -MAG_BITS / 2);
    arb_add_error_mag(own, excess);
    mag_clear(excess);
  }
}

static void rectangle_function(Op op, Interval *out, const Interval *z, const Interval *w,
                               long bits) {
  acb_ptr balls = _acb_vec_init(3);
  rectangle_to_ball(balls, z, bits);
  rectangle_to_ball(balls + 1, w, bits);
  if (acb_is_exact(balls))
    ball_apply_tightly(op, true, balls + 2, balls, balls + 1, bits);
  else
    ball_apply(op, true, balls + 2, balls, balls + 1, bits + BALL_GUARD_BITS);
  interval_from_ball(out, acb_realref(balls + 2), bits);
  interval_from_ball(out + 1, acb_imagref(balls + 2), bits);
  _acb_vec_clear(balls, 3);
  if (meets_cut(op, z, w)) out->defects |= MAY_JUMP;
}

static void apply_not_analytic(Op op, Interval *out, const Interval *z, const Interval *w,
                               long bits) {
  switch (op) {
  case OP_ABS: rectangle_modulus(out, z, bits); break;
  case OP_SIGN: rectangle_sign(out, z, bits); break;
  case OP_IM: interval_set(out, z + 1); break;
  case OP_CONJ:
    interval_set(out, z);
    interval_negate(out + 1, z + 1);
    break;
  default: interval_apply(op_row(op), out, z, w, bits);
  }
  out->defects |= NOT_ANALYTIC;
}

// `out` may be an operand.
static void rectangle_apply(Op op, Interval *out, const Interval *z, const Interval *w, long bits) {
  NEW_RECTANGLE(result);
  if (!op_is_binary(op)) w = z;
  if (op == OP_COPY || op == OP_NEG || op == OP_ADD || op == OP_SUB) {
    for (int part = 0; part < 2; part++)
      interval_apply(op, result.parts + part, z + part, w + part, bits);
  } else if (op == OP_MUL) {
    rectangle_multiply(result.parts, z, w, bits);
  } else if (op == OP_DIV) {
    rectangle_divide(result.parts, z, w, bits);
  } else if (op_is_primitive(op) || op_is_real_valued(op)) {
    apply_not_analytic(op, result.parts, z, w, bits);
  } else {
    rectangle_function(op, result.parts, z, w, bits);
  }
  share_defects(result.parts, z->defects | w->defects);
  for (int part = 0; part < 2; part++) interval_take(out + part, result.parts + part);
}
