/* Families of approximants to a series f(t) = 1 + …. Each member is an equation that the series
 * satisfies as far as it can: a differential one of first order, Q₁f′ + Q₀f + P = 0 (Hunter and
 * Baker, Phys. Rev. B 19, 3808), or Padé's, Q₁f + P = 0. Both are singular at the roots of Q₁. */
#pragma once

#include "base/estimate.h"
#include "series/power.h"

enum { MAX_APPROXIMANTS = 96 };

typedef struct {
    int degree;
    double c[MAX_POWER + 1];
} Polynomial;

typedef struct {
    Polynomial Q1, Q0, P;
} Approximant;

typedef struct {
    Approximant member[MAX_APPROXIMANTS];
    int count;
} Family;

/* Both take the approximants near the diagonal from the series' last few orders. */
Family family_differential(Series f);
Family family_pade(Series f);

/* The next two give the members' consensus, with an error from their spread. */

/* 1/f(t), for a positive f. Beyond a point where f diverges it is 0, with an infinite error. */
Estimate family_reciprocal(const Family *family, double t);

/* The first singularity on the real axis beyond `lowest`; nan if most members have none. */
Estimate family_singularity(const Family *family, double lowest);
