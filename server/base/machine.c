#include "server/base/machine.h"

#include "server/base/text.h"
#include "solver/base/number.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_LIMIT_FILE = 256, LARGEST_MEMBERSHIP_FILE = 64 << 10 };

/* The number at that index in a file. A missing file, "max" and -1 all mean that there is no limit. */
static double limit_in(const char *folder, const char *name, int index)
{
    char path[PATH_MAX + 32];
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    buffer text = {0};
    double number = 0;
    if (put_file(&text, path, LARGEST_LIMIT_FILE)) {
        char *next = text.bytes;
        for (int i = 0; i <= index; i++)
            number = strtod(next, &next);
    }
    buffer_free(&text);
    return number > 0 ? number : INFINITY;
}

/* Where there is no quota the quotient may be NaN, which `smaller` passes over as its first argument. */
static void apply_group(group_limits *limits, const char *folder)
{
    limits->cpus = smaller(limit_in(folder, "cpu.max", 0) / limit_in(folder, "cpu.max", 1), limits->cpus);
    limits->cpus = smaller(limit_in(folder, "cpu.cfs_quota_us", 0) / limit_in(folder, "cpu.cfs_period_us", 0),
                           limits->cpus);
    limits->bytes = smaller(limit_in(folder, "memory.max", 0), limits->bytes);
    limits->bytes = smaller(limit_in(folder, "memory.limit_in_bytes", 0), limits->bytes);
}

/* A line is ID:CONTROLLERS:PATH. Version 1 mounts each set of controllers in a folder of that name; version
 * 2 leaves the name empty. */
static void apply_line(group_limits *limits, char *line, const char *root)
{
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    if (!line)
        return;
    for (char *slash = line + strlen(line); slash; slash = strrchr(line, '/')) {
        *slash = '\0';
        char folder[PATH_MAX];
        (void)snprintf(folder, sizeof folder, "%s/%s%s", root, controllers, line);
        apply_group(limits, folder);
    }
}

group_limits control_group_limits(const char *membership, const char *root)
{
    group_limits limits = {INFINITY, INFINITY};
    buffer text = {0};
    if (put_file(&text, membership, LARGEST_MEMBERSHIP_FILE))
        for (char *rest = text.bytes; rest;)
            apply_line(&limits, strsep(&rest, "\n"), root);
    buffer_free(&text);
    return limits;
}

static group_limits own_limits(void)
{
    return control_group_limits("/proc/self/cgroup", "/sys/fs/cgroup");
}

size_t machine_cpus(void)
{
    cpu_set_t allowed;
    const long cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                          : sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)larger(1, smaller((double)cpus, ceil(own_limits().cpus)));
}

size_t machine_memory(void)
{
    return (size_t)smaller((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                           own_limits().bytes);
}
