#include "solver/formula/syntax/words.h"

#include "solver/formula/syntax/alphabet.h"

static const char *text_after(slice word)
{
    const char *after = word.start + word.length;
    return after + strspn(after, " \t\r\n");
}

bool is_called(slice word)
{
    const char next = *text_after(word);
    return next == '(' || next == '[' || next == '{';
}

static bool is_raised(slice word)
{
    const char *after = text_after(word);
    return after[0] == '^' || (after[0] == '*' && after[1] == '*');
}

bool is_unit(slice word)
{
    static const char *const UNITS[] = {"pm", "nm",  "um",  "μm",  "mm",  "cm",  "km", "fs",
                                        "ps", "ns",  "us",  "μs",  "ms",  "kg",  "Hz", "Pa",
                                        "eV", "meV", "keV", "MeV", "GPa", "rad", "deg"};
    for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++)
        if (slice_equal(word, slice_of(UNITS[i])))
            return true;
    return false;
}

meaning name_meaning(const vocabulary *v, slice name, reading mode)
{
    meaning m = {.length = name.length, .name = name};
    if (slice_equal(name, v->variable)) {
        m.kind = MEANS_VARIABLE;
        return m;
    }
    if (mode >= READ_EQUATION && vocabulary_unknown(v, name) >= 0) {
        m.kind = MEANS_UNKNOWN;
        return m;
    }
    const definition *d = m.definition = vocabulary_find(v, name);
    const builtin *b = m.builtin = builtin_function(name);
    if (d && (d->function || !b || b->yields || !is_called(name)))
        m.kind = MEANS_DEFINITION;
    else if (b) /* without a bracket, gamma and delta are parameters that were left undefined */
        m.kind = (b->yields || b->recipe == RECIPE_DELTA) && !is_called(name) ? MEANS_NOTHING : MEANS_BUILTIN;
    else if (mode >= READ_EQUATION && slice_equal(name, slice_of("integral")) && is_called(name))
        m.kind = MEANS_INTEGRAL;
    else if (builtin_constant(name, &m.number))
        m.kind = MEANS_CONSTANT;
    return m;
}

/* The one name of the problem that is typeset like this one; empty if there is none, or several. */
static slice own_spelling(workspace *work, const vocabulary *v, slice name, reading mode)
{
    const size_t unknowns = mode < READ_EQUATION ? 0 : v->unknowns ? (size_t)v->unknown_count : 1;
    slice found = {0};
    for (size_t i = 0; i <= v->count + unknowns; i++) {
        const slice other = i < v->count               ? v->definitions[i].name
                            : i == v->count + unknowns ? v->variable
                            : v->unknowns              ? v->unknowns[i - v->count]
                                                       : v->unknown;
        if (!same_symbol(name, other))
            continue;
        if (found.length)
            return (slice){0};
        found = other;
    }
    work->credit -= 0.005 * (double)v->count;
    return found;
}

/* u_xx: an unknown, with the variable as its index once for each derivative. */
static meaning indexed_derivative(workspace *work, const vocabulary *v, slice name)
{
    const slice x = v->variable;
    int stem = name.length, order = 0;
    for (; x.length && stem > x.length && slice_equal((slice){name.start + stem - x.length, x.length}, x);
         order++)
        stem -= x.length;
    if (order == 0 || name.start[stem - 1] != '_')
        return (meaning){0};
    slice unknown = {name.start, stem - 1};
    if (vocabulary_unknown(v, unknown) < 0)
        unknown = own_spelling(work, v, unknown, READ_EQUATION);
    return vocabulary_unknown(v, unknown) < 0 ? (meaning){0}
                                              : (meaning){MEANS_UNKNOWN, name.length, order, .name = unknown};
}

static meaning operator_meaning(const vocabulary *v, slice name, reading mode)
{
    const int order = name.length == 1                              ? 1
                      : name.length == 2 && is_digit(name.start[1]) ? name.start[1] - '0'
                                                                    : 0;
    const bool available =
        v->d_is_operator || (mode == READ_CONDITION && !vocabulary_defines(v, slice_of("D")));
    return *name.start == 'D' && order > 0 && available
               ? (meaning){MEANS_OPERATOR, name.length, order, .name = name}
               : (meaning){0};
}

/* The meaning of a name in any spelling. */
static meaning loose_meaning(workspace *work, const vocabulary *v, slice name, reading mode)
{
    meaning m = name_meaning(v, name, mode);
    if (m.kind != MEANS_NOTHING)
        return m;
    const slice own = own_spelling(work, v, name, mode);
    if (own.length) {
        m = name_meaning(v, own, mode);
        m.kind = m.kind == MEANS_BUILTIN ? MEANS_DEFINITION : m.kind;
        m.length = name.length;
    } else if (mode >= READ_EQUATION) {
        m = operator_meaning(v, name, mode);
        m = m.kind ? m : indexed_derivative(work, v, name);
    }
    return m;
}

/* A search through all the ways to cut a word into names. */
typedef struct {
    workspace *work;
    const vocabulary *names;
    slice word;
    reading mode;
    bool unlikely;
    uint32_t dead_ends; /* a bit for each offset from which the rest is no product */
    int depth;
    struct {
        slice text;
        bool is_function;
        int digits; /* that follow it */
    } trail[LONGEST_PRODUCT];
    meaning first; /* of the first reading */
    readings found;
} search;

/* Too many names that were merely left undefined hold an e or an i: xi, Re, Ai. So within a word, e is
 * Euler's number only if it is raised, as in xe^x, and i is the unit only in front, as in ikx. */
static bool is_factor(const search *s, slice piece, const meaning *m)
{
    const bool last = piece.start + piece.length == s->word.start + s->word.length;
    if (m->kind == MEANS_BUILTIN)
        return last || (!builtin_arguments_wanted(m->builtin, 1) && m->builtin->recipe != RECIPE_DIFF);
    if (m->kind != MEANS_CONSTANT) /* u_xx is not u_x x */
        return m->kind != MEANS_NOTHING && (last || m->kind != MEANS_UNKNOWN || m->order == 0);
    return is_finite(m->number) && (s->unlikely || piece.length > 1 ||
                                    (*piece.start == 'e' ? is_raised(piece) : piece.start == s->word.start));
}

/* Nobody writes a factor twice in a row of letters, unless a function comes between, as in xsinx. So `mass`
 * is not m a s s. */
static bool repeats_a_factor(const search *s)
{
    for (int i = 1; i < s->depth; i++)
        for (int k = i - 1; k >= 0 && !s->trail[k].is_function; k--)
            if (slice_equal(s->trail[i].text, s->trail[k].text))
                return true;
    return false;
}

static void record(search *s)
{
    char *end = s->found.text[s->found.count++];
    for (int i = 0; i < s->depth; i++) {
        const slice text = s->trail[i].text;
        end = mempcpy(end, text.start, text.length);
        *end++ = s->trail[i].is_function ? ' ' : '*';
        end = mempcpy(end, text.start + text.length, s->trail[i].digits);
    }
    end[s->trail[s->depth - 1].digits ? 0 : -1] = '\0';
}

/* Where the next name begins after a piece that ends here: a function may have a number after it, as in
 * sin2x, but sin2(x) is more likely a square that has lost its place. -1 if none can. */
static int next_start(slice word, int end, bool after_function)
{
    int start = end;
    while (after_function && start < word.length && is_digit(word.start[start]))
        start++;
    if (start < word.length)
        return can_begin_at(word, start) ? start : -1;
    return start == end || word.start[start] == '.' || word.start[start] & 0x80 ? start : -1;
}

/* Whether the word from this offset on is a product at all. */
static bool search_from(search *s, int offset)
{
    if (offset == s->word.length) {
        if (s->unlikely || !repeats_a_factor(s))
            record(s);
        return true;
    }
    bool reached = false;
    for (int end = s->word.length; end > offset && s->found.count < 2 && !(s->dead_ends >> offset & 1);
         end--) {
        const slice piece = {s->word.start + offset, end - offset};
        const int next = next_start(s->word, end, builtin_function(piece) != NULL);
        if (next < 0 || !workspace_spend(s->work, 0.1))
            continue;
        const meaning m = loose_meaning(s->work, s->names, piece, s->mode);
        if (!is_factor(s, piece, &m) || (next > end && m.kind != MEANS_BUILTIN))
            continue;
        if (offset == 0 && s->found.count == 0)
            s->first = m;
        s->trail[s->depth].text = piece;
        s->trail[s->depth].digits = next - end;
        s->trail[s->depth++].is_function = m.kind == MEANS_BUILTIN;
        reached |= search_from(s, next);
        s->depth--;
    }
    s->dead_ends |= (uint32_t)!reached << offset;
    return reached;
}

static void search_word(search *s, workspace *work, const vocabulary *v, slice word, reading mode,
                        bool unlikely)
{
    s->work = work;
    s->names = v;
    s->word = word;
    s->mode = mode;
    s->unlikely = unlikely;
    s->dead_ends = s->depth = s->found.count = 0;
    if (word.length > 0 && word.length <= LONGEST_PRODUCT)
        search_from(s, 0);
}

meaning word_meaning(workspace *work, const vocabulary *v, slice word, reading mode)
{
    const meaning exact = name_meaning(v, word, mode);
    if (exact.kind != MEANS_NOTHING)
        return exact;
    if (word.length > LONGEST_PRODUCT || (word.length > 2 && greek_twin(word).length)) /* tau is not t a u */
        return loose_meaning(work, v, word, mode);
    search s;
    search_word(&s, work, v, word, mode, false);
    return s.found.count == 1 ? s.first : exact;
}

bool are_factors(workspace *work, const vocabulary *v, slice letters)
{
    return letters.length == 0 || product_readings(work, v, letters, READ_EQUATION, false).count > 0;
}

slice undefined_part(workspace *work, const vocabulary *v, slice word, reading mode)
{
    if (word_meaning(work, v, word, mode).kind)
        return (slice){0};
    if (word.length > LONGEST_PRODUCT || is_symbol(word) || is_unit(word))
        return word;
    for (int from = 0; from < word.length; from++)
        for (int to = word.length; to > from && can_begin_at(word, from); to--) {
            const slice name = {word.start + from, to - from};
            const bool ends = to == word.length || (can_begin_at(word, to) && !strchr("ij", word.start[to]));
            if (ends && is_symbol(name) && !loose_meaning(work, v, name, mode).kind &&
                are_factors(work, v, (slice){word.start, from}) && are_factors(work, v, slice_from(word, to)))
                return name;
        }
    return word;
}

readings product_readings(workspace *work, const vocabulary *v, slice word, reading mode, bool unlikely)
{
    search s = {0};
    search_word(&s, work, v, word, mode, unlikely);
    return s.found;
}
