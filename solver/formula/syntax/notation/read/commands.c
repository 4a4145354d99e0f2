#include "solver/formula/syntax/notation/read/commands.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/read/letters.h"

typedef enum {
    ACTION_PUSH,    /* a lexeme of kind `detail`, with `text` */
    ACTION_GAP,     /* of width `detail` */
    ACTION_DISCARD, /* the same, and its argument is skipped */
    ACTION_FONT,    /* its argument is read as if it stood alone */
    ACTION_OPEN,    /* a bracket of shape `detail` */
    ACTION_CLOSE,   /* the same */
    ACTION_SIDE,    /* \left or \right */
    ACTION_BAR,
    ACTION_UNDERSCORE,
    ACTION_BEGIN,
    ACTION_END,
    ACTION_REFUSE /* `text` says what to write */
} action;

static const struct command {
    const char *names; /* with a space after each */
    action action;
    int detail;
    const char *text;
} COMMANDS[] = {
    {"frac dfrac tfrac cfrac nicefrac sfrac ", ACTION_PUSH, LEXEME_FRACTION, "\\frac"},
    {"left ", ACTION_SIDE, SIDE_LEFT, NULL},
    {"right ", ACTION_SIDE, SIDE_RIGHT, NULL},
    {", ; : > space thinspace enspace ", ACTION_GAP, GAP_SPACE, NULL},
    {"! displaystyle textstyle scriptstyle limits nolimits nonumber notag rm it bf middle qty big Big bigg "
     "Bigg "
     "bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm ",
     ACTION_GAP, GAP_APART, NULL},
    {"quad qquad ( ) [ ] ", ACTION_GAP, GAP_WIDE, NULL},
    {"\\ cr newline ", ACTION_GAP, GAP_ROW, NULL},
    {"tag hspace ", ACTION_DISCARD, GAP_WIDE, NULL},
    {"label vspace phantom color ", ACTION_DISCARD, GAP_SPACE, NULL},
    {"mathrm mathit mathbf mathsf mathnormal boldsymbol bm operatorname mathop text textrm textit textbf "
     "textnormal mbox boxed ",
     ACTION_FONT, 0, NULL},
    {"cdot times ast ", ACTION_PUSH, LEXEME_SIGN, "*"},
    {"to rightarrow ", ACTION_PUSH, LEXEME_SIGN, "->"},
    {"lim ", ACTION_PUSH, LEXEME_NAME, "lim"},
    {"div ", ACTION_PUSH, LEXEME_SIGN, "/"},
    {"over ", ACTION_PUSH, LEXEME_SIGN, "over"},
    {"equiv coloneqq triangleq ", ACTION_PUSH, LEXEME_SIGN, "="},
    {"lt ", ACTION_PUSH, LEXEME_SIGN, "<"},
    {"gt ", ACTION_PUSH, LEXEME_SIGN, ">"},
    {"le leq leqslant leqq ", ACTION_PUSH, LEXEME_SIGN, "<="},
    {"ge geq geqslant geqq ", ACTION_PUSH, LEXEME_SIGN, ">="},
    {"ne neq ", ACTION_PUSH, LEXEME_SIGN, "!="},
    {"land wedge & ", ACTION_PUSH, LEXEME_SIGN, "&&"},
    {"lor vee ", ACTION_PUSH, LEXEME_SIGN, "or"},
    {"lnot neg ", ACTION_PUSH, LEXEME_SIGN, "not"},
    {"infty ", ACTION_PUSH, LEXEME_SIGN, "∞"},
    {"circ degree ", ACTION_PUSH, LEXEME_SIGN, "°"},
    {"% ", ACTION_PUSH, LEXEME_SIGN, "%"},
    {"prime ", ACTION_PUSH, LEXEME_PRIMES, "'"},
    {"dprime ", ACTION_PUSH, LEXEME_PRIMES, "''"},
    {"dd ", ACTION_PUSH, LEXEME_NAME, "d"},
    {"imath ", ACTION_PUSH, LEXEME_NAME, "i"},
    {"jmath ", ACTION_PUSH, LEXEME_NAME, "j"},
    {"hslash ", ACTION_PUSH, LEXEME_NAME, "hbar"},
    {"perp ", ACTION_PUSH, LEXEME_NAME, "perp"},
    {"parallel ", ACTION_PUSH, LEXEME_NAME, "parallel"},
    {"Re ", ACTION_PUSH, LEXEME_NAME, "re"},
    {"Im ", ACTION_PUSH, LEXEME_NAME, "im"},
    {"sqrt ", ACTION_PUSH, LEXEME_ROOT, "\\sqrt"},
    {"dv odv pdv derivative ", ACTION_PUSH, LEXEME_DERIVATIVE, "\\dv"},
    {"partial ", ACTION_PUSH, LEXEME_PARTIAL, "∂"},
    {"int ", ACTION_PUSH, LEXEME_INTEGRAL, "\\int"},
    {"abs ", ACTION_PUSH, LEXEME_FUNCTION, "abs"},
    {"overline ", ACTION_PUSH, LEXEME_FUNCTION, "conj"},
    {"dot ", ACTION_PUSH, LEXEME_DOTS, "'"},
    {"ddot ", ACTION_PUSH, LEXEME_DOTS, "''"},
    {"dddot ", ACTION_PUSH, LEXEME_DOTS, "'''"},
    {"ddddot ", ACTION_PUSH, LEXEME_DOTS, "''''"},
    {"hat widehat ", ACTION_PUSH, LEXEME_ACCENT, "_hat"},
    {"bar ", ACTION_PUSH, LEXEME_ACCENT, "_bar"},
    {"tilde widetilde ", ACTION_PUSH, LEXEME_ACCENT, "_tilde"},
    {"vec ", ACTION_PUSH, LEXEME_ACCENT, "_vec"},
    {"mathcal mathscr ", ACTION_PUSH, LEXEME_ACCENT, "_cal"},
    {"{ lbrace ", ACTION_OPEN, SHAPE_CURLY, NULL},
    {"} rbrace ", ACTION_CLOSE, SHAPE_CURLY, NULL},
    {"lbrack ", ACTION_OPEN, SHAPE_SQUARE, NULL},
    {"rbrack ", ACTION_CLOSE, SHAPE_SQUARE, NULL},
    {"lvert ", ACTION_OPEN, SHAPE_BARS, NULL},
    {"rvert ", ACTION_CLOSE, SHAPE_BARS, NULL},
    {"lfloor ", ACTION_OPEN, SHAPE_FLOOR, NULL},
    {"rfloor ", ACTION_CLOSE, SHAPE_FLOOR, NULL},
    {"lceil ", ACTION_OPEN, SHAPE_CEILING, NULL},
    {"rceil ", ACTION_CLOSE, SHAPE_CEILING, NULL},
    {"vert mid ", ACTION_BAR, 0, NULL},
    {"_ ", ACTION_UNDERSCORE, 0, NULL},
    {"begin ", ACTION_BEGIN, 0, NULL},
    {"end ", ACTION_END, 0, NULL},
    {"pm mp ", ACTION_REFUSE, 0, "stands for two equations. Write + or -, or sweep a factor over 1 and -1"},
    {"in ", ACTION_PUSH, LEXEME_SIGN, "\\in"},
    {"forall ", ACTION_GAP, GAP_WIDE, NULL},
    {"sum prod cdots ldots dots ", ACTION_REFUSE, 0, "is not read. Write out each term"},
    {"nabla ", ACTION_REFUSE, 0, "depends on the coordinates. Write it as derivatives by the one variable"},
    {"approx sim simeq propto ", ACTION_REFUSE, 0, "is not read. Write an equation, with ="},
    {"mod bmod pmod ", ACTION_REFUSE, 0, "is not read. Write mod(a, b)"},
    {"lg ", ACTION_REFUSE, 0, "has the base 10 for some and 2 for others. Write \\log_{10} or \\log_2"},
    {"dagger ", ACTION_REFUSE, 0, "is not read. For the conjugate of a constant write conj(a)"},
};

static const struct command *find_command(slice name)
{
    for (const struct command *c = COMMANDS; c < COMMANDS + sizeof COMMANDS / sizeof *COMMANDS; c++)
        if (is_listed(name, c->names))
            return c;
    return NULL;
}

/* Takes an argument in braces as it stands; empty if there is none. */
static slice take_braced(reader *r)
{
    skip_text(r, "*");
    skip_bytes(r, (int)strspn(r->next, " "));
    if (*r->next != '{')
        return (slice){0};
    int length = 1;
    for (int depth = 1; depth > 0 && r->next[length]; length++)
        depth += (r->next[length] == '{') - (r->next[length] == '}');
    const slice whole = take_bytes(r, length);
    if (length > 1 && whole.start[length - 1] == '}')
        return (slice){whole.start + 1, length - 2};
    REFUSE(r->t, r->start, "The braces after this command are not closed.");
    return (slice){0};
}

/* An array is a layout of statements or cases, unless brackets round it make it a matrix. */
static bool is_matrix(const reader *r)
{
    const lexeme *opener = r->depth > 0 ? r->brackets[r->depth - 1].opener : NULL;
    return opener && opener->shape != SHAPE_CURLY && opener->shape != SHAPE_INVISIBLE &&
           opener->shape != SHAPE_BLANK;
}

static void read_environment(reader *r, slice command, bool begins)
{
    slice name = take_braced(r);
    name.length -= name.length > 0 && name.start[name.length - 1] == '*';
    const bool tabular = is_listed(name, "array matrix ");
    r->environments += begins ? 1 : -1;
    if (is_listed(name, "cases dcases rcases ")) {
        (begins ? push_opening : push_closing)(r, SHAPE_CASES, command);
    } else if (is_listed(name, "pmatrix bmatrix vmatrix Bmatrix ") || (tabular && is_matrix(r))) {
        REFUSE(r->t, r->start,
               "A matrix is not read. Give its rows as `matrix`, or write an equation for each.");
    } else if (tabular ||
               is_listed(name, "equation displaymath math align aligned alignat alignedat flalign gather "
                               "gathered split multline eqnarray subequations ")) {
        if (begins && is_listed(name, "array alignat alignedat "))
            take_braced(r);
        widen_gap(r, GAP_WIDE);
    } else {
        REFUSE(r->t, r->start, "The environment `%.*s` is not read. Use align for equations, or cases.",
               QUOTED(name));
    }
}

/* A bar, or the point of \left. and \right. */
static void push_delimiter(reader *r, bracket_shape shape, slice text)
{
    if (r->side == SIDE_NONE)
        push_lexeme(r, LEXEME_SIGN, slice_of("|"));
    else
        (r->side == SIDE_LEFT ? push_opening : push_closing)(r, shape, text);
}

static void push_command(reader *r, lexeme_kind kind, const char *text)
{
    push_lexeme(r, kind, slice_of(text));
    if (kind >= LEXEME_FRACTION && kind != LEXEME_PARTIAL && kind != LEXEME_INTEGRAL)
        r->wanted += kind == LEXEME_FRACTION ? 2 : 1;
    r->integrates |= kind == LEXEME_INTEGRAL;
    r->t->dotted |= kind == LEXEME_DOTS;
}

/* The 2pt of \\[2pt] */
static void skip_row_height(reader *r)
{
    const int length = *r->next == '[' ? 1 + (int)strspn(r->next + 1, "-.0123456789") : 0;
    if (length > 1 && r->next[length] && r->next[length + 1] && r->next[length + 2] == ']')
        skip_bytes(r, length + 3);
}

static void open_font(reader *r)
{
    skip_text(r, "*");
    skip_bytes(r, (int)strspn(r->next, " "));
    if (r->wanted == 0 && skip_text(r, "{"))
        open_silently(r);
}

/* The \_ of \mathrm{a\_b} */
static void read_underscore(reader *r)
{
    int characters;
    const slice ending = take_bytes(r, name_at(r->next - 1, &characters).length - 1);
    if (r->last->kind != LEXEME_NAME)
        push_lexeme(r, LEXEME_NAME, slice_of(""));
    extend_text(r, r->last, (slice){ending.start - 1, ending.length + 1});
}

static void obey(reader *r, const struct command *c, slice whole)
{
    switch (c->action) {
    case ACTION_PUSH:
        push_command(r, (lexeme_kind)c->detail, c->text);
        break;
    case ACTION_GAP:
        widen_gap(r, (gap_width)c->detail);
        if (c->detail == GAP_ROW)
            skip_row_height(r);
        break;
    case ACTION_DISCARD:
        take_braced(r);
        widen_gap(r, (gap_width)c->detail);
        break;
    case ACTION_FONT:
        open_font(r);
        break;
    case ACTION_OPEN:
    case ACTION_CLOSE:
        (c->action == ACTION_OPEN ? push_opening : push_closing)(r, (bracket_shape)c->detail, whole);
        break;
    case ACTION_SIDE:
        r->side = c->detail;
        break;
    case ACTION_BAR:
        push_delimiter(r, SHAPE_BARS, whole);
        break;
    case ACTION_UNDERSCORE:
        read_underscore(r);
        break;
    case ACTION_BEGIN:
    case ACTION_END:
        read_environment(r, whole, c->action == ACTION_BEGIN);
        break;
    case ACTION_REFUSE:
        REFUSE(r->t, r->start, "`%.*s` %s.", QUOTED(whole), c->text);
    }
}

/* Letters, or any one character. */
static int command_length(const char *name)
{
    int length = 0;
    while (name[length] > 0 && name[length] != '_' && is_letter(name[length]))
        length++;
    if (length == 0 && *name)
        character_at(name, &length);
    return length;
}

static void read_command(reader *r)
{
    const slice whole = take_bytes(r, 1 + command_length(r->next + 1)), name = slice_from(whole, 1);
    const struct command *c = find_command(name);
    const slice letter = c ? (slice){0} : letter_of_command(r, name);
    widen_gap(r, GAP_APART);
    if (c)
        obey(r, c, whole);
    else if (name.length == 0 || strchr(" \t\r\n", *name.start))
        widen_gap(r, GAP_SPACE);
    else if (letter.length || builtin_function(name) || vocabulary_defines(r->t->names, name))
        push_lexeme(r, LEXEME_NAME, letter.length ? letter : name);
    else
        REFUSE(r->t, r->start,
               "The command `%.*s` is not known. Write out what it stands for or, if it is a symbol, define "
               "`%.*s` in `parameters`.",
               QUOTED(whole), QUOTED(name));
    widen_gap(r, GAP_APART);
}

bool read_latex(reader *r)
{
    const char c = *r->next;
    if (c == '\\') {
        read_command(r);
    } else if (skip_text(r, "$$") || skip_text(r, "$")) {
        r->dollar = r->dollar < 0 ? r->start : -1;
        widen_gap(r, GAP_WIDE);
    } else if (c == '~' && r->next[1] != '=') {
        skip_bytes(r, 1);
        widen_gap(r, GAP_SPACE);
    } else if (c == '&' && (r->environments > 0 || r->next[1] == '=')) {
        skip_bytes(r, 1);
        widen_gap(r, GAP_CELL);
    } else if (c == '^' || c == '_') {
        push_lexeme(r, LEXEME_SIGN, take_bytes(r, 1));
        r->wanted++;
    } else if (c == '|' || (c == '.' && r->side != SIDE_NONE)) {
        push_delimiter(r, c == '|' ? SHAPE_BARS : SHAPE_BLANK, take_bytes(r, 1));
    } else {
        return false;
    }
    return true;
}
