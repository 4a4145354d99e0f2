#include "solver/formula/syntax/notation/write/writer.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/roles.h"

/* For so many more bytes, and the end. */
static bool make_room(writer *w, const lexeme *at, size_t more)
{
    const size_t needed = w->bytes + more + 1;
    if (needed > w->most_bytes)
        FAIL(w->t, FAULT_LIMIT, at->position,
             "The formula grows too long when it is written out. Move parts of it into `functions`.");
    if (needed <= w->room || w->t->failed)
        return !w->t->failed;
    w->room = 2 * needed + 128;
    char *text = take_memory(w->t, w->room, 1);
    int *positions = take_memory(w->t, w->room, sizeof *positions);
    if (!text || !positions)
        return false;
    w->text = w->bytes ? memcpy(text, w->text, w->bytes) : text;
    w->positions = w->bytes ? memcpy(positions, w->positions, w->characters * sizeof *positions) : positions;
    return true;
}

void put_touching(writer *w, const lexeme *at, slice text)
{
    if (!make_room(w, at, text.length))
        return;
    /* The characters of a piece of the user's own text keep their own places, as the y of kxy does. */
    const bool own = text.start == at->text.start && text.start >= w->t->text && text.start < w->t->end;
    for (int done = 0, bytes, k = 0; done < text.length; done += bytes, k += own) {
        character_at(text.start + done, &bytes);
        w->positions[w->characters++] = at->position + k;
    }
    memcpy(w->text + w->bytes, text.start, text.length);
    w->bytes += text.length;
    w->callable = w->callable && text.length == 1 && (*text.start == ' ' || *text.start == '\n');
}

static bool is_of_word(char c)
{
    return c & 0x80 || is_letter(c) || is_digit(c) || c == '.';
}

void put_slice(writer *w, const lexeme *at, slice text)
{
    if (text.length > 0 && w->bytes > 0 && is_of_word(w->text[w->bytes - 1]) && is_of_word(*text.start))
        put_touching(w, at, slice_of(" "));
    put_touching(w, at, text);
}

void put_text(writer *w, const lexeme *at, const char *text)
{
    put_slice(w, at, slice_of(text));
}

/* The parser may take a line break for the end of a statement. In LaTeX it is only a space. */
void put_gap(writer *w, const lexeme *l)
{
    if (l->gap >= GAP_SPACE && w->bytes > 0 && !strchr(" \n({", w->text[w->bytes - 1]))
        put_text(w, l, l->gap == GAP_LINE && !(w->t->marks & MARK_LATEX) ? "\n" : " ");
}

void put_copy(writer *w, const lexeme *l)
{
    const bool may_touch = l->gap == GAP_NONE || l->kind == LEXEME_SIGN || l->kind == LEXEME_RAISED;
    put_gap(w, l);
    (may_touch ? put_touching : put_slice)(w, l, l->text);
}

void put_primes(writer *w, const lexeme *at, int count)
{
    for (int k = 0; k < count; k++)
        put_text(w, at, "'");
    w->callable = true;
}

void put_opening(writer *w, const lexeme *at)
{
    put_text(w, at, w->callable ? "*(" : "(");
}

void put_function_name(writer *w, const lexeme *at, slice name)
{
    const builtin *b = builtin_function(name);
    const name_role role = role_in_vocabulary(w->t->names, name);
    if (b && role >= ROLE_VARIABLE && (role != ROLE_PARAMETER || b->yields))
        REFUSE(w->t, at->position,
               "This needs the function `%.*s`, but the job has given that name another meaning. Rename the "
               "job's `%.*s`.",
               QUOTED(name), QUOTED(name));
    put_slice(w, at, name);
}

void finish_output(writer *w)
{
    if (!make_room(w, w->all.to, 0))
        return;
    w->text[w->bytes] = '\0';
    w->positions[w->characters] = w->all.to->position;
}
