// The operations of a graph, with the rules that keep it short. Each rule holds in rounded
// arithmetic too, and for every input: none changes where the result is defined.
#include "tape/graph.h"

#include <math.h>
#include <stdlib.h>

enum { NO_RULE = -1 };

static int add_node(Graph *graph, Op op, int a, int b) {
  return graph_intern(graph, (Node){(int)op, {a, b, 0}});
}

static int add_commutative(Graph *graph, Op op, int a, int b) {
  return a < b ? add_node(graph, op, a, b) : add_node(graph, op, b, a);
}

// A constant is real or complex by its own expression, but in a complex graph the operation says
// which branch is meant. Returns a new reference.
static Constant *exact_operand(Graph *graph, Op op, int node) {
  Constant *own = graph_exact_value(graph, node);
  if (!graph->ar.is_complex || !op_has_real_cut(op)) return own;
  Constant *complex_zero = graph_exact_value(graph, GRAPH_ZERO);
  Constant *operand = constant_apply(op_is_twin(op) ? OP_RE : OP_ADD, own, complex_zero);
  constant_release(own);
  constant_release(complex_zero);
  return operand;
}

// The rounded value is the one that a run would compute from the rounded operands.
static int fold(Graph *graph, Op op, int a, int b) {
  number_binary(&graph->ar, op, graph->work, graph_value(graph, a), graph_value(graph, b));
  Constant *left = exact_operand(graph, op, a), *right = exact_operand(graph, op, b);
  constant_release(graph->pending);
  graph->pending = constant_apply(op_row(op), left, right);
  constant_release(left);
  constant_release(right);
  return graph_exact(graph, graph->pending, graph->work);
}

static int unary(Graph *graph, Op op, int a) {
  Node operand = graph->nodes[a];
  if (operand.op == NODE_CONSTANT) return fold(graph, op, a, a);
  if (op == OP_NEG && operand.op == OP_NEG) return operand.arg[0];

  bool is_real = !graph->ar.is_complex;
  if (is_real && (op == OP_RE || op == OP_CONJ)) return a;
  if (is_real && op == OP_IM && graph->facts[a] & FACT_TOTAL) return GRAPH_ZERO;
  return add_node(graph, op, a, 0);
}

// a ± (-b) = a ∓ b,  a ± 0 = a,  0 ± b = ±b,  (-a) + b = b - a
static int sum(Graph *graph, bool subtract, int a, int b) {
  if (graph->nodes[b].op == OP_NEG) {
    b = graph->nodes[b].arg[0];
    subtract = !subtract;
  }
  if (b == GRAPH_ZERO) return a;
  if (a == GRAPH_ZERO) return subtract ? unary(graph, OP_NEG, b) : b;
  if (subtract) return add_node(graph, OP_SUB, a, b);
  if (graph->nodes[a].op == OP_NEG) return add_node(graph, OP_SUB, b, graph->nodes[a].arg[0]);
  return add_commutative(graph, OP_ADD, a, b);
}

// ±1 u = ±u; and 0 u = 0 only if u is defined everywhere, so that 0 log x keeps its domain
static int product(Graph *graph, int a, int b) {
  int low = a < b ? a : b, high = a < b ? b : a;
  if (low == GRAPH_ZERO && graph->facts[high] & FACT_TOTAL) return GRAPH_ZERO;
  if (low == GRAPH_ONE) return high;
  if (low == GRAPH_MINUS_ONE) return unary(graph, OP_NEG, high);
  return add_commutative(graph, OP_MUL, a, b);
}

// u^0 = 1 only if u is defined everywhere. Otherwise it is (1 + 0 u)^0, which keeps the domain of u
// on intervals, is 1 in floating point as NaN^0 is, and has a derivative where u = 0.
static int zeroth_power(Graph *graph, int base) {
  if (graph->facts[base] & FACT_TOTAL) return GRAPH_ONE;
  int one = sum(graph, false, GRAPH_ONE, product(graph, GRAPH_ZERO, base));
  return add_node(graph, OP_POW, one, GRAPH_ZERO);
}

// u^(1/2) = √u, and a small integer power by squaring. The exponent must be exactly that.
static int power(Graph *graph, Op op, int base, int exponent_node) {
  const void *value = graph_value(graph, exponent_node);
  if (!value || graph->constants[graph->nodes[exponent_node].arg[0]].exact) return NO_RULE;
  double exponent = number_to_double(&graph->ar, value);
  number_set(&graph->ar, graph->work, exponent);
  if (!graph->ar.ops->equal(&graph->ar, 1, value, graph->work)) return NO_RULE;

  if (exponent == 0) return zeroth_power(graph, base);
  if (exponent == 0.5) return unary(graph, op_is_twin(op) ? op_twin(OP_SQRT) : OP_SQRT, base);
  if (exponent != floor(exponent) || fabs(exponent) > LARGEST_SQUARED_POWER) return NO_RULE;

  int result = GRAPH_ONE;
  for (int rest = abs((int)exponent); rest > 0; rest /= 2) {
    if (rest % 2) result = product(graph, result, base);
    if (rest > 1) base = product(graph, base, base);
  }
  return exponent < 0 ? add_node(graph, OP_DIV, GRAPH_ONE, result) : result;
}

static int quotient(Graph *graph, int a, int b) {
  return b == GRAPH_ONE ? a : add_node(graph, OP_DIV, a, b);
}

int graph_op(Graph *graph, Op op, int a, int b) {
  if (!op_is_binary(op)) return op == OP_COPY ? a : unary(graph, op, a);

  // As constants, NaN^0 and 1^NaN would be 1.
  bool is_power = op_row(op) == OP_POW;
  bool may_fold = !is_power || graph->facts[a] & graph->facts[b] & FACT_TOTAL;
  if (may_fold && graph_value(graph, a) && graph_value(graph, b)) return fold(graph, op, a, b);
  if (op == OP_ADD || op == OP_SUB) return sum(graph, op == OP_SUB, a, b);
  if (op == OP_MUL) return product(graph, a, b);
  if (op == OP_DIV) return quotient(graph, a, b);
  int simpler = is_power ? power(graph, op, a, b) : NO_RULE;
  return simpler != NO_RULE ? simpler : add_node(graph, op, a, b);
}

int graph_select(Graph *graph, int c, int a, int b) {
  if (graph_value(graph, c))
    return number_positive(&graph->ar, graph_value(graph, c)) == YES ? a : b;
  return a == b ? a : graph_intern(graph, (Node){NODE_SELECT, {c, a, b}});
}

int graph_extremum(Graph *graph, bool larger, int a, int b) {
  int excess = larger ? graph_op(graph, OP_SUB, a, b) : graph_op(graph, OP_SUB, b, a);
  int node = graph_select(graph, excess, a, b);
  if (node != a && node != b) graph->facts[node] |= larger ? FACT_LARGER : FACT_SMALLER;
  return node;
}
