#include "solver/formula/syntax/notation/read/read.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/characters.h"
#include "solver/formula/syntax/notation/read/commands.h"
#include "solver/formula/syntax/notation/read/dots.h"
#include "solver/formula/syntax/notation/read/letters.h"
#include "solver/formula/syntax/notation/read/raised.h"
#include "solver/formula/syntax/notation/read/subscripts.h"
#include "solver/formula/syntax/notation/read/words.h"

static int digits_at(const char *text)
{
    return (int)strspn(text, "0123456789");
}

/* The length of the -3 of 1e-3, or 0. */
static int exponent_at(const char *text)
{
    const int sign = *text == '+' || *text == '-', digits = digits_at(text + sign);
    return digits ? sign + digits : 0;
}

/* LaTeX takes one digit. Where the rest could not be a factor, as in x^10 or x^0.5, all was meant. */
static void read_numeric_argument(reader *r)
{
    int length = r->wanted > 1 ? 1 : digits_at(r->next);
    if (r->wanted == 1 && r->next[length] == '.' && is_digit(r->next[length + 1]))
        length += 1 + digits_at(r->next + length + 1);
    if (length > 1 && r->next[1] > '0' && !is_sign(r->last, "_"))
        REFUSE(r->t, r->start,
               "LaTeX takes only the first digit here. Put braces round the number, as in x^{12}, or \\cdot "
               "after its first digit.");
    push_lexeme(r, LEXEME_NUMBER, take_bytes(r, length));
}

static void read_number(reader *r)
{
    int length = digits_at(r->next);
    if (r->next[length] == '.')
        length += 1 + digits_at(r->next + length + 1);
    if ((r->next[length] | 0x20) == 'e' && exponent_at(r->next + length + 1))
        length += 1 + exponent_at(r->next + length + 1);
    lexeme *number = push_lexeme(r, LEXEME_NUMBER, take_bytes(r, length));
    if (r->next[0] == '*' && r->next[1] == '^' && exponent_at(r->next + 2)) { /* Mathematica's 1*^-3 */
        skip_bytes(r, 2);
        extend_text(r, number, slice_of("e"));
        extend_text(r, number, take_bytes(r, exponent_at(r->next)));
    }
}

static int primes_at(const char *text)
{
    for (int length = 0, bytes;; length += bytes) {
        const int c = character_at(text + length, &bytes);
        if (c != '\'' && c != '`' && c != '"' && c != U'‴' && c != U'⁗')
            return length;
    }
}

static bool read_bracket(reader *r)
{
    static const char BRACKETS[] = "([{)]}";
    const char *found = strchr(BRACKETS, *r->next);
    if (!found)
        return false;
    const int index = (int)(found - BRACKETS);
    const bracket_shape shape =
        index % 3 == SHAPE_CURLY && r->latex ? SHAPE_INVISIBLE : (bracket_shape)(index % 3);
    (index < 3 ? push_opening : push_closing)(r, shape, take_bytes(r, 1));
    return true;
}

static bool skip_comment(reader *r)
{
    if (r->latex || r->next[0] != '(' || r->next[1] != '*')
        return false;
    const char *end = strstr(r->next + 2, "*)");
    if (end)
        skip_bytes(r, (int)(end + 2 - r->next));
    else
        REFUSE(r->t, r->start,
               "Either a factor is missing after this `(`, or a comment is not closed by `*)`.");
    widen_gap(r, GAP_SPACE);
    return true;
}

static void read_sign(reader *r)
{
    /* Signs of two characters, and what each becomes. */
    static const char *const PAIRS[][2] = {
        {"**", "^"},  {".*", "*"},  {"./", "/"},  {".^", "^"},  {"~=", "!="}, {"<>", "!="}, {"!=", "!="},
        {"==", "=="}, {"<=", "<="}, {">=", ">="}, {":=", ":="}, {"->", "->"}, {"&&", "&&"}, {"@@", "@@"}};
    for (size_t i = 0; i < sizeof PAIRS / sizeof *PAIRS; i++) {
        if (skip_text(r, PAIRS[i][0])) {
            push_lexeme(r, LEXEME_SIGN, slice_of(PAIRS[i][1]));
            return;
        }
    }
    int bytes;
    const char *logical = logical_sign(character_at(r->next, &bytes));
    const bool replaces = r->next[0] == '/' && r->next[1] == '.' && !is_digit(r->next[2]); /* f /. x -> 0 */
    const slice sign = take_bytes(r, replaces ? 2 : bytes);
    push_lexeme(r, LEXEME_SIGN, logical ? slice_of(logical) : sign);
}

static void read_next(reader *r)
{
    int bytes;
    const int c = character_at(r->next, &bytes);
    const int primes = primes_at(r->next);
    if (is_blank_character(c)) {
        skip_bytes(r, 1);
        widen_gap(r, c == '\n' ? GAP_LINE : GAP_SPACE);
    } else if (is_digit(c) && r->wanted > 0) {
        read_numeric_argument(r);
    } else if (is_digit(c) || (c == '.' && is_digit(r->next[1]))) {
        read_number(r);
    } else if (primes) {
        push_lexeme(r, LEXEME_PRIMES, take_bytes(r, primes));
    } else if (c == PARTIAL_SIGN || c == INTEGRAL_SIGN) {
        push_lexeme(r, c == PARTIAL_SIGN ? LEXEME_PARTIAL : LEXEME_INTEGRAL, take_bytes(r, bytes));
        r->integrates |= c == INTEGRAL_SIGN;
    } else if (named_character_length(r->next)) {
        read_named_character(r);
    } else if (!(r->latex && read_latex(r)) && !read_dotted_letter(r) && !read_word(r) && !read_raised(r) &&
               !skip_comment(r) && !read_bracket(r)) {
        read_sign(r);
    }
}

static void check_closed(reader *r)
{
    if (r->depth > 0) {
        const open_bracket open = r->brackets[r->depth - 1];
        const slice opening = open.opener ? open.opener->text : slice_of("{");
        REFUSE(r->t, open.position, "This `%.*s` is not closed.", QUOTED(opening));
    }
    if (r->dollar >= 0)
        REFUSE(r->t, r->dollar,
               "This `$` has no meaning without a second one. Put the formula between the two.");
}

lexeme *read_lexemes(translator *t, int *count)
{
    const size_t bytes = t->end - t->text; /* none makes more than two lexemes */
    lexeme *ends = take_memory(t, 2 * bytes + 2, sizeof *ends);
    open_bracket *brackets =
        take_memory(t, bytes < DEEPEST_NESTING ? bytes : DEEPEST_NESTING, sizeof *brackets);
    if (!ends || !brackets)
        return NULL;
    *ends = (lexeme){.kind = LEXEME_END};
    reader r = {.t = t,
                .next = t->text,
                .last = ends,
                .brackets = brackets,
                .latex = t->marks & MARK_LATEX,
                .dollar = -1};
    while (*r.next && proceed(t, 0.3)) {
        const lexeme *before = r.last;
        r.start = r.position;
        read_next(&r);
        if (r.latex && r.last != before)
            fold_into_name(&r);
    }
    check_closed(&r);
    *count = (int)(r.last - ends);
    r.last[1] = (lexeme){.kind = LEXEME_END, .position = r.position};
    return t->failed ? NULL : ends + 1;
}
