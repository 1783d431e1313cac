#include "io/files/gzip.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"

enum { LEAST_CAPACITY = 1 << 16, MOST_AT_ONCE = 1 << 30, GZIP_WRAPPER = 16 };

struct Gzip {
    z_stream stream;
    int descriptor;
    bool in_member;
    size_t capacity;
    unsigned char compressed[];
};

Gzip *gzip_open(int descriptor, const char *start, size_t size)
{
    const size_t capacity = size > LEAST_CAPACITY ? size : LEAST_CAPACITY;
    Gzip *const gzip = allocate(1, sizeof *gzip + capacity);
    gzip->descriptor = descriptor;
    gzip->capacity = capacity;
    gzip->stream.next_in = memcpy(gzip->compressed, start, size);
    gzip->stream.avail_in = (uInt)size;
    inflateInit2(&gzip->stream, GZIP_WRAPPER + MAX_WBITS); /* a failure shows at the first read */
    return gzip;
}

void gzip_close(Gzip *gzip)
{
    if (gzip)
        inflateEnd(&gzip->stream);
    free(gzip);
}

static ssize_t damaged(void)
{
    errno = EBADMSG;
    return -1;
}

ssize_t gzip_read(Gzip *gzip, char *to, size_t room)
{
    z_stream *const stream = &gzip->stream;
    stream->next_out = (unsigned char *)to;
    stream->avail_out = (uInt)(room < MOST_AT_ONCE ? room : MOST_AT_ONCE);
    while (stream->next_out == (unsigned char *)to) {
        if (stream->avail_in == 0) {
            const ssize_t got = read(gzip->descriptor, gzip->compressed, gzip->capacity);
            if (got <= 0)
                return got == 0 && gzip->in_member ? damaged() : got;
            stream->next_in = gzip->compressed;
            stream->avail_in = (uInt)got;
        }
        if (!gzip->in_member && *stream->next_in == 0) {
            stream->next_in++;
            stream->avail_in--;
            continue;
        }
        if (!gzip->in_member && *stream->next_in != GZIP_MAGIC[0])
            return 0;
        const int status = inflate(stream, Z_NO_FLUSH);
        gzip->in_member = status != Z_STREAM_END;
        if (gzip->in_member ? status != Z_OK : inflateReset(stream) != Z_OK)
            return damaged();
    }
    return (char *)stream->next_out - to;
}

const char *gzip_rest(const Gzip *gzip, size_t *size)
{
    *size = gzip->stream.avail_in;
    return (const char *)gzip->stream.next_in;
}
