#include "number/operation.h"

#include "number/forms.h"
#include "number/special.h"

#include <complex.h>
#include <math.h>

#define PRIMITIVE(count) .arguments = (count), .is_primitive = true, .is_cheap = true
#define UNARY(...) .arguments = 1, .unary = {__VA_ARGS__}
#define BINARY(...) .arguments = 2, .binary = {__VA_ARGS__}
#define CLOSED(low, high) .domain = {true, false, low, high}
#define OPEN(low, high) .domain = {true, true, low, high}

// |p(u)| / (|u| + 1) is about the distance to the nearest zero of p, where that is small.
#define DISTANCE_TO_ZERO "abs(u)/(abs(u) + 1)"
#define DISTANCE_TO_ONE "abs((1 - u)*(u + 1))/(abs(u) + 1)"
#define DISTANCE_TO_I "abs(u^2 + 1)/(abs(u) + 1)"
// About |u| on the right, where Γ has no poles, and at most 1 on the left.
#define DISTANCE_TO_POLES DISTANCE_TO_ZERO " + (abs(u) + re(u))/2"
// J and I are like u^v near 0, which for the order 0 is no singular point.
#define FIRST_KIND_REACH "(abs(u) + (1 - abs(sign(v))))/(abs(u) + 1)"

#define ON_BALLS(name) NULL, NULL, NULL, real_ball_##name, ball_##name

const Operation OPERATIONS[OP_COUNT] = {
#define ROW(NAME, word, ...) {.name = #word, __VA_ARGS__},
#include "number/operation_table.h"
// NOLINTNEXTLINE(readability-duplicate-include): for the twins
#include "number/operation_table.h"
#undef ROW
};

const char *op_name(Op op) {
  return OPERATIONS[op].name;
}

bool op_is_binary(Op op) {
  return OPERATIONS[op].arguments == 2;
}

bool op_is_primitive(Op op) {
  return OPERATIONS[op].is_primitive;
}

bool op_is_real_valued(Op op) {
  return op_is_twin(op) || OPERATIONS[op].is_real_valued;
}

bool op_has_real_cut(Op op) {
  return OPERATIONS[op].domain.is_limited || OPERATIONS[op].has_negative_cut;
}

bool op_is_costly(Op op) {
  return op < OP_COUNT && (op_is_twin(op) || !OPERATIONS[op].is_cheap);
}

// A row does not list the complex singularities, so no complex function counts.
bool op_is_total(Op op, bool is_complex) {
  const Operation *row = &OPERATIONS[op];
  return !row->has_poles && !op_has_real_cut(op) && (row->is_primitive || !is_complex);
}
