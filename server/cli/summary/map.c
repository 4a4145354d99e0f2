#include "server/cli/summary/map.h"

#include "server/cli/summary/fields.h"

enum { MOST_ROWS = 16, SHADES = 5 };
static const char *const ASCII_SHADES[SHADES] = {".", ":", "+", "*", "#"};
static const char *const BLOCK_SHADES[SHADES] = {"·", "░", "▒", "▓", "█"};

typedef struct {
    size_t first, end;
} run_of_points;

/* The points that one of `parts` characters covers. Several characters may share a point. */
static run_of_points covered(size_t part, size_t parts, size_t points)
{
    const size_t first = part * points / parts, end = (part + 1) * points / parts;
    return (run_of_points){first, end > first ? end : first + 1};
}

/* Of the points that have a value. To pick just one would show stripes where there are none. */
static double mean_of(const mark *marks, size_t height, run_of_points across, run_of_points up)
{
    double sum = 0, count = 0;
    for (size_t i = across.first; i < across.end; i++) {
        for (size_t k = up.first; k < up.end; k++) {
            const double y = marks[i * height + k].low;
            sum += isfinite(y) ? y : 0;
            count += isfinite(y) != 0;
        }
    }
    return count > 0 ? sum / count : NAN;
}

static cell end_label(numbers axis, bool last)
{
    const size_t final = json_array_size(axis.re) - 1;
    return axis_label(creal(numbers_value(numbers_at(axis, last ? final : 0), 0)),
                      creal(numbers_value(numbers_at(axis, last ? 0 : final), 0)));
}

void map_print(screen *s, const json_t *axes, const panel *values)
{
    if (values->marks.failed) {
        s->failed = true;
        return;
    }
    const numbers across = axis_values(axes, 0), up = axis_values(axes, 1);
    const size_t width = json_array_size(across.re), height = json_array_size(up.re);
    const cell top = end_label(up, true), bottom = end_label(up, false);
    const size_t margin = strlen(strlen(top.text) > strlen(bottom.text) ? top.text : bottom.text);
    const size_t columns = frame_inside(s, margin), rows = height < MOST_ROWS ? height : MOST_ROWS;
    const char *const *shades = s->unicode ? BLOCK_SHADES : ASCII_SHADES;
    const span range = panel_height(values);

    (void)fprintf(s->out, "\n%*s ", (int)margin, "");
    screen_say(s, "%s", axis_name(axes, 1));
    for (size_t row = rows; row-- > 0;) {
        frame_print_side(s, margin, row + 1 == rows ? top.text : row == 0 ? bottom.text : "");
        for (size_t column = 0; column < columns; column++) {
            const double mean = mean_of(marks_of(values), height, covered(column, columns, width),
                                        covered(row, rows, height));
            (void)fputs(isfinite(mean) ? shades[span_part(range, mean, SHADES)] : "?", s->out);
        }
        (void)fputc('\n', s->out);
    }
    frame_print_base(s, margin, end_label(across, false).text, axis_name(axes, 0),
                     end_label(across, true).text);
    screen_say(s, "The shades show %s, from %s (%s) to %s (%s).", values->title.text,
               axis_label(range.least, range.most).text, shades[0], axis_label(range.most, range.least).text,
               shades[SHADES - 1]);
}
