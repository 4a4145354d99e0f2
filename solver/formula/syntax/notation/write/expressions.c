/* An expression, from left to right: operands with what follows them, brackets and signs. */
#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/write/writer.h"

bool go_deeper(writer *w, const lexeme *at)
{
    return within_depth(w->t, ++w->depth, at->position);
}

void put_argument(writer *w, span s)
{
    const lexeme *comma = find_any(s, ", ");
    if (comma < s.to)
        REFUSE(w->t, comma->position,
               "One formula should stand here, without a comma. Join tests with `and` or `or`.");
    put_expression(w, s);
}

/* A name that means nothing yet may turn out to be touching letters. */
static bool needs_no_brackets(const lexeme *l)
{
    int bytes;
    if (l->kind != LEXEME_NAME)
        return l->kind == LEXEME_NUMBER || opens(l, SHAPE_ROUND) || is_sign(l, "∞");
    character_at(l->text.start, &bytes);
    return l->role == ROLE_PARAMETER ||
           (bytes == l->text.length && l->role <= ROLE_VARIABLE && l->role != ROLE_FREE);
}

void put_operand(writer *w, span s)
{
    s = without_braces(s);
    if (is_single(s) && needs_no_brackets(s.from)) {
        put_expression(w, s);
        return;
    }
    put_opening(w, s.from);
    put_expression(w, s);
    put_text(w, s.to, ")");
}

static void put_items(writer *w, span rest)
{
    for (const lexeme *end = rest.to; rest.from <= end && !w->t->failed;) {
        const span item = take_item(&rest);
        put_expression(w, item);
        if (item.to < end)
            put_copy(w, item.to);
    }
}

void put_form(writer *w, const lexeme *at, const char *form, const span *arguments)
{
    put_gap(w, at);
    if (w->callable && (*form == '(' || *form == '{'))
        put_text(w, at, "*");
    while (*form && !w->t->failed) {
        int characters;
        const slice word = name_at(form, &characters);
        if (*form == '#' && form[1] == '*')
            put_items(w, arguments_of(at + 1));
        else if (*form == '#' || *form == '@')
            (*form == '#' ? put_argument : put_operand)(w, arguments[form[1] - '1']);
        else if (word.length)
            put_function_name(w, at, word);
        else
            put_touching(w, at, (slice){form, 1});
        form += *form == '#' || *form == '@' ? 2 : word.length ? word.length : 1;
    }
}

/* Braces are not seen, so they group only what would otherwise come apart. */
static void put_braces(writer *w, const lexeme *open)
{
    const span content = inside(open);
    const bool raised = is_sign(after(open), "^");
    if (find_any(content, "over ") < content.to ||
        (operand_end(w, content) == content.to && !(raised && find_any(content, "^ ") < content.to) &&
         content.from->kind != LEXEME_SIGN)) {
        put_slice(w, open, slice_of(w->bytes > 0 && content.from->kind <= LEXEME_NUMBER ? " " : ""));
        put_expression(w, content);
    } else {
        put_operand(w, content);
    }
}

void put_group(writer *w, const lexeme *open)
{
    static const char *const FORMS[] = {[SHAPE_BARS] = "abs(#1)",
                                        [SHAPE_FLOOR] = "floor(#1)",
                                        [SHAPE_CEILING] = "ceil(#1)",
                                        [SHAPE_BLANK] = "(#1)"};
    const span content = inside(open);
    put_gap(w, open);
    if (open->shape == SHAPE_CASES) {
        put_cases(w, open);
    } else if (open->shape == SHAPE_INVISIBLE) {
        put_braces(w, open);
    } else if (open->shape >= SHAPE_BARS) {
        put_form(w, open, FORMS[open->shape], &content);
    } else {
        const bool as_typed = !(w->t->marks & MARK_LATEX);
        put_slice(w, open, as_typed ? open->text : slice_of("("));
        put_items(w, content);
        put_slice(w, content.to, as_typed ? content.to->text : slice_of(")"));
    }
}

const lexeme *operand_end(const writer *w, span rest)
{
    span below;
    if (leibniz_slash(w, rest, &below))
        return below.to;
    const lexeme *l = argument_end(rest.from, rest.to);
    while (l < rest.to && l->kind == LEXEME_PRIMES && l - rest.from <= MAX_ORDER)
        l++;
    if (w->t->marks & MARK_LATEX && l < rest.to && is_sign(l, "^"))
        l = argument_end(l + 1, rest.to);
    return l < rest.to && rest.from->kind == LEXEME_NAME && opens_call(l) ? after(l) : l;
}

/* The end of a method, as in y(x).diff(x), or of a place, as in y'|_{x=0}; `l` itself if there is neither. */
static const lexeme *suffix_end(const lexeme *l, const lexeme *limit)
{
    if (limit - l >= 4 && is_sign(l, ".") && l[1].kind == LEXEME_NAME && opens(l + 2, SHAPE_ROUND))
        return after(l + 2);
    const lexeme *underscore = l + (l < limit && is_sign(l, "|"));
    if (limit - underscore < 2 || !is_sign(underscore, "_"))
        return l;
    const span place = without_braces(alone(underscore + 1));
    const bool barred = underscore > l || (l[-1].kind == LEXEME_CLOSE && l[-1].shape == SHAPE_BLANK);
    return barred || find_any(place, "= ") < place.to ? argument_end(underscore + 1, limit) : l;
}

static void put_method(writer *w, span operand, const lexeme *name)
{
    span arguments[2];
    const int count = split_arguments(name + 1, arguments, 2);
    if (spells(name, "diff"))
        put_derivative(w, name, operand, inside(name + 1));
    else if (spells(name, "subs") && count == 2)
        put_substitution(w, operand, arguments[0], arguments[1]);
    else if (spells(name, "subs") && count == 1 && opens(arguments[0].from, SHAPE_CURLY))
        put_evaluation(w, operand, arguments[0]);
    else if ((spells(name, "doit") || spells(name, "evalf")) && count == 0)
        put_operand(w, operand);
    else
        REFUSE(
            w->t, name->position,
            "The method `%.*s` is not read. Write out its result; only .diff(x) and .subs(x, 0) are known.",
            QUOTED(name->text));
}

/* An operand with one suffix or more. The last one applies to all before it. */
static const lexeme *try_suffixed(writer *w, span rest, const lexeme *end)
{
    const lexeme *last = NULL;
    for (const lexeme *next; (next = suffix_end(end, rest.to)) != end && proceed(w->t, 0.1); end = next)
        last = end;
    if (!last)
        return NULL;
    put_gap(w, rest.from);
    if (is_sign(last, "."))
        put_method(w, (span){rest.from, last}, last + 1);
    else if (end < rest.to && is_sign(end, "^"))
        REFUSE(w->t, last->position, "Write out the difference of the two values, as in y(1) - y(0).");
    else
        put_evaluation(w, (span){rest.from, last}, (span){last + 1 + is_sign(last, "|"), end});
    return end;
}

static const lexeme *put_sign(writer *w, span rest)
{
    const lexeme *l = rest.from, *end = try_negation(w, rest);
    if (end)
        return end;
    const bool raises_brackets =
        opens(l + 1, SHAPE_CURLY) && opens(l + 2, SHAPE_ROUND) && is_single(inside(l + 1));
    if (is_sign(l, "^") && l + 1 < rest.to && (w->t->marks & MARK_LATEX || raises_brackets))
        return put_exponent(w, rest);
    if (is_sign(l, "^") && w->t->marks & MARK_MATLAB && l + 1 < rest.to &&
        is_sign(operand_end(w, (span){l + 1, rest.to}), "^"))
        REFUSE(w->t, l->position,
               "MATLAB reads a^b^c from the left, and others from the right. Use brackets.");
    if (is_sign(l, "\\in"))
        REFUSE(w->t, l->position,
               "Write a test as a < x < b, and give the variable's range as x \\in [a, b] or as `domain`.");
    if (is_sign(l, "->"))
        REFUSE(w->t, l->position,
               "Write a limit as y -> 0 as x -> inf, or as y(inf) = 0, and a function as V(x) = x^2.");
    if (is_sign(l, "_"))
        REFUSE(w->t, l->position,
               "A subscript stands on a name, and holds letters and digits. Give this quantity a name such "
               "as k_1.");
    put_copy(w, l);
    if (w->testing && is_sign(l, "="))
        put_text(w, l, "=");
    return l + 1;
}

/* Mathematica reads 1/2 x as x/2, where the language would ask which is meant. */
static bool follows_divisor(const writer *w, span s, const lexeme *l)
{
    const lexeme *last = l - 1;
    if (!(w->t->marks & MARK_MATHEMATICA) || l == s.from || l->gap < GAP_SPACE ||
        (l->kind != LEXEME_NAME && !opens(l, SHAPE_ROUND)) || is_word(l, "at"))
        return false;
    for (int power = 0; power < 2 && last > s.from; power++, last -= 2) {
        const bool closes = last->kind == LEXEME_CLOSE;
        if (!closes && last->kind != LEXEME_NUMBER && last->role != ROLE_PARAMETER &&
            last->role != ROLE_VARIABLE && last->role != ROLE_CONSTANT && !is_word(last, "Pi"))
            return false;
        if (builtin_function(last->text) || is_differential(last - 1))
            return false;
        last -=
            closes ? last->reach + (last->shape == SHAPE_SQUARE && last[-last->reach - 1].kind == LEXEME_NAME)
                   : 0;
        if (!is_sign(last - 1, "^"))
            return is_sign(last - 1, "/");
    }
    return false;
}

static const lexeme *put_next(writer *w, span rest)
{
    const lexeme *l = rest.from;
    if (l->kind == LEXEME_SIGN)
        return put_sign(w, rest);
    const lexeme *end = try_suffixed(w, rest, operand_end(w, rest));
    span below;
    const lexeme *slash = end ? NULL : leibniz_slash(w, rest, &below);
    if (slash && try_leibniz(w, l, (span){l, slash}, below))
        return below.to;
    end = end ? end : try_raised_order(w, rest);
    end = end ? end : try_d_operator(w, rest);
    if (end)
        return end;
    if (l->kind == LEXEME_NAME)
        return put_name(w, rest);
    if (l->kind >= LEXEME_FRACTION)
        return put_command(w, rest);
    if (l->kind == LEXEME_OPEN)
        put_group(w, l);
    else if (l->kind != LEXEME_PRIMES || l[-1].kind != LEXEME_CLOSE || may_differentiate(w, l))
        put_copy(w, l);
    w->callable = w->callable || l->kind == LEXEME_PRIMES;
    return after(l);
}

static void put_terms(writer *w, span s)
{
    for (const lexeme *l = s.from; l < s.to && proceed(w->t, 0.5); l = put_next(w, (span){l, s.to}))
        if (follows_divisor(w, s, l))
            put_text(w, l, "*");
}

void put_expression(writer *w, span s)
{
    if (go_deeper(w, s.from) && !is_empty(s) && proceed(w->t, 0.1 * (s.to - s.from))) {
        const lexeme *over = find_any(s, "over "), *rule = find_any(s, "/. ");
        if (over < s.to && over->kind == LEXEME_SIGN)
            put_fraction(w, over, (span){s.from, over}, (span){over + 1, s.to});
        else if (rule < s.to)
            put_evaluation(w, (span){s.from, rule}, (span){rule + 1, s.to});
        else if (!try_logic(w, s))
            put_terms(w, s);
    }
    w->depth--;
}
