#include "solver/formula/syntax/notation/read/raised.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/characters.h"

/* A digit after a letter raises that letter again, as in e⁻ˣ². */
static void push_lowered(reader *r, slice plain)
{
    const char c = *plain.start;
    if (c == '(' || c == ')') {
        (c == '(' ? push_opening : push_closing)(r, SHAPE_ROUND, plain);
    } else if (is_digit(c) && r->last->kind == LEXEME_NUMBER) {
        extend_text(r, r->last, plain);
    } else if (is_digit(c)) {
        if (r->last->kind == LEXEME_NAME)
            push_lexeme(r, LEXEME_SIGN, slice_of("^"));
        push_lexeme(r, LEXEME_NUMBER, plain);
    } else {
        push_lexeme(r, is_letter(c) ? LEXEME_NAME : LEXEME_SIGN, plain);
    }
}

static void read_exponent(reader *r, const char *end)
{
    r->wanted = 0;
    push_lexeme(r, LEXEME_SIGN, slice_of("^"));
    push_opening(r, SHAPE_CURLY, slice_of("{"));
    for (int bytes; r->next < end && proceed(r->t, 0.2); skip_bytes(r, bytes)) {
        r->start = r->position;
        push_lowered(r, lowered(character_at(r->next, &bytes)));
    }
    push_closing(r, SHAPE_CURLY, slice_of("}"));
}

bool read_raised(reader *r)
{
    int length = 0, bytes;
    bool letters = false;
    for (slice plain; (plain = lowered(character_at(r->next + length, &bytes))).length; length += bytes)
        letters = letters || is_letter(*plain.start);
    if (letters)
        read_exponent(r, r->next + length);
    else if (length > 0)
        push_lexeme(r, LEXEME_RAISED, take_bytes(r, length));
    return length > 0;
}
