/* Reads gzipped data, of one member or several, through zlib. */
#pragma once

#include <stddef.h>
#include <sys/types.h>

#define GZIP_MAGIC "\x1f\x8b"

typedef struct Gzip Gzip;

/* `start` is what has already been read from the descriptor. */
Gzip *gzip_open(int descriptor, const char *start, size_t size);
void gzip_close(Gzip *gzip);

/* As read(2), with EBADMSG for damage. Zeros after a member are padding, as gzip takes them. The
 * data end at the end of the file, or where a member is followed by something else. */
ssize_t gzip_read(Gzip *gzip, char *to, size_t room);

/* Once the data have ended: the bytes beyond them that were read from the descriptor. */
const char *gzip_rest(const Gzip *gzip, size_t *size);
