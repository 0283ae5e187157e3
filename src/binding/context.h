// What the core keeps for one Lua state, and its ways back into Lua: errors, calls and jobs.
#ifndef STEFFEN_CONTEXT_H
#define STEFFEN_CONTEXT_H

#include "base/job.h"

#include <lauxlib.h>
#include <lua.h>

// What a Lua float means to the code that is running.
typedef enum {
  MODE_FREE,  // what the user typed
  MODE_EXACT, // the same, inside F or a method in multiprecision: a rounded one gets a warning
  MODE_PLAIN  // itself, inside an F that is called on doubles: constants that meet it are rounded
} Mode;

typedef struct Recording Recording;

typedef struct {
  Mode mode;
  Recording *recording; // the innermost that is open
  unsigned recordings;
  int depth;     // of the calls of the user's functions
  bool too_deep; // until the outermost returns, so that no level tries again
  Job *idle_job;
} Context;

void context_open(lua_State *L);
Context *context_of(lua_State *L);

// Pushes a message that has this kind.
void push_error(lua_State *L, ErrorKind kind, const char *text);
// Raises an error at the user's line. The format is that of lua_pushfstring.
_Noreturn void raise_error_as(lua_State *L, ErrorKind kind, const char *format, ...);
#define raise_error(L, ...) raise_error_as(L, ERROR_OTHER, __VA_ARGS__)
// The value at `index` as a message shows it. Pushes the string.
const char *describe(lua_State *L, int index);
// Once for each line of the user. The format has one %s.
void give_warning(lua_State *L, const char *format, const char *name);
// Only in MODE_EXACT. The format is that of string.format.
void warn_of_lost_digits(lua_State *L, const char *format, double value);
void warn_of_rounded_float(lua_State *L, double value);

// lua_pcall of a user's function in a mode. An error message gets its traceback.
int call_in_mode(lua_State *L, Mode mode, int arguments, int results);
// Whether the error at the top of the stack is Ctrl-C, which nothing may swallow.
bool is_interruption(lua_State *L);

// Fails, after collecting garbage, unless so many bytes and a reserve for the libraries are free.
void need_room(lua_State *L, double bytes);

// Counts new objects, and asks for room now and then. Numbers fill the memory a little at a time,
// and GMP would abort if it met the end first.
void watch_memory(lua_State *L, size_t count, size_t size);

// Tells Lua's collector of memory that its objects hold, but that it cannot see.
void note_outside_memory(lua_State *L, size_t bytes);

// Each kind of userdata starts with a pointer to its Type.
typedef struct {
  const char *name;
} Type;
void *object_new(lua_State *L, const Type *type, size_t size, int user_values);
// The start of a userdata, or NULL. One of another library points to no Type.
const Type **object_at(lua_State *L, int index);
void *object_test(lua_State *L, int index, const Type *type);
void *object_check(lua_State *L, int index, const Type *type);
// Makes the type's metatable, or adds to it.
void object_define(lua_State *L, const Type *type, const luaL_Reg *functions);

// Pushes the owner of a new job, which ends when that is collected or closed.
Job *job_push(lua_State *L, int threads);
// The same for a job that ends with the calling C function.
Job *job_push_scoped(lua_State *L, int threads);

// A job that can fail and be interrupted, but must not be asked for memory.
Job *job_borrow(lua_State *L);

// Makes the job raise its errors in this coroutine, which is now the one that works for it.
void job_move_to(Job *job, lua_State *L);

// Fields of a table that the library has already checked. The last two push the field.
lua_Integer field_integer(lua_State *L, int table, const char *name);
bool field_flag(lua_State *L, int table, const char *name);
int field_choice(lua_State *L, int table, const char *name, const char *const *choices);
int field_push(lua_State *L, int table, const char *name);
int field_push_table(lua_State *L, int table, const char *name);

#endif
