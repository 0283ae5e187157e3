#include "proof/taylor.h"

#include "number/interval.h"
#include "proof/deadline.h"

// The work grows with the square of the degree.
enum { LEAST_DEGREE = 2, MOST_DEGREE = 200 };

struct Taylor {
  const Interpreter *interpreter;
  int *degree;   // by node
  size_t *start; // of its coefficients
  void *coefficients;
  Arith real;
  void *work;
};

// -1 if the node is no polynomial.
static int degree_of(const Tape *tape, const int *degree, const Node *node) {
  int count, highest = 0;
  const int *operands = node_operands(node, tape->lists, &count);
  switch (node->op) {
  case NODE_INPUT: return 1;
  case NODE_CONSTANT: return 0;
  case OP_MUL: return degree[operands[0]] + degree[operands[1]];
  case OP_DIV: return degree[operands[1]] == 0 ? degree[operands[0]] : -1;
  case NODE_SUM:
    for (int k = 0; k < count; k++)
      if (degree[operands[k]] > highest) highest = degree[operands[k]];
    return highest;
  default: return -1;
  }
}

Taylor *taylor_new(Job *job, const Interpreter *interpreter) {
  const Tape *tape = interpreter->tape;
  if (tape->inputs != 1) return NULL;
  Taylor *t = JOB_NEW(job, Taylor, 1);
  long bits = interpreter->ar->bits;
  *t = (Taylor){.interpreter = interpreter,
                .degree = JOB_NEW(job, int, tape->count),
                .start = JOB_NEW(job, size_t, tape->count),
                .real = arith_intervals(bits > DOUBLE_BITS ? bits : 0, false),
                .work = numbers_new(job, interpreter->ar, 3)};

  size_t total = 0;
  for (int id = 0; id < tape->count; id++) {
    t->degree[id] = degree_of(tape, t->degree, &tape->nodes[id]);
    if (t->degree[id] < 0 || t->degree[id] > MOST_DEGREE) return NULL;
    t->start[id] = total;
    total += t->degree[id] + 1;
  }
  if (t->degree[tape->output[0]] < LEAST_DEGREE) return NULL;
  t->coefficients = numbers_new(job, interpreter->ar, total);
  return t;
}

int taylor_degree(const Taylor *t) {
  return t->degree[t->interpreter->tape->output[0]];
}

static void *coefficient(const Taylor *t, int id, int k) {
  return number_at(t->interpreter->ar, t->coefficients, t->start[id] + k);
}

// out += factor × the polynomial of a node
static void add_multiple(const Taylor *t, void *out, const void *factor, int id) {
  const Arith *ar = t->interpreter->ar;
  deadline_poll_if_slow(ar);
  ar->ops->axpy(ar, t->degree[id] + 1, out, NULL, factor, coefficient(t, id, 0));
}

static void expand(const Taylor *t, int id) {
  const Interpreter *in = t->interpreter;
  const Arith *ar = in->ar;
  const Node *node = &in->tape->nodes[id];
  const int *arg = node->arg;
  void *out = coefficient(t, id, 0);
  numbers_fill(ar, t->degree[id] + 1, out, 0);

  if (node->op == NODE_CONSTANT) {
    numbers_copy(ar, 1, out, number_at(ar, in->constants, arg[0]));
  } else if (node->op == OP_DIV) {
    ar->ops->map(ar, OP_DIV, t->degree[id] + 1, out, coefficient(t, arg[0], 0), 1,
                 coefficient(t, arg[1], 0), 0);
  } else if (node->op == OP_MUL) {
    for (int k = 0; k <= t->degree[arg[0]]; k++)
      add_multiple(t, coefficient(t, id, k), coefficient(t, arg[0], k), arg[1]);
  } else {
    for (int k = arg[0]; k < arg[0] + arg[1]; k++)
      add_multiple(t, out, number_at(ar, in->constants, in->tape->factors[k]), in->tape->lists[k]);
  }
}

static void read_parts(const Taylor *t, void *out, const void *parts) {
  const Arith *ar = t->interpreter->ar;
  if (ar->is_complex)
    interval_join(ar, out, &t->real, parts);
  else
    numbers_copy(ar, 1, out, parts);
}

void taylor_enclose(Taylor *t, void *value_parts, void *derivative_parts, const void *centre_parts,
                    const void *offset_parts) {
  const Arith *ar = t->interpreter->ar;
  const Tape *tape = t->interpreter->tape;
  void *value = t->work, *derivative = number_at(ar, value, 1), *offset = number_at(ar, value, 2);
  read_parts(t, offset, offset_parts);
  read_parts(t, coefficient(t, 0, 0), centre_parts);
  number_set(ar, coefficient(t, 0, 1), 1);
  for (int id = 1; id < tape->count; id++) expand(t, id);

  // Horner's rule, for both
  int output = tape->output[0];
  number_set(ar, value, 0);
  number_set(ar, derivative, 0);
  for (int k = t->degree[output]; k >= 0; k--) {
    deadline_poll_if_slow(ar);
    number_binary(ar, OP_MUL, derivative, derivative, offset);
    number_binary(ar, OP_ADD, derivative, derivative, value);
    number_binary(ar, OP_MUL, value, value, offset);
    number_binary(ar, OP_ADD, value, value, coefficient(t, output, k));
  }
  numbers_copy(&t->real, 1 + ar->is_complex, value_parts, value);
  numbers_copy(&t->real, 1 + ar->is_complex, derivative_parts, derivative);
}
