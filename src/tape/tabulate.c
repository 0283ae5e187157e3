#include "tape/tabulate.h"

#include "tape/elementary_table.h"

typedef struct {
  Job *job;
  const Interpreter *interpreter;
  const Arith *ar;
  const void *z;
  int nodes;
  Table *tables; // of each operation of the tape; the values are there from the start
  bool *varies;  // with x
  Scratch scratch;
} Pass;

// The differences of w gain c times those of u.
static void add_multiple(Table w, const void *c, Table u) {
  w.ar->ops->axpy(w.ar, table_size(w.nodes) - w.nodes, number_at(w.ar, w.entries, w.nodes), NULL, c,
                  number_at(w.ar, u.entries, w.nodes));
}

// Σ u[zᵢ, ..., zᵣ] v[zᵣ, ..., zⱼ], for r from `first` to `last`
static const void *leibniz(Pass *p, Table u, Table v, int i, int j, int first, int last) {
  void *sum = scratch_take(&p->scratch);
  number_set(p->ar, sum, 0);
  for (int r = first; r <= last; r++)
    p->ar->ops->axpy(p->ar, 1, sum, NULL, table_at(u, i, r), table_at(v, r, j));
  return sum;
}

// Leibniz's rule for w = u v. For a quotient and a square root it is solved for the new entry, in
// w v = u and in w w = u.
static void algebraic_rule(Pass *p, Op op, Table w, Table u, Table v) {
  Scratch *s = &p->scratch;
  for (int j = 1; j < p->nodes; j++) {
    for (int i = j - 1; i >= 0; i--) {
      s->used = 0;
      if (op == OP_MUL) {
        numbers_copy(p->ar, 1, table_at(w, i, j), leibniz(p, u, v, i, j, i, j));
        continue;
      }
      const void *known =
          op == OP_DIV ? leibniz(p, w, v, i, j, i, j - 1) : leibniz(p, w, w, i, j, i + 1, j - 1);
      const void *divisor =
          op == OP_DIV ? table_at(v, j, j) : calc(s, OP_ADD, table_at(w, i, i), table_at(w, j, j));
      number_binary(p->ar, OP_DIV, table_at(w, i, j), calc(s, OP_SUB, table_at(u, i, j), known),
                    divisor);
    }
    job_poll(p->job);
  }
}

// On the nodes from zᵢ on, w = g(u) equals its Newton form Σ g[uᵢ, ..., uₖ] πₖ, where πₖ is the
// product (u - uᵢ) ... (u - uₖ₋₁). Each πₖ₊₁[zᵢ, ..., zⱼ] follows by Leibniz's rule, and is 0 for j
// ≤ k.
static void chain_rule(Pass *p, Elementary g, Table w, Table u) {
  const Arith *ar = p->ar;
  Scratch *s = &p->scratch;
  Table outer =
      elementary_table(p->job, ar, &p->interpreter->tape->graph->ar, g, u.entries, p->nodes);
  Table product = table_new(p->job, ar, p->nodes);

  for (int i = 0; i + 1 < p->nodes; i++) {
    for (int j = i + 1; j < p->nodes; j++) {
      numbers_copy(ar, 1, table_at(product, i, j), table_at(u, i, j));
      number_binary(ar, OP_MUL, table_at(w, i, j), table_at(outer, i, i + 1), table_at(u, i, j));
    }
    for (int k = i + 1; k + 1 < p->nodes; k++) {
      for (int j = p->nodes - 1; j > k; j--) {
        s->used = 0;
        void *entry = table_at(product, i, j);
        const void *factor = calc(s, OP_SUB, table_at(u, j, j), table_at(u, k, k));
        number_binary(ar, OP_ADD, entry, leibniz(p, product, u, i, j, k, j - 1),
                      calc(s, OP_MUL, entry, factor));
        ar->ops->axpy(ar, 1, table_at(w, i, j), NULL, table_at(outer, i, k + 1), entry);
      }
    }
    job_poll(p->job);
  }
}

// An entry is that of one branch if all its nodes take that branch, and else the plain quotient.
static void select_rule(Pass *p, Table w, Table condition, Table a, Table b) {
  const Arith *ar = p->ar;
  Scratch *s = &p->scratch;
  for (int j = 1; j < p->nodes; j++) {
    s->used = 0;
    const void *zero = calc_number(s, 0), *one = calc_number(s, 1);
    void *all_a = scratch_take(s), *all_b = scratch_take(s);
    number_select(ar, all_a, table_at(condition, j, j), one, zero);
    number_select(ar, all_b, table_at(condition, j, j), zero, one);

    size_t mark = s->used;
    for (int i = j - 1; i >= 0; i--) {
      s->used = mark;
      number_select(ar, all_a, table_at(condition, i, i), all_a, zero);
      number_select(ar, all_b, table_at(condition, i, i), zero, all_b);
      number_select(ar, table_at(w, i, j), all_a, table_at(a, i, j),
                    calc_select(s, all_b, table_at(b, i, j), table_quotient(s, w, p->z, i, j)));
    }
  }
}

// The whole table of a product, a quotient or a unary function (v = u) that is not on the tape.
static Table table_of(Pass *p, Op op, Table u, Table v) {
  Table w = table_new(p->job, p->ar, p->nodes);
  numbers_binary(p->ar, op, p->nodes, w.entries, u.entries, v.entries);
  if (op_is_binary(op))
    algebraic_rule(p, op, w, u, v);
  else
    chain_rule(p, (Elementary){op, 0, u.entries}, w, u);
  return w;
}

// atan2(u, v) = c + atan(u/v) = c - atan(v/u). An entry takes the form with the smaller quotient at
// its first node. The constant c jumps by multiples of π, and across a jump the entry is the plain
// quotient.
static void angle_rule(Pass *p, Table w, Table u, Table v) {
  const Arith *ar = p->ar;
  Scratch *s = &p->scratch;
  Table ratio = table_of(p, OP_DIV, u, v), flat = table_of(p, OP_ATAN, ratio, ratio);
  Table inverse = table_of(p, OP_DIV, v, u), steep = table_of(p, OP_ATAN, inverse, inverse);
  numbers_binary(ar, OP_NEG, table_size(p->nodes), steep.entries, steep.entries, steep.entries);

  for (int i = p->nodes - 2; i >= 0; i--) {
    s->used = 0;
    const void *is_steep =
        calc(s, OP_SUB, calc1(s, OP_ABS, table_at(u, i, i)), calc1(s, OP_ABS, table_at(v, i, i)));
    void *first_c = scratch_take(s), *jumps = scratch_take(s);
    number_set(ar, jumps, -1); // positive from the first jump on

    size_t mark = s->used;
    for (int j = i; j < p->nodes; j++, s->used = mark) {
      const void *c = calc(s, OP_SUB, table_at(w, j, j),
                           calc_select(s, is_steep, table_at(steep, j, j), table_at(flat, j, j)));
      if (j == i) {
        numbers_copy(ar, 1, first_c, c);
        continue;
      }
      number_binary(ar, OP_ADD, jumps, jumps, calc1(s, OP_ABS, calc(s, OP_SUB, c, first_c)));
      number_select(ar, table_at(w, i, j), jumps, table_quotient(s, w, p->z, i, j),
                    calc_select(s, is_steep, table_at(steep, i, j), table_at(flat, i, j)));
    }
  }
}

// A function of two arguments that both vary is written with functions of one.
static void two_argument_rule(Pass *p, Op op, Table w, Table u, Table v) {
  if (op_row(op) == OP_POW) // u^v = exp(v log u)
    chain_rule(p, (Elementary){OP_EXP, 0, u.entries}, w,
               table_of(p, OP_MUL, v, table_of(p, OP_LOG, u, u)));
  else if (op == OP_ATAN2)
    angle_rule(p, w, u, v);
  else
    job_fail(p->job, "an interpolant cannot follow a function whose order or branch depends on x");
}

static void linear_rule(Pass *p, Table w, const Node *node) {
  const Interpreter *in = p->interpreter;
  const Node *list = node->op == NODE_ROW ? &in->tape->nodes[node->arg[0]] : node;
  for (int k = 0; k < list->arg[1]; k++) {
    int at = list->arg[0] + k, operand = in->tape->lists[at];
    const void *factor = node->op == NODE_ROW
                             ? number_at(p->ar, in->products[list->arg[2]].matrix,
                                         (size_t)node->arg[1] * list->arg[1] + k)
                             : number_at(p->ar, in->constants, in->tape->factors[at]);
    if (p->varies[operand]) add_multiple(w, factor, p->tables[operand]);
  }
}

static void operation_rule(Pass *p, Table w, const Node *node) {
  Op op = node->op;
  Table u = p->tables[node->arg[0]], v = p->tables[node->arg[1]];
  bool first_varies = p->varies[node->arg[0]];

  if (op == OP_MUL || op == OP_DIV || op == OP_SQRT)
    algebraic_rule(p, op, w, u, v);
  else if (!first_varies)
    chain_rule(p, (Elementary){op, 1, u.entries}, w, v);
  else if (op_is_binary(op) && p->varies[node->arg[1]])
    two_argument_rule(p, op, w, u, v);
  else
    chain_rule(p, (Elementary){op, 0, v.entries}, w, u);
}

static void fill_differences(Pass *p, int id) {
  const Tape *tape = p->interpreter->tape;
  const Node *node = &tape->nodes[id];
  Table w = p->tables[id];
  int count;
  const int *operands = node_operands(node, tape->lists, &count);

  p->varies[id] = node->op == NODE_INPUT;
  for (int k = 0; k < count; k++) p->varies[id] |= p->varies[operands[k]];
  if (!p->varies[id] || node->op == NODE_PRODUCT) return;

  if (node->op == NODE_INPUT)
    numbers_fill(p->ar, (size_t)p->nodes - 1, number_at(p->ar, w.entries, p->nodes), 1);
  else if (node->op == NODE_SUM || node->op == NODE_ROW)
    linear_rule(p, w, node);
  else if (node->op == NODE_SELECT)
    select_rule(p, w, p->tables[operands[0]], p->tables[operands[1]], p->tables[operands[2]]);
  else
    operation_rule(p, w, node);
}

Table tabulate(Job *job, Evaluator *f, const void *z, int nodes) {
  const Arith *ar = f->ar;
  const Tape *tape = f->function.tape;
  Pass p = {.job = job, .interpreter = f->interpreter, .ar = ar, .z = z, .nodes = nodes};
  p.tables = JOB_NEW(job, Table, tape->count);
  p.varies = JOB_NEW(job, bool, tape->count);
  p.scratch = scratch_new(job, ar);

  void *entries = numbers_new(job, ar, tape->count * table_size(nodes));
  for (int id = 0; id < tape->count; id++)
    p.tables[id] = (Table){ar, nodes, number_at(ar, entries, id * table_size(nodes))};
  for (int i = 0; i < nodes; i++) {
    const void *values = evaluator_frame(f, number_at(ar, z, i))->values;
    for (int id = 0; id < tape->count; id++)
      numbers_copy(ar, 1, table_at(p.tables[id], i, i), number_at(ar, values, id));
  }

  for (int id = 0; id < tape->count; id++) fill_differences(&p, id);
  return p.tables[tape->output[0]];
}
