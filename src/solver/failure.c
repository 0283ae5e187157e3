// The status and the message of a run that has not come near a root.
#include "proof/obstacle.h"
#include "solver/run.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void run_conclude(Run *run, Status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  run->outcome.status = status;
  vsnprintf(run->outcome.message, sizeof run->outcome.message, format, arguments);
  va_end(arguments);
}

const char *failure_domain_advice(const Run *run) {
  return run->program->ar.is_complex || run->settings->box
             ? ""
             : "; if the root or the way to it is not real, give a complex start (st.complex)";
}

static const char OUT_OF_RANGE[] = "overflows or underflows; give digits, which have no such limit";

// Whether a value on the tape is infinite in double, at a point where F itself is a finite
// number. With no tape, only F can be seen.
static bool part_overflows(Engine *e, const void *point) {
  const Tape *tape = e->evaluator->function.tape;
  if (!arith_in_hardware(&e->ar)) return false;
  if (!tape) return engine_size(e, evaluator_value(e->evaluator, point)) == INFINITY;
  const void *values = evaluator_frame(e->evaluator, point)->values;
  bool is_infinite = false;
  for (int k = 0; k < tape->count && !is_infinite; k++)
    is_infinite = engine_component(e, values, k) == INFINITY;
  if (!is_infinite) return false;

  Enclosure *wide = enclosure_new(e->job, tape, e->ar.bits, e->ar.is_complex);
  enclosure_run_around(wide, &e->ar, point, NULL);
  bool is_finite = !(wide->defects & MAY_BE_UNDEFINED) && numbers_finite(&wide->ar, e->n, wide->f);
  job_free(e->job, wide->job);
  return is_finite;
}

static bool overflows_beside_x(Engine *e) {
  for (int side = -1; side <= 1; side += 2) {
    engine_displace(e, e->x, LOG_LOCAL, 0, side);
    if (part_overflows(e, e->trial)) return true;
  }
  return false;
}

void failure_at_start(Run *run) {
  if (run->function->tape && part_overflows(run->engine, run->engine->x)) {
    run_conclude(run, STATUS_NOT_FINITE, "F is not finite at the start, as a part of it %s",
                 OUT_OF_RANGE);
    return;
  }
  run_conclude(run, STATUS_NOT_FINITE, "F is not finite at the start%s",
               isnan(run->history[0].log_residual) ? failure_domain_advice(run) : "");
}

void failure_by_divergence(Run *run) {
  double log_size = fmax(run->history[run->iteration].log_size, run->outcome.log_refused_size);
  run_conclude(run, STATUS_DIVERGED, "the iterates run away: |x| has reached 1e%ld",
               lround(log_size * M_LN2 / M_LN10));
}

static void explain_step(Run *run) {
  long k = run->iteration + 1;
  Failure failure = run->outcome.failure;
  if (failure == STEP_OK)
    run_conclude(run, STATUS_DIVERGED,
                 "iteration %ld leaves the box; safeguard = true keeps a method inside", k);
  else if (failure == STEP_SINGULAR && run->program->single)
    run_conclude(run, STATUS_SINGULAR,
                 "iteration %ld divides by zero%s; approximations may have met", k,
                 run->engine->machine->length > 1 ? ", or must invert a singular matrix" : "");
  else if (failure == STEP_SINGULAR)
    run_conclude(run, STATUS_SINGULAR, "iteration %ld %s", k,
                 run->engine->n == 1
                     ? "divides by zero: a divided difference or a derivative vanishes"
                     : "must invert a singular matrix, or divides by zero");
  else if (failure == STEP_UNDEFINED_F)
    run_conclude(run, STATUS_NOT_FINITE,
                 "iteration %ld reaches a point where F overflows or is not defined%s", k,
                 failure_domain_advice(run));
  else if (failure == STEP_UNDEFINED_SLOPE)
    run_conclude(run, STATUS_NOT_FINITE,
                 "iteration %ld needs a derivative or a divided difference that is not finite", k);
  else
    run_conclude(run, STATUS_NOT_FINITE, "the step of iteration %ld is not finite", k);
}

static const char *obstacle(Engine *e, Advance advance) {
  if (advance == ADVANCE_POLE) return "F changes its sign at a pole: x is that pole, not a root";
  if (advance == ADVANCE_JUMP && obstacle_is_only_rounding(e->evaluator, e->x))
    return "F is continuous, but its rounding error jumps across zero at x; use more digits";
  if (advance == ADVANCE_JUMP)
    return "F changes its sign by a jump: x is at that jump, not at a root";
  if (e->ar.is_complex && !probe_is_analytic(e->evaluator, e->x, LOG_LOCAL))
    return "no step lowers the residual, as F is not analytic (conj, abs, re and im are not); "
           "solve for the real and the imaginary parts as a real system";

  if (engine_is_on_face(e))
    return "no root was found in the box: the descent of |F| ends at its boundary";

  double log_beside[2], log_residual = engine_size(e, e->f);
  for (int k = 0; k < 2; k++) {
    engine_displace(e, e->x, LOG_LOCAL, 0, 2 * k - 1);
    log_beside[k] = engine_size(e, evaluator_value(e->evaluator, e->trial));
  }
  if (log_beside[0] == log_residual && log_beside[1] == log_residual)
    return "no step lowers the residual: |F| is constant around x, which is not a root";
  if (advance == ADVANCE_CRAWL || fmin(log_beside[0], log_beside[1]) < log_residual)
    return "the residual falls too slowly to go on, and x is not near a root";
  return "no step lowers the residual: x is at a local minimum of |F|, not at a root";
}

void failure_explain(Run *run, Advance advance) {
  if (advance == ADVANCE_FAILURE)
    explain_step(run);
  else if (advance != ADVANCE_POLE && overflows_beside_x(run->engine))
    run_conclude(run, STATUS_STALLED, "the run cannot go on, as beside x a part of F %s",
                 OUT_OF_RANGE);
  else
    run_conclude(run, STATUS_STALLED, "%s%s", obstacle(run->engine, advance),
                 advance == ADVANCE_MINIMUM ? failure_domain_advice(run) : "");
}
