// The headers of FLINT, Arb and Calcium that the algebra uses. FLINT 3 holds all three.
#ifndef STEFFEN_ALGEBRA_FLINT_H
#define STEFFEN_ALGEBRA_FLINT_H

#include <gmp.h>

#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/fmpz_factor.h>
#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod.h>
#include <flint/nmod_poly.h>
#include <flint/ulong_extras.h>

#ifdef STEFFEN_FLINT_3
#include <flint/acb.h>
#include <flint/acb_poly.h>
#include <flint/fmpz_mpoly_q.h>
#else
#include <acb.h>
#include <acb_poly.h>
#include <calcium/fmpz_mpoly_q.h>
#include <calcium/utils_flint.h>
#endif

#endif
