// Multifrontal LU of sparse hardware numbers. UMFPACK stores by columns, so it sees and factorises
// Aᵀ. To save fill it accepts a pivot that is not the largest, and refines each solution; if that
// does not make a trial solution accurate, the run goes on with full partial pivoting.
#include "linalg/factor.h"
#include "linalg/growth.h"
#include "linalg/sparsity.h"
#include "linalg/supernodal.h"

#include <math.h>
#include <string.h>
#include <umfpack.h>

// The relative change of the entries of A for which a trial solution must be exact.
static const double MOST_BACKWARD_ERROR = 0x1p-46;
// The memory at its peak against the values of the factors, as measured on grids.
static const double PEAK_RATIO = 1.5;

typedef SuiteSparse_long Index;

// The analysis of a pattern. It is not changed once it is made.
typedef struct {
  bool is_complex;
  Index n, *start, *index;
  void *symbolic;
  double info[UMFPACK_INFO];
  Index storage[];
} Symbolic;

// Work on one matrix, with its own copy of the values.
typedef struct {
  Symbolic *symbolic;
  void *numeric;
  Index status;
  double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
  double values[];
} Factors;

// What a run knows of a pattern.
typedef struct {
  Symbolic *symbolic; // NULL until it is needed
  bool needs_largest_pivots;
} Record;

static void *new_record(Space *space, const Pattern *pattern) {
  (void)pattern;
  return JOB_NEW(space->job, Record, 1);
}

static void check(Job *job, Index status) {
  if (status == UMFPACK_ERROR_out_of_memory)
    job_fail_as(job, ERROR_MEMORY, "not enough memory for the sparse factorisation");
  if (status < UMFPACK_OK) job_fail(job, "UMFPACK failed with status %d", (int)status);
}

static void destroy_symbolic(void *shared) {
  Symbolic *s = shared;
  (s->is_complex ? umfpack_zl_free_symbolic : umfpack_dl_free_symbolic)(&s->symbolic);
}

static void free_numeric(Factors *f) {
  (f->symbolic->is_complex ? umfpack_zl_free_numeric : umfpack_dl_free_numeric)(&f->numeric);
}

static void destroy_factors(void *shared) {
  Factors *f = shared;
  free_numeric(f);
  shared_release(f->symbolic);
}

static Symbolic *symbolic_new(const Matrix *a) {
  size_t n = a->space->n, entries = matrix_entries(a);
  Symbolic *s =
      shared_new(a->space->job, sizeof *s + (n + 1 + entries) * sizeof(Index), destroy_symbolic);
  s->is_complex = a->space->ar->is_complex;
  s->n = (Index)n;
  s->start = s->storage;
  s->index = s->storage + n + 1;
  for (size_t i = 0; i <= n; i++) s->start[i] = a->pattern->start[i];
  for (size_t k = 0; k < entries; k++) s->index[k] = a->pattern->column[k];
  return s;
}

static Factors *factors_new(const Matrix *a, Symbolic *symbolic) {
  size_t bytes = matrix_entries(a) * a->space->ar->size;
  Factors *f = shared_new(a->job, sizeof *f + bytes, destroy_factors);
  f->symbolic = shared_retain(symbolic);
  memcpy(f->values, a->values, bytes);
  umfpack_dl_defaults(f->control);
  return f;
}

static void analyse(Factors *f, int ordering) {
  Symbolic *s = f->symbolic;
  destroy_symbolic(s);
  f->control[UMFPACK_ORDERING] = ordering;
  f->status = s->is_complex ? umfpack_zl_symbolic(s->n, s->n, s->start, s->index, f->values, NULL,
                                                  &s->symbolic, f->control, s->info)
                            : umfpack_dl_symbolic(s->n, s->n, s->start, s->index, f->values,
                                                  &s->symbolic, f->control, s->info);
}

static bool pivots_on_diagonal(const Symbolic *s) {
  return s->info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC;
}

// Only A + Aᵀ is dissected: the other strategy orders A Aᵀ, which one full column makes dense.
static void find_symbolic(void *shared) {
  Factors *f = shared;
  const double *info = f->symbolic->info;
  analyse(f, UMFPACK_ORDERING_AMD);
  Fill by_degree = {info[UMFPACK_SYMMETRIC_LUNZ], info[UMFPACK_SYMMETRIC_FLOPS]};
  if (f->status != UMFPACK_OK || !pivots_on_diagonal(f->symbolic) || !dissection_pays(by_degree))
    return;

  analyse(f, UMFPACK_ORDERING_METIS);
  if (f->status != UMFPACK_OK || info[UMFPACK_SYMMETRIC_LUNZ] > by_degree.entries)
    analyse(f, UMFPACK_ORDERING_AMD);
}

static void find_numeric(void *shared) {
  Factors *f = shared;
  const Symbolic *s = f->symbolic;
  f->status = s->is_complex ? umfpack_zl_numeric(s->start, s->index, f->values, NULL, s->symbolic,
                                                 &f->numeric, f->control, f->info)
                            : umfpack_dl_numeric(s->start, s->index, f->values, s->symbolic,
                                                 &f->numeric, f->control, f->info);
}

// False if a pivot is zero.
static bool eliminate(Factors *f, const Matrix *a, bool takes_largest_pivots) {
  const double *info = f->symbolic->info;
  Fill fill = sparse_fill(a);
  double entries =
      pivots_on_diagonal(f->symbolic)
          ? info[UMFPACK_SYMMETRIC_LUNZ]
          : fmin(fill.entries, info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE]);
  if (takes_largest_pivots)
    f->control[UMFPACK_PIVOT_TOLERANCE] = f->control[UMFPACK_SYM_PIVOT_TOLERANCE] = 1;

  free_numeric(f);
  supernodal_factor(a->job, PEAK_RATIO * entries * (double)a->space->ar->size, fill.operations,
                    find_numeric, f);
  check(a->job, f->status);
  return f->status != UMFPACK_WARNING_singular_matrix;
}

// x = A⁻¹ b, or A⁻ᵀ b
static void solve_one(Job *job, Factors *f, bool transposed, double *x, const double *b) {
  const Symbolic *s = f->symbolic;
  int system = transposed ? UMFPACK_A : UMFPACK_Aat;
  check(job, s->is_complex ? umfpack_zl_solve(system, s->start, s->index, f->values, NULL, x, NULL,
                                              b, NULL, f->numeric, f->control, f->info)
                           : umfpack_dl_solve(system, s->start, s->index, f->values, x, b,
                                              f->numeric, f->control, f->info));
  job_poll(job);
}

static bool passes_trial(Factors *f, const Matrix *a) {
  const Arith *ar = a->space->ar;
  size_t n = a->space->n;
  void *x = numbers_new(a->job, ar, 2 * n), *b = number_at(ar, x, n);
  growth_trial_system(x, b, a);

  solve_one(a->job, f, false, x, b);
  bool is_accurate = numbers_finite(ar, n, x) &&
                     f->info[UMFPACK_OMEGA1] + f->info[UMFPACK_OMEGA2] <= MOST_BACKWARD_ERROR;
  job_free(a->job, x);
  return is_accurate;
}

static void *factor(const Matrix *a) {
  Record *record = pattern_analysis(a->space, a->pattern, new_record);
  Factors *f = factors_new(a, record->symbolic ? record->symbolic : symbolic_new(a));
  if (!record->symbolic) {
    supernodal_order(a, find_symbolic, f);
    check(a->job, f->status);
    record->symbolic = f->symbolic;
  }

  if (!record->needs_largest_pivots && eliminate(f, a, false) && passes_trial(f, a)) return f;
  if (!eliminate(f, a, true)) return NULL;
  record->needs_largest_pivots = true;
  return f;
}

static void solve(const Matrix *a, bool transposed, void *vectors, size_t count) {
  const Arith *ar = a->space->ar;
  size_t n = a->space->n;
  void *right = numbers_new(a->job, ar, n);
  for (size_t k = 0; k < count; k++) {
    void *x = number_at(ar, vectors, k * n);
    numbers_copy(ar, n, right, x);
    solve_one(a->job, a->factors, transposed, x, right);
  }
  job_free(a->job, right);
}

const Factoriser UMFPACK_LU = {factor, solve};
