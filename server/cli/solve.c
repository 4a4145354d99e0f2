/* dtmm solve: takes a job from a file or from the arguments, and prints its answer in the form that suits. */
#include "server/base/text.h"
#include "server/cli/commands.h"
#include "server/cli/run.h"
#include "server/cli/summary/refusal.h"
#include "server/cli/summary/summary.h"
#include "server/cli/typed_job.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool flush(error_text *why)
{
    /* A reader that has seen enough, such as head, needs no message. */
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           (errno != EPIPE && error_set(why, "cannot write the answer: %s", strerror(errno)));
}

static bool print(const char *text, size_t size, error_text *why)
{
    if (!text)
        return error_set(why, "out of memory");
    if (fwrite(text, 1, size, stdout) == size && size && text[size - 1] != '\n')
        (void)putchar('\n');
    return flush(why);
}

static int print_answer(const answer *a, error_text *why)
{
    return !print(a->body, a->size, why) ? EXIT_USAGE : a->status == 200 ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* Whether someone sits at a terminal but does not see what is printed. */
static bool output_is_unseen(void)
{
    return !isatty(STDOUT_FILENO) && isatty(STDERR_FILENO);
}

static int solve_file(const settings *set, error_text *why)
{
    buffer text = {0};
    int status = EXIT_USAGE;
    if (put_file(&text, strcmp(set->file, "-") == 0 ? NULL : set->file, set->limits.body_bytes)) {
        const answer a = run_text(set, text.bytes, text.size);
        status = print_answer(&a, why);
        if (status == EXIT_FAILURE && output_is_unseen())
            error_set(why, "the job was refused (%s); the output says why", a.code);
        free(a.body);
    } else {
        error_set(why, "cannot read %s: %s", set->file, strerror(errno));
    }
    buffer_free(&text);
    return status;
}

static int show_job(const json_t *document, error_text *why)
{
    char *text = json_dumps(document, 0);
    const bool printed = print(text, text ? strlen(text) : 0, why);
    free(text);
    return printed ? EXIT_SUCCESS : EXIT_USAGE;
}

/* As JSON or CSV. A person who would miss a refusal, or did not ask for it as JSON, gets it in words. */
static int solve_typed(const settings *set, const json_t *document, error_text *why)
{
    const answer a = run_job(set, document);
    json_t *refusal = a.status == 200 ? NULL : read_answer(&a);
    const bool words_only = refusal && set->csv && isatty(STDOUT_FILENO);
    const int status = words_only ? EXIT_FAILURE : print_answer(&a, why);
    if (words_only || (refusal && output_is_unseen()))
        refusal_print(set, document, refusal);
    json_decref(refusal);
    free(a.body);
    return status;
}

static int summarise(const settings *set, const json_t *document, error_text *why)
{
    json_t *reply = summary_solve(set, document);
    int status = EXIT_USAGE;
    if (is_refusal(reply)) {
        refusal_print(set, document, reply);
        status = EXIT_FAILURE;
    } else if (!reply || !summary_print(set, document, reply)) {
        error_set(why, "out of memory");
    } else if (flush(why)) {
        status = EXIT_SUCCESS;
    }
    json_decref(reply);
    return status;
}

int command_solve(const settings *set, error_text *why)
{
    if (set->file)
        return solve_file(set, why);
    json_t *document = typed_job_build(&set->typed, why);
    if (!document)
        return EXIT_USAGE;
    const bool in_words = set->summary || (!set->json && !set->csv && isatty(STDOUT_FILENO));
    const int status = set->show_job ? show_job(document, why)
                       : in_words    ? summarise(set, document, why)
                                     : solve_typed(set, document, why);
    json_decref(document);
    return status;
}
