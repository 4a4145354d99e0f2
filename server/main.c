/* The program dtmm: picks the command, reads its flags, runs it, and prints its error if there is one. */
#include "server/cli/commands.h"
#include "server/cli/flags.h"

#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    command which;
    int (*run)(const settings *set, error_text *why);
} COMMANDS[] = {
    {"serve", COMMAND_SERVE, command_serve},
    {"solve", COMMAND_SOLVE, command_solve},
    {"health", COMMAND_HEALTH, command_health},
};

/* While it is being loaded, OpenBLAS starts a thread for each further CPU that it may use. We never use them,
 * they spin at first, and they would take the signals that our own threads block. So the process is held to
 * one CPU from before the libraries load until main. */
static cpu_set_t allowed_cpus;

static void hold_to_one_cpu(void)
{
    const int current = sched_getcpu();
    if (current < 0 || sched_getaffinity(0, sizeof allowed_cpus, &allowed_cpus) != 0)
        return;
    cpu_set_t one = {0};
    CPU_SET(current, &one);
    sched_setaffinity(0, sizeof one, &one);
}

__attribute__((used,
               section(".preinit_array"))) static void (*const BEFORE_LIBRARIES)(void) = hold_to_one_cpu;

static bool has_argument(char *const *arguments, const char *wanted)
{
    while (*arguments && strcmp(*arguments, wanted) != 0)
        arguments++;
    return *arguments;
}

static int run_command(char *const *arguments, error_text *why)
{
    for (size_t i = 0; i < sizeof COMMANDS / sizeof *COMMANDS; i++) {
        if (strcmp(arguments[0], COMMANDS[i].name) != 0)
            continue;
        settings set;
        if (!flags_read(&set, COMMANDS[i].which, arguments + 1, why))
            return EXIT_USAGE;
        const char *trouble = job_prepare_process();
        if (!trouble)
            return COMMANDS[i].run(&set, why);
        error_set(why, "%s", trouble);
        return EXIT_USAGE;
    }
    error_set(why, "begin with a command: serve, solve or health; see dtmm --help");
    return EXIT_USAGE;
}

int main(int count, char **arguments)
{
    if (CPU_COUNT(&allowed_cpus))
        sched_setaffinity(0, sizeof allowed_cpus, &allowed_cpus);
    (void)signal(SIGPIPE, SIG_IGN);
    if (count < 2) {
        flags_print_help(stderr);
        return EXIT_USAGE;
    }
    arguments++;
    if (has_argument(arguments, "--help") || has_argument(arguments, "-h") ||
        strcmp(arguments[0], "help") == 0) {
        flags_print_help(stdout);
        return EXIT_SUCCESS;
    }
    if (has_argument(arguments, "--version")) {
        puts("dtmm " DTMM_VERSION);
        return EXIT_SUCCESS;
    }
    error_text why = {""};
    const int status = run_command(arguments, &why);
    if (why.text[0])
        (void)fprintf(stderr, "dtmm: %s\n", why.text);
    return status;
}
