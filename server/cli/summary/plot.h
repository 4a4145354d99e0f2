/* Plots in characters: panels, one above the other, over a shared horizontal axis. Each has a scale and a
 * title of its own, so that curves are told apart without colours. */
#ifndef DTMM_SERVER_CLI_SUMMARY_PLOT_H
#define DTMM_SERVER_CLI_SUMMARY_PLOT_H

#include "server/cli/summary/numbers.h"
#include "server/cli/summary/screen.h"

enum { MOST_PANELS = 4, DOTS_PER_CHARACTER = 2 /* across, at most */ };

/* A stroke from `low` to `high`, joined to the one before it. One that is not finite breaks the line. */
typedef struct {
    double x, low, high;
} mark;

typedef struct {
    cell title;
    buffer marks;
} panel;

typedef struct {
    double least, most;
} span;

/* All zeros is an empty plot. */
typedef struct {
    panel panels[MOST_PANELS];
    size_t count, left_out;
} plot;

panel *plot_add_panel(plot *p, cell title); /* NULL if it is full */

static inline void panel_add(panel *to, mark m)
{
    put_bytes(&to->marks, (const char *)&m, sizeof m);
}

static inline const mark *marks_of(const panel *p)
{
    return (const mark *)p->marks.bytes;
}

void panel_append(panel *to, const panel *curve, bool joined); /* as a line of its own, or as dots */

span panel_extent(const panel *p); /* vertical; reversed if nothing is drawn */
span panel_height(const panel *p); /* the same, widened so that it is never empty */

/* Which of `count` equal parts of the span holds the value. */
size_t span_part(span whole, double at, size_t count);

/* "y", or "Re y" and "Im y". */
cell part_title(const char *name, bool is_complex, bool imaginary);

void plot_print(screen *s, const plot *p, const char *across); /* `across` names the horizontal axis */
void plot_free(plot *p);

/* The parts of a frame, which a map has too. `margin` is the width of the labels at the left. */
void frame_print_side(const screen *s, size_t margin, const char *label);
void frame_print_base(const screen *s, size_t margin, const char *left, const char *name, const char *right);

static inline size_t frame_inside(const screen *s, size_t margin)
{
    return s->width - margin - strlen(" | "); /* the last column stays free, as some terminals wrap there */
}

/* An end of an axis, with enough digits to tell it from the other. */
cell axis_label(double at, double other);

#endif
