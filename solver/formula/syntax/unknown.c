/* Which names are the unknowns. The parser needs to know beforehand, since y(...) is a call and a(...) a
 * product. */
#include "solver/formula/syntax/notation/translate.h"
#include "solver/formula/syntax/parser.h"

static bool is_raised_order(lexer after_caret)
{
    if (lexer_next(&after_caret).kind != '(')
        return false;
    const token order = lexer_next(&after_caret);
    return order.kind == TOKEN_NUMBER && order.number >= 3 && lexer_next(&after_caret).kind == ')';
}

typedef struct {
    token primed;   /* the shortest free name that carries a derivative */
    token delta;    /* failing that: δ with a prime, which is then no impulse */
    token free;     /* failing that: y, or else the first name that means nothing */
    token reserved; /* the variable or a definition, with a prime */
} candidates;

static void consider(const vocabulary *names, token name, bool marked, bool raised, candidates *found)
{
    cplx ignored;
    if (found->primed.kind && !marked && !raised)
        return;
    if (vocabulary_reserves(names, name.text)) {
        const definition *d = vocabulary_find(names, name.text);
        const builtin *b = d ? NULL : builtin_function(name.text);
        if (marked && b && b->recipe == RECIPE_DELTA)
            found->delta = name;
        else if (marked && !b && !found->reserved.kind)
            found->reserved = name;
        return;
    }
    const bool constant = builtin_constant(name.text, &ignored);
    if (marked || (raised && !constant)) {
        if (!found->primed.kind || name.text.length < found->primed.text.length)
            found->primed = name;
    } else if (!constant && (!found->free.kind || is_integral(found->free.text) ||
                             slice_equal(name.text, slice_of("y")))) {
        found->free = name;
    }
}

/* In xy' the unknown is y, and the parser will ask for the missing *. */
static slice without_factor(const vocabulary *names, slice name)
{
    const slice factor = {name.start, name.length - 1};
    const bool product = name.start[factor.length] == 'y' && vocabulary_reserves(names, factor);
    return product ? slice_of("y") : name;
}

/* The names of one formula, each with the signs of a derivative that it carries. */
typedef struct {
    lexer lexer;
    token current, next;
    int since_diff; /* tokens since the last `diff`, whose first argument is the second */
    bool marked;    /* by a prime, diff or Leibniz's notation */
    bool raised;    /* as in y^(4) */
} scan;

static bool scan_start(workspace *work, const vocabulary *names, const value *source, scan *s)
{
    translation plain;
    if (!translate(work, names, source->text ? source->text : "", &source->where, &plain))
        return false;
    *s = (scan){.lexer = {.next = plain.text, .positions = plain.positions, .names = names}, .since_diff = 3};
    s->next = lexer_next(&s->lexer);
    return true;
}

/* False at the end of the formula. */
static bool scan_advance(scan *s)
{
    s->current = s->next;
    if (s->current.kind == TOKEN_END)
        return false;
    s->next = lexer_next(&s->lexer);
    s->since_diff = slice_equal(s->current.text, slice_of("diff")) ? 0 : s->since_diff + 1;
    s->marked = s->current.kind == TOKEN_LEIBNIZ || s->next.kind == TOKEN_PRIMES ||
                (s->since_diff == 2 && (s->next.kind == ',' || s->next.kind == ')'));
    s->raised = s->current.kind == TOKEN_NAME && s->next.kind == '^' && is_raised_order(s->lexer);
    return true;
}

static bool is_at_name(const scan *s)
{
    return s->current.kind == TOKEN_NAME || (s->current.kind == TOKEN_LEIBNIZ && s->current.text.length);
}

static bool refuse_reserved(workspace *work, const vocabulary *names, const origin *where, token name)
{
    return FORMULA_FAULT(work, FAULT_INVALID, where, name.position,
                         "`%.*s` is differentiated, so it is %s unknown, but it is also %s.",
                         QUOTED(name.text), names->unknowns ? "an" : "the",
                         slice_equal(name.text, names->variable)
                             ? "the variable. Set `variable` to another name, such as \"t\""
                             : "a parameter or a function. Rename one of them");
}

bool find_unknown(workspace *work, vocabulary *names, const value *source, reading mode)
{
    scan s;
    if (!scan_start(work, names, source, &s))
        return false;
    candidates found = {0};
    while (found.primed.text.length != 1 && scan_advance(&s)) {
        if (!workspace_spend(work, 0.05))
            return false;
        if (is_at_name(&s))
            consider(names, s.current, s.marked, s.raised, &found);
    }
    const token *chosen = found.primed.kind ? &found.primed : found.delta.kind ? &found.delta : &found.free;
    if (chosen == &found.free && found.reserved.kind && mode == READ_EQUATION)
        return refuse_reserved(work, names, &source->where, found.reserved);
    names->unknown = chosen->kind ? without_factor(names, chosen->text) : slice_of("y");
    return true;
}

/* Where the bracket that the scan stands on closes, if it holds a group that is differentiated: (p u)',
 * diff(p u) or d/dx(p u). Otherwise -1. */
static int end_of_derivative(workspace *work, const scan *s, token before)
{
    scan ahead = *s;
    for (int depth = 1; depth > 0 && scan_advance(&ahead); work->credit -= 0.05)
        depth += (ahead.current.kind == '(') - (ahead.current.kind == ')');
    const bool differentiated = ahead.next.kind == TOKEN_PRIMES || s->since_diff == 1 ||
                                (before.kind == TOKEN_LEIBNIZ && before.text.length == 0);
    return differentiated ? ahead.current.position : -1;
}

/* A constant such as i is an unknown only if it carries a prime itself, and so is a delta. */
static void add_name(vocabulary *names, slice *list, slice name, bool marked)
{
    cplx ignored;
    const builtin *b = vocabulary_find(names, name) ? NULL : builtin_function(name);
    const bool available = vocabulary_reserves(names, name)
                               ? marked && b && b->recipe == RECIPE_DELTA
                               : marked || !(builtin_constant(name, &ignored) || is_integral(name));
    if (available && vocabulary_unknown(names, name) < 0)
        list[names->unknown_count++] = name;
}

/* Adds the unknowns of one equation to the list, which has room for one more than a system may have. */
static bool add_unknowns(workspace *work, vocabulary *names, slice *list, const value *equation,
                         bool in_groups)
{
    scan s;
    if (!scan_start(work, names, equation, &s))
        return false;
    int group_end = -1;
    for (token before = {0}; names->unknown_count <= MAX_STATES && scan_advance(&s); before = s.current) {
        if (!workspace_spend(work, 0.1))
            return false;
        if (in_groups && s.current.kind == '(' && s.current.position > group_end) {
            group_end = end_of_derivative(work, &s, before);
            if (group_end >= 0 && before.kind == TOKEN_NAME) /* u(x)' */
                add_name(names, list, before.text, false);
        }
        if (!is_at_name(&s))
            continue;
        const definition *d = vocabulary_find(names, s.current.text);
        if (s.marked && s.since_diff != 2 &&
            (slice_equal(s.current.text, names->variable) || (d && !d->function)))
            return refuse_reserved(work, names, &equation->where, s.current);
        if (s.marked || s.raised || s.current.position < group_end)
            add_name(names, list, s.current.text, s.marked);
    }
    return true;
}

/* A free name inside a differentiated group is more often a parameter that was forgotten. So it counts only
 * if there are too few unknowns without it. */
bool find_unknowns(workspace *work, vocabulary *names, value_list equations)
{
    slice *list = workspace_take(work, MAX_STATES + 1, sizeof *list);
    if (!list)
        return false;
    names->unknowns = list;
    for (int pass = 0; pass < 2 && (size_t)names->unknown_count < equations.count; pass++) {
        names->unknown_count = 0;
        for (size_t e = 0; e < equations.count; e++)
            if (!add_unknowns(work, names, list, &equations.items[e], pass == 1))
                return false;
    }
    if (names->unknown_count == 0)
        return fault_set(&work->fault, FAULT_INVALID, &equations.items->where,
                         "No unknown is differentiated. Write a derivative as u' or diff(u, 1).");
    names->unknown = list[0];
    return true;
}
