/* Makes the rounds of runs for one theory, and fits them. */
#pragma once

#include "drive/auto/rounds.h"

/* Runs the pilot, chooses the design, and takes up any rounds that were kept. The members up to
 * `runner` must be set, and of the design its stages, its theory and a phase, which may be
 * PHASE_AUTO. A direct design must be whole, and has no pilot. */
bool campaign_start(Campaign *campaign, const Goal *goal);
void campaign_free(Campaign *campaign);

/* Replaces the pilot by a longer one. Quietly false after a request to stop. */
bool campaign_run_pilot(Campaign *campaign, uint64_t configs);

/* A request to stop is no failure: the runs that were finished by then count. */
bool campaign_add_round(Campaign *campaign, const Plan *plan);

/* Runs the fit anew in `fit`, with these further options. The fit may refuse the data, with exit
 * status 1; any other failure is reported. */
bool campaign_fit(Campaign *campaign, const char *options, Pipe *fit);

/* Adds those of the runs that are fitted. */
void campaign_collect_messages(const Campaign *campaign, Text *messages);

/* Appends a plain pipe that gives the same fit. */
void campaign_describe(const Campaign *campaign, Text *pipe);
