/* How the columns of our tables change with the normalisation of the field. */
#pragma once

#include <stdbool.h>

/* Rewrites a name that is one of ours, but for its letter case, as we spell it. A single letter
 * stays as it is, since z is not Z. */
void scaling_respell(char *name);

/* Whether this is one of our columns. If so, it goes as the field to this power. */
bool scaling_of_column(const char *name, int *power);
