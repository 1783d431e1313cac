/* A file that appears, or replaces its old version, only when it is whole and on the disk. */
#pragma once

#include <stdbool.h>

typedef struct {
    char *temporary, *destination;
} Replacement;

/* These fail as system calls do, with errno set. */

/* Returns the descriptor of a new file beside the one that `path` leads to, with that one's mode
 * and, if allowed, its owner and group. */
int replacement_open(Replacement *replacement, const char *path);

/* Once the descriptor is synchronised and closed. */
bool replacement_commit(Replacement *replacement);

/* Removes the new file, unless it was committed. */
void replacement_free(Replacement *replacement);

/* Puts a file's entry in its folder on the disk, where the file system can. */
void folder_sync(const char *file);
