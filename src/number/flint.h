// The headers of Arb, which are FLINT's own from FLINT 3 on.
#ifndef STEFFEN_FLINT_H
#define STEFFEN_FLINT_H

// FLINT 3 declares its conversions from and to MPFR only after this header.
#include <mpfr.h>

// GCC takes a ball for the midpoint that it starts with, and then warns of reads beyond it.
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 11
#pragma GCC diagnostic ignored "-Wstringop-overread"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#endif

#ifdef STEFFEN_FLINT_3
#include <flint/acb.h>
#include <flint/acb_elliptic.h>
#include <flint/acb_hypgeom.h>
#include <flint/acb_poly.h>
#include <flint/arb.h>
#include <flint/arb_fmpz_poly.h>
#include <flint/arb_hypgeom.h>
#else
#include <acb.h>
#include <acb_elliptic.h>
#include <acb_hypgeom.h>
#include <acb_poly.h>
#include <arb.h>
#include <arb_fmpz_poly.h>
#include <arb_hypgeom.h>
#endif

#endif
