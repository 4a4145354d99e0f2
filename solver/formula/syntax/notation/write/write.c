#include "solver/formula/syntax/notation/write/write.h"

#include "solver/formula/syntax/notation/write/writer.h"

written_text write_language(translator *t, span all)
{
    /* Forms that repeat an argument could double the text at each level, so its growth is bounded. */
    enum { MOST_GROWTH = 16, LEAST_ROOM = 4096 };
    writer w = {.t = t, .all = all, .most_bytes = MOST_GROWTH * (t->end - t->text) + LEAST_ROOM};
    w.imaginary_unit = shows_imaginary_unit(&w);
    put_statements(&w, all, false);
    finish_output(&w);
    return (written_text){w.text, w.positions};
}
