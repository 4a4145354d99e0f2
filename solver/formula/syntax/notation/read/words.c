#include "solver/formula/syntax/notation/read/words.h"

#include "solver/formula/syntax/alphabet.h"
#include "solver/formula/syntax/notation/read/dots.h"

/* Skips the np. of np.sin, and returns its marks. */
static unsigned skip_library(reader *r)
{
    static const struct {
        const char *prefix;
        unsigned marks;
    } LIBRARIES[] = {{"np.", MARK_NUMPY},
                     {"numpy.", MARK_NUMPY},
                     {"jnp.", MARK_NUMPY},
                     {"torch.", MARK_NUMPY},
                     {"scipy.special.", MARK_NUMPY},
                     {"special.", MARK_NUMPY},
                     {"sp.special.", MARK_NUMPY},
                     {"sp.", MARK_SYMPY},
                     {"sym.", MARK_SYMPY},
                     {"smp.", MARK_SYMPY},
                     {"sympy.", MARK_SYMPY},
                     {"mp.", MARK_SYMPY},
                     {"mpmath.", MARK_SYMPY},
                     {"math.", 0},
                     {"Math.", 0},
                     {"cmath.", 0}};
    for (size_t i = 0; i < sizeof LIBRARIES / sizeof *LIBRARIES; i++) {
        const size_t length = strlen(LIBRARIES[i].prefix);
        if (strncmp(r->next, LIBRARIES[i].prefix, length) == 0 && r->next[length] > 0 &&
            is_letter(r->next[length])) {
            skip_bytes(r, (int)length);
            return MARK_LIBRARY | LIBRARIES[i].marks;
        }
    }
    return 0;
}

static int first_letter_length(slice name)
{
    int bytes;
    character_at(name.start, &bytes);
    return bytes;
}

/* Whether a name is a d and what is differentiated, or by what: dy, dx1 or dtheta. */
static bool starts_with_differential(const reader *r, slice name)
{
    const char *next = name.start + name.length + strspn(name.start + name.length, " ");
    if (name.length < 2 || *name.start != 'd' || is_digit(name.start[1]) || name.start[1] == '_')
        return false;
    if (!r->latex)
        return *next == '/' || is_sign(r->last, "/");
    const slice rest = slice_from(name, 1);
    const int letter = first_letter_length(rest);
    return letter == rest.length || is_digit(rest.start[letter]) || greek_twin(rest).length ||
           vocabulary_defines(r->t->names, rest);
}

/* How much of a name LaTeX takes as an argument: one letter. But x^pi, u_xx and n_eff are read as meant. */
static int argument_length(const reader *r, slice name)
{
    cplx ignored;
    const int letter = first_letter_length(name);
    if (is_sign(r->last, "_"))
        return name.length > 2 * letter || name.start[0] == name.start[letter] ? name.length : letter;
    return builtin_constant(name, &ignored) || greek_twin(name).length ? name.length : letter;
}

/* How much of a name that means nothing as it stands is one lexeme. */
static int lexeme_length(reader *r, slice name)
{
    const char *underscore = r->latex ? memchr(name.start, '_', name.length) : NULL;
    name.length = underscore ? (int)(underscore - name.start) : undotted_length(r, name);
    if (builtin_function(name) || vocabulary_defines(r->t->names, name))
        return name.length;
    if (r->wanted > 0)
        return argument_length(r, name);
    if (starts_with_differential(r, name))
        return 1;
    if (r->integrates && name.length > 2 && name.start[name.length - 2] == 'd') /* ydx */
        return name.length - 2;
    const bool before_greek = name.start[name.length] == '\\' && name.start[name.length - 1] == 'd';
    return name.length - (r->integrates && name.length > 1 && before_greek);
}

bool read_word(reader *r)
{
    const unsigned marks = skip_library(r);
    int characters;
    slice name = name_at(r->next, &characters);
    if (name.length == 0 || !proceed(r->t, 0.02 * name.length))
        return false;
    const bool whole = marks || builtin_function(name) || vocabulary_defines(r->t->names, name);
    name.length = whole ? undotted_length(r, name) : lexeme_length(r, name);
    push_lexeme(r, LEXEME_NAME, take_bytes(r, name.length))->marks = marks;
    return true;
}
