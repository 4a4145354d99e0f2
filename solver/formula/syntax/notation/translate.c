#include "solver/formula/syntax/notation/translate.h"

#include "solver/formula/syntax/typography.h"

bool translate(workspace *work, const vocabulary *names, const char *text, const origin *where,
               translation *out)
{
    (void)names;
    (void)where;
    *out = (translation){.text = plain_text(work, text)};
    return out->text != NULL;
}
