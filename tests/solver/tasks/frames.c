/* Draws frames, and writes the members of a job that depend on one. */
#include "tests/solver/tasks/frames.h"

#include <stdarg.h>
#include <stdio.h>

phrase phrase_of(const char *format, ...)
{
    phrase p;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(p.text, sizeof p.text, format, arguments);
    va_end(arguments);
    if (length < 0 || (size_t)length >= sizeof p.text)
        abort();
    return p;
}

frame random_frame(unsigned short *rng)
{
    frame f = {.length = 1, .unit = 1};
    if (erand48(rng) < 0.5) {
        f.length = pow(10, uniform(rng, -15, 12));
        f.unit = pow(10, uniform(rng, -25, 15));
    }
    if (erand48(rng) < 0.5)
        f.shift = f.length * uniform(rng, -20, 20);
    if (erand48(rng) < 0.5)
        f.length = -f.length;
    f.backward = erand48(rng) < 0.5;
    return f;
}

double frame_x(frame f, double t)
{
    return f.shift + f.length * t;
}

long double frame_t(frame f, double x)
{
    return ((long double)x - f.shift) / f.length;
}

long double frame_sampled(frame f, double t)
{
    return frame_t(f, frame_x(f, t));
}

phrase frame_place(frame f, double t)
{
    return phrase_of("%.17g", frame_x(f, t));
}

phrase frame_members(frame f, double low, double high)
{
    return phrase_of("`parameters`: {`a`: %.17g, `L`: %.17g, `U`: %.17g}, `functions`: {`t`: `(x - a)/L`}, "
                     "`domain`: [`%s`, `%s`]",
                     f.shift, f.length, f.unit, frame_place(f, f.backward ? high : low).text,
                     frame_place(f, f.backward ? low : high).text);
}

phrase frame_samples(frame f, const double *t, int count)
{
    phrase list = frame_place(f, t[0]);
    for (int k = 1; k < count; k++)
        list = phrase_of("%s, %s", list.text, frame_place(f, t[k]).text);
    return phrase_of("`samples`: [%s]", list.text);
}
