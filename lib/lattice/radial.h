/* The density of r = |φ̄| is exp(−V Ũ(r)) times a factor that the theory's couplings do not enter:
 * the measure of r, and what the source gives to its directions. */
#pragma once

#include "lattice/ensemble.h"

/* The logarithm of that factor. `tilt` is V J r, with the odd part of any bias. If `is_one_sided`,
 * φ̄ has only the positive direction, as in one well. */
static inline double radial_log_factor(double tilt, bool is_one_sided)
{
    if (is_one_sided)
        return tilt;
    return fabs(tilt) + log1p(exp(-2 * fabs(tilt)));
}

/* For any number N of components the factor is r^(N−1) F(V J r). F is the mean of the source's
 * weight over the directions of φ̄; with one component it is their sum, as above. */
double radial_log_measure(int components, double r);
double radial_log_source(int components, double tilt);

/* The logarithm of all that: for one component at this φ̄, and for several at this radius. */
double radial_log_weight(const Ensemble *ensemble, double phi);

/* The range of |φ̄| that goes with a range of φ̄. */
static inline Range range_of_sizes(Range range)
{
    return (Range){fmax(0, fmax(range.low, -range.high)), fmax(-range.low, range.high)};
}
