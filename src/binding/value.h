// The values of Lua that stand for numbers.
#ifndef STEFFEN_VALUE_H
#define STEFFEN_VALUE_H

#include "binding/context.h"
#include "number/arith.h"

// In the order in which they prevail: an operation has the kind of its later operand.
typedef enum {
  KIND_PLAIN,    // a Lua number; real doubles are always these
  KIND_CONSTANT, // exact, with no precision of its own
  KIND_NUMBER,   // a complex double, or multiprecision
  KIND_TRACED,   // a node of a graph that is being recorded
  KIND_OTHER
} Kind;

typedef struct {
  const Type *type;
  Arith ar;
  _Alignas(void *) char element[];
} Number;

extern const Type NUMBER_TYPE, CONSTANT_TYPE, TRACED_TYPE;

Kind value_kind(lua_State *L, int index);
// Refuses, in the name of `function`, an argument whose Lua type cannot stand for a number.
void value_check_argument(lua_State *L, int index, const char *function);

// Pushes a zero of the arithmetic.
Number *number_push_new(lua_State *L, const Arith *ar);
void value_push(lua_State *L, const Arith *ar, const Arith *from, const void *element);
// Pushes an empty list of the class in lua/steffen/number/vector.lua.
void vector_push_new(lua_State *L, size_t n);
// Pushes such a list, or the element itself if `scalar`.
void values_push(lua_State *L, const Arith *ar, const Arith *from, const void *v, size_t n,
                 bool scalar);

// The arithmetic of the fields `digits` and `complex` of a table.
Arith arith_read(lua_State *L, int table);

#endif
