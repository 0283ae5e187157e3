#include "binding/traced.h"

Recording *recording_of(lua_State *L, int index) {
  const Traced *traced = lua_touserdata(L, index);
  Recording *recording = context_of(L)->recording;
  while (recording && recording->serial != traced->serial) recording = recording->outer;
  if (!recording)
    raise_error(L, "this value was kept from the tracing of an F, where it stood for any x; it has "
                   "no number now (trace = false calls F on numbers)");
  job_move_to(recording->graph->job, L);
  return recording;
}

void recording_refuse(lua_State *L, int index) {
  recording_of(L, index)->spoiled = true;
  raise_error_as(L, ERROR_TRACED, "the number of a traced value is not known");
}
