#include <sys/stat.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/pool.h"
#include "base/progress.h"
#include "lattice/phasor.h"

#include "support.h"

/* A tree of the kernel's files: each a path and its content, or NULL for a folder. */
static Limits limits_of(const char *const (*files)[2], int count)
{
    static const char *const folders[][2] = {
        {"proc"}, {"proc/self"}, {"sys"}, {"sys/fs"}, {"sys/fs/cgroup"}};
    enum { FOLDERS = LENGTH(folders) };
    char root[] = "/tmp/phi4-XXXXXX", paths[16][128];
    assert_non_null(mkdtemp(root));
    for (int i = 0; i < FOLDERS + count; i++) {
        const char *const *const entry = i < FOLDERS ? folders[i] : files[i - FOLDERS];
        snprintf(paths[i], sizeof paths[i], "%s/%s", root, entry[0]);
        FILE *const file = entry[1] ? fopen(paths[i], "w") : NULL;
        assert_true(file ? fputs(entry[1], file) >= 0 && fclose(file) == 0
                         : mkdir(paths[i], 0700) == 0);
    }
    const Limits limits = platform_cgroup_limits(root);
    for (int i = FOLDERS + count; i-- > 0;)
        remove(paths[i]);
    remove(root);
    return limits;
}

TEST(a_step_is_bound_by_the_control_group_of_its_job)
{
    static const char *const files[][2] = {{"proc/self/cgroup", "0::/job/step\n"},
                                           {"sys/fs/cgroup/job"},
                                           {"sys/fs/cgroup/job/memory.max", "2000000000\n"},
                                           {"sys/fs/cgroup/job/cpu.max", "max 100000\n"},
                                           {"sys/fs/cgroup/job/step"},
                                           {"sys/fs/cgroup/job/step/memory.max", "max\n"},
                                           {"sys/fs/cgroup/job/step/cpu.max", "150000 100000\n"}};
    const Limits limits = limits_of(files, LENGTH(files));
    assert_true(limits.bytes == 2e9 && limits.cores == 1.5);
}

TEST(a_container_sees_only_the_top_of_its_first_version_groups)
{
    static const char *const files[][2] = {
        {"proc/self/cgroup", "5:memory:/docker/a\n4:cpu,cpuacct:/docker/a\n1:name=systemd:/\n"},
        {"sys/fs/cgroup/memory"},
        {"sys/fs/cgroup/memory/memory.limit_in_bytes", "500000000\n"},
        {"sys/fs/cgroup/cpu,cpuacct"},
        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000\n"},
        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}};
    const Limits limits = limits_of(files, LENGTH(files)), none = limits_of(files, 1);
    assert_true(limits.bytes == 5e8 && limits.cores == 3 && isinf(none.bytes) && isinf(none.cores));
}

TEST(the_quota_is_found_whatever_the_order_of_its_controllers)
{
    static const char *const files[][2] = {
        {"proc/self/cgroup", "4:cpuacct,cpu:/\n"},
        {"sys/fs/cgroup/cpu,cpuacct"},
        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "200000\n"},
        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}};
    assert_true(limits_of(files, LENGTH(files)).cores == 2);
}

static void count_visit(void *visits, int item)
{
    ((int *)visits)[item]++;
}

TEST(a_pool_runs_every_item_once_whatever_its_threads)
{
    int visits[7] = {0};
    for (int threads = 1; threads <= 9; threads += 2) {
        Pool *const pool = pool_create(threads);
        pool_run(pool, LENGTH(visits), count_visit, visits);
        pool_free(pool);
    }
    for (int item = 0; item < LENGTH(visits); item++)
        assert_int_equal(visits[item], 5);
}

/* A leg out of turn, or run twice, leaves the count short. */
static void count_leg(void *legs_done, int runner, int leg)
{
    int *const done = (int *)legs_done + runner;
    for (volatile int wait = 0; wait < 2000 * runner; wait++)
        ;
    *done = *done == leg ? leg + 1 : -1;
}

TEST(a_relay_runs_every_leg_once_and_in_order)
{
    for (int threads = 1; threads <= 4; threads++) {
        Pool *const pool = pool_create(threads);
        for (int runners = 1; runners <= 7; runners++) {
            int legs_done[7] = {0};
            pool_relay(pool, runners, 50, count_leg, legs_done);
            for (int runner = 0; runner < runners; runner++)
                assert_int_equal(legs_done[runner], 50);
        }
        pool_free(pool);
    }
}

TEST(phasors_are_rounded_correctly)
{
    for (int extent = 2; extent <= 200; extent++)
        for (int step = 0; step < extent; step++) {
            const Phasor phasor = lattice_phasor(step, extent),
                         back = lattice_phasor(extent - step, extent);
            const long double angle = 2 * acosl(-1) * step / extent;
            assert_true(fabsl(phasor.cosine - cosl(angle)) < 0x1.1p-54L &&
                        fabsl(phasor.sine - sinl(angle)) < 0x1.1p-54L);
            assert_true(phasor.cosine == back.cosine && phasor.sine == -back.sine);
        }
    assert_true(lattice_phasor(1, 12).sine == 0.5 && lattice_phasor(3, 8).sine == sqrt(0.5));
}

TEST(a_log_has_a_line_of_progress_now_and_then)
{
    FILE *const log = tmpfile();
    const int usual = dup(STDERR_FILENO);
    assert_true(log && usual >= 0 && dup2(fileno(log), STDERR_FILENO) >= 0);
    Progress progress = progress_start(1);
    progress_log(&progress, "early", 0.1);
    progress.start = progress.logged -= 600;
    progress_log(&progress, "due", 0.5);
    progress_log(&progress, "again", 0.6);
    dup2(usual, STDERR_FILENO);
    close(usual);
    char text[200] = "";
    assert_true(pread(fileno(log), text, sizeof text - 1, 0) > 0);
    fclose(log);
    assert_non_null(strstr(text, "due 50%, 10 min left\n"));
    assert_true(!strstr(text, "early") && !strstr(text, "again"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_quota_is_found_whatever_the_order_of_its_controllers),
        cmocka_unit_test(a_step_is_bound_by_the_control_group_of_its_job),
        cmocka_unit_test(a_container_sees_only_the_top_of_its_first_version_groups),
        cmocka_unit_test(a_pool_runs_every_item_once_whatever_its_threads),
        cmocka_unit_test(a_relay_runs_every_leg_once_and_in_order),
        cmocka_unit_test(a_log_has_a_line_of_progress_now_and_then),
        cmocka_unit_test(phasors_are_rounded_correctly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
