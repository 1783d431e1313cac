#include "io/files/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/signals.h"
#include "io/command/options.h"

/* A power cut loses no more than this much of a stream. */
enum { SECONDS_BETWEEN_SYNCS = 30 };

/* A generator makes its pipe twice the usual size, which saves a tenth of the time. All of a user's
 * pipes share 64 MB, and shrink to 8 KB once that is spent, so only a generator asks, and for no
 * more. */
enum { STREAM_PIPE_BYTES = 1 << 17 };

/* After a signal to stop, the seconds that a reader may take nothing. */
enum { PATIENCE = 2 };

static bool write_failed(Output *output)
{
    if (!output->failed)
        report("%s: cannot write: %s", output->name, strerror(errno));
    output->failed = true;
    return false;
}

static bool is_standard(const char *path)
{
    return !path || !strcmp(path, "-");
}

static bool adopt(Output *output, const char *path, int descriptor)
{
    output->descriptor = descriptor;
    output->name = is_standard(path) ? "standard output" : path;
    if (descriptor < 0)
        return write_failed(output);
    output->is_terminal = isatty(descriptor);
    return true;
}

/* As in -o /dev/stdout, under a redirection that must keep its place in the file. */
static bool is_open_as(int descriptor, const struct stat *file)
{
    struct stat opened;
    return fstat(descriptor, &opened) == 0 && opened.st_dev == file->st_dev &&
           opened.st_ino == file->st_ino;
}

bool output_open(Output *output, const char *path)
{
    *output = (Output){0};
    struct stat old;
    const bool exists = !is_standard(path) && stat(path, &old) == 0;
    if (is_standard(path) || (exists && is_open_as(STDOUT_FILENO, &old)))
        return adopt(output, path, STDOUT_FILENO);
    if (exists && is_open_as(STDERR_FILENO, &old))
        return adopt(output, path, dup(STDERR_FILENO));
    /* A device, a pipe, or an open file that has lost its name cannot be replaced. */
    if (exists && (!S_ISREG(old.st_mode) || old.st_nlink == 0))
        return adopt(output, path, open(path, O_WRONLY | O_TRUNC | O_CLOEXEC));
    output->is_durable = true;
    return adopt(output, path, replacement_open(&output->replacement, path)) ||
           output_close(output, false);
}

static void refuse_terminal(const Output *output)
{
    if (output->is_terminal)
        usage_error("the output is binary; pipe it into another tool, or name a file with -o");
}

bool output_open_binary(Output *output, const char *path)
{
    struct stat old;
    *output = (Output){.descriptor = -1};
    if (!is_standard(path) && stat(path, &old) == 0 && S_ISREG(old.st_mode) && old.st_size > 0)
        return fail("%s: the file exists; remove it, or choose another name", path);
    if (!output_open(output, path))
        return false;
    refuse_terminal(output);
    return true;
}

bool output_open_stream(Output *output, const char *path, bool append)
{
    *output = (Output){0};
    const int flags = (append ? O_RDWR : O_WRONLY) | O_CREAT | O_APPEND | O_CLOEXEC;
    if (!adopt(output, path, is_standard(path) ? STDOUT_FILENO : open(path, flags, 0666)))
        return false;
    refuse_terminal(output);
    platform_size_pipe(output->descriptor, STREAM_PIPE_BYTES);
    platform_page_open(&output->page, output->descriptor);
    struct stat file;
    if (fstat(output->descriptor, &file) != 0 || !S_ISREG(file.st_mode))
        return !append || fail("%s: only a regular file can be resumed", output->name);
    /* Some network file systems have no locks: only a lock held by another is a refusal. */
    if (flock(output->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fail("%s: another process is writing this file", output->name);
    if (!append && !is_standard(path) && lseek(output->descriptor, 0, SEEK_END) > 0)
        return fail("%s: the file exists; remove it, or continue a run with --resume", path);
    output->is_durable = !is_standard(path);
    output->synchronised = time(NULL);
    if (output->is_durable)
        folder_sync(path);
    return true;
}

/* Some file systems cannot synchronise a file, which is no fault of the data. */
static bool synchronise(Output *output)
{
    output->synchronised = time(NULL);
    return fsync(output->descriptor) == 0 || errno == EINVAL || errno == ENOTSUP ||
           errno == EINTR || write_failed(output);
}

bool output_truncate(Output *output, uint64_t size)
{
    return ftruncate(output->descriptor, (off_t)size) == 0 || write_failed(output);
}

bool output_write_parts(Output *output, struct iovec *parts, int count)
{
    for (int interruptions = 0; count > 0 && !output->failed;) {
        ssize_t written = platform_write(&output->page, output->descriptor, parts,
                                         count < IOV_MAX ? count : IOV_MAX);
        interruptions = written < 0 && errno == EINTR ? interruptions + 1 : 0;
        output->failed = interruptions > PATIENCE && signals_stop();
        if (output->failed)
            return fail(
                "%s: stopped by a signal while the reader took nothing, so the stream is cut",
                output->name);
        if (interruptions)
            continue;
        if (written < 0)
            return write_failed(output);
        for (; count > 0 && (size_t)written >= parts->iov_len; count--)
            written -= (ssize_t)parts++->iov_len;
        if (count > 0)
            *parts =
                (struct iovec){(char *)parts->iov_base + written, parts->iov_len - (size_t)written};
    }
    if (output->is_durable && !output->replacement.temporary && !output->failed &&
        time(NULL) >= output->synchronised + SECONDS_BETWEEN_SYNCS)
        synchronise(output);
    return !output->failed;
}

bool output_write(Output *output, const void *data, size_t size)
{
    return output_write_parts(output, &(struct iovec){(void *)data, size}, size > 0);
}

bool output_close(Output *output, bool complete)
{
    const bool is_kept = complete || !output->replacement.temporary;
    if (output->descriptor >= 0 && output->is_durable && is_kept && !output->failed)
        synchronise(output);
    if (output->descriptor >= 0 && close(output->descriptor) != 0)
        write_failed(output);
    if (output->replacement.temporary && complete && !output->failed &&
        !replacement_commit(&output->replacement))
        write_failed(output);
    replacement_free(&output->replacement);
    platform_page_close(&output->page);
    return complete && !output->failed;
}
