#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"

FileList as_file(const uint8_t *data, size_t size)
{
    static int descriptor = -1;
    static char name[32], *path = name;
    if (descriptor < 0)
        descriptor = memfd_create("input", 0);
    if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, data, size, 0) != (ssize_t)size)
        abort();
    snprintf(name, sizeof name, "/dev/fd/%d", descriptor);
    return (FileList){&path, 1};
}
