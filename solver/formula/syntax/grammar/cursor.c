/* Moving through the tokens, making nodes, and saying what is wrong with a token that does not fit. */
#include "solver/formula/syntax/grammar/grammar.h"

/* Finds the meaning of a name, and leaves all but the first factor of a word for the next token. */
static void read_name(parser *p)
{
    token *t = &p->token;
    p->meaning = word_meaning(p->work, p->names, t->text, p->mode);
    const int rest = p->meaning.kind ? t->text.length - p->meaning.length : 0;
    if (rest > 0 && p->mode < READ_FORMULA && is_number_token(p->previous) && is_unit(t->text)) {
        p->meaning.kind = MEANS_NOTHING; /* 5 nm is not 5 n m */
    } else if (p->meaning.kind) {
        lexer_unread(&p->lexer, rest);
        t->text = p->meaning.name;
    }
}

void advance(parser *p)
{
    p->previous = p->token;
    p->token = lexer_next(&p->lexer);
    if (p->token.kind == TOKEN_NAME)
        read_name(p);
    if (p->token.kind == TOKEN_NUMBER && !p->token.spaced && p->previous.kind == ',' && p->brackets > 0) {
        const char before = p->previous.text.start[-1];
        if (before >= '0' && before <= '9')
            p->comma_between_digits = p->previous.position;
    }
}

bool accept_variable_and(parser *p, int kind)
{
    lexer ahead = p->lexer;
    if (!is_at_name_of(p, MEANS_VARIABLE) || lexer_next(&ahead).kind != kind)
        return false;
    advance(p);
    return accept(p, kind);
}

syntax *make(parser *p, syntax_kind kind, token at, syntax *first)
{
    syntax *s = workspace_spend(p->work, 0.05) ? workspace_take(p->work, 1, sizeof *s) : NULL;
    if (!s)
        return NULL;
    *s = (syntax){.kind = kind,
                  .position = at.position,
                  .holds_unknown = kind == SYNTAX_UNKNOWN || kind == SYNTAX_INTEGRAL,
                  .holds_variable = kind == SYNTAX_VARIABLE,
                  .operates = kind == SYNTAX_OPERATOR,
                  .text = at.text,
                  .number = at.number,
                  .first = first};
    for (const syntax *child = first; child; child = child->next) {
        s->holds_unknown |= child->holds_unknown;
        s->holds_variable |= child->holds_variable;
        s->operates = child->operates || (s->operates && kind != SYNTAX_APPLICATION);
    }
    return s;
}

bool descend(parser *p)
{
    return ++p->depth <= p->depth_limit ||
           FORMULA_FAULT(
               p->work, FAULT_LIMIT, p->where, p->token.position,
               "The formula is nested more than %zu levels deep. Move parts of it into `functions`.",
               p->depth_limit);
}

syntax *decimal_comma(parser *p, int position)
{
    return REFUSE(p, position, "This looks like a decimal comma. Write numbers with a point, as in 1.5.");
}

syntax *unexpected(parser *p, const char *wanted)
{
    const token t = p->token;
    if (t.kind == TOKEN_INVALID)
        return REFUSE(p, t.position, "`%.*s` %s.", QUOTED(t.text), t.complaint);
    if (t.kind == TOKEN_END)
        return REFUSE(p, t.position, "The formula ends where %s should follow.", wanted);
    if (t.kind == ',' && p->previous.kind == TOKEN_NUMBER && is_number_token(lexer_next(&p->lexer)))
        return decimal_comma(p, t.position);
    if (t.kind == ')' && p->brackets == 0)
        return REFUSE(p, t.position, "This bracket closes nothing. Remove it, or open one before it.");
    if (t.kind == TOKEN_AT && p->mode != READ_CONDITION)
        return REFUSE(p, t.position,
                      "`at` belongs in a condition, as in y = 1 at x = 0. For a product write a*t.");
    return REFUSE(p, t.position, "Found `%.*s` where %s should stand.", QUOTED(t.text), wanted);
}
