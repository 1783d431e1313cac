/* How far a tool has come with a whole list of items. */
#pragma once

#include <stddef.h>

typedef struct {
    size_t done, items;
    /* In seconds: when it started, and when progress_log last wrote. */
    double start, logged;
} Progress;

Progress progress_start(size_t items);

/* One line on a terminal, which progress_clear wipes, and nothing elsewhere. `fraction` is that of
 * the item in hand. */
void progress_show(const Progress *progress, const char *task, double fraction);

/* The same as a line of its own now and then, unless standard error is a terminal. */
void progress_log(Progress *progress, const char *task, double fraction);
