// A traced value, and the recording that it belongs to.
#ifndef STEFFEN_TRACED_H
#define STEFFEN_TRACED_H

#include "binding/value.h"
#include "tape/symbol.h"
#include "tape/witness.h"

enum { RECENT_CONSTANTS = 16 };

// A loop in F meets the same few numbers again and again.
typedef struct {
  double plain;
  int node; // + 1, or 0 in an empty place
} RecentConstant;

struct Recording {
  unsigned serial;
  Graph *graph;
  Witness witness; // with no point, a comparison spoils the recording
  bool spoiled;
  unsigned values; // that it has given to Lua
  int anchors;     // a reference to a table that keeps the graph's matrices alive
  Recording *outer;
  int matrices; // that a step of the run holds, if that is known
  RecentConstant recent[RECENT_CONSTANTS];
};

typedef struct {
  const Type *type;
  unsigned serial;
  Symbol symbol;
} Traced;

// The open recording that a traced value belongs to.
Recording *recording_of(lua_State *L, int index);
// For a traced value whose number is asked for.
_Noreturn void recording_refuse(lua_State *L, int index);

#endif
