// What the functions that compute planes have in common. Their settings are argument 1.
#ifndef STEFFEN_BINDING_PLANE_H
#define STEFFEN_BINDING_PLANE_H

#include "binding/program.h"
#include "plane/plane.h"

// The fields that a plane and an orbit share.
Plane plane_read(lua_State *L, const Setup *setup);
// Adds the mesh, with all its pixels as items, and the function `report`.
void plane_read_mesh(lua_State *L, const Setup *setup, Plane *plane);
// Adds room for the outcomes and the iterations.
void plane_allocate(Job *job, Plane *plane);
// Or else copies of those of a plane that is computed.
void plane_read_results(lua_State *L, Job *job, Plane *plane);

// Pushes the table of a whole plane, with its census, and frees its outcomes and iterations.
void plane_push(lua_State *L, Job *job, const Plane *plane, Isa used);
// Moves an array into a field of the table at the top of the stack, as a string.
void plane_set_pixels(lua_State *L, Job *job, const char *name, uint16_t *pixels, size_t count);
void plane_set_number(lua_State *L, const char *name, double value);

#endif
