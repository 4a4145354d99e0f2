#include "solver/formula/syntax/names.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/typography.h"

#include <stdio.h>
#include <stdlib.h>

static int compare_names(const void *first, const void *second)
{
    const slice a = ((const definition *)first)->name, b = ((const definition *)second)->name;
    return a.length != b.length ? a.length - b.length : memcmp(a.start, b.start, a.length);
}

const definition *vocabulary_find(const vocabulary *v, slice name)
{
    const definition key = {.name = name};
    return v->count ? bsearch(&key, v->definitions, v->count, sizeof key, compare_names) : NULL;
}

int vocabulary_unknown(const vocabulary *v, slice name)
{
    for (int k = 0; k < v->unknown_count; k++)
        if (slice_equal(name, v->unknowns[k]))
            return k;
    return v->unknown.length && slice_equal(name, v->unknown) ? 0 : -1;
}

bool vocabulary_defines(const vocabulary *v, slice name)
{
    return slice_equal(name, v->variable) || vocabulary_find(v, name) || vocabulary_unknown(v, name) >= 0;
}

bool vocabulary_reserves(const vocabulary *v, slice name)
{
    return slice_equal(name, v->variable) || vocabulary_find(v, name) || builtin_function(name);
}

/* Gives the name as formulas spell it. */
static bool take_name(workspace *work, const vocabulary *v, const char *given, const origin *where,
                      slice *out)
{
    const char *plain = plain_text(work, given);
    if (!plain)
        return false;
    const slice name = *out = slice_of(plain);
    if (!is_name(name) && strchr(plain, '('))
        return fault_set(&work->fault, FAULT_INVALID, where,
                         "`%.*s` cannot be a name. Leave out the brackets: a function is always written in "
                         "the variable.",
                         QUOTED(name));
    if (!is_name(name))
        return fault_set(&work->fault, FAULT_INVALID, where,
                         "`%.*s` cannot be a name. Start with a letter, and go on with letters, digits or _.",
                         QUOTED(name));
    if (slice_equal(name, v->variable))
        return fault_set(&work->fault, FAULT_INVALID, where,
                         "`%.*s` is the variable. Choose another name, or set `variable`.", QUOTED(name));
    return workspace_spend(work, 0.3);
}

/* The name of a swept parameter or of the eigenvalue, or NULL. */
static const char *input_name(const problem *p, int input)
{
    if (input == MAX_SWEPT)
        return p->task == TASK_EIGEN ? p->eigen.parameter : NULL;
    return (size_t)input < p->swept_count ? p->swept[input] : NULL;
}

static bool add_input(workspace *work, vocabulary *v, const char *given, int input)
{
    const origin axis = {.parent = FIELD("sweep"), .index = input};
    const origin where = {.parent = input == MAX_SWEPT ? FIELD("eigen") : &axis, .name = "parameter"};
    slice name;
    if (!take_name(work, v, given, &where, &name))
        return false;
    definition *d = v->definitions;
    while (d < v->definitions + v->count && !slice_equal(d->name, name))
        d++;
    if (d == v->definitions + v->count)
        v->count++;
    else if (d->function || d->input >= 0)
        return fault_set(&work->fault, FAULT_INVALID, &where, "`%.*s` is already %s. Name another parameter.",
                         QUOTED(name), d->function ? "a function" : "swept");
    *d = (definition){.name = name, .input = input};
    return true;
}

bool vocabulary_build(workspace *work, problem *p, vocabulary *out)
{
    *out = (vocabulary){0};
    slice variable;
    if (!take_name(work, out, p->variable ? p->variable : "x", FIELD("variable"), &variable))
        return false;
    out->variable = variable;
    definition *all =
        workspace_take(work, p->parameter_count + p->function_count + MAX_SWEPT + 1, sizeof *all);
    if (!all)
        return false;
    out->definitions = all;
    for (size_t i = 0; i < p->parameter_count; i++) {
        parameter *given = &p->parameters[i];
        all[out->count] = (definition){.value = &given->value, .input = -1};
        if (!take_name(work, out, given->name, &given->value.where, &all[out->count++].name))
            return false;
    }
    for (size_t i = 0; i < p->function_count; i++) {
        function *given = &p->functions[i];
        all[out->count] = (definition){.function = given, .input = -1};
        if (!take_name(work, out, given->name, &given->where, &all[out->count++].name))
            return false;
    }
    for (int input = 0; input <= MAX_SWEPT; input++)
        if (input_name(p, input) && !add_input(work, out, input_name(p, input), input))
            return false;
    if (out->count > 1)
        qsort(all, out->count, sizeof *all, compare_names);
    for (size_t i = 1; i < out->count; i++) {
        const function *f = all[i].function ? all[i].function : all[i - 1].function;
        if (slice_equal(all[i - 1].name, all[i].name))
            return fault_set(&work->fault, FAULT_INVALID, f ? &f->where : FIELD("parameters"),
                             "`%.*s` is defined twice. Give a parameter and a function different names.",
                             QUOTED(all[i].name));
    }
    return true;
}

static const char *row_name(workspace *work, size_t row)
{
    enum { LONGEST = 24 };
    char *name = workspace_take(work, LONGEST, 1);
    if (name)
        (void)snprintf(name, LONGEST, "y%zu", row);
    return name;
}

bool vocabulary_name_unknowns(workspace *work, const problem *p, vocabulary *v)
{
    const size_t count = p->unknowns.items ? p->unknowns.count : p->matrix_order;
    slice *names = workspace_take(work, count, sizeof *names);
    if (!names)
        return false;
    v->unknowns = names;
    for (size_t k = 0; k < count; k++, v->unknown_count++) {
        const char *given = p->unknowns.items ? p->unknowns.items[k].text : row_name(work, k);
        const origin *where = p->unknowns.items ? &p->unknowns.items[k].where : FIELD("matrix");
        if (!given || !take_name(work, v, given, where, &names[k]))
            return false;
        if (vocabulary_find(v, names[k]))
            return fault_set(&work->fault, FAULT_INVALID, where,
                             "`%.*s` is an unknown, but also a parameter or a function. Rename one of them.",
                             QUOTED(names[k]));
        if (vocabulary_unknown(v, names[k]) >= 0)
            return fault_set(&work->fault, FAULT_INVALID, where,
                             "`%.*s` is listed twice. List each unknown once.", QUOTED(names[k]));
        v->unknown = names[0];
    }
    return true;
}
