#include "solver/formula/syntax/notation/lexeme.h"

#include "solver/formula/syntax/alphabet.h"

bool is_listed(slice text, const char *list)
{
    for (const char *end; (end = strchr(list, ' ')); list = end + 1)
        if (slice_equal(text, (slice){list, (int)(end - list)}))
            return true;
    return false;
}

bool is_any_sign(const lexeme *l, const char *signs)
{
    return l->kind == LEXEME_SIGN && is_listed(l->text, signs);
}

bool is_any_word(const lexeme *l, const char *words)
{
    return l->kind == LEXEME_NAME && l->role < ROLE_VARIABLE && is_listed(l->text, words);
}

bool is_equals(const lexeme *l)
{
    return is_any_sign(l, "= == := ");
}

bool is_comparison(const lexeme *l)
{
    return is_any_sign(l, "< > <= >= != ≤ ≥ ≠ ");
}

bool ends_operand(const lexeme *l)
{
    return l->kind == LEXEME_NAME || l->kind == LEXEME_NUMBER || l->kind == LEXEME_PRIMES ||
           l->kind == LEXEME_RAISED || l->kind == LEXEME_CLOSE || is_any_sign(l, "! ° ∞ ");
}

const lexeme *find_any(span s, const char *texts)
{
    while (s.from < s.to && !is_any_sign(s.from, texts) && !is_any_word(s.from, texts))
        s.from = after(s.from);
    return s.from;
}

span take_item(span *rest)
{
    const span item = {rest->from, find_any(*rest, ", ")};
    rest->from = item.to + 1;
    return item;
}

span arguments_of(const lexeme *open)
{
    return inside(opens(open, SHAPE_INVISIBLE) ? open + 1 : open);
}

int split_arguments(const lexeme *open, span *out, int room)
{
    int count = 0;
    for (span rest = arguments_of(open); !is_empty(rest); count++) {
        const span item = take_item(&rest);
        if (count < room)
            out[count] = item;
    }
    return count;
}

span without_braces(span s)
{
    while (is_single(s) && opens(s.from, SHAPE_INVISIBLE))
        s = inside(s.from);
    return s;
}

span without_brackets(span s)
{
    while (is_single(s) && s.from->kind == LEXEME_OPEN && s.from->shape <= SHAPE_INVISIBLE)
        s = inside(s.from);
    return s;
}

const lexeme *argument_end(const lexeme *l, const lexeme *limit)
{
    for (int wanted = 1; wanted > 0 && l < limit; wanted--) {
        const lexeme_kind kind = l->kind;
        l = after(l);
        if ((kind == LEXEME_ROOT || kind == LEXEME_DERIVATIVE) && l < limit && opens(l, SHAPE_SQUARE))
            l = after(l);
        if (kind == LEXEME_DERIVATIVE && l < limit) { /* \dv{x} or \dv{y}{x} */
            l = after(l);
            wanted += l->braced || opens(l, SHAPE_INVISIBLE);
        }
        wanted += kind == LEXEME_FRACTION ? 2 : kind == LEXEME_ROOT || kind >= LEXEME_FUNCTION;
    }
    return l;
}

int small_whole_number(span s)
{
    if (!is_single(s) || s.from->kind != LEXEME_NUMBER || s.from->text.length > 2)
        return -1;
    int number = 0;
    for (int i = 0; i < s.from->text.length; i++) {
        if (!is_digit(s.from->text.start[i]))
            return -1;
        number = 10 * number + s.from->text.start[i] - '0';
    }
    return number;
}

bool holds_role(span s, name_role role)
{
    for (const lexeme *l = s.from; l < s.to; l++)
        if (l->kind == LEXEME_NAME && l->role == role)
            return true;
    return false;
}
