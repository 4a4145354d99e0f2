/* What the result is to hold: `samples` and `outputs`. */
#include "api/base/outputs.h"
#include "api/read/names.h"
#include "api/read/sections.h"

#include <stdio.h>
#include <string.h>

enum { DEFAULT_SAMPLES = 101 };
static const double MICROSECONDS_PER_OUTPUT = 0.2;

/* Names that `outputs` takes besides those of OUTPUT_FIELDS. All but the first two are always in a result. */
static const char *const EXTRA_NAMES[] = {"latex",    "names", "inferred",      "order",
                                          "warnings", "stats", "error_estimate"};

static bool read_samples(const reader *r, const node *n, problem *p)
{
    if (!n->json) {
        p->sample_count = p->task == TASK_SOLVE && picks_solution(p) ? DEFAULT_SAMPLES : 0;
        return true;
    }
    if (json_is_array(n->json) || json_is_object(n->json)) {
        const bool read = read_values(r, n, r->limits->samples, &p->sample_points);
        p->sample_count = p->sample_points.count;
        if (p->sample_count == 0)
            p->sample_points.items = NULL;
        return read;
    }
    if (!read_count(r, n, 0, r->limits->samples, &p->sample_count))
        return false;
    return p->sample_count != 1 || refuse(r, n,
                                          "A count of samples includes both ends, so it is at least 2. For "
                                          "one point give a list, as in [1].");
}

static output_set default_outputs(const problem *p)
{
    output_set defaults = 0;
    const bool solution = picks_solution(p);
    for (output o = 0; o < OUTPUT_COUNT; o++) {
        const output_field *field = &OUTPUT_FIELDS[o];
        const bool given = field->given == GIVEN_BY_DEFAULT ||
                           (field->given == GIVEN_WITHOUT_SOLUTION && !solution) ||
                           (field->given == GIVEN_WITH_ELEMENTS && p->eigen.element_count > 0);
        if (given && field->tasks & TASK_BIT(p->task) && (solution || !field->needs_solution))
            defaults |= OUTPUT_BIT(o);
    }
    return defaults;
}

/* A field by its full name, or all of a group. */
static output_set outputs_called(const char *name)
{
    const size_t head = strcspn(name, ".");
    output_set found = 0;
    for (output o = 0; o < OUTPUT_COUNT; o++) {
        const output_field *field = &OUTPUT_FIELDS[o];
        const char *top = field->group ? field->group : field->name;
        if (top[0] != name[0] || strncmp(top, name, head) != 0 || top[head])
            continue;
        if (!name[head] || (field->group && strcmp(field->name, name + head + 1) == 0))
            found |= OUTPUT_BIT(o);
    }
    return found;
}

static bool refuse_unknown_output(const reader *r, const node *n, const char *given, task t)
{
    char spelled[OUTPUT_COUNT][32];
    const char *known[OUTPUT_COUNT + 2] = {EXTRA_NAMES[0], EXTRA_NAMES[1]};
    size_t count = 2;
    for (output o = 0; o < OUTPUT_COUNT; o++) {
        const output_field *field = &OUTPUT_FIELDS[o];
        const char *name = field->group ? field->group : field->name;
        if (!(field->tasks & TASK_BIT(t)) || strcmp(name, known[count - 1]) == 0)
            continue;
        if (OUTPUT_BIT(o) & SAMPLED_OUTPUTS) {
            (void)snprintf(spelled[o], sizeof spelled[o], "samples.%s", field->name);
            name = spelled[o];
            if (strcmp(given, field->name) == 0)
                return refuse(r, n, "There is no output `%s`. Did you mean `%s`?", given, name);
        }
        known[count++] = name;
    }
    return refuse(r, n, "There is no output `%.60s`. %s", given, names_advise(given, known, count).text);
}

static bool output_is_possible(const reader *r, const node *n, const char *name, output o,
                               const request *asked)
{
    const problem *p = &asked->problem;
    const output_field *field = &OUTPUT_FIELDS[o];
    if (!(field->tasks & TASK_BIT(p->task)))
        return refuse(r, n, "`%s` is an output of the task `%s`, but the task is `%s`. Change one of them.",
                      name, TASK_NAMES[__builtin_ctz(field->tasks)], TASK_NAMES[p->task]);
    if (field->needs_solution && !picks_solution(p))
        return refuse(r, n,
                      "`%s` needs one solution. Add `initial` or `conditions`, or ask for `samples.basis`.",
                      name);
    if (OUTPUT_BIT(o) & SAMPLED_OUTPUTS && p->sample_count == 0)
        return refuse(r, n, "`%s` needs points. Add `samples`, as a count or a list.", name);
    if (o == OUT_SAMPLES_DERIVATIVES && problem_is_system(p))
        return refuse(r, n,
                      "For a system ask for `samples.state`, which holds each unknown with its derivatives.");
    if (o == OUT_ELEMENTS && p->eigen.element_count == 0)
        return refuse(
            r, n, "`%s` needs formulas. Add them to `eigen`, as in \"elements\": {\"dipole\": \"x\"}.", name);
    if (o == OUT_LAYER_ABSORPTANCE && asked->stack_count != 1)
        return refuse(r, n, "`%s` needs exactly one function that is layers, and there are %zu.", name,
                      asked->stack_count);
    return true;
}

static bool read_output(const reader *r, const node *n, request *out)
{
    const char *name = json_string_value(n->json);
    if (!name)
        return refuse_type(r, n, "the name of a result field, such as \"samples.y\"");
    output_set named = outputs_called(name);
    for (size_t i = 0; !named && i < COUNT_OF(EXTRA_NAMES); i++) {
        if (strcmp(name, EXTRA_NAMES[i]) == 0) {
            out->wants_latex |= i == 0;
            out->wants_names |= i == 1;
            return true;
        }
    }
    if (strcmp(name, "state") == 0 && problem_is_system(&out->problem))
        return true;
    if (strcmp(name, "unknowns") == 0)
        return problem_is_system(&out->problem) ||
               refuse(r, n,
                      "Only a system names its `unknowns`. Give the list `equations`, or leave it out.");
    if (!named)
        return refuse_unknown_output(r, n, name, out->problem.task);
    if (named == SAMPLED_OUTPUTS)
        named &= default_outputs(&out->problem);
    out->problem.outputs |= named;
    return output_is_possible(r, n, name, first_output(named), out);
}

static bool read_outputs(const reader *r, const node *n, request *out)
{
    problem *p = &out->problem;
    if (!n->json) {
        p->outputs = default_outputs(p) & (p->sample_count ? ~(output_set)0 : ~SAMPLED_OUTPUTS);
        return true;
    }
    if (!json_is_array(n->json))
        return refuse_type(r, n, "a list of names, such as [\"samples.y\"]");
    p->outputs_listed = true;
    p->outputs = p->sample_count ? OUTPUT_BIT(OUT_SAMPLES_X) : 0;
    for (size_t i = 0; i < json_array_size(n->json); i++) {
        const node item = node_child(json_array_get(n->json, i), &n->where, NULL, i);
        if (!read_output(r, &item, out) || !workspace_spend(r->work, MICROSECONDS_PER_OUTPUT))
            return false;
    }
    return true;
}

bool read_selection(const reader *r, const node *fields, request *out)
{
    return read_samples(r, &fields[JOB_SAMPLES], &out->problem) && read_outputs(r, &fields[JOB_OUTPUTS], out);
}
