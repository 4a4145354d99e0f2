/* The terminal that a summary is printed on: its width, its character set, and text made safe for it. */
#ifndef DTMM_SERVER_CLI_SUMMARY_SCREEN_H
#define DTMM_SERVER_CLI_SUMMARY_SCREEN_H

#include "server/base/text.h"

#include <locale.h>
#include <stdio.h>

typedef struct {
    FILE *out;
    size_t width;
    locale_t unicode; /* a UTF-8 locale, or 0 if the terminal gets only ASCII */
    bool failed;      /* memory ran out, so something was not printed */
} screen;

screen screen_open(FILE *out);
bool screen_close(screen *s); /* false if it failed */

/* The first character of a text that is not empty. What the terminal cannot show, or might act on, is shown
 * as a question mark, and white space as a blank. */
typedef struct {
    size_t bytes, columns;
    char shown[5];
} glyph;

glyph screen_glyph(const screen *s, const char *text);

size_t screen_columns(const screen *s, const char *text);
void screen_text(const screen *s, const char *text);
void screen_repeat(const screen *s, const char *text, size_t times);

/* Prints the text, broken at blanks to fit the width, and frees it. Further lines are indented. */
void screen_paragraph(screen *s, buffer *text);
void screen_say(screen *s, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
