#include "base/platform.h"
#include "base/memory.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

#if defined(__linux__) && !defined(PHI4_POSIX_ONLY)
#define ON_LINUX 1
#include <fcntl.h>
#include <sched.h>
#else
#define ON_LINUX 0
#endif

static FILE *open_in(const char *folder, const char *name)
{
    CLEANUP(text_free) Text path = {0};
    text_printf(&path, "%s/%s", folder, name);
    return fopen(path.data, "r");
}

/* A file's positive number, or its first over its second. "max" and -1 mean no limit. */
static double read_limit(const char *folder, const char *name)
{
    char line[64] = "", *rest;
    FILE *const file = open_in(folder, name);
    if (file) {
        if (!fgets(line, sizeof line, file))
            *line = '\0';
        fclose(file);
    }
    const double first = strtod(line, &rest), second = strtod(rest, NULL);
    return first > 0 ? first / fmax(1, second) : INFINITY;
}

/* A group is bound by all above it. In a container only the top of its path may be mounted. */
static void tighten(Limits *limits, const char *root, const char *controllers, const char *path)
{
    SCOPED char *group = copy_string(path);
    for (char *slash = group + strlen(group); slash; slash = strrchr(group, '/')) {
        *slash = '\0';
        CLEANUP(text_free) Text folder = {0};
        text_printf(&folder, "%s/sys/fs/cgroup/%s%s", root, controllers, group);
        const double old_quota = read_limit(folder.data, "cpu.cfs_quota_us") /
                                 read_limit(folder.data, "cpu.cfs_period_us");
        limits->cores = fmin(limits->cores, fmin(read_limit(folder.data, "cpu.max"), old_quota));
        limits->bytes = fmin(limits->bytes, fmin(read_limit(folder.data, "memory.max"),
                                                 read_limit(folder.data, "memory.limit_in_bytes")));
    }
}

/* Each line is "id:controllers:path", with no controllers in version 2. */
Limits platform_cgroup_limits(const char *root)
{
    Limits limits = {INFINITY, INFINITY};
    FILE *const file = open_in(root, "proc/self/cgroup");
    for (char line[4096]; file && fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        const char *const controllers = strsep(&rest, ":");
        if (!rest ||
            (*controllers && !strstr(controllers, "cpu") && !strstr(controllers, "memory")))
            continue;
        const char *const group = strsep(&rest, "\n");
        tighten(&limits, root, controllers, group);
        if (!strcmp(controllers, "cpuacct,cpu")) /* as some kernels name the folder below */
            tighten(&limits, root, "cpu,cpuacct", group);
    }
    if (file)
        fclose(file);
    return limits;
}

int platform_cores(void)
{
    double cores = (double)sysconf(_SC_NPROCESSORS_ONLN);
#if ON_LINUX
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        cores = CPU_COUNT(&allowed);
    cores = fmin(cores, ceil(platform_cgroup_limits("").cores));
#endif
    return (int)fmax(1, cores);
}

static double limit_on(int resource)
{
    struct rlimit limit;
    const bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? (double)limit.rlim_cur : INFINITY;
}

double platform_memory(void)
{
    double bytes = fmin(limit_on(RLIMIT_AS), limit_on(RLIMIT_DATA));
#ifdef _SC_PHYS_PAGES
    bytes = fmin(bytes, (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE));
#endif
    return ON_LINUX ? fmin(bytes, platform_cgroup_limits("").bytes) : bytes;
}

bool platform_has_memory(double bytes, const char *purpose)
{
    enum { SURELY_AVAILABLE = 1 << 20 };
    const double available = bytes < SURELY_AVAILABLE ? bytes : platform_memory();
    return bytes <= available || fail("%s needs %.0f MB of memory and there are %.0f MB", purpose,
                                      bytes / 1e6, available / 1e6);
}

void platform_size_pipe(int descriptor, int bytes)
{
#if ON_LINUX
    if (fcntl(descriptor, F_GETPIPE_SZ) < bytes)
        fcntl(descriptor, F_SETPIPE_SZ, bytes);
#else
    (void)descriptor;
    (void)bytes;
#endif
}

enum { HUGE_PAGE = 1 << 21, MAPPING = 2 * HUGE_PAGE }; /* which holds an aligned one */

/* Less would waste the pipe's slots of 4 KB, and more would leave the cache. */
enum { LEAST_LENT = 1 << 14, MOST_LENT = 1 << 17 };

void platform_page_close(PipePage *page)
{
    if (page->mapping)
        munmap(page->mapping, MAPPING);
    *page = (PipePage){0};
}

#if ON_LINUX
/* The page is huge if touching its start brings in its middle. */
static bool renew(PipePage *page)
{
    unsigned char is_resident = 0;
    if (madvise(page->start, HUGE_PAGE, MADV_DONTNEED) != 0)
        return false;
    page->used = 0;
    *page->start = 0;
    return mincore(page->start + HUGE_PAGE / 2, 1, &is_resident) == 0 && is_resident & 1;
}

void platform_page_open(PipePage *page, int descriptor)
{
    if (fcntl(descriptor, F_GETPIPE_SZ) < 0)
        return;
    char *const mapping =
        mmap(NULL, MAPPING, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return;
    *page = (PipePage){mapping, mapping + -(uintptr_t)mapping % HUGE_PAGE, .used = HUGE_PAGE};
    if (madvise(page->start, HUGE_PAGE, MADV_HUGEPAGE) != 0)
        platform_page_close(page);
}

static ssize_t lend(PipePage *page, int descriptor, const struct iovec *parts, int count)
{
    char *const to = page->start + page->used;
    size_t size = 0;
    for (int i = 0; i < count && size < MOST_LENT; i++) {
        const size_t room = MOST_LENT - size,
                     taken = parts[i].iov_len < room ? parts[i].iov_len : room;
        memcpy(to + size, parts[i].iov_base, taken);
        size += taken;
    }
    if (size < LEAST_LENT)
        return write(descriptor, to, size);
    const ssize_t lent = vmsplice(descriptor, &(struct iovec){to, size}, 1, 0);
    page->used += lent > 0 ? (size_t)lent : 0;
    return lent;
}

/* Some containers forbid vmsplice. A fault of the pipe itself is left for writev to find. */
ssize_t platform_write(PipePage *page, int descriptor, const struct iovec *parts, int count)
{
    if (page->mapping && (page->used + MOST_LENT <= HUGE_PAGE || renew(page))) {
        const ssize_t lent = lend(page, descriptor, parts, count);
        if (lent >= 0 || errno == EINTR)
            return lent;
    }
    platform_page_close(page);
    return writev(descriptor, parts, count);
}
#else
void platform_page_open(PipePage *page, int descriptor)
{
    (void)page;
    (void)descriptor;
}

ssize_t platform_write(PipePage *page, int descriptor, const struct iovec *parts, int count)
{
    (void)page;
    return writev(descriptor, parts, count);
}
#endif

bool platform_random(uint64_t *bits)
{
    return getentropy(bits, sizeof *bits) == 0;
}

char *platform_own_folder(void)
{
    /* The link still names the folder once the program has been replaced. */
    char path[PATH_MAX] = "";
    if (!ON_LINUX || readlink("/proc/self/exe", path, sizeof path - 1) < 0 || !strchr(path, '/'))
        return NULL;
    return copy_part(path, (size_t)(strrchr(path, '/') - path));
}
