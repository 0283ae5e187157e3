// An estimate of the distance to a root, for where there is no proof.
#ifndef STEFFEN_ESTIMATE_H
#define STEFFEN_ESTIMATE_H

#include "proof/site.h"

// Sets log2 of a distance for each coordinate; false if F gives no sign of a root nearby.
// `residual` has been run at x, and gives F(x) with its rounding error; with NULL, probes do.
// If `is_sharp`, it has far more bits than x, and serves for the values of F around x too.
bool estimate_distance(const Site *site, Enclosure *residual, bool is_sharp, double *log_radius);

// Whether A⁻¹ (F(x ± h) - F(x)) is ±h within a quarter, for a scattered h of 256 radii.
// It is not at a singular root, at a kink, or in rounding noise.
bool estimate_is_linear(const Site *site, const double *log_radius);

#endif
