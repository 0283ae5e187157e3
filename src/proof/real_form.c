#include "proof/real_form.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_EXPONENT = 1 << 12 };

// The imaginary part of a real value.
static const Operand ABSENT = {-1, -1};

// The real part is never absent, and it is undefined wherever the value is.
typedef struct {
  Operand re, im;
} Value;

typedef struct {
  Job *job, *work;
  RealForm *form;
  int *table; // open hashing; node + 1, or 0
  size_t table_size;
  int zero, one, minus_one;
  Value *values;     // by node of the tape
  Operand *terms[2]; // of the two parts of a sum
} Builder;

static bool is_absent(Operand a) {
  return a.node < 0;
}

static int *find_slot(const Builder *b, const RealNode *node) {
  const uint64_t multiplier = 0x9E3779B97F4A7C15U;
  const Operand *operands = real_operands(b->form, node);
  uint64_t hash = ((uint64_t)node->index * multiplier + node->part) * multiplier + node->op;
  for (int k = 0; k < node->count; k++)
    hash = (hash * multiplier + operands[k].node) * multiplier + operands[k].factor;

  for (size_t at = (hash * multiplier) >> 32;; at++) {
    int *slot = &b->table[at % b->table_size];
    if (!*slot) return slot;
    const RealNode *other = &b->form->nodes[*slot - 1];
    if (other->op == node->op && other->index == node->index && other->part == node->part &&
        other->count == node->count &&
        memcmp(real_operands(b->form, other), operands, node->count * sizeof *operands) == 0)
      return slot;
  }
}

static void grow_table(Builder *b) {
  job_free(b->work, b->table);
  b->table_size = 4 * b->table_size + 256;
  b->table = JOB_NEW(b->work, int, b->table_size);
  for (int id = 0; id < b->form->count; id++) *find_slot(b, &b->form->nodes[id]) = id + 1;
}

// The node, or the equal one that came before.
static int intern(Builder *b, RealNode node, const Operand *operands) {
  RealForm *form = b->form;
  JOB_RESERVE(b->job, form->nodes, (size_t)form->count + 1);
  JOB_RESERVE(b->job, form->operands, (size_t)form->operand_count + node.count);
  node.first = form->operand_count;
  node.is_constant = node.op != REAL_INPUT;
  for (int k = 0; k < node.count; k++) {
    form->operands[node.first + k] = operands[k];
    node.is_constant &= form->nodes[operands[k].node].is_constant;
  }

  if (2 * (size_t)form->count >= b->table_size) grow_table(b);
  int *slot = find_slot(b, &node);
  if (!*slot) {
    form->nodes[form->count] = node;
    form->operand_count += node.count;
    *slot = ++form->count;
  }
  return *slot - 1;
}

static int leaf(Builder *b, int op, int index, int part) {
  return intern(b, (RealNode){.op = op, .index = index, .part = part}, NULL);
}

static int binary(Builder *b, Op op, int u, int v) {
  return intern(b, (RealNode){.op = (int)op, .count = 1 + op_is_binary(op)},
                (Operand[]){{b->one, u}, {b->one, v}});
}

static Operand term_of(const Builder *b, int node) {
  return b->form->nodes[node].is_constant ? (Operand){node, b->one} : (Operand){b->one, node};
}

static int node_of(Builder *b, Operand a) {
  if (is_absent(a)) return b->zero;
  if (a.factor == b->one) return a.node;
  return a.node == b->one ? a.factor : intern(b, (RealNode){.op = REAL_SUM, .count = 1}, &a);
}

static int base_of(const Builder *b, int id, int *exponent) {
  const RealNode *node = &b->form->nodes[id];
  *exponent += node->op == REAL_POWER ? node->index : 1;
  return node->op == REAL_POWER ? real_operands(b->form, node)->node : id;
}

// u^j u^k = u^(j + k)
static int multiply_nodes(Builder *b, int u, int v) {
  if (u == b->one || v == b->one) return u == b->one ? v : u;
  int exponent = 0, base = base_of(b, u, &exponent);
  if (base != base_of(b, v, &exponent) || exponent > MOST_EXPONENT)
    return binary(b, OP_MUL, u < v ? u : v, u < v ? v : u);
  return intern(b, (RealNode){.op = REAL_POWER, .index = exponent, .count = 1},
                &(Operand){b->one, base});
}

static Operand times(Builder *b, Operand u, Operand v) {
  if (is_absent(u) || is_absent(v)) return ABSENT;
  int factor = multiply_nodes(b, u.factor, v.factor);
  return (Operand){factor, multiply_nodes(b, u.node, v.node)};
}

static Operand negated(Builder *b, Operand u) {
  return times(b, term_of(b, b->minus_one), u);
}

static Operand applied(Builder *b, Op op, Operand u, Operand v) {
  int first = node_of(b, u);
  return term_of(b, binary(b, op, first, node_of(b, v)));
}

static Operand function_of(Builder *b, Op op, Operand u) {
  return applied(b, op, u, u);
}

static Operand over(Builder *b, Operand u, Operand v) {
  if (is_absent(u)) return ABSENT;
  if (v.node != b->one) return applied(b, OP_DIV, u, v);
  return (Operand){binary(b, OP_DIV, u.factor, v.factor), u.node};
}

static int compare_terms(const void *a, const void *b) {
  const Operand *left = a, *right = b;
  return left->node != right->node ? left->node - right->node : left->factor - right->factor;
}

// a u + b u = (a + b) u, which stays a term even if a + b = 0
static Operand sum(Builder *b, Operand *terms, int count) {
  qsort(terms, count, sizeof *terms, compare_terms);
  int kept = 0;
  for (int k = 0; k < count; k++) {
    if (kept > 0 && terms[kept - 1].node == terms[k].node)
      terms[kept - 1].factor = binary(b, OP_ADD, terms[kept - 1].factor, terms[k].factor);
    else if (!is_absent(terms[k]))
      terms[kept++] = terms[k];
  }
  if (kept < 2) return kept ? terms[0] : ABSENT;
  return term_of(b, intern(b, (RealNode){.op = REAL_SUM, .count = kept}, terms));
}

static Operand plus(Builder *b, Operand u, Operand v) {
  return sum(b, (Operand[]){u, v}, 2);
}

static Operand choice(Builder *b, int op, Operand c, Operand u, Operand v) {
  if (is_absent(u) && is_absent(v)) return ABSENT;
  Operand operands[] = {c, u, v};
  for (int k = 0; k < 3; k++) operands[k] = (Operand){b->one, node_of(b, operands[k])};
  return term_of(b, intern(b, (RealNode){.op = op, .count = 3}, operands));
}

static Value product(Builder *b, Value u, Value v) {
  Operand real = times(b, u.re, v.re), mixed = times(b, u.re, v.im);
  real = plus(b, real, negated(b, times(b, u.im, v.im)));
  return (Value){real, plus(b, mixed, times(b, u.im, v.re))};
}

static Operand squared_modulus(Builder *b, Value u) {
  Operand real = times(b, u.re, u.re);
  return plus(b, real, times(b, u.im, u.im));
}

// u/v = u conj(v) / |v|²
static Value quotient(Builder *b, Value u, Value v) {
  Operand divisor = v.re;
  if (!is_absent(v.im)) {
    u = product(b, u, (Value){v.re, negated(b, v.im)});
    divisor = squared_modulus(b, v);
  }
  Operand real = over(b, u.re, divisor);
  return (Value){real, over(b, u.im, divisor)};
}

// f(x + iy) = f(x) g(y) + i h(x) k(y)
static Value separated(Builder *b, Value u, Op f, Op g, Op h, Op k) {
  Operand factors[4];
  const Op ops[] = {f, g, h, k};
  for (int i = 0; i < 4; i++) factors[i] = function_of(b, ops[i], i % 2 ? u.im : u.re);
  Operand real = times(b, factors[0], factors[1]);
  return (Value){real, times(b, factors[2], factors[3])};
}

static Value conjugate(Builder *b, Value u) {
  return (Value){u.re, negated(b, u.im)};
}

static Value complex_parts(Builder *b, Op op, Value u, Value v) {
  Operand operands[] = {u.re, u.im, v.re, v.im};
  for (int k = 0; k < 4; k++) operands[k] = (Operand){b->one, node_of(b, operands[k])};
  RealNode node = {.op = REAL_PART, .index = (int)op, .count = op_is_binary(op) ? 4 : 2};
  Operand real = term_of(b, intern(b, node, operands));
  node.part = 1;
  return (Value){real, term_of(b, intern(b, node, operands))};
}

static Value complex_sign(Builder *b, Value u) {
  Operand modulus = function_of(b, OP_SQRT, squared_modulus(b, u));
  Value unit = quotient(b, u, (Value){modulus, ABSENT});
  Operand real = choice(b, REAL_SELECT, modulus, unit.re, u.re);
  return (Value){real, choice(b, REAL_SELECT, modulus, unit.im, ABSENT)};
}

static Value complex_function(Builder *b, Op op, Value u, Value v) {
  switch (op) {
  case OP_RE: return (Value){u.re, ABSENT};
  case OP_IM: return (Value){plus(b, u.im, times(b, term_of(b, b->zero), u.re)), ABSENT};
  case OP_CONJ: return conjugate(b, u);
  case OP_ABS: return (Value){function_of(b, OP_SQRT, squared_modulus(b, u)), ABSENT};
  case OP_SIGN: return complex_sign(b, u);
  case OP_EXP: return separated(b, u, OP_EXP, OP_COS, OP_EXP, OP_SIN);
  case OP_SIN: return separated(b, u, OP_SIN, OP_COSH, OP_COS, OP_SINH);
  case OP_COS: return conjugate(b, separated(b, u, OP_COS, OP_COSH, OP_SIN, OP_SINH));
  case OP_SINH: return separated(b, u, OP_SINH, OP_COS, OP_COSH, OP_SIN);
  case OP_COSH: return separated(b, u, OP_COSH, OP_COS, OP_SINH, OP_SIN);
  default:
    if (op_is_real_valued(op)) return (Value){applied(b, op_row(op), u.re, v.re), ABSENT};
    return complex_parts(b, op, u, v);
  }
}

static Value constant(Builder *b, int index) {
  const Graph *graph = b->form->tape->graph;
  if (index == graph->nodes[GRAPH_ONE].arg[0]) return (Value){term_of(b, b->one), ABSENT};

  const GraphConstant *c = &graph->constants[index];
  Value value = {term_of(b, leaf(b, REAL_CONSTANT, index, 0)), ABSENT};
  if (!b->form->is_complex) return value;

  void *imaginary = numbers_new(b->work, &graph->ar, 1);
  number_unary(&graph->ar, OP_IM, imaginary, c->rounded);
  if (c->exact ? c->exact->is_complex : !number_is_zero(&graph->ar, imaginary))
    value.im = term_of(b, leaf(b, REAL_CONSTANT, index, 1));
  job_free(b->work, imaginary);
  return value;
}

// A sum, or a row of a product with a matrix.
static Value combination(Builder *b, const Node *node) {
  const Tape *tape = b->form->tape;
  const Node *list = node->op == NODE_ROW ? &tape->nodes[node->arg[0]] : node;
  int count = list->arg[1];
  for (int part = 0; part < 2; part++) JOB_RESERVE(b->work, b->terms[part], (size_t)count);

  for (int k = 0; k < count; k++) {
    Value factor = {ABSENT, ABSENT};
    if (node->op == NODE_ROW)
      factor.re = term_of(b, leaf(b, REAL_ENTRY, node->arg[1] * count + k, list->arg[2]));
    else
      factor = constant(b, tape->factors[list->arg[0] + k]);
    Value term = product(b, factor, b->values[tape->lists[list->arg[0] + k]]);
    b->terms[0][k] = term.re;
    b->terms[1][k] = term.im;
  }
  Operand real = sum(b, b->terms[0], count);
  return (Value){real, sum(b, b->terms[1], count)};
}

static Value selection(Builder *b, int id) {
  const Tape *tape = b->form->tape;
  const int *arg = tape->nodes[id].arg, facts = tape->facts[id];
  Value c = b->values[arg[0]], u = b->values[arg[1]], v = b->values[arg[2]];
  int op = facts & FACT_LARGER ? REAL_MAX : facts & FACT_SMALLER ? REAL_MIN : REAL_SELECT;
  Operand real = choice(b, op, c.re, u.re, v.re);
  return (Value){real, choice(b, REAL_SELECT, c.re, u.im, v.im)};
}

static Value translate(Builder *b, int id) {
  const Node *node = &b->form->tape->nodes[id];
  switch (node->op) {
  case NODE_INPUT:
    if (b->form->is_complex) return (Value){term_of(b, 2 * id), term_of(b, 2 * id + 1)};
    return (Value){term_of(b, id), ABSENT};
  case NODE_CONSTANT: return constant(b, node->arg[0]);
  case NODE_PRODUCT: return (Value){ABSENT, ABSENT};
  case NODE_ROW:
  case NODE_SUM: return combination(b, node);
  case NODE_SELECT: return selection(b, id);
  default: break;
  }

  Value u = b->values[node->arg[0]], v = b->values[node->arg[1]];
  if (node->op == OP_MUL) return product(b, u, v);
  if (node->op == OP_DIV) return quotient(b, u, v);
  if (b->form->is_complex) return complex_function(b, node->op, u, v);
  return (Value){applied(b, node->op, u.re, v.re), ABSENT};
}

// A choice needs none of its operands to be defined.
static void find_live_nodes(Builder *b) {
  RealForm *form = b->form;
  bool *is_live = JOB_NEW(b->work, bool, form->count);
  for (int i = 0; i < form->n; i++)
    is_live[form->output[i]] = form->nodes[form->output[i]].is_required = true;

  for (int id = form->count - 1; id >= 0; id--) {
    const RealNode *node = &form->nodes[id];
    for (int k = 0; k < node->count && is_live[id]; k++) {
      int operand = real_operands(form, node)[k].node;
      is_live[operand] = true;
      form->nodes[operand].is_required |= node->is_required && !real_is_choice(node);
    }
  }

  form->live = JOB_NEW(b->job, int, form->count);
  for (int id = form->n; id < form->count; id++)
    if (is_live[id] && !form->nodes[id].is_constant) form->live[form->live_count++] = id;
}

const RealForm *real_form_new(Job *job, const Tape *tape) {
  RealForm *form = JOB_NEW(job, RealForm, 1);
  bool is_complex = tape->graph->ar.is_complex;
  *form = (RealForm){.tape = tape, .is_complex = is_complex, .n = tape->inputs << is_complex};
  Builder b = {.job = job, .work = job_part(job), .form = form};

  for (int j = 0; j < form->n; j++) leaf(&b, REAL_INPUT, j, 0);
  b.zero = leaf(&b, REAL_INTEGER, 0, 0);
  b.one = leaf(&b, REAL_INTEGER, 1, 0);
  b.minus_one = leaf(&b, REAL_INTEGER, -1, 0);

  b.values = JOB_NEW(b.work, Value, tape->count);
  for (int id = 0; id < tape->count; id++) b.values[id] = translate(&b, id);

  form->output = JOB_NEW(job, int, form->n);
  for (int i = 0; i < form->n; i++) {
    Value value = b.values[tape->output[i >> is_complex]];
    form->output[i] = node_of(&b, is_complex && i % 2 ? value.im : value.re);
  }
  find_live_nodes(&b);
  job_free(job, b.work);
  return form;
}
