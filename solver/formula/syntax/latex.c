/* A syntax tree in LaTeX. Nothing of the input gets through but names and numbers. */
#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/parser.h"

#include <stdio.h>

/* Text is written twice: first without room, to measure it. */
typedef struct {
    char *room;
    size_t length;
} writer;

static void write_tree(writer *w, const syntax *s);

static void put_slice(writer *w, slice text)
{
    if (w->room)
        memcpy(w->room + w->length, text.start, text.length);
    w->length += text.length;
}

static void put(writer *w, const char *text)
{
    put_slice(w, slice_of(text));
}

static void write_word(writer *w, slice word)
{
    if (slice_equal(word, slice_of("eps"))) {
        put(w, "\\varepsilon ");
        return;
    }
    const slice twin = greek_twin(word);
    if (twin.length) {
        put(w, "\\");
        put_slice(w, *word.start & 0x80 ? twin : word);
        put(w, " ");
        return;
    }
    const bool plain = word.length == 1 && *word.start != '_';
    put(w, plain ? "" : "\\mathrm{");
    for (int i = 0; i < word.length; i++)
        put_slice(w, word.start[i] == '_' ? slice_of("\\_") : (slice){word.start + i, 1});
    put(w, plain ? "" : "}");
}

enum { LOWERED_BYTES = sizeof "₀" - 1 };

/* The digit that is lowered at this byte of a name, or -1. */
static int lowered_digit(slice name, int at)
{
    const int prefix = LOWERED_BYTES - 1; /* the bytes that all ten share */
    if (at + LOWERED_BYTES > name.length || memcmp(name.start + at, "₀", prefix) != 0)
        return -1;
    const int digit = (unsigned char)name.start[at + prefix] - (unsigned char)"₀"[prefix];
    return digit <= 9 ? digit : -1;
}

/* k0, k_0 and k₀ get a subscript. */
static void write_name(writer *w, slice name)
{
    int lowered = name.length;
    while (lowered > LOWERED_BYTES && lowered_digit(name, lowered - LOWERED_BYTES) >= 0)
        lowered -= LOWERED_BYTES;
    if (lowered < name.length) {
        write_word(w, (slice){name.start, lowered});
        put(w, "_{");
        for (; lowered < name.length; lowered += LOWERED_BYTES)
            put_slice(w, (slice){&"0123456789"[lowered_digit(name, lowered)], 1});
        put(w, "}");
        return;
    }
    int stem = 1;
    while (stem < name.length && !strchr("_0123456789", name.start[stem]))
        stem++;
    const int index = stem + (stem < name.length && name.start[stem] == '_');
    if (index >= name.length) {
        write_word(w, name);
        return;
    }
    write_word(w, (slice){name.start, stem});
    put(w, "_{");
    write_word(w, (slice){name.start + index, name.length - index});
    put(w, "}");
}

static void write_primes(writer *w, int order)
{
    char raised[24];
    (void)snprintf(raised, sizeof raised, "^{(%d)}", order);
    put(w, order > 4 ? raised : &"''''"[4 - order]);
}

static void write_decimal(writer *w, slice text)
{
    bool exponent = false;
    for (const char *c = text.start; c < text.start + text.length; c++) {
        if (*c == 'e' || *c == 'E') {
            put(w, "\\cdot 10^{");
            exponent = true;
        } else if (*c == ',') { /* from snprintf, in some locales */
            put(w, ".");
        } else if (strchr("0123456789.-", *c)) {
            put_slice(w, (slice){c, 1});
        }
    }
    put(w, exponent ? "}" : "");
}

static void write_real(writer *w, double x)
{
    char digits[32];
    (void)snprintf(digits, sizeof digits, "%.15g", x);
    write_decimal(w, slice_of(digits));
}

static void write_number(writer *w, const syntax *s)
{
    if (s->text.length && !(*s->text.start & 0x80)) { /* not ½ */
        write_decimal(w, s->text);
    } else {
        write_real(w, creal(s->number));
        if (cimag(s->number) != 0) {
            put(w, cimag(s->number) < 0 ? " - " : " + ");
            write_real(w, fabs(cimag(s->number)));
        }
    }
    put(w, cimag(s->number) != 0 ? "i" : "");
}

static void write_between(writer *w, const char *open, const syntax *s, const char *close)
{
    put(w, open);
    write_tree(w, s);
    put(w, close);
}

static const syntax *bare(const syntax *s)
{
    return s->kind == SYNTAX_GROUP ? s->first : s;
}

static void write_bracketed_if(writer *w, const syntax *s, bool needed)
{
    write_between(w, needed ? "\\left(" : "", s, needed ? "\\right)" : "");
}

/* Whether a call was typed as a sign after its argument: 3! or 30°. */
static bool is_postfix(const syntax *s)
{
    return slice_equal(s->text, slice_of("!")) || slice_equal(s->text, slice_of("°"));
}

/* Whether it is {a/b}, as a pasted \frac is translated. Its bar groups it, so it needs no brackets. */
static bool is_bare_fraction(const syntax *s)
{
    if (s->kind != SYNTAX_GROUP || !slice_equal(s->text, slice_of("{")) || s->first->kind != SYNTAX_PRODUCT)
        return false;
    const syntax *divisor = s->first->first->next;
    return divisor->link == '/' && !divisor->next;
}

/* Whether it can carry an exponent or a prime as it stands. */
static bool is_atom(const syntax *s)
{
    if (s->kind == SYNTAX_NUMBER)
        return cimag(s->number) == 0 && !memchr(s->text.start, 'e', s->text.length) &&
               !memchr(s->text.start, 'E', s->text.length);
    if (s->kind == SYNTAX_BUILTIN && (is_postfix(s) || s->builtin->recipe == RECIPE_POW))
        return false;
    return s->kind <= SYNTAX_GROUP && s->order == 0 && !is_bare_fraction(s);
}

static void write_arguments(writer *w, const syntax *first)
{
    for (const syntax *s = first; s; s = s->next)
        write_between(w, s == first ? "{\\left(" : ", ", s, s->next ? "" : "\\right)}");
}

static void write_power(writer *w, const syntax *base)
{
    write_bracketed_if(w, base, !is_atom(base));
    write_between(w, "^{", bare(base->next), "}");
}

static void write_cases(writer *w, const syntax *s)
{
    put(w, "\\begin{cases}");
    for (; s->next; s = s->next->next) {
        write_between(w, "", s->next, " & ");
        write_between(w, "", s, " \\\\ ");
    }
    write_between(w, "", s, " & \\text{otherwise}\\end{cases}");
}

/* J_n(u), or log_b(u) */
static void write_indexed(writer *w, const char *name, const syntax *index, const syntax *argument)
{
    put(w, name);
    write_between(w, "_{", bare(index), "}");
    write_between(w, "{\\left(", argument, "\\right)}");
}

static void write_function_name(writer *w, const builtin *b)
{
    if (b->recipe == RECIPE_DELTA || (b->recipe == RECIPE_PLAIN && b->op == OP_GAMMA)) {
        put(w, b->op == OP_GAMMA ? "{\\Gamma}" : "{\\delta}");
        return;
    }
    put(w, "\\operatorname{");
    put(w, b->op == OP_REAL_PART ? "Re" : b->op == OP_IMAGINARY_PART ? "Im" : b->name);
    put(w, "}");
}

static void write_builtin(writer *w, const syntax *s)
{
    const builtin *b = s->builtin;
    const syntax *first = s->first;
    if (is_postfix(s)) {
        write_bracketed_if(w, first, !is_atom(first));
        put(w, b->recipe == RECIPE_FACTORIAL ? "!" : "^\\circ ");
    } else if (b->op == OP_SQRT || b->recipe == RECIPE_CBRT) {
        write_between(w, b->op == OP_SQRT ? "\\sqrt{" : "\\sqrt[3]{", first, "}");
    } else if (b->recipe == RECIPE_ABS) {
        write_between(w, "\\left|", first, "\\right|");
    } else if (b->recipe == RECIPE_CONJUGATE) {
        write_between(w, "\\overline{", first, "}");
    } else if (b->recipe == RECIPE_PIECEWISE) {
        write_cases(w, first);
    } else if (b->recipe == RECIPE_POW) {
        write_power(w, first);
    } else if (b->recipe == RECIPE_BESSEL) {
        write_indexed(w, b->op == OP_BESSEL_J ? "J" : "Y", first, first->next);
    } else if (b->recipe == RECIPE_LOG && first->next) {
        write_indexed(w, "\\operatorname{log}", first->next, first);
    } else {
        write_function_name(w, b);
        write_arguments(w, first);
    }
}

static void write_operator(writer *w, const syntax *s)
{
    char raised[24] = "";
    if (s->order != 1)
        (void)snprintf(raised, sizeof raised, "^{%d}", s->order);
    put(w, "\\frac{d");
    put(w, raised);
    put(w, "}{d");
    write_name(w, s->text);
    put(w, raised);
    put(w, "}");
}

/* Whether its LaTeX begins with a digit. */
static bool begins_with_digit(const syntax *s)
{
    const bool leads = s->kind == SYNTAX_POWER ||
                       (s->kind == SYNTAX_BUILTIN && (is_postfix(s) || s->builtin->recipe == RECIPE_POW));
    return (leads ? s->first : s)->kind == SYNTAX_NUMBER;
}

/* A dot stands where the factors would read as one number, a mixed fraction or a call. */
static void write_gap(writer *w, const syntax *before, const syntax *s, bool fraction)
{
    const bool name = before->kind > SYNTAX_NUMBER && before->kind <= SYNTAX_UNKNOWN && !before->first;
    put(w, begins_with_digit(s) || fraction || is_bare_fraction(s) || (name && s->kind == SYNTAX_GROUP)
               ? " \\cdot "
               : "\\,");
}

/* The factors from `first` up to `end`. In a fraction, one that stands alone needs no brackets. */
static void write_factors(writer *w, const syntax *first, const syntax *end, bool in_fraction)
{
    write_tree(w, in_fraction && first->next == end ? bare(first) : first);
    for (const syntax *before = first, *s = first->next; s != end; before = s, s = s->next) {
        write_gap(w, before, s, false);
        write_bracketed_if(w, s, s->kind == SYNTAX_NEGATIVE);
    }
}

/* a*b/c/d*e is a fraction with two factors above and two below, and then e. */
static void write_product(writer *w, const syntax *first)
{
    for (const syntax *s = first, *before = NULL, *end; s; s = end) {
        const syntax *below = s->next;
        while (below && below->link != '/')
            below = below->next;
        if (before)
            write_gap(w, before, s, below || s->kind == SYNTAX_NEGATIVE);
        put(w, below ? "\\frac{" : "");
        write_factors(w, s, below, below != NULL);
        for (end = below; end && end->link == '/'; end = end->next)
            before = end;
        if (below) {
            put(w, "}{");
            write_factors(w, below, end, true);
            put(w, "}");
        }
    }
}

static void write_list(writer *w, const syntax *first)
{
    for (const syntax *s = first; s; s = s->next) {
        const char plain[] = {' ', (char)s->link, ' ', '\0'};
        const char *link = s->link == TOKEN_AT_MOST    ? " \\le "
                           : s->link == TOKEN_AT_LEAST ? " \\ge "
                           : s->link == TOKEN_UNEQUAL  ? " \\ne "
                                                       : plain;
        write_between(w, s == first ? "" : link, s, "");
    }
}

static void write_tree(writer *w, const syntax *s)
{
    switch (s->kind) {
    case SYNTAX_NUMBER:
        write_number(w, s);
        break;
    case SYNTAX_BUILTIN:
        write_builtin(w, s);
        break;
    case SYNTAX_GROUP:
        write_bracketed_if(w, s->first, !is_bare_fraction(s));
        break;
    case SYNTAX_INTEGRAL:
        write_between(w, "\\int_{", s->first->next, "}");
        write_between(w, "^{", s->first->next->next, "}");
        write_bracketed_if(w, s->first, s->first->kind >= SYNTAX_SUM);
        put(w, "\\,d");
        write_name(w, s->text);
        break;
    case SYNTAX_DERIVATIVE:
        write_bracketed_if(w, s->first, !is_atom(s->first));
        if (s->first->next)
            write_between(w, "^{(", s->first->next, ")}");
        else
            write_primes(w, s->order);
        break;
    case SYNTAX_OPERATOR:
        write_operator(w, s);
        break;
    case SYNTAX_APPLICATION:
        write_between(w, "", s->first, "\\,");
        write_tree(w, s->first->next);
        break;
    case SYNTAX_NEGATIVE:
        write_between(w, "-", s->first, "");
        break;
    case SYNTAX_POWER:
        write_power(w, s->first);
        break;
    case SYNTAX_PRODUCT:
        write_product(w, s->first);
        break;
    case SYNTAX_SUM:
    case SYNTAX_COMPARISON:
    case SYNTAX_EQUATION:
        write_list(w, s->first);
        break;
    default:
        write_name(w, s->text);
        write_primes(w, s->order);
        write_arguments(w, s->first);
    }
}

const char *syntax_latex(workspace *work, const syntax *tree, bool as_factor)
{
    const bool signed_number =
        tree->kind == SYNTAX_NUMBER && (creal(tree->number) < 0 || cimag(tree->number) != 0);
    const bool bracket =
        as_factor && (tree->kind >= SYNTAX_SUM || tree->kind == SYNTAX_NEGATIVE || signed_number);
    writer w = {0};
    write_bracketed_if(&w, tree, bracket);
    w = (writer){.room = workspace_take_zeros(work, w.length + 1, 1)};
    if (w.room)
        write_bracketed_if(&w, tree, bracket);
    return w.room;
}

const char *name_latex(workspace *work, slice name, int derivatives)
{
    return syntax_latex(work, &(syntax){.kind = SYNTAX_UNKNOWN, .text = name, .order = derivatives}, false);
}
