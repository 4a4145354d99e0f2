#include "solver/equation/model/reading/infer.h"

#include "solver/equation/model/reading/unknowns.h"
#include "solver/formula/source.h"
#include "solver/formula/syntax/alphabet.h"

#include <stdio.h>

static slice undefined_within(const census *c, const word *w)
{
    return w->meaning ? (slice){0} : undefined_part(c->work, c->names, w->text, READ_EQUATION);
}

/* Whether some word reads better with this name as the variable. With the rest undefined, kx and wt still
 * hint at theirs, but Pr and Hz do not. */
static bool is_present(census *c, slice variable)
{
    for (int alone = 1; alone >= 0; alone--) /* the quick look first */
        for (const word *w = c->words; w < c->words + c->count && workspace_spend(c->work, 0.02); w++) {
            if (!(w->marks & WORD_MAY_VARY))
                continue;
            if (alone ? slice_equal(w->text, variable) : same_symbol(w->text, variable))
                return true;
            if (alone || w->text.length == 1 || !memchr(w->text.start, *variable.start, w->text.length))
                continue;
            const int without = undefined_within(c, w).length;
            c->names->variable = variable;
            const int with = undefined_within(c, w).length;
            c->names->variable = (slice){0};
            const bool hints = with == 0 || strchr("xt", *variable.start) || *w->text.start & 0x80;
            if (with < without && hints)
                return true;
        }
    return false;
}

static bool is_available(const census *c, slice name)
{
    return !name_meaning(c->names, name, READ_EQUATION).kind;
}

/* The t of y(t). An unusual name must stand at every mention, since y'' + y(k) may be meant as a product. */
static slice argument_of_unknowns(const census *c)
{
    slice found = {0};
    bool everywhere = true;
    for (const word *w = c->words; w < c->words + c->count; w++) {
        if (!(w->marks & WORD_MAY_VARY) || vocabulary_unknown(c->names, w->text) < 0)
            continue;
        everywhere &= w->argument.length > 0 || w->marks & WORD_IN_DIFF;
        if (!found.length && w->argument.length && is_available(c, w->argument))
            found = w->argument;
    }
    return everywhere || is_usual_variable(found) ? found : (slice){0};
}

/* The undefined names, each once, with the word in which it first stands. */
enum { MOST_LISTED = 24 };
typedef struct {
    int count;
    struct {
        slice name;
        const word *first;
        bool is_function; /* it is always called, and as a function would be */
        bool is_certain;  /* to be a name of its own, which k is not if it stands only in kx */
    } items[MOST_LISTED];
} undefined_names;

/* k(1 - x^2) is likely a product, and V(x - a) a call. */
static bool looks_called(const word *w, slice name)
{
    const bool last = name.start + name.length == w->text.start + w->text.length;
    return last && (w->argument.length ||
                    (is_called(name) && (!is_symbol(name) || strchr("fghnpqFUVW", *name.start))));
}

/* Latin letters alone may be one name, as kx may. With an unknown or a Greek letter they are a product. */
static bool is_certain(const census *c, const word *w, slice name)
{
    bool certain = name.length == w->text.length;
    for (int k = 0; k < w->text.length; k++)
        certain |= w->text.start[k] & 0x80 || vocabulary_unknown(c->names, slice_from(w->text, k)) >= 0;
    return certain;
}

static bool find_undefined(census *c, undefined_names *out)
{
    out->count = 0;
    for (const word *w = c->words; w < c->words + c->count; w++) {
        if (!workspace_spend(c->work, 0.2))
            return false;
        const slice name = undefined_within(c, w);
        int k = 0;
        while (name.length && k < out->count && !same_symbol(name, out->items[k].name))
            k++;
        if (name.length == 0 || k == MOST_LISTED)
            continue;
        if (k == out->count) {
            out->items[out->count++].name = name;
            out->items[k].first = w;
            out->items[k].is_function = true;
            out->items[k].is_certain = false;
        }
        out->items[k].is_function &= looks_called(w, name);
        out->items[k].is_certain |= is_certain(c, w, name);
    }
    return true;
}

static void write_undefined(fault *f, const undefined_names *all)
{
    size_t length = 0;
    for (int k = 0; k < all->count; k++) {
        const slice name = all->items[k].name;
        if (length + name.length + 2 <= sizeof f->undefined)
            length += (size_t)snprintf(f->undefined + length, sizeof f->undefined - length, "%.*s%c",
                                       name.length, name.start, all->items[k].is_function ? '(' : ' ');
    }
}

static bool seeks_eigenvalue(const problem *p)
{
    return p->task == TASK_EIGEN && !p->eigen.parameter;
}

/* t, r or z where x is absent. But a sole undefined name is the eigenvalue, if one is sought, and of two such
 * letters either might be. Both cases are left to infer_eigenvalue. */
static bool usual_variable(census *c, slice *out)
{
    slice present[sizeof USUAL_VARIABLES] = {{0}};
    int count = 0;
    for (const char *v = USUAL_VARIABLES; *v; v++)
        if (is_available(c, (slice){v, 1}) && is_present(c, (slice){v, 1}))
            present[count++] = (slice){v, 1};
    *out = present[0];
    if (count == 0 || *out->start == 'x' || !seeks_eigenvalue(c->problem))
        return true;
    undefined_names others;
    c->names->variable = *out;
    const bool found = census_extend(c, CENSUS_OF_ALL) && find_undefined(c, &others);
    if (found && (others.count == 0 || (others.count == 1 && count > 1)))
        *out = (slice){0};
    return found;
}

/* One that no formula uses: x, or t if x is an unknown. */
static slice spare_variable(const census *c)
{
    static const char SPARE[] = "xtszr";
    const char *v = SPARE;
    while (v[1] &&
           (v == SPARE ? vocabulary_unknown(c->names, (slice){v, 1}) >= 0 : !is_available(c, (slice){v, 1})))
        v++;
    return (slice){v, 1};
}

static bool infer_variable(census *c)
{
    const slice x = slice_of("x"), t = slice_of("t");
    slice found = argument_of_unknowns(c);
    if (!found.length && c->dotted && is_available(c, t))
        found = t;
    if (!found.length && is_available(c, x) && is_present(c, x))
        found = x;
    if (!found.length && !(census_extend(c, CENSUS_OF_FUNCTIONS) && usual_variable(c, &found)))
        return false;
    c->names->variable = found.length ? found : spare_variable(c);
    return true;
}

static const char *lasting(workspace *work, slice name)
{
    char *text = workspace_take_zeros(work, (size_t)name.length + 1, 1);
    return text ? memcpy(text, name.start, name.length) : NULL;
}

static bool infer_eigenvalue(census *c, problem *p)
{
    undefined_names all;
    if (!census_extend(c, CENSUS_OF_ALL) || !find_undefined(c, &all))
        return false;
    if (all.count == 0)
        return fault_set(&c->work->fault, FAULT_INVALID,
                         &(origin){.parent = FIELD("eigen"), .name = "parameter"},
                         "No name is left undefined, so none can be taken for the eigenvalue. Name it in "
                         "`eigen.parameter`.");
    const word *first = all.items[0].first;
    if (all.count == 1 && all.items[0].is_certain && !(all.items[0].is_function && first->argument.length)) {
        p->eigen.parameter = lasting(c->work, all.items[0].name);
        return p->eigen.parameter != NULL;
    }
    if (all.count == 1)
        (void)FORMULA_FAULT(
            c->work, FAULT_INVALID, first->where, first->position,
            "It is not clear from `%.*s` what the eigenvalue is. Name it in `eigen.parameter`.",
            QUOTED(first->text));
    else
        (void)FORMULA_FAULT(
            c->work, FAULT_INVALID, first->where, first->position,
            "The names `%.*s`%s `%.*s`%s are not defined, and only one can be the eigenvalue. Define "
            "the others in `parameters` or `functions`.",
            QUOTED(all.items[0].name), all.count > 2 ? "," : " and", QUOTED(all.items[1].name),
            all.count > 2 ? " and more" : "");
    write_undefined(&c->work->fault, &all);
    return false;
}

/* An unknown such as mx is one name. But if m is defined, it may have been meant as a product. */
static void note_fused_unknown(const census *c, model *m)
{
    const vocabulary *v = c->names;
    for (int k = 0; k < (v->unknowns ? v->unknown_count : 1) && !m->fused_unknown.length; k++) {
        const slice name = v->unknowns ? v->unknowns[k] : v->unknown;
        vocabulary others = {.definitions = v->definitions, .count = v->count};
        const census without = {.work = c->work, .problem = c->problem, .names = &others};
        const slice end = name.length > 1 ? symbol_after_factors(&without, name) : (slice){0};
        if (end.length && !c->problem->unknowns.items) {
            m->fused_unknown = name;
            m->fused_factor = (slice){name.start, name.length - end.length};
        }
    }
}

static bool count_and_find_unknowns(census *c)
{
    if (!census_extend(c, CENSUS_OF_EQUATIONS))
        return false;
    c->names->variable = c->problem->variable ? c->names->variable : c->by;
    return find_unknowns(c);
}

/* ü is the second derivative of u, unless it is a name. One equation shows which, but in a list only its
 * siblings may. So the list is first tried as it stands. */
static bool take_census(census *c)
{
    const vocabulary given = *c->names;
    const census empty = *c;
    if (!census_extend(c, CENSUS_OF_EQUATIONS))
        return false;
    if (c->problem->equation.text || !c->dotted)
        return count_and_find_unknowns(c);
    census as_it_stands = empty;
    as_it_stands.untranslated = true;
    if (count_and_find_unknowns(&as_it_stands) && !as_it_stands.has_invalid_token &&
        all_words_are_unknowns(&as_it_stands) &&
        (size_t)c->names->unknown_count == c->problem->equations.count) {
        *c = as_it_stands;
        return true;
    }
    *c->names = given;
    c->work->fault.code = FAULT_NONE;
    return count_and_find_unknowns(c);
}

bool infer_names(workspace *work, model *m)
{
    problem *p = m->problem;
    census c = {.work = work, .problem = p, .names = &m->names, .has_variable = p->variable != NULL};
    c.may_stop = p->equation.text && !seeks_eigenvalue(p);
    if (!vocabulary_build(work, p, &m->names) || !take_census(&c) ||
        (!m->names.variable.length && !infer_variable(&c)))
        return false;
    m->shown.inferred_variable = !p->variable && !slice_equal(m->names.variable, slice_of("x"));
    m->shown.inferred_eigenvalue = seeks_eigenvalue(p);
    if (seeks_eigenvalue(p) && !infer_eigenvalue(&c, p))
        return false;
    note_fused_unknown(&c, m);
    p->variable = p->variable ? p->variable : lasting(work, m->names.variable);
    m->shown.variable = p->variable;
    m->shown.unknown = lasting(work, m->names.unknown);
    m->shown.eigenvalue = p->eigen.parameter;
    return p->variable && m->shown.unknown && workspace_spend(work, 0.1) &&
           vocabulary_complete(work, p, &m->names);
}

void list_undefined_names(workspace *work, model *m)
{
    fault refusal = work->fault;
    census c = {.work = work, .problem = m->problem, .names = &m->names};
    undefined_names all;
    if (census_extend(&c, CENSUS_OF_ALL) && find_undefined(&c, &all) && all.count > 0)
        write_undefined(&refusal, &all);
    work->fault = refusal;
}
