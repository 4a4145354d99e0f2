/* Runs the job of a trial, and compares its answer with what is expected. */
#include "tests/solver/tasks/trials.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* For the job's numbers, which are rounded once or twice on their way into a formula. */
static const double ROUNDINGS = 8 * DBL_EPSILON;

int draw_count(int usual)
{
    const char *factor = getenv("DTMM_MORE_TRIALS");
    return factor ? usual * (int)larger(strtod(factor, NULL), 1) : usual;
}

attempt attempt_job(const char *format, ...)
{
    char *members = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&members, format, arguments);
    va_end(arguments);
    if (length < 0)
        abort();
    attempt a = {.job = phrase_of("{%s}", with_quotes(members))};
    free(members);
    const answer given = answer_to(a.job.text, strlen(a.job.text), NULL, FORMAT_JSON);
    if (given.status == 200) {
        a.reply = document_of(given);
    } else {
        cr_expect_fail("refused: %.600s\n%s", given.body, a.job.text);
        free(given.body);
    }
    return a;
}

void attempt_claim(const attempt *a, bool holds, const char *claim)
{
    if (!holds)
        cr_expect_fail("expected %s\n%s", claim, a->job.text);
}

void attempt_expect(const attempt *a, const char *path, const long double complex *expected, int count,
                    double least_scale)
{
    if (!a->reply)
        return;
    if (entry_count(a->reply, path) != (size_t)count) {
        cr_expect_fail("%s has %zu entries, not %d\n%s", path, entry_count(a->reply, path), count,
                       a->job.text);
        return;
    }
    long double scale = least_scale, error = 0;
    int worst = 0;
    for (int k = 0; k < count; k++) {
        if (isnan(creall(expected[k])))
            continue;
        const long double distance = cabsl(entry(a->reply, path, k) - expected[k]);
        scale = fmaxl(scale, cabsl(expected[k]));
        worst = distance > error ? k : worst;
        error = fmaxl(error, distance);
    }
    const double estimate = real_at(a->reply, "error_estimate");
    if (error <= (10 * estimate + ROUNDINGS) * scale)
        return;
    const cplx got = entry(a->reply, path, worst);
    cr_expect_fail("entry %d of %s is %.17g%+.17gi, not %.17Lg%+.17Lgi: error %.1Le, estimate %.1e\n%s",
                   worst, path, creal(got), cimag(got), creall(expected[worst]), cimagl(expected[worst]),
                   error / scale, estimate, a->job.text);
}

void attempt_expect_one(const attempt *a, const char *path, long double complex expected, double least_scale)
{
    attempt_claim(a, isfinite(cabsl(expected)), "a finite closed form");
    attempt_expect(a, path, &expected, 1, least_scale);
}

void attempt_finish(attempt *a, const char *code)
{
    if (!a->reply)
        return;
    const json_t *warnings = field(a->reply, "warnings");
    if (json_array_size(warnings) != (code != NULL) || (code && !has_warning(a->reply, code))) {
        char *text = json_dumps(warnings, 0);
        cr_expect_fail("expected %s, but the warnings are %.500s\n%s", code ? code : "none", text,
                       a->job.text);
        free(text);
    }
    json_decref(a->reply);
    a->reply = NULL;
}

void attempt_finish_within(attempt *a, double most)
{
    if (!a->reply)
        return;
    cr_expect_leq(real_at(a->reply, "error_estimate"), most, "%s", a->job.text);
    attempt_finish(a, has_warning(a->reply, "tolerance_not_met") ? "tolerance_not_met" : NULL);
}
