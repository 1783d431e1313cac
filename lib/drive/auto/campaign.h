/* The study of one lattice theory's potential: its runs, and their fit. */
#pragma once

#include "drive/auto/design.h"
#include "stats/allocation.h"

/* It must not be moved once it has started. */
typedef struct {
    Engine *engine;
    Aim aim;
    Design design;
    Journal journal;
    /* It started from kept runs. */
    bool is_resumed;

    /* The last fit, of so many of the journal's runs, and what it gave. */
    Pipe fit;
    size_t fitted_runs;
    Assessment assessment;
    /* Where further work should go. Without strata, it goes evenly to the design's first runs. */
    Allocation allocation;
    RunKind *strata;
    int stratum_count;
} Campaign;

/* Runs the pilot, chooses a design, takes up any kept runs, and otherwise orders the first round,
 * with no more than this work if it can. `engine` and `aim` must be set, and of the design its
 * theory, its source and a phase, which may be PHASE_AUTO. A direct design must be whole. */
bool campaign_start(Campaign *campaign, double first_work);
void campaign_free(Campaign *campaign);

Study campaign_study(Campaign *campaign);

/* Fits the runs anew, with these further options. The fit may refuse the data, with exit status 1;
 * any other failure is reported. */
bool campaign_fit(Campaign *campaign, const char *options, Pipe *fit);

/* Whether the fit takes a run of the journal. */
bool campaign_uses(const Campaign *campaign, const Run *run);

/* Adds those of the runs that are fitted, and of the last fit. */
void campaign_collect_messages(const Campaign *campaign, Text *messages);

/* Appends a plain pipe that gives the same fit. */
void campaign_describe(const Campaign *campaign, Text *pipe);
