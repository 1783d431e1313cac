#include "base/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Progress progress_start(size_t items)
{
    return (Progress){0, items, seconds_now()};
}

void progress_show(const Progress *progress, const char *task, double fraction)
{
    if (!isatty(STDERR_FILENO))
        return;
    fputs("\r\033[K", stderr);
    if (progress->items > 1)
        fprintf(stderr, "%zu of %zu: ", progress->done + 1, progress->items);
    fputs(task, stderr);
    if (fraction > 0)
        fprintf(stderr, " %.0f%%", 100 * fraction);
    const double share = ((double)progress->done + fraction) / (double)progress->items;
    const double left = (seconds_now() - progress->start) * (1 - share) / share;
    if (share > 0)
        fprintf(stderr, ", %.0f %s left",
                left / (left < 100    ? 1
                        : left < 6000 ? 60
                                      : 3600),
                left < 100    ? "s"
                : left < 6000 ? "min"
                              : "h");
    fflush(stderr);
}
