#include "solver/formula/syntax/notation/read/reader.h"

#include "solver/formula/syntax/typography.h"

void skip_bytes(reader *r, int bytes)
{
    for (const char *end = r->next + bytes; r->next < end; r->position++) {
        int length;
        character_at(r->next, &length);
        r->next += length;
    }
}

bool skip_text(reader *r, const char *text)
{
    const size_t length = strlen(text);
    if (strncmp(r->next, text, length) != 0)
        return false;
    skip_bytes(r, (int)length);
    return true;
}

slice take_bytes(reader *r, int bytes)
{
    const slice text = {r->next, bytes};
    skip_bytes(r, bytes);
    return text;
}

void widen_gap(reader *r, gap_width gap)
{
    r->gap = gap > r->gap ? gap : r->gap;
}

lexeme *push_lexeme(reader *r, lexeme_kind kind, slice text)
{
    *++r->last = (lexeme){.kind = kind, .gap = r->gap, .text = text, .position = r->start};
    r->gap = r->wanted > 0 && kind != LEXEME_SIGN ? GAP_APART : GAP_NONE;
    r->wanted -= r->wanted > 0;
    r->side = SIDE_NONE;
    return r->last;
}

static void enter(reader *r, lexeme *opener, bool is_argument)
{
    if (within_depth(r->t, r->depth + 1, r->start))
        r->brackets[r->depth++] = (open_bracket){opener, r->start, r->wanted, is_argument};
    r->wanted = 0;
}

void push_opening(reader *r, bracket_shape shape, slice text)
{
    const bool optional = /* the 3 of \sqrt[3]{x} is not the argument that is wanted */
        shape == SHAPE_SQUARE && (r->last->kind == LEXEME_ROOT || r->last->kind == LEXEME_DERIVATIVE);
    r->wanted += optional;
    const bool is_argument = r->wanted > 0;
    push_lexeme(r, LEXEME_OPEN, text)->shape = shape;
    enter(r, r->last, is_argument);
}

void open_silently(reader *r)
{
    enter(r, NULL, false);
}

/* \left. may be closed by a bar, and a brace with nothing on its other side holds cases. */
static bool match(lexeme *opener, bracket_shape closer)
{
    if ((opener->shape == SHAPE_CURLY && closer == SHAPE_BLANK) ||
        (opener->shape == SHAPE_BLANK && closer == SHAPE_CURLY)) {
        opener->shape = SHAPE_CASES;
        return true;
    }
    if (is_sign(opener - 1, "\\in") && opener->shape <= SHAPE_SQUARE) /* an interval such as [0, 1) */
        return closer <= SHAPE_SQUARE;
    return opener->shape == closer || (opener->shape == SHAPE_BLANK && closer == SHAPE_BARS);
}

/* Braces round nothing vanish, and so do those round one lexeme. */
static void drop_braces(reader *r, lexeme *opener)
{
    const gap_width gap = opener->gap > GAP_APART ? opener->gap : GAP_APART;
    if (r->last == opener) {
        widen_gap(r, gap);
        r->last--;
        return;
    }
    *opener = *r->last--;
    opener->gap = gap;
    opener->braced = true;
    widen_gap(r, GAP_APART);
}

void push_closing(reader *r, bracket_shape shape, slice text)
{
    if (r->depth == 0) {
        REFUSE(r->t, r->start, "This bracket closes nothing. Remove it, or open one before it.");
        return;
    }
    const open_bracket open = r->brackets[--r->depth];
    if (open.opener ? !match(open.opener, shape) : shape != SHAPE_INVISIBLE) {
        const slice opening = open.opener ? open.opener->text : slice_of("{");
        REFUSE(r->t, r->start, "`%.*s` closes a `%.*s`. Make the brackets match.", QUOTED(text),
               QUOTED(opening));
    } else if (!open.opener) {
        widen_gap(r, GAP_APART);
    } else if (shape == SHAPE_INVISIBLE && r->last == open.opener && open.is_argument) {
        REFUSE(r->t, open.position, "These braces are empty. Put a formula between them.");
    } else if (shape == SHAPE_INVISIBLE && r->last <= open.opener + 1) {
        drop_braces(r, open.opener);
    } else {
        lexeme *closer = push_lexeme(r, LEXEME_CLOSE, text);
        closer->shape = open.opener->shape;
        closer->reach = open.opener->reach = (int)(closer - open.opener);
    }
    r->wanted = open.wanted;
}

void extend_text(reader *r, lexeme *l, slice ending)
{
    const int length = l->text.length + ending.length;
    if (length > LONGEST_NAME)
        REFUSE(r->t, l->position, "This is too long for a name. Put * between factors.");
    char *text = take_memory(r->t, length + 1, 1);
    if (!text)
        return;
    *(char *)mempcpy(mempcpy(text, l->text.start, l->text.length), ending.start, ending.length) = '\0';
    l->text = (slice){text, length};
}
