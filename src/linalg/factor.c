// Which factorisation a matrix gets. The choice follows from the matrix, never from the threads.
#include "linalg/factor.h"

#include "linalg/growth.h"
#include "number/blas.h"

// Dense blocks repay their bookkeeping from so many operations, in all and for each entry of the
// factors. Below that, as in a narrow band or a circuit, KLU is faster.
static const double LEAST_SUPERNODAL = 1e7, LEAST_SUPERNODAL_PER_ENTRY = 40;

// The factors are a dense copy of the matrix, which holds its own.
static void *factor_dense_copy(const Matrix *a) {
  const Arith *ar = a->space->ar;
  Matrix *copy = JOB_NEW(a->job, Matrix, 1);
  *copy = (Matrix){.space = a->space, .job = a->job, .factoriser = &GENERIC_LU};
  copy->values = numbers_new(a->job, ar, matrix_entries(copy));
  void *one = numbers_new(a->job, ar, 1);
  number_set(ar, one, 1);
  matrix_add_to_dense(copy->values, one, a);

  copy->factors = GENERIC_LU.factor(copy);
  return copy->factors ? copy : NULL;
}

static void solve_dense_copy(const Matrix *a, bool transposed, void *vectors, size_t count) {
  GENERIC_LU.solve(a->factors, transposed, vectors, count);
}

static const Factoriser DENSE_COPY_LU = {factor_dense_copy, solve_dense_copy};

static bool supernodes_pay(const Matrix *a) {
  Fill fill = sparse_fill(a);
  return fill.operations >= LEAST_SUPERNODAL &&
         fill.operations >= LEAST_SUPERNODAL_PER_ENTRY * fill.entries && blas_prepare(a->job, 0);
}

static const Factoriser *factoriser_for(const Matrix *a) {
  bool in_hardware = arith_in_hardware(a->space->ar);
  if (!a->pattern)
    return in_hardware && a->space->n > 1 && blas_prepare(a->job, 0) ? &LAPACK_LU : &GENERIC_LU;
  if (!in_hardware) return sparse_lu_pays(a) ? &SPARSE_LU : &DENSE_COPY_LU;
  if (!supernodes_pay(a)) return &KLU_LU;
  return cholesky_may_exist(a) ? &CHOLMOD_CHOLESKY : &UMFPACK_LU;
}

static void factorise(Matrix *a) {
  a->factoriser = factoriser_for(a);
  a->space->factorisations++;
  if (!numbers_finite(a->space->ar, matrix_entries(a), a->values)) return;

  a->factors = a->factoriser->factor(a);
  if (!a->factors && a->factoriser == &CHOLMOD_CHOLESKY) {
    a->factoriser = &UMFPACK_LU;
    a->factors = a->factoriser->factor(a);
  }
  if (a->factors && (a->factoriser == &KLU_LU || a->factoriser == &SPARSE_LU)) growth_mend(a);
}

double matrix_factor_products(const Matrix *a) {
  double n = (double)a->space->n;
  return a->pattern ? sparse_fill(a).operations : n * n * n / 3;
}

bool matrix_solve(void *vectors, size_t count, Matrix *a) {
  bool transposed = a->transpose != NULL;
  if (transposed) a = a->transpose;

  if (!a->factoriser) factorise(a);
  if (a->factors) a->factoriser->solve(a, transposed, vectors, count);
  return a->factors != NULL;
}
