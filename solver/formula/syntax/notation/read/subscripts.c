#include "solver/formula/syntax/notation/read/subscripts.h"

#include "solver/formula/syntax/alphabet.h"

/* The start of the lexeme or group that ends at `l`. */
static lexeme *start_of(lexeme *l)
{
    return l->kind == LEXEME_CLOSE ? l - l->reach : l;
}

/* The name that a subscript belongs to, which may have primes or a power first: y'_1, k^2_0. */
static lexeme *owner_of(lexeme *underscore)
{
    lexeme *l = start_of(underscore - 1);
    if (l->kind != LEXEME_END && is_sign(l - 1, "^"))
        l -= 2;
    for (int k = 0; k < MAX_ORDER && l->kind == LEXEME_PRIMES; k++)
        l--;
    return l->kind == LEXEME_NAME && !spells(l, "log") ? l : NULL;
}

/* What a lexeme adds to a subscript; empty if it cannot be a part of a name. */
static slice subscript_part(const lexeme *l)
{
    if (is_sign(l, "∞"))
        return slice_of("inf");
    const bool digits = l->kind == LEXEME_NUMBER && !memchr(l->text.start, '.', l->text.length);
    return digits || (l->kind == LEXEME_NAME && !spells(l, "π")) ? l->text : (slice){0};
}

/* A subscript that is more than letters and digits stays, for J_{n+1}(x) or y'|_{x=0}. */
static void fold_subscript(reader *r, lexeme *underscore)
{
    lexeme *owner = owner_of(underscore);
    const span parts = without_braces((span){underscore + 1, r->last + 1});
    for (const lexeme *l = parts.from; owner && l < parts.to; l++)
        if (subscript_part(l).length == 0)
            return;
    if (!owner)
        return;
    extend_text(r, owner, slice_of("_"));
    for (const lexeme *l = parts.from; l < parts.to && !r->t->failed; l++)
        extend_text(r, owner, subscript_part(l));

    r->last = underscore - 1;
    widen_gap(r, GAP_APART);
}

/* Several letters under one dot may be a product, which needs its brackets. */
static bool is_one_symbol(const reader *r, const lexeme *name)
{
    int bytes;
    character_at(name->text.start, &bytes);
    return bytes == name->text.length || name->text.start[bytes] == '_' ||
           is_digit(name->text.start[bytes]) || vocabulary_defines(r->t->names, name->text);
}

/* Puts a name in the place of the accent or the dots before it. */
static void fold_accent(reader *r, lexeme *accent)
{
    const lexeme above = *accent;
    *accent = *r->last;
    accent->gap = above.gap;
    accent->position = above.position;
    accent->braced = false;
    if (above.kind == LEXEME_DOTS) {
        *r->last = (lexeme){.kind = LEXEME_PRIMES, .text = above.text, .position = above.position};
    } else {
        extend_text(r, accent, above.text);
        r->last--;
    }
}

/* \Delta k is one name if the job has defined it so. */
static void fold_difference(reader *r, lexeme *delta)
{
    lexeme joined = *delta;
    extend_text(r, &joined, r->last->text);
    if (!vocabulary_defines(r->t->names, delta->text) && vocabulary_defines(r->t->names, joined.text)) {
        delta->text = joined.text;
        r->last--;
    }
}

void fold_into_name(reader *r)
{
    while (r->last->kind == LEXEME_NAME && r->last[-1].kind == LEXEME_ACCENT)
        fold_accent(r, r->last - 1);
    if (r->last->kind == LEXEME_END || r->last->kind == LEXEME_OPEN)
        return;
    lexeme *before = start_of(r->last) - 1;
    if (is_sign(before, "_"))
        fold_subscript(r, before);
    else if (r->last->kind == LEXEME_NAME && before->kind == LEXEME_DOTS && is_one_symbol(r, r->last))
        fold_accent(r, before);
    else if (r->last->kind == LEXEME_NAME && before->kind == LEXEME_NAME && spells(before, "Δ"))
        fold_difference(r, before);
}
