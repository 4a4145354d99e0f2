#include "api/write/buffer.h"

#include "api/base/utf8.h"

#include <stdlib.h>

/* glibc serves up to 1,032 bytes from the thread's own cache. */
enum { FIRST_CAPACITY = 1024, SLACK_KEPT = 1024 };

bool buffer_grow(buffer *b, size_t more)
{
    const size_t needed = b->size + more + 1,
                 usual = b->capacity ? b->capacity + b->capacity / 2 : FIRST_CAPACITY;
    const size_t capacity = needed > usual ? needed : usual;
    char *bytes = b->failed ? NULL : realloc(b->bytes, capacity);
    if (!bytes) {
        b->failed = true;
        b->capacity = b->size;
        return false;
    }
    b->bytes = bytes;
    b->capacity = capacity;
    return true;
}

void buffer_shrink(buffer *b)
{
    char *bytes = b->capacity - b->size > SLACK_KEPT ? realloc(b->bytes, b->size + 2) : NULL;
    if (bytes) {
        b->bytes = bytes;
        b->capacity = b->size + 2;
    }
}

static bool is_plain(char c)
{
    return c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != ';';
}

static void put_escaped(buffer *b, const char *text, void (*put_ascii)(buffer *, char))
{
    const char *plain = text;
    while (is_plain(*text))
        text++;
    put_bytes(b, plain, (size_t)(text - plain));
    for (const char *end = *text ? text + strlen(text) : text; text < end;) {
        const size_t length = utf8_length(text, end);
        if (length == 0)
            put(b, "\uFFFD");
        else if (length == 1)
            put_ascii(b, *text);
        else
            put_bytes(b, text, length);
        text += length ? length : 1;
    }
}

static void put_json_character(buffer *b, char c)
{
    if (c < ' ') {
        put(b, c < 16 ? "\\u000" : "\\u001");
        put_char(b, "0123456789abcdef"[c & 15]);
        return;
    }
    if (c == '"' || c == '\\')
        put_char(b, '\\');
    put_char(b, c);
}

void put_json_string(buffer *b, const char *text)
{
    put_char(b, '"');
    put_escaped(b, text, put_json_character);
    put_char(b, '"');
}

/* A spreadsheet that expects semicolons ignores our quotes, and would start a cell after one. */
static void put_csv_character(buffer *b, char c)
{
    if (c == '"')
        put_char(b, '"');
    put_char(b, (char)(c < ' ' ? ' ' : c == ';' ? ',' : c));
}

void put_csv_text(buffer *b, const char *text)
{
    put_char(b, '"');
    if (*text && ((unsigned char)*text <= ' ' || strchr("=+-@", *text)))
        put_char(b, '\'');
    put_escaped(b, text, put_csv_character);
    put_char(b, '"');
}
