// The enclosure of the tape at a point, in double, is as wide as the rounding errors of F can be
// there, however far F magnifies them.
#include "proof/agreement.h"

#include "proof/enclosure.h"

#include <math.h>

// The enclosure allows the C library 4 ulps. Its complex and special functions may lose more.
enum { LOG_SLACK = 8 };

// Where the tape is not defined, as atan(1/x) is at 0, the enclosure is empty and has no width.
static bool component_agrees(const Enclosure *e, const void *range, const Arith *ar,
                             const void *own, const void *value) {
  unsigned defects = interval_defects(&e->ar, range);
  if (!numbers_finite(ar, 1, own)) return !numbers_finite(ar, 1, value);
  if (!numbers_finite(ar, 1, value))
    return !(defects & NOWHERE_DEFINED) &&
           (defects & MAY_BE_UNDEFINED || !numbers_finite(&e->ar, 1, range));

  double gap[2], log_error = number_magnitude(ar, own) - DOUBLE_BITS;
  if (!(defects & NOWHERE_DEFINED)) log_error = fmax(log_error, interval_log_width(&e->ar, range));
  number_binary(ar, OP_SUB, gap, value, own);
  return number_magnitude(ar, gap) <= log_error + LOG_SLACK;
}

static bool all_agree(Job *job, const Tape *tape, const Arith *ar, const void *x,
                      const void *values) {
  void *nodes = numbers_new(job, ar, tape->count), *own = numbers_new(job, ar, tape->outputs);
  numbers_copy(ar, tape->inputs, nodes, x);
  interpreter_run(interpreter_new(job, tape, ar), own, nodes);
  job_free(job, nodes);
  if (ar->ops->equal(ar, tape->outputs, own, values)) return true;

  Enclosure *e = enclosure_new(job, tape, 0, ar->is_complex);
  enclosure_run_around(e, ar, x, NULL);
  for (int i = 0; i < tape->outputs; i++)
    if (!component_agrees(e, number_at(&e->ar, e->f, i), ar, number_at(ar, own, i),
                          number_at(ar, values, i)))
      return false;
  return true;
}

bool tape_agrees(Job *job, const Tape *tape, const Arith *ar, const void *x, const void *values) {
  Job *work = job_part(job);
  bool agrees = all_agree(work, tape, ar, x, values);
  job_free(job, work);
  return agrees;
}
