// Follows all the roots of a pencil up the columns of a mesh, each pixel from the one below it.
// The columns of a strip share vector instructions. No strip depends on another.
#ifndef STEFFEN_CONTINUATION_H
#define STEFFEN_CONTINUATION_H

#include "plane/pencil.h"
#include "plane/plane.h"
#include "plane/row.h"

typedef struct Strip Strip;

// The strip from this column on, below the first row. A pixel's parameter is across + i up.
Strip *strip_new(Job *job, const Pencil *pencil, const Plane *plane, size_t first_column);
// All the strips of the mesh, from the left.
Strip **strips_new(Job *job, const Pencil *pencil, const Plane *plane);

static inline size_t strip_count(const Plane *plane) {
  return (plane->width + STRIP_COLUMNS - 1) / STRIP_COLUMNS;
}

// Solves the pixels of the next row. Root k of the strip's column c goes to roots[k · stride + c],
// in the plane's arithmetic. `roots` may be NULL. Any thread may call this. After Ctrl-C it returns
// early, so poll the job before you use the roots.
void strip_advance(Strip *strip, void *roots, size_t stride);

#endif
