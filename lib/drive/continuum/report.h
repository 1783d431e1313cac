/* What the user is told of a limit's lattices. */
#pragma once

#include "drive/continuum/ladder.h"

/* Passes on the warnings of their stages. If the job asks for them, it prints their pipe, and
 * writes a row for each, or for each node of a curve. */
bool ladder_report(const Ladder *ladder);
