/* Flags and their environment variables: precedence, units, and the messages for mistakes. */
#include "server/cli/flags.h"
#include "server/cli/flag_table.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define READ(which, ...) flags_read(&set, which, (char *[]){__VA_ARGS__, NULL}, &why)

static settings set;
static error_text why;

static void forget_environment(void)
{
    clearenv();
}

TestSuite(flags, .init = forget_environment);

Test(flags, a_flag_beats_its_variable_which_beats_the_default)
{
    setenv("DTMM_QUEUE", "7", 1);
    setenv("DTMM_MAX_SAMPLES", "9", 1);
    setenv("DTMM_API_KEYS", "old", 1);
    setenv("DTMM_HOST", "", 1);
    cr_assert(READ(COMMAND_SERVE, "--queue=3", "--api-keys", "a,b", "--api-keys", "c"), "%s", why.text);
    cr_assert(set.queue == 3 && set.limits.samples == 9 && set.port == 8080 && set.api_keys.count == 2);
    cr_assert_str_eq(set.host, "127.0.0.1");
}

Test(flags, the_port_variable_of_a_kubernetes_service_is_not_ours)
{
    setenv("DTMM_PORT", "tcp://192.0.2.1:80", 1);
    cr_assert(READ(COMMAND_SERVE, NULL) && set.port == 8080);
}

Test(flags, sizes_and_times_take_units)
{
    cr_assert(READ(COMMAND_SERVE, "--memory", "1.5GiB", "--max-body", "2MB", "--retention", "2h", "--lease",
                   "1500ms", "--max-layers", "1e7"));
    cr_assert(set.memory == (size_t)3 << 29 && set.limits.body_bytes == 2000000 &&
              set.limits.layers == 10000000);
    cr_assert(set.retention == 7200 && set.lease == 1.5);
}

Test(flags, every_limit_of_a_job_is_a_flag)
{
    for (size_t offset = 0; offset < offsetof(job_limits, seconds); offset += sizeof(size_t)) {
        size_t rows = 0;
        for (size_t i = 0; i < FLAG_ROWS; i++)
            rows += FLAGS[i].offset == offsetof(settings, limits) + offset;
        cr_assert_eq(rows, 1, "the limit at offset %zu has %zu flags", offset, rows);
    }
}

Test(flags, mistakes_are_named)
{
    const struct {
        command which;
        char *arguments[3];
        const char *message;
    } mistakes[] = {
        {COMMAND_SERVE, {"--port", "70000"}, "--port takes a whole number from 0 to 65535"},
        {COMMAND_SERVE, {"--workers", "1.5"}, "whole number"},
        {COMMAND_SERVE, {"--workers", "0"}, "from 1"},
        {COMMAND_SERVE, {"--queue", "-1"}, "from 0"},
        {COMMAND_SERVE, {"--lease", "nan"}, "seconds"},
        {COMMAND_SERVE, {"--memory", "12 apples"}, "64MiB"},
        {COMMAND_SERVE, {"--port"}, "needs a value"},
        {COMMAND_SERVE, {"--store", "--port"}, "--store needs a value"},
        {COMMAND_SERVE, {"--api-key=secret"}, "no flag --api-key. Did you mean `--api-keys`?"},
        {COMMAND_SERVE, {"--prot", "1"}, "`--port`"},
        {COMMAND_SERVE, {"-p"}, "no flag -p"},
        {COMMAND_SERVE, {"--log", "loud"}, "all, problems or none"},
        {COMMAND_SERVE, {"--csv"}, "belongs to dtmm solve"},
        {COMMAND_SERVE, {"--set", "k=2"}, "belongs to dtmm solve"},
        {COMMAND_SERVE, {"stray"}, "belongs to no flag"},
        {COMMAND_SOLVE, {"--csv"}, "needs a file"},
        {COMMAND_SOLVE, {"a", "b"}, "one file"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        cr_assert_not(flags_read(&set, mistakes[i].which, mistakes[i].arguments, &why), "case %zu", i);
        cr_assert(strstr(why.text, mistakes[i].message), "case %zu: %s", i, why.text);
    }
    setenv("DTMM_WORKERS", "many", 1);
    cr_assert(!READ(COMMAND_SERVE, NULL) && strstr(why.text, "DTMM_WORKERS"));
}
