/* The warnings about an ensemble's rows, which every tool that reads rows gives alike. */
#pragma once

#include "analysis/rows/samples.h"
#include "base/notes.h"

typedef struct {
    bool too_short;
    bool unmixed; /* the run drifts or sticks, or its chains disagree */
} RunFaults;

/* `columns` is samples_bin's. Each kind of fault is named once, for the column that shows it most.
 * Heavy tails spoil means, and not counts, so they are optional. */
RunFaults diagnostics_warn(Notes *notes, const Samples *samples, const Binned *columns,
                           bool of_tails);

/* If another well could matter, and this range of |φ̄| leaves it out. */
bool diagnostics_warn_of_rival(Notes *notes, const Ensemble *ensemble, Range sizes);

/* Of a multicanonical run, which must cross its range of φ̄ often to weigh the wells. */
void diagnostics_warn_of_round_trips(Notes *notes, const Samples *samples);

/* The same for the rows as they were sampled. Uneven weights would pass for a slow chain. */
RunFaults diagnostics_warn_unweighted(Notes *notes, const Samples *samples, bool of_tails);
