// Tells a root that has no proof from a point that only the rounding makes look like one.
#ifndef STEFFEN_SECOND_LOOK_H
#define STEFFEN_SECOND_LOOK_H

#include "proof/site.h"

// Whether |F|, with many more bits, falls to zero near x, where a root is thought to lie within
// 2^log_radius. NO if it stays away from zero. UNKNOWN if the limits on work or on bits leave that
// open. F must have a tape. A complex F that is not analytic has no Jacobian, and never gets YES.
Truth second_look(const Site *site, const double *log_radius, bool has_jacobian);

// Whether the tape is short enough for a second look.
bool second_look_is_affordable(const Site *site);

#endif
