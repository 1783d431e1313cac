/* Padé approximants of a series, taken as a family whose spread is the error. */
#pragma once

#include "series/power.h"
#include "stats/estimate.h"

enum { MAX_APPROXIMANTS = 24 };

typedef struct {
    Series numerator, denominator;
} Approximant;

typedef struct {
    Approximant member[MAX_APPROXIMANTS];
    int count;
} PadeFamily;

/* The approximants near the diagonal that use the series' last three orders. */
PadeFamily pade_family(Series series);

/* Both leave out approximants with a pole near the way from 0 to the answer, and give nan if
 * fewer than three remain. */
Estimate pade_value(const PadeFamily *family, double x);

/* The smallest x between 0 and `limit` at which the function falls to slope · x^power. */
Estimate pade_crossing(const PadeFamily *family, double slope, double power, double limit);
