/* The folders of releases 1.1 and 1.2. They have a file of rows for each round, and a journal whose
 * name says the design. Each of its runs had a whole list of ensembles. */
#pragma once

#include "drive/auto/design.h"

/* `name` starts the names of its files, as it does those of a Journal. */
bool old_folder_has(const char *folder, const char *name, Phase phase, DesignKind kind,
                    uint64_t seed);

/* Adds its runs, if there are any, to the journal, and gives the design the columns that they have.
 */
bool old_folder_take(const char *folder, const char *name, Design *design, Journal *journal);
