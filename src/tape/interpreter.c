#include "tape/interpreter.h"

#include "base/pool.h"
#include "number/interval.h"
#include "number/operation.h"
#include "number/scratch.h"
#include "tape/parts.h"

#include <float.h>

// An entry is within 3ε of what was typed; in double it may also have underflowed.
static void widen_entries(const Interpreter *in, void *entries, const Coefficients *m) {
  Arith real = arith_intervals(in->ar->bits > DOUBLE_BITS ? in->ar->bits : 0, false);
  Scratch s = scratch_new(in->job, &real);
  for (size_t k = 0; k < m->rows * m->columns; k++, s.used = 0) {
    void *entry = number_at(in->ar, entries, k), *size = scratch_take(&s),
         *share = scratch_take(&s);
    interval_upper_bound(in->ar, size, entry);
    number_set_scaled(&real, share, 6, (double)-m->ar.bits);
    const void *underflow = calc_number(&s, arith_in_hardware(&m->ar) ? DBL_MIN : 0);
    interval_widen(in->ar, entry, entry,
                   calc(&s, OP_ADD, calc(&s, OP_MUL, share, size), underflow));
  }
  job_free(in->job, s.stack);
}

const void *interpreter_matrix(const Interpreter *in, int index) {
  const Coefficients *all = in->tape->graph->matrices, *m = &all[index];
  ProductWork *work = &in->products[index];
  if (work->matrix) return work->matrix;
  if (arith_same(&m->ar, in->ar)) return work->matrix = m->values;
  for (int other = 0; other < in->tape->graph->matrix_count; other++)
    if (all[other].values == m->values && in->products[other].matrix)
      return work->matrix = in->products[other].matrix;

  void *entries = numbers_from(in->job, in->ar, m->rows * m->columns, &m->ar, m->values);
  if (in->ar->ops->intervals) widen_entries(in, entries, m);
  return work->matrix = entries;
}

// Such a product needs no copy of a large matrix.
static bool multiplies_doubles(const Arith *ar, const Coefficients *m) {
  const IntervalOps *intervals = ar->ops->intervals;
  return intervals && intervals->product && !ar->is_complex && arith_in_hardware(&m->ar);
}

static void prepare_products(Interpreter *in) {
  const Graph *graph = in->tape->graph;
  in->products = JOB_NEW(in->job, ProductWork, graph->matrix_count);
  for (int k = 0; k < graph->matrix_count; k++) {
    in->products[k].vector = numbers_new(in->job, in->ar, graph->matrices[k].columns);
    in->products[k].result = numbers_new(in->job, in->ar, graph->matrices[k].rows);
    if (!multiplies_doubles(in->ar, &graph->matrices[k])) interpreter_matrix(in, k);
  }
}

static void sort_by_level(Interpreter *in) {
  const Tape *tape = in->tape;
  int *level = JOB_NEW(in->job, int, tape->count);
  in->levels = 1;
  for (int id = 0, count; id < tape->count; id++) {
    const int *operands = node_operands(&tape->nodes[id], tape->lists, &count);
    for (int k = 0; k < count; k++)
      level[id] = level[id] > level[operands[k]] ? level[id] : level[operands[k]] + 1;
    in->levels = in->levels > level[id] ? in->levels : level[id] + 1;
  }
  in->by_level = JOB_NEW(in->job, int, tape->count);
  in->level_start = JOB_NEW(in->job, int, (size_t)in->levels + 2);
  in->level_cost = JOB_NEW(in->job, double, in->levels);
  for (int id = tape->inputs; id < tape->count; id++) {
    const Node *node = &tape->nodes[id];
    in->level_start[level[id] + 2]++;
    if (node->op < OP_COUNT)
      in->level_cost[level[id]] += arith_cost(in->ar, node->op);
    else if (node->op == NODE_SUM)
      in->level_cost[level[id]] += node->arg[1] * arith_cost(in->ar, OP_MUL) / 2;
  }
  for (int k = 0; k < in->levels; k++) in->level_start[k + 2] += in->level_start[k + 1];
  for (int id = tape->inputs; id < tape->count; id++)
    in->by_level[in->level_start[level[id] + 1]++] = id;
  job_free(in->job, level);
}

Interpreter *interpreter_new(Job *job, const Tape *tape, const Arith *ar) {
  const Graph *graph = tape->graph;
  Interpreter *in = JOB_NEW(job, Interpreter, 1);
  *in = (Interpreter){.job = job, .tape = tape, .ar = ar};
  in->has_doubles = arith_is_double(ar);
  in->constants = numbers_new(job, ar, graph->constant_count);
  for (int k = 0; k < graph->constant_count; k++)
    graph_read_constant(graph, job, ar, number_at(ar, in->constants, k), k);
  prepare_products(in);
  if (!arith_is_slow(ar)) return in;
  sort_by_level(in);
  in->angles = JOB_NEW(job, Angle *, tape->count);
  for (int id = 0; id < tape->count; id++) {
    int op = tape->nodes[id].op;
    if (op >= OP_COUNT) continue;
    in->angles[id] = angle_new(job, ar, op);
    arith_need_room_for_op(job, ar, op);
  }
  return in;
}

static void run_product(const Interpreter *in, const Node *node, const void *values) {
  const Arith *ar = in->ar;
  const ProductWork *work = &in->products[node->arg[2]];
  const Coefficients *m = &in->tape->graph->matrices[node->arg[2]];
  for (size_t k = 0; k < m->columns; k++)
    numbers_copy(ar, 1, number_at(ar, work->vector, k),
                 number_at(ar, values, in->tape->lists[node->arg[0] + k]));

  if (multiplies_doubles(ar, m))
    ar->ops->intervals->product(in->job, m->rows, m->columns, work->result, m->values,
                                work->vector);
  else
    numbers_product(in->job, ar, m->rows, m->columns, work->result,
                    interpreter_matrix(in, node->arg[2]), work->vector);
}

static void run_select(const Interpreter *in, int id, void *values) {
  const Arith *ar = in->ar;
  const int *arg = in->tape->nodes[id].arg, facts = in->tape->facts[id];
  void *out = number_at(ar, values, id);
  const void *a = number_at(ar, values, arg[1]), *b = number_at(ar, values, arg[2]);
  if (ar->ops->extremum && facts & (FACT_LARGER | FACT_SMALLER))
    ar->ops->extremum(ar, out, facts & FACT_LARGER, a, b);
  else
    number_select(ar, out, number_at(ar, values, arg[0]), a, b);
}

static inline void run_node(const Interpreter *in, int id, void *values) {
  const Arith *ar = in->ar;
  const Tape *tape = in->tape;
  const int *arg = tape->nodes[id].arg;
  void *out = number_at(ar, values, id);
  switch (tape->nodes[id].op) {
  case NODE_SUM:
    ar->ops->dot(ar, arg[1], out, in->constants, tape->factors + arg[0], values,
                 tape->lists + arg[0]);
    break;
  case NODE_CONSTANT: numbers_copy(ar, 1, out, number_at(ar, in->constants, arg[0])); break;
  case NODE_SELECT: run_select(in, id, values); break;
  case NODE_ROW:
    numbers_copy(ar, 1, out,
                 number_at(ar, in->products[tape->nodes[arg[0]].arg[2]].result, arg[1]));
    break;
  case NODE_PRODUCT: // shares out its own work, and so cannot be a task
    break;
  default:
    if (in->angles && in->angles[id])
      angle_apply(in->angles[id], tape->nodes[id].op, out, number_at(ar, values, arg[0]));
    else
      number_binary(ar, tape->nodes[id].op, out, number_at(ar, values, arg[0]),
                    number_at(ar, values, arg[1]));
  }
}

typedef struct {
  const Interpreter *interpreter;
  const int *nodes;
  void *values;
} Level;

static void run_task(void *context, size_t index, int worker) {
  (void)worker;
  const Level *level = context;
  run_node(level->interpreter, level->nodes[index], level->values);
}

static void run_by_level(const Interpreter *in, void *values) {
  for (int k = 0; k < in->levels; k++) {
    Level level = {in, in->by_level + in->level_start[k], values};
    int count = in->level_start[k + 1] - in->level_start[k];
    for (int i = 0; i < count; i++)
      if (in->tape->nodes[level.nodes[i]].op == NODE_PRODUCT)
        run_product(in, &in->tape->nodes[level.nodes[i]], values);
    pool_run(in->job, count, in->level_cost[k], run_task, &level);
    job_poll(in->job);
  }
}

// False for a node of a rarer kind.
static inline bool run_on_doubles(const Interpreter *in, int id, double *values) {
  const Tape *tape = in->tape;
  const Node *node = &tape->nodes[id];
  const double *constants = in->constants;
  if (node->op == NODE_SUM) {
    double sum = 0;
    for (int k = node->arg[0]; k < node->arg[0] + node->arg[1]; k++)
      sum += constants[tape->factors[k]] * values[tape->lists[k]];
    values[id] = sum;
  } else if (node->op == OP_MUL) {
    values[id] = values[node->arg[0]] * values[node->arg[1]];
  } else if (node->op < OP_COUNT && OPERATIONS[node->op].unary.in_double) {
    values[id] = OPERATIONS[node->op].unary.in_double(values[node->arg[0]]);
  } else {
    return false;
  }
  return true;
}

// Runs the nodes from `first` to before `end`, except those that have a fact of `skipped`.
static void run_nodes(const Interpreter *in, int first, int end, int skipped, void *values) {
  const Tape *tape = in->tape;
  for (int id = first; id < end; id++) {
    if (tape->facts[id] & skipped || (in->has_doubles && run_on_doubles(in, id, values))) continue;
    if (tape->nodes[id].op == NODE_PRODUCT) run_product(in, &tape->nodes[id], values);
    run_node(in, id, values);
  }
}

static void deliver(const Interpreter *in, int first, int end, void *outputs, const void *values) {
  for (int i = first; i < end; i++)
    interpreter_copy(in, number_at(in->ar, outputs, i),
                     number_at(in->ar, values, in->tape->output[i]));
}

static void run_in_order(const Interpreter *in, void *values) {
  const Tape *tape = in->tape;
  for (int part = 0; part_start(tape, part) < tape->count; part++) {
    if (part > 0) job_poll(in->job);
    run_nodes(in, part_start(tape, part), part_start(tape, part + 1), 0, values);
  }
}

typedef struct {
  const Interpreter *interpreter;
  void *outputs, *values;
} Parts;

static void run_part(void *context, size_t index, int worker) {
  (void)worker;
  const Parts *p = context;
  const Tape *tape = p->interpreter->tape;
  int part = (int)index;
  run_nodes(p->interpreter, part_start(tape, part), part_start(tape, part + 1), FACT_SHARED,
            p->values);
  deliver(p->interpreter, tape->first_output[part], tape->first_output[part + 1], p->outputs,
          p->values);
}

static void run_by_parts(const Interpreter *in, void *outputs, void *values) {
  const Tape *tape = in->tape;
  for (int k = 0; k < tape->shared_count; k++) {
    if (k % PART_LENGTH == 0) job_poll(in->job);
    run_nodes(in, tape->shared[k], tape->shared[k] + 1, 0, values);
  }
  pool_run(in->job, tape->parts, POOL_LONG_WORK, run_part, &(Parts){in, outputs, values});
}

void interpreter_run(const Interpreter *in, void *outputs, void *values) {
  if (parts_suit(in->tape, in->ar)) {
    run_by_parts(in, outputs, values);
    return;
  }
  (in->levels > 0 ? run_by_level : run_in_order)(in, values);
  deliver(in, 0, in->tape->outputs, outputs, values);
}
