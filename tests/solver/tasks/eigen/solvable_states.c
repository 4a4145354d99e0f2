/* Eigenfunctions with singular and infinite ends, in random frames: their norm, their sign, their matrix
 * elements and the window that a count of samples covers. */
#include "tests/solver/tasks/special_functions.h"
#include "tests/solver/tasks/trials.h"

enum { STATES = 4, PLACES = 5 };

#define OSCILLATOR "`task`: `eigen`, `equation`: `-U*L^2*y'' + U*t(x)^2*y = E*y`"

/* Turns a state of unit norm in t into one of unit norm in x. It is positive at the start of the domain, so a
 * state of n zeros that was written as positive at the other end changes its sign n times. */
static long double state_factor(frame f, int n, bool positive_at_larger_t)
{
    return (n % 2 && f.backward != positive_at_larger_t ? -1 : 1) / sqrtl(fabs(f.length));
}

static phrase hydrogen(frame f, double l)
{
    return phrase_of(
        "`task`: `eigen`, `equation`: `-U*L^2*y'' + U*(%.17g*(%.17g + 1)/t(x)^2 - 2/t(x))*y = E*y`, %s", l, l,
        frame_members(f, 0, INFINITY).text);
}

static phrase jacobi_weight(double alpha, double beta)
{
    return phrase_of("(1 - t(x))^%.17g*(1 + t(x))^%.17g", alpha, beta);
}

static phrase jacobi(frame f, phrase weight)
{
    return phrase_of("`task`: `eigen`, `equation`: `-U*L^2*((1 - t(x)^2)*%s*y')' = E*%s*y`, %s", weight.text,
                     weight.text, frame_members(f, -1, 1).text);
}

Test(solvable_states, of_the_oscillator)
{
    unsigned short rng[3] = {2201, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const frame f = random_frame(rng);
        const int first = trial % 2 ? (int)uniform(rng, 0, 40) : 0;
        const double t[PLACES] = {-12, -2.5, 0, uniform(rng, 0.1, 1), 4};
        long double complex expected[STATES * PLACES];
        for (int k = 0; k < STATES * PLACES; k++) {
            const int n = first + k / PLACES;
            expected[k] = state_factor(f, n, true) * oscillator_state(n, frame_sampled(f, t[k % PLACES]));
        }
        attempt a = attempt_job(OSCILLATOR ", %s, %s, `eigen`: {`parameter`: `E`, `first`: %d, `count`: %d}",
                                frame_members(f, -INFINITY, INFINITY).text, frame_samples(f, t, PLACES).text,
                                first, STATES);
        attempt_expect(&a, "samples.eigenfunctions", expected, STATES * PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

Test(solvable_states, of_hydrogen)
{
    unsigned short rng[3] = {2202, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const frame f = random_frame(rng);
        const double l = trial % 2 ? uniform(rng, 0, 4) : floor(uniform(rng, 0, 3));
        const double t[PLACES] = {0, 1e-6, uniform(rng, 0.1, 2), (l + 1) * (l + 1), 150};
        long double complex expected[STATES * PLACES];
        for (int k = 0; k < STATES * PLACES; k++)
            expected[k] = state_factor(f, k / PLACES, false) *
                          coulomb_state(k / PLACES, l, frame_sampled(f, t[k % PLACES]));
        attempt a = attempt_job("%s, %s, `eigen`: {`parameter`: `E`, `count`: %d}", hydrogen(f, l).text,
                                frame_samples(f, t, PLACES).text, STATES);
        attempt_expect(&a, "samples.eigenfunctions", expected, STATES * PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

Test(solvable_states, of_jacobi_under_their_weight)
{
    unsigned short rng[3] = {2203, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const frame f = random_frame(rng);
        const double alpha = trial % 3 ? uniform(rng, 0, 4) : 0, beta = trial % 4 ? uniform(rng, 0, 2) : 1;
        const double t[PLACES] = {-1, -0.999999, uniform(rng, -0.9, 0.9), 0.99, 1};
        const phrase weight = jacobi_weight(alpha, beta);
        long double complex expected[STATES * PLACES];
        for (int k = 0; k < STATES * PLACES; k++)
            expected[k] = state_factor(f, k / PLACES, true) *
                          jacobi_state(k / PLACES, alpha, beta, frame_sampled(f, t[k % PLACES]));
        attempt a =
            attempt_job("%s, %s, `eigen`: {`parameter`: `E`, `count`: %d, `weight`: `%s`}",
                        jacobi(f, weight).text, frame_samples(f, t, PLACES).text, STATES, weight.text);
        attempt_expect(&a, "samples.eigenfunctions", expected, STATES * PLACES, 0);
        attempt_finish(&a, NULL);
    }
}

Test(solvable_states, jacobi_polynomials_are_orthonormal)
{
    unsigned short rng[3] = {2204, 0, 0};
    for (int trial = 0; trial < draw_count(10); trial++) {
        const frame f = random_frame(rng);
        const double alpha = uniform(rng, 0, 4), beta = trial % 4 ? uniform(rng, 0, 1) : 0;
        const phrase weight = jacobi_weight(alpha, beta);
        long double complex unit[STATES * STATES];
        for (int k = 0; k < STATES * STATES; k++)
            unit[k] = k / STATES == k % STATES;
        attempt a = attempt_job("%s, `eigen`: {`parameter`: `E`, `first`: %d, `count`: %d, `weight`: `%s`, "
                                "`elements`: {`overlap`: `%s`}}",
                                jacobi(f, weight).text, trial % 10, STATES, weight.text, weight.text);
        attempt_expect(&a, "elements.overlap", unit, STATES * STATES, 0);
        attempt_finish(&a, NULL);
    }
}

/* With N = n + l + 1, the means of r, 1/r and 1/r^2 are (3 N^2 - l(l + 1))/2, 1/N^2 and 1/(N^3 (l + 1/2)). */
Test(solvable_states, the_mean_radius_of_hydrogen_and_its_inverse)
{
    unsigned short rng[3] = {2205, 0, 0};
    for (int trial = 0; trial < draw_count(10); trial++) {
        const frame f = random_frame(rng);
        const double l = trial % 2 ? uniform(rng, 0, 4) : floor(uniform(rng, 0, 3));
        const int n = (int)uniform(rng, 0, trial % 3 ? 4 : 40);
        const long double principal = n + 1.0L + l;
        attempt a = attempt_job("%s, `eigen`: {`parameter`: `E`, `first`: %d, `count`: 1, "
                                "`elements`: {`r`: `t(x)`, `inverse`: `1/t(x)`}}",
                                hydrogen(f, l).text, n);
        attempt_expect_one(&a, "elements.r", (3 * principal * principal - l * (l + 1.0L)) / 2, 0);
        attempt_expect_one(&a, "elements.inverse", powl(principal, -2), 0);
        attempt_finish(&a, NULL);

        /* This one weighs the origin, where the error of a high level is amplified. */
        a = attempt_job(
            "%s, `eigen`: {`parameter`: `E`, `first`: %d, `count`: 1, `elements`: {`barrier`: `1/t(x)^2`}}",
            hydrogen(f, l).text, n);
        attempt_expect_one(&a, "elements.barrier", powl(principal, -3) / (l + 0.5L), 0);
        attempt_finish_within(&a, 1e-9);
    }
}

/* t joins only neighbouring states, with the element sqrt(n/2) for the upper one's n. */
Test(solvable_states, the_ladder_of_the_oscillator)
{
    unsigned short rng[3] = {2206, 0, 0};
    for (int trial = 0; trial < draw_count(10); trial++) {
        const frame f = random_frame(rng);
        const int first = trial % 2 ? (int)uniform(rng, 0, 200) : 0;
        long double complex expected[STATES * STATES] = {0};
        for (int k = 1; k < STATES; k++)
            expected[k * STATES + k - 1] = expected[(k - 1) * STATES + k] =
                (f.backward ? 1 : -1) * sqrtl((first + k) / 2.0L);
        attempt a = attempt_job(OSCILLATOR ", %s, `eigen`: {`parameter`: `E`, `first`: %d, `count`: %d, "
                                           "`elements`: {`t`: `t(x)`}}",
                                frame_members(f, -INFINITY, INFINITY).text, first, STATES);
        attempt_expect(&a, "elements.t", expected, STATES * STATES, 0);
        attempt_finish(&a, NULL);
    }
}

/* Without their weight the polynomials have no norm, so the largest sample is 1; with it they have one. */
Test(solvable_states, hermite_polynomials_need_their_weight)
{
    unsigned short rng[3] = {2207, 0, 0};
    for (int trial = 0; trial < draw_count(12); trial++) {
        const frame f = random_frame(rng);
        const int n = (int)uniform(rng, 0, 6);
        const bool weighted = trial % 2;
        const double t[PLACES] = {-2, -0.5, 0, uniform(rng, 0.1, 2), 4};
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++) {
            const long double place = frame_sampled(f, t[k]);
            expected[k] = state_factor(f, n, true) * oscillator_state(n, place) * expl(place * place / 2);
        }
        const long double largest = cabsl(expected[PLACES - 1]);
        for (int k = 0; k < PLACES && !weighted; k++)
            expected[k] /= largest;
        attempt a = attempt_job("`task`: `eigen`, `equation`: `U*(L^2*y'' - 2*t(x)*L*y') + E*y = 0`, %s, %s, "
                                "`eigen`: {`parameter`: `E`, `first`: %d, `count`: 1%s}",
                                frame_members(f, -INFINITY, INFINITY).text, frame_samples(f, t, PLACES).text,
                                n, weighted ? ", `weight`: `exp(-t(x)^2)`" : "");
        attempt_expect_one(&a, "eigenvalues", 2.0L * n * f.unit, 2 * f.unit);
        attempt_expect(&a, "samples.eigenfunctions", expected, PLACES, 0);
        attempt_finish(&a, weighted ? NULL : "not_normalizable");
    }
}

Test(solvable_states, a_count_of_samples_covers_where_the_state_lives)
{
    enum { SAMPLES = 41 };
    unsigned short rng[3] = {2208, 0, 0};
    for (int trial = 0; trial < draw_count(10); trial++) {
        const frame f = random_frame(rng);
        const int n = (int)uniform(rng, 0, 20);
        attempt a = attempt_job(OSCILLATOR
                                ", %s, `samples`: %d, `eigen`: {`parameter`: `E`, `first`: %d, `count`: 1}",
                                frame_members(f, -INFINITY, INFINITY).text, SAMPLES, n);
        if (!a.reply)
            continue;
        long double t[SAMPLES];
        long double complex expected[SAMPLES];
        for (int k = 0; k < SAMPLES; k++) {
            t[k] = frame_t(f, creal(entry(a.reply, "samples.x", k)));
            expected[k] = state_factor(f, n, true) * oscillator_state(n, t[k]);
        }
        /* The state lives between its turning points; 10 beyond them it has fallen by e^-50 or more. */
        const long double turning = sqrtl(2 * n + 1), direction = f.backward ? -1 : 1;
        const long double before = -direction * t[0] - turning, after = direction * t[SAMPLES - 1] - turning;
        attempt_claim(&a, before > 0.5 && after > 0.5, "a window that holds both turning points");
        attempt_claim(&a, before < 10 && after < 10, "a window that is not mostly empty");
        attempt_expect(&a, "samples.eigenfunctions", expected, SAMPLES, 0);
        attempt_finish(&a, NULL);
    }
}
