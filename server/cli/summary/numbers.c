#include "server/cli/summary/numbers.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The default tolerance is 1e-12, and longer numbers make tables hard to read. */
enum { MOST_DIGITS = 12, ROUGH_DIGITS = 2 };

numbers numbers_of(const json_t *field)
{
    if (!json_object_get(field, "re"))
        return (numbers){.re = field};
    const json_t *scaled = json_object_get(field, "scaled"), *parts = scaled ? scaled : field;
    return (numbers){json_object_get(parts, "re"), json_object_get(parts, "im"),
                     json_object_get(parts, "exp10")};
}

numbers numbers_at(numbers list, size_t index)
{
    return (numbers){json_array_get(list.re, index), json_array_get(list.im, index),
                     json_array_get(list.exp10, index)};
}

int numbers_rank(numbers n)
{
    return json_is_array(n.re) ? 1 + numbers_rank(numbers_at(n, 0)) : 0;
}

static cplx mantissa_of(numbers entry)
{
    if (json_is_boolean(entry.re))
        return json_is_true(entry.re);
    return json_is_number(entry.re) ? CMPLX(json_number_value(entry.re), json_number_value(entry.im))
                                    : CMPLX(NAN, NAN);
}

double numbers_log10(numbers n)
{
    double largest = fmax(-INFINITY, log10(cabs(mantissa_of(n))) + json_number_value(n.exp10));
    for (size_t i = 0; i < json_array_size(n.re); i++)
        largest = fmax(largest, numbers_log10(numbers_at(n, i)));
    return largest;
}

cplx numbers_value(numbers entry, double shift)
{
    const cplx mantissa = mantissa_of(entry);
    return mantissa == 0 ? 0 : mantissa * pow(10, json_number_value(entry.exp10) - shift);
}

cell cell_format(const char *format, ...)
{
    cell c;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(c.text, sizeof c.text, format, arguments);
    va_end(arguments);
    return c;
}

typedef struct {
    char text[32];
} real_text;

/* part * 10^exp10, with its last digit at 10^last. Empty if it has no digit from there up. */
static real_text round_part(double part, double exp10, double last)
{
    real_text r = {""};
    const double leading = floor(log10(fabs(part)));
    const int digits = (int)fmin(fmax(leading + exp10 - last + 1, 0), MOST_DIGITS);
    if (part == 0 || digits == 0)
        return r;
    if (fabs(exp10) < DBL_MAX_10_EXP - MOST_DIGITS)
        (void)snprintf(r.text, sizeof r.text, "%.*g", digits, part * pow(10, exp10));
    else
        (void)snprintf(r.text, sizeof r.text, "%.*ge%+.0f", digits, part / pow(10, leading), exp10 + leading);
    return r;
}

cell numbers_text(numbers entry, double error_log10)
{
    cell c = {""};
    const cplx z = mantissa_of(entry);
    if (!json_is_number(entry.re) || z == 0) {
        (void)snprintf(c.text, sizeof c.text, "%s",
                       json_is_boolean(entry.re)  ? (json_is_true(entry.re) ? "yes" : "no")
                       : json_is_string(entry.re) ? json_string_value(entry.re)
                       : z == 0                   ? "0"
                                                  : "none");
        return c;
    }
    const double exp10 = json_number_value(entry.exp10);
    const double leading = floor(log10(fmax(fabs(creal(z)), fabs(cimag(z))))) + exp10;
    const bool rough = ceil(error_log10) > leading;
    const double last =
        rough ? leading + 1 - ROUGH_DIGITS : fmax(ceil(error_log10), leading + 1 - MOST_DIGITS);
    const real_text re = round_part(creal(z), exp10, last), im = round_part(cimag(z), exp10, last);
    const bool both = re.text[0] && im.text[0], negative = cimag(z) < 0;
    (void)snprintf(c.text, sizeof c.text, "%s%s%s%s%s", rough ? "~" : "", re.text,
                   !both      ? ""
                   : negative ? " - "
                              : " + ",
                   im.text + (both && negative), im.text[0] ? "i" : "");
    return c;
}
