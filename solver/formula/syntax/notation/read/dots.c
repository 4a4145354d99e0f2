#include "solver/formula/syntax/notation/read/dots.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/characters.h"
#include "solver/formula/syntax/notation/roles.h"

enum { LONGEST_SUBSCRIPT = 30 }; /* bytes */

/* The length of the 1, ₁ or _1 that comes next. */
static int subscript_length(const char *text)
{
    enum { FIRST_SUBSCRIPT = 0x2080, LAST_SUBSCRIPT = 0x209C };
    int length = 0, bytes;
    if (text[0] == '_')
        return text[1] == '{' || text[1] == '\\' ? 0 : name_at(text, &bytes).length;
    for (int c; c = character_at(text + length, &bytes),
                is_digit(c) || (c >= FIRST_SUBSCRIPT && c <= LAST_SUBSCRIPT);)
        length += bytes;
    return length;
}

static bool holds_any(const char *text, const char *const *pieces)
{
    while (*pieces && !strstr(text, *pieces))
        pieces++;
    return *pieces != NULL;
}

/* Notes which letters the text has without dots, and whether it writes derivatives in any other way. */
static void survey(reader *r)
{
    static const char *const DERIVATIVES[] = {"'", "\"", "`", "‴", "⁗", "⁽", "diff", "/d", "/ d", "{d", NULL};
    static const char *const RAISED[] = {"^(", "^[", "^{", "^ ", "**", NULL}; /* as in y^(4) */
    const char *text = r->t->text;
    r->surveyed = true;
    r->differentiates = holds_any(text, DERIVATIVES);
    r->raises = holds_any(text, RAISED);
    for (int bytes; *text && proceed(r->t, 0.3); text += bytes) {
        const slice name = name_at(text, &bytes);
        bytes = name.length ? name.length : 1;
        int stem = 0;
        while (stem < name.length && !subscript_length(text + stem))
            stem++;
        const name_role role = stem ? role_in_vocabulary(r->t->names, name) : ROLE_BUILTIN;
        if ((role == ROLE_FREE || role == ROLE_VARIABLE) && !(text[stem - 1] & 0x80))
            r->ends_free_name[(int)text[stem - 1]] = true;
    }
}

/* ü and ÿ are also letters. They are derivatives where they end a name that means nothing, and either u or y
 * is the unknown or nothing else is differentiated. */
static bool means_derivative(reader *r, slice name, const char *letter)
{
    int bytes, base;
    dots_of(character_at(letter, &bytes), &base);
    const slice subscript = {letter + bytes, subscript_length(letter + bytes)};
    const char *end = name.start + name.length;
    if (subscript.start + subscript.length < end - (end[-1] == '_') || subscript.length > LONGEST_SUBSCRIPT ||
        vocabulary_defines(r->t->names, name))
        return false;
    char undotted[1 + LONGEST_SUBSCRIPT] = {(char)base};
    memcpy(undotted + 1, subscript.start, subscript.length);
    const name_role role = role_in_vocabulary(r->t->names, (slice){undotted, 1 + subscript.length});
    if (knows_unknowns(r->t) || role > ROLE_VARIABLE)
        return role == ROLE_UNKNOWN;
    if (!r->surveyed)
        survey(r);
    if (r->differentiates)
        return r->ends_free_name[base] && !is_provisional(r->t);
    return r->ends_free_name[base] || (!r->raises && !strchr("([{", *end ? *end : ' '));
}

/* The dots that combine with the character before `text`. */
static int combining_dots(const char *text, int *bytes)
{
    int base;
    const int c = character_at(text, bytes), dots = c >= 0x80 ? dots_of(c, &base) : 0;
    return dots && !base ? dots : 0;
}

/* Dots on the last letter of a name belong to that letter alone, unless the name is one as a whole. */
static int length_before_combining(const reader *r, slice name)
{
    int bytes, last = name.length - 1;
    if (!combining_dots(name.start + name.length, &bytes))
        return name.length;
    while ((name.start[last] & 0xC0) == 0x80)
        last--;
    const bool whole = subscript_length(name.start + last) || memchr(name.start, '_', name.length) ||
                       greek_twin(name).length || vocabulary_defines(r->t->names, name);
    return whole ? 0 : last;
}

int undotted_length(reader *r, slice name)
{
    const char *letter = first_dotted_letter(name);
    if (letter && letter > name.start && means_derivative(r, name, letter))
        return (int)(letter - name.start);
    const int length = length_before_combining(r, name);
    return length ? length : name.length;
}

static void push_dotted(reader *r, slice stem, int dots)
{
    widen_gap(r, GAP_APART);
    lexeme *name = push_lexeme(r, LEXEME_NAME, stem);
    if (subscript_length(r->next))
        extend_text(r, name, take_bytes(r, subscript_length(r->next)));
    *++r->last = (lexeme){.kind = LEXEME_PRIMES, .text = {"''''", dots}, .position = r->start};
    r->t->dotted = true;
}

bool read_dotted_letter(reader *r)
{
    static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    int bytes, base, characters;
    const slice name = name_at(r->next, &characters);
    int dots = dots_of(character_at(r->next, &bytes), &base);
    if (base && (name.length == 0 || means_derivative(r, name, r->next))) {
        skip_bytes(r, bytes);
        push_dotted(r, (slice){strchr(LETTERS, base), 1}, dots);
        return true;
    }
    if (name.length == 0 || length_before_combining(r, name) > 0)
        return false;
    dots = combining_dots(name.start + name.length, &bytes);
    skip_bytes(r, name.length + bytes);
    push_dotted(r, name, dots);
    return true;
}
