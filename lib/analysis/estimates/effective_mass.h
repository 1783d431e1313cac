/* The effective mass, from the time-slice correlator of `measure --correlator`. */
#pragma once

#include "analysis/estimates/two_point.h"

/* The mass for which a hyperbolic cosine gives the correlator's fall from one distance to a larger
 * one, from the means of all columns; nan if it does not fall. */
double effective_mass(const TwoPoint *correlator, const double *means, int near, int far);

/* Puts m_eff_0, m_eff_1, ... */
void effective_mass_put(TableWriter *table, const Samples *samples, const TwoPoint *correlator,
                        const Binned *columns);

/* Puts `axis` and `m_pole_kind`, which say what mass that is. */
void effective_mass_put_kind(TableWriter *table, const TwoPoint *correlator);

/* Writes a row for each distance. */
bool correlator_write(TableWriter *table, const Samples *samples, const Binned *columns);
