/* A file that commands write to and read from. Unless it is given a name it has none, so that
 * nothing is left behind. Zeroed, it is closed. */
#pragma once

#include "io/spool.h"
#include "io/table_reader.h"

typedef struct {
    Spool spool;
    char path[32]; /* by which a child opens it */
} Capture;

/* `name` is NULL for a temporary file. A named one is made, or else cut to `size` bytes. */
bool capture_open(Capture *capture, const char *name, uint64_t size);
void capture_close(Capture *capture);

/* Adds a command's output, or if it fails, nothing. Its messages are added to `messages`. */
bool capture_run(Capture *capture, const char *command, Text *messages);

/* Goes back to its start, and returns its path. */
char *capture_rewind(Capture *capture);
