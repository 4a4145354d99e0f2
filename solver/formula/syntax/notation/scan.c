#include "solver/formula/syntax/notation/scan.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/characters.h"
#include "solver/formula/syntax/notation/functions.h"

#include <stdint.h>

enum { CERTAIN = MARK_SUSPECT | MARK_FOREIGN };

typedef struct {
    const vocabulary *names;
    unsigned marks;
    int depth;

    /* A bit for each bracket that is open, the innermost lowest. */
    uint64_t calls;        /* a name stands before it */
    uint64_t foreign;      /* that name is a function of another notation */
    uint64_t odd_commas;   /* so far */
    uint64_t odd_bars;     /* so far */
    uint64_t foreign_even; /* the function is another's if its arguments are even in number */

    const char *call; /* the bracket after the last name, if there is one */
    bool call_foreign, call_foreign_even;
    bool assigns, equates, divides;
    bool subscripts, ends_in_underscore; /* k_{0} is LaTeX, unless k_ is a name */
} scanner;

static const char *skip_blanks(const char *c)
{
    while (is_blank_character(*c))
        c++;
    return c;
}

static bool is_keyword(slice word, const char *next)
{
    static const char *const KEYWORDS[] = {"I",   "Pi", "Degree", "True", "False",
                                           "and", "or", "not",    "if",   "syms"};
    if (word.length == 1 && *word.start == 'E')
        return *next == '^' || (*next == '*' && next[1] == '*');
    for (size_t i = 0; i < sizeof KEYWORDS / sizeof *KEYWORDS; i++)
        if (KEYWORDS[i][0] == *word.start && slice_equal(word, slice_of(KEYWORDS[i])))
            return true;
    return false;
}

static unsigned call_marks(scanner *s, slice word)
{
    if (!is_foreign_function(word) ||
        slice_equal(word, slice_of("diff"))) /* its foreign forms have other signs */
        return 0;
    s->call_foreign_even = builtin_function(word);
    s->call_foreign = !s->call_foreign_even;
    if (s->call_foreign_even)
        return 0;
    return *s->call == '[' ? MARK_SUSPECT | MARK_MATHEMATICA : MARK_SUSPECT;
}

static const char *scan_word(scanner *s, const char *c)
{
    int characters;
    const slice word = name_at(c, &characters);
    const char *end = c + word.length, *next = skip_blanks(end);
    s->call = *next == '(' || *next == '[' ? next : NULL;
    s->call_foreign = s->call_foreign_even = false;
    unsigned marks = s->call ? call_marks(s, word) : 0;
    if (end[-1] == '_' && !vocabulary_defines(s->names, word)) {
        *(*end == '{' ? &s->subscripts : &s->ends_in_underscore) = true;
        marks |= *end == ']' ? MARK_SUSPECT : 0; /* V[x_] */
    }
    if (is_keyword(word, next) || (characters < word.length && first_dotted_letter(word)))
        marks |= MARK_SUSPECT;
    if (marks && !vocabulary_defines(s->names, word))
        s->marks |= marks;
    return end;
}

/* The point of 2.*x belongs to the number. */
static const char *scan_number(const char *c)
{
    while (is_digit(*c))
        c++;
    return c + (*c == '.');
}

static void open_bracket(scanner *s, const char *c)
{
    s->depth++;
    s->calls = s->calls << 1 | (c == s->call);
    s->foreign_even = s->foreign_even << 1 | (c == s->call && s->call_foreign_even);
    s->foreign = s->foreign << 1 | (c == s->call && s->call_foreign);
    s->odd_commas <<= 1;
    s->odd_bars <<= 1;
}

static void close_bracket(scanner *s)
{
    if (((s->foreign_even & s->odd_commas) | s->odd_bars) & 1)
        s->marks |= MARK_SUSPECT;
    s->depth--;
    s->calls >>= 1;
    s->foreign >>= 1;
    s->foreign_even >>= 1;
    s->odd_commas >>= 1;
    s->odd_bars >>= 1;
}

/* A list, such as {y' == y, y[0] == 1}, has commas and equations in a bracket that is no call. */
static unsigned list_marks(const scanner *s)
{
    return s->depth > 0 && !(s->calls & 1) ? MARK_SUSPECT : 0;
}

/* The marks of two signs that mean something else together. */
static unsigned pair_marks(const char *c)
{
    switch (*c) {
    case '<':
        return c[1] == '>' ? CERTAIN | MARK_MAPLE : 0;
    case '-':
        return c[1] == '>' ? CERTAIN : 0;
    case '*':
        return c[1] == '^' ? CERTAIN | MARK_MATHEMATICA : 0;
    case '(':
        return c[1] == '*' ? CERTAIN | MARK_MATHEMATICA : 0;
    case ')': /* d(x y)/dx */
        return *skip_blanks(c + 1) == '/' && *skip_blanks(skip_blanks(c + 1) + 1) == 'd' ? MARK_SUSPECT : 0;
    case '\'':
        return c[1] == '[' ? MARK_MATHEMATICA : 0;
    case '!':
        return c[1] == '(' ? MARK_SUSPECT : 0;
    case '|':
        return c[1] == '|' ? MARK_SUSPECT : 0;
    case '^':
        c = c[1] == '{' ? skip_blanks(c + 2) : "";
        return *c == '\'' || *c == '"' ? CERTAIN | MARK_LATEX : *c == '(' ? MARK_SUSPECT : 0;
    default:
        return 0;
    }
}

/* The marks of a sign that the language does not have. */
static unsigned sign_marks(const scanner *s, const char *c)
{
    switch (*c) {
    case '\\':
        return CERTAIN | (named_character_length(c) ? MARK_MATHEMATICA : MARK_LATEX);
    case '$':
        return CERTAIN | (s->depth > 0 ? MARK_MAPLE : MARK_LATEX);
    case '.':
        return is_digit(c[1]) ? 0 : c[1] && strchr("*/^", c[1]) ? CERTAIN | MARK_MATLAB : CERTAIN;
    case '~':
        return c[1] == '=' ? CERTAIN | MARK_MATLAB : CERTAIN;
    case '@':
        return CERTAIN | (c[1] == '@' ? MARK_MAPLE : MARK_MATLAB);
    case '&':
    case ':':
        return CERTAIN;
    case ';':
        return *skip_blanks(c + 1) ? MARK_FOREIGN : CERTAIN;
    case ',':
        return s->depth == 0 || s->foreign & 1 ? MARK_FOREIGN : list_marks(s);
    default:
        return pair_marks(c);
    }
}

static const char *scan_equals(scanner *s, const char *c)
{
    s->marks |= list_marks(s);
    if (s->depth == 0)
        *(c[1] == '=' ? &s->equates : &s->assigns) = true;
    return c + 1 + (c[1] == '=');
}

static const char *scan_sign(scanner *s, const char *c)
{
    s->marks |= sign_marks(s, c);
    switch (*c) {
    case '(':
    case '[':
    case '{':
        open_bracket(s, c);
        break;
    case ')':
    case ']':
    case '}':
        close_bracket(s);
        break;
    case ',':
        s->odd_commas ^= 1;
        break;
    case '|':
        s->odd_bars ^= 1;
        break;
    case '/':
        s->divides = true;
        break;
    case '=':
        return scan_equals(s, c);
    case '<':
    case '>':
    case '!':
        return c + 1 + (c[1] == '=');
    default:
        break;
    }
    return c + 1;
}

static const char *scan_beyond_ascii(scanner *s, const char *c)
{
    int bytes, base;
    const int code = character_at(c, &bytes);
    if (is_letter(code))
        return scan_word(s, c);
    if (code == INTEGRAL_SIGN || (code == PARTIAL_SIGN && c[bytes] == '_'))
        s->marks |= CERTAIN | MARK_LATEX;
    else if (lowered(code).length ? is_letter(*lowered(code).start)
                                  : code == PARTIAL_SIGN || dots_of(code, &base) || logical_sign(code))
        s->marks |= CERTAIN;
    return c + bytes;
}

unsigned notation_marks(const vocabulary *names, const char *text)
{
    scanner s = {.names = names};
    for (const char *c = text; *c;) {
        if (*c == ' ')
            c++;
        else if (*c & 0x80)
            c = scan_beyond_ascii(&s, c);
        else if (is_letter(*c))
            c = scan_word(&s, c);
        else
            c = is_digit(*c) ? scan_number(c) : scan_sign(&s, c);
    }
    s.marks |= s.subscripts && !s.ends_in_underscore ? CERTAIN | MARK_LATEX : 0;
    const bool labelled = s.assigns && s.equates;                    /* ode = diff(y, t) == y */
    const bool juxtaposes = s.divides && s.marks & MARK_MATHEMATICA; /* 1/2 x y[x] */
    return s.marks | (labelled || juxtaposes || s.odd_bars & 1 ? MARK_SUSPECT : 0);
}
