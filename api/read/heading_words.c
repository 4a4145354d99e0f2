/* The vocabulary of headings, and how a heading is cut into words. */
#include "api/read/heading_words.h"

#include "api/read/numeral.h"

#include <string.h>

enum {
    SPECTRUM = MEANS_ARGUMENT | MEANS_SPECTRUM,
    INDEX = MEANS_REAL | MEANS_INDEX,
    EXTINCTION = MEANS_IMAGINARY | MEANS_INDEX,
    PERMITTIVITY = MEANS_REAL | MEANS_PERMITTIVITY,
    PARTS = MEANS_REAL | MEANS_IMAGINARY
};

/* Each list has a space after every word. Case does not matter. */
static const struct {
    const char *words;
    meaning means;
} VOCABULARY[] = {
    {"x z t time depth position distance f freq frequency omega ω e energy ", MEANS_ARGUMENT},
    {"wl wvl wavelength wavelengths lambda lam λ wavenumber photon ", SPECTRUM},
    {"ev ", SPECTRUM | MEANS_UNIT},
    {"nm um µm μm micron microns nanometers nanometres micrometers micrometres angstroms ", MEANS_UNIT},
    {"re real ", MEANS_REAL | MEANS_SPELLED_OUT},
    {"im imag imaginary ", MEANS_IMAGINARY | MEANS_SPELLED_OUT},
    {"n index refractive refraction ri ", INDEX},
    {"k kappa κ ϰ ", EXTINCTION},
    {"extinction ext ", EXTINCTION | MEANS_SPELLED_OUT},
    {"eps epsilon ε ϵ permittivity dielectric ", PERMITTIVITY},
    {"absorption loss ", MEANS_LOSS},
    {"alpha α ", MEANS_LOSS | MEANS_PER_LENGTH},
    {"error err uncertainty std stdev dn dk Δn Δk ± phase tan tangent ", MEANS_NO_PART},
    {"and or vs versus against for ", MEANS_PROSE},
};

/* What may follow a symbol, joined to it or as the next word: eps2, n'', n_i, k_o. */
static const struct {
    const char *symbols, *suffixes;
    meaning means;
} SUFFIXED[] = {
    {"eps epsilon ε ϵ e ", "1 ₁ ' ′ ’ r re real ", PERMITTIVITY},
    {"eps epsilon ε ϵ e ", "2 ₂ '' \" ″ ′′ ’’ ” i im imag ", MEANS_IMAGINARY | MEANS_PERMITTIVITY},
    {"n ", "' ′ ’ r re real o e x y z 1 2 ", INDEX},
    {"n ", "'' \" ″ ′′ ’’ ” i im imag ", EXTINCTION},
    {"k ", "o e x y z 1 2 ", EXTINCTION},
};

static bool is_among(excerpt word, const char *list)
{
    const size_t size = excerpt_size(word);
    for (const char *end; (end = strchr(list, ' ')); list = end + 1)
        if ((size_t)(end - list) == size && strncasecmp(word.start, list, size) == 0)
            return true;
    return false;
}

static meaning meaning_with_suffix(excerpt symbol, excerpt suffix)
{
    for (size_t i = 0; i < sizeof SUFFIXED / sizeof *SUFFIXED; i++)
        if (is_among(symbol, SUFFIXED[i].symbols) && is_among(suffix, SUFFIXED[i].suffixes))
            return SUFFIXED[i].means;
    return 0;
}

static meaning meaning_of_word(excerpt word)
{
    enum { LONGEST_WORD = 16 };
    if (excerpt_size(word) > LONGEST_WORD || (excerpt_size(word) == 2 && excerpt_starts(word, "Ni")))
        return 0; /* Ni is nickel */
    for (size_t i = 0; i < sizeof VOCABULARY / sizeof *VOCABULARY; i++)
        if (is_among(word, VOCABULARY[i].words))
            return VOCABULARY[i].means;
    meaning found = 0;
    for (const char *cut = word.start + 1; cut < word.end && !found; cut++)
        found = meaning_with_suffix((excerpt){word.start, cut}, (excerpt){cut, word.end});
    return found;
}

/* Walks through the words of a text. */
typedef struct {
    excerpt rest;
    excerpt word, previous;
    int brackets; /* that are open at the word */
    char before;  /* the character before the word */
} word_cursor;

static size_t gap_length(excerpt text)
{
    const size_t space = space_length(text);
    return space ? space : strchr("()[]{},;|:/_-.#%*=$\\", *text.start) != NULL;
}

static bool next_word(word_cursor *c)
{
    c->previous = c->word;
    /* A quote is a gap before a word, and a prime after one. */
    while (c->rest.start < c->rest.end && (gap_length(c->rest) || strchr("\"'", *c->rest.start))) {
        c->before = *c->rest.start;
        c->brackets += (c->before == '(' || c->before == '[') - (c->before == ')' || c->before == ']');
        c->rest.start += gap_length(c->rest) ? gap_length(c->rest) : 1;
    }
    const char *start = c->rest.start;
    while (c->rest.start < c->rest.end && !gap_length(c->rest))
        c->rest.start++;
    c->word = (excerpt){start, c->rest.start};
    if (excerpt_size(c->word) > 1 && (c->before == '"' || c->before == '\'') && c->word.end[-1] == c->before)
        c->word.end--;
    return start < c->rest.start;
}

/* Where a unit may stand, a symbol is no part: T (K) is in kelvin, and F/N in newtons. But it is one after
 * words for optical data, as in "Refractive index (k)". */
static meaning meaning_in_context(const word_cursor *c, meaning so_far)
{
    const meaning suffixed =
        c->before == '_' && c->previous.start ? meaning_with_suffix(c->previous, c->word) : 0;
    const meaning m = suffixed ? suffixed : meaning_of_word(c->word);
    if (c->brackets <= 0 && c->before != '/')
        return m;
    if (is_among(c->word, "cm m ") && so_far & MEANS_LOSS)
        return MEANS_PER_LENGTH;
    const bool optical = so_far & (QUANTITIES | MEANS_SPELLED_OUT);
    if (m & MEANS_SPELLED_OUT || (optical && m & PARTS))
        return m;
    return so_far & PARTS ? 0 : m & MEANS_SPECTRUM;
}

/* A part that is spelled out overrules a symbol: Re(k) is real. Among symbols, k overrules "index". */
static meaning joined(meaning a, meaning b)
{
    if (a & MEANS_SPELLED_OUT && !(b & MEANS_SPELLED_OUT))
        return a | (b & ~PARTS);
    if (b & MEANS_SPELLED_OUT && !(a & MEANS_SPELLED_OUT))
        return b | (a & ~PARTS);
    return a | b;
}

meaning meaning_of(excerpt text)
{
    meaning all = 0;
    size_t words = 0;
    for (word_cursor c = {.rest = text}; next_word(&c); words++) {
        all = joined(all, meaning_in_context(&c, all));
        if (all & MEANS_LOSS && is_among(c.word, "coefficient coeff "))
            all |= MEANS_PER_LENGTH;
    }
    return all == MEANS_UNIT && words == 1 ? SPECTRUM | MEANS_UNIT : all;
}

column_role role_of(meaning m)
{
    if (m & MEANS_NO_PART)
        return ROLE_NO_PART;
    if (m & MEANS_IMAGINARY || (m & MEANS_LOSS && !(m & MEANS_SPELLED_OUT)))
        return ROLE_IMAGINARY;
    if (m & MEANS_REAL)
        return ROLE_REAL;
    return m & MEANS_ARGUMENT ? ROLE_ARGUMENT : ROLE_UNKNOWN;
}

static size_t separator_length(excerpt text)
{
    const size_t space = space_length(text);
    return space ? space : strchr(",;|:", *text.start) != NULL;
}

/* Takes off the line what stands between two separators, with any brackets after it: "Wavelength (nm)". */
static excerpt take_term(excerpt *line)
{
    while (line->start < line->end && separator_length(*line))
        line->start += separator_length(*line);
    const char *start = line->start;
    for (int brackets = 0; line->start < line->end; line->start++) {
        const char c = *line->start;
        brackets += (c == '(' || c == '[') - (c == ')' || c == ']');
        const bool before_bracket = c == ' ' && excerpt_size(*line) > 1 && strchr("([", line->start[1]);
        if (brackets <= 0 && !before_bracket && separator_length(*line))
            break;
    }
    return (excerpt){start, line->start};
}

/* Whether a term belongs to the heading before it, as in "Refractive index" and "imag n". */
static bool continues(meaning so_far, meaning next)
{
    if (role_of(next) == ROLE_UNKNOWN || role_of(next) == role_of(so_far))
        return true;
    return so_far & MEANS_SPELLED_OUT && !(so_far & QUANTITIES) && !(next & MEANS_SPELLED_OUT) &&
           next & QUANTITIES;
}

size_t headings_by_words(excerpt line, heading *out, size_t most)
{
    size_t count = 0;
    while (line.start < line.end) {
        const excerpt term = take_term(&line);
        const meaning next = meaning_of(term);
        heading *last = count ? &out[count - 1] : NULL;
        if (last && continues(last->means, next))
            *last = (heading){{last->text.start, term.end}, joined(last->means, next)};
        else if (count == most)
            return most + 1;
        else if (role_of(next) != ROLE_UNKNOWN)
            out[count++] = (heading){term, next};
    }
    return count;
}
