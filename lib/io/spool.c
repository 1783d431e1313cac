#include "io/spool.h"

#include <errno.h>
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
    return descriptor >= 0 && unlink(path.data) == 0 ? fdopen(descriptor, "w+b") : NULL;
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

void spool_close(Spool *spool)
{
    if (spool->file)
        fclose(spool->file);
}
