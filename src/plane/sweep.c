#include "plane/sweep.h"

#include "base/clock.h"
#include "base/pool.h"

#include <setjmp.h>
#include <stdio.h>

static const double SECONDS_BETWEEN_REPORTS = 0.05;

// Another thread cannot raise a Lua error, so its job keeps the message and leaves the task.
typedef struct {
  const Job *parent;
  Job *job;
  void *worker;
  jmp_buf leave;
  ErrorKind kind;
  char failure[400];
} Thread;

// The items from `first` to `end`, between two reports.
typedef struct {
  const Sweep *sweep;
  Thread *threads;
  size_t first, end;
} Round;

static void record_failure(void *owner, ErrorKind kind, const char *message) {
  Thread *thread = owner;
  thread->kind = kind;
  snprintf(thread->failure, sizeof thread->failure, "%s", message);
  longjmp(thread->leave, 1);
}

static bool interrupted(void *owner) {
  const Job *parent = ((Thread *)owner)->parent;
  return job_is_interrupted(parent);
}

// The parent sees Ctrl-C for itself once the threads are back.
static void abandon(void *owner) {
  record_failure(owner, ERROR_INTERRUPT, "interrupted!");
}

static const JobHooks THREAD_HOOKS = {record_failure, interrupted, abandon, NULL};

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

static void run_chunk(void *context, size_t index, int thread_index) {
  const Round *round = context;
  const Sweep *sweep = round->sweep;
  Thread *const thread = &round->threads[thread_index];
  if (thread->failure[0] || setjmp(thread->leave)) return;

  if (!thread->worker) thread->worker = sweep->worker_new(thread->job, sweep->context);
  size_t first = round->first + index * sweep->chunk;
  sweep->work(thread->worker, first, smaller(first + sweep->chunk, round->end));
}

static void finish_worker(void *context, size_t index, int thread_index) {
  (void)thread_index;
  const Round *round = context;
  Thread *const thread = &round->threads[index];
  if (!thread->worker || thread->failure[0] || setjmp(thread->leave)) return;
  round->sweep->finish(thread->worker);
}

static Thread *threads_new(Job *job) {
  Thread *threads = JOB_NEW(job, Thread, job->threads);
  for (int k = 0; k < job->threads; k++) {
    threads[k].parent = job;
    threads[k].job = job_part(job);
    if (job->threads > 1) *threads[k].job = (Job){&THREAD_HOOKS, &threads[k], 1, NULL};
  }
  return threads;
}

// A report calls Lua, so it must wait for the end of a round. Rounds grow until they are seen.
void sweep_run(Job *job, const Plane *plane, const Sweep *sweep) {
  Round round = {sweep, threads_new(job), 0, 0};
  const Progress *progress = &plane->progress;
  size_t round_size = 4 * (size_t)job->threads * sweep->chunk;

  while (round.end < plane->count) {
    double started = clock_seconds();
    round.first = round.end;
    round.end = smaller(round.first + round_size, plane->count);
    size_t chunks = (round.end - round.first + sweep->chunk - 1) / sweep->chunk;
    pool_run(job, chunks, POOL_LONG_WORK, run_chunk, &round);

    double done = progress->done + progress->share * (double)round.end / (double)plane->count;
    if (progress->report) progress->report(progress->context, done);
    if (clock_seconds() - started < SECONDS_BETWEEN_REPORTS) round_size *= 2;
  }
  if (sweep->finish) pool_run(job, job->threads, POOL_LONG_WORK, finish_worker, &round);

  for (int k = 0; k < job->threads; k++)
    if (round.threads[k].failure[0])
      job_fail_as(job, round.threads[k].kind, "%s", round.threads[k].failure);
}
