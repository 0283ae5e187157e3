// st.matrix: a constant real matrix, whose product with a list is one node of a tape.
#include "binding/parts.h"
#include "binding/recording.h"

#include <float.h>
#include <math.h>

static const Type MATRIX_TYPE = {"steffen.matrix"};

// The user values: the function of the entries; their doubles; their last multiprecision values.
enum { ENTRY_SLOT = 1, DOUBLES_SLOT, MULTIPLE_SLOT };

// A matrix that takes seconds to fill waits for its first use, which may not have room for it. Work
// is counted in entries that are Lua numbers, and foreseen from the first entries.
enum { MOST_WORK_AT_ONCE = 1 << 24, CONSTANT_WORK = 32, FIRST_ENTRIES = 256, SAMPLES = 64 };

static const double WORTH_ASKING = 1e6; // bytes

typedef struct {
  const Type *type;
  size_t rows, columns;
  Coefficients doubles, multiple; // each has no values until it is filled
  // While the doubles wait, each entry k `stride` is kept, to notice a change.
  size_t stride;
  double samples[SAMPLES];
} ConstantMatrix;

// Reads entry k, by rows, of the matrix at index 1, and returns its work.
static double read_entry(lua_State *L, size_t k, const Arith *ar, void *out) {
  const ConstantMatrix *m = lua_touserdata(L, 1);
  lua_Integer i = (lua_Integer)(k / m->columns) + 1, j = (lua_Integer)(k % m->columns) + 1;
  lua_getiuservalue(L, 1, ENTRY_SLOT);
  lua_pushinteger(L, i);
  lua_pushinteger(L, j);
  lua_call(L, 2, 1);

  int value = lua_gettop(L);
  Kind kind = value_kind(L, value);
  bool is_complex = kind != KIND_PLAIN && value_is_complex(L, value);
  if ((kind == KIND_OTHER && !lua_isstring(L, value)) || is_complex)
    raise_error(L, "entry (%I, %I) of a matrix must be a real number, not %s", i, j,
                is_complex ? "a complex one" : describe(L, value));
  value_read(L, value, ar, out);
  lua_settop(L, value - 1);
  return kind == KIND_PLAIN ? 1 : CONSTANT_WORK;
}

// NaN if it is not known.
static double earlier_entry(const ConstantMatrix *m, size_t k) {
  if (m->doubles.values) return ((const double *)m->doubles.values)[k];
  return m->stride && k % m->stride == 0 ? m->samples[k / m->stride] : NAN;
}

typedef struct {
  Coefficients entries;
  bool may_wait, waits;
} Filling;

static int fill(lua_State *L) {
  const ConstantMatrix *m = lua_touserdata(L, 1);
  Filling *filling = lua_touserdata(L, 2);
  const Arith *ar = &filling->entries.ar;
  size_t count = m->rows * m->columns;
  double rounding = 2 * fmax(DBL_EPSILON, exp2((double)-ar->bits)), work = 0;

  for (size_t k = 0; k < count && !filling->waits; k++) {
    void *entry = number_at(ar, filling->entries.values, k);
    work += read_entry(L, k, ar, entry);
    double before = earlier_entry(m, k);
    if (fabs(number_to_double(ar, entry) - before) > rounding * fabs(before) + DBL_MIN)
      raise_error(L, "entry (%I, %I) has changed since the matrix was made",
                  (lua_Integer)(k / m->columns) + 1, (lua_Integer)(k % m->columns) + 1);
    if (filling->may_wait && k + 1 == FIRST_ENTRIES)
      filling->waits = work / FIRST_ENTRIES * (double)count > MOST_WORK_AT_ONCE;
  }
  return 0;
}

// A function that does not repeat its values, such as a random one, cannot wait.
static int take_samples(lua_State *L) {
  ConstantMatrix *m = lua_touserdata(L, 1);
  Filling *filling = lua_touserdata(L, 2);
  size_t count = m->rows * m->columns, stride = count / SAMPLES + 1;
  for (size_t k = 0; k < count && filling->waits; k += stride) {
    double again, *sample = &m->samples[k / stride];
    read_entry(L, k, &ARITH_DOUBLE, sample);
    read_entry(L, k, &ARITH_DOUBLE, &again);
    filling->waits = again == *sample;
  }
  m->stride = filling->waits ? stride : 0;
  return 0;
}

static void run_on_entries(lua_State *L, lua_CFunction action, Filling *filling) {
  lua_pushcfunction(L, action);
  lua_pushvalue(L, 1);
  lua_pushlightuserdata(L, filling);
  Mode mode = arith_is_multiprecision(&filling->entries.ar) ? MODE_EXACT : MODE_FREE;
  if (call_in_mode(L, mode, 2, 0) != LUA_OK) lua_error(L);
}

// Raises an error unless there is room for the entries, and for so many other matrices of that
// size.
static void need_room_for_entries(lua_State *L, const ConstantMatrix *m, const Arith *ar,
                                  int others) {
  double entry_bytes = (double)arith_twin(ar, false).size + others * (double)ar->size;
  if (arith_is_multiprecision(ar) && !m->doubles.values) entry_bytes += sizeof(double);
  double bytes = (double)m->rows * (double)m->columns * entry_bytes;
  if (bytes < WORTH_ASKING) return;

  const char *purpose =
      lua_pushfstring(L, ", for an st.matrix of %I x %I%s", (lua_Integer)m->rows,
                      (lua_Integer)m->columns, others ? " and the matrices of a step" : "");
  job_need_room_for(job_borrow(L), bytes, purpose);
  lua_pop(L, 1);
}

// Gives matrix 1 its entries in a real arithmetic, unless they may wait and would take long.
static void make_entries(lua_State *L, ConstantMatrix *m, const Arith *ar, bool may_wait) {
  need_room_for_entries(L, m, ar, 0);
  void *values = lua_newuserdatauv(L, m->rows * m->columns * ar->size, 0);
  numbers_init(ar, m->rows * m->columns, values);
  Filling filling = {{m->rows, m->columns, *ar, values}, may_wait, false};
  run_on_entries(L, fill, &filling);

  if (filling.waits) {
    run_on_entries(L, take_samples, &filling);
    if (filling.waits) {
      lua_pop(L, 1);
      return;
    }
    filling.may_wait = false;
    run_on_entries(L, fill, &filling);
  }
  *(arith_is_multiprecision(ar) ? &m->multiple : &m->doubles) = filling.entries;
  lua_setiuservalue(L, 1, arith_is_multiprecision(ar) ? MULTIPLE_SLOT : DOUBLES_SLOT);
}

// matrix(rows, columns, entry)
static int matrix(lua_State *L) {
  lua_Integer rows = luaL_checkinteger(L, 1), columns = luaL_checkinteger(L, 2);
  luaL_argcheck(L, rows > 0 && columns > 0, 1, "empty matrix");
  lua_settop(L, 3);
  ConstantMatrix *m = object_new(L, &MATRIX_TYPE, sizeof *m, MULTIPLE_SLOT);
  m->rows = (size_t)rows;
  m->columns = (size_t)columns;
  lua_replace(L, 1);
  lua_setiuservalue(L, 1, ENTRY_SLOT);

  make_entries(L, m, &ARITH_DOUBLE, true);
  lua_settop(L, 1);
  return 1;
}

static bool has_entries(const ConstantMatrix *m, const Arith *ar) {
  return arith_is_multiprecision(ar) ? m->multiple.ar.bits == ar->bits : m->doubles.values != NULL;
}

// The entries of matrix 1, precise enough for `ar`. Pushes their owner.
static Coefficients push_precise(lua_State *L, ConstantMatrix *m, const Arith *ar) {
  Arith real = arith_twin(ar, false);
  if (!has_entries(m, ar)) make_entries(L, m, &real, false);
  lua_getiuservalue(L, 1, arith_is_multiprecision(ar) ? MULTIPLE_SLOT : DOUBLES_SLOT);
  return arith_is_multiprecision(ar) ? m->multiple : m->doubles;
}

static void multiply_traced(lua_State *L, ConstantMatrix *m, Recording *recording) {
  Graph *graph = recording->graph;
  bool makes_jacobian_dense = m->rows == m->columns && m->rows == (size_t)graph->inputs;
  if (makes_jacobian_dense && !has_entries(m, &graph->ar))
    need_room_for_entries(L, m, &graph->ar, recording->matrices);

  int *nodes = lua_newuserdatauv(L, m->columns * sizeof(int), 0);
  lua_rawgeti(L, LUA_REGISTRYINDEX, recording->anchors);
  Coefficients entries = push_precise(L, m, &graph->ar);
  lua_pushboolean(L, true);
  lua_rawset(L, -3);
  int is_real = GRAPH_ONE;
  for (size_t j = 0; j < entries.columns; j++, lua_pop(L, 1)) {
    lua_rawgeti(L, 2, (lua_Integer)j + 1);
    Symbol symbol = recording_symbol(L, recording, -1);
    nodes[j] = symbol.node;
    is_real = symbols_are_real(graph, is_real, symbol.is_real);
  }
  int product = graph_product(graph, &entries, nodes);
  vector_push_new(L, entries.rows);
  for (int i = 0; i < (int)entries.rows; i++) {
    recording_push(L, recording, (Symbol){graph_row(graph, product, i), is_real});
    lua_rawseti(L, -2, i + 1);
  }
}

static void multiply_numbers(lua_State *L, ConstantMatrix *m, const Arith *ar) {
  Coefficients entries = push_precise(L, m, ar);
  Job *job = job_push_scoped(L, 1);
  size_t count;
  const void *x = values_read(L, 2, job, ar, &count), *values = entries.values;
  luaL_argcheck(L, count == entries.columns, 2, "the list has changed");
  if (ar->is_complex) values = numbers_from(job, ar, entries.rows * count, &entries.ar, values);
  void *y = numbers_new(job, ar, entries.rows);
  numbers_product(job, ar, entries.rows, count, y, values, x);
  values_push(L, ar, ar, y, entries.rows, false);
}

static void multiply_exactly(lua_State *L, const ConstantMatrix *m) {
  vector_push_new(L, m->rows);
  for (lua_Integer i = 1; i <= (lua_Integer)m->rows; i++) {
    lua_pushinteger(L, 0);
    for (lua_Integer j = 1; j <= (lua_Integer)m->columns; j++) {
      lua_getiuservalue(L, 1, ENTRY_SLOT);
      lua_pushinteger(L, i);
      lua_pushinteger(L, j);
      if (call_in_mode(L, context_of(L)->mode, 2, 1) != LUA_OK) lua_error(L);
      value_check(L, -1);
      constant_push(L, -1);
      lua_remove(L, -2);
      lua_rawgeti(L, 2, j);
      value_check(L, -1);
      lua_arith(L, LUA_OPMUL);
      lua_arith(L, LUA_OPADD);
    }
    lua_rawseti(L, -2, i);
  }
}

static int multiply(lua_State *L) {
  ConstantMatrix *m = object_test(L, 1, &MATRIX_TYPE);
  if (!m || !lua_istable(L, 2) || lua_rawlen(L, 2) != m->columns)
    raise_error(L, "a constant matrix multiplies, from the left, a list with a number for each of "
                   "its columns");
  Arith ar = ARITH_DOUBLE;
  Kind kind = KIND_PLAIN;
  for (size_t j = 0; j < m->columns; j++, lua_pop(L, 1)) {
    lua_rawgeti(L, 2, (lua_Integer)j + 1);
    Kind own = value_check(L, -1);
    if (own == KIND_TRACED) {
      multiply_traced(L, m, recording_of(L, -1));
      return 1;
    }
    kind = own > kind ? own : kind;
    arith_include(L, -1, &ar);
  }
  Mode mode = context_of(L)->mode;
  if (kind == KIND_NUMBER || mode == MODE_PLAIN || (kind == KIND_PLAIN && mode == MODE_FREE))
    multiply_numbers(L, m, &ar);
  else
    multiply_exactly(L, m);
  return 1;
}

static int to_string(lua_State *L) {
  const ConstantMatrix *m = object_check(L, 1, &MATRIX_TYPE);
  lua_pushfstring(L, "constant matrix, %I x %I", (lua_Integer)m->rows, (lua_Integer)m->columns);
  return 1;
}

// need_room(count, { digits, complex }) raises an error unless so many numbers fit in the memory
static int need_room_for_numbers(lua_State *L) {
  double bytes = luaL_checknumber(L, 1) * (double)arith_read(L, 2).size;
  if (bytes >= WORTH_ASKING) need_room(L, bytes);
  return 0;
}

void open_coefficients(lua_State *L) {
  static const luaL_Reg methods[] = {{"__mul", multiply}, {"__tostring", to_string}, {NULL, NULL}};
  object_define(L, &MATRIX_TYPE, methods);
  lua_pushcfunction(L, matrix);
  lua_setfield(L, -2, "matrix");
  lua_pushcfunction(L, need_room_for_numbers);
  lua_setfield(L, -2, "need_room");
}
