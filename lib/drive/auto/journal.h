/* A campaign in its folder: a file of rows for each round, and a line for each run in a list. A run
 * counts once it has its line. Their names have the theory, the design and the seed. */
#pragma once

#include "drive/auto/campaign.h"

/* Makes the folder if need be, and takes up the rounds that it has. */
bool journal_read(Campaign *campaign);

/* Opens a round's file of this many bytes; a temporary one if there is no folder. */
bool journal_open_round(Campaign *campaign, int round, uint64_t size);

/* Records the run that has just been added to the last round. */
bool journal_add(const Campaign *campaign, double work, const char *command);
