/* The coefficients of the hopping series are polynomials in one site's cumulants κ₂, κ₄, ….
 * The build runs graphs/linked_clusters.c to write their terms. */
#pragma once

#include "lattice/lattice.h"

enum { MAX_HOPPING_ORDER = 14, MAX_SOURCES = 4, CUMULANTS = (MAX_HOPPING_ORDER + MAX_SOURCES) / 2 };

/* The product of κ(2k + 2)^power[k]. With 2n + s legs in all, it belongs to K^n in χ and μ₂, for
 * which s = 2, and in χ₄, for which s = 4. The factors are for 1, 2, … dimensions. */
typedef struct {
    unsigned char power[CUMULANTS];
    long double chi[MAX_DIMENSIONS], mu2[MAX_DIMENSIONS], chi4[MAX_DIMENSIONS];
} CumulantTerm;

extern const CumulantTerm cumulant_terms[];
extern const int cumulant_term_count;
