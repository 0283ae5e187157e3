#include "linalg/scaling.h"

#include <math.h>

// Sets each row that has no scale yet to max(|f[i]|, max_j |J[i][j]| c[j]), and lowers the bounds
// on the columns to r[i] / |J[i][j]|.
static void scale_rows(Scaling *scaling, double *log_bounds, const Matrix *jacobian,
                       const void *f) {
  const Arith *ar = jacobian->space->ar;
  double *log_entries = JOB_NEW(jacobian->job, double, jacobian->space->n);
  for (size_t i = 0, count; i < jacobian->space->n; i++) {
    if (scaling->log_rows[i] > -INFINITY) continue;
    const int *columns;
    const void *row = matrix_row(jacobian, i, &count, &columns);

    double log_row = number_magnitude(ar, number_at(ar, f, i));
    for (size_t k = 0; k < count; k++) {
      double log_entry = number_magnitude(ar, number_at(ar, row, k));
      log_entries[k] = log_entry < INFINITY ? log_entry : -INFINITY;
      double log_term = log_entries[k] + scaling->log_columns[columns ? columns[k] : (int)k];
      if (log_term > log_row) log_row = log_term;
    }

    scaling->log_rows[i] = log_row;
    for (size_t k = 0; k < count && log_row > -INFINITY; k++) {
      double *bound = &log_bounds[columns ? columns[k] : (int)k];
      if (log_row - log_entries[k] < *bound) *bound = log_row - log_entries[k];
    }
    job_poll(jacobian->job);
  }
  job_free(jacobian->job, log_entries);
}

void scaling_equilibrate(Scaling *scaling, const Matrix *jacobian, const void *f) {
  size_t n = jacobian->space->n;
  double *log_bounds = JOB_NEW(jacobian->job, double, n);
  for (size_t i = 0; i < n; i++) {
    scaling->log_rows[i] = -INFINITY;
    log_bounds[i] = INFINITY;
  }

  // An equation whose terms are all zero has a scale only once its unknowns have one.
  for (int pass = 0; pass < 2; pass++) {
    scale_rows(scaling, log_bounds, jacobian, f);
    for (size_t j = 0; j < n; j++)
      if (log_bounds[j] < INFINITY) scaling->log_columns[j] = log_bounds[j];
  }

  for (size_t i = 0; i < n; i++) {
    if (!isfinite(scaling->log_rows[i])) scaling->log_rows[i] = 0;
    if (!isfinite(scaling->log_columns[i])) scaling->log_columns[i] = 0;
  }
  job_free(jacobian->job, log_bounds);
}

double scaled_magnitude(const Arith *ar, size_t n, const void *v, const double *log_scale,
                        const double *log_floor) {
  double log_largest = -INFINITY, sum = 1; // of the squares, against the largest
  for (size_t i = 0; i < n; i++) {
    double log_size = number_magnitude(ar, number_at(ar, v, i));
    if (!(log_size < INFINITY)) return INFINITY;
    if (log_size <= (log_floor ? log_floor[i] : -INFINITY)) continue;

    log_size -= log_scale[i];
    if (log_size == INFINITY) return INFINITY;
    double ratio = exp2(-2 * fabs(log_size - log_largest));
    sum = log_size > log_largest ? 1 + sum * ratio : sum + ratio;
    log_largest = fmax(log_largest, log_size);
  }
  return log_largest + log2(sum) / 2;
}

void scale_by(const Arith *ar, size_t n, void *v, const double *log_scale, int power, void *work) {
  for (size_t i = 0; i < n; i++) {
    number_set_scaled(ar, work, 1, power * log_scale[i]);
    number_binary(ar, OP_MUL, number_at(ar, v, i), number_at(ar, v, i), work);
  }
}

void add_multiple(const Arith *ar, size_t n, void *out, const void *base, double factor,
                  double exponent, const void *v, void *work) {
  number_set_scaled(ar, work, factor, exponent);
  numbers_scale(ar, n, out, work, v);
  if (base) numbers_binary(ar, OP_ADD, n, out, out, base);
}
