#include "tape/support.h"

#include "tape/parts.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 1 << 12, SIZE_CLASSES = 40, LONGEST_INSERTED = 32 };
enum { PART_MARGIN = 64 }; // numbers, so that no two threads write to one line of the cache

typedef struct {
  Job *job;
  int *all;    // 0, 1, 2...
  int *seen;   // the last node whose union took each column
  int *gather; // that union
  int *chunk;
  int chunk_left;
} Merger;

static int ascending(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

// Most lists are those of a stencil, and so short that insertion is the fastest.
static void sort_columns(int *columns, int count) {
  if (count > LONGEST_INSERTED) {
    qsort(columns, count, sizeof(int), ascending);
    return;
  }
  for (int k = 1; k < count; k++) {
    int column = columns[k], at = k;
    for (; at > 0 && columns[at - 1] > column; at--) columns[at] = columns[at - 1];
    columns[at] = column;
  }
}

static const int *keep_sorted(Merger *m, int count) {
  int low = INT_MAX, high = 0;
  bool sorted = true;
  for (int k = 0; k < count; k++) {
    sorted = sorted && m->gather[k] >= high;
    low = m->gather[k] < low ? m->gather[k] : low;
    high = m->gather[k] > high ? m->gather[k] : high;
  }
  if (high - low + 1 == count) return m->all + low;
  if (!sorted) sort_columns(m->gather, count);
  if (!m->chunk || count > m->chunk_left) {
    m->chunk_left = count + CHUNK;
    m->chunk = JOB_NEW(m->job, int, m->chunk_left);
  }
  m->chunk_left -= count;
  return memcpy(m->chunk + m->chunk_left, m->gather, count * sizeof(int));
}

static Support merge(Merger *m, const Tape *tape, const Support *of, int id) {
  int operand_count, count = 0;
  const int *operands = node_operands(&tape->nodes[id], tape->lists, &operand_count);
  Support widest = {.columns = m->all};
  for (int k = 0; k < operand_count; k++)
    if (of[operands[k]].count > widest.count)
      widest = (Support){.columns = of[operands[k]].columns, .count = of[operands[k]].count};
  if (operand_count < 2 || widest.count == tape->inputs) return widest;
  for (int k = 0; k < operand_count; k++) {
    const Support *operand = &of[operands[k]];
    for (int i = 0; i < operand->count; i++) {
      if (m->seen[operand->columns[i]] != id) m->gather[count++] = operand->columns[i];
      m->seen[operand->columns[i]] = id;
    }
  }
  return count == widest.count ? widest
                               : (Support){.columns = keep_sorted(m, count), .count = count};
}

static void mark_needs(const Tape *tape, Support *of, int id) {
  const Node *node = &tape->nodes[id];
  int count;
  const int *operands = node_operands(node, tape->lists, &count);
  if (node->op == NODE_PRODUCT) {
    of[id].diagonal = count == of[id].count;
    for (int k = 0; k < count && of[id].diagonal; k++)
      of[id].diagonal =
          of[operands[k]].count == 1 && of[operands[k]].columns[0] == of[id].columns[k];
  } else if (!node_is_linear(node, of)) {
    of[id].has_path = node->op != OP_MUL;
    for (int k = 0; k < count; k++) of[operands[k]].has_path = true;
  }
}

// An output is read once it and all earlier outputs are known. A row of a product reads the
// product's operands.
static int *last_readers(Job *job, const Tape *tape) {
  int *last = JOB_NEW(job, int, tape->count), count;
  for (int id = 0; id < tape->count; id++) {
    const int *operands = node_operands(&tape->nodes[id], tape->lists, &count);
    for (int k = 0; k < count; k++)
      last[operands[k]] =
          tape->nodes[id].op == NODE_PRODUCT || last[operands[k]] == INT_MAX ? INT_MAX : id;
  }
  for (int i = 0, known = 0; i < tape->outputs; i++) {
    known = tape->output[i] > known ? tape->output[i] : known;
    last[tape->output[i]] = last[tape->output[i]] > known ? last[tape->output[i]] : known;
  }
  return last;
}

static int size_class(const Support *support) {
  size_t size = support->has_path && support->count > 0 ? 2 * (size_t)support->count - 1
                                                        : (size_t)support->count;
  return size <= 1 ? 0 : 64 - __builtin_clzll(size - 1); // ⌈log2 size⌉
}

// Both the nodes whose rows die together and the free rows of a size are linked lists in `next`.
// With parts, each starts with no free rows, and a shared node has a row of its own.
static size_t place_rows(Job *job, const Tape *tape, Support *of, const int *last, bool has_parts) {
  int *dying = JOB_NEW(job, int, tape->count);
  int *next = JOB_NEW(job, int, (size_t)tape->count + 1), vacant[SIZE_CLASSES] = {0};
  size_t size = 1;
  for (int id = tape->inputs; id < tape->count; id++) {
    if (has_parts && (id - tape->inputs) % PART_LENGTH == 0) {
      memset(vacant, 0, sizeof vacant);
      size += PART_MARGIN;
    }
    bool is_shared = has_parts && tape->facts[id] & FACT_SHARED;
    int class = size_class(&of[id]), donor = is_shared ? 0 : vacant[class];
    of[id].row = donor ? of[donor - 1].row : (unsigned)size;
    size += donor ? 0 : (size_t)1 << class;
    if (donor) vacant[class] = next[donor];

    if (!is_shared && last[id] < tape->count && last[id] >= id) {
      next[id + 1] = dying[last[id]];
      dying[last[id]] = id + 1;
    }
    for (int dead = dying[id], following; dead; dead = following) {
      following = next[dead];
      class = size_class(&of[dead - 1]);
      next[dead] = vacant[class];
      vacant[class] = dead;
    }
  }

  job_free(job, dying);
  job_free(job, next);
  return size;
}

// Parts reuse fewer rows. They are given up if the rows would take more room than the Jacobian.
static void lay_out_store(Job *job, const Tape *tape, Supports *s, bool wants_parts) {
  const int *last = last_readers(job, tape);
  s->store_size = place_rows(job, tape, s->of, last, wants_parts);
  s->has_parts = wants_parts && (double)s->store_size <= s->entries;
  if (wants_parts && !s->has_parts) s->store_size = place_rows(job, tape, s->of, last, false);
  if (s->store_size > UINT_MAX)
    job_fail_as(job, ERROR_MEMORY, "not enough memory: the slopes of F take over %u numbers",
                UINT_MAX);
}

Supports supports_new(Job *job, const Tape *tape, bool wants_parts) {
  Job *work = job_part(job);
  Supports supports = {.of = JOB_NEW(job, Support, tape->count)};
  Merger m = {job,
              JOB_NEW(job, int, tape->inputs),
              JOB_NEW(work, int, tape->inputs),
              JOB_NEW(work, int, tape->inputs),
              NULL,
              0};
  for (int id = 0; id < tape->inputs; id++) {
    m.all[id] = id;
    supports.of[id] = (Support){.columns = m.all + id, .count = 1};
  }
  for (int id = tape->inputs; id < tape->count; id++) {
    supports.of[id] = merge(&m, tape, supports.of, id);
    mark_needs(tape, supports.of, id);
    if (id % CHUNK == 0) job_poll(job);
  }
  for (int i = 0; i < tape->outputs; i++)
    supports.entries += supports.of[tape->output[i]].count + 1;
  lay_out_store(work, tape, &supports, wants_parts);
  job_free(job, work);
  return supports;
}

Pattern *supports_pattern(Job *job, const Tape *tape, const Supports *supports) {
  if (supports->entries > INT_MAX)
    job_fail(job, "a sparse Jacobian has at most %d entries", INT_MAX);
  Pattern *pattern = JOB_NEW(job, Pattern, 1);
  pattern->start = JOB_NEW(job, int, (size_t)tape->outputs + 1);
  pattern->column = JOB_NEW(job, int, (size_t)supports->entries);
  for (int i = 0, length = 0; i < tape->outputs; i++) {
    const Support *row = &supports->of[tape->output[i]];
    int k = 0;
    while (k < row->count && row->columns[k] < i) pattern->column[length++] = row->columns[k++];
    pattern->column[length++] = i;
    for (; k < row->count; k++)
      if (row->columns[k] != i) pattern->column[length++] = row->columns[k];
    pattern->start[i + 1] = length;
  }
  return pattern;
}
