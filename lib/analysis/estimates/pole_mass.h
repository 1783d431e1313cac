/* The effective mass, from the time-slice correlator of `measure --correlator`. */
#pragma once

#include "analysis/rows/samples.h"
#include "io/tables/table_writer.h"

/* Puts m_eff_0, m_eff_1, ... and m_pole, if the correlator is among the binned columns.
 * `is_even` says that the rows are symmetric under φ → −φ. */
void pole_mass_put(TableWriter *table, const Samples *samples, const Binned *columns, bool is_even);

/* Puts `axis` and `m_pole_kind`, which say what mass that is. */
void pole_mass_put_kind(TableWriter *table, const Samples *samples);

/* m_pole alone; 0 if there is no correlator. */
Estimate pole_mass(const Samples *samples, bool is_even);

/* Writes a row for each distance. */
bool correlator_write(TableWriter *table, const Samples *samples, const Binned *columns);
