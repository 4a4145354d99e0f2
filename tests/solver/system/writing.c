#include "tests/solver/system/writing.h"

#include <stdarg.h>
#include <stdio.h>

void append(job_text *draft, const char *format, ...)
{
    char *part = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&part, format, arguments);
    va_end(arguments);
    char *grown = length < 0 ? NULL : realloc(draft->text, draft->length + length + 1);
    if (!grown)
        abort();
    draft->text = grown;
    memcpy(draft->text + draft->length, part, (size_t)length + 1);
    draft->length += length;
    free(part);
}

void append_number(job_text *draft, wide z)
{
    append(draft, cimagl(z) == 0 ? "(%.17g)" : "(%.17g%+.17gi)", (double)creall(z), (double)cimagl(z));
}

void append_list(job_text *draft, const char *name, const wide *values, int count)
{
    append(draft, "`%s`:[", name);
    for (int i = 0; i < count; i++)
        append(draft, "%s{`re`:%.17g,`im`:%.17g}", i ? "," : "", (double)creall(values[i]),
               (double)cimagl(values[i]));
    append(draft, "]");
}

void expect_field(const json_t *reply, const char *path, const cplx *expected, int count, double largest,
                  const char *label)
{
    const double error = distance_from(reply, path, expected, count),
                 estimate = real_at(reply, "error_estimate");
    cr_expect(error <= 10 * estimate + 4 * DBL_EPSILON && estimate <= largest,
              "%s: error %.1e, estimate %.1e (at most %.1e) in %.600s", path, error, estimate, largest,
              label);
}
