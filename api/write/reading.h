/* What a JSON result says of how its job was read. */
#ifndef DTMM_API_WRITE_READING_H
#define DTMM_API_WRITE_READING_H

#include "api/write/writer.h"

/* The members `latex`, `names` and `inferred`, each after a comma, as far as the result has them. */
void put_reading(buffer *b, const layout *l);

#endif
