/* The effective mass, from the time-slice correlator of `measure --correlator`. */
#pragma once

#include "analysis/rows/samples.h"
#include "io/tables/table_writer.h"

/* Puts m_eff_0, m_eff_1, ... and m_pole, if the correlator is among the binned columns.
 * `is_even` says that the rows are symmetric under φ → −φ. */
void pole_mass_put(TableWriter *table, const Samples *samples, const Binned *columns, bool is_even);
