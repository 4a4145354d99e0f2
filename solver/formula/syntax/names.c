#include "solver/formula/syntax/names.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/si_constants.h"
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
    const builtin *b = builtin_function(name);
    return slice_equal(name, v->variable) || vocabulary_find(v, name) || (b && !b->yields);
}

static bool refuse_variable(workspace *work, const origin *where, slice name)
{
    return fault_set(&work->fault, FAULT_INVALID, where,
                     "`%.*s` is the variable. Choose another name, or set `variable`.", QUOTED(name));
}

/* The name and argument of V(r). */
static bool split_call(const char *text, slice *name, slice *argument)
{
    int characters;
    *name = name_at(text, &characters);
    text += name->length + strspn(text + name->length, " ");
    if (name->length == 0 || !(*text == '(' || *text == '['))
        return false;
    *argument = name_at(text + 1 + strspn(text + 1, " "), &characters);
    const char *end = argument->start + argument->length;
    end += strspn(end, " ");
    return argument->length > 0 && *end == (*text == '(' ? ')' : ']') && !end[1];
}

/* Gives the name as formulas spell it. `argument` is NULL unless it is a function's. */
static bool take_name(workspace *work, const vocabulary *v, const char *given, const origin *where,
                      slice *out, slice *argument)
{
    const char *plain = plain_text(work, given);
    if (!plain)
        return false;
    *out = slice_of(plain);
    if (strpbrk(plain, "([") && !(argument && split_call(plain, out, argument)))
        return fault_set(&work->fault, FAULT_INVALID, where, "`%.*s` cannot be a name. %s",
                         QUOTED(slice_of(plain)),
                         argument ? "A function has one argument, as in V(r). Make any others parameters."
                                  : "What has an argument belongs in `functions`.");
    if (!is_name(*out))
        return fault_set(&work->fault, FAULT_INVALID, where,
                         "`%.*s` cannot be a name. Start with a letter, and go on with letters, digits or _.",
                         QUOTED(*out));
    return slice_equal(*out, v->variable) ? refuse_variable(work, where, *out) : workspace_spend(work, 0.3);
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
    if (!take_name(work, v, given, &where, &name, NULL))
        return false;
    definition *d = v->definitions;
    while (d < v->definitions + v->count && !slice_equal(d->name, name))
        d++;
    if (d == v->definitions + v->count)
        v->count++;
    else if (d->function || d->input >= 0)
        return fault_set(&work->fault, FAULT_INVALID, &where, "`%.*s` is already %s. Name another parameter.",
                         QUOTED(name), d->function ? "a function" : "swept");
    *d = (definition){.name = name, .key = given, .input = input};
    return true;
}

static bool add_given(workspace *work, problem *p, vocabulary *v)
{
    for (parameter *given = p->parameters; given && given < p->parameters + p->parameter_count; given++) {
        definition *d = &v->definitions[v->count++];
        *d = (definition){.key = given->name, .value = &given->value, .input = -1};
        if (!take_name(work, v, given->name, &given->value.where, &d->name, NULL))
            return false;
    }
    for (function *given = p->functions; given && given < p->functions + p->function_count; given++) {
        definition *d = &v->definitions[v->count++];
        *d = (definition){.key = given->name, .function = given, .input = -1};
        if (!take_name(work, v, given->name, &given->where, &d->name, &d->argument))
            return false;
    }
    for (int input = 0; input <= MAX_SWEPT; input++)
        if (input_name(p, input) && !add_input(work, v, input_name(p, input), input))
            return false;
    return true;
}

/* The problem's own names hide them, however they are spelled. */
static bool add_si_constants(workspace *work, vocabulary *v)
{
    value *values = workspace_take(work, SI_CONSTANT_COUNT, sizeof *values);
    const size_t own = v->count;
    for (int k = 0; values && k < SI_CONSTANT_COUNT; k++) {
        const slice name = slice_of(SI_CONSTANTS[k].name);
        bool hidden = same_symbol(name, v->variable);
        for (size_t i = 0; i < own && !hidden; i++)
            hidden = same_symbol(name, v->definitions[i].name);
        values[k] = (value){.number = SI_CONSTANTS[k].value, .where.name = "constants", .given = true};
        if (!hidden)
            v->definitions[v->count++] = (definition){.name = name, .value = &values[k], .input = -1};
    }
    return values != NULL;
}

static const origin *origin_of(const definition *d)
{
    static const origin SWEEP = {.name = "sweep"}, EIGEN = {.name = "eigen"};
    return d->function            ? &d->function->where
           : d->value             ? &d->value->where
           : d->input < MAX_SWEPT ? &SWEEP
                                  : &EIGEN;
}

static bool sort_names(workspace *work, vocabulary *v)
{
    definition *all = v->definitions;
    if (v->count > 1)
        qsort(all, v->count, sizeof *all, compare_names);
    for (size_t i = 1; i < v->count; i++)
        if (slice_equal(all[i - 1].name, all[i].name))
            return fault_set(&work->fault, FAULT_INVALID, origin_of(&all[all[i].function ? i : i - 1]),
                             "`%.*s` is defined twice. Keep one definition, or give them different names.",
                             QUOTED(all[i].name));
    return true;
}

bool vocabulary_build(workspace *work, problem *p, vocabulary *out)
{
    *out = (vocabulary){0};
    slice variable = {0};
    if (p->variable && !take_name(work, out, p->variable, FIELD("variable"), &variable, NULL))
        return false;
    out->variable = variable;
    const size_t most =
        p->parameter_count + p->function_count + MAX_SWEPT + 1 + (p->si_constants ? SI_CONSTANT_COUNT : 0);
    out->definitions = workspace_take(work, most, sizeof *out->definitions);
    return out->definitions && add_given(work, p, out) && (!p->si_constants || add_si_constants(work, out)) &&
           sort_names(work, out);
}

bool vocabulary_complete(workspace *work, const problem *p, vocabulary *v)
{
    const definition *twice = vocabulary_find(v, v->variable);
    if (twice)
        return refuse_variable(work, origin_of(twice), v->variable);
    bool has_eigenvalue = p->task != TASK_EIGEN;
    for (size_t i = 0; i < v->count && !has_eigenvalue; i++)
        has_eigenvalue = v->definitions[i].input == MAX_SWEPT;
    return has_eigenvalue || (add_input(work, v, p->eigen.parameter, MAX_SWEPT) && sort_names(work, v));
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
        if (!given || !take_name(work, v, given, where, &names[k], NULL))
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
