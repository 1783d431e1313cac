#include "io/files/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

static bool spool_failed(void)
{
    return fail("temporary file: %s; set TMPDIR to a folder with room", strerror(errno));
}

static FILE *create(void)
{
    const char *const folder = getenv("TMPDIR");
    CLEANUP(text_free) Text path = {0};
    text_printf(&path, "%s/phi4-XXXXXX", folder && *folder ? folder : "/tmp");
    const int descriptor = mkstemp(path.data);
    return descriptor >= 0 && fcntl(descriptor, F_SETFD, FD_CLOEXEC) == 0 && unlink(path.data) == 0
               ? fdopen(descriptor, "w+b")
               : NULL;
}

bool spool_open(Spool *spool)
{
    return spool->file || (spool->file = create()) || spool_failed();
}

bool spool_append(Spool *spool, const void *data, size_t size)
{
    spool->size += size;
    return spool_open(spool) && (fwrite(data, 1, size, spool->file) == size || spool_failed());
}

bool spool_read(Spool *spool, uint64_t offset, void *data, size_t size)
{
    return (fflush(spool->file) == 0 &&
            pread(fileno(spool->file), data, size, (off_t)offset) == (ssize_t)size) ||
           spool_failed();
}

bool spool_copy(Spool *to, Spool *from)
{
    char chunk[1 << 16];
    for (uint64_t done = 0; done < from->size; done += sizeof chunk) {
        const size_t size = from->size - done < sizeof chunk ? from->size - done : sizeof chunk;
        if (!spool_read(from, done, chunk, size) || !spool_append(to, chunk, size))
            return false;
    }
    return true;
}

void spool_take_written(Spool *spool)
{
    if (spool->file)
        spool->size = (uint64_t)lseek(fileno(spool->file), 0, SEEK_END);
}

int spool_rewind(Spool *spool)
{
    const bool ok = spool_open(spool) &&
                    ((fflush(spool->file) == 0 && lseek(fileno(spool->file), 0, SEEK_SET) == 0) ||
                     spool_failed());
    return ok ? fileno(spool->file) : -1;
}

void spool_close(Spool *spool)
{
    if (spool->file)
        fclose(spool->file);
    *spool = (Spool){0};
}
