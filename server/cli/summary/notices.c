/* The foot of a summary: how far to trust the numbers. In a sweep, each kind of notice is given once. */
#include "server/cli/run.h"
#include "server/cli/summary/refusal.h"
#include "server/cli/summary/report.h"

/* A point's failure, or else its warnings. NULL after the last. */
static const json_t *notice_at(const json_t *outcome, size_t index)
{
    const json_t *failure = json_object_get(outcome, "error");
    return failure && index == 0 ? failure : json_array_get(json_object_get(outcome, "warnings"), index);
}

static size_t points_with(const json_t *reply, const char *code)
{
    size_t count = 0;
    for (size_t i = 0; i < outcome_count(reply); i++) {
        const json_t *notice;
        for (size_t k = 0; (notice = notice_at(outcome_at(reply, i), k)); k++)
            if (strcmp(text_of(notice, "code", ""), code) == 0)
                break;
        count += notice != NULL;
    }
    return count;
}

static void print_notice(report *r, const json_t *outcome, const json_t *notice)
{
    buffer line = {0};
    put(&line, json_object_get(outcome, "error") ? "No answer" : "Warning");
    if (outcome != r->reply)
        put_format(&line, " at %zu of %zu points, first at %s",
                   points_with(r->reply, text_of(notice, "code", "")), outcome_count(r->reply),
                   outcome_label(outcome).text);
    put(&line, ": ");
    put_message(&line, r->document, notice);
    screen_paragraph(r->screen, &line);
}

static void print_estimate(report *r)
{
    double worst = NAN;
    for (size_t i = 0; i < outcome_count(r->reply); i++) {
        const json_t *estimate = json_object_get(outcome_at(r->reply, i), "error_estimate");
        worst = estimate ? fmax(worst, json_number_value(estimate)) : worst;
    }
    if (!isnan(worst))
        screen_say(r->screen, "Error estimate: %.2g of the largest value.%s", worst,
                   r->has_rough ? " Values with ~ lie below that." : "");
}

void print_notices(report *r)
{
    (void)fputc('\n', r->screen->out);
    print_estimate(r);
    json_t *first_point = json_object(); /* of each code */
    for (size_t i = 0; i < outcome_count(r->reply); i++) {
        const json_t *outcome = outcome_at(r->reply, i), *notice;
        for (size_t k = 0; (notice = notice_at(outcome, k)); k++) {
            const char *code = text_of(notice, "code", "");
            if (!json_object_get(first_point, code))
                json_object_set_new(first_point, code, json_integer((json_int_t)i));
            if (json_integer_value(json_object_get(first_point, code)) == (json_int_t)i)
                print_notice(r, outcome, notice);
        }
    }
    json_decref(first_point);
}
