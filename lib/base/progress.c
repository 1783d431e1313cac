#include "base/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

/* Between the lines of a log: these seconds, and this share of the time so far. */
#define LOG_INTERVAL 60.0
#define LOG_SHARE 0.2

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Progress progress_start(size_t items)
{
    const double now = seconds_now();
    return (Progress){.items = items, .start = now, .logged = now};
}

static Text describe(const Progress *progress, const char *task, double fraction)
{
    Text line = {0};
    if (progress->items > 1)
        text_printf(&line, "%zu of %zu: ", progress->done + 1, progress->items);
    text_printf(&line, "%s", task);
    if (fraction > 0)
        text_printf(&line, " %.0f%%", 100 * fraction);
    const double share = ((double)progress->done + fraction) / (double)progress->items;
    if (!(share > 0))
        return line;
    const double left = (seconds_now() - progress->start) * (1 - share) / share;
    if (left < 100)
        text_printf(&line, ", %.0f s left", left);
    else if (left < 6000)
        text_printf(&line, ", %.0f min left", left / 60);
    else
        text_printf(&line, ", %.0f h left", left / 3600);
    return line;
}

void progress_show(const Progress *progress, const char *task, double fraction)
{
    if (!isatty(STDERR_FILENO))
        return;
    CLEANUP(text_free) Text line = describe(progress, task, fraction);
    fprintf(stderr, "\r\033[K%s", line.data);
    fflush(stderr);
}

void progress_log(Progress *progress, const char *task, double fraction)
{
    const double now = seconds_now(), since = now - progress->logged;
    if (isatty(STDERR_FILENO) || since < LOG_INTERVAL ||
        since < LOG_SHARE * (now - progress->start))
        return;
    progress->logged = now;
    CLEANUP(text_free) Text line = describe(progress, task, fraction);
    report("%s", line.data);
}
