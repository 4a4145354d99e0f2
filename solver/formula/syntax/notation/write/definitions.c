/* Functions as programs define them. */
#include "solver/formula/syntax/notation/write/writer.h"

/* The body of @(x) ..., lambda x: ... or x -> ..., whose x is put in *argument; NULL for anything else. */
static const lexeme *anonymous_function(span s, const lexeme **argument)
{
    const lexeme *l = s.from;
    if (s.to - l > 4 && is_sign(l, "@") && opens(l + 1, SHAPE_ROUND) && is_one_name(inside(l + 1))) {
        *argument = l + 2;
        return l + 4;
    }
    l += s.to - l > 3 && spells(l, "lambda") && is_sign(l + 2, ":");
    *argument = l;
    return s.to - l > 2 && l->kind == LEXEME_NAME && is_sign(l + 1, l > s.from ? ":" : "->") ? l + 2 : NULL;
}

static void put_definition(writer *w, const lexeme *name, slice argument, span body)
{
    put_copy(w, name);
    put_text(w, name + 1, "(");
    put_slice(w, name + 1, argument);
    put_text(w, name + 1, ") = ");
    put_expression(w, body);
}

/* V[x_] := x^2, V = @(x) x.^2, or such a function by itself. */
bool try_function(writer *w, span s)
{
    const lexeme *name = s.from, *argument, *body = anonymous_function(s, &argument);
    if (body && (argument != name || (name->role == ROLE_VARIABLE && !(w->t->marks & MARK_LATEX)))) {
        if (w->t->names->variable.length && argument->role != ROLE_VARIABLE)
            REFUSE(
                w->t, argument->position,
                "This function is not written in the variable `%.*s`. Keep its formula, and name it with its "
                "argument, as in \"f(%.*s)\".",
                QUOTED(w->t->names->variable), QUOTED(argument->text));
        put_expression(w, (span){body, s.to});
        return true;
    }
    if (name->kind != LEXEME_NAME || s.to - name < 5)
        return false;
    body = is_any_sign(name + 1, "= := ") ? anonymous_function((span){name + 2, s.to}, &argument) : NULL;
    if (body) {
        put_definition(w, name, argument->text, (span){body, s.to});
        return true;
    }
    const slice pattern = name[2].text;
    if (!opens(name + 1, SHAPE_SQUARE) || !is_one_name(inside(name + 1)) || name[2].role != ROLE_FREE ||
        pattern.start[pattern.length - 1] != '_' || !is_any_sign(name + 4, "= := "))
        return false;
    put_definition(w, name, (slice){pattern.start, pattern.length - 1}, (span){name + 5, s.to});
    return true;
}
