// The mesh is cut into bands of rows, so that few starts are kept at a time. For a band and a
// factor, the threads first solve its strips. Each root of the factor then gives an ordinary plane.
#include "plane/critical.h"

#include "base/pool.h"
#include "number/vector.h"
#include "plane/continuation.h"

// A band has no more pixels than this, and its starts no more bytes, unless it is a single row.
enum { BAND_PIXELS = 1 << 17, BAND_BYTES = 1 << 25 };

typedef struct {
  Job *job;
  const Plane *whole;
  Plane part; // the band's own rows
  size_t first_pixel;
  Strip **strips; // of the factor in hand
  void *starts;   // root k of item i is at k · part.count + i
} Band;

static void solve_strip(void *context, size_t index, int thread) {
  (void)thread;
  const Band *band = context;
  const Plane *part = &band->part;
  for (size_t row = 0; row < part->height; row++) {
    if (job_is_interrupted(band->job)) return;
    size_t item = row * part->width + index * STRIP_COLUMNS;
    strip_advance(band->strips[index], number_at(&part->program->ar, band->starts, item),
                  part->count);
  }
}

// Of two outcomes, the one that prevails has the lower rank: undecided, diverged, root 1, root 2...
static uint16_t rank_of(uint16_t outcome) {
  return outcome == OUTCOME_UNDECIDED ? 0 : (uint16_t)(outcome + 1) + 1;
}

static void merge(const Band *band, const CriticalFactor *factor, uint16_t *reached) {
  uint16_t *outcomes = band->whole->outcomes + band->first_pixel;
  uint16_t *iterations = band->whole->iterations + band->first_pixel;
  reached += band->first_pixel;

  for (size_t i = 0; i < band->part.count; i++) {
    uint16_t outcome = band->part.outcomes[i];
    if (outcome != OUTCOME_UNDECIDED && outcome != OUTCOME_DIVERGED) {
      outcome = factor->first_root[outcome - 1];
      reached[i] += factor->copies;
    }
    if (rank_of(outcome) < rank_of(outcomes[i])) outcomes[i] = outcome;
    if (band->part.iterations[i] > iterations[i]) iterations[i] = band->part.iterations[i];
  }
}

static Isa compute_factor(Band *band, const CriticalFactor *factor, uint16_t *reached) {
  Plane *part = &band->part;
  pool_run(band->job, strip_count(part), POOL_LONG_WORK, solve_strip, band);
  job_poll(band->job);

  Isa used = ISA_NONE;
  part->start = &factor->start;
  for (size_t k = 0; k < factor->pencil.degree; k++) {
    part->given = number_at(&part->program->ar, band->starts, k * part->count);
    used = plane_compute(band->job, part);
    merge(band, factor, reached);
    part->progress.done += part->progress.share;
  }
  return used;
}

static size_t rows_in_band(const Plane *plane, size_t degree) {
  size_t pixels = BAND_BYTES / (degree * plane->program->ar.size);
  size_t rows = (pixels < BAND_PIXELS ? pixels : BAND_PIXELS) / plane->width;
  return rows < 1 ? 1 : rows < plane->height ? rows : plane->height;
}

Isa critical_plane_compute(Job *job, const Plane *plane, const CriticalFactor *factors,
                           size_t factor_count, uint16_t *reached) {
  const Arith *ar = &plane->program->ar;
  size_t orbits = 0;
  for (size_t f = 0; f < factor_count; f++) orbits += factors[f].pencil.degree;
  for (size_t i = 0; i < plane->count; i++) plane->outcomes[i] = (uint16_t)plane->root_count;

  Isa used = plane->isa;
  Progress progress = plane->progress;
  for (const CriticalFactor *factor = factors; factor < factors + factor_count; factor++) {
    Job *work = job_part(job);
    size_t degree = factor->pencil.degree, rows = rows_in_band(plane, degree);
    Band band = {.job = work, .whole = plane, .part = *plane};
    band.strips = strips_new(work, &factor->pencil, plane);
    band.starts = numbers_new(work, ar, degree * rows * plane->width);
    band.part.outcomes = JOB_NEW(work, uint16_t, rows * plane->width);
    band.part.iterations = JOB_NEW(work, uint16_t, rows * plane->width);
    band.part.progress = progress;

    for (size_t row = 0; row < plane->height; row += rows) {
      band.first_pixel = row * plane->width;
      band.part.up = number_at(ar, plane->up, row);
      band.part.height = rows < plane->height - row ? rows : plane->height - row;
      band.part.count = band.part.height * plane->width;
      band.part.progress.share = (double)band.part.count / (double)plane->count / (double)orbits;
      Isa isa = compute_factor(&band, factor, reached);
      used = isa < used ? isa : used;
    }
    progress = band.part.progress;
    job_free(job, work);
  }
  return used;
}

const void *critical_roots_at(Job *job, const Plane *plane, const Pencil *pencil, size_t column,
                              size_t row) {
  const Arith *ar = &plane->program->ar;
  size_t in_strip = column % STRIP_COLUMNS;
  Strip *strip = strip_new(job, pencil, plane, column - in_strip);
  void *all = numbers_new(job, ar, pencil->degree * STRIP_COLUMNS);
  for (size_t k = 0; k <= row; k++) {
    strip_advance(strip, k == row ? all : NULL, STRIP_COLUMNS);
    job_poll(job);
  }

  void *roots = numbers_new(job, ar, pencil->degree);
  for (size_t k = 0; k < pencil->degree; k++)
    numbers_copy(ar, 1, number_at(ar, roots, k), number_at(ar, all, k * STRIP_COLUMNS + in_strip));
  return roots;
}
