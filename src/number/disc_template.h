// The elements of complex interval arithmetics. A part of interval_arith_template.h.
//
// A product turns a rectangle, and the upright rectangle around the result is up to √2 times too
// large. After 300 products that is 2^150. A disc loses nothing by a turn. So an element that has
// been turned often lies in a disc too, and its rectangle is cut down to that disc.
#include "number/formula.h"

// Fewer turns cost at most a factor of 4, which does not repay the work on a disc.
enum { LEAST_DISC_TURNS = 5, RADIUS_BITS = 30 };

// |z - centre| <= radius, and |z| >= least. A disc around zⁿ soon contains 0, which `least` denies.
typedef struct {
  End centre[2], radius, least;
} Disc;

// Zeroed memory is 0. The radius is infinite if there is no disc.
typedef struct {
  Interval parts[2];
  Disc disc;
  int turns;
} Region;

static void disc_clear(Disc *d) {
  end_clear(d->centre);
  end_clear(d->centre + 1);
  end_clear(&d->radius);
  end_clear(&d->least);
}

static void region_clear(Region *z) {
  interval_clear(z->parts);
  interval_clear(z->parts + 1);
  disc_clear(&z->disc);
}

#define NEW_END(name) __attribute__((cleanup(end_clear))) End name = {0}
#define NEW_DISC(name) __attribute__((cleanup(disc_clear))) Disc name = {0}
#define NEW_REGION(name) __attribute__((cleanup(region_clear))) Region name = {0}

// For an element whose rectangle was just set.
static void region_drop_disc(Region *z, int turns) {
  end_set_double(&z->disc.radius, INFINITY);
  end_set_double(&z->disc.least, 0);
  z->turns = turns;
}

// out = a - b, rounded to a side
static void end_subtract(End *out, const End *a, const End *b, int side, long bits) {
  NEW_END(negated);
  end_negate(&negated, b);
  end_add(out, a, &negated, side, bits);
}

static void raise_to(End *out, const End *a) {
  if (end_is_less(out, a)) end_set(out, a);
}

// radius += a b
static void add_to_radius(End *radius, const End *a, const End *b) {
  NEW_END(term);
  end_multiply(&term, a, b, 1, RADIUS_BITS);
  end_add(radius, radius, &term, 1, RADIUS_BITS);
}

// A bound on |z| over a rectangle: from below for the side -1, and from above for 1.
static void bound_modulus(End *out, const Interval *z, int side) {
  NEW_RECTANGLE(size);
  interval_abs(size.parts, z);
  interval_abs(size.parts + 1, z + 1);
  if (side < 0)
    end_hypot(out, &size.parts[0].low, &size.parts[1].low, side);
  else
    end_hypot(out, &size.parts[0].high, &size.parts[1].high, side);
}

static bool rectangle_is_bounded(const Interval *z) {
  return end_is_finite(&z[0].low) && end_is_finite(&z[0].high) && end_is_finite(&z[1].low) &&
         end_is_finite(&z[1].high);
}

// The disc through the corners of a rectangle. Its centre lies in the rectangle.
static void disc_around(Disc *out, const Interval *z, long bits) {
  end_set_double(&out->radius, INFINITY);
  if (!rectangle_is_bounded(z)) return;

  NEW_END(half);
  NEW_RECTANGLE(offset);
  end_set_double(&half, 0.5);
  for (int part = 0; part < 2; part++) {
    End *centre = out->centre + part;
    end_add(centre, &z[part].low, &z[part].high, -1, bits);
    end_multiply(centre, centre, &half, -1, bits);
    raise_to(centre, &z[part].low);
    if (end_is_less(&z[part].high, centre)) end_set(centre, &z[part].high);
    end_subtract(&offset.parts[part].low, &z[part].low, centre, -1, RADIUS_BITS);
    end_subtract(&offset.parts[part].high, &z[part].high, centre, 1, RADIUS_BITS);
  }
  bound_modulus(&out->radius, offset.parts, 1);
}

static bool rectangle_holds(const Interval *z, const End *point) {
  for (int part = 0; part < 2; part++)
    if (end_is_less(point + part, &z[part].low) || end_is_less(&z[part].high, point + part))
      return false;
  return true;
}

// The least disc that is known to hold an element, among those with the centre in its rectangle.
static void best_disc(Disc *out, const Region *z, long bits) {
  disc_around(out, z->parts, bits);
  if (end_is_less(&z->disc.radius, &out->radius) && rectangle_holds(z->parts, z->disc.centre)) {
    end_set(out->centre, z->disc.centre);
    end_set(out->centre + 1, z->disc.centre + 1);
    end_set(&out->radius, &z->disc.radius);
  }
  bound_modulus(&out->least, z->parts, -1);
  raise_to(&out->least, &z->disc.least);
}

static void set_to_centre(Interval *out, const Disc *d) {
  for (int part = 0; part < 2; part++) {
    end_set(&out[part].low, d->centre + part);
    end_set(&out[part].high, d->centre + part);
  }
}

// out >= |∂op/∂u| (side 0) or |∂op/∂v| (side 1) on two rectangles, wherever that exists.
// NOLINTNEXTLINE(misc-no-recursion): a formula is too short to get a disc
static void bound_derivative(const Arith *ar, End *out, Op op, int side, const Interval *u,
                             const Interval *v) {
  Region stack[SCRATCH_SIZE] = {0};
  Scratch s = {ar, stack, 0};
  Region *operands[] = {scratch_take(&s), scratch_take(&s)};
  for (int k = 0; k < 2; k++) {
    for (int part = 0; part < 2; part++)
      interval_set(operands[k]->parts + part, (k ? v : u) + part);
    region_drop_disc(operands[k], 0);
  }

  const Region *slope = formula_derivative(&s, op, side, operands[0], operands[1], NULL);
  bound_modulus(out, slope->parts, 1);
  for (size_t k = 0; k < s.used; k++) region_clear(stack + k);
}

// |u v - c d| <= |c| s + |d| r + r s, for |u - c| <= r and |v - d| <= s
static void add_product_spread(End *radius, const Disc *u, const Disc *v) {
  NEW_END(size);
  end_hypot(&size, u->centre, u->centre + 1, 1);
  add_to_radius(radius, &size, &v->radius);
  end_hypot(&size, v->centre, v->centre + 1, 1);
  add_to_radius(radius, &size, &u->radius);
  add_to_radius(radius, &u->radius, &v->radius);
}

// |u/v - c/d| <= (r + |c/d| s) / |v|
static void add_quotient_spread(End *radius, const Interval *quotient, const Disc *u,
                                const Disc *v) {
  NEW_END(top);
  NEW_END(factor);
  end_set(&top, &u->radius);
  bound_modulus(&factor, quotient, 1);
  add_to_radius(&top, &factor, &v->radius);
  end_set_double(&factor, INFINITY);
  if (end_sign(&v->least) > 0) end_invert(&factor, &v->least, 1, RADIUS_BITS);
  add_to_radius(radius, &top, &factor);
}

// The value at the centres, and how far op can move from it. A function must be analytic on the
// rectangles, which hold the segment from a centre to any point.
// NOLINTNEXTLINE(misc-no-recursion)
static void find_disc(const Arith *ar, Op op, Disc *out, const Region *const operands[2],
                      const Disc *const discs[2]) {
  NEW_RECTANGLE(value);
  NEW_RECTANGLE(other);
  set_to_centre(value.parts, discs[0]);
  set_to_centre(other.parts, discs[1]);
  rectangle_apply(op, value.parts, value.parts, other.parts, ar->bits);
  disc_around(out, value.parts, ar->bits);

  if (op == OP_MUL) {
    add_product_spread(&out->radius, discs[0], discs[1]);
    return;
  }
  if (op == OP_DIV) {
    add_quotient_spread(&out->radius, value.parts, discs[0], discs[1]);
    return;
  }
  NEW_END(slope);
  end_set_double(&slope, 1);
  for (int side = 0; side <= op_is_binary(op); side++) {
    if (end_sign(&discs[side]->radius) == 0) continue;
    if (!op_is_primitive(op))
      bound_derivative(ar, &slope, op, side, operands[0]->parts, operands[1]->parts);
    add_to_radius(&out->radius, &slope, &discs[side]->radius);
  }
}

// |u v| = |u| |v|, and |u ± v| >= ||u| - |v||
static void find_least(Op op, End *out, const Region *const operands[2],
                       const Disc *const discs[2]) {
  if (op == OP_MUL) {
    end_multiply(out, &discs[0]->least, &discs[1]->least, -1, RADIUS_BITS);
  } else if (op == OP_ADD || op == OP_SUB) {
    NEW_END(excess);
    for (int side = 0; side < 2; side++) {
      bound_modulus(&excess, operands[1 - side]->parts, 1);
      end_subtract(&excess, &discs[side]->least, &excess, -1, RADIUS_BITS);
      raise_to(out, &excess);
    }
  } else if (op == OP_NEG || op == OP_CONJ) {
    end_set(out, &discs[0]->least);
  }
}

static void cut_down_to_disc(Region *z, long bits) {
  NEW_INTERVAL(limits);
  for (int part = 0; part < 2; part++) {
    end_subtract(&limits.low, z->disc.centre + part, &z->disc.radius, -1, bits);
    end_add(&limits.high, z->disc.centre + part, &z->disc.radius, 1, bits);
    intersect(z->parts + part, &limits);
  }
}

// NOLINTNEXTLINE(misc-no-recursion)
static void add_disc(const Arith *ar, Op op, Region *out, const Region *z, const Region *w) {
  NEW_DISC(u);
  NEW_DISC(v);
  best_disc(&u, z, ar->bits);
  if (w != z) best_disc(&v, w, ar->bits);
  const Region *const operands[] = {z, w};
  const Disc *const discs[] = {&u, w != z ? &v : &u};

  find_least(op, &out->disc.least, operands, discs);
  if (!end_is_finite(&u.radius) || !end_is_finite(&discs[1]->radius)) return;
  find_disc(ar, op, &out->disc, operands, discs);
  if (end_is_finite(&out->disc.radius)) cut_down_to_disc(out, ar->bits);
}

static bool is_real_region(const Region *z) {
  return end_sign(&z->parts[1].low) == 0 && end_sign(&z->parts[1].high) == 0;
}

// A sum turns nothing, nor does a real factor.
static int count_turns(Op op, const Region *z, const Region *w) {
  bool is_product = op == OP_MUL || op == OP_DIV;
  bool scales = is_real_region(w) || (op == OP_MUL && is_real_region(z));
  return (z->turns > w->turns ? z->turns : w->turns) +
         (is_product ? !scales : !op_is_primitive(op));
}

static void region_set(Region *out, const Region *z) {
  for (int part = 0; part < 2; part++) {
    interval_set(out->parts + part, z->parts + part);
    end_set(out->disc.centre + part, z->disc.centre + part);
  }
  end_set(&out->disc.radius, &z->disc.radius);
  end_set(&out->disc.least, &z->disc.least);
  out->turns = z->turns;
}

static bool region_avoids_zero(const Region *z) {
  return end_sign(&z->disc.least) > 0;
}

// Across its cut, √z has a rectangle around 0, but |√z| = √|z|.
static void find_least_of_root(Region *out, const Region *z) {
  NEW_INTERVAL(size);
  bound_modulus(&size.low, z->parts, -1);
  end_set(&size.high, &size.low);
  interval_apply(OP_SQRT, &size, &size, &size, DOUBLE_BITS);
  raise_to(&out->disc.least, &size.low);
}

// |z/w| <= |z| / least, where the rectangle of w contains 0 and w does not
static void bound_quotient(Region *out, const Region *z, const Region *w) {
  NEW_END(size);
  NEW_END(inverse);
  bound_modulus(&size, z->parts, 1);
  end_invert(&inverse, &w->disc.least, 1, RADIUS_BITS);
  for (Interval *part = out->parts; part < out->parts + 2; part++) {
    end_multiply(&part->high, &size, &inverse, 1, RADIUS_BITS);
    end_negate(&part->low, &part->high);
    part->defects = z->parts->defects | w->parts->defects;
  }
}

// `out` may be an operand.
// NOLINTNEXTLINE(misc-no-recursion)
static void region_apply(const Arith *ar, Op op, Region *out, const Region *z, const Region *w) {
  if (op == OP_COPY) {
    region_set(out, z);
    return;
  }
  if (!op_is_binary(op)) w = z;
  NEW_REGION(result);
  rectangle_apply(op, result.parts, z->parts, w->parts, ar->bits);
  region_drop_disc(&result, count_turns(op, z, w));

  if (op == OP_SQRT && result.parts->defects & MAY_JUMP) find_least_of_root(&result, z);
  if (op == OP_DIV && region_avoids_zero(w) && result.parts->defects & MAY_BE_UNDEFINED)
    bound_quotient(&result, z, w);

  bool pays = result.turns >= LEAST_DISC_TURNS ||
              (op == OP_MUL && (region_avoids_zero(z) || region_avoids_zero(w)));
  unsigned breaks = op_is_primitive(op) ? MAY_BE_UNDEFINED : MAY_BE_UNDEFINED | MAY_JUMP;
  if (pays && !op_is_real_valued(op) && op != OP_SIGN && !(result.parts->defects & breaks))
    add_disc(ar, op, &result, z, w);
  region_set(out, &result);
}

static bool region_is_exactly(const Region *z, double real) {
  NEW_END(value);
  end_set_double(&value, real);
  return is_real_region(z) && !z->parts->defects && is_point(z->parts) &&
         is_same_end(&z->parts->low, &value);
}

// sum += z w. Most sums start at 0, and most of their factors are 1.
// NOLINTNEXTLINE(misc-no-recursion)
static void region_add_product(const Arith *ar, Region *sum, const Region *z, const Region *w) {
  NEW_REGION(product);
  const Region *term = region_is_exactly(z, 1) ? w : region_is_exactly(w, 1) ? z : &product;
  if (term == &product) region_apply(ar, OP_MUL, &product, z, w);
  if (region_is_exactly(sum, 0))
    region_set(sum, term);
  else
    region_apply(ar, OP_ADD, sum, sum, term);
}
