// The correction of Levenberg and Marquardt, which exists for any J, and has a bounded length.
#ifndef STEFFEN_DAMPED_H
#define STEFFEN_DAMPED_H

#include "linalg/scaling.h"

// u = C (Aᴴ A + |b|² I)⁻¹ Aᴴ b, with A = R⁻¹ J C and b = R⁻¹ f. C holds the units of the unknowns,
// and R equilibrates the rows. Then |C⁻¹ u| <= 1/2. False if J is not finite.
bool damped_solve(void *u, const Matrix *jacobian, const void *f, const double *log_units);

// About how many products that takes.
double damped_products(const Matrix *jacobian);

#endif
