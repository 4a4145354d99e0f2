/* Numbers, names and calls. */
#include "solver/formula/syntax/advice.h"
#include "solver/formula/syntax/grammar/grammar.h"

#include <stdio.h>

/* Whether the comma of log(1,5) is a decimal one. That of log(x+1,10) is not. */
static bool splits_a_number(const parser *p, const syntax *second)
{
    const bool usual_base = second->kind == SYNTAX_NUMBER && (second->number == 2 || second->number == 10);
    return second->position == p->comma_between_digits + 1 && !usual_base;
}

/* The arguments in the brackets that open here. `b` is NULL for a function of the problem. */
static syntax *arguments(parser *p, token name, const builtin *b)
{
    if (p->token.kind != '(')
        return REFUSE(p, name.position, "`%.*s` is a function. Give it an argument in brackets: %.*s(%.*s).",
                      QUOTED(name.text), QUOTED(name.text), QUOTED(p->names->variable));
    syntax *first = bracketed(p, true);
    size_t count = 0;
    for (const syntax *s = first; s; s = s->next)
        count++;
    const char *wanted = !first      ? NULL
                         : b         ? builtin_arguments_wanted(b, count)
                         : count > 1 ? "one argument"
                                     : NULL;
    const bool one_would_do = !b || (!builtin_arguments_wanted(b, 1) && b->recipe != RECIPE_DIFF);
    if (first && p->comma_between_digits > name.position &&
        (wanted ? one_would_do || count > 2 : one_would_do && count == 2 && splits_a_number(p, first->next)))
        return wanted ? decimal_comma(p, p->comma_between_digits)
                      : REFUSE(p, p->comma_between_digits,
                               "This may be a decimal comma. Write a number as 1.5, and a second argument "
                               "after a space.");
    return wanted ? REFUSE(p, name.position, "`%.*s` takes %s.", QUOTED(name.text), wanted) : first;
}

/* What follows a root without brackets. */
static syntax *radicand(parser *p)
{
    syntax *s = descend(p) ? primary(p) : NULL;
    p->depth--;
    const bool touched = starts_factor(p) && !p->token.spaced && !is_at_name_of(p, MEANS_UNKNOWN);
    if (s && (starts_power(p) || touched))
        return REFUSE(p, p->token.position,
                      "It is ambiguous whether this stands under the root. Use brackets: √(2*x), or √(2)*x.");
    return s;
}

/* The 2 of sin^2(x), sin^{2}(x) or sin²(x). sin^-1(x) has two meanings. */
static syntax *power_of_function(parser *p)
{
    token t = p->token;
    syntax *s = NULL;
    if (accept(p, TOKEN_SUPERSCRIPT)) {
        t.text.length = 0;
        s = make(p, SYNTAX_NUMBER, t, NULL);
    } else if (accept(p, '^') && (p->token.kind == TOKEN_NUMBER || p->token.kind == '(')) {
        s = primary(p);
    } else {
        t.kind = TOKEN_INVALID;
    }
    const syntax *inner = s && s->kind == SYNTAX_GROUP ? s->first : s;
    if (t.kind == TOKEN_INVALID || (inner && (inner->kind != SYNTAX_NUMBER || creal(inner->number) < 0)))
        return REFUSE(
            p, t.position,
            "Put the power after the argument, as in sin(x)^2. The inverse functions are asin, acos and "
            "so on.");
    return s;
}

static syntax *builtin_call(parser *p, token name, const builtin *b)
{
    const token caret = p->token;
    if (caret.kind == TOKEN_PRIMES)
        return REFUSE(p, caret.position, "Put the prime after the argument, as in %.*s(%.*s)'.",
                      QUOTED(name.text), QUOTED(p->names->variable));
    const bool raised = starts_power(p);
    syntax *exponent = raised ? power_of_function(p) : NULL;
    if (raised && !exponent)
        return NULL;
    if (b->recipe == RECIPE_DIFF) {
        syntax *given = arguments(p, name, b);
        syntax *s = given ? diff(p, name, given) : NULL;
        return exponent ? raise_to(p, caret, s, exponent) : s;
    }
    const bool unbracketed = p->token.kind != '(' && starts_factor(p) && !builtin_arguments_wanted(b, 1);
    const bool root_sign = p->token.kind != '(' && slice_equal(name.text, slice_of("√"));
    syntax *s = wrap(p, SYNTAX_BUILTIN, name,
                     root_sign || (unbracketed && b->op == OP_SQRT) ? radicand(p)
                     : unbracketed                                  ? unbracketed_argument(p, b)
                                                                    : arguments(p, name, b));
    if (!s)
        return NULL;
    s->builtin = b;
    s->unbracketed = unbracketed;
    if (unbracketed && !root_sign)
        p->loose_call = (loose_end){s, p->lexer.next};
    return exponent ? raise_to(p, caret, s, exponent) : s;
}

/* Even in a condition, an integrand is read as a part of an equation. */
static syntax *integral(parser *p, token name)
{
    const reading mode = p->mode;
    p->mode = READ_EQUATION;
    syntax *first = bracketed(p, true);
    p->mode = mode;
    if (first && !(first->next && first->next->next && !first->next->next->next))
        return REFUSE(p, name.position,
                      "`integral` takes a formula and its two limits: integral(%.*s, 0, 1).",
                      QUOTED(p->names->unknown));
    name.text = p->names->variable;
    return wrap(p, SYNTAX_INTEGRAL, name, first);
}

/* A function without brackets is taken at the variable, where there is one. */
static syntax *own_function(parser *p, token name)
{
    const int order = primes(p);
    const bool unbracketed = p->token.kind != '(' && (p->mode == READ_FORMULA || p->mode == READ_EQUATION);
    const token variable = {.position = name.position, .text = p->names->variable};
    syntax *s = wrap(p, SYNTAX_FUNCTION, name,
                     unbracketed ? make(p, SYNTAX_VARIABLE, variable, NULL) : arguments(p, name, NULL));
    if (s) {
        s->order = order;
        s->unbracketed = unbracketed;
    }
    return s;
}

static syntax *defined(parser *p, token name, const definition *d)
{
    syntax *s = d->function ? own_function(p, name) : make(p, SYNTAX_PARAMETER, name, NULL);
    if (!s)
        return NULL;
    s->definition = d;
    s->next_mention = *p->mentions;
    *p->mentions = s;
    return s;
}

static syntax *variable(parser *p, token name)
{
    if (p->mode < READ_FORMULA)
        return REFUSE(
            p, name.position,
            "This must be a constant, but it uses the variable `%.*s`. What varies belongs in `functions`.",
            QUOTED(name.text));
    if (p->mode == READ_CONDITION)
        return REFUSE(p, name.position, "A condition holds at points. Put a number in place of `%.*s`.",
                      QUOTED(name.text));
    return make(p, SYNTAX_VARIABLE, name, NULL);
}

/* Whether the name that has just been read carries a prime, here or further on. */
static bool is_primed_from_here(const parser *p, token name)
{
    lexer ahead = p->lexer;
    for (token before = name, t = p->token; t.kind != TOKEN_END; before = t, t = lexer_next(&ahead))
        if (t.kind == TOKEN_PRIMES && slice_equal(before.text, name.text))
            return true;
    return false;
}

static void refuse_undefined(parser *p, token name)
{
    const advice cure = advise_on(p->work, p->names, name.text, p->mode);
    const bool whole = undefined_part(p->work, p->names, name.text, p->mode).length == name.text.length;
    if (whole && p->names->unknowns && p->mode >= READ_EQUATION)
        (void)REFUSE(p, name.position,
                     "The name `%.*s` is not defined. %s If it is an unknown, list it in `unknowns`.",
                     QUOTED(name.text), cure.text);
    else if (whole && p->mode >= READ_EQUATION && is_primed_from_here(p, name))
        (void)REFUSE(
            p, name.position,
            "`%.*s` is differentiated, but there is one unknown, and it is `%.*s`. %s For a system, give an "
            "equation for each unknown.",
            QUOTED(name.text), QUOTED(p->names->unknown), cure.text);
    else
        (void)REFUSE(p, name.position, "The name `%.*s` is not defined. %s", QUOTED(name.text), cure.text);
    fault *f = &p->work->fault;
    if ((size_t)name.text.length + 2 <= sizeof f->undefined)
        (void)snprintf(f->undefined, sizeof f->undefined, "%.*s%c", name.text.length, name.text.start,
                       is_called(name.text) ? '(' : ' ');
}

static syntax *meaningless(parser *p, token name)
{
    const readings products = product_readings(p->work, p->names, name.text, p->mode, false);
    if (!workspace_spend(p->work, 1)) /* the search for a meaning may have been cut short */
        return NULL;
    if (vocabulary_unknown(p->names, name.text) >= 0)
        return REFUSE(p, name.position,
                      "The unknown `%.*s` can stand only in the equation and its conditions.",
                      QUOTED(name.text));
    if (slice_equal(name.text, slice_of("integral")) && is_called(name.text))
        return REFUSE(p, name.position, "An integral can stand only in an equation or a condition.");
    if (products.count > 1)
        return REFUSE(p, name.position,
                      "It is ambiguous whether `%.*s` is `%s` or `%s`. Write the one that you mean.",
                      QUOTED(name.text), products.text[0], products.text[1]);
    refuse_undefined(p, name);
    return NULL;
}

static syntax *named(parser *p)
{
    const meaning m = p->meaning;
    advance(p);
    const token name = p->previous;
    switch (m.kind) {
    case MEANS_VARIABLE:
        return variable(p, name);
    case MEANS_UNKNOWN:
        return unknown(p, name, m.order);
    case MEANS_DEFINITION:
        return defined(p, name, m.definition);
    case MEANS_BUILTIN:
        return builtin_call(p, name, m.builtin);
    case MEANS_INTEGRAL:
        return integral(p, name);
    case MEANS_OPERATOR:
        return operator_d(p, name, m.order);
    case MEANS_CONSTANT: {
        syntax *s = make(p, SYNTAX_CONSTANT, name, NULL);
        if (s)
            s->number = m.number;
        return s;
    }
    default:
        return meaningless(p, name);
    }
}

static syntax *number(parser *p)
{
    const token t = p->token;
    advance(p);
    syntax *s = make(p, SYNTAX_NUMBER, t, NULL);
    if (!s || t.kind == TOKEN_NUMBER)
        return s;
    if (starts_power(p))
        return REFUSE(
            p, p->token.position,
            "It is ambiguous whether the number or only its unit is raised. Use brackets or *: (2i)^2, or "
            "2*i^2.");
    s->number = CMPLX(0, t.number);
    return s;
}

syntax *primary(parser *p)
{
    const token t = p->token;
    if (t.kind == '(')
        return wrap(p, SYNTAX_GROUP, t, bracketed(p, false));
    if (t.kind == TOKEN_NAME)
        return named(p);
    if (t.kind == TOKEN_LEIBNIZ)
        return leibniz(p, t);
    if (is_number_token(t))
        return number(p);
    if (t.kind != '|')
        return unexpected(p, "a number, a name or an opening bracket");
    syntax *s = wrap(p, SYNTAX_BUILTIN, t, bracketed(p, false));
    if (s)
        s->builtin = builtin_function(slice_of("abs"));
    return s;
}
