// A job owns everything that one piece of work allocates, so the work can fail at any depth.
#ifndef STEFFEN_JOB_H
#define STEFFEN_JOB_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Job Job;
typedef struct Block Block;

// lua/steffen/util/errors.lua describes the kinds.
typedef enum {
  ERROR_OTHER,
  ERROR_MEMORY,
  ERROR_LIMIT,
  ERROR_TRACED,
  ERROR_ONE_UNKNOWN,
  ERROR_REAL_ARITHMETIC,
  ERROR_INTERRUPT
} ErrorKind;

// How a job reaches whoever runs it. Neither `fail` nor `abandon` returns.
typedef struct {
  void (*fail)(void *owner, ErrorKind kind, const char *message);
  bool (*interrupted)(void *owner); // any thread may ask
  void (*abandon)(void *owner);
  void (*reclaim)(void *owner); // frees what memory it can; may be NULL
} JobHooks;

struct Job {
  const JobHooks *hooks;
  void *owner;
  int threads;
  Block *blocks;
};

// Zeroed memory that lives until job_free or job_release.
__attribute__((returns_nonnull)) void *job_alloc(Job *job, size_t count, size_t size);
#define JOB_NEW(job, Type, count) ((Type *)job_alloc(job, count, sizeof(Type)))

// Makes room for `count` items in a growing array, whose new part is not zeroed.
__attribute__((returns_nonnull)) void *job_reserve(Job *job, void *array, size_t count,
                                                   size_t size);
#define JOB_RESERVE(job, array, count) ((array) = job_reserve(job, array, count, sizeof *(array)))

// `cleanup(memory)` will run just before that memory is freed.
void job_on_free(void *memory, void (*cleanup)(void *memory));
// The size of that memory.
size_t job_bytes_of(void *memory);
void job_free(Job *job, void *memory);
void job_release(Job *job);

// A job for a part of the work. It ends with its parent, or with job_free(parent, part).
Job *job_part(Job *parent);

// Fails unless a library could allocate so many bytes; GMP and OpenBLAS cannot report a refusal.
void job_need_room(Job *job, double bytes);
// The same for what F cannot do without: an ERROR_LIMIT that ends with `purpose`, as ", for a
// matrix".
void job_need_room_for(Job *job, double bytes, const char *purpose);
// The same for bytes that a library is about to take. Small amounts are added up before a check.
void job_expect(Job *job, double bytes);
// The same for bytes that a library may take at any time, for the numbers in this memory. Until it
// is freed, every check leaves room for them.
void job_pledge(Job *job, void *memory, double bytes);

__attribute__((format(printf, 3, 4))) _Noreturn void job_fail_as(Job *job, ErrorKind kind,
                                                                 const char *format, ...);
#define job_fail(job, ...) job_fail_as(job, ERROR_OTHER, __VA_ARGS__)

// Whether the user has pressed Ctrl-C. A task may ask too, and then return at once.
bool job_is_interrupted(const Job *job);

// Leaves the work if the user has pressed Ctrl-C.
void job_poll(Job *job);

#endif
