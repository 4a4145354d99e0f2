#include "api/read/encoding.h"

#include "api/base/utf8.h"

#include <string.h>

bool excerpt_starts(excerpt text, const char *prefix)
{
    const size_t length = strlen(prefix);
    return excerpt_size(text) >= length && memcmp(text.start, prefix, length) == 0;
}

static bool refuse_encoding(workspace *work, const char *what)
{
    return fault_set(&work->fault, FAULT_UNREADABLE, NULL, "The job is %s. Send it as plain text in UTF-8.",
                     what);
}

static uint32_t unit_at(const char *at, bool big_endian)
{
    const unsigned char *bytes = (const unsigned char *)at;
    return (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
}

static bool convert_utf16(workspace *work, excerpt *text, bool big_endian)
{
    if (excerpt_size(*text) % 2 != 0)
        return refuse_encoding(work, "UTF-16 with an odd number of bytes, so a tool has cut or altered it");
    char *converted = workspace_take(work, excerpt_size(*text) / 2, 3), *next = converted;
    if (!converted)
        return false;
    for (const char *at = text->start; at < text->end; at += 2) {
        uint32_t character = unit_at(at, big_endian);
        if (character >> 11 == 0xD800 >> 11) {
            at += 2;
            const uint32_t second = at < text->end ? unit_at(at, big_endian) : 0;
            if (character >= 0xDC00 || second >> 10 != 0xDC00 >> 10)
                return refuse_encoding(work, "UTF-16 with half of a surrogate pair");
            character = 0x10000 + ((character & 0x3FF) << 10 | (second & 0x3FF));
        }
        next += utf8_encode(next, character);
    }
    *text = (excerpt){converted, next};
    return true;
}

/* JSON starts with an ASCII character, so zeros among the first four bytes give a wide encoding away. */
static const char *foreign_encoding(excerpt text)
{
    if (excerpt_size(text) < 4)
        return NULL;
    const char *b = text.start;
    if ((!b[0] && !b[1] && b[3]) || (b[0] && !b[2] && !b[3]))
        return "in UTF-32";
    if ((!b[0] && b[1] && !b[2]) || (b[0] && !b[1] && !b[3]))
        return "in UTF-16 without a byte-order mark";
    if (excerpt_starts(text, "\x1F\x8B") || excerpt_starts(text, "PK\x03\x04"))
        return "compressed";
    return NULL;
}

bool encoding_to_utf8(workspace *work, excerpt *text)
{
    const char *foreign = foreign_encoding(*text);
    if (foreign)
        return refuse_encoding(work, foreign);
    const bool big_endian = excerpt_starts(*text, "\xFE\xFF");
    if ((big_endian || excerpt_starts(*text, "\xFF\xFE")) && !convert_utf16(work, text, big_endian))
        return false;
    while (excerpt_starts(*text, "\uFEFF"))
        text->start += strlen("\uFEFF");
    /* C programs send their string's NUL, and Windows' `copy` ends a file with Ctrl-Z. */
    while (text->end > text->start && (text->end[-1] == '\0' || text->end[-1] == '\x1A'))
        text->end--;
    return true;
}
