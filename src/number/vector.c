#include "number/vector.h"

#include "base/pool.h"
#include "number/blas.h"

#include <cblas.h>
#include <complex.h>
#include <math.h>
#include <string.h>

// An array whose elements must be released has a copy of its arithmetic behind it.
static void release_array(void *v) {
  size_t bytes = job_bytes_of(v) - sizeof(Arith);
  Arith ar;
  memcpy(&ar, (char *)v + bytes, sizeof ar);
  ar.ops->release(&ar, v, bytes / ar.size);
}

void *temporaries_new(Job *job, const Arith *ar, size_t n) {
  void *v =
      ar->ops->release ? job_alloc(job, n * ar->size + sizeof *ar, 1) : job_alloc(job, n, ar->size);
  numbers_init(ar, n, v);
  if (ar->ops->release) {
    memcpy(number_at(ar, v, n), ar, sizeof *ar);
    job_on_free(v, release_array);
  }
  return v;
}

void *numbers_new(Job *job, const Arith *ar, size_t n) {
  void *v = temporaries_new(job, ar, n);
  if (ar->ops->outside_bytes) job_pledge(job, v, (double)(n * ar->ops->outside_bytes(ar)));
  return v;
}

void *numbers_from(Job *job, const Arith *ar, size_t n, const Arith *from, const void *a) {
  void *v = numbers_new(job, ar, n);
  numbers_convert(ar, n, v, from, a);
  return v;
}

void numbers_fill(const Arith *ar, size_t n, void *out, double value) {
  if (n == 0) return;
  number_set(ar, out, value);
  ar->ops->map(ar, OP_COPY, n - 1, number_at(ar, out, 1), out, 0, out, 0);
}

void *slab_take(Slab *slab, Job *job, const Arith *ar) {
  if (slab->left == 0) {
    slab->size += slab->size * ar->size < (1 << 20) ? slab->size + 8 : 0;
    slab->block = numbers_new(job, ar, slab->size);
    slab->left = slab->size;
  }
  return number_at(ar, slab->block, slab->size - slab->left--);
}

// Scaled by the largest part, so that squares neither overflow nor underflow.
static double hardware_norm(const Arith *ar, size_t n, const double *a, Norm norm) {
  size_t parts = ar->is_complex ? 2 * n : n;
  double largest = 0, sum = 0;
  for (size_t i = 0; i < parts; i++) {
    if (isnan(a[i])) return NAN;
    largest = fabs(a[i]) > largest ? fabs(a[i]) : largest;
  }
  if (largest == 0 || isinf(largest) || parts == 1) return largest;
  if (norm == NORM_INF) {
    for (size_t i = 0; ar->is_complex && i < n; i++)
      largest = fmax(largest, hypot(a[2 * i], a[2 * i + 1]));
    return largest;
  }
  for (size_t i = 0; i < parts; i++) sum += (a[i] / largest) * (a[i] / largest);
  return largest * sqrt(sum);
}

void numbers_norm(const Arith *ar, size_t n, void *out, const void *a, Norm norm, void *work) {
  if (arith_in_hardware(ar)) {
    number_set(ar, out, hardware_norm(ar, n, a, norm));
    return;
  }
  void *size = work, *excess = number_at(ar, work, 1);
  bool squares = norm == NORM_2 && n > 1;
  number_set(ar, out, 0);
  for (size_t i = 0; i < n; i++) {
    number_unary(ar, OP_ABS, size, number_at(ar, a, i));
    if (squares || i == 0 || !numbers_finite(ar, 1, size)) {
      if (squares) number_binary(ar, OP_MUL, size, size, size);
      number_binary(ar, OP_ADD, out, out, size);
    } else {
      number_binary(ar, OP_SUB, excess, size, out);
      number_select(ar, out, excess, size, out);
    }
  }
  if (squares) number_unary(ar, OP_SQRT, out, out);
}

double numbers_magnitude(const Arith *ar, size_t n, const void *a, Norm norm) {
  if (arith_in_hardware(ar)) return log2(hardware_norm(ar, n, a, norm));
  double total = -INFINITY;
  for (size_t i = 0; i < n; i++) {
    double size = number_magnitude(ar, number_at(ar, a, i));
    if (!(size < INFINITY)) return size;
    total = norm == NORM_2 ? magnitude_hypot(total, size) : fmax(total, size);
  }
  return total;
}

typedef struct {
  const Arith *ar;
  size_t columns;
  void *y;
  const void *matrix, *x;
} Product;

static void multiply_row(void *context, size_t i, int worker) {
  (void)worker;
  const Product *p = context;
  p->ar->ops->dot(p->ar, p->columns, number_at(p->ar, p->y, i),
                  number_at(p->ar, p->matrix, i * p->columns), NULL, p->x, NULL);
}

void numbers_product(Job *job, const Arith *ar, size_t rows, size_t columns, void *y,
                     const void *matrix, const void *x) {
  const double worth_blas = 256;
  double count = (double)rows * (double)columns;
  if (!arith_in_hardware(ar) || count < worth_blas || !blas_prepare(job, count)) {
    Product product = {ar, columns, y, matrix, x};
    pool_run(job, rows, count * arith_cost(ar, OP_MUL), multiply_row, &product);
    return;
  }
  int m = (int)rows, n = (int)columns;
  const double complex one = 1, zero = 0;
  if (ar->is_complex)
    cblas_zgemv(CblasRowMajor, CblasNoTrans, m, n, &one, matrix, n, x, 1, &zero, y, 1);
  else
    cblas_dgemv(CblasRowMajor, CblasNoTrans, m, n, 1, matrix, n, x, 1, 0, y, 1);
}
