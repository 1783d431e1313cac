#include "drive/auto/capture.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "drive/shell.h"

static int descriptor_of(const Capture *capture)
{
    return fileno(capture->spool.file);
}

bool capture_open(Capture *capture, const char *name, uint64_t size)
{
    *capture = (Capture){{name ? fopen(name, "a+b") : NULL, size}, ""};
    if (name && !capture->spool.file)
        return fail("%s: %s", name, strerror(errno));
    if (!spool_open(&capture->spool))
        return false;
    snprintf(capture->path, sizeof capture->path, "/dev/fd/%d", descriptor_of(capture));
    if (lseek(descriptor_of(capture), 0, SEEK_END) < (off_t)size)
        return fail("%s: it is shorter than it was; remove its folder", name);
    return ftruncate(descriptor_of(capture), (off_t)size) == 0 ||
           fail("%s: %s", name, strerror(errno));
}

void capture_close(Capture *capture)
{
    spool_close(&capture->spool);
    *capture = (Capture){0};
}

bool capture_run(Capture *capture, const char *command, Text *messages)
{
    CLEANUP(capture_close) Capture log;
    const int descriptor = descriptor_of(capture);
    if (!capture_open(&log, NULL, 0) || lseek(descriptor, (off_t)capture->spool.size, SEEK_SET) < 0)
        return false;
    const bool succeeded = shell_run(command, descriptor, descriptor_of(&log));
    rewind(log.spool.file);
    char chunk[BUFSIZ];
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, log.spool.file)) > 0;)
        text_append(messages, chunk, size);
    if (succeeded)
        capture->spool.size = (uint64_t)lseek(descriptor, 0, SEEK_END);
    return ftruncate(descriptor, (off_t)capture->spool.size) == 0 && succeeded;
}

char *capture_rewind(Capture *capture)
{
    lseek(descriptor_of(capture), 0, SEEK_SET);
    return capture->path;
}
