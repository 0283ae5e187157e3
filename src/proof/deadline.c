#include "proof/deadline.h"

#include <setjmp.h>

// The work that this thread may leave.
static _Thread_local struct {
  Deadline *deadline; // or NULL
  jmp_buf exit;
} current;

bool deadline_run(Deadline *deadline, void (*work)(void *data), void *data) {
  if (deadline_has_passed(deadline)) return false;
  if (setjmp(current.exit)) return false;
  current.deadline = deadline;
  work(data);
  current.deadline = NULL;
  return true;
}

static bool must_leave(void *owner) {
  (void)owner;
  return current.deadline && deadline_has_passed(current.deadline);
}

static void leave(void *owner) {
  (void)owner;
  current.deadline = NULL;
  longjmp(current.exit, 1);
}

void deadline_poll(void) {
  if (must_leave(NULL)) leave(NULL);
}

// A failure leaves the work too. The owner of such a job is its parent.
static void fail(void *owner, ErrorKind kind, const char *message) {
  current.deadline = NULL;
  job_fail_as(owner, kind, "%s", message);
}

static void reclaim(void *owner) {
  const Job *parent = owner;
  if (parent->hooks->reclaim) parent->hooks->reclaim(parent->owner);
}

Job *deadline_job(Job *parent) {
  static const JobHooks hooks = {fail, must_leave, leave, reclaim};
  Job *job = job_part(parent);
  job->hooks = &hooks;
  job->owner = parent;
  return job;
}
