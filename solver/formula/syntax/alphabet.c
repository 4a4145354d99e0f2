#include "solver/formula/syntax/alphabet.h"

bool is_foreign_letter(int c)
{
    static const int RANGES[][2] = {
        {0xC0, 0xD6},         {0xD8, 0xF6},         {0xF8, 0x24F}, /* Latin */
        {0x386, PI_SIGN - 1}, {PI_SIGN + 1, 0x52F},                /* Greek, Cyrillic */
        {0x2080, 0x209C},     {0x2100, 0x214F},                    /* subscripts, ℏ */
        {0x3040, 0xD7A3},     {0x1D400, 0x1D7CB}                   /* CJK, mathematical */
    };
    for (size_t i = 0; i < sizeof RANGES / sizeof *RANGES; i++)
        if (c >= RANGES[i][0] && c <= RANGES[i][1])
            return true;
    return false;
}

bool is_name(slice text)
{
    int characters;
    return text.length > 0 && name_at(text.start, &characters).length == text.length;
}

static const char *const GREEK[][2] = {{"alpha", "α"},
                                       {"beta", "β"},
                                       {"gamma", "γ"},
                                       {"delta", "δ"},
                                       {"epsilon", "ε"},
                                       {"zeta", "ζ"},
                                       {"eta", "η"},
                                       {"theta", "θ"},
                                       {"iota", "ι"},
                                       {"kappa", "κ"},
                                       {"lambda", "λ"},
                                       {"mu", "μ"},
                                       {"nu", "ν"},
                                       {"xi", "ξ"},
                                       {"pi", "π"},
                                       {"rho", "ρ"},
                                       {"sigma", "σ"},
                                       {"tau", "τ"},
                                       {"phi", "φ"},
                                       {"chi", "χ"},
                                       {"psi", "ψ"},
                                       {"omega", "ω"},
                                       {"Gamma", "Γ"},
                                       {"Delta", "Δ"},
                                       {"Theta", "Θ"},
                                       {"Lambda", "Λ"},
                                       {"Xi", "Ξ"},
                                       {"Pi", "Π"},
                                       {"Sigma", "Σ"},
                                       {"Phi", "Φ"},
                                       {"Psi", "Ψ"},
                                       {"Omega", "Ω"},
                                       {"upsilon", "υ"},
                                       {"hbar", "ℏ"},
                                       /* second shapes */
                                       {"epsilon", "ϵ"},
                                       {"theta", "ϑ"},
                                       {"phi", "ϕ"},
                                       {"rho", "ϱ"},
                                       {"hbar", "ħ"},
                                       {"ell", "ℓ"}};

slice greek_twin(slice name)
{
    const int side = name.length > 0 && *name.start & 0x80;
    for (size_t i = 0; name.length > 1 && i < sizeof GREEK / sizeof *GREEK; i++)
        if (GREEK[i][side][1] == name.start[1] && slice_equal(name, slice_of(GREEK[i][side])))
            return slice_of(GREEK[i][1 - side]);
    return (slice){0};
}

static bool is_lowered(int c)
{
    return c >= (int)U'₀' && c <= (int)U'ₜ';
}

/* Hands out the bytes of a name with its Greek letters spelled out, and without the marks of an index. */
typedef struct {
    slice rest, pending;
} speller;

/* What the start of the text stands for, and in *bytes how long it is. */
static slice spelled_out(slice text, int *bytes)
{
    static const slice EPSILON = {"epsilon", 7}, EPS = {"eps", 3};
    const int c = character_at(text.start, bytes);
    if (c == 'e' && text.length >= EPSILON.length && memcmp(text.start, EPSILON.start, EPSILON.length) == 0)
        *bytes = EPSILON.length;
    if (c >= (int)U'₀' && c <= (int)U'₉')
        return (slice){&"0123456789"[c - U'₀'], 1};
    const slice own = {text.start, c == '_' ? 0 : *bytes}, twin = c < 0x80 ? own : greek_twin(own);
    return c == U'ℓ' ? slice_of("l") : slice_equal(twin, EPSILON) ? EPS : twin.length ? twin : own;
}

static int next_byte(speller *s)
{
    for (int bytes; s->pending.length == 0; s->rest = slice_from(s->rest, bytes)) {
        if (s->rest.length <= 0)
            return 0;
        s->pending = spelled_out(s->rest, &bytes);
    }
    s->pending.length--;
    return *s->pending.start++;
}

bool same_symbol(slice a, slice b)
{
    if (a.length == 0 || b.length == 0 || (*a.start != *b.start && !((*a.start | *b.start) & 0x80)))
        return false;
    speller first = {.rest = a}, second = {.rest = b};
    for (int c = 1; c != 0;) {
        c = next_byte(&first);
        if (c != next_byte(&second))
            return false;
    }
    return true;
}

bool can_begin_at(slice word, int offset)
{
    int bytes;
    if ((word.start[offset] & 0xC0) == 0x80 || (offset > 0 && word.start[offset - 1] == '_'))
        return false;
    const int c = character_at(word.start + offset, &bytes);
    return c != '_' && !is_digit(c) && !is_lowered(c);
}

bool is_symbol(slice name)
{
    int stem = 0, letters = 0;
    for (int bytes; stem < name.length && can_begin_at(name, stem); stem += bytes, letters++)
        character_at(name.start + stem, &bytes);
    for (int k = stem; k < name.length && name.start[stem] != '_'; k++)
        if (can_begin_at(name, k)) /* k0x */
            return false;
    return letters == 1 || greek_twin((slice){name.start, stem}).length > 0;
}
