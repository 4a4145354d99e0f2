#include "server/cli/summary/screen.h"

#include "api/base/utf8.h"

#include <langinfo.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <wchar.h>

/* Lines beyond the widest are hard to read, and a plot needs the narrowest. */
enum { NARROWEST = 24, USUAL_WIDTH = 80, WIDEST = 110, INDENT = 2 };

static size_t width_of(FILE *out)
{
    struct winsize size = {0};
    const char *variable = getenv("COLUMNS");
    long width = ioctl(fileno(out), TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
    if (width == 0 && variable)
        width = strtol(variable, NULL, 10);
    return width <= 0 ? USUAL_WIDTH : width < NARROWEST ? NARROWEST : width > WIDEST ? WIDEST : (size_t)width;
}

static bool environment_names_utf8(void)
{
    static const char *const VARIABLES[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < sizeof VARIABLES / sizeof *VARIABLES; i++) {
        const char *name = getenv(VARIABLES[i]);
        if (name && *name)
            return strcasestr(name, "utf-8") || strcasestr(name, "utf8");
    }
    return false;
}

/* Over ssh and in containers, the locale that the environment names is often not installed. */
static locale_t unicode_locale(void)
{
    const locale_t own = newlocale(LC_CTYPE_MASK, "", 0);
    if (own && strcmp(nl_langinfo_l(CODESET, own), "UTF-8") == 0)
        return own;
    if (own)
        freelocale(own);
    return environment_names_utf8() ? newlocale(LC_CTYPE_MASK, "C.UTF-8", 0) : 0;
}

screen screen_open(FILE *out)
{
    return (screen){.out = out, .width = width_of(out), .unicode = unicode_locale()};
}

bool screen_close(screen *s)
{
    if (s->unicode)
        freelocale(s->unicode);
    return !s->failed;
}

/* Unicode's marks of direction count as printable, but they reorder the rest of the line. */
static bool sets_direction(wchar_t c)
{
    return c == 0x61C || c == 0x200E || c == 0x200F || (c >= 0x202A && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069);
}

/* Negative if the character is not to be printed. */
static int columns_of(const screen *s, const char *text, size_t bytes)
{
    if (bytes == 1)
        return *text >= ' ' && *text <= '~' ? 1 : -1;
    if (bytes == 0 || !s->unicode)
        return -1;
    const locale_t before = uselocale(s->unicode);
    wchar_t c = 0;
    const bool decoded = mbrtowc(&c, text, bytes, &(mbstate_t){0}) == bytes;
    const int columns = decoded && !sets_direction(c) ? wcwidth(c) : -1;
    uselocale(before);
    return columns;
}

glyph screen_glyph(const screen *s, const char *text)
{
    glyph g = {0};
    const size_t bytes = utf8_length(text, text + strnlen(text, sizeof g.shown - 1));
    const int columns = columns_of(s, text, bytes);
    g.bytes = bytes ? bytes : 1;
    g.columns = columns < 0 ? 1 : (size_t)columns;
    if (columns < 0)
        g.shown[0] = strchr("\t\r\n", *text) ? ' ' : '?';
    else
        memcpy(g.shown, text, bytes);
    return g;
}

size_t screen_columns(const screen *s, const char *text)
{
    size_t columns = 0;
    for (glyph g; *text; text += g.bytes) {
        g = screen_glyph(s, text);
        columns += g.columns;
    }
    return columns;
}

void screen_text(const screen *s, const char *text)
{
    for (glyph g; *text; text += g.bytes) {
        g = screen_glyph(s, text);
        (void)fputs(g.shown, s->out);
    }
}

void screen_repeat(const screen *s, const char *text, size_t times)
{
    while (times-- > 0)
        (void)fputs(text, s->out);
}

void screen_paragraph(screen *s, buffer *text)
{
    put_char(text, '\0');
    s->failed = s->failed || text->failed;
    size_t column = 0;
    for (char *rest = text->failed ? NULL : text->bytes; rest;) {
        const char *word = strsep(&rest, " ");
        const size_t columns = screen_columns(s, word);
        if (columns == 0)
            continue;
        if (column > 0) {
            const bool fits = column + 1 + columns <= s->width;
            (void)fprintf(s->out, "%s%*s", fits ? "" : "\n", fits ? 1 : INDENT, "");
            column = fits ? column + 1 : INDENT;
        }
        screen_text(s, word);
        column += columns;
    }
    (void)fputc('\n', s->out);
    buffer_free(text);
}

void screen_say(screen *s, const char *format, ...)
{
    buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    put_formatted(&text, format, arguments);
    va_end(arguments);
    screen_paragraph(s, &text);
}
