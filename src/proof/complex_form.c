#include "proof/complex_form.h"

#include <math.h>

// With fewer turns a rectangle grows less than 2^6 times, and the real form is faster.
enum { LEAST_TURNS = 12 };

struct ComplexForm {
  Enclosure *enclosure;
  void *jacobian;
};

// On the whole plane, every branch of F counts.
static bool turns_often(Job *job, const Tape *tape) {
  Enclosure *e = enclosure_new(job, tape, 0, true);
  numbers_fill(&e->ar, e->inputs, e->box, INFINITY);
  enclosure_run(e);

  bool is_often = false;
  for (size_t i = 0; i < e->outputs; i++)
    is_often |= e->ar.ops->intervals->turns(number_at(&e->ar, e->f, i)) >= LEAST_TURNS;
  job_free(job, e->job);
  return is_often;
}

ComplexForm *complex_form_new(Job *parent, const Tape *tape, const Arith *real) {
  if (!tape->graph->ar.is_complex || !turns_often(parent, tape)) return NULL;
  Job *job = job_part(parent);
  job->threads = 1;

  Enclosure *e = enclosure_new(job, tape, real->bits > DOUBLE_BITS ? real->bits : 0, true);
  e->slopes = slopes_new(e->interpreter);
  ComplexForm *form = JOB_NEW(job, ComplexForm, 1);
  *form = (ComplexForm){e, numbers_new(job, &e->ar, e->inputs * e->outputs)};
  return form;
}

bool complex_form_run(ComplexForm *form, void *f, const void *box) {
  Enclosure *e = form->enclosure;
  for (size_t j = 0; j < e->inputs; j++)
    interval_join(&e->ar, number_at(&e->ar, e->box, j), &e->real, number_at(&e->real, box, 2 * j));
  enclosure_run(e);
  if (e->defects) return false;

  for (size_t i = 0; i < e->outputs; i++)
    numbers_copy(&e->real, 2, number_at(&e->real, f, 2 * i), number_at(&e->ar, e->f, i));
  return true;
}

bool complex_form_excludes(const ComplexForm *form) {
  return enclosure_excluded(form->enclosure) >= 0;
}

// By Cauchy and Riemann, the derivative p + iq is the block (p -q; q p).
void complex_form_jacobian(ComplexForm *form, void *matrix) {
  Enclosure *e = form->enclosure;
  const Arith *real = &e->real;
  size_t n = e->inputs;
  enclosure_jacobian(e, form->jacobian);

  for (size_t k = 0; k < n * n; k++) {
    const void *p = number_at(&e->ar, form->jacobian, k), *q = number_at(real, p, 1);
    void *upper = number_at(real, matrix, k / n * 4 * n + k % n * 2);
    void *lower = number_at(real, upper, 2 * n);
    numbers_copy(real, 1, upper, p);
    number_unary(real, OP_NEG, number_at(real, upper, 1), q);
    numbers_copy(real, 1, lower, q);
    numbers_copy(real, 1, number_at(real, lower, 1), p);
  }
}
