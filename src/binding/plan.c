// A forked process hands values back as bytes, which only the same program can read.
#include "binding/plan.h"

#include "binding/value.h"
#include "number/blas.h"
#include "number/multiprecision.h"

#include <string.h>

enum { MOST_DEPTH = 5000 };

// The place on Lua's stack of the tables met so far. They are numbered from 1, and each is written
// once, so a cycle ends. For the writer it maps a table to its number, and for the reader back.
enum { TABLES = 2 };

typedef enum {
  TAG_NIL,
  TAG_BOOLEAN,
  TAG_INTEGER,
  TAG_FLOAT,
  TAG_STRING,
  TAG_REAL,
  TAG_COMPLEX,
  TAG_TABLE,
  TAG_VECTOR,
  TAG_REPEATED
} Tag;

// What comes first for each value. The bytes of a string or a number follow it; for a table, its
// list, and then its other keys and values.
typedef struct {
  Tag tag;
  int other_keys;
  union {
    lua_Integer integer; // also a boolean, or the number of a repeated table
    lua_Number real;
    lua_Integer length; // of a string or a list
    lua_Integer bits;   // 0 in hardware
  };
} Head;

typedef struct {
  long kind, exponent;
} PartHead;

// With no `bytes`, it only counts them.
typedef struct {
  char *bytes;
  size_t size;
  lua_Integer tables;
} Writer;

static void put(Writer *out, const void *data, size_t size) {
  if (out->bytes) memcpy(out->bytes + out->size, data, size);
  out->size += size;
}

static void put_head(Writer *out, Head head) {
  put(out, &head, sizeof head);
}

static void put_number(Writer *out, const Number *number) {
  const Arith *ar = &number->ar;
  Tag tag = ar->is_complex ? TAG_COMPLEX : TAG_REAL;
  put_head(out, (Head){tag, .bits = arith_in_hardware(ar) ? 0 : ar->bits});
  if (arith_in_hardware(ar)) {
    put(out, number->element, ar->size);
    return;
  }

  for (int k = 0; k <= ar->is_complex; k++) {
    mpfr_srcptr part = (mpfr_srcptr)number->element + k;
    PartHead head = {mpfr_custom_get_kind(part), mpfr_regular_p(part) ? mpfr_get_exp(part) : 0};
    put(out, &head, sizeof head);
    put(out, mpfr_custom_get_significand(part), mpfr_custom_get_size(ar->bits));
  }
}

// NOLINTBEGIN(misc-no-recursion): the depth is limited
static void put_top(lua_State *L, Writer *out, int depth);

static void put_table(lua_State *L, Writer *out, int depth) {
  int table = lua_gettop(L);
  if (depth > MOST_DEPTH) luaL_error(L, "tables are nested too deeply to send");
  luaL_checkstack(L, 8, NULL);
  lua_rawgetp(L, TABLES, lua_topointer(L, table));
  lua_Integer number = lua_tointeger(L, -1);
  lua_pop(L, 1);
  if (number) {
    put_head(out, (Head){TAG_REPEATED, .integer = number});
    return;
  }
  lua_pushinteger(L, ++out->tables);
  lua_rawsetp(L, TABLES, lua_topointer(L, table));

  Head head = {TAG_TABLE, .length = (lua_Integer)lua_rawlen(L, table)};
  if (lua_getmetatable(L, table)) {
    luaL_getmetatable(L, "steffen.vector");
    if (lua_rawequal(L, -1, -2)) head.tag = TAG_VECTOR;
    lua_pop(L, 2);
  }
  size_t head_place = out->size;
  out->size += sizeof head;

  for (int i = 1; i <= head.length; i++) {
    lua_rawgeti(L, table, i);
    put_top(L, out, depth + 1);
  }
  for (lua_pushnil(L); lua_next(L, table);) {
    lua_Integer place = lua_isinteger(L, -2) ? lua_tointeger(L, -2) : 0;
    if (place >= 1 && place <= head.length) {
      lua_pop(L, 1);
      continue;
    }
    lua_pushvalue(L, -2);
    put_top(L, out, depth + 1);
    put_top(L, out, depth + 1);
    head.other_keys++;
  }
  if (out->bytes) memcpy(out->bytes + head_place, &head, sizeof head);
}

// Pops the value.
static void put_top(lua_State *L, Writer *out, int depth) {
  int type = lua_type(L, -1);
  const Number *number = object_test(L, -1, &NUMBER_TYPE);
  if (number) {
    put_number(out, number);
  } else if (type == LUA_TTABLE) {
    put_table(L, out, depth);
  } else if (type == LUA_TSTRING) {
    put_head(out, (Head){TAG_STRING, .length = (lua_Integer)lua_rawlen(L, -1)});
    put(out, lua_tostring(L, -1), lua_rawlen(L, -1));
  } else if (lua_isinteger(L, -1)) {
    put_head(out, (Head){TAG_INTEGER, .integer = lua_tointeger(L, -1)});
  } else if (type == LUA_TNUMBER) {
    put_head(out, (Head){TAG_FLOAT, .real = lua_tonumber(L, -1)});
  } else {
    put_head(out,
             (Head){type == LUA_TBOOLEAN ? TAG_BOOLEAN : TAG_NIL, .integer = lua_toboolean(L, -1)});
  }
  lua_pop(L, 1);
}

static size_t put_argument(lua_State *L, Writer out) {
  lua_newtable(L);
  lua_replace(L, TABLES);
  lua_pushvalue(L, 1);
  put_top(L, &out, 0);
  return out.size;
}

// pack(value) -> a string. It keeps booleans, strings, numbers of any precision, vectors and the
// fields of other tables. Anything else becomes nil.
static int pack(lua_State *L) {
  lua_settop(L, TABLES);
  size_t size = put_argument(L, (Writer){.bytes = NULL});
  char *bytes = lua_newuserdatauv(L, size, 0);
  put_argument(L, (Writer){.bytes = bytes});
  lua_pushlstring(L, bytes, size);
  return 1;
}

typedef struct {
  const char *next, *end;
} Reader;

static const char *take(lua_State *L, Reader *in, size_t size) {
  luaL_argcheck(L, size <= (size_t)(in->end - in->next), 1, "cut short");
  in->next += size;
  return in->next - size;
}

static void push_number(lua_State *L, Reader *in, long bits, bool is_complex) {
  Arith ar = bits ? arith_multiple(bits, is_complex) : arith_of_digits(0, is_complex);
  Number *number = number_push_new(L, &ar);
  if (arith_in_hardware(&ar)) {
    memcpy(number->element, take(L, in, ar.size), ar.size);
    return;
  }

  for (int k = 0; k <= is_complex; k++) {
    mpfr_ptr part = (mpfr_ptr)number->element + k;
    void *limbs = mpfr_custom_get_significand(part);
    PartHead head;
    memcpy(&head, take(L, in, sizeof head), sizeof head);
    memcpy(limbs, take(L, in, mpfr_custom_get_size(bits)), mpfr_custom_get_size(bits));
    mpfr_custom_init_set(part, (int)head.kind, head.exponent, bits, limbs);
  }
}

static void push_next(lua_State *L, Reader *in);

static void push_table(lua_State *L, Reader *in, const Head *head) {
  luaL_checkstack(L, 8, NULL);
  lua_createtable(L, (int)head->length, head->other_keys);
  lua_pushvalue(L, -1);
  lua_rawseti(L, TABLES, (lua_Integer)lua_rawlen(L, TABLES) + 1);
  for (int i = 1; i <= head->length; i++) {
    push_next(L, in);
    lua_rawseti(L, -2, i);
  }
  for (int i = 0; i < head->other_keys; i++) {
    push_next(L, in);
    push_next(L, in);
    if (lua_isnil(L, -2))
      lua_pop(L, 2);
    else
      lua_rawset(L, -3);
  }
  if (head->tag == TAG_VECTOR) luaL_setmetatable(L, "steffen.vector");
}

static void push_next(lua_State *L, Reader *in) {
  Head head;
  memcpy(&head, take(L, in, sizeof head), sizeof head);
  switch (head.tag) {
  case TAG_BOOLEAN: lua_pushboolean(L, head.integer != 0); break;
  case TAG_INTEGER: lua_pushinteger(L, head.integer); break;
  case TAG_FLOAT: lua_pushnumber(L, head.real); break;
  case TAG_STRING: lua_pushlstring(L, take(L, in, head.length), head.length); break;
  case TAG_REAL:
  case TAG_COMPLEX: push_number(L, in, head.bits, head.tag == TAG_COMPLEX); break;
  case TAG_TABLE:
  case TAG_VECTOR: push_table(L, in, &head); break;
  case TAG_REPEATED: lua_rawgeti(L, TABLES, head.integer); break;
  default: lua_pushnil(L);
  }
}
// NOLINTEND(misc-no-recursion)

// unpack(string from pack) -> the value
static int unpack(lua_State *L) {
  size_t size;
  const char *bytes = luaL_checklstring(L, 1, &size);
  lua_settop(L, 1);
  lua_newtable(L);
  push_next(L, &(Reader){bytes, bytes + size});
  return 1;
}

// confine_blas(whether) -> whether it was confined before
static int confine_blas(lua_State *L) {
  lua_pushboolean(L, blas_confine(lua_toboolean(L, 1)));
  return 1;
}

void open_plans(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"pack", pack}, {"unpack", unpack}, {"confine_blas", confine_blas}, {NULL, NULL}};
  luaL_setfuncs(L, functions, 0);
}
