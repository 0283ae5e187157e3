#include "tape/slope.h"

#include "base/pool.h"
#include "tape/calculus.h"
#include "tape/parts.h"

#include <string.h>

enum { LONG_ROW = 16 }; // after which a part looks for Ctrl-C

static SlopeWork work_new(const Interpreter *in) {
  return (SlopeWork){JOB_NEW(in->job, int, in->tape->inputs),
                     JOB_NEW(in->job, int, in->tape->inputs), scratch_new(in->job, in->ar)};
}

// A task may not allocate, so the matrices of the tape are made ready too.
static void prepare_threads(Slopes *s) {
  const Interpreter *in = s->interpreter;
  for (int k = 0; k < in->tape->graph->matrix_count; k++) interpreter_matrix(in, k);
  s->work_of = JOB_NEW(in->job, SlopeWork, in->job->threads);
  for (int k = 0; k < in->job->threads; k++) s->work_of[k] = k == 0 ? s->work : work_new(in);
}

static bool has_gamma_family(const Tape *tape) {
  for (const Node *node = tape->nodes; node < tape->nodes + tape->count; node++)
    if (node->op < OP_COUNT && OPERATIONS[node->op].family == GAMMA_FAMILY) return true;
  return false;
}

Slopes *slopes_new(const Interpreter *interpreter) {
  Job *job = interpreter->job;
  const Arith *ar = interpreter->ar;
  const Tape *tape = interpreter->tape;
  Slopes *s = JOB_NEW(job, Slopes, 1);
  bool wants_parts = parts_suit(tape, ar) && job->threads > 1;
  *s = (Slopes){
      .interpreter = interpreter, .ar = ar, .supports = supports_new(job, tape, wants_parts)};
  s->store = numbers_new(job, ar, s->supports.store_size);
  number_set(ar, s->store, 1); // the row of every input
  s->gaps = numbers_new(job, ar, tape->inputs);
  s->closeness = numbers_new(job, ar, 1);
  number_set_scaled(ar, s->closeness, 1, (double)(-ar->bits >> 1));
  s->work = work_new(interpreter);
  if (arith_is_slow(ar) && has_gamma_family(tape)) arith_need_room_for_op(job, ar, OP_DIGAMMA);
  if (s->supports.has_parts) prepare_threads(s);
  return s;
}

static inline void index_columns(Slopes *s, const int *columns, int count) {
  for (int k = 0; k < count && count < s->interpreter->tape->inputs; k++)
    s->work.position[columns[k]] = k;
}

// Adds factor times the operand's row to a row with `count` columns, which were indexed.
static inline void add_row(Slopes *s, void *row, int count, const void *factor, int operand) {
  const Support *from = &s->supports.of[operand];
  const int *places = from->count == count ? NULL : from->columns;
  if (from->count == 0) return;
  if (s->interpreter->has_doubles && from->count == 1) {
    int place =
        count == s->interpreter->tape->inputs ? *from->columns : s->work.position[*from->columns];
    ((double *)row)[place] += *(const double *)factor * *(const double *)slopes_row(s, operand);
    return;
  }
  if (places && count < s->interpreter->tape->inputs) {
    for (int k = 0; k < from->count; k++) s->work.places[k] = s->work.position[from->columns[k]];
    places = s->work.places;
  }
  s->ar->ops->axpy(s->ar, from->count, row, places, factor, slopes_row(s, operand));
}

static inline void *cleared_row(Slopes *s, int id) {
  const Support *support = &s->supports.of[id];
  index_columns(s, support->columns, support->count);
  void *row = slopes_row(s, id);
  if (arith_in_hardware(s->ar)) return memset(row, 0, support->count * s->ar->size);
  numbers_fill(s->ar, support->count, row, 0);
  return row;
}

static void sum_row(Slopes *s, int id, const Node *node) {
  const Interpreter *in = s->interpreter;
  void *row = cleared_row(s, id);
  for (int k = node->arg[0]; k < node->arg[0] + node->arg[1]; k++)
    add_row(s, row, s->supports.of[id].count, number_at(s->ar, in->constants, in->tape->factors[k]),
            in->tape->lists[k]);
}

static void matrix_row(Slopes *s, int id, const Node *node) {
  const Interpreter *in = s->interpreter;
  const Node *product = &in->tape->nodes[node->arg[0]];
  int columns = product->arg[1];
  const void *factors =
      number_at(s->ar, interpreter_matrix(in, product->arg[2]), (size_t)node->arg[1] * columns);
  if (s->supports.of[node->arg[0]].diagonal) {
    numbers_binary(s->ar, OP_MUL, columns, slopes_row(s, id), factors, slopes_row(s, node->arg[0]));
    return;
  }
  void *row = cleared_row(s, id);
  for (int k = 0; k < columns; k++)
    add_row(s, row, s->supports.of[id].count, number_at(s->ar, factors, k),
            in->tape->lists[product->arg[0] + k]);
}

static void linear_row(Slopes *s, int id, const Node *node) {
  const Arith *ar = s->ar;
  const Support *support = &s->supports.of[id];
  void *row = slopes_row(s, id);
  if (node->op == NODE_SUM) {
    sum_row(s, id, node);
  } else if (node->op == NODE_ROW) {
    matrix_row(s, id, node);
  } else if (node->op == OP_DIV) {
    ar->ops->map(ar, OP_DIV, support->count, row, slopes_row(s, node->arg[0]), 1,
                 number_at(ar, s->at_a, node->arg[1]), 0);
  } else if (support->diagonal) {
    for (int k = 0; k < support->count; k++)
      numbers_copy(ar, 1, number_at(ar, row, k),
                   slopes_row(s, s->interpreter->tape->lists[node->arg[0] + k]));
  }
}

// Each value on the path is the one before it, plus slope times gap.
static void linear_path(Slopes *s, int id) {
  const Arith *ar = s->ar;
  const Support *support = &s->supports.of[id];
  for (int k = 1; k < support->count; k++) {
    void *value = slopes_path(s, id, k);
    number_binary(ar, OP_MUL, value, number_at(ar, slopes_row(s, id), k - 1),
                  number_at(ar, s->gaps, support->columns[k - 1]));
    number_binary(ar, OP_ADD, value, value, slopes_path(s, id, k - 1));
  }
}

// The chain rule.
static void derivative_row(Slopes *s, int id, const Node *node) {
  const Arith *ar = s->ar;
  void *row = cleared_row(s, id);
  const void *u = number_at(ar, s->at_a, node->arg[0]), *v = number_at(ar, s->at_a, node->arg[1]);
  if (node->op == OP_MUL) {
    add_row(s, row, s->supports.of[id].count, v, node->arg[0]);
    add_row(s, row, s->supports.of[id].count, u, node->arg[1]);
    return;
  }
  for (int side = 0; side <= op_is_binary(node->op); side++) {
    s->work.scratch.used = 0;
    if (s->supports.of[node->arg[side]].count > 0)
      add_row(s, row, s->supports.of[id].count,
              op_partial(&s->work.scratch, node->op, side, u, v, number_at(ar, s->at_a, id)),
              node->arg[side]);
  }
}

// Row i of the matrix has a place for each column of the output, and perhaps the diagonal too.
static void write_output(Slopes *s, int i) {
  const Arith *ar = s->ar;
  const Pattern *pattern = s->pattern;
  const Tape *tape = s->interpreter->tape;
  int id = tape->output[i],
      count = pattern ? pattern->start[i + 1] - pattern->start[i] : tape->inputs;
  void *row = number_at(ar, s->matrix, pattern ? (size_t)pattern->start[i] : (size_t)i * count);
  const Support *support = &s->supports.of[id];
  if (support->count == count) {
    numbers_copy(ar, count, row, slopes_row(s, id));
    return;
  }
  for (int k = 0; k < support->count; k++) {
    int place = pattern ? k + (support->columns[k] > i) : support->columns[k];
    interpreter_copy(s->interpreter, number_at(ar, row, place),
                     number_at(ar, slopes_row(s, id), k));
  }
}

static inline void find_row(Slopes *s, int id) {
  const Node *node = &s->interpreter->tape->nodes[id];
  const Support *support = &s->supports.of[id];
  if (support->count == 0) return;
  if (node_is_linear(node, s->supports.of)) {
    linear_row(s, id, node);
    if (s->at_a != s->at_b && support->has_path) linear_path(s, id);
  } else if (s->at_a == s->at_b && node->op != NODE_SELECT) {
    derivative_row(s, id, node);
  } else {
    slopes_along_path(s, id);
  }
}

// Writes the outputs from `first` on, as far as the nodes up to `id` give them. Returns the next.
static inline int write_known_outputs(Slopes *s, int first, int id) {
  const Tape *tape = s->interpreter->tape;
  while (first < tape->outputs && tape->output[first] <= id) write_output(s, first++);
  return first;
}

static void run_in_order(Slopes *s) {
  const Tape *tape = s->interpreter->tape;
  int written = write_known_outputs(s, 0, tape->inputs - 1);
  for (int id = tape->inputs; id < tape->count; id++) {
    find_row(s, id);
    written = write_known_outputs(s, written, id);
    if (arith_is_slow(s->ar) || id % 256 == 0) job_poll(s->interpreter->job);
  }
}

static void run_part(void *context, size_t index, int worker) {
  Slopes s = *(const Slopes *)context;
  s.work = s.work_of[worker];
  const Tape *tape = s.interpreter->tape;
  int part = (int)index, written = tape->first_output[part];
  for (int id = part_start(tape, part), end = part_start(tape, part + 1); id < end; id++) {
    if (!(tape->facts[id] & FACT_SHARED)) find_row(&s, id);
    written = write_known_outputs(&s, written, id);
    if (s.supports.of[id].count > LONG_ROW && job_is_interrupted(s.interpreter->job)) return;
  }
}

static void run_by_parts(Slopes *s) {
  const Tape *tape = s->interpreter->tape;
  for (int k = 0; k < tape->shared_count; k++) {
    find_row(s, tape->shared[k]);
    job_poll(s->interpreter->job);
  }
  pool_run(s->interpreter->job, tape->parts, POOL_LONG_WORK, run_part, s);
}

void slopes_run(Slopes *s, void *matrix, const Pattern *pattern, const void *at_a,
                const void *at_b) {
  s->at_a = at_a;
  s->at_b = at_b;
  s->matrix = matrix;
  s->pattern = pattern;
  numbers_binary(s->ar, OP_SUB, s->interpreter->tape->inputs, s->gaps, at_a, at_b);
  (s->supports.has_parts ? run_by_parts : run_in_order)(s);
}
