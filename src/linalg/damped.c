#include "linalg/damped.h"

#include "linalg/sparsity.h"

#include <math.h>

// Turns a copy of J into A, and one of f into b.
static void equilibrate(Matrix *a, void *b, const double *log_units, void *work) {
  const Arith *ar = a->space->ar;
  for (size_t i = 0, count; i < a->space->n; i++) {
    const int *columns;
    void *row = matrix_row(a, i, &count, &columns), *right = number_at(ar, b, i);
    for (size_t k = 0; k < count; k++)
      scale_by(ar, 1, number_at(ar, row, k), &log_units[columns ? (size_t)columns[k] : k], 1, work);

    double log_row = fmax(numbers_magnitude(ar, count, row, NORM_INF), number_magnitude(ar, right));
    if (log_row == -INFINITY) continue;
    add_multiple(ar, count, row, NULL, 1, -log_row, row, work);
    add_multiple(ar, 1, right, NULL, 1, -log_row, right, work);
  }
}

bool damped_solve(void *u, const Matrix *jacobian, const void *f, const double *log_units) {
  Space *space = jacobian->space;
  const Arith *ar = space->ar;
  Job *job = job_part(space->job);
  void *b = numbers_from(job, ar, space->n, ar, f), *work = numbers_new(job, ar, 1);
  number_set(ar, work, 1);
  Matrix *a = matrix_combine(work, jacobian, NULL);
  equilibrate(a, b, log_units, work);

  Matrix *adjoint = matrix_transpose(a);
  numbers_binary(ar, OP_CONJ, matrix_entries(adjoint), adjoint->values, adjoint->values,
                 adjoint->values);
  matrix_apply(u, adjoint, b);

  // The damping must stay above the rounding errors of Aᴴ A.
  const double guard_bits = 32;
  double log_damping = 2 * numbers_magnitude(ar, space->n, b, NORM_2);
  number_set_scaled(ar, work, 1, fmax(log_damping, guard_bits - (double)ar->bits));
  Matrix *damping = matrix_diagonal(space, work, 0), *square = matrix_product(adjoint, false, a);
  number_set(ar, work, 1);
  Matrix *normal = matrix_combine(work, damping, square);
  bool is_solved = matrix_solve(u, 1, normal);
  scale_by(ar, space->n, u, log_units, 1, work);

  Matrix *matrices[] = {a, adjoint, damping, square, normal};
  for (size_t k = 0; k < sizeof matrices / sizeof(Matrix *); k++) matrix_release(matrices[k]);
  job_free(space->job, job);
  return is_solved;
}

double damped_products(const Matrix *jacobian) {
  Space *space = jacobian->space;
  double products = 0;
  for (size_t i = 0, count; i < space->n; i++) {
    const int *columns;
    matrix_row(jacobian, i, &count, &columns);
    products += (double)count * (double)count;
  }
  const Pattern *transposed = pattern_of_transpose(space, jacobian->pattern);
  Matrix normal = {.space = space,
                   .pattern = pattern_of_product(space, transposed, jacobian->pattern)};
  return products + matrix_factor_products(&normal);
}
