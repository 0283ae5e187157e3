#include "tape/graph.h"

#include "tape/symbolic.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { NODES_AT_ONCE = 32 };

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15U;
  return hash ^ (hash >> 29);
}

// A constant is found by arg[1], the hash of its value.
static size_t hash_node(const Node *node) {
  uint64_t first = node->op == NODE_CONSTANT ? 0 : (uint64_t)node->arg[0];
  return mix(mix(first << 8 | (uint64_t)node->op, (uint64_t)node->arg[1] << 32), node->arg[2]);
}

static bool same_node(const Graph *graph, const Node *a, const Node *b) {
  if (a->op != b->op || a->arg[1] != b->arg[1] || a->arg[2] != b->arg[2]) return false;
  if (a->op != NODE_CONSTANT) return a->arg[0] == b->arg[0];

  const GraphConstant *own = &graph->constants[a->arg[0]], *other = &graph->constants[b->arg[0]];
  bool same_expression = own->exact && other->exact ? own->exact->hash == other->exact->hash
                                                    : own->exact == other->exact;
  return same_expression && graph->ar.ops->equal(&graph->ar, 1, own->rounded, other->rounded);
}

static int *find_slot(const Graph *graph, const Node *node) {
  size_t mask = graph->table_size - 1, at = hash_node(node) & mask;
  while (graph->table[at] && !same_node(graph, &graph->nodes[graph->table[at] - 1], node))
    at = (at + 1) & mask;
  return &graph->table[at];
}

static void grow_table(Graph *graph) {
  int *old = graph->table;
  size_t old_size = graph->table_size, size = old_size ? 4 * old_size : 64;
  graph->table = JOB_NEW(graph->job, int, size);
  graph->table_size = size;
  for (size_t at = 0; at < old_size; at++)
    if (old[at]) *find_slot(graph, &graph->nodes[old[at] - 1]) = old[at];
  job_free(graph->job, old);
}

static bool is_total(const Graph *graph, const Node *node) {
  if (node->op == NODE_CONSTANT)
    return numbers_finite(&graph->ar, 1, graph->constants[node->arg[0]].rounded);

  int count;
  const int *operands = node_operands(node, graph->lists, &count);
  for (int k = 0; k < count; k++)
    if (!(graph->facts[operands[k]] & FACT_TOTAL)) return false;

  const void *divisor = node->op == OP_DIV ? graph_value(graph, node->arg[1]) : NULL;
  if (divisor) return !number_is_zero(&graph->ar, divisor);
  return node->op >= OP_COUNT || op_is_total(node->op, graph->ar.is_complex);
}

static void grow_nodes(Graph *graph) {
  if (graph->count == MAX_NODES)
    job_fail_as(graph->job, ERROR_LIMIT,
                "a tape holds at most %d operations; try st.matrix, or trace = false", MAX_NODES);
  int capacity =
      MAX_NODES - graph->count < NODES_AT_ONCE ? MAX_NODES : graph->count + NODES_AT_ONCE;
  JOB_RESERVE(graph->job, graph->nodes, capacity);
  JOB_RESERVE(graph->job, graph->first_user, capacity);
  JOB_RESERVE(graph->job, graph->facts, capacity);
  graph->capacity = capacity;
}

static int append(Graph *graph, Node node) {
  if (graph->count == graph->capacity) grow_nodes(graph);
  graph->nodes[graph->count] = node;
  graph->facts[graph->count] = is_total(graph, &node) ? FACT_TOTAL : 0;
  graph->first_user[graph->count] = 0;
  return graph->count++;
}

// Most nodes are the only user of their newest operand, which is still in the cache. So only the
// others go into the hash table.
int graph_intern(Graph *graph, Node node) {
  int count, newest = 0;
  const int *operands = node_operands(&node, NULL, &count);
  for (int k = 0; k < count; k++) newest = operands[k] > newest ? operands[k] : newest;
  if (count > 0 && !graph->first_user[newest]) {
    int id = append(graph, node);
    return graph->first_user[newest] = id;
  }
  if (count > 0 && same_node(graph, &graph->nodes[graph->first_user[newest]], &node))
    return graph->first_user[newest];
  if (2 * graph->table_load >= graph->table_size) grow_table(graph);
  int *slot = find_slot(graph, &node);
  if (!*slot) {
    *slot = append(graph, node) + 1;
    graph->table_load++;
  }
  return *slot - 1;
}

static int hash_value(const Graph *graph, const void *value) {
  double parts[2];
  numbers_convert(&ARITH_COMPLEX, 1, parts, &graph->ar, value);
  double key = parts[0] + M_E * parts[1] + 0.0;
  uint64_t bits;
  memcpy(&bits, &key, sizeof bits);
  return isnan(key) ? graph->constant_count : (int)(mix(0, mix(0, bits)) >> 33);
}

// Its rounded value is in `work`.
static int add_constant(Graph *graph, Constant *exact) {
  int index = graph->constant_count, before = graph->count;
  JOB_RESERVE(graph->job, graph->constants, (size_t)index + 1);
  graph->constants[index] = (GraphConstant){graph->work, exact};
  int node = graph_intern(graph, (Node){NODE_CONSTANT, {index, hash_value(graph, graph->work), 0}});
  if (graph->count > before) {
    if (exact) constant_retain(exact);
    graph->constant_count++;
    graph->work = slab_take(&graph->slab, graph->job, &graph->ar);
  }
  return node;
}

int graph_constant(Graph *graph, const Arith *from, const void *value) {
  const Arith *ar = &graph->ar;
  numbers_convert(ar, 1, graph->work, from, value);
  bool fits = from->bits <= ar->bits && (arith_in_hardware(from) || !arith_in_hardware(ar));
  if (fits) return add_constant(graph, NULL);

  constant_release(graph->pending);
  graph->pending = constant_number(from, value);
  return graph_exact(graph, graph->pending, graph->work);
}

// The simplifications look for integers and halves, which must then be exactly that.
static bool is_exact_half_integer(Graph *graph, Constant *exact) {
  const double largest = 0x1p53;
  double parts[2];
  numbers_convert(&ARITH_COMPLEX, 1, parts, &graph->ar, graph->work);
  return parts[1] == 0 && fabs(parts[0]) < largest && 2 * parts[0] == floor(2 * parts[0]) &&
         number_significant_bits(&graph->ar, graph->work) <= DOUBLE_BITS &&
         (parts[0] != 0 || number_is_zero(&graph->ar, graph->work)) &&
         constant_equals(graph->job, exact, parts[0]);
}

int graph_exact(Graph *graph, Constant *exact, const void *rounded) {
  if (rounded)
    numbers_copy(&graph->ar, 1, graph->work, rounded);
  else
    constant_read(graph->job, &graph->ar, graph->work, exact);
  return add_constant(graph, is_exact_half_integer(graph, exact) ? NULL : exact);
}

Constant *graph_exact_value(const Graph *graph, int node) {
  const GraphConstant *c = &graph->constants[graph->nodes[node].arg[0]];
  return c->exact ? constant_retain(c->exact) : constant_number(&graph->ar, c->rounded);
}

// A run that is no finer than the recording takes the rounded value, as F itself would.
void graph_read_constant(const Graph *graph, Job *job, const Arith *ar, void *out, int index) {
  const GraphConstant *c = &graph->constants[index];
  if (!c->exact || (arith_is_floating(ar) && ar->bits <= graph->ar.bits))
    numbers_convert(ar, 1, out, &graph->ar, c->rounded);
  else if (ar->ops->from_constant)
    ar->ops->from_constant(ar, out, c->exact, &graph->ar, c->rounded);
  else
    constant_read(job, ar, out, c->exact);
}

static void release_constants(void *memory) {
  Graph *graph = *(Graph **)memory;
  for (int k = 0; k < graph->constant_count; k++) constant_release(graph->constants[k].exact);
  constant_release(graph->pending);
}

Graph *graph_new(Job *parent, const Arith *ar, int inputs) {
  // A job frees its newest memory first, so the constants go before the part that lists them.
  Job *job = job_part(parent);
  Graph *graph = JOB_NEW(job, Graph, 1), **owner = JOB_NEW(parent, Graph *, 1);
  *owner = graph;
  job_on_free(owner, release_constants);

  *graph = (Graph){.job = job, .ar = *ar, .inputs = inputs};
  graph->symbolic = (Arith){&SYMBOLIC_OPS, ar->is_complex, ar->bits, sizeof(int), 0, graph};
  graph->work = slab_take(&graph->slab, job, ar);
  const double first[] = {[GRAPH_ZERO] = 0, [GRAPH_ONE] = 1, [GRAPH_MINUS_ONE] = -1};
  for (int i = 0; i < GRAPH_FIRST_INPUT; i++) graph_constant(graph, &ARITH_DOUBLE, &first[i]);
  for (int i = 0; i < inputs; i++) append(graph, (Node){NODE_INPUT, {i, 0, 0}});
  return graph;
}

// The first constants stay, since they are found by their nodes.
void graph_drop_nodes(Graph *graph) {
  Node *first = JOB_NEW(graph->job, Node, GRAPH_FIRST_INPUT);
  memcpy(first, graph->nodes, GRAPH_FIRST_INPUT * sizeof(Node));
  void *arrays[] = {graph->nodes, graph->facts, graph->first_user, graph->table};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) job_free(graph->job, arrays[k]);

  graph->nodes = first;
  graph->count = GRAPH_FIRST_INPUT;
  graph->facts = NULL;
  graph->first_user = graph->table = NULL;
}

int graph_product(Graph *graph, const Coefficients *matrix, const int *vector) {
  size_t bytes = matrix->columns * sizeof(int);
  for (int k = 0; k < graph->matrix_count; k++) {
    const int *list = graph->lists + graph->nodes[graph->products[k]].arg[0];
    if (graph->matrices[k].values == matrix->values && memcmp(list, vector, bytes) == 0)
      return graph->products[k];
  }
  int start = graph->list_length, index = graph->matrix_count;
  if ((size_t)start + matrix->columns > MAX_NODES)
    job_fail_as(graph->job, ERROR_LIMIT, "the matrices of a tape have at most %d columns in all",
                MAX_NODES);
  JOB_RESERVE(graph->job, graph->lists, (size_t)start + matrix->columns);
  JOB_RESERVE(graph->job, graph->matrices, (size_t)index + 1);
  JOB_RESERVE(graph->job, graph->products, (size_t)index + 1);
  memcpy(graph->lists + start, vector, bytes);
  graph->matrices[index] = *matrix;
  graph->products[index] =
      append(graph, (Node){NODE_PRODUCT, {start, (int)matrix->columns, index}});
  graph->list_length += (int)matrix->columns;
  return graph->products[graph->matrix_count++];
}

int graph_row(Graph *graph, int product, int row) {
  return graph_intern(graph, (Node){NODE_ROW, {product, row, 0}});
}
