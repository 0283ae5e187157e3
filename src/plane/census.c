#include "plane/census.h"

#include <math.h>
#include <string.h>

enum { BOX = 5 };

static bool is_root(uint16_t outcome, uint16_t root_count) {
  return (outcome != OUTCOME_UNDECIDED) & (outcome <= root_count);
}

static void tally(Census *census, uint16_t outcome, int count) {
  census->pixels[outcome == OUTCOME_DIVERGED ? census->last + 1 : outcome] += count;
}

static bool has_attractor(const Plane *plane, size_t i, size_t j) {
  uint16_t outcome = plane->outcomes[j * plane->width + i];
  return outcome != OUTCOME_UNDECIDED && outcome != OUTCOME_DIVERGED;
}

// A start on the boundary between basins reaches no attractor. Such pixels form no region: they
// fill no square of 2 × 2. Whether a mesh has them at all is chance.
static bool is_on_boundary(const Plane *plane, size_t i, size_t j) {
  if (has_attractor(plane, i, j)) return false;
  for (int corner = 0; corner < 4; corner++) {
    size_t u = corner & 1 ? i + 1 : i - 1,
           v = corner & 2 ? j + 1 : j - 1; // 0 - 1 is beyond the end
    if (u >= plane->width || v >= plane->height) continue;
    if (!has_attractor(plane, u, j) && !has_attractor(plane, i, v) && !has_attractor(plane, u, v))
      return false;
  }
  return true;
}

// The outcomes in a box, each with its number of pixels.
typedef struct {
  uint16_t kinds[BOX * BOX + 1];
  int counts[BOX * BOX + 1], kind_count, total;
} BoxCount;

static void count_box(BoxCount *box, const Plane *plane, size_t left, size_t bottom, bool whole) {
  box->kind_count = box->total = 0;
  for (size_t j = bottom; j < bottom + BOX && j < plane->height; j++) {
    for (size_t i = left; i < left + BOX && i < plane->width; i++) {
      if (!whole && is_on_boundary(plane, i, j)) continue;
      int k = 0;
      box->kinds[box->kind_count] = plane->outcomes[j * plane->width + i];
      box->counts[box->kind_count] = 0;
      while (box->kinds[k] != box->kinds[box->kind_count]) k++;
      box->counts[k]++;
      box->kind_count += k == box->kind_count;
      box->total++;
    }
  }
}

static double entropy_of(const BoxCount *box, const double *logarithm) {
  double entropy = 0;
  for (int k = 0; k < box->kind_count; k++)
    entropy += box->counts[k] * (logarithm[box->total] - logarithm[box->counts[k]]) / box->total;
  return entropy;
}

// Most boxes are whole, and have one outcome.
static bool is_plain(const Plane *plane, size_t left, size_t bottom) {
  if (left + BOX > plane->width || bottom + BOX > plane->height) return false;
  const uint16_t *corner = plane->outcomes + bottom * plane->width + left;
  bool plain = memcmp(corner, corner + 1, (BOX - 1) * sizeof *corner) == 0;
  for (size_t j = 1; j < BOX; j++)
    plain = plain && memcmp(corner, corner + j * plane->width, BOX * sizeof *corner) == 0;
  return plain;
}

// One grid of boxes may have a straight boundary between its boxes. So this takes five, shifted by
// (s, 2s mod 5): a row, a column or a diagonal then crosses the boxes in each of its five
// positions.
static double boundary_entropy(const Plane *plane, const double *logarithm) {
  double sum = 0;
  size_t mixed = 0;
  for (size_t shift = 0; shift < BOX; shift++) {
    for (size_t bottom = 2 * shift % BOX % plane->height; bottom < plane->height; bottom += BOX) {
      for (size_t left = shift % plane->width; left < plane->width; left += BOX) {
        if (is_plain(plane, left, bottom)) continue;
        BoxCount box;
        count_box(&box, plane, left, bottom, false);
        sum += entropy_of(&box, logarithm);
        mixed += box.kind_count > 1;
      }
    }
  }
  return mixed ? sum / (double)mixed : 0;
}

Census census_take(Job *job, const Plane *plane, size_t attractor_count) {
  size_t last = plane->root_count + attractor_count;
  Census census = {.last = last, .pixels = JOB_NEW(job, size_t, last + 2)};
  uint16_t root_count = (uint16_t)plane->root_count;
  for (size_t first = 0; first < plane->count; first += plane->width) {
    uint32_t iterations = 0;
    for (size_t i = first; i < first + plane->width; i++)
      iterations += (uint16_t)(plane->iterations[i] * is_root(plane->outcomes[i], root_count));
    census.iterations += iterations;
  }
  double logarithm[BOX * BOX + 1] = {0}, sum = 0;
  for (int k = 1; k <= BOX * BOX; k++) logarithm[k] = log(k);
  size_t boxes = 0;
  for (size_t bottom = 0; bottom < plane->height; bottom += BOX) {
    for (size_t left = 0; left < plane->width; left += BOX, boxes++) {
      if (is_plain(plane, left, bottom)) {
        tally(&census, plane->outcomes[bottom * plane->width + left], BOX * BOX);
        continue;
      }
      BoxCount box;
      count_box(&box, plane, left, bottom, true);
      for (int k = 0; k < box.kind_count; k++) tally(&census, box.kinds[k], box.counts[k]);
      sum += entropy_of(&box, logarithm);
    }
  }
  census.entropy = boxes ? sum / (double)boxes : 0;
  census.boundary_entropy = boundary_entropy(plane, logarithm);
  return census;
}

void census_merge(const Plane *plane, const Plane *other) {
  uint16_t root_count = (uint16_t)plane->root_count;
  for (size_t i = 0; i < plane->count; i++) {
    if (!is_root(plane->outcomes[i], root_count)) continue;
    if (!is_root(other->outcomes[i], root_count)) plane->outcomes[i] = other->outcomes[i];
    if (other->iterations[i] > plane->iterations[i]) plane->iterations[i] = other->iterations[i];
  }
}
