/* Complex eigenvalues under outgoing conditions, in random frames, against closed forms and known values. */
#include "tests/solver/tasks/trials.h"

/* y'' + (E^2 - height sech(t)^2) y = 0 rings at E = +-sqrt(height - 1/4) - i(n + 1/2). */
static phrase barrier(frame f, double height)
{
    return phrase_of("`task`: `eigen`, `equation`: `L^2*y'' + ((E/U)^2 - %.17g*sech(t(x))^2)*y = 0`, %s, "
                     "`conditions`: `outgoing`",
                     height, frame_members(f, -INFINITY, INFINITY).text);
}

static phrase nearest(long double complex target, int count)
{
    return phrase_of("`eigen`: {`parameter`: `E`, `near`: `%.17Lg %+.17Lgi`, `count`: %d}", creall(target),
                     cimagl(target), count);
}

Test(solvable_resonances, a_poeschl_teller_barrier)
{
    unsigned short rng[3] = {2301, 0, 0};
    for (int trial = 0; trial < draw_count(6); trial++) {
        const frame f = random_frame(rng);
        const double height = pow(10, uniform(rng, 0, 2));
        const long double pitch = (trial % 3 == 2 ? -1 : 1) * sqrtl(height - 0.25L);
        const long double complex expected[] = {f.unit * (pitch - 0.5L * I), f.unit * (pitch - 1.5L * I)};
        attempt a = attempt_job("%s, %s", barrier(f, height).text,
                                nearest(f.unit * (1.02 * pitch - uniform(rng, 0.3, 0.9) * I), 2).text);
        attempt_expect(&a, "eigenvalues", expected, 2, 0);
        attempt_finish(&a, NULL);
    }
}

/* The lowest mode is cosh(t)^(iE), which grows outward. Its phase has no limit, so it is 1 at its largest
 * sample. */
Test(solvable_resonances, have_no_norm)
{
    enum { PLACES = 4 };
    unsigned short rng[3] = {2302, 0, 0};
    for (int trial = 0; trial < draw_count(6); trial++) {
        const frame f = random_frame(rng);
        const double height = uniform(rng, 1, 20), t[PLACES] = {-2, 0, 0.7, uniform(rng, 3, 12)};
        const long double complex mode = sqrtl(height - 0.25L) - 0.5L * I;
        const long double largest = coshl(frame_sampled(f, t[PLACES - 1]));
        long double complex expected[PLACES];
        for (int k = 0; k < PLACES; k++)
            expected[k] = cpowl(coshl(frame_sampled(f, t[k])) / largest, I * mode);
        attempt a = attempt_job("%s, %s, %s", barrier(f, height).text, frame_samples(f, t, PLACES).text,
                                nearest(1.03 * f.unit * mode, 1).text);
        attempt_expect(&a, "samples.eigenfunctions", expected, PLACES, 0);
        attempt_finish(&a, "not_normalizable");
    }
}

/* Between a wall at 0 and a mirror g delta(t - d), exp(2iEd) = 1 - 2iE/g. Solved for the E in the exponent,
 * that is a contraction. */
static long double complex cavity_mode(int n, long double g, long double d)
{
    long double complex mode = n * M_PIl;
    for (int step = 0; step < 100; step++)
        mode = (n * M_PIl + clogl(1 - 2 * I * mode / g) / (2 * I)) / d;
    return mode;
}

Test(solvable_resonances, a_leaky_cavity_beside_a_wall)
{
    unsigned short rng[3] = {2303, 0, 0};
    for (int trial = 0; trial < draw_count(10); trial++) {
        const frame f = random_frame(rng);
        const double g = pow(10, uniform(rng, 0.5, 3)), end = trial % 2 ? INFINITY : uniform(rng, 1.1, 3);
        const int n = 1 + (int)uniform(rng, 0, 6);
        const long double d = frame_sampled(f, 1);
        const long double complex expected[] = {f.unit * cavity_mode(n, g, d),
                                                f.unit * cavity_mode(n + 1, g, d)};
        attempt a = attempt_job(
            "`task`: `eigen`, `equation`: `L^2*y'' + ((E/U)^2 - %.17g*abs(L)*delta(x - (%s)))*y = 0`, "
            "%s, `conditions`: [`y(a) = 0`, `outgoing at %s`], %s",
            g, frame_place(f, 1).text, frame_members(f, 0, end).text, frame_place(f, end).text,
            nearest(0.7 * expected[0] + 0.3 * expected[1], 2).text);
        attempt_expect(&a, "eigenvalues", expected, 2, 0);
        attempt_finish(&a, NULL);
    }
}

/* The Regge-Wheeler equation for l = 2. The mass is the only length, so the frequencies go as its inverse. */
Test(solvable_resonances, a_black_hole_of_any_mass)
{
    static const long double complex at_unit_mass[] = {0.34671099687916346 - 0.2739148752912348 * I,
                                                       0.3736716844180418 - 0.0889623156889357 * I,
                                                       0.3010534546123664 - 0.4782769832230718 * I};
    unsigned short rng[3] = {2304, 0, 0};
    for (int trial = 0; trial < draw_count(4); trial++) {
        const double mass = pow(10, uniform(rng, -6, 13));
        const long double complex expected[] = {at_unit_mass[0] / mass, at_unit_mass[1] / mass,
                                                at_unit_mass[2] / mass};
        attempt a = attempt_job(
            "`task`: `eigen`, `variable`: `r`, `parameters`: {`M`: %.17g}, `domain`: %s, "
            "`equation`: `(1 - 2*M/r)*((1 - 2*M/r)*y')' + (E^2 - (1 - 2*M/r)*(6/r^2 - 6*M/r^3))*y = 0`, "
            "`conditions`: `outgoing`, %s",
            mass, trial % 2 ? "[`inf`, `2*M`]" : "[`2*M`, `inf`]", nearest((0.35 - 0.27 * I) / mass, 3).text);
        attempt_expect(&a, "eigenvalues", expected, 3, 0);
        attempt_finish(&a, NULL);
    }
}

Test(solvable_resonances, have_no_limit_at_infinity)
{
    json_t *reply = solved("{%s, %s, `samples`: [0, `inf`]}", barrier((frame){0, 1, 1, false}, 4).text,
                           nearest(2 - 0.5L * I, 1).text);
    const json_t *row = json_array_get(field(reply, "samples.eigenfunctions.re"), 0);
    cr_expect_eq(json_number_value(json_array_get(row, 0)), 1);
    cr_expect(json_is_null(json_array_get(row, 1)));
    json_decref(reply);
}
