#include "base/job.h"

#include "base/memory.h"
#include "base/pages.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

struct Block {
  alignas(max_align_t) Block *next;
  Block *previous;
  size_t bytes, pledged;
  void (*cleanup)(void *memory);
};

// The system is asked for its free memory once for so many new bytes.
enum { CHECK_EVERY = MEMORY_RESERVE / 2, MEGABYTE = 1 << 20 };

static atomic_size_t bytes_held, bytes_checked, bytes_pledged;

static Block *block_of(void *memory) {
  return (Block *)memory - 1;
}

static void link_block(Job *job, Block *block) {
  block->previous = NULL;
  block->next = job->blocks;
  if (block->next) block->next->previous = block;
  job->blocks = block;
  bytes_held += block->bytes;
}

static void unlink_block(Job *job, Block *block) {
  *(block->previous ? &block->previous->next : &job->blocks) = block->next;
  if (block->next) block->next->previous = block->previous;
  size_t held = atomic_fetch_sub(&bytes_held, block->bytes) - block->bytes;
  if (held < bytes_checked) bytes_checked = held;
}

static _Noreturn void refuse(Job *job, double bytes, const char *purpose) {
  job_fail_as(job, *purpose ? ERROR_LIMIT : ERROR_MEMORY,
              "not enough memory: this needs another %.0f MB, and %.0f MB are free%s",
              bytes / MEGABYTE + 1, memory_room((double)bytes_held) / MEGABYTE, purpose);
}

void job_need_room_for(Job *job, double bytes, const char *purpose) {
  bytes += (double)bytes_pledged;
  if (memory_suffices((double)bytes_held, bytes)) return;
  if (job->hooks->reclaim) job->hooks->reclaim(job->owner);
  if (!memory_suffices((double)bytes_held, bytes)) refuse(job, bytes + MEMORY_RESERVE, purpose);
}

void job_need_room(Job *job, double bytes) {
  job_need_room_for(job, bytes, "");
}

void job_expect(Job *job, double bytes) {
  static _Thread_local double unchecked;
  unchecked += bytes;
  if (unchecked < CHECK_EVERY / 4.0) return;
  unchecked = 0;
  job_need_room(job, bytes);
}

void job_pledge(Job *job, void *memory, double bytes) {
  job_expect(job, bytes);
  block_of(memory)->pledged += (size_t)bytes;
  bytes_pledged += (size_t)bytes;
}

static size_t checked_bytes(Job *job, size_t count, size_t size) {
  double bytes = (double)count * (double)size;
  if (bytes + (double)bytes_held > (double)bytes_checked + CHECK_EVERY) {
    job_need_room(job, bytes);
    bytes_checked = bytes_held + count * size;
  }
  return count * size;
}

void *job_alloc(Job *job, size_t count, size_t size) {
  size_t bytes = checked_bytes(job, count, size);
  Block *block = calloc(1, sizeof(Block) + bytes);
  if (!block) refuse(job, (double)bytes, "");
  block->bytes = bytes;
  pages_prefer_huge(block, bytes);
  link_block(job, block);
  return block + 1;
}

void *job_reserve(Job *job, void *array, size_t count, size_t size) {
  if (!array) return job_alloc(job, count + 16, size);
  Block *old = block_of(array);
  if (count * size <= old->bytes) return array;
  size_t bytes = checked_bytes(job, count + count / 2, size);
  unlink_block(job, old);
  Block *block = realloc(old, sizeof(Block) + bytes);
  if (!block) {
    link_block(job, old);
    refuse(job, (double)bytes, "");
  }
  block->bytes = bytes;
  pages_prefer_huge(block, bytes);
  link_block(job, block);
  return block + 1;
}

void job_on_free(void *memory, void (*cleanup)(void *memory)) {
  block_of(memory)->cleanup = cleanup;
}

size_t job_bytes_of(void *memory) {
  return block_of(memory)->bytes;
}

void job_free(Job *job, void *memory) {
  if (!memory) return;
  Block *block = block_of(memory);
  unlink_block(job, block);
  if (block->pledged) bytes_pledged -= block->pledged;
  if (block->cleanup) block->cleanup(memory);
  free(block);
}

void job_release(Job *job) {
  for (Block *block = job->blocks, *next; block; block = next) {
    next = block->next;
    job_free(job, block + 1);
  }
}

static void release_part(void *part) {
  job_release(part);
}

Job *job_part(Job *parent) {
  Job *part = JOB_NEW(parent, Job, 1);
  *part = (Job){parent->hooks, parent->owner, parent->threads, NULL};
  job_on_free(part, release_part);
  return part;
}

void job_fail_as(Job *job, ErrorKind kind, const char *format, ...) {
  char message[400];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  job->hooks->fail(job->owner, kind, message);
  abort();
}

bool job_is_interrupted(const Job *job) {
  return job->hooks->interrupted(job->owner);
}

void job_poll(Job *job) {
  if (job_is_interrupted(job)) job->hooks->abandon(job->owner);
}
