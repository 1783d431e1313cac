/* Standard output or -o FILE. A failed write is reported once, and fails the close as well. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/uio.h>
#include <time.h>

#include "base/platform.h"
#include "io/files/replacement.h"

typedef struct {
    int descriptor;
    const char *name;
    Replacement replacement;
    PipePage page;
    bool is_terminal, failed;
    bool is_durable; /* a named, regular file, which is flushed to the disk */
    time_t synchronised;
} Output;

/* A file appears, or replaces its old version, only when it is closed as complete.
 * In all of these, a `path` that is NULL or "-" is standard output. */
bool output_open(Output *output, const char *path);

/* The same for ensembles, which are refused a terminal, and never replace a file. */
bool output_open_binary(Output *output, const char *path);

/* For generated streams, which are worth keeping however far they got: written in place, under a
 * lock that keeps other writers out. A file that holds data is an error, unless `append`; then the
 * descriptor reads too, since some file systems lock all others out. */
bool output_open_stream(Output *output, const char *path, bool append);

/* Drops all after the first `size` bytes of a file opened to append. */
bool output_truncate(Output *output, uint64_t size);

bool output_write(Output *output, const void *data, size_t size);

/* The parts, which are overwritten, one after another. */
bool output_write_parts(Output *output, struct iovec *parts, int count);

/* Returns whether the output is complete and safely written. */
bool output_close(Output *output, bool complete);
