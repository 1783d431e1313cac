/* The lowest level in the time-slice correlator. */
#pragma once

#include "analysis/estimates/two_point.h"

typedef struct {
    Estimate mass;
    bool is_bound; /* the data show no plateau, so the lowest level may lie far below */
} PoleMass;

/* `is_even` says that the rows are symmetric under φ → −φ. `m_r` is theirs, or nan. A bound comes
 * with a warning. */
PoleMass pole_mass(Notes *notes, const Samples *samples, const TwoPoint *correlator,
                   const Binned *columns, bool is_even, Estimate m_r);

/* Puts m_pole and m_pole_is_bound. */
void pole_mass_put(TableWriter *table, PoleMass pole);
