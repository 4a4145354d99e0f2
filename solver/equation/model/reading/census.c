#include "solver/equation/model/reading/census.h"

#include "solver/base/list.h"
#include "solver/equation/model/conditions.h"
#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/parser.h"

enum { DEEPEST_HINT = 64 }; /* brackets further down are counted, and tell nothing */

typedef struct {
    size_t first_word;
    bool of_diff, differentiated, holds_operator;
} bracket;

/* The way through one formula. */
typedef struct {
    census *census;
    const vocabulary *names;
    const value *source;
    unsigned marks; /* that all its words get */
    lexer lexer;
    token before, token, after;
    int depth;
    bool after_operator;
    bracket open[DEEPEST_HINT];
} walk;

static bracket *innermost(walk *w)
{
    return w->depth > 0 && w->depth <= DEEPEST_HINT ? &w->open[w->depth - 1] : NULL;
}

static bool make_room(census *c)
{
    c->words = list_extend(c->work, c->words, c->count, &c->capacity, sizeof *c->words);
    c->count = c->words ? c->count : 0;
    return c->words != NULL;
}

static bool add_word(census *c, word added)
{
    if (!make_room(c))
        return false;
    c->words[c->count++] = added;
    return true;
}

/* The name that stands alone in the brackets after this word and its primes. */
static slice lone_argument(const walk *w)
{
    lexer ahead = w->lexer;
    if ((w->after.kind == TOKEN_PRIMES ? lexer_next(&ahead) : w->after).kind != '(')
        return (slice){0};
    const token name = lexer_next(&ahead);
    return name.kind == TOKEN_NAME && lexer_next(&ahead).kind == ')' ? name.text : (slice){0};
}

static void note_operator(walk *w)
{
    w->after_operator = true;
    if (innermost(w))
        innermost(w)->holds_operator = true;
}

static unsigned marks_of_name(walk *w, bool whole_argument)
{
    lexer ahead = w->lexer;
    const bool primed = w->token.kind == TOKEN_LEIBNIZ || w->after.kind == TOKEN_PRIMES;
    const bool raised = w->after.kind == '^' && lexer_raised_order(&ahead) > 0;
    return (primed ? WORD_PRIMED : 0) | (whole_argument && w->before.kind == '(' ? WORD_IN_DIFF : 0) |
           (raised ? WORD_RAISED : 0) | (w->after_operator ? WORD_OPERAND : 0);
}

/* The n of diff(y, n) is an order that was left undefined. */
static bool names_an_order(slice name)
{
    return name.length == 1 && strchr("kmnN", *name.start);
}

static bool visit_name(walk *w)
{
    census *c = w->census;
    const slice text = w->token.text;
    const meaning m = name_meaning(w->names, text, w->marks & WORD_STATES ? READ_EQUATION : READ_FORMULA);
    const bool whole_argument =
        innermost(w) && innermost(w)->of_diff && (w->after.kind == ',' || w->after.kind == ')');
    if (!m.kind && whole_argument && w->before.kind == ',' && !c->by.length && !names_an_order(text))
        c->by = text;
    c->has_integral |= m.kind == MEANS_INTEGRAL;
    const unsigned marks = marks_of_name(w, whole_argument);
    c->has_derivative |= marks & WORD_PRIMED || (m.kind != MEANS_CONSTANT && marks & WORD_RAISED);
    if (!m.kind && text.start[text.length - 1] == 'D')
        note_operator(w);
    const bool yields = m.kind == MEANS_INTEGRAL || (m.kind == MEANS_BUILTIN && m.builtin->yields);
    const bool is_function = m.kind == MEANS_BUILTIN ? !yields && m.builtin->recipe != RECIPE_DELTA
                                                     : m.kind == MEANS_DEFINITION && m.definition->function;
    if (m.kind && !yields && (is_function || !(marks & WORD_DIFFERENTIATED)))
        return true;
    const bool letter = !m.kind && text.length == 1, x = letter && *text.start == 'x';
    c->has_primed_letter |= letter && !x && marks & WORD_PRIMED;
    c->has_variable |= x && marks == 0 && !c->dotted;
    return add_word(
        c, (word){text, lone_argument(w), &w->source->where, w->token.position, marks | w->marks, m.kind});
}

/* u(x)' is the derivative of u, so the name before a bracket belongs to it. */
static void open_bracket(walk *w)
{
    const census *c = w->census;
    const bool after_name = w->before.kind == TOKEN_NAME;
    const bool after_word =
        after_name && c->count && c->words[c->count - 1].text.start == w->before.text.start;
    const bool of_diff = after_name && slice_equal(w->before.text, slice_of("diff"));
    w->census->has_derivative |= of_diff;
    w->depth++;
    if (innermost(w))
        *innermost(w) = (bracket){c->count - after_word, of_diff, of_diff || w->after_operator, false};
    w->after_operator = false;
}

static void close_bracket(walk *w)
{
    census *c = w->census;
    const bracket closed = innermost(w) ? *innermost(w) : (bracket){.first_word = c->count};
    w->depth -= w->depth > 0;
    w->after_operator = false;
    if (closed.holds_operator)
        note_operator(w);
    if (closed.differentiated || w->after.kind == TOKEN_PRIMES) {
        for (size_t i = closed.first_word; i < c->count; i++)
            c->words[i].marks |= WORD_OPERAND;
        c->work->credit -= 0.002 * (double)(c->count - closed.first_word);
    }
}

static bool visit(walk *w)
{
    census *c = w->census;
    const token *t = &w->token;
    c->has_derivative |= t->kind == TOKEN_PRIMES || t->kind == TOKEN_LEIBNIZ;
    c->has_invalid_token |= t->kind == TOKEN_INVALID;
    if (t->kind == TOKEN_LEIBNIZ && !c->by.length)
        c->by = t->by;
    if (t->kind == TOKEN_LEIBNIZ && t->text.length == 0)
        note_operator(w);
    else if (t->kind == TOKEN_NAME || t->kind == TOKEN_LEIBNIZ)
        return visit_name(w);
    else if (t->kind == '(')
        open_bracket(w);
    else if (t->kind == ')')
        close_bracket(w);
    else if (t->kind == '+' || t->kind == '-' || t->kind == '=')
        w->after_operator = false;
    return true;
}

static bool count_formula(census *c, const vocabulary *names, const value *v, unsigned marks)
{
    translation plain;
    if (!v->text)
        return true;
    if (!formula_text(c->work, names, &c->problem->limits, v, &plain))
        return false;
    if (c->untranslated && !v->positions)
        plain = (translation){.text = plain_text(c->work, v->text)};
    if (!plain.text)
        return false;
    c->dotted |= plain.dotted;
    walk w; /* its brackets need no zeros */
    w.census = c;
    w.names = names;
    w.source = v;
    w.marks = marks;
    w.lexer = (lexer){.next = plain.text, .positions = plain.positions, .names = names};
    w.depth = 0;
    w.after_operator = false;
    w.token = (token){0};
    for (w.after = lexer_next(&w.lexer); w.after.kind != TOKEN_END;) {
        w.before = w.token;
        w.token = w.after;
        w.after = lexer_next(&w.lexer);
        if (!workspace_spend(c->work, 0.05) || !visit(&w))
            return false;
        if (c->may_stop && c->has_primed_letter && (c->has_variable || c->by.length))
            break;
    }
    return true;
}

static bool count_list(census *c, value_list list, unsigned marks)
{
    for (size_t i = 0; i < list.count; i++)
        if (!count_formula(c, c->names, &list.items[i], marks))
            return false;
    return true;
}

static bool count_one(census *c, const value *v, unsigned marks)
{
    return count_formula(c, c->names, v, marks);
}

static bool count_conditions(census *c, unsigned marks)
{
    const value_list list = c->problem->conditions;
    for (size_t i = 0; i < list.count; i++)
        if (!is_worded(list.items[i].text) && !count_one(c, &list.items[i], marks))
            return false;
    return true;
}

/* A list of coefficients names no unknown, so its conditions stand in for the equation. */
static bool count_equations(census *c)
{
    const problem *p = c->problem;
    return p->coefficients.items ? count_conditions(c, WORD_STATES)
                                 : count_one(c, &p->equation, WORD_STATES | WORD_MAY_VARY) &&
                                       count_list(c, p->equations, WORD_STATES | WORD_MAY_VARY);
}

static bool count_layers(census *c, const vocabulary *names, const layer *layers, size_t count,
                         unsigned marks)
{
    for (const layer *l = layers; l && l < layers + count; l++)
        if (l->layers ? !count_layers(c, names, l->layers, l->layer_count, marks)
                      : !count_formula(c, names, &l->value, marks) || !count_one(c, &l->thickness, 0))
            return false;
    return true;
}

/* One that names its own argument says nothing of the variable. Its words are left out if they have a meaning
 * with that argument. */
static bool count_function(census *c, const definition *d)
{
    const function *f = d->function;
    vocabulary names = *c->names;
    names.variable = d->argument.length ? d->argument : names.variable;
    const unsigned marks = d->argument.length ? 0 : WORD_MAY_VARY;
    size_t kept = c->count;
    if (!count_formula(c, &names, &f->formula, marks) ||
        !count_layers(c, &names, f->layers, f->layer_count, marks) ||
        !count_formula(c, &names, &f->before, marks) || !count_formula(c, &names, &f->after, marks))
        return false;
    for (size_t i = kept; i < c->count; i++)
        if (marks || !are_factors(c->work, &names, c->words[i].text))
            c->words[kept++] = c->words[i];
    c->count = kept;
    return true;
}

static bool count_functions(census *c)
{
    const problem *p = c->problem;
    for (size_t i = 0; i < c->names->count; i++)
        if (c->names->definitions[i].function && !count_function(c, &c->names->definitions[i]))
            return false;
    for (size_t i = 0; i < p->eigen.element_count; i++)
        if (!count_one(c, &p->eigen.elements[i].value, WORD_MAY_VARY))
            return false;
    return count_list(c, p->coefficients, WORD_MAY_VARY) && count_list(c, p->matrix, WORD_MAY_VARY) &&
           count_list(c, p->forcings, WORD_MAY_VARY) && count_one(c, &p->forcing, WORD_MAY_VARY) &&
           count_one(c, &p->substitute, WORD_MAY_VARY) && count_one(c, &p->eigen.weight, WORD_MAY_VARY);
}

static bool count_constants(census *c)
{
    const problem *p = c->problem;
    for (size_t i = 0; i < c->names->count; i++)
        if (c->names->definitions[i].value && !count_one(c, c->names->definitions[i].value, 0))
            return false;
    return (p->coefficients.items || count_conditions(c, 0)) && count_list(c, p->domain, 0) &&
           count_list(c, p->initial, 0);
}

bool census_extend(census *c, int extent)
{
    static bool (*const STEPS[])(census *) = {count_equations, count_functions, count_constants};
    while ((int)c->extent < extent)
        if (!make_room(c) || !STEPS[c->extent++](c))
            return false;
    return true;
}
