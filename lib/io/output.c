#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/input.h"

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
    enlarge_pipe(descriptor);
    return true;
}

bool output_open(Output *output, const char *path)
{
    *output = (Output){0};
    if (is_standard(path))
        return adopt(output, path, STDOUT_FILENO);
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && (!S_ISREG(old.st_mode) || !strncmp(path, "/dev/", 5)))
        return adopt(output, path, open(path, O_WRONLY | O_TRUNC | O_CLOEXEC));
    if (exists && access(path, W_OK) != 0)
        return adopt(output, path, -1);
    output->destination = realpath(path, NULL);
    if (!output->destination)
        output->destination = copy_string(path);
    Text temporary = {0};
    text_printf(&temporary, "%s.%ld.part", output->destination, (long)getpid());
    output->temporary = temporary.data;
    const int flags = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
    return adopt(output, path, open(temporary.data, flags, exists ? old.st_mode & 0777 : 0666)) ||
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
    const int flags = O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC;
    if (!adopt(output, path, is_standard(path) ? STDOUT_FILENO : open(path, flags, 0666)))
        return false;
    refuse_terminal(output);
    struct stat file;
    if (fstat(output->descriptor, &file) != 0 || !S_ISREG(file.st_mode))
        return !append || fail("%s: only a regular file can be resumed", output->name);
    /* Some network file systems have no locks: only a lock held by another is a refusal. */
    if (flock(output->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fail("%s: another process is writing this file", output->name);
    if (!append && !is_standard(path) && lseek(output->descriptor, 0, SEEK_END) > 0)
        return fail("%s: the file exists; remove it, or continue a run with --resume", path);
    return true;
}

bool output_truncate(Output *output, uint64_t size)
{
    return ftruncate(output->descriptor, (off_t)size) == 0 || write_failed(output);
}

bool output_write_parts(Output *output, struct iovec *parts, int count)
{
    while (count > 0 && !output->failed) {
        ssize_t written = writev(output->descriptor, parts, count < IOV_MAX ? count : IOV_MAX);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0)
            return write_failed(output);
        for (; count > 0 && (size_t)written >= parts->iov_len; count--)
            written -= (ssize_t)parts++->iov_len;
        if (count > 0)
            *parts =
                (struct iovec){(char *)parts->iov_base + written, parts->iov_len - (size_t)written};
    }
    return !output->failed;
}

bool output_write(Output *output, const void *data, size_t size)
{
    return output_write_parts(output, &(struct iovec){(void *)data, size}, size > 0);
}

bool output_close(Output *output, bool complete)
{
    if (output->descriptor >= 0 && close(output->descriptor) != 0)
        write_failed(output);
    if (output->temporary && output->descriptor >= 0) {
        if (complete && !output->failed && rename(output->temporary, output->destination) != 0)
            write_failed(output);
        if (!complete || output->failed)
            unlink(output->temporary);
    }
    free(output->temporary);
    free(output->destination);
    output->temporary = output->destination = NULL;
    return complete && !output->failed;
}
