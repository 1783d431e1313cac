/* The coefficients of the hopping series are polynomials in the cumulants κ₂, κ₄, … of one
 * component on one site. The build runs graphs/linked_clusters.c to write their terms. */
#pragma once

#include "lattice/lattice.h"

enum { MAX_HOPPING_ORDER = 14, MAX_SOURCES = 4, CUMULANTS = (MAX_HOPPING_ORDER + MAX_SOURCES) / 2 };

/* A closed path has two lines at least. */
enum { ROUTING_POWERS = MAX_HOPPING_ORDER / 2 + 1 };

/* For 1, 2, … dimensions, a polynomial in N − 1. */
typedef long double Factors[MAX_DIMENSIONS][ROUTING_POWERS];

/* The product of κ(2k + 2)^power[k]. With 2n + s legs in all, it belongs to K^n in χ and μ₂, for
 * which s = 2, and in χ₄, for which s = 4. */
typedef struct {
    unsigned char power[CUMULANTS];
    Factors chi, mu2, chi4;
} CumulantTerm;

extern const CumulantTerm cumulant_terms[];
extern const int cumulant_term_count;
