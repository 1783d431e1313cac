/* A temporary file in TMPDIR, for what must be read twice or out of order. It has no name, so
 * nothing is left behind. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    FILE *file;
    uint64_t size;
    /* For messages, if it is a file in a folder of the user's; else NULL. */
    const char *name;
} Spool;

/* The bytes of a spool from `start` to before `end`. */
typedef struct {
    Spool *spool;
    uint64_t start, end;
} Extract;

/* spool_append does this by itself. */
bool spool_open(Spool *spool);

/* Makes a named file the spool, and cuts it to this size, which it must have. The name must last.
 */
bool spool_open_file(Spool *spool, const char *name, uint64_t size);

/* Fails, with the reason, if nothing more can be written to it. */
bool spool_has_room(Spool *spool);

bool spool_append(Spool *spool, const void *data, size_t size);
bool spool_read(Spool *spool, uint64_t offset, void *data, size_t size);

/* Appends all of another spool, or a part. */
bool spool_copy_extract(Spool *to, Extract from);
bool spool_copy(Spool *to, Spool *from);

/* Takes in what another process has written to the file. */
void spool_take_written(Spool *spool);

/* The descriptor, at the start of the file, for a reader; -1 on failure. */
int spool_rewind(Spool *spool);

void spool_close(Spool *spool);
