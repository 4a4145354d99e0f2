#include "api/read/names.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_COMPARED = 40, MOST_LISTED = 28 };

/* Scores, of which the lowest wins. One edit costs EDIT, which leaves room for ranks between whole edits. */
enum { EDIT = 100, RELATED = 2 * EDIT, TOO_FAR = 3 * EDIT };

/* Two names are related if up to this many first letters agree, or if one contains the other. */
enum { COMPARED_PREFIX = 4 };

static char folded(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c == '-' || c == ' ' ? '_' : c);
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST_COMPARED), columns = strnlen(b, LONGEST_COMPARED);
    size_t d[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t k = 0; k <= columns; k++) {
            if (i == 0 || k == 0) {
                d[i][k] = i + k;
                continue;
            }
            d[i][k] =
                least(least(d[i - 1][k], d[i][k - 1]) + 1, d[i - 1][k - 1] + (folded(a[i - 1]) != b[k - 1]));
            if (i > 1 && k > 1 && folded(a[i - 1]) == b[k - 2] && folded(a[i - 2]) == b[k - 1])
                d[i][k] = least(d[i][k], d[i - 2][k - 2] + 1);
        }
    }
    return d[rows][columns];
}

/* Abbreviations and additions, as in `tol`, `params` or `boundary_conditions`, rank just behind a slip of two
 * letters. */
static size_t remoteness(const char *given, const char *name)
{
    const size_t distance = edit_distance(given, name),
                 shorter = least(strnlen(given, COMPARED_PREFIX), strlen(name));
    const bool related = (shorter >= 2 && strncasecmp(given, name, shorter) == 0) ||
                         (shorter >= 3 && (strcasestr(given, name) || strcasestr(name, given)));
    return related ? least(EDIT * distance, RELATED + distance) : EDIT * distance;
}

/* What other programs call a field or a choice. The known name counts only where it may stand. */
static bool is_synonym(const char *given, const char *name)
{
    static const char *const PAIRS[][2] = {{"interval", "domain"},
                                           {"span", "domain"},
                                           {"tspan", "domain"},
                                           {"t_span", "domain"},
                                           {"range", "domain"},
                                           {"ode", "equation"},
                                           {"odes", "equations"},
                                           {"system", "equations"},
                                           {"A", "matrix"},
                                           {"rhs", "forcing"},
                                           {"y0", "initial"},
                                           {"ics", "initial"},
                                           {"initial_conditions", "initial"},
                                           {"initial_values", "initial"},
                                           {"bcs", "conditions"},
                                           {"rtol", "tolerance"},
                                           {"atol", "tolerance"},
                                           {"t_eval", "samples"},
                                           {"points", "samples"},
                                           {"constants", "parameters"},
                                           {"y", "values"},
                                           {"spline", "cubic"},
                                           {"width", "thickness"},
                                           {"real", "re"},
                                           {"imag", "im"},
                                           {"start", "from"},
                                           {"stop", "to"},
                                           {"num", "count"},
                                           {"steps", "count"},
                                           {"name", "parameter"},
                                           {"Q", "transfer_matrix"},
                                           {"T", "state_matrix"},
                                           {"R", "reflectance"},
                                           {"T", "transmittance"},
                                           {"solution", "samples.y"}};
    for (size_t i = 0; i < sizeof PAIRS / sizeof *PAIRS; i++)
        if (strcmp(given, PAIRS[i][0]) == 0 && strcmp(name, PAIRS[i][1]) == 0)
            return true;
    return false;
}

advice names_advise(const char *given, const char *const *known, size_t count)
{
    char start[LONGEST_COMPARED + 1];
    (void)snprintf(start, sizeof start, "%.*s", LONGEST_COMPARED, given);
    const char *nearest = "";
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        const size_t score = is_synonym(start, known[i]) ? 0 : remoteness(start, known[i]);
        if (score < best) {
            best = score;
            nearest = known[i];
        }
    }
    advice a;
    const bool near = best < TOO_FAR && best < EDIT * strlen(nearest);
    size_t length = (size_t)snprintf(
        a.text, sizeof a.text, near ? "Did you mean `%s`?" : "The nearest known name is `%s`.", nearest);
    for (size_t i = 0; !near && count <= MOST_LISTED && i < count && length < sizeof a.text; i++)
        length += (size_t)snprintf(a.text + length, sizeof a.text - length, "%s%s%s",
                                   i ? ", " : " All of them: ", known[i], i + 1 == count ? "." : "");
    return a;
}
