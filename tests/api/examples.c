/* Runs each job of api/examples. */
#include "tests/api/files.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <string.h>

/* The paper's approximations may miss the tolerance, and say so. Any other example is to show a good
 * answer. */
static void expect_sound(const char *path, const json_t *example, const json_t *one_result)
{
    if (json_object_get(one_result, "error"))
        cr_assert_fail("%s: a point failed: %s", path, text_at(one_result, "error.detail"));
    if (!json_object_get(example, "method") && real_at(one_result, "error_estimate") > 1e-4)
        cr_assert_fail("%s: error_estimate is %g", path, real_at(one_result, "error_estimate"));
}

ParameterizedTestParameters(examples, run)
{
    return test_files("api/examples/*", NULL);
}

ParameterizedTest(test_file *file, examples, run, .timeout = 120)
{
    json_t *example = json_load_file(file->path, JSON_REJECT_DUPLICATES, NULL);
    cr_assert(example, "cannot read %s; run from the top of the repository", file->path);
    char *text = json_dumps(example, 0);
    job_limits limits = job_default_limits();
    limits.seconds = 100; /* sanitizers are slow */
    const answer a = answer_to(text, strlen(text), &limits, FORMAT_JSON);
    cr_assert_eq(a.status, 200, "%s: %s", file->path, a.body);

    json_t *document = document_of(a);
    const json_t *results = json_object_get(document, "results");
    for (size_t i = 0; i < json_array_size(results); i++)
        expect_sound(file->path, example, json_array_get(results, i));
    if (!results)
        expect_sound(file->path, example, document);
    json_decref(document);
    json_decref(example);
    free(text);
}
