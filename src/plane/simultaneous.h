// The iteration of zeros/zeros.c in Börsch-Supan's form, which needs no derivative. It runs on a
// pencil, for several values of the parameter at once and with no proof, in vector instructions.
#ifndef STEFFEN_SIMULTANEOUS_H
#define STEFFEN_SIMULTANEOUS_H

#include "plane/horner.h"

typedef enum {
  ROOTS_OPEN,
  ROOTS_FOUND,
  ROOTS_UNCERTAIN, // they need more precision than MOST_PARTS
  ROOTS_LOST       // the iteration did not converge
} RootStatus;

typedef struct {
  Horner horner; // its parts rise and fall with the need
  Row parameter;
  RootStatus status[STRIP_COLUMNS];
  Row *roots, *corrections, *next; // degree of each
} Simultaneous;

Simultaneous simultaneous_new(Job *job, const Pencil *pencil, Isa isa);

// Iterates from `roots` in the open columns, and closes them all. `job` is only asked about Ctrl-C,
// which ends it early.
void simultaneous_solve(Simultaneous *s, const Job *job, int most_steps);

#endif
