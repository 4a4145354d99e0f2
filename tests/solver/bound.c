#include "tests/solver/bound.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bound bind_job(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    cr_assert_geq(length, 0);
    const job_limits limits = job_default_limits();
    answer refusal;
    bound b = {.work = workspace_new()};
    b.job = job_read(b.work, with_quotes(text), length, &limits, FORMAT_JSON, &refusal);
    cr_assert(b.job, "%.300s: %s", text, refusal.body);
    b.work->deadline = INFINITY;
    b.eq = equation_bind(b.work, job_model(b.job), (cplx[]){1, 1}, 1);
    cr_assert(b.eq, "%.300s: %s", text, b.work->fault.detail);
    free(text);
    return b;
}

void unbind(bound b)
{
    job_free(b.job);
    workspace_free(b.work);
}

bound bind_formula(const char *formula, const char *domain)
{
    return bind_job("{`coefficients`: [`%s`, 1], `domain`: [%s]}", formula, domain);
}

cplx coefficient_at(bound b, int m, double along)
{
    cplx all[MAX_ORDER + 1];
    cr_assert(equation_at(b.eq, equation_piece_at(b.eq, along), along, all, NULL), "not finite at %g", along);
    return all[m];
}

panel_nodes nodes_of(bound b, double from, double to)
{
    panel_nodes nodes;
    for (int k = 0; k < NODES; k++)
        nodes.along[k] = from + (to - from) * (1 + b.work->tables->node[k]) / 2;
    return nodes;
}

void expect_refusal(const char *text, const char *code, const char *words, const char *pointer, int position)
{
    json_t *document = refused(code, "%s", text);
    const char *detail = text_at(document, "detail");
    cr_expect(strstr(detail, words), "%.200s: %s", text, detail);
    if (pointer)
        cr_expect_str_eq(text_at(document, "pointer"), pointer, "%.200s: %s", text,
                         text_at(document, "pointer"));
    if (position >= 0)
        cr_expect_eq(real_at(document, "position"), position, "%.200s: %g", text,
                     real_at(document, "position"));
    json_decref(document);
}
