// The undecided pixels are followed in blocks of whole rows, since each orbit needs a watcher.
#include "plane/attractors.h"

#include "number/vector.h"
#include "plane/continuation.h"

#include <math.h>
#include <string.h>

enum { BLOCK = 1 << 15 }; // pixels, and the rest of a row

// What becomes of an orbit. Of several that belong to one pixel, the last in this list prevails.
typedef enum { END_ROOT, END_DIVERGED, END_CREEPING, END_UNSETTLED, END_SETTLED } End;

typedef struct {
  End end;
  int count;     // of iterations, for the plane
  Settled orbit; // if it has settled
} Verdict;

typedef struct {
  Job *job;
  const Plane *plane;
  const Survey *survey;
  Watch watch;
  Strip ***strips; // of each start with a pencil
  size_t orbits;   // of a pixel

  Plane block; // its items are the first of `pixels`
  size_t *pixels;
  size_t first_row, end_row;
  Verdict *verdicts; // by item

  Settled *settled;
  size_t settled_count;
  Basins basins;
} Search;

static bool is_slow(const Watcher *watcher) {
  return watcher->stage == WATCH_SLOW || watcher->stage == WATCH_ESCAPING;
}

static End end_of(const Search *s, const Watcher *watcher, uint16_t outcome) {
  // An orbit that left when it was displaced had come to rest on a repelling point.
  if (outcome != OUTCOME_UNDECIDED && watcher->displacements > 0) return END_UNSETTLED;
  if (outcome != OUTCOME_UNDECIDED) return outcome == OUTCOME_DIVERGED ? END_DIVERGED : END_ROOT;

  if (watcher->stage == WATCH_SETTLED) return END_SETTLED;
  if (is_slow(watcher)) return s->survey->takes_slow ? END_SETTLED : END_CREEPING;
  return watcher->stage == WATCH_CREEPING ? END_CREEPING : END_UNSETTLED;
}

static Verdict verdict_on(const Search *s, size_t item, size_t start) {
  const Watcher *watcher = &s->watch.watchers[item];
  Verdict verdict = {.end = end_of(s, watcher, s->block.outcomes[item])};
  verdict.count = verdict.end == END_DIVERGED ? s->block.iterations[item] : watcher->last;

  double closeness =
      is_slow(watcher) ? 2 * watcher->radius : watch_closeness(&s->watch, watcher->lowest);
  verdict.orbit = (Settled){.pixel = s->pixels[item],
                            .start = start,
                            .period = watcher->period,
                            .iterations = watcher->last,
                            .lowest = watcher->lowest,
                            .closeness = closeness,
                            .is_slow = is_slow(watcher),
                            .escapes = watcher->stage == WATCH_ESCAPING};
  return verdict;
}

static bool prevails(const Verdict *a, const Verdict *b) {
  if (a->end != b->end) return a->end > b->end;
  return a->end == END_SETTLED && a->orbit.period < b->orbit.period;
}

// The count of a pixel is the index of its first iterate within tol of the first point of its
// cycle, which takes a second run. A slow orbit may never get there, and keeps the count it has.
static void follow_orbits(Search *s, size_t start) {
  Plane *block = &s->block;
  Watcher *watchers = s->watch.watchers;
  memset(watchers, 0, block->count * sizeof *watchers);
  plane_compute(s->job, block);
  block->progress.done += block->progress.share;

  bool has_arrivals = false;
  for (size_t i = 0; i < block->count; i++) {
    Verdict verdict = verdict_on(s, i, start);
    watchers[i] = (Watcher){.stage = WATCH_UNSETTLED}; // which ends at its start
    if (!prevails(&verdict, &s->verdicts[i])) continue;

    s->verdicts[i] = verdict;
    if (verdict.end != END_SETTLED || verdict.orbit.is_slow) continue;
    has_arrivals = true;
    watchers[i] = (Watcher){.stage = WATCH_ARRIVING,
                            .reference = verdict.orbit.lowest,
                            .radius = fmax(s->watch.tolerance, verdict.orbit.closeness)};
  }
  if (!has_arrivals) return;

  Plane again = *block;
  again.progress.report = NULL;
  plane_compute(s->job, &again);
  for (size_t i = 0; i < block->count; i++)
    if (watchers[i].radius > 0) s->verdicts[i].count = watchers[i].last;
}

// The roots of a start's pencil at the pixels of the block: root k of item i is at k · count + i.
static const void *solve_pencil(const Search *s, Job *job, size_t start) {
  const Arith *ar = &s->plane->program->ar;
  size_t degree = s->survey->starts[start].pencil->degree;
  size_t width = s->plane->width, count = s->block.count, item = 0;
  void *roots = numbers_new(job, ar, degree * count),
       *in_row = numbers_new(job, ar, degree * width);

  for (size_t row = s->first_row; row < s->end_row; row++) {
    for (size_t column = 0; column < width; column += STRIP_COLUMNS)
      strip_advance(s->strips[start][column / STRIP_COLUMNS], number_at(ar, in_row, column), width);
    job_poll(job);

    for (; item < count && s->pixels[item] < (row + 1) * width; item++) {
      for (size_t k = 0; k < degree; k++) {
        const void *root = number_at(ar, in_row, k * width + s->pixels[item] - row * width);
        numbers_copy(ar, 1, number_at(ar, roots, k * count + item), root);
      }
    }
  }
  return roots;
}

static void follow_start(Search *s, size_t start) {
  const Pencil *pencil = s->survey->starts[start].pencil;
  s->block.start = &s->survey->starts[start].function;
  if (!pencil) {
    follow_orbits(s, start);
    return;
  }

  Job *work = job_part(s->job);
  const void *roots = solve_pencil(s, work, start);
  for (size_t k = 0; k < pencil->degree; k++) {
    s->block.given = number_at(&s->plane->program->ar, roots, k * s->block.count);
    follow_orbits(s, start);
  }
  job_free(s->job, work);
}

static void keep_verdicts(Search *s) {
  JOB_RESERVE(s->job, s->settled, s->settled_count + s->block.count);
  for (size_t i = 0; i < s->block.count; i++) {
    const Verdict *verdict = &s->verdicts[i];
    s->plane->iterations[s->pixels[i]] = (uint16_t)verdict->count;
    s->basins.late += verdict->end == END_ROOT;
    s->basins.creeping += verdict->end == END_CREEPING;
    if (verdict->end == END_DIVERGED) s->plane->outcomes[s->pixels[i]] = OUTCOME_DIVERGED;
    if (verdict->end == END_SETTLED) s->settled[s->settled_count++] = verdict->orbit;
  }
}

// Takes the undecided pixels of the next rows. Returns whether there are any.
static bool fill_block(Search *s, size_t capacity) {
  const Plane *plane = s->plane;
  size_t count = 0;
  s->first_row = s->end_row;
  for (; s->end_row < plane->height && count + plane->width <= capacity; s->end_row++) {
    for (size_t pixel = s->end_row * plane->width; pixel < (s->end_row + 1) * plane->width; pixel++)
      if (plane->outcomes[pixel] == OUTCOME_UNDECIDED) s->pixels[count++] = pixel;
  }

  s->block.count = count;
  memset(s->verdicts, 0, count * sizeof *s->verdicts);
  s->block.progress.done = (double)s->first_row / (double)plane->height;
  s->block.progress.share =
      (double)(s->end_row - s->first_row) / (double)(plane->height * s->orbits);
  return count > 0;
}

static void prepare_starts(Search *s) {
  s->strips = JOB_NEW(s->job, Strip **, s->survey->start_count);
  for (size_t start = 0; start < s->survey->start_count; start++) {
    const Pencil *pencil = s->survey->starts[start].pencil;
    s->orbits += pencil ? pencil->degree : 1;
    if (pencil) s->strips[start] = strips_new(s->job, pencil, s->plane);
  }
}

// Returns how many pixels the block can hold.
static size_t prepare_block(Search *s) {
  const Plane *plane = s->plane;
  size_t capacity = (plane->count < BLOCK ? plane->count : BLOCK) + plane->width;
  s->watch = watch_new(s->job, plane, s->survey->patience, s->survey->unit);
  s->watch.watchers = JOB_NEW(s->job, Watcher, capacity);
  s->verdicts = JOB_NEW(s->job, Verdict, capacity);

  s->block = *plane;
  s->block.pixels = s->pixels = JOB_NEW(s->job, size_t, capacity);
  s->block.outcomes = JOB_NEW(s->job, uint16_t, capacity);
  s->block.iterations = JOB_NEW(s->job, uint16_t, capacity);
  s->block.watch = &s->watch;
  return capacity;
}

Basins basins_find(Job *job, const Plane *plane, const Survey *survey) {
  Search s = {.job = job, .plane = plane, .survey = survey};
  prepare_starts(&s);
  size_t capacity = prepare_block(&s);
  while (fill_block(&s, capacity)) {
    for (size_t start = 0; start < survey->start_count; start++) follow_start(&s, start);
    keep_verdicts(&s);
  }
  if (s.settled_count == 0) return s.basins;

  s.basins.basins = basins_group(job, s.settled, s.settled_count, &s.basins.count);
  for (const Settled *orbit = s.settled; orbit < s.settled + s.settled_count; orbit++) {
    if (orbit->basin == NO_BASIN)
      s.basins.creeping++;
    else
      plane->outcomes[orbit->pixel] = (uint16_t)(plane->root_count + 1 + orbit->basin);
  }
  return s.basins;
}
