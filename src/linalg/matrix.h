// The square matrices of one run. Each is factorised at most once, when it is first inverted.
#ifndef STEFFEN_MATRIX_H
#define STEFFEN_MATRIX_H

#include "linalg/pattern.h"
#include "number/vector.h"

typedef struct DerivedPattern DerivedPattern;
typedef struct Analysis Analysis;

// What the matrices of a run share.
typedef struct {
  Job *job;
  const Arith *ar;
  size_t n;
  const Pattern *pattern;  // of the matrices that F gives; NULL if all are dense
  DerivedPattern *derived; // those of their sums, products and transposes
  size_t factorisations;
  size_t dense_factorisations, dense_solves; // from which GENERIC_LU foresees a matrix's solves
  Analysis *analyses;                        // of the patterns that were factorised
} Space;

typedef struct Factoriser Factoriser;

typedef struct Matrix Matrix;
struct Matrix {
  Space *space;
  Job *job; // owns the matrix and its factors
  const Pattern *pattern;
  void *values; // by rows
  const Factoriser *factoriser;
  void *factors;     // NULL after a factorisation that found the matrix singular
  Matrix *transpose; // if it was made from that matrix, whose factors then serve it
  int references;
};

// Zeros, on the pattern of the space unless `dense`. A new matrix has one reference.
Matrix *matrix_new(Space *space, bool dense);
Matrix *matrix_retain(Matrix *a);
void matrix_release(Matrix *a);
size_t matrix_entries(const Matrix *a);

// diag(v[0], v[step], v[2 step]...)
Matrix *matrix_diagonal(Space *space, const void *v, size_t step);
// u vᵀ
Matrix *matrix_outer(Space *space, const void *u, const void *v);
// Aᵀ, without conjugation
Matrix *matrix_transpose(Matrix *a);
// c A + B, where B may be NULL
Matrix *matrix_combine(const void *c, const Matrix *a, const Matrix *b);
// A B, or A⁻¹ B. NULL if A is singular.
Matrix *matrix_product(Matrix *a, bool inverse, const Matrix *b);
// Adds c A to n² elements stored by rows.
void matrix_add_to_dense(void *dense, const void *c, const Matrix *a);

// y = A x, and y = Aᴴ x; y is not x
void matrix_apply(void *y, const Matrix *a, const void *x);
void matrix_apply_adjoint(void *y, const Matrix *a, const void *x);
// Replaces each of `count` vectors by A⁻¹ times it. False if A is singular or not finite.
bool matrix_solve(void *vectors, size_t count, Matrix *a);
// About how many products a factorisation takes. Only the space and the pattern of A are read.
double matrix_factor_products(const Matrix *a);

// Row i: its entries, how many they are, and their columns (NULL for all).
static inline void *matrix_row(const Matrix *a, size_t i, size_t *count, const int **columns) {
  const Pattern *p = a->pattern;
  *count = p ? (size_t)(p->start[i + 1] - p->start[i]) : a->space->n;
  *columns = p ? p->column + p->start[i] : NULL;
  return number_at(a->space->ar, a->values, p ? (size_t)p->start[i] : i * *count);
}

#endif
