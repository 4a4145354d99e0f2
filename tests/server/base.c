/* The small modules of server/base: the memory budget, digests, control groups and the log. */
#include "server/base/budget.h"
#include "server/base/log.h"
#include "server/base/machine.h"
#include "server/base/secret.h"
#include "tests/server/eventually.h"

#include <ftw.h>
#include <jansson.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

Test(budget, keeps_a_reserve_for_small_shares)
{
    budget memory = {.limit = 16 << 20};
    size_t large = 0, second = 0, small = 0;
    cr_assert_not(budget_resize(&memory, &large, (15 << 20) + 1));
    cr_assert(budget_resize(&memory, &large, 15 << 20));
    cr_assert_not(budget_resize(&memory, &second, 512 << 10));
    cr_assert(budget_resize(&memory, &small, 64 << 10));
    cr_assert_not(budget_resize(&memory, &large, SIZE_MAX));
    cr_assert(budget_resize(&memory, &large, 0));
    cr_assert_eq(memory.used, 64 << 10);
}

Test(secret, digest_is_sha_256)
{
    cr_assert_str_eq(digest_of("abc", 3).text, /* the example of FIPS 180 */
                     "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

Test(machine, takes_the_least_limit_of_a_group_and_its_ancestors)
{
    char root[] = "/tmp/dtmm-test-XXXXXX";
    cr_assert(mkdtemp(root) && chdir(root) == 0);
    cr_assert(!mkdir("pod", 0700) && !mkdir("pod/app", 0700) && !mkdir("cpu,cpuacct", 0700) &&
              !mkdir("memory", 0700));
    write_file("pod/cpu.max", "150000 100000\n");
    write_file("pod/memory.max", "max\n");
    write_file("pod/app/cpu.max", "max 100000\n");
    write_file("pod/app/memory.max", "4096\n");
    write_file("second", "0::/pod/app\n");
    group_limits limits = control_group_limits("second", root);
    cr_assert(limits.cpus == 1.5 && limits.bytes == 4096);

    /* In a container the group's own folder is mounted as the root, whatever its path is said to be. */
    write_file("cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
    write_file("cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    write_file("memory/memory.limit_in_bytes", "8192\n");
    write_file("first", "5:memory:/docker/1\n3:cpu,cpuacct:/docker/1\n");
    limits = control_group_limits("first", root);
    cr_assert(limits.cpus == 3 && limits.bytes == 8192);

    write_file("cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    cr_assert(isinf(control_group_limits("first", root).cpus));
    cr_assert(isinf(control_group_limits("missing", root).bytes));
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

Test(log, any_bytes_stay_within_one_json_line)
{
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    logger *log = log_open(ends[1]);
    log_begin(log, LEVEL_ERROR, "trial");
    log_text(log, "text", "\"}\n{\\\x1b[2J\xff");
    log_seconds(log, "seconds", 2.015625);
    log_end(log);
    log_close(log);
    char line[256] = "";
    const ssize_t size = read(ends[0], line, sizeof line - 1);
    cr_assert_eq(strchr(line, '\n'), line + size - 1);
    json_t *parsed = json_loads(line, 0, NULL);
    cr_assert_str_eq(json_string_value(json_object_get(parsed, "text")), "\"}\n{\\\x1b[2J\uFFFD");
    cr_assert_eq(json_real_value(json_object_get(parsed, "seconds")), 2.015625);
    json_decref(parsed);
}

Test(log, drops_lines_rather_than_wait_for_a_reader, .timeout = 60)
{
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    logger *log = log_open(ends[1]);
    for (int i = 0; i < 50000; i++)
        log_event(log, LEVEL_INFO, "trial", "Nobody is reading this.");
    cr_assert_gt(log_dropped(log), 0);
    (void)signal(SIGPIPE, SIG_IGN);
    close(ends[0]);
    log_close(log);
}
