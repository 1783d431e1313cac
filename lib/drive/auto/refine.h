/* Adds rounds to a campaign until one column of its fit has the precision that is asked for. */
#pragma once

#include "drive/auto/campaign.h"

/* Leaves the last fit in `fit`. If that misses the goal, a warning in `notes`
 * says why. Fails if there is no fit at all. */
bool refine(Campaign *campaign, const Goal *goal, Pipe *fit, Notes *notes);
