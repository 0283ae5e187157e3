// Supernodal Cholesky factorisation, ±A = L Lᵀ, of a sparse matrix of doubles that is symmetric and
// definite. It takes half the time and the memory of an LU, and needs no pivoting.
#include "linalg/factor.h"
#include "linalg/sparsity.h"
#include "linalg/supernodal.h"
#include "number/blas.h"

#include <cholmod.h>

// OpenMP's, if CHOLMOD was built with it.
extern int omp_get_max_active_levels(void) __attribute__((weak));
extern void omp_set_max_active_levels(int levels) __attribute__((weak));

enum { VECTORS_AT_ONCE = 16 }; // between two polls for Ctrl-C

typedef struct {
  cholmod_common common;
  cholmod_sparse *triangle; // of sign × A, until it is factorised
  cholmod_factor *factor;
  double sign;
} Cholesky;

// What a run knows of a pattern.
typedef struct {
  Cholesky *symbolic; // a factor without values, or NULL until it is needed
  bool has_failed;    // a matrix was not definite, and the next ones are unlikely to be
} Record;

static void *new_record(Space *space, const Pattern *pattern) {
  (void)pattern;
  return JOB_NEW(space->job, Record, 1);
}

static Record *record_of(const Matrix *a) {
  return pattern_analysis(a->space, a->pattern, new_record);
}

static double diagonal_entry(const Matrix *a, size_t i) {
  return ((const double *)a->values)[pattern_find(a->pattern, i, (int)i)];
}

// The rows are read in order, so the entries of column i meet those of row i in order.
static bool is_symmetric(const Matrix *a) {
  const Pattern *p = a->pattern;
  const double *values = a->values;
  int n = (int)a->space->n, *met = JOB_NEW(a->job, int, n);
  bool is_equal = true;
  for (int i = 0; i < n && is_equal; i++) {
    for (int k = p->start[i]; k < p->start[i + 1] && is_equal; k++) {
      int j = p->column[k], mirror = p->start[j] + met[j]++;
      is_equal = mirror < p->start[j + 1] && p->column[mirror] == i && values[mirror] == values[k];
    }
  }
  job_free(a->job, met);
  return is_equal;
}

bool cholesky_may_exist(const Matrix *a) {
  if (a->space->ar->is_complex || record_of(a)->has_failed) return false;
  bool is_positive = diagonal_entry(a, 0) > 0;
  for (size_t i = 0; i < a->space->n; i++)
    if (diagonal_entry(a, i) == 0 || (diagonal_entry(a, i) > 0) != is_positive) return false;
  return is_symmetric(a);
}

static void check(Job *job, const cholmod_common *common) {
  if (common->status == CHOLMOD_OUT_OF_MEMORY)
    job_fail_as(job, ERROR_MEMORY, "not enough memory for the sparse factorisation");
  if (common->status < CHOLMOD_OK) job_fail(job, "CHOLMOD failed with status %d", common->status);
}

static void destroy(void *shared) {
  Cholesky *c = shared;
  cholmod_free_sparse(&c->triangle, &c->common);
  cholmod_free_factor(&c->factor, &c->common);
  cholmod_finish(&c->common);
}

// CHOLMOD reads the rows of the lower triangle as the columns of the upper one.
static void copy_triangle(Cholesky *c, const Matrix *a) {
  const Pattern *p = a->pattern;
  int *start = c->triangle->p, *index = c->triangle->i, count = 0;
  double *values = c->triangle->x;
  for (int i = 0; i < (int)a->space->n; i++) {
    for (int k = p->start[i]; k < p->start[i + 1] && p->column[k] <= i; k++) {
      index[count] = p->column[k];
      values[count++] = c->sign * ((const double *)a->values)[k];
    }
    start[i + 1] = count;
  }
}

static Cholesky *cholesky_new(Job *job, const Matrix *a) {
  Cholesky *c = shared_new(job, sizeof *c, destroy);
  cholmod_start(&c->common);
  c->common.print = 0;
  c->common.supernodal = CHOLMOD_SUPERNODAL;
  c->common.quick_return_if_not_posdef = true;
  c->sign = diagonal_entry(a, 0) > 0 ? 1 : -1;

  size_t n = a->space->n, entries = (matrix_entries(a) + n) / 2;
  c->triangle = cholmod_allocate_sparse(n, n, entries, true, true, 1, CHOLMOD_REAL, &c->common);
  check(job, &c->common);
  copy_triangle(c, a);
  return c;
}

static void free_work(Cholesky *c) {
  cholmod_free_sparse(&c->triangle, &c->common);
  cholmod_free_work(&c->common);
}

static void find_symbolic(void *shared) {
  Cholesky *c = shared;
  c->factor = cholmod_analyze(c->triangle, &c->common);
}

// NULL if the factor has more entries than an int can count.
static const Cholesky *symbolic_of(const Matrix *a) {
  Record *record = record_of(a);
  if (record->symbolic) return record->symbolic;

  Cholesky *c = cholesky_new(a->space->job, a);
  c->common.method[0].ordering = CHOLMOD_AMD;
  c->common.method[1].ordering = CHOLMOD_METIS;
  c->common.nmethods = dissection_pays(sparse_fill(a)) ? 2 : 1; // it keeps the better one
  supernodal_order(a, find_symbolic, c);
  record->has_failed = c->common.status == CHOLMOD_TOO_LARGE;
  if (!record->has_failed) check(a->job, &c->common);
  free_work(c);
  return record->symbolic = record->has_failed ? NULL : c;
}

// CHOLMOD would start four threads of OpenMP, whatever `threads` is.
static void find_numeric(void *shared) {
  Cholesky *c = shared;
  bool has_openmp = omp_get_max_active_levels && omp_set_max_active_levels;
  int levels = has_openmp ? omp_get_max_active_levels() : 0;
  if (has_openmp) omp_set_max_active_levels(0);
  cholmod_factorize(c->triangle, c->factor, &c->common);
  if (has_openmp) omp_set_max_active_levels(levels);
}

static void *factor(const Matrix *a) {
  const Cholesky *symbolic = symbolic_of(a);
  if (!symbolic) return NULL;

  Job *job = job_part(a->job);
  Cholesky *c = cholesky_new(job, a);
  c->factor = cholmod_copy_factor(symbolic->factor, &c->common);
  check(job, &c->common);

  double bytes = ((double)c->factor->xsize + (double)c->factor->maxcsize) * sizeof(double);
  supernodal_factor(job, bytes, symbolic->common.fl, find_numeric, c);
  check(job, &c->common);
  free_work(c);
  if (c->factor->minor == c->factor->n) return c;

  record_of(a)->has_failed = true;
  job_free(a->job, job);
  return NULL;
}

static void solve(const Matrix *a, bool transposed, void *vectors, size_t count) {
  (void)transposed;
  Cholesky *c = a->factors;
  size_t n = a->space->n;
  blas_prepare(a->job, 0); // the blocks are too small for threads
  for (size_t done = 0; done < count; done += VECTORS_AT_ONCE) {
    size_t part = count - done < VECTORS_AT_ONCE ? count - done : VECTORS_AT_ONCE;
    double *first = (double *)vectors + done * n;
    cholmod_dense right = {.nrow = n,
                           .ncol = part,
                           .nzmax = n * part,
                           .d = n,
                           .x = first,
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE};
    cholmod_dense *solution = cholmod_solve(CHOLMOD_A, c->factor, &right, &c->common);
    check(a->job, &c->common);

    numbers_scale(&ARITH_DOUBLE, n * part, first, &c->sign, solution->x);
    cholmod_free_dense(&solution, &c->common);
    job_poll(a->job);
  }
}

const Factoriser CHOLMOD_CHOLESKY = {factor, solve};
