#include "tests/solver/paper/expect.h"

void expect_entries(const json_t *r, const char *path, double tolerance, const cplx *expected, size_t count)
{
    cr_assert_eq(entry_count(r, path), count, "%s", path);
    const double distance = distance_from(r, path, expected, count);
    cr_assert_leq(distance, tolerance, "%s is %g away", path, distance);
}

double distance_between(const json_t *r, const json_t *exact, const char *path)
{
    double size = -INFINITY, distance = -INFINITY;
    cr_assert_eq(entry_count(r, path), entry_count(exact, path), "%s", path);
    for (size_t i = 0, count = entry_count(exact, path); i < count; i++) {
        const scaled wanted = scaled_entry(exact, path, i);
        size = larger(size, scaled_log2(wanted));
        distance =
            larger(distance, scaled_log2(scaled_add(scaled_entry(r, path, i), scaled_times(wanted, -1))));
    }
    return exp2(distance - size);
}

void expect_same(const json_t *r, const json_t *exact, const char *path, double tolerance)
{
    const double distance = distance_between(r, exact, path);
    cr_assert_leq(distance, tolerance, "%s is %g away", path, distance);
}
