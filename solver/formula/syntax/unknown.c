/* Which name is the unknown. The parser needs to know beforehand, since y(...) is a call and a(...) a
 * product. */
#include "solver/formula/syntax/parser.h"
#include "solver/formula/syntax/typography.h"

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
    } else if (!constant && (!found->free.kind || slice_equal(name.text, slice_of("y")))) {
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

bool find_unknown(workspace *work, vocabulary *names, const value *source, reading mode)
{
    lexer l = {.next = source->text ? plain_text(work, source->text) : "", .names = names};
    if (!l.next)
        return false;
    candidates found = {0};
    int since_diff = 3; /* tokens since the last `diff`, whose first argument is the second */
    for (token t = lexer_next(&l), next; t.kind != TOKEN_END && found.primed.text.length != 1; t = next) {
        if (!workspace_spend(work, 0.05))
            return false;
        next = lexer_next(&l);
        since_diff = slice_equal(t.text, slice_of("diff")) ? 0 : since_diff + 1;
        const bool marked =
            next.kind == TOKEN_PRIMES || (since_diff == 2 && (next.kind == ',' || next.kind == ')'));
        if (t.kind == TOKEN_NAME)
            consider(names, t, marked, next.kind == '^' && is_raised_order(l), &found);
        else if (t.kind == TOKEN_LEIBNIZ && t.text.length)
            consider(names, t, true, false, &found);
    }
    const token *chosen = found.primed.kind ? &found.primed : found.delta.kind ? &found.delta : &found.free;
    if (chosen == &found.free && found.reserved.kind && mode == READ_EQUATION) {
        const bool variable = slice_equal(found.reserved.text, names->variable);
        return FORMULA_FAULT(work, FAULT_INVALID, &source->where, found.reserved.position,
                             "`%.*s` is differentiated, so it is the unknown, but it is also %s.",
                             QUOTED(found.reserved.text),
                             variable ? "the variable. Set `variable` to another name, such as \"t\""
                                      : "a parameter or a function. Rename one of them");
    }
    names->unknown = chosen->kind ? without_factor(names, chosen->text) : slice_of("y");
    return true;
}
