// A complex function on one side of its branch cut. A part of interval_arith_template.h.
//
// On a rectangle that meets the cut, the enclosure spans the whole jump. But the function is
// continuous on each of the two parts, where the cut itself belongs to the upper or the right one.
// A part is convex, so |f(z) - f(c)| <= max |f'| |z - c| for any point c of it.

// `out` is the enclosure on the whole of z. It becomes one on the part above the cut or to its
// right for the side 1, and on the other part for -1. If that part is empty, the first is taken.
static void narrow_to_side(const Arith *ar, Op op, Region *out, const Region *z, const Region *w,
                           int side) {
  int across = !OPERATIONS[op].has_imaginary_cut;
  const Interval *span = z->parts + across;
  const End *far_end = side < 0 && end_sign(&span->low) < 0 ? &span->low : &span->high;

  NEW_DISC(around);
  NEW_RECTANGLE(value);
  disc_around(&around, z->parts, ar->bits);
  if (!end_is_finite(&around.radius)) return;
  end_set(around.centre + across, far_end);
  set_to_centre(value.parts, &around);

  NEW_RECTANGLE(offset);
  NEW_END(distance);
  NEW_END(slope);
  rectangle_apply(OP_SUB, offset.parts, z->parts, value.parts, ar->bits);
  bound_modulus(&distance, offset.parts, 1);
  bound_derivative(ar, &slope, op, 0, z->parts, w->parts);
  rectangle_apply(op, value.parts, value.parts, w->parts, ar->bits);
  if (value.parts->defects & MAY_BE_UNDEFINED) return;

  NEW_INTERVAL(margin);
  add_to_radius(&margin.high, &slope, &distance);
  end_negate(&margin.low, &margin.high);
  for (int part = 0; part < 2; part++) {
    interval_apply(OP_ADD, value.parts + part, value.parts + part, &margin, ar->bits);
    intersect(out->parts + part, value.parts + part);
  }
}

static bool apply_beside_cut(const Arith *ar, Op op, void *out, const void *a, const void *b,
                             int side) {
  const Region *z = a, *w = op_is_binary(op) ? b : a;
  region_apply(ar, op, out, z, w);
  if (!meets_cut(op, z->parts, w->parts)) return false;
  narrow_to_side(ar, op, out, z, w, side);
  return true;
}
