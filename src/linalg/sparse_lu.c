// Sparse LU with partial pivoting, in any arithmetic that compares its elements. The rows are taken
// in the order of a narrow band, or else of minimum degree.
// Each is reduced by the rows of U before it:
//
//   row order[k] of A = U[k] + Σ l[k][j] U[j],   j < k.
//
// The largest entry of U[k] is its pivot, and no later row of U has that column. A search finds the
// j that matter, so the time follows the number of products (Gilbert and Peierls, 1988).
#include "base/pool.h"
#include "linalg/band.h"
#include "linalg/sparsity.h"

#include <amd.h>
#include <math.h>

enum { NO_STEP = -1, LARGEST_BLOCK = 1 << 20 };

// Where the sparse factors need more than this share of the n³/3 products of dense ones, a dense
// factorisation is faster: it shares its work better among threads, and has other ways to save it.
static const double MOST_SPARSE_SHARE = 0.15;

// The counts hold if the pivots stay on the diagonal.
typedef struct {
  int *order;
  double entries, products;
} Ordering;

static void *find_ordering(Space *space, const Pattern *pattern) {
  Ordering *ordering = JOB_NEW(space->job, Ordering, 1);
  const Band *band = band_narrow(space, pattern);
  if (band->order) {
    *ordering = (Ordering){band->order, band->fill.entries, band->fill.operations / 2};
    return ordering;
  }

  ordering->order = JOB_NEW(space->job, int, space->n);
  double info[AMD_INFO];
  int status =
      amd_order((int)space->n, pattern->start, pattern->column, ordering->order, NULL, info);
  if (status < AMD_OK)
    job_fail_as(space->job, ERROR_MEMORY, "not enough memory to order the sparse matrix");

  ordering->entries = 2 * info[AMD_LNZ] + (double)space->n;
  ordering->products = info[AMD_NMULTSUBS_LU];
  return ordering;
}

static const Ordering *ordering_of(const Matrix *a) {
  return pattern_analysis(a->space, a->pattern, find_ordering);
}

bool sparse_lu_pays(const Matrix *a) {
  double n = (double)a->space->n;
  return ordering_of(a)->products <= MOST_SPARSE_SHARE * n * n * n / 3;
}

typedef struct {
  void *values;
  int *places;
  int count;
} Row;

// Step k. `lower` has -l[k][j] at the place j. `upper` has the columns as its places, and starts
// with the pivot.
typedef struct {
  Row lower, upper;
} Step;

typedef struct {
  const Arith *ar;
  size_t n, entries;
  const int *order;
  Step *steps;
} Factors;

// A node on the path of the search, and how many entries of its row of U have been followed.
typedef struct {
  int column, followed;
} Visit;

typedef struct {
  Job *job;
  Factors *factors;
  void *row;      // the row in hand, by columns; all zeros between two steps
  int *step_of;   // the step whose pivot is in each column, or NO_STEP
  int *last_seen; // 1 + the last step that had each column
  Visit *path;
  // The columns of the row in hand: those of earlier pivots, each after all that it changes; and
  // the others.
  int *used, used_count, *free, free_count;
  Row spare; // storage that no row has taken yet
} Elimination;

// An empty row with room for so many entries. They never move, as an element may point into itself.
static Row take_row(Elimination *e, int count) {
  Factors *f = e->factors;
  if (e->spare.count < count) {
    size_t most_extra = LARGEST_BLOCK / f->ar->size;
    size_t size = count + (f->entries < most_extra ? f->entries : most_extra);
    e->spare = (Row){numbers_new(e->job, f->ar, size), JOB_NEW(e->job, int, size), (int)size};
  }
  Row row = {e->spare.values, e->spare.places, 0};
  e->spare = (Row){number_at(f->ar, row.values, count), row.places + count, e->spare.count - count};
  f->entries += count;
  return row;
}

// Whether the column is new to step k and holds an earlier pivot, so that the search must enter it.
static bool meet_column(Elimination *e, int k, int column) {
  if (e->last_seen[column] == k + 1) return false;
  e->last_seen[column] = k + 1;
  if (e->step_of[column] == NO_STEP) e->free[e->free_count++] = column;
  return e->step_of[column] != NO_STEP;
}

// Lists the columns that an entry in this one can fill, depth first.
static void search_from(Elimination *e, int k, int column) {
  int depth = 0;
  if (meet_column(e, k, column)) e->path[depth++] = (Visit){column, 1};
  while (depth > 0) {
    Visit *visit = &e->path[depth - 1];
    const Row *upper = &e->factors->steps[e->step_of[visit->column]].upper;
    if (visit->followed == upper->count) {
      e->used[e->used_count++] = e->path[--depth].column;
      continue;
    }
    int next = upper->places[visit->followed++];
    if (meet_column(e, k, next)) e->path[depth++] = (Visit){next, 1};
  }
}

static void load_row(Elimination *e, const Matrix *a, int k) {
  const Arith *ar = e->factors->ar;
  const Pattern *p = a->pattern;
  int i = e->factors->order[k];
  e->used_count = e->free_count = 0;
  for (int at = p->start[i]; at < p->start[i + 1]; at++) {
    const void *entry = number_at(ar, a->values, at);
    if (number_is_zero(ar, entry)) continue;
    numbers_copy(ar, 1, number_at(ar, e->row, p->column[at]), entry);
    search_from(e, k, p->column[at]);
  }
}

// Moves an entry of the row in hand to the end of a row of the factors. NULL if it is zero.
static void *move_entry(Elimination *e, Row *to, int column, int place) {
  const Arith *ar = e->factors->ar;
  void *entry = number_at(ar, e->row, column);
  if (number_is_zero(ar, entry)) return NULL;

  void *moved = number_at(ar, to->values, to->count);
  to->places[to->count++] = place;
  numbers_copy(ar, 1, moved, entry);
  number_set(ar, entry, 0);
  return moved;
}

// sum += factor U[j], but for the column of its pivot
typedef struct {
  const Arith *ar;
  void *sum;
  const void *factor;
  const Row *upper;
} Update;

static void update_entry(void *context, size_t index, int worker) {
  (void)worker;
  const Update *u = context;
  u->ar->ops->axpy(u->ar, 1, u->sum, u->upper->places + index + 1, u->factor,
                   number_at(u->ar, u->upper->values, index + 1));
}

static Row reduce_row(Elimination *e) {
  const Arith *ar = e->factors->ar;
  Row lower = take_row(e, e->used_count);
  for (int at = e->used_count; at-- > 0;) {
    int column = e->used[at], j = e->step_of[column];
    const Row *upper = &e->factors->steps[j].upper;
    void *factor = move_entry(e, &lower, column, j);
    if (!factor) continue;

    number_binary(ar, OP_DIV, factor, factor, upper->values);
    number_unary(ar, OP_NEG, factor, factor);
    Update update = {ar, e->row, factor, upper};
    size_t count = (size_t)upper->count - 1;
    pool_run(e->job, count, (double)count * arith_cost(ar, OP_MUL), update_entry, &update);
  }
  return lower;
}

// The column of the largest entry, or -1 if all are zero. The diagonal wins a tie.
static int find_pivot(const Elimination *e, int diagonal) {
  const Arith *ar = e->factors->ar;
  int pivot = -1;
  double log_largest = -INFINITY;
  for (int at = 0; at < e->free_count; at++) {
    int column = e->free[at];
    double log_size = number_magnitude(ar, number_at(ar, e->row, column));
    if (log_size > log_largest || (log_size == log_largest && pivot >= 0 && column == diagonal)) {
      log_largest = log_size;
      pivot = column;
    }
  }
  return pivot;
}

// False if the row depends on those before it.
static bool make_step(Elimination *e, const Matrix *a, int k) {
  Step *step = &e->factors->steps[k];
  load_row(e, a, k);
  step->lower = reduce_row(e);

  int pivot = find_pivot(e, e->factors->order[k]);
  if (pivot < 0) return false;
  e->step_of[pivot] = k;
  step->upper = take_row(e, e->free_count);
  move_entry(e, &step->upper, pivot, pivot);
  for (int at = 0; at < e->free_count; at++) move_entry(e, &step->upper, e->free[at], e->free[at]);
  return true;
}

static void *factor_in_order(const Matrix *a, const int *order, double entries) {
  const Arith *ar = a->space->ar;
  size_t n = a->space->n;
  double bytes = entries * (double)(ar->size + sizeof(int));
  if (bytes > 1e7) job_need_room(a->job, bytes);

  Factors *f = JOB_NEW(a->job, Factors, 1);
  *f = (Factors){ar, n, 0, order, JOB_NEW(a->job, Step, n)};
  Job *work = job_part(a->job);
  Elimination e = {.job = a->job,
                   .factors = f,
                   .row = numbers_new(work, ar, n),
                   .step_of = JOB_NEW(work, int, n),
                   .last_seen = JOB_NEW(work, int, n),
                   .path = JOB_NEW(work, Visit, n),
                   .used = JOB_NEW(work, int, n),
                   .free = JOB_NEW(work, int, n)};
  for (size_t j = 0; j < n; j++) e.step_of[j] = NO_STEP;

  size_t k = 0;
  for (; k < n && make_step(&e, a, (int)k); k++) job_poll(a->job);
  job_free(a->job, work);
  return k == n ? f : NULL;
}

static void *factor(const Matrix *a) {
  return factor_in_order(a, ordering_of(a)->order, ordering_of(a)->entries);
}

static void *factor_band(const Matrix *a) {
  const Band *band = band_wide(a->space, a->pattern);
  return band->order ? factor_in_order(a, band->order, band->fill.entries) : NULL;
}

// x ← A⁻¹ x, as L y = x and U x = y. `y` has a further element for a sum.
static void solve_plain(const Factors *f, void *x, void *y) {
  const Arith *ar = f->ar;
  void *sum = number_at(ar, y, f->n);
  for (size_t k = 0; k < f->n; k++) {
    const Row *lower = &f->steps[k].lower;
    ar->ops->dot(ar, lower->count, sum, lower->values, NULL, y, lower->places);
    number_binary(ar, OP_ADD, number_at(ar, y, k), number_at(ar, x, f->order[k]), sum);
  }

  for (size_t k = f->n; k-- > 0;) {
    const Row *upper = &f->steps[k].upper;
    ar->ops->dot(ar, (size_t)upper->count - 1, sum, number_at(ar, upper->values, 1), NULL, x,
                 upper->places + 1);
    number_binary(ar, OP_SUB, sum, number_at(ar, y, k), sum);
    number_binary(ar, OP_DIV, number_at(ar, x, upper->places[0]), sum, upper->values);
  }
}

// x ← A⁻ᵀ x, as Uᵀ y = x and Lᵀ x = y
static void solve_transposed(const Factors *f, void *x, void *y) {
  const Arith *ar = f->ar;
  void *negative = number_at(ar, y, f->n);
  for (size_t k = 0; k < f->n; k++) {
    const Row *upper = &f->steps[k].upper;
    void *value = number_at(ar, y, k);
    number_binary(ar, OP_DIV, value, number_at(ar, x, upper->places[0]), upper->values);
    number_unary(ar, OP_NEG, negative, value);
    ar->ops->axpy(ar, (size_t)upper->count - 1, x, upper->places + 1, negative,
                  number_at(ar, upper->values, 1));
  }

  for (size_t k = f->n; k-- > 0;) {
    const Row *lower = &f->steps[k].lower;
    ar->ops->axpy(ar, lower->count, y, lower->places, number_at(ar, y, k), lower->values);
    numbers_copy(ar, 1, number_at(ar, x, f->order[k]), number_at(ar, y, k));
  }
}

typedef struct {
  const Factors *factors;
  bool transposed;
  void *vectors, *work;
} Solving;

static void solve_one(void *context, size_t index, int worker) {
  const Solving *s = context;
  const Factors *f = s->factors;
  (s->transposed ? solve_transposed : solve_plain)(f, number_at(f->ar, s->vectors, index * f->n),
                                                   number_at(f->ar, s->work, worker * (f->n + 1)));
}

static void solve(const Matrix *a, bool transposed, void *vectors, size_t count) {
  const Factors *f = a->factors;
  size_t workers = count < (size_t)a->job->threads ? count : (size_t)a->job->threads;
  Solving solving = {f, transposed, vectors, numbers_new(a->job, f->ar, workers * (f->n + 1))};
  pool_run(a->job, count, (double)(count * f->entries) * arith_cost(f->ar, OP_MUL), solve_one,
           &solving);
  job_free(a->job, solving.work);
}

const Factoriser SPARSE_LU = {factor, solve};
const Factoriser BAND_LU = {factor_band, solve};
