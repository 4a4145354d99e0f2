#include "solver/formula/syntax/lexer.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/typography.h"

#include <stdio.h>
#include <stdlib.h>

/* Whole numbers that are exponents or orders stop growing here: beyond any use, yet within an int. */
static const double LARGEST_WHOLE = 1e9;

/* A double holds every whole number of 15 digits exactly, and every power of ten up to 10^22. */
enum { EXACT_DIGITS = 15, EXACT_POWER = 22 };

static inline int peek(const lexer *l)
{
    int bytes;
    return *l->next & 0x80 ? character_at(l->next, &bytes) : *l->next;
}

static inline void advance(lexer *l)
{
    int bytes = 1;
    if (*l->next & 0x80)
        character_at(l->next, &bytes);
    l->next += bytes;
    l->position++;
}

static inline bool accept(lexer *l, int c)
{
    if (peek(l) != c)
        return false;
    advance(l);
    return true;
}

/* The token kind of an operator or bracket, or 0. */
static int operator_kind(int c)
{
    switch (c) {
    case '+':
    case '-':
    case '*':
    case '/':
    case '^':
    case ',':
    case ';':
    case '!':
    case '=':
    case '<':
    case '>':
    case '|':
        return c;
    case '(':
    case '[':
    case '{':
        return '(';
    case ')':
    case ']':
    case '}':
        return ')';
    case U'°':
    case U'º':
    case U'˚':
        return TOKEN_DEGREE;
    case U'≤':
        return TOKEN_AT_MOST;
    case U'≥':
        return TOKEN_AT_LEAST;
    case U'≠':
        return TOKEN_UNEQUAL;
    default:
        return 0;
    }
}

static int prime_count(int c)
{
    return c == '\'' || c == '`' ? 1 : c == '"' ? 2 : c == U'‴' ? 3 : c == U'⁗' ? 4 : 0;
}

static double fraction_value(int c)
{
    return c == U'½'   ? 0.5
           : c == U'¼' ? 0.25
           : c == U'¾' ? 0.75
           : c == U'⅓' ? 1.0 / 3
           : c == U'⅔' ? 2.0 / 3
                       : 0;
}

static int superscript_digit(int c)
{
    if (c == U'¹')
        return 1;
    if (c == U'²' || c == U'³')
        return c - (int)U'²' + 2;
    return c == U'⁰' || (c >= 0x2074 && c <= 0x2079) ? c - 0x2070 : -1;
}

static inline bool skip_space(lexer *l)
{
    const char *start = l->next;
    while (*l->next == ' ' || (*l->next >= '\t' && *l->next <= '\r'))
        advance(l);
    return l->next != start;
}

static inline slice read_name(lexer *l)
{
    int characters;
    const slice name = name_at(l->next, &characters);
    l->next += name.length;
    l->position += characters;
    return name;
}

static double read_digits(lexer *l)
{
    double whole = 0;
    for (; is_digit(*l->next); advance(l))
        whole = smaller(10 * whole + (*l->next - '0'), LARGEST_WHOLE);
    return whole;
}

static double read_superscript(lexer *l)
{
    double whole = 0;
    for (; superscript_digit(peek(l)) >= 0; advance(l))
        whole = smaller(10 * whole + superscript_digit(peek(l)), LARGEST_WHOLE);
    return whole;
}

/* The e of 2e-x is Euler's number. */
static int read_exponent(lexer *l)
{
    lexer ahead = *l;
    if (!accept(&ahead, 'e') && !accept(&ahead, 'E'))
        return 0;
    const bool negative = !accept(&ahead, '+') && accept(&ahead, '-');
    if (!is_digit(*ahead.next))
        return 0;
    *l = ahead;
    return (int)read_digits(l) * (negative ? -1 : 1);
}

/* strtod gets the digits without their point, which it would read by the locale. */
static double read_decimal(lexer *l)
{
    enum { KEPT = 780 }; /* more than can decide the rounding of a double */
    char digits[KEPT + 16];
    int count = 0, exponent = 0;
    double whole = 0;
    for (bool fraction = false; is_digit(*l->next) || (*l->next == '.' && !fraction); advance(l)) {
        if (*l->next == '.') {
            fraction = true;
        } else if (count == KEPT) {
            exponent += !fraction;
        } else {
            if (count > 0 || *l->next != '0')
                digits[count++] = *l->next;
            whole = 10 * whole + (*l->next - '0');
            exponent -= fraction;
        }
    }
    exponent += read_exponent(l);
    if (count == 0)
        return 0;
    if (count <= EXACT_DIGITS &&
        abs(exponent) <= EXACT_POWER) { /* both are exact, so there is one rounding */
        double power = 1;
        for (int k = abs(exponent); k > 0; k--)
            power *= 10;
        return exponent < 0 ? whole / power : whole * power;
    }
    (void)snprintf(digits + count, sizeof digits - count, "e%d", exponent);
    return strtod(digits, NULL);
}

static void refuse(token *t, const char *complaint)
{
    t->kind = TOKEN_INVALID;
    t->complaint = complaint;
}

static void read_number(lexer *l, token *t)
{
    t->kind = TOKEN_NUMBER;
    t->number = read_decimal(l);
    if (isinf(t->number))
        refuse(t, "is too large for a double. Change the units");
    if (*l->next != 'i' && *l->next != 'j')
        return;
    lexer ahead = *l;
    const slice unit = read_name(&ahead);
    if (unit.length > 1 || t->kind == TOKEN_INVALID)
        return;
    *l = ahead;
    t->kind = TOKEN_IMAGINARY;
    if (vocabulary_reserves(l->names, unit) || vocabulary_unknown(l->names, unit) >= 0)
        refuse(t,
               "could be an imaginary number or a product with a name of this job. Write * for the product, "
               "or use the other of i and j");
}

/* The 2 of d^2 or d²; 1 if there is none. */
static double read_leibniz_order(lexer *l)
{
    if (superscript_digit(peek(l)) >= 0)
        return read_superscript(l);
    return accept(l, '^') ? read_digits(l) : 1;
}

/* dy/dx, d^2y/dx^2 or d/dx, and d2y/dx2 as a copy without its raised digits has it. It is never a quotient
 * misread, since the job must not define `dx`. */
static bool read_leibniz(lexer *l, token *t)
{
    lexer ahead = *l;
    if (!accept(&ahead, 'd'))
        return false;
    const int flat = is_digit(*ahead.next) ? *ahead.next : 0;
    const double order = flat ? read_digits(&ahead) : read_leibniz_order(&ahead);
    skip_space(&ahead);
    const slice name = read_name(&ahead);
    skip_space(&ahead);
    if (order < 1 || !accept(&ahead, '/'))
        return false;
    skip_space(&ahead);
    const slice below = read_name(&ahead);
    if (below.length < 2 + (flat != 0) || *below.start != 'd' || vocabulary_reserves(l->names, below))
        return false;
    *t = (token){TOKEN_LEIBNIZ, t->position, t->spaced,
                 name,          order,       .by = {below.start + 1, below.length - 1 - (flat != 0)}};
    if ((flat ? below.start[below.length - 1] - '0' : read_leibniz_order(&ahead)) != order)
        refuse(t, "has different orders above and below. Write it as d^2y/dx^2");
    *l = ahead;
    return true;
}

/* The name stops before a derivative that touches it, as m does in md²x/dt². */
static void stop_before_leibniz(lexer *l, slice name)
{
    for (const char *d = name.start; (d = memchr(d + 1, 'd', l->next - d - 1));) {
        lexer inside = *l;
        lexer_unread(&inside, (int)(l->next - d));
        if (read_leibniz(&inside, &(token){0}) && !vocabulary_defines(l->names, name)) {
            lexer_unread(l, (int)(l->next - d));
            return;
        }
    }
}

/* `at` may also be a times t. The word stands between two things, with spaces round it. */
static bool is_at(const lexer *l, slice name)
{
    const char *before = name.start, *after = l->next + strspn(l->next, " ");
    for (int position = l->position - name.length; position > 1 && before[-1] == ' '; position--)
        before--;
    after += after[0] == '-' || after[0] == '+';
    return before != name.start && !strchr("+-*/^=<>(,; ", before[-1]) && *l->next == ' ' &&
           !strchr("+-*/^=<>),; ", *after) && !vocabulary_defines(l->names, name);
}

static void read_word(lexer *l, token *t)
{
    enum { LONGEST_RUN = 32 }; /* of letters that are tried as a product */
    const slice name = read_name(l);
    t->kind = slice_equal(name, slice_of("at")) && is_at(l, name) ? TOKEN_AT : TOKEN_NAME;
    if (name.length > 1 && name.length <= LONGEST_RUN &&
        (*l->next == '/' || *l->next == '^' || *l->next & 0x80))
        stop_before_leibniz(l, name);
}

static const char *complaint_about(int c)
{
    switch (c) {
    case '&':
    case '?':
    case ':':
        return "has no meaning in a formula. Write a test as (a < x < b), and a choice with piecewise";
    case '%':
        return "has no meaning in a formula. Write 0.5 for 50%, and mod(a, b) for a remainder";
    case '.':
        return "has no meaning here. A number needs a digit beside its point, and a product is written with "
               "*";
    case U'∫':
        return "is written integral(formula, from, to)";
    case U'∑':
    case U'∏':
        return "cannot be read. Write out the terms";
    case U'∇':
        return "cannot be read. Write it out in the one variable, as in u'' + 2/r u'";
    case U'±':
    case U'∓':
        return "stands for two problems. Choose a sign, or use a parameter and sweep it over 1 and -1";
    case U'≈':
    case U'≡':
    case '~':
        return "has no meaning in a formula. Write = between the sides of an equation";
    default:
        return "has no meaning in a formula. Write what it stands for with names, numbers and + - * / ^";
    }
}

static void read_operator(lexer *l, token *t, int c)
{
    advance(l);
    t->kind = operator_kind(c);
    if (c == '*' && accept(l, '*'))
        t->kind = '^';
    else if (c == '=')
        accept(l, '=');
    else if ((c == '<' || c == '>' || c == '!') && accept(l, '='))
        t->kind = c == '<' ? TOKEN_AT_MOST : c == '>' ? TOKEN_AT_LEAST : TOKEN_UNEQUAL;
    else if (!t->kind)
        refuse(t, complaint_about(c));
}

/* x² and x⁻¹ are powers, and y⁽⁴⁾ is a derivative. */
static void read_raised(lexer *l, token *t)
{
    const bool bracketed = accept(l, U'⁽'), negative = !bracketed && accept(l, U'⁻');
    const bool digits = superscript_digit(peek(l)) >= 0;
    t->kind = bracketed ? TOKEN_PRIMES : TOKEN_SUPERSCRIPT;
    t->number = read_superscript(l) * (negative ? -1 : 1);
    if (!digits || (bracketed && !accept(l, U'⁾')))
        refuse(t, "is neither a raised whole number nor one in raised brackets. Write the power with ^");
}

/* All that is neither a decimal number nor a name. */
static void read_sign(lexer *l, token *t, int c)
{
    if (prime_count(c)) {
        for (t->kind = TOKEN_PRIMES; prime_count(peek(l)); advance(l))
            t->number += prime_count(peek(l));
    } else if (c >= 0x80 && (superscript_digit(c) >= 0 || c == U'⁻' || c == U'⁽')) {
        read_raised(l, t);
    } else if (accept(l, U'∞')) {
        t->kind = TOKEN_NAME;
    } else if (c >= 0x80 && fraction_value(c) != 0) {
        t->kind = TOKEN_NUMBER;
        t->number = fraction_value(c);
        advance(l);
    } else {
        read_operator(l, t, c);
    }
}

token lexer_next(lexer *from)
{
    token t = {.spaced = skip_space(from)};
    const char *start = from->next;
    const int c = peek(from);
    t.position = from->positions ? from->positions[from->position] : from->position;
    if (is_digit(c) || (c == '.' && is_digit(start[1]))) {
        read_number(from, &t);
    } else if (is_letter(c) || c == PI_SIGN || c == ROOT_SIGN) {
        if (c != 'd' || !read_leibniz(from, &t))
            read_word(from, &t);
    } else if (c) {
        read_sign(from, &t, c);
    }
    if (t.kind != TOKEN_LEIBNIZ)
        t.text = (slice){start, (int)(from->next - start)};
    return t;
}

void lexer_unread(lexer *l, int bytes)
{
    for (; bytes > 0; bytes--)
        l->position -= (*--l->next & 0xC0) != 0x80;
}

/* From the third derivative on, and only where the problem has no such name. */
static double roman_order(const vocabulary *names, token t)
{
    static const char *const NUMERALS[] = {"iii", "iv", "v", "vi", "vii", "viii"};
    for (size_t i = 0; t.kind == TOKEN_NAME && i < sizeof NUMERALS / sizeof *NUMERALS; i++)
        if (same_but_for_case(t.text, slice_of(NUMERALS[i])) && !vocabulary_defines(names, t.text))
            return (double)i + 3;
    return 0;
}

double lexer_raised_order(lexer *after_caret)
{
    lexer ahead = *after_caret;
    int brackets = 0;
    token t = lexer_next(&ahead);
    for (; t.kind == '(' && brackets < 2; t = lexer_next(&ahead)) /* y^{(4)} */
        brackets++;
    const bool whole = t.kind == TOKEN_NUMBER && brackets > 0 && t.number >= 3 && t.number == floor(t.number);
    const double order = whole ? t.number : roman_order(ahead.names, t);
    while (order > 0 && brackets > 0 && lexer_next(&ahead).kind == ')')
        brackets--;
    if (order == 0 || brackets > 0 || (!whole && t.text.length == 1 && t.text.start[-1] == '^'))
        return 0;
    *after_caret = ahead;
    return order;
}
