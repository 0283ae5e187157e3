// Evaluates a whole expression, and again with more bits for as long as it cancels.
#include "base/memory.h"
#include "constant/evaluation.h"

#include <float.h>
#include <math.h>
#include <pthread.h>

// A reading starts with GUARD_BITS more than it needs, and must have SPARE_BITS more right. It
// gives up beyond 4 times the bits that it needs plus MOST_EXTRA_BITS.
enum { GUARD_BITS = 64, SPARE_BITS = 8, MOST_EXTRA_BITS = 1 << 18 };

// Guards the evaluations and the lists of work. A job must not fail while it is held.
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static bool is_evaluated(const Constant *c, long bits) {
  return c->last && c->last->bits >= bits;
}

// FLINT aborts when it meets the end of the memory, so that is watched for.
static void poll_unlocked(Job *job, long bits) {
  const double temporaries = 50;
  static double unchecked_bytes;
  unchecked_bytes += (double)sizeof(Evaluation) + (double)bits / 4;
  bool checks_room = unchecked_bytes > MEMORY_RESERVE / 8.0;
  if (checks_room) unchecked_bytes = 0;

  double needed = temporaries * (double)bits / 8;
  bool lacks_room = checks_room && !memory_suffices(0, needed);
  if (!lacks_room && !job_is_interrupted(job)) return;
  pthread_mutex_unlock(&lock);
  job_poll(job);
  job_fail_as(job, ERROR_MEMORY, "not enough memory to evaluate a constant to %ld bits", bits);
}

// Depth first. Each constant on the way down points back to the one that waits for it.
static void evaluate_all(Job *job, Constant *root, long bits) {
  root->next = NULL;
  for (Constant *c = root; c;) {
    Constant *waited_for = NULL;
    for (int k = 0; c->form < OP_COUNT && k < 2; k++)
      if (!is_evaluated(c->operands[k], bits)) waited_for = c->operands[k];
    if (waited_for) {
      waited_for->next = c;
      c = waited_for;
      continue;
    }

    poll_unlocked(job, bits);
    if (!evaluation_update(c, bits)) {
      pthread_mutex_unlock(&lock);
      job_fail(job, "the exponent of %.60s is out of range", c->decimal);
    }
    c = c->next;
  }
}

// Whether each part has so many bits right, or, if that is all that can be had, the larger one.
static bool is_accurate(const Evaluation *e, long bits, bool larger_part_suffices) {
  if (!e->is_known || !acb_is_finite(e->ball)) return e->is_known;
  if (larger_part_suffices) return acb_rel_accuracy_bits(e->ball) >= bits;
  return arb_rel_accuracy_bits(acb_realref(e->ball)) >= bits &&
         arb_rel_accuracy_bits(acb_imagref(e->ball)) >= bits;
}

// Takes the lock, and returns with it held.
static const Evaluation *evaluate(Job *job, Constant *c, long bits) {
  pthread_mutex_lock(&lock);
  for (long working = bits + GUARD_BITS;; working = 2 * c->last->bits) {
    if (!is_evaluated(c, working)) evaluate_all(job, c, working);
    bool is_last_try = c->last->bits >= 4 * bits + MOST_EXTRA_BITS;
    if (is_accurate(c->last, bits + SPARE_BITS, is_last_try)) return c->last;
    if (is_last_try) break;
  }
  pthread_mutex_unlock(&lock);
  job_fail(job, "the digits of this constant cannot be found: it cancels too far, or lies at a "
                "pole; compute with st.number");
}

// Whatever was typed to get a float lies within 3ε of it. That is all that a double can show, and
// it spares the search for what it was.
static bool encloses_float(const Arith *ar, void *out, const Constant *c) {
  const long surely_exact_bits = 8;
  if (!ar->ops->intervals || ar->bits > DOUBLE_BITS || c->form != FORM_FLOAT ||
      !isnormal(3 * DBL_EPSILON * c->lua_float) ||
      number_significant_bits(&ARITH_DOUBLE, &c->lua_float) <= surely_exact_bits)
    return false;

  acb_t ball;
  acb_init(ball);
  acb_set_d(ball, c->lua_float);
  mag_set_d(arb_radref(acb_realref(ball)), 3 * DBL_EPSILON * c->lua_float);
  ar->ops->from_ball(ar, out, ball);
  acb_clear(ball);
  return true;
}

void constant_read(Job *job, const Arith *ar, void *out, Constant *c) {
  if (ar->ops->from_constant) {
    ar->ops->from_constant(ar, out, c, NULL, NULL);
  } else if (!encloses_float(ar, out, c)) {
    ar->ops->from_ball(ar, out, evaluate(job, c, ar->bits)->ball);
    pthread_mutex_unlock(&lock);
  }
}

// A ball that is not a point is evaluated again, until it leaves the value or settles on it.
bool constant_equals(Job *job, Constant *c, double value) {
  acb_t point;
  acb_init(point);
  acb_set_d(point, value); // so short a number allocates nothing
  for (long bits = DOUBLE_BITS;; bits *= 2) {
    acb_srcptr ball = evaluate(job, c, bits)->ball;
    bool is_equal = acb_equal(ball, point);
    bool is_open = !is_equal && acb_is_finite(ball) && acb_contains(ball, point);
    pthread_mutex_unlock(&lock);
    if (!is_open || bits > MOST_EXTRA_BITS) return is_equal;
  }
}

double constant_rounded_float(const Constant *c) {
  pthread_mutex_lock(&lock);
  double rounded_float = c->last ? c->last->rounded_float : 0;
  pthread_mutex_unlock(&lock);
  return rounded_float;
}
