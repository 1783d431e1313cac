/* The cells that the tables of continuum-ep have in common. */
#pragma once

#include "analysis/rows/phase.h"
#include "continuum/quantities.h"
#include "io/tables/table_writer.h"

const char *continuum_phase_cell(const Continuum *centred, bool is_broken);

/* The theory, the kind of potential and the phase. */
void continuum_put_start(TableWriter *table, const Continuum *theory, bool is_constrained,
                         Phase phase);

/* The results of its centred theory, with the shift undone; all but the condensate. */
void continuum_put_quantities(TableWriter *table, const Continuum *theory,
                              const Quantities *results);
void continuum_put_condensate(TableWriter *table, const Quantities *results);
