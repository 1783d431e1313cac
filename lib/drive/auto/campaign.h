/* Makes the rounds of runs for one theory, and fits them. */
#pragma once

#include "drive/auto/rounds.h"

/* Runs the pilot, chooses the design, and takes up any rounds that were kept. The members up to
 * `runner` must be set, and of the design what design_choose needs. */
bool campaign_start(Campaign *campaign, bool wants_barrier, bool wants_curve);
void campaign_free(Campaign *campaign);

/* A request to stop is no failure: the runs that were finished by then count. */
bool campaign_add_round(Campaign *campaign, const Plan *plan);

/* Runs the fit anew in `fit`, with these further options. The fit may refuse the data, with exit
 * status 1; any other failure is reported. */
bool campaign_fit(Campaign *campaign, const char *options, Pipe *fit);

/* Appends a plain pipe that gives the same fit. */
void campaign_describe(const Campaign *campaign, Text *pipe);
