// Names content by a 128-bit hash, so that a journal can tell whether a run has changed.
#include "binding/function.h"
#include "binding/parts.h"
#include "number/multiprecision.h"

#include <inttypes.h>
#include <xxhash.h>

static void add_numbers(XXH3_state_t *hash, const Arith *ar, size_t n, const void *v) {
  if (arith_in_hardware(ar)) {
    XXH3_128bits_update(hash, v, n * ar->size);
    return;
  }
  for (size_t i = 0; i < n; i++) {
    for (int k = 0; k <= ar->is_complex; k++) {
      mpfr_srcptr part = (mpfr_srcptr)number_at(ar, v, i) + k;
      long head[] = {mpfr_custom_get_kind(part), mpfr_regular_p(part) ? mpfr_get_exp(part) : 0};
      XXH3_128bits_update(hash, head, sizeof head);
      if (mpfr_regular_p(part))
        XXH3_128bits_update(hash, mpfr_custom_get_significand(part),
                            mpfr_custom_get_size(ar->bits));
    }
  }
}

// A journal outlives the numbering of the nodes. In a hash, the kinds from NODE_SELECT on always
// follow OP_DIV, and the operations that follow it in the table come after them.
static void add_nodes(XXH3_state_t *hash, const Node *nodes, int count) {
  enum { BATCH = 256, KINDS = NODE_SUM + 1 - NODE_SELECT };
  Node batch[BATCH];
  for (int first = 0; first < count; first += BATCH) {
    int length = count - first < BATCH ? count - first : BATCH;
    for (int k = 0; k < length; k++) {
      batch[k] = nodes[first + k];
      if (batch[k].op > OP_DIV)
        batch[k].op += batch[k].op < NODE_SELECT ? KINDS : OP_DIV + 1 - NODE_SELECT;
    }
    XXH3_128bits_update(hash, batch, length * sizeof(Node));
  }
}

static void add_tape(XXH3_state_t *hash, const Tape *tape) {
  const Graph *graph = tape->graph;
  add_nodes(hash, graph->nodes, graph->count);
  XXH3_128bits_update(hash, graph->lists, graph->list_length * sizeof(int));
  add_nodes(hash, tape->nodes, tape->count);
  XXH3_128bits_update(hash, tape->output, tape->outputs * sizeof(int));
  for (int k = 0; k < graph->constant_count; k++)
    add_numbers(hash, &graph->ar, 1, graph->constants[k].rounded);
  for (const Coefficients *m = graph->matrices; m && m < graph->matrices + graph->matrix_count; m++)
    add_numbers(hash, &m->ar, m->rows * m->columns, m->values);
}

// The size of the state is the shared library's secret, so the library must allocate it.
static XXH128_hash_t hash_tape(lua_State *L, const Tape *tape) {
  XXH3_state_t *hash = XXH3_createState();
  if (!hash) raise_error_as(L, ERROR_MEMORY, "not enough memory");
  XXH3_128bits_reset(hash);
  add_tape(hash, tape);
  XXH128_hash_t digest = XXH3_128bits_digest(hash);
  XXH3_freeState(hash);
  return digest;
}

// fingerprint(string or tape) -> 32 hexadecimal digits
static int fingerprint(lua_State *L) {
  XXH128_hash_t digest = lua_type(L, 1) == LUA_TSTRING
                             ? XXH3_128bits(lua_tostring(L, 1), lua_rawlen(L, 1))
                             : hash_tape(L, tape_check(L, 1));
  char text[33];
  snprintf(text, sizeof text, "%016" PRIx64 "%016" PRIx64, digest.high64, digest.low64);
  lua_pushstring(L, text);
  return 1;
}

void open_fingerprints(lua_State *L) {
  lua_pushcfunction(L, fingerprint);
  lua_setfield(L, -2, "fingerprint");
}
