#include "io/files/replacement.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/signals.h"
#include "base/text.h"

enum { MAX_LINKS = 40, MAX_LINK_BYTES = 4096, MAX_ATTEMPTS = 100 };

/* With its last slash. */
static int folder_length(const char *path)
{
    const char *const slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Unlike realpath, this needs no file at the end. To be freed; NULL for a loop. */
static char *follow_links(const char *path)
{
    char *current = copy_string(path), target[MAX_LINK_BYTES];
    for (int links = 0; links < MAX_LINKS; links++) {
        const ssize_t length = readlink(current, target, sizeof target);
        if (length <= 0)
            return current;
        Text next = {0};
        text_printf(&next, "%.*s%.*s", *target == '/' ? 0 : folder_length(current), current,
                    (int)length, target);
        free(current);
        current = next.data;
    }
    free(current);
    errno = ELOOP;
    return NULL;
}

/* Processes on other nodes may have the same id. */
static int create_beside(Replacement *replacement, mode_t mode)
{
    int descriptor = -1;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        Text name = {0};
        text_printf(&name, "%s.%ld.part", replacement->destination, (long)getpid() + attempt);
        descriptor = open(name.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0) {
            signals_guard_file(replacement->temporary = name.data);
            break;
        }
        text_free(&name);
        if (errno != EEXIST)
            break;
    }
    return descriptor;
}

/* If the group cannot be kept, ours gets no more than everybody had. */
static void take_permissions(int descriptor, const struct stat *old)
{
    const bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                            fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    const mode_t others = old->st_mode & S_IRWXO;
    fchmod(descriptor, old->st_mode & (S_IRWXU | S_IRWXO | (same_group ? S_IRWXG : others << 3)));
}

int replacement_open(Replacement *replacement, const char *path)
{
    *replacement = (Replacement){.destination = follow_links(path)};
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!replacement->destination || (exists && access(path, W_OK) != 0))
        return -1;
    const int descriptor = create_beside(replacement, exists ? S_IRUSR | S_IWUSR : 0666);
    if (descriptor >= 0 && exists)
        take_permissions(descriptor, &old);
    return descriptor;
}

static void forget_temporary(Replacement *replacement)
{
    signals_guard_file(NULL);
    free(replacement->temporary);
    replacement->temporary = NULL;
}

bool replacement_commit(Replacement *replacement)
{
    if (rename(replacement->temporary, replacement->destination) != 0)
        return false;
    forget_temporary(replacement);
    folder_sync(replacement->destination);
    return true;
}

void replacement_free(Replacement *replacement)
{
    if (replacement->temporary)
        unlink(replacement->temporary);
    forget_temporary(replacement);
    free(replacement->destination);
    replacement->destination = NULL;
}

void folder_sync(const char *file)
{
    CLEANUP(text_free) Text folder = {0};
    text_printf(&folder, "%.*s.", folder_length(file), file);
    const int descriptor = open(folder.data, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}
