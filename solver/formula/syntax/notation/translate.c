#include "solver/formula/syntax/notation/translate.h"

#include "solver/formula/syntax/notation/read/read.h"
#include "solver/formula/syntax/notation/roles.h"
#include "solver/formula/syntax/notation/scan.h"
#include "solver/formula/syntax/notation/write/write.h"
#include "solver/formula/syntax/typography.h"

/* Whether two texts differ in nothing but their blanks. */
static bool same_but_for_blanks(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " \t\n\v\f\r");
        b += strspn(b, " \t\n\v\f\r");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

static bool translate_suspect(translator *t, translation *out)
{
    int count;
    lexeme *lexemes = read_lexemes(t, &count);
    if (!lexemes || !assign_roles(t, lexemes, count))
        return false;
    const written_text written = write_language(t, (span){lexemes, lexemes + count});
    if (!t->failed && (t->marks & MARK_LATEX || !same_but_for_blanks(written.text, t->text)))
        *out = (translation){written.text, written.positions, t->dotted};
    return !t->failed;
}

bool translate(workspace *work, const vocabulary *names, const char *text, const origin *where,
               translation *out)
{
    *out = (translation){.text = plain_text(work, text)};
    const unsigned marks = out->text ? notation_marks(names, out->text) : 0;
    if (!(marks & MARK_SUSPECT))
        return out->text != NULL;

    translator t = {.work = work,
                    .names = names,
                    .where = where,
                    .text = out->text,
                    .end = strchr(out->text, '\0'),
                    .marks = marks};
    if (translate_suspect(&t, out))
        return true;
    if (!is_provisional(&t) || work->fault.code != FAULT_INVALID)
        return false;
    work->fault.code = FAULT_NONE; /* the refusal can wait until the unknowns are known */
    return true;
}
