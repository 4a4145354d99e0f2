/* What the words of a column's heading say about it: "Wavelength (nm)", "k", "Im(eps)". */
#ifndef DTMM_API_READ_HEADING_WORDS_H
#define DTMM_API_READ_HEADING_WORDS_H

#include "api/read/encoding.h"

/* A heading's meaning is the union of those of its words. */
typedef unsigned meaning;
enum {
    MEANS_ARGUMENT = 1 << 0,
    MEANS_SPECTRUM = 1 << 1, /* an argument of optical data: a wavelength or a photon's energy */
    MEANS_UNIT = 1 << 2,     /* of such an argument, which may be all that heads it */
    MEANS_REAL = 1 << 3,
    MEANS_IMAGINARY = 1 << 4,
    MEANS_SPELLED_OUT =
        1 << 5, /* the part is named by a word, not by a symbol that has other uses, as k has */
    MEANS_INDEX = 1 << 6,
    MEANS_PERMITTIVITY = 1 << 7,
    MEANS_LOSS = 1 << 8,       /* imaginary beside a real part, but a quantity of its own when alone */
    MEANS_PER_LENGTH = 1 << 9, /* an absorption coefficient, which is 4 pi k / wavelength */
    MEANS_NO_PART = 1 << 10,   /* an uncertainty or a phase */
    MEANS_PROSE = 1 << 11      /* a word that joins others, as in the title "n and k" */
};
enum { QUANTITIES = MEANS_INDEX | MEANS_PERMITTIVITY };

typedef enum { ROLE_UNKNOWN, ROLE_ARGUMENT, ROLE_REAL, ROLE_IMAGINARY, ROLE_NO_PART } column_role;

meaning meaning_of(excerpt text);
column_role role_of(meaning m);

typedef struct {
    excerpt text;
    meaning means;
} heading;

/* Divides a line into headings by its words alone, whatever separates them. Returns how many there are, or
 * `most` + 1 for more. */
size_t headings_by_words(excerpt line, heading *out, size_t most);

#endif
