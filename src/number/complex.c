// Hardware complex numbers.
#include "number/multiprecision.h"
#include "number/operation.h"

#include <complex.h>
#include <math.h>

typedef double complex Scalar;

static Scalar apply(Op op, Scalar a, Scalar b) {
  // -0 + 0 is +0: the side of a branch cut must not depend on how a zero arose.
  double parts[2] = {creal(a) + 0.0, cimag(a) + 0.0};
  numbers_copy(&ARITH_COMPLEX, 1, &a, parts);

  const Operation *row = &OPERATIONS[op];
  if (!row->is_primitive && op_is_real_valued(op)) {
    number_binary(&ARITH_DOUBLE, op_row(op), parts, parts, &b);
    return parts[0];
  }
  if (row->unary.in_complex) return row->unary.in_complex(a);
  if (row->binary.in_complex) return row->binary.in_complex(a, b);

  switch (op) {
  case OP_NEG: return -a;
  case OP_CONJ: return conj(a);
  case OP_ABS: return cabs(a);
  case OP_SIGN: return a == 0 ? 0 : a / cabs(a);
  case OP_FLOOR: return floor(creal(a));
  case OP_RE: return creal(a);
  case OP_IM: return cimag(a);
  default: multiprecision_stand_in(&ARITH_COMPLEX, op, &a, &a, &b); return a;
  }
}

#define PARTS 2
#include "number/hardware_template.h"

const Arith ARITH_COMPLEX = {&OPS, true, DOUBLE_BITS, sizeof(Scalar), 4, NULL};
