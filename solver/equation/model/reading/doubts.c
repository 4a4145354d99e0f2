#include "solver/equation/model/reading/doubts.h"

#include "solver/equation/model/reading/usage.h"
#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/words.h"

#include <stdio.h>

typedef enum {
    DOUBT_CALL,
    DOUBT_EULER,
    DOUBT_SPIN,
    DOUBT_UNIT,
    DOUBT_DIVISOR,
    DOUBT_UNKNOWN,
    DOUBT_KINDS
} doubt;

enum { LONGEST_DOUBT = 400 };

typedef struct {
    workspace *work;
    model *model;
    const origin *where;
    reading mode;
    bool failed;
} doubter;

static void add(doubter *d, doubt kind, const fault *said)
{
    model *m = d->model;
    if (m->doubt_kinds >> kind & 1)
        return;
    m->doubt_kinds |= 1U << kind;
    m->doubts = m->doubts ? m->doubts : workspace_take_zeros(d->work, DOUBT_KINDS, LONGEST_DOUBT);
    d->failed |= !m->doubts;
    if (m->doubts)
        (void)snprintf(m->doubts + strlen(m->doubts), LONGEST_DOUBT, "%sIn %.80s, %.300s",
                       *m->doubts ? " " : "", said->place, said->detail);
}

/* A fault is the handy way to write a place and a sentence. */
#define DOUBT(d, kind, ...)                                          \
    do {                                                             \
        fault said;                                                  \
        (void)fault_set(&said, FAULT_NONE, (d)->where, __VA_ARGS__); \
        add(d, kind, &said);                                         \
    } while (0)

static const syntax *base_of(const syntax *s)
{
    while (s->kind == SYNTAX_NEGATIVE || s->kind == SYNTAX_POWER)
        s = s->first;
    return s;
}

static bool is_constant_named(const syntax *s, char letter)
{
    return s->kind == SYNTAX_CONSTANT && s->text.length == 1 && *s->text.start == letter;
}

/* n(x) and n(wavelength), with n a parameter. Nobody brackets a single name to multiply by it. */
static void doubt_call(doubter *d, const syntax *factor, const syntax *next)
{
    const syntax *name = base_of(factor), *group = next->kind == SYNTAX_POWER ? next->first : next;
    if (name->kind != SYNTAX_PARAMETER || next->link != LINK_IMPLIED || group->kind != SYNTAX_GROUP)
        return;
    const syntax *inside = group->first;
    if (inside->kind == SYNTAX_VARIABLE || inside->kind == SYNTAX_PARAMETER)
        DOUBT(d, DOUBT_CALL,
              "`%.*s(%.*s)` is read as a product, since `%.*s` is a parameter. For a function, define it in "
              "`functions`; for the product, write *.",
              QUOTED(name->text), QUOTED(inside->text), QUOTED(name->text));
}

/* j(j + 1), as for an angular momentum that was left undefined. */
static void doubt_spin(doubter *d, const syntax *factor, const syntax *next)
{
    const syntax *name = factor->kind == SYNTAX_NEGATIVE ? factor->first : factor;
    if (name->kind != SYNTAX_CONSTANT || name->number != I || next->link == '/' ||
        next->kind != SYNTAX_GROUP || next->first->kind != SYNTAX_SUM)
        return;
    const syntax *first = next->first->first, *second = first->next;
    const char letter = *name->text.start;
    if (!second->next &&
        ((is_constant_named(first, letter) && second->kind == SYNTAX_NUMBER) ||
         (is_constant_named(second, letter) && first->kind == SYNTAX_NUMBER && letter == 'j')))
        DOUBT(d, DOUBT_SPIN,
              "`%c` is read as the imaginary unit. If it is a number of the problem, as in %c(%c + 1), "
              "define it in "
              "`parameters`.",
              letter, letter, letter);
}

/* "5 m", with m a mass. Without the space only metres and seconds are likely, since 2L and 2J are products.
 */
static void doubt_unit(doubter *d, const syntax *number, const syntax *next)
{
    const syntax *name = base_of(next);
    if (d->mode >= READ_FORMULA || base_of(number)->kind != SYNTAX_NUMBER || next->link != LINK_IMPLIED ||
        name->kind != SYNTAX_PARAMETER || name->text.length != 1)
        return;
    if (strchr(next->touches ? "ms" : "msgAJKNTVW", *name->text.start))
        DOUBT(
            d, DOUBT_UNIT,
            "`%.*s` is read as the parameter of that name, and not as a unit. Give the number alone; for the "
            "product, write *.",
            QUOTED(name->text));
}

/* x/2y: in a textbook that is often x/(2y). */
static void doubt_divisor(doubter *d, const syntax *before, const syntax *divisor)
{
    const syntax *next = divisor->next;
    if (divisor->link == '/' && next && next->touches && next->kind == SYNTAX_UNKNOWN && next->order == 0 &&
        !next->next && before->holds_variable)
        DOUBT(d, DOUBT_DIVISOR,
              "`%.*s` is read as a factor, and not as a part of the divisor before it: that would not be "
              "linear. To "
              "confirm this, write * before it.",
              QUOTED(next->text));
}

static void doubt_euler(doubter *d)
{
    DOUBT(d, DOUBT_EULER,
          "`e` is read as Euler's number, 2.718... If it is a charge or another quantity, define it in "
          "`parameters`; "
          "otherwise write exp(1).");
}

/* Euler's number is usually raised to a power, and the charge is a factor or squared. A place or a value of e
 * is usual too, as in y(1) = e. */
static bool is_bare_e(const doubter *d, const syntax *s, const syntax *parent)
{
    const bool squared =
        s->kind == SYNTAX_POWER && s->first->next->kind == SYNTAX_NUMBER && s->first->next->number == 2;
    if (!is_constant_named(squared ? s->first : s, 'e') || !parent || d->mode == READ_CONDITION ||
        d->mode == READ_PLACE)
        return false;
    if (parent->kind == SYNTAX_PRODUCT)
        return true;
    return !squared && d->mode != READ_CONSTANT && parent->kind != SYNTAX_BUILTIN &&
           !(parent->kind == SYNTAX_POWER && parent->first == s);
}

static void examine(doubter *d, const syntax *s, const syntax *parent)
{
    if (is_bare_e(d, s, parent))
        doubt_euler(d);
    for (const syntax *child = s->first; child; child = child->next) {
        if (s->kind == SYNTAX_PRODUCT && child->next) {
            doubt_call(d, child, child->next);
            doubt_spin(d, child, child->next);
            doubt_unit(d, child, child->next);
            doubt_divisor(d, child, child->next);
        }
        examine(d, child, s->kind == SYNTAX_NEGATIVE && parent ? parent : s);
    }
}

bool note_doubts(workspace *work, model *m, const syntax *tree, const origin *where, reading mode)
{
    doubter d = {work, m, where, mode, false};
    examine(&d, tree, NULL);
    return !d.failed;
}

bool note_doubt_of_unknown(workspace *work, model *m)
{
    const slice whole = m->fused_unknown, factor = m->fused_factor;
    if (whole.length == 0)
        return true;
    const bool *used = used_definitions(work, m, NULL, 0);
    const definition *named = word_meaning(work, &m->names, factor, READ_FORMULA).definition;
    if (!used ||
        (named ? used[named - m->names.definitions] : !strchr("xt", *factor.start) || is_symbol(whole)))
        return used != NULL;
    doubter d = {work, m, model_field(m), READ_EQUATION, false};
    DOUBT(&d, DOUBT_UNKNOWN, "the unknown is read as the one name `%.*s`. For a product, write `%.*s %.*s`.",
          QUOTED(whole), QUOTED(factor), QUOTED(slice_from(whole, factor.length)));
    return !d.failed;
}
