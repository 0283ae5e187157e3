// An arithmetic is a table of operations on arrays of untagged elements.
// Outputs come first, and may be the same as inputs unless a comment says otherwise.
#ifndef STEFFEN_ARITH_H
#define STEFFEN_ARITH_H

#include "base/job.h"
#include "number/flint.h"
#include "number/op.h"

enum { DOUBLE_BITS = 53, MAX_DIGITS = 1000000 };

typedef struct Arith Arith;
typedef struct Constant Constant;
typedef struct IntervalOps IntervalOps;

// A symbol or an interval may not tell its sign.
typedef enum { NO, YES, UNKNOWN } Truth;

typedef struct {
  // The field operations, which every arithmetic has.

  // out[i] = op(a[i * a_step], b[i * b_step])
  void (*map)(const Arith *ar, Op op, size_t n, void *out, const void *a, size_t a_step,
              const void *b, size_t b_step);
  // y[at[i]] += c x[i]; a null index list stands for 0, 1, 2...
  void (*axpy)(const Arith *ar, size_t n, void *y, const int *at, const void *c, const void *x);
  // out = Σ a[a_at[i]] x[x_at[i]], where out is none of the inputs
  void (*dot)(const Arith *ar, size_t n, void *out, const void *a, const int *a_at, const void *x,
              const int *x_at);
  bool (*equal)(const Arith *ar, size_t n, const void *a, const void *b);
  bool (*is_zero)(const Arith *ar, const void *a);
  // Takes a floating-point number of another arithmetic.
  void (*from_number)(const Arith *ar, void *out, const Arith *from, const void *a);

  // All the rest may be NULL.

  // Storage. `init` turns zeroed memory into zeros; they may point into themselves, so never move
  // an element. `release` frees what the elements have allocated.
  void (*init)(const Arith *ar, void *v, size_t n);
  void (*release)(const Arith *ar, void *v, size_t n);
  // The most that one element allocates.
  size_t (*outside_bytes)(const Arith *ar);

  // Size: log2 |a|, which a double holds for any exponent; and whether all are finite.
  double (*magnitude)(const Arith *ar, const void *a);
  bool (*finite)(const Arith *ar, size_t n, const void *a);

  // Order: whether the real part is above zero. Where that may be UNKNOWN, `select` makes
  // out = c > 0 ? a : b, and `extremum` the larger or the smaller of a and b.
  Truth (*positive)(const Arith *ar, const void *a);
  void (*select)(const Arith *ar, void *out, const void *c, const void *a, const void *b);
  void (*extremum)(const Arith *ar, void *out, bool larger, const void *a, const void *b);

  // An exact constant arrives as itself, perhaps with its rounding in the arithmetic `from`; or
  // else as a ball that has all the bits of an element.
  void (*from_constant)(const Arith *ar, void *out, Constant *c, const Arith *from,
                        const void *rounded);
  void (*from_ball)(const Arith *ar, void *out, acb_srcptr ball);
  void (*to_ball)(const Arith *ar, acb_ptr ball, const void *a);

  const IntervalOps *intervals; // where the elements are sets; see interval.h
  bool in_hardware, is_multiprecision;
} ArithOps;

struct Arith {
  const ArithOps *ops;
  bool is_complex;
  long bits;
  size_t size; // of one element
  double cost; // about the nanoseconds of a product; 0 if threads must not share the work
  void *context;
};

// Whether its elements are the processor's own, which BLAS, LAPACK and vector instructions take.
static inline bool arith_in_hardware(const Arith *ar) {
  return ar->ops->in_hardware;
}

// Whether its elements are real doubles, for which the longest loops have a short way.
static inline bool arith_is_double(const Arith *ar) {
  return arith_in_hardware(ar) && !ar->is_complex;
}

// Whether its elements are floating-point numbers of any chosen precision, which MPFR takes.
static inline bool arith_is_multiprecision(const Arith *ar) {
  return ar->ops->is_multiprecision;
}

static inline bool arith_is_floating(const Arith *ar) {
  return arith_in_hardware(ar) || arith_is_multiprecision(ar);
}

// Whether a choice between its elements is never left open.
static inline bool arith_compares(const Arith *ar) {
  return !ar->ops->select;
}

// Whether its operations take long enough to repay threads, and a poll for Ctrl-C between them.
static inline bool arith_is_slow(const Arith *ar) {
  const double least_cost = 25;
  return ar->cost >= least_cost;
}

bool arith_same(const Arith *a, const Arith *b);
// About how many nanoseconds an operation takes.
double arith_cost(const Arith *ar, Op op);

// The floating-point arithmetics.

extern const Arith ARITH_DOUBLE, ARITH_COMPLEX;

// MPFR or MPC.
Arith arith_multiple(long bits, bool is_complex);
// Hardware numbers for 0 digits. Else a few guard bits make the last of the digits right.
Arith arith_of_digits(long digits, bool is_complex);
long arith_digits(const Arith *ar);
// The real or the complex arithmetic of the same precision.
Arith arith_twin(const Arith *ar, bool is_complex);
// What the temporaries and the tables of MPFR and Arb may take on one thread.
double arith_temporary_bytes(const Arith *ar);
// Fails unless there is room for that on all threads.
void arith_need_room(Job *job, const Arith *ar);
// The same for the Bernoulli numbers of Γ and its relatives, which grow with the square of the
// bits.
void arith_need_room_for_op(Job *job, const Arith *ar, Op op);
// Each thread calls this before it computes: MPFR's exponent range belongs to the thread.
void arith_prepare_thread(void);

// The real part, rounded.
double number_to_double(const Arith *ar, const void *a);
// The bits from the first one to the last that is set, in the longer part.
long number_significant_bits(const Arith *ar, const void *a);

// Elements of any arithmetic.

static inline void *number_at(const Arith *ar, const void *v, size_t i) {
  return (char *)v + i * ar->size;
}

static inline void numbers_init(const Arith *ar, size_t n, void *v) {
  if (ar->ops->init) ar->ops->init(ar, v, n);
}

static inline void number_unary(const Arith *ar, Op op, void *out, const void *a) {
  ar->ops->map(ar, op, 1, out, a, 0, a, 0);
}

static inline void number_binary(const Arith *ar, Op op, void *out, const void *a, const void *b) {
  ar->ops->map(ar, op, 1, out, a, 0, b, 0);
}

static inline void numbers_copy(const Arith *ar, size_t n, void *out, const void *a) {
  ar->ops->map(ar, OP_COPY, n, out, a, 1, a, 1);
}

static inline void numbers_binary(const Arith *ar, Op op, size_t n, void *out, const void *a,
                                  const void *b) {
  ar->ops->map(ar, op, n, out, a, 1, b, 1);
}

// out = c a
static inline void numbers_scale(const Arith *ar, size_t n, void *out, const void *c,
                                 const void *a) {
  ar->ops->map(ar, OP_MUL, n, out, a, 1, c, 0);
}

static inline bool number_is_zero(const Arith *ar, const void *a) {
  return ar->ops->is_zero(ar, a);
}

// Where there are no sizes, all but zero count as 1.
static inline double number_magnitude(const Arith *ar, const void *a) {
  if (ar->ops->magnitude) return ar->ops->magnitude(ar, a);
  return number_is_zero(ar, a) ? -__builtin_inf() : 0;
}

static inline bool numbers_finite(const Arith *ar, size_t n, const void *a) {
  return !ar->ops->finite || ar->ops->finite(ar, n, a);
}

static inline Truth number_positive(const Arith *ar, const void *a) {
  return ar->ops->positive ? ar->ops->positive(ar, a) : UNKNOWN;
}

// log2 √(a² + b²), from log2 |a| and log2 |b|
double magnitude_hypot(double a, double b);

// A number is rounded to nearest, and an interval outwards. A real arithmetic takes the real part.
void numbers_convert(const Arith *ar, size_t n, void *out, const Arith *from, const void *a);
void number_set(const Arith *ar, void *out, double value);
// out = factor 2^exponent, for any exponent that the arithmetic holds
void number_set_scaled(const Arith *ar, void *out, double factor, double exponent);
// out = c > 0 ? a : b
void number_select(const Arith *ar, void *out, const void *c, const void *a, const void *b);

#endif
