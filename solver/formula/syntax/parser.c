#include "solver/formula/syntax/parser.h"

#include "solver/formula/syntax/grammar/grammar.h"

/* Gives the place to each unknown that has none of its own. */
static void take_at(syntax *s, syntax *place)
{
    for (; s; s = s->next)
        if (s->kind == SYNTAX_UNKNOWN)
            s->first = s->first ? s->first : place;
        else if (s->kind != SYNTAX_INTEGRAL)
            take_at(s->first, place);
}

/* The end of y = 1 at x = 0, or of y = 1 at 0. */
static syntax *at_place(parser *p, syntax *condition)
{
    accept_variable_and(p, '=');
    syntax *place = sum(p);
    if (place)
        take_at(condition, place);
    return place;
}

static syntax *whole(parser *p)
{
    if (p->token.kind == TOKEN_END)
        return REFUSE(p, 0, "The formula is empty.");
    syntax *first = comparison(p), *last = first;
    if (last && p->mode >= READ_EQUATION && accept(p, '='))
        last = append(p, last, '=', p->previous, comparison);
    if (last && p->mode == READ_CONDITION && accept(p, TOKEN_AT) && !at_place(p, first))
        return NULL;
    if (last && p->token.kind == '=')
        return REFUSE(p, p->token.position, "%s",
                      p->mode >= READ_EQUATION
                          ? "There is a second `=`. Put a comma or a line break between two equations."
                          : "This is a formula, not an equation. Keep only its right side.");
    if (last && p->token.kind != TOKEN_END)
        return unexpected(p, "an operator");
    return list(p, SYNTAX_EQUATION, first, last);
}

bool formula_text(workspace *work, const vocabulary *names, const problem_limits *limits, const value *source,
                  translation *out)
{
    if (source->positions) {
        *out = (translation){source->text, source->positions, source->dotted};
        return true;
    }
    if (strlen(source->text) > limits->formula_bytes)
        return fault_set(
            &work->fault, FAULT_LIMIT, &source->where,
            "The formula is longer than %zu bytes. Move parts of it into `functions`, or use a table.",
            limits->formula_bytes);
    return translate(work, names, source->text, &source->where, out);
}

syntax *syntax_parse(workspace *work, const vocabulary *names, const problem_limits *limits,
                     const value *source, reading mode, syntax **mentions)
{
    parser p = {.work = work,
                .names = names,
                .where = &source->where,
                .mode = mode,
                .depth_limit =
                    limits->formula_depth < DEEPEST_FORMULA ? limits->formula_depth : DEEPEST_FORMULA,
                .comma_between_digits = -1,
                .mentions = mentions};
    if (!source->text) {
        syntax *s = make(&p, SYNTAX_NUMBER, p.token, NULL);
        if (s)
            s->number = source->number;
        return s;
    }
    translation plain;
    if (!formula_text(work, names, limits, source, &plain))
        return NULL;
    p.lexer = (lexer){.next = plain.text, .positions = plain.positions, .names = names};
    advance(&p);
    return whole(&p);
}
