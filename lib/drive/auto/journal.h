/* A campaign in its folder: a file of rows for each round, and a journal with a line for each run.
 * A run counts once its rows and then its whole line are on the disk, so a kill at any moment loses
 * only the runs that had not finished. The files' names have the theory, the design and the seed.
 */
#pragma once

#include "drive/auto/rounds.h"

/* Makes the folder if need be, locks the journal, and takes up the rounds that it has. Kept
 * rounds of another design, if that can reach the goal, replace the design that was chosen. */
bool journal_open(Campaign *campaign, const Goal *goal);

/* Opens a round's file, and cuts it to this many bytes. */
bool journal_open_round(Campaign *campaign, int round, uint64_t size);

/* Records the run that has just been added to the last round. */
bool journal_add(const Campaign *campaign, double work, const char *command);
