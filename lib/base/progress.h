/* One line on a terminal, about a whole list of items. It shows nothing elsewhere. */
#pragma once

#include <stddef.h>

typedef struct {
    size_t done, items;
    double start; /* in seconds */
} Progress;

Progress progress_start(size_t items);

/* `fraction` is that of the item in hand. progress_clear wipes the line. */
void progress_show(const Progress *progress, const char *task, double fraction);
