#include "solver/sign.h"

#include "proof/enclosure.h"

#include <math.h>

static bool enclosure_has_one_sign(Engine *e, const Tape *tape, const void *point) {
  Enclosure *value = enclosure_new(e->job, tape, arith_in_hardware(&e->ar) ? 0 : e->ar.bits, false);
  enclosure_run_around(value, &e->ar, point, NULL);
  bool is_sure = enclosure_excluded(value) >= 0;
  job_free(e->job, value->job);
  return is_sure;
}

// F must change, but by less than half, over 1% of the way to the singular point.
static bool changes_little(Engine *e, const void *point, const void *singular) {
  Scratch s = e->scratch;
  const void *share = calc_number(&s, exp2(LOG_LOCAL));
  const void *way = calc(&s, OP_MUL, share, calc(&s, OP_SUB, singular, point));
  void *value = scratch_take(&s);
  numbers_copy(&e->ar, 1, value, evaluator_value(e->evaluator, point));
  const void *beside = evaluator_value(e->evaluator, calc(&s, OP_ADD, point, way));
  double log_change = engine_size(e, calc(&s, OP_SUB, beside, value));
  return log_change > -INFINITY && log_change < engine_size(e, value) + LOG_HALF;
}

bool sign_is_sure(Engine *e, const void *point, const void *singular) {
  const Tape *tape = e->evaluator->function.tape;
  return tape ? enclosure_has_one_sign(e, tape, point) : changes_little(e, point, singular);
}
