#include "proof/real_ranges.h"

#include "number/operation.h"

enum { MOST_CUTS = 3 };

// The complex functions that meet their branch cuts in one run. Bit k of `sides` says on which side
// the k-th of them is taken.
typedef struct {
  unsigned sides;
  int count;
  int last; // the node of the last one
} Cuts;

const void *real_complex_operand(RealRanges *r, const RealNode *node, int side) {
  void *z = scratch_take(&r->complex_scratch);
  int first = 2 * side % node->count;
  r->complex->ops->intervals->join(z, real_operand_range(r, node, first),
                                   real_operand_range(r, node, first + 1));
  return z;
}

const void *calc_power(Scratch *s, const void *base, int exponent) {
  const void *result = NULL;
  for (int rest = exponent; rest > 0; rest /= 2) {
    if (rest % 2) result = result ? calc(s, OP_MUL, result, base) : base;
    if (rest > 1) base = calc(s, OP_MUL, base, base);
  }
  return result;
}

// The two parts of a function are neighbours, and take the same side of its cut.
static void run_part(RealRanges *r, int id, Cuts *cuts) {
  const RealNode *node = &r->form->nodes[id];
  const void *u = real_complex_operand(r, node, 0), *v = real_complex_operand(r, node, 1);
  void *value = scratch_take(&r->complex_scratch);
  if (cuts && cuts->last == id - 1 && node->part == 1) cuts->count--;

  if (!cuts || cuts->count == MOST_CUTS) {
    number_binary(r->complex, node->index, value, u, v);
  } else if (r->complex->ops->intervals->apply_beside_cut(
                 r->complex, node->index, value, u, v, cuts->sides >> cuts->count & 1 ? 1 : -1)) {
    cuts->count++;
    cuts->last = id;
  }
  numbers_copy(r->ar, 1, real_range(r, id), number_at(r->ar, value, node->part));
}

// With no `cuts`, a function takes both sides at once.
static void run_node(RealRanges *r, int id, Cuts *cuts) {
  const Arith *ar = r->ar;
  const RealNode *node = &r->form->nodes[id];
  const Operand *operands = real_operands(r->form, node);
  const void *u = real_operand_range(r, node, 0), *v = real_operand_range(r, node, 1);
  void *out = real_range(r, id);
  r->scratch.used = r->complex_scratch.used = 0;
  real_ranges_poll(r, id);

  switch (node->op) {
  case REAL_SUM:
    number_binary(ar, OP_MUL, out, real_range(r, operands->factor), u);
    for (int k = 1; k < node->count; k++)
      ar->ops->axpy(ar, 1, out, NULL, real_range(r, operands[k].factor),
                    real_operand_range(r, node, k));
    break;
  case REAL_POWER: numbers_copy(ar, 1, out, calc_power(&r->scratch, u, node->index)); break;
  case REAL_SELECT: number_select(ar, out, u, v, real_operand_range(r, node, 2)); break;
  case REAL_MAX:
  case REAL_MIN:
    ar->ops->extremum(ar, out, node->op == REAL_MAX, v, real_operand_range(r, node, 2));
    break;
  case REAL_PART: run_part(r, id, cuts); break;
  default: number_binary(ar, node->op, out, u, v);
  }
}

unsigned real_ranges_run(RealRanges *r) {
  const RealForm *form = r->form;
  for (int k = 0; k < form->live_count; k++) run_node(r, form->live[k], NULL);
  unsigned defects = 0;
  for (int i = 0; i < form->n; i++)
    defects |= interval_defects(r->ar, real_range(r, form->output[i]));
  return defects;
}

static bool excludes_zero(const RealRanges *r) {
  for (int i = 0; i < r->form->n; i++)
    if (!interval_contains_zero(r->ar, real_range(r, r->form->output[i]))) return true;
  return false;
}

bool real_ranges_exclude_beside_cuts(RealRanges *r) {
  bool is_excluded = r->form->is_complex;
  for (unsigned sides = 0, ways = 1; sides < ways && is_excluded; sides++) {
    Cuts cuts = {.sides = sides, .last = -1};
    for (int k = 0; k < r->form->live_count; k++) run_node(r, r->form->live[k], &cuts);
    is_excluded = excludes_zero(r);
    if (ways < 1U << cuts.count) ways = 1U << cuts.count;
  }
  return is_excluded;
}

static bool has_cut(const Operation *row) {
  return row->domain.is_limited || row->has_negative_cut || row->has_imaginary_cut;
}

// A function with no edge and no branch point can be undefined only at a pole, as tanh is at πi/2.
static bool may_have_poles(const Operation *row) {
  return row->has_poles || !has_cut(row);
}

// Whether an operation that passes the test brings this defect, which its operands do not have.
static bool brings(const RealRanges *r, unsigned defect, bool (*test)(const Operation *)) {
  for (int k = 0; k < r->form->live_count; k++) {
    const RealNode *node = &r->form->nodes[r->form->live[k]];
    int op = node->op == REAL_PART ? node->index : node->op;
    unsigned own = interval_defects(r->ar, real_range(r, r->form->live[k]));
    for (int i = 0; i < node->count; i++)
      own &= ~interval_defects(r->ar, real_operand_range(r, node, i));
    if (own & defect && op < OP_COUNT && test(&OPERATIONS[op])) return true;
  }
  return false;
}

bool real_ranges_meet_pole(const RealRanges *r) {
  return brings(r, MAY_BE_UNDEFINED, may_have_poles);
}

bool real_ranges_meet_cut(const RealRanges *r) {
  return brings(r, MAY_JUMP, has_cut);
}

static void set_constant(RealRanges *r, const Interpreter *in, int id) {
  const RealNode *node = &r->form->nodes[id];
  void *out = real_range(r, id);
  if (node->op == REAL_INTEGER)
    number_set(r->ar, out, node->index);
  else if (node->op == REAL_ENTRY)
    numbers_copy(r->ar, 1, out, number_at(in->ar, interpreter_matrix(in, node->part), node->index));
  else if (node->op == REAL_CONSTANT)
    numbers_copy(r->ar, 1, out,
                 number_at(r->ar, number_at(in->ar, in->constants, node->index), node->part));
  else
    run_node(r, id, NULL);
}

RealRanges *real_ranges_new(Job *job, const RealForm *form, const Interpreter *interpreter) {
  long bits = interpreter->ar->bits > DOUBLE_BITS ? interpreter->ar->bits : 0;
  Arith *ar = JOB_NEW(job, Arith, 2);
  ar[0] = arith_intervals(bits, false);
  ar[1] = arith_intervals(bits, true);

  RealRanges *r = JOB_NEW(job, RealRanges, 1);
  *r = (RealRanges){form,
                    ar,
                    ar + 1,
                    numbers_new(job, ar, form->count),
                    scratch_new(job, ar),
                    scratch_new(job, ar + 1),
                    NULL};
  for (int id = 0; id < form->count; id++)
    if (form->nodes[id].is_constant) set_constant(r, interpreter, id);
  return r;
}
