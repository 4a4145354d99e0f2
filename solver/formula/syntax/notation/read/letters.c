#include "solver/formula/syntax/notation/read/letters.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/characters.h"

#include <stdio.h>

enum { LONGEST_LETTER = 16 }; /* of a Greek letter's name */

/* The letter itself, unless the job has defined its name. As a word, a forgotten mu could be taken for m u,
 * and gamma for the function. */
static slice greek_letter(const reader *r, slice word)
{
    const slice letter = word.length > 0 && !(*word.start & 0x80) ? greek_twin(word) : (slice){0};
    const bool as_word =
        letter.length && (vocabulary_defines(r->t->names, word) || slice_equal(word, slice_of("hbar")));
    return as_word ? greek_twin(letter) : letter;
}

/* A letter's second shape is the same name, unless the text has the first too or the job tells them apart. */
static slice variant_letter(reader *r, slice word, const char *first_shape)
{
    static const char *const VARIANTS[] = {"varepsilon", "vartheta", "varphi",
                                           "varrho",     "varsigma", "varkappa"};
    for (size_t i = 0; i < sizeof VARIANTS / sizeof *VARIANTS; i++) {
        const slice variant = slice_of(VARIANTS[i]);
        if (slice_equal(word, slice_from(variant, 3)) && proceed(r->t, 0.001 * (r->t->end - r->t->text)))
            return vocabulary_defines(r->t->names, variant) || strstr(r->t->text, first_shape)
                       ? variant
                       : greek_letter(r, word);
    }
    return (slice){0};
}

slice letter_of_command(reader *r, slice command)
{

    if (command.length <= 3 || command.length > LONGEST_LETTER || memcmp(command.start, "var", 3) != 0)
        return greek_letter(r, command);
    char first_shape[LONGEST_LETTER + 1];
    const slice word = slice_from(command, 3);
    (void)snprintf(first_shape, sizeof first_shape, "\\%.*s", word.length, word.start);
    const slice variant = variant_letter(r, word, first_shape);
    return variant.length ? variant : greek_letter(r, word);
}

static bool strip_prefix(slice *text, const char *prefix)
{
    const int length = (int)strlen(prefix);
    const bool found = text->length > length && memcmp(text->start, prefix, length) == 0;
    *text = slice_from(*text, found ? length : 0);
    return found;
}

/* Of Omega, CapitalOmega or CurlyPhi. */
static slice letter_of_name(reader *r, slice name)
{
    if (strip_prefix(&name, "Capital"))
        return greek_letter(r, name);
    const bool curly = strip_prefix(&name, "Curly");
    if (name.length > LONGEST_LETTER)
        return (slice){0};
    char small[LONGEST_LETTER], first_shape[LONGEST_LETTER + 4];
    for (int i = 0; i < name.length; i++)
        small[i] = (char)(name.start[i] | 0x20);
    (void)snprintf(first_shape, sizeof first_shape, "\\[%.*s]", name.length, name.start);
    const slice word = {small, name.length};
    return curly ? variant_letter(r, word, first_shape) : greek_letter(r, word);
}

static bool push_named_sign(reader *r, slice name)
{
    static const struct {
        const char *name, *text;
        lexeme_kind kind;
        unsigned marks;
    } SIGNS[] = {{"Pi", "π", LEXEME_NAME, 0},
                 {"ExponentialE", "E", LEXEME_NAME, MARK_LIBRARY},
                 {"ImaginaryI", "I", LEXEME_NAME, MARK_LIBRARY},
                 {"Infinity", "∞", LEXEME_SIGN, 0},
                 {"Degree", "°", LEXEME_SIGN, 0},
                 {"Prime", "'", LEXEME_PRIMES, 0},
                 {"Equal", "==", LEXEME_SIGN, 0},
                 {"NotEqual", "!=", LEXEME_SIGN, 0},
                 {"LessEqual", "<=", LEXEME_SIGN, 0},
                 {"GreaterEqual", ">=", LEXEME_SIGN, 0},
                 {"And", "&&", LEXEME_SIGN, 0},
                 {"Or", "or", LEXEME_SIGN, 0},
                 {"Rule", "->", LEXEME_SIGN, 0},
                 {"Times", "*", LEXEME_SIGN, 0}};
    for (size_t i = 0; i < sizeof SIGNS / sizeof *SIGNS; i++) {
        if (slice_equal(name, slice_of(SIGNS[i].name))) {
            widen_gap(r, GAP_APART);
            push_lexeme(r, SIGNS[i].kind, slice_of(SIGNS[i].text))->marks = SIGNS[i].marks;
            widen_gap(r, GAP_APART);
            return true;
        }
    }
    return false;
}

/* In Mathematica such a letter is one with the letters and digits that it touches. */
void read_named_character(reader *r)
{
    const slice whole = take_bytes(r, named_character_length(r->next)),
                name = {whole.start + 2, whole.length - 3};
    if (push_named_sign(r, name))
        return;
    const slice letter = letter_of_name(r, name);
    if (letter.length == 0) {
        REFUSE(r->t, r->start, "`%.*s` is not known. Write a name of letters and digits for it.",
               QUOTED(whole));
        return;
    }
    if (r->last->kind == LEXEME_NAME && r->gap == GAP_NONE)
        extend_text(r, r->last, letter);
    else
        push_lexeme(r, LEXEME_NAME, letter);
    int ending = 0;
    while (r->next[ending] > 0 && (is_letter(r->next[ending]) || is_digit(r->next[ending])))
        ending++;
    extend_text(r, r->last, take_bytes(r, ending));
}
