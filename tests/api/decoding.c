/* From bytes to JSON. */
#include "tests/api/expect.h"

#include <uchar.h>

static void expect_unreadable(const char *bytes, size_t size, const char *phrase)
{
    const answer a = answer_to(bytes, size, NULL, FORMAT_JSON);
    cr_expect_eq(a.status, 400, "%s", a.body);
    expect_problem(document_of(a), "", phrase);
}

Test(decoding, utf16_in_both_byte_orders)
{
    static const char16_t JOB[] =
        u"\uFEFF{\"equation\": \"y' = ω·y\", \"domain\": [0, 1], \"parameters\": {\"ω\": 2}}\r\n";
    static const char16_t ASTRAL[] = u"\uFEFF{\"\U0001F600\": 1}";
    char swapped[sizeof JOB];
    for (size_t i = 0; i < sizeof JOB; i++)
        swapped[i] = ((const char *)JOB)[i ^ 1];
    const char *const bodies[] = {(const char *)JOB, swapped};
    for (size_t i = 0; i < LENGTH(bodies); i++) {
        json_t *document = document_of(answer_to(bodies[i], sizeof JOB - 2, NULL, FORMAT_JSON));
        cr_expect_leq(distance_from(document, "state_matrix", (cplx[]){exp(2)}, 1), 1e-14);
        json_decref(document);
    }
    expect_problem(document_of(answer_to((const char *)ASTRAL, sizeof ASTRAL, NULL, FORMAT_JSON)),
                   "/\U0001F600", "no field");
    expect_unreadable((const char *)ASTRAL, 8, "surrogate");
    expect_unreadable((const char *)JOB, 21, "odd number");
    expect_unreadable((const char *)(JOB + 1), sizeof JOB - 4, "without a byte-order mark");
}

Test(decoding, other_encodings_are_named)
{
    expect_unreadable((const char *)U"\uFEFF{}", 12, "UTF-32");
    expect_unreadable("\x1F\x8B\x08\x00\x00\x00", 6, "compressed");
    expect_problem(refused("invalid_json", "{\n `equation`: `y'' + x\xB2*y`}"), "",
                   "not UTF-8 at line 2, column 22");
}

Test(decoding, marks_and_terminators_are_dropped)
{
    json_t *document = solved("\uFEFF\uFEFF" OSCILLATOR "}\r\n\x1A");
    cr_expect_eq(real_at(document, "order"), 2);
    json_decref(document);
}

Test(decoding, mistakes_are_explained)
{
    static const char *const MISTAKES[][2] = {
        {" \n", "empty"},
        {"'{equation: y}'", "single quote"},
        {"{equation: y'' + y, domain: [0, 1]}", "shell removes"},
        {"{\\`equation\\`: 1}", "backslashes"},
        {"@job.json", "name of a file"},
        {"equation=y%27%27", "form"},
        {"y'' + y = 0", "A job is an object"},
        {"{“equation”: “y”}", "curly"},
        {"{'equation': `y`}", "double quotes"},
        {"{`a`:\u00A01}", "no-break"},
        {"{`a`: −1}", "minus"},
        {"{`a`: 1,\r\n  `ω`: 2,}", "line 2, column 10"},
        {"{`a`: [1, 2, ]}", "Remove the comma"},
        {"{`a`: 1,5}", "decimal comma"},
        {"{`a`: .5}", "starts with a digit"},
        {"{`a`: 1 `b`: 2}", "comma or a colon is missing"},
        {"{`a`: 1 // why\n}", "comments"},
        {"{`a`: NaN}", "finite"},
        {"{`domain`: [0, Infinity]}", "\"inf\""},
        {"{`domain`: [-Infinity, 0]}", "\"-inf\""},
        {"{`a`: None}", "null"},
        {"{`a`: 1e999}", "range of a double"},
        {"{`a`: `\\omega`}", "LaTeX"},
        {"{`a`: `y\n`}", "line break"},
        {"{`a`: `y", "ends too soon"},
        {"{`a`: `y\\", "not valid JSON"},
        {"{`a`: 1}{}", "one job at a time"},
        {"{`a`: {`b`: 1, `b`: 2}}", "twice"},
        {"{`a`: `\\u0000`}", "u0000"},
    };
    for (size_t i = 0; i < LENGTH(MISTAKES); i++)
        expect_problem(refused("invalid_json", "%s", MISTAKES[i][0]), "", MISTAKES[i][1]);
    expect_problem(refused("invalid_job", "[1]"), "", "must be an object");
    expect_problem(refused("invalid_job", "null"), "", "must be an object");
    expect_problem(refused("invalid_job", "`{}`"), "", "encoded twice");
}

Test(decoding, any_bytes_give_valid_json)
{
    json_t *document =
        document_of(answer_problem(404, "not_found", "\"\\\x01\x1F \xC0\xAF \xED\xA0\x80 é \xE2\x82"));
    cr_expect_str_eq(text_at(document, "detail"),
                     "\"\\\x01\x1F \uFFFD\uFFFD \uFFFD\uFFFD\uFFFD é \uFFFD\uFFFD");
    cr_expect_str_eq(text_at(document, "title"), "Not Found");
    json_decref(document);

    static const char JOB[] =
        "{\"equation\": \"y'' + ω*y\", \"domain\": [0, 1], \"parameters\": {\"ω\": {\"re\": 1}}}";
    unsigned short rng[3] = {5, 0, 0};
    for (int trial = 0; trial < 300; trial++) {
        char damaged[sizeof JOB];
        memcpy(damaged, JOB, sizeof JOB);
        damaged[nrand48(rng) % sizeof JOB] = (char)nrand48(rng);
        json_decref(
            document_of(answer_to(damaged, trial % 3 ? sizeof JOB : trial % sizeof JOB, NULL, FORMAT_JSON)));
    }
}
