#include "server/cli/summary/plot.h"

#include "api/base/utf8.h"

#include <stdlib.h>

enum { LABEL_DIGITS = 3, MOST_LABEL_DIGITS = 10 };

/* A curve that varies by less than this share of its size is level: its rounding errors are not magnified. */
static const double LEVEL = 1e-8;

/* An end of an axis that is nearer to 0 than this share of its length is labelled 0. */
static const double NEAR_ZERO = 1e-4;

/* A Braille character is 2 dots wide and 4 high. In ASCII a character stands for 3 dots above each other. */
enum { BRAILLE_ROWS = 4, ASCII_ROWS = 3, EMPTY_BRAILLE = 0x2800 };
static const unsigned char BRAILLE_BITS[DOTS_PER_CHARACTER][BRAILLE_ROWS] = {{0x01, 0x02, 0x04, 0x40},
                                                                             {0x08, 0x10, 0x20, 0x80}};
static const char ASCII_OF_BITS[] = " '-:.::|";

typedef struct {
    bool braille;
    size_t columns, rows; /* in characters */
    size_t across, down;  /* dots in a character */
    span x, y;
    unsigned char *bits; /* of each character, by rows */
} canvas;

panel *plot_add_panel(plot *p, cell title)
{
    if (p->count == MOST_PANELS) {
        p->left_out++;
        return NULL;
    }
    p->panels[p->count].title = title;
    return &p->panels[p->count++];
}

static size_t mark_count(const panel *p)
{
    return p->marks.size / sizeof(mark);
}

static bool is_drawn(const mark *m)
{
    return isfinite(m->x) && isfinite(m->low) && isfinite(m->high);
}

void panel_append(panel *to, const panel *curve, bool joined)
{
    for (size_t i = 0; i < mark_count(curve); i++) {
        if (mark_count(to) > 0 && (i == 0 || !joined))
            panel_add(to, (mark){NAN, NAN, NAN});
        panel_add(to, marks_of(curve)[i]);
    }
    to->marks.failed = to->marks.failed || curve->marks.failed;
}

span panel_extent(const panel *p)
{
    span y = {INFINITY, -INFINITY};
    for (const mark *m = marks_of(p); m && m < marks_of(p) + mark_count(p); m++)
        if (isfinite(m->low) && isfinite(m->high))
            y = (span){fmin(y.least, m->low), fmax(y.most, m->high)};
    return y;
}

span panel_height(const panel *p)
{
    const span y = panel_extent(p);
    const double size = fmax(fabs(y.least), fabs(y.most));
    if (y.least > y.most || size == 0)
        return (span){-1, 1};
    return y.most - y.least > LEVEL * size ? y : (span){y.least - size, y.most + size};
}

static span plot_width(const plot *p)
{
    span x = {INFINITY, -INFINITY};
    for (const panel *each = p->panels; each < p->panels + p->count; each++)
        for (size_t i = 0; i < mark_count(each); i++)
            x = (span){fmin(x.least, marks_of(each)[i].x), fmax(x.most, marks_of(each)[i].x)};
    return x;
}

cell part_title(const char *name, bool is_complex, bool imaginary)
{
    return cell_format("%s%s", imaginary ? "Im " : is_complex ? "Re " : "", name);
}

size_t span_part(span whole, double at, size_t count)
{
    const double share = (at - whole.least) / (whole.most - whole.least);
    return (size_t)fmin(fmax(share * (double)count, 0), (double)(count - 1));
}

static void fill_column(canvas *c, size_t dot_x, double one, double other)
{
    const size_t height = c->rows * c->down;
    for (size_t up = span_part(c->y, fmin(one, other), height);
         up <= span_part(c->y, fmax(one, other), height); up++) {
        const size_t dot_y = height - 1 - up;
        c->bits[dot_y / c->down * c->columns + dot_x / c->across] |=
            c->braille ? BRAILLE_BITS[dot_x % c->across][dot_y % c->down] : 1U << dot_y % c->down;
    }
}

/* A straight line between the middles of two marks, of which each column of dots gets its share. */
static void join(canvas *c, const mark *from, const mark *to)
{
    if (from->x > to->x) {
        join(c, to, from);
        return;
    }
    const size_t width = c->columns * c->across;
    const size_t first = span_part(c->x, from->x, width), last = span_part(c->x, to->x, width);
    const double start = from->low / 2 + from->high / 2, end = to->low / 2 + to->high / 2;
    double before = start;
    for (size_t dot_x = first; dot_x < last; dot_x++) {
        const double edge = c->x.least + (c->x.most - c->x.least) * (double)(dot_x + 1) / (double)width;
        const double after = start + (end - start) * ((edge - from->x) / (to->x - from->x));
        fill_column(c, dot_x, before, after);
        before = after;
    }
    fill_column(c, last, before, end);
}

static void draw(canvas *c, const panel *p)
{
    for (size_t i = 0; i < mark_count(p); i++) {
        const mark *m = &marks_of(p)[i];
        if (!is_drawn(m))
            continue;
        fill_column(c, span_part(c->x, m->x, c->columns * c->across), m->low, m->high);
        if (i > 0 && is_drawn(m - 1))
            join(c, m - 1, m);
    }
}

cell axis_label(double at, double other)
{
    const double distance = fabs(at - other);
    if (fabs(at) < NEAR_ZERO * distance)
        return cell_format("0");
    const double more = fmax(floor(log10(fabs(at) / distance)), 0);
    const int digits = (int)fmin(LABEL_DIGITS + more, MOST_LABEL_DIGITS);
    /* Printed a second time, 1.23e+03 becomes 1230. */
    return cell_format("%.*g", digits + LABEL_DIGITS, strtod(cell_format("%.*g", digits, at).text, NULL));
}

void frame_print_side(const screen *s, size_t margin, const char *label)
{
    (void)fprintf(s->out, "%*.*s %s", (int)margin, (int)margin, label,
                  !s->unicode ? (*label ? "+" : "|") : (*label ? "┤" : "│"));
}

void frame_print_base(const screen *s, size_t margin, const char *left, const char *name, const char *right)
{
    const size_t inside = frame_inside(s, margin);
    (void)fprintf(s->out, "%*s %s", (int)margin, "", s->unicode ? "└" : "+");
    screen_repeat(s, s->unicode ? "─" : "-", inside);
    const size_t used = strlen(left) + screen_columns(s, name) + strlen(right);
    const size_t spare = used + 2 < inside ? inside - used : 2;
    (void)fprintf(s->out, "\n%*s  %s%*s", (int)margin, "", left, (int)(spare / 2), "");
    screen_text(s, name);
    (void)fprintf(s->out, "%*s%s\n", (int)(spare - spare / 2), "", right);
}

static void print_row(const screen *s, const canvas *c, size_t row)
{
    const unsigned char *bits = c->bits + row * c->columns;
    size_t end = c->columns;
    while (end > 0 && bits[end - 1] == 0)
        end--;
    for (size_t i = 0; i < end; i++) {
        char shown[5] = {c->braille ? ' ' : ASCII_OF_BITS[bits[i]]};
        if (c->braille && bits[i])
            utf8_encode(shown, EMPTY_BRAILLE + bits[i]);
        (void)fputs(shown, s->out);
    }
    (void)fputc('\n', s->out);
}

static void print_panel(screen *s, canvas c, const panel *p, size_t margin)
{
    c.bits = p->marks.failed ? NULL : calloc(c.rows, c.columns);
    if (!c.bits) {
        s->failed = true;
        return;
    }
    c.y = panel_height(p);
    draw(&c, p);
    screen_repeat(s, " ", margin + 1);
    screen_text(s, p->title.text);
    (void)fputc('\n', s->out);
    const size_t zero_row = c.rows - 1 - span_part(c.y, 0, c.rows);
    for (size_t row = 0; row < c.rows; row++) {
        const cell label = row == 0            ? axis_label(c.y.most, c.y.least)
                           : row + 1 == c.rows ? axis_label(c.y.least, c.y.most)
                                               : cell_format("%s", row == zero_row ? "0" : "");
        frame_print_side(s, margin, label.text);
        print_row(s, &c, row);
    }
    free(c.bits);
}

/* The width of the longest label of the vertical axes. */
static size_t margin_of(const plot *p)
{
    size_t margin = 0;
    for (size_t i = 0; i < p->count; i++) {
        const span y = panel_height(&p->panels[i]);
        const size_t top = strlen(axis_label(y.most, y.least).text);
        const size_t bottom = strlen(axis_label(y.least, y.most).text);
        margin = top > margin ? top : margin;
        margin = bottom > margin ? bottom : margin;
    }
    return margin;
}

void plot_print(screen *s, const plot *p, const char *across)
{
    static const size_t ROWS_OF_A_PANEL[MOST_PANELS + 1] = {0, 11, 7, 5, 4};
    const size_t margin = margin_of(p);
    const canvas c = {.braille = s->unicode != 0,
                      .columns = frame_inside(s, margin),
                      .rows = ROWS_OF_A_PANEL[p->count],
                      .across = s->unicode ? DOTS_PER_CHARACTER : 1,
                      .down = s->unicode ? BRAILLE_ROWS : ASCII_ROWS,
                      .x = plot_width(p)};
    if (!(c.x.least < c.x.most))
        return;
    (void)fputc('\n', s->out);
    for (size_t i = 0; i < p->count; i++)
        print_panel(s, c, &p->panels[i], margin);
    frame_print_base(s, margin, axis_label(c.x.least, c.x.most).text, across,
                     axis_label(c.x.most, c.x.least).text);
    if (p->left_out)
        screen_say(s, "The plot has no room for %zu more.", p->left_out);
}

void plot_free(plot *p)
{
    for (size_t i = 0; i < p->count; i++)
        buffer_free(&p->panels[i].marks);
}
