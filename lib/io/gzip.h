/* Reads a gzipped file, of one member or several, through zlib. */
#pragma once

#include <stddef.h>
#include <sys/types.h>

#define GZIP_MAGIC "\x1f\x8b"

typedef struct Gzip Gzip;

/* `start` is what has already been read from the descriptor. */
Gzip *gzip_open(int descriptor, const char *start, size_t size);
void gzip_close(Gzip *gzip);

/* As read(2). Damage is EBADMSG. */
ssize_t gzip_read(Gzip *gzip, char *to, size_t room);
