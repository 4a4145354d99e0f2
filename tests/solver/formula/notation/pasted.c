#include "tests/solver/formula/notation/pasted.h"

json_text as_json(const char *text)
{
    json_text out = {0};
    json_t *string = json_string(text);
    cr_assert_lt(json_dumpb(string, out.text, sizeof out.text, JSON_ENCODE_ANY), sizeof out.text);
    json_decref(string);
    return out;
}

json_t *solve_pasted(const char *text, const char *fields)
{
    return solved("{`equation`: %s, %s, `samples`: [1.4, 2], `outputs`: [`samples.y`], " PASTED_NAMES "}",
                  as_json(text).text, fields);
}

cplx pasted_value(const char *formula)
{
    const bound b = bind_job(
        "{`coefficients`: [%s, 1], `domain`: [1, 2], `functions`: {`f`: `1 + x^2`}, " PASTED_NAMES "}",
        as_json(formula).text);
    const cplx found = coefficient_at(b, 0, 1.37);
    unbind(b);
    return found;
}
