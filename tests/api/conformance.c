/* The regression cases of tests/api/cases. A case has a `job`, or raw bytes in `body_hex`, the `status` if it
 * is not 200, and a list `expect` of checks.
 *
 * Each check has a dotted `path` into the answer, where * stands for every entry of a list. It also has
 * `equals`, `at_most`, `contains`, or a reference `value` with a `tolerance`. The tolerance bounds the
 * largest difference divided by the largest reference entry. With `each` it applies entry by entry, and with
 * `absolute` the difference is not divided. References beyond the range of a double are strings.
 *
 * Where a case has `honest`, error_estimate must lie between a tenth of the true error and that bound. */
#include "tests/api/files.h"
#include "tests/support/jobs.h"

#include <criterion/criterion.h>
#include <criterion/parameterized.h>
#include <string.h>

enum { MOST_ENTRIES = 4096 };

static json_t *load(const char *file)
{
    return json_load_file(file, JSON_DECODE_INT_AS_REAL, NULL);
}

/* A new reference, or NULL if there is no such field. */
static json_t *look_up(json_t *document, const char *path)
{
    if (!*path || !document)
        return json_incref(document);
    const size_t length = strcspn(path, ".");
    const char *rest = path + length + (path[length] == '.');
    if (*path != '*')
        return look_up(json_is_array(document) ? json_array_get(document, strtoul(path, NULL, 10))
                                               : json_object_getn(document, path, length),
                       rest);
    json_t *all = json_is_array(document) ? json_array() : NULL;
    for (size_t i = 0; i < json_array_size(document); i++) {
        if (json_array_append_new(all, look_up(json_array_get(document, i), rest)) != 0) {
            json_decref(all);
            return NULL;
        }
    }
    return all;
}

/* digits * 10^power */
typedef struct {
    long double complex digits;
    double power;
} wide_number;

typedef struct {
    wide_number items[MOST_ENTRIES];
    size_t count;
} entries;

static wide_number add(wide_number a, wide_number b, long double complex weight)
{
    if (a.digits == 0 || b.digits == 0)
        return b.digits == 0 ? a : (wide_number){weight * b.digits, b.power};
    const double power = larger(a.power, b.power);
    return (wide_number){a.digits * powl(10, a.power - power) + weight * b.digits * powl(10, b.power - power),
                         power};
}

static long double log_size(wide_number a)
{
    return log10l(cabsl(a.digits)) + a.power;
}

static wide_number read_leaf(const json_t *leaf)
{
    const char *text = json_string_value(leaf);
    if (!text)
        return (wide_number){json_is_number(leaf) ? json_number_value(leaf) : NAN, 0};
    char digits[64] = "";
    const size_t length = strcspn(text, "eE");
    memcpy(digits, text, length < sizeof digits ? length : sizeof digits - 1);
    return (wide_number){strtold(digits, NULL), text[length] ? strtod(text + length + 1, NULL) : 0};
}

/* Flattens the three parts, of which the last two may be NULL, side by side. False if their shapes differ. */
static bool flatten_parts(const json_t *re, const json_t *im, const json_t *power, entries *out)
{
    if ((im && json_array_size(im) != json_array_size(re)) ||
        (power && json_array_size(power) != json_array_size(re)))
        return false;
    for (size_t i = 0; i < json_array_size(re); i++)
        if (!flatten_parts(json_array_get(re, i), json_array_get(im, i), json_array_get(power, i), out))
            return false;
    if (json_is_array(re))
        return true;
    if (out->count == MOST_ENTRIES)
        return false;
    wide_number *z = &out->items[out->count++];
    *z = im ? add(read_leaf(re), read_leaf(im), I) : read_leaf(re);
    z->power += json_number_value(power);
    return true;
}

static bool plain_agrees(wide_number plain, wide_number exact)
{
    if (isnan(creall(plain.digits)))
        return log_size(exact) > 307;
    const long double error = log_size(add(plain, exact, -1));
    return error <= log_size(exact) - 11 || error <= -307;
}

/* Takes entries from `scaled` where it is present, and checks the plain parts against it. */
static bool flatten(const json_t *quantity, entries *out)
{
    for (size_t i = 0; i < json_array_size(quantity); i++)
        if (!flatten(json_array_get(quantity, i), out))
            return false;
    if (!json_is_object(quantity))
        return json_is_array(quantity) || flatten_parts(quantity, NULL, NULL, out);
    const size_t first = out->count;
    const json_t *far = json_object_get(quantity, "scaled");
    if (!flatten_parts(field(quantity, "re"), field(quantity, "im"), NULL, out))
        return false;
    const size_t count = out->count - first;
    if (!far)
        return true;
    bool agree = flatten_parts(field(far, "re"), field(far, "im"), field(far, "exp10"), out) &&
                 out->count == first + 2 * count;
    for (size_t i = first; agree && i < first + count; i++) {
        agree = plain_agrees(out->items[i], out->items[i + count]);
        out->items[i] = out->items[i + count];
    }
    out->count = first + count;
    return agree;
}

static bool same_shape(const json_t *a, const json_t *b)
{
    if (json_is_object(a) || json_is_object(b))
        return json_is_object(a) && json_is_object(b) && same_shape(field(a, "re"), field(b, "re"));
    if (json_is_array(a) != json_is_array(b) || json_array_size(a) != json_array_size(b))
        return false;
    return json_array_size(a) == 0 || same_shape(json_array_get(a, 0), json_array_get(b, 0));
}

/* NaN if the answer is not numbers of the reference's shape. */
static double distance(const json_t *got, const json_t *check, bool each)
{
    static entries answer_entries, reference;
    answer_entries.count = reference.count = 0;
    if (!same_shape(got, field(check, "value")) || !flatten(got, &answer_entries) ||
        !flatten(field(check, "value"), &reference) || answer_entries.count != reference.count)
        return NAN;
    long double error = -INFINITY, size = -INFINITY, worst_ratio = -INFINITY;
    for (size_t i = 0; i < reference.count; i++) {
        const long double here = log_size(add(answer_entries.items[i], reference.items[i], -1));
        if (isnan(here))
            return NAN;
        error = fmaxl(error, here);
        size = fmaxl(size, log_size(reference.items[i]));
        worst_ratio = fmaxl(worst_ratio, here - log_size(reference.items[i]));
    }
    return (double)powl(10, json_is_true(json_object_get(check, "absolute")) ? error
                            : each                                           ? worst_ratio
                                                                             : error - size);
}

static bool contains(const json_t *got, const json_t *part)
{
    for (size_t i = 0; i < json_array_size(got); i++)
        if (json_equal(json_array_get(got, i), part))
            return true;
    return json_is_string(got) && strstr(json_string_value(got), json_string_value(part));
}

/* Returns the error that error_estimate must cover. */
static double run_check(const char *name, json_t *document, const json_t *check)
{
    const char *path = text_at(check, "path");
    json_t *got = look_up(document, path);
    cr_assert(got, "%s: no field %s", name, path);
    double error = 0;
    if (json_object_get(check, "value")) {
        const double judged = distance(got, check, json_is_true(json_object_get(check, "each")));
        cr_expect(judged <= real_at(check, "tolerance"), "%s: %s is off by %.1e, allowed %.0e", name, path,
                  judged, real_at(check, "tolerance"));
        error = distance(got, check, false);
    } else {
        const bool holds = json_object_get(check, "equals")    ? json_equal(got, field(check, "equals"))
                           : json_object_get(check, "at_most") ? real_at(got, "") <= real_at(check, "at_most")
                                                               : contains(got, field(check, "contains"));
        char *shown = json_dumps(got, JSON_ENCODE_ANY);
        cr_expect(holds, "%s: %s is %.300s", name, path, shown);
        free(shown);
    }
    json_decref(got);
    return error;
}

static void check_honesty(const char *name, const json_t *one, const json_t *document, double error)
{
    const double estimate = real_at(document, "error_estimate");
    const json_t *given = json_object_get(field(one, "job"), "tolerance");
    cr_expect(error <= 10 * estimate + 1e-14 && estimate <= real_at(one, "honest"),
              "%s: error_estimate %.1e for an error of %.1e, at most %.0e", name, estimate, error,
              real_at(one, "honest"));
    cr_expect_eq(has_warning(document, "tolerance_not_met"),
                 estimate > 100 * (given ? json_number_value(given) : 1e-12),
                 "%s: the warning does not go with error_estimate %.1e", name, estimate);
}

static answer post(const json_t *one)
{
    const char *hex = json_string_value(json_object_get(one, "body_hex"));
    char *body = hex ? strdup(hex) : json_dumps(field(one, "job"), 0);
    cr_assert(body);
    const size_t size = hex ? strlen(hex) / 2 : strlen(body);
    for (size_t i = 0; hex && i < size; i++)
        body[i] = (char)strtol((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
    const answer a = answer_to(body, size, NULL, FORMAT_JSON);
    free(body);
    return a;
}

static size_t cases_in(const char *file)
{
    json_t *cases = load(file);
    const size_t count = json_array_size(cases);
    json_decref(cases);
    return count ? count : 1; /* so that an unreadable file fails */
}

ParameterizedTestParameters(conformance, holds)
{
    return test_files("tests/api/cases/*.json", cases_in);
}

ParameterizedTest(test_file *file, conformance, holds, .timeout = 120)
{
    json_t *cases = load(file->path);
    const json_t *one = json_array_get(cases, file->part);
    cr_assert(one, "cannot read %s; run from the top of the repository", file->path);
    const char *name = text_at(one, "name");
    const answer a = post(one);
    const int status = json_object_get(one, "status") ? (int)real_at(one, "status") : 200;
    cr_assert_eq(a.status, status, "%s: status %d: %.400s", name, a.status, a.body);
    json_t *document = json_loadb(a.body, a.size, JSON_DECODE_INT_AS_REAL, NULL);
    cr_assert(document, "%s: the answer is not JSON", name);

    double error = 0;
    for (size_t i = 0; i < json_array_size(field(one, "expect")); i++)
        error = larger(run_check(name, document, json_array_get(field(one, "expect"), i)), error);
    if (json_object_get(one, "honest"))
        check_honesty(name, one, document, error);
    free(a.body);
    json_decref(document);
    json_decref(cases);
}
