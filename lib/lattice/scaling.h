/* How the columns of our tables change with the normalisation of the field. */
#pragma once

#include <stdbool.h>

/* Whether this is one of our columns. If so, it goes as the field to this power. */
bool scaling_of_column(const char *name, int *power);
