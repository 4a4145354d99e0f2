/* The multipliers of systems that are constant in a rotating frame, kicked, or copies of one equation. */
#include "tests/solver/bound.h"
#include "tests/solver/honesty.h"
#include "tests/solver/tasks/trials.h"

typedef long double complex wide;

/* Each expected exponent has one of the answer's to itself, over a period of 1. */
static void expect_exponents(const attempt *a, const cplx *expected, int n)
{
    bool taken[MAX_STATES] = {0};
    double worst = 0, largest = 0;
    for (int i = 0; i < n; i++) {
        int nearest = 0;
        double distance = INFINITY;
        for (int j = 0; j < n; j++) {
            const cplx d = entry(a->reply, "exponents", j) - expected[i];
            const double own = hypot(creal(d), remainder(cimag(d), 2 * M_PI));
            nearest = !taken[j] && own < distance ? j : nearest;
            distance = nearest == j && !taken[j] ? own : distance;
        }
        taken[nearest] = true;
        worst = larger(worst, distance);
        largest = larger(largest, cabs(entry(a->reply, "exponents", nearest)));
    }
    const double estimate = real_at(a->reply, "error_estimate");
    cr_expect_leq(worst, 10 * estimate * largest, "error %.1e, estimate %.1e\n%s", worst / largest, estimate,
                  a->job.text);
}

/* Entry (i, j) of H diag(exponents) H, where H = 1 - 2 v v* is a reflection. */
static cplx reflected(int n, const cplx *exponents, const cplx *v, int i, int j)
{
    cplx mean = 0;
    for (int m = 0; m < n; m++)
        mean += exponents[m] * v[m] * conj(v[m]);
    return (i == j) * exponents[i] + v[i] * conj(v[j]) * (4 * mean - 2 * exponents[i] - 2 * exponents[j]);
}

/* Every second state turns once in a period, and all have units of their own. */
static void expect_rotating(unsigned short *rng, int n, const cplx *exponents, bool stable)
{
    cplx v[MAX_STATES];
    int units[MAX_STATES];
    for (int i = 0; i < n; i++) {
        v[i] = scattered(rng, 0) / sqrt(n);
        units[i] = (int)uniform(rng, -10, 10);
    }
    char *matrix = NULL;
    size_t size;
    FILE *text = open_memstream(&matrix, &size);
    for (int k = 0; k < n * n; k++) {
        const int i = k / n, j = k % n;
        const cplx z = reflected(n, exponents, v, i, j) * ldexp(1, units[i] - units[j]);
        (void)fprintf(text, "%s`(%.17g%+.17gi)*exp(%d*2i*pi*x) + %d*2i*pi`",
                      j   ? ","
                      : i ? "],["
                          : "",
                      creal(z), cimag(z), i % 2 - j % 2, i == j && i % 2);
    }
    (void)fclose(text);
    attempt a = {phrase_of("order %d, first exponent %g%+gi", n, creal(*exponents), cimag(*exponents)),
                 solved("{`task`: `floquet`, `matrix`: [[%s]], `domain`: [0, 1]}", matrix)};
    free(matrix);
    expect_exponents(&a, exponents, n);
    attempt_claim(&a, json_is_true(field(a.reply, "stable")) == stable, stable ? "stable" : "unstable");
    attempt_finish(&a, NULL);
}

Test(floquet_of_systems, unitary_ones_are_stable_also_with_multiple_multipliers)
{
    unsigned short rng[3] = {1411, 0, 0};
    static const int ORDERS[] = {1, 2, 3, 4, 7, 18};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const int n = ORDERS[trial / 2 % COUNT(ORDERS)];
        cplx exponents[MAX_STATES];
        for (int i = 0; i < n; i++)
            exponents[i] =
                trial % 2 && i % 3 ? exponents[i - 1] : I * uniform(rng, 0.5, 3) * (i % 2 ? -1 : 1);
        expect_rotating(rng, n, exponents, true);
    }
}

/* At order 24 the moduli lie close together and yet span 20 decades. */
Test(floquet_of_systems, small_multipliers_are_as_accurate_as_large_ones)
{
    unsigned short rng[3] = {1412, 0, 0};
    static const int ORDERS[] = {2, 3, 5, 24};
    for (int trial = 0; trial < draw_count(4); trial++) {
        const int n = ORDERS[trial % COUNT(ORDERS)];
        cplx exponents[MAX_STATES];
        for (int i = 0; i < n; i++)
            exponents[i] = CMPLX(0.01 - i * (n < 9 ? 300 : 2) * uniform(rng, 0.9, 1), uniform(rng, -3, 3));
        expect_rotating(rng, n, exponents, false);
    }
}

/* Two rotations about perpendicular axes make one whose cosine is the product of theirs. A third level that
 * takes no part leads to the iteration. */
Test(floquet_of_systems, a_kicked_qubit)
{
    unsigned short rng[3] = {1413, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const double level = uniform(rng, 0.2, 9), kick = uniform(rng, 0.2, 9),
                     angle = acos(cos(level) * cos(kick));
        attempt a = attempt_job("`task`: `floquet`, `equations`: [`i*a' = e*a + g*delta(x - s)*b`, "
                                "`i*b' = g*delta(x - s)*a - e*b`%s], `domain`: [0, 1], "
                                "`parameters`: {`e`: %.17g, `g`: %.17g, `s`: %g}",
                                trial % 2 ? ", `c' = 2i*c`" : "", level, kick, trial % 3 * 0.5);
        expect_exponents(&a, (cplx[]){I * angle, -I * angle, 2 * I}, 2 + trial % 2);
        attempt_expect_one(&a, "discriminant", 2 * cosl(level) * cosl(kick) + trial % 2 * cexpl(2 * I), 1);
        attempt_claim(&a, json_is_true(field(a.reply, "stable")), "stable");
        attempt_finish(&a, NULL);
    }
}

/* The sum and the difference of u and v are two crystals with layers and a delta. */
Test(floquet_of_systems, a_mixed_pair_has_the_multipliers_of_its_parts)
{
    static const char CELL[] = "`task`: `floquet`, `functions`: {`p`: {`layers`: [{`repeat`: 5, `layers`: "
                               "[{`thickness`: 0.125, `value`: 1}, {`thickness`: 0.075, `value`: 3}]}]}}";
    unsigned short rng[3] = {1414, 0, 0};
    for (int trial = 0; trial < draw_count(10); trial++) {
        const double mean = uniform(rng, -30, 60), split = uniform(rng, 0, 40) * (trial > 0);
        cplx exponents[4];
        bool stable = true;
        for (int part = 0; part < 2; part++) {
            json_t *alone =
                solved("{%s, `equation`: `(p(x)*y')' + (%.17g + %d*%.17g)*y = 2*delta(x - 0.3)*y`}", CELL,
                       mean, 2 * part - 1, split);
            for (int k = 0; k < 2; k++)
                exponents[2 * part + k] = entry(alone, "exponents", k);
            stable &= json_is_true(field(alone, "stable"));
            json_decref(alone);
        }
        attempt a = attempt_job("%s, `equations`: [`(p(x)*u')' + m*u + s*v = 2*delta(x - 0.3)*u`, "
                                "`(p(x)*v')' + m*v + s*u = 2*delta(x - 0.3)*v`], "
                                "`parameters`: {`m`: %.17g, `s`: %.17g}",
                                CELL, mean, split);
        expect_exponents(&a, exponents, 4);
        attempt_claim(&a, json_is_true(field(a.reply, "stable")) == stable, "the verdict of its parts");
        attempt_finish(&a, NULL);
    }
}

Test(floquet_of_systems, the_basis_ends_on_the_monodromy)
{
    attempt a =
        attempt_job("`task`: `floquet`, `matrix`: [[`cos(x)`, 1, 0], [-2, 0, `sin(x)`], [0, -1, -0.5]], "
                    "`domain`: [0, `2*pi`], `samples`: [`2*pi`]");
    wide transposed[9];
    for (int k = 0; k < 9; k++)
        transposed[k] = entry(a.reply, "monodromy", k % 3 * 3 + k / 3);
    attempt_expect(&a, "samples.basis", transposed, 9, 0);
    attempt_finish(&a, NULL);
}

Test(floquet_of_systems, an_integral_is_refused)
{
    expect_refusal("{`task`: `floquet`, `equation`: `y'' + y = integral(y, 0, x)`, `domain`: [0, 1]}",
                   "invalid_job", "no integral", "/task", -1);
}
