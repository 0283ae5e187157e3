#include "proof/real_jacobian.h"

#include "number/formula.h"

#include <math.h>

// A slope of a power takes a product for each unit of its exponent.
enum { MOST_SLOPE_EXPONENT = 8 };

// The gradient of each node, on the unknowns that reach it.
struct Gradients {
  size_t *start;       // by node, in `columns` and `entries`
  int *length;         // by node
  int *columns;        // the unknowns
  size_t *place_start; // by operand, in `places`
  int *places;         // of each column of an operand, among those of its user
  void *entries, *spare;
};

static void *gradient_of(const RealRanges *r, int id) {
  return number_at(r->ar, r->gradients->entries, r->gradients->start[id]);
}

// gradient += factor × the gradient of operand k
static void add_gradient(RealRanges *r, void *gradient, const RealNode *node, int k,
                         const void *factor) {
  const Gradients *g = r->gradients;
  int operand = real_operands(r->form, node)[k].node;
  real_ranges_poll(r, operand);
  r->ar->ops->axpy(r->ar, g->length[operand], gradient, g->places + g->place_start[node->first + k],
                   factor, gradient_of(r, operand));
}

// By Cauchy and Riemann, with f' = p + iq: d Re f = p dx - q dy, and d Im f = q dx + p dy.
static const void *complex_partial(RealRanges *r, const RealNode *node, int k) {
  const void *u = real_complex_operand(r, node, 0), *v = real_complex_operand(r, node, 1);
  const void *derivative = formula_derivative(&r->complex_scratch, node->index, k / 2, u, v, NULL);
  const void *part = number_at(r->ar, derivative, k % 2 != node->part);
  return k % 2 > node->part ? calc1(&r->scratch, OP_NEG, part) : part;
}

static const void *partial(RealRanges *r, int id, int k) {
  const RealNode *node = &r->form->nodes[id];
  Scratch *s = &r->scratch;
  const void *u = real_operand_range(r, node, 0), *v = real_operand_range(r, node, 1);
  switch (node->op) {
  case REAL_SUM: return real_range(r, real_operands(r->form, node)[k].factor);
  case OP_MUL: return k == 0 ? v : u;
  case REAL_POWER:
    return calc(s, OP_MUL, calc_number(s, node->index), calc_power(s, u, node->index - 1));
  case REAL_PART: return complex_partial(r, node, k);
  default: return formula_derivative(s, node->op, k, u, v, real_range(r, id));
  }
}

// (u^k - c^k) / (u - c) = Σ u^i c^(k - 1 - i)
static const void *power_slope(Scratch *s, const void *u, const void *c, int exponent) {
  void *sum = scratch_take(s), *power_of_c = scratch_take(s);
  number_binary(s->ar, OP_ADD, sum, u, c);
  numbers_copy(s->ar, 1, power_of_c, c);
  for (int k = 2; k < exponent; k++) {
    number_binary(s->ar, OP_MUL, power_of_c, power_of_c, c);
    number_binary(s->ar, OP_MUL, sum, sum, u);
    number_binary(s->ar, OP_ADD, sum, sum, power_of_c);
  }
  return sum;
}

// f'(c) + f''(u) (u - c) / 2, where f'' = ±f
static const void *wave_slope(RealRanges *r, int id, const void *c, const void *at_c, double sign) {
  const RealNode *node = &r->form->nodes[id];
  Scratch *s = &r->scratch;
  const void *half_offset =
      calc(s, OP_MUL, calc(s, OP_SUB, real_operand_range(r, node, 0), c), calc_number(s, sign / 2));
  return calc(s, OP_ADD, formula_derivative(s, node->op, 0, c, c, at_c),
              calc(s, OP_MUL, real_range(r, id), half_offset));
}

// A slope from the centre that is narrower than the derivative, or NULL. The second-order form is
// so only on an operand that is not too wide.
static const void *centred_slope(RealRanges *r, int id, int k, const void *at_centre) {
  const RealNode *node = &r->form->nodes[id];
  const void *u = real_operand_range(r, node, 0), *at_c = number_at(r->ar, at_centre, id);
  const void *c = number_at(r->ar, at_centre, real_operands(r->form, node)->node);
  switch (node->op) {
  case OP_MUL: return k == 1 ? c : NULL; // u v - c d = (u - c) v + c (v - d)
  case REAL_POWER:
    return node->index <= MOST_SLOPE_EXPONENT ? power_slope(&r->scratch, u, c, node->index) : NULL;
  case OP_SIN:
  case OP_COS: return interval_log_width(r->ar, u) < 1 ? wave_slope(r, id, c, at_c, -1) : NULL;
  case OP_EXP:
  case OP_SINH:
  case OP_COSH: return interval_log_width(r->ar, u) < 0 ? wave_slope(r, id, c, at_c, 1) : NULL;
  default: return NULL;
  }
}

// Where a derivative does not exist, as that of √u for u = [0, 0], the slope is any number.
static const void *slope(RealRanges *r, int id, int k, const void *at_centre) {
  r->scratch.used = r->complex_scratch.used = 0;
  const void *result = at_centre ? centred_slope(r, id, k, at_centre) : NULL;
  if (!result) result = partial(r, id, k);
  bool exists = !(interval_defects(r->ar, result) & NOWHERE_DEFINED);
  return exists ? result : calc_number(&r->scratch, INFINITY);
}

static void differentiate_choice(RealRanges *r, int id) {
  const Arith *ar = r->ar;
  const RealNode *node = &r->form->nodes[id];
  Truth truth = number_positive(ar, real_operand_range(r, node, 0));
  r->scratch.used = 0;
  const void *one = calc_number(&r->scratch, 1);
  void *gradient = gradient_of(r, id), *other = r->gradients->spare;
  add_gradient(r, gradient, node, truth == NO ? 2 : 1, one);
  if (truth != UNKNOWN) return;

  numbers_fill(ar, r->gradients->length[id], other, 0);
  add_gradient(r, other, node, 2, one);
  for (int j = 0; j < r->gradients->length[id]; j++)
    interval_hull(ar, number_at(ar, gradient, j), number_at(ar, gradient, j),
                  number_at(ar, other, j));
}

void real_ranges_jacobian(RealRanges *r, void *matrix, const void *at_centre) {
  const RealForm *form = r->form;
  const Gradients *g = r->gradients;
  for (int at = 0; at < form->live_count; at++) {
    int id = form->live[at];
    const RealNode *node = &form->nodes[id];
    numbers_fill(r->ar, g->length[id], gradient_of(r, id), 0);
    if (real_is_choice(node)) {
      differentiate_choice(r, id);
      continue;
    }
    for (int k = 0; k < node->count; k++)
      if (g->length[real_operands(form, node)[k].node] > 0)
        add_gradient(r, gradient_of(r, id), node, k, slope(r, id, k, at_centre));
  }

  size_t n = form->n;
  numbers_fill(r->ar, n * n, matrix, 0);
  for (size_t i = 0; i < n; i++) {
    int id = form->output[i];
    for (int k = 0; k < g->length[id]; k++)
      numbers_copy(r->ar, 1, number_at(r->ar, matrix, i * n + g->columns[g->start[id] + k]),
                   number_at(r->ar, gradient_of(r, id), k));
  }
}

const void *real_ranges_gradient(const RealRanges *r, int i, int *count, const int **columns) {
  int id = r->form->output[i];
  *count = r->gradients->length[id];
  *columns = r->gradients->columns + r->gradients->start[id];
  return gradient_of(r, id);
}

void real_ranges_add_gradients(Job *job, RealRanges *r) {
  const RealForm *form = r->form;
  const Arith *ar = r->ar;
  Gradients *g = r->gradients = JOB_NEW(job, Gradients, 1);
  g->start = JOB_NEW(job, size_t, form->count);
  g->length = JOB_NEW(job, int, form->count);
  g->place_start = JOB_NEW(job, size_t, form->operand_count);
  g->columns = JOB_NEW(job, int, form->n);
  for (int j = 0; j < form->n; j++) {
    g->start[j] = g->columns[j] = j;
    g->length[j] = 1;
  }

  size_t columns = form->n, places = 0;
  int *last_user = JOB_NEW(job, int, form->n), *place = JOB_NEW(job, int, form->n);
  for (int at = 0; at < form->live_count; at++) {
    int id = form->live[at];
    const RealNode *node = &form->nodes[id];
    g->start[id] = columns;
    JOB_RESERVE(job, g->columns, columns + form->n);
    for (int k = 0; k < node->count; k++) {
      int operand = real_operands(form, node)[k].node;
      g->place_start[node->first + k] = places;
      JOB_RESERVE(job, g->places, places + g->length[operand]);
      for (int i = 0; i < g->length[operand]; i++) {
        int column = g->columns[g->start[operand] + i];
        if (last_user[column] != id) {
          last_user[column] = id;
          place[column] = g->length[id]++;
          g->columns[columns++] = column;
        }
        g->places[places++] = place[column];
      }
    }
  }

  g->entries = numbers_new(job, ar, columns);
  g->spare = numbers_new(job, ar, form->n);
  numbers_fill(ar, form->n, g->entries, 1);
}
