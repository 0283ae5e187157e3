// The scalar operations, as the rest of the core needs to know them.
#ifndef STEFFEN_OP_H
#define STEFFEN_OP_H

#include <stdbool.h>

// Each row has a twin, which complex arithmetic needs for operands that are real: it is the real
// function of their real parts. The twin of root(u, 3) is -2 at u = -8, and that of log u is NaN.
typedef enum {
#define ROW(NAME, ...) OP_##NAME,
#include "number/operation_table.h"
#undef ROW
  OP_ROWS,
  OP_COUNT = 2 * OP_ROWS
} Op;

static inline bool op_is_twin(Op op) {
  return op >= OP_ROWS;
}

static inline Op op_twin(Op op) {
  return op % OP_ROWS + OP_ROWS;
}

// The operation itself, or the one whose twin it is.
static inline Op op_row(Op op) {
  return op % OP_ROWS;
}

// Integer powers up to this one may be computed as products.
enum { LARGEST_SQUARED_POWER = 64 };

const char *op_name(Op op);
bool op_is_binary(Op op);
// Whether each arithmetic has its own code for it: the field operations, abs, floor and the like.
bool op_is_primitive(Op op);
// Whether its result is real, even for complex operands.
bool op_is_real_valued(Op op);
// Whether it has a branch cut on the real axis. Only then does its twin give other values.
bool op_has_real_cut(Op op);
// Whether it is transcendental, and so costs tens of products.
bool op_is_costly(Op op);
// Whether it is defined for all real operands, or for all complex ones.
bool op_is_total(Op op, bool is_complex);

#endif
