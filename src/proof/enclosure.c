#include "proof/enclosure.h"

#include "number/formula.h"

#include <math.h>
#include <string.h>

Enclosure *enclosure_new(Job *parent, const Tape *tape, long bits, bool is_complex) {
  Job *job = job_part(parent);
  Enclosure *e = JOB_NEW(job, Enclosure, 1);
  *e = (Enclosure){.job = job,
                   .ar = arith_intervals(bits, is_complex),
                   .real = arith_intervals(bits, false),
                   .inputs = tape->inputs,
                   .outputs = tape->outputs};
  e->box = numbers_new(job, &e->ar, tape->count);
  e->f = numbers_new(job, &e->ar, e->outputs);
  e->interpreter = interpreter_new(job, tape, &e->ar);
  return e;
}

void enclosure_place(Enclosure *e, const Arith *from, const void *x, const double *log_radius) {
  numbers_convert(&e->ar, e->inputs, e->box, from, x);
  if (!log_radius) return;
  void *radius = numbers_new(e->job, &e->real, 1);
  for (size_t j = 0; j < e->inputs; j++) {
    void *side = number_at(&e->ar, e->box, j);
    double plain = exp2(log_radius[j]);
    if (isnormal(plain))
      number_set(&e->real, radius, plain);
    else
      number_set_scaled(&e->real, radius, 1, log_radius[j]);
    interval_widen(&e->ar, side, side, radius);
  }
  job_free(e->job, radius);
}

void enclosure_run(Enclosure *e) {
  interpreter_run(e->interpreter, e->f, e->box);
  e->defects = 0;
  for (size_t i = 0; i < e->outputs; i++)
    e->defects |= interval_defects(&e->ar, number_at(&e->ar, e->f, i));
}

long enclosure_excluded(const Enclosure *e) {
  for (size_t i = 0; i < e->outputs; i++)
    if (!interval_contains_zero(&e->ar, number_at(&e->ar, e->f, i))) return (long)i;
  return -1;
}

double enclosure_log_least_slope(const Enclosure *e) {
  const Tape *tape = e->interpreter->tape;
  Scratch s = scratch_new(e->job, &e->ar);
  double log_least = 0;
  for (int id = 0; id < tape->count; id++, s.used = 0) {
    const Node *node = &tape->nodes[id];
    bool is_reciprocal = node->op == OP_DIV && tape->nodes[node->arg[1]].op != NODE_CONSTANT;
    if (!op_is_costly(node->op) && !is_reciprocal) continue;
    const void *slope =
        formula_derivative(&s, node->op, 0, number_at(&e->ar, e->box, node->arg[0]),
                           number_at(&e->ar, e->box, node->arg[1]), number_at(&e->ar, e->box, id));
    if (!number_is_zero(&e->ar, slope))
      log_least = fmin(log_least, number_magnitude(&e->ar, slope));
  }
  return log_least;
}

typedef struct {
  const Enclosure *enclosure;
  void *value;
  double log_least, log_largest;
} Span;

static void span_value(Span *span, const void *value) {
  const Arith *ar = &span->enclosure->ar;
  if (!numbers_finite(ar, 1, value) || interval_contains_zero(ar, value)) return;
  span->log_least = fmin(span->log_least, number_magnitude(ar, value));
  span->log_largest = fmax(span->log_largest, number_magnitude(ar, value));
}

// A constant such as 2 + 1e-400 hides a size in its operands, and a long decimal in its last digit.
// An expression can be vast, so only the parts nearest to its top are read.
static void span_constant(Span *span, Constant *whole) {
  enum { MOST_PARTS = 32 };
  Constant *parts[MOST_PARTS] = {whole};
  for (int k = 0, count = 1; k < count; k++) {
    Constant *c = parts[k];
    constant_read(span->enclosure->job, &span->enclosure->ar, span->value, c);
    span_value(span, span->value);
    if (c->form == FORM_DECIMAL)
      span->log_least = fmin(span->log_least, -log2(10) * (double)strlen(c->decimal));
    if (c->form >= OP_COUNT || count + 2 > MOST_PARTS) continue;
    parts[count++] = c->operands[0];
    if (c->operands[1] != c->operands[0]) parts[count++] = c->operands[1];
  }
}

double enclosure_log_span(const Enclosure *e) {
  const Tape *tape = e->interpreter->tape;
  Span span = {e, numbers_new(e->job, &e->ar, 1), 0, 0};
  for (int k = 0; k < tape->count; k++) span_value(&span, number_at(&e->ar, e->box, k));
  for (int k = 0; k < tape->graph->constant_count; k++) {
    span_value(&span, number_at(&e->ar, e->interpreter->constants, k));
    Constant *exact = tape->graph->constants[k].exact;
    if (exact) span_constant(&span, exact);
  }
  return span.log_largest - span.log_least;
}

void enclosure_jacobian(Enclosure *e, void *matrix) {
  if (!e->slopes) e->slopes = slopes_new(e->interpreter);
  numbers_fill(&e->ar, e->outputs * e->inputs, matrix, 0);
  slopes_run(e->slopes, matrix, NULL, e->box, e->box);
}
