/* The warnings about an ensemble's rows, which every tool that reads rows gives alike. */
#pragma once

#include "analysis/samples.h"
#include "base/notes.h"

/* `columns` is samples_bin's. Each kind of fault is named once, for the column that shows it most.
 * Heavy tails spoil means, and not counts, so they are optional. True if the run is too short. */
bool diagnostics_warn(Notes *notes, const Samples *samples, const Binned *columns, bool of_tails);
