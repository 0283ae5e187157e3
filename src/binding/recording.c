#include "binding/recording.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { VALUES_AT_ONCE = 1024 }; // between two looks at the memory

static int number_node(lua_State *L, Graph *graph, const Number *number) {
  const Arith *own = &number->ar;
  if (own->bits < graph->ar.bits && 2 * number_significant_bits(own, number->element) > own->bits)
    warn_of_lost_digits(L,
                        "a number with only %d digits meets a run with more; make it a constant, "
                        "with st.const or st.sqrt and the like",
                        arith_is_multiprecision(own) ? (double)arith_digits(own) : 16);
  return graph_constant(graph, own, number->element);
}

// Reading the value first gives its errors and warnings.
static int constant_node(lua_State *L, Graph *graph, int index) {
  const double largest_exact = 0x1p53;
  value_read(L, index, &graph->ar, graph->work);
  const Number *number = object_test(L, index, &NUMBER_TYPE);
  if (number) return number_node(L, graph, number);

  double plain = lua_type(L, index) == LUA_TNUMBER ? lua_tonumber(L, index) : NAN;
  if (fabs(plain) < largest_exact && plain == floor(plain))
    return graph_constant(graph, &ARITH_DOUBLE, &plain);

  int node = graph_exact(graph, constant_push(L, index), graph->work);
  lua_pop(L, 1);
  return node;
}

// In multiprecision a float that is no integer is read each time, since each line has its warning.
static int plain_node(lua_State *L, Recording *recording, int index) {
  const double largest_exact = 0x1p53;
  double plain = lua_tonumber(L, index);
  bool may_warn = arith_is_multiprecision(&recording->graph->ar) && plain != floor(plain);
  if (!(fabs(plain) < largest_exact) || may_warn) return constant_node(L, recording->graph, index);

  uint64_t bits;
  memcpy(&bits, &plain, sizeof bits);
  RecentConstant *recent =
      &recording->recent[((bits ^ bits >> 32) * 0x9E3779B97F4A7C15U >> 32) % RECENT_CONSTANTS];
  if (!recent->node || recent->plain != plain)
    *recent = (RecentConstant){plain, constant_node(L, recording->graph, index) + 1};
  return recent->node - 1;
}

static Symbol symbol_of_kind(lua_State *L, Recording *recording, int index, Kind kind) {
  job_move_to(recording->graph->job, L);
  if (kind == KIND_PLAIN) return symbol_of(plain_node(L, recording, index), false);
  if (kind != KIND_TRACED) {
    bool is_complex = value_is_complex(L, index);
    return symbol_of(constant_node(L, recording->graph, index), is_complex);
  }
  const Traced *traced = lua_touserdata(L, index);
  if (traced->serial != recording->serial) recording_refuse(L, index);
  return traced->symbol;
}

Symbol recording_symbol(lua_State *L, Recording *recording, int index) {
  return symbol_of_kind(L, recording, index, value_check(L, index));
}

// Pushes a traced value, with the metatable of the one at `model`. That is the quickest way to it.
static void push_like(lua_State *L, Recording *recording, int model, Symbol symbol) {
  if (++recording->values % VALUES_AT_ONCE == 0) watch_memory(L, VALUES_AT_ONCE, sizeof(Traced));
  Traced *traced = lua_newuserdatauv(L, sizeof *traced, 0);
  *traced = (Traced){&TRACED_TYPE, recording->serial, symbol};
  lua_getmetatable(L, model);
  lua_setmetatable(L, -2);
}

void recording_push(lua_State *L, const Recording *recording, Symbol symbol) {
  Traced *traced = object_new(L, &TRACED_TYPE, sizeof *traced, 0);
  traced->serial = recording->serial;
  traced->symbol = symbol;
}

static const Traced *own_traced(lua_State *L, const Recording *recording, int index) {
  const Traced *traced = object_test(L, index, &TRACED_TYPE);
  return traced && traced->serial == recording->serial ? traced : NULL;
}

bool recording_try_op(lua_State *L, Recording *recording, Op op, int last) {
  const Traced *a = own_traced(L, recording, 1),
               *b = last == 1 ? a : own_traced(L, recording, last);
  if (!a && !b) return false;
  Kind other = a && b ? KIND_PLAIN : value_kind(L, a ? last : 1);
  if (other > KIND_CONSTANT) return false;

  job_move_to(recording->graph->job, L);
  Symbol first = a ? a->symbol : symbol_of_kind(L, recording, 1, other);
  Symbol second = b ? b->symbol : symbol_of_kind(L, recording, last, other);
  push_like(L, recording, a ? 1 : last, symbol_op(recording->graph, op, first, second));
  return true;
}

void recording_push_witness(lua_State *L, int index) {
  Recording *recording = recording_of(L, index);
  if (!recording->witness.point) recording_refuse(L, index);
  const Traced *traced = lua_touserdata(L, index);
  const Arith *ar = &recording->graph->ar;
  value_push(L, ar, ar, witness_value(&recording->witness, traced->symbol.node));
}

static Symbol unknown(const Recording *recording, int i) {
  return symbol_of(GRAPH_FIRST_INPUT + i, recording->graph->ar.is_complex);
}

void recording_push_unknowns(lua_State *L, Recording *recording, int count, bool scalar) {
  if (scalar) {
    recording_push(L, recording, unknown(recording, 0));
    return;
  }
  vector_push_new(L, count);
  recording_push(L, recording, unknown(recording, 0));
  int first = lua_gettop(L), list = first - 1;
  for (int i = 1; i < count; i++) {
    push_like(L, recording, first, unknown(recording, i));
    lua_rawseti(L, list, i + 1);
  }
  lua_rawseti(L, list, 1);
}
