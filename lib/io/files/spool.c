#include "io/files/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

static bool spool_failed(const Spool *spool)
{
    if (spool->name)
        return fail("%s: %s", spool->name, strerror(errno));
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
    return spool->file || (spool->file = create()) || spool_failed(spool);
}

bool spool_open_file(Spool *spool, const char *name, uint64_t size)
{
    *spool = (Spool){fopen(name, "a+be"), size, name};
    if (spool->file && lseek(fileno(spool->file), 0, SEEK_END) < (off_t)size)
        return fail("%s: it is shorter than it was; remove its folder", name);
    return (spool->file && ftruncate(fileno(spool->file), (off_t)size) == 0) || spool_failed(spool);
}

bool spool_has_room(Spool *spool)
{
    static const char block[4096];
    for (int attempt = 0; attempt < 2; attempt++) /* a short write sets no errno */
        if (write(fileno(spool->file), block, sizeof block) == sizeof block)
            return true;
    return spool_failed(spool);
}

bool spool_append(Spool *spool, const void *data, size_t size)
{
    spool->size += size;
    return spool_open(spool) && (fwrite(data, 1, size, spool->file) == size || spool_failed(spool));
}

bool spool_read(Spool *spool, uint64_t offset, void *data, size_t size)
{
    return (fflush(spool->file) == 0 &&
            pread(fileno(spool->file), data, size, (off_t)offset) == (ssize_t)size) ||
           spool_failed(spool);
}

bool spool_copy_extract(Spool *to, Extract from)
{
    char chunk[1 << 16];
    if (to->file) /* a reader may have moved it */
        fseek(to->file, 0, SEEK_END);
    for (uint64_t done = from.start; done < from.end; done += sizeof chunk) {
        const size_t size = from.end - done < sizeof chunk ? from.end - done : sizeof chunk;
        if (!spool_read(from.spool, done, chunk, size) || !spool_append(to, chunk, size))
            return false;
    }
    return true;
}

bool spool_copy(Spool *to, Spool *from)
{
    return spool_copy_extract(to, (Extract){from, 0, from->size});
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
                     spool_failed(spool));
    return ok ? fileno(spool->file) : -1;
}

void spool_close(Spool *spool)
{
    if (spool->file)
        fclose(spool->file);
    *spool = (Spool){0};
}
