// Records a Lua function on a tape, by calling it on traced values.
#ifndef STEFFEN_RECORDING_H
#define STEFFEN_RECORDING_H

#include "binding/value.h"
#include "tape/symbol.h"
#include "tape/tape.h"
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
// The symbol of any value.
Symbol recording_symbol(lua_State *L, Recording *recording, int index);
void recording_push(lua_State *L, const Recording *recording, Symbol symbol);
// Pushes op of the values at 1 and `last`, if each is a Lua number, a constant or a traced value of
// this recording, and one is traced.
bool recording_try_op(lua_State *L, Recording *recording, Op op, int last);
// For a traced value whose number is asked for.
_Noreturn void recording_refuse(lua_State *L, int index);
// Pushes the number that a traced value has at the witness's point, or refuses.
void recording_push_witness(lua_State *L, int index);

// Records the function that the table at `func` describes (see function.h), following the
// branches that it takes at `point`, if that is given. Pushes what must outlive the tape; or else
// pushes an error and returns NULL. With `is_plain`, F runs in MODE_PLAIN.
const Tape *recording_run(lua_State *L, int func, Job *job, const Arith *ar, const void *point,
                          bool is_plain);

#endif
