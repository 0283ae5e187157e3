// Sparse LU of hardware numbers. KLU stores by columns, so it sees and factorises Aᵀ.
#include "base/aside.h"
#include "linalg/band.h"
#include "linalg/sparsity.h"

#include <klu.h>
#include <stdlib.h>
#include <string.h>

// A factorisation of more operations takes long enough for a user to press Ctrl-C.
static const double MOST_AWAITED = 5e8;

typedef struct {
  klu_common common;
  klu_symbolic *symbolic;
  Fill fill;
} Ordering;

typedef struct {
  klu_common common;
  klu_numeric *numeric;
} Factors;

static void free_ordering(void *memory) {
  Ordering *ordering = memory;
  klu_free_symbolic(&ordering->symbolic, &ordering->common);
}

// Serves complex factors too.
static void free_factors(void *memory) {
  Factors *f = memory;
  klu_free_numeric(&f->numeric, &f->common);
}

static void check(Job *job, const klu_common *common) {
  if (common->status == KLU_OUT_OF_MEMORY || common->status == KLU_TOO_LARGE)
    job_fail_as(job, ERROR_MEMORY, "not enough memory for the sparse factorisation");
  if (common->status < KLU_OK) job_fail(job, "KLU failed with status %d", common->status);
}

// In the given order, or else in that of minimum degree.
static klu_symbolic *analyse(int n, int *start, int *column, int *order, klu_common *common) {
  return order ? klu_analyze_given(n, start, column, order, order, common)
               : klu_analyze(n, start, column, common);
}

static void *find_ordering(Space *space, const Pattern *pattern) {
  Ordering *ordering = JOB_NEW(space->job, Ordering, 1);
  klu_common *common = &ordering->common;
  klu_defaults(common);
  // Full partial pivoting: the default prefers the diagonal, and a cyclic system then overflows.
  common->tol = 1;
  common->initmem = 1; // in a given order: the first room for L, and for U, in entries of A
  job_on_free(ordering, free_ordering);

  const Band *band = band_narrow(space, pattern);
  klu_symbolic *symbolic =
      analyse((int)space->n, pattern->start, pattern->column, band->order, common);
  check(space->job, common);
  ordering->symbolic = symbolic;
  ordering->fill =
      band->order ? band->fill : (Fill){symbolic->lnz + symbolic->unz, symbolic->est_flops};
  return ordering;
}

static const Ordering *ordering_of(const Matrix *a) {
  return pattern_analysis(a->space, a->pattern, find_ordering);
}

Fill sparse_fill(const Matrix *a) {
  return ordering_of(a)->fill;
}

// A factorisation with its own copy of the matrix, since it may outlive the run.
typedef struct {
  Factors factors;
  bool is_complex;
  int n, *start, *column, *order;
  double values[];
} LongWork;

static void factor_copy(void *data) {
  LongWork *w = data;
  klu_common *common = &w->factors.common;
  klu_symbolic *symbolic = analyse(w->n, w->start, w->column, w->order, common);
  if (!symbolic) return;
  w->factors.numeric =
      (w->is_complex ? klu_z_factor : klu_factor)(w->start, w->column, w->values, symbolic, common);
  klu_free_symbolic(&symbolic, common);
}

static void discard_copy(void *data) {
  free_factors(&((LongWork *)data)->factors);
  free(data);
}

static void factor_aside(Factors *f, const Matrix *a) {
  size_t n = a->space->n, entries = matrix_entries(a), bytes = entries * a->space->ar->size;
  const int *order = band_narrow(a->space, a->pattern)->order;
  LongWork *w = malloc(sizeof *w + bytes + (2 * n + 1 + entries) * sizeof(int));
  if (!w) {
    f->common.status = KLU_OUT_OF_MEMORY;
    return;
  }
  int *start = (int *)(w->values + bytes / sizeof(double));
  *w = (LongWork){*f, a->space->ar->is_complex, (int)n, start, start + n + 1, NULL};
  memcpy(w->values, a->values, bytes);
  memcpy(w->start, a->pattern->start, (n + 1) * sizeof(int));
  memcpy(w->column, a->pattern->column, entries * sizeof(int));
  if (order) w->order = memcpy(w->column + entries, order, n * sizeof(int));
  aside_run(a->job, factor_copy, discard_copy, w);
  *f = w->factors;
  free(w);
}

static void *factor(const Matrix *a) {
  const Ordering *ordering = ordering_of(a);
  double bytes = ordering->fill.entries * (double)(sizeof(int) + a->space->ar->size);
  if (bytes > 1e7) job_need_room(a->job, bytes);

  Factors *f = JOB_NEW(a->job, Factors, 1);
  f->common = ordering->common;
  job_on_free(f, free_factors);
  if (ordering->fill.operations > MOST_AWAITED)
    factor_aside(f, a);
  else
    f->numeric = (a->space->ar->is_complex ? klu_z_factor : klu_factor)(
        a->pattern->start, a->pattern->column, a->values, ordering->symbolic, &f->common);
  check(a->job, &f->common);
  return f->numeric ? f : NULL;
}

static void solve(const Matrix *a, bool transposed, void *vectors, size_t count) {
  klu_symbolic *symbolic = ordering_of(a)->symbolic;
  Factors *f = a->factors;
  int n = (int)a->space->n;
  bool is_complex = a->space->ar->is_complex;

  if (transposed)
    (is_complex ? klu_z_solve : klu_solve)(symbolic, f->numeric, n, (int)count, vectors,
                                           &f->common);
  else if (is_complex)
    klu_z_tsolve(symbolic, f->numeric, n, (int)count, vectors, 0, &f->common);
  else
    klu_tsolve(symbolic, f->numeric, n, (int)count, vectors, &f->common);
  check(a->job, &f->common);
}

const Factoriser KLU_LU = {factor, solve};
