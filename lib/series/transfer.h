/* Partition functions of open rectangles as series in the hopping parameter K. Expanding
 * exp(K φφ′) puts a number of lines on each link, and a site with n lines gives ⟨φ^n⟩. Sites are
 * added one at a time, and a state is the lines that cross to the sites still to come. */
#pragma once

#include "series/site.h"

enum { MAX_HOPPING_ORDER = 14, MAX_RECTANGLE = MAX_HOPPING_ORDER + 1 };

/* Summed over a rectangle, or per site of the infinite lattice. */
typedef struct {
    Series chi, mu2, chi4;
} Susceptibilities;

/* Fills results[1 .. length] for rectangles of this width, which is at most 8.
 * States with more than order − width + 3 lines are left out, which makes this ten times cheaper.
 * A graph that spans `width` rows or more has no lines to spare for such a state, so the second
 * differences in length are exact from a length of `width` on. */
void transfer_rectangles(const SiteMoments *moments, int order, int width, int length,
                         Susceptibilities *results);
