#include "linalg/supernodal.h"

#include "base/aside.h"
#include "number/blas.h"

#include <cblas.h>
#include <malloc.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
  alignas(max_align_t) atomic_int references;
  void (*destroy)(void *shared);
  void (*call)(void *shared);
} Header;

static atomic_int calls_in_progress;

static Header *header_of(void *shared) {
  return (Header *)shared - 1;
}

void *shared_retain(void *shared) {
  header_of(shared)->references++;
  return shared;
}

void shared_release(void *shared) {
  if (!shared || --header_of(shared)->references > 0) return;
  header_of(shared)->destroy(shared);
  free(header_of(shared));
}

static void release_held(void *holder) {
  shared_release(*(void **)holder);
}

void *shared_new(Job *job, size_t bytes, void (*destroy)(void *shared)) {
  void **holder = JOB_NEW(job, void *, 1);
  job_on_free((void *)holder, release_held);
  job_need_room(job, (double)bytes);
  Header *header = calloc(1, sizeof *header + bytes);
  if (!header) job_fail_as(job, ERROR_MEMORY, "not enough memory for the sparse factorisation");

  header->references = 1;
  header->destroy = destroy;
  return *holder = header + 1;
}

#ifdef __GLIBC__
// OpenBLAS unmaps its buffers as the process ends, which would crash a call that Ctrl-C has left
// running. So the process then ends before the libraries do.
static void end_before_libraries(int status, void *unused) {
  (void)unused;
  if (calls_in_progress == 0) return;
  (void)fflush(NULL);
  _exit(status);
}
#endif

static void make_call(void *shared) {
  header_of(shared)->call(shared);
  calls_in_progress--;
}

static void run_aside(Job *job, void (*call)(void *shared), void *shared) {
#ifdef __GLIBC__
  static atomic_bool is_watching_exit;
  if (!atomic_exchange(&is_watching_exit, true)) on_exit(end_before_libraries, NULL);
#endif

  header_of(shared)->call = call;
  calls_in_progress++;
  aside_run(job, make_call, shared_release, shared_retain(shared));
  shared_release(shared);
}

// It saves time from 500 operations an entry, which is CHOLMOD's own rule. Before that it still
// saves about a quarter of the memory, which matters once the factors take half a gigabyte.
bool dissection_pays(Fill fill) {
  const double least_per_entry = 500, least_entries = 6e7;
  return fill.operations >= least_per_entry * fill.entries || fill.entries >= least_entries;
}

// METIS cannot report a refusal. CHOLMOD's manual bounds its need by 10 entries + 50 n integers.
void supernodal_order(const Matrix *a, void (*find)(void *shared), void *shared) {
  job_need_room(a->job, (10 * (double)matrix_entries(a) + 50 * (double)a->space->n) * sizeof(int));
  run_aside(a->job, find, shared);
}

void supernodal_factor(Job *job, double bytes, double operations, void (*factor)(void *shared),
                       void *shared) {
  // OpenBLAS maps its buffer in its first call, which must come before the factors take the room.
  double one = 1, solution = 1;
  blas_prepare(job, operations);
  cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, 1, 1, 1, &one, 1,
              &solution, 1);

#ifdef __GLIBC__
  // Factors this large get new pages, so malloc may give back those that the analysis has left.
  const double least_trimmed = 1e8;
  if (bytes > least_trimmed) malloc_trim(0);
#endif
  job_need_room(job, bytes);
  run_aside(job, factor, shared);
}
