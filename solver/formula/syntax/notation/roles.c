#include "solver/formula/syntax/notation/roles.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/functions.h"

/* Twice the unknowns that a system may have. Names past that stay free, and the parser judges them. */
enum { MOST_CLAIMS = 2 * MAX_STATES };

/* The names that the text itself gives a role. */
typedef struct {
    struct {
        slice name;
        name_role role;
    } items[MOST_CLAIMS];
    int count;
} claims;

name_role role_in_vocabulary(const vocabulary *names, slice name)
{
    cplx ignored;
    const definition *d = vocabulary_find(names, name);
    if (d)
        return d->function ? ROLE_FUNCTION : ROLE_PARAMETER;
    if (vocabulary_unknown(names, name) >= 0)
        return ROLE_UNKNOWN;
    if (slice_equal(name, likely_variable(names)))
        return ROLE_VARIABLE;
    return builtin_function(name)             ? ROLE_BUILTIN
           : builtin_constant(name, &ignored) ? ROLE_CONSTANT
                                              : ROLE_FREE;
}

/* α finds alpha, and gamma or δ is a function only before its argument. */
static name_role role_of(translator *t, const lexeme *l)
{
    const vocabulary *names = t->names;
    const name_role role = role_in_vocabulary(names, l->text);
    if (role == ROLE_BUILTIN && !greek_twin(l->text).length)
        return role;
    if (role > ROLE_BUILTIN || (role == ROLE_BUILTIN && opens_call(l + 1)) || !is_symbol(l->text) ||
        !proceed(t, 0.005 * names->count))
        return role;
    for (size_t i = 0; i < names->count; i++)
        if (same_symbol(l->text, names->definitions[i].name))
            return names->definitions[i].function ? ROLE_FUNCTION : ROLE_PARAMETER;
    for (int k = 0; k < (names->unknowns ? names->unknown_count : 1); k++)
        if (same_symbol(l->text, names->unknowns ? names->unknowns[k] : names->unknown))
            return ROLE_UNKNOWN;
    return same_symbol(l->text, names->variable) ? ROLE_VARIABLE : ROLE_FREE;
}

static int find_claim(const claims *c, slice name)
{
    int k = 0;
    while (k < c->count && !slice_equal(c->items[k].name, name))
        k++;
    return k;
}

static void claim(claims *c, slice name, name_role role)
{
    const int k = find_claim(c, name);
    if (k == MOST_CLAIMS || (k < c->count && c->items[k].role > role))
        return;
    c->count += k == c->count;
    c->items[k].name = name;
    c->items[k].role = role;
}

static bool is_derivative_sign(const lexeme *l)
{
    return l->kind == LEXEME_PRIMES ||
           (l->kind == LEXEME_RAISED && strncmp(l->text.start, "⁽", strlen("⁽")) == 0);
}

/* y', y^{\prime} or y⁽⁴⁾ */
static bool is_primed(const lexeme *name)
{
    const lexeme *l = name + 1;
    if (is_sign(l, "^"))
        l += 1 + opens(l + 1, SHAPE_INVISIBLE);
    return is_derivative_sign(l);
}

/* y^(4) or y^{(n)} */
static bool has_raised_order(const lexeme *name)
{
    if (!is_sign(name + 1, "^") || name[2].kind != LEXEME_OPEN)
        return false;
    const span order = without_brackets(alone(name + 2));
    if (opens(name + 2, SHAPE_ROUND))
        return small_whole_number(order) >= 3;
    return opens(name + 3, SHAPE_ROUND) && is_single(order) &&
           (order.from->kind == LEXEME_NUMBER || order.from->role == ROLE_PARAMETER);
}

/* dy/dx, \frac{d^2y}{dx^2} or \dv{y}{x} */
static bool is_above_leibniz(const lexeme *name, const lexeme *end)
{
    const lexeme *d = name - 1;
    if (d->kind == LEXEME_DERIVATIVE ||
        (d->kind == LEXEME_CLOSE && d[-d->reach - 1].kind == LEXEME_DERIVATIVE))
        return name[1].braced;
    if (d->kind == LEXEME_RAISED)
        d--;
    else if (d->kind != LEXEME_END && is_sign(d - 1, "^"))
        d -= 2;
    if (!is_differential(d))
        return false;
    return (is_sign(end, "/") && is_differential(end + 1)) ||
           (opens(d - 1, SHAPE_INVISIBLE) && d[-2].kind == LEXEME_FRACTION);
}

/* The y of diff(y, x), D[y[x], x], D(y)(0) or Derivative[2][y][x]. */
static bool is_first_argument(const lexeme *name, const lexeme *end)
{
    if (!opens_call(name - 1) || (end->kind != LEXEME_CLOSE && !is_sign(end, ",")))
        return false;
    const lexeme *head = name - 2;
    if (head->kind == LEXEME_CLOSE)
        return is_word(head - head->reach - 1, "Derivative") || is_word(head - head->reach + 1, "D");
    if (is_word(head, "D"))
        return is_sign(end, ",") || (end == name + 1 && opens_call(end + 1));
    return is_any_word(head, "diff Diff Derivative ") && !is_sign(head - 1, ".");
}

static bool is_differentiated(const translator *t, const lexeme *name)
{
    const bool called = opens_call(name + 1);
    const lexeme *end = called ? after(name + 1) : name + 1;
    const bool plain_call = called && is_one_name(arguments_of(name + 1));
    if (name->role == ROLE_BUILTIN || name->role > ROLE_VARIABLE)
        return false;
    if (name->role == ROLE_VARIABLE) { /* the x of x'' + x = 0, if the job has not named it */
        const bool of_another = plain_call && arguments_of(name + 1).from->role == ROLE_FREE;
        if (t->names->variable.length ||
            !(is_primed(name) || of_another || (!called && t->marks & MARK_FOREIGN)))
            return false;
    }
    if (is_primed(name) || (name->role == ROLE_FREE && has_raised_order(name)))
        return true;
    if (called && (!plain_call || name->role == ROLE_CONSTANT ||
                   (is_foreign_function(name->text) && !is_provisional(t))))
        return false;
    return end->kind == LEXEME_PRIMES || (is_sign(end, ".") && is_word(end + 1, "diff")) ||
           is_above_leibniz(name, end) || is_first_argument(name, end);
}

/* k = 2 or V[x_] := x^2, as a statement of its own. */
static name_role defined_as(const lexeme *l)
{
    const bool starts = l[-1].kind == LEXEME_END || is_any_sign(l - 1, ", ; ") ||
                        (l->gap >= GAP_LINE && !is_word(l - 1, "at"));
    if (!starts || l->kind != LEXEME_NAME || l->role != ROLE_FREE)
        return ROLE_FREE;
    if (is_any_sign(l + 1, "= := "))
        return ROLE_PARAMETER;
    return opens_call(l + 1) && is_sign(after(l + 1), ":=") ? ROLE_FUNCTION : ROLE_FREE;
}

/* Where no name carries a derivative itself, any free one may be the unknown if a group does, as in
 * (x Pi)' = 1. If nothing does, as in a condition, one that is the only free name may be. */
static void claim_free_names(translator *t, span all, claims *c)
{
    bool differentiates = false;
    for (const lexeme *l = all.from; l < all.to && proceed(t, 0.2); l++) {
        differentiates = differentiates || is_derivative_sign(l) || is_word(l, "diff") ||
                         (spells(l, "d") && is_sign(l - 1, "/"));
        if (l->kind == LEXEME_NAME && l->role == ROLE_FREE && !is_any_word(l, "d integral "))
            claim(c, l->text, ROLE_UNKNOWN);
    }
    c->count = differentiates || c->count == 1 ? c->count : 0;
}

static void collect_claims(translator *t, span all, claims *c)
{
    for (const lexeme *l = all.from; l < all.to && proceed(t, 0.2); l++)
        if (l->kind == LEXEME_NAME && !l->marks && is_differentiated(t, l))
            claim(c, l->text, ROLE_UNKNOWN);
    if (c->count == 0 && is_provisional(t))
        claim_free_names(t, all, c);
    for (const lexeme *l = all.from; l < all.to && proceed(t, 0.2); l = after(l))
        if (defined_as(l) != ROLE_FREE)
            claim(c, l->text, defined_as(l));
}

bool assign_roles(translator *t, lexeme *lexemes, int count)
{
    claims c;
    c.count = 0;
    for (lexeme *l = lexemes; l < lexemes + count && proceed(t, 0.3); l++)
        if (l->kind == LEXEME_NAME && !l->marks)
            l->role = role_of(t, l);
    collect_claims(t, (span){lexemes, lexemes + count}, &c);
    for (lexeme *l = lexemes; l < lexemes + count && proceed(t, 0.2); l++) {
        const int k = l->kind == LEXEME_NAME && !l->marks ? find_claim(&c, l->text) : c.count;
        if (k < c.count)
            l->role = c.items[k].role;
    }
    return !t->failed;
}
